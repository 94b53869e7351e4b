//! Symmetry for the runs on a given word, of which one in each orbit is enough.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Configuration, Family, Name, Point, Side};

use super::{Scope, detect, sorting_swaps, swap_state};

/// Symmetry is looked for once there are more runs than this, so that a deterministic automaton never pays for it.
const FEW_RUNS: usize = 8;

pub struct RunSymmetry<'a> {
    arena: &'a Arena<'a>,
    side: Side,
    families: Option<Vec<Family>>,
}

impl<'a> RunSymmetry<'a> {
    pub fn new(arena: &'a Arena<'a>, side: Side) -> Self {
        Self { arena, side, families: None }
    }

    /// Call with the number of runs before each letter.
    pub fn prepare(&mut self, runs: usize, meter: &mut Meter) -> Result<(), Exhausted> {
        if runs > FEW_RUNS && self.families.is_none() {
            self.families = Some(detect(self.arena, Scope::Side(self.side), meter)?);
        }
        Ok(())
    }

    /// Sorts the blocks of `run` by the `rank` of their names. The result accepts the same words.
    pub fn sort(&self, run: &mut Configuration, rank: impl Fn(Name) -> u32) {
        for Family { blocks } in self.families.iter().flatten() {
            let content = |point: &Point| match *point {
                Point::Register(_, register) => {
                    run.registers[register.index()].map_or(u64::MAX, |name| rank(name).into())
                }
                Point::State(_, state) => u64::from(run.state != state),
                Point::Constant(_) | Point::Tag(_) => 0,
            };
            let mut keys: Vec<smallvec::SmallVec<[u64; 2]>> =
                blocks.iter().map(|block| block.iter().map(content).collect()).collect();
            for [a, b] in sorting_swaps(&mut keys) {
                for pair in blocks[a as usize].iter().zip(&blocks[b as usize]) {
                    match pair {
                        (Point::Register(_, a), Point::Register(_, b)) => {
                            run.registers.swap(a.index(), b.index())
                        }
                        (&Point::State(_, a), &Point::State(_, b)) => swap_state(&mut run.state, a, b),
                        _ => {}
                    }
                }
            }
        }
    }
}
