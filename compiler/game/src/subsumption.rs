//! Subsumption among sets of runs, up to renaming.
//!
//! More runs on the right accept more. So a macrostate is safe if a safe one has the same left run and, under some
//! renaming, only runs that it has too.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Configuration, Name};
use rustc_hash::FxHashMap;

use crate::{Macrostate, names_held};

/// The first few are the small ones, which subsume most. Trying all would make a long search quadratic.
const MOST_FOR_ONE_LEFT_RUN: usize = 64;

/// Macrostates that are taken to be safe, in canonical form. Stored proofs rely on which of them are kept.
pub struct Subsumers {
    constants: u32,
    by_left: FxHashMap<(Configuration, u32), Vec<Macrostate>>,
}

impl Subsumers {
    pub fn new(constants: u32) -> Self {
        Self { constants, by_left: FxHashMap::default() }
    }

    pub fn add(&mut self, macrostate: &Macrostate) {
        let peers = self.by_left.entry((macrostate.left.clone(), macrostate.history)).or_default();
        peers.extend((peers.len() < MOST_FOR_ONE_LEFT_RUN).then(|| macrostate.clone()));
    }

    pub fn subsume(&self, larger: &Macrostate, meter: &mut Meter) -> Result<bool, Exhausted> {
        let fixed = names_held(self.constants, [&larger.left]);
        for smaller in self.by_left.get(&(larger.left.clone(), larger.history)).into_iter().flatten() {
            if smaller.right.len() <= larger.right.len()
                && embeds(&smaller.right, &larger.right, fixed, meter)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Whether a short search finds a renaming that keeps the names below `fixed` and takes each of `runs` into `into`.
fn embeds(
    runs: &[Configuration],
    into: &[Configuration],
    fixed: u32,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let mut renaming: Vec<[Name; 2]> = Vec::new();
    // For each run so far, its image and the length of the renaming before it.
    let (mut chosen, mut next): (Vec<(usize, usize)>, usize) = (Vec::new(), 0);
    for _ in 0..16 * (1 + runs.len()) * (1 + into.len()) {
        let Some(run) = runs.get(chosen.len()) else { return Ok(true) };
        let mark = renaming.len();
        let Some(image) = into.get(next) else {
            let Some((image, mark)) = chosen.pop() else { return Ok(false) };
            renaming.truncate(mark);
            next = image + 1;
            continue;
        };
        meter.spend(
            4 + if run.state == image.state {
                (run.registers.len() + run.stack.len()) * (2 + mark / 4)
            } else {
                0
            },
        )?;
        if extend(&mut renaming, run, image, fixed) {
            chosen.push((std::mem::take(&mut next), mark));
        } else {
            renaming.truncate(mark);
            next += 1;
        }
    }
    Ok(chosen.len() == runs.len())
}

fn extend(renaming: &mut Vec<[Name; 2]>, run: &Configuration, image: &Configuration, fixed: u32) -> bool {
    let mut link =
        |(from, to): (Name, Name)| match renaming.iter().find(|pair| pair[0] == from || pair[1] == to) {
            _ if from.0 < fixed || to.0 < fixed => from == to,
            Some(pair) => *pair == [from, to],
            None => {
                renaming.push([from, to]);
                true
            }
        };
    run.state == image.state
        && run.registers.iter().map(Option::is_some).eq(image.registers.iter().map(Option::is_some))
        && run.stack.iter().map(|frame| frame.tag).eq(image.stack.iter().map(|frame| frame.tag))
        && run.names().zip(image.names()).all(&mut link)
}
