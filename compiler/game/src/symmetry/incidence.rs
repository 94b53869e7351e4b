//! Which transition mentions which point in which role: a graph whose automorphisms include the symmetries.

use rac_budget::{Exhausted, Meter};
use rac_ir::{
    Arena, Guard, Machine, Name, Point, RegisterId, Side, StackAction, StateId, Term, Test, Transition,
};

use super::mix;

/// One mention of a point. `partner` is what it is compared with or copied to, or else the point itself.
#[derive(Clone, Copy)]
pub(super) struct Mention {
    pub role: u64,
    pub point: u32,
    pub partner: u32,
}

pub(super) struct Incidence {
    /// The constants, the tags, and then each side's registers and states.
    pub points: Vec<Point>,
    mentions: Vec<Mention>,
    /// For each transition, a hash of what it says without naming a point, and the end of its mentions.
    transitions: Vec<(u64, usize)>,
    /// For each point, the transitions that mention it.
    pub touching: Vec<Vec<u32>>,
}

impl Incidence {
    /// `sides` are those to look at, each with its number of states.
    pub fn new(arena: &Arena, sides: &[(Side, usize)], meter: &mut Meter) -> Result<Self, Exhausted> {
        let points = (0..arena.constants)
            .map(|name| Point::Constant(Name(name)))
            .chain(arena.actions().map(Point::Tag))
            .collect();
        let mut graph = Self { points, mentions: Vec::new(), transitions: Vec::new(), touching: Vec::new() };
        for &(side, states) in sides {
            let (machine, first_register) = (arena.machine(side), graph.points.len() as u32);
            graph
                .points
                .extend((0..machine.registers()).map(|index| Point::Register(side, RegisterId::new(index))));
            let first_state = graph.points.len() as u32;
            graph.points.extend((0..states).map(|index| Point::State(side, StateId::new(index))));
            graph.touching.resize(graph.points.len(), Vec::new());
            for &id in (0..states).flat_map(|state| machine.outgoing(StateId::new(state))) {
                let (transition, start) = (machine.transition(id), graph.mentions.len());
                let mut reader =
                    Reader { machine, first_register, rest: side as u64, mentions: &mut graph.mentions };
                let tag = arena.constants + machine.action(transition.tag).0;
                for (role, point) in
                    [(1, first_state + transition.from.0), (2, first_state + transition.to.0), (3, tag)]
                {
                    reader.mentions.push(Mention { role, point, partner: point });
                }
                reader.transition(transition);
                let (rest, index) = (reader.rest, graph.transitions.len() as u32);
                meter.spend(8 * (graph.mentions.len() - start))?;
                for mention in &graph.mentions[start..] {
                    let touching = &mut graph.touching[mention.point as usize];
                    touching.extend((touching.last() != Some(&index)).then_some(index));
                }
                graph.transitions.push((rest, graph.mentions.len()));
            }
        }
        Ok(graph)
    }

    pub fn transition_count(&self) -> u32 {
        self.transitions.len() as u32
    }

    pub fn mentions(&self, transition: u32) -> &[Mention] {
        let start = transition.checked_sub(1).map_or(0, |earlier| self.transitions[earlier as usize].1);
        &self.mentions[start..self.transitions[transition as usize].1]
    }

    /// A hash of the transition in which each point counts only as its `colour`.
    pub fn hash(&self, transition: u32, colour: impl Fn(u32) -> u64) -> u64 {
        let part = |mention: &Mention| mix(mix(mention.role, colour(mention.point)), colour(mention.partner));
        self.mentions(transition)
            .iter()
            .map(part)
            .fold(self.transitions[transition as usize].0, u64::wrapping_add)
    }
}

struct Reader<'a> {
    machine: &'a Machine<'a>,
    first_register: u32,
    rest: u64,
    mentions: &'a mut Vec<Mention>,
}

impl Reader<'_> {
    fn transition(&mut self, transition: &Transition) {
        (0..).zip(&transition.tests).for_each(|(position, test)| self.test(mix(4, position), test));
        transition.guard.iter().for_each(|guard| self.guard(5, guard));
        let erasures = transition.erased.iter().map(|register| (register, Term::Empty));
        for (register, value) in
            transition.assignments.iter().map(|each| (each.register, each.value)).chain(erasures)
        {
            if value != Term::Register(register) {
                self.pair([6, 7], Term::Register(register), value);
            }
        }
        match transition.stack.as_deref() {
            None => {}
            Some(StackAction::Push { tag, values }) => (0..)
                .zip(values)
                .for_each(|(position, &value)| self.term(mix(mix(8, tag.0.into()), position), value)),
            Some(StackAction::Pop { tag, fields }) => {
                for (role, field) in (0..).map(|position| mix(mix(9, tag.0.into()), position)).zip(fields) {
                    self.test(role, &field.test);
                    field.store.iter().for_each(|&store| self.term(mix(role, 10), Term::Register(store)));
                }
            }
        }
    }

    fn test(&mut self, role: u64, test: &Test) {
        match test {
            Test::Any => self.term(mix(role, 1), Term::Empty),
            Test::New => self.term(mix(role, 2), Term::Empty),
            Test::Fresh => self.term(mix(role, 3), Term::Empty),
            Test::Equals(term) => self.term(mix(role, 4), *term),
            Test::Exactly(set) => {
                set.iter().for_each(|register| self.term(mix(role, 5), Term::Register(register)))
            }
        }
    }

    fn guard(&mut self, role: u64, guard: &Guard) {
        match guard {
            Guard::Equal(a, b) => self.pair([role; 2], *a, *b),
            Guard::Not(inner) => self.guard(mix(role, 1), inner),
            Guard::All(parts) => parts.iter().for_each(|part| self.guard(mix(role, 2), part)),
            Guard::Any(parts) => parts.iter().for_each(|part| self.guard(mix(role, 3), part)),
        }
    }

    fn term(&mut self, role: u64, term: Term) {
        match self.point(term) {
            Ok(point) => self.mentions.push(Mention { role, point, partner: point }),
            Err(other) => self.rest = self.rest.wrapping_add(mix(role, other)),
        }
    }

    fn pair(&mut self, roles: [u64; 2], a: Term, b: Term) {
        for (role, own, other) in [(roles[0], a, b), (roles[1], b, a)] {
            match (self.point(own), self.point(other)) {
                (Ok(point), Ok(partner)) => self.mentions.push(Mention { role, point, partner }),
                (_, Err(other)) => self.term(mix(role, other), own),
                (Err(_), Ok(_)) => {}
            }
        }
    }

    /// The term's point, or else a hash of it.
    fn point(&self, term: Term) -> Result<u32, u64> {
        match term {
            Term::Register(register) => Ok(self.first_register + register.0),
            Term::Constant(_) => Ok(self.machine.value(term, &[], &[]).unwrap_or_default().0),
            Term::Argument(position) => Err(1 + u64::from(position)),
            Term::Empty => Err(0),
        }
    }
}
