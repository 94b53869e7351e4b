//! A self-contained picture for the screen.

use crate::graph::Graph;
use crate::layout::{ARROWHEAD, Picture, Point, RADIUS, Step};
use crate::text::{LINE, Text};

const MARGIN: f64 = 14.0;
const TITLE_GAP: f64 = 12.0;
const RING_GAP: f64 = 3.0;

/// The picture brings its own background, so it is readable on any page, with or without these rules.
const STYLE: &str = "<style>
.rac-automaton text { white-space: pre; font-variant-ligatures: none }
@media (prefers-color-scheme: dark) {
  .rac-automaton .page { fill: #16191f }
  .rac-automaton text { fill: #e4e8ee }
  .rac-automaton .arrow { stroke: #98a3b3 }
  .rac-automaton .head { fill: #98a3b3 }
  .rac-automaton .state { fill: #1f2f47; stroke: #8fb6ee }
}
</style>
";

pub fn write(graph: &Graph, picture: &Picture) -> String {
    let Picture { top_left, bottom_right, .. } = picture;
    let title = Point { x: top_left.x, y: top_left.y - TITLE_GAP - graph.title.height() / 2.0 };
    let (x, y) = (top_left.x - MARGIN, title.y - graph.title.height() / 2.0 - MARGIN);
    let width = ((bottom_right.x - top_left.x).max(graph.title.width()) + 2.0 * MARGIN).ceil();
    let height = (bottom_right.y + MARGIN - y).ceil();
    let size = format!(r#"width="{width}" height="{height}""#);

    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"rac-automaton\" role=\"img\" {size} \
         viewBox=\"{x:.0} {y:.0} {width} {height}\" font-size=\"12\" fill=\"#1c2128\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace\">\n\
         <title>{}</title>\n{STYLE}\
         <rect class=\"page\" x=\"{x:.0}\" y=\"{y:.0}\" {size} rx=\"6\" fill=\"#fff\"/>\n",
        escape(&graph.title.lines.concat())
    );
    out += &text(&graph.title, title, r#" font-weight="bold""#);
    for path in &picture.paths {
        out += &arrow(path.start, &path.steps);
        let label = &path.label;
        out += &match label.on_left && label.text.lines.len() == 1 {
            true => text(label.text, label.anchor, r#" text-anchor="end""#),
            false => text(label.text, Point { x: label.corners()[0].x, ..label.anchor }, ""),
        };
    }
    for (node, outline) in graph.states.iter().zip(&picture.states) {
        let [corner, _] = outline.corners();
        for inset in std::iter::once(0.0).chain(node.accepting.then_some(RING_GAP)) {
            out += &format!(
                "<rect class=\"state\" x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"{}\" \
                 fill=\"#edf3fc\" stroke=\"#2b5797\" stroke-width=\"1.2\"/>\n",
                corner.x + inset,
                corner.y + inset,
                outline.width - 2.0 * inset,
                outline.height - 2.0 * inset,
                RADIUS - inset
            );
        }
        out += &text(&node.name, outline.centre, r#" text-anchor="middle""#);
    }
    out + "</svg>\n"
}

/// The head is a shape of its own: a marker needs an id, which would clash among pictures on one page.
fn arrow(start: Point, steps: &[Step]) -> String {
    let Some((last, steps)) = steps.split_last() else { return String::new() };
    let (tip, before) = (last.end(), steps.last().map_or(start, |step| step.end()));
    let (sin, cos) = (before.y - tip.y).atan2(before.x - tip.x).sin_cos();
    let near_tip = |back: f64, aside: f64| {
        point(Point { x: tip.x + back * cos - aside * sin, y: tip.y + back * sin + aside * cos })
    };
    let mut line = format!("M{}", point(start));
    for step in steps {
        line += &match *step {
            Step::Line(end) => format!("L{}", point(end)),
            Step::Curve(points) => format!("C{}", points.map(point).join(" ")),
        };
    }
    let neck = near_tip(ARROWHEAD - 2.0, 0.0);
    format!(
        "<path class=\"arrow\" d=\"{line}L{neck}\" fill=\"none\" stroke=\"#56606e\" stroke-width=\"1.2\"/>\n\
         <path class=\"head\" d=\"M{}L{} {neck} {}Z\" fill=\"#56606e\"/>\n",
        point(tip),
        near_tip(ARROWHEAD + 1.0, 3.6),
        near_tip(ARROWHEAD + 1.0, -3.6)
    )
}

fn point(Point { x, y }: Point) -> String {
    format!("{x:.1},{y:.1}")
}

/// Lines that are centred vertically on `anchor`.
fn text(text: &Text, anchor: Point, attributes: &str) -> String {
    let first_baseline = anchor.y - text.height() / 2.0 + 0.75 * LINE;
    let line = |(index, line): (usize, &String)| {
        let (x, y) = (anchor.x, first_baseline + index as f64 * LINE);
        format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" xml:space=\"preserve\"{attributes}>{}</text>\n",
            escape(line)
        )
    };
    text.lines.iter().enumerate().map(line).collect()
}

fn escape(line: &str) -> String {
    line.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
