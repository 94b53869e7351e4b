//! Language inclusion as one run of the left side against all runs of the right, breadth first.
//!
//! It refutes every false inclusion in the end, and proves a true one if the sets of runs are finitely many.

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_game::{Macrostate, Renumbering, SubsetGame};
use rac_ir::{Arena, Configuration, Evidence, Letter, Name, Proof, Subset, Valuation, Verdict};
use rustc_hash::FxBuildHasher;

use crate::task::{Finding, Task};

pub(super) fn solve(task: &mut Task) -> Finding {
    let arena = task.arena;
    let mut exact = false;
    loop {
        let game = SubsetGame::new(arena, exact, task.meter)?;
        let mut macrostates = IndexSet::<Macrostate, FxBuildHasher>::from_iter([game.start().0]);
        // For each macrostate, the one before it and the length of its word.
        let mut trail = vec![(0, 0)];
        let mut next = 0;
        while let Some(macrostate) =
            macrostates.get_index(next).filter(|macrostate| !game.separates(macrostate)).cloned()
        {
            let length = trail[next].1;
            task.progress.reach(macrostates.len(), length.max(1) - 1);
            game.each_successor(&macrostate, task.meter, |_, successor, _| {
                trail.extend(macrostates.insert(successor).then_some((next, length + 1)));
            })?;
            next += 1;
        }
        if next == macrostates.len() {
            if exact || arena.uses_stack() {
                return Ok(Some(Verdict::True(None)));
            }
            return Ok(Some(
                task.proved(|| Proof::Subsets { subsets: macrostates.into_iter().map(subset).collect() }),
            ));
        }
        let path = std::iter::successors(Some(next), |&index| (index > 0).then(|| trail[index].0));
        let path: Vec<&Macrostate> = path.map(|index| &macrostates[index]).collect();
        if let Some(word) = retrace(arena, &game, &path, task.meter)? {
            return Ok(Some(Verdict::False(Evidence::Word(arena.spell_word(&word)))));
        }
        exact = true;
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

fn subset(macrostate: Macrostate) -> Subset {
    let valuation = |run: Configuration| Valuation { state: run.state, registers: run.registers };
    Subset { left: valuation(macrostate.left), right: macrostate.right.into_iter().map(valuation).collect() }
}
