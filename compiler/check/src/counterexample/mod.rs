//! From Attacker's strategy, or from a word, to plays that people can read.

mod contents;
pub(crate) mod distinct;
mod locks;
pub(crate) mod model;
pub(crate) mod narrate;
mod parts;
mod relevance;
pub(crate) mod snapshots;
pub(crate) mod spelling;
mod table;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod words;
