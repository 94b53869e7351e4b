//! A whole model as one automaton that lists its transitions.

use std::sync::Arc;

use rac_budget::Meter;
use rac_ir::{Automaton, Definition, MAX_EXPANDED_BYTES, Name, Process, StackAction, TransitionId};
use rustc_hash::FxHashSet;

use crate::alphabet::Alphabet;
use crate::behaviour::{self, Lens};
use crate::emit::{Acceptance, Emitted, emit};
use crate::explore::{Explorer, Layers};
use crate::graph::Graph;
use crate::reduction::spell;
use crate::trace::{View, secret_name, secret_number};
use crate::value::{Kind, Value};
use crate::{Attempt, unsupported};

pub struct Flat {
    /// Its states are named after those of the parts, with what each register of theirs holds.
    pub automaton: Arc<Automaton>,
    /// For each transition, the site of a step that it begins with.
    pub sites: Vec<TransitionId>,
}

/// An automaton that is strongly bisimilar to `process`.
pub fn flatten(process: &Process, meter: &mut Meter) -> Attempt<Flat> {
    list(process, Lens::Steps, meter)
}

/// An automaton without silent steps that reads and accepts the same words as `process`.
pub fn without_silent_steps(process: &Process, meter: &mut Meter) -> Attempt<Flat> {
    list(process, Lens::Letters, meter)
}

fn list(process: &Process, lens: Lens, meter: &mut Meter) -> Attempt<Flat> {
    let alphabet = Alphabet::new(&[&process.automaton])?;
    let mut explorer =
        Explorer::new(behaviour::of(process, &alphabet, lens, meter)?, lens, Layers::Steps, meter)?;
    while !explorer.is_complete() {
        explorer.deepen(meter)?;
    }
    let mut graph = Graph::default();
    graph.append(&explorer, true, meter)?;
    // By state of the graph, the explored state that stands for it, and the registers that it has kept of that.
    let mut models = Vec::from_iter(0..graph.len());
    let mut survivors = Default::default();
    if lens == Lens::Letters {
        survivors = graph.drop_dead_registers(meter)?;
        let blocks = graph.minimise(true, meter)?;
        blocks.iter().enumerate().rev().for_each(|(state, &block)| models[block as usize] = state as u32);
        graph.skip_silent_edges(&[0], meter)?;
    }
    let kept =
        |state: u32| survivors.of(state).map_or_else(|| (0..explorer.registers(state)).collect(), Vec::from);
    let names =
        kept(0).into_iter().map(|register| spell(explorer.start[register as usize], &explorer, &alphabet));
    let Emitted { mut definition, states, edges } =
        emit(&graph, 0, names.collect(), Acceptance::ByState, &alphabet, meter)?;

    let (mut taken, mut bytes) = (FxHashSet::default(), definition.footprint());
    let mut sites = Vec::new();
    for (number, &state) in states.iter().enumerate() {
        let state = models[state as usize];
        let mut name = state_name(&explorer, state, &kept(state), &alphabet);
        while !taken.insert(name.clone()) {
            name += &format!(" ({number})");
        }
        bytes += name.len();
        meter.spend(16 * name.len())?;
        definition.states[number].name = name;
        let (moves, own) = (explorer.moves(state, meter)?, explorer.edges(state).unwrap_or_default());
        let leaving =
            definition.transitions[sites.len()..].iter().take_while(|each| each.from.index() == number);
        for edge in &edges[sites.len()..][..leaving.count()] {
            meter.spend(own.len())?;
            let same_tag = || moves.iter().position(|step| step.label.tag == graph.labels[edge.label].tag);
            let same = own.iter().position(|other| lens == Lens::Steps && other == edge).or_else(same_tag);
            sites.push(moves[same.unwrap_or(0)].cause.movers[0].1);
        }
    }
    if bytes > MAX_EXPANDED_BYTES {
        return unsupported(&format!(
            "the flattened automaton needs more than {} MiB",
            MAX_EXPANDED_BYTES >> 20
        ));
    }
    without_bottom_frame(&mut definition);
    // A name that was dropped from the start has been seen all the same, as a constant has.
    let is_dropped =
        |name: &&String| !definition.initial.registers.iter().flatten().any(|held| held == *name);
    let dropped = Vec::from_iter(explorer.behaviour.start().1.iter().filter(is_dropped).cloned());
    definition.constants.extend(dropped);
    // A tag that can never be taken is still one that a log or another part can be refused on.
    let used: FxHashSet<_> = definition.tags.iter().cloned().collect();
    definition
        .tags
        .extend(process.automaton.tags.iter().filter(|tag| !tag.is_silent() && !used.contains(tag)).cloned());
    definition.name.clone_from(&process.automaton.name);
    match Automaton::new(definition, None) {
        Ok(automaton) => Ok(Flat { automaton: Arc::new(automaton), sites }),
        Err(violations) => unsupported(&violations[0].to_string()),
    }
}

fn without_bottom_frame(definition: &mut Definition) {
    definition.stack_tags.drain(..definition.stack_tags.len().min(1));
    for action in definition.transitions.iter_mut().filter_map(|transition| transition.stack.as_deref_mut()) {
        let (StackAction::Push { tag, .. } | StackAction::Pop { tag, .. }) = action;
        tag.0 -= 1;
    }
}

/// Such as `door: locked(key=$1), log: full(m=r[1])`.
fn state_name(explorer: &Explorer, state: u32, kept: &[u32], alphabet: &Alphabet) -> String {
    let (cells, constants) = (explorer.cells(state), alphabet.constants.len() as u32);
    let name = |value: Value| match value.kind() {
        Kind::Constant => Some(Name(value.number())),
        Kind::Secret => Some(secret_name(value.number() + 1)),
        Kind::Public | Kind::Unique => {
            Some(Name(constants + kept.binary_search(&value.number()).ok()? as u32))
        }
        Kind::Control | Kind::Empty => None,
    };
    let spell = |name: Name| match (secret_number(name), alphabet.constants.get_index(name.0 as usize)) {
        (Some(secret), _) => format!("${secret}"),
        (_, Some(constant)) => format!("'{constant}"),
        _ => format!("r[{}]", name.0 - constants + 1),
    };
    match explorer.behaviour.view(&cells, &Vec::from_iter(0..cells.len() as u32), None, &name) {
        View::Process(process) => process.print(spell),
        View::Parts(lanes) => {
            let parts = lanes.iter().map(|lane| {
                let held = lane.automaton.registers.iter().zip(&lane.configuration.registers);
                let held = Vec::from_iter(
                    held.filter_map(|(register, name)| Some(format!("{register}={}", spell((*name)?)))),
                );
                let held = if held.is_empty() { String::new() } else { format!("({})", held.join(", ")) };
                let separator = if lane.name.is_empty() { "" } else { ": " };
                format!(
                    "{}{separator}{}{held}",
                    lane.name,
                    lane.automaton.states[lane.configuration.state.index()].name
                )
            });
            Vec::from_iter(parts).join(", ")
        }
    }
}
