//! Help for a parameter or a loop variable that stands where names belong.
//!
//! The parser cannot tell `when i < n` from `when t < limit`, so its errors are gone over once there is a tree.

use std::collections::HashSet;

use crate::TokenKind as T;
use crate::ast::{Statement, StatementKind};
use crate::{Span, SyntaxError, Token};

/// The message and the help for a guard whose `condition` is about numbers.
pub fn numbers_in_guard(condition: &str) -> (&'static str, String) {
    (
        "`when` compares names, but parameters and loop variables are numbers",
        format!("use `if` for these, around the transition: `if {condition:.100} {{ ... }}`"),
    )
}

/// The message, the help and the likely replacement for a `variable` that is used as a name.
pub fn number_as_name(variable: &str) -> (String, String, String) {
    let constant = format!("'value[{variable}]");
    (
        format!("`{variable}` is a number, but a name is needed here"),
        format!("for a different constant for each value of `{variable}`, use it as an index: `{constant}`"),
        constant,
    )
}

/// Rewords those of the sorted `errors` that come from such a number.
pub(crate) fn explain(text: &str, tokens: &[Token], statements: &[Statement], errors: &mut [SyntaxError]) {
    if !errors.is_empty() {
        Explainer { text, tokens, errors, variables: HashSet::new() }.walk(statements);
    }
}

struct Explainer<'a, 'e> {
    text: &'a str,
    tokens: &'a [Token],
    errors: &'e mut [SyntaxError],
    variables: HashSet<&'a str>,
}

impl<'a> Explainer<'a, '_> {
    fn written(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    fn walk(&mut self, statements: &[Statement]) {
        for statement in statements {
            let words = match &statement.kind {
                StatementKind::Automaton(automaton) => {
                    automaton.signature.as_ref().map_or(&[][..], |signature| &signature.parameters)
                }
                StatementKind::For(repeat) => std::slice::from_ref(&repeat.variable),
                StatementKind::Error { body: None, .. } if !self.variables.is_empty() => {
                    self.reword(statement.span);
                    continue;
                }
                _ => &[],
            };
            let mut added = Vec::from_iter(words.iter().map(|word| self.written(word.span)));
            added.retain(|variable| self.variables.insert(variable));
            self.walk(statement.children());
            for variable in added {
                self.variables.remove(variable);
            }
        }
    }

    fn reword(&mut self, statement: Span) {
        let index = self.errors.partition_point(|error| error.span.start < statement.start);
        let Some(error) = self.errors.get(index).filter(|error| statement.contains(error.span)) else {
            return;
        };
        let token_at = |offset| self.tokens.partition_point(|token| token.span.start < offset);
        let (first, written) = (token_at(statement.start), self.written(error.span));
        let tokens = &self.tokens[first..token_at(statement.end)];
        if let Some(condition) = self.numeric_condition(tokens, token_at(error.span.start) - first) {
            let (message, help) = numbers_in_guard(self.written(condition));
            self.errors[index] = SyntaxError::new(condition, message).help(help);
        } else if self.variables.contains(written)
            && error.fix.as_ref().is_some_and(|fix| fix.text == format!("'{written}"))
        {
            let (message, help, constant) = number_as_name(written);
            self.errors[index] = SyntaxError::new(error.span, message).help(help).replace_with(&constant);
        }
    }

    /// The guard at `tokens[at]`, or else the comparison there, if it is about numbers alone.
    fn numeric_condition(&self, tokens: &[Token], at: usize) -> Option<Span> {
        let on = tokens.iter().position(|token| token.kind == T::On)?;
        let start =
            1 + (on + 2..tokens.len().min(at + 1)).find(|&i| matches!(tokens[i].kind, T::When | T::If))?;
        let ends_guard = |token: &Token| matches!(token.kind, T::Do | T::Push | T::Pop | T::Semicolon);
        let guard = tokens[start..].split(ends_guard).next()?;
        let at = Some(at.saturating_sub(start)).filter(|&at| at <= guard.len())?;
        let is_connective = |token: &Token| matches!(token.kind, T::AndAnd | T::OrOr);
        let first = guard[..at].iter().rposition(is_connective).map_or(0, |before| before + 1);
        let comparison = guard[first..].split(is_connective).next()?;
        let mut numeric = [guard, comparison].into_iter().find(|part| self.is_numeric(part))?;
        // A comparison that was cut out of a guard may have taken some of its brackets along.
        let count = |kind| numeric.iter().filter(|token| token.kind == kind).count();
        let (opened, closed) = (count(T::OpenParen), count(T::CloseParen));
        numeric =
            numeric.get(opened.saturating_sub(closed)..numeric.len() - closed.saturating_sub(opened))?;
        Some(numeric.first()?.span.to(numeric.last()?.span))
    }

    fn is_numeric(&self, tokens: &[Token]) -> bool {
        let is_variable = |token: &Token| self.variables.contains(self.written(token.span));
        let is_about_names = |token: &Token| match token.kind {
            T::Identifier => !is_variable(token),
            kind => matches!(kind, T::Name | T::String | T::Hash | T::OpenBracket),
        };
        tokens.iter().any(is_variable) && !tokens.iter().any(is_about_names)
    }
}
