//! Pictures of register automata: Graphviz's DOT, SVG and TikZ.
//!
//! This crate knows nothing of solvers or of the file system, and runs no other program.

mod dot;
mod graph;
mod layout;
mod paper;
mod svg;
mod tex;
mod text;
mod tikz;

use rac_ir::{Automaton, TransitionId};

use graph::Graph;

/// The largest automaton that [`svg`] and [`tikz`] lay out.
const MOST_STATES: usize = 500;
const MOST_TRANSITIONS: usize = 5_000;

/// How transitions are labelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Labels {
    /// As in `.ra` source, from the tag onwards.
    #[default]
    Source,
    /// As `t, X, i, Z`. A transition that this cannot express keeps its source label.
    Paper,
}

/// An automaton to draw.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub automaton: &'a Automaton,
    /// A transition's label as its author wrote it, which keeps the names of its variables.
    pub written: &'a dyn Fn(TransitionId) -> Option<String>,
}

impl<'a> From<&'a Automaton> for Subject<'a> {
    fn from(automaton: &'a Automaton) -> Self {
        Self { automaton, written: &|_| None }
    }
}

/// Why an automaton has no picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct DrawError {
    pub message: String,
    pub help: Option<String>,
}

/// A graph for Graphviz to lay out. It has no limit on size.
pub fn dot<'a>(subject: impl Into<Subject<'a>>, labels: Labels) -> Result<String, DrawError> {
    Ok(dot::write(&Graph::new(subject.into(), labels, text::screen_columns)))
}

/// A finished picture, of up to 500 states and 5,000 transitions.
pub fn svg<'a>(subject: impl Into<Subject<'a>>, labels: Labels) -> Result<String, DrawError> {
    let subject = subject.into();
    check_size(subject.automaton)?;
    let graph = Graph::new(subject, labels, text::screen_columns);
    Ok(svg::write(&graph, &layout::lay_out(&graph)))
}

/// A LaTeX document that holds one `tikzpicture`. It has the limits of [`svg`], and must fit those of TeX.
pub fn tikz<'a>(subject: impl Into<Subject<'a>>, labels: Labels) -> Result<String, DrawError> {
    let subject = subject.into();
    check_size(subject.automaton)?;
    let graph = Graph::new(subject, labels, tex::columns);
    tikz::write(&graph, &layout::lay_out(&graph))
}

fn check_size(automaton: &Automaton) -> Result<(), DrawError> {
    let sizes = [
        (automaton.states.len(), MOST_STATES, "states"),
        (automaton.transitions.len(), MOST_TRANSITIONS, "transitions"),
    ];
    let Some((size, most, parts)) = sizes.into_iter().find(|(size, most, _)| size > most) else {
        return Ok(());
    };
    let name = text::visible(&automaton.name);
    Err(DrawError {
        message: format!("`{name}` is too large to draw: it has {size} {parts}, and the limit is {most}"),
        help: Some("draw a smaller instance, or emit `dot`, which has no limit".into()),
    })
}
