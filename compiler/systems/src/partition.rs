//! The coarsest branching bisimulation of a labelled graph, by refining signatures.
//!
//! Signatures are the inductive ones of Martens and Laveaux. Only states with an edge into a part that has just
//! left its block are signed again, and the largest part of a block stays, so a state moves a few times at most.

use std::collections::VecDeque;
use std::ops::Range;

use indexmap::IndexSet;
use petgraph::graph::DiGraph;
use rac_budget::{Exhausted, Meter};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The label of the edges that may be passed unseen. A graph without any is refined to strong bisimilarity.
pub const INERT: u32 = u32::MAX;

/// Edges as a label and a target, in a row for each state.
#[derive(Clone, Debug)]
pub struct Rows<T = (u32, u32)> {
    ends: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { ends: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Rows<T> {
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.ends.push(self.items.len() as u32);
    }

    /// This many `rows`, of items that each come after the number of their row.
    pub fn grouped(rows: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut ends = vec![0u32; rows + 1];
        items.clone().for_each(|(row, _)| ends[row as usize + 1] += 1);
        (0..rows).for_each(|row| ends[row + 1] += ends[row]);
        let (mut next, mut all) = (ends.clone(), vec![T::default(); ends[rows] as usize]);
        for (row, item) in items {
            all[next[row as usize] as usize] = item;
            next[row as usize] += 1;
        }
        Self { ends, items: all }
    }

    pub fn rows(&self) -> usize {
        self.ends.len() - 1
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub fn row(&self, row: u32) -> &[T] {
        &self.items[self.ends[row as usize] as usize..self.ends[row as usize + 1] as usize]
    }

    /// Every item after the number of its row.
    pub fn all(&self) -> impl Iterator<Item = (u32, T)> + Clone + '_ {
        (0..self.rows() as u32).flat_map(|row| self.row(row).iter().map(move |&item| (row, item)))
    }
}

/// For each state the number of its strongly connected component, such that no edge leads to a higher one.
pub(crate) fn components(states: usize, edges: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut graph = DiGraph::<(), ()>::with_capacity(states, 0);
    (0..states).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    if graph.edge_count() == 0 {
        return (0..states as u32).collect();
    }
    let mut numbers = vec![0; states];
    for (number, members) in (0..).zip(petgraph::algo::kosaraju_scc(&graph)) {
        members.iter().for_each(|member| numbers[member.index()] = number);
    }
    numbers
}

struct Block {
    members: Range<usize>,
    /// Its members from here on are to be signed again.
    marked: usize,
}

/// The blocks of the states, and the splits that made them.
pub struct Partition {
    pub blocks: Vec<u32>,
    /// For each block, the one that it left and at which split, counted from 1.
    pub origins: Vec<(u32, u32)>,
}

struct Refiner<'a> {
    edges: &'a Rows,
    /// For each state, the sources of its edges and whether those are inert.
    sources: Rows<(u32, bool)>,
    partition: Partition,
    blocks: Vec<Block>,
    members: Vec<u32>,
    places: Vec<usize>,
    pending: VecDeque<u32>,
    /// Of the states that are being signed.
    signatures: Vec<u32>,
}

/// The coarsest stable partition within the given `kinds`, which are numbered from 0 without gaps.
/// Every inert edge must lead to an earlier state.
pub fn refine(edges: &Rows, kinds: Vec<u32>, meter: &mut Meter) -> Result<Partition, Exhausted> {
    meter.spend(8 * edges.items.len())?;
    let count = kinds.iter().max().map_or(0, |&last| last as usize + 1);
    let Rows { ends, items: members } = Rows::grouped(count, kinds.iter().copied().zip(0u32..));
    let mut places = vec![0; members.len()];
    members.iter().enumerate().for_each(|(place, &state)| places[state as usize] = place);
    let block =
        |ends: &[u32]| Block { members: ends[0] as usize..ends[1] as usize, marked: ends[0] as usize };
    let mut refiner = Refiner {
        edges,
        sources: Rows::grouped(
            edges.rows(),
            edges.all().map(|(from, (label, to))| (to, (from, label == INERT))),
        ),
        signatures: vec![0; kinds.len()],
        partition: Partition { blocks: kinds, origins: (0..count as u32).map(|block| (block, 0)).collect() },
        blocks: ends.windows(2).map(block).collect(),
        members,
        places,
        pending: (0..count as u32).collect(),
    };
    let mut time = 0;
    while let Some(block) = refiner.pending.pop_front() {
        time += 1;
        refiner.split(block, time, meter)?;
    }
    Ok(refiner.partition)
}

impl Refiner<'_> {
    #[inline]
    fn swap(&mut self, a: usize, b: usize) {
        self.members.swap(a, b);
        self.places[self.members[a] as usize] = a;
        self.places[self.members[b] as usize] = b;
    }

    #[inline]
    fn mark(&mut self, state: u32) {
        let (number, place) = (self.partition.blocks[state as usize], self.places[state as usize]);
        let block = &mut self.blocks[number as usize];
        if place < block.marked && block.members.len() > 1 {
            self.pending.extend((block.marked == block.members.end).then_some(number));
            block.marked -= 1;
            let first = block.marked;
            self.swap(place, first);
        }
    }

    /// Signs the marked states of `block`, and gives how many states have each signature. The unmarked have 0.
    fn sign(&mut self, block: u32, meter: &mut Meter) -> Result<Vec<usize>, Exhausted> {
        let Range { start, end } = self.blocks[block as usize].members;
        let mut place = end;
        while place > self.blocks[block as usize].marked {
            place -= 1;
            let state = self.members[place];
            for index in 0..self.sources.row(state).len() {
                let (source, is_inert) = self.sources.row(state)[index];
                if is_inert && self.partition.blocks[source as usize] == block {
                    self.mark(source);
                }
            }
        }
        let marked = self.blocks[block as usize].marked;
        self.members[marked..end].sort_unstable();
        (marked..end).for_each(|place| self.places[self.members[place] as usize] = place);

        // An inert edge within the block stands as its target's signature, which no block's number can be.
        const WITHIN: u64 = u64::MAX << 31;
        let mut known = IndexSet::<Box<[u64]>, FxBuildHasher>::default();
        let (mut sizes, mut own) = (vec![marked - start], Vec::new());
        for &state in &self.members[marked..end] {
            meter.spend(24 + 8 * self.edges.row(state).len())?;
            own.clear();
            own.extend(self.edges.row(state).iter().map(|&(label, to)| {
                match self.partition.blocks[to as usize] {
                    same if same == block && label == INERT && self.places[to as usize] < marked => WITHIN,
                    same if same == block && label == INERT => {
                        WITHIN | u64::from(self.signatures[to as usize])
                    }
                    other => u64::from(label) << 32 | u64::from(other),
                }
            }));
            own.sort_unstable();
            own.dedup();
            let inherited = own.split_last().filter(|(last, _)| **last > WITHIN).and_then(|(last, rest)| {
                let signature = (last - WITHIN) as usize;
                rest.iter().all(|edge| known[signature - 1].binary_search(edge).is_ok()).then_some(signature)
            });
            let signature = inherited.unwrap_or_else(|| {
                1 + known.get_index_of(&own[..]).unwrap_or_else(|| known.insert_full(own[..].into()).0)
            });
            sizes.resize(known.len() + 1, 0);
            sizes[signature] += 1;
            self.signatures[state as usize] = signature as u32;
        }
        Ok(sizes)
    }

    fn split(&mut self, block: u32, time: u32, meter: &mut Meter) -> Result<(), Exhausted> {
        let sizes = self.sign(block, meter)?;
        let Block { members: Range { mut start, end }, marked } = self.blocks[block as usize];
        let signatures = &self.signatures;
        self.members[marked..end].sort_unstable_by_key(|&state| signatures[state as usize]);
        (marked..end).for_each(|place| self.places[self.members[place] as usize] = place);
        let (largest, first_new) = ((0..sizes.len()).max_by_key(|&part| sizes[part]), self.blocks.len());
        for (part, size) in sizes.into_iter().enumerate().filter(|&(_, size)| size > 0) {
            let members = start..start + size;
            start += size;
            if Some(part) == largest {
                self.blocks[block as usize] = Block { marked: members.end, members };
                continue;
            }
            self.members[members.clone()]
                .iter()
                .for_each(|&state| self.partition.blocks[state as usize] = self.blocks.len() as u32);
            self.blocks.push(Block { marked: members.end, members });
            self.partition.origins.push((block, time));
        }
        let moved = Vec::from_iter(
            self.blocks[first_new..].iter().flat_map(|new| &self.members[new.members.clone()]).copied(),
        );
        for state in moved {
            meter.spend(4 + 6 * self.sources.row(state).len())?;
            let own = self.partition.blocks[state as usize];
            for index in 0..self.sources.row(state).len() {
                let (source, is_inert) = self.sources.row(state)[index];
                if !is_inert || self.partition.blocks[source as usize] != own {
                    self.mark(source);
                }
            }
            if self
                .edges
                .row(state)
                .iter()
                .any(|&(label, to)| label == INERT && self.partition.blocks[to as usize] == block)
            {
                self.mark(state);
            }
        }
        Ok(())
    }
}

/// The numbers in the order in which they first come, and how many there are.
pub(crate) fn in_order(numbers: impl Iterator<Item = u32>) -> (Vec<u32>, usize) {
    let mut known = FxHashMap::default();
    let number = |old: u32| {
        let next = known.len() as u32;
        *known.entry(old).or_insert(next)
    };
    (numbers.map(number).collect(), known.len())
}
