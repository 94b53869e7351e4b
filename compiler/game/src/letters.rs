//! Finitely many concrete letters and positions that stand for all the others.

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_ir::{Configuration, Letter, Machine, Name, Test};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// The letters that pass the tests of some transition from `from`, though perhaps not its guard or pop.
///
/// Seen names are drawn from those below `pool`, and unseen ones from `history` upwards.
pub fn letters(
    machine: &Machine,
    from: &Configuration,
    pool: u32,
    history: u32,
    meter: &mut Meter,
) -> Result<IndexSet<Letter, FxBuildHasher>, Exhausted> {
    let mut found = IndexSet::default();
    let mut tried = FxHashSet::default();
    for &id in machine.outgoing(from.state) {
        meter.spend(8)?;
        let (action, tests) = (machine.action_of(id), &machine.transition(id).tests[..]);
        let mut prefixes = Vec::from_iter(
            tried.insert((action, tests)).then(|| Letter { action, names: Default::default() }),
        );
        while let Some(prefix) = prefixes.pop() {
            let Some(test) = tests.get(prefix.names.len()) else {
                found.insert(prefix);
                continue;
            };
            let seen = match test {
                Test::Equals(term) => machine
                    .value(*term, &from.registers, &prefix.names)
                    .map_or(0..0, |name| name.0..name.0 + 1),
                Test::Fresh => 0..0,
                _ => 0..pool,
            };
            // Unseen names are pushed last, so they are tried first: they make the plainest counterexamples.
            for name in seen.rev().chain(history..=prefix.history_after(history)) {
                meter.spend(8 + from.registers.len() / 4)?;
                let mut longer = prefix.clone();
                longer.names.push(Name(name));
                if machine.passes(test, &longer.names, &from.registers, &longer.names, history) {
                    prefixes.push(longer);
                }
            }
        }
    }
    Ok(found)
}

/// How many names are in use in renumbered configurations, of which the first `fixed` always count.
pub fn names_held<'a>(fixed: u32, configurations: impl IntoIterator<Item = &'a Configuration>) -> u32 {
    configurations.into_iter().flat_map(Configuration::names).fold(fixed, |held, name| held.max(name.0 + 1))
}

/// Numbers names in the order in which it meets them, after some that keep their numbers.
#[derive(Clone, Debug)]
pub struct Renumbering {
    fixed: u32,
    met: IndexSet<Name, FxBuildHasher>,
}

impl Renumbering {
    pub fn after(fixed: u32) -> Self {
        Self { fixed, met: IndexSet::default() }
    }

    pub fn number(&mut self, name: Name) -> Name {
        if name.0 < self.fixed { name } else { Name(self.fixed + self.met.insert_full(name).0 as u32) }
    }

    /// The new number of a name that is fixed or has been met.
    pub fn get(&self, name: Name) -> Option<Name> {
        if name.0 < self.fixed {
            Some(name)
        } else {
            Some(Name(self.fixed + self.met.get_index_of(&name)? as u32))
        }
    }

    /// How many numbers are taken.
    pub fn count(&self) -> u32 {
        self.fixed + self.met.len() as u32
    }

    /// The old names, by new number.
    pub fn originals(&self) -> impl Iterator<Item = Name> + '_ {
        (0..self.fixed).map(Name).chain(self.met.iter().copied())
    }
}
