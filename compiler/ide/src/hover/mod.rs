//! What the thing under the cursor means.

mod automaton;
pub(crate) mod keywords;
mod symbol;
mod transition;

use rac_frontend::{FileId, Span};
use rac_grammar::ast::StatementKind;
use rac_grammar::{Token, TokenKind as T};

use crate::scanner::Slot;
use crate::text::code;
use crate::{Analysis, Hover, classes, tree};

impl Analysis {
    /// A transition is described on its tag, its arrow and its punctuation.
    pub fn hover(&self, offset: u32) -> Option<Hover> {
        let index = self.index(FileId::ROOT);
        let token = index.token_at(offset)?;
        let plain = |(span, markdown)| Hover { span, markdown, states: Vec::new() };
        let Some(mention) = index.mention_at(offset) else {
            let found = self.describe_class(offset).or_else(|| self.describe_word(token));
            return found.or_else(|| self.describe_transition(token.span.start)).map(plain);
        };
        let states = self.states_of(mention);
        let mut markdown = self.describe_symbol(mention, &states)?;
        if mention.slot == Slot::Tag
            && let Some((_, transition)) = self.describe_transition(offset)
        {
            markdown = format!("{transition}\n\n---\n\n{markdown}");
        }
        Some(Hover { span: mention.span, markdown, states })
    }

    fn describe_class(&self, offset: u32) -> Option<(Span, String)> {
        let statement = tree::around(self.statements(FileId::ROOT), offset).last()?;
        let StatementKind::Automaton(automaton) = &statement.kind else { return None };
        let span = automaton.signature.as_ref()?.class?.span;
        let class =
            rac_frontend::class_named(self.written(span)).filter(|_| span.contains(Span::at(offset)))?;
        Some((span, classes::describe(class)))
    }

    fn describe_word(&self, token: Token) -> Option<(Span, String)> {
        let written = self.written(token.span);
        if let Some(file) = self.syntax.imported(FileId::ROOT.at(token.span)) {
            let path = code(&self.compilation.sources[file].path.to_string_lossy());
            let names =
                crate::text::listed(self.index(file).namespace.automata.keys().map(|name| code(name)));
            return Some((
                token.span,
                if names.is_empty() { path } else { format!("{path}\n\nIt has {names}.") },
            ));
        }
        let statement = tree::around(self.statements(FileId::ROOT), token.span.start)
            .last()
            .map(|statement| &statement.kind);
        // The same signs compare names in guards and integers in expressions.
        let is_relation = matches!(statement, Some(StatementKind::Check(check)) if check.subject.span.end <= token.span.start
            && matches!(&check.predicate, rac_grammar::ast::Predicate::Related(_, right) if token.span.end <= right.span.start));
        let is_property =
            self.index(FileId::ROOT).findings.fixed_words.contains(&(token.span, Slot::Property));
        let word = match token.kind {
            T::On if matches!(statement, Some(StatementKind::Transition(_))) => return None,
            T::In if matches!(statement, Some(StatementKind::Transition(_))) => return None,
            T::As if matches!(statement, Some(StatementKind::Part(_) | StatementKind::Rename(_))) => "rename",
            T::Tilde => "~",
            T::BangTilde => "!~",
            T::TildeTilde => "~~",
            T::BangTildeTilde => "!~~",
            T::EqualEqual if is_relation => "==",
            T::BangEqual if is_relation => "!=",
            T::LessEqual if is_relation => "<=",
            T::LessTilde | T::LessTildeTilde | T::Underscore | T::Hash | T::Question => written,
            kind if kind.is_keyword() || is_property => written,
            _ => return None,
        };
        Some((token.span, format!("{}\n\n{}", code(written), keywords::explain(word)?)))
    }

    fn describe_transition(&self, offset: u32) -> Option<(Span, String)> {
        let path: Vec<_> = tree::around(self.statements(FileId::ROOT), offset).collect();
        let statement = path.last()?;
        let StatementKind::Transition(transition) = &statement.kind else { return None };
        let class = match &path[0].kind {
            StatementKind::Automaton(automaton) => self.class_of(FileId::ROOT.at(automaton.name.span)),
            _ => None,
        };
        let narrator =
            transition::Narrator { text: self.text(FileId::ROOT), sharing: class.map(|class| class.sharing) };
        Some((statement.span, narrator.describe(transition)))
    }
}
