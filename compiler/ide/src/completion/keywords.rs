//! Keywords and classes.

use rac_frontend::{FileId, Span, all_classes};
use rac_grammar::TokenKind as T;
use rac_grammar::ast::StatementKind;
use rac_ir::{Filling, Sharing};

use super::{Completer, Level};
use crate::hover::keywords::explain;
use crate::scanner::Slot;
use crate::{CompletionKind, SymbolKind, classes, tree};

const AUTOMATON: (&str, &str) =
    ("automaton", "automaton ${1:Name} {\n\tregisters ${2:r};\n\tinitial ${3:start};\n\t$0\n}");
const SYSTEM: (&str, &str) = ("system", "system ${1:Name} {\n\tpart ${2:name} = $3;\n\t$0\n}");
const PART: (&str, &str) = ("part", "part ${1:name} = $2;");
const HIDE: (&str, &str) = ("hide", "hide $1;");
const RENAME: (&str, &str) = ("rename", "rename $1 as $2;");
const CONST: (&str, &str) = ("const", "const ${1:N} = $2;");
const ELSE: (&str, &str) = ("else", "else {\n\t$0\n}");
const IMPORT: (&str, &str) = ("import", "import \"$1\";");
const CHECK: (&str, &str) = ("check", "check $1 ~ $2;");
const FOR: (&str, &str) = ("for", "for ${1:i} in ${2:1}..$3 {\n\t$0\n}");
const IF: (&str, &str) = ("if", "if $1 {\n\t$0\n}");
const REGISTERS: (&str, &str) = ("registers", "registers $1;");
const INITIAL: (&str, &str) = ("initial", "initial $1;");
const FINAL: (&str, &str) = ("final", "final $1;");
const STATES: (&str, &str) = ("states", "states $1;");

impl Completer<'_> {
    pub(super) fn keywords(&mut self, words: &[&str]) {
        for &word in words {
            self.add(CompletionKind::Keyword, word).documentation = explain(word).map(Into::into);
        }
    }

    pub(super) fn statement_keywords(&mut self) {
        let statements: &[_] = match self.level {
            Level::File => &[AUTOMATON, SYSTEM, CHECK, IMPORT, CONST, FOR, IF],
            Level::System => &[PART, HIDE, RENAME, FOR, IF],
            Level::AroundChecks => &[CHECK, FOR, IF],
            Level::Automaton => &[REGISTERS, INITIAL, FINAL, STATES, FOR, IF],
        };
        let has_initial = self.reader.owner().is_some_and(|owner| {
            let mut states = self.analysis.index(owner.file).owned(owner, SymbolKind::State);
            states.any(|state| state.slot == Slot::InitialState)
        }) && self.analysis.written(self.word) != INITIAL.0;
        let ends_line = matches!(self.next, None | Some(T::CloseBrace));
        let mut all = self.analysis.statements(FileId::ROOT);
        while let Some(outer) = tree::around(all, self.word.start)
            .next()
            .filter(|outer| !outer.children().is_empty() && self.word.start < outer.span.end)
        {
            all = outer.children();
        }
        let before = all.iter().rfind(|statement| statement.span.end <= self.word.start);
        let branch = before
            .filter(|before| matches!(before.kind, StatementKind::If { condition: Some(_), .. }))
            .map(|_| &ELSE);
        for &(word, snippet) in
            statements.iter().chain(branch).filter(|&&statement| statement != INITIAL || !has_initial)
        {
            let item = self.add(CompletionKind::Keyword, word);
            item.documentation = explain(word).map(Into::into);
            item.snippet = ends_line.then(|| snippet.into());
        }
    }

    pub(super) fn tests(&mut self) {
        if self.reader.scanner.is_popping {
            return self.keywords(&["new", "any"]);
        }
        self.keywords(&["new", "fresh", "any"]);
        let bind = self.add(CompletionKind::Keyword, "?x");
        (bind.documentation, bind.snippet) = (explain("?").map(Into::into), Some("?${1:x}".into()));
    }

    /// What may follow a slot that has its word.
    pub(super) fn continuations(&mut self, slot: Slot) {
        const CLAUSES: [&str; 4] = ["when", "do", "push", "pop"];
        let (scanner, opener) = (&self.reader.scanner, self.reader.scanner.opener);
        let (in_check, is_second_side) = (scanner.opener == Some(T::Check), scanner.is_second_side);
        self.keywords(match slot {
            Slot::Path => &["as"],
            Slot::LoopVariable => &["in"],
            Slot::InitialState | Slot::At => &["with"],
            Slot::From => &["->"],
            Slot::To => &["on", "when", "do"],
            Slot::OldTag if opener != Some(T::Hide) => &["as"],
            Slot::Expression if opener == Some(T::Part) => &["of"],
            Slot::Tag | Slot::AfterLetter => &CLAUSES,
            Slot::Guard => &CLAUSES[1..],
            Slot::AssignedValue => &CLAUSES[2..],
            Slot::Side => &["at", "with"],
            Slot::Property | Slot::AfterWord => &["history"],
            _ => &[],
        });
        if opener == Some(T::Part) && matches!(slot, Slot::Side | Slot::At | Slot::BoundName) {
            self.keywords(&["rename"]);
        }
        if in_check && matches!(slot, Slot::Side | Slot::At | Slot::BoundName) {
            self.keywords(if is_second_side {
                &["history"]
            } else {
                &["~", "!~", "<~", "~~", "!~~", "<~~", "==", "!=", "<=", "is", "accepts"]
            });
        }
        if let Some(accepts) = self.items.iter_mut().find(|item| item.label == "accepts") {
            accepts.snippet = (self.next != Some(T::OpenBracket)).then(|| "accepts [$1]".into());
        }
    }

    pub(super) fn classes(&mut self) {
        let has_discipline = self.next == Some(T::OpenParen);
        for class in all_classes() {
            let spelling = class.to_string();
            if !has_discipline {
                let item = self.add(CompletionKind::Class, spelling);
                item.detail = Some(format!("bisimilarity is {}", classes::complexity(class)));
                item.documentation = Some(classes::describe(class));
            } else if (class.sharing, class.filling) == (Sharing::Single, Filling::Filled) {
                let machine = spelling.trim_end_matches("(SF)");
                self.add(CompletionKind::Class, machine).detail = Some(classes::machine(class).into());
            }
        }
    }

    /// A discipline is up to three tokens, which are replaced together.
    pub(super) fn disciplines(&mut self) {
        let text = self.analysis.text(FileId::ROOT);
        let is_part = |c: char| c.is_ascii_alphanumeric() || c == '#';
        let start = text[..self.word.start as usize].trim_end_matches(is_part).len();
        let end = text.len() - text[self.word.end as usize..].trim_start_matches(is_part).len();
        self.word = Span::from(start..end);
        for class in all_classes().filter(|class| !class.fresh && !class.stack) {
            let spelling = class.to_string();
            let discipline = spelling.trim_start_matches("RA(").trim_end_matches(')');
            self.add(CompletionKind::Class, discipline).detail = Some(classes::discipline(class));
        }
    }
}
