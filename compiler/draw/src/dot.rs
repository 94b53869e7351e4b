//! Graphviz's language.

use crate::graph::Graph;
use crate::text::Text;

const STYLE: &str = r#"  graph [bgcolor=white, fontname=Courier, fontsize=12, labelloc=t, nodesep=0.4, pad=0.15];
  node [shape=ellipse, width=0.45, height=0.45, margin=0.04, fontname=Courier, fontsize=11];
  edge [arrowsize=0.7, fontname=Courier, fontsize=11];
"#;

pub fn write(graph: &Graph) -> String {
    let mut out = format!("digraph automaton {{\n{STYLE}  label={};\n\n", centred(&graph.title));
    let shape = if graph.start.lines.is_empty() { "none, height=0" } else { "none" };
    out += &format!("  start [shape={shape}, label={}];\n", centred(&graph.start));
    for (state, node) in graph.states.iter().enumerate() {
        let ring = if node.accepting { ", peripheries=2" } else { "" };
        out += &format!("  s{state} [label={}{ring}];\n", centred(&node.name));
    }
    out += &format!("\n  start -> s{};\n", graph.initial);
    let arrows = graph.arrows.iter().map(|arrow| (arrow.from, arrow.to, &arrow.label));
    let loops = (graph.states.iter().enumerate()).filter_map(|(s, node)| Some((s, s, node.loops.as_ref()?)));
    for (from, to, label) in arrows.chain(loops) {
        // Graphviz leaves no room between a label and the arrows beside it.
        let lines: Vec<_> = label.lines.iter().map(|line| format!(" {}  \\l", escape(line))).collect();
        out += &format!("  s{from} -> s{to} [label={}];\n", joined(&lines, ""));
    }
    out + "}\n"
}

fn centred(text: &Text) -> String {
    joined(&text.lines.iter().map(|line| escape(line)).collect::<Vec<_>>(), "\\n")
}

/// One string for each line, because Graphviz limits the length of a quoted string.
fn joined(lines: &[String], line_break: &str) -> String {
    format!("\"{}\"", lines.join(&format!("{line_break}\"\n    + \"")))
}

/// Graphviz expands entities in labels, as well as backslashes.
fn escape(line: &str) -> String {
    line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
