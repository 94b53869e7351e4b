//! Follows the moves of a model from its start, one layer at a time.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rac_budget::Meter;
use rac_ir::{Automaton, Growth, StateId, TagId, Term, Transition, TransitionSystem};
use rustc_hash::{FxBuildHasher, FxHasher};
use smallvec::SmallVec;

use crate::behaviour::{At, Behaviour, Lens, Move};
use crate::canonical::{Sources, renumber};
use crate::graph::Edge;
use crate::label::{Label, Labels};
use crate::value::{Kind, MAX_CELLS, Value};
use crate::{Attempt, unsupported};

/// Confluent steps can go on for ever in a process that grows. Stopping early is always sound.
const MAX_CONFLUENT_STEPS: usize = 64;
const MORE_FOR_EACH_CELL: usize = 4;

/// The states that a layer of a growing process may have, beyond twice those before it.
const LEAST_ROOM: usize = 32;

pub(crate) const GROWS: &str = "the process grows without end, or past two million names";

/// What one layer is.
#[derive(Clone)]
pub(crate) enum Layers {
    Steps,
    /// A letter and all the silent steps after it.
    Letters,
    /// Likewise, and only along a word with these tags.
    Word(Vec<Option<TagId>>),
}

struct State {
    /// The register of each public name. Names keep their order by age from the state that first led here, so
    /// that most silent steps move no register, wherever they carry the names.
    registers: Box<[u32]>,
    edges: Option<Range<u32>>,
}

/// Where a move leads once the confluent steps after it are taken.
pub(crate) struct Arrival {
    pub cells: Vec<Value>,
    /// The old place of each cell, if any has moved.
    pub order: Option<Vec<u32>>,
    pub sources: Sources,
}

pub(crate) struct Explorer {
    pub behaviour: Arc<dyn Behaviour>,
    lens: Lens,
    layers: Layers,
    /// Along a word, a last cell has the number of letters read.
    keys: IndexSet<Box<[Value]>, FxBuildHasher>,
    states: Vec<State>,
    pub labels: Labels,
    edges: Vec<Edge>,
    /// What the registers of the first state hold, in terms of the start's names.
    pub start: Vec<Term>,
    frontier: Vec<u32>,
    depth: u32,
    /// The last layer had a state without any edge.
    pub met_dead_end: bool,
    /// The first layer that has left some of its silent steps to the next, because they made the model grow.
    cut: Option<u32>,
}

impl Explorer {
    pub fn new(
        behaviour: Arc<dyn Behaviour>,
        lens: Lens,
        layers: Layers,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let (keys, states, labels, edges, start) = Default::default();
        let mut explorer = Self {
            behaviour,
            lens,
            layers,
            keys,
            states,
            labels,
            edges,
            start,
            frontier: vec![0],
            depth: 0,
            met_dead_end: false,
            cut: None,
        };
        let behaviour = explorer.behaviour.clone();
        let (cells, names) = behaviour.start();
        if let Some(finite) = behaviour.finite().filter(|_| !matches!(explorer.layers, Layers::Word(_))) {
            return explorer.copied(finite, StateId(cells[0].number()), meter);
        }
        (_, explorer.start) = explorer.enter(cells.to_vec(), names.len() as u32, 0, meter)?;
        Ok(explorer)
    }

    /// All that a finite automaton reaches, as [`Explorer::deepen`] would find it many times more slowly.
    fn copied(
        mut self,
        (automaton, tags): (&Automaton, &[TagId]),
        start: StateId,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let labels = Vec::from_iter(tags.iter().map(|&tag| self.labels.add(Label::idle(tag, 0))));
        let (mut order, mut numbers) = (vec![start], vec![None; automaton.states.len()]);
        numbers[start.index()] = Some(0);
        self.edges.reserve(automaton.transitions.len());
        while let Some(&state) = order.get(self.states.len()) {
            let first = self.edges.len();
            for &id in automaton.outgoing(state).transitions {
                let Transition { to, tag, .. } = automaton.transitions[id.index()];
                let to = *numbers[to.index()].get_or_insert_with(|| {
                    order.push(to);
                    order.len() as u32 - 1
                });
                self.edges.push(Edge { label: labels[tag.index()], to });
            }
            meter.spend(16 + 8 * (self.edges.len() - first))?;
            self.edges[first..].sort_by_key(|edge| self.labels[edge.label].is_silent());
            self.states.push(State {
                registers: Box::default(),
                edges: Some(first as u32..self.edges.len() as u32),
            });
        }
        self.keys = order.into_iter().map(|state| [Value::control(state.0)].into()).collect();
        self.frontier.clear();
        Ok(self)
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn is_complete(&self) -> bool {
        self.frontier.is_empty()
    }

    pub fn registers(&self, state: u32) -> u32 {
        self.states[state as usize].registers.len() as u32
    }

    /// The register of the public name with this number in the key of `state`.
    pub fn register(&self, state: u32, name: usize) -> usize {
        self.states[state as usize].registers[name] as usize
    }

    /// One for each of [`Explorer::moves`], in their order. `None` beyond the last layer.
    pub fn edges(&self, state: u32) -> Option<&[Edge]> {
        let Range { start, end } = self.states[state as usize].edges.clone()?;
        Some(&self.edges[start as usize..end as usize])
    }

    fn key(&self, state: u32) -> (&[Value], usize) {
        match (&self.layers, &self.keys[state as usize][..]) {
            (Layers::Word(_), [cells @ .., read]) => (cells, read.number() as usize),
            (_, cells) => (cells, 0),
        }
    }

    /// The cells of `state`, with each public name numbered as its register.
    pub fn cells(&self, state: u32) -> Vec<Value> {
        let place = |cell: Value| cell.numbered(self.register(state, cell.number() as usize) as u32);
        self.key(state).0.iter().map(|&cell| if cell.is_public() { place(cell) } else { cell }).collect()
    }

    pub fn growth(&self) -> Growth {
        self.behaviour.growth(self.widest(0..self.len() as u32))
    }

    fn widest(&self, states: impl Iterator<Item = u32>) -> &[Value] {
        states.map(|state| self.key(state).0).max_by_key(|cells| cells.len()).unwrap_or_default()
    }

    /// How many layers have all their steps, unless all do.
    pub fn whole_layers(&self) -> Option<u32> {
        (!self.is_complete()).then(|| self.cut.unwrap_or(self.depth))
    }

    pub fn is_accepting(&self, state: u32) -> bool {
        self.behaviour.is_accepting(self.key(state).0)
    }

    pub fn moves(&self, state: u32, meter: &mut Meter) -> Attempt<Vec<Move>> {
        let mut moves = self
            .behaviour
            .moves(At { cells: &self.cells(state), registers: self.registers(state) }, meter)?;
        if let Layers::Word(tags) = &self.layers {
            let wanted = tags.get(self.key(state).1).copied().flatten();
            moves.retain(|each| each.label.is_silent() || Some(each.label.tag) == wanted);
        }
        Ok(moves)
    }

    /// Explores the next layer.
    pub fn deepen(&mut self, meter: &mut Meter) -> Attempt<()> {
        // The frontier stays until the layer is done, since the budget may end first.
        let (mut layer, mut done) = (self.frontier.clone(), 0);
        self.met_dead_end = false;
        let may_cut = matches!(self.layers, Layers::Letters) && self.behaviour.can_grow();
        let (room, widest) = (LEAST_ROOM + 2 * self.len(), self.widest(layer.iter().copied()).len());
        while let Some(&state) = layer.get(done) {
            done += 1;
            if self.states[state as usize].edges.is_some() {
                continue;
            }
            let first = self.edges.len() as u32;
            for Move { label, cells, .. } in self.moves(state, meter)? {
                let stays = label.is_silent() && !matches!(self.layers, Layers::Steps);
                let known = self.len() as u32;
                let (to, next) =
                    self.enter(cells, self.registers(state), self.depth + u32::from(!stays), meter)?;
                let is_due = stays && self.states[to as usize].edges.is_none();
                let is_cut = is_due && may_cut && done > room && self.key(to).0.len() > widest;
                self.cut = self.cut.or(is_cut.then_some(self.depth));
                if is_due && !is_cut {
                    layer.push(to);
                } else if to == known {
                    self.frontier.push(to);
                }
                self.edges.push(Edge { label: self.labels.add(Label { next, ..label }), to });
            }
            self.met_dead_end |= first == self.edges.len() as u32;
            self.states[state as usize].edges = Some(first..self.edges.len() as u32);
        }
        self.frontier.retain(|&state| self.states[state as usize].edges.is_none());
        self.depth += 1;
        Ok(())
    }

    /// Takes the confluent steps after `cells`, telling `observe` of each, and brings the result into form.
    pub fn arrive(
        &self,
        mut cells: Vec<Value>,
        mut observe: impl FnMut(&Move),
        meter: &mut Meter,
    ) -> Attempt<Arrival> {
        if matches!(self.lens, Lens::Letters | Lens::Deadlocks) {
            let outline = |cells: &[Value]| {
                let mut hasher = FxHasher::default();
                cells.iter().for_each(|cell| cell.blind().hash(&mut hasher));
                hasher.finish()
            };
            let mut visited = SmallVec::<[u64; 8]>::new();
            for _ in 0..MAX_CONFLUENT_STEPS + MORE_FOR_EACH_CELL * cells.len() {
                // No name is newer than any other now, so none counts as an argument.
                let at = At { cells: &cells, registers: u32::MAX };
                let mut is_new = |step: &Move| {
                    visited.push(outline(&cells));
                    !visited.contains(&outline(&step.cells))
                };
                let Some(step) = self.behaviour.confluent_move(at, &mut is_new, meter)? else { break };
                meter.spend(2 * cells.len() + visited.len() / 4)?;
                observe(&step);
                cells = step.cells;
            }
        }
        if cells.len() > MAX_CELLS {
            return unsupported(GROWS);
        }
        let order = self.behaviour.order(&cells, meter)?;
        if let Some(order) = &order {
            cells = order.iter().map(|&old| cells[old as usize]).collect();
        }
        meter.spend(48 + 3 * cells.len())?;
        let mut held = Vec::new();
        if self.lens == Lens::Configurations {
            // With a register for every filled cell, states and registers differ just when configurations do.
            for cell in cells.iter_mut().filter(|cell| cell.is_public() || cell.kind() == Kind::Constant) {
                held.push(std::mem::replace(cell, Value::new(Kind::Public, held.len() as u32)));
            }
        }
        let mut sources = renumber(&mut cells);
        if self.lens == Lens::Configurations {
            sources.public = held;
        }
        Ok(Arrival { cells, order, sources })
    }

    /// The state that a move from one with this many `registers` ends in, and what its own registers get.
    fn enter(
        &mut self,
        cells: Vec<Value>,
        registers: u32,
        read: u32,
        meter: &mut Meter,
    ) -> Attempt<(u32, Vec<Term>)> {
        let Arrival { mut cells, sources: Sources { public, .. }, .. } = self.arrive(cells, |_| {}, meter)?;
        cells.extend(matches!(self.layers, Layers::Word(_)).then(|| Value::control(read)));
        let state = match self.keys.get_index_of(&cells[..]) {
            Some(known) => known,
            None => {
                let mut by_age = Vec::from_iter(0..public.len());
                by_age.sort_by_key(|&name| (public[name].number() < registers, public[name].number()));
                let mut places = vec![0; public.len()].into_boxed_slice();
                (0..).zip(by_age).for_each(|(register, name)| places[name] = register);
                self.states.push(State { registers: places, edges: None });
                self.keys.insert_full(cells.into()).0
            }
        };
        let mut next = vec![Term::Empty; public.len()];
        public
            .iter()
            .enumerate()
            .for_each(|(name, old)| next[self.register(state as u32, name)] = old.term(registers));
        Ok((state as u32, next))
    }
}
