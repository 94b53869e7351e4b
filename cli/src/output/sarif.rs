//! Results as a SARIF 2.1.0 log.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use rac_check::{Counterexample, Explanation, Move, Play, Snapshot, Step};
use rac_frontend::{Diagnostic, Fix, Sources};
use serde_json::{Map, Value, json};

use super::finding::Finding;
use super::place::relative_to;
use super::{CheckResult, Place, Reporter, Tally};
use crate::call_error::CallError;
use crate::codes;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

const ROOT_ID: &str = "%SRCROOT%";

/// All but the unreserved characters of RFC 3986.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A longer play loses its middle, since services refuse a result with too many locations.
const STEPS_AT_EACH_END: usize = 250;

pub(super) struct Sarif {
    root: PathBuf,
    /// The codes in use, in the order of their first use.
    rules: Vec<&'static str>,
    results: Vec<Value>,
    has_call_errors: bool,
}

impl Sarif {
    pub fn new() -> Self {
        let root = std::env::current_dir().unwrap_or_default();
        Self { root, rules: Vec::new(), results: Vec::new(), has_call_errors: false }
    }

    fn artifact(&self, file: &Path) -> Value {
        match relative_to(&self.root, file) {
            path if path.is_absolute() => json!({ "uri": uri(&path) }),
            path => json!({ "uri": uri(&path), "uriBaseId": ROOT_ID }),
        }
    }

    fn location(&self, file: &Path, region: Value) -> Value {
        json!({ "physicalLocation": { "artifactLocation": self.artifact(file), "region": region } })
    }

    fn result(&mut self, finding: &Finding) -> Value {
        let rule = self.rules.iter().position(|&code| code == finding.code).unwrap_or_else(|| {
            self.rules.push(finding.code);
            self.rules.len() - 1
        });
        json!({
            "ruleId": finding.code,
            "ruleIndex": rule,
            "level": finding.level(),
            "message": message(&finding.text()),
            "locations": [self.location(&finding.place.file, region(&finding.place))],
        })
    }

    fn fix(&self, sources: &Sources, fix: &Fix) -> Value {
        let mut edits = Vec::from_iter(&fix.edits);
        edits.sort_by_key(|edit| edit.location);
        let changes = edits.chunk_by(|a, b| a.location.file == b.location.file).map(|edits| {
            let replacements = edits.iter().map(|edit| {
                let deleted = region(&Place::new(sources, edit.location));
                json!({ "deletedRegion": deleted, "insertedContent": { "text": edit.replacement } })
            });
            let artifact = self.artifact(&sources[edits[0].location.file].path);
            json!({ "artifactLocation": artifact, "replacements": Value::from_iter(replacements) })
        });
        json!({ "description": message(&fix.title), "artifactChanges": Value::from_iter(changes) })
    }

    /// One play from the start to its conclusion, which are both placed at the check.
    fn code_flow(&self, example: &Counterexample, case: usize, check: &Place) -> Value {
        let stop = |step: Option<&Move>, text: String| {
            let mut location = match step.and_then(|step| step.source.as_deref()) {
                Some(source) => {
                    let region = json!({ "startLine": source.line, "startColumn": source.column });
                    // A source names its file as text, which may have lost bytes.
                    let is_beside = source.file == check.file.to_string_lossy();
                    self.location(if is_beside { &check.file } else { Path::new(&source.file) }, region)
                }
                None => self.location(&check.file, region(check)),
            };
            location["message"] = message(&text);
            let mut stop = json!({ "location": location });
            if let Some(step) = step {
                stop["state"] = registers(&step.after);
            }
            stop
        };
        let play = &example.plays[case];
        let steps = steps_from_start(example, play);
        let middle = STEPS_AT_EACH_END..steps.len().saturating_sub(STEPS_AT_EACH_END);
        let mut stops = vec![stop(None, example.introduction.clone())];
        for (index, step) in steps.into_iter().enumerate() {
            if middle.contains(&index) {
                if index == middle.start {
                    stops.push(stop(None, format!("{} steps are left out.", middle.len())));
                }
                continue;
            }
            let Step { number, letter, lead, .. } = step;
            let side = step.leader as usize;
            let (leader, follower) = (&example.sides[side], &example.sides[1 - side]);
            let text = format!("{number}. {leader} does {letter} and goes to {}.", lead.after.state);
            stops.push(stop(Some(lead), text));
            if let Some(answer) = example.distinct_answer(step) {
                let text = format!("{number}. {follower} follows and goes to {}.", answer.after.state);
                stops.push(stop(Some(answer), text));
            }
        }
        stops.push(stop(None, play.conclusion.clone()));
        let title = format!("Case {} of {}", case + 1, example.plays.len() + example.omitted);
        json!({ "message": message(&title), "threadFlows": [{ "locations": stops }] })
    }
}

/// A play holds only its steps since it left its parent.
fn steps_from_start<'a>(example: &'a Counterexample, play: &'a Play) -> Vec<&'a Step> {
    let mut steps =
        play.parent.map_or(Vec::new(), |parent| steps_from_start(example, &example.plays[parent]));
    steps.retain(|step| play.steps.first().is_none_or(|own| step.number < own.number));
    steps.extend(&play.steps);
    steps
}

fn registers(snapshot: &Snapshot) -> Value {
    let contents = (snapshot.registers.iter())
        .map(|register| (register.name.clone(), message(register.value.as_deref().unwrap_or("#"))));
    Map::from_iter(contents).into()
}

fn region(place: &Place) -> Value {
    let Place { line, column, end_line, end_column, .. } = place;
    json!({ "startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column })
}

/// In a message, `{0}` is a placeholder and `[text](target)` is a link, as the letter `t[1]('a)` would be.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({ "text": text })
}

/// A relative reference, or a `file:` URI for an absolute path.
fn uri(path: &Path) -> String {
    let segments = path.components().filter_map(|component| match component {
        Component::RootDir => None,
        Component::Prefix(drive) => Some(drive.as_os_str().to_string_lossy().replace('\\', "/")),
        _ => Some(percent_encode(component.as_os_str().as_encoded_bytes(), ESCAPED).to_string()),
    });
    match segments.collect::<Vec<_>>().join("/") {
        joined if path.is_absolute() => format!("file:///{joined}"),
        joined if joined.is_empty() => ".".into(),
        joined => joined,
    }
}

fn rule(code: &str) -> Value {
    let Some(entry) = codes::find(code) else { return json!({ "id": code }) };
    json!({
        "id": code,
        "shortDescription": message(entry.title),
        "fullDescription": message(entry.explanation),
        "help": message(&entry.to_string()),
        "defaultConfiguration": { "level": if entry.is_error { "error" } else { "warning" } },
    })
}

impl Reporter for Sarif {
    fn call_error(&mut self, _: &mut dyn Write, error: &CallError) -> io::Result<()> {
        self.has_call_errors = true;
        let result = self.result(&Finding::of_call(error));
        self.results.push(result);
        Ok(())
    }

    fn diagnostics(
        &mut self,
        _: &mut dyn Write,
        sources: &Sources,
        diagnostics: &[&Diagnostic],
    ) -> io::Result<()> {
        for diagnostic in diagnostics {
            let mut result = self.result(&Finding::of_diagnostic(sources, diagnostic));
            if !diagnostic.labels.is_empty() {
                let related = diagnostic.labels.iter().zip(1..).map(|(label, id)| {
                    let place = Place::new(sources, label.location);
                    let mut location = self.location(&place.file, region(&place));
                    (location["id"], location["message"]) = (json!(id), message(&label.message));
                    location
                });
                result["relatedLocations"] = related.collect();
            }
            if !diagnostic.fixes.is_empty() {
                result["fixes"] = diagnostic.fixes.iter().map(|fix| self.fix(sources, fix)).collect();
            }
            self.results.push(result);
        }
        Ok(())
    }

    fn check(&mut self, _: &mut dyn Write, check: CheckResult) -> io::Result<()> {
        let Some(finding) = Finding::of_check(&check) else { return Ok(()) };
        let mut result = self.result(&finding);
        if let Some(Explanation::Counterexample(example)) = &check.explanation {
            let flows = (0..example.plays.len()).map(|case| self.code_flow(example, case, &check.place));
            result["codeFlows"] = flows.collect();
        }
        result["properties"] = json!({ "check": check.name, "engine": check.engine });
        self.results.push(result);
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write, tally: &Tally) -> io::Result<()> {
        let rules = Value::from_iter(self.rules.iter().map(|code| rule(code)));
        let mut run = json!({
            "tool": { "driver": { "name": "rac", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "invocations": [{ "executionSuccessful": !self.has_call_errors, "exitCode": tally.status() as u8 }],
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "properties": { "passed": tally.passed, "failed": tally.failed, "unknown": tally.unknown },
        });
        run["results"] = std::mem::take(&mut self.results).into();
        if self.root.is_absolute() {
            let root = uri(&self.root);
            let slash = if root.ends_with('/') { "" } else { "/" };
            run["originalUriBaseIds"] = json!({ ROOT_ID: { "uri": root + slash } });
        }
        let mut log = json!({ "$schema": SCHEMA, "version": "2.1.0" });
        log["runs"] = vec![run].into();
        serde_json::to_writer_pretty(&mut *out, &log)?;
        writeln!(out)
    }
}
