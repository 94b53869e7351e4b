//! Writes results to standard output, and keeps the tally that gives the exit status.

mod finding;
mod github;
mod human;
mod json;
mod junit;
mod place;
mod results;
mod sarif;
mod snippet;
mod tally;

use std::collections::HashSet;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rac_check::Outcome;
use rac_check::fault;
use rac_frontend::{Compilation, Diagnostic, Loader, Sources, Span};

use crate::arguments::{Format, Options};
use crate::call_error::CallError;
use crate::evidence::Stored;
use crate::files::Disk;
use crate::progress::Progress;
use crate::status::Status;
pub use place::Place;
pub use results::{CheckResult, Formula, SymmetryResult, Validity, Verification};
use tally::Tally;

/// What a command reports on.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Checks,
    Evidence,
    Symmetry,
}

/// One value of `--format`.
trait Reporter {
    fn call_error(&mut self, out: &mut dyn Write, error: &CallError) -> io::Result<()>;
    fn diagnostics(
        &mut self,
        out: &mut dyn Write,
        sources: &Sources,
        diagnostics: &[&Diagnostic],
    ) -> io::Result<()>;
    fn check(&mut self, out: &mut dyn Write, result: CheckResult) -> io::Result<()>;
    /// This and `symmetry` never reach a format that is only for checks.
    fn verification(&mut self, _: &mut dyn Write, _: Verification) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
    fn symmetry(&mut self, _: &mut dyn Write, _: SymmetryResult) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
    fn finish(&mut self, out: &mut dyn Write, tally: &Tally) -> io::Result<()>;
}

pub struct Output {
    reporter: Box<dyn Reporter>,
    out: BufWriter<StdoutLock<'static>>,
    /// The first write that failed. Nothing is written after it.
    failure: Option<io::Error>,
    /// An imported file's diagnostics come again with every file that imports it.
    reported: HashSet<(PathBuf, Span, String)>,
    tally: Tally,
    format: Format,
    progress: Progress,
    /// Whether a result lands where the progress bar is.
    disturbs_progress: bool,
}

impl Output {
    pub fn new(options: &Options, subject: Subject) -> Self {
        let reporter: Box<dyn Reporter> = match options.format {
            Format::Human => Box::new(human::Human::new(options.color(&io::stdout()), subject)),
            Format::Json => Box::new(json::Json::new(subject)),
            Format::Sarif => Box::new(sarif::Sarif::new()),
            Format::Junit => Box::new(junit::Junit::default()),
            Format::Github => Box::new(github::Github::new()),
        };
        let out = BufWriter::new(io::stdout().lock());
        Self {
            reporter,
            out,
            failure: None,
            reported: HashSet::new(),
            tally: Tally::default(),
            format: options.format,
            progress: Progress::default(),
            disturbs_progress: false,
        }
    }

    /// Keeps results and the bar apart, and holds the bar until the results end.
    pub fn share_terminal_with(&mut self, progress: Progress) {
        self.progress = progress;
        self.disturbs_progress = !self.format.is_document() && io::stdout().is_terminal();
    }

    pub fn filtered_out(&mut self, checks: usize) {
        self.tally.filtered += checks;
    }

    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn call_error(&mut self, error: &CallError) {
        self.tally.errors += 1;
        if self.format == Format::Human {
            // It goes to standard error, which a closed standard output does not affect.
            let _ = self.progress.suspend(|| self.reporter.call_error(&mut self.out, error));
        } else {
            self.write(|reporter, out, _| reporter.call_error(out, error));
        }
    }

    pub fn diagnostics(&mut self, compilation: &Compilation) {
        let sources = &compilation.sources;
        let identities: Vec<PathBuf> = sources.iter().map(|(_, file)| Disk.identify(&file.path)).collect();
        let key = |d: &Diagnostic| {
            (identities[d.location.file.index()].clone(), d.location.span, d.message.clone())
        };
        let new: Vec<&Diagnostic> =
            compilation.diagnostics.iter().filter(|d| self.reported.insert(key(d))).collect();
        let errors = new.iter().filter(|diagnostic| diagnostic.is_error()).count();
        self.tally.errors += errors;
        self.tally.warnings += new.len() - errors;
        self.write(|reporter, out, _| reporter.diagnostics(out, sources, &new));
    }

    pub fn check(&mut self, result: CheckResult) {
        match result.outcome {
            Outcome::Pass => self.tally.passed += 1,
            Outcome::Fail => self.tally.failed += 1,
            Outcome::Unknown => self.tally.unknown += 1,
        }
        if let Some(Stored::Failed(error)) = &result.stored {
            self.call_error(error);
        }
        self.write(|reporter, out, _| reporter.check(out, result));
    }

    pub fn verification(&mut self, result: Verification) {
        match result.outcome {
            Validity::Valid => self.tally.passed += 1,
            Validity::Rejected => self.tally.failed += 1,
            Validity::Unknown => self.tally.unknown += 1,
        }
        self.write(|reporter, out, _| reporter.verification(out, result));
    }

    pub fn symmetry(&mut self, result: SymmetryResult) {
        self.tally.unknown += usize::from(matches!(result, SymmetryResult::Unknown { .. }));
        self.write(|reporter, out, _| reporter.symmetry(out, result));
    }

    pub fn finish(self) -> Status {
        self.close().0
    }

    /// Ends the results, and also tells whether standard output has stopped taking them.
    pub fn close(mut self) -> (Status, bool) {
        self.progress = Progress::default();
        self.write(|reporter, out, tally| reporter.finish(out, tally));
        if matches!(self.format, Format::Sarif | Format::Junit) && io::stderr().is_terminal() {
            let _ = writeln!(io::stderr(), "{}", self.tally.summary(Subject::Checks).unwrap_or_default());
        }
        match self.failure {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                complain(format_args!("cannot write the results: {error}"));
                (Status::Error, true)
            }
            failure => (self.tally.status(), failure.is_some()),
        }
    }

    fn write(&mut self, write: impl FnOnce(&mut dyn Reporter, &mut dyn Write, &Tally) -> io::Result<()>) {
        if self.is_closed() {
            return;
        }
        let attempt = || {
            let written = fault::contain(|| write(&mut *self.reporter, &mut self.out, &self.tally));
            let flushed = self.out.flush();
            written.map(|written| written.and(flushed))
        };
        match if self.disturbs_progress { self.progress.suspend(attempt) } else { attempt() } {
            Ok(written) => self.failure = written.err(),
            Err(fault) => {
                self.tally.errors += 1;
                self.progress.suspend(|| complain(format_args!("cannot write a result: {fault}")));
            }
        }
    }
}

/// Writes diagnostics to standard error, for a command whose standard output is not a report.
pub fn complain_of_source(compilation: &Compilation, options: &Options) {
    static HAS_POINTED: AtomicBool = AtomicBool::new(false);
    let mut human = human::Human::new(options.color(&io::stderr()), Subject::Checks);
    let mut out = BufWriter::new(io::stderr().lock());
    let _ = human.diagnostics(&mut out, &compilation.sources, &Vec::from_iter(&compilation.diagnostics));
    if !HAS_POINTED.load(Relaxed) {
        HAS_POINTED.store(human.point_to_explain(&mut out).unwrap_or(true), Relaxed);
    }
}

/// Writes to standard output, and tells whether all went well. A reader that has seen enough is no error.
pub fn print(bytes: &[u8]) -> bool {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            complain(format_args!("cannot write the results: {error}"));
            false
        }
        _ => true,
    }
}

/// Ends a command whose result is one text or one error.
pub fn answer(result: Result<Vec<u8>, String>) -> Status {
    if result.map_err(complain).is_ok_and(|text| print(&text)) { Status::Pass } else { Status::Error }
}

/// Writes an error to standard error, where a failure to write has nowhere left to go.
pub fn complain(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "error: {message}");
}
