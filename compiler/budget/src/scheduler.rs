//! Shares one budget among several searches, with the same outcome on every run.
//!
//! Each entrant has a clock that counts its steps. The winner is the one whose clock is earliest when it has a
//! result, so the others run on to that reading, whatever the system's scheduler has done with their threads.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::meter::Terms;
use crate::{Exhausted, Meter, memory};

/// Most races end within this many steps, which is less than starting their threads would cost.
const FIRST_TURN: u64 = 1 << 15;

type Outcome<T> = Result<Option<T>, Exhausted>;
type Work<'a, T> = Box<dyn Fn(&mut Meter) -> Outcome<T> + Sync + 'a>;

/// One search in a race. It may end without a result, and may be run again from its start.
pub struct Entrant<'a, T> {
    /// It starts after this many steps, or as soon as all entrants with a smaller delay have given up.
    pub delay: u64,
    /// It is a long shot, so later entrants do not wait for it to give up.
    pub is_optional: bool,
    pub work: Work<'a, T>,
}

/// How an entrant ended, and its clock then.
struct Finish<T> {
    clock: u64,
    outcome: Outcome<T>,
}

impl Meter {
    /// The result that takes the fewest steps, or `None` if all `entrants` give up. They are in order of delay.
    pub fn race<T: Send>(&mut self, entrants: &[Entrant<T>]) -> Outcome<T> {
        let mut finishes = in_turns(self, entrants);
        let has_result = |finish: &Finish<T>| matches!(finish.outcome, Ok(Some(_)));
        let winner =
            (0..finishes.len()).filter(|&at| has_result(&finishes[at])).min_by_key(|&at| finishes[at].clock);
        if let Some(Finish { clock, outcome }) = winner.map(|at| finishes.swap_remove(at)) {
            self.set_steps(clock);
            return outcome;
        }
        self.set_steps(finishes.iter().map(|finish| finish.clock).fold(self.steps(), u64::max));
        // An entrant that ran out of memory left the others to go on, so theirs is the limit that counts.
        let limits = finishes.into_iter().filter_map(|finish| finish.outcome.err());
        limits.min_by_key(|limit| matches!(limit, Exhausted::Memory(_))).map_or(Ok(None), Err)
    }
}

impl<T> Entrant<'_, T> {
    fn run(&self, terms: Terms, clock: u64) -> Finish<T> {
        let mut meter = Meter::resume(terms, clock);
        let outcome = meter.poll().and_then(|()| (self.work)(&mut meter));
        if matches!(outcome, Err(Exhausted::Memory(_))) {
            memory::release();
        }
        Finish { clock: meter.steps(), outcome }
    }
}

/// One thread for each entrant, the first on this one. `None` if the system refuses a thread.
fn side_by_side<T: Send>(meter: &Meter, entrants: &[Entrant<T>]) -> Option<Vec<Finish<T>>> {
    let (terms, start) = (&meter.terms, meter.steps());
    let runners = entrants.iter().map(|entrant| Runner::new(start, entrant)).collect();
    let track = Arc::new(Track {
        standings: Mutex::new(Standings { runners, finish_line: u64::MAX }),
        moved: Condvar::new(),
    });
    let run = |index: usize| {
        let lane = Lane { track: track.clone(), index };
        let _abort = AbortOnPanic(&track);
        let (clock, mut terms) = (lane.wait_for_start(), terms.clone());
        terms.lanes.push(lane.clone());
        let finish = entrants[index].run(terms, clock);
        lane.finish(finish.clock, matches!(finish.outcome, Ok(Some(_))));
        finish
    };
    std::thread::scope(|scope| {
        let spawn = |index: usize| std::thread::Builder::new().spawn_scoped(scope, move || run(index)).ok();
        let Some(threads) = (1..entrants.len()).map(spawn).collect::<Option<Vec<_>>>() else {
            track.abort();
            return None;
        };
        let first = Vec::from_iter((!entrants.is_empty()).then(|| run(0)));
        let others = threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        Some(first.into_iter().chain(others).collect())
    })
}

/// Runs each entrant anew up to a horizon that doubles, until one has a result. That is the result that threads give.
/// After the first turn, threads take over if there are any.
fn in_turns<T: Send>(meter: &Meter, entrants: &[Entrant<T>]) -> Vec<Finish<T>> {
    let (start, limit) = (meter.steps(), meter.terms.step_limit);
    let mut runners: Vec<Runner> = entrants.iter().map(|entrant| Runner::new(start, entrant)).collect();
    let mut finishes: Vec<Finish<T>> =
        entrants.iter().map(|_| Finish { clock: start, outcome: Ok(None) }).collect();
    let mut turn = FIRST_TURN;
    loop {
        let mut horizon = start.saturating_add(turn).min(limit);
        let mut is_last = horizon == limit;
        for (index, entrant) in entrants.iter().enumerate() {
            if runners[index].stage == Stage::Finished {
                continue;
            }
            let terms = Terms { step_limit: horizon, may_start_threads: false, ..meter.terms.clone() };
            let finish = &mut finishes[index];
            *finish = entrant.run(terms, starting_clock(&runners, index).min(horizon));
            if finish.clock >= horizon {
                finish.outcome = Err(Exhausted::Steps);
                continue;
            }
            (runners[index].stage, runners[index].clock) = (Stage::Finished, finish.clock);
            if matches!(finish.outcome, Ok(Some(_))) {
                (horizon, is_last) = (finish.clock, true);
            }
        }
        if is_last || runners.iter().all(|runner| runner.stage == Stage::Finished) {
            return finishes;
        }
        if turn == FIRST_TURN
            && meter.terms.may_start_threads
            && let Some(finishes) = side_by_side(meter, entrants)
        {
            return finishes;
        }
        turn = turn.saturating_mul(2);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Waiting,
    Running,
    Finished,
}

#[derive(Debug)]
struct Runner {
    /// When it starts at the latest.
    due: u64,
    is_optional: bool,
    clock: u64,
    stage: Stage,
}

impl Runner {
    fn new<T>(start: u64, entrant: &Entrant<T>) -> Self {
        let due = start.saturating_add(entrant.delay);
        Self { due, is_optional: entrant.is_optional, clock: due, stage: Stage::Waiting }
    }

    fn holds_back(&self, later: u64) -> bool {
        self.due < later && !self.is_optional
    }
}

/// When a runner is due, or else when the last of those before it gave up.
fn starting_clock(runners: &[Runner], index: usize) -> u64 {
    let due = runners[index].due;
    let earlier = runners.iter().filter(|other| other.holds_back(due));
    earlier
        .map(|other| if other.stage == Stage::Finished { other.clock.min(due) } else { due })
        .max()
        .unwrap_or(due)
}

#[derive(Debug)]
struct Standings {
    runners: Vec<Runner>,
    /// The earliest clock at which anyone has had a result.
    finish_line: u64,
}

impl Standings {
    fn may_start(&self, index: usize) -> bool {
        let due = self.runners[index].due;
        let mut earlier = self.runners.iter().filter(|other| other.holds_back(due));
        self.finish_line == 0
            || earlier.clone().any(|other| other.stage != Stage::Waiting && other.clock >= due)
            || earlier.all(|other| other.stage == Stage::Finished)
    }
}

#[derive(Debug)]
struct Track {
    standings: Mutex<Standings>,
    moved: Condvar,
}

impl Track {
    fn standings(&self) -> MutexGuard<'_, Standings> {
        self.standings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn abort(&self) {
        self.standings().finish_line = 0;
        self.moved.notify_all();
    }
}

struct AbortOnPanic<'a>(&'a Track);

impl Drop for AbortOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.abort();
        }
    }
}

/// One entrant's place in a race on threads.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    track: Arc<Track>,
    index: usize,
}

impl Lane {
    fn wait_for_start(&self) -> u64 {
        let waited = self.track.moved.wait_while(self.track.standings(), |now| !now.may_start(self.index));
        let runners = &mut waited.unwrap_or_else(PoisonError::into_inner).runners;
        let clock = starting_clock(runners, self.index);
        (runners[self.index].stage, runners[self.index].clock) = (Stage::Running, clock);
        clock
    }

    /// Reports the entrant's clock, and says whether it can still win.
    pub fn advance(&self, clock: u64) -> bool {
        let mut standings = self.track.standings();
        let own = &mut standings.runners[self.index].clock;
        *own = clock.max(*own);
        if standings.runners.iter().any(|other| other.stage == Stage::Waiting && other.due <= clock) {
            self.track.moved.notify_all();
        }
        clock < standings.finish_line
    }

    fn finish(&self, clock: u64, has_result: bool) {
        let mut standings = self.track.standings();
        (standings.runners[self.index].stage, standings.runners[self.index].clock) = (Stage::Finished, clock);
        if has_result {
            // An earlier entrant wins a tie, so it may still reach this very reading.
            standings.finish_line = standings.finish_line.min(clock.saturating_add(1));
        }
        self.track.moved.notify_all();
    }
}
