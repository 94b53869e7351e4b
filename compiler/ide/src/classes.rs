//! The class of an automaton, what a class means, and the hint for one that is not written.

use rac_frontend::{FileId, Location, Span, all_classes, class_named};
use rac_grammar::ast::StatementKind;
use rac_ir::{Automaton, Class, Filling, Process, Sharing};
use rustc_hash::FxHashMap;

use crate::{Analysis, InlayHint, TextEdit};

/// How hard bisimilarity is. Global freshness makes no difference to it.
pub(crate) fn complexity(class: Class) -> &'static str {
    match (class.sharing, class.filling) {
        _ if class.stack => "undecidable",
        (Sharing::Single, Filling::Filled) => "in NP",
        (Sharing::Single, Filling::InitiallyEmpty) => "PSPACE-complete",
        _ => "EXPTIME-complete",
    }
}

pub(crate) fn machine(class: Class) -> &'static str {
    match (class.stack, class.fresh) {
        (false, false) => "register automaton",
        (false, true) => "fresh-register automaton",
        (true, false) => "visibly pushdown register automaton",
        (true, true) => "visibly pushdown fresh-register automaton",
    }
}

pub(crate) fn discipline(class: Class) -> String {
    let sharing = match class.sharing {
        Sharing::Single => "hold different names",
        Sharing::Multiple => "may share a name",
    };
    let filling = match class.filling {
        Filling::Filled => "are never empty",
        Filling::InitiallyEmpty => "may start empty but are never erased",
        Filling::Erasable => "may be erased",
    };
    format!("registers {sharing}, and {filling}")
}

/// Two paragraphs of Markdown.
pub(crate) fn describe(class: Class) -> String {
    let (machine, discipline, complexity) = (machine(class), discipline(class), complexity(class));
    format!("A {machine} whose {discipline}.\n\nBisimilarity for `{class}` is **{complexity}**.")
}

impl Analysis {
    /// The class of each automaton that has none written. With parameters, it fits every instance in use.
    pub fn inlay_hints(&self) -> Vec<InlayHint> {
        let (index, starts) = (self.index(FileId::ROOT), self.starts());
        let hint = |kind: &StatementKind| {
            let StatementKind::Automaton(automaton) = kind else { return None };
            automaton.signature.as_ref().filter(|signature| signature.class.is_none())?;
            let body = FileId::ROOT.at(automaton.name.span);
            let class = self.class_to_write(body, &starts)?;
            let offset = index.tokens_before(automaton.body.span.start).last()?.span.end;
            Some(InlayHint {
                offset,
                label: format!(": {class}"),
                tooltip: format!(
                    "{}\n\n{}",
                    if automaton.is_system {
                        "The class of its parts' registers side by side."
                    } else {
                        "The tightest class that fits."
                    },
                    describe(class)
                ),
                edit: (!automaton.is_system)
                    .then(|| TextEdit { span: Span::at(offset), replacement: format!(" : {class}") }),
            })
        };
        self.statements(FileId::ROOT).iter().filter_map(|statement| hint(&statement.kind)).collect()
    }

    pub(crate) fn written_class(&self, body: Location) -> Option<Class> {
        let class = self.written_automaton(body)?.0.signature.as_ref()?.class?;
        class_named(self.compilation.sources.text(body.file.at(class.span)))
    }

    /// The written class, or else the one that the hint offers.
    pub(crate) fn class_of(&self, body: Location) -> Option<Class> {
        self.written_class(body).or_else(|| self.class_to_write(body, &self.starts()))
    }

    /// The sides of all checks, by the name of their instance.
    fn starts(&self) -> FxHashMap<&str, Vec<&Process>> {
        let mut starts = FxHashMap::<_, Vec<_>>::default();
        for process in self.compilation.checks.iter().flat_map(|check| check.problem.claim.processes()) {
            starts.entry(&*process.automaton.name).or_default().push(process);
        }
        starts
    }

    /// The tightest class that every instance obeys, and every `with` of a check too, as a written one must.
    fn class_to_write(&self, body: Location, starts: &FxHashMap<&str, Vec<&Process>>) -> Option<Class> {
        let mut automata: Vec<&Automaton> = Vec::new();
        for (_, instance) in self.instances(body) {
            automata.push(&instance.automaton);
            // A start that does not fit the inferred class comes with a looser copy that begins there.
            let copies = starts
                .get(&*instance.automaton.name)
                .into_iter()
                .flatten()
                .map(|process| &*process.automaton);
            automata.extend(copies.filter(|copy| copy.class() != instance.automaton.class()));
        }
        let floor = automata.iter().map(|automaton| automaton.class()).reduce(|a, b| Class {
            fresh: a.fresh || b.fresh,
            stack: a.stack || b.stack,
            sharing: a.sharing.max(b.sharing),
            filling: a.filling.max(b.filling),
        })?;
        // A looser class allows more contents, from which a transition may break it.
        let fits = |class: Class| {
            automata
                .iter()
                .all(|automaton| automaton.class() == class || automaton.violations(Some(class)).is_empty())
        };
        all_classes()
            .filter(|class| (class.fresh, class.stack) == (floor.fresh, floor.stack))
            .find(|&class| class.sharing >= floor.sharing && class.filling >= floor.filling && fits(class))
    }
}
