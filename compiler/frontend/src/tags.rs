//! A tag has one arity and one stack behaviour, within an automaton and across a check.

use rac_grammar::ast::{self, Indexed};
use rac_grammar::{Span, counted, quote_label};
use rac_ir::{
    Definition, SILENT, StackAction, StackEffect, StackTag, StackTagId, Tag, TagId, Transition, TransitionId,
};
use rustc_hash::FxHashMap;

use crate::limits::BYTES_PER_STEP;
use crate::names::Table;
use crate::report::{Fallible, Report};
use crate::scope::Scope;
use crate::{Code, Diagnostic, Instance, Location};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Letter,
    Frame,
}

/// What all uses of a tag must agree on.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    arity: usize,
    effect: StackEffect,
}

#[derive(Clone, Copy)]
struct Use {
    shape: Shape,
    location: Location,
}

/// The tags of one role with their first uses.
#[derive(Default)]
struct Uses {
    names: Table,
    first: Vec<Use>,
}

impl Uses {
    fn add(
        &mut self,
        scope: &mut Scope,
        role: Role,
        item: &Indexed,
        shape: Shape,
        span: Span,
    ) -> Fallible<usize> {
        let this = Use { shape, location: scope.at(span) };
        scope.one(item, |scope, spelling| {
            let index = self.names.intern(scope, spelling, span)?;
            match self.first.get(index) {
                Some(first) if first.shape != shape => {
                    return Err(scope.fail(clash(role, spelling, *first, this)));
                }
                Some(_) => {}
                None => self.first.push(this),
            }
            Ok(index)
        })
    }

    fn finish(self) -> impl Iterator<Item = (String, Shape)> {
        self.names.into_spellings().zip(self.first.into_iter().map(|first| first.shape))
    }
}

/// The tags and stack tags of an automaton that is being expanded.
#[derive(Default)]
pub(crate) struct Tags {
    letters: Uses,
    frames: Uses,
}

impl Tags {
    pub fn letter(
        &mut self,
        scope: &mut Scope,
        syntax: &ast::Transition,
        arity: usize,
        effect: StackEffect,
    ) -> Fallible<TagId> {
        let Some(tag) = &syntax.tag else {
            let index = self.letters.names.intern(scope, SILENT, syntax.letter)?;
            let first = Use { shape: Shape { arity, effect }, location: scope.at(syntax.letter) };
            self.letters.first.extend((index == self.letters.first.len()).then_some(first));
            return Ok(TagId::new(index));
        };
        self.letters.add(scope, Role::Letter, tag, Shape { arity, effect }, syntax.letter).map(TagId::new)
    }

    pub fn frame(&mut self, scope: &mut Scope, syntax: &ast::Stack, arity: usize) -> Fallible<StackTagId> {
        let shape = Shape { arity, effect: StackEffect::None };
        self.frames.add(scope, Role::Frame, &syntax.tag, shape, syntax.span).map(StackTagId::new)
    }

    pub fn finish(self) -> (Vec<Tag>, Vec<StackTag>) {
        let tags = self.letters.finish().map(|(name, shape)| Tag {
            name,
            arity: shape.arity as u32,
            effect: shape.effect,
        });
        let stack_tags =
            self.frames.finish().map(|(name, shape)| StackTag { name, arity: shape.arity as u32 });
        (tags.collect(), stack_tags.collect())
    }
}

fn clash(role: Role, tag: &str, earlier: Use, later: Use) -> Diagnostic {
    let noun = if role == Role::Letter { "tag" } else { "stack tag" };
    let arity_differs = earlier.shape.arity != later.shape.arity;
    let does = |Use { shape, .. }| match shape.effect {
        _ if arity_differs => format!("carries {}", counted(shape.arity, "name")),
        StackEffect::None => "leaves the stack alone".into(),
        StackEffect::Push => "pushes".into(),
        StackEffect::Pop => "pops".into(),
    };
    let (code, rule) = match arity_differs {
        true => (Code::Arity, format!("a {noun} always carries the same number of names")),
        false => {
            (Code::Visibility, "the stack is visible: a letter's tag alone decides what happens to it".into())
        }
    };
    let message =
        format!("the {noun} `{}` {} here, but {} elsewhere", quote_label(tag), does(later), does(earlier));
    Diagnostic::new(code, later.location, message)
        .caption(does(later))
        .label(earlier.location, does(earlier))
        .note(rule)
        .help(format!("make the two agree, or give one of them another {noun}"))
}

/// Every tag of `definition`, with its index among those of its role.
fn shapes(definition: &Definition) -> impl Iterator<Item = ((Role, &str), (usize, Shape))> {
    let shape = |arity: u32, effect| Shape { arity: arity as usize, effect };
    let letters = (definition.tags.iter().enumerate())
        .map(move |(index, tag)| ((Role::Letter, &*tag.name), (index, shape(tag.arity, tag.effect))));
    let frames = (definition.stack_tags.iter().enumerate())
        .map(move |(index, tag)| ((Role::Frame, &*tag.name), (index, shape(tag.arity, StackEffect::None))));
    letters.chain(frames)
}

fn first_use(
    instance: &Instance,
    role: Role,
    (index, shape): (usize, Shape),
    report: &mut Report,
) -> Fallible<Use> {
    let uses = |transition: &Transition| match (role, transition.stack.as_deref()) {
        (Role::Letter, _) => transition.tag.index() == index,
        (Role::Frame, Some(StackAction::Push { tag, .. } | StackAction::Pop { tag, .. })) => {
            tag.index() == index
        }
        (Role::Frame, None) => false,
    };
    let transitions = &instance.automaton.transitions;
    report.spend(transitions.len() / 8, 0, instance.location)?;
    let location = transitions.iter().position(uses).map(|id| instance.origins.get(TransitionId::new(id)));
    Ok(Use { shape, location: location.unwrap_or(instance.location) })
}

/// The error for two tags of parts that are to be one, called `tag`.
pub(crate) fn clash_of_parts(
    tag: &str,
    uses: [(&Instance, TagId); 2],
    report: &mut Report,
) -> Fallible<Diagnostic> {
    let [earlier, later] = uses.map(|(instance, id)| {
        let Tag { arity, effect, .. } = instance.automaton.tags[id.index()];
        first_use(instance, Role::Letter, (id.index(), Shape { arity: arity as usize, effect }), report)
    });
    Ok(clash(Role::Letter, tag, earlier?, later?))
}

/// Checks the two sides of the check at `check` against each other.
pub(crate) fn agree([left, right]: [&Instance; 2], check: Option<Location>, report: &mut Report) -> Fallible {
    let on_left: FxHashMap<_, _> = shapes(&left.automaton).collect();
    let all = shapes(&left.automaton).chain(shapes(&right.automaton));
    let steps = all.map(|((_, tag), _)| 1 + tag.len() / BYTES_PER_STEP).sum();
    report.spend(steps, 0, check.unwrap_or(right.location))?;
    let mut outcome = Ok(());
    for ((role, tag), on_right) in shapes(&right.automaton) {
        let Some(&on_left) = on_left.get(&(role, tag)).filter(|(_, shape)| *shape != on_right.1) else {
            continue;
        };
        let mut uses = [first_use(left, role, on_left, report)?, first_use(right, role, on_right, report)?];
        if let Some(check) = check {
            // What a file imports comes before the file's own text.
            uses.sort_by_key(|Use { location, .. }| (location.file == check.file, *location));
        }
        let mut error = clash(role, tag, uses[0], uses[1]);
        let pair = format!("`{}` and `{}` are compared", left.automaton.name, right.automaton.name);
        error = match check {
            Some(check) => error.label(check, format!("{pair} here")),
            None => error.note(format!("{pair}, so they share their tags")),
        };
        outcome = Err(report.add(error));
    }
    outcome
}

/// Checks a letter of a word, written at `location`, against the automaton that is to read it.
pub(crate) fn fits_letter(
    scope: &mut Scope,
    instance: &Instance,
    tag: &str,
    arity: usize,
    span: Span,
) -> Fallible {
    let tags = &instance.automaton.tags;
    scope.spend(tags.len() * (8 + tag.len()) / BYTES_PER_STEP, 0, span)?;
    let Some(index) = tags.iter().position(|known| known.name == tag && known.arity as usize != arity) else {
        return Ok(());
    };
    let shape = Shape { arity: tags[index].arity as usize, effect: tags[index].effect };
    let earlier = first_use(instance, Role::Letter, (index, shape), scope.report)?;
    Err(scope.fail(clash(
        Role::Letter,
        tag,
        earlier,
        Use { shape: Shape { arity, ..shape }, location: scope.at(span) },
    )))
}
