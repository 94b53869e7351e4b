//! `rac compile`. Everything is translated before anything is written, because any file may import the file that
//! another's output would replace.

mod caveats;
mod emit;
mod inputs;
mod targets;

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rac_budget::Budget;
use rac_frontend::{Code, Compilation, FileId, Instance, Loader};
use rac_ir::Effort;

use crate::arguments::{Form, Format, Options, Request};
use crate::call_error::CallError;
use crate::files::{self, Disk};
use crate::flat;
use crate::output::{self, Output, Subject};
use crate::parallel::in_order;
use crate::status::Status;
use inputs::Input;
use targets::Target;

#[derive(Clone, Copy)]
enum Destination<'a> {
    Stdout,
    /// A file, unless there are several automata and the path could be a new folder's.
    File(&'a Path),
    Folder(&'a Path),
}

/// What became of one input.
struct Unit {
    /// For its diagnostics and the files that it read.
    compilation: Compilation,
    /// Whether the input has several automata, so that its name is not enough for an output.
    has_several: bool,
    /// The identifier and the text of each automaton that could be translated.
    texts: Vec<(String, String)>,
}

pub fn run(request: &Request, options: &Options) -> Status {
    let is_tree =
        request.paths.len() > 1 || (!files::is_stdin(&request.paths[0]) && request.paths[0].is_dir());
    let destination = match request.output.as_deref().filter(|path| !files::is_stdin(path)) {
        None if is_tree => return refuse("several files need a folder to go to; give one with `-o DIR`"),
        None if options.format != Format::Human => {
            return refuse(
                "the result and a report cannot share standard output; give `-o`, or leave out `--format`",
            );
        }
        None => Destination::Stdout,
        Some(path)
            if is_tree || path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) =>
        {
            Destination::Folder(path)
        }
        Some(path) => Destination::File(path),
    };
    let inputs = inputs::find(&request.paths, request.output.as_deref());
    let mut reports = Reports::new(options);
    let (mut targets, mut read, mut is_fruitless) = (Vec::new(), Vec::new(), true);
    in_order(
        &inputs,
        || options.jobs(),
        |input| {
            let input = input.as_ref().map_err(CallError::clone)?;
            let budget = options.budget();
            Effort::share(&budget, || translate(input, request, destination, &budget))
        },
        |input, unit| {
            read.extend(input.iter().map(|input| input.path.clone()));
            let (Ok(input), Ok(Unit { compilation, has_several, texts })) =
                (input, unit.map_err(|e| reports.error(&e)))
            else {
                return;
            };
            is_fruitless &= texts.is_empty();
            read.extend(compilation.sources.iter().map(|(_, file)| file.path.clone()));
            read.extend(compilation.missing.iter().cloned());
            reports.diagnostics(compilation);
            let mirror = |folder: &Path, name: &str| {
                folder.join(input.output_name(has_several.then_some(name), request.emit.extension()))
            };
            let path = |name: &str| match destination {
                Destination::Stdout => PathBuf::new(),
                Destination::File(path) if !has_several => path.into(),
                Destination::File(folder) | Destination::Folder(folder) => mirror(folder, name),
            };
            let source = files::shown(&input.path);
            targets.extend(texts.into_iter().map(|(name, text)| Target {
                path: path(&name),
                source: source.into(),
                text,
            }));
        },
    );
    if is_fruitless && !reports.has_errors {
        let wanted =
            request.automaton.as_ref().map_or("automaton".into(), |name| format!("automaton `{name}`"));
        reports.error(&CallError::usage(&request.paths[0], format!("there is no {wanted} in these files")));
    }
    match destination {
        Destination::Stdout => targets.iter().filter_map(print).for_each(|error| reports.error(&error)),
        _ => {
            targets::keep_cases_apart(&mut targets);
            targets::write(&targets, &read, options).iter().for_each(|error| reports.error(error));
        }
    }
    reports.finish()
}

fn refuse(message: &str) -> Status {
    output::complain(message);
    Status::Error
}

fn is_file_name(path: &Path) -> bool {
    path.extension().is_some() || path.exists()
}

/// A reader that has seen enough is no error.
fn print(target: &Target) -> Option<CallError> {
    let mut out = io::stdout().lock();
    let error = out.write_all(target.text.as_bytes()).and_then(|()| out.flush()).err()?;
    (error.kind() != io::ErrorKind::BrokenPipe)
        .then(|| CallError::usage(&target.source, format!("cannot write the result: {error}")))
}

fn translate(
    input: &Input,
    request: &Request,
    destination: Destination,
    budget: &Budget,
) -> Result<Unit, CallError> {
    let read = if input.is_found { files::read_even_blank } else { files::read };
    let (path, contents) = (files::shown(&input.path), read(&input.path)?);
    let has_one_text = match destination {
        Destination::Stdout => true,
        Destination::File(path) => is_file_name(path),
        Destination::Folder(_) => false,
    };
    let select = |wanted| rac_frontend::select(path, &contents, wanted, &Disk);
    let mut compilation = match request.automaton.as_deref() {
        _ if input.is_found && inputs::is_unrelated(path, &contents) => Compilation::default(),
        Some(wanted) => select(Some(wanted)),
        None => {
            let mut compilation = rac_frontend::compile(path, &contents, &Disk);
            // What a file imports by name is written with the file that declares it, but only a check has instances.
            let is_own =
                |each: &Instance| each.location.file == FileId::ROOT || each.automaton.name.ends_with(')');
            compilation.automata.retain(is_own);
            let is_unclear = match compilation.automata.len() {
                0 => !input.is_found,
                1 => false,
                _ => has_one_text && request.emit != Form::Ra,
            };
            if is_unclear && !compilation.has_errors() {
                unclear(compilation, select(None))
            } else {
                compilation
            }
        }
    };
    let is_absent = |error: &rac_frontend::Diagnostic| error.code == Code::UnknownAutomaton;
    if input.is_found && request.automaton.is_some() && compilation.diagnostics.iter().all(is_absent) {
        compilation.diagnostics.clear();
    }
    let mut instances = std::mem::take(&mut compilation.automata);
    if compilation.has_errors() {
        instances.clear();
    }
    let (mut texts, mut names) = (Vec::new(), HashSet::new());
    for instance in &mut instances {
        let identifier = rac_formats::source::identifier(&instance.automaton.name);
        let mut name = identifier.clone();
        while !names.insert(name.clone()) {
            name.push('_');
        }
        if name != identifier {
            instance.automaton = instance.automaton.renamed(name.clone()).into();
        }
        if !instance.automaton.is_listed() {
            match flat::listed(instance, rac_systems::flatten, budget) {
                Ok(flat) => *instance = flat,
                Err(error) => {
                    compilation.diagnostics.push(*error);
                    continue;
                }
            }
        }
        match emit::emit(instance, &compilation.sources, request.emit, request.labels) {
            Ok(text) => {
                texts.push((name, text));
                compilation.diagnostics.extend(caveats::warnings(instance, request.emit, budget));
            }
            Err(error) => compilation.diagnostics.push(*error),
        }
    }
    if has_one_text && instances.len() > 1 {
        let all = Vec::from_iter(texts.drain(..).map(|(_, text)| text));
        texts.extend((all.len() == instances.len()).then(|| (String::new(), all.join("\n"))));
    }
    Ok(Unit { compilation, has_several: instances.len() > 1 && !has_one_text, texts })
}

/// The file's one automaton, or an error that lists those to choose from.
fn unclear(mut whole: Compilation, mut selected: Compilation) -> Compilation {
    if selected.has_errors() || whole.automata.is_empty() {
        let unnamed = selected.diagnostics.iter_mut().filter(|error| error.code == Code::NotOneAutomaton);
        for error in unnamed.filter(|error| !error.notes.is_empty()) {
            error.help.push("choose one with `--automaton`".into());
            error.help.extend(
                (whole.automata.len() > 1).then(|| "or write them all to a folder, with `-o DIR`".into()),
            );
        }
        return selected;
    }
    whole.automata = selected.automata;
    whole
}

/// Standard output may be the result, so reports for people go to standard error.
struct Reports<'a> {
    options: &'a Options,
    structured: Option<Output>,
    /// An imported file's diagnostics come again with every file that imports it.
    seen: HashSet<(PathBuf, rac_frontend::Span, String)>,
    has_errors: bool,
}

impl<'a> Reports<'a> {
    fn new(options: &'a Options) -> Self {
        let structured = (options.format != Format::Human).then(|| Output::new(options, Subject::Checks));
        Self { options, structured, seen: HashSet::new(), has_errors: false }
    }

    fn error(&mut self, error: &CallError) {
        self.has_errors = true;
        match &mut self.structured {
            Some(output) => output.call_error(error),
            None => output::complain(error),
        }
    }

    fn diagnostics(&mut self, mut compilation: Compilation) {
        self.has_errors |= compilation.has_errors();
        if let Some(output) = &mut self.structured {
            return output.diagnostics(&compilation);
        }
        let Compilation { diagnostics, sources, .. } = &mut compilation;
        diagnostics.retain(|each| {
            let file = Disk.identify(&sources[each.location.file].path);
            self.seen.insert((file, each.location.span, each.message.clone()))
        });
        output::complain_of_source(&compilation, self.options);
    }

    fn finish(self) -> Status {
        let plain = if self.has_errors { Status::Error } else { Status::Pass };
        self.structured.map_or(plain, Output::finish)
    }
}
