//! What a picture says, whatever its format and layout.

use std::collections::HashMap;

use rac_formats::source::{transition_label, with_named_registers};
use rac_grammar::{quote_name, quote_register};
use rac_ir::{Definition, TransitionId};

use crate::text::{Measure, Text, visible};
use crate::{Labels, Subject, paper};

/// More empty registers than this are counted, not listed.
const MOST_EMPTY_LISTED: usize = 3;

pub struct Graph {
    pub name: String,
    /// The name and the class.
    pub title: Text,
    pub states: Vec<State>,
    pub arrows: Vec<Arrow>,
    pub initial: usize,
    /// The starting registers.
    pub start: Text,
}

pub struct State {
    pub name: Text,
    pub accepting: bool,
    pub loops: Option<Text>,
}

/// All the transitions from one state to another.
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: Text,
}

impl Graph {
    pub fn new(Subject { automaton, written }: Subject, labels: Labels, measure: Measure) -> Self {
        let definition = &*with_named_registers(automaton);
        let mut states: Vec<_> = (definition.states.iter())
            .map(|state| State {
                name: Text::new(&state.name, measure),
                accepting: state.accepting,
                loops: None,
            })
            .collect();
        let paper_registers = paper::registers(&automaton.registers, &definition.registers);
        let mut arrows = Vec::new();
        let mut indices = HashMap::new();
        for (id, transition) in definition.transitions.iter().enumerate() {
            let (from, to) = (transition.from.index(), transition.to.index());
            let text = if from == to {
                states[from].loops.get_or_insert_default()
            } else {
                let index = *indices.entry((from, to)).or_insert_with(|| {
                    arrows.push(Arrow { from, to, label: Text::default() });
                    arrows.len() - 1
                });
                &mut arrows[index].label
            };
            let label = match labels {
                Labels::Paper => paper::label(automaton, &paper_registers, transition),
                Labels::Source => None,
            };
            let label = label.or_else(|| written(TransitionId::new(id)));
            text.push(&label.unwrap_or_else(|| transition_label(definition, transition)), measure);
        }
        Self {
            name: visible(&definition.name),
            title: Text::new(&format!("{} : {}", definition.name, automaton.class()), measure),
            states,
            arrows,
            initial: definition.initial.state.index(),
            start: start(definition, measure),
        }
    }
}

fn start(definition: &Definition, measure: Measure) -> Text {
    let contents = &definition.initial.registers;
    let empty = contents.iter().filter(|name| name.is_none()).count();
    let mut bindings: Vec<_> = (definition.registers.iter().zip(contents))
        .filter(|(_, name)| name.is_some() || empty <= MOST_EMPTY_LISTED)
        .map(|(register, name)| {
            format!("{} = {}", quote_register(register), name.as_deref().map_or("#".into(), quote_name))
        })
        .collect();
    if empty > MOST_EMPTY_LISTED {
        bindings.push(format!("{empty} empty registers"));
    }
    // A short list stands in a column, which keeps the picture narrow.
    if bindings.len() > 4 {
        return Text::new(&bindings.join(", "), measure);
    }
    let mut text = Text::default();
    bindings.iter().for_each(|binding| text.push(binding, measure));
    text
}
