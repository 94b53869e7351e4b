//! Compiles `.ra` source to checked register automata and the claims about them: imports, expansion, name
//! resolution, discipline errors and lints.
//!
//! This crate knows nothing of terminals, the LSP or solvers, and reads files only through a [`Loader`].

mod checks;
mod class;
mod code;
mod compilation;
mod config;
mod constants;
mod decode;
mod diagnostic;
mod discipline;
pub mod disk;
mod expand;
mod files;
mod limits;
mod lines;
mod links;
mod lint;
mod misspelling;
mod names;
mod namespace;
mod origins;
mod parsed;
mod program;
mod recognise;
mod report;
mod resolve;
mod scope;
mod select;
mod source;
mod start;
mod syntax;
mod system;
mod tables;
mod tags;
mod template;
mod transition;

use std::path::Path;
use std::time::Duration;

use rac_budget::{Budget, Cancellation};
use rac_ir::Effort;

pub use class::{all_classes, class_named};
pub use code::{Code, Severity};
pub use compilation::{Check, Compilation, Instance};
pub use decode::{decode, decode_owned, encode_like, without_utf16};
pub use diagnostic::{Diagnostic, Edit, Fix, Label};
pub use limits::read_within_limit;
pub use lines::LineIndex;
pub use links::follow_links;
pub use origins::Origins;
pub use parsed::ParsedFile;
pub use rac_grammar::Span;
pub use source::{FileId, LineColumn, Loader, Location, SourceFile, Sources, normalize};
pub use syntax::Syntax;

use files::Files;
use program::Program;
use report::Report;

/// Compiles the file at `path`, whose bytes are `contents`. Its imports are read through `loader`.
pub fn compile(path: &Path, contents: &[u8], loader: &dyn Loader) -> Compilation {
    compile_parsed(ParsedFile::new(path, contents.into()), loader)
}

/// Like [`compile`], for a caller that has no further use for the bytes.
pub fn compile_parsed(file: ParsedFile, loader: &dyn Loader) -> Compilation {
    session(&Cancellation::default(), |report| run(file, loader, report).0)
}

/// Compiles as [`compile`] does and keeps the syntax trees. Gives `None` if it was cancelled.
pub fn compile_with_syntax(
    path: &Path,
    contents: &[u8],
    loader: &dyn Loader,
    cancellation: &Cancellation,
) -> Option<(Compilation, Syntax)> {
    Some(session(cancellation, |report| run(ParsedFile::new(path, contents.into()), loader, report)))
        .filter(|_| !cancellation.is_cancelled())
}

/// Does the `work` of one compilation, whose automata share one allowance for checking their disciplines.
fn session<T>(cancellation: &Cancellation, work: impl FnOnce(Report) -> T) -> T {
    let budget = Budget { time: Duration::MAX, cancellation: cancellation.clone(), ..Budget::default() };
    Effort::share(&budget, || work(Report::new(cancellation.clone())))
}

fn run(file: ParsedFile, loader: &dyn Loader, mut report: Report) -> (Compilation, Syntax) {
    let mut files = Files::default();
    let root = files.add_root(file, loader, &mut report);
    let mut program = Program::new(&files, &mut report);
    let (checks, sites) = checks::of_file(&mut program, root, &mut report);
    program.instantiate_the_rest(root, &mut report);
    if !report.is_cancelled() && !report.is_exhausted() {
        lint::run(&program, root, &mut report);
        misspelling::run(&program, root, &checks, &sites, &mut report);
    }
    let automata = program.into_instances();
    finish(files, report, automata, checks)
}

/// Loads two files of one automaton each, in any format, or one file of processes with a `TEST`.
///
/// Unless there are errors, `automata` holds the left and the right one, and the only check claims that they
/// are bisimilar from their initial configurations. Callers may change that claim's relation and starts.
pub fn compare(sides: impl IntoIterator<Item = ParsedFile>, loader: &dyn Loader) -> Compilation {
    let mut report = Report::default();
    let mut files = Files::default();
    let roots = Vec::from_iter(sides.into_iter().map(|file| files.add_root(file, loader, &mut report)));
    let mut program = Program::new(&files, &mut report);
    let automata: Vec<_> = match roots[..] {
        [only] => program.tested(only, &mut report),
        _ => roots.iter().filter_map(|&root| program.only_instance(root, &mut report).ok()).collect(),
    };
    let check = match &automata[..] {
        [left, right] => checks::of_pair([left, right], &mut report).ok(),
        _ => None,
    };
    finish(files, report, automata, Vec::from_iter(check)).0
}

/// Loads one automaton of a file in any format, and compiles no checks.
///
/// `wanted` is a name with its parameters, such as `Stack(3)`, and may be left out if the file has one automaton.
/// Errors in it are placed in a source of its own, called `<argument>`. The automaton is all of `automata`,
/// which is empty if there are errors that touch it.
pub fn select(path: &Path, contents: &[u8], wanted: Option<&str>, loader: &dyn Loader) -> Compilation {
    let mut report = Report::default();
    let mut files = Files::default();
    let root = files.add_root(ParsedFile::new(path, contents.into()), loader, &mut report);
    let wanted = wanted.map(|text| {
        files.contents.push(parsed::Content::Unusable);
        files.sources.add("<argument>".into(), text.into(), None)
    });
    let instance = select::instance(&mut Program::new(&files, &mut report), root, wanted, &mut report);
    finish(files, report, Vec::from_iter(instance), Vec::new()).0
}

fn finish(
    files: Files,
    report: Report,
    automata: Vec<Instance>,
    checks: Vec<Check>,
) -> (Compilation, Syntax) {
    // What was expanded before a limit is a fragment, and may be too large for an editor to keep.
    let (automata, checks) = if report.is_exhausted() { Default::default() } else { (automata, checks) };
    let diagnostics = report.into_diagnostics();
    let Files { sources, missing, contents, imports, .. } = files;
    (Compilation { sources, missing, diagnostics, automata, checks }, Syntax { contents, imports })
}
