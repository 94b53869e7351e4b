//! Silent paths as single edges.
//!
//! A silent step brings in no public name, so a path of them only asks about the registers and rearranges
//! them. There are finitely many such labels, which is why every closure ends.

use rac_budget::Meter;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Attempt;
use crate::alphabet::{ACCEPT_TAG, SILENT_TAG};
use crate::graph::{Edge, Graph};
use crate::label::{Label, LabelId};
use crate::partition::Rows;

impl Graph {
    /// The silent paths from `state` that stay `within` some states, the empty one first if it is wanted.
    /// One is left out where another does the same under fewer conditions.
    pub fn silent_paths(
        &mut self,
        state: u32,
        with_empty: bool,
        within: impl Fn(u32) -> bool,
        meter: &mut Meter,
    ) -> Attempt<Vec<Edge>> {
        let empty = self.labels.add(Label::idle(SILENT_TAG, self.registers[state as usize] as usize));
        let (mut paths, mut done) = (vec![Edge { label: empty, to: state }], 0);
        let mut by_end = FxHashMap::<u32, SmallVec<[LabelId; 2]>>::default();
        while let Some(&path) = paths.get(done) {
            done += 1;
            for &edge in self.edges.row(path.to) {
                meter.spend(2)?;
                if !self.labels[edge.label].is_silent() || !within(edge.to) {
                    continue;
                }
                let Some(label) = self.labels.then(path.label, edge.label)? else { continue };
                let known = by_end.entry(edge.to).or_insert_with(|| {
                    SmallVec::from_iter((with_empty && edge.to == state).then_some(empty))
                });
                let new = &self.labels[label];
                meter
                    .spend((16 + new.next.len() + 4 * new.condition.conjuncts().len()) * (1 + known.len()))?;
                let covers = |&old: &LabelId| {
                    old == label
                        || (self.labels[old].next == new.next
                            && new.condition.implies(&self.labels[old].condition))
                };
                if !known.iter().any(covers) {
                    known.push(label);
                    paths.push(Edge { label, to: edge.to });
                }
            }
        }
        Ok(paths.split_off(usize::from(!with_empty)))
    }

    /// Gives each state that `starts` lead to the edges that `rewrite` makes from the silent paths of all states.
    fn rewrite(
        &mut self,
        starts: &[u32],
        mut rewrite: impl FnMut(&mut Self, &Rows<Edge>, u32, &mut Vec<Edge>, &mut Meter) -> Attempt<()>,
        meter: &mut Meter,
    ) -> Attempt<()> {
        let mut is_wanted = vec![false; self.registers.len()];
        starts
            .iter()
            .flat_map(|&start| self.reachable(start))
            .for_each(|state| is_wanted[state as usize] = true);
        let mut paths = Rows::default();
        for state in 0..self.len() {
            paths.push(if is_wanted[state as usize] {
                self.silent_paths(state, true, |_| true, meter)?
            } else {
                Vec::new()
            });
        }
        let (mut rewritten, mut row) = (Self::default(), Vec::new());
        for state in 0..self.len() {
            rewrite(self, &paths, state, &mut row, meter)?;
            meter.spend(16 * row.len())?;
            rewritten.push(self.registers[state as usize], &mut row);
        }
        self.edges = rewritten.edges;
        Ok(())
    }

    /// The letters of `state` after each of its silent `paths`.
    fn letters_after(&mut self, paths: &[Edge], meter: &mut Meter) -> Attempt<Vec<Edge>> {
        let mut letters = Vec::new();
        for path in paths {
            for &edge in self.edges.row(path.to) {
                meter.spend(24)?;
                if !self.labels[edge.label].is_silent() {
                    letters.extend(
                        self.labels.then(path.label, edge.label)?.map(|label| Edge { label, ..edge }),
                    );
                }
            }
        }
        letters.sort_unstable();
        letters.dedup();
        Ok(letters)
    }

    /// Replaces the edges by weak ones: any silent path, and any letter between two. The strong games on the
    /// result are the weak games on the original.
    pub fn saturate(&mut self, starts: &[u32], meter: &mut Meter) -> Attempt<()> {
        let weaken =
            |graph: &mut Self, paths: &Rows<Edge>, state: u32, row: &mut Vec<Edge>, meter: &mut Meter| {
                row.extend_from_slice(paths.row(state));
                for letter in graph.letters_after(paths.row(state), meter)? {
                    meter.spend(16 * paths.row(letter.to).len())?;
                    for path in paths.row(letter.to) {
                        row.extend(
                            graph.labels.then(letter.label, path.label)?.map(|label| Edge { label, ..*path }),
                        );
                    }
                }
                Ok(())
            };
        self.rewrite(starts, weaken, meter)
    }

    /// Removes the silent edges and keeps the words. Silent steps are put off until the next letter, except
    /// where acceptance rests on their conditions. From a start every condition is settled.
    pub fn skip_silent_edges(&mut self, starts: &[u32], meter: &mut Meter) -> Attempt<()> {
        let accepts = Vec::from_iter((0..self.len()).map(|state| self.accepts(state)));
        let skip = |graph: &mut Self,
                    paths: &Rows<Edge>,
                    state: u32,
                    row: &mut Vec<Edge>,
                    meter: &mut Meter| {
            let endings = |state: u32| paths.row(state).iter().filter(|path| accepts[path.to as usize]);
            let surely_ends = |graph: &Self, state: u32| {
                endings(state).any(|path| graph.labels[path.label].condition.is_true())
            };
            if surely_ends(graph, state) {
                let label =
                    graph.labels.add(Label::idle(ACCEPT_TAG, graph.registers[state as usize] as usize));
                row.push(Edge { label, to: state });
            }
            for letter in graph.letters_after(paths.row(state), meter)? {
                meter.spend(4 * paths.row(letter.to).len())?;
                if graph.labels[letter.label].tag == ACCEPT_TAG {
                    continue;
                }
                row.push(letter);
                if !surely_ends(graph, letter.to) {
                    for path in endings(letter.to) {
                        row.extend(
                            graph.labels.then(letter.label, path.label)?.map(|label| Edge { label, ..*path }),
                        );
                    }
                }
            }
            Ok(())
        };
        self.rewrite(starts, skip, meter)
    }

    pub fn accepts(&self, state: u32) -> bool {
        self.edges.row(state).iter().any(|edge| self.labels[edge.label].tag == ACCEPT_TAG)
    }
}
