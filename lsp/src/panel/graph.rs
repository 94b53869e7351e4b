//! The part of an automaton that is small enough to draw.

use std::collections::{BTreeSet, VecDeque};

use rac_formats::source::{SILENT_LABEL, transition_clauses};
use rac_frontend::{FileId, Origins};
use rac_ir::{Automaton, StateId, System, TransitionId};
use serde::Serialize;
use tower_lsp::lsp_types::{Location, Position};

use crate::analysis::Analysis;

const MAX_STATES: usize = 60;
const MAX_TRANSITIONS: usize = 200;
/// The most items of one list in the label of a transition that has no `.ra` source.
const MAX_ITEMS: usize = 8;

#[derive(Serialize)]
pub(crate) struct Graph {
    /// `automaton`, `process`, or `system`, whose states are its parts and whose transitions are the tags that join them.
    kind: &'static str,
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
    /// A silent step, or tags that are hidden.
    hidden: bool,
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
        let sources = &self.analysis.compilation().sources;
        let printed = || match self.automaton.transitions.get(id.index()) {
            Some(own) => transition_clauses(self.automaton, own, MAX_ITEMS).join(" "),
            None if self.origins.statement(sources, id).is_some() => SILENT_LABEL.into(),
            // The prefix of a process, or a step of a part in another format.
            None => Vec::from_iter(sources.text(self.origins.get(id)).split_whitespace().take(MAX_ITEMS))
                .join(" "),
        };
        self.origins.label(sources, id).unwrap_or_else(printed)
    }

    /// The graph around `centre` and the transitions of `focus`, which come in the order of their importance.
    pub fn graph(&self, centre: Option<StateId>, focus: impl Iterator<Item = TransitionId>) -> Graph {
        let automaton = self.automaton;
        if let Some(system) = automaton.system() {
            return self.wiring(system);
        }
        let mut incident = vec![Vec::new(); automaton.states.len()];
        for (index, transition) in automaton.transitions.iter().enumerate() {
            incident[transition.from.index()].push(TransitionId::new(index));
            incident[transition.to.index()].push(TransitionId::new(index));
        }
        let mut part = Part::default();
        centre.into_iter().for_each(|state| part.add_state(state));
        // A π-calculus process lists no transitions.
        focus.filter(|_| automaton.is_listed()).for_each(|id| part.add(automaton, id));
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
                hidden: automaton.is_silent(transition),
            }
        };
        let omitted = Omitted {
            states: automaton.states.len() - part.states.len(),
            transitions: automaton.transitions.len() - part.transitions.len(),
        };
        self.assemble(
            if automaton.is_listed() { "automaton" } else { "process" },
            part.states.iter().map(node).collect(),
            part.transitions.iter().map(edge).collect(),
            omitted,
        )
    }

    fn assemble(
        &self,
        kind: &'static str,
        states: Vec<DrawnState>,
        transitions: Vec<Edge>,
        omitted: Omitted,
    ) -> Graph {
        let automaton = self.automaton;
        let instance =
            self.analysis.compilation().automata.iter().find(|i| i.automaton.name == automaton.name);
        let location = instance.and_then(|instance| self.analysis.location(instance.location));
        let (name, class, registers) =
            (automaton.name.clone(), automaton.class().to_string(), automaton.registers.clone());
        Graph { kind, name, class, location, registers, states, transitions, omitted }
    }

    /// A system as its parts, and one more node for the outside.
    fn wiring(&self, system: &System) -> Graph {
        let parts = &system.assembly.parts;
        let (joints, outside) = (super::wiring::joints(self.automaton, system), parts.len());
        let is_drawn = |node: usize| node < MAX_STATES || node == outside;
        let node = |index: usize| DrawnState {
            id: StateId::new(index),
            name: parts.get(index).map_or("outside".into(), |part| {
                let copies = part.copies.map_or(String::new(), |copies| format!("{copies} of "));
                format!("{}: {copies}{}", part.name, part.process.automaton.name)
            }),
            initial: false,
            accepting: true,
            truncated: index == outside,
        };
        let drawn = joints.iter().filter(|joint| joint.ends.into_iter().all(is_drawn)).take(MAX_TRANSITIONS);
        let edges = Vec::from_iter(drawn.enumerate().map(|(id, joint)| Edge {
            id: TransitionId::new(id),
            from: StateId::new(joint.ends[0]),
            to: StateId::new(joint.ends[1]),
            label: joint.label.clone(),
            location: self.analysis.location(self.origins.part(joint.ends[0].min(joint.ends[1]))),
            hidden: joint.is_hidden,
        }));
        let has_outside = edges.iter().any(|edge| edge.from.max(edge.to).index() == outside);
        let omitted =
            Omitted { states: outside.saturating_sub(MAX_STATES), transitions: joints.len() - edges.len() };
        self.assemble(
            "system",
            (0..outside.min(MAX_STATES)).chain(has_outside.then_some(outside)).map(node).collect(),
            edges,
            omitted,
        )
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
