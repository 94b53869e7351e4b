//! The symbol tables of the automaton that is being expanded.

use std::borrow::Cow;

use rac_grammar::Span;
use rac_grammar::ast::Indexed;
use rac_ir::{RegisterId, StateId};

use crate::names::{self, Kind, Mentions, Table};
use crate::report::{Failed, Fallible};
use crate::scope::Scope;
use crate::tags::Tags;

/// The tables that the statements of an automaton share.
#[derive(Default)]
pub(crate) struct Tables<'a> {
    pub registers: Table,
    pub constants: Table,
    pub tags: Tags,
    pub writes: Writes,
    pub states: Table,
    pub states_are_listed: bool,
    /// A declaration failed, so a name that seems unknown may not be.
    pub incomplete: bool,
    pub garbled: Option<&'a Mentions>,
}

impl Tables<'_> {
    pub fn state(&mut self, scope: &mut Scope, item: &Indexed, spelling: &str) -> Fallible<StateId> {
        let index = match self.states_are_listed {
            false => self.states.intern(scope, spelling, item.span)?,
            true => self
                .states
                .get(spelling)
                .ok_or_else(|| self.unknown(scope, Kind::State, item, spelling, &[]))?,
        };
        Ok(StateId::new(index))
    }

    /// `variables` are offered as corrections beside the registers.
    pub fn register(
        &self,
        scope: &mut Scope,
        item: &Indexed,
        spelling: &str,
        variables: &[Cow<str>],
    ) -> Fallible<RegisterId> {
        let index = self.registers.get(spelling);
        index
            .map(RegisterId::new)
            .ok_or_else(|| self.unknown(scope, Kind::Register, item, spelling, variables))
    }

    fn unknown(
        &self,
        scope: &mut Scope,
        kind: Kind,
        item: &Indexed,
        spelling: &str,
        others: &[Cow<str>],
    ) -> Failed {
        if self.incomplete || self.garbled.is_some_and(|garbled| garbled.include(spelling)) {
            return Failed;
        }
        let table = if kind == Kind::State { &self.states } else { &self.registers };
        names::unknown(scope, kind, item, spelling, others.iter().map(AsRef::as_ref).chain(table.iter()))
    }
}

/// Tells whether a register is written twice in one simultaneous update.
#[derive(Default)]
pub(crate) struct Writes {
    pub update: u64,
    /// For each register, the last update that wrote it, and where.
    pub last: Vec<(u64, Span)>,
}
