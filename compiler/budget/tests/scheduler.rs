//! A race has one outcome, with threads or without.

use rac_budget::{Budget, Entrant, Exhausted, Meter};

const NEVER: u64 = u64::MAX;

/// An entrant that works for `steps` and then gives `result`.
fn entrant(delay: u64, steps: u64, result: Option<u32>) -> Entrant<'static, u32> {
    let work =
        move |meter: &mut Meter| (0..steps / 1000).try_for_each(|_| meter.spend(1000)).map(|()| result);
    Entrant { delay, is_optional: false, work: Box::new(work) }
}

/// The result and the steps that it took, which must be the same both ways.
#[track_caller]
fn race(entrants: &[Entrant<u32>]) -> (Option<u32>, u64) {
    let meter = || Meter::new(&Budget::unlimited());
    let [threads, turns] =
        [meter(), meter().without_threads()].map(|mut meter| (meter.race(entrants).unwrap(), meter.steps()));
    assert_eq!(threads, turns);
    threads
}

#[test]
fn an_endless_search_hides_no_other() {
    let entrants = [entrant(0, NEVER, None), entrant(5000, NEVER, None), entrant(9000, 3_000_000, Some(3))];
    assert_eq!(race(&entrants), (Some(3), 3_009_000));
}

#[test]
fn a_late_entrant_starts_once_the_others_have_given_up() {
    assert_eq!(
        race(&[entrant(0, 2000, None), entrant(0, 7000, None), entrant(NEVER, 1000, Some(1))]),
        (Some(1), 8000)
    );
    assert_eq!(race(&[entrant(0, 2000, None), entrant(NEVER, 1000, None)]), (None, 3000));
}

#[test]
fn nobody_waits_for_a_long_shot() {
    let long_shot = Entrant { is_optional: true, ..entrant(1000, NEVER, None) };
    assert_eq!(
        race(&[entrant(0, 900_000, None), long_shot, entrant(NEVER, 1000, Some(2))]),
        (Some(2), 901_000)
    );
}

#[test]
fn the_earlier_entrant_wins_a_tie() {
    assert_eq!(race(&[entrant(0, 50_000, Some(0)), entrant(0, 50_000, Some(1))]).0, Some(0));
}

fn random_entrants(random: &mut fastrand::Rng, depth: u32) -> Vec<Entrant<'static, u32>> {
    let mut delay = 0;
    let one = |_| {
        let mut next = entrant(delay, 1000 * random.u64(..4000), random.bool().then(|| random.u32(..)));
        next.is_optional = delay > 0 && random.u8(..4) == 0;
        if depth > 0 && random.u8(..3) == 0 {
            let inner = random_entrants(random, depth - 1);
            next.work = Box::new(move |meter| meter.race(&inner));
        }
        delay += 1000 * random.u64(..2) * random.u64(..3000);
        next
    };
    (0..4).map(one).collect()
}

#[test]
fn threads_and_turns_agree_on_random_nested_races() {
    let won =
        (0..200).filter(|&seed| race(&random_entrants(&mut fastrand::Rng::with_seed(seed), 2)).0.is_some());
    assert!(won.count() > 100);
}

#[test]
fn an_allowance_bounds_the_whole_race() {
    for mut meter in [Meter::new(&Budget::unlimited()), Meter::new(&Budget::unlimited()).without_threads()] {
        let entrants = [entrant(0, NEVER, None), entrant(NEVER, 1000, Some(1))];
        assert_eq!(meter.within(5_000_000, |meter| meter.race(&entrants)), Ok(None));
    }
}

#[test]
fn cancellation_ends_every_entrant() {
    let budget = Budget::unlimited();
    let cancel = |_: &mut Meter| {
        budget.cancellation.cancel();
        Ok(None)
    };
    let entrants = [
        entrant(0, NEVER, None),
        Entrant { delay: 5_000_000, is_optional: false, work: Box::new(cancel) },
        entrant(NEVER, NEVER, None),
    ];
    assert_eq!(Meter::new(&budget).race(&entrants), Err(Exhausted::Cancelled));
}

#[test]
#[should_panic(expected = "broken")]
fn a_panic_ends_the_race() {
    let entrants = [
        entrant(0, NEVER, None),
        Entrant { delay: 5_000_000, is_optional: false, work: Box::new(|_| panic!("broken")) },
    ];
    let _ = Meter::new(&Budget::unlimited()).race(&entrants);
}
