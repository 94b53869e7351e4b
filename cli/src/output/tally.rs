//! The counts that give the closing summary and the exit status.

use rac_grammar::counted;

use super::Subject;
use crate::status::Status;

#[derive(Default)]
pub(super) struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub unknown: usize,
    pub filtered: usize,
    pub errors: usize,
    pub warnings: usize,
}

impl Tally {
    pub fn status(&self) -> Status {
        match self {
            Tally { errors: 1.., .. } => Status::Error,
            Tally { failed: 1.., .. } => Status::Fail,
            Tally { unknown: 1.., .. } => Status::Unknown,
            _ => Status::Pass,
        }
    }

    pub fn summary(&self, subject: Subject) -> Option<String> {
        let (passed, failed) = match subject {
            Subject::Checks => ("passed", "failed"),
            Subject::Evidence => ("valid", "rejected"),
            Subject::Symmetry => return None,
        };
        let outcomes = [
            (self.passed, passed),
            (self.failed, failed),
            (self.unknown, "unknown"),
            (self.filtered, "filtered out"),
        ];
        let diagnostics = [(self.errors, "error"), (self.warnings, "warning")];
        let occurs = |&(count, _): &(usize, &str)| count > 0;
        let mut parts: Vec<String> = (outcomes.into_iter().filter(occurs))
            .map(|(count, word)| format!("{count} {word}"))
            .chain(diagnostics.into_iter().filter(occurs).map(|(count, noun)| counted(count, noun)))
            .collect();
        if self.passed + self.failed + self.unknown + self.errors == 0 {
            parts.insert(0, "no checks to run".into());
        }
        Some(parts.join(", "))
    }
}
