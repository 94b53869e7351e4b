//! Errors and the results of checks as the protocol's diagnostics.

use rac_check::{Counterexample, Outcome};
use rac_frontend::{Check, FileId, Location, Severity};
use tower_lsp::lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, Range,
};

use crate::analysis::Analysis;
use crate::buffers::OUT_OF_STEP;
use crate::checks::{Told, moves};

/// The most steps of a play that become related locations.
const MAX_RELATED_STEPS: usize = 200;

pub(crate) fn of_compilation(analysis: &Analysis) -> Vec<Diagnostic> {
    analysis.compilation().diagnostics.iter().filter_map(|diagnostic| convert(analysis, diagnostic)).collect()
}

/// An error in an imported file shows at the `import`. Its warnings show when that file is open.
pub(crate) fn convert(analysis: &Analysis, diagnostic: &rac_frontend::Diagnostic) -> Option<Diagnostic> {
    let sources = &analysis.compilation().sources;
    let (mut message, mut at) = (diagnostic.message.clone(), diagnostic.location);
    let mut places = Vec::new();
    if at.file != FileId::ROOT {
        if !diagnostic.is_error() {
            return None;
        }
        places.extend(related(analysis, at, message.clone()));
        message =
            format!("in {}:{}: {message}", sources[at.file].path.display(), sources.line_column(at).line);
        while at.file != FileId::ROOT {
            at = sources[at.file].imported_at?;
        }
    }
    message.extend(diagnostic.notes.iter().map(|note| format!("\nnote: {note}")));
    message.extend(diagnostic.help.iter().map(|help| format!("\nhelp: {help}")));
    places.extend(diagnostic.labels.iter().filter_map(|l| related(analysis, l.location, l.message.clone())));
    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
    };
    Some(build(analysis.range(at), severity, diagnostic.code.as_str(), message, places))
}

/// A check that passes has no diagnostic.
pub(crate) fn of_check(
    analysis: &Analysis,
    check: &Check,
    outcome: Outcome,
    told: &Told,
) -> Option<Diagnostic> {
    let (severity, code, verb) = match outcome {
        Outcome::Pass => return None,
        Outcome::Fail => (DiagnosticSeverity::ERROR, "fail", "fails"),
        Outcome::Unknown => (DiagnosticSeverity::WARNING, "unknown", "is unknown"),
    };
    let places = told.counterexample().map_or_else(Vec::new, |found| steps(analysis, check, found));
    let separator = if told.text.contains('\n') { ".\n" } else { ": " };
    let message = format!("`{}` {verb}{separator}{}", check.name, told.text);
    Some(build(analysis.range(check.location), severity, code, message, places))
}

pub(crate) fn internal_error(cause: &dyn std::fmt::Display) -> Diagnostic {
    let message = format!("internal error in rac, not in the model: {cause}");
    build(Range::default(), DiagnosticSeverity::ERROR, "internal", message, Vec::new())
}

pub(crate) fn out_of_step() -> Diagnostic {
    build(Range::default(), DiagnosticSeverity::ERROR, "out-of-step", OUT_OF_STEP.into(), Vec::new())
}

fn steps(
    analysis: &Analysis,
    check: &Check,
    counterexample: &Counterexample,
) -> Vec<DiagnosticRelatedInformation> {
    let moves = moves(check, counterexample).take_while(|moved| moved.step.number <= MAX_RELATED_STEPS);
    moves.filter_map(|moved| related(analysis, moved.location, moved.to_string())).collect()
}

fn related(analysis: &Analysis, location: Location, message: String) -> Option<DiagnosticRelatedInformation> {
    Some(DiagnosticRelatedInformation { location: analysis.location(location)?, message })
}

fn build(
    range: Range,
    severity: DiagnosticSeverity,
    code: &str,
    message: String,
    related: Vec<DiagnosticRelatedInformation>,
) -> Diagnostic {
    Diagnostic {
        range,
        severity: Some(severity),
        code: Some(NumberOrString::String(code.into())),
        source: Some("rac".into()),
        message,
        related_information: (!related.is_empty()).then_some(related),
        ..Diagnostic::default()
    }
}
