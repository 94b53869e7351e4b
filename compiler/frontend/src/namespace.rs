//! The automata that a file can name: its own, and those of the files that it imports without `as`.

use std::rc::Rc;

use indexmap::IndexMap;
use rac_grammar::Span;
use rac_grammar::ast::StatementKind;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::names::Mentions;
use crate::parsed::Content;
use crate::program::{Declaration, Program};
use crate::report::Report;
use crate::{Code, Diagnostic, FileId, Location};

#[derive(Default)]
pub(crate) struct Namespace<'a> {
    pub declarations: IndexMap<&'a str, Declaration<'a>, FxBuildHasher>,
    /// An import failed, so any name may be missing through no fault of its own.
    pub incomplete: bool,
    pub garbled: Mentions,
}

impl<'a> Program<'a> {
    pub fn namespace(&mut self, file: FileId, report: &mut Report) -> Rc<Namespace<'a>> {
        if !self.namespaces.contains_key(&file) {
            let mut namespace = Namespace::default();
            self.gather(file, &mut namespace, &mut FxHashSet::default(), report);
            self.namespaces.insert(file, Rc::new(namespace));
        }
        self.namespaces[&file].clone()
    }

    fn gather(
        &self,
        file: FileId,
        namespace: &mut Namespace<'a>,
        seen: &mut FxHashSet<FileId>,
        report: &mut Report,
    ) {
        let Some(parse) = self.parse(file).filter(|_| seen.insert(file)) else { return };
        for statement in &parse.statements {
            match statement.kind {
                StatementKind::Import { path, alias: None } => {
                    let imported = self.files.imports.get(&file.at(path.span));
                    match imported.map(|&imported| (imported, &self.files.contents[imported.index()])) {
                        Some((imported, Content::Source(_))) => {
                            self.gather(imported, namespace, seen, report)
                        }
                        Some((_, Content::Foreign(_))) => {
                            namespace.incomplete = true;
                            report.add(needs_alias(file.at(path.span)));
                        }
                        _ => namespace.incomplete = true,
                    }
                }
                StatementKind::Error { text, .. } => {
                    let text = &self.files.text(file)[text.range()];
                    namespace.incomplete |= text.starts_with("import");
                    namespace.garbled.add(text);
                }
                _ => {}
            }
        }
        for &declaration in &self.declared[&file] {
            let first = namespace.declarations.entry(declaration.name).or_insert(declaration);
            if first.location != declaration.location {
                let error = Diagnostic::new(
                    Code::Duplicate,
                    declaration.location,
                    format!("two automata are called `{}`", first.name),
                );
                first.body = Err(report.add(error.label(first.location, "the first one")));
            }
        }
    }
}

fn needs_alias(path: Location) -> Diagnostic {
    Diagnostic::new(Code::NotOneAutomaton, path, "the automaton of a file in another format needs a name")
        .help("add `as Model` after the path")
        .fix("Add `as Model`", path.file.at(Span::at(path.span.end)), " as Model")
}
