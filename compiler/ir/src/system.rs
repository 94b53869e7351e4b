//! The one interface through which the engines and the verifier see a side of a game.

use std::borrow::Cow;

use rac_budget::{Exhausted, Meter};

use crate::{Configuration, StackTag, StateId, Tag, TagId, Transition, TransitionId, mask};

/// A register automaton whose states and transitions may be worked out only as they are asked for.
///
/// No engine needs all the states, so a product can number them as it meets them. An answer, once
/// given, must stay the same. The tables of an [`Automaton`](crate::Automaton) are one implementation.
pub trait TransitionSystem: std::fmt::Debug + Sync {
    fn signature(&self) -> Signature<'_>;

    /// `None` if there is no such state, as in forged evidence.
    fn state_name(&self, state: StateId) -> Option<Cow<'_, str>>;

    /// How many states there are, if all are known already. Only then can the system's symmetry be found.
    fn state_count(&self) -> Option<usize> {
        None
    }

    fn is_accepting(&self, state: StateId) -> bool;

    fn outgoing(&self, state: StateId) -> Outgoing<'_>;

    /// A transition that [`TransitionSystem::outgoing`] has given.
    fn transition(&self, id: TransitionId) -> &Transition;

    /// The meter is for an analysis of the whole system, if it needs one.
    fn liveness(&self, meter: &mut Meter) -> Result<&dyn LiveRegisters, Exhausted>;
}

/// What is known of a system before any state is.
#[derive(Clone, Copy, Debug)]
pub struct Signature<'a> {
    pub name: &'a str,
    pub registers: &'a [String],
    pub tags: &'a [Tag],
    pub stack_tags: &'a [StackTag],
    pub constants: &'a [String],
    pub uses_fresh: bool,
    pub uses_stack: bool,
}

/// The transitions that leave one state, in ascending order of their tags.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outgoing<'a> {
    pub transitions: &'a [TransitionId],
    /// The tag of each.
    pub tags: &'a [TagId],
}

/// The registers that can still influence a run. Engines forget the others, which merges many positions.
pub trait LiveRegisters {
    /// A [`mask`], in which bits past the last register mean nothing. At [`StateId::STUCK`] it is empty.
    fn at(&self, state: StateId) -> &[u64];

    /// Empties the registers that are not live.
    fn forget(&self, configuration: &mut Configuration) {
        let live = self.at(configuration.state);
        for (_, content) in (0..).zip(&mut configuration.registers).filter(|(r, _)| !mask::get(live, *r)) {
            *content = None;
        }
    }
}
