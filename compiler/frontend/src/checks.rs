//! Turns `check` statements into problems.

use rac_grammar::Span;
use rac_grammar::ast::{self, Config, Indexed, Predicate, StatementKind};
use rac_ir::{Claim, Problem, Process, Relation, SpelledLetter};

use crate::config::{Lowering, values};
use crate::limits::MAX_CHECKS;
use crate::program::{Program, applied};
use crate::report::{Fallible, Report};
use crate::scope::Scope;
use crate::{Check, Code, FileId, Instance, start, tags};

/// What a check was made from.
pub(crate) struct CheckSite<'a> {
    pub syntax: &'a ast::Check,
    /// Indices into [`Program::expansions`]. A claim about one automaton has it on both sides.
    pub expansions: [usize; 2],
}

impl<'a> CheckSite<'a> {
    pub fn sides(&self) -> [&'a Config; 2] {
        match &self.syntax.predicate {
            Predicate::Related(_, other) => [&self.syntax.subject, other],
            _ => [&self.syntax.subject; 2],
        }
    }
}

/// The checks of `file`, and the site of each.
pub(crate) fn of_file<'a>(
    program: &mut Program<'a>,
    file: FileId,
    report: &mut Report,
) -> (Vec<Check>, Vec<CheckSite<'a>>) {
    let (mut checks, mut sites) = (Vec::new(), Vec::new());
    let Some(parse) = program.parse(file) else { return (checks, sites) };
    let (files, mut lowering) = (program.files, Lowering::new(program, file, report));
    let mut scope = files.scope(file, report);
    // A check that fails to compile has been reported, and takes nothing from the others.
    let _ = scope.run(&parse.statements, &mut |scope, statement| {
        let StatementKind::Check(syntax) = &statement.kind else { return Ok(()) };
        if checks.len() == MAX_CHECKS {
            return Err(scope.fail_at(
                Code::Limit,
                statement.span,
                format!("a file can have at most {MAX_CHECKS} checks"),
            ));
        }
        let (check, expansions) = lowering.check(scope, syntax, statement.span)?;
        if !parse.has_error_in(statement.span) {
            checks.push(check);
            sites.push(CheckSite { syntax, expansions });
        }
        Ok(())
    });
    (checks, sites)
}

/// The claim that two automata are bisimilar.
pub(crate) fn of_pair(sides: [&Instance; 2], report: &mut Report) -> Fallible<Check> {
    tags::agree(sides, None, report)?;
    let [left, right] = sides.map(|side| Process::initial(side.automaton.clone()));
    Ok(Check {
        name: format!("{} ~ {}", left.automaton.name, right.automaton.name),
        location: sides[0].location,
        negated: false,
        problem: Problem {
            claim: Claim::Related { relation: Relation::Bisimilar, left, right },
            history: Vec::new(),
        },
        origins: sides.map(|side| side.origins.clone()),
    })
}

/// The relation that an operator stands for, whether it is negated, and how it is written.
fn meaning(operator: ast::Relation) -> (Relation, bool, &'static str) {
    match operator {
        ast::Relation::Bisimilar => (Relation::Bisimilar, false, "~"),
        ast::Relation::NotBisimilar => (Relation::Bisimilar, true, "!~"),
        ast::Relation::SimulatedBy => (Relation::SimulatedBy, false, "<~"),
        ast::Relation::SameLanguage => (Relation::SameLanguage, false, "=="),
        ast::Relation::DifferentLanguage => (Relation::SameLanguage, true, "!="),
        ast::Relation::IncludedIn => (Relation::IncludedIn, false, "<="),
        ast::Relation::WeaklyBisimilar => (Relation::WeaklyBisimilar, false, "~~"),
        ast::Relation::NotWeaklyBisimilar => (Relation::WeaklyBisimilar, true, "!~~"),
        ast::Relation::WeaklySimulatedBy => (Relation::WeaklySimulatedBy, false, "<~~"),
    }
}

impl Lowering<'_, '_> {
    fn check(&mut self, scope: &mut Scope, syntax: &ast::Check, span: Span) -> Fallible<(Check, [usize; 2])> {
        scope.spend_on_reading(span)?;
        let subject = self.process(scope, &syntax.subject);
        let history = start::names(scope, &syntax.history);
        let mut negated = syntax.not;
        let (claim, expansions) = match &syntax.predicate {
            Predicate::Related(operator, other) => {
                let ((right, second), (left, first)) = (self.process(scope, other)?, subject?);
                let instances = [first, second].map(|index| self.instance(index));
                tags::agree(instances.each_ref(), Some(scope.file.at(span)), scope.report)?;
                let (relation, negates, _) = meaning(*operator);
                negated ^= negates;
                (Claim::Related { relation, left, right }, [first, second])
            }
            Predicate::Is(word) => {
                let (claim, (process, index)) = (property(scope, word.span)?, subject?);
                (claim(process), [index; 2])
            }
            Predicate::Accepts(letters) => {
                let (process, index) = subject?;
                let instance = self.instance(index);
                let word: Vec<_> = letters.iter().map(|syntax| letter(scope, &instance, syntax)).collect();
                (Claim::Accepts(process, word.into_iter().collect::<Fallible<_>>()?), [index; 2])
            }
        };
        let problem = Problem { claim, history: history? };
        let name = match syntax.name {
            Some(name) => name.text(scope.text).into_owned(),
            None => show_claim(scope, syntax)?,
        };
        scope.spend(20, 2 * size_of::<Check>() + name.len(), span)?;
        let origins = expansions.map(|index| self.instance(index).origins);
        Ok((Check { name, location: scope.at(span), negated, problem, origins }, expansions))
    }
}

fn property(scope: &mut Scope, span: Span) -> Fallible<fn(Process) -> Claim> {
    match scope.written(span) {
        "empty" => Ok(Claim::Empty),
        "deterministic" => Ok(Claim::Deterministic),
        "deadlock_free" => Ok(Claim::DeadlockFree),
        "livelock_free" => Ok(Claim::LivelockFree),
        other => {
            let likely =
                scope.report.suggest(other, ["empty", "deterministic", "deadlock_free", "livelock_free"]);
            let error = scope.error(
                Code::UnknownWord,
                span,
                format!(
                    "expected `empty`, `deterministic`, `deadlock_free` or `livelock_free`, found `{other}`"
                ),
            );
            Err(scope.report.add(error.did_you_mean(scope.at(span), likely)))
        }
    }
}

fn letter(scope: &mut Scope, instance: &Instance, syntax: &ast::Letter) -> Fallible<SpelledLetter> {
    let tag = scope.one(&syntax.tag, |_, spelling| Ok(spelling.to_owned()))?;
    let names = start::names(scope, &syntax.names)?;
    scope.spend(1, 2 * size_of::<SpelledLetter>() + tag.len(), syntax.span)?;
    tags::fits_letter(scope, instance, &tag, names.len(), syntax.span)?;
    Ok(SpelledLetter { tag, names })
}

/// The claim as it is written, on one line and with its expressions evaluated.
fn show_claim(scope: &mut Scope, check: &ast::Check) -> Fallible<String> {
    let subject = show_config(scope, &check.subject)?;
    let predicate = match &check.predicate {
        Predicate::Related(operator, other) => {
            format!("{} {}", meaning(*operator).2, show_config(scope, other)?)
        }
        Predicate::Is(word) => format!("is {}", scope.written(word.span)),
        Predicate::Accepts(letters) => {
            let show = |letter: &ast::Letter| {
                Ok(applied(&show_item(scope, &letter.tag)?, &show_items(scope, &letter.names)?))
            };
            format!("accepts [{}]", letters.iter().map(show).collect::<Fallible<Vec<_>>>()?.join(", "))
        }
    };
    let history = show_items(scope, &check.history)?.join(", ");
    let (not, keyword) =
        (if check.not { "not " } else { "" }, if history.is_empty() { "" } else { " history " });
    Ok(format!("{not}{subject} {predicate}{keyword}{history}"))
}

fn show_config(scope: &mut Scope, config: &Config) -> Fallible<String> {
    let mut shown = applied(scope.written(config.automaton.span), &values(scope, config)?);
    if let Some(state) = &config.at {
        shown += &format!(" at {}", show_item(scope, state)?);
    }
    for (index, binding) in config.with.iter().enumerate() {
        let name = binding.name.as_ref().map_or(Ok("#".into()), |name| show_item(scope, name))?;
        shown += &format!(
            "{} {} = {name}",
            if index == 0 { " with" } else { "," },
            show_item(scope, &binding.register)?
        );
    }
    Ok(shown)
}

fn show_items(scope: &mut Scope, items: &[Indexed]) -> Fallible<Vec<String>> {
    items.iter().map(|item| show_item(scope, item)).collect()
}

fn show_item(scope: &mut Scope, item: &Indexed) -> Fallible<String> {
    let mut shown = scope.written(item.word.span).to_owned();
    for index in &item.indices {
        let first = scope.evaluate(&index.first)?;
        shown += &match &index.last {
            Some(last) => format!("[{first}..{}]", scope.evaluate(last)?),
            None => format!("[{first}]"),
        };
    }
    Ok(shown)
}
