//! The wording that counterexamples and the log monitor share: why a letter is refused, and where.
//!
//! This crate knows nothing of solvers, logs or the file system.

mod refusal;
mod source;
mod spelling;

pub use refusal::{Refusal, Seen};
pub use source::Source;
pub use spelling::{applied, listed, word};
