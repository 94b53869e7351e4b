//! The outline of a file.

use rac_frontend::{FileId, Span};
use rac_grammar::ast::{Indexed, Statement, StatementKind};

use crate::text::one_line;
use crate::{Analysis, OutlineItem, OutlineKind, tree};

impl Analysis {
    pub fn outline(&self) -> Vec<OutlineItem> {
        self.outline_of(self.statements(FileId::ROOT))
    }

    fn outline_of(&self, statements: &[Statement]) -> Vec<OutlineItem> {
        statements.iter().flat_map(|statement| self.items_of(statement)).collect()
    }

    fn items_of(&self, statement: &Statement) -> Vec<OutlineItem> {
        let show = |span: Span| one_line(self.written(span));
        let item = |kind, selection: Span, detail: Option<String>| OutlineItem {
            name: show(selection),
            detail: detail.filter(|detail| !detail.is_empty()),
            kind,
            span: statement.span,
            selection,
            children: self.outline_of(statement.children()),
        };
        let each = |kind, items: &[Indexed], detail: &str| {
            let one = |listed: &Indexed| OutlineItem {
                span: listed.span,
                ..item(kind, listed.span, Some(detail.into()))
            };
            items.iter().map(one).collect()
        };
        let head = tree::head(statement);
        let rest_of_head = |from: u32| Some(show(Span::new(from, head.end)).trim_end_matches(';').to_owned());
        vec![match &statement.kind {
            StatementKind::Registers(items) => return each(OutlineKind::Register, items, "register"),
            StatementKind::States(items) => return each(OutlineKind::State, items, "state"),
            StatementKind::Final(items) => return each(OutlineKind::State, items, "final"),
            StatementKind::Error { .. } => return self.outline_of(statement.children()),
            StatementKind::Initial { state, .. } => {
                item(OutlineKind::State, state.span, Some("initial".into()))
            }
            StatementKind::Import { path, alias: None } => item(OutlineKind::Import, path.span, None),
            StatementKind::Import { path, alias: Some(alias) } => {
                item(OutlineKind::Import, alias.span, Some(show(path.span)))
            }
            StatementKind::Automaton(automaton) => {
                let signature = rest_of_head(automaton.name.span.end);
                let detail = signature.map(|signature| signature.trim_start_matches([':', ' ']).into());
                item(OutlineKind::Automaton, automaton.name.span, detail)
            }
            StatementKind::Transition(transition) => {
                let ends = transition.from.span.to(transition.to.span);
                item(OutlineKind::Transition, ends, rest_of_head(ends.end))
            }
            StatementKind::Check(check) => {
                let given = check.name.map(|name| (name.span, name.text(self.text(FileId::ROOT))));
                match given.filter(|(_, name)| !name.trim().is_empty()) {
                    Some((span, name)) => OutlineItem {
                        name: name.replace(['\n', '\r'], " "),
                        ..item(OutlineKind::Check, span, Some(show(check.claim)))
                    },
                    None => item(OutlineKind::Check, check.claim, None),
                }
            }
            StatementKind::For(repeat) => item(OutlineKind::Block, head.to(repeat.last.span), None),
            StatementKind::If { condition, .. } => item(
                OutlineKind::Block,
                condition.as_ref().map_or(head, |condition| head.to(condition.span)),
                None,
            ),
            StatementKind::Const { name, value } => {
                item(OutlineKind::Constant, name.span, Some(show(value.span)))
            }
            StatementKind::Part(part) => {
                let first = part.copies.as_ref().map_or(part.config.span, |copies| copies.span);
                item(OutlineKind::Part, part.name.span, rest_of_head(first.start))
            }
            StatementKind::Hide(_) | StatementKind::Rename(_) => {
                let whole = item(OutlineKind::Wiring, head, None);
                OutlineItem { name: whole.name.trim_end_matches(';').into(), ..whole }
            }
        }]
    }
}
