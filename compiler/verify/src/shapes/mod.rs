//! Checks relations between shapes: each listed pair is given concrete names and played for one round.

mod instance;
mod relation;

use indexmap::IndexSet;
use rac_budget::Meter;
use rac_game::{Pool, letters};
use rac_ir::{Arena, HistoryModel, Letter, Shape, ShapeClass, ShapePair, Side, TransitionId};
use rustc_hash::FxBuildHasher;

use crate::requirements::{ACCEPTANCE_DIFFERS, START_IS_OUTSIDE, unanswered};
use crate::{Rejection, invalid, require};
use instance::Setting;
use relation::{Generated, Listed, Relation};

/// A closure is a bisimulation if its generators pass, so each is played on both sides whatever the claim.
pub(crate) fn verify_generating_system(
    arena: &Arena,
    history: HistoryModel,
    classes: &[ShapeClass],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let setting = Setting::new(arena, history, meter)?;
    let mut relation = Generated::new(&setting, classes, meter)?;
    require(relation.contains(setting.start().each_ref(), true, meter)?, START_IS_OUTSIDE)?;
    for class in classes {
        let Some(first) = class.members.first() else { return invalid("a class has no members") };
        let rays = class.members.iter().map(|member| (&member.shape, member.ray.clone()));
        let turned = |images: &Vec<u32>| {
            (&first.shape, images.iter().map(|&point| first.ray[point as usize]).collect())
        };
        for (shape, ray) in rays.chain(class.generators.iter().map(turned)) {
            // A shape with all its names in place is trivially bisimilar to itself.
            if *shape != first.shape || ray != first.ray || ray.len() < setting.slots(shape)?.len() {
                let shared: Vec<[u32; 2]> =
                    first.ray.iter().zip(ray).map(|(&own, other)| [own, other]).collect();
                play(&setting, [&first.shape, shape], &shared, &Side::BOTH, &mut relation, meter)?;
            }
        }
    }
    Ok(())
}

pub(crate) fn verify_pairs(
    arena: &Arena,
    history: HistoryModel,
    shapes: &[Shape],
    pairs: &[ShapePair],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let setting = Setting::new(arena, history, meter)?;
    let mut relation = Listed::new(&setting, shapes, pairs, meter)?;
    require(relation.contains(setting.start().each_ref(), true, meter)?, START_IS_OUTSIDE)?;
    for pair in pairs {
        let [Some(left), Some(right)] = pair.shapes.map(|index| shapes.get(index as usize)) else {
            return invalid("a pair names a shape that is not listed");
        };
        play(&setting, [left, right], &pair.shared, arena.attackers(), &mut relation, meter)?;
    }
    Ok(())
}

/// Checks that every move of `attackers` from this pair has an answer within `relation`.
fn play(
    setting: &Setting,
    shapes: [&Shape; 2],
    shared: &[[u32; 2]],
    attackers: &[Side],
    relation: &mut impl Relation,
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let arena = setting.arena;
    let (pair, history) = setting.instantiate(shapes, shared)?;
    let machines = pair.each_ref().map(|instance| arena.machine(instance.outline.side));
    let accepts = |side: Side| machines[side as usize].accepting(pair[side as usize].outline.state);
    let mut readable = IndexSet::<Letter, FxBuildHasher>::default();
    for &side in attackers {
        require(!accepts(side) || accepts(side.other()), ACCEPTANCE_DIFFERS)?;
        readable.extend(letters(
            machines[side as usize],
            &pair[side as usize].configuration,
            Pool::Below(history),
            history,
            meter,
        )?);
    }
    for letter in &readable {
        let mut moves = [Vec::new(), Vec::new()];
        for (from, moves) in pair.iter().zip(&mut moves) {
            meter.spend(
                4 * arena.machine(from.outline.side).outgoing_on(from.outline.state, letter.action).len(),
            )?;
            for (id, reached) in arena.answers(from.outline.side, &from.configuration, letter, history) {
                moves.push((id, setting.step(from, reached, letter, history, meter)?));
            }
        }
        // A move that has served as an answer is itself answered by the move that it served.
        let mut served = moves.each_ref().map(|moves| vec![false; moves.len()]);
        for &side in attackers {
            // Automata often list their moves in like order, so the search goes on from the last answer.
            let (answers, mut last) = (&moves[side.other() as usize], 0);
            'moves: for (index, (id, moved)) in moves[side as usize].iter().enumerate() {
                if *id == TransitionId::STUCK || served[side as usize][index] {
                    continue;
                }
                for thorough in [false, true] {
                    for index in (last..answers.len()).chain(0..last) {
                        if relation.contains(side.arrange(moved, &answers[index].1), thorough, meter)? {
                            (served[side.other() as usize][index], last) =
                                (true, (index + 1) % answers.len());
                            continue 'moves;
                        }
                    }
                }
                return unanswered(pair[side as usize].outline.side, *id);
            }
        }
    }
    Ok(())
}
