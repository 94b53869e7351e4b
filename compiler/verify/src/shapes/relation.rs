//! Membership in the two kinds of relation between shapes. Both hold of any configuration and itself.

use indexmap::IndexMap;
use rac_budget::{Exhausted, Meter};
use rac_groups::{Group, Permutation};
use rac_ir::{Name, Shape, ShapeClass, ShapePair, StateId};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::instance::{Instance, Outline, Renamed, Setting};
use crate::{Rejection, invalid, require};

pub(super) trait Relation {
    /// Never wrong when it says yes. It may miss a member unless it is `thorough`, which can be slow.
    fn contains(&mut self, pair: [Renamed; 2], thorough: bool, meter: &mut Meter) -> Result<bool, Exhausted>;

    /// The instance's class, if all its members are related whatever names they hold.
    fn blind_class(&self, _: &Instance) -> Option<usize> {
        None
    }
}

fn identical([left, right]: [Renamed; 2]) -> bool {
    left.instance.outline == right.instance.outline && left.names().eq(right.names())
}

/// By name, its place in `names`.
fn places(names: impl Iterator<Item = Option<Name>> + Clone) -> Vec<Option<u32>> {
    let mut places = vec![None; names.clone().flatten().map(|name| name.0 as usize + 1).max().unwrap_or(0)];
    names
        .zip(0..)
        .for_each(|(name, place)| name.into_iter().for_each(|name| places[name.0 as usize] = Some(place)));
    places
}

pub(super) struct Generated<'a> {
    /// The class and the ray of each shape.
    members: IndexMap<Outline, (usize, &'a [u32]), FxBuildHasher>,
    groups: Vec<Group>,
    /// For each class, whether a member is stuck. All of those accept nothing, so they are all related.
    hopeless: Vec<bool>,
}

impl<'a> Generated<'a> {
    pub fn new(setting: &Setting, classes: &'a [ShapeClass], meter: &mut Meter) -> Result<Self, Rejection> {
        let mut relation = Self { members: IndexMap::default(), groups: Vec::new(), hopeless: Vec::new() };
        for (index, class) in classes.iter().enumerate() {
            let degree = class.members.first().map_or(0, |member| member.ray.len());
            for member in &class.members {
                meter.spend(32 + 8 * degree)?;
                let slots = setting.slots(&member.shape)?;
                let points: FxHashSet<_> =
                    member.ray.iter().filter(|slot| slots.binary_search(slot).is_ok()).collect();
                require(
                    member.ray.len() == degree && points.len() == degree,
                    "a ray does not fit its shape and class",
                )?;
                require(
                    member.shape.forgotten.is_none() || slots.len() == degree,
                    "a ray leaves out part of an exact history",
                )?;
                require(
                    relation
                        .members
                        .insert(setting.outline_of(&member.shape), (index, &member.ray))
                        .is_none(),
                    "a shape is listed twice",
                )?;
            }
            let mut group = Group::trivial(degree);
            for images in &class.generators {
                let Some(generator) = Permutation::new(images).filter(|_| images.len() == degree) else {
                    return invalid("a generator does not permute the points of its class");
                };
                group.add(&generator, meter)?;
            }
            relation.groups.push(group);
            relation.hopeless.push(class.members.iter().any(|member| member.shape.state == StateId::STUCK));
        }
        Ok(relation)
    }

    fn member(&self, instance: &Instance) -> Option<(usize, &'a [u32])> {
        let index =
            instance.listed.get_or_init(|| Some(self.members.get_index_of(&instance.outline)? as u32));
        Some(self.members[(*index)? as usize])
    }
}

impl Relation for Generated<'_> {
    fn blind_class(&self, instance: &Instance) -> Option<usize> {
        self.member(instance).filter(|member| member.1.is_empty()).map(|member| member.0)
    }

    fn contains(&mut self, pair: [Renamed; 2], thorough: bool, meter: &mut Meter) -> Result<bool, Exhausted> {
        meter.spend(16 + pair[0].instance.names.len())?;
        let members = pair.map(|side| self.member(side.instance));
        let hopeless = |side: usize| {
            members[side]
                .map_or(pair[side].instance.outline.state == StateId::STUCK, |member| self.hopeless[member.0])
        };
        if hopeless(0) && hopeless(1) {
            return Ok(true);
        }
        let [Some((class, left)), Some((other, right))] = members else {
            return Ok(identical(pair));
        };
        if class != other {
            return Ok(false);
        }
        let name = |side: usize, slot: &u32| pair[side].name(*slot);
        if left.iter().zip(right).all(|(l, r)| name(0, l) == name(1, r)) {
            return Ok(true);
        }
        if self.groups[class].generators().is_empty() {
            return Ok(false);
        }
        let points = places(right.iter().map(|slot| name(1, slot)));
        let images: Option<Vec<u32>> =
            left.iter().map(|slot| *points.get(name(0, slot)?.0 as usize)?).collect();
        let Some(images) = images else { return Ok(false) };
        let group = &mut self.groups[class];
        if thorough {
            group.complete(meter)?
        } else {
            group.saturate(meter)?
        }
        group.recognises(&images, meter)
    }
}

pub(super) struct Listed<'a> {
    shapes: FxHashMap<Outline, u32>,
    pairs: FxHashSet<&'a ShapePair>,
}

impl<'a> Listed<'a> {
    pub fn new(
        setting: &Setting,
        shapes: &[Shape],
        pairs: &'a [ShapePair],
        meter: &mut Meter,
    ) -> Result<Self, Rejection> {
        let mut outlines = FxHashMap::default();
        for (shape, index) in shapes.iter().zip(0..) {
            meter.spend(
                32 + 4 * (setting.slots(shape)?.len() + setting.arena.machine(shape.side).registers()),
            )?;
            outlines.insert(setting.outline_of(shape), index);
        }
        Ok(Self { shapes: outlines, pairs: pairs.iter().collect() })
    }
}

impl Relation for Listed<'_> {
    fn contains(
        &mut self,
        pair: [Renamed; 2],
        _thorough: bool,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        meter.spend(16 + 8 * pair[0].instance.names.len())?;
        if identical(pair) {
            return Ok(true);
        }
        let [Some(left), Some(right)] = pair.map(|Renamed { instance, .. }| {
            *instance.listed.get_or_init(|| self.shapes.get(&instance.outline).copied())
        }) else {
            return Ok(false);
        };
        let slots = places(pair[1].names());
        let partner = |(name, slot): (Option<Name>, u32)| Some([slot, (*slots.get(name?.0 as usize)?)?]);
        let shared = pair[0].names().zip(0..).filter_map(partner).collect();
        Ok(self.pairs.contains(&ShapePair { shapes: [left, right], shared }))
    }
}
