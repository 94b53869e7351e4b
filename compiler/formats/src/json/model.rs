//! A JSON automaton as a file of its own, with the places of its parts and of its mistakes.

use rac_ir::Automaton;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{FORMAT, JsonAutomaton, JsonError, from_text, to_text};
use crate::{ReadError, Span, punctuation, trim_start};

/// The checked automaton of a file.
#[derive(Clone, Debug)]
pub struct JsonModel {
    pub automaton: Automaton,
    pub transition_spans: Vec<Span>,
    pub initial_span: Span,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Parts<'a> {
    #[serde(borrow)]
    format: Option<&'a RawValue>,
    #[serde(borrow)]
    initial: Option<&'a RawValue>,
    #[serde(borrow)]
    transitions: Vec<&'a RawValue>,
}

/// Whether `text` begins like a JSON object. RABiT's text form has a list of states after its `{`.
pub fn is_json(text: &str) -> bool {
    const QUOTES: [char; 4] = ['"', '“', '”', '„'];
    let key = trim_start(text).strip_prefix('{').and_then(|rest| rest.trim_start().strip_prefix(QUOTES));
    key.is_some_and(|key| {
        key.split_once(QUOTES).is_none_or(|(_, rest)| !rest.trim_start().starts_with([',', '}']))
    })
}

/// Whether `text` is well-formed JSON that does not claim to be an automaton.
pub fn is_other_document(text: &str) -> bool {
    serde_json::from_str::<serde_json::Value>(&punctuation::json(trim_start(text)))
        .is_ok_and(|value| value["format"] != FORMAT)
}

pub fn write(automaton: &Automaton) -> String {
    to_text(&JsonAutomaton::new(automaton))
}

/// Reads an automaton and checks it against its class.
pub fn read(text: &str) -> Result<JsonModel, ReadError> {
    let mut model = read_normalised(&punctuation::json(text)).map_err(|error| error.placed_in(text))?;
    for span in model.transition_spans.iter_mut().chain([&mut model.initial_span]) {
        *span = punctuation::span_in(text, span);
    }
    Ok(model)
}

fn read_normalised(text: &str) -> Result<JsonModel, ReadError> {
    let content = trim_start(text);
    let span = |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        start..start + part.len()
    };
    let parts: Parts = serde_json::from_str(content).unwrap_or_default();
    let head = span(parts.format.map_or(&content[..0], RawValue::get));
    let initial_span = parts.initial.map_or(head.clone(), |initial| span(initial.get()));
    let transition_spans: Vec<_> = parts.transitions.iter().map(|each| span(each.get())).collect();
    let error = match from_text::<JsonAutomaton>(text, JsonAutomaton::HEADER).and_then(|json| json.load()) {
        Ok(automaton) if automaton.transitions.len() == transition_spans.len() => {
            return Ok(JsonModel { automaton, transition_spans, initial_span });
        }
        Ok(_) => return Err(ReadError::new(head, "expected an object with a list of `transitions`")),
        Err(JsonError::Syntax(cause)) => format!("invalid JSON: {cause}"),
        Err(JsonError::Content(message)) => message,
    };
    let transition = || {
        let (index, _) = error.strip_prefix("transitions[")?.split_once(']')?;
        transition_spans.get(index.parse::<usize>().ok()?).cloned()
    };
    Err(match (transition(), position(&error, content)) {
        (Some(span), _) => ReadError::new(span, &error),
        _ if error.starts_with("initial: ") => ReadError::new(initial_span, &error),
        (_, Some((message, character))) => ReadError::new(span(character), message),
        _ => ReadError::new(head, &error),
    })
}

/// Splits `at line 3 column 7` off a message of the JSON parser, and finds that character.
fn position<'m, 't>(message: &'m str, text: &'t str) -> Option<(&'m str, &'t str)> {
    let (message, place) = message.rsplit_once(" at line ")?;
    let (line, column) = place.split_once(" column ")?;
    let (line, column) = (line.parse::<usize>().ok()?, column.parse::<usize>().ok()?);
    let line = text.split('\n').nth(line.checked_sub(1)?)?;
    let rest = &line[line.floor_char_boundary(column.saturating_sub(1))..];
    Some((message, &rest[..rest.ceil_char_boundary(1)]))
}
