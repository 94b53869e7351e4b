//! Automata that are known to obey their class: the paper's Definition 2.2, with the disciplines of Section 2.2.

use std::ops::Deref;
use std::sync::Arc;

use crate::calculus::Calculus;
use crate::discipline::{self, Checker};
use crate::tables::Tables;
use crate::{
    Breach, Class, Definition, Filling, Malformation, Sharing, Site, Start, System, TransitionId, Violation,
};

/// A well-formed [`Definition`] that obeys its class: every id is in range and every arity is right.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    definition: Definition,
    class: Class,
    body: Body,
    pub(crate) tables: Tables,
}

/// Where the behaviour of an automaton is to be found.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    /// In its definition.
    Listed,
    /// In the product of some parts, which only `rac-systems` explores.
    System(Arc<System>),
    /// In the process with this index among the roots of a π-calculus file.
    Process(Arc<Calculus>, usize),
}

impl Automaton {
    /// Checks `definition` against `class`, or against the tightest class that fits if none is given.
    ///
    /// With no class, only a malformed definition fails: a discipline that is too hard to prove gives way
    /// to a looser one.
    pub fn new(definition: Definition, class: Option<Class>) -> Result<Self, Vec<Violation>> {
        Self::or_definition(definition, class).map_err(|(_, violations)| violations)
    }

    /// Like [`Automaton::new`], but hands a rejected definition back, so that its faults can be described.
    pub fn or_definition(
        definition: Definition,
        class: Option<Class>,
    ) -> Result<Self, (Box<Definition>, Vec<Violation>)> {
        let violations = definition.violations(class);
        if !violations.is_empty() {
            return Err((Box::new(definition), violations));
        }
        let class = class.unwrap_or_else(|| tightest_class(&definition));
        Ok(Self::with_body(definition, class, Body::Listed))
    }

    /// An automaton of the loosest class, for a definition that a reduction has made from checked automata.
    /// It must be well formed, but may pass the limits on input by the little that the reduction adds.
    pub fn derived(definition: Definition) -> Self {
        use Malformation::{GuardTooDeep, TooManyNames, TooManyRegisters};
        debug_assert!(definition.violations(None).iter().all(|violation| {
            matches!(violation.breach, Breach::Malformed(GuardTooDeep | TooManyNames | TooManyRegisters))
        }));
        let class =
            Class { fresh: true, stack: true, sharing: Sharing::Multiple, filling: Filling::Erasable };
        Self::with_body(definition, class, Body::Listed)
    }

    /// An automaton without names, for a well-formed definition whose transitions have only states and a tag.
    pub fn finite(definition: Definition) -> Self {
        let class = Class { fresh: false, stack: false, sharing: Sharing::Single, filling: Filling::Filled };
        debug_assert_eq!(definition.violations(Some(class)), []);
        Self::with_body(definition, class, Body::Listed)
    }

    /// Whether it lists its transitions, and those have only states and a tag.
    pub fn is_finite(&self) -> bool {
        self.is_listed()
            && self.registers.is_empty()
            && self.constants.is_empty()
            && self.tags.iter().all(|tag| tag.arity == 0 && tag.effect == crate::StackEffect::None)
            && self.transitions.iter().all(|transition| transition.guard.is_none())
    }

    pub(crate) fn with_body(definition: Definition, class: Class, body: Body) -> Self {
        Self { definition, class, body, tables: Tables::default() }
    }

    pub fn body(&self) -> &Body {
        &self.body
    }

    pub fn is_listed(&self) -> bool {
        matches!(self.body, Body::Listed)
    }

    pub fn system(&self) -> Option<&System> {
        if let Body::System(system) = &self.body { Some(system) } else { None }
    }

    /// Whether the engines can take it as it is: it lists its transitions, and none is silent.
    pub fn is_plain(&self) -> bool {
        self.is_listed() && !self.tags.iter().any(crate::Tag::is_silent)
    }

    pub fn class(&self) -> Class {
        self.class
    }

    /// A copy under another name, which needs no second check.
    pub fn renamed(&self, name: String) -> Self {
        Self::with_body(Definition { name, ..self.definition.clone() }, self.class, self.body.clone())
    }

    pub fn into_definition(self) -> Definition {
        self.definition
    }

    /// Checks that a run of this automaton may begin at `start`.
    pub fn check_start(&self, start: &Start) -> Result<(), Vec<Violation>> {
        let violations = start_violations(self, start, Some(self.class));
        if violations.is_empty() { Ok(()) } else { Err(violations) }
    }

    /// The transitions that fire from no assignment that the class allows, on any letter and top frame.
    ///
    /// One that is too complex to decide is left out.
    pub fn dead_transitions(&self) -> Vec<TransitionId> {
        let mut checker = Checker::new(self, self.class);
        let all = (0..self.transitions.len()).map(TransitionId::new);
        all.filter(|id| checker.never_fires(&self.transitions[id.index()])).collect()
    }
}

impl Deref for Automaton {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &self.definition
    }
}

impl Definition {
    /// What [`Automaton::new`] would reject.
    pub fn violations(&self, class: Option<Class>) -> Vec<Violation> {
        let mut violations = Vec::new();
        if let Err(malformation) = discipline::check_declarations(self) {
            violations.push(Violation { site: Site::Declarations, breach: Breach::Malformed(malformation) });
        }
        violations.extend(start_violations(self, &self.initial, class));
        let mut shapes = discipline::ShapeChecker::new(self);
        let mut checker = class.map(|class| Checker::new(self, class));
        for (index, transition) in self.transitions.iter().enumerate() {
            let site = Site::Transition(TransitionId::new(index));
            let mut report = |breach| violations.push(Violation { site, breach });
            match (shapes.check(transition), &mut checker) {
                (Err(malformation), _) => report(Breach::Malformed(malformation)),
                (Ok(()), Some(checker)) => checker.check(transition, report),
                (Ok(()), None) => {}
            }
        }
        violations
    }
}

fn start_violations(definition: &Definition, start: &Start, class: Option<Class>) -> Vec<Violation> {
    let breaches = match discipline::check_start_shape(definition, start) {
        Err(malformation) => vec![Breach::Malformed(malformation)],
        Ok(()) => class.map_or_else(Vec::new, |class| discipline::start_breaches(start, class)),
    };
    breaches.into_iter().map(|breach| Violation { site: Site::Start, breach }).collect()
}

/// Tries each class in turn, because a transition that is legal under `F` may not be under `#0`.
///
/// The first fit is below every other: where an `S` class and an `M` class with a tighter filling both fit,
/// so does `S` with that filling.
fn tightest_class(definition: &Definition) -> Class {
    let (fresh, stack) = (definition.uses_fresh(), definition.uses_stack());
    let class = |sharing, filling| Class { fresh, stack, sharing, filling };
    let fillings = [Filling::Filled, Filling::InitiallyEmpty, Filling::Erasable];
    [Sharing::Single, Sharing::Multiple]
        .into_iter()
        .flat_map(|sharing| fillings.map(|filling| class(sharing, filling)))
        .find(|&class| fits(definition, class))
        .unwrap_or(class(Sharing::Multiple, Filling::Erasable))
}

fn fits(definition: &Definition, class: Class) -> bool {
    let mut checker = Checker::new(definition, class);
    discipline::start_breaches(&definition.initial, class).is_empty()
        && definition.transitions.iter().all(|transition| {
            let mut legal = true;
            checker.check(transition, |_| legal = false);
            legal
        })
}
