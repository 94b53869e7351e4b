//! The spending of a budget.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::scheduler::Lane;
use crate::{Budget, Exhausted, memory};

/// Steps between two looks at the clock. A step is a few nanoseconds of work.
const POLL_INTERVAL: u64 = 1 << 14;

/// Rough figures for a block that has long left the cache, and for giving pages back to the system.
const NANOS_TO_FREE_A_BLOCK: u64 = 100;
const BYTES_FREED_IN_A_NANO: u64 = 4;

static RUNNING_METERS: AtomicUsize = AtomicUsize::new(0);

/// A budget that is being spent, on the thread that made the meter.
#[derive(Debug)]
pub struct Meter {
    pub(crate) terms: Terms,
    bytes_at_start: isize,
    blocks_at_start: isize,
    steps: u64,
    next_poll: u64,
    timed_out: bool,
}

/// What a meter hands on to the entrants of a race.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub budget: Budget,
    pub started: Instant,
    pub step_limit: u64,
    pub may_start_threads: bool,
    /// The races that this work is in, the outermost first.
    pub lanes: Vec<Lane>,
}

impl Meter {
    pub fn new(budget: &Budget) -> Self {
        let (budget, started, lanes) = (budget.clone(), Instant::now(), Vec::new());
        Self::resume(Terms { budget, started, step_limit: u64::MAX, may_start_threads: true, lanes }, 0)
    }

    pub(crate) fn resume(terms: Terms, steps: u64) -> Self {
        RUNNING_METERS.fetch_add(1, Relaxed);
        let (bytes_at_start, blocks_at_start) = (memory::thread_bytes(), memory::thread_blocks());
        Self { terms, bytes_at_start, blocks_at_start, steps, next_poll: 0, timed_out: false }
    }

    /// Races run as they do where the system refuses a thread.
    pub fn without_threads(mut self) -> Self {
        self.terms.may_start_threads = false;
        self
    }

    /// Moves the count of steps, after work that was counted elsewhere.
    pub(crate) fn set_steps(&mut self, steps: u64) {
        (self.steps, self.next_poll) = (steps, steps);
    }

    /// Records `steps` of work, and fails once the budget is gone.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.steps += steps as u64;
        if self.steps < self.next_poll { Ok(()) } else { self.poll() }
    }

    /// The work so far. Unlike time, it is the same on every run.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Runs `work` for at most `steps`, and gives `None` if it needs more.
    pub fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        let outer_limit = self.terms.step_limit;
        self.terms.step_limit = outer_limit.min(self.steps.saturating_add(steps));
        self.next_poll = self.next_poll.min(self.terms.step_limit);
        let result = work(self);
        self.terms.step_limit = outer_limit;
        match result {
            Err(Exhausted::Steps) if self.steps < outer_limit => Ok(None),
            other => other.map(Some),
        }
    }

    /// Runs `work` against time and memory, but counts none of its steps. That suits work whose result is kept
    /// for later checks, since their counts must not depend on which came first.
    pub fn uncounted<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        work(&mut Self::resume(Terms { step_limit: u64::MAX, lanes: Vec::new(), ..self.terms.clone() }, 0))
    }

    #[cold]
    pub(crate) fn poll(&mut self) -> Result<(), Exhausted> {
        let Terms { budget, step_limit, lanes, .. } = &self.terms;
        let (time, memory, step_limit) = (budget.time, budget.memory, *step_limit);
        if !lanes.iter().all(|lane| lane.advance(self.steps)) || budget.cancellation.is_cancelled() {
            Err(Exhausted::Cancelled)
        } else if self.steps >= step_limit {
            Err(Exhausted::Steps)
        } else if self.out_of_time() {
            Err(Exhausted::Time(time))
        } else if self.out_of_memory() {
            Err(Exhausted::Memory(memory))
        } else {
            self.next_poll = (self.steps + POLL_INTERVAL).min(step_limit);
            Ok(())
        }
    }

    /// Work stops early enough to free what it holds within the budget, and then stays stopped.
    fn out_of_time(&mut self) -> bool {
        let blocks = (memory::thread_blocks() - self.blocks_at_start).max(0) as u64;
        let bytes = (memory::thread_bytes() - self.bytes_at_start).max(0) as u64;
        let nanos = blocks * NANOS_TO_FREE_A_BLOCK + bytes / BYTES_FREED_IN_A_NANO;
        let clean_up = Duration::from_nanos(nanos).min(self.terms.budget.time / 4);
        self.timed_out |= self.terms.started.elapsed() + clean_up >= self.terms.budget.time;
        self.timed_out
    }

    /// When the process is over the limit, only work that holds a large share of it gives up.
    fn out_of_memory(&self) -> bool {
        let limit = self.terms.budget.memory;
        let own = (memory::thread_bytes() - self.bytes_at_start).max(0) as usize;
        memory::process_bytes().max(0) as usize > limit && own > limit / (2 * RUNNING_METERS.load(Relaxed))
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        RUNNING_METERS.fetch_sub(1, Relaxed);
    }
}
