//! What the search has taken to be safe for Defender.

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_ir::{Proof, ShapePair};
use rustc_hash::FxBuildHasher;

use super::pair::{Pair, SideView, Table};
use crate::normal::{NONE, NodeId, NormalForm};

pub(crate) trait Assumptions: Default {
    /// A moment to return to.
    type Mark: Copy;

    fn mark(&mut self) -> Self::Mark;

    /// Drops the latest mark and keeps what was assumed since.
    fn commit(&mut self);

    /// Drops the latest mark and what was assumed since.
    fn undo(&mut self, mark: Self::Mark);

    /// Whether the pair follows from the assumptions. A miss only costs the search a redundant pair.
    fn contains(
        &mut self,
        form: &NormalForm,
        views: [SideView; 2],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted>;

    fn assume(&mut self, form: &NormalForm, pair: &Pair, meter: &mut Meter) -> Result<(), Exhausted>;

    /// The node's class, if the assumptions have classes, and whether its nodes are related whatever they hold.
    fn class(&self, _node: NodeId) -> Option<(u32, bool)> {
        None
    }

    fn proof(&self, form: &NormalForm) -> Proof;
}

/// Pairs one by one, for a game in which only one side attacks and so nothing follows by symmetry.
#[derive(Default)]
pub(crate) struct Listed {
    pairs: IndexSet<Pair, FxBuildHasher>,
    table: Table,
}

impl Assumptions for Listed {
    type Mark = usize;

    fn mark(&mut self) -> usize {
        self.pairs.len()
    }

    fn commit(&mut self) {}

    fn undo(&mut self, mark: usize) {
        self.pairs.truncate(mark);
    }

    fn contains(
        &mut self,
        form: &NormalForm,
        views: [SideView; 2],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        meter.spend(32 + 2 * (form.width(views[0].node) + form.width(views[1].node)))?;
        Ok(SideView::are_one(form, views) || self.pairs.contains(&Pair::of(form, views, &mut self.table)))
    }

    fn assume(&mut self, _form: &NormalForm, pair: &Pair, meter: &mut Meter) -> Result<(), Exhausted> {
        self.pairs.insert(pair.clone());
        meter.spend(64 + pair.partners[0].len())
    }

    fn proof(&self, form: &NormalForm) -> Proof {
        let mut nodes = IndexSet::<NodeId, FxBuildHasher>::default();
        let describe = |pair: &Pair| ShapePair {
            shapes: pair.nodes.map(|node| nodes.insert_full(node).0 as u32),
            shared: (0..)
                .zip(&pair.partners[0])
                .filter(|(_, right)| **right != NONE)
                .map(|(left, &right)| [left, right])
                .collect(),
        };
        let pairs = self.pairs.iter().map(describe).collect();
        Proof::Pairs {
            history: form.history,
            shapes: nodes.iter().map(|&node| form.shape(node)).collect(),
            pairs,
        }
    }
}
