//! Results as one JSON object.

use std::io::{self, Write};

use rac_check::{Explanation, Outcome};
use rac_frontend::{Diagnostic, Sources};
use serde::Serialize;

use super::{CheckResult, Formula, Place, Reporter, Subject, SymmetryResult, Tally, Verification};
use crate::call_error::CallError;
use crate::evidence::Stored;

const VERSION: u32 = 1;

#[derive(Default, Serialize)]
pub(super) struct Json {
    version: u32,
    diagnostics: Vec<JsonDiagnostic>,
    checks: Vec<JsonCheck>,
    #[serde(skip_serializing_if = "Option::is_none")]
    files: Option<Vec<Verification>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    symmetry: Option<SymmetryResult>,
}

impl Json {
    pub fn new(subject: Subject) -> Self {
        Self { version: VERSION, files: (subject == Subject::Evidence).then(Vec::new), ..Self::default() }
    }
}

#[derive(Serialize)]
struct JsonDiagnostic {
    #[serde(flatten)]
    place: Place,
    severity: &'static str,
    code: &'static str,
    message: String,
    related: Vec<Related>,
    notes: Vec<String>,
    help: Vec<String>,
}

#[derive(Serialize)]
struct Related {
    #[serde(flatten)]
    place: Place,
    message: String,
}

#[derive(Serialize)]
struct JsonCheck {
    file: String,
    line: usize,
    name: String,
    outcome: Outcome,
    millis: f64,
    engine: &'static str,
    certified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    certify_millis: Option<f64>,
    evidence: Option<Explanation>,
    #[serde(flatten)]
    formula: Formula,
    /// Null if the file could not be written.
    #[serde(skip_serializing_if = "Option::is_none")]
    evidence_file: Option<Option<String>>,
}

impl Reporter for Json {
    fn call_error(&mut self, _: &mut dyn Write, error: &CallError) -> io::Result<()> {
        self.diagnostics.push(JsonDiagnostic {
            place: Place::start_of(&error.file),
            severity: "error",
            code: error.code,
            message: error.message.clone(),
            related: Vec::new(),
            notes: Vec::new(),
            help: Vec::new(),
        });
        Ok(())
    }

    fn diagnostics(
        &mut self,
        _: &mut dyn Write,
        sources: &Sources,
        diagnostics: &[&Diagnostic],
    ) -> io::Result<()> {
        self.diagnostics.extend(diagnostics.iter().map(|diagnostic| {
            JsonDiagnostic {
                place: Place::new(sources, diagnostic.location),
                severity: if diagnostic.is_error() { "error" } else { "warning" },
                code: diagnostic.code.as_str(),
                message: diagnostic.message.clone(),
                related: (diagnostic.labels.iter())
                    .map(|label| Related {
                        place: Place::new(sources, label.location),
                        message: label.message.clone(),
                    })
                    .collect(),
                notes: diagnostic.notes.clone(),
                help: diagnostic.help.clone(),
            }
        }));
        Ok(())
    }

    fn check(&mut self, _: &mut dyn Write, result: CheckResult) -> io::Result<()> {
        self.checks.push(JsonCheck {
            file: result.place.file.display().to_string(),
            line: if result.is_comparison { 1 } else { result.place.line },
            name: result.name,
            outcome: result.outcome,
            millis: result.elapsed.as_micros() as f64 / 1000.0,
            engine: result.engine,
            certified: result.is_certified,
            certify_millis: result.certification.map(|time| time.as_micros() as f64 / 1000.0),
            evidence: result.explanation,
            formula: result.formula,
            evidence_file: result.stored.map(|stored| match stored {
                Stored::File(path) => Some(path.display().to_string()),
                Stored::Failed(_) => None,
            }),
        });
        Ok(())
    }

    fn verification(&mut self, _: &mut dyn Write, result: Verification) -> io::Result<()> {
        self.files.get_or_insert_default().push(result);
        Ok(())
    }

    fn symmetry(&mut self, _: &mut dyn Write, result: SymmetryResult) -> io::Result<()> {
        self.symmetry = Some(result);
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write, _: &Tally) -> io::Result<()> {
        serde_json::to_writer(&mut *out, self)?;
        writeln!(out)
    }
}
