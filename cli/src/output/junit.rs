//! Results as JUnit XML: a suite for each file, and a case for each check and each error.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Write as _};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use rac_frontend::{Diagnostic, Sources};

use super::finding::Finding;
use super::{CheckResult, Place, Reporter, Tally};
use crate::call_error::CallError;
use crate::codes::FAILED_CHECK;

#[derive(Default)]
pub(super) struct Junit {
    suites: Vec<Suite>,
    by_file: HashMap<PathBuf, usize>,
    classes: Distinct,
}

#[derive(Default)]
struct Suite {
    file: String,
    class: String,
    cases: Vec<Case>,
    warnings: String,
    names: Distinct,
}

/// Numbers repeated names. Viewers merge cases of one class and name, which could hide a failure behind a pass.
#[derive(Default)]
struct Distinct {
    taken: HashSet<String>,
    repeats: HashMap<String, usize>,
}

impl Distinct {
    fn take(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while !self.taken.insert(name.clone()) {
            let count = self.repeats.entry(wanted.clone()).or_insert(1);
            *count += 1;
            name = format!("{wanted} ({count})");
        }
        name
    }
}

/// `models.lock` for `models/lock.ra`. Jenkins takes what follows the last dot for the class, and the rest for its package.
fn class_name(file: &Path) -> String {
    let is_source = file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ra"));
    let file = if is_source { file.with_extension("") } else { file.into() };
    let parts = file.components().filter(|part| matches!(part, Component::Normal(_)));
    let name =
        Vec::from_iter(parts.map(|part| part.as_os_str().to_string_lossy().replace('.', "_"))).join(".");
    if name.is_empty() { "rac".into() } else { name }
}

struct Case {
    name: String,
    line: usize,
    time: Duration,
    finding: Option<Finding>,
}

impl Case {
    /// An unknown check is an error, because viewers show a skipped one as harmless.
    fn problem(&self) -> Option<(&'static str, &Finding)> {
        let finding = self.finding.as_ref()?;
        Some((if finding.code == FAILED_CHECK { "failure" } else { "error" }, finding))
    }
}

impl Suite {
    fn add(&mut self, mut case: Case) {
        case.name = self.names.take(case.name);
        self.cases.push(case);
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (file, class) = (Xml::Attribute(&self.file), Xml::Attribute(&self.class));
        writeln!(out, r#"  <testsuite name="{file}" {} skipped="0">"#, totals(self.cases.iter()))?;
        for case in &self.cases {
            let (name, line, time) = (Xml::Attribute(&case.name), case.line, case.time.as_secs_f64());
            write!(out, r#"    <testcase name="{name}" classname="{class}" file="{file}" line="{line}""#)?;
            write!(out, r#" time="{time:.3}""#)?;
            let Some((element, finding)) = case.problem() else {
                writeln!(out, "/>")?;
                continue;
            };
            let (code, message) = (finding.code, Xml::Attribute(&finding.headline));
            write!(out, ">\n      <{element} type=\"{code}\" message=\"{message}\">")?;
            writeln!(out, "{}</{element}>\n    </testcase>", Xml::Text(&located(finding)))?;
        }
        if !self.warnings.is_empty() {
            writeln!(out, "    <system-err>{}</system-err>", Xml::Text(&self.warnings))?;
        }
        writeln!(out, "  </testsuite>")
    }
}

fn located(finding: &Finding) -> String {
    let Place { file, line, column, .. } = &finding.place;
    format!("{}:{line}:{column}: {}[{}]: {}", file.display(), finding.level(), finding.code, finding.text())
}

fn totals<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> String {
    let count = |wanted| cases.clone().filter_map(Case::problem).filter(|&(kind, _)| kind == wanted).count();
    let (failures, errors) = (count("failure"), count("error"));
    let time = cases.clone().map(|case| case.time).sum::<Duration>().as_secs_f64();
    format!(r#"tests="{}" failures="{failures}" errors="{errors}" time="{time:.3}""#, cases.count())
}

impl Junit {
    fn suite(&mut self, place: &Place) -> &mut Suite {
        let index = *self.by_file.entry(place.file.clone()).or_insert_with(|| {
            let class = self.classes.take(class_name(&place.file));
            self.suites.push(Suite { file: place.file.display().to_string(), class, ..Suite::default() });
            self.suites.len() - 1
        });
        &mut self.suites[index]
    }

    fn add(&mut self, finding: Finding) {
        let suite = self.suite(&finding.place);
        if finding.is_error {
            let (name, line) = (format!("{}: {}", finding.code, finding.headline), finding.place.line);
            suite.add(Case { name, line, time: Duration::ZERO, finding: Some(finding) });
        } else {
            suite.warnings += &(located(&finding) + "\n");
        }
    }
}

impl Reporter for Junit {
    fn call_error(&mut self, _: &mut dyn Write, error: &CallError) -> io::Result<()> {
        self.add(Finding::of_call(error));
        Ok(())
    }

    fn diagnostics(
        &mut self,
        _: &mut dyn Write,
        sources: &Sources,
        diagnostics: &[&Diagnostic],
    ) -> io::Result<()> {
        diagnostics.iter().for_each(|diagnostic| self.add(Finding::of_diagnostic(sources, diagnostic)));
        Ok(())
    }

    fn check(&mut self, _: &mut dyn Write, result: CheckResult) -> io::Result<()> {
        let finding = Finding::of_check(&result);
        let CheckResult { name, place, elapsed, .. } = result;
        self.suite(&place).add(Case { name, line: place.line, time: elapsed, finding });
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write, _: &Tally) -> io::Result<()> {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        let cases = self.suites.iter().flat_map(|suite| &suite.cases);
        writeln!(out, r#"<testsuites name="rac" {}>"#, totals(cases))?;
        self.suites.iter().try_for_each(|suite| suite.write(out))?;
        writeln!(out, "</testsuites>")
    }
}

/// Escaped text. The characters that XML 1.0 cannot hold in any spelling become U+FFFD.
enum Xml<'a> {
    Text(&'a str),
    Attribute(&'a str),
}

impl fmt::Display for Xml<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (Xml::Text(text) | Xml::Attribute(text)) = self;
        text.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\t' | '\n' if matches!(self, Xml::Text(_)) => out.write_char(character),
            '\t' | '\n' | '\r' => write!(out, "&#{};", character as u32),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(character),
        })
    }
}
