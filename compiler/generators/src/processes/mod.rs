//! Random π-calculus processes, and what the calculus's own rules say of them.

mod random;
mod rules;
mod term;

pub use random::nearly_equal;
pub use rules::are_bisimilar;
pub use term::{Program, pifra, rabit};
