//! `rac fmt`. Standard output may be the formatted text, so every error goes to standard error.

use std::path::{Path, PathBuf};

use rac_frontend::{Code, Compilation, FileId, decode, encode_like};

use crate::arguments::{Format, Options};
use crate::atomic;
use crate::call_error::CallError;
use crate::files::{self, Disk};
use crate::output::{self, print};
use crate::parallel::in_order;
use crate::status::Status;

enum Outcome {
    Done,
    /// The formatted standard input.
    Text(Vec<u8>),
    /// The message of `--check`.
    Unformatted(String),
    Syntax(Box<Compilation>),
}

pub fn run(paths: &[PathBuf], check: bool, options: &Options) -> Status {
    if options.format == Format::Json {
        output::complain("`rac fmt` has no JSON output; leave out `--format json`");
        return Status::Error;
    }
    let (mut has_errors, mut has_unformatted) = (false, false);
    in_order(
        &files::expand(paths, "ra"),
        || options.jobs(),
        |file| format_file(file.as_ref().map_err(CallError::clone)?, check),
        |_, outcome| match outcome {
            Ok(Outcome::Done) => {}
            Ok(Outcome::Text(bytes)) => has_errors |= !print(&bytes),
            Ok(Outcome::Unformatted(message)) => {
                has_unformatted = true;
                has_errors |= !print(message.as_bytes());
            }
            Ok(Outcome::Syntax(compilation)) => {
                has_errors = true;
                output::complain_of_source(&compilation, options);
            }
            Err(error) => {
                has_errors = true;
                output::complain(error);
            }
        },
    );
    match (has_errors, has_unformatted) {
        (true, _) => Status::Error,
        (_, true) => Status::Fail,
        _ => Status::Pass,
    }
}

fn format_file(path: &Path, check: bool) -> Result<Outcome, CallError> {
    let shown = files::shown(path);
    let refuse = |cause: &str| CallError::usage(shown, format!("cannot format {}: {cause}", shown.display()));
    let bytes = files::read_even_blank(path)?;
    let old = decode(&bytes);
    let Ok(new) = rac_grammar::format(&old) else {
        let errors = syntax_errors(shown, &bytes).ok_or_else(|| refuse("it is not .ra source"))?;
        return Ok(Outcome::Syntax(Box::new(errors)));
    };
    if new == old {
        return Ok(if files::is_stdin(path) && !check { Outcome::Text(bytes) } else { Outcome::Done });
    }
    if check {
        let line = first_changed_line(&old, &new);
        return Ok(Outcome::Unformatted(format!("{}:{line}: not formatted\n", shown.display())));
    }
    let encoded =
        encode_like(&bytes, &new).ok_or_else(|| refuse("its encoding is damaged; save it again as UTF-8"))?;
    if files::is_stdin(path) {
        return Ok(Outcome::Text(encoded));
    }
    atomic::write(path, &encoded).map_err(|error| refuse(&error.to_string()))?;
    Ok(Outcome::Done)
}

/// The file's own syntax errors as `rac check` reports them. A file in another format has none.
fn syntax_errors(path: &Path, bytes: &[u8]) -> Option<Compilation> {
    let mut compilation = rac_frontend::compile(path, bytes, &Disk);
    compilation.diagnostics.retain(|error| error.code == Code::Syntax && error.location.file == FileId::ROOT);
    compilation.has_errors().then_some(compilation)
}

fn first_changed_line(old: &str, new: &str) -> usize {
    let line_end = if new.ends_with('\r') { '\r' } else { '\n' };
    let same = old.chars().zip(new.chars()).take_while(|(old, new)| old == new);
    1 + same.filter(|&(character, _)| character == line_end).count()
}
