//! The automata that a file can name, and their instances.
//!
//! An automaton's *body* is the place that stands for it whatever it is called: the name after `automaton`,
//! or the start of a file in another format.

use std::collections::BTreeMap;

use rac_frontend::{FileId, Instance, Location, Span};
use rac_grammar::ast::{self, Predicate, Statement, StatementKind};
use rac_ir::Process;
use rustc_hash::FxHashSet;

use crate::{Analysis, AutomatonAt, SymbolKind, tree};

/// A name for an automaton, given by `automaton` or by `import ... as`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Declared {
    pub location: Location,
    pub body: Option<Location>,
}

/// What a file can name.
#[derive(Default)]
pub(crate) struct Namespace {
    pub automata: BTreeMap<String, Declared>,
    /// Each with its name in the declaration.
    pub constants: BTreeMap<String, Location>,
}

impl Analysis {
    /// The automaton that the cursor is in or names. Anywhere in a check, it is that of the nearer side.
    pub fn automaton_at(&self, offset: u32) -> Option<AutomatonAt<'_>> {
        let index = self.index(FileId::ROOT);
        let statement = tree::around(self.statements(FileId::ROOT), offset)
            .find(|statement| !matches!(statement.kind, StatementKind::For(_) | StatementKind::If { .. }))?;
        let mentions = &index.findings.mentions;
        let head = tree::head(statement);
        let mut names = (mentions[mentions.partition_point(|mention| mention.span.start < head.start)..]
            .iter())
        .take_while(|mention| head.contains(mention.span))
        .filter(|mention| mention.kind == SymbolKind::Automaton);
        let first = names.next()?;
        let name = names.next().filter(|second| second.span.start <= offset).unwrap_or(first);
        let location = name.owner?;
        let instances = self.instances_at(self.body_of(location)?, name.span.start);
        let instances = instances.into_iter().map(|instance| &self.compilation.automata[instance]).collect();
        Some(AutomatonAt { name: self.written(name.span), location, instances })
    }

    pub(crate) fn namespace(&self, file: FileId) -> Namespace {
        let (mut namespace, mut seen, mut pending) = (Namespace::default(), FxHashSet::default(), vec![file]);
        while let Some(file) = pending.pop() {
            if !seen.insert(file) {
                continue;
            }
            for statement in self.statements(file) {
                if let Some(declared) = self.declared_by(file, statement) {
                    namespace
                        .automata
                        .entry(
                            crate::text::name_at(self.text(declared.location.file), declared.location.span)
                                .into(),
                        )
                        .or_insert(declared);
                } else if let StatementKind::Const { name, .. } = statement.kind {
                    namespace
                        .constants
                        .entry(name.text(self.text(file)).into())
                        .or_insert(file.at(name.span));
                } else if let StatementKind::Import { path, .. } = statement.kind {
                    pending.extend(self.syntax.imported(file.at(path.span)));
                }
            }
        }
        namespace
    }

    fn declared_by(&self, file: FileId, statement: &Statement) -> Option<Declared> {
        match &statement.kind {
            StatementKind::Automaton(automaton) => {
                let location = file.at(automaton.name.span);
                Some(Declared { location, body: Some(location) })
            }
            StatementKind::Import { path, alias: Some(alias) } => {
                let body =
                    self.syntax.imported(file.at(path.span)).and_then(|imported| self.only_body(imported));
                Some(Declared { location: file.at(alias.span), body })
            }
            _ => None,
        }
    }

    fn only_body(&self, file: FileId) -> Option<Location> {
        if self.syntax.foreign(file).is_some() {
            return Some(file.at(Span::at(0)));
        }
        // A file of several is named for the system that it ends with.
        self.statements(file).iter().rev().find_map(|statement| self.declared_by(file, statement))?.body
    }

    /// The body of the automaton whose name is declared at `declaration`.
    pub(crate) fn body_of(&self, declaration: Location) -> Option<Location> {
        let statement = tree::around(self.statements(declaration.file), declaration.span.start).last()?;
        self.declared_by(declaration.file, statement)?.body
    }

    /// The text of an automaton that is written in `.ra`, and its whole statement.
    pub(crate) fn written_automaton(&self, body: Location) -> Option<(&ast::Automaton, &Statement)> {
        let statement = tree::around(self.statements(body.file), body.span.start).last()?;
        let StatementKind::Automaton(automaton) = &statement.kind else { return None };
        Some((automaton, statement))
    }

    pub(crate) fn is_system(&self, body: Location) -> bool {
        self.written_automaton(body).is_some_and(|(automaton, _)| automaton.is_system)
    }

    pub(crate) fn automaton_name(&self, body: Location) -> &str {
        self.syntax
            .foreign(body.file)
            .map_or_else(|| self.compilation.sources.text(body), |foreign| &foreign.name)
    }

    /// The instances of an automaton, with their indices in the compilation.
    pub(crate) fn instances(&self, body: Location) -> impl Iterator<Item = (usize, &Instance)> {
        let (all, is_foreign) = (&self.compilation.automata, self.syntax.foreign(body.file).is_some());
        // They are in the order of their names' places, and a foreign automaton is named by other files.
        let first = if is_foreign { 0 } else { all.partition_point(|instance| instance.location < body) };
        (first..)
            .zip(&all[first..])
            .take_while(move |(_, instance)| is_foreign || instance.location == body)
            .filter(move |(_, instance)| instance.origins.file() == body.file)
    }

    /// The instances that are meant at a place of the root file: in a side of a check only its own, else all.
    pub(crate) fn instances_at(&self, body: Location, offset: u32) -> Vec<usize> {
        let used: FxHashSet<_> = self.processes_at(offset).map(|process| &process.automaton.name).collect();
        let is_meant = |instance: &Instance| used.is_empty() || used.contains(&instance.automaton.name);
        self.instances(body).filter(|(_, instance)| is_meant(instance)).map(|(index, _)| index).collect()
    }

    /// What the side of a check at `offset` was compiled to, once for each turn of the loops around it.
    pub(crate) fn processes_at(&self, offset: u32) -> impl Iterator<Item = &Process> {
        let side = tree::around(self.statements(FileId::ROOT), offset).last().and_then(|statement| {
            let StatementKind::Check(check) = &statement.kind else { return None };
            let is_right =
                matches!(&check.predicate, Predicate::Related(_, right) if right.span.start <= offset);
            Some((statement.span, usize::from(is_right)))
        });
        side.into_iter().flat_map(|(span, side)| {
            let made = self.compilation.checks.iter().filter(move |check| check.location.span == span);
            made.map(move |check| check.problem.claim.processes()[side])
        })
    }
}
