//! Equality as two inclusions. They run side by side, so that an open one cannot hide a false one.

use std::sync::OnceLock;

use rac_budget::Meter;
use rac_game::{swapped, with_relation};
use rac_ir::{Evidence, Proof, Relation, Verdict};

use super::log::Log;
use super::table::Start;
use super::{Outcome, Planner};
use crate::{Engine, Solution};

pub(super) fn solve(whole: &Planner, meter: &mut Meter) -> Outcome {
    let inclusions =
        [with_relation(whole.problem, Relation::IncludedIn), swapped(whole.problem, Relation::IncludedIn)];
    let (logs, proved): ([Log; 2], [OnceLock<Option<Evidence>>; 2]) = Default::default();
    let refute =
        |index: usize, meter: &mut Meter| match Planner::new(&inclusions[index], whole.proofs, &logs[index])
            .solve(meter)?
        {
            Some(Solution { verdict: Verdict::True(evidence), .. }) => {
                proved[index].get_or_init(|| evidence);
                Ok(None)
            }
            refutation => Ok(refutation),
        };
    let refutation = whole.race(&[(Start::AtOnce, 0), (Start::AtOnce, 1)], refute, meter);
    let open = logs.into_iter().zip(&proved).filter(|(_, proof)| proof.get().is_none());
    whole.log.absorb(open.map(|(log, _)| log));
    let (None, [Some(forward), Some(backward)]) = (refutation.clone()?, proved.map(OnceLock::into_inner))
    else {
        return refutation;
    };
    let proof = match (forward, backward) {
        (Some(Evidence::Proof(forward)), Some(Evidence::Proof(backward))) => {
            Some(Evidence::Proof(Proof::Inclusions {
                forward: Box::new(forward),
                backward: Box::new(backward),
            }))
        }
        _ => None,
    };
    Ok(Some(Solution { verdict: Verdict::True(proof), engine: Some(Engine::Inclusions) }))
}
