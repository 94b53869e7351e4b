//! Every engine on a transition system that has no end, and so can only be filled on demand.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Mutex;

use super::*;

/// State n stores a name and goes to state n + 1, which echoes it. Only the state `limit` has no way on.
#[derive(Debug)]
struct Counter {
    limit: u32,
    declarations: Definition,
    made: Mutex<HashMap<u32, &'static Made>>,
}

type Made = ([TransitionId; 1], [TagId; 1], Transition);

impl Counter {
    fn new(limit: u32) -> Self {
        let tags =
            ["put", "get"].map(|name| Tag { name: name.into(), arity: 1, effect: StackEffect::None }).into();
        let declarations = Definition { registers: vec!["r".into()], tags, ..Definition::default() };
        Self { limit, declarations, made: Mutex::default() }
    }
}

impl TransitionSystem for Counter {
    fn signature(&self) -> Signature<'_> {
        let Definition { name, registers, tags, stack_tags, constants, .. } = &self.declarations;
        Signature { name, registers, tags, stack_tags, constants, uses_fresh: false, uses_stack: false }
    }

    fn state_name(&self, state: StateId) -> Option<Cow<'_, str>> {
        Some(state.0.to_string().into())
    }

    fn is_accepting(&self, _: StateId) -> bool {
        true
    }

    fn outgoing(&self, StateId(n): StateId) -> Outgoing<'_> {
        if n == self.limit {
            return Outgoing::default();
        }
        let made = *self.made.lock().unwrap().entry(n).or_insert_with(|| {
            let (register, tag) = (RegisterId(0), TagId(n % 2));
            let test = if n % 2 == 0 { Test::Any } else { Test::Equals(Term::Register(register)) };
            let assignments = [Assignment { register, value: Term::Argument(0) }].into();
            let (from, to, tests) = (StateId(n), StateId(n + 1), [test].into());
            let transition = Transition { from, to, tag, tests, assignments, ..Transition::default() };
            Box::leak(Box::new(([TransitionId(n)], [tag], transition)))
        });
        Outgoing { transitions: &made.0, tags: &made.1 }
    }

    fn transition(&self, id: TransitionId) -> &Transition {
        &self.made.lock().unwrap()[&id.0].2
    }

    fn liveness(&self, _: &mut Meter) -> Result<&dyn LiveRegisters, Exhausted> {
        Ok(self)
    }
}

impl LiveRegisters for Counter {
    fn at(&self, state: StateId) -> &[u64] {
        if state != StateId::STUCK && state.0 % 2 == 1 { &[1] } else { &[0] }
    }
}

#[test]
fn engines_ask_only_for_the_states_that_they_reach() {
    use Engine::*;
    let start = Start { state: StateId(0), registers: vec![None] };
    for engine in [Closure, Pairs, Lazy, Distinct, Subsets, Summaries, SummaryGame, Deepening] {
        let relation = match engine {
            Closure => Relation::Bisimilar,
            Subsets => Relation::IncludedIn,
            _ => Relation::SimulatedBy,
        };
        let (endless, short) = (Counter::new(u32::MAX), Counter::new(20));
        let arena = Arena::between([(&endless, &start), (&short, &start)], relation, &[]);
        match engine.solve(&arena, &mut meter()).unwrap() {
            Some(Verdict::False(Evidence::Strategy(strategy))) => {
                assert_eq!(rac_verify::verify_strategy(&arena, &strategy, &mut meter()), Ok(()), "{engine:?}")
            }
            Some(Verdict::False(Evidence::Word(word))) => assert_eq!(word.len(), 21),
            other => assert!(engine == SummaryGame && other.is_none(), "{engine:?}: {other:?}"),
        }
        assert!((21..25).contains(&endless.made.lock().unwrap().len()), "{engine:?}");
    }
}
