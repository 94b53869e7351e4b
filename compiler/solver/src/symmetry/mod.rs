//! All of bisimilarity on one automaton: classes of configurations, characteristic sets and groups.
//!
//! Those are the paper's Definition 4.10, and together the generating system that Lemma 6.2 promises.

mod colours;
mod matching;
mod oracle;

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Claim, ClassMember, Problem, Process, Relation, Side, Unknown};
use rustc_hash::FxHashMap;

use crate::normal::{NodeId, NormalForm};
use colours::Coloured;
use matching::Matcher;
use oracle::Oracle;

/// The reachable configurations of an automaton, up to renaming and by bisimilarity.
///
/// With `fresh`, this is bisimilarity once more names have been seen than the registers can hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symmetry {
    /// In the order in which they are reached.
    pub classes: Vec<SymmetryClass>,
    /// How [`rac_ir::Content::Constant`] is spelled, by number.
    pub constants: Vec<String>,
}

/// Two members are bisimilar just when a member of the group takes the names at the points of one to those of
/// the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SymmetryClass {
    /// Each ray lists the registers that matter, by point. The first member's is ascending.
    pub members: Vec<ClassMember>,
    /// Permutations of the points, each as its images.
    pub generators: Vec<Vec<u32>>,
    /// Their product is the order of the group.
    pub orbit_lengths: Vec<usize>,
}

/// Works out the symmetry of what a stack-free process can reach.
pub fn symmetry(process: &Process, meter: &mut Meter) -> Result<Symmetry, Unknown> {
    if process.automaton.uses_stack() {
        return Err(Unknown::Unsupported("bisimilarity is undecidable for automata with a stack".into()));
    }
    let claim =
        Claim::Related { relation: Relation::Bisimilar, left: process.clone(), right: process.clone() };
    let problem = Problem { claim, history: Vec::new() };
    let arena = Arena::new(&problem);
    let mut form = NormalForm::new(&arena, arena.plain_history(), meter)?;
    form.start(Side::Left, &arena.start.sides[0]);
    let mut expanded = 0;
    while expanded < form.node_count() {
        form.expand(expanded as NodeId, meter)?;
        expanded += 1;
    }
    // These come first, since a failed question is cheapest while no groups are known.
    let mut oracle = Oracle::new(form);
    let sets = (0..expanded as NodeId)
        .map(|node| characteristic_set(&mut oracle, node, meter))
        .collect::<Result<Vec<_>, _>>()?;
    let kinds = colours::refine(oracle.form(), sets.iter().map(Vec::len).collect(), meter)?;
    let mut sorter =
        Sorter { oracle, classes: Vec::new(), places: Vec::new(), candidates: FxHashMap::default() };
    for ((node, slots), kind) in (0..).zip(&sets).zip(kinds) {
        sorter.place(node, slots, kind, meter)?;
    }
    let constants = arena.spellings().take(arena.constants as usize).collect();
    Ok(Symmetry {
        classes: sorter.classes.into_iter().map(|(_, class)| in_register_order(class)).collect(),
        constants,
    })
}

/// Numbers the points in the order of the first member's registers.
fn in_register_order(mut class: SymmetryClass) -> SymmetryClass {
    let slots = class.members[0].ray.clone();
    let mut order: Vec<usize> = (0..slots.len()).collect();
    order.sort_unstable_by_key(|&point| slots[point]);
    let number = |point: u32| order.partition_point(|&other| slots[other] < slots[point as usize]) as u32;
    for member in &mut class.members {
        member.ray = order.iter().map(|&point| member.ray[point]).collect();
    }
    for images in &mut class.generators {
        *images = order.iter().map(|&point| number(images[point])).collect();
    }
    class
}

/// The slots whose names cannot be swapped for others unnoticed.
fn characteristic_set(oracle: &mut Oracle, node: NodeId, meter: &mut Meter) -> Result<Vec<u32>, Exhausted> {
    let mut slots: Vec<u32> = oracle.form().slots(node).collect();
    for slot in slots.clone() {
        let others = slots.iter().filter(|&&other| other != slot).map(|&other| [other; 2]);
        if oracle.refute([node; 2], others, meter)?.is_none() {
            slots.retain(|&other| other != slot);
        }
    }
    Ok(slots)
}

struct Sorter<'a> {
    oracle: Oracle<'a>,
    /// With the points of the first member.
    classes: Vec<(Coloured, SymmetryClass)>,
    /// For each node so far, its class and its place among the members.
    places: Vec<(usize, usize)>,
    /// The classes by kind and palette.
    candidates: FxHashMap<(usize, u64), Vec<usize>>,
}

impl Sorter<'_> {
    fn place(
        &mut self,
        node: NodeId,
        slots: &[u32],
        kind: usize,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let (class, ray) = match self.inherit(node) {
            Some(found) => found,
            None => self.find_class(node, slots, kind, meter)?,
        };
        meter.spend(64 + 4 * ray.len())?;
        let members = &mut self.classes[class].1.members;
        self.places.push((class, members.len()));
        members.push(ClassMember { shape: self.oracle.form().shape(node), ray });
        Ok(())
    }

    /// The class and ray of a node that some proof has already related to an earlier one.
    fn inherit(&self, node: NodeId) -> Option<(usize, Vec<u32>)> {
        let (peer, links) = self.oracle.known_peer(node, |peer| peer < node)?;
        let (class, member) = self.places[peer as usize];
        let links: FxHashMap<u32, u32> = links.into_iter().map(<(u32, u32)>::from).collect();
        let ray = self.classes[class].1.members[member].ray.iter().map(|slot| links.get(slot).copied());
        Some((class, ray.collect::<Option<_>>()?))
    }

    fn find_class(
        &mut self,
        node: NodeId,
        slots: &[u32],
        kind: usize,
        meter: &mut Meter,
    ) -> Result<(usize, Vec<u32>), Exhausted> {
        let points = Coloured::new(self.oracle.form(), node, slots, meter)?;
        let candidates = self.candidates.entry((kind, points.palette())).or_default();
        for &class in candidates.iter() {
            if let Some(images) =
                Matcher::new([&self.classes[class].0, &points]).find(&[], &mut self.oracle, meter)?
            {
                return Ok((class, images.iter().map(|&image| points.slots[image as usize]).collect()));
            }
        }
        candidates.push(self.classes.len());
        let (class, ray) = (self.group(&points, meter)?, points.slots.clone());
        self.classes.push((points, class));
        Ok((self.classes.len() - 1, ray))
    }

    /// Builds a stabiliser chain from the bottom: each point in turn is moved while those before it stay.
    fn group(&mut self, coloured: &Coloured, meter: &mut Meter) -> Result<SymmetryClass, Exhausted> {
        let (mut matcher, points) = (Matcher::new([coloured; 2]), &coloured.slots);
        let (mut generators, mut orbit_lengths) = (Vec::new(), Vec::new());
        for base in (0..points.len() as u32).rev() {
            let mut prefix: Vec<u32> = (0..=base).collect();
            let (mut reached, mut excluded) = (vec![base], Vec::new());
            for image in base + 1..points.len() as u32 {
                if reached.contains(&image) || excluded.contains(&image) {
                    continue;
                }
                prefix[base as usize] = image;
                meter.spend(points.len() * (1 + generators.len()))?;
                match matcher.find(&prefix, &mut self.oracle, meter)? {
                    Some(images) => {
                        generators.push(images);
                        reached = orbit(base, &generators, points.len());
                    }
                    None => excluded.extend(orbit(image, &generators, points.len())),
                }
            }
            orbit_lengths.extend((reached.len() > 1).then_some(reached.len()));
        }
        Ok(SymmetryClass { members: Vec::new(), generators, orbit_lengths })
    }
}

fn orbit(start: u32, generators: &[Vec<u32>], degree: usize) -> Vec<u32> {
    let (mut orbit, mut seen, mut next) = (vec![start], vec![false; degree], 0);
    seen[start as usize] = true;
    while let Some(&point) = orbit.get(next) {
        let images = generators.iter().map(|images| images[point as usize]);
        orbit.extend(images.filter(|&image| !std::mem::replace(&mut seen[image as usize], true)));
        next += 1;
    }
    orbit
}
