//! Whether a family really is a symmetry.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Family, Point, Side, StateId, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::relabelling::image;

/// Whether swapping any two blocks of `family` maps the transitions and the final states of each side to themselves.
///
/// Swaps of neighbours generate all the others, and each needs trying only on the transitions that it touches.
pub fn is_symmetry(arena: &Arena, family: &Family, meter: &mut Meter) -> Result<bool, Exhausted> {
    let blocks = &family.blocks;
    let mut places = FxHashMap::<Point, (usize, usize)>::default();
    for (block, points) in blocks.iter().enumerate() {
        meter.spend(16 + 16 * points.len())?;
        let fits = |(column, &point): (usize, &Point)| {
            are_alike(arena, point, blocks[0][column]) && places.insert(point, (block, column)).is_none()
        };
        if points.len() != blocks[0].len() || !points.iter().enumerate().all(fits) {
            return Ok(false);
        }
    }
    let is_moved = |side: &Side| {
        places
            .keys()
            .any(|point| !matches!(point, Point::Register(own, _) | Point::State(own, _) if own != side))
    };
    for side in Side::BOTH.into_iter().filter(is_moved) {
        let machine = arena.machine(side);
        let Some(states) = machine.system.state_count() else { return Ok(false) };
        let (mut present, mut touching) =
            (FxHashSet::default(), vec![Vec::<(TransitionId, usize)>::new(); blocks.len()]);
        for &id in (0..states).flat_map(|state| machine.outgoing(StateId::new(state))) {
            let (mut touched, mut cost) = (Vec::new(), 48);
            let plain = image(arena, side, id, |point| {
                cost += 8;
                touched.extend(places.get(&point).map(|place| place.0));
                point
            });
            meter.spend(cost)?;
            touched.sort_unstable();
            touched.dedup();
            touched.iter().for_each(|&block| touching[block].push((id, cost)));
            present.extend((!touched.is_empty()).then_some(plain));
        }
        for block in 1..blocks.len() {
            let swap = |point: Point| match places.get(&point) {
                Some(&(own, column)) if own == block => blocks[block - 1][column],
                Some(&(own, column)) if own + 1 == block => blocks[block][column],
                _ => point,
            };
            for &(id, cost) in touching[block - 1].iter().chain(&touching[block]) {
                meter.spend(cost)?;
                if !present.contains(&image(arena, side, id, swap)) {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}

/// Whether `point` exists, and is of the same sort as `model`.
fn are_alike(arena: &Arena, point: Point, model: Point) -> bool {
    match (point, model) {
        (Point::Register(side, register), Point::Register(other, _)) => {
            side == other && register.index() < arena.machine(side).registers()
        }
        (Point::State(side, state), Point::State(other, model)) => {
            let machine = arena.machine(side);
            side == other
                && machine.system.state_name(state).is_some()
                && machine.accepting(state) == machine.accepting(model)
        }
        (Point::Constant(name), Point::Constant(_)) => name.0 < arena.constants,
        (Point::Tag(action), Point::Tag(model)) => {
            (action.0 as usize) < arena.actions().count() && arena.arity(action) == arena.arity(model)
        }
        _ => false,
    }
}
