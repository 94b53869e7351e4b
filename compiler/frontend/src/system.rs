//! Expands the body of a system into its parts and their wiring. The product is not built here.

use rac_grammar::ast::{self, Indexed, Statement, StatementKind};
use rac_grammar::{Span, counted, quote_label};
use rac_ir::{Assembly, Automaton, Flaw, MAX_SYSTEM_DEPTH, MAX_SYSTEM_SIZE, Part, Renaming, TransitionId};
use rustc_hash::FxHashMap;

use crate::config::Lowering;
use crate::names::stem;
use crate::program::{Body, Program};
use crate::report::{Failed, Fallible, Report};
use crate::scope::Scope;
use crate::template::Expansion;
use crate::{Code, Diagnostic, Instance, Location, Origins, start, tags};

/// Fails if the instance `key` is among those that are `open`, or if they are too many.
pub(crate) fn refuse_cycle(
    open: &[((usize, String), Location)],
    key: &(usize, String),
    at: Location,
    report: &mut Report,
) -> Fallible {
    let name = &key.1;
    let error = match open.iter().position(|outer| outer.0 == *key) {
        Some(first) => {
            let error =
                Diagnostic::new(Code::ContainsItself, at, format!("the system `{name}` contains itself"));
            open[first + 1..]
                .iter()
                .fold(error, |error, ((_, inner), at)| error.label(*at, format!("through `{inner}`")))
        }
        None if open.len() < MAX_SYSTEM_DEPTH => return Ok(()),
        None => Diagnostic::new(
            Code::ContainsItself,
            at,
            format!("`{name}` is a part more than {MAX_SYSTEM_DEPTH} systems deep"),
        ),
    };
    Err(report
        .add(error.help("a system may have a smaller instance of itself as a part, if an `if` ends that")))
}

pub(crate) fn expand<'a>(
    program: &mut Program<'a>,
    body: usize,
    name: String,
    values: &[i64],
    at: Location,
    report: &mut Report,
) -> Fallible<Expansion<'a>> {
    let Body::Source(template) = &program.bodies[body] else { return Err(Failed) };
    let (files, file, syntax, is_sound) =
        (program.files, template.file, template.syntax, template.is_sound());
    let mut lowering = Lowering::new(program, file, report);
    let mut scope = files.scope(file, report);
    lowering.template(body).ok_or(Failed)?.enter(&mut scope, &name, values, at)?;
    let mut draft = Draft::default();
    scope.run(&syntax.body.statements, &mut |scope, statement| draft.add(&mut lowering, scope, statement))?;
    if !is_sound {
        return Err(Failed);
    }
    let tags: usize = draft
        .instances
        .iter()
        .map(|instance| instance.automaton.tags.len() + instance.automaton.transitions.len() / 8)
        .sum();
    scope.spend(4 * tags, 64 * tags, syntax.name.span)?;
    let automaton = match Automaton::composed(name, draft.assembly.clone()) {
        Ok(automaton) => automaton,
        Err(flaws) => {
            for flaw in flaws {
                let error = draft.describe(flaw, syntax.name.span, &mut scope)?;
                scope.fail(error);
            }
            return Err(Failed);
        }
    };
    let firsts = automaton.system().map_or(&[][..], |system| &system.first_transitions);
    let parts =
        firsts.iter().copied().zip(draft.instances.into_iter().map(|instance| instance.origins)).collect();
    let origins = Origins::of_system(file, draft.parts.iter().map(|part| part.0).collect(), parts);
    Ok(Expansion::new(Instance {
        automaton: automaton.into(),
        location: scope.at(syntax.name.span),
        origins,
        available: None,
    }))
}

/// A system, and where each item of its lists is written.
#[derive(Default)]
struct Draft<'a> {
    assembly: Assembly,
    instances: Vec<Instance>,
    /// The statement of each part, and the old tag of each pair of its renaming.
    parts: Vec<(Span, Vec<&'a Indexed>)>,
    names: FxHashMap<String, Span>,
    hidden: Vec<&'a Indexed>,
    renamed: Vec<&'a Indexed>,
}

impl<'a> Draft<'a> {
    fn add(&mut self, lowering: &mut Lowering, scope: &mut Scope, statement: &'a Statement) -> Fallible {
        match &statement.kind {
            StatementKind::Part(part) => self.add_part(lowering, scope, part, statement.span),
            StatementKind::Hide(items) => items.iter().try_for_each(|item| {
                self.assembly.hidden.extend(start::names(scope, std::slice::from_ref(item))?);
                self.hidden.resize(self.assembly.hidden.len(), item);
                Ok(())
            }),
            StatementKind::Rename(pairs) => {
                rename(scope, pairs, &mut self.assembly.renaming, &mut self.renamed)
            }
            _ => Ok(()),
        }
    }

    fn add_part(
        &mut self,
        lowering: &mut Lowering,
        scope: &mut Scope,
        syntax: &'a ast::Part,
        span: Span,
    ) -> Fallible {
        if self.parts.len() == MAX_SYSTEM_SIZE {
            return Err(scope.fail_at(Code::Limit, span, Flaw::TooLarge.to_string()));
        }
        let name = scope.one(&syntax.name, |_, spelling| Ok(spelling.to_owned()))?;
        if let Some(first) = self.names.insert(name.clone(), syntax.name.span) {
            let error = scope.error(
                Code::Duplicate,
                syntax.name.span,
                format!("two parts are called `{}`", quote_label(&name)),
            );
            return Err(scope.fail(match first == syntax.name.span {
                true => error.help("give the name an index, as in `part cell[i]`"),
                false => error.label(scope.at(first), "the first one"),
            }));
        }
        let copies = syntax.copies.as_ref().map(|number| match scope.evaluate(number)? {
            count @ ..0 => {
                Err(scope.fail_at(Code::Arithmetic, number.span, format!("there cannot be {count} copies")))
            }
            count => Ok(u32::try_from(count).unwrap_or(u32::MAX)),
        });
        let (mut renaming, mut renamed) = (Renaming::new(), Vec::new());
        let paired = rename(scope, &syntax.renaming, &mut renaming, &mut renamed);
        let (process, expansion) = lowering.process(scope, &syntax.config)?;
        paired?;
        scope.spend(8, 4 * size_of::<Part>() + 2 * name.len(), span)?;
        self.assembly.parts.push(Part { name, copies: copies.transpose()?, process, renaming });
        self.instances.push(lowering.instance(expansion));
        self.parts.push((span, renamed));
        Ok(())
    }

    fn describe(&self, flaw: Flaw, title: Span, scope: &mut Scope) -> Fallible<Diagnostic> {
        let Assembly { parts, hidden, renaming } = &self.assembly;
        let part = |index: usize| quote_label(&parts[index].name);
        Ok(match flaw {
            Flaw::RenamesUnknown { part: Some(index), pair, known } => {
                let (tag, owner) = (&parts[index].renaming[pair].0, &self.instances[index].automaton.name);
                let message = format!("`{owner}` has no tag `{}` to rename", quote_label(tag));
                unknown_tag(scope, self.parts[index].1[pair], tag, message, &known)
            }
            Flaw::RenamesUnknown { part: None, pair, .. } if hidden.contains(&renaming[pair].0) => {
                let message =
                    format!("`{}` is hidden, so it cannot be renamed", quote_label(&renaming[pair].0));
                scope
                    .error(Code::NobodysTag, self.renamed[pair].span, message)
                    .note("a system's own `rename` comes after its `hide`")
            }
            Flaw::RenamesUnknown { part: None, pair, known } => {
                let message = format!("no part has a tag `{}` to rename", quote_label(&renaming[pair].0));
                unknown_tag(scope, self.renamed[pair], &renaming[pair].0, message, &known)
            }
            Flaw::HidesUnknown { hidden: index, known } => {
                let message = format!("no part has a tag `{}` to hide", quote_label(&hidden[index]));
                unknown_tag(scope, self.hidden[index], &hidden[index], message, &known)
            }
            Flaw::Clash { tag, uses } => {
                let clash = tags::clash_of_parts(
                    &tag,
                    uses.map(|(index, tag)| (&self.instances[index], tag)),
                    scope.report,
                )?;
                let [first, second] = uses.map(|(index, _)| part(index));
                let whose = if first == second {
                    format!("two tags of `{first}` become")
                } else {
                    format!("the parts `{first}` and `{second}` share")
                };
                clash
                    .label(scope.at(self.parts[uses[1].0].0), format!("{whose} `{}` here", quote_label(&tag)))
            }
            Flaw::Unsupplied { hidden: index, position, listener: (listener, tag) } => {
                let (instance, shown) = (&self.instances[listener], quote_label(&hidden[index]));
                let which = if instance.automaton.tags[tag.index()].arity == 1 {
                    "the name".into()
                } else {
                    format!("name {}", position + 1)
                };
                let error = scope.error(
                    Code::Unsupplied,
                    self.hidden[index].span,
                    format!("nobody supplies {which} of the hidden `{shown}`"),
                );
                let listens =
                    instance.automaton.transitions.iter().position(|transition| transition.tag == tag);
                let at = listens.map_or(scope.at(self.parts[listener].0), |id| {
                    instance.origins.get(TransitionId::new(id))
                });
                (error
                    .caption("this could never happen")
                    .label(at, format!("`{}` only listens", part(listener))))
                .note("no name comes from outside in a hidden letter, and `any`, `new` and `?x` only listen")
                .help("let one part say the name, or write `fresh` in one to make a secret")
            }
            Flaw::HidesStack { hidden: index } => {
                let message =
                    format!("`{}` pushes or pops, so it cannot be hidden", quote_label(&hidden[index]));
                scope
                    .error(Code::StackInSystem, self.hidden[index].span, message)
                    .note("the stack is visible: only letters change it")
            }
            Flaw::TwoStacks([first, second]) if first == second => scope.error(
                Code::StackInSystem,
                self.parts[first].0,
                format!("each copy in `{}` has a stack, but a system can have only one", part(first)),
            ),
            Flaw::TwoStacks([first, second]) => {
                let message = format!(
                    "`{}` and `{}` both have a stack, but a system can have only one",
                    part(first),
                    part(second)
                );
                scope
                    .error(Code::StackInSystem, self.parts[second].0, message)
                    .label(scope.at(self.parts[first].0), "the first one")
            }
            Flaw::TooLarge | Flaw::TooDeep => scope.error(Code::Limit, title, flaw.to_string()),
        })
    }
}

/// Adds the pairs that `syntax` stands for to `renaming`, and the old tag of each to `sites`.
fn rename<'a>(
    scope: &mut Scope,
    syntax: &'a [ast::Renaming],
    renaming: &mut Renaming,
    sites: &mut Vec<&'a Indexed>,
) -> Fallible {
    for ast::Renaming { old, new } in syntax {
        let [olds, news] = [old, new].map(|item| start::names(scope, std::slice::from_ref(item)));
        let (olds, news) = (olds?, news?);
        let count = match (olds.len(), news.len()) {
            (1, count) | (count, 1) => count,
            (left, right) if left == right => left,
            (left, right) => {
                let message =
                    format!("this pairs {} with {}", counted(left, "tag"), counted(right, "new name"));
                return Err(scope.fail_at(Code::ListLength, old.span.to(new.span), message));
            }
        };
        renaming.extend(olds.into_iter().cycle().zip(news.into_iter().cycle()).take(count));
        sites.resize(renaming.len(), old);
    }
    Ok(())
}

fn unknown_tag(
    scope: &mut Scope,
    item: &Indexed,
    tag: &str,
    message: String,
    known: &[String],
) -> Diagnostic {
    const MAX_LISTED: usize = 8;
    let error = scope.error(Code::NobodysTag, item.span, message);
    let family = Vec::from_iter(known.iter().filter(|known| stem(known) == stem(tag)));
    let likely = scope.report.suggest(stem(tag), known.iter().map(|known| stem(known)));
    match &family[..] {
        [only] => error.note(format!("the only one of that name is `{}`", quote_label(only))),
        [first, .., last] => error.note(format!(
            "those of that name run from `{}` to `{}`",
            quote_label(first),
            quote_label(last)
        )),
        [] if likely.is_some() => error.did_you_mean(scope.at(item.word.span), likely.map(quote_label)),
        [] if known.is_empty() => error,
        [] => {
            let shown =
                Vec::from_iter(known.iter().take(MAX_LISTED).map(|tag| format!("`{}`", quote_label(tag))));
            error.note(format!(
                "there are {}{}",
                shown.join(", "),
                if known.len() > MAX_LISTED { " and others" } else { "" }
            ))
        }
    }
}
