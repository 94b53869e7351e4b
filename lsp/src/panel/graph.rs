//! The part of an automaton that is small enough to draw.

use std::collections::{BTreeSet, VecDeque};

use rac_formats::source::transition_clauses;
use rac_frontend::{FileId, Origins};
use rac_ir::{Automaton, StateId, TransitionId};
use serde::Serialize;
use tower_lsp::lsp_types::{Location, Position};

use crate::analysis::Analysis;

const MAX_STATES: usize = 60;
const MAX_TRANSITIONS: usize = 200;
/// The most items of one list in the label of a transition that has no `.ra` source.
const MAX_ITEMS: usize = 8;

#[derive(Serialize)]
pub(crate) struct Graph {
    name: String,
    class: String,
    location: Option<Location>,
    registers: Vec<String>,
    states: Vec<DrawnState>,
    transitions: Vec<Edge>,
    omitted: Omitted,
}

#[derive(Serialize)]
struct DrawnState {
    id: StateId,
    name: String,
    initial: bool,
    accepting: bool,
    truncated: bool,
}

#[derive(Serialize)]
struct Edge {
    id: TransitionId,
    from: StateId,
    to: StateId,
    label: String,
    location: Option<Location>,
}

#[derive(Serialize)]
struct Omitted {
    states: usize,
    transitions: usize,
}

/// An automaton with its start and its source.
pub(super) struct Subject<'a> {
    pub analysis: &'a Analysis,
    pub automaton: &'a Automaton,
    pub origins: &'a Origins,
    pub start: StateId,
}

pub(crate) fn at_cursor(analysis: &Analysis, position: Position) -> Option<Graph> {
    let offset = analysis.text().offset(position);
    let holds_cursor = |at: rac_frontend::Location| {
        at.file == FileId::ROOT && (at.span.start..=at.span.end).contains(&offset)
    };
    let named = analysis.ide.automaton_at(offset).and_then(|found| found.instances.first().copied());
    let (automaton, origins, start) = match named {
        Some(instance) => (&instance.automaton, &instance.origins, instance.automaton.initial.state),
        None => {
            let check = analysis.compilation().checks.iter().find(|check| holds_cursor(check.location))?;
            let [left, _] = check.problem.claim.processes();
            (&left.automaton, &check.origins[0], left.start.state)
        }
    };
    let all = (0..automaton.transitions.len()).map(TransitionId::new);
    let here = all.filter(|&id| holds_cursor(origins.get(id)));
    Some(Subject { analysis, automaton, origins, start }.graph(None, here.take(1)))
}

impl Subject<'_> {
    pub fn location(&self, id: TransitionId) -> Option<Location> {
        self.analysis.location(self.origins.get(id))
    }

    pub fn label(&self, id: TransitionId) -> String {
        let printed =
            || transition_clauses(self.automaton, &self.automaton.transitions[id.index()], MAX_ITEMS);
        self.origins.label(&self.analysis.compilation().sources, id).unwrap_or_else(|| printed().join(" "))
    }

    /// The graph around `centre` and the transitions of `focus`, which come in the order of their importance.
    pub fn graph(&self, centre: Option<StateId>, focus: impl Iterator<Item = TransitionId>) -> Graph {
        let automaton = self.automaton;
        let mut incident = vec![Vec::new(); automaton.states.len()];
        for (index, transition) in automaton.transitions.iter().enumerate() {
            incident[transition.from.index()].push(TransitionId::new(index));
            incident[transition.to.index()].push(TransitionId::new(index));
        }
        let mut part = Part::default();
        centre.into_iter().for_each(|state| part.add_state(state));
        focus.for_each(|id| part.add(automaton, id));
        if part.states.is_empty() {
            part.add_state(self.start);
        }
        let mut rest = (0..automaton.states.len()).map(StateId::new);
        loop {
            while let Some(state) = part.frontier.pop_front() {
                incident[state.index()].iter().for_each(|&id| part.add(automaton, id));
            }
            match rest
                .next()
                .filter(|_| part.states.len() < MAX_STATES && part.transitions.len() < MAX_TRANSITIONS)
            {
                Some(state) => part.add_state(state),
                None => break,
            }
        }

        let node = |&id: &StateId| DrawnState {
            id,
            name: automaton.states[id.index()].name.clone(),
            initial: id == self.start,
            accepting: automaton.states[id.index()].accepting,
            truncated: incident[id.index()].iter().any(|id| !part.transitions.contains(id)),
        };
        let edge = |&id: &TransitionId| {
            let transition = &automaton.transitions[id.index()];
            Edge {
                id,
                from: transition.from,
                to: transition.to,
                label: self.label(id),
                location: self.location(id),
            }
        };
        let instance =
            self.analysis.compilation().automata.iter().find(|i| i.automaton.name == automaton.name);
        Graph {
            name: automaton.name.clone(),
            class: automaton.class().to_string(),
            location: instance.and_then(|instance| self.analysis.location(instance.location)),
            registers: automaton.registers.clone(),
            states: part.states.iter().map(node).collect(),
            transitions: part.transitions.iter().map(edge).collect(),
            omitted: Omitted {
                states: automaton.states.len() - part.states.len(),
                transitions: automaton.transitions.len() - part.transitions.len(),
            },
        }
    }
}

#[derive(Default)]
struct Part {
    states: BTreeSet<StateId>,
    transitions: BTreeSet<TransitionId>,
    /// The states whose transitions are still to be added.
    frontier: VecDeque<StateId>,
}

impl Part {
    fn add_state(&mut self, state: StateId) {
        if self.states.insert(state) {
            self.frontier.push_back(state);
        }
    }

    /// Adds a transition with both its ends, if there is room.
    fn add(&mut self, automaton: &Automaton, id: TransitionId) {
        let (from, to) = (automaton.transitions[id.index()].from, automaton.transitions[id.index()].to);
        let new =
            usize::from(!self.states.contains(&from)) + usize::from(to != from && !self.states.contains(&to));
        if self.transitions.len() < MAX_TRANSITIONS && self.states.len() + new <= MAX_STATES {
            self.transitions.insert(id);
            self.add_state(from);
            self.add_state(to);
        }
    }
}
