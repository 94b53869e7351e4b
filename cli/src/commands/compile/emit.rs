//! One automaton in one form.

use clap::ValueEnum;
use rac_formats::{WriteError, aut, json, ralib, source};
use rac_frontend::{Code, Diagnostic, Instance, Sources};
use rac_grammar::quote_label;
use rac_ir::{Automaton, StateId};

use crate::arguments::{Form, Labels};

pub fn emit(
    instance: &Instance,
    sources: &Sources,
    form: Form,
    labels: Labels,
) -> Result<String, Box<Diagnostic>> {
    let automaton = &*instance.automaton;
    let labels = match labels {
        Labels::Source => rac_draw::Labels::Source,
        Labels::Paper => rac_draw::Labels::Paper,
    };
    let subject = rac_draw::Subject { automaton, written: &|id| instance.origins.label(sources, id) };
    let refuse = |error| refusal(instance, form, error);
    let undrawn = |rac_draw::DrawError { message, help }| {
        let mut error = refuse(WriteError { transition: None, reason: message });
        error.help.extend(help);
        error
    };
    match form {
        Form::Json => Ok(json::write(automaton)),
        Form::Ra => source::write(tightened(instance).as_ref().unwrap_or(automaton)).map_err(refuse),
        Form::Dra => rac_formats::write_dra(automaton, instance.available.as_deref()).map_err(refuse),
        Form::Ralib => ralib::write(automaton).map_err(refuse),
        Form::Aut => aut::write(automaton).map_err(refuse),
        Form::Dot => rac_draw::dot(subject, labels).map_err(undrawn),
        Form::Svg => rac_draw::svg(subject, labels).map_err(undrawn),
        Form::Tikz => rac_draw::tikz(subject, labels).map_err(undrawn),
    }
}

/// The class of a model with lists of available registers is its format's, and nobody's choice.
fn tightened(instance: &Instance) -> Option<Automaton> {
    instance.available.as_ref()?;
    Automaton::new(rac_ir::Definition::clone(&instance.automaton), None).ok()
}

fn refusal(
    instance: &Instance,
    form: Form,
    WriteError { transition, reason }: WriteError,
) -> Box<Diagnostic> {
    let automaton = &instance.automaton;
    let form = form.to_possible_value().expect("no form is hidden");
    let state = |id: StateId| quote_label(&automaton.states[id.index()].name);
    let part = transition.map_or(String::new(), |id| {
        let transition = &automaton.transitions[id.index()];
        let tag = &automaton.tags[transition.tag.index()];
        let letter = if tag.is_silent() { String::new() } else { format!(" on {}", quote_label(&tag.name)) };
        format!("the transition `{} -> {}{letter}` of ", state(transition.from), state(transition.to))
    });
    let message = format!("cannot write {part}`{}` as {}: {reason}", automaton.name, form.get_name());
    let at = transition.map_or(instance.location, |id| instance.origins.get(id));
    Box::new(Diagnostic::new(Code::Inexpressible, at, message))
}
