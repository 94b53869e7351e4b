//! Results for people, written as they arrive.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use ariadne::{Color, Fmt};
use rac_check::Outcome;
use rac_frontend::{Code, Diagnostic, Severity, Sources};

use super::{
    CheckResult, Formula, Reporter, Subject, SymmetryResult, Tally, Validity, Verification, complain, snippet,
};
use crate::call_error::CallError;
use crate::evidence::Stored;
use crate::status::Status;

/// A check shows its time and its engine only if the wait could be noticed.
const NOTICEABLE: Duration = Duration::from_millis(500);

pub(super) struct Human {
    color: bool,
    subject: Subject,
    started: Instant,
    /// The code to look up: that of the first error shown, or else of the first warning.
    worst: Option<(Severity, Code)>,
}

impl Human {
    pub fn new(color: bool, subject: Subject) -> Self {
        Self { color, subject, started: Instant::now(), worst: None }
    }

    /// Points to `rac explain`, and says whether there was a code to point to.
    pub fn point_to_explain(&self, out: &mut dyn Write) -> io::Result<bool> {
        let Some((_, code)) = self.worst else { return Ok(false) };
        writeln!(out, "For an explanation with examples, run `rac explain {code}`.").map(|()| true)
    }
}

/// A line under a result. Its text may come from a file, and must not pass for a result of its own.
fn detail(out: &mut dyn Write, text: &str) -> io::Result<()> {
    writeln!(out, "  {}", text.replace(char::is_control, " "))
}

fn formula(out: &mut dyn Write, Formula { formula, no_formula }: &Formula) -> io::Result<()> {
    formula.iter().try_for_each(|text| detail(out, &format!("formula: {text}")))?;
    no_formula.iter().try_for_each(|reason| detail(out, reason))
}

impl Reporter for Human {
    fn call_error(&mut self, _: &mut dyn Write, error: &CallError) -> io::Result<()> {
        complain(&error.message);
        Ok(())
    }

    fn diagnostics(
        &mut self,
        out: &mut dyn Write,
        sources: &Sources,
        diagnostics: &[&Diagnostic],
    ) -> io::Result<()> {
        let codes = diagnostics.iter().map(|diagnostic| (diagnostic.severity, diagnostic.code));
        self.worst = self.worst.into_iter().chain(codes).min_by_key(|&(severity, _)| severity);
        let mut texts = snippet::Texts::new(sources);
        diagnostics.iter().try_for_each(|diagnostic| snippet::write(out, &mut texts, diagnostic, self.color))
    }

    fn check(&mut self, out: &mut dyn Write, result: CheckResult) -> io::Result<()> {
        let (word, color) = match result.outcome {
            Outcome::Pass => ("pass", Color::Green),
            Outcome::Fail => ("FAIL", Color::Red),
            Outcome::Unknown => ("unknown", Color::Yellow),
        };
        write!(out, "{}  ", word.fg(self.color.then_some(color)))?;
        if !result.is_comparison {
            write!(out, "{}:{}  ", result.place.file.display(), result.place.line)?;
        }
        write!(out, "{}", result.name.replace(char::is_control, " "))?;
        if result.elapsed >= NOTICEABLE {
            write!(out, "  ({:.1} s, {})", result.elapsed.as_secs_f64(), result.engine)?;
        }
        writeln!(out, "{}", if result.certification.is_some() { "  certified" } else { "" })?;
        let explanation = result.explanation.map(|explanation| explanation.to_string()).unwrap_or_default();
        for line in explanation.lines() {
            writeln!(out, "{}{line}", if line.is_empty() { "" } else { "  " })?;
        }
        formula(out, &result.formula)?;
        if let Some(Stored::File(path)) = result.stored {
            detail(out, &format!("evidence: {}", path.display()))?;
        }
        if explanation.lines().count() > 1 { writeln!(out) } else { Ok(()) }
    }

    fn verification(&mut self, out: &mut dyn Write, result: Verification) -> io::Result<()> {
        let (word, color) = match result.outcome {
            Validity::Valid => ("valid", Color::Green),
            Validity::Rejected => ("REJECTED", Color::Red),
            Validity::Unknown => ("unknown", Color::Yellow),
        };
        writeln!(
            out,
            "{}  {}",
            word.fg(self.color.then_some(color)),
            result.file.replace(char::is_control, " ")
        )?;
        if let Verification { claim: Some(claim), holds: Some(holds), grounds: Some(grounds), .. } = &result {
            let text = match result.outcome {
                Validity::Valid => format!("`{claim}` is {holds}, by {grounds}"),
                _ => format!("not shown: that `{claim}` is {holds}"),
            };
            detail(out, &text)?;
        }
        result.reason.iter().try_for_each(|reason| detail(out, reason))?;
        formula(out, &result.formula)
    }

    fn symmetry(&mut self, out: &mut dyn Write, result: SymmetryResult) -> io::Result<()> {
        match result {
            SymmetryResult::Known(report) => writeln!(out, "{}", report.to_string().trim_end()),
            SymmetryResult::Unknown { automaton, reason } => {
                let word = "unknown".fg(self.color.then_some(Color::Yellow));
                writeln!(out, "{word}  the symmetry of {automaton}")?;
                detail(out, &reason)
            }
        }
    }

    fn finish(&mut self, out: &mut dyn Write, tally: &Tally) -> io::Result<()> {
        self.point_to_explain(out)?;
        let Some(summary) = tally.summary(self.subject) else { return Ok(()) };
        let color = match tally.status() {
            Status::Pass => Color::Green,
            Status::Fail | Status::Error => Color::Red,
            Status::Unknown => Color::Yellow,
        };
        write!(out, "{}", summary.fg(self.color.then_some(color)))?;
        // What goes to a file or a pipe stays the same from run to run.
        match self.started.elapsed() {
            time if time >= NOTICEABLE && io::stdout().is_terminal() => {
                writeln!(out, " in {:.1} s", time.as_secs_f64())
            }
            _ => writeln!(out),
        }
    }
}
