//! Claims about systems and silent steps: explores the product, and decides the plain claim that it reduces to.
//!
//! The first layers are tried on their own, ever more seldom, so that a fault near the start is found in a
//! product of any size.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Claim, Evidence, Problem, Progress, Unknown, Verdict};
use rac_systems::{Reducer, Reduction};

use super::decide_plain;
use crate::Solution;
use crate::task::Proofs;

/// In steps: the first try comes after some milliseconds, and each later one after this many times as much.
const FIRST_TRY: u64 = 4_000_000;
const PATIENCE: u64 = 4;

pub(super) fn solve(problem: &Problem, proofs: Proofs, meter: &mut Meter) -> Result<Solution, Unknown> {
    let (mut reducer, started) = (Reducer::new(problem, meter)?, meter.steps());
    let mut depth = None;
    let (mut next_try, mut follows_leads) = (FIRST_TRY, true);
    while !reducer.is_complete() {
        reducer.deepen(meter).map_err(|reason| cut_short(reason, &reducer, depth))?;
        let spent = meter.steps() - started;
        let is_due = spent >= next_try || (reducer.is_promising() && std::mem::take(&mut follows_leads));
        if is_due && !reducer.is_complete() && !matches!(problem.claim, Claim::Accepts(..)) {
            let attempt = |meter: &mut Meter| {
                Ok(reducer
                    .reduce(meter)
                    .map(|reduction| (decide_plain(&reduction.problem, Proofs::Skip, meter), reduction)))
            };
            let outcome = meter
                .within(spent.max(FIRST_TRY), attempt)
                .map_err(|limit| cut_short(limit.into(), &reducer, depth))?;
            match outcome {
                Some(Ok((Solution { verdict: Verdict::False(evidence), engine }, reduction)))
                    if reduction.settles(false, Some(&evidence)) =>
                {
                    return Ok(restated(Solution { verdict: Verdict::False(evidence), engine }, &reduction));
                }
                Some(Ok((Solution { verdict: Verdict::True(_), .. }, reduction)))
                    if matches!(problem.claim, Claim::Related { .. }) =>
                {
                    depth = reduction.horizon.map(|layers| layers as usize - 1);
                }
                _ => {}
            }
            next_try = PATIENCE * (meter.steps() - started);
        }
    }
    let reduction = reducer.reduce(meter).map_err(|reason| cut_short(reason, &reducer, depth))?;
    drop(reducer);
    Ok(restated(decide_plain(&reduction.problem, proofs, meter), &reduction))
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
