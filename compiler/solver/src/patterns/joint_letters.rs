//! Goes between a letter as one node sees it and as a pair sees it.

use rac_budget::{Exhausted, Meter};

use super::pair::{Joint, JointLetter, Pair, Place};
use crate::normal::{LocalLetter, NONE, Value};

/// Visits each letter that `side` sees as `spelling`: a name that it does not hold may be any `foreign` one.
pub(crate) fn each_joint_letter(
    pair: &Pair,
    side: usize,
    spelling: &[Value],
    foreign: &[Joint],
    meter: &mut Meter,
    mut visit: impl FnMut(&[Joint]),
) -> Result<(), Exhausted> {
    let mut letter = JointLetter::new();
    let mut untried: smallvec::SmallVec<[(u32, Joint); 8]> = Default::default();
    loop {
        while let Some(&value) = spelling.get(letter.len()) {
            let position = letter.len() as u32;
            let name = match value {
                Value::Slot(slot) => pair.name(side, slot),
                Value::Constant(constant) => Joint::new(Place::Constant(constant)),
                Value::Old(first) | Value::Fresh(first) if first < position => letter[first as usize],
                Value::Fresh(_) => Joint::new(Place::Fresh(position)),
                Value::Old(_) | Value::Empty => {
                    let unused = foreign.iter().rev().filter(|name| !letter.contains(name));
                    untried.extend(unused.map(|&name| (position, name)));
                    Joint::new(Place::Old(position))
                }
            };
            letter.push(name);
        }
        meter.spend(16 + letter.len())?;
        visit(&letter);
        let Some((position, name)) = untried.pop() else { return Ok(()) };
        letter.truncate(position as usize);
        letter.push(name);
    }
}

/// Writes how `side` sees `letter`.
pub(crate) fn spell(pair: &Pair, side: usize, letter: &[Joint], spelling: &mut LocalLetter) {
    let spell_one = |&name: &Joint| match (name.place(), pair.whereabouts(name)) {
        (Place::Constant(constant), _) => Value::Constant(constant),
        (Place::Fresh(position), _) => Value::Fresh(position),
        (_, Some(slots)) if slots[side] != NONE => Value::Slot(slots[side]),
        _ => Value::Old(letter.iter().take_while(|&&earlier| earlier != name).count() as u32),
    };
    spelling.clear();
    letter.iter().for_each(|name| spelling.push(spell_one(name)));
}
