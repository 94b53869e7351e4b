//! The game on the equality patterns of the normal form, played on the fly.
//!
//! A pair of nodes with the slots that share a name is a symbolic configuration of the paper's Definitions 4.4 and
//! 7.2, and Lemmas 4.5 and 7.6 say that the game on those decides the real one.

mod assumptions;
mod game;
mod joint_letters;
mod pair;
mod pruning;
mod refutations;
mod search;
mod shorten;

use rac_budget::Exhausted;
use rac_ir::{Evidence, HistoryModel, Verdict};

use crate::history::wins_with_the_real_history;
use crate::normal::NormalForm;
use crate::task::Task;
pub(crate) use assumptions::{Assumptions, Listed};
pub(crate) use game::Game;
pub(crate) use pair::{Pair, SideView, Table};
pub(crate) use search::Search;
pub(crate) use shorten::shallow_win;

/// Decides the game of two stack-free processes, keeping what is assumed in an `A`.
pub(crate) fn solve<A: Assumptions>(task: &mut Task) -> Result<Verdict, Exhausted> {
    match play::<A>(task.arena.plain_history(), task)? {
        Verdict::False(Evidence::Strategy(strategy))
            if !wins_with_the_real_history(task.arena, &strategy, task.meter)? =>
        {
            play::<A>(HistoryModel::Exact, task)
        }
        verdict => Ok(verdict),
    }
}

fn play<A: Assumptions>(history: HistoryModel, task: &mut Task) -> Result<Verdict, Exhausted> {
    let mut game = Game::new(NormalForm::new(task.arena, history, task.meter)?);
    let (start, mut assumptions) = (game.start(), A::default());
    let mut search = Search::new(&mut game, &mut assumptions);
    let (refutation, made_choices) = (search.run(start.clone(), task.meter), search.made_choices());
    if refutation.is_err() {
        (task.progress.explored, task.progress.growth) = (game.form.node_count(), game.form.growth());
    }
    let Some(mut refutation) = refutation? else { return Ok(task.proved(|| assumptions.proof(&game.form))) };
    // Without choices the search is breadth first, so its play is already a shortest one.
    if made_choices {
        refutation = shorten::shorten(&mut game, &start, refutation, task.meter);
    }
    Ok(Verdict::False(Evidence::Strategy(game.refutations.strategy(refutation))))
}
