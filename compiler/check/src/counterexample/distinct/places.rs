//! The places of a counterexample at which a name is given, and which of them must have the same name.

use rac_budget::{Exhausted, Meter};
use rac_ir::{
    Arena, Comparand, Configuration, Letter, Machine, Name, Side, StackAction, Term, Test, TransitionId,
};
use rustc_hash::FxHashMap;

/// Places are numbered like names: those of the starting history, then one for each position of each letter.
/// So a configuration can hold places, and shows where its names came from.
pub(super) struct Places {
    /// For each place, the first one that has its name in the original counterexample.
    first: Vec<Name>,
    /// A forest in which each place leads to the first one that it is merged with.
    merged: Vec<Name>,
}

/// A letter made of places.
#[derive(Clone)]
pub(super) struct Placed {
    pub letter: Letter,
    /// The places below this one come earlier.
    pub start: u32,
}

impl Places {
    pub fn new(arena: &Arena) -> Self {
        let given: Vec<Name> = (0..arena.start.history).map(Name).collect();
        Self { first: given.clone(), merged: given }
    }

    /// Makes a place for each name of `letter`. `firsts` has the first place of each name seen so far.
    pub fn add(&mut self, letter: &Letter, firsts: &mut Vec<Name>) -> Placed {
        let start = self.first.len() as u32;
        for name in &letter.names {
            let place = Name(self.first.len() as u32);
            firsts.extend((name.0 as usize == firsts.len()).then_some(place));
            self.first.push(firsts[name.0 as usize]);
            self.merged.push(place);
        }
        let names = (start..self.first.len() as u32).map(Name).collect();
        Placed { letter: Letter { action: letter.action, names }, start }
    }

    /// The name that a place has now, which is the first place that has it.
    pub fn name(&self, mut place: Name) -> Name {
        while self.merged[place.0 as usize] != place {
            place = self.merged[place.0 as usize];
        }
        place
    }

    pub fn original(&self, place: Name) -> Name {
        self.first[place.0 as usize]
    }

    /// Whether the step is enabled when places have these names.
    pub fn fires(&self, step: &Attempt, name: impl Fn(Name) -> Name) -> bool {
        let mut from = Configuration {
            state: step.from.state,
            registers: step.from.registers.clone(),
            stack: step.from.stack.top().cloned().into_iter().collect(),
        };
        from.rename(&name);
        let names: Vec<Name> = step.placed.letter.names.iter().map(|&place| name(place)).collect();
        step.machine.fire(step.transition, &from, &names, step.placed.start).is_ok()
    }

    /// Merges as few places as make the step go as it did originally. Says whether it merged any.
    pub fn restore(&mut self, step: &Attempt, meter: &mut Meter) -> Result<bool, Exhausted> {
        let cost = 64 + 8 * step.from.registers.len();
        meter.spend(2 * cost)?;
        let wanted = self.fires(step, |place| self.original(place));
        if self.fires(step, |place| self.name(place)) == wanted {
            return Ok(false);
        }
        let mut pairs = step.comparisons(|place| self.original(place));
        pairs.retain(|&[a, b]| self.original(a) == self.original(b) && self.name(a) != self.name(b));
        for index in (0..pairs.len()).rev() {
            meter.spend(cost + 16 * pairs.len())?;
            let dropped = pairs.remove(index);
            let mut trial = FxHashMap::<Name, Name>::default();
            let root = |trial: &FxHashMap<Name, Name>, place: Name| {
                std::iter::successors(Some(self.name(place)), |name| trial.get(name).copied())
                    .last()
                    .unwrap_or(place)
            };
            for pair in &pairs {
                let [a, b] = pair.map(|place| root(&trial, place));
                trial.extend((a != b).then_some((a.max(b), a.min(b))));
            }
            if self.fires(step, |place| root(&trial, place)) != wanted {
                pairs.insert(index, dropped);
            }
        }
        for pair in &pairs {
            let [a, b] = pair.map(|place| self.name(place));
            self.merged[a.max(b).0 as usize] = a.min(b);
        }
        Ok(!pairs.is_empty())
    }
}

/// A transition tried on a configuration and a letter that are made of places.
pub(super) struct Attempt<'a> {
    machine: &'a Machine<'a>,
    transition: TransitionId,
    from: &'a Configuration,
    placed: &'a Placed,
}

impl<'a> Attempt<'a> {
    pub fn new(
        arena: &'a Arena,
        side: Side,
        transition: TransitionId,
        from: &'a Configuration,
        placed: &'a Placed,
    ) -> Self {
        Self { machine: arena.machine(side), transition, from, placed }
    }

    pub fn effect(&self) -> Configuration {
        self.machine.effect(self.transition, self.from, &self.placed.letter.names)
    }

    /// The pairs of places whose equality the transition may ask about.
    fn comparisons(&self, first: impl Fn(Name) -> Name) -> Vec<[Name; 2]> {
        let (transition, arguments) = (self.machine.transition(self.transition), &self.placed.letter.names);
        let value = |term: Term, at: &Configuration| self.machine.value(term, &at.registers, arguments);
        let mut pairs = Vec::new();
        let mut ask = |test: &Test, earlier: &[Name], place: Name, at: &Configuration| {
            test.all_conditions(earlier.len(), at.registers.len(), |other, _| {
                let other = match other {
                    Comparand::Term(term) => value(term, at),
                    Comparand::Earlier(position) => Some(earlier[position]),
                    Comparand::History => Some(first(place)),
                };
                pairs.extend(other.map(|other| [other, place]));
                true
            });
        };
        for (position, test) in transition.tests.iter().enumerate() {
            ask(test, &arguments[..position], arguments[position], self.from);
        }
        if let (Some(StackAction::Pop { fields, .. }), Some(top)) =
            (transition.stack.as_deref(), self.from.stack.top())
        {
            let assigned = self.machine.assign(transition, self.from, arguments);
            for (position, (field, &place)) in fields.iter().zip(&top.names).enumerate() {
                ask(&field.test, &top.names[..position], place, &assigned);
            }
        }
        let mut compare = |a: Term, b: Term| {
            pairs.extend(value(a, self.from).zip(value(b, self.from)).map(<[Name; 2]>::from))
        };
        transition.guard.iter().for_each(|guard| guard.for_each_comparison(&mut compare));
        pairs
    }
}
