//! The codes of diagnostics: the front end's, and those that only the command line gives.

mod examples;

use std::fmt;

use rac_frontend::{Code, Severity};

pub const BAD_CALL: &str = "E0000";
pub const FAILED_CHECK: &str = "C0001";
pub const UNKNOWN_CHECK: &str = "C0002";

const WIDTH: usize = 80;

pub struct Entry {
    pub code: &'static str,
    pub title: &'static str,
    pub explanation: &'static str,
    /// Otherwise it is a warning.
    pub is_error: bool,
}

const OWN: [Entry; 3] = [
    Entry {
        code: BAD_CALL,
        title: "error in the call",
        explanation: "The arguments do not fit each other or the files, or a result cannot be written. The code \
                      is also given when rac itself fails on a file, and the message then says `internal error`.",
        is_error: true,
    },
    Entry {
        code: FAILED_CHECK,
        title: "check fails",
        explanation: "What the check claims is false. The report gives a counterexample, or says what holds \
                      instead. The sarif, junit and github formats use this code.",
        is_error: true,
    },
    Entry {
        code: UNKNOWN_CHECK,
        title: "check is unknown",
        explanation: "The check was neither proved nor refuted, and the report says why. If a budget ran out, raise \
                      `--timeout` or `--memory`. The sarif, junit and github formats use this code.",
        is_error: false,
    },
];

/// In the order of their codes.
pub fn all() -> Vec<Entry> {
    let front_end = Code::ALL.iter().map(|code| Entry {
        code: code.as_str(),
        title: code.title(),
        explanation: code.explanation(),
        is_error: code.severity() == Severity::Error,
    });
    let mut entries: Vec<_> = front_end.chain(OWN).collect();
    entries.sort_by_key(|entry| entry.code);
    entries
}

pub fn find(code: &str) -> Option<Entry> {
    all().into_iter().find(|entry| entry.code == code)
}

impl fmt::Display for Entry {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}: {}\n", self.code, self.title)?;
        let mut line = String::new();
        for word in self.explanation.split(' ') {
            if line.len() + word.len() > WIDTH {
                writeln!(out, "{}", std::mem::take(&mut line).trim_end())?;
            }
            line.extend([word, " "]);
        }
        writeln!(out, "{}", line.trim_end())?;
        for (heading, text) in examples::sections(self.code) {
            writeln!(out, "\n{heading}:\n")?;
            text.lines().try_for_each(|line| writeln!(out, "    {line}"))?;
        }
        Ok(())
    }
}
