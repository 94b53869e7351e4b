//! A π-calculus process, one state at a time.
//!
//! A state is a row of threads. Restriction has become secrets, parallel composition the row, and calls and
//! matches have been gone through, so that structurally congruent processes differ only in order.

mod closure;
mod offers;
mod settle;

use std::ops::Range;
use std::sync::Arc;

use rac_budget::Meter;
use rac_ir::calculus::{Calculus, INPUT, Node, OUTPUT, Prefix, Thread};
use rac_ir::{Growth, Name, Tag, TagId, Test, TransitionId};
use smallvec::{SmallVec, smallvec};

use crate::Attempt;
use crate::alphabet::{Alphabet, SILENT_TAG};
use crate::behaviour::{At, Behaviour, Cause, Move};
use crate::canonical::{ByName, sort_segments};
use crate::condition::Condition;
use crate::label::Label;
use crate::partition::components;
use crate::trace::{Running, View};
use crate::value::{Kind, Value, replace};
use closure::{Code, Secrets};
use offers::{Action, Offer, RECEIVED, Stepper, others};

pub(crate) struct Threads {
    code: Code,
    start: Vec<Value>,
    /// Of input and of output, where the file has any.
    tags: [TagId; 2],
    spawns: bool,
}

/// Whether some process calls itself beside another.
fn spawns(calculus: &Calculus) -> bool {
    let from = |node: u32| calculus.successors(node).iter().map(move |&next| (node, next));
    let is_parallel = |&node: &u32| matches!(calculus.nodes[node as usize], Node::Parallel(_));
    let all = 0..calculus.nodes.len() as u32;
    all.clone().any(|node| is_parallel(&node)) && {
        let cycles = components(calculus.nodes.len(), all.clone().flat_map(from));
        all.filter(is_parallel)
            .flat_map(from)
            .any(|(node, next)| cycles[node as usize] == cycles[next as usize])
    }
}

impl Threads {
    pub fn new(
        calculus: &Arc<Calculus>,
        root: usize,
        alphabet: &Alphabet,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let constants = calculus.constants.iter().filter_map(|name| alphabet.constant(name)).collect();
        let tag = |name| {
            alphabet.tags.get_index_of(&Tag { arity: 2, ..Tag::bare(name) }).map_or(SILENT_TAG, TagId::new)
        };
        let mut threads = Self {
            code: Code::new(calculus.clone(), constants, meter)?,
            start: Vec::new(),
            tags: [INPUT, OUTPUT].map(tag),
            spawns: spawns(calculus),
        };
        // With only constants and secrets, every match is settled.
        let cases = threads.stepper(&[], 0, meter).settle(
            Vec::new(),
            &[Value::control(calculus.roots[root])],
            &[],
        )?;
        threads.start = cases.into_iter().flat_map(|case| case.threads).collect();
        Ok(threads)
    }

    fn stepper<'a>(&'a self, cells: &[Value], registers: u32, meter: &'a mut Meter) -> Stepper<'a> {
        Stepper { code: &self.code, registers, secrets: Secrets::beside(cells), meter }
    }

    /// Adds the cases of `offer`, which needs no partner, beside the threads that `stay`.
    fn take(
        &self,
        offer: Offer,
        mut stay: Vec<Value>,
        stepper: &mut Stepper,
        moves: &mut Vec<Move>,
    ) -> Attempt<()> {
        let (Offer { action, sites, assumptions, mut rest }, registers) = (offer, stepper.registers);
        let said = |name: Value| Test::Equals(name.term(registers));
        let (tag, tests, names): (_, SmallVec<_>, SmallVec<_>) = match action {
            Action::Silent => (SILENT_TAG, smallvec![], smallvec![]),
            Action::Exchange { channel, name } => (SILENT_TAG, smallvec![], smallvec![channel, name]),
            Action::Input { channel } => {
                let received = Value::new(Kind::Public, registers + 1);
                replace(&mut rest, RECEIVED, received);
                (self.tags[0], smallvec![said(channel), Test::Any], smallvec![channel, received])
            }
            Action::Output { channel, name } if name.is_secret() => {
                let extruded = Value::new(Kind::Unique, registers + 1);
                [&mut rest[..], &mut stay].into_iter().for_each(|cells| replace(cells, name, extruded));
                (self.tags[1], smallvec![said(channel), Test::Fresh], smallvec![channel, extruded])
            }
            Action::Output { channel, name } => {
                (self.tags[1], smallvec![said(channel), said(name)], smallvec![channel, name])
            }
        };
        for case in stepper.settle(stay, &rest, &assumptions)? {
            let Some(condition) = Condition::of(case.guards.into_iter().map(Err)) else { continue };
            let movers = sites.iter().map(|&site| (0, TransitionId(site))).collect();
            let cause = Cause { movers, channel: (sites.len() > 1).then_some(0), names: names.clone() };
            let label = Label { tag, tests: tests.clone(), condition, ..Label::default() };
            moves.push(Move { label, cells: case.threads, cause });
        }
        Ok(())
    }

    /// For a `node` of `thread` that is an action: the secret that it waits on, if it does, and whether it would send.
    fn waits(&self, thread: &[Value], node: u32) -> Option<Option<(Value, bool)>> {
        let (channel, sends) = match self.code.calculus.nodes[node as usize] {
            Node::Prefixed(Prefix::Silent, _) => return Some(None),
            Node::Prefixed(Prefix::Input { channel, .. }, _) => (channel, false),
            Node::Prefixed(Prefix::Output { channel, .. }, _) => (channel, true),
            _ => return None,
        };
        Some(Some((self.code.value(thread, channel), sends)).filter(|(channel, _)| channel.is_secret()))
    }

    /// Drops the threads that can never move: those that wait only on secrets which no thread that can move has,
    /// and on which no two of them meet.
    fn drop_dead(&self, cells: &[Value], threads: &mut Vec<Range<usize>>, meter: &mut Meter) -> Attempt<()> {
        let (mut moving, mut waiting) = (Vec::new(), Vec::new());
        for (index, range) in threads.iter().enumerate() {
            let thread = &cells[range.clone()];
            let own = self.waits(thread, thread[0].number());
            let is_free = |&summand: &u32| self.waits(thread, summand) == Some(None);
            match own {
                Some(Some((channel, sends))) => waiting.push((channel, sends, index)),
                None if !self.code.node(thread).operands().iter().any(is_free) => {
                    let mut offers = Vec::new();
                    self.stepper(cells, u32::MAX, meter).offers(thread.into(), Vec::new(), &mut offers)?;
                    for offer in offers {
                        match offer.awaits() {
                            Some(channel) => {
                                waiting.push((channel, matches!(offer.action, Action::Output { .. }), index))
                            }
                            None => moving.push(index),
                        }
                    }
                }
                _ => moving.push(index),
            }
        }
        waiting.sort_unstable();
        for meeting in waiting.chunk_by(|a, b| a.0 == b.0) {
            let (first, last) = (meeting[0], meeting[meeting.len() - 1]);
            moving.extend(
                (first.1 != last.1 && meeting.iter().any(|other| other.2 != first.2)).then_some(first.2),
            );
        }
        let (mut is_alive, mut is_reached) = (vec![false; threads.len()], ByName::<bool>::new());
        while let Some(index) = moving.pop() {
            if !std::mem::replace(&mut is_alive[index], true) {
                let secrets = cells[threads[index].clone()].iter().filter(|cell| cell.is_secret());
                for &secret in secrets.filter(|&&secret| !std::mem::replace(is_reached.entry(secret), true)) {
                    let from = waiting.partition_point(|other| other.0 < secret);
                    moving.extend(
                        waiting[from..].iter().take_while(|other| other.0 == secret).map(|other| other.2),
                    );
                }
            }
        }
        let mut is_alive = is_alive.into_iter();
        threads.retain(|_| is_alive.next() == Some(true));
        Ok(())
    }
}

impl Behaviour for Threads {
    fn start(&self) -> (&[Value], &[String]) {
        (&self.start, &[])
    }

    fn is_accepting(&self, _: &[Value]) -> bool {
        true
    }

    fn moves(&self, At { cells, registers }: At, meter: &mut Meter) -> Attempt<Vec<Move>> {
        let (threads, mut moves) = (Vec::from_iter(self.code.split(cells)), Vec::new());
        let mut stepper = self.stepper(cells, registers, meter);
        for (offer, taken) in
            stepper.side_by_side(cells, &threads)?.into_iter().filter(|each| each.0.awaits().is_none())
        {
            self.take(offer, others(cells, &threads, taken), &mut stepper, &mut moves)?;
        }
        Ok(moves)
    }

    /// A silent prefix outside any sum, or an output and an input outside any on a secret that no third thread has.
    fn confluent_move(
        &self,
        At { cells, registers }: At,
        is_wanted: &mut dyn FnMut(&Move) -> bool,
        meter: &mut Meter,
    ) -> Attempt<Option<Move>> {
        let threads = Vec::from_iter(self.code.split(cells));
        let thread = |index: usize| &cells[threads[index].clone()];
        let waits = |index: usize| self.waits(thread(index), thread(index)[0].number()).flatten();
        meter.spend(4 * cells.len())?;
        // For each secret, how many threads have it, and the first and the last of them.
        let mut holders = ByName::<(u32, [usize; 2])>::new();
        for index in 0..threads.len() {
            for &secret in thread(index).iter().filter(|cell| cell.is_secret()) {
                match holders.entry(secret) {
                    unheld @ (0, _) => *unheld = (1, [index; 2]),
                    (count, [_, last]) => *count += u32::from(std::mem::replace(last, index) != index),
                }
            }
        }
        for index in 0..threads.len() {
            let partner = match waits(index).map(|(channel, sends)| (channel, sends, holders.get(channel))) {
                Some((channel, true, (2, [a, b]))) if waits(a + b - index) == Some((channel, false)) => {
                    a + b - index
                }
                _ if matches!(self.code.node(thread(index)), Node::Prefixed(Prefix::Silent, _)) => index,
                _ => continue,
            };
            let (mut stepper, mut offers, mut moves) =
                (self.stepper(cells, registers, meter), Vec::new(), Vec::new());
            for mover in [index, partner] {
                stepper.offers(thread(mover).into(), Vec::new(), &mut offers)?;
            }
            let offer = stepper.exchange(&offers[0], &offers[1]).unwrap_or_else(|| offers.swap_remove(0));
            self.take(offer, others(cells, &threads, [index, partner]), &mut stepper, &mut moves)?;
            // Steps that keep adding threads would be followed far for nothing.
            let grows = |step: &Move| self.spawns && self.code.split(&step.cells).count() > threads.len();
            if let Some(step) =
                moves.pop().filter(|step| step.label.condition.is_true() && !grows(step) && is_wanted(step))
            {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    fn order(&self, cells: &[Value], meter: &mut Meter) -> Attempt<Option<Vec<u32>>> {
        let mut threads = Vec::from_iter(self.code.split(cells));
        self.drop_dead(cells, &mut threads, meter)?;
        match &threads[..] {
            [only] if only.len() == cells.len() => return Ok(None),
            [] | [_] => {}
            _ => sort_segments(cells, &mut threads, meter)?,
        }
        Ok(Some(threads.into_iter().flatten().map(|cell| cell as u32).collect()))
    }

    fn growth(&self, cells: &[Value]) -> Growth {
        Growth::Threads(self.code.split(cells).count())
    }

    fn can_grow(&self) -> bool {
        self.spawns
    }

    fn view(
        &self,
        cells: &[Value],
        _: &[u32],
        _: Option<&[usize]>,
        name: &dyn Fn(Value) -> Option<Name>,
    ) -> View {
        let thread = |range: Range<usize>| {
            let closure = &cells[range];
            let names = self.code.variables(closure).iter().zip(&closure[1..]);
            Thread {
                node: closure[0].number(),
                names: names.filter_map(|(&variable, &value)| Some((variable, name(value)?))).collect(),
            }
        };
        View::Process(Running {
            calculus: self.code.calculus.clone(),
            threads: self.code.split(cells).map(thread).collect(),
        })
    }
}
