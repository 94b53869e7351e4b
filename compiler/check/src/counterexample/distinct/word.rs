//! Distinct names in a word.

use rac_budget::{Exhausted, Meter};
use rac_game::Renumbering;
use rac_ir::{Arena, Claim, Configuration, Letter, Name, Side, SpelledLetter, TransitionId};
use rac_verify::{number_word, read_word};

use super::places::{Attempt, Placed, Places};

type Run = Vec<(TransitionId, Configuration)>;

/// The runs that show the fault stay as they are. A run by which the other side would accept is blocked.
pub(super) fn separate(
    arena: &Arena,
    claim: &Claim,
    word: &[SpelledLetter],
    meter: &mut Meter,
) -> Result<Vec<SpelledLetter>, Exhausted> {
    let letters = number_word(arena, word);
    let (mut places, mut firsts) = (Places::new(arena), Vec::from_iter((0..arena.start.history).map(Name)));
    let placed: Vec<Placed> = letters.iter().map(|letter| places.add(letter, &mut firsts)).collect();
    let left = read_word(arena, Side::Left, &letters, meter)?;
    let (side, kept): (Side, Vec<Run>) = match (claim, left.fork) {
        (Claim::Deterministic(_), Some(fork)) => {
            (Side::Left, fork.branches.map(|branch| [fork.run.clone(), vec![branch]].concat()).into())
        }
        _ if left.accepted => (Side::Left, vec![left.run]),
        _ => (Side::Right, vec![read_word(arena, Side::Right, &letters, meter)?.run]),
    };
    loop {
        let mut changed = false;
        for run in &kept {
            changed |= restore(arena, side, run, &placed, &mut places, meter)?;
        }
        let letters = spell(arena, &placed, &places);
        if !changed && matches!(claim, Claim::Related { .. }) {
            let other = read_word(arena, side.other(), &letters, meter)?;
            changed =
                other.accepted && restore(arena, side.other(), &other.run, &placed, &mut places, meter)?;
        }
        if !changed {
            return Ok(arena.spell_word(&letters));
        }
    }
}

/// Makes `run` go as it does on the original word, up to where that blocks it. Says whether places were merged.
fn restore(
    arena: &Arena,
    side: Side,
    run: &Run,
    word: &[Placed],
    places: &mut Places,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let (mut from, mut changed) = (arena.start.sides[side as usize].clone(), false);
    for ((transition, _), placed) in run.iter().zip(word) {
        let attempt = Attempt::new(arena, side, *transition, &from, placed);
        changed |= places.restore(&attempt, meter)?;
        if !places.fires(&attempt, |place| places.name(place)) {
            break;
        }
        from = attempt.effect();
    }
    Ok(changed)
}

fn spell(arena: &Arena, word: &[Placed], places: &Places) -> Vec<Letter> {
    let mut renumbering = Renumbering::after(arena.start.history);
    let letter = |Placed { letter, .. }: &Placed| Letter {
        action: letter.action,
        names: letter.names.iter().map(|&place| renumbering.number(places.name(place))).collect(),
    };
    word.iter().map(letter).collect()
}
