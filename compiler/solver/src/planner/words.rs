//! From Attacker's win in a game about languages to a word.
//!
//! In that game a side that cannot follow gets stuck instead of losing. Defender's win always proves the claim.
//! Against a deterministic Defender, Attacker's win has one play, and its word refutes the claim: that is the
//! step from bisimilarity to languages in the paper's Lemma 5.1.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Evidence, Letter, Strategy, Verdict};
use rac_verify::{Cursor, Round, is_valid, play_round, verify_difference};

use super::Outcome;
use crate::Solution;

/// The solution itself, unless it is a strategy in a game about languages.
pub(super) fn refutation_as_word(arena: &Arena, solution: Solution, meter: &mut Meter) -> Outcome {
    let (Verdict::False(Evidence::Strategy(strategy)), true) =
        (&solution.verdict, arena.is_about_languages())
    else {
        return Ok(Some(solution));
    };
    let word = arena.spell_word(&first_play(arena, strategy, meter)?);
    let refutes = is_valid(verify_difference(arena, &word, meter))?;
    Ok(refutes.then_some(Solution { verdict: Verdict::False(Evidence::Word(word)), ..solution }))
}

/// The letters of the play in which Defender always takes the first answer.
fn first_play(arena: &Arena, strategy: &Strategy, meter: &mut Meter) -> Result<Vec<Letter>, Exhausted> {
    let mut word = Vec::new();
    let mut next = Some((Cursor::start(strategy), arena.start.clone()));
    while let Some((cursor, position)) = next.take() {
        meter.spend(64 + 4 * position.sides[0].registers.len())?;
        if let Ok(Round::Move { letter, answers, .. }) = play_round(arena, strategy, &cursor, &position) {
            word.push(letter);
            next = answers.into_iter().next().map(|answer| (answer.next, answer.position));
        }
    }
    Ok(word)
}
