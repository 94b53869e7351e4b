//! Checks relations between shapes: each listed pair is given concrete names and played for one round.

mod instance;
mod relation;
mod round;

use rac_budget::Meter;
use rac_ir::{Arena, HistoryModel, Shape, ShapeClass, ShapePair, Side};

use crate::requirements::START_IS_OUTSIDE;
use crate::{Rejection, invalid, require};
use instance::{Renamed, Setting};
use relation::{Generated, Listed, Relation};
use round::play;

/// A closure is a bisimulation if its generators pass, so each is played on both sides whatever the claim.
pub(crate) fn verify_generating_system(
    arena: &Arena,
    history: HistoryModel,
    classes: &[ShapeClass],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let setting = Setting::new(arena, history, meter)?;
    let mut relation = Generated::new(&setting, classes, meter)?;
    require(
        relation.contains(setting.start().each_ref().map(Renamed::from), true, meter)?,
        START_IS_OUTSIDE,
    )?;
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
    require(
        relation.contains(setting.start().each_ref().map(Renamed::from), true, meter)?,
        START_IS_OUTSIDE,
    )?;
    for pair in pairs {
        let [Some(left), Some(right)] = pair.shapes.map(|index| shapes.get(index as usize)) else {
            return invalid("a pair names a shape that is not listed");
        };
        play(&setting, [left, right], &pair.shared, arena.attackers(), &mut relation, meter)?;
    }
    Ok(())
}
