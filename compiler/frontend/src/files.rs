//! Reads and parses a file and all that it imports.

use std::borrow::Cow;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rac_grammar::ast::StatementKind;
use rac_grammar::{Span, SyntaxError};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::constants::{self, Constants};
use crate::parsed::{Content, Fault, ParsedFile};
use crate::report::{Fallible, Report};
use crate::scope::Scope;
use crate::{Code, Diagnostic, FileId, Loader, Location, Sources, normalize};

const MAX_IMPORT_DEPTH: usize = 100;

#[derive(Default)]
pub(crate) struct Files {
    pub sources: Sources,
    pub missing: Vec<PathBuf>,
    /// Indexed by [`FileId`].
    pub contents: Vec<Content>,
    /// The file that the path of each working `import` leads to.
    pub imports: FxHashMap<Location, FileId>,
    /// The names of automata that mean something other than their bytes.
    respelled: FxHashMap<Location, String>,
    /// Of the files that have any.
    pub constants: FxHashMap<FileId, Arc<Constants>>,
    by_identity: FxHashMap<PathBuf, FileId>,
    /// The files whose imports are being read, outermost first.
    open: Vec<FileId>,
}

impl Files {
    pub fn add_root(&mut self, file: ParsedFile, loader: &dyn Loader, report: &mut Report) -> FileId {
        self.add(file, None, loader, report)
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.sources[file].text
    }

    /// The top level of `file`.
    pub fn scope<'r>(&self, file: FileId, report: &'r mut Report) -> Scope<'_, 'r> {
        Scope::new(file, self.text(file), self.constants.get(&file), report)
    }

    /// What the automaton that is declared at `location` is called.
    pub fn name(&self, location: Location) -> &str {
        self.respelled.get(&location).map_or_else(|| self.sources.text(location), String::as_str)
    }

    fn add(
        &mut self,
        ParsedFile { path, text, content }: ParsedFile,
        imported_at: Option<Location>,
        loader: &dyn Loader,
        report: &mut Report,
    ) -> FileId {
        let identity = loader.identify(&path);
        let file = self.sources.add(path, text, imported_at);
        self.by_identity.insert(identity, file);
        let content = content.unwrap_or_else(|fault| {
            report.add(self.fault(file, fault));
            Content::Unusable
        });
        if let Content::Foreign(foreign) = &content {
            for warning in foreign.iter().flat_map(|each| &each.warnings) {
                report.add(format_diagnostic(Code::Ignored, file, warning.clone()));
            }
        }
        let mut imports = Vec::new();
        if let Content::Source(parse) = &content {
            for error in &parse.errors {
                report.add(syntax_error(file, error));
            }
            for statement in &parse.statements {
                let name = match &statement.kind {
                    StatementKind::Import { path, alias } => {
                        imports.push((file.at(path.span), path.verbatim(self.text(file)).into_owned()));
                        *alias
                    }
                    StatementKind::Automaton(automaton) => Some(automaton.name),
                    _ => None,
                };
                if let Some(name) = name
                    && let Cow::Owned(spelling) = name.text(self.text(file))
                {
                    self.respelled.insert(file.at(name.span), spelling);
                }
            }
        }
        self.contents.push(content);
        self.open.push(file);
        for (location, path) in imports {
            if let Ok(imported) = self.import(location, &path, loader, report) {
                self.imports.insert(location, imported);
            }
        }
        self.open.pop();
        let constants = constants::of_file(self, file, report);
        self.constants.extend((!constants.is_empty()).then(|| (file, Arc::new(constants))));
        file
    }

    fn fault(&self, file: FileId, fault: Fault) -> Diagnostic {
        match fault {
            Fault::Unreadable(reason) => {
                let source = &self.sources[file];
                let message = format!("cannot read `{}`: {reason}", source.path.display());
                Diagnostic::new(Code::Unreadable, source.imported_at.unwrap_or(file.at(Span::at(0))), message)
            }
            Fault::Format(error) => format_diagnostic(Code::Format, file, error),
        }
    }

    fn import(
        &mut self,
        at: Location,
        written: &str,
        loader: &dyn Loader,
        report: &mut Report,
    ) -> Fallible<FileId> {
        let joined = locate(self.sources[at.file].path.parent().unwrap_or(Path::new("")), written, loader);
        let identity = loader.identify(&joined);
        if let Some(&known) = self.by_identity.get(&identity) {
            return match self.open.iter().position(|&open| open == known) {
                Some(first) => Err(report.add(self.cycle(at, &self.open[first..]))),
                None => Ok(known),
            };
        }
        if self.open.len() > MAX_IMPORT_DEPTH {
            let message = format!("imports are nested more than {MAX_IMPORT_DEPTH} deep");
            return Err(report.add(Diagnostic::new(Code::Limit, at, message)));
        }
        // The tidy spelling names another file if `..` follows a symbolic link.
        let path =
            Some(normalize(&joined)).filter(|tidy| loader.identify(tidy) == identity).unwrap_or(joined);
        match loader.read(&path) {
            Ok(bytes) => Ok(self.add(ParsedFile::new(&path, bytes), Some(at), loader, report)),
            Err(error) => {
                let reason = match error.kind() {
                    ErrorKind::NotFound => "there is no such file".into(),
                    ErrorKind::IsADirectory => "it is a folder".into(),
                    _ => error.to_string(),
                };
                let message = format!("cannot read `{}`: {reason}", path.display());
                self.missing.push(path);
                let error = Diagnostic::new(Code::Unreadable, at, message);
                Err(report.add(error.note("paths are relative to the importing file")))
            }
        }
    }

    fn cycle(&self, at: Location, cycle: &[FileId]) -> Diagnostic {
        let paths: Vec<_> =
            cycle.iter().map(|&file| format!("`{}`", self.sources[file].path.display())).collect();
        let message = match &paths[..] {
            [only] => format!("import cycle: {only} imports itself"),
            _ => format!(
                "import cycle: {0} imports {1}, which imports {0}",
                paths[0],
                paths[1..].join(", which imports ")
            ),
        };
        let steps = cycle[1..].iter().filter_map(|&file| self.sources[file].imported_at);
        steps.fold(Diagnostic::new(Code::ImportCycle, at, message), |error, step| {
            error.label(step, "part of the cycle")
        })
    }
}

/// The path that `written` means. Where a file system tells the forms of an accent apart, the one written wins.
fn locate(folder: &Path, written: &str, loader: &dyn Loader) -> PathBuf {
    let as_written = folder.join(written);
    if written.is_ascii() {
        return as_written;
    }
    let composed = rac_grammar::canonical(written);
    let forms = [written, &composed, &composed.nfd().collect::<String>()].map(|form| folder.join(form));
    let exists = |path: &PathBuf| !loader.read(path).is_err_and(|error| error.kind() == ErrorKind::NotFound);
    forms.into_iter().find(exists).unwrap_or(as_written)
}

fn format_diagnostic(code: Code, file: FileId, error: rac_formats::ReadError) -> Diagnostic {
    let mut diagnostic = Diagnostic::new(code, file.at(error.span.into()), error.message);
    diagnostic.help.extend(error.help);
    diagnostic
}

fn syntax_error(file: FileId, error: &SyntaxError) -> Diagnostic {
    let mut diagnostic = Diagnostic::new(Code::Syntax, file.at(error.span), &error.message);
    diagnostic.help.extend(error.help.clone());
    match &error.fix {
        Some(fix) => diagnostic.fix(&fix.title, file.at(fix.span), &fix.text),
        None => diagnostic,
    }
}
