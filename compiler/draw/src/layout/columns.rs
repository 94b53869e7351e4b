//! Horizontal positions: blocks keep their order and their distance, and arrows run as straight as they can.

use std::collections::BTreeMap;

use super::shapes::{LABEL_GAP, LOOP_REACH, RADIUS, START_REACH};
use super::{Grid, SPACING};
use crate::graph::Graph;

const RELAXATIONS: usize = 200;
const STRAIGHTENINGS: usize = 8;
/// How many places in rows the search for label positions may look at.
const LABEL_EFFORT: usize = 300_000;

pub struct Columns {
    /// The centre of each block.
    pub x: Vec<f64>,
    /// The width of each state.
    pub widths: Vec<f64>,
    /// Where each arrow meets its upper and its lower state, from their centres.
    pub ports: Vec<[f64; 2]>,
    /// Whether each arrow's label is to the left of its track.
    pub on_left: Vec<bool>,
}

/// For each block, some other blocks and a distance to each.
type Offsets = Vec<Vec<(usize, f64)>>;

pub fn assign(graph: &Graph, grid: &mut Grid) -> Columns {
    let states = graph.states.len();
    let mut columns = Columns {
        x: Vec::new(),
        widths: graph.states.iter().map(|node| (node.name.width() + 17.0).max(2.0 * RADIUS)).collect(),
        ports: vec![[0.0; 2]; grid.tracks.len()],
        on_left: vec![false; grid.tracks.len()],
    };
    columns.spread_ports(grid);
    let mut pulls: Offsets = vec![Vec::new(); grid.blocks()];
    for (arrow, track) in grid.tracks.iter().enumerate() {
        for (state, port) in [track.upper, track.lower].into_iter().zip(columns.ports[arrow]) {
            pulls[states + arrow].push((state, port));
            pulls[state].push((states + arrow, -port));
        }
    }
    // An arrow on the left of its states has its label on the left, out of the others' way.
    for (arrow, [upper, lower]) in columns.ports.iter().enumerate() {
        columns.on_left[arrow] = upper + lower < 0.0 || (upper + lower == 0.0 && *upper < 0.0);
    }
    columns.tuck_labels(graph, grid);
    columns.x = Clearances::new(graph, grid, &columns).settle(&pulls);
    columns
}

impl Columns {
    /// Moves labels along and across their tracks while that makes the picture narrower.
    fn tuck_labels(&mut self, graph: &Graph, grid: &mut Grid) {
        let mut trials = LABEL_EFFORT / grid.rows.iter().map(Vec::len).sum::<usize>();
        let mut narrowest = Clearances::new(graph, grid, self).breadth();
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for arrow in 0..grid.tracks.len() {
                let track = &grid.tracks[arrow];
                let rows = (grid.state_rows[track.upper] + 1..grid.state_rows[track.lower]).step_by(2);
                for place in rows.flat_map(|row| [(row, false), (row, true)]) {
                    let Some(left) = trials.checked_sub(1) else { return };
                    trials = left;
                    let before = (grid.tracks[arrow].label_row, self.on_left[arrow]);
                    (grid.tracks[arrow].label_row, self.on_left[arrow]) = place;
                    let breadth = Clearances::new(graph, grid, self).breadth();
                    if breadth < narrowest - 1.0 {
                        (narrowest, has_improved) = (breadth, true);
                    } else {
                        (grid.tracks[arrow].label_row, self.on_left[arrow]) = before;
                    }
                }
            }
        }
    }

    /// Gives the arrows on each side of a state a place each, in the order of their tracks.
    fn spread_ports(&mut self, grid: &Grid) {
        let mut sides = vec![[Vec::new(), Vec::new()]; self.widths.len()];
        for (row, blocks) in grid.rows.iter().enumerate() {
            for arrow in blocks.iter().filter_map(|&block| grid.arrow(block)) {
                let track = &grid.tracks[arrow];
                for (end, state) in [track.upper, track.lower].into_iter().enumerate() {
                    if grid.state_rows[state].abs_diff(row) == 1 {
                        sides[state][end].push(arrow);
                    }
                }
            }
        }
        for (width, sides) in self.widths.iter_mut().zip(sides) {
            for (end, arrows) in sides.iter().enumerate() {
                let span = arrows.len() as f64 * SPACING;
                *width = width.max(span + if arrows.len() > 2 { SPACING / 2.0 } else { 0.0 });
                for (place, &arrow) in arrows.iter().enumerate() {
                    self.ports[arrow][end] = (place as f64 + 0.5) * SPACING - span / 2.0;
                }
            }
        }
    }

    /// The room that `block` needs in `row`, to the left and to the right of its centre.
    fn room(&self, graph: &Graph, grid: &Grid, block: usize, row: usize) -> (f64, f64) {
        let bare = SPACING / 2.0;
        let Some(arrow) = grid.arrow(block) else {
            let half = self.widths[block] / 2.0 + SPACING;
            let start = (block == graph.initial).then(|| START_REACH + LABEL_GAP + graph.start.width());
            let loops = graph.states[block].loops.as_ref().map(|text| LOOP_REACH + LABEL_GAP + text.width());
            return (half + start.unwrap_or(0.0), half + loops.unwrap_or(0.0));
        };
        let labelled = LABEL_GAP + graph.arrows[arrow].label.width() + SPACING;
        match (grid.tracks[arrow].label_row == row, self.on_left[arrow]) {
            (false, _) => (bare, bare),
            (true, true) => (labelled, bare),
            (true, false) => (bare, labelled),
        }
    }
}

/// The least distances between blocks that are neighbours in some row.
struct Clearances {
    left: Offsets,
    right: Offsets,
    /// Each block comes after all that are to its left.
    order: Vec<usize>,
}

impl Clearances {
    fn new(graph: &Graph, grid: &Grid, columns: &Columns) -> Self {
        let mut distances = BTreeMap::new();
        for (row, blocks) in grid.rows.iter().enumerate() {
            let room = |block| columns.room(graph, grid, block, row);
            for pair in blocks.windows(2) {
                let distance = distances.entry((pair[0], pair[1])).or_insert(0.0_f64);
                *distance = distance.max(room(pair[0]).1 + room(pair[1]).0);
            }
        }
        let mut left: Offsets = vec![Vec::new(); grid.blocks()];
        let mut right = left.clone();
        for ((a, b), distance) in distances {
            right[a].push((b, distance));
            left[b].push((a, distance));
        }
        let mut waiting: Vec<_> = left.iter().map(Vec::len).collect();
        let mut ready: Vec<_> = (0..grid.blocks()).filter(|&block| waiting[block] == 0).collect();
        let mut order = Vec::new();
        while let Some(block) = ready.pop() {
            order.push(block);
            for &(next, _) in &right[block] {
                waiting[next] -= 1;
                if waiting[next] == 0 {
                    ready.push(next);
                }
            }
        }
        Self { left, right, order }
    }

    fn least(&self, block: usize, x: &[f64]) -> f64 {
        self.left[block].iter().map(|&(other, distance)| x[other] + distance).fold(f64::MIN, f64::max)
    }

    fn most(&self, block: usize, x: &[f64]) -> f64 {
        self.right[block].iter().map(|&(other, distance)| x[other] - distance).fold(f64::MAX, f64::min)
    }

    /// Grows with the width of the picture, but also rewards a gain away from its widest part.
    fn breadth(&self) -> f64 {
        self.pushed(vec![0.0; self.order.len()]).map(|(right, left)| right - left).sum()
    }

    /// Pushing right and pushing left both clear every overlap, and so does their mean.
    fn separate(&self, wanted: Vec<f64>) -> Vec<f64> {
        self.pushed(wanted).map(|(right, left)| (right + left) / 2.0).collect()
    }

    /// Where each block ends up if overlaps are cleared to the right, and if they are cleared to the left.
    fn pushed(&self, wanted: Vec<f64>) -> impl Iterator<Item = (f64, f64)> {
        let (mut rightwards, mut leftwards) = (wanted.clone(), wanted);
        for &block in &self.order {
            rightwards[block] = rightwards[block].max(self.least(block, &rightwards));
        }
        for &block in self.order.iter().rev() {
            leftwards[block] = leftwards[block].min(self.most(block, &leftwards));
        }
        rightwards.into_iter().zip(leftwards)
    }

    /// Relaxes arrows like springs, then moves each block into line with one that it is tied to.
    fn settle(&self, pulls: &Offsets) -> Vec<f64> {
        let targets = |block: usize, x: &[f64]| -> Vec<f64> {
            pulls[block].iter().map(|&(other, offset)| x[other] + offset).collect()
        };
        let mut x = vec![0.0; pulls.len()];
        for _ in 0..RELAXATIONS {
            let mean = |block: usize| {
                let pull: f64 = pulls[block].iter().map(|&(other, offset)| x[other] + offset).sum();
                (pull + x[block]) / (pulls[block].len() + 1) as f64
            };
            x = self.separate((0..pulls.len()).map(mean).collect());
        }
        for _ in 0..STRAIGHTENINGS {
            for &block in self.order.iter().chain(self.order.iter().rev()) {
                let mut targets = targets(block, &x);
                if targets.is_empty() {
                    continue;
                }
                targets.sort_by(f64::total_cmp);
                let (least, most) = (self.least(block, &x), self.most(block, &x));
                let medians = [targets[(targets.len() - 1) / 2], targets[targets.len() / 2]];
                let reach = |target: f64| target.max(least).min(most);
                let cost = |target: f64| ((reach(target) - target).abs(), (target - x[block]).abs());
                x[block] = reach(medians[usize::from(cost(medians[1]) < cost(medians[0]))]);
            }
        }
        x
    }
}
