//! Finitely many concrete letters and positions that stand for all the others.

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_ir::{Action, Arena, Configuration, Letter, Machine, Name, Position, Side, StackAction, Term, Test};
use rustc_hash::{FxBuildHasher, FxHashSet};

/// The seen names from which a letter is made, besides those that its tests demand.
#[derive(Clone, Copy)]
pub enum Pool<'a> {
    /// All below this number.
    Below(u32),
    /// Only those that a transition from one of these configurations asks about, so that names repeat only where
    /// this very step can tell. That leaves out letters, and so can only refute.
    Asked(&'a Arena<'a>, &'a [(Side, &'a Configuration)]),
}

impl Pool<'_> {
    /// The seen names, and those earlier in the letter, that are worth trying after `prefix`.
    fn names(self, prefix: &Letter, history: u32, meter: &mut Meter) -> Result<Vec<Name>, Exhausted> {
        let (arena, configurations) = match self {
            Pool::Below(pool) => {
                return Ok((0..pool).rev().chain(history..prefix.history_after(history)).map(Name).collect());
            }
            Pool::Asked(arena, configurations) => (arena, configurations),
        };
        let mut names = Vec::new();
        // A name that no run holds is the likeliest to fail `fresh` and nothing else.
        let forgotten = names_held(arena.constants, configurations.iter().map(|each| each.1));
        let old = history.checked_sub(1).map(|newest| Name(forgotten.min(newest)));
        for &(side, from) in configurations {
            asked(arena.machine(side), from, prefix.action, &prefix.names, old, &mut names);
            meter.spend(8 * arena.machine(side).outgoing_on(from.state, prefix.action).len())?;
        }
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }
}

/// Adds the names that some transition on `action` would tell from an unseen one, as the next after `earlier`.
/// `old` stands for the names of the history.
fn asked(
    machine: &Machine,
    from: &Configuration,
    action: Action,
    earlier: &[Name],
    old: Option<Name>,
    names: &mut Vec<Name>,
) {
    let own = Term::Argument(earlier.len() as u32);
    let value = |term: Term| match term {
        Term::Argument(position) => earlier.get(position as usize).copied(),
        _ => machine.value(term, &from.registers, &[]),
    };
    let mut avoids_held = false;
    for transition in machine.outgoing_on(from.state, action).iter().map(|&id| machine.transition(id)) {
        names.extend(match &transition.tests[earlier.len()] {
            Test::Any => None,
            Test::Equals(term) => value(*term),
            Test::Fresh => old,
            Test::New => {
                avoids_held = true;
                None
            }
            Test::Exactly(set) => set.iter().next().and_then(|register| value(Term::Register(register))),
        });
        let mut compare =
            |a: Term, b: Term| names.extend(if a == own { value(b) } else { value(a).filter(|_| b == own) });
        transition.guard.iter().for_each(|guard| guard.for_each_comparison(&mut compare));
        if let (Some(StackAction::Pop { fields, .. }), Some(top)) =
            (transition.stack.as_deref(), from.stack.top())
        {
            let is_own = |test: &Test| matches!(test, Test::Equals(term) if transition.after(*term) == own);
            names.extend(
                fields.iter().zip(&top.names).filter(|(field, _)| is_own(&field.test)).map(|(_, &name)| name),
            );
        }
    }
    names.extend(from.registers.iter().flatten().filter(|_| avoids_held));
}

/// The letters that pass the tests of some transition from `from`, though perhaps not its guard or pop.
///
/// Seen names are drawn from `pool`, and unseen ones from `history` upwards.
pub fn letters(
    machine: &Machine,
    from: &Configuration,
    pool: Pool,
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
            let unseen = Name(prefix.history_after(history));
            let candidates = match test {
                Test::Equals(term) => Vec::from_iter(machine.value(*term, &from.registers, &prefix.names)),
                Test::Fresh => vec![unseen],
                // The unseen name is pushed last, so it is tried first: it makes the plainest counterexamples.
                _ => [pool.names(&prefix, history, meter)?, vec![unseen]].concat(),
            };
            for name in candidates {
                meter.spend(8 + from.registers.len() / 4)?;
                let mut longer = prefix.clone();
                longer.names.push(name);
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

/// The position with its names numbered in order, and without a history that nothing tests.
pub fn canonical(arena: &Arena, mut position: Position) -> Position {
    let mut numbering = Renumbering::after(arena.constants);
    position.sides.iter_mut().for_each(|side| side.rename(|name| numbering.number(name)));
    if !arena.uses_fresh() {
        position.history = numbering.count();
    }
    position
}

impl Pool<'_> {
    /// Enough names for every letter that a [`canonical`] position can tell apart.
    pub fn whole(arena: &Arena, position: &Position) -> Self {
        Pool::Below(position.history.min(names_held(arena.constants, &position.sides) + arena.max_arity()))
    }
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
