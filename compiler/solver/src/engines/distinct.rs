//! Looks for a win with the exact history in which Attacker never fills two registers with one name by choice.
//!
//! That leaves few equality patterns, so it finds deep wins that draw on the history where the full game drowns.

use rac_ir::{Evidence, HistoryModel, Verdict};

use crate::normal::NormalForm;
use crate::patterns::{Game, Listed, Search};
use crate::task::{Finding, Task};

pub(super) fn solve(task: &mut Task) -> Finding {
    let mut game = Game::new(NormalForm::new(task.arena, HistoryModel::Exact, task.meter)?);
    game.distinct_names = true;
    let start = game.start();
    let refutation = Search::new(&mut game, &mut Listed::default()).run(start, task.meter);
    (task.progress.explored, task.progress.distinct_names) = (game.form.node_count(), true);
    Ok(refutation?.map(|root| Verdict::False(Evidence::Strategy(game.refutations.strategy(root)))))
}
