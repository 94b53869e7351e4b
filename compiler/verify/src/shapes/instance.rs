//! Goes between shapes and configurations with concrete names.

use rac_budget::{Exhausted, Meter};
use rac_ir::LiveRegisters;
use rac_ir::{Arena, Configuration, Content, HistoryModel, Letter, Name, Shape, Side};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::requirements::require_state;
use crate::{Rejection, require};

/// A configuration and its shape.
pub(super) struct Instance {
    pub configuration: Configuration,
    pub shape: Shape,
    /// By slot.
    pub names: Vec<Option<Name>>,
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
            self.outline(if twins { Side::Left } else { side }, start.sides[side as usize].clone(), seen)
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
        meter.spend(64 + 8 * from.names.len())?;
        let seen = from.shape.forgotten.map(|_| {
            let (held, forgotten) = from.names.split_at(reached.registers.len());
            forgotten
                .iter()
                .chain(held)
                .flatten()
                .copied()
                .chain((history..letter.history_after(history)).map(Name))
                .collect()
        });
        Ok(self.outline(from.shape.side, reached, seen))
    }

    /// `seen` is the history less the constants, if it is tracked.
    fn outline(&self, side: Side, mut configuration: Configuration, seen: Option<Vec<Name>>) -> Instance {
        self.liveness[side as usize].forget(&mut configuration);
        let mut slots =
            FxHashMap::with_capacity_and_hasher(configuration.registers.len(), Default::default());
        let mut names = vec![None; configuration.registers.len()];
        let mut registers = Vec::new();
        for (register, name) in
            (0..).zip(&configuration.registers).filter_map(|(register, name)| Some((register, (*name)?)))
        {
            if name.0 < self.arena.constants {
                registers.push((register, Content::Constant(name)));
            } else {
                let slot = *slots.entry(name).or_insert(register);
                names[slot as usize] = Some(name);
                registers.push((register, Content::Slot(slot)));
            }
        }
        let forgotten = seen.filter(|seen| (seen.len() as u32) < self.arena.ample_history()).map(|seen| {
            names.extend(seen.into_iter().filter(|name| !slots.contains_key(name)).map(Some));
            (names.len() - configuration.registers.len()) as u32
        });
        Instance {
            shape: Shape { side, state: configuration.state, registers, forgotten },
            configuration,
            names,
        }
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
            Ok::<_, Rejection>(Instance { configuration, shape: shape.clone(), names })
        };
        let pair = [instantiate(0)?, instantiate(1)?];
        let ample = self.history != HistoryModel::Ignored && shapes[0].forgotten.is_none();
        Ok((pair, next + if ample { self.arena.max_arity() } else { 0 }))
    }
}
