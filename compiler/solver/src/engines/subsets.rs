//! Language inclusion as one run of the left side against all runs of the right, breadth first.
//!
//! It refutes every false inclusion in the end, and proves a true one if, up to renaming, finitely many sets of
//! runs subsume all the others.

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_game::{Macrostate, Renumbering, SubsetGame, Subsumers};
use rac_ir::{Arena, Evidence, Growth, Letter, Name, Proof, Subset, Valuation, Verdict};
use rustc_hash::FxBuildHasher;

use crate::task::{Finding, Task};

/// The macrostates so far, in the order of discovery.
struct Exploration {
    macrostates: IndexSet<Macrostate, FxBuildHasher>,
    /// For each, the one before it and the length of its word.
    trail: Vec<(usize, usize)>,
    has_subsumed: bool,
}

/// Plays first as if old names were plentiful, and with the exact history if the word found needs too many.
pub(super) fn solve(task: &mut Task) -> Finding {
    for exact in [false, true] {
        let mut game = SubsetGame::new(task.arena, exact, task.meter)?;
        game.distinct_names = task.distinct_names;
        let macrostates = IndexSet::from_iter([game.start().0]);
        let mut found = Exploration { macrostates, trail: vec![(0, 0)], has_subsumed: false };
        let Some(end) = found.explore(&game, task)? else {
            return Ok((!task.distinct_names).then(|| task.proved(|| found.proof(task.arena, exact))));
        };
        let path = std::iter::successors(Some(end), |&index| (index > 0).then(|| found.trail[index].0));
        let path: Vec<&Macrostate> = path.map(|index| &found.macrostates[index]).collect();
        if let Some(word) = retrace(task.arena, &game, &path, task.meter)? {
            return Ok(Some(Verdict::False(Evidence::Word(task.arena.spell_word(&word)))));
        }
    }
    Ok(None)
}

impl Exploration {
    /// The first macrostate that accepts on the left only, if there is one.
    fn explore(&mut self, game: &SubsetGame, task: &mut Task) -> Result<Option<usize>, Exhausted> {
        let (mut subsumers, mut next) = (Subsumers::new(task.arena.constants), 0);
        subsumers.add(&self.macrostates[0]);
        while let Some(macrostate) = self.macrostates.get_index(next) {
            if game.separates(macrostate) {
                return Ok(Some(next));
            }
            let (length, runs) = (self.trail[next].1, macrostate.right.len());
            let growth = if runs > 1 { Growth::Runs(runs) } else { Growth::EqualityPatterns };
            task.progress.reach(self.macrostates.len(), length.max(1) - 1, growth);
            let mut unknown = Vec::new();
            game.each_successor(macrostate, task.meter, |_, each, _| {
                unknown.extend((!self.macrostates.contains(&each)).then_some(each))
            })?;
            for successor in unknown {
                if self.macrostates.contains(&successor) {
                    continue;
                } else if subsumers.subsume(&successor, task.meter)? {
                    self.has_subsumed = true;
                } else {
                    subsumers.add(&successor);
                    self.macrostates.insert(successor);
                    self.trail.push((next, length + 1));
                }
            }
            next += 1;
        }
        Ok(None)
    }

    fn proof(&self, arena: &Arena, exact_history: bool) -> Proof {
        let subset = |macrostate: &Macrostate| Subset {
            left: Valuation::from(&macrostate.left),
            right: macrostate.right.iter().map(Valuation::from).collect(),
            history: exact_history.then_some(macrostate.history),
        };
        let subsets = self.macrostates.iter().map(subset).collect();
        if exact_history || self.has_subsumed || arena.uses_stack() {
            Proof::Antichain { exact_history, subsets }
        } else {
            Proof::Subsets { subsets }
        }
    }
}

/// The word that leads through `path`, which runs backwards, unless it needs more old names than there are.
fn retrace(
    arena: &Arena,
    game: &SubsetGame,
    path: &[&Macrostate],
    meter: &mut Meter,
) -> Result<Option<Vec<Letter>>, Exhausted> {
    let mut real: Vec<Name> = game.start().1.originals().collect();
    let (mut word, mut history) = (Vec::new(), arena.start.history);
    for pair in path.windows(2).rev() {
        let mut step: Option<(Letter, Renumbering)> = None;
        game.each_successor(pair[1], meter, |letter, macrostate, renumbering| {
            if step.is_none() && macrostate == *pair[0] {
                step = Some((letter.clone(), renumbering));
            }
        })?;
        let Some((mut letter, renumbering)) = step else { return Ok(None) };
        let first_unseen = game.extent(pair[1]).1;
        let forgotten: Vec<Name> = (0..history).map(Name).filter(|name| !real.contains(name)).collect();
        let resolve = |name: Name| match name.0.checked_sub(first_unseen) {
            Some(offset) => Some(Name(history + offset)),
            None => real.iter().chain(&forgotten).nth(name.0 as usize).copied(),
        };
        let Some(names) = letter.names.iter().map(|&name| resolve(name)).collect() else { return Ok(None) };
        letter.names = names;
        real = renumbering.originals().filter_map(resolve).collect();
        history = letter.history_after(history);
        word.push(letter);
    }
    Ok(Some(word))
}
