//! Limits on time and memory, and cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// What one check may spend.
#[derive(Clone, Debug)]
pub struct Budget {
    pub time: Duration,
    /// In bytes, shared by all the work that runs at once in this process.
    pub memory: usize,
    pub cancellation: Cancellation,
}

impl Default for Budget {
    fn default() -> Self {
        Self { time: Duration::from_secs(10), memory: 2 << 30, cancellation: Cancellation::default() }
    }
}

impl Budget {
    /// For work that is bounded in another way.
    pub fn unlimited() -> Self {
        Self { time: Duration::MAX, memory: usize::MAX, ..Self::default() }
    }
}

/// A flag that stops the work of every budget that holds a clone of it.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// The limit that stopped some work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Exhausted {
    #[error("the time budget of {} s ran out", .0.as_secs_f64())]
    Time(Duration),
    #[error("the memory budget of {} MiB ran out", .0 >> 20)]
    Memory(usize),
    #[error("the check was cancelled")]
    Cancelled,
    /// The allowance of [`Meter::within`](crate::Meter::within).
    #[error("the search reached its limit of steps")]
    Steps,
}
