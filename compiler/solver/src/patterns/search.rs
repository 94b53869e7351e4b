//! The search for a relation: assume a pair, follow what that forces, and guess only when nothing is left.
//!
//! Each guess of Defender opens a frame. A refuted pair takes the pairs that forced it with it, up to the
//! frame's guess, which is undone. Deterministic automata never guess.

use std::collections::VecDeque;

use rac_budget::{Exhausted, Meter};
use rac_ir::Action;

use super::assumptions::Assumptions;
use super::game::{Challenge, Exchange, Game, Opening};
use super::pair::Pair;
use super::pruning::Pruning;
use super::refutations::RefutationId;
use crate::normal::{NONE, NormalForm};

/// A challenge in an assumed pair, which Defender must meet.
#[derive(Clone)]
struct Obligation {
    pair: usize,
    challenge: Challenge,
}

struct Assumed {
    pair: Pair,
    /// What it was assumed for. The starting pair has no reason.
    reason: Option<Obligation>,
}

enum Task {
    Open(usize),
    Meet(Obligation),
}

struct Frame<Mark> {
    /// Where to return if the guess fails. The first frame has no guess.
    mark: Option<Mark>,
    /// The guessed pair.
    root: usize,
    forced: VecDeque<Task>,
    choices: VecDeque<Obligation>,
}

/// An assumed pair that Attacker wins.
struct Failure {
    pair: usize,
    refutation: RefutationId,
}

pub(crate) struct Search<'g, 'a, A: Assumptions> {
    game: &'g mut Game<'a>,
    assumptions: &'g mut A,
    assumed: Vec<Assumed>,
    frame: Frame<A::Mark>,
    suspended: Vec<Frame<A::Mark>>,
    /// The action that last defeated a guess. It is tried first, so that the next bad guess fails early.
    killer: Option<Action>,
    made_choices: bool,
}

impl<'g, 'a, A: Assumptions> Search<'g, 'a, A> {
    pub fn new(game: &'g mut Game<'a>, assumptions: &'g mut A) -> Self {
        Self {
            game,
            assumptions,
            assumed: Vec::new(),
            frame: Frame::new(None, 0),
            suspended: Vec::new(),
            killer: None,
            made_choices: false,
        }
    }

    pub fn made_choices(&self) -> bool {
        self.made_choices
    }

    /// Attacker's win from `start`, or `None` if Defender holds out.
    pub fn run(&mut self, start: Pair, meter: &mut Meter) -> Result<Option<RefutationId>, Exhausted> {
        if self.assumptions.contains(&self.game.form, start.views(), meter)? {
            return Ok(None);
        }
        self.assume(start, None, meter)?;
        loop {
            let failure = match self
                .frame
                .forced
                .pop_front()
                .or_else(|| self.frame.choices.pop_front().map(Task::Meet))
            {
                Some(Task::Open(pair)) => self.open(pair, meter)?,
                Some(Task::Meet(obligation)) => self.meet(obligation, true, meter)?,
                None => {
                    let Some(outer) = self.suspended.pop() else { return Ok(None) };
                    self.assumed.truncate(std::mem::replace(&mut self.frame, outer).root);
                    self.assumptions.commit();
                    None
                }
            };
            if let Some(failure) = failure
                && let Some(refutation) = self.retreat(failure, meter)?
            {
                return Ok(Some(refutation));
            }
        }
    }

    fn assume(&mut self, pair: Pair, reason: Option<Obligation>, meter: &mut Meter) -> Result<(), Exhausted> {
        self.assumptions.assume(&self.game.form, &pair, meter)?;
        let task = Task::Open(self.assumed.len());
        if reason.as_ref().is_some_and(|obligation| self.is_urgent(obligation)) {
            self.frame.forced.push_front(task);
        } else {
            self.frame.forced.push_back(task);
        }
        self.assumed.push(Assumed { pair, reason });
        Ok(())
    }

    fn is_urgent(&self, obligation: &Obligation) -> bool {
        self.killer == Some(obligation.challenge.exchange.action)
    }

    fn open(&mut self, pair: usize, meter: &mut Meter) -> Result<Option<Failure>, Exhausted> {
        // The assumptions may imply a refuted pair, and then the long way shows their failure sooner.
        let (mut pruning, hurry) = (Pruning::default(), self.game.refutations.is_empty());
        let settled = |form: &NormalForm, exchange: &Exchange| {
            hurry && pruning.is_blind(form, self.assumptions, exchange)
        };
        let exchanges = match self.game.open(&self.assumed[pair].pair, settled, meter)? {
            Opening::Refuted(refutation) => return Ok(Some(Failure { pair, refutation })),
            Opening::Even(exchanges) => exchanges,
        };
        let mut unmet = Vec::new();
        for exchange in exchanges {
            if hurry {
                pruning.sift(
                    &self.game.form,
                    self.assumptions,
                    &self.assumed[pair].pair,
                    exchange,
                    &mut unmet,
                    meter,
                )?;
            } else {
                unmet.extend(exchange.challenges());
            }
            for challenge in unmet.drain(..) {
                if let Some(failure) = self.meet(Obligation { pair, challenge }, false, meter)? {
                    return Ok(Some(failure));
                }
            }
        }
        Ok(None)
    }

    /// Finds an answer among the assumptions, or assumes one. Where that is a guess, it waits unless `may_guess`.
    fn meet(
        &mut self,
        obligation: Obligation,
        may_guess: bool,
        meter: &mut Meter,
    ) -> Result<Option<Failure>, Exhausted> {
        let (pair, challenge) = (&self.assumed[obligation.pair].pair, &obligation.challenge);
        let mut follow_ups = Vec::new();
        let mut open: smallvec::SmallVec<[u32; 8]> = Default::default();
        for answer in challenge.answers() {
            meter.spend(8)?;
            if let Some(refutation) = self.game.refutation_after(pair, challenge, answer, meter)? {
                follow_ups.push(refutation);
            } else if self.assumptions.contains(
                &self.game.form,
                challenge.outcome(&self.game.form, pair, answer),
                meter,
            )? {
                return Ok(None);
            } else {
                open.push(answer);
            }
        }
        if open.is_empty() {
            let refutation = self.game.refute(pair, challenge, &follow_ups);
            return Ok(Some(Failure { pair: obligation.pair, refutation }));
        }
        if open.len() > 1 && !may_guess {
            if self.is_urgent(&obligation) {
                self.frame.forced.push_front(Task::Meet(obligation));
            } else {
                self.frame.choices.push_back(obligation);
            }
            return Ok(None);
        }
        meter.spend(open.len() * (32 + 2 * pair.partners[0].len()))?;
        // The more names the sides share, the likelier they are to be bisimilar.
        let candidates = open.iter().rev().map(|&answer| self.game.pair_after(pair, challenge, answer));
        let best =
            candidates.max_by_key(|pair| pair.partners[0].iter().filter(|&&partner| partner != NONE).count());
        if open.len() > 1 {
            self.made_choices = true;
            let frame = Frame::new(Some(self.assumptions.mark()), self.assumed.len());
            self.suspended.push(std::mem::replace(&mut self.frame, frame));
        }
        if let Some(best) = best {
            self.assume(best, Some(obligation), meter)?;
        }
        Ok(None)
    }

    /// Passes a failure up to the latest guess and undoes that, or else gives the refutation of the start.
    fn retreat(
        &mut self,
        mut failure: Failure,
        meter: &mut Meter,
    ) -> Result<Option<RefutationId>, Exhausted> {
        while let Some(obligation) = self.assumed[failure.pair].reason.take() {
            if failure.pair == self.frame.root
                && let Some((mark, outer)) = self.frame.mark.zip(self.suspended.pop())
            {
                self.assumptions.undo(mark);
                self.assumed.truncate(failure.pair);
                self.frame = outer;
                self.killer = Some(obligation.challenge.exchange.action);
                self.frame.forced.push_front(Task::Meet(obligation));
                return Ok(None);
            }
            // The pair was forced, so every other answer had been refuted before it.
            let pair = &self.assumed[obligation.pair].pair;
            let follow_ups = (obligation.challenge.answers())
                .filter_map(|answer| {
                    self.game.refutation_after(pair, &obligation.challenge, answer, meter).transpose()
                })
                .collect::<Result<Vec<_>, _>>()?;
            debug_assert_eq!(follow_ups.len(), obligation.challenge.answers().len());
            failure = Failure {
                pair: obligation.pair,
                refutation: self.game.refute(pair, &obligation.challenge, &follow_ups),
            };
        }
        Ok(Some(failure.refutation))
    }
}

impl<Mark> Frame<Mark> {
    fn new(mark: Option<Mark>, root: usize) -> Self {
        Self { mark, root, forced: VecDeque::new(), choices: VecDeque::new() }
    }
}
