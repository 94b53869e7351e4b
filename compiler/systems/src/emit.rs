//! A graph as an automaton of the IR.

use std::collections::hash_map::Entry;

use rac_budget::Meter;
use rac_ir::{
    Assignment, Definition, Guard, PopField, RegisterId, StackAction, Start, State, StateId, TagId, Term,
    Test, Transition,
};
use rustc_hash::FxHashMap;

use crate::alphabet::{ACCEPT_TAG, Alphabet};
use crate::condition::{Condition, equality, negate};
use crate::graph::{Edge, Graph};
use crate::label::{Field, Label, StackUse, register};
use crate::{Attempt, unsupported};

/// An automaton, with the state and the edge of the graph behind each of its states and transitions.
pub(crate) struct Emitted {
    pub definition: Definition,
    pub states: Vec<u32>,
    pub edges: Vec<Edge>,
}

/// How an automaton says where it accepts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Acceptance {
    Everywhere,
    /// The states that have the graph's letter for it are final.
    ByState,
}

/// What `start` leads to. `names` are in its registers.
pub(crate) fn emit(
    graph: &Graph,
    start: u32,
    names: Vec<String>,
    acceptance: Acceptance,
    alphabet: &Alphabet,
    meter: &mut Meter,
) -> Attempt<Emitted> {
    let states = graph.reachable(start);
    let mut numbers = vec![StateId(0); graph.registers.len()];
    (0..).zip(&states).for_each(|(number, &state)| numbers[state as usize] = StateId(number));
    let widest = states.iter().map(|&state| graph.registers[state as usize] as usize).max().unwrap_or(0);
    let labels =
        || states.iter().flat_map(|&state| graph.edges.row(state)).map(|edge| &graph.labels[edge.label]);
    let room = labels()
        .filter(|label| label.stack.is_some())
        .map(|label| Staging::new(label).contents.len())
        .fold(widest, usize::max);

    let (mut transitions, mut edges) = (Vec::<Transition>::new(), Vec::new());
    let mut known = FxHashMap::<_, Vec<Transition>>::default();
    for &state in &states {
        for &edge in graph.edges.row(state) {
            let (label, before) = (&graph.labels[edge.label], graph.registers[state as usize] as usize);
            if label.tag == ACCEPT_TAG && acceptance == Acceptance::ByState {
                continue;
            }
            if let Entry::Vacant(new) = known.entry((edge.label, before)) {
                new.insert(lower(label, before, room, meter)?);
            }
            for transition in &known[&(edge.label, before)] {
                meter.spend(48 + 2 * label.next.len() + 8 * label.condition.conjuncts().len())?;
                transitions.push(Transition {
                    from: numbers[state as usize],
                    to: numbers[edge.to as usize],
                    ..transition.clone()
                });
                edges.push(edge);
            }
        }
    }

    let mut used = FxHashMap::default();
    let mut tags = Vec::new();
    for transition in &mut transitions {
        transition.tag = *used.entry(transition.tag).or_insert_with(|| {
            tags.push(alphabet.tags[transition.tag.index()].clone());
            TagId::new(tags.len() - 1)
        });
    }
    let state = |(number, &state): (usize, &u32)| State {
        name: number.to_string(),
        accepting: acceptance == Acceptance::Everywhere || graph.accepts(state),
    };
    let mut registers = Vec::from_iter(names.into_iter().map(Some));
    registers.resize(room, None);
    let has_stack = transitions.iter().any(|transition| transition.stack.is_some());
    let definition = Definition {
        name: String::new(),
        registers: (1..=room).map(|number| format!("r[{number}]")).collect(),
        states: states.iter().enumerate().map(state).collect(),
        tags,
        stack_tags: alphabet.stack_tags.iter().filter(|_| has_stack).cloned().collect(),
        constants: alphabet.constants.iter().cloned().collect(),
        initial: Start { state: StateId(0), registers },
        transitions,
    };
    Ok(Emitted { definition, states, edges })
}

/// What the registers hold when the stack clause looks at them: the names that stay, and those that it needs.
struct Staging {
    contents: Vec<Option<Term>>,
}

impl Staging {
    fn new(label: &Label) -> Self {
        let is_popped = |term: Term| matches!(term, Term::Argument(at) if at as usize >= label.tests.len());
        let mut contents = Vec::from_iter(label.next.iter().map(|&term| (!is_popped(term)).then_some(term)));
        let needed = match label.stack.as_deref() {
            None => Vec::new(),
            Some(StackUse::Push(_, values)) => {
                values.iter().copied().filter(|term| term.register().is_some()).collect()
            }
            Some(StackUse::Pop(_, fields, held)) => {
                let compared = fields
                    .iter()
                    .filter_map(|field| if let Field::Equals(term) = field { Some(*term) } else { None });
                compared.filter(|term| term.register().is_some()).chain(held.iter().copied()).collect()
            }
        };
        for term in needed {
            if !contents.contains(&Some(term)) {
                // A register that the pop overwrites leaves no trace of having been borrowed.
                match contents.iter_mut().find(|content| content.is_none()) {
                    Some(free) => *free = Some(term),
                    None => contents.push(Some(term)),
                }
            }
        }
        Self { contents }
    }

    /// `term` as the stack clause must write it.
    fn find(&self, term: Term) -> Term {
        let place = self.contents.iter().position(|&content| content == Some(term));
        place.filter(|_| term.register().is_some()).map_or(term, register)
    }
}

/// The transitions of `label`, from a state with registers up to `before` to one with up to `room`.
fn lower(label: &Label, before: usize, room: usize, meter: &mut Meter) -> Attempt<Vec<Transition>> {
    let staging = Staging::new(label);
    let mut transition =
        Transition { tag: label.tag, tests: label.tests.iter().cloned().collect(), ..Transition::default() };
    let avoids = matches!(label.stack.as_deref(), Some(StackUse::Pop(_, fields, _)) if fields.iter().any(|field| matches!(field, Field::Unheld | Field::New)));
    for index in 0..if avoids { room } else { before.max(staging.contents.len()) } {
        match staging.contents.get(index).copied().flatten() {
            None => transition.erased.insert(RegisterId::new(index)),
            Some(value) if value == register(index) => {}
            Some(value) => {
                transition.assignments.push(Assignment { register: RegisterId::new(index), value })
            }
        }
    }
    let finish = |condition: &Condition, stack: Option<StackAction>| {
        let guard = match condition.conjuncts() {
            [] => None,
            [only] => Some(only.clone()),
            all => Some(Guard::All(all.into())),
        };
        Transition { guard: guard.map(Box::new), stack: stack.map(Box::new), ..transition.clone() }
    };
    let (tag, fields, held) = match label.stack.as_deref() {
        None => return Ok(vec![finish(&label.condition, None)]),
        Some(StackUse::Push(tag, values)) => {
            let values = values.iter().map(|&value| staging.find(value)).collect();
            return Ok(vec![finish(&label.condition, Some(StackAction::Push { tag: *tag, values }))]);
        }
        Some(StackUse::Pop(tag, fields, held)) => (*tag, fields, held),
    };

    // A name that the popping part does not hold is in no register, or is one that only other parts hold.
    let foreign =
        Vec::from_iter(staging.contents.iter().flatten().copied().filter(|term| !held.contains(term)));
    let mut cases = vec![(label.condition.clone(), Vec::new())];
    for (position, field) in fields.iter().enumerate() {
        let popped = Term::Argument((label.tests.len() + position) as u32);
        let store = label.next.iter().position(|&term| term == popped).map(RegisterId::new);
        let (plain, others) = match field {
            Field::Any => (Test::Any, &[][..]),
            Field::Equals(term) => (Test::Equals(staging.find(*term)), &[][..]),
            Field::Unheld => (Test::Exactly(Box::default()), &foreign[..]),
            Field::New if position == 0 || foreign.is_empty() => (Test::New, &foreign[..]),
            Field::New => {
                return unsupported(
                    "a part pops a `new` name after the first of its frame, while other parts hold names",
                );
            }
        };
        let mut longer = Vec::new();
        for (condition, earlier) in cases {
            meter.spend((64 + 8 * held.len()) * (1 + others.len()))?;
            let with = |test: Test| [&earlier[..], &[PopField { test, store }]].concat();
            for &other in others {
                let apart = held.iter().map(|&own| negate(equality(own, other)));
                let condition = Condition::of(condition.conjuncts().iter().cloned().map(Err).chain(apart));
                longer
                    .extend(condition.map(|condition| (condition, with(Test::Equals(staging.find(other))))));
            }
            longer.push((condition, with(plain.clone())));
        }
        cases = longer;
    }
    Ok(cases
        .into_iter()
        .map(|(condition, fields)| finish(&condition, Some(StackAction::Pop { tag, fields })))
        .collect())
}
