//! The explored states of one or two sides as one graph, and the reductions that keep their behaviour.

use indexmap::IndexSet;
use rac_budget::Meter;
use rac_ir::{Term, mask};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::alphabet::ACCEPT_TAG;
use crate::explore::Explorer;
use crate::label::{Label, LabelId, Labels, register};
use crate::partition::{INERT, Rows, components, in_order, refine};
use crate::{Attempt, unsupported};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge {
    pub label: LabelId,
    pub to: u32,
}

/// A state accepts where it has an edge with the tag for that.
#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub labels: Labels,
    pub edges: Rows<Edge>,
    /// By state, how many registers it has.
    pub registers: Vec<u32>,
}

/// The registers that a graph has kept of each state that it had.
#[derive(Default)]
pub(crate) struct Survivors {
    lists: IndexSet<Vec<u32>, FxBuildHasher>,
    by_state: Vec<u32>,
}

impl Survivors {
    /// `None` if all have been kept.
    pub fn of(&self, state: u32) -> Option<&[u32]> {
        Some(&self.lists[*self.by_state.get(state as usize)? as usize])
    }
}

impl Graph {
    pub fn len(&self) -> u32 {
        self.registers.len() as u32
    }

    /// Adds a state.
    pub fn push(&mut self, registers: u32, edges: &mut Vec<Edge>) {
        edges.sort_unstable();
        edges.dedup();
        self.edges.push(edges.drain(..));
        self.registers.push(registers);
    }

    /// Adds what `explorer` has found, and gives the number of its first state.
    pub fn append(&mut self, explorer: &Explorer, with_acceptance: bool, meter: &mut Meter) -> Attempt<u32> {
        let labels = Vec::from_iter(explorer.labels.iter().map(|label| self.labels.add(label.clone())));
        let (first, mut row) = (self.len(), Vec::new());
        for state in 0..explorer.len() as u32 {
            let (edges, registers) = (explorer.edges(state).unwrap_or_default(), explorer.registers(state));
            meter.spend(16 + 8 * edges.len() + registers as usize)?;
            row.extend(
                edges.iter().map(|edge| Edge { label: labels[edge.label as usize], to: first + edge.to }),
            );
            if with_acceptance && explorer.is_accepting(state) {
                row.push(Edge {
                    label: self.labels.add(Label::idle(ACCEPT_TAG, registers as usize)),
                    to: first + state,
                });
            }
            self.push(registers, &mut row);
        }
        Ok(first)
    }

    /// For each state, the edges that lead to it, turned round.
    pub fn reversed(&self) -> Rows<Edge> {
        Rows::grouped(
            self.registers.len(),
            self.edges.all().map(|(from, edge)| (edge.to, Edge { to: from, ..edge })),
        )
    }

    /// Drops the registers that no path looks at, such as stale copies of a message that only travel.
    pub fn drop_dead_registers(&mut self, meter: &mut Meter) -> Attempt<Survivors> {
        let words = mask::words_for(self.registers.iter().copied().max().unwrap_or(0) as usize);
        if words == 0 {
            return Ok(Survivors::default());
        }
        let mut reads = vec![0; self.labels.iter().count() * words];
        for (label, reads) in self.labels.iter().zip(reads.chunks_mut(words)) {
            meter.spend(16 + 4 * label.condition.conjuncts().len())?;
            label.for_each_read(|term| {
                term.register().into_iter().for_each(|read| mask::put(reads, read.0, true))
            });
        }
        let (reversed, mut live) = (self.reversed(), vec![0u64; self.registers.len() * words]);
        let (mut pending, mut is_pending) = (Vec::from_iter(0..self.len()), vec![true; self.registers.len()]);
        while let Some(state) = pending.pop() {
            is_pending[state as usize] = false;
            let after = Vec::from_iter(mask::ones(&live[state as usize * words..][..words]));
            for &Edge { label, to: from } in reversed.row(state) {
                meter.spend(8 + words + after.len())?;
                let (before, mut grew) = (&mut live[from as usize * words..][..words], false);
                for (known, read) in before.iter_mut().zip(&reads[label as usize * words..]) {
                    grew |= read & !*known != 0;
                    *known |= read;
                }
                for source in
                    after.iter().filter_map(|&kept| self.labels[label].next[kept as usize].register())
                {
                    grew |= !mask::get(before, source.0);
                    mask::put(before, source.0, true);
                }
                pending.extend(
                    (grew && !std::mem::replace(&mut is_pending[from as usize], true)).then_some(from),
                );
            }
        }

        let mut survivors = Survivors::default();
        for live in live.chunks(words) {
            survivors.by_state.push(survivors.lists.insert_full(mask::ones(live).collect()).0 as u32);
        }
        let (mut lean, mut known, mut row) = (Self::default(), FxHashMap::default(), Vec::new());
        for (state, &before) in (0..).zip(&survivors.by_state) {
            let kept = &survivors.lists[before as usize];
            for edge in self.edges.row(state) {
                let after = survivors.by_state[edge.to as usize];
                meter.spend(8 + kept.len())?;
                let label = *known.entry((edge.label, before, after)).or_insert_with(|| {
                    let label = &self.labels[edge.label];
                    let next = survivors.lists[after as usize]
                        .iter()
                        .map(|&kept| label.next[kept as usize])
                        .collect();
                    let place = |old: usize| kept.binary_search(&(old as u32)).map_or(Term::Empty, register);
                    Some(lean.labels.add(Label { next, ..label.clone() }.reading(place)?))
                });
                row.extend(label.map(|label| Edge { label, ..*edge }));
            }
            lean.push(kept.len() as u32, &mut row);
        }
        *self = lean;
        Ok(survivors)
    }

    /// Merges the states that are bisimilar with labels read as mere words, and gives what each has become.
    /// With `branching`, inert edges may be passed unseen, which collapses their cycles too.
    pub fn minimise(&mut self, branching: bool, meter: &mut Meter) -> Attempt<Vec<u32>> {
        meter.spend(64 * self.registers.len() + 24 * self.edges.items().len())?;
        let is_inert = Vec::from_iter(self.labels.iter().map(|label| branching && label.is_inert()));
        let word = |edge: Edge| if is_inert[edge.label as usize] { INERT } else { edge.label };
        let inert = self.edges.all().filter(|&(_, edge)| word(edge) == INERT);
        let cycles = components(self.registers.len(), inert.map(|(from, edge)| (from, edge.to)));
        let count = cycles.iter().max().map_or(0, |&last| last as usize + 1);
        let between = self
            .edges
            .all()
            .map(|(from, edge)| (cycles[from as usize], (word(edge), cycles[edge.to as usize])));
        let acyclic = Rows::grouped(count, between.filter(|&(from, edge)| edge != (INERT, from)));
        let mut sizes = vec![0; count];
        cycles.iter().zip(&self.registers).for_each(|(&cycle, &registers)| sizes[cycle as usize] = registers);
        let partition = refine(&acyclic, in_order(sizes.into_iter()).0, meter)?;
        let (blocks, merged) = in_order(cycles.iter().map(|&cycle| partition.blocks[cycle as usize]));

        let is_visible =
            |from: u32, edge: Edge| word(edge) != INERT || blocks[from as usize] != blocks[edge.to as usize];
        let visible = self.edges.all().filter(|&(from, edge)| is_visible(from, edge));
        let visible = visible.map(|(from, edge)| (from, Edge { to: blocks[edge.to as usize], ..edge }));
        let by_block =
            Rows::grouped(merged, visible.clone().map(|(from, edge)| (blocks[from as usize], edge)));
        let mut registers = vec![0; merged];
        blocks.iter().zip(&self.registers).for_each(|(&block, &count)| registers[block as usize] = count);
        let (mut quotient, mut row) = (Self::default(), Vec::new());
        for (block, registers) in (0..).zip(registers) {
            row.extend_from_slice(by_block.row(block));
            quotient.push(registers, &mut row);
        }

        // The refinement is not trusted: a cycle that cannot move on within its block must have all the block's edges.
        let by_cycle = Rows::grouped(count, visible.map(|(from, edge)| (cycles[from as usize], edge)));
        let mut is_checked = vec![false; count];
        for (&cycle, &block) in cycles.iter().zip(&blocks) {
            let stays = |&(label, to): &(u32, u32)| {
                label == INERT
                    && to < cycle
                    && partition.blocks[to as usize] == partition.blocks[cycle as usize]
            };
            if !std::mem::replace(&mut is_checked[cycle as usize], true)
                && !acyclic.row(cycle).iter().any(stays)
            {
                row.extend_from_slice(by_cycle.row(cycle));
                row.sort_unstable();
                row.dedup();
                if row.drain(..).ne(quotient.edges.row(block).iter().copied()) {
                    return unsupported("internal error in rac, not in the model: merged states differ");
                }
            }
        }
        (self.edges, self.registers) = (quotient.edges, quotient.registers);
        Ok(blocks)
    }

    /// The states that `start` leads to, in the order of their distance.
    pub fn reachable(&self, start: u32) -> Vec<u32> {
        flood(&self.edges, vec![start])
    }
}

/// The `seeds`, which differ, and then all that they lead to.
pub(crate) fn flood(edges: &Rows<Edge>, mut seeds: Vec<u32>) -> Vec<u32> {
    let (mut is_seen, mut done) = (vec![false; edges.rows()], 0);
    seeds.iter().for_each(|&seed| is_seen[seed as usize] = true);
    while let Some(&state) = seeds.get(done) {
        seeds.extend(
            edges
                .row(state)
                .iter()
                .map(|edge| edge.to)
                .filter(|&to| !std::mem::replace(&mut is_seen[to as usize], true)),
        );
        done += 1;
    }
    seeds
}
