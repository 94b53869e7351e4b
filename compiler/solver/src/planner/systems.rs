//! Claims about systems and silent steps: explores the product, and decides the plain claim that it reduces to.
//!
//! From time to time a scout tries the first layers on their own, so that a fault near the start is found in a
//! product of any size.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Claim, Evidence, Problem, Progress, Relation, Side, Unknown, Verdict};
use rac_systems::{Reducer, Reduction};

use super::decide_plain;
use crate::Solution;
use crate::task::Proofs;

/// In steps: the scout first sets out after some milliseconds, and again after this many times as much.
const FIRST_TRY: u64 = 4_000_000;
const PATIENCE: u64 = 4;

pub(super) fn solve(problem: &Problem, proofs: Proofs, meter: &mut Meter) -> Result<Solution, Unknown> {
    let (mut reducer, started) = (Reducer::new(problem, meter)?, meter.steps());
    let (mut scout, mut next_try, mut follows_leads) = (Scout { horizon: 1, depth: None }, FIRST_TRY, true);
    while !reducer.is_complete() {
        reducer.deepen(meter).map_err(|reason| cut_short(reason, &reducer, scout.depth))?;
        let spent = meter.steps() - started;
        let has_lead = reducer.is_promising() && std::mem::take(&mut follows_leads);
        if (has_lead || spent >= next_try)
            && !reducer.is_complete()
            && !matches!(problem.claim, Claim::Accepts(..))
        {
            let found = meter.within(spent.max(FIRST_TRY), |meter| {
                let found =
                    if has_lead { scout.attempt(&reducer, meter) } else { scout.advance(&reducer, meter) };
                match found {
                    Err(Unknown::Exhausted(limit)) => Err(limit),
                    other => Ok(other.ok().flatten()),
                }
            });
            if let Some(refutation) =
                found.map_err(|limit| cut_short(limit.into(), &reducer, scout.depth))?.flatten()
            {
                return Ok(refutation);
            }
            next_try = PATIENCE * (meter.steps() - started);
        }
    }
    let reduction = reducer.reduce(meter).map_err(|reason| cut_short(reason, &reducer, scout.depth))?;
    drop(reducer);
    Ok(restated(decide_plain(&reduction.problem, proofs, meter), &reduction))
}

struct Scout {
    /// The fewest layers that it has not yet tried to the end.
    horizon: u32,
    /// There is no difference within so many letters.
    depth: Option<usize>,
}

impl Scout {
    /// Tries ever more layers, each time with twice the states, up to those of `main`. Reducing can cost far more
    /// than exploring, so all of those at once might never be affordable.
    fn advance(&mut self, main: &Reducer, meter: &mut Meter) -> Result<Option<Solution>, Unknown> {
        let mut own = Reducer::up_to(main.problem(), Some(self.horizon), meter)?;
        while 2 * own.states() < main.states() {
            if let Some(refutation) = self.attempt(&own, meter)? {
                return Ok(Some(refutation));
            }
            let tried = own.states();
            while own.states() < 2 * tried {
                own.deepen(meter)?;
                self.horizon += 1;
            }
        }
        self.attempt(main, meter)
    }

    fn attempt(&mut self, reducer: &Reducer, meter: &mut Meter) -> Result<Option<Solution>, Unknown> {
        let reduction = reducer.reduce(meter)?;
        let solution = decide_plain(&reduction.problem, Proofs::Skip, meter);
        match &solution.verdict {
            Verdict::False(evidence) if reduction.settles(false, Some(evidence)) => {
                return Ok(Some(restated(solution, &reduction)));
            }
            Verdict::True(_) if matches!(reducer.problem().claim, Claim::Related { .. }) => {
                let layers = reduction.whole_layers.into_iter().flatten().min();
                self.depth = self.depth.max(layers.map(|layers| layers.saturating_sub(1) as usize));
            }
            Verdict::Unknown(Unknown::Exhausted(limit) | Unknown::Open { limit, .. }) => {
                return Err((*limit).into());
            }
            _ => {}
        }
        Ok(one_sided(&reduction, meter))
    }
}

/// Where the silent steps of one side grow without end, it never has all its answers. It can still attack.
fn one_sided(reduction: &Reduction, meter: &mut Meter) -> Option<Solution> {
    let Problem { claim: Claim::Related { relation: Relation::Bisimilar, left, right }, history } =
        &reduction.problem
    else {
        return None;
    };
    let is_cut = |side: &Side| {
        reduction.whole_layers[*side as usize].is_some_and(|layers| Some(layers) < reduction.horizon)
    };
    let attacker = Side::BOTH.into_iter().find(is_cut)?;
    let [left, right] = attacker.arrange(left.clone(), right.clone());
    let simulation = Problem {
        claim: Claim::Related { relation: Relation::SimulatedBy, left, right },
        history: history.clone(),
    };
    let Solution { verdict: Verdict::False(Evidence::Strategy(mut strategy)), engine } =
        decide_plain(&simulation, Proofs::Skip, meter)
    else {
        return None;
    };
    if attacker == Side::Right {
        strategy = strategy.mirrored(&Arena::new(&simulation), &Arena::new(&reduction.problem))?;
    }
    let evidence = Evidence::Strategy(strategy);
    reduction
        .settles(false, Some(&evidence))
        .then(|| restated(Solution { verdict: Verdict::False(evidence), engine }, reduction))
}

/// There is no difference within `depth` letters.
fn cut_short(reason: Unknown, reducer: &Reducer, depth: Option<usize>) -> Unknown {
    match reason {
        Unknown::Exhausted(limit) if limit != Exhausted::Cancelled => {
            let (growth, obstacle) = reducer.growth();
            let progress = Progress { explored: reducer.states(), growth, depth, ..Progress::new("product") };
            Unknown::Open { limit, obstacle, progress: vec![progress] }
        }
        other => other,
    }
}

fn restated(solution: Solution, reduction: &Reduction) -> Solution {
    let wrap =
        |evidence: Evidence| Evidence::Reduced { horizon: reduction.horizon, evidence: Box::new(evidence) };
    let verdict = match solution.verdict {
        Verdict::True(evidence) => Verdict::True(evidence.map(wrap)),
        Verdict::False(evidence) => Verdict::False(wrap(evidence)),
        unknown => unknown,
    };
    Solution { verdict, ..solution }
}
