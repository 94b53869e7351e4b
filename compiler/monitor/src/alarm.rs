//! Automata that accept what must not happen.

use rac_explain::{Seen, applied, word};
use rac_grammar::quote_label;
use rac_ir::{Configuration, Definition, Name, Process};
use serde::Serialize;

use crate::entry::LogPlace;
use crate::options::BadOptions;

const MAX_TEXT_CHARACTERS: usize = 1000;
const MAX_FRAMES: usize = 20;

/// The first letter after which a run accepts, and that run. Words and names are in source syntax.
#[derive(Debug, Serialize)]
pub struct Alarm {
    pub letter: String,
    #[serde(flatten)]
    pub place: LogPlace,
    /// The start of the line or the row that ends the letter.
    pub text: String,
    pub state: String,
    pub registers: Vec<Held>,
    /// The first few frames from the top.
    pub stack: Vec<String>,
    pub stack_height: usize,
}

#[derive(Debug, Serialize)]
pub struct Held {
    pub register: String,
    pub name: Option<String>,
}

impl Alarm {
    pub(crate) fn new(
        letter: String,
        (place, text): (LogPlace, &str),
        automaton: &Definition,
        run: &Configuration,
        names: &dyn Seen,
    ) -> Self {
        let spell = |&name: &Name| names.spell(name);
        let held = |(register, name): (&String, &Option<Name>)| Held {
            register: word(register),
            name: name.as_ref().map(spell),
        };
        let frames = run.stack.iter().take(MAX_FRAMES).map(|frame| {
            let tag = quote_label(&automaton.stack_tags[frame.tag.index()].name);
            applied(&tag, &Vec::from_iter(frame.names.iter().map(spell)))
        });
        Self {
            letter,
            place,
            text: text.trim().chars().take(MAX_TEXT_CHARACTERS).collect(),
            state: word(&automaton.states[run.state.index()].name),
            registers: automaton.registers.iter().zip(&run.registers).map(held).collect(),
            stack: frames.collect(),
            stack_height: run.stack.len(),
        }
    }
}

/// For each state, whether arrows lead from it to a final one. Fails if the alarm would say nothing of any log.
pub(crate) fn states_on_watch(Process { automaton, start }: &Process) -> Result<Vec<bool>, BadOptions> {
    let mut sources = vec![Vec::new(); automaton.states.len()];
    automaton.transitions.iter().for_each(|arrow| sources[arrow.to.index()].push(arrow.from.index()));
    let mut on_watch = vec![false; sources.len()];
    let mut pending = Vec::from_iter((0..sources.len()).filter(|&state| automaton.states[state].accepting));
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut on_watch[state], true) {
            pending.extend(&sources[state]);
        }
    }
    let fault = match start.state.index() {
        start if automaton.states[start].accepting => "accepts before any letter",
        start if !on_watch[start] => "can reach no final state",
        _ => return Ok(on_watch),
    };
    Err(BadOptions(format!(
        "`--alarm` takes an automaton whose `final` states are the violations, but {} {fault}",
        automaton.name
    )))
}
