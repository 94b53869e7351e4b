//! An automaton as a transition system. Its tables are made when first needed, and serve every later check.

use std::borrow::Cow;
use std::sync::OnceLock;

use rac_budget::{Exhausted, Meter};

use crate::liveness::Liveness;
use crate::{
    Automaton, Definition, LiveRegisters, Outgoing, Signature, StateId, TagId, Transition, TransitionId,
    TransitionSystem,
};

/// They follow from the definition, so they play no part in comparing automata.
#[derive(Clone, Default)]
pub(crate) struct Tables {
    index: OnceLock<Index>,
    liveness: OnceLock<Liveness>,
}

impl PartialEq for Tables {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Tables {}

impl std::hash::Hash for Tables {
    fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
}

impl std::fmt::Debug for Tables {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("..")
    }
}

#[derive(Clone)]
struct Index {
    /// All transitions, by source state and then tag.
    transitions: Vec<TransitionId>,
    tags: Vec<TagId>,
    /// Where each state's transitions begin.
    offsets: Vec<u32>,
    uses_fresh: bool,
    uses_stack: bool,
}

impl Index {
    fn new(definition: &Definition) -> Self {
        let all = &definition.transitions;
        let mut offsets = vec![0; definition.states.len() + 1];
        all.iter().for_each(|transition| offsets[transition.from.index() + 1] += 1);
        (1..offsets.len()).for_each(|state| offsets[state] += offsets[state - 1]);
        let (mut next, mut keyed) = (offsets.clone(), vec![(TagId(0), TransitionId(0)); all.len()]);
        for (id, transition) in all.iter().enumerate() {
            let place: &mut u32 = &mut next[transition.from.index()];
            keyed[*place as usize] = (transition.tag, TransitionId::new(id));
            *place += 1;
        }
        for state in offsets.windows(2) {
            keyed[state[0] as usize..state[1] as usize]
                .sort_unstable_by_key(|(tag, id)| u64::from(tag.0) << 32 | u64::from(id.0));
        }
        let (tags, transitions) = keyed.into_iter().unzip();
        Self {
            transitions,
            tags,
            offsets,
            uses_fresh: definition.uses_fresh(),
            uses_stack: definition.uses_stack(),
        }
    }
}

impl Automaton {
    fn index(&self) -> &Index {
        self.tables.index.get_or_init(|| Index::new(self))
    }
}

impl TransitionSystem for Automaton {
    fn signature(&self) -> Signature<'_> {
        let Definition { name, registers, tags, stack_tags, constants, .. } = &**self;
        let Index { uses_fresh, uses_stack, .. } = *self.index();
        Signature { name, registers, tags, stack_tags, constants, uses_fresh, uses_stack }
    }

    fn state_name(&self, state: StateId) -> Option<Cow<'_, str>> {
        Some(Cow::Borrowed(&self.states.get(state.index())?.name))
    }

    fn state_count(&self) -> Option<usize> {
        Some(self.states.len())
    }

    fn is_accepting(&self, state: StateId) -> bool {
        self.states[state.index()].accepting
    }

    fn outgoing(&self, state: StateId) -> Outgoing<'_> {
        let Index { transitions, tags, offsets, .. } = self.index();
        let span = offsets[state.index()] as usize..offsets[state.index() + 1] as usize;
        Outgoing { transitions: &transitions[span.clone()], tags: &tags[span] }
    }

    fn transition(&self, id: TransitionId) -> &Transition {
        &self.transitions[id.index()]
    }

    fn liveness(&self, meter: &mut Meter) -> Result<&dyn LiveRegisters, Exhausted> {
        if let Some(known) = self.tables.liveness.get() {
            return Ok(known);
        }
        let found = meter.uncounted(|meter| Liveness::new(self, meter))?;
        Ok(self.tables.liveness.get_or_init(|| found))
    }
}
