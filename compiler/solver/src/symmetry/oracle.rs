//! Answers many questions of bisimilarity about one automaton, each helped by the earlier proofs.

use rac_budget::{Exhausted, Meter};

use crate::engines::closure::Closure;
use crate::normal::{NONE, NodeId, NormalForm};
use crate::patterns::{Assumptions, Game, Pair, Search, shallow_win};

/// A wrong guess usually fails within this many letters, and then it is cheaper not to assume it at all.
const GLANCE: u32 = 2;

pub(crate) struct Oracle<'a> {
    game: Game<'a>,
    closure: Closure,
}

impl<'a> Oracle<'a> {
    pub fn new(form: NormalForm<'a>) -> Self {
        Self { game: Game::new(form), closure: Closure::default() }
    }

    pub fn form(&self) -> &NormalForm<'a> {
        &self.game.form
    }

    /// Nothing if the nodes are bisimilar when just the `shared` slots hold the same names. Otherwise, the
    /// shared slots that Attacker's win relies on.
    pub fn refute(
        &mut self,
        nodes: [NodeId; 2],
        shared: impl Iterator<Item = [u32; 2]>,
        meter: &mut Meter,
    ) -> Result<Option<Vec<[u32; 2]>>, Exhausted> {
        let mut partners = nodes.map(|node| vec![NONE; self.game.form.width(node)].into_boxed_slice());
        shared.for_each(|[left, right]| {
            (partners[0][left as usize], partners[1][right as usize]) = (right, left)
        });
        let pair = Pair { nodes, partners };
        // Wins for thousands of wrong guesses would only slow every look-up down.
        self.game.refutations = Default::default();
        let mut refutation = shallow_win(&mut self.game, &pair, GLANCE, meter);
        if refutation.is_none() {
            let mark = self.closure.mark();
            refutation = Search::new(&mut self.game, &mut self.closure).run(pair, meter)?;
            if refutation.is_some() { self.closure.undo(mark) } else { self.closure.commit() }
        }
        meter.spend(64)?;
        Ok(refutation.map(|id| {
            self.game.refutations.needs(id).iter().copied().filter(|need| !need.contains(&NONE)).collect()
        }))
    }

    /// A `wanted` node that earlier proofs showed to be like `node`, and the slots that they link.
    pub fn known_peer(
        &self,
        node: NodeId,
        wanted: impl Fn(NodeId) -> bool,
    ) -> Option<(NodeId, Vec<[u32; 2]>)> {
        self.closure.peer(node, wanted)
    }
}
