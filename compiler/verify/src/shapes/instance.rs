//! Goes between shapes and configurations with concrete names.

use std::cell::OnceCell;

use rac_budget::{Exhausted, Meter};
use rac_ir::LiveRegisters;
use rac_ir::{Arena, Configuration, Content, HistoryModel, Letter, Name, Shape, Side, StateId, mask};
use rustc_hash::FxHashSet;

use crate::requirements::require_state;
use crate::{Rejection, require};

/// A [`Shape`] in a form that is quick to make and to look up.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Outline {
    pub side: Side,
    pub state: StateId,
    forgotten: Option<u32>,
    /// For each register: 0 if it is empty, one more than its constant, or its slot counted down from the top.
    contents: Vec<u32>,
}

/// A configuration and its outline.
pub(super) struct Instance {
    pub configuration: Configuration,
    pub outline: Outline,
    /// By slot.
    pub names: Vec<Option<Name>>,
    /// Its index among the relation's shapes, once that has been looked up.
    pub listed: OnceCell<Option<u32>>,
}

/// An instance with the names of one letter replaced by those of another.
#[derive(Clone, Copy)]
pub(super) struct Renamed<'a> {
    pub instance: &'a Instance,
    pub from: &'a [Name],
    pub to: &'a [Name],
}

impl<'a> From<&'a Instance> for Renamed<'a> {
    fn from(instance: &'a Instance) -> Self {
        Self { instance, from: &[], to: &[] }
    }
}

impl Renamed<'_> {
    pub fn name(&self, slot: u32) -> Option<Name> {
        let name = self.instance.names[slot as usize]?;
        Some(self.from.iter().position(|&other| other == name).map_or(name, |position| self.to[position]))
    }

    pub fn names(&self) -> impl Iterator<Item = Option<Name>> + Clone {
        (0..self.instance.names.len() as u32).map(|slot| self.name(slot))
    }
}

pub(super) struct Setting<'a> {
    pub arena: &'a Arena<'a>,
    history: HistoryModel,
    liveness: [&'a dyn LiveRegisters; 2],
}

impl<'a> Setting<'a> {
    pub fn new(arena: &'a Arena<'a>, history: HistoryModel, meter: &mut Meter) -> Result<Self, Rejection> {
        require(
            history != HistoryModel::Ignored || !arena.uses_fresh(),
            "the relation ignores a history that matters",
        )?;
        Ok(Self { arena, history, liveness: arena.liveness(meter)? })
    }

    pub fn start(&self) -> [Instance; 2] {
        let (start, twins) = (&self.arena.start, self.arena.has_twins());
        Side::BOTH.map(|side| {
            let seen = (self.history == HistoryModel::Exact)
                .then(|| (self.arena.constants..start.history).map(Name).collect());
            self.outline(
                if twins { Side::Left } else { side },
                start.sides[side as usize].clone(),
                seen,
                start.history,
            )
        })
    }

    /// The instance for `reached`, which `letter` led to from `from`.
    pub fn step(
        &self,
        from: &Instance,
        reached: Configuration,
        letter: &Letter,
        history: u32,
        meter: &mut Meter,
    ) -> Result<Instance, Exhausted> {
        meter.spend(64 + 2 * from.names.len())?;
        let seen = from.outline.forgotten.map(|_| {
            let (held, forgotten) = from.names.split_at(reached.registers.len());
            forgotten
                .iter()
                .chain(held)
                .flatten()
                .copied()
                .chain((history..letter.history_after(history)).map(Name))
                .collect()
        });
        Ok(self.outline(from.outline.side, reached, seen, letter.history_after(history)))
    }

    /// `seen` is the history less the constants, if it is tracked. All names are below `bound`.
    fn outline(
        &self,
        side: Side,
        mut configuration: Configuration,
        seen: Option<Vec<Name>>,
        bound: u32,
    ) -> Instance {
        let live = self.liveness[side as usize].at(configuration.state);
        let count = configuration.registers.len();
        let (mut contents, mut names) = (vec![0; count], vec![None; count]);
        // By name, the content of a register that holds it.
        let mut known: Vec<u32> = (1..=self.arena.constants).collect();
        known.resize(bound as usize, 0);
        for ((register, held), (content, slot)) in
            (0..).zip(&mut configuration.registers).zip(contents.iter_mut().zip(&mut names))
        {
            let Some(name) = *held else { continue };
            if !mask::get(live, register) {
                *held = None;
                continue;
            }
            let known = &mut known[name.0 as usize];
            if *known == 0 {
                (*known, *slot) = (!register, Some(name));
            }
            *content = *known;
        }
        let forgotten = seen.filter(|seen| (seen.len() as u32) < self.arena.ample_history()).map(|seen| {
            names.extend(seen.into_iter().filter(|name| known[name.0 as usize] == 0).map(Some));
            (names.len() - count) as u32
        });
        Instance {
            outline: Outline { side, state: configuration.state, forgotten, contents },
            configuration,
            names,
            listed: OnceCell::new(),
        }
    }

    /// The outline of a shape whose [`Setting::slots`] have been checked.
    pub fn outline_of(&self, &Shape { side, state, ref registers, forgotten }: &Shape) -> Outline {
        let mut contents = vec![0; self.arena.machine(side).registers()];
        for &(register, content) in registers {
            contents[register as usize] = match content {
                Content::Slot(slot) => !slot,
                Content::Constant(name) => 1 + name.0,
            };
        }
        Outline { side, state, forgotten, contents }
    }

    /// The slots of a shape, once it is seen to fit its automaton.
    pub fn slots(&self, shape: &Shape) -> Result<Vec<u32>, Rejection> {
        require_state(self.arena, shape.side, shape.state)?;
        let count = self.arena.machine(shape.side).registers() as u32;
        let mut slots: Vec<u32> = shape
            .registers
            .iter()
            .filter(|&&(r, content)| content == Content::Slot(r))
            .map(|&(r, _)| r)
            .collect();
        let fits = |&(register, content): &(u32, Content)| match content {
            Content::Slot(slot) => register < count && slot <= register && slots.binary_search(&slot).is_ok(),
            Content::Constant(name) => register < count && name.0 < self.arena.constants,
        };
        let ascending = shape.registers.is_sorted_by(|a, b| a.0 < b.0);
        let forgotten = shape.forgotten.unwrap_or(0);
        require(
            ascending && shape.registers.iter().all(fits) && forgotten <= self.arena.ample_history(),
            "a shape does not fit its automaton",
        )?;
        slots.extend(count..count + forgotten);
        Ok(slots)
    }

    /// Two instances in which just the `shared` slots hold the same names, and the size of their history.
    pub fn instantiate(
        &self,
        shapes: [&Shape; 2],
        shared: &[[u32; 2]],
    ) -> Result<([Instance; 2], u32), Rejection> {
        let slots = [self.slots(shapes[0])?, self.slots(shapes[1])?];
        let mut next = self.arena.constants + shared.len() as u32;
        let mut instantiate = |side: usize| {
            let (shape, slots) = (shapes[side], &slots[side]);
            let linked: FxHashSet<u32> = shared
                .iter()
                .map(|link| link[side])
                .filter(|slot| slots.binary_search(slot).is_ok())
                .collect();
            require(linked.len() == shared.len(), "a pair links slots that do not exist, or one slot twice")?;
            let exact = shape.forgotten.is_some();
            require(
                exact == shapes[0].forgotten.is_some() && (!exact || linked.len() == slots.len()),
                "the sides of a pair have different histories",
            )?;
            let count = self.arena.machine(shape.side).registers();
            let mut names = vec![None; count + shape.forgotten.unwrap_or(0) as usize];
            (self.arena.constants..)
                .zip(shared)
                .for_each(|(name, link)| names[link[side] as usize] = Some(Name(name)));
            for &slot in slots.iter().filter(|slot| !linked.contains(slot)) {
                names[slot as usize] = Some(Name(next));
                next += 1;
            }
            let mut registers = vec![None; count];
            for &(register, content) in &shape.registers {
                registers[register as usize] = match content {
                    Content::Slot(slot) => names[slot as usize],
                    Content::Constant(name) => Some(name),
                };
            }
            let configuration = Configuration { state: shape.state, registers, stack: Default::default() };
            Ok::<_, Rejection>(Instance {
                configuration,
                outline: self.outline_of(shape),
                names,
                listed: OnceCell::new(),
            })
        };
        let pair = [instantiate(0)?, instantiate(1)?];
        let ample = self.history != HistoryModel::Ignored && shapes[0].forgotten.is_none();
        Ok((pair, next + if ample { self.arena.max_arity() } else { 0 }))
    }
}
