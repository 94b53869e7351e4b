//! What the explorer needs of a model: the moves of a state, which is a row of cells.

use std::sync::Arc;

use rac_budget::Meter;
use rac_ir::{Automaton, Body, Growth, Name, Process, TagId, TransitionId};
use smallvec::SmallVec;

use crate::alphabet::Alphabet;
use crate::label::Label;
use crate::process::Threads;
use crate::product::Product;
use crate::trace::View;
use crate::value::Value;
use crate::{Attempt, unsupported};

/// What a claim can tell apart, and so which reductions may be made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lens {
    /// Whole configurations: nothing is merged.
    Configurations,
    /// Every step, so only dead registers and the order of copies are ignored.
    Steps,
    /// Letters and endless silent runs, so confluent silent steps are taken at once too.
    Letters,
    /// Only where the runs end, so confluent letters without names are taken at once too.
    Deadlocks,
}

/// A state, whose public names are numbered as its registers.
#[derive(Clone, Copy)]
pub(crate) struct At<'a> {
    pub cells: &'a [Value],
    pub registers: u32,
}

pub(crate) struct Move {
    /// Its `next` is left empty, since only the explorer knows the registers of the target.
    pub label: Label,
    pub cells: Vec<Value>,
    pub cause: Cause,
}

/// What people are told of a move.
#[derive(Default)]
pub(crate) struct Cause {
    /// Each part that moves, by the cell at which it begins.
    pub movers: SmallVec<[(u32, TransitionId); 2]>,
    /// For [`Behaviour::message`], unless a part moves silently on its own.
    pub channel: Option<u32>,
    pub names: SmallVec<[Value; 2]>,
}

pub(crate) trait Behaviour: Send + Sync {
    /// The first state, and the spelling of each of its public names.
    fn start(&self) -> (&[Value], &[String]);

    fn is_accepting(&self, cells: &[Value]) -> bool;

    fn moves(&self, at: At, meter: &mut Meter) -> Attempt<Vec<Move>>;

    /// The first move that `is_wanted` among those which have no condition and commute with all others.
    fn confluent_move(
        &self,
        at: At,
        is_wanted: &mut dyn FnMut(&Move) -> bool,
        meter: &mut Meter,
    ) -> Attempt<Option<Move>>;

    /// The old places of the cells, in an order that is usually the same for all states that differ only in
    /// the order of interchangeable parts. Cells that cannot matter may be left out. `None` if all stay as they are.
    fn order(&self, cells: &[Value], meter: &mut Meter) -> Attempt<Option<Vec<u32>>>;

    /// The automaton, with its tags in the alphabet, if the model is just one without names. Its states are then
    /// single cells, and its moves its letters and then its silent steps.
    fn finite(&self) -> Option<(&Automaton, &[TagId])> {
        None
    }

    /// What there is more and more of, in a late state.
    fn growth(&self, _cells: &[Value]) -> Growth {
        Growth::Product
    }

    /// Whether its states may have ever more cells.
    fn can_grow(&self) -> bool {
        false
    }

    /// The tag of a [`Cause`] where its parts meet. A process has none, and is one lane.
    fn message(&self, _channel: u32) -> &str {
        ""
    }

    /// The parts as they are now, or `only` some lanes. `homes` tells where each cell was at the start.
    fn view(
        &self,
        cells: &[Value],
        homes: &[u32],
        only: Option<&[usize]>,
        name: &dyn Fn(Value) -> Option<Name>,
    ) -> View;

    /// The lane of the part that begins at `cell`.
    fn lane(&self, _cell: u32, _homes: &[u32]) -> usize {
        0
    }

    /// The lanes that must all take part in a letter or of which one must, each with its own tag for it.
    fn takers(&self, _tag: TagId) -> Vec<(usize, TagId)> {
        Vec::new()
    }
}

pub(crate) fn of(
    process: &Process,
    alphabet: &Alphabet,
    lens: Lens,
    meter: &mut Meter,
) -> Attempt<Arc<dyn Behaviour>> {
    match process.automaton.body() {
        Body::Process(..) if lens == Lens::Configurations => unsupported(
            "a process has no configurations to count, so compile it first to ask whether it is deterministic",
        ),
        Body::Process(calculus, root) => Ok(Arc::new(Threads::new(calculus, *root, alphabet, meter)?)),
        Body::Listed | Body::System(_) => Ok(Arc::new(Product::new(process, alphabet, lens, meter)?)),
    }
}
