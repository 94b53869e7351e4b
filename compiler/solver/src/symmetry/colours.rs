//! Colours of pairs of points, which every bisimilarity must preserve.
//!
//! The colour of two slots is a digest of what the node does for a few letters, to an observer who can tell only
//! those two names from the rest. Equal colours prove nothing; they only spare the oracle most guesses.

use std::hash::BuildHasher;

use rac_budget::{Exhausted, Meter};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use crate::normal::{FROM_LETTER, Move, NONE, NodeId, NormalForm, Value};

/// This also bounds the recursion.
const DEPTH: u32 = 4;

const OTHER: Value = Value::Empty;

/// The slot of each marked name, or [`NONE`] once it is in none.
type Marks = SmallVec<[u32; 2]>;

/// The slots of a node's points, and the colour of each ordered pair of them.
pub(super) struct Coloured {
    pub node: NodeId,
    pub slots: Vec<u32>,
    colours: Vec<u64>,
}

impl Coloured {
    /// Orders the points so that each is as far as possible determined by those before it.
    pub fn new(form: &NormalForm, node: NodeId, slots: &[u32], meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut painter = Painter { form, digests: FxHashMap::default() };
        let mut colour = |a: u32, b: u32| {
            painter.digest(node, if a == b { smallvec![a] } else { smallvec![a, b] }, DEPTH, meter)
        };
        let mut cells: Vec<(u32, u64)> =
            slots.iter().map(|&slot| Ok((slot, colour(slot, slot)?))).collect::<Result<_, _>>()?;
        let mut slots = Vec::new();
        loop {
            let mut sizes: FxHashMap<u64, usize> = FxHashMap::default();
            cells.iter().for_each(|cell| *sizes.entry(cell.1).or_default() += 1);
            let Some(next) = (0..cells.len()).min_by_key(|&index| sizes[&cells[index].1]) else { break };
            let chosen = cells.remove(next).0;
            for (slot, cell) in &mut cells {
                *cell = FxBuildHasher.hash_one((*cell, colour(chosen, *slot)?));
            }
            slots.push(chosen);
        }
        let pairs = slots.iter().flat_map(|&a| slots.iter().map(move |&b| (a, b)));
        let colours = pairs.map(|(a, b)| colour(a, b)).collect::<Result<_, _>>()?;
        Ok(Self { node, slots, colours })
    }

    pub fn colour(&self, a: u32, b: u32) -> u64 {
        self.colours[a as usize * self.slots.len() + b as usize]
    }

    /// A digest that does not depend on the order of the points.
    pub fn palette(&self) -> u64 {
        self.colours.iter().fold(0, |sum, &colour| sum.wrapping_add(colour))
    }
}

/// Numbers the nodes so that bisimilar ones agree, by refining `kinds` as far as the actions alone allow.
pub(super) fn refine(
    form: &NormalForm,
    mut kinds: Vec<usize>,
    meter: &mut Meter,
) -> Result<Vec<usize>, Exhausted> {
    let mut count = 0;
    loop {
        let mut numbers = FxHashMap::default();
        let mut finer = Vec::with_capacity(kinds.len());
        for (node, &kind) in (0..).zip(&kinds) {
            let moves = form
                .offers_of(node)
                .iter()
                .flat_map(|offer| offer.moves.clone().map(|taken| (offer.action, taken)));
            let mut outlook: Vec<_> = moves
                .map(|(action, taken)| (action, kinds[form.moves[taken as usize].target as usize]))
                .collect();
            meter.spend(16 + 8 * outlook.len())?;
            outlook.sort_unstable();
            outlook.dedup();
            let next = numbers.len();
            finer.push(*numbers.entry((kind, form.accepting(node), outlook)).or_insert(next));
        }
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            return Ok(finer);
        }
        kinds = finer;
    }
}

struct Painter<'f, 'a> {
    /// Every reachable node is expanded.
    form: &'f NormalForm<'a>,
    digests: FxHashMap<(NodeId, Marks, u32), u64>,
}

impl Painter<'_, '_> {
    fn digest(
        &mut self,
        node: NodeId,
        marks: Marks,
        depth: u32,
        meter: &mut Meter,
    ) -> Result<u64, Exhausted> {
        let form = self.form;
        if depth == 0 {
            return Ok(u64::from(form.accepting(node)));
        }
        let key = (node, marks, depth);
        if let Some(&digest) = self.digests.get(&key) {
            return Ok(digest);
        }
        let (marks, mut behaviour) = (&key.1, Vec::new());
        meter.spend(32 + 8 * form.offers_of(node).len())?;
        for offer in form.offers_of(node) {
            for reading in self.readings(&offer.letter, marks) {
                for &taken in &form.moves[offer.moves.start as usize..offer.moves.end as usize] {
                    meter.spend(16 + form.renaming(taken.renaming).len())?;
                    let moved = (0..)
                        .zip(marks)
                        .map(|(mark, &slot)| self.follow(taken, mark, slot, &reading))
                        .collect();
                    behaviour.push((
                        offer.action,
                        reading.clone(),
                        self.digest(taken.target, moved, depth - 1, meter)?,
                    ));
                }
            }
        }
        behaviour.sort_unstable();
        behaviour.dedup();
        let digest = FxBuildHasher.hash_one((form.accepting(node), behaviour));
        self.digests.insert(key, digest);
        Ok(digest)
    }

    /// The ways to spell `letter` for the observer: `Value::Slot` now numbers the marks, and any other name is `OTHER`.
    fn readings(&self, letter: &[Value], marks: &Marks) -> SmallVec<[SmallVec<[Value; 2]>; 2]> {
        let marks_at = |slot: u32| {
            (0..).zip(marks).filter(move |&(_, &at)| at == slot).map(|(mark, _)| Value::Slot(mark))
        };
        let mut readings: SmallVec<[SmallVec<[Value; 2]>; 2]> = smallvec![SmallVec::new()];
        for (position, &value) in (0..).zip(letter) {
            for reading in std::mem::take(&mut readings) {
                let options: SmallVec<[Value; 3]> = match value {
                    Value::Slot(slot) => smallvec![marks_at(slot).next().unwrap_or(OTHER)],
                    Value::Old(first) if first < position => smallvec![reading[first as usize]],
                    Value::Old(_) => {
                        marks_at(NONE).filter(|mark| !reading.contains(mark)).chain([OTHER]).collect()
                    }
                    Value::Fresh(_) => smallvec![OTHER],
                    Value::Constant(_) | Value::Empty => smallvec![value],
                };
                readings.extend(
                    options.into_iter().map(|option| reading.iter().copied().chain([option]).collect()),
                );
            }
        }
        readings
    }

    /// The slot of a marked name after a move.
    fn follow(&self, taken: Move, mark: u32, slot: u32, reading: &[Value]) -> u32 {
        let position = reading.iter().position(|&value| value == Value::Slot(mark));
        let source =
            if slot == NONE { position.map_or(NONE, |position| FROM_LETTER | position as u32) } else { slot };
        let renaming = self.form.renaming(taken.renaming);
        let moved = (0..).zip(renaming).filter(|&(_, &from)| from == source).map(|(to, _)| to);
        let unmoved = (slot != NONE && slot as usize >= renaming.len()).then_some(slot);
        moved.chain(unmoved).find(|&to| self.form.is_slot(taken.target, to)).unwrap_or(NONE)
    }
}
