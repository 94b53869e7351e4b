//! The plain game on concrete names: slow, obvious, and the measure of every other engine.

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Letter, Name, Position, Problem};
use rustc_hash::FxBuildHasher;

/// Whether a claim of bisimilarity or simulation holds. It ends only if the stacks are bounded.
pub fn defender_wins(problem: &Problem, meter: &mut Meter) -> Result<bool, Exhausted> {
    let arena = Arena::new(problem);
    let mut positions = IndexSet::<Position, FxBuildHasher>::default();
    positions.insert(canonical(&arena, arena.start.clone()));
    // For each position, each move of Attacker as the positions that Defender can answer it with.
    let mut challenges: Vec<Vec<Vec<usize>>> = Vec::new();
    while let Some(position) = positions.get_index(challenges.len()).cloned() {
        let mut here = Vec::new();
        for &side in arena.attackers() {
            let [attacker, defender] =
                [side, side.other()].map(|s| (arena.machine(s), &position.sides[s as usize]));
            if attacker.0.accepting(attacker.1.state) && !defender.0.accepting(defender.1.state) {
                here.push(Vec::new());
            }
            for letter in letters(&arena, position.history) {
                meter.spend(64)?;
                let history = letter.history_after(position.history);
                for (_, reached) in attacker.0.successors(attacker.1, &letter, position.history) {
                    let answers =
                        defender.0.successors(defender.1, &letter, position.history).map(|(_, answered)| {
                            let next = Position { sides: side.arrange(reached.clone(), answered), history };
                            positions.insert_full(canonical(&arena, next)).0
                        });
                    here.push(answers.collect());
                }
            }
        }
        challenges.push(here);
    }
    let mut lost = vec![false; challenges.len()];
    loop {
        let mut changed = false;
        for (position, moves) in challenges.iter().enumerate().rev() {
            meter.spend(1 + moves.len())?;
            if !lost[position] && moves.iter().any(|answers| answers.iter().all(|&answer| lost[answer])) {
                (lost[position], changed) = (true, true);
            }
        }
        if !changed {
            return Ok(!lost[0]);
        }
    }
}

/// Every letter over the history and the next unseen names.
pub fn letters(arena: &Arena, history: u32) -> Vec<Letter> {
    let mut all = Vec::new();
    for action in arena.actions() {
        let mut letters = vec![Letter { action, names: Default::default() }];
        for _ in 0..arena.arity(action) {
            let extend = |letter: Letter| {
                (0..=letter.history_after(history)).map(move |name| Letter {
                    action,
                    names: letter.names.iter().copied().chain([Name(name)]).collect(),
                })
            };
            letters = letters.into_iter().flat_map(extend).collect();
        }
        all.extend(letters);
    }
    all
}

/// Numbers the held names in order, and keeps of the others only more than any play can use.
fn canonical(arena: &Arena, mut position: Position) -> Position {
    let mut order: IndexSet<Name, FxBuildHasher> = (0..arena.constants).map(Name).collect();
    for side in &mut position.sides {
        side.rename(|name| Name(order.insert_full(name).0 as u32));
    }
    let arity = arena.actions().map(|action| arena.arity(action)).max().unwrap_or(0);
    let registers: usize = position.sides.iter().map(|side| side.registers.len()).sum();
    if !arena.uses_fresh() {
        position.history = order.len() as u32;
    } else if !arena.uses_stack() {
        position.history = position.history.min(arena.constants + (registers + arity + 1) as u32);
    }
    position
}
