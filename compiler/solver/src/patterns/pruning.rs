//! Settles the bulk of a pair's challenges without trying every answer against every move.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use rac_budget::{Exhausted, Meter};
use rustc_hash::{FxHashMap, FxHasher};

use super::assumptions::Assumptions;
use super::game::{Challenge, Exchange};
use super::pair::Pair;
use crate::normal::NormalForm;

/// What has been learnt from the exchanges of one pair so far.
#[derive(Default)]
pub(crate) struct Pruning {
    /// By the first move of an offer, the class that all its moves lead to, if no name matters there.
    blind: FxHashMap<u32, Option<u32>>,
    /// Exchanges with a choice, by a digest of their letter and effects.
    seen: FxHashMap<u64, Exchange>,
}

impl Pruning {
    /// Adds to `unmet` the challenges of `exchange` that are not quickly seen to have an answer.
    pub fn sift(
        &mut self,
        form: &NormalForm,
        assumptions: &mut impl Assumptions,
        pair: &Pair,
        exchange: Exchange,
        unmet: &mut Vec<Challenge>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        if self.is_blind(form, assumptions, &exchange) {
            return Ok(());
        }
        let size = exchange.moves[0].len() + exchange.moves[1].len();
        if size == 2 {
            unmet.push(Challenge {
                side: exchange.leaders[0],
                attack: exchange.moves[exchange.leaders[0] as usize].start,
                exchange,
            });
            return Ok(());
        }
        meter.spend(16 * size)?;
        if self.repeats(form, &exchange) {
            return Ok(());
        }
        // A move that has served as an answer is itself answered by the move that it served.
        let mut served = Vec::new();
        for &side in exchange.leaders {
            let mut challenge = Challenge { exchange: exchange.clone(), side, attack: 0 };
            let mut answers: Vec<(Option<u32>, u32)> =
                challenge.answers().map(|answer| (class_after(form, assumptions, answer), answer)).collect();
            answers.sort_unstable();
            let mut answered = std::mem::take(&mut served);
            answered.sort_unstable();
            'moves: for attack in
                exchange.moves[side as usize].clone().filter(|attack| answered.binary_search(attack).is_err())
            {
                challenge.attack = attack;
                let wanted = class_after(form, assumptions, attack);
                let alike = answers[answers.partition_point(|answer| answer.0 < wanted)..].iter();
                for &(_, answer) in alike.take_while(|answer| wanted.is_some() && answer.0 == wanted) {
                    if assumptions.contains(form, challenge.outcome(form, pair, answer), meter)? {
                        served.push(answer);
                        continue 'moves;
                    }
                }
                unmet.push(challenge.clone());
            }
        }
        Ok(())
    }

    /// Whether every move on both sides leads into one class in which no name matters.
    pub fn is_blind(
        &mut self,
        form: &NormalForm,
        assumptions: &impl Assumptions,
        exchange: &Exchange,
    ) -> bool {
        let class = self.blind_class(form, assumptions, &exchange.moves[0]);
        class.is_some() && class == self.blind_class(form, assumptions, &exchange.moves[1])
    }

    fn blind_class(
        &mut self,
        form: &NormalForm,
        assumptions: &impl Assumptions,
        moves: &Range<u32>,
    ) -> Option<u32> {
        let class = |taken: u32| {
            assumptions.class(form.moves[taken as usize].target).filter(|class| class.1).map(|class| class.0)
        };
        let first = class(moves.start)?;
        if moves.len() == 1 {
            return Some(first);
        }
        *self
            .blind
            .entry(moves.start)
            .or_insert_with(|| moves.clone().all(|taken| class(taken) == Some(first)).then_some(first))
    }

    /// Whether an earlier exchange, on another action, leads to just the same pairs.
    fn repeats(&mut self, form: &NormalForm, exchange: &Exchange) -> bool {
        let effects = |exchange: &Exchange, side: usize| {
            let moves = &form.moves[exchange.moves[side].start as usize..exchange.moves[side].end as usize];
            moves.iter().map(|taken| (taken.target, taken.renaming))
        };
        let mut digest = FxHasher::default();
        exchange.letter.hash(&mut digest);
        effects(exchange, 0).chain(effects(exchange, 1)).for_each(|effect| effect.hash(&mut digest));
        match self.seen.insert(digest.finish(), exchange.clone()) {
            Some(earlier) if (&earlier.letter, earlier.leaders) == (&exchange.letter, exchange.leaders) => {
                (0..2).all(|side| effects(&earlier, side).eq(effects(exchange, side)))
            }
            _ => false,
        }
    }
}

fn class_after(form: &NormalForm, assumptions: &impl Assumptions, taken: u32) -> Option<u32> {
    assumptions.class(form.moves[taken as usize].target).map(|class| class.0)
}
