//! What threads can do next, by the rules of the calculus, with the equalities that each step needs.

use std::ops::Range;

use rac_budget::Meter;
use rac_ir::calculus::{Node, Prefix};
use smallvec::{SmallVec, smallvec};

use super::closure::{Closure, Code, Secrets};
use crate::Attempt;
use crate::condition::compare;
use crate::value::{Value, replace};

/// Stands for the name that an input receives.
pub(super) const RECEIVED: Value = Value::EMPTY;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Silent,
    Input {
        channel: Value,
    },
    Output {
        channel: Value,
        name: Value,
    },
    /// An output and an input together.
    Exchange {
        channel: Value,
        name: Value,
    },
}

/// Two names, and whether they are to be equal.
pub(super) type Assumption = ([Value; 2], bool);

#[derive(Clone)]
pub(super) struct Offer {
    pub action: Action,
    /// The nodes of its prefixes, an output first.
    pub sites: SmallVec<[u32; 2]>,
    pub assumptions: Vec<Assumption>,
    /// The closures that it leaves, in a row.
    pub rest: Closure,
}

impl Offer {
    /// The secret on which it needs a partner.
    pub fn awaits(&self) -> Option<Value> {
        match self.action {
            Action::Input { channel } | Action::Output { channel, .. } => {
                Some(channel).filter(|name| name.is_secret())
            }
            Action::Silent | Action::Exchange { .. } => None,
        }
    }
}

/// Works out steps from one state.
pub(super) struct Stepper<'a> {
    pub code: &'a Code,
    pub registers: u32,
    pub secrets: Secrets,
    pub meter: &'a mut Meter,
}

/// The cells of all the `threads` but those that are `taken`.
pub(super) fn others(cells: &[Value], threads: &[Range<usize>], taken: [usize; 2]) -> Vec<Value> {
    let [first, last] = [taken[0].min(taken[1]), taken[0].max(taken[1])].map(|thread| &threads[thread]);
    [&cells[..first.start], &cells[first.end..last.start.max(first.end)], &cells[last.end..]].concat()
}

impl Stepper<'_> {
    /// Adds an assumption unless it surely holds. False if it surely fails.
    fn assume(&self, (names, equal): Assumption, assumptions: &mut Vec<Assumption>) -> bool {
        let truth = compare(names[0], names[1], self.registers).ok();
        assumptions.extend(truth.is_none().then_some((names, equal)));
        truth != Some(!equal)
    }

    /// Recurses once for each sum or parallel within another, which the reader limits.
    pub fn offers(
        &mut self,
        mut closure: Closure,
        mut assumptions: Vec<Assumption>,
        all: &mut Vec<Offer>,
    ) -> Attempt<()> {
        let code = self.code;
        let (action, next) = loop {
            closure = code.unfold(closure, &mut self.secrets, self.meter)?;
            let (value, inner) =
                (|word| code.value(&closure, word), |node| code.inner(&closure, node, RECEIVED));
            match code.node(&closure) {
                &Node::Prefixed(Prefix::Silent, next) => break (Action::Silent, next),
                &Node::Prefixed(Prefix::Input { channel, .. }, next) => {
                    break (Action::Input { channel: value(channel) }, next);
                }
                &Node::Prefixed(Prefix::Output { channel, name }, next) => {
                    break (Action::Output { channel: value(channel), name: value(name) }, next);
                }
                &Node::Prefixed(Prefix::Match { words, equal }, next)
                    if self.assume((words.map(value), equal), &mut assumptions) =>
                {
                    closure = inner(next);
                }
                Node::Sum(summands) => {
                    return summands
                        .iter()
                        .try_for_each(|&summand| self.offers(inner(summand), assumptions.clone(), all));
                }
                Node::Parallel(operands) => {
                    let cells = Vec::from_iter(operands.iter().flat_map(|&operand| inner(operand)));
                    let threads = Vec::from_iter(code.split(&cells));
                    for (mut offer, taken) in self.side_by_side(&cells, &threads)? {
                        self.meter.spend(cells.len() + assumptions.len())?;
                        offer.rest.extend(others(&cells, &threads, taken));
                        offer.assumptions.extend(&assumptions);
                        all.push(offer);
                    }
                    return Ok(());
                }
                _ => return Ok(()),
            }
        };
        self.meter.spend(16 + assumptions.len())?;
        let (sites, rest) = (smallvec![closure[0].number()], code.inner(&closure, next, RECEIVED));
        all.push(Offer { action, sites, assumptions, rest });
        Ok(())
    }

    /// What the `threads` can do alone and in pairs, each with the threads that it takes.
    pub fn side_by_side(
        &mut self,
        cells: &[Value],
        threads: &[Range<usize>],
    ) -> Attempt<Vec<(Offer, [usize; 2])>> {
        let thread = |index: usize| &cells[threads[index].clone()];
        // A thread that equals its neighbour adds only their exchanges, and a third adds nothing.
        let repeats = |index: usize, back: usize| index >= back && thread(index - back) == thread(index);
        let (mut alone, mut own) = (Vec::new(), Vec::new());
        for index in (0..threads.len()).filter(|&index| !repeats(index, 2)) {
            self.offers(thread(index).into(), Vec::new(), &mut own)?;
            alone.extend(own.drain(..).map(|offer| (offer, [index; 2])));
        }
        let mut pairs = Vec::new();
        let is_sender = |(offer, taken): &&(Offer, [usize; 2])| {
            threads.len() > 1 && matches!(offer.action, Action::Output { .. }) && !repeats(taken[0], 1)
        };
        for (output, [sender, _]) in alone.iter().filter(is_sender) {
            self.meter.spend(2 * alone.len())?;
            for (input, [receiver, _]) in alone.iter().filter(|(_, taken)| taken[0] != *sender) {
                pairs.extend(self.exchange(output, input).map(|both| (both, [*sender, *receiver])));
            }
        }
        alone.retain(|(_, taken)| !repeats(taken[0], 1));
        alone.extend(pairs);
        Ok(alone)
    }

    pub fn exchange(&self, output: &Offer, input: &Offer) -> Option<Offer> {
        let (Action::Output { channel, name }, Action::Input { channel: other }) =
            (output.action, input.action)
        else {
            return None;
        };
        let mut assumptions = Vec::new();
        self.assume(([channel, other], true), &mut assumptions).then_some(())?;
        assumptions.extend(output.assumptions.iter().chain(&input.assumptions));
        let mut rest: Closure = output.rest.iter().chain(&input.rest).copied().collect();
        replace(&mut rest, RECEIVED, name);
        let sites = smallvec![output.sites[0], input.sites[0]];
        Some(Offer { action: Action::Exchange { channel, name }, sites, assumptions, rest })
    }
}
