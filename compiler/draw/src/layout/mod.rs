//! A layered layout, from top to bottom.
//!
//! Rows of states alternate with rows of labels. An arrow crosses the rows between its ends on one vertical
//! line, its *track*, and bends only in the gaps between rows. Each state, track and label has room of its own
//! in its row, so no label meets another label, a state or an arrow.
//!
//! With their default settings, the crates `dagre` 0.1.2 and `layout-rs` 0.1.3 draw RALib's passport model at least
//! three times as wide. Both aim all of a state's arrows at one point, so that long ones run together.

mod bends;
mod columns;
mod order;
mod ranks;
mod shapes;

use crate::graph::Graph;
pub use shapes::{ARROWHEAD, Picture, Point, RADIUS, Step};

/// The distance between neighbouring tracks, and between the ends of arrows on a state.
const SPACING: f64 = 16.0;

/// The rows that an arrow passes between its ends.
struct Track {
    /// The states at its ends, whichever way it points.
    upper: usize,
    lower: usize,
    label_row: usize,
}

/// What each row holds. A *block* is a state or a track; states are numbered first.
struct Grid {
    state_rows: Vec<usize>,
    /// One for each arrow of the graph.
    tracks: Vec<Track>,
    /// Blocks, from left to right.
    rows: Vec<Vec<usize>>,
}

impl Grid {
    fn new(graph: &Graph) -> Self {
        let state_rows: Vec<usize> = ranks::assign(graph).iter().map(|rank| 2 * rank).collect();
        let mut rows = vec![Vec::new(); state_rows.iter().max().map_or(0, |last| last + 1)];
        for (state, &row) in state_rows.iter().enumerate() {
            rows[row].push(state);
        }
        let mut tracks: Vec<Track> = Vec::new();
        for arrow in &graph.arrows {
            let (from, to) = (arrow.from, arrow.to);
            let (upper, lower) = if state_rows[from] < state_rows[to] { (from, to) } else { (to, from) };
            for row in &mut rows[state_rows[upper] + 1..state_rows[lower]] {
                row.push(state_rows.len() + tracks.len());
            }
            tracks.push(Track { upper, lower, label_row: 0 });
        }
        let mut grid = Self { state_rows, tracks, rows };
        grid.spread_labels(graph);
        grid
    }

    /// Short arrows have the least choice, so they go first; each takes the emptiest row, nearest its source.
    fn spread_labels(&mut self, graph: &Graph) {
        let rows = &self.state_rows;
        let mut arrows: Vec<_> = graph.arrows.iter().zip(&mut self.tracks).collect();
        arrows.sort_by_key(|(_, track)| rows[track.lower] - rows[track.upper]);
        let mut loads = vec![0; self.rows.len()];
        for (arrow, track) in arrows {
            let first = rows[track.upper] + 1;
            let choices = (first..rows[track.lower]).step_by(2);
            let best = choices.min_by_key(|&row| (loads[row], row.abs_diff(rows[arrow.from])));
            track.label_row = best.unwrap_or(first);
            loads[track.label_row] += arrow.label.width() as usize;
        }
    }

    /// The index of the arrow, if `block` is a track.
    fn arrow(&self, block: usize) -> Option<usize> {
        block.checked_sub(self.state_rows.len())
    }

    fn blocks(&self) -> usize {
        self.state_rows.len() + self.tracks.len()
    }
}

pub fn lay_out(graph: &Graph) -> Picture<'_> {
    let mut grid = Grid::new(graph);
    order::untangle(&mut grid);
    let columns = columns::assign(graph, &mut grid);
    shapes::draw(graph, &grid, &columns)
}

#[cfg(test)]
mod tests;
