//! Sorts the blocks of a position, so that positions of one orbit usually come out the same.

use rac_ir::{Family, Point, StateId, Swap};

use super::{mix, sorting_swaps, swap_state};
use crate::knowledge::{DEAD, EMPTY, Knowledge, Variable};
use crate::{Layout, Place};

const NO_ANCHOR: Variable = Variable::MAX;

/// Swaps two blocks in a position that is given by its states and the `sources` of its variables.
/// `None` if there are no such blocks.
pub fn apply_swap(
    layout: Layout,
    families: &[Family],
    swap: Swap,
    states: &mut [StateId; 2],
    sources: &mut [Variable],
) -> Option<()> {
    for pair in swap.pairs(families)? {
        match (pair, variable(layout, pair.0).zip(variable(layout, pair.1))) {
            (_, Some((a, b))) => sources.swap(a as usize, b as usize),
            ((Point::State(side, a), Point::State(_, b)), _) => swap_state(&mut states[side as usize], a, b),
            _ => {}
        }
    }
    Some(())
}

fn variable(layout: Layout, point: Point) -> Option<Variable> {
    match point {
        Point::Register(side, register) => Some(layout.registers(side).start + register.0),
        Point::Constant(name) => Some(1 + name.0),
        Point::State(..) | Point::Tag(_) => None,
    }
}

/// What is known of the variables that hold one value.
#[derive(Clone, Copy)]
struct Class {
    /// The first register among them that no swap still to come will move.
    anchor: Variable,
    /// The constant among them, or else [`EMPTY`].
    constant: Variable,
    /// A bit for each side that has one of them.
    sides: u8,
    /// A hash of their orbits.
    orbits: u64,
}

pub struct Sorter {
    pub families: Vec<Family>,
    layout: Layout,
    /// For each variable, a hash of its orbit, how many families must be sorted before it stays put, and its side's bit.
    variables: Vec<(u64, usize, u8)>,
}

impl Sorter {
    pub fn new(layout: Layout, families: Vec<Family>) -> Self {
        let side = |each: Variable| {
            if let Place::Register(side, _) = layout.place(each) { 1 << side as u8 } else { 0 }
        };
        let mut variables: Vec<_> =
            (0..layout.letter).map(|each| (mix(each.into(), 0), 0, side(each))).collect();
        for (index, family) in families.iter().enumerate() {
            for pair in family.blocks.iter().flat_map(|block| block.iter().zip(&family.blocks[0])) {
                if let Some((own, model)) = variable(layout, *pair.0).zip(variable(layout, *pair.1)) {
                    (variables[own as usize].0, variables[own as usize].1) =
                        (variables[model as usize].0, index + 1);
                }
            }
        }
        Self { families, layout, variables }
    }

    /// The cost of [`Sorter::sort`] and [`Sorter::profile`].
    pub fn size(&self) -> usize {
        if self.families.is_empty() { 0 } else { (6 + 2 * self.families.len()) * self.variables.len() }
    }

    /// Sorts the position whose variables have these `sources` in `before`, and gives the swaps that did it.
    pub fn sort(&self, before: &Knowledge, states: &mut [StateId; 2], sources: &mut [Variable]) -> Vec<Swap> {
        let mut swaps = Vec::new();
        for (index, family) in self.families.iter().enumerate() {
            let classes = self.classes(before, sources, index);
            let mut keys: Vec<_> = family
                .blocks
                .iter()
                .map(|block| self.key(block, before, &classes, *states, sources))
                .collect();
            for swap in sorting_swaps(&mut keys).into_iter().map(|[a, b]| Swap(index as u32, a, b)) {
                apply_swap(self.layout, &self.families, swap, states, sources);
                swaps.push(swap);
            }
        }
        swaps
    }

    /// A hash of which movable registers hold a constant, or a name that the other side holds too.
    ///
    /// Positions that differ in this should not be merged: they have different numbers of slots in use, or of
    /// clients in some phase, and sorting has made them few.
    pub fn profile(&self, before: &Knowledge, sources: &[Variable]) -> u64 {
        if self.families.is_empty() {
            return 0;
        }
        let classes = self.classes(before, sources, 0);
        let movable = sources.iter().zip(&self.variables).filter(|(_, variable)| variable.1 > 0);
        movable.fold(0, |hash, (&source, _)| mix(hash, self.role(before, &classes, source)))
    }

    fn classes(&self, before: &Knowledge, sources: &[Variable], sorted: usize) -> Vec<Class> {
        let mut classes =
            vec![Class { anchor: NO_ANCHOR, constant: EMPTY, sides: 0, orbits: 0 }; before.leaders.len()];
        for ((each, &source), &(orbit, settled, side)) in (0..).zip(sources).zip(&self.variables) {
            if source != DEAD && before.leader(source) != EMPTY {
                let class = &mut classes[before.leader(source) as usize];
                (class.orbits, class.sides) = (class.orbits.wrapping_add(orbit), class.sides | side);
                if each < self.layout.fixed() {
                    class.constant = each;
                } else if side != 0 && settled <= sorted {
                    class.anchor = class.anchor.min(each);
                }
            }
        }
        classes
    }

    fn role(&self, before: &Knowledge, classes: &[Class], source: Variable) -> u64 {
        match (source != DEAD).then(|| &classes[before.leader(source) as usize]) {
            Some(class) if class.constant != EMPTY => self.variables[class.constant as usize].0,
            Some(class) => u64::from(class.sides == 0b11),
            None => 0,
        }
    }

    /// Blocks follow the registers that they share names with. Ties go by their roles, and then by all else.
    fn key(
        &self,
        block: &[Point],
        before: &Knowledge,
        classes: &[Class],
        states: [StateId; 2],
        sources: &[Variable],
    ) -> (Variable, u64, u64) {
        let (mut anchor, mut roles, mut rest) = (NO_ANCHOR, 0, 0);
        let mut earlier = smallvec::SmallVec::<[Variable; 16]>::new();
        for &point in block {
            let Some(source) = variable(self.layout, point).map(|each| sources[each as usize]) else {
                roles = mix(
                    roles,
                    matches!(point, Point::State(side, state) if states[side as usize] == state).into(),
                );
                continue;
            };
            roles = mix(roles, self.role(before, classes, source));
            let leader = if source == DEAD { DEAD } else { before.leader(source) };
            if let Some(class) = classes.get(leader as usize) {
                anchor = anchor.min(if class.constant == EMPTY { class.anchor } else { NO_ANCHOR });
                let twin =
                    earlier.iter().position(|&other| other == leader).map_or(0, |column| 1 + column as u64);
                rest = mix(
                    mix(rest, class.orbits ^ u64::from(class.anchor)),
                    twin << 1 | u64::from(before.is_filled(leader)),
                );
            }
            earlier.push(leader);
        }
        (anchor, roles, rest)
    }
}
