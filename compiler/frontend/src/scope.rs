//! Compile-time evaluation: expressions, `for`, `if`, indices and ranges.

use std::borrow::Cow;
use std::sync::Arc;

use rac_grammar::ast::{Expr, ExprKind, For, Indexed, Operator, Statement, StatementKind, Word};
use rac_grammar::{Span, counted};
use smallvec::SmallVec;

use crate::constants::Constants;
use crate::limits::{BYTES_PER_STEP, BYTES_READ_PER_STEP, MAX_LIST, MAX_STEPS};
use crate::report::{Failed, Fallible, Report};
use crate::{Code, Diagnostic, FileId, Location};

/// A place in one file where parameters and loop variables have values.
pub(crate) struct Scope<'a, 'r> {
    pub file: FileId,
    pub text: &'a str,
    pub report: &'r mut Report,
    pub constants: Option<&'a Arc<Constants>>,
    /// Innermost last.
    pub variables: Vec<(Cow<'a, str>, i64)>,
    /// How many of the variables have kept their values since the last transition.
    pub unchanged: usize,
    /// The instance being expanded, if it has parameters, and where it is asked for.
    pub instance: Option<(String, Location)>,
    spelling: String,
}

impl<'a, 'r> Scope<'a, 'r> {
    pub fn new(
        file: FileId,
        text: &'a str,
        constants: Option<&'a Arc<Constants>>,
        report: &'r mut Report,
    ) -> Self {
        Self {
            file,
            text,
            report,
            constants,
            variables: Vec::new(),
            unchanged: 0,
            instance: None,
            spelling: String::new(),
        }
    }

    pub fn written(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub fn at(&self, span: Span) -> Location {
        self.file.at(span)
    }

    pub fn error(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.at(span), message)
    }

    /// Reports `diagnostic` with the instance and the iteration in which it arose.
    pub fn fail(&mut self, mut diagnostic: Diagnostic) -> Failed {
        if !self.report.has(diagnostic.code, diagnostic.location) {
            let values: Vec<_> =
                self.variables.iter().map(|(name, value)| format!("{name} = {value}")).collect();
            let values = values.join(", ");
            diagnostic = match &self.instance {
                Some((name, used_at)) => (diagnostic.note(format!("in `{name}`, where {values}")))
                    .label(*used_at, format!("`{name}` is used here")),
                None if values.is_empty() => diagnostic,
                None => diagnostic.note(format!("where {values}")),
            };
        }
        self.report.add(diagnostic)
    }

    pub fn fail_at(&mut self, code: Code, span: Span, message: impl Into<String>) -> Failed {
        self.fail(self.error(code, span, message))
    }

    #[inline]
    pub fn spend(&mut self, steps: usize, bytes: usize, span: Span) -> Fallible {
        self.report.spend(steps, bytes, self.file.at(span))
    }

    /// Pays for finding what the text at `span` spells.
    #[inline]
    pub fn spend_on_reading(&mut self, span: Span) -> Fallible {
        self.spend(span.range().len() / BYTES_READ_PER_STEP, 0, span)
    }

    /// Runs the loops and conditions of `statements`, and visits every other statement that they yield.
    /// It goes on after a failure, to find the other errors.
    pub fn run(
        &mut self,
        statements: &'a [Statement],
        visit: &mut impl FnMut(&mut Self, &'a Statement) -> Fallible,
    ) -> Fallible {
        // Whether an `else` here would be passed over.
        let (mut outcome, mut is_settled) = (Ok(()), true);
        for statement in statements {
            self.spend(1, 0, statement.span)?;
            let result = match &statement.kind {
                StatementKind::For(repeat) => self.repeat(repeat, visit),
                StatementKind::If { is_else: true, .. } if is_settled => Ok(()),
                StatementKind::If { condition, body, .. } => {
                    let value = condition.as_ref().map_or(Ok(1), |condition| self.evaluate(condition));
                    is_settled = !matches!(value, Ok(0));
                    value
                        .and_then(|value| if value == 0 { Ok(()) } else { self.run(&body.statements, visit) })
                }
                _ => visit(self, statement),
            };
            outcome = outcome.and(result);
        }
        outcome
    }

    fn repeat(
        &mut self,
        repeat: &'a For,
        visit: &mut impl FnMut(&mut Self, &'a Statement) -> Fallible,
    ) -> Fallible {
        let (first, last) = (self.evaluate(&repeat.first)?, self.evaluate(&repeat.last)?);
        let range = repeat.first.span.to(repeat.last.span);
        if length(first, last) > MAX_STEPS {
            let message = format!("this loop from {first} to {last} has more than {MAX_STEPS} iterations");
            return Err(self.fail_at(Code::Limit, range, message));
        }
        let mut outcome = Ok(());
        for value in first..=last {
            self.spend(1 + repeat.variable.span.range().len() / BYTES_READ_PER_STEP, 0, range)?;
            self.variables.push((repeat.variable.text(self.text), value));
            outcome = outcome.and(self.run(&repeat.body.statements, visit));
            self.variables.pop();
            self.unchanged = self.unchanged.min(self.variables.len());
        }
        outcome
    }

    pub fn evaluate(&mut self, expr: &Expr) -> Fallible<i64> {
        match &expr.kind {
            ExprKind::Integer(value) => value.ok_or_else(|| self.overflow(expr.span)),
            ExprKind::Variable(word) => self.variable(*word),
            ExprKind::Negate(operand) => {
                self.operand(operand)?.checked_neg().ok_or_else(|| self.overflow(expr.span))
            }
            ExprKind::Not(operand) => Ok(i64::from(self.operand(operand)? == 0)),
            ExprKind::Parenthesized(inside) => self.operand(inside),
            ExprKind::Chain(chain) => {
                self.spend(chain.rest.len(), 0, expr.span)?;
                let mut value = self.evaluate(&chain.first)?;
                for (operator, operand) in &chain.rest {
                    value = self.apply(value, *operator, operand, expr.span)?;
                }
                Ok(value)
            }
        }
    }

    /// Evaluates what a sign, a `!` or a pair of brackets applies to.
    fn operand(&mut self, expr: &Expr) -> Fallible<i64> {
        self.spend(1, 0, expr.span)?;
        self.evaluate(expr)
    }

    fn apply(&mut self, left: i64, operator: Operator, operand: &Expr, whole: Span) -> Fallible<i64> {
        let right = match operator {
            Operator::Or if left != 0 => return Ok(1),
            Operator::And if left == 0 => return Ok(0),
            _ => self.evaluate(operand)?,
        };
        let value = match operator {
            Operator::Divide | Operator::Remainder if right == 0 => {
                let error = self.error(Code::Arithmetic, operand.span, "division by zero");
                return Err(self.fail(error.caption("this is 0")));
            }
            Operator::Or | Operator::And => Some(i64::from(right != 0)),
            Operator::Equal => Some(i64::from(left == right)),
            Operator::NotEqual => Some(i64::from(left != right)),
            Operator::Less => Some(i64::from(left < right)),
            Operator::LessOrEqual => Some(i64::from(left <= right)),
            Operator::Greater => Some(i64::from(left > right)),
            Operator::GreaterOrEqual => Some(i64::from(left >= right)),
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            // Euclidean, so that `(i - 1) % n` steps backwards round a ring.
            Operator::Divide => left.checked_div_euclid(right),
            Operator::Remainder => left.checked_rem_euclid(right),
        };
        value.ok_or_else(|| self.overflow(whole))
    }

    fn overflow(&mut self, span: Span) -> Failed {
        self.fail_at(Code::Arithmetic, span, "this value does not fit in a 64-bit integer")
    }

    /// The value of the parameter, loop variable or constant `name`, if there is one.
    pub fn value(&mut self, name: &str, span: Span) -> Fallible<Option<i64>> {
        self.spend(self.variables.len() / 8 + self.variables.len() * name.len() / BYTES_PER_STEP, 0, span)?;
        if let Some(&(_, value)) = self.variables.iter().rfind(|(known, _)| known == name) {
            return Ok(Some(value));
        }
        let Some(constant) = self.constants.and_then(|constants| constants.get(name)) else {
            return Ok(None);
        };
        let Some(rival) = constant.rival else { return constant.value.map(Some) };
        let error = self.error(Code::Duplicate, span, format!("two imports give `{name}` different values"));
        let error = error.label(constant.location, "one is here").label(rival, "and the other here");
        Err(self.report.add(error.help(format!("declare `{name}` in this file, which comes before both"))))
    }

    pub fn variable(&mut self, word: Word) -> Fallible<i64> {
        self.spend_on_reading(word.span)?;
        let name = word.text(self.text);
        if let Some(value) = self.value(&name, word.span)? {
            return Ok(value);
        }
        let error = self.error(
            Code::UnknownParameter,
            word.span,
            format!("unknown parameter or loop variable `{name}`"),
        );
        let constants = self.constants.into_iter().flat_map(|constants| constants.keys()).map(String::as_str);
        let likely =
            self.report.suggest(&name, self.variables.iter().map(|(known, _)| &**known).chain(constants));
        Err(self.report.add(error.did_you_mean(self.at(word.span), likely)))
    }

    /// Visits the spelling of everything that `item` stands for. The last index runs fastest.
    pub fn each(&mut self, item: &Indexed, mut visit: impl FnMut(&mut Self, &str) -> Fallible) -> Fallible {
        self.spend_on_reading(item.word.span)?;
        let word = item.word.text(self.text);
        let steps = 1 + item.indices.len() / 2 + word.len() / BYTES_PER_STEP;
        if item.indices.is_empty() {
            self.spend(steps, 0, item.span)?;
            return visit(self, &word);
        }
        let mut dials = SmallVec::<[Dial; 4]>::new();
        for index in &item.indices {
            let first = self.evaluate(&index.first)?;
            let last = index.last.as_ref().map_or(Ok(first), |last| self.evaluate(last))?;
            dials.push(Dial { first, last, value: first });
        }
        let items =
            dials.iter().fold(1u64, |items, dial| items.saturating_mul(length(dial.first, dial.last)));
        if items > MAX_LIST {
            return Err(self.fail_at(
                Code::Limit,
                item.span,
                format!("this range has more than {MAX_LIST} items"),
            ));
        }
        self.spend(steps * items.max(1) as usize, 0, item.span)?;
        let mut spelling = std::mem::take(&mut self.spelling);
        for _ in 0..items {
            spelling.clear();
            spelling.push_str(&word);
            for dial in &dials {
                spelling.push('[');
                spelling.push_str(itoa::Buffer::new().format(dial.value));
                spelling.push(']');
            }
            visit(self, &spelling)?;
            dials.iter_mut().rev().all(Dial::advance);
        }
        self.spelling = spelling;
        Ok(())
    }

    /// Converts the spelling of `item`, which stands where a list does not fit.
    pub fn one<T>(
        &mut self,
        item: &Indexed,
        mut convert: impl FnMut(&mut Self, &str) -> Fallible<T>,
    ) -> Fallible<T> {
        self.refuse_range(item)?;
        let mut converted = Err(Failed);
        self.each(item, |scope, spelling| {
            converted = convert(scope, spelling);
            Ok(())
        })?;
        converted
    }

    pub fn refuse_range(&mut self, item: &Indexed) -> Fallible {
        if !item.has_range() {
            return Ok(());
        }
        let error =
            self.error(Code::ListLength, item.span, "a range stands for a list, but one item is needed here");
        Err(self.report.add(error.help("to repeat a statement, put it in a `for` loop")))
    }

    /// Checks that the two sides of `r[1..n] := s[1..n]` or `r[1..n] = 'd[1..n]` pair up.
    pub fn pair_up(&mut self, registers: usize, values: usize, span: Span) -> Fallible {
        if registers == values {
            return Ok(());
        }
        let (registers, values) = (counted(registers, "register"), counted(values, "value"));
        Err(self.fail_at(Code::ListLength, span, format!("this pairs {registers} with {values}")))
    }
}

/// One index of an item, counting through its range.
struct Dial {
    first: i64,
    last: i64,
    value: i64,
}

impl Dial {
    /// Moves on, and says whether it went round.
    fn advance(&mut self) -> bool {
        let wraps = self.value == self.last;
        self.value = if wraps { self.first } else { self.value + 1 };
        wraps
    }
}

fn length(first: i64, last: i64) -> u64 {
    if last < first { 0 } else { last.abs_diff(first).saturating_add(1) }
}
