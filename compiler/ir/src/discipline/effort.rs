//! The work that hard transitions may take together, so that many of them do not add up to a hang.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use rac_budget::{Budget, Cancellation, Exhausted};

/// A transition that needs no more steps than this for each of its parts is never refused.
const FREE_STEPS_PER_PART: u64 = 32;
/// Up to here, its steps come from [`ORDINARY_STEPS`].
const ORDINARY_STEPS_PER_PART: u64 = 512;
const ORDINARY_STEPS: u64 = 1 << 29;
/// The steps that one transition may borrow beyond that, from [`RESERVE`].
const LOAN: u64 = 1 << 24;
const RESERVE: u64 = 1 << 26;
/// Steps between two looks at the clock.
const POLL_INTERVAL: u64 = 1 << 14;

thread_local! {
    static SHARED: RefCell<Option<Effort>> = const { RefCell::new(None) };
}

/// The search reached its limit.
pub struct TooComplex;

struct Account {
    ordinary: u64,
    reserve: u64,
    time: Duration,
    time_spent: Duration,
    cancellation: Cancellation,
}

/// What discipline checking may still spend on hard transitions. Clones draw on the same account.
///
/// Automata are built deep inside the readers of files, so the account is found through the thread. Outside
/// [`Effort::share`], each check of an automaton has an account of its own, which limits steps alone.
#[derive(Clone)]
pub struct Effort(Rc<RefCell<Account>>);

impl Effort {
    fn new(time: Duration, cancellation: Cancellation) -> Self {
        let account = Account {
            ordinary: ORDINARY_STEPS,
            reserve: RESERVE,
            time,
            time_spent: Duration::ZERO,
            cancellation,
        };
        Self(Rc::new(RefCell::new(account)))
    }

    /// Runs `work` with one account for all the automata that it builds on this thread. The time of `budget`, or
    /// that of an enclosing call if it is less, bounds their hard transitions together.
    pub fn share<T>(budget: &Budget, work: impl FnOnce() -> T) -> T {
        struct Restore(Option<Effort>);
        impl Drop for Restore {
            fn drop(&mut self) {
                SHARED.set(self.0.take());
            }
        }
        let time = budget.time.min(Self::current().0.borrow().time);
        let _outer = Restore(SHARED.replace(Some(Self::new(time, budget.cancellation.clone()))));
        work()
    }

    /// Why the enclosing [`Effort::share`] refuses hard transitions, unless it is for their steps.
    pub fn exhausted() -> Option<Exhausted> {
        Self::current().0.borrow().exhausted(Duration::ZERO)
    }

    pub(super) fn current() -> Self {
        SHARED.with_borrow(Clone::clone).unwrap_or_else(|| Self::new(Duration::MAX, Cancellation::default()))
    }
}

impl Account {
    fn exhausted(&self, running: Duration) -> Option<Exhausted> {
        match self.cancellation.is_cancelled() {
            true => Some(Exhausted::Cancelled),
            false => (self.time_spent + running >= self.time).then_some(Exhausted::Time(self.time)),
        }
    }
}

/// What the current transition may spend. Its figures are readings of one counter of steps.
pub struct Allowance {
    effort: Effort,
    free: u64,
    ordinary: u64,
    next_poll: u64,
    /// When the free steps ran out.
    hard_since: Option<Instant>,
}

impl Allowance {
    pub fn new() -> Self {
        Self { effort: Effort::current(), free: 0, ordinary: 0, next_poll: 0, hard_since: None }
    }

    pub fn open(&mut self, steps: u64, parts: u64) {
        self.free = steps + FREE_STEPS_PER_PART * parts;
        let share = (ORDINARY_STEPS_PER_PART - FREE_STEPS_PER_PART) * parts;
        self.ordinary = self.free + share.min(self.effort.0.borrow().ordinary);
        self.next_poll = self.free;
    }

    #[inline]
    pub fn admit(&mut self, steps: u64) -> Result<(), TooComplex> {
        if steps <= self.next_poll { Ok(()) } else { self.poll(steps) }
    }

    #[cold]
    fn poll(&mut self, steps: u64) -> Result<(), TooComplex> {
        let account = self.effort.0.borrow();
        let limit = self.ordinary + LOAN.min(account.reserve);
        let running = self.hard_since.get_or_insert_with(Instant::now).elapsed();
        if steps > limit || account.exhausted(running).is_some() {
            return Err(TooComplex);
        }
        self.next_poll = limit.min(steps + POLL_INTERVAL);
        Ok(())
    }

    pub fn close(&mut self, steps: u64) {
        let Some(since) = self.hard_since.take() else { return };
        let mut account = self.effort.0.borrow_mut();
        account.time_spent += since.elapsed();
        account.ordinary -= steps.clamp(self.free, self.ordinary) - self.free;
        account.reserve = account.reserve.saturating_sub(steps.saturating_sub(self.ordinary));
    }

    pub fn is_cancelled(&self) -> bool {
        self.effort.0.borrow().cancellation.is_cancelled()
    }
}
