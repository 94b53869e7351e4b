//! Results as the workflow commands that GitHub Actions turns into annotations.

use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, PathBuf};

use rac_frontend::{Diagnostic, Sources};

use super::finding::Finding;
use super::place::relative_to;
use super::{CheckResult, Place, Reporter, Subject, Tally};
use crate::call_error::CallError;
use crate::codes;

pub(super) struct Github {
    /// GitHub wants paths from the root of the repository, whichever folder the step runs in.
    root: PathBuf,
}

impl Github {
    pub fn new() -> Self {
        let workspace = std::env::var_os("GITHUB_WORKSPACE").map(PathBuf::from);
        let root = workspace.filter(|path| path.is_absolute()).or_else(|| std::env::current_dir().ok());
        Self { root: root.unwrap_or_default() }
    }

    fn annotate(&self, out: &mut dyn Write, finding: &Finding) -> io::Result<()> {
        let Place { file, line, column, end_line, end_column } = &finding.place;
        let file = relative_to(&self.root, file).to_string_lossy().replace(MAIN_SEPARATOR, "/");
        write!(out, "::{} file={},line={line},endLine={end_line}", finding.level(), property(&file))?;
        // GitHub takes columns only within one line, and includes the last.
        if line == end_line && column < end_column {
            write!(out, ",col={column},endColumn={}", end_column - 1)?;
        }
        let title = codes::find(finding.code).map_or("error", |entry| entry.title);
        let title = property(&format!("{} {title}", finding.code));
        writeln!(out, ",title={title}::{}", data(&finding.text()))
    }
}

fn data(text: &str) -> String {
    let escaped = text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    escaped.replace(char::is_control, " ")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

impl Reporter for Github {
    fn call_error(&mut self, out: &mut dyn Write, error: &CallError) -> io::Result<()> {
        self.annotate(out, &Finding::of_call(error))
    }

    fn diagnostics(
        &mut self,
        out: &mut dyn Write,
        sources: &Sources,
        diagnostics: &[&Diagnostic],
    ) -> io::Result<()> {
        diagnostics.iter().try_for_each(|found| self.annotate(out, &Finding::of_diagnostic(sources, found)))
    }

    fn check(&mut self, out: &mut dyn Write, result: CheckResult) -> io::Result<()> {
        Finding::of_check(&result).map_or(Ok(()), |finding| self.annotate(out, &finding))
    }

    fn finish(&mut self, out: &mut dyn Write, tally: &Tally) -> io::Result<()> {
        tally.summary(Subject::Checks).map_or(Ok(()), |summary| writeln!(out, "{summary}"))
    }
}
