//! Finds families. Colour refinement says which points might be interchangeable, and a swap of two such points
//! is grown into a swap of two blocks by following the transitions that it disturbs.

use indexmap::IndexMap;
use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Family, Point, Side, StateId};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::incidence::Incidence;
use super::{is_symmetry, mix};

/// Small blocks are looked for first: two slots of one pool, before two whole pools.
const BLOCK_SIZES: [usize; 3] = [8, 64, 4096];
/// Points of one colour that are not interchangeable, as in a ring, are given up after this many tries.
const MAX_MISSES: usize = 6;
/// The steps that the search may take, besides some for each transition.
const ALLOWANCE: u64 = 20_000_000;
const ALLOWANCE_PER_TRANSITION: u64 = 2_000;

/// What a symmetry may move.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Anything, for a game.
    Game,
    /// The registers and states of one side, for runs on a given word.
    Side(Side),
}

/// Checked families, those inside the blocks of another first. Some symmetry may be missed.
pub fn detect(arena: &Arena, scope: Scope, meter: &mut Meter) -> Result<Vec<Family>, Exhausted> {
    let sides = Side::BOTH.into_iter().filter(|&side| scope == Scope::Game || scope == Scope::Side(side));
    let sized = sides.map(|side| Some((side, arena.machine(side).system.state_count()?)));
    let Some(sides) = sized.collect::<Option<Vec<_>>>() else { return Ok(Vec::new()) };
    let count = |&(side, states): &(Side, usize)| {
        (0..states).map(|state| arena.machine(side).outgoing(StateId::new(state)).len()).sum::<usize>()
    };
    let allowance = ALLOWANCE + ALLOWANCE_PER_TRANSITION * sides.iter().map(count).sum::<usize>() as u64;
    let mut families = Vec::new();
    meter.within(allowance, |meter| {
        let graph = Incidence::new(arena, &sides, meter)?;
        let colours = refine(arena, &graph, scope, meter)?;
        let mut finder =
            Finder { arena, graph, colours, covered: FxHashSet::default(), families: &mut families };
        let mut seeds: Vec<u32> =
            (0..).zip(&finder.graph.points).filter(|(_, point)| is_seed(point)).map(|each| each.0).collect();
        seeds.rotate_left(arena.constants as usize);
        // Each round's families may be interchangeable in turn, as are clients that each have a pool.
        while seeds.len() > 1 {
            seeds = finder.find_among(&seeds, meter)?;
        }
        Ok(())
    })?;
    Ok(families)
}

/// A symmetry of states or tags alone saves little.
fn is_seed(point: &Point) -> bool {
    matches!(point, Point::Register(..) | Point::Constant(_))
}

/// Colours that every symmetry keeps.
fn refine(arena: &Arena, graph: &Incidence, scope: Scope, meter: &mut Meter) -> Result<Vec<u64>, Exhausted> {
    let initial = |(index, point): (u64, &Point)| match *point {
        Point::Register(side, _) => mix(1, side as u64),
        Point::State(side, state) => mix(2 + u64::from(arena.machine(side).accepting(state)), side as u64),
        _ if scope != Scope::Game => mix(4, index),
        Point::Constant(_) => 5,
        Point::Tag(action) => mix(6, arena.arity(action) as u64),
    };
    let mut colours: Vec<u64> = (0..).zip(&graph.points).map(initial).collect();
    let (mut cells, mut quiet) = (0, 0);
    while quiet < 2 {
        let mut next: Vec<u64> = colours.iter().map(|&colour| mix(colour, 0)).collect();
        for transition in 0..graph.transition_count() {
            meter.spend(2 * graph.mentions(transition).len())?;
            let hash = graph.hash(transition, |point| colours[point as usize]);
            for mention in graph.mentions(transition) {
                let own = &mut next[mention.point as usize];
                *own = own.wrapping_add(mix(mix(hash, mention.role), colours[mention.partner as usize]));
            }
        }
        meter.spend(2 * next.len())?;
        colours = next;
        let seeds: Vec<u64> =
            graph.points.iter().zip(&colours).filter(|each| is_seed(each.0)).map(|each| *each.1).collect();
        let found = FxHashSet::from_iter(&seeds).len();
        quiet = if found == seeds.len() {
            2
        } else if found > cells {
            0
        } else {
            quiet + 1
        };
        cells = cells.max(found);
    }
    Ok(colours)
}

/// For each point that a swap moves, its image.
type Exchange = IndexMap<u32, u32, FxBuildHasher>;

enum Attempt {
    Found(Exchange),
    TooLarge,
    Failed,
}

struct Finder<'a> {
    arena: &'a Arena<'a>,
    graph: Incidence,
    colours: Vec<u64>,
    /// The points of this round's families.
    covered: FxHashSet<u32>,
    families: &'a mut Vec<Family>,
}

impl Finder<'_> {
    /// Finds families whose blocks each hold one of `seeds`, and gives one point of each family.
    fn find_among(&mut self, seeds: &[u32], meter: &mut Meter) -> Result<Vec<u32>, Exhausted> {
        let mut cells = IndexMap::<u64, Vec<u32>, FxBuildHasher>::default();
        seeds.iter().for_each(|&seed| cells.entry(self.colours[seed as usize]).or_default().push(seed));
        self.covered.clear();
        let mut representatives = Vec::new();
        for mut cell in cells.into_values() {
            let mut failures = 0;
            while failures < 2 {
                meter.spend(cell.len())?;
                cell.retain(|point| !self.covered.contains(point));
                let [pivot, _, ..] = cell[..] else { break };
                cell.remove(0);
                let swaps = self.smallest_swaps(pivot, &cell, meter)?;
                if self.add_family(&swaps, meter)? { representatives.push(pivot) } else { failures += 1 }
            }
        }
        Ok(representatives)
    }

    fn smallest_swaps(
        &self,
        pivot: u32,
        others: &[u32],
        meter: &mut Meter,
    ) -> Result<Vec<Exchange>, Exhausted> {
        for mut size in BLOCK_SIZES {
            let (mut swaps, mut misses, mut may_grow) = (Vec::new(), 0, false);
            for &other in others {
                match self.grow(pivot, other, size, meter)? {
                    Attempt::Found(swap) => {
                        size = swap.len() / 2;
                        swaps.push(swap);
                    }
                    missed => {
                        (misses, may_grow) = (misses + 1, may_grow || matches!(missed, Attempt::TooLarge))
                    }
                }
                if misses == MAX_MISSES && swaps.is_empty() {
                    break;
                }
            }
            swaps.retain(|swap| swap.len() == 2 * size);
            if !swaps.is_empty() || !may_grow {
                return Ok(swaps);
            }
        }
        Ok(Vec::new())
    }

    /// `swaps` exchange one block with others. What two of them both move is that block.
    fn add_family(&mut self, swaps: &[Exchange], meter: &mut Meter) -> Result<bool, Exhausted> {
        let Some(first) = swaps.first() else { return Ok(false) };
        let common = swaps
            .get(1)
            .map(|second| Vec::from_iter(first.keys().copied().filter(|point| second.contains_key(point))));
        let halves = || first.keys().copied().step_by(2).collect();
        let mut blocks: Vec<Vec<u32>> =
            vec![common.filter(|common| 2 * common.len() == first.len()).unwrap_or_else(halves)];
        let mut taken = FxHashSet::from_iter(blocks[0].iter().copied());
        for swap in swaps {
            let image = |point: &u32| swap.get(point).copied().filter(|image| !taken.contains(image));
            if let Some(block) = blocks[0].iter().map(image).collect::<Option<Vec<u32>>>() {
                taken.extend(&block);
                blocks.push(block);
            }
        }
        let points =
            |block: &Vec<u32>| block.iter().map(|&point| self.graph.points[point as usize]).collect();
        let family = Family { blocks: blocks.iter().map(points).collect() };
        let is_real = blocks.len() > 1 && is_symmetry(self.arena, &family, meter)?;
        if is_real {
            self.covered.extend(taken);
            self.families.push(family);
        }
        Ok(is_real)
    }

    /// Extends the swap of `a` and `b` to at most `size` pairs, so that it seems to keep the transitions.
    fn grow(&self, a: u32, b: u32, size: usize, meter: &mut Meter) -> Result<Attempt, Exhausted> {
        let mut swap = Exchange::from_iter([(a, b), (b, a)]);
        while swap.len() <= 2 * size {
            let mut touched: Vec<u32> =
                swap.keys().flat_map(|&point| &self.graph.touching[point as usize]).copied().collect();
            meter.spend(32 + 8 * touched.len())?;
            touched.sort_unstable();
            touched.dedup();
            let views = self.disturbed(&swap, &touched, meter)?;
            if views.is_empty() {
                let total = |image: &dyn Fn(u32) -> u32| {
                    let hashes = touched
                        .iter()
                        .map(|&each| mix(self.graph.hash(each, |point| mix(7, image(point).into())), 0));
                    hashes.fold(0, u64::wrapping_add)
                };
                let is_kept =
                    total(&|point| point) == total(&|point| swap.get(&point).copied().unwrap_or(point));
                return Ok(if is_kept { Attempt::Found(swap) } else { Attempt::Failed });
            }
            let mut pairs = Vec::new();
            for (&[before, after], points) in &views {
                match views.get(&[after, before]).filter(|partners| partners.len() == points.len()) {
                    None => return Ok(Attempt::Failed),
                    Some(partners) => pairs.extend((points[0] < partners[0]).then_some((
                        points.len(),
                        points[0],
                        partners[0],
                    ))),
                }
            }
            // Where several partners look alike, one is guessed, and the others may then follow from it.
            pairs.sort_unstable();
            pairs.truncate(pairs.partition_point(|pair| pair.0 == 1).max(1));
            swap.extend(pairs.into_iter().flat_map(|(_, a, b)| [(a, b), (b, a)]));
        }
        Ok(Attempt::TooLarge)
    }

    /// The points that `swap` leaves in place though it changes their surroundings, by those before and after.
    fn disturbed(
        &self,
        swap: &Exchange,
        touched: &[u32],
        meter: &mut Meter,
    ) -> Result<FxHashMap<[u64; 2], Vec<u32>>, Exhausted> {
        let mut surroundings = std::collections::BTreeMap::<u32, [u64; 2]>::new();
        for &transition in touched {
            meter.spend(24 * self.graph.mentions(transition).len())?;
            for after in [false, true] {
                let colour = |point: u32| match swap.get(&point) {
                    Some(&image) => mix(7, if after { image } else { point }.into()),
                    None => self.colours[point as usize],
                };
                let hash = self.graph.hash(transition, colour);
                for mention in self
                    .graph
                    .mentions(transition)
                    .iter()
                    .filter(|mention| !swap.contains_key(&mention.point))
                {
                    let own = &mut surroundings.entry(mention.point).or_insert([colour(mention.point); 2])
                        [usize::from(after)];
                    *own = own.wrapping_add(mix(mix(hash, mention.role), colour(mention.partner)));
                }
            }
        }
        let mut views = FxHashMap::<[u64; 2], Vec<u32>>::default();
        for (point, view) in surroundings.into_iter().filter(|(_, [before, after])| before != after) {
            views.entry(view).or_default().push(point);
        }
        Ok(views)
    }
}
