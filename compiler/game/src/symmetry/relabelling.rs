//! A permutation of points, and what it makes of positions, letters and transitions.

use std::collections::BTreeMap;

use rac_ir::{
    Arena, Assignment, Configuration, ConstantId, Guard, Letter, Name, Point, PopField, RegisterId,
    RegisterSet, Side, StackAction, StateId, TagId, Term, Test, Transition, TransitionId,
};

/// The points that move, each with its image. It maps each to one of its kind and side.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Relabelling(BTreeMap<Point, Point>);

impl Relabelling {
    pub fn is_identity(&self) -> bool {
        self.0.is_empty()
    }

    pub fn apply(&self, point: Point) -> Point {
        self.0.get(&point).copied().unwrap_or(point)
    }

    pub fn inverse(&self) -> Self {
        Self(self.0.iter().map(|(&point, &image)| (image, point)).collect())
    }

    /// Makes this the map that first exchanges the `pairs` and then does what it did before.
    pub fn swap_first(&mut self, pairs: impl Iterator<Item = (Point, Point)>) {
        for (a, b) in pairs {
            for (point, image) in [(a, self.apply(b)), (b, self.apply(a))] {
                if point == image {
                    self.0.remove(&point)
                } else {
                    self.0.insert(point, image)
                };
            }
        }
    }

    fn name(&self, name: Name) -> Name {
        if let Point::Constant(image) = self.apply(Point::Constant(name)) { image } else { name }
    }

    pub fn letter(&self, letter: &Letter) -> Letter {
        let action =
            if let Point::Tag(image) = self.apply(Point::Tag(letter.action)) { image } else { letter.action };
        Letter { action, names: letter.names.iter().map(|&name| self.name(name)).collect() }
    }

    pub fn configuration(&self, side: Side, from: &Configuration) -> Configuration {
        let mut image = from.clone();
        for pair in &self.0 {
            match pair {
                (&Point::Register(own, source), Point::Register(_, target)) if own == side => {
                    image.registers[target.index()] = from.registers[source.index()]
                }
                (&point, &Point::State(_, target)) if point == Point::State(side, from.state) => {
                    image.state = target
                }
                _ => {}
            }
        }
        if self.0.keys().any(|point| matches!(point, Point::Constant(_))) {
            image.rename(|name| self.name(name));
        }
        image
    }

    /// The image of a transition in a form that is the same for all ways of writing it, so that images can be
    /// compared. Its tag and constants have the arena's numbers.
    pub fn transition(&self, arena: &Arena, side: Side, id: TransitionId) -> Transition {
        image(arena, side, id, |point| self.apply(point))
    }
}

/// `map` is asked about every point that the transition mentions.
pub(super) fn image(
    arena: &Arena,
    side: Side,
    id: TransitionId,
    map: impl FnMut(Point) -> Point,
) -> Transition {
    let (machine, mut mapper) = (arena.machine(side), Mapper { arena, side, map });
    let Transition { from, to, tag, tests, guard, assignments, erased, stack } = machine.transition(id);
    let mut erased = mapper.set(erased);
    let mut assignments: smallvec::SmallVec<[Assignment; 1]> = (assignments.iter())
        .map(|each| Assignment { register: mapper.register(each.register), value: mapper.term(each.value) })
        .collect();
    assignments.iter().filter(|each| each.value == Term::Empty).for_each(|each| erased.insert(each.register));
    assignments.retain(|each| each.value != Term::Empty && each.value != Term::Register(each.register));
    assignments.sort_unstable_by_key(|each| each.register);
    let stack = stack.as_deref().map(|action| match action {
        StackAction::Push { tag, values } => {
            StackAction::Push { tag: *tag, values: values.iter().map(|&term| mapper.term(term)).collect() }
        }
        StackAction::Pop { tag, fields } => {
            let field = |field: &PopField| PopField {
                test: mapper.test(&field.test),
                store: field.store.map(|store| mapper.register(store)),
            };
            StackAction::Pop { tag: *tag, fields: fields.iter().map(field).collect() }
        }
    });
    Transition {
        from: mapper.state(*from),
        to: mapper.state(*to),
        tag: TagId(mapper.number(Point::Tag(machine.action(*tag)))),
        tests: tests.iter().map(|test| mapper.test(test)).collect(),
        guard: guard.as_deref().map(|guard| Box::new(mapper.guard(guard))),
        assignments,
        erased,
        stack: stack.map(Box::new),
    }
}

struct Mapper<'a, F> {
    arena: &'a Arena<'a>,
    side: Side,
    map: F,
}

impl<F: FnMut(Point) -> Point> Mapper<'_, F> {
    fn number(&mut self, point: Point) -> u32 {
        match (self.map)(point) {
            Point::Register(_, register) => register.0,
            Point::State(_, state) => state.0,
            Point::Constant(name) => name.0,
            Point::Tag(action) => action.0,
        }
    }

    fn state(&mut self, state: StateId) -> StateId {
        StateId(self.number(Point::State(self.side, state)))
    }

    fn register(&mut self, register: RegisterId) -> RegisterId {
        RegisterId(self.number(Point::Register(self.side, register)))
    }

    fn set(&mut self, set: &RegisterSet) -> RegisterSet {
        set.iter().map(|register| self.register(register)).collect()
    }

    fn term(&mut self, term: Term) -> Term {
        match term {
            Term::Register(register) => Term::Register(self.register(register)),
            Term::Constant(_) => {
                let name = self.arena.machine(self.side).value(term, &[], &[]).unwrap_or_default();
                Term::Constant(ConstantId(self.number(Point::Constant(name))))
            }
            Term::Argument(_) | Term::Empty => term,
        }
    }

    fn test(&mut self, test: &Test) -> Test {
        match test {
            Test::Equals(term) => Test::Equals(self.term(*term)),
            Test::Exactly(set) => Test::Exactly(Box::new(self.set(set))),
            Test::Any | Test::New | Test::Fresh => test.clone(),
        }
    }

    fn guard(&mut self, guard: &Guard) -> Guard {
        let mut sorted = |parts: &[Guard]| {
            let mut parts: Vec<Guard> = parts.iter().map(|part| self.guard(part)).collect();
            parts.sort_unstable();
            parts
        };
        match guard {
            Guard::All(parts) => Guard::All(sorted(parts)),
            Guard::Any(parts) => Guard::Any(sorted(parts)),
            Guard::Not(inner) => Guard::Not(Box::new(self.guard(inner))),
            Guard::Equal(a, b) => {
                let (a, b) = (self.term(*a), self.term(*b));
                Guard::Equal(a.min(b), a.max(b))
            }
        }
    }
}
