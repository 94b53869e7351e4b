//! Whatever needs attention, in the one shape that the CI formats share.

use rac_check::Outcome;
use rac_frontend::{Diagnostic, Sources};

use super::{CheckResult, Place};
use crate::call_error::CallError;
use crate::codes::{FAILED_CHECK, UNKNOWN_CHECK};
use crate::evidence::Stored;

pub(super) struct Finding {
    pub code: &'static str,
    /// Otherwise it is a warning.
    pub is_error: bool,
    pub place: Place,
    /// One line that makes sense alone.
    pub headline: String,
    pub details: Vec<String>,
}

impl Finding {
    pub fn of_call(error: &CallError) -> Self {
        let (place, headline) = (Place::start_of(&error.file), error.message.clone());
        Self { code: error.code, is_error: true, place, headline, details: Vec::new() }
    }

    pub fn of_diagnostic(sources: &Sources, diagnostic: &Diagnostic) -> Self {
        let labels = diagnostic.labels.iter().map(|label| {
            let Place { file, line, column, .. } = Place::new(sources, label.location);
            format!("{}:{line}:{column}: {}", file.display(), label.message)
        });
        let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
        let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
        Self {
            code: diagnostic.code.as_str(),
            is_error: diagnostic.is_error(),
            place: Place::new(sources, diagnostic.location),
            headline: diagnostic.message.clone(),
            details: labels.chain(notes).chain(help).collect(),
        }
    }

    /// A check that passes is no finding.
    pub fn of_check(result: &CheckResult) -> Option<Self> {
        let (code, verdict) = match result.outcome {
            Outcome::Pass => return None,
            Outcome::Fail => (FAILED_CHECK, "fails"),
            Outcome::Unknown => (UNKNOWN_CHECK, "is unknown"),
        };
        let mut details = Vec::new();
        details.extend(result.explanation.as_ref().map(|text| text.to_string().trim_end().to_owned()));
        details.extend(result.formula.formula.as_ref().map(|formula| format!("formula: {formula}")));
        details.extend(result.formula.no_formula.clone());
        if let Some(Stored::File(path)) = &result.stored {
            details.push(format!("evidence: {}", path.display()));
        }
        Some(Self {
            code,
            is_error: result.outcome == Outcome::Fail,
            place: result.place.clone(),
            headline: format!("the check `{}` {verdict}", result.name.replace(char::is_control, " ")),
            details,
        })
    }

    pub fn level(&self) -> &'static str {
        if self.is_error { "error" } else { "warning" }
    }

    pub fn text(&self) -> String {
        self.details.iter().fold(self.headline.clone(), |text, detail| text + "\n" + detail)
    }
}
