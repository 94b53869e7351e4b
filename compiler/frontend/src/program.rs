//! The automata that files declare, and their instances.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rac_grammar::ast::{Statement, StatementKind, Word};
use rac_grammar::{Parse, Span, counted};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::files::Files;
use crate::namespace::Namespace;
use crate::parsed::{Content, Foreign};
use crate::report::{Failed, Fallible, Report};
use crate::template::{Expansion, Template};
use crate::{Code, Diagnostic, FileId, Instance, Location, Origins, system};

/// A name for an automaton.
#[derive(Clone, Copy)]
pub(crate) struct Declaration<'a> {
    pub name: &'a str,
    pub location: Location,
    /// An index into [`Program::bodies`].
    pub body: Fallible<usize>,
}

pub(crate) enum Body<'a> {
    Source(Template<'a>),
    Foreign(FileId, &'a Foreign),
}

pub(crate) struct Program<'a> {
    pub files: &'a Files,
    pub bodies: Vec<Body<'a>>,
    /// By body and instance name.
    pub expansions: IndexMap<(usize, String), Fallible<Expansion<'a>>, FxBuildHasher>,
    /// What each file itself declares, with `automaton` or `import ... as`.
    pub declared: FxHashMap<FileId, Vec<Declaration<'a>>>,
    pub namespaces: FxHashMap<FileId, Rc<Namespace<'a>>>,
    /// The systems that are being expanded, outermost first, each with where it is asked for.
    pub open: Vec<((usize, String), Location)>,
}

impl<'a> Program<'a> {
    pub fn new(files: &'a Files, report: &mut Report) -> Self {
        let mut program = Self {
            files,
            bodies: Vec::new(),
            expansions: IndexMap::default(),
            declared: FxHashMap::default(),
            namespaces: FxHashMap::default(),
            open: Vec::new(),
        };
        files.sources.iter().for_each(|(file, _)| program.declare(file, report));
        program
    }

    pub fn parse(&self, file: FileId) -> Option<&'a Parse> {
        match &self.files.contents[file.index()] {
            Content::Source(parse) => Some(parse),
            _ => None,
        }
    }

    fn add_body(&mut self, body: Body<'a>) -> usize {
        self.bodies.push(body);
        self.bodies.len() - 1
    }

    fn declare(&mut self, file: FileId, report: &mut Report) {
        if self.declared.contains_key(&file) {
            return;
        }
        let (files, mut declarations) = (self.files, Vec::new());
        let foreign = if let Content::Foreign(all) = &files.contents[file.index()] { &all[..] } else { &[] };
        for foreign in foreign {
            let body = Ok(self.add_body(Body::Foreign(file, foreign)));
            declarations.push(Declaration {
                name: &foreign.automaton.name,
                location: file.at(foreign.initial),
                body,
            });
        }
        let parse = self.parse(file);
        let statements = parse.map_or(&[][..], |parse| &parse.statements);
        for (index, statement) in statements.iter().enumerate() {
            let (name, body) = match &statement.kind {
                StatementKind::Automaton(syntax) => {
                    let damaged = parse.is_some_and(|parse| parse.has_error_in(statement.span))
                        || statements.get(index + 1).is_some_and(|next| is_member(next, files.text(file)));
                    let template = Template::new(files.scope(file, report), syntax, damaged);
                    (syntax.name, template.map(|template| self.add_body(Body::Source(template))))
                }
                StatementKind::Import { path, alias: Some(alias) } => {
                    let imported = files.imports.get(&file.at(path.span)).ok_or(Failed);
                    (
                        *alias,
                        imported.and_then(|&imported| self.only(imported, file.at(path.span), report)?.body),
                    )
                }
                _ => continue,
            };
            declarations.push(Declaration {
                name: files.name(file.at(name.span)),
                location: file.at(name.span),
                body,
            });
        }
        self.declared.insert(file, declarations);
    }

    /// What `file` declares, less what its systems have as parts.
    pub fn principals(&self, file: FileId) -> Vec<Declaration<'a>> {
        let mut parts = rustc_hash::FxHashSet::default();
        for statement in self.parse(file).into_iter().flat_map(|parse| &parse.statements) {
            let StatementKind::Automaton(system) = &statement.kind else { continue };
            system.body.walk(&mut |piece| {
                let name = |word: Word| word.text(self.files.text(file));
                if let StatementKind::Part(part) = &piece.kind
                    && name(part.config.automaton) != name(system.name)
                {
                    parts.insert(name(part.config.automaton));
                }
            });
        }
        let all = &self.declared[&file];
        let principals =
            Vec::from_iter(all.iter().copied().filter(|declaration| !parts.contains(declaration.name)));
        if principals.is_empty() { all.clone() } else { principals }
    }

    /// The one automaton of `file`, which is asked for at `at`.
    fn only(&mut self, file: FileId, at: Location, report: &mut Report) -> Fallible<Declaration<'a>> {
        self.declare(file, report);
        let problem = match self.principals(file)[..] {
            [only] if self.parameters(only.body?).is_empty() => return Ok(only),
            [only] => format!("`{}` has parameters", only.name),
            [] if self.parse(file).is_none_or(|parse| !parse.errors.is_empty()) => return Err(Failed),
            [] => "it has none".into(),
            ref several => format!("it has {}", several.len()),
        };
        let path = self.files.sources[file].path.display();
        let error = Diagnostic::new(
            Code::NotOneAutomaton,
            at,
            format!("`{path}` must hold one automaton without parameters, but {problem}"),
        );
        Err(report.add(error.help(match self.parse(file) {
            Some(_) => "import the file without `as`, and name its automata in a `check`",
            None => "`rac compare` with this file alone runs its `TEST`; for one process, write that in place of the `TEST`",
        })))
    }

    /// The two processes of the `TEST` of `file`.
    pub fn tested(&mut self, file: FileId, report: &mut Report) -> Vec<Instance> {
        match &self.files.contents[file.index()] {
            Content::Foreign(both) if both.len() == 2 => {}
            Content::Unusable => return Vec::new(),
            _ => {
                let message = format!(
                    "`{}` has no `TEST`, so a second file is needed",
                    self.files.sources[file].path.display()
                );
                report.add(Diagnostic::new(Code::NotOneAutomaton, file.at(Span::at(0)), message));
                return Vec::new();
            }
        }
        let sides = self.declared[&file].clone();
        let instance = |side: Declaration| {
            let index = self.instantiate(side, &[], side.location, report).ok()?;
            Some(self.expansion(index).instance.clone())
        };
        sides.into_iter().filter_map(instance).collect()
    }

    pub fn only_instance(&mut self, file: FileId, report: &mut Report) -> Fallible<Instance> {
        let at = self.declared[&file].last().map_or(file.at(Span::at(0)), |last| last.location);
        let only = self.only(file, at, report)?;
        let index = self.instantiate(only, &[], at, report)?;
        Ok(self.expansion(index).instance.clone())
    }

    pub fn parameters(&self, body: usize) -> &'a [Word] {
        match &self.bodies[body] {
            Body::Source(template) => template.parameters,
            Body::Foreign(..) => &[],
        }
    }

    /// Expands the automata of `file` that need no parameters, whether or not a check uses them.
    pub fn instantiate_the_rest(&mut self, file: FileId, report: &mut Report) {
        for declaration in self.declared[&file].clone() {
            if declaration.body.is_ok_and(|body| self.parameters(body).is_empty()) {
                self.instantiate(declaration, &[], declaration.location, report).ok();
            }
        }
    }

    /// Gives an index for [`Program::expansion`].
    pub fn instantiate(
        &mut self,
        declaration: Declaration,
        values: &[i64],
        at: Location,
        report: &mut Report,
    ) -> Fallible<usize> {
        let body = declaration.body?;
        let expected = self.parameters(body).len();
        if values.len() != expected {
            let message = format!(
                "`{}` takes {}, but is given {}",
                declaration.name,
                counted(expected, "parameter"),
                values.len()
            );
            return Err(report.add(
                Diagnostic::new(Code::ParameterCount, at, message)
                    .label(declaration.location, "declared here"),
            ));
        }
        let key = (body, applied(declaration.name, values));
        if matches!(&self.bodies[body], Body::Source(template) if template.syntax.is_system)
            && !self.expansions.contains_key(&key)
        {
            system::refuse_cycle(&self.open, &key, at, report)?;
            self.open.push((key.clone(), at));
            let expansion = system::expand(self, body, key.1.clone(), values, at, report);
            self.open.pop();
            self.expansions.insert(key.clone(), expansion);
        }
        let entry = self.expansions.entry(key);
        let (index, name) = (entry.index(), entry.key().1.clone());
        let expansion = entry.or_insert_with(|| match &self.bodies[body] {
            Body::Source(template) => {
                template.expand(self.files.scope(template.file, report), name, values, at)
            }
            Body::Foreign(file, foreign) => {
                let automaton = match foreign.automaton.name == name {
                    true => foreign.automaton.clone(),
                    false => {
                        report.spend(0, foreign.automaton.footprint(), at)?;
                        Arc::new(foreign.automaton.renamed(name))
                    }
                };
                let origins = Origins::foreign(*file, foreign.transitions.clone());
                let available = foreign.available.clone();
                Ok(Expansion::new(Instance { automaton, location: declaration.location, origins, available }))
            }
        });
        expansion.as_ref().map(|_| index).map_err(|&failed| failed)
    }

    pub fn expansion(&mut self, index: usize) -> &mut Expansion<'a> {
        self.expansions[index]
            .as_mut()
            .expect("`instantiate` gives only the indices of expansions that succeeded")
    }

    pub fn into_instances(self) -> Vec<Instance> {
        let mut instances: Vec<_> =
            self.expansions.into_values().flatten().map(|expansion| expansion.instance).collect();
        instances.sort_by_key(|instance| instance.location);
        instances
    }
}

/// `Stack(3)`, or the bare name if there are no values.
pub(crate) fn applied<T: ToString>(name: &str, values: &[T]) -> String {
    let values: Vec<_> = values.iter().map(T::to_string).collect();
    if values.is_empty() { name.into() } else { format!("{name}({})", values.join(", ")) }
}

/// Whether a top-level statement looks like part of the automaton before it, cut off by a stray `}`.
fn is_member(statement: &Statement, text: &str) -> bool {
    match statement.kind {
        StatementKind::Import { .. }
        | StatementKind::Automaton(_)
        | StatementKind::Check(_)
        | StatementKind::Const { .. } => false,
        StatementKind::For(_) | StatementKind::If { .. } => {
            statement.children().iter().any(|child| is_member(child, text))
        }
        StatementKind::Error { text: span, .. } => text[span.range()].contains("->"),
        _ => true,
    }
}
