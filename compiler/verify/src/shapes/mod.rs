//! Checks relations between shapes: each listed pair is given concrete names and played for one round.

mod instance;
mod relation;

use rac_budget::Meter;
use rac_game::{Pool, letters};
use rac_ir::{Arena, HistoryModel, Shape, ShapeClass, ShapePair, Side};

use crate::requirements::{ACCEPTANCE_DIFFERS, START_IS_OUTSIDE, unanswered};
use crate::{Rejection, invalid, require};
use instance::{Instance, Setting};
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
    let mut relation = Listed::new(shapes, pairs);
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
    for &side in attackers {
        let [attacker, defender] = [side, side.other()].map(|side| &pair[side as usize]);
        let accepts =
            |instance: &Instance| arena.machine(instance.shape.side).accepting(instance.shape.state);
        require(!accepts(attacker) || accepts(defender), ACCEPTANCE_DIFFERS)?;
        let machine = arena.machine(attacker.shape.side);
        for letter in letters(machine, &attacker.configuration, Pool::Below(history), history, meter)? {
            let mut answers = Vec::new();
            meter.spend(4 * machine.outgoing_on(attacker.shape.state, letter.action).len())?;
            for (_, reached) in arena.answers(defender.shape.side, &defender.configuration, &letter, history)
            {
                answers.push(setting.step(defender, reached, &letter, history, meter)?);
            }
            // Automata often list their moves in like order, so the search goes on from the last answer.
            let mut last = 0;
            'moves: for (id, reached) in machine.successors(&attacker.configuration, &letter, history) {
                let moved = setting.step(attacker, reached, &letter, history, meter)?;
                for thorough in [false, true] {
                    for index in (last..answers.len()).chain(0..last) {
                        if relation.contains(side.arrange(&moved, &answers[index]), thorough, meter)? {
                            last = index;
                            continue 'moves;
                        }
                    }
                }
                return unanswered(attacker.shape.side, id);
            }
        }
    }
    Ok(())
}
