//! The requests behind a drawing of automata and of plays.

mod graph;
mod play;
mod wiring;

pub(crate) use graph::{Graph, at_cursor};
pub(crate) use play::{PlayParams, play};
