//! A LaTeX document around one picture that carries all its styles, so that it can be moved elsewhere.

use crate::graph::Graph;
use crate::layout::{Picture, Point, RADIUS, Step};
use crate::text::Text;
use crate::{DrawError, tex};

/// Points for each unit of the layout. At this scale a column holds a character of 8 pt typewriter type.
const SCALE: f64 = 0.6;
/// TeX has no length over 16,383 pt.
const MOST_POINTS: f64 = 16_000.0;
/// A picture is one box, which must fit in TeX's fixed memory.
const MOST_BYTES: usize = 500_000;

/// The page is cut to the picture by hand, as the `standalone` class is missing from small installations.
const OPENING: &str = r"\documentclass{article}
\usepackage{amssymb,tikz}
\newsavebox{\automaton}
\begin{document}
\begin{lrbox}{\automaton}
% To use the picture elsewhere, copy the tikzpicture and load amssymb and tikz.
";

const CLOSING: &str = r"\end{lrbox}
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\pdfpagewidth=\dimexpr\wd\automaton+12pt\relax
\pdfpageheight=\dimexpr\ht\automaton+\dp\automaton+12pt\relax
\hoffset=\dimexpr6pt-1in\relax
\voffset=\hoffset
\shipout\box\automaton
\end{document}
";

pub fn write(graph: &Graph, picture: &Picture) -> Result<String, DrawError> {
    let Picture { top_left, bottom_right, .. } = *picture;
    let extent = (bottom_right.x - top_left.x).max(bottom_right.y - top_left.y) * SCALE;
    if extent > MOST_POINTS {
        return Err(too_large(
            graph,
            &format!("it is {extent:.0} pt across, and the limit is {MOST_POINTS} pt"),
        ));
    }
    let point = |Point { x, y }| format!("({},{})", number(x - top_left.x), number(y - top_left.y));

    let mut out = format!("{OPENING}% {}\n", comment(&graph.title));
    out += &format!(
        r"\begin{{tikzpicture}}[x={SCALE}pt, y=-{SCALE}pt, >=stealth,
    every node/.style={{font=\fontsize{{8}}{{9.6}}\ttfamily\frenchspacing, inner sep=0pt, align=left}},
    ra state/.style 2 args={{draw, rounded corners={}pt, align=center,
      minimum width=#1*{SCALE}pt, minimum height=#2*{SCALE}pt}},
    ra accepting/.style={{double, double distance=1pt}},
    ra arrow/.style={{->, shorten >=0.8pt}}]
",
        number(RADIUS * SCALE - 0.1)
    );
    for path in &picture.paths {
        let name = |state: usize| comment(&graph.states[state].name);
        out += &format!("  % {} -> {}\n", path.from.map_or("start".into(), name), name(path.to));
        out += &format!("  \\draw[ra arrow] {}", point(path.start));
        for step in &path.steps {
            out += &match *step {
                Step::Line(end) => format!(" -- {}", point(end)),
                Step::Curve([a, b, end]) => {
                    format!(" .. controls {} and {} .. {}", point(a), point(b), point(end))
                }
            };
        }
        out += ";\n";
        let label = &path.label;
        if !label.text.lines.is_empty() {
            let side = if label.on_left { "east" } else { "west" };
            out +=
                &format!("  \\node[anchor={side}] at {} {{{}}};\n", point(label.anchor), lines(label.text));
        }
    }
    out += "  % states\n";
    for (state, (node, outline)) in graph.states.iter().zip(&picture.states).enumerate() {
        out += &format!(
            "  \\node[ra state={{{}}}{{{}}}{}] (s{state}) at {} {{{}}};\n",
            number(outline.width),
            number(outline.height),
            if node.accepting { ", ra accepting" } else { "" },
            point(outline.centre),
            lines(&node.name)
        );
    }
    out += "\\end{tikzpicture}\n";
    if out.len() > MOST_BYTES {
        let (size, most) = (out.len().div_ceil(1000), MOST_BYTES / 1000);
        return Err(too_large(graph, &format!("it takes {size} kB of TikZ, and the limit is {most} kB")));
    }
    Ok(out + CLOSING)
}

fn too_large(graph: &Graph, reason: &str) -> DrawError {
    DrawError {
        message: format!("the picture of `{}` is too large for TeX: {reason}", graph.name),
        help: Some("draw a smaller instance, or emit `svg` or `dot`".into()),
    }
}

fn number(value: f64) -> String {
    format!("{value:.1}").trim_end_matches(".0").into()
}

fn lines(text: &Text) -> String {
    text.lines.iter().map(|line| tex::escape(line)).collect::<Vec<_>>().join("\\\\\n    ")
}

/// The first line, in ASCII. TeX would read `^^M` as the end of the comment.
fn comment(text: &Text) -> String {
    text.lines.first().map_or(String::new(), |line| line.replace(|c: char| !c.is_ascii() || c == '^', "?"))
}
