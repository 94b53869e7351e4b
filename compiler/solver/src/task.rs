//! What an engine is given, and what it reports.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Evidence, Progress, Proof, Verdict};

/// A verdict on the game, or `None` if the engine's method has none.
pub(crate) type Finding = Result<Option<Verdict>, Exhausted>;

/// Whether to write out the relation behind a "yes", which can be large.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Proofs {
    Skip,
    Keep,
}

pub(crate) struct Task<'t, 'a> {
    pub arena: &'a Arena<'a>,
    pub proofs: Proofs,
    /// Attacker repeats a name only where a step asks for it. Then Defender's win proves nothing.
    pub distinct_names: bool,
    /// The engine keeps this up to date, for the case that the budget runs out.
    pub progress: &'t mut Progress,
    pub meter: &'t mut Meter,
}

impl Task<'_, '_> {
    pub fn proved(&self, proof: impl FnOnce() -> Proof) -> Verdict {
        Verdict::True((self.proofs == Proofs::Keep).then(|| Evidence::Proof(proof())))
    }
}
