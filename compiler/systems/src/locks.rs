//! Deadlocks and livelocks as the words of a graph. Silent steps are letters here, and a last letter, whose
//! condition says that the lock is there, leads to the one accepting state.

use std::collections::hash_map::Entry;

use rac_budget::Meter;
use rac_ir::{Guard, StackTagId, Term, Test};
use rustc_hash::FxHashMap;

use crate::Attempt;
use crate::alphabet::{ACCEPT_TAG, Alphabet, BEGIN_TAG, GOAL_TAG, PEEK_TAG};
use crate::condition::{Condition, Residue, combine, equality, negate, simplify};
use crate::graph::{Edge, Graph, flood};
use crate::label::{Field, Label, StackUse, register};
use crate::partition::components;

const BOTTOM: StackTagId = StackTagId(0);

/// Whether some names for the rest of the letter meet `guard`, after those `chosen`. A name that differs from
/// all others stands as its own argument. Besides that, only the terms of the guard need trying.
fn some_letter(guard: &Guard, tests: &[Test], chosen: &mut Vec<Term>, meter: &mut Meter) -> Attempt<Residue> {
    let meaning = |chosen: &[Term], term: Term| match term {
        Term::Argument(at) => chosen.get(at as usize).copied().unwrap_or(term),
        _ => term,
    };
    let mut terms = Vec::new();
    guard.for_each_term(&mut |term| terms.push(meaning(chosen, term)));
    meter.spend(16 + 8 * terms.len())?;
    let unseen = Term::Argument(chosen.len() as u32);
    let options = match tests.get(chosen.len()) {
        None => {
            return Ok(simplify(guard, &|a, b| match (meaning(chosen, a), meaning(chosen, b)) {
                (a @ Term::Argument(_), b) | (a, b @ Term::Argument(_)) => Ok(a == b),
                (a, b) => equality(a, b),
            }));
        }
        Some(Test::Equals(term)) => vec![meaning(chosen, *term)],
        Some(Test::Any) => {
            terms.retain(|term| !matches!(term, Term::Argument(_)));
            terms.extend_from_slice(chosen);
            terms.extend(tests.iter().filter_map(|test| match test {
                Test::Equals(term @ (Term::Register(_) | Term::Constant(_))) => Some(*term),
                _ => None,
            }));
            terms.sort_unstable();
            terms.dedup();
            [vec![unseen], terms].concat()
        }
        Some(_) => vec![unseen],
    };
    let mut cases = Vec::new();
    for option in options {
        chosen.push(option);
        cases.push(some_letter(guard, tests, chosen, meter)?);
        chosen.pop();
        if cases.last() == Some(&Ok(true)) {
            break;
        }
    }
    Ok(combine(true, cases.into_iter()))
}

/// Where `label` can fire. The names of the top frame, which has the label's tag if it pops, follow the `registers`.
fn enabled(label: &Label, registers: usize, meter: &mut Meter) -> Attempt<Residue> {
    /// `some_letter` recurses once for each name.
    const MAX_NAMES: usize = 200;
    let mut demands = Vec::from_iter(label.condition.conjuncts().iter().cloned().map(Err));
    if let Some(StackUse::Pop(_, fields, held)) = label.stack.as_deref() {
        for (position, field) in fields.iter().enumerate() {
            let name = register(registers + position);
            let earlier =
                (registers..registers + if *field == Field::New { position } else { 0 }).map(register);
            match field {
                Field::Any => {}
                Field::Equals(term) => demands.push(equality(name, *term)),
                Field::Unheld | Field::New => demands
                    .extend(held.iter().copied().chain(earlier).map(|other| negate(equality(name, other)))),
            }
        }
    }
    match combine(false, demands.into_iter()) {
        Err(_) if label.tests.len() > MAX_NAMES => crate::unsupported(&format!(
            "a guard on a letter of more than {MAX_NAMES} names decides whether there is a deadlock"
        )),
        Err(guard) => some_letter(&guard, &label.tests, &mut Vec::new(), meter),
        settled => Ok(settled),
    }
}

/// A graph that is being given its way to the goal.
struct Marking {
    graph: Graph,
    /// By state.
    exits: Vec<Vec<Edge>>,
    goal: u32,
}

impl Marking {
    fn new(mut graph: Graph) -> Self {
        let (goal, label) = (graph.len(), graph.labels.add(Label::idle(ACCEPT_TAG, 0)));
        graph.push(0, &mut vec![Edge { label, to: goal }]);
        Self { exits: vec![Vec::new(); goal as usize], graph, goal }
    }

    fn exit_where(&mut self, condition: Residue) -> Option<Edge> {
        let label = Label { tag: GOAL_TAG, condition: Condition::of([condition])?, ..Label::default() };
        Some(Edge { label: self.graph.labels.add(label), to: self.goal })
    }

    /// The graph with its exits, and without the edges from which no path reaches the goal.
    fn finish(self, meter: &mut Meter) -> Attempt<Graph> {
        let Self { mut graph, exits, goal } = self;
        meter.spend(16 * graph.edges.items().len())?;
        let mut seeds = Vec::from_iter((0..goal).filter(|&state| !exits[state as usize].is_empty()));
        let mut is_useful = vec![false; graph.registers.len()];
        if !seeds.is_empty() {
            seeds.push(goal);
            flood(&graph.reversed(), seeds).into_iter().for_each(|state| is_useful[state as usize] = true);
        }
        let (mut marked, mut row) = (Graph::default(), Vec::new());
        for state in 0..graph.len() {
            row.extend(graph.edges.row(state).iter().filter(|edge| is_useful[edge.to as usize]));
            row.extend(exits.get(state as usize).into_iter().flatten());
            marked.push(graph.registers[state as usize], &mut row);
        }
        graph.edges = marked.edges;
        Ok(graph)
    }
}

/// The words that lead from state 0 to a deadlock in a state that `is_explored`, and where they start.
pub(crate) fn deadlocks(
    graph: Graph,
    is_explored: impl Fn(u32) -> bool,
    alphabet: &Alphabet,
    meter: &mut Meter,
) -> Attempt<(Graph, u32)> {
    let (mut marking, mut known, mut peeks) = (Marking::new(graph), FxHashMap::default(), false);
    for state in (0..marking.goal).filter(|&state| is_explored(state)) {
        let registers = marking.graph.registers[state as usize] as usize;
        // Each way on, with the frame that it needs on top.
        let mut ways = Vec::<(Option<StackTagId>, Residue)>::new();
        for edge in marking.graph.edges.row(state) {
            meter.spend(8)?;
            let label = &marking.graph.labels[edge.label];
            if let Entry::Vacant(new) = known.entry((edge.label, registers)) {
                new.insert(enabled(label, registers, meter)?);
            }
            let frame =
                if let Some(StackUse::Pop(tag, ..)) = label.stack.as_deref() { Some(*tag) } else { None };
            ways.push((frame, known[&(edge.label, registers)].clone()));
            if ways.last() == Some(&(None, Ok(true))) {
                break;
            }
        }
        let stuck = |top: Option<StackTagId>| {
            negate(combine(
                true,
                ways.iter().filter(|way| way.0.is_none() || way.0 == top).map(|way| way.1.clone()),
            ))
        };
        if ways.iter().all(|way| way.0.is_none()) {
            let exit = marking.exit_where(stuck(None));
            marking.exits[state as usize].extend(exit);
            continue;
        }
        for (tag, frame) in (0..).map(StackTagId).zip(&alphabet.stack_tags) {
            let Some(exit) = marking.exit_where(stuck(Some(tag))) else { continue };
            let mut peek = Label::idle(PEEK_TAG, registers);
            peek.next.extend((0..frame.arity).map(Term::Argument));
            peek.stack =
                Some(Box::new(StackUse::Pop(tag, vec![Field::Any; frame.arity as usize], Vec::new())));
            let (to, count) = (marking.graph.len(), peek.next.len() as u32);
            marking.exits[state as usize].push(Edge { label: marking.graph.labels.add(peek), to });
            marking.graph.push(count, &mut vec![exit]);
            peeks = true;
        }
    }
    let mut graph = marking.finish(meter)?;
    if !peeks {
        return Ok((graph, 0));
    }
    let (start, registers) = (graph.len(), graph.registers[0]);
    let begin = Label {
        stack: Some(Box::new(StackUse::Push(BOTTOM, Vec::new()))),
        ..Label::idle(BEGIN_TAG, registers as usize)
    };
    let label = graph.labels.add(begin);
    graph.push(registers, &mut vec![Edge { label, to: 0 }]);
    Ok((graph, start))
}

/// The words that lead to a configuration on a silent cycle. Silent steps bring in no public name, so every
/// endless run of them comes back to some configuration.
pub(crate) fn livelocks(graph: Graph, meter: &mut Meter) -> Attempt<Graph> {
    let mut marking = Marking::new(graph);
    let cycles = |graph: &Graph, is_wanted: fn(&Label) -> bool| {
        let edges = graph.edges.all().filter(|(_, edge)| is_wanted(&graph.labels[edge.label]));
        let numbers = components(graph.registers.len(), edges.clone().map(|(from, edge)| (from, edge.to)));
        let mut is_on_cycle = vec![false; numbers.len()];
        edges.for_each(|(from, edge)| {
            is_on_cycle[from as usize] |= numbers[from as usize] == numbers[edge.to as usize]
        });
        (numbers, is_on_cycle)
    };
    meter.spend(128 * marking.graph.registers.len() + 32 * marking.graph.edges.items().len())?;
    let ((_, surely_spins), (numbers, may_spin)) =
        (cycles(&marking.graph, Label::is_inert), cycles(&marking.graph, Label::is_silent));
    for state in (0..marking.goal).filter(|&state| may_spin[state as usize]) {
        let mut spins = Ok(true);
        if !surely_spins[state as usize] {
            // A cycle through a state that surely spins is found at that state.
            let within = |other: u32| {
                numbers[other as usize] == numbers[state as usize] && !surely_spins[other as usize]
            };
            let paths = marking.graph.silent_paths(state, false, within, meter)?;
            let back =
                paths.iter().filter(|path| path.to == state).map(|path| &marking.graph.labels[path.label]);
            let same =
                back.filter(|label| label.next.iter().copied().eq((0..label.next.len()).map(register)));
            spins = combine(
                true,
                same.map(|label| combine(false, label.condition.conjuncts().iter().cloned().map(Err))),
            );
        }
        let exit = marking.exit_where(spins);
        marking.exits[state as usize].extend(exit);
    }
    marking.finish(meter)
}
