//! Vertical positions, and the outlines, curves and labels that the formats write out.

use super::Grid;
use super::bends::{Bend, Gap};
use super::columns::Columns;
use crate::graph::Graph;
use crate::text::{LINE, Text};

/// That of a state's corners. A state with a short name is a circle.
pub const RADIUS: f64 = 16.0;
pub const ARROWHEAD: f64 = 8.0;
pub const LABEL_GAP: f64 = 6.0;
pub const LOOP_REACH: f64 = 26.0;
pub const START_REACH: f64 = 26.0;

/// `y` grows downwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

fn at(x: f64, y: f64) -> Point {
    Point { x, y }
}

pub struct Picture<'a> {
    /// In the order of the graph's states.
    pub states: Vec<Outline>,
    pub paths: Vec<Path<'a>>,
    pub top_left: Point,
    pub bottom_right: Point,
}

pub struct Outline {
    pub centre: Point,
    pub width: f64,
    pub height: f64,
}

/// An arrow. Its last step is straight, to carry the head.
pub struct Path<'a> {
    /// The initial arrow comes from no state.
    pub from: Option<usize>,
    pub to: usize,
    pub start: Point,
    pub steps: Vec<Step>,
    pub label: Label<'a>,
}

#[derive(Clone, Copy)]
pub enum Step {
    Line(Point),
    /// Two control points and the end.
    Curve([Point; 3]),
}

pub struct Label<'a> {
    pub text: &'a Text,
    /// The middle of the side that faces the arrow.
    pub anchor: Point,
    pub on_left: bool,
}

impl Step {
    pub fn end(self) -> Point {
        match self {
            Step::Line(end) | Step::Curve([_, _, end]) => end,
        }
    }
}

impl Label<'_> {
    pub fn corners(&self) -> [Point; 2] {
        let (width, half) = (self.text.width(), self.text.height() / 2.0);
        let left = if self.on_left { self.anchor.x - width } else { self.anchor.x };
        [at(left, self.anchor.y - half), at(left + width, self.anchor.y + half)]
    }
}

impl Outline {
    pub fn corners(&self) -> [Point; 2] {
        [-0.5, 0.5].map(|side| at(self.centre.x + side * self.width, self.centre.y + side * self.height))
    }

    /// The point on the top (`side` is -1) or the bottom (1) that is `port` from the middle.
    fn port(&self, port: f64, side: f64) -> Point {
        let depth = self.height / 2.0 - inset(port, self.width);
        at(self.centre.x + port, self.centre.y + side * depth)
    }
}

/// How far a rounded corner recedes, at `offset` from the middle of a side of this `length`.
fn inset(offset: f64, length: f64) -> f64 {
    let into_corner = (offset.abs() - (length / 2.0 - RADIUS)).clamp(0.0, RADIUS);
    RADIUS - (RADIUS * RADIUS - into_corner * into_corner).sqrt()
}

pub(super) fn draw<'a>(graph: &'a Graph, grid: &Grid, columns: &Columns) -> Picture<'a> {
    let (gaps, curves) = gaps(grid, columns);
    let bands = bands(graph, grid, &gaps);
    let middle = |row: usize| (bands[row].0 + bands[row].1) / 2.0;
    let states: Vec<_> = (graph.states.iter().enumerate())
        .map(|(state, node)| Outline {
            centre: at(columns.x[state], middle(grid.state_rows[state])),
            width: columns.widths[state],
            height: state_height(&node.name),
        })
        .collect();

    let mut paths = vec![start(graph, &states[graph.initial])];
    for (index, (arrow, track)) in graph.arrows.iter().zip(&grid.tracks).enumerate() {
        let x = columns.x[states.len() + index];
        let (first, last) = (grid.state_rows[track.upper], grid.state_rows[track.lower]);
        let top = states[track.upper].port(columns.ports[index][0], 1.0);
        let bottom = states[track.lower].port(columns.ports[index][1], -1.0);
        let [upper, lower] = curves[index];
        let mut points = [
            top,
            at(top.x, bands[first].1 + upper[0]),
            at(x, bands[first].1 + upper[1]),
            at(x, bands[last - 1].1 + lower[0]),
            at(bottom.x, bands[last - 1].1 + lower[1]),
            bottom,
        ];
        if arrow.from == track.lower {
            points.reverse();
        }
        let mut steps = Vec::new();
        for (a, b) in [(points[1], points[2]), (points[3], points[4])] {
            if (a.x - b.x).abs() > 0.05 {
                let y = (a.y + b.y) / 2.0;
                steps.extend([Step::Line(a), Step::Curve([at(a.x, y), at(b.x, y), b])]);
            }
        }
        steps.push(Step::Line(points[5]));
        let on_left = columns.on_left[index];
        let anchor = at(if on_left { x - LABEL_GAP } else { x + LABEL_GAP }, middle(track.label_row));
        let label = Label { text: &arrow.label, anchor, on_left };
        paths.push(Path { from: Some(arrow.from), to: arrow.to, start: points[0], steps, label });
    }
    for (state, node) in graph.states.iter().enumerate() {
        paths.extend(node.loops.iter().map(|text| self_loop(state, &states[state], text)));
    }

    let (mut top_left, mut bottom_right) = (states[0].centre, states[0].centre);
    let labels = paths.iter().flat_map(|path| path.label.corners());
    for point in states.iter().flat_map(Outline::corners).chain(labels) {
        top_left = at(top_left.x.min(point.x), top_left.y.min(point.y));
        bottom_right = at(bottom_right.x.max(point.x), bottom_right.y.max(point.y));
    }
    // Every track has a label, but it may be on the inner side.
    (top_left.x, bottom_right.x) = (top_left.x - LABEL_GAP, bottom_right.x + LABEL_GAP);
    Picture { states, paths, top_left, bottom_right }
}

fn state_height(name: &Text) -> f64 {
    name.height() + 2.0 * RADIUS - LINE
}

/// The gap below each row, and for each arrow its upper and its lower curve, as in [`Gap::curves`].
fn gaps(grid: &Grid, columns: &Columns) -> (Vec<Gap>, Vec<[[f64; 2]; 2]>) {
    let mut bends = vec![Vec::new(); grid.rows.len()];
    let mut places = Vec::new();
    for (index, (track, ports)) in grid.tracks.iter().zip(&columns.ports).enumerate() {
        let x = columns.x[grid.state_rows.len() + index];
        let upper = (grid.state_rows[track.upper], Bend { from: columns.x[track.upper] + ports[0], to: x });
        let lower =
            (grid.state_rows[track.lower] - 1, Bend { from: x, to: columns.x[track.lower] + ports[1] });
        places.push([upper, lower].map(|(row, bend)| {
            bends[row].push(bend);
            (row, bends[row].len() - 1)
        }));
    }
    let gaps = Vec::from_iter(bends.iter().map(|bends| Gap::new(bends)));
    let curves = places.iter().map(|ends| ends.map(|(row, bend)| gaps[row].curves[bend])).collect();
    (gaps, curves)
}

/// The top and bottom of each row.
fn bands(graph: &Graph, grid: &Grid, gaps: &[Gap]) -> Vec<(f64, f64)> {
    let mut heights = vec![0.0_f64; grid.rows.len()];
    for (state, node) in graph.states.iter().enumerate() {
        let loops = node.loops.as_ref().map_or(0.0, Text::height);
        let start = if state == graph.initial { graph.start.height() } else { 0.0 };
        let height = &mut heights[grid.state_rows[state]];
        *height = height.max(state_height(&node.name) + 2.0 * ARROWHEAD + 2.0).max(loops).max(start);
    }
    for (arrow, track) in graph.arrows.iter().zip(&grid.tracks) {
        heights[track.label_row] = heights[track.label_row].max(arrow.label.height());
    }
    let mut y = 0.0;
    let band = |(height, gap): (f64, &Gap)| {
        let top = y;
        y += height + gap.height;
        (top, top + height)
    };
    heights.into_iter().zip(gaps).map(band).collect()
}

fn start<'a>(graph: &'a Graph, state: &Outline) -> Path<'a> {
    let end = at(state.centre.x - state.width / 2.0, state.centre.y);
    let start = at(end.x - START_REACH, end.y);
    let label = Label { text: &graph.start, anchor: at(start.x - LABEL_GAP, end.y), on_left: true };
    Path { from: None, to: graph.initial, start, steps: vec![Step::Line(end)], label }
}

fn self_loop<'a>(state: usize, outline: &Outline, text: &'a Text) -> Path<'a> {
    const OPENING: f64 = 6.0;
    let (side, y) = (outline.centre.x + outline.width / 2.0, outline.centre.y);
    let x = side - inset(OPENING, outline.height);
    let turn =
        Step::Curve([at(side + 32.0, y - 22.0), at(side + 32.0, y + 19.0), at(x + 8.0, y + OPENING + 3.5)]);
    let label = Label { text, anchor: at(side + LOOP_REACH + LABEL_GAP, y), on_left: false };
    let steps = vec![turn, Step::Line(at(x, y + OPENING))];
    Path { from: Some(state), to: state, start: at(x, y - OPENING), steps, label }
}
