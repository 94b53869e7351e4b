//! Looks for a shallower win than the one that a depth-first search happened on.

use rac_budget::{Exhausted, Meter};
use rustc_hash::FxHashMap;

use super::game::{Game, Opening};
use super::pair::Pair;
use super::refutations::RefutationId;

/// The work that a shorter counterexample is worth: a few milliseconds, counted so that every run agrees.
const ALLOWANCE: u64 = 2_000_000;

/// Nobody follows a deeper branching play, and this bounds the recursion.
const MAX_DEPTH: u32 = 24;

pub(crate) fn shorten(game: &mut Game, start: &Pair, found: RefutationId, meter: &mut Meter) -> RefutationId {
    let rounds = game.refutations.depth(found).saturating_sub(1).min(MAX_DEPTH);
    shallow_win(game, start, rounds, meter).unwrap_or(found)
}

/// A shallowest win within `rounds` letters, if a little work finds one.
pub(crate) fn shallow_win(
    game: &mut Game,
    start: &Pair,
    rounds: u32,
    meter: &mut Meter,
) -> Option<RefutationId> {
    let mut deepening = Deepening { game, survived: FxHashMap::default() };
    let win = meter.within(ALLOWANCE, |meter| {
        (1..=rounds).find_map(|rounds| deepening.win(start, rounds, meter).transpose()).transpose()
    });
    win.ok()??
}

struct Deepening<'g, 'a> {
    game: &'g mut Game<'a>,
    /// The most rounds for which Defender is known to hold each pair.
    survived: FxHashMap<Pair, u32>,
}

impl Deepening<'_, '_> {
    /// A win for Attacker in at most `rounds` letters.
    fn win(
        &mut self,
        pair: &Pair,
        rounds: u32,
        meter: &mut Meter,
    ) -> Result<Option<RefutationId>, Exhausted> {
        meter.spend(32 + 2 * pair.partners[0].len())?;
        let known = self.game.refutations.find(pair.nodes, || pair.clone(), meter)?;
        if known.is_some_and(|known| self.game.refutations.depth(known) <= rounds) {
            return Ok(known);
        }

        if (rounds == 0 && !self.game.acceptance_differs(pair))
            || self.survived.get(pair).is_some_and(|&held| held >= rounds)
        {
            return Ok(None);
        }
        let exchanges = match self.game.open(pair, |_, _| false, meter)? {
            Opening::Refuted(refutation) => return Ok(Some(refutation)),
            Opening::Even(exchanges) => exchanges,
        };
        'challenges: for challenge in exchanges.iter().flat_map(|exchange| exchange.challenges()) {
            let mut follow_ups = Vec::new();
            for answer in challenge.answers() {
                let next = self.game.pair_after(pair, &challenge, answer);
                let Some(follow_up) = self.win(&next, rounds - 1, meter)? else { continue 'challenges };
                follow_ups.push(follow_up);
            }
            return Ok(Some(self.game.refute(pair, &challenge, &follow_ups)));
        }
        self.survived.insert(pair.clone(), rounds);
        Ok(None)
    }
}
