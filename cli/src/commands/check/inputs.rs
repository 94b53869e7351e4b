//! Reads and compiles the files of `rac check` and `rac compare`.

use std::path::{Path, PathBuf};

use rac_budget::Cancellation;
use rac_check::fault;
use rac_frontend::{Compilation, Loader, ParsedFile, Severity};
use rac_ir::{Claim, Effort};

use super::from;
use crate::arguments::{Checking, Comparison, Options};
use crate::call_error::CallError;
use crate::files;
use crate::parallel::{both, in_order};
use crate::progress::Progress;

/// Two files are read at once if both have this many bytes; below it, a thread costs more than it saves.
const PARALLEL_READ_BYTES: u64 = 128 << 10;

pub type Input = Result<Compilation, CallError>;

/// One run over the inputs.
#[derive(Clone, Copy)]
pub struct Round<'a> {
    pub loader: &'a (dyn Loader + Sync),
    /// Under `--watch`, it is cancelled when an input changes.
    pub outdated: Option<&'a Cancellation>,
}

impl Round<'_> {
    pub const ONLY: Round<'static> = Round { loader: &files::Disk, outdated: None };

    pub fn is_outdated(&self) -> bool {
        self.outdated.is_some_and(Cancellation::is_cancelled)
    }
}

fn contained<T>(path: &Path, work: impl FnOnce() -> Result<T, CallError>) -> Result<T, CallError> {
    let path = files::shown(path);
    let failed = |fault| CallError::usage(path, format!("cannot compile {}: {fault}", path.display()));
    fault::contain(work).map_err(failed)?
}

fn parse(path: &Path) -> Result<ParsedFile, CallError> {
    contained(path, || Ok(ParsedFile::new(files::shown(path), files::read(path)?)))
}

fn compile(path: &Path, round: Round) -> Input {
    contained(path, || match round.outdated {
        None => Ok(rac_frontend::compile_parsed(parse(path)?, round.loader)),
        Some(outdated) => {
            let result = rac_frontend::compile_with_syntax(path, &files::read(path)?, round.loader, outdated);
            Ok(result.map(|(compilation, _)| compilation).unwrap_or_default())
        }
    })
}

pub fn of_check(checking: &Checking, options: &Options, round: Round) -> Vec<Input> {
    let found = files::expand(&checking.paths, "ra");
    // Standard input may be someone typing.
    let progress = match checking.paths.iter().any(|path| files::is_stdin(path)) {
        true => Progress::default(),
        false => Progress::start("compiling", found.len(), options.format),
    };
    let budget = options.budget();
    let work = |file: &Result<PathBuf, CallError>| {
        let path = file.as_ref().map_err(CallError::clone)?;
        let mut compilation =
            progress.item(path.display(), || Effort::share(&budget, || compile(path, round)))?;
        deny(&mut compilation, &checking.deny);
        Ok(compilation)
    };
    let mut inputs = Vec::new();
    in_order(&found, || options.jobs(), work, |_, input| inputs.push(input));
    inputs
}

/// The checks still run, since a warning casts no doubt on their verdicts.
fn deny(compilation: &mut Compilation, denied: &[String]) {
    for warning in compilation.diagnostics.iter_mut().filter(|diagnostic| !diagnostic.is_error()) {
        if let Some(word) = denied.iter().find(|&word| word == "warnings" || word == warning.code.as_str()) {
            warning.severity = Severity::Error;
            warning.notes.push(format!("`--deny {word}` makes this an error"));
        }
    }
}

pub fn of_comparison(comparison: &Comparison, options: &Options, round: Round) -> Vec<Input> {
    let paths = comparison.paths();
    let usage = |message: String| CallError::usage(files::shown(&paths[0]), message);
    if paths.iter().filter(|path| files::is_stdin(path)).count() > 1 {
        return vec![Err(usage("only one of the two files can be standard input".into()))];
    }
    let large = |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() >= PARALLEL_READ_BYTES);
    let budget = options.budget();
    let load = |path: &PathBuf| Effort::share(&budget, || parse(path));
    let sides = match paths.as_array() {
        Some(pair) if paths.iter().all(large) && options.jobs() > 1 => both(pair, load).into(),
        _ => Vec::from_iter(paths.iter().map(load)),
    };
    if sides.iter().any(Result::is_err) {
        return sides.into_iter().filter_map(Result::err).map(Err).collect();
    }
    let compare =
        || Effort::share(&budget, || rac_frontend::compare(sides.into_iter().flatten(), round.loader));
    let mut input = contained(&paths[0], || Ok(compare()));
    let error = input.as_mut().ok().and_then(|compilation| restate(compilation, comparison).err());
    [input].into_iter().chain(error.map(usage).map(Err)).collect()
}

/// Gives the check the relation and the starts that were asked for, or drops it if they do not fit.
fn restate(compilation: &mut Compilation, comparison: &Comparison) -> Result<(), String> {
    let Some(check) = compilation.checks.first_mut() else { return Ok(()) };
    let Claim::Related { relation, left, right } = &mut check.problem.claim else { return Ok(()) };
    *relation = comparison.relation.meaning();
    check.name = format!("{} {} {}", left.automaton.name, relation.operator(), right.automaton.name);
    let Some(triple) = &comparison.from else { return Ok(()) };
    from::restart(triple, [left, right], &compilation.automata).inspect_err(|_| compilation.checks.clear())
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::arguments::{Arguments, Command};

    struct Faulty;

    impl Loader for Faulty {
        fn read(&self, _: &Path) -> std::io::Result<Vec<u8>> {
            panic!("a bug")
        }
    }

    #[test]
    fn a_panic_on_one_file_is_its_error_and_stops_no_other() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("a.ra"), "import \"lib.ra\";").unwrap();
        std::fs::write(folder.path().join("b.ra"), "automaton A { initial q; } check A ~ A;").unwrap();
        for jobs in ["1", "2"] {
            let words = ["rac", "check", folder.path().to_str().unwrap(), "--jobs", jobs];
            let Arguments { command: Command::Check(checking), options } = Arguments::parse_from(words)
            else {
                unreachable!()
            };
            let inputs = of_check(&checking, &options, Round { loader: &Faulty, outdated: None });
            let [Err(error), Ok(compilation)] = &inputs[..] else { panic!("expected an error, then a file") };
            assert!(error.to_string().ends_with("a.ra: internal error in rac, not in the model: a bug"));
            assert_eq!(compilation.checks.len(), 1);
        }
    }
}
