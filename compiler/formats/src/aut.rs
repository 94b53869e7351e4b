//! The Aldebaran format of CADP and mCRL2: a header, and one transition to a line.

use std::fmt::Write;

use rac_grammar::counted;
use rac_ir::{Automaton, SILENT, StateId, TransitionId};
use rustc_hash::FxHashMap;

use crate::finite::{Finite, MAX_TRANSITIONS};
use crate::{Loaded, ReadError, Span, WriteError, quoted, trim_start};

const SILENT_LABELS: [&str; 2] = ["i", "tau"];
const HEADER: &str = "a file begins with `des (INITIAL, TRANSITIONS, STATES)`";
const LINE: &str = "a transition is written `(FROM, \"LABEL\", TO)`, one to a line";

pub(crate) fn is_aut(text: &str) -> bool {
    let inside = trim_start(text).strip_prefix("des").and_then(|rest| rest.trim_start().strip_prefix('('));
    inside.is_some_and(|inside| {
        let first = inside.trim_start_matches(|c: char| c.is_ascii_digit() || c.is_whitespace() || c == '/');
        first.len() < inside.trim_start().len() && first.starts_with(',')
    })
}

/// A text, of which every piece knows its place.
#[derive(Clone, Copy)]
struct Source<'a>(&'a str);

impl<'a> Source<'a> {
    fn span(self, piece: &str) -> Span {
        let start = piece.as_ptr().addr() - self.0.as_ptr().addr();
        start..start + piece.len()
    }

    /// The three fields of `(a, b, c)`. The middle one may have commas of its own.
    fn fields(self, tuple: &'a str, help: &str) -> Result<[&'a str; 3], ReadError> {
        let split = || {
            let inside = tuple.strip_prefix('(')?.strip_suffix(')')?;
            let (first, last) =
                (inside.bytes().position(|b| b == b',')?, inside.bytes().rposition(|b| b == b',')?);
            Some([&inside[..first], inside.get(first + 1..last)?, &inside[last + 1..]].map(str::trim))
        };
        let message = || format!("expected three fields in brackets, found {}", quoted(tuple));
        split().ok_or_else(|| ReadError::new(self.span(tuple), message()).help(help))
    }

    fn number(self, field: &str) -> Result<u64, ReadError> {
        field.parse().map_err(|_| {
            let message = match field.contains('/') {
                true => "this is a probabilistic transition system, and rac has no probabilities".into(),
                false => format!("expected a whole number, found {}", quoted(field)),
            };
            ReadError::new(self.span(field), message)
        })
    }

    fn tag(self, field: &'a str) -> Result<&'a str, ReadError> {
        let label = match field.strip_prefix(['"', '“']) {
            Some(rest) => rest.strip_suffix(['"', '”']),
            None => Some(field).filter(|field| !field.is_empty()),
        };
        match label.filter(|label| !label.bytes().any(|byte| byte == b'"')) {
            Some(label) => Ok(if SILENT_LABELS.contains(&label) { SILENT } else { label }),
            None => {
                Err(ReadError::new(self.span(field), "expected one label, bare or in double quotes")
                    .help(LINE))
            }
        }
    }
}

/// The lines that are not blank, whatever ends them.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).chain([text.len()]);
    ends.map(move |end| text[std::mem::replace(&mut start, end + 1)..end].trim())
        .filter(|line| !line.is_empty())
}

/// States are named by their numbers, and all accept.
pub fn read(name: &str, text: &str) -> Result<Loaded, ReadError> {
    let (source, mut lines) = (Source(text), lines(trim_start(text)));
    let header = lines.next().unwrap_or(&text[..0]);
    let missing =
        || ReadError::new(source.span(header), "expected the header of an Aldebaran file").help(HEADER);
    let [initial, declared, states] =
        source.fields(header.strip_prefix("des").ok_or_else(missing)?.trim(), HEADER)?;
    let (transition_count, state_count) = (source.number(declared)?, source.number(states)?);

    let (mut finite, mut sparse) = (Finite::default(), FxHashMap::default());
    // The header is believed only as far as the text could hold what it announces.
    let room = MAX_TRANSITIONS.min(text.len() / 7) as u64;
    let mut dense = vec![None; state_count.min(2 * room) as usize];
    finite.reserve(transition_count.min(room) as usize);
    let mut state = |finite: &mut Finite, field: &str| -> Result<StateId, ReadError> {
        let number = source.number(field)?;
        if number >= state_count {
            let message =
                format!("there is no state {number}: the header announces {states}, numbered from 0");
            return Err(ReadError::new(source.span(field), message));
        }
        let known = dense.get_mut(number as usize).unwrap_or_else(|| sparse.entry(number).or_default());
        Ok(*known.get_or_insert_with(|| finite.add_state(number.to_string(), true)))
    };
    let start = state(&mut finite, initial)?;
    for line in lines {
        let [from, label, to] = source.fields(line, LINE)?;
        let (from, to) = (state(&mut finite, from)?, state(&mut finite, to)?);
        finite.add(from, source.tag(label)?, to, source.span(line))?;
    }
    let found = finite.definition.transitions.len();
    if found as u64 != transition_count {
        let message =
            format!("the header announces {declared}, but the file has {}", counted(found, "transition"));
        return Err(ReadError::new(source.span(declared), message).help("the file may be cut short"));
    }
    Ok(finite.finish(name, start, source.span(initial)))
}

pub fn write(automaton: &Automaton) -> Result<String, WriteError> {
    if let Some(state) = automaton.states.iter().find(|state| !state.accepting) {
        return Err(WriteError::new(format!(
            "every state of the format accepts, and {} does not",
            quoted(&state.name)
        )));
    }
    let (initial, count) = (automaton.initial.state.0, automaton.transitions.len());
    let mut text = format!("des ({initial}, {count}, {})\n", automaton.states.len());
    for (id, transition) in (0..).map(TransitionId).zip(&automaton.transitions) {
        let tag = &automaton.tags[transition.tag.index()];
        let obstacle = match () {
            () if tag.arity > 0 || transition.guard.is_some() => "the format has no names",
            () if transition.stack.is_some() => "the format has no stack",
            () if SILENT_LABELS.contains(&&*tag.name) => "its tag would be read back as a silent step",
            () if tag.name.contains(['"', '\n', '\r']) => "a label cannot hold a double quote or a line end",
            () => {
                let label = if tag.is_silent() { SILENT_LABELS[0] } else { &tag.name };
                _ = writeln!(text, "({}, \"{label}\", {})", transition.from.0, transition.to.0);
                continue;
            }
        };
        return Err(WriteError::at(id, obstacle));
    }
    Ok(text)
}
