//! How the variables of a position are numbered.

use std::ops::Range;

use rac_ir::{Arena, Name, Pick, RegisterId, Side, StackTagId, Term};

use crate::Judgement;
use crate::knowledge::{DEAD, EMPTY, Knowledge, Literal, Variable, kind};

/// Where each kind of variable begins: `#`, the constants, the registers of each side, the parameters, the letter.
///
/// Only a game with a stack has *parameters*: the names of the two top frames, and then what the registers
/// held just after their push. A game without one may have *spare* variables there, for names that left the registers.
#[derive(Clone, Copy)]
pub struct Layout {
    /// The left registers, the right ones, the left frame, the right one, and the registers as they were.
    starts: [Variable; 5],
    pub letter: Variable,
    /// The tags of the top frames.
    pub tops: [Option<StackTagId>; 2],
}

/// What a variable stands for.
#[derive(Clone, Copy)]
pub enum Place {
    Empty,
    Constant(Name),
    Register(Side, RegisterId),
    Frame(Side, usize),
    /// A register as it was just after the push, or a spare variable.
    Saved,
    Letter(usize),
}

impl Layout {
    pub fn new(arena: &Arena) -> Self {
        let [left, right] = arena.machines.each_ref().map(|machine| machine.registers() as u32);
        let [left_frame, right_frame] = arena.machines.each_ref().map(|machine| {
            let widest = machine.signature.stack_tags.iter().map(|tag| tag.arity).max();
            widest.filter(|_| arena.uses_stack()).unwrap_or(0)
        });
        let mut end = 1 + arena.constants;
        let saved = if arena.uses_stack() { left + right } else { 0 };
        let starts = [left, right, left_frame, right_frame, saved].map(|size| {
            end += size;
            end - size
        });
        Self { starts, letter: end, tops: [None; 2] }
    }

    pub fn with_spares(self, spares: u32) -> Self {
        Self { letter: self.letter + spares, ..self }
    }

    /// Puts into the spare variables every name of `before` that would otherwise be lost, and says whether they fit.
    /// If the variables held the whole history before a step, they then hold it after.
    pub fn retain_history(self, before: &Knowledge, sources: &mut [Variable]) -> bool {
        let (kept, spares) = sources.split_at_mut(self.parameters().start as usize);
        let mut is_kept = vec![false; before.leaders.len()];
        kept.iter().for_each(|&source| is_kept[before.leader(source) as usize] = true);
        let mut lost = (0..).zip(is_kept).filter(|&(each, is_kept)| !is_kept && before.leader(each) == each);
        spares.fill_with(|| lost.next().map_or(EMPTY, |(each, _)| each));
        lost.next().is_none()
    }

    /// Where the variables hold the whole history, an old name of the letter must equal one of them. This gives
    /// the next such equality to try, or else whether the case is possible.
    pub fn history_allows(self, known: &Knowledge) -> Judgement {
        let is_stray = |&name: &Variable| known.leader(name) == name && known.kinds(name) & kind::FRESH == 0;
        let Some(name) = (self.letter..known.leaders.len() as Variable).find(is_stray) else {
            return Ok(true);
        };
        let holder = (0..self.letter).find(|&holder| known.equal(holder, name).is_none());
        holder.map_or(Ok(false), |holder| Err(Literal::equal(holder, name, true)))
    }

    pub fn under(self, tops: [Option<StackTagId>; 2]) -> Self {
        Self { tops, ..self }
    }

    /// The variables below this one have values of their own, all different.
    pub fn fixed(self) -> Variable {
        self.starts[0]
    }

    #[inline]
    pub fn registers(self, side: Side) -> Range<Variable> {
        self.starts[side as usize]..self.starts[side as usize + 1]
    }

    pub fn frame(self, side: Side) -> Range<Variable> {
        self.starts[side as usize + 2]..self.starts[side as usize + 3]
    }

    pub fn parameters(self) -> Range<Variable> {
        self.starts[2]..self.letter
    }

    #[inline]
    pub fn term(&self, arena: &Arena, side: Side, term: Term) -> Variable {
        match term {
            Term::Register(register) => self.starts[side as usize] + register.0,
            Term::Argument(position) => self.letter + position,
            Term::Constant(_) | Term::Empty => {
                arena.machine(side).value(term, &[], &[]).map_or(EMPTY, |name| 1 + name.0)
            }
        }
    }

    pub fn place(self, variable: Variable) -> Place {
        let part = self.starts.partition_point(|&start| start <= variable);
        let offset = || variable - self.starts[part - 1];
        match part {
            0 if variable == EMPTY => Place::Empty,
            0 => Place::Constant(Name(variable - 1)),
            1 | 2 => Place::Register(Side::BOTH[part - 1], RegisterId(offset())),
            3 | 4 => Place::Frame(Side::BOTH[part - 3], offset() as usize),
            _ => variable
                .checked_sub(self.letter)
                .map_or(Place::Saved, |position| Place::Letter(position as usize)),
        }
    }

    /// How Attacker refers to a variable, if it can.
    pub fn pick(self, variable: Variable) -> Option<Pick> {
        match self.place(variable) {
            Place::Constant(name) => Some(Pick::Numbered(name)),
            Place::Register(side, register) => Some(Pick::Register(side, register)),
            Place::Frame(side, field) => Some(Pick::Stacked { side, depth: 0, field: field as u32 }),
            Place::Letter(position) => Some(Pick::Earlier(position as u32)),
            Place::Empty | Place::Saved => None,
        }
    }

    /// Marks the sources of the registers that are not live, given the two sides' masks.
    pub fn forget(self, sources: &mut [Variable], live: [&[u64]; 2]) {
        for side in Side::BOTH {
            let registers = self.registers(side);
            let registers = &mut sources[registers.start as usize..registers.end as usize];
            for (chunk, &word) in
                registers.chunks_mut(64).zip(live[side as usize]).filter(|(_, word)| **word != u64::MAX)
            {
                (0..).zip(chunk).for_each(|(bit, source)| *source |= DEAD * (!word >> bit & 1) as Variable);
            }
        }
    }
}
