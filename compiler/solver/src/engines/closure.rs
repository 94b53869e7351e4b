//! The two-sided game on equality patterns, up to all that follows from the assumed pairs.
//!
//! They are kept as a generating system: the paper's Definitions 6.1 and 7.14, with the characteristic sets and
//! groups of Definition 4.10. By Lemmas 4.8 and 7.8, only its generators need to be played.
//!
//! Nodes fall into classes. A class has a set of points, the characteristic set, and a group on them. Each
//! node of the class has a ray, which gives the slot of each point. Two nodes of a class are related under a
//! matching of slots if it links the points by a member of the group, which is the test of Lemma 6.3.

use std::rc::Rc;

use rac_budget::{Exhausted, Meter};
use rac_groups::{Group, Permutation};
use rac_ir::{ClassMember, Proof, ShapeClass};

use crate::normal::{NONE, NodeId, NormalForm};
use crate::patterns::{self, Assumptions, Pair, SideView, Table};
use crate::task::{Finding, Task};

pub(super) fn solve(task: &mut Task) -> Finding {
    patterns::solve::<Closure>(task).map(Some)
}

#[derive(Clone)]
struct Member {
    class: u32,
    ray: Box<[u32]>,
}

struct Class {
    nodes: smallvec::SmallVec<[NodeId; 4]>,
    /// Absent while it is trivial.
    group: Option<Rc<Group>>,
}

enum Undo {
    Member(NodeId, Option<Member>),
    Class { class: u32, nodes: usize, group: Option<Rc<Group>> },
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    trail: usize,
    classes: usize,
}

#[derive(Default)]
pub(crate) struct Closure {
    members: Vec<Option<Member>>,
    classes: Vec<Class>,
    trail: Vec<Undo>,
    /// Changes are recorded only while there is a mark to return to.
    marks: usize,
    table: Table,
}

impl Assumptions for Closure {
    type Mark = Mark;

    fn mark(&mut self) -> Mark {
        self.marks += 1;
        Mark { trail: self.trail.len(), classes: self.classes.len() }
    }

    fn commit(&mut self) {
        self.marks -= 1;
        if self.marks == 0 {
            self.trail.clear();
        }
    }

    fn undo(&mut self, mark: Mark) {
        self.marks -= 1;
        for undo in self.trail.drain(mark.trail..).rev() {
            match undo {
                Undo::Member(node, member) => self.members[node as usize] = member,
                Undo::Class { class, nodes, group } => {
                    self.classes[class as usize].nodes.truncate(nodes);
                    self.classes[class as usize].group = group;
                }
            }
        }
        self.classes.truncate(mark.classes);
    }

    fn contains(
        &mut self,
        form: &NormalForm,
        views: [SideView; 2],
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let [left, right] = views;
        let class = match (self.member(left.node), self.member(right.node)) {
            (Some(a), Some(b)) if a.class == b.class => {
                meter.spend(4 + a.ray.len())?;
                if a.ray.iter().zip(&b.ray).all(|(&l, &r)| left.name(l) == right.name(r)) {
                    return Ok(true);
                }
                a.class as usize
            }
            _ => return Ok(SideView::are_one(form, views)),
        };
        if self.classes[class].group.is_none() {
            return Ok(false);
        }
        let images = self.link(views);
        let Some(group) = self.classes[class].group.as_mut().filter(|_| !images.contains(&NONE)) else {
            return Ok(false);
        };
        if group.recognises(&images, meter)? {
            return Ok(true);
        }
        if group.is_saturated() {
            return Ok(false);
        }
        Rc::make_mut(group).saturate(meter)?;
        group.recognises(&images, meter)
    }

    fn assume(&mut self, form: &NormalForm, pair: &Pair, meter: &mut Meter) -> Result<(), Exhausted> {
        let mut views = pair.views();
        let mut classes = views.map(|view| self.class_of(form, view.node));
        if self.classes[classes[0] as usize].nodes.len() < self.classes[classes[1] as usize].nodes.len() {
            views.reverse();
            classes.reverse();
        }
        let [class, absorbed] = classes;
        let link = self.link(views);
        meter.spend(64 + 4 * link.len())?;
        let arrivals = if class == absorbed {
            vec![link.clone()]
        } else {
            self.carry_over(absorbed, &link, views[1].node)
        };
        let own = self.generators(class).iter().map(Permutation::images);
        let maps: Vec<&[u32]> = own.chain(arrivals.iter().map(Vec::as_slice)).collect();
        let kept = invariant_points(&link, &maps, meter)?;
        let shrinks = kept.len() < link.len();

        // A group on fewer points starts again from its generators.
        let mut group = self.classes[class as usize].group.clone().filter(|_| !shrinks);
        for map in &maps[if shrinks { 0 } else { maps.len() - arrivals.len() }..] {
            if let Some(generator) = restrict(map, &kept) {
                Rc::make_mut(group.get_or_insert_with(|| Rc::new(Group::trivial(kept.len()))))
                    .add(&generator, meter)?;
            }
        }
        let changed = &mut self.classes[class as usize];
        let (nodes, group) = (changed.nodes.len(), std::mem::replace(&mut changed.group, group));
        self.record(Undo::Class { class, nodes, group });
        if shrinks {
            self.redirect(class, class, &kept, meter)?;
        }
        if class != absorbed {
            let points: Vec<u32> = kept.iter().map(|&point| link[point as usize]).collect();
            self.redirect(absorbed, class, &points, meter)?;
            let nodes = self.classes[absorbed as usize].nodes.clone();
            self.classes[class as usize].nodes.extend(nodes);
        }
        Ok(())
    }

    fn class(&self, node: NodeId) -> Option<(u32, bool)> {
        self.member(node).map(|member| (member.class, member.ray.is_empty()))
    }

    fn proof(&self, form: &NormalForm) -> Proof {
        // A class that was absorbed keeps its list of nodes, for the sake of `undo`.
        let current = (0..)
            .zip(&self.classes)
            .filter(|(id, class)| self.member(class.nodes[0]).is_some_and(|member| member.class == *id));
        let describe = |(id, class): (u32, &Class)| ShapeClass {
            members: class
                .nodes
                .iter()
                .map(|&node| ClassMember { shape: form.shape(node), ray: self.ray(node).to_vec() })
                .collect(),
            generators: self.generators(id).iter().map(|generator| generator.images().to_vec()).collect(),
        };
        Proof::GeneratingSystem { history: form.history, classes: current.map(describe).collect() }
    }
}

impl Closure {
    /// A node of the same class that is `wanted`, with its slot and the slot of `node` for each point.
    pub fn peer(&self, node: NodeId, wanted: impl Fn(NodeId) -> bool) -> Option<(NodeId, Vec<[u32; 2]>)> {
        let member = self.member(node)?;
        let peer = self.classes[member.class as usize].nodes.iter().copied().find(|&peer| wanted(peer))?;
        Some((peer, self.ray(peer).iter().zip(&member.ray).map(|(&theirs, &own)| [theirs, own]).collect()))
    }

    fn member(&self, node: NodeId) -> Option<&Member> {
        self.members.get(node as usize)?.as_ref()
    }

    fn ray(&self, node: NodeId) -> &[u32] {
        self.member(node).map_or(&[], |member| &member.ray)
    }

    /// For each point of the first node's class, the point of the second's with the same name, or [`NONE`].
    fn link(&mut self, [from, to]: [SideView; 2]) -> Vec<u32> {
        let mut table = std::mem::take(&mut self.table);
        table.reset();
        (0..).zip(self.ray(to.node)).for_each(|(point, &slot)| table.set(to.name(slot), point));
        let images = self.ray(from.node).iter().map(|&slot| table.get(from.name(slot))).collect();
        self.table = table;
        images
    }

    fn generators(&self, class: u32) -> &[Permutation] {
        self.classes[class as usize].group.as_ref().map_or(&[], |group| group.generators())
    }

    /// The generators of the class of `node`, as partial maps on the points that `link` leads from.
    fn carry_over(&self, class: u32, link: &[u32], node: NodeId) -> Vec<Vec<u32>> {
        if self.generators(class).is_empty() {
            return Vec::new();
        }
        let mut back = vec![NONE; self.ray(node).len()];
        (0..).zip(link).filter(|&(_, &to)| to != NONE).for_each(|(from, &to)| back[to as usize] = from);
        let carry = |generator: &Permutation| {
            link.iter()
                .map(|&to| if to == NONE { NONE } else { back[generator.apply(to) as usize] })
                .collect()
        };
        self.generators(class).iter().map(carry).collect()
    }

    /// Puts the nodes of class `from` into class `to`, whose points are these `points` of theirs.
    fn redirect(&mut self, from: u32, to: u32, points: &[u32], meter: &mut Meter) -> Result<(), Exhausted> {
        for node in self.classes[from as usize].nodes.clone() {
            meter.spend(16 + points.len())?;
            let ray = self.ray(node);
            self.set_member(
                node,
                Member { class: to, ray: points.iter().map(|&point| ray[point as usize]).collect() },
            );
        }
        Ok(())
    }

    /// The node's class, which at first is the node alone with all its slots.
    fn class_of(&mut self, form: &NormalForm, node: NodeId) -> u32 {
        if let Some(member) = self.member(node) {
            return member.class;
        }
        let class = self.classes.len() as u32;
        self.classes.push(Class { nodes: smallvec::smallvec![node], group: None });
        self.members.resize(self.members.len().max(node as usize + 1), None);
        self.set_member(node, Member { class, ray: form.slots(node).collect() });
        class
    }

    fn set_member(&mut self, node: NodeId, member: Member) {
        let before = self.members[node as usize].replace(member);
        self.record(Undo::Member(node, before));
    }

    fn record(&mut self, undo: Undo) {
        if self.marks > 0 {
            self.trail.push(undo);
        }
    }
}

/// The new characteristic set, by Lemma 4.12: the largest set of points on which `link` is defined and which every map takes into itself.
fn invariant_points(link: &[u32], maps: &[&[u32]], meter: &mut Meter) -> Result<Vec<u32>, Exhausted> {
    let mut kept: Vec<bool> = link.iter().map(|&to| to != NONE).collect();
    let mut shrinking = !maps.is_empty();
    while std::mem::take(&mut shrinking) {
        meter.spend(link.len() * maps.len())?;
        for (point, image) in maps.iter().flat_map(|map| map.iter().enumerate()) {
            if kept[point] && kept.get(*image as usize) != Some(&true) {
                (kept[point], shrinking) = (false, true);
            }
        }
    }
    Ok((0..).zip(kept).filter_map(|(point, kept)| kept.then_some(point)).collect())
}

/// `map` on an invariant, ascending set of points, numbered anew; nothing if it moves none of them.
fn restrict(map: &[u32], points: &[u32]) -> Option<Permutation> {
    if points.iter().all(|&point| map[point as usize] == point) {
        return None;
    }
    let number = |&point: &u32| points.partition_point(|&lower| lower < map[point as usize]) as u32;
    Permutation::new(&points.iter().map(number).collect::<Vec<_>>())
}
