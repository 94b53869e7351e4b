//! From a run of a reduced automaton back to the steps of the parts.
//!
//! A transition of the reduced automaton stands for some path between merged states. The path is found again by a
//! search on the concrete names, so nothing has to be recorded while reducing.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;
use rac_budget::Meter;
use rac_ir::calculus::{Calculus, Thread};
use rac_ir::{
    Arena, Automaton, Configuration, Frame, Letter, Machine, Name, Side, Stack, TagId, Term, TransitionId,
};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::alphabet::{ACCEPT_TAG, SILENT_TAG};
use crate::behaviour::Move;
use crate::explore::Explorer;
use crate::label::{Field, Label, StackUse};
use crate::reduction::{Reducer, Reduction};
use crate::value::{Kind, Value};
use crate::{Attempt, unsupported};

const FIRST_SECRET: u32 = 1 << 31;

pub(crate) fn secret_name(number: u32) -> Name {
    Name(FIRST_SECRET + number)
}

/// The secrets of a trace are names too, numbered from 1 as they are made.
pub fn secret_number(name: Name) -> Option<u32> {
    name.0.checked_sub(FIRST_SECRET)
}

/// A model as it is now.
#[derive(Clone)]
pub enum View {
    Parts(Vec<Lane>),
    Process(Running),
}

impl View {
    /// A process has none.
    pub fn lanes(&self) -> &[Lane] {
        if let Self::Parts(lanes) = self { lanes } else { &[] }
    }
}

/// A π-calculus process with its names.
#[derive(Clone)]
pub struct Running {
    pub(crate) calculus: Arc<Calculus>,
    pub(crate) threads: Vec<Thread<Name>>,
}

impl Running {
    /// A name as a process has it, where `spell` gives it as in `.ra`. Secrets are `_1`, `_2` and so on.
    pub fn word(name: Name, spell: impl Fn(Name) -> String) -> String {
        secret_number(name)
            .map_or_else(|| spell(name).trim_matches(['\'', '"']).into(), |secret| format!("_{secret}"))
    }

    pub fn print(&self, spell: impl Fn(Name) -> String) -> String {
        let names = self.threads.iter().flat_map(|thread| &thread.names).map(|&(_, name)| name);
        let secrets = BTreeSet::from_iter(names.filter(|&name| secret_number(name).is_some()));
        let spelled = |Thread { node, names }: &Thread<Name>| Thread {
            node: *node,
            names: names.iter().map(|&(variable, name)| (variable, Self::word(name, &spell))).collect(),
        };
        let secrets = Vec::from_iter(secrets.into_iter().map(|secret| Self::word(secret, &spell)));
        self.calculus.print(&secrets, self.threads.iter().map(spelled).collect())
    }
}

/// One automaton of a system.
#[derive(Clone)]
pub struct Lane {
    /// Such as `wire.stage[2]`, or `client#3` for a copy. A lone automaton has none.
    pub name: String,
    /// The outermost part that it is or is in.
    pub part: Option<usize>,
    pub automaton: Arc<Automaton>,
    /// Without its stack.
    pub configuration: Configuration,
    /// The registers that no run reads before it writes them, in order. What they hold has been forgotten.
    pub dead: Vec<u32>,
    pub constants: Vec<Name>,
    pub(crate) sites: (u32, Option<Arc<[TransitionId]>>),
    pub waits: Vec<Wait>,
}

impl Lane {
    /// The tests of its transition at `site`.
    pub fn tests_at(&self, site: TransitionId) -> &[rac_ir::Test] {
        let own = self
            .automaton
            .transitions
            .get((site.0 - self.sites.0) as usize)
            .filter(|_| self.sites.1.is_none());
        own.map_or(&[], |transition| &transition.tests)
    }

    /// The number of one of its transitions among those of the whole system.
    pub fn site(&self, id: TransitionId) -> TransitionId {
        TransitionId(self.sites.0 + self.sites.1.as_ref().map_or(id, |sites| sites[id.index()]).0)
    }
}

/// A transition that leaves the state of a part, with the tags on which it would meet others.
#[derive(Clone)]
pub struct Wait {
    pub transition: TransitionId,
    pub tags: Vec<String>,
}

/// One step of the model.
pub struct Event {
    /// `None` where a part moves silently on its own.
    pub message: Option<Message>,
    /// Each lane that moves, with the site of its transition.
    pub movers: Vec<(usize, TransitionId)>,
    /// Of those lanes alone.
    pub after: View,
}

pub struct Message {
    pub tag: String,
    pub names: Vec<Name>,
    pub is_hidden: bool,
}

/// An explored state with concrete names.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Point {
    state: u32,
    registers: Vec<Name>,
    stack: Stack,
}

/// Follows one side along a play.
#[derive(Clone)]
pub struct Tracer<'a> {
    reducer: &'a Reducer,
    reduction: &'a Reduction,
    explorer: &'a Explorer,
    side: Side,
    machine: &'a Machine<'a>,
    arena: &'a Arena<'a>,
    point: Point,
    /// By the numbers that the state gives them.
    secrets: Vec<Name>,
    made: u32,
    /// Where each cell was at the start.
    homes: Vec<u32>,
}

impl<'a> Tracer<'a> {
    /// `arena` is that of the reduced problem. Gives the model at its start and the steps that it takes at once,
    /// or `None` if the side was left as it is.
    pub fn new(
        reducer: &'a Reducer,
        reduction: &'a Reduction,
        arena: &'a Arena<'a>,
        side: Side,
        meter: &mut Meter,
    ) -> Attempt<Option<(Self, View, Vec<Event>)>> {
        let (side, Some(explorer)) = (reducer.own_side(side), reducer.explorer(side)) else {
            return Ok(None);
        };
        let (cells, names) = explorer.behaviour.start();

        let point = Point {
            state: 0,
            registers: names.iter().filter_map(|name| arena.name(name)).collect(),
            stack: Stack::default(),
        };
        let homes = (0..cells.len() as u32).collect();
        let mut tracer = Self {
            reducer,
            reduction,
            explorer,
            side,
            machine: arena.machine(side),
            arena,
            point,
            secrets: Vec::new(),
            made: 0,
            homes,
        };
        let mut secrets = FxHashMap::default();
        let publics = tracer.point.registers.clone();
        tracer.meet_secrets(cells, &mut secrets);
        let start = tracer.view_of(cells, None, &publics, &secrets);
        let events = tracer.arrive(cells.to_vec(), &publics, secrets, meter)?;
        tracer.point.registers =
            explorer.start.iter().map(|&term| tracer.value(term, &publics, &[])).collect();
        Ok(Some((tracer, start, events)))
    }

    pub fn view(&self) -> View {
        self.view_of(
            &self.explorer.cells(self.point.state),
            None,
            &self.point.registers,
            &self.named_secrets(),
        )
    }

    pub fn stack(&self) -> &Stack {
        &self.point.stack
    }

    /// The lanes that have a tag of the whole, each with its own tag for it.
    pub fn takers(&self, tag: &str) -> Vec<(usize, TagId)> {
        self.tag(tag).map_or(Vec::new(), |tag| self.explorer.behaviour.takers(tag))
    }

    /// Whether it has a silent step from here.
    pub fn can_move_silently(&self) -> bool {
        let silent = |label: &&Label| label.is_silent();
        let labels = self
            .explorer
            .edges(self.point.state)
            .unwrap_or_default()
            .iter()
            .map(|edge| &self.explorer.labels[edge.label]);
        labels.filter(silent).any(|label| self.fire(label, &self.point, &[], 0).is_some())
    }

    fn tag(&self, name: &str) -> Option<TagId> {
        self.reducer.alphabet.tags.iter().position(|tag| tag.name == name).map(TagId::new)
    }

    /// Takes the steps behind a transition of the reduced automaton that reads `letter` and ends in `reached`.
    pub fn follow(
        &mut self,
        letter: &Letter,
        history: u32,
        reached: &Configuration,
        meter: &mut Meter,
    ) -> Attempt<Vec<Event>> {
        let (first, states) = &self.reduction.states[self.side as usize];
        let is_goal = |point: &Point| {
            let state = first + point.state;
            let merged = self.reduction.merged.as_ref().map_or(state, |merged| merged[state as usize]);
            let kept = self
                .reduction
                .survivors
                .of(state)
                .map_or_else(|| (0..point.registers.len() as u32).collect(), Vec::from);
            states.get(reached.state.index()).is_none_or(|&wanted| wanted == merged)
                && (reached.state.index() >= states.len()
                    || kept
                        .iter()
                        .zip(&reached.registers)
                        .all(|(&own, &name)| name == Some(point.registers[own as usize])))
                && point.stack.iter().eq(reached.stack.iter().take(point.stack.len()))
        };
        let tag = self.tag(self.arena.tag(letter.action));
        let must_move = !self.reduction.is_weak || tag != Some(SILENT_TAG);
        let path = self.search(
            tag.filter(|_| must_move),
            &letter.names,
            history,
            self.reduction.is_weak,
            is_goal,
            meter,
        )?;
        self.walk(path, &letter.names, meter)
    }

    /// Takes the silent steps that lead to acceptance.
    pub fn finish(&mut self, meter: &mut Meter) -> Attempt<Vec<Event>> {
        let path = self.search(Some(ACCEPT_TAG), &[], 0, true, |_| true, meter)?;
        self.walk(path, &[], meter)
    }

    /// Takes silent steps until it is here again.
    pub fn spin(&mut self, meter: &mut Meter) -> Attempt<Vec<Event>> {
        let here = self.point.clone();
        let path = self.search(Some(SILENT_TAG), &[], 0, true, |point| *point == here, meter)?;
        self.walk(path, &[], meter)
    }

    /// The shortest path to a goal that has one edge with `tag`, and silent ones around it if it is `weak`.
    fn search(
        &self,
        tag: Option<TagId>,
        names: &[Name],
        history: u32,
        weak: bool,
        is_goal: impl Fn(&Point) -> bool,
        meter: &mut Meter,
    ) -> Attempt<Vec<(usize, Point)>> {
        // Each point with whether the letter has been read, and the point and the edge that led to it.
        let mut found = IndexMap::<(Point, bool), (usize, Option<usize>), FxBuildHasher>::default();
        found.insert((self.point.clone(), tag.is_none()), (0, None));
        for index in 0.. {
            let Some((point, has_read)) = found.get_index(index).map(|entry| entry.0.clone()) else { break };
            if has_read && is_goal(&point) {
                let back = std::iter::successors(Some(index), |&at| (at > 0).then(|| found[at].0));
                let mut path =
                    Vec::from_iter(back.filter_map(|at| Some((found[at].1?, found.keys()[at].0.clone()))));
                path.reverse();
                return Ok(path);
            }
            if tag == Some(ACCEPT_TAG) && self.explorer.is_accepting(point.state) {
                found.entry((point.clone(), true)).or_insert((index, None));
            }
            for (choice, edge) in self.explorer.edges(point.state).unwrap_or_default().iter().enumerate() {
                meter.spend(32 + point.registers.len())?;
                let label = &self.explorer.labels[edge.label];
                let reads = !has_read && Some(label.tag) == tag;
                if (reads || (weak && label.is_silent()))
                    && let Some(next) = self.fire(label, &point, if reads { names } else { &[] }, history)
                {
                    found
                        .entry((Point { state: edge.to, ..next }, has_read || reads))
                        .or_insert((index, Some(choice)));
                }
            }
        }
        unsupported("a step of the reduced automaton has no counterpart in the model")
    }

    fn value(&self, term: Term, registers: &[Name], arguments: &[Name]) -> Name {
        match term {
            Term::Register(register) => registers[register.index()],
            Term::Argument(position) => arguments[position as usize],
            _ => self.machine.value(term, &[], &[]).unwrap_or_default(),
        }
    }

    /// The names of the letter, and then of the frame that `label` pops.
    fn arguments(label: &Label, from: &Point, names: &[Name]) -> Vec<Name> {
        let top = from.stack.top().filter(|_| matches!(label.stack.as_deref(), Some(StackUse::Pop(..))));
        names.iter().chain(top.iter().flat_map(|frame| &frame.names)).copied().collect()
    }

    fn fire(&self, label: &Label, from: &Point, names: &[Name], history: u32) -> Option<Point> {
        let (arguments, mut stack) = (Self::arguments(label, from, names), from.stack.clone());
        let value = |term: Term| self.value(term, &from.registers, &arguments);
        let registers = Vec::from_iter(from.registers.iter().copied().map(Some));
        let passes = |(at, test)| self.machine.passes(test, &names[..=at], &registers, names, history);
        (label.tests.iter().enumerate().all(passes)).then_some(())?;
        label
            .condition
            .conjuncts()
            .iter()
            .all(|guard| guard.holds(&mut |a, b| value(a) == value(b)))
            .then_some(())?;
        match label.stack.as_deref() {
            None => {}
            Some(StackUse::Push(tag, values)) => {
                stack.push(Frame { tag: *tag, names: values.iter().copied().map(value).collect() })
            }
            Some(StackUse::Pop(tag, fields, held)) => {
                let top = stack.pop().filter(|top| top.tag == *tag)?;
                let fits = |(at, (field, &name)): (usize, (&Field, &Name))| match field {
                    Field::Any => true,
                    Field::Equals(term) => value(*term) == name,
                    _ => {
                        held.iter().all(|&own| value(own) != name)
                            && (*field == Field::Unheld || !top.names[..at].contains(&name))
                    }
                };
                fields.iter().zip(&top.names).enumerate().all(fits).then_some(())?;
            }
        }
        Some(Point { state: from.state, registers: label.next.iter().copied().map(value).collect(), stack })
    }

    fn named_secrets(&self) -> FxHashMap<u32, Name> {
        (0..).zip(self.secrets.iter().copied()).collect()
    }

    /// Keeps the secrets that `values` have, and names those that are new.
    fn meet_secrets(&mut self, values: &[Value], secrets: &mut FxHashMap<u32, Name>) {
        for value in values.iter().filter(|value| value.is_secret()) {
            secrets.entry(value.number()).or_insert_with(|| {
                self.made += 1;
                secret_name(self.made)
            });
        }
    }

    fn name(&self, value: Value, publics: &[Name], secrets: &FxHashMap<u32, Name>) -> Option<Name> {
        match value.kind() {
            Kind::Control | Kind::Empty => None,
            Kind::Constant => Some(self.value(value.term(0), &[], &[])),
            Kind::Secret => secrets.get(&value.number()).copied(),
            Kind::Public | Kind::Unique => publics.get(value.number() as usize).copied(),
        }
    }

    fn view_of(
        &self,
        cells: &[Value],
        only: Option<&[usize]>,
        publics: &[Name],
        secrets: &FxHashMap<u32, Name>,
    ) -> View {
        self.explorer.behaviour.view(cells, &self.homes, only, &|value| self.name(value, publics, secrets))
    }

    fn event(&mut self, step: &Move, publics: &[Name], secrets: &mut FxHashMap<u32, Name>) -> Event {
        self.meet_secrets(&step.cause.names, secrets);
        self.meet_secrets(&step.cells, secrets);
        let (behaviour, is_hidden) = (&self.explorer.behaviour, step.label.is_silent());
        let tag = match (is_hidden, step.cause.channel) {
            (true, channel) => channel.map(|channel| behaviour.message(channel)),
            (false, _) => Some(&*self.reducer.alphabet.tags[step.label.tag.index()].name),
        };
        let names = step.cause.names.iter().filter_map(|&name| self.name(name, publics, secrets)).collect();
        let movers = Vec::from_iter(
            step.cause.movers.iter().map(|&(cell, site)| (behaviour.lane(cell, &self.homes), site)),
        );
        let lanes = Vec::from_iter(movers.iter().map(|mover| mover.0));
        let after = self.view_of(&step.cells, Some(&lanes), publics, secrets);
        let event =
            Event { message: tag.map(|tag| Message { tag: tag.into(), names, is_hidden }), movers, after };
        // The number of a secret that is gone may be given to another.
        secrets
            .retain(|&number, _| step.cells.iter().any(|cell| cell.is_secret() && cell.number() == number));
        event
    }

    /// Takes the confluent steps after `cells`, and numbers the cells and the secrets as the explored state does.
    fn arrive(
        &mut self,
        cells: Vec<Value>,
        publics: &[Name],
        mut secrets: FxHashMap<u32, Name>,
        meter: &mut Meter,
    ) -> Attempt<Vec<Event>> {
        let (mut events, explorer) = (Vec::new(), self.explorer);
        let arrival =
            explorer.arrive(cells, |step| events.push(self.event(step, publics, &mut secrets)), meter)?;
        if let Some(order) = arrival.order {
            self.homes =
                order.iter().map(|&old| self.homes.get(old as usize).copied().unwrap_or(0)).collect();
        }
        self.secrets = arrival.sources.secret.iter().map(|old| secrets[&old.number()]).collect();
        Ok(events)
    }

    fn walk(&mut self, path: Vec<(usize, Point)>, names: &[Name], meter: &mut Meter) -> Attempt<Vec<Event>> {
        let mut events = Vec::new();
        for (choice, next) in path {
            let step = self.explorer.moves(self.point.state, meter)?.swap_remove(choice);
            let arguments =
                Self::arguments(&step.label, &self.point, if step.label.is_silent() { &[] } else { names });
            let (publics, mut secrets) =
                ([&self.point.registers[..], &arguments].concat(), self.named_secrets());
            events.push(self.event(&step, &publics, &mut secrets));
            events.extend(self.arrive(step.cells, &publics, secrets, meter)?);
            self.point = next;
        }
        Ok(events)
    }
}
