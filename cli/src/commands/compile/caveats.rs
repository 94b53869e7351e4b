//! Warnings that the tool which a form belongs to will treat an output differently.

use rac_budget::Budget;
use rac_check::{Outcome, run_check};
use rac_formats::{Caveat, deq_caveats, ralib};
use rac_frontend::{Code, Diagnostic, Instance, Label};
use rac_ir::{Claim, Problem, Process};

use crate::arguments::Form;

pub fn warnings(instance: &Instance, form: Form, budget: &Budget) -> Vec<Diagnostic> {
    let automaton = &instance.automaton;
    let mut caveats = match form {
        Form::Dra => deq_caveats(automaton, instance.available.as_deref()),
        Form::Ralib => ralib::caveats(automaton),
        _ => Vec::new(),
    };
    let is_deterministic = || {
        let claim = Claim::Deterministic(Process::initial(automaton.clone()));
        run_check(&Problem { claim, history: Vec::new() }, false, budget).outcome == Outcome::Pass
    };
    caveats.retain(|caveat| !caveat.needs_nondeterminism || !is_deterministic());
    let warning = |Caveat { transition, rival, message, .. }| {
        let at = transition.map_or(instance.location, |id| instance.origins.get(id));
        let mut warning =
            Diagnostic::new(Code::ReadDifferently, at, format!("in `{}`: {message}", automaton.name));
        let other = rival.map(|id| instance.origins.get(id)).filter(|&location| location != at);
        warning
            .labels
            .extend(other.map(|location| Label { location, message: "the other transition".into() }));
        warning
    };
    caveats.into_iter().map(warning).collect()
}
