//! Parses a guard: `==` and `!=` under `!`, `&&`, `||` and parentheses.

use rac_ir::Guard;

use super::scope::{Operand, Scope, outside_the_model};
use crate::builder::Word;
use crate::{ReadError, Span, quoted};

const MAX_NESTING: usize = 32;
const OPERATORS: [char; 12] = ['=', '!', '<', '>', '&', '|', '(', ')', '≠', '¬', '∧', '∨'];

pub fn parse(written: &Word, scope: &mut Scope) -> Result<Guard, ReadError> {
    let mut parser = Parser { rest: &written.text, span: &written.span, scope };
    let guard = parser.disjunction(0)?;
    if parser.rest.is_empty() { Ok(guard) } else { Err(parser.unexpected("`&&`, `||` or the end")) }
}

struct Parser<'p, 'a> {
    /// Never begins with white space.
    rest: &'p str,
    span: &'p Span,
    scope: &'p mut Scope<'a>,
}

impl<'p, 'a> Parser<'p, 'a> {
    fn eat(&mut self, operator: &str) -> bool {
        self.rest.strip_prefix(operator).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    // RALib takes a single `|` or `&` for the double one.
    fn disjunction(&mut self, depth: usize) -> Result<Guard, ReadError> {
        let mut parts = vec![self.conjunction(depth)?];
        while self.eat("||") || self.eat("|") || self.eat("∨") {
            parts.push(self.conjunction(depth)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Guard::Any(parts) })
    }

    fn conjunction(&mut self, depth: usize) -> Result<Guard, ReadError> {
        let mut parts = vec![self.factor(depth)?];
        while self.eat("&&") || self.eat("&") || self.eat("∧") {
            parts.push(self.factor(depth)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { Guard::All(parts) })
    }

    fn factor(&mut self, depth: usize) -> Result<Guard, ReadError> {
        if depth > MAX_NESTING {
            let message = format!("this guard is nested more than {MAX_NESTING} deep");
            return Err(ReadError::new(self.span.clone(), message));
        }
        if self.eat("!") || self.eat("¬") {
            return Ok(Guard::Not(Box::new(self.factor(depth + 1)?)));
        }
        if self.eat("(") {
            let inner = self.disjunction(depth + 1)?;
            return if self.eat(")") { Ok(inner) } else { Err(self.unexpected("`)`")) };
        }
        let first = self.word()?;
        match first {
            "true" | "false" if !self.rest.starts_with(['=', '!', '≠']) => {
                Ok(if first == "true" { Guard::All(Vec::new()) } else { Guard::Any(Vec::new()) })
            }
            _ => {
                let left = self.scope.operand(first, self.span)?;
                self.comparison(left)
            }
        }
    }

    fn comparison(&mut self, left: Operand<'a>) -> Result<Guard, ReadError> {
        // DEQ's generators write both.
        let equal = self.eat("==") || self.eat("=");
        if !equal && !self.eat("!=") && !self.eat("≠") {
            return Err(self.unexpected("`==` or `!=`"));
        }
        let second = self.word()?;
        let right = self.scope.operand(second, self.span)?;
        let (left_type, right_type) = (left.type_name(), right.type_name());
        let left = self.scope.term(left, right_type, self.span)?;
        let guard = Guard::Equal(left, self.scope.term(right, left_type, self.span)?);
        Ok(if equal { guard } else { Guard::Not(Box::new(guard)) })
    }

    fn word(&mut self) -> Result<&'p str, ReadError> {
        let (word, rest) = self.rest.split_at(self.rest.find(OPERATORS).unwrap_or(self.rest.len()));
        if word.is_empty() {
            return Err(self.unexpected("a parameter, a variable or a constant"));
        }
        self.rest = rest;
        Ok(word.trim_end())
    }

    fn unexpected(&self, expected: &str) -> ReadError {
        if let Some(order) = ["<=", ">=", "<", ">"].into_iter().find(|order| self.rest.starts_with(order)) {
            return outside_the_model(self.span, &format!("this guard uses the ordering `{order}`"));
        }
        if self.rest.starts_with('(') && self.rest.contains(['+', '-', '*', '/', '%']) {
            return outside_the_model(self.span, "this guard uses arithmetic");
        }
        let found = if self.rest.is_empty() { "its end".into() } else { quoted(self.rest) };
        ReadError::new(self.span.clone(), format!("expected {expected} in this guard, found {found}"))
    }
}
