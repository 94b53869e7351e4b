//! Budgets of time and memory, the meter that spends one, and the scheduler that shares one among searches.
//!
//! This crate knows nothing of automata.

mod budget;
mod memory;
mod meter;
mod scheduler;

pub use budget::{Budget, Cancellation, Exhausted};
pub use memory::CountingAllocator;
pub use meter::Meter;
pub use scheduler::Entrant;
