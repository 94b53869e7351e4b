//! How to call each program, and how to read its verdict.

use std::cell::Cell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::floor::TOKENISE;
use crate::measure::{Answer, Miss, Outcome, measure};
use crate::pairs::PairFiles;
use crate::process::{self, Run};

pub struct Rac {
    binary: PathBuf,
    limit: Duration,
    has_erred: Cell<bool>,
}

#[derive(Deserialize)]
struct Report {
    checks: Vec<Check>,
}

#[derive(Deserialize)]
pub struct Check {
    pub name: String,
    pub outcome: String,
    pub millis: f64,
    certify_millis: Option<f64>,
    pub engine: Option<String>,
}

/// Every check has its own budget, so a whole file of them only needs a guard against hanging.
const FILE_LIMIT: Duration = Duration::from_secs(600);

impl Rac {
    pub fn new(binary: PathBuf, limit: Duration) -> Self {
        Self { binary, limit, has_erred: Cell::new(false) }
    }

    /// Whether any verdict so far was wrong.
    pub fn has_erred(&self) -> bool {
        self.has_erred.get()
    }

    pub fn compare(&self, pair: &PairFiles) -> Result<Outcome> {
        let mut command = self.command("compare", &pair.left);
        command.extend([pair.right.clone().into(), "--from".into(), pair.start.clone().into()]);
        self.measure(&command, true)
    }

    /// Measures `rac compare` on two files, or on one with a `TEST`.
    pub fn relate(&self, files: &[PathBuf], relation: &str, holds: bool) -> Result<Outcome> {
        let mut command = self.command("compare", &files[0]);
        command.extend(files[1..].iter().map(OsString::from).chain(["--relation".into(), relation.into()]));
        self.measure(&command, holds)
    }

    /// Measures a file of one check.
    pub fn check(&self, file: &Path, holds: bool) -> Result<Outcome> {
        self.measure(&self.command("check", file), holds)
    }

    /// The seconds that verifying the proof of a file's last check takes, in one run.
    pub fn certify(&self, file: &Path) -> Result<Option<f64>> {
        let run =
            process::run(&[self.command("check", file), vec!["--certify".into()]].concat(), self.limit)?;
        Ok(checks(&run).ok().and_then(|mut checks| checks.pop()?.certify_millis).map(|millis| millis / 1e3))
    }

    /// Runs a file of checks that should all pass, once.
    pub fn check_all(&self, file: &Path) -> Result<(Run, Result<Vec<Check>, Miss>)> {
        let run = process::run(&self.command("check", file), FILE_LIMIT)?;
        let checks = if run.timed_out { Err(Miss::TimedOut(FILE_LIMIT)) } else { checks(&run) };
        if checks.iter().flatten().any(|check| check.outcome == "fail") {
            self.has_erred.set(true);
        }
        Ok((run, checks))
    }

    fn command(&self, action: &str, file: &Path) -> Vec<OsString> {
        vec![self.binary.clone().into(), action.into(), "--format=json".into(), file.into()]
    }

    fn measure(&self, command: &[OsString], holds: bool) -> Result<Outcome> {
        let outcome = measure(command, self.limit, |run| judge_rac(run, holds))?;
        if matches!(outcome, Err(Miss::WrongVerdict)) {
            self.has_erred.set(true);
        }
        Ok(outcome)
    }
}

fn checks(run: &Run) -> Result<Vec<Check>, Miss> {
    match (run.status, serde_json::from_str::<Report>(&run.output)) {
        (Some(0 | 1 | 3), Ok(report)) => Ok(report.checks),
        (Some(2), _) => Err(Miss::Rejected),
        _ => Err(Miss::Crashed),
    }
}

fn judge_rac(run: &Run, holds: bool) -> Result<Answer, Miss> {
    let check = checks(run)?.pop().ok_or(Miss::Rejected)?;
    match (check.outcome.as_str(), holds) {
        ("pass", true) | ("fail", false) => {
            Ok(Answer { solving_seconds: check.millis / 1e3, engine: check.engine.unwrap_or_default() })
        }
        ("pass" | "fail", _) => Err(Miss::WrongVerdict),
        _ => Err(Miss::Unknown),
    }
}

/// Another tool, with the command that starts it.
pub struct Peer {
    pub name: &'static str,
    command: Vec<OsString>,

    limit: Duration,
}

impl Peer {
    pub fn new(name: &'static str, command: &str, limit: Duration) -> Result<Self> {
        let words = shlex::split(command).filter(|words| !words.is_empty());
        let words = words.with_context(|| format!("`{command}` is no command"))?;
        Ok(Self { name, command: words.into_iter().map(Into::into).collect(), limit })
    }

    /// RABiT in each of its modes for automata.
    pub fn modes(&self) -> [Self; 2] {
        [("RABiT -b", "-b"), ("RABiT -g", "-g")].map(|(name, mode)| Self {
            name,
            command: [&self.command[..], &[mode.into()]].concat(),
            ..*self
        })
    }

    /// The same tool, with `folder` as its current one.
    pub fn within(&self, folder: &Path) -> Result<Self> {
        let program = Path::new(&self.command[0]);
        let program =
            if program.components().count() > 1 { std::path::absolute(program)? } else { program.into() };
        let shell =
            ["sh".into(), "-c".into(), r#"cd "$0" && exec "$@""#.into(), folder.into(), program.into()];
        Ok(Self { command: [&shell[..], &self.command[1..]].concat(), ..*self })
    }

    pub fn run(
        &self,
        arguments: &[OsString],
        judge: impl Fn(&Run) -> Result<Answer, Miss>,
    ) -> Result<Outcome> {
        measure(&[&self.command[..], arguments].concat(), self.limit, judge)
    }

    pub fn compare(&self, pair: &PairFiles) -> Result<Outcome> {
        // DEQ notices only some nondeterminism, and its answer on the rest means nothing.
        let is_deq = self.name == "DEQ";
        if is_deq && !pair.is_deterministic_from_empty {
            return Ok(Err(Miss::Unsupported));
        }
        let mut arguments = vec![pair.left.clone().into(), pair.right.clone().into()];
        arguments.extend((!is_deq).then(|| pair.start.clone().into()));
        self.run(&arguments, judge_peer)
    }
}

/// Reads the verdict from the word that has this many `after` it.
pub fn judge_word(run: &Run, after: usize, holds: bool) -> Result<Answer, Miss> {
    match (run.status, run.output.split_whitespace().nth_back(after), holds) {
        (Some(0), Some("true" | "True,"), true) | (Some(0), Some("false" | "False,"), false) => {
            Ok(Answer::default())
        }
        (Some(0), Some("true" | "True," | "false" | "False,"), _) => Err(Miss::WrongVerdict),
        _ => Err(Miss::Crashed),
    }
}

/// DEQ and RABiT end their output with the verdict and a time. Every pair is bisimilar.
pub fn judge_peer(run: &Run) -> Result<Answer, Miss> {
    judge_word(run, 1, true)
}

pub fn judge_pisim(run: &Run) -> Result<Answer, Miss> {
    match ["Systems are BISIMILAR", "Systems are NOT"].map(|verdict| run.output.contains(verdict)) {
        [true, false] => Ok(Answer::default()),
        [false, true] => Err(Miss::WrongVerdict),
        _ => Err(Miss::Crashed),
    }
}

pub fn tokenise(pair: &PairFiles) -> Result<Outcome> {
    let program = std::env::current_exe()?;
    let command = [program.into(), TOKENISE.into(), pair.left.clone().into(), pair.right.clone().into()];
    measure(&command, FILE_LIMIT, |run| (run.status == Some(0)).then(Answer::default).ok_or(Miss::Crashed))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(status: i32, output: &str) -> Run {
        Run { seconds: 1.0, peak_bytes: 1.0, timed_out: false, status: Some(status), output: output.into() }
    }

    #[test]
    fn only_a_right_verdict_of_a_peer_counts() {
        assert!(judge_peer(&run(0, "a.xml, b.xml, True, 12\n")).is_ok());
        assert!(judge_peer(&run(0, "true 3.5\n")).is_ok());
        assert_eq!(judge_peer(&run(0, "true a.xml, b.xml, False, 12\n")), Err(Miss::WrongVerdict));
        assert_eq!(judge_peer(&run(0, "false 3.5\n")), Err(Miss::WrongVerdict));
        assert_eq!(judge_peer(&run(1, "true 3.5\n")), Err(Miss::Crashed));
        assert_eq!(judge_peer(&run(0, "")), Err(Miss::Crashed));
    }

    #[test]
    fn only_a_right_verdict_of_rac_counts() {
        let report = |status, outcome: &str| {
            let check = format!(r#"{{"name":"A ~ B","outcome":"{outcome}","millis":500,"engine":"e"}}"#);
            run(status, &format!(r#"{{"checks":[{check}]}}"#))
        };
        let answer = Answer { solving_seconds: 0.5, engine: "e".into() };
        assert_eq!(judge_rac(&report(1, "fail"), false), Ok(answer));
        assert_eq!(judge_rac(&report(1, "fail"), true), Err(Miss::WrongVerdict));
        assert_eq!(judge_rac(&report(0, "pass"), false), Err(Miss::WrongVerdict));
        assert_eq!(judge_rac(&report(3, "unknown"), false), Err(Miss::Unknown));
        assert_eq!(judge_rac(&report(2, "pass"), true), Err(Miss::Rejected));
        assert_eq!(judge_rac(&run(101, ""), true), Err(Miss::Crashed));
    }
}
