use super::{Point, Step, lay_out};
use crate::graph::{Arrow, Graph, State};
use crate::text::{Text, screen_columns};

fn random_text(random: &mut fastrand::Rng) -> Text {
    let length = if random.u8(..8) == 0 { 130 } else { 20 };
    Text::new(&"x".repeat(random.usize(1..length)), screen_columns)
}

fn random_graph(random: &mut fastrand::Rng) -> Graph {
    let states = random.usize(1..12);
    let drawn = (0..states)
        .map(|_| State {
            name: random_text(random),
            accepting: false,
            loops: random.bool().then(|| random_text(random)),
        })
        .collect();
    let mut ends: Vec<_> = (0..states * states).map(|pair| (pair / states, pair % states)).collect();
    let sparseness = random.u8(1..8);
    ends.retain(|(from, to)| from != to && random.u8(..sparseness) == 0);
    let arrows = ends.into_iter().map(|(from, to)| Arrow { from, to, label: random_text(random) }).collect();
    let (initial, start) = (random.usize(..states), random_text(random));
    Graph { name: String::new(), title: Text::default(), states: drawn, arrows, initial, start }
}

/// Points along a step, from end to end.
fn trace(from: Point, step: Step) -> Vec<Point> {
    const PIECES: u8 = 24;
    let Step::Curve([b, c, d]) = step else { return vec![from, step.end()] };
    let point = |piece| {
        let t = f64::from(piece) / f64::from(PIECES);
        let s = 1.0 - t;
        let mix = |a, b, c, d| s * s * s * a + 3.0 * s * t * (s * b + t * c) + t * t * t * d;
        Point { x: mix(from.x, b.x, c.x, d.x), y: mix(from.y, b.y, c.y, d.y) }
    };
    (0..=PIECES).map(point).collect()
}

/// Boxes that together cover a step.
fn cover(from: Point, step: Step) -> Vec<[Point; 2]> {
    let corner = |pair: &[Point], pick: fn(f64, f64) -> f64| Point {
        x: pick(pair[0].x, pair[1].x),
        y: pick(pair[0].y, pair[1].y),
    };
    trace(from, step).windows(2).map(|pair| [corner(pair, f64::min), corner(pair, f64::max)]).collect()
}

fn overlap([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    a.x + 0.01 < d.x && c.x + 0.01 < b.x && a.y + 0.01 < d.y && c.y + 0.01 < b.y
}

#[test]
fn nothing_overlaps_a_label_or_a_state_and_all_is_in_view() {
    for seed in 0..150 {
        let graph = random_graph(&mut fastrand::Rng::with_seed(seed));
        let picture = lay_out(&graph);
        let loops = graph.states.iter().filter(|node| node.loops.is_some()).count();
        assert_eq!(picture.paths.len(), 1 + graph.arrows.len() + loops);
        let in_view = |[a, b]: [Point; 2]| {
            let (low, high) = (picture.top_left, picture.bottom_right);
            low.x <= a.x + 0.01 && low.y <= a.y && b.x <= high.x + 0.01 && b.y <= high.y
        };
        let states = picture.states.iter().map(|state| state.corners());
        let boxes: Vec<_> = states.chain(picture.paths.iter().map(|path| path.label.corners())).collect();
        for (index, &one) in boxes.iter().enumerate() {
            assert!(in_view(one), "seed {seed}");
            assert!(!boxes[..index].iter().any(|&other| overlap(one, other)), "seed {seed}");
        }
        for path in &picture.paths {
            let mut position = path.start;
            for &step in &path.steps {
                for piece in cover(position, step) {
                    let mut hit = (0..boxes.len()).filter(|&index| overlap(piece, boxes[index]));
                    assert!(hit.all(|index| index == path.to || Some(index) == path.from), "seed {seed}");
                    assert!(in_view(piece), "seed {seed}");
                }
                position = step.end();
            }
            let touches = |Point { x, y }, state: usize| {
                let near = [Point { x: x - 1.0, y: y - 1.0 }, Point { x: x + 1.0, y: y + 1.0 }];
                overlap(near, boxes[state])
            };
            assert!(touches(position, path.to), "seed {seed}");
            assert!(path.from.is_none_or(|from| touches(path.start, from)), "seed {seed}");
        }
    }
}

fn distance(point: Point, line: &[Point]) -> f64 {
    let to_piece = |piece: &[Point]| {
        let (dx, dy) = (piece[1].x - piece[0].x, piece[1].y - piece[0].y);
        let (x, y) = (point.x - piece[0].x, point.y - piece[0].y);
        let along = ((x * dx + y * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        (x - along * dx).hypot(y - along * dy)
    };
    line.windows(2).map(to_piece).fold(f64::MAX, f64::min)
}

#[test]
fn arrows_that_do_not_cross_keep_apart() {
    let mut long_pairs = 0;
    for seed in 0..150 {
        let graph = random_graph(&mut fastrand::Rng::with_seed(seed));
        // With more, the lanes of a gap may have to narrow.
        if graph.arrows.len() > 30 {
            continue;
        }
        let mut curves = Vec::new();
        for path in lay_out(&graph).paths.iter().filter(|path| path.from != Some(path.to)) {
            for pair in path.steps.windows(2).filter(|pair| matches!(pair[1], Step::Curve(_))) {
                let mut curve = trace(pair[0].end(), pair[1]);
                curve.sort_by(|a, b| a.y.total_cmp(&b.y));
                curves.push(curve);
            }
        }
        for (index, one) in curves.iter().enumerate() {
            for other in &curves[..index] {
                let [(a, b), (c, d)] = [one, other].map(|curve| (curve[0], curve[curve.len() - 1]));
                if a.y < d.y && c.y < b.y && (a.x < c.x) == (b.x < d.x) {
                    let least = one.iter().map(|&point| distance(point, other)).fold(f64::MAX, f64::min);
                    assert!(least > 4.0, "seed {seed}: {least:.1} between the curves from {a:?} and {c:?}");
                    long_pairs += usize::from((a.x - b.x).abs() > 300.0 && (a.x - c.x).abs() < 20.0);
                }
            }
        }
    }
    assert!(long_pairs > 0);
}
