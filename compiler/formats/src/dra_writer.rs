//! Writes `<dra>` XML. A state of the result is a state together with the place of each register's name, which
//! turns guards, copies and shared names into the format's three operations.

use std::fmt::Write;

use rac_ir::{Automaton, RegisterId, RegisterSet, StateId, Term, Test, Transition, TransitionId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::builder::Operation;
use crate::{Caveat, WriteError, number, quoted};

/// Splitting states can take exponentially many. This counts states and transitions beyond the automaton's own.
const MAX_ADDED: usize = 1_000_000;
/// Bounds the memory and time for states with many registers.
const MAX_PLACES: usize = 1 << 27;

/// A register of the result.
type Slot = u32;

#[derive(Clone, PartialEq, Eq, Hash)]
struct SplitState {
    state: StateId,
    /// Where each register's name is.
    places: Vec<Option<Slot>>,
}

struct Edge {
    from: usize,
    to: usize,
    transition: TransitionId,
    operation: Operation,
    slot: Slot,
}

/// Writes an automaton that is bisimilar to `automaton`, from the same starting names.
///
/// `available` is each state's registers, if the automaton came with such lists. They let states that the initial
/// one does not reach be kept.
pub fn write_dra(automaton: &Automaton, available: Option<&[RegisterSet]>) -> Result<String, WriteError> {
    crate::refuse_silent_steps(automaton)?;
    unfold(automaton, available).map(Graph::text)
}

/// The first case of each thing that DEQ refuses in what [`write_dra`] gives. RABiT reads them all.
pub fn deq_caveats(automaton: &Automaton, available: Option<&[RegisterSet]>) -> Vec<Caveat> {
    let Ok(graph) = unfold(automaton, available) else { return Vec::new() };
    let filled = (!graph.available(&graph.nodes[0].places).is_empty()).then(|| {
        Caveat::new(
            None,
            "DEQ refuses registers that start filled, as those for starting names and constants do",
        )
    });
    let zero = graph.edges.iter().find(|edge| edge.slot == 0);
    let zero = zero
        .map(|edge| Caveat::new(Some(edge.transition), "DEQ refuses register 0, which this transition uses"));
    let mut takers = FxHashMap::default();
    let choice = graph.edges.iter().find_map(|edge| {
        let tag = automaton.transitions[edge.transition.index()].tag;
        let read = (edge.operation == Operation::Read).then_some(edge.slot);
        let rival = Some(takers.insert((edge.from, tag, read), edge.transition)?);
        let message = "DEQ needs a deterministic automaton, and two transitions here take one letter";
        Some(Caveat { rival, ..Caveat::new(Some(edge.transition), message) })
    });
    [filled, zero, choice].into_iter().flatten().collect()
}

fn unfold<'a>(automaton: &'a Automaton, available: Option<&[RegisterSet]>) -> Result<Graph<'a>, WriteError> {
    let mut graph = Graph::new(automaton)?;
    let start = automaton.initial.registers.iter().map(|name| {
        let slot =
            |name: &String| number(name).ok_or_else(|| WriteError::new(unnumbered("starting name", name)));
        name.as_ref().map(slot).transpose()
    });
    graph.explore(SplitState { state: automaton.initial.state, places: start.collect::<Result<_, _>>()? })?;
    for (state, listed) in available.unwrap_or_default().iter().enumerate() {
        if !graph.is_reached[state] {
            let mut places = vec![None; automaton.registers.len()];
            listed.iter().for_each(|each| places[each.index()] = Some(graph.homes[each.index()]));
            graph.explore(SplitState { state: StateId::new(state), places })?;
        }
    }
    Ok(graph)
}

fn unnumbered(what: &str, name: &str) -> String {
    format!(
        "the {what} {} is not a number, and `<dra>` has only the names `'0`, `'1`, … that its registers start with",
        quoted(&rac_grammar::quote_name(name))
    )
}

struct Graph<'a> {
    automaton: &'a Automaton,
    outgoing: Vec<Vec<TransitionId>>,
    /// Each constant has a register that is always available.
    constants: Vec<Slot>,
    /// The slot that each register takes when it is free.
    homes: Vec<Slot>,
    nodes: Vec<SplitState>,
    ids: FxHashMap<SplitState, usize>,
    is_reached: Vec<bool>,
    edges: Vec<Edge>,
}

impl<'a> Graph<'a> {
    fn new(automaton: &'a Automaton) -> Result<Self, WriteError> {
        let mut outgoing = vec![Vec::new(); automaton.states.len()];
        for (index, transition) in automaton.transitions.iter().enumerate() {
            let id = TransitionId::new(index);
            obstacle(automaton, transition).map_or(Ok(()), |reason| Err(WriteError::at(id, reason)))?;
            outgoing[transition.from.index()].push(id);
        }
        let constant =
            |name: &String| number(name).ok_or_else(|| WriteError::new(unnumbered("constant", name)));
        let numbers: Option<Vec<_>> = automaton.registers.iter().map(|name| number(name)).collect();
        Ok(Self {
            automaton,
            outgoing,
            constants: automaton.constants.iter().map(constant).collect::<Result<_, _>>()?,
            homes: numbers.unwrap_or_else(|| (1..=automaton.registers.len() as Slot).collect()),
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            is_reached: vec![false; automaton.states.len()],
            edges: Vec::new(),
        })
    }

    fn node(&mut self, node: SplitState, via: Option<TransitionId>) -> Result<usize, WriteError> {
        if let Some(&id) = self.ids.get(&node) {
            return Ok(id);
        }
        let state = &self.automaton.states[node.state.index()];
        if !state.accepting {
            let reason =
                format!("the state {} is not final, and in `<dra>` every state accepts", quoted(&state.name));
            return Err(WriteError { transition: via, reason });
        }
        self.is_reached[node.state.index()] = true;
        self.ids.insert(node.clone(), self.nodes.len());
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    fn explore(&mut self, start: SplitState) -> Result<(), WriteError> {
        let automaton = self.automaton;
        let mut from = self.node(start, None)?;
        while let Some(SplitState { state, places }) = self.nodes.get(from).cloned() {
            let held = self.available(&places);
            let unheld = free_slot(&held);
            for id in self.outgoing[state.index()].clone() {
                let transition = &automaton.transitions[id.index()];
                for (operation, name) in self.letters(transition, &places, &held, unheld) {
                    let Some((places, slot)) = self.step(transition, &places, operation, name) else {
                        continue;
                    };
                    let to = self.node(SplitState { state: transition.to, places }, Some(id))?;
                    self.edges.push(Edge { from, to, transition: id, operation, slot });
                }
                let own = automaton.states.len() + automaton.transitions.len();
                if self.nodes.len() + self.edges.len() > own + MAX_ADDED
                    || self.nodes.len() * places.len() > MAX_PLACES
                {
                    let reason = "`<dra>` needs a state for each way that the registers can be filled, and they are too many";
                    return Err(WriteError::at(id, reason));
                }
            }
            from += 1;
        }
        Ok(())
    }

    /// In ascending order.
    fn available(&self, places: &[Option<Slot>]) -> Vec<Slot> {
        let mut slots: Vec<_> = places.iter().flatten().chain(&self.constants).copied().collect();
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    fn value(&self, term: Term, places: &[Option<Slot>], name: Option<Slot>) -> Option<Slot> {
        match term {
            Term::Register(register) => places[register.index()],
            Term::Argument(_) => name,
            Term::Constant(constant) => Some(self.constants[constant.index()]),
            Term::Empty => None,
        }
    }

    /// The names that pass the transition's test. `unheld` stands for one that is in no slot.
    fn letters(
        &self,
        transition: &Transition,
        places: &[Option<Slot>],
        held: &[Slot],
        unheld: Slot,
    ) -> Vec<(Operation, Slot)> {
        let read = |&slot: &Slot| (Operation::Read, slot);
        let local = [(Operation::LocallyFresh, unheld)];
        match &transition.tests[0] {
            Test::Fresh => vec![(Operation::GloballyFresh, unheld)],
            Test::Equals(term) => self.value(*term, places, None).iter().map(read).collect(),
            Test::Any => held.iter().map(read).chain(local).collect(),
            Test::Exactly(set) if !set.is_empty() => {
                let is_exact = |slot: &Slot| {
                    (places.iter().enumerate())
                        .all(|(at, place)| (*place == Some(*slot)) == set.contains(RegisterId::new(at)))
                };
                let slot = set.last().and_then(|register| places[register.index()]);
                slot.filter(is_exact).iter().map(read).collect()
            }
            Test::New | Test::Exactly(_) => self
                .constants
                .iter()
                .filter(|&&slot| !places.contains(&Some(slot)))
                .map(read)
                .chain(local)
                .collect(),
        }
    }

    /// The new places and the slot of the operation, if the guard holds.
    fn step(
        &self,
        transition: &Transition,
        old: &[Option<Slot>],
        operation: Operation,
        name: Slot,
    ) -> Option<(Vec<Option<Slot>>, Slot)> {
        let value = |term| self.value(term, old, Some(name));
        if transition.guard.as_ref().is_some_and(|guard| !guard.holds(&mut |a, b| value(a) == value(b))) {
            return None;
        }
        let mut places = old.to_vec();
        transition.erased.iter().for_each(|register| places[register.index()] = None);
        transition.assignments.iter().for_each(|each| places[each.register.index()] = value(each.value));
        if operation == Operation::Read {
            return Some((places, name));
        }
        let holders: Vec<_> = (0..places.len()).filter(|&register| places[register] == Some(name)).collect();
        holders.iter().for_each(|&register| places[register] = None);
        let is_free = |slot: &Slot| !places.contains(&Some(*slot)) && !self.constants.contains(slot);
        // Overwriting in place comes first, so that a loop returns to the state that it left.
        let wishes = holders.iter().filter_map(|&register| old[register]);
        let slot = wishes.chain(holders.iter().map(|&register| self.homes[register])).find(is_free);
        let slot = slot.unwrap_or_else(|| free_slot(&self.available(&places)));
        holders.iter().for_each(|&register| places[register] = Some(slot));
        Some((places, slot))
    }

    /// The first node of a state has its name, and the others get a number too.
    fn names(&self) -> Vec<String> {
        let states = &self.automaton.states;
        let mut taken: FxHashSet<String> = states.iter().map(|state| state.name.clone()).collect();
        let mut copies = vec![0; states.len()];
        let name = |node: &SplitState| {
            let (own, copies) = (&states[node.state.index()].name, &mut copies[node.state.index()]);
            loop {
                *copies += 1;
                if *copies == 1 && is_value(own) {
                    return escape(own);
                }
                let name = format!("{}_{copies}", if is_value(own) { own } else { "state" });
                if taken.insert(name.clone()) {
                    return escape(&name);
                }
            }
        };
        self.nodes.iter().map(name).collect()
    }

    fn text(mut self) -> String {
        let names = self.names();
        let mut order = Vec::from_iter(0..self.nodes.len());
        order.sort_by_key(|&node| self.nodes[node].state);
        self.edges.sort_by_key(|edge| edge.transition);
        let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<dra>\n  <states>\n");
        for node in order {
            let _ = write!(text, "    <state>\n      <id>{}</id>\n      <available-registers>", names[node]);
            for slot in self.available(&self.nodes[node].places) {
                let _ = write!(text, "<register>{slot}</register>");
            }
            text += "</available-registers>\n    </state>\n";
        }
        let _ = write!(text, "  </states>\n  <initial-state>{}</initial-state>\n  <transitions>\n", names[0]);
        for Edge { from, to, transition, operation, slot } in &self.edges {
            let tag = self.automaton.transitions[transition.index()].tag;
            let (from, to, tag) =
                (&names[*from], &names[*to], escape(&self.automaton.tags[tag.index()].name));
            let operation = match operation {
                Operation::Read => "Read",
                Operation::LocallyFresh => "LFresh",
                Operation::GloballyFresh => "GFresh",
            };
            let _ = write!(
                text,
                "    <transition>\n      <from>{from}</from>\n      <input>{tag}</input>\n      <op>{operation}</op>\n      \
                 <register>{slot}</register>\n      <to>{to}</to>\n    </transition>\n"
            );
        }
        text + "  </transitions>\n</dra>\n"
    }
}

/// Why the format has no such transition, wherever the registers' names are.
fn obstacle(automaton: &Automaton, transition: &Transition) -> Option<String> {
    let (tag, arity) = (&automaton.tags[transition.tag.index()].name, transition.tests.len());
    if transition.stack.is_some() {
        return Some("it uses the stack, and `<dra>` has none".into());
    }
    if arity != 1 {
        let names = if arity == 0 { "no name".into() } else { format!("{arity} names") };
        return Some(format!("{} carries {names}, and a letter of `<dra>` carries exactly one", quoted(tag)));
    }
    if !is_value(tag) {
        return Some(
            "its tag is empty, has white space at an end, or has a character that XML forbids".into(),
        );
    }
    let mut terms = Vec::from_iter(transition.assignments.iter().map(|each| each.value));
    transition.guard.iter().for_each(|guard| guard.for_each_term(&mut |term| terms.push(term)));
    if let Test::Equals(term) = transition.tests[0] {
        terms.push(term);
    }
    terms.into_iter().find_map(|term| {
        let Term::Constant(constant) = term else { return None };
        let name = &automaton.constants[constant.index()];
        number(name).is_none().then(|| unnumbered("constant", name))
    })
}

/// The first slot from 1 that is not among `taken`, which ascend.
fn free_slot(taken: &[Slot]) -> Slot {
    taken.iter().fold(1, |free, &slot| free + Slot::from(slot == free))
}

/// Whether an element with this text reads back as it.
fn is_value(text: &str) -> bool {
    let is_forbidden =
        |c| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    !text.is_empty() && text.trim() == text && !text.contains(is_forbidden)
}

fn escape(text: &str) -> String {
    quick_xml::escape::partial_escape(text).replace('\n', "&#10;").replace('\r', "&#13;")
}
