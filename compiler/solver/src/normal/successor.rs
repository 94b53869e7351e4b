//! The node that a transition leads to, and how it renames the slots.

use rac_ir::TransitionId;

use super::letters::evaluate;
use super::pattern::Pattern;
use super::{FROM_LETTER, Move, Node, NormalForm, Value};
use rac_ir::mask;

/// Buffers that are kept between moves.
#[derive(Default)]
pub(super) struct Scratch {
    pattern: Pattern,
    /// The registers whose place in the pattern must be worked out anew, by their old value.
    loose: Vec<(Value, u32)>,
    /// The slots that take another slot's name or one of the letter, with that source.
    moved: Vec<(u32, u32)>,
}

impl NormalForm<'_> {
    /// Whether the transition is a loop that only reads, as most are in a large automaton.
    pub(super) fn changes_nothing(&self, from: Node, id: TransitionId) -> bool {
        let transition = self.arena.machine(from.side).transition(id);
        transition.to == from.state
            && transition.assignments.is_empty()
            && transition.erased.is_empty()
            && from.forgotten.is_none()
    }

    pub(super) fn successor(
        &mut self,
        from: Node,
        old: &Pattern,
        id: TransitionId,
        letter: &[Value],
    ) -> Move {
        let machine = self.arena.machine(from.side);
        let transition = machine.transition(id);
        let live = self.liveness[from.side as usize].at(transition.to);
        let Scratch { pattern, loose, moved } = &mut self.scratch;
        pattern.owners.clear();
        pattern.owners.extend(old.owners.iter().zip(live).map(|(owners, live)| owners & live));
        pattern.aliases.clear();
        loose.clear();
        moved.clear();

        // Aliases borrow their bit while the writes are applied, which shows the ones that survive.
        old.aliases
            .iter()
            .for_each(|alias| mask::put(&mut pattern.owners, alias.0, mask::get(live, alias.0)));
        transition.erased.remove_from(&mut pattern.owners);
        for assignment in &transition.assignments {
            let register = assignment.register.0;
            mask::put(&mut pattern.owners, register, false);
            let value = evaluate(machine, old, assignment.value, letter);
            loose.extend(
                value.filter(|&v| v != Value::Empty && mask::get(live, register)).map(|v| (v, register)),
            );
        }
        for &(register, value) in &old.aliases {
            if mask::get(&pattern.owners, register) {
                mask::put(&mut pattern.owners, register, false);
                loose.push((value, register));
            }
        }
        let registers = machine.registers() as u32;
        self.scratch.place_loose(registers);

        let forgotten = from.forgotten.and_then(|count| self.forget(old, registers, count, letter));
        let pattern = match self.patterns.get_index_of(&self.scratch.pattern) {
            Some(index) => index,
            None => self.patterns.insert_full(self.scratch.pattern.clone()).0,
        };
        let target =
            self.intern(Node { side: from.side, state: transition.to, pattern: pattern as u32, forgotten });
        Move { transition: id, target, renaming: self.intern_renaming() }
    }

    /// Gives a slot past the registers to each name that is now in none, unless the history has become ample.
    fn forget(&mut self, old: &Pattern, registers: u32, forgotten: u32, letter: &[Value]) -> Option<u32> {
        let fresh = (0..)
            .zip(letter)
            .filter(|&(at, &value)| value == Value::Fresh(at))
            .map(|(at, _)| FROM_LETTER | at);
        let mut sources: Vec<u32> =
            (registers..registers + forgotten).chain(old.slots()).chain(fresh).collect();
        if sources.len() as u32 >= self.ample {
            return None;
        }
        let Scratch { pattern, moved, .. } = &mut self.scratch;
        let mut unchanged = pattern.owners.clone();
        moved.iter().for_each(|&(slot, _)| mask::put(&mut unchanged, slot, false));
        let mut stored: Vec<u32> = moved.iter().map(|&(_, source)| source).collect();
        stored.sort_unstable();
        sources.retain(|&source| {
            !(source < registers && mask::get(&unchanged, source)) && stored.binary_search(&source).is_err()
        });
        moved.extend((registers..).zip(sources.iter().copied()).filter(|(slot, source)| slot != source));
        Some(sources.len() as u32)
    }

    fn intern_renaming(&mut self) -> u32 {
        let moved = &self.scratch.moved;
        let Some(last) = moved.iter().map(|&(slot, _)| slot).max() else { return 0 };
        if let Some(&id) = self.renaming_ids.get(moved) {
            return id;
        }
        let mut sources: Box<[u32]> = (0..=last).collect();
        moved.iter().for_each(|&(slot, source)| sources[slot as usize] = source);
        let id = self.renamings.len() as u32;
        self.renamings.push(sources);
        self.renaming_ids.insert(moved.clone(), id);
        id
    }
}

impl Scratch {
    /// Makes the lowest holder of each loose name its slot, and the other holders aliases.
    fn place_loose(&mut self, registers: u32) {
        let Self { pattern, loose, moved } = self;
        for index in 0..loose.len() {
            if let Value::Slot(slot) = loose[index].0
                && slot < registers
                && mask::get(&pattern.owners, slot)
            {
                mask::put(&mut pattern.owners, slot, false);
                loose.push((Value::Slot(slot), slot));
            }
        }
        loose.sort_unstable();
        for holders in loose.chunk_by(|a, b| a.0 == b.0) {
            let (value, slot) = holders[0];
            let source = match value {
                Value::Slot(source) => source,
                Value::Fresh(position) | Value::Old(position) => FROM_LETTER | position,
                Value::Constant(_) | Value::Empty => {
                    pattern.aliases.extend(holders.iter().map(|holder| (holder.1, value)));
                    continue;
                }
            };
            mask::put(&mut pattern.owners, slot, true);
            pattern.aliases.extend(holders[1..].iter().map(|holder| (holder.1, Value::Slot(slot))));
            if source != slot {
                moved.push((slot, source));
            }
        }
        pattern.aliases.sort_unstable();
    }
}
