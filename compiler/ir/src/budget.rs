//! Limits on time and memory, and cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::memory;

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
    /// The allowance of [`Meter::within`].
    #[error("the search reached its limit of steps")]
    Steps,
}

/// Steps between two looks at the clock. A step is a few nanoseconds of work.
const POLL_INTERVAL: u64 = 1 << 14;

/// Rough figures for a block that has long left the cache, and for giving pages back to the system.
const NANOS_TO_FREE_A_BLOCK: u64 = 100;
const BYTES_FREED_IN_A_NANO: u64 = 4;

static RUNNING_METERS: AtomicUsize = AtomicUsize::new(0);

/// A budget that is being spent, on the thread that made the meter.
#[derive(Debug)]
pub struct Meter {
    budget: Budget,
    started: Instant,
    bytes_at_start: isize,
    blocks_at_start: isize,
    steps: u64,
    step_limit: u64,
    next_poll: u64,
    timed_out: bool,
    /// In a race, the fewest steps in which anyone has finished.
    finish_line: Option<Arc<AtomicU64>>,
}

impl Meter {
    pub fn new(budget: &Budget) -> Self {
        RUNNING_METERS.fetch_add(1, Relaxed);
        Self {
            budget: budget.clone(),
            started: Instant::now(),
            bytes_at_start: memory::thread_bytes(),
            blocks_at_start: memory::thread_blocks(),
            steps: 0,
            step_limit: u64::MAX,
            next_poll: 0,
            timed_out: false,
            finish_line: None,
        }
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
        let outer_limit = self.step_limit;
        self.step_limit = outer_limit.min(self.steps.saturating_add(steps));
        self.next_poll = self.next_poll.min(self.step_limit);
        let result = work(self);
        self.step_limit = outer_limit;
        match result {
            Err(Exhausted::Steps) if self.steps < outer_limit => Ok(None),
            other => other.map(Some),
        }
    }

    /// Runs two procedures at once. The `rival` starts `handicap` steps behind, and may have no result.
    ///
    /// The winner is the one that needs fewer steps, not less time, so it is the same on every run.
    pub fn race<T: Send>(
        &mut self,
        handicap: u64,
        favourite: impl FnOnce(&mut Self) -> Result<T, Exhausted>,
        rival: impl FnOnce(&mut Self) -> Result<Option<T>, Exhausted> + Send,
    ) -> Result<T, Exhausted> {
        let line = Arc::new(AtomicU64::new(u64::MAX));
        let (budget, started, step_limit) = (self.budget.clone(), self.started, self.step_limit);
        let rival_start = self.steps.saturating_add(handicap);
        let run_rival = || {
            // Most races end during this pause.
            std::thread::park_timeout(Duration::from_nanos(handicap.saturating_mul(2)));
            let mut meter = Meter::new(&budget);
            (meter.started, meter.steps, meter.step_limit) = (started, rival_start, step_limit);
            meter.finish_line = Some(line.clone());
            meter.poll().ok()?;
            let result = rival(&mut meter).inspect_err(make_room).ok()??;
            line.fetch_min(meter.steps, Relaxed);
            Some((meter.steps, result))
        };
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().spawn_scoped(scope, run_rival).ok();
            let outer_line = self.finish_line.replace(line.clone());
            let own = favourite(self).inspect_err(make_room);
            self.finish_line = outer_line;
            if own.is_ok() {
                line.fetch_min(self.steps, Relaxed);
            }
            let other = thread.and_then(|thread| {
                thread.thread().unpark();
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            match other {
                Some((steps, result)) if own.is_err() || steps < self.steps => {
                    (self.steps, self.next_poll) = (steps, steps);
                    Ok(result)
                }
                _ => own,
            }
        })
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Exhausted> {
        let overtaken = self.finish_line.as_ref().is_some_and(|line| self.steps > line.load(Relaxed));
        if overtaken || self.budget.cancellation.is_cancelled() {
            Err(Exhausted::Cancelled)
        } else if self.steps >= self.step_limit {
            Err(Exhausted::Steps)
        } else if self.out_of_time() {
            Err(Exhausted::Time(self.budget.time))
        } else if self.out_of_memory() {
            Err(Exhausted::Memory(self.budget.memory))
        } else {
            self.next_poll = (self.steps + POLL_INTERVAL).min(self.step_limit);
            Ok(())
        }
    }

    /// Work stops early enough to free what it holds within the budget, and then stays stopped.
    fn out_of_time(&mut self) -> bool {
        let blocks = (memory::thread_blocks() - self.blocks_at_start).max(0) as u64;
        let bytes = (memory::thread_bytes() - self.bytes_at_start).max(0) as u64;
        let nanos = blocks * NANOS_TO_FREE_A_BLOCK + bytes / BYTES_FREED_IN_A_NANO;
        let clean_up = Duration::from_nanos(nanos).min(self.budget.time / 4);
        self.timed_out |= self.started.elapsed() + clean_up >= self.budget.time;
        self.timed_out
    }

    /// When the process is over the limit, only work that holds a large share of it gives up.
    fn out_of_memory(&self) -> bool {
        let limit = self.budget.memory;
        let own = (memory::thread_bytes() - self.bytes_at_start).max(0) as usize;
        memory::process_bytes().max(0) as usize > limit && own > limit / (2 * RUNNING_METERS.load(Relaxed))
    }
}

fn make_room(limit: &Exhausted) {
    if matches!(limit, Exhausted::Memory(_)) {
        memory::release();
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        RUNNING_METERS.fetch_sub(1, Relaxed);
    }
}
