//! Attacker's wins so far. They hold whatever was assumed, so backtracking keeps them.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Attack, Strategy};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pair::{Pair, Whereabouts};
use crate::normal::NodeId;

pub(crate) type RefutationId = u32;

/// A win depends only on where the names that Attacker plays sit, so it covers every pair of the same
/// nodes that agrees on those.
#[derive(Default)]
pub(crate) struct Refutations {
    attacks: Vec<Attack>,
    needs: Vec<Box<[Whereabouts]>>,
    /// The number of letters in the longest play.
    depths: Vec<u32>,
    by_nodes: FxHashMap<[NodeId; 2], SmallVec<[RefutationId; 4]>>,
}

impl Refutations {
    pub fn record(
        &mut self,
        nodes: [NodeId; 2],
        attack: Attack,
        mut needs: Vec<Whereabouts>,
    ) -> RefutationId {
        needs.sort_unstable();
        needs.dedup();
        let depth = match &attack {
            Attack::Acceptance => 0,
            Attack::Move { replies, .. } => {
                1 + replies.iter().map(|reply| self.depth(reply.attack)).max().unwrap_or(0)
            }
        };
        let id = self.attacks.len() as RefutationId;
        self.attacks.push(attack);
        self.needs.push(needs.into());
        self.depths.push(depth);
        self.by_nodes.entry(nodes).or_default().push(id);
        id
    }

    pub fn is_empty(&self) -> bool {
        self.attacks.is_empty()
    }

    pub fn needs(&self, id: RefutationId) -> &[Whereabouts] {
        &self.needs[id as usize]
    }

    pub fn depth(&self, id: RefutationId) -> u32 {
        self.depths[id as usize]
    }

    /// The latest refutation of a pair, which is built only if its nodes have any.
    pub fn find(
        &self,
        nodes: [NodeId; 2],
        pair: impl FnOnce() -> Pair,
        meter: &mut Meter,
    ) -> Result<Option<RefutationId>, Exhausted> {
        let Some(known) = self.by_nodes.get(&nodes) else { return Ok(None) };
        let pair = pair();
        meter.spend(32 + 2 * known.len() + pair.partners[0].len())?;
        Ok(known.iter().rev().copied().find(|&id| self.needs(id).iter().all(|&need| pair.has(need))))
    }

    /// The part of the wins that `root` uses.
    pub fn strategy(&self, root: RefutationId) -> Strategy {
        Strategy::rooted_at(&self.attacks, root as usize)
    }
}
