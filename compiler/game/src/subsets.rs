//! Language inclusion as one run of the left side against all runs of the right side.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Configuration, HistoryModel, Letter, LiveRegisters, Name, Side};

use crate::{Pool, Renumbering, letters, names_held};

/// Where one run of the left side is, and where all runs of the right side on the same word are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Macrostate {
    pub left: Configuration,
    pub right: Vec<Configuration>,
    /// The size of the history, if it is tracked exactly. Otherwise 0.
    pub history: u32,
}

pub struct SubsetGame<'a> {
    arena: &'a Arena<'a>,
    model: HistoryModel,
    liveness: [&'a dyn LiveRegisters; 2],
    /// Letters repeat a name only where a run asks for it, so that the search can only refute.
    pub distinct_names: bool,
}

impl<'a> SubsetGame<'a> {
    /// With `exact`, an exact history grows without bound.
    pub fn new(arena: &'a Arena<'a>, exact: bool, meter: &mut Meter) -> Result<Self, Exhausted> {
        let model = if exact && arena.uses_fresh() { HistoryModel::Exact } else { arena.plain_history() };
        Ok(Self { arena, model, liveness: arena.liveness(meter)?, distinct_names: false })
    }

    pub fn start(&self) -> (Macrostate, Renumbering) {
        let [left, right] = self.arena.start.sides.clone();
        self.canonicalise(Macrostate { left, right: vec![right], history: self.arena.start.history })
    }

    /// Whether the word so far is accepted on the left only.
    pub fn separates(&self, macrostate: &Macrostate) -> bool {
        self.arena.machine(Side::Left).accepting(macrostate.left.state)
            && !macrostate.right.iter().any(|run| self.arena.machine(Side::Right).accepting(run.state))
    }

    /// How many names the macrostate holds, constants included, and the first name that counts as unseen.
    pub fn extent(&self, macrostate: &Macrostate) -> (u32, u32) {
        let held = names_held(self.arena.constants, macrostate.right.iter().chain([&macrostate.left]));
        match self.model {
            HistoryModel::Ignored => (held, held),
            HistoryModel::Ample => (held, held + self.arena.max_arity()),
            HistoryModel::Exact => (held, macrostate.history),
        }
    }

    /// Visits every next macrostate, with the letter that leads to it and the renaming that made it canonical.
    pub fn each_successor(
        &self,
        macrostate: &Macrostate,
        meter: &mut Meter,
        mut visit: impl FnMut(&Letter, Macrostate, Renumbering),
    ) -> Result<(), Exhausted> {
        let [left, right] = &self.arena.machines;
        let (held, history) = self.extent(macrostate);
        let size = |run: &Configuration| 64 + 16 * (run.registers.len() + run.stack.len());
        let runs =
            macrostate.right.iter().map(|run| (Side::Right, run)).chain([(Side::Left, &macrostate.left)]);
        let runs = Vec::from_iter(runs.filter(|_| self.distinct_names));
        let pool = if self.distinct_names {
            Pool::Asked(self.arena, &runs)
        } else {
            Pool::Below(history.min(held + self.arena.max_arity()))
        };
        for letter in letters(left, &macrostate.left, pool, history, meter)? {
            let mut runs = Vec::new();
            for run in &macrostate.right {
                meter.spend(size(run))?;
                runs.extend(right.successors(run, &letter, history).map(|(_, next)| next));
            }
            for (_, next) in left.successors(&macrostate.left, &letter, history) {
                meter.spend(size(&next) + runs.iter().map(size).sum::<usize>())?;
                let (next, renaming) = self.canonicalise(Macrostate {
                    left: next,
                    right: runs.clone(),
                    history: letter.history_after(history),
                });
                visit(&letter, next, renaming);
            }
        }
        Ok(())
    }

    /// Renames and orders a macrostate so that like ones usually become equal.
    ///
    /// Stored evidence lists macrostates in this form, so a change here is a change of its format.
    fn canonicalise(&self, mut macrostate: Macrostate) -> (Macrostate, Renumbering) {
        self.liveness[0].forget(&mut macrostate.left);
        macrostate.right.iter_mut().for_each(|run| self.liveness[1].forget(run));
        let mut renumbering = Renumbering::after(self.arena.constants);
        macrostate.left.rename(|name| renumbering.number(name));
        macrostate.right.sort_by_cached_key(|run| {
            let mut outline = run.clone();
            outline.rename(|name| renumbering.get(name).unwrap_or(Name(u32::MAX)));
            outline
        });
        macrostate.right.iter_mut().for_each(|run| run.rename(|name| renumbering.number(name)));
        macrostate.right.sort();
        macrostate.right.dedup();
        if self.model != HistoryModel::Exact {
            macrostate.history = 0;
        }
        (macrostate, renumbering)
    }
}
