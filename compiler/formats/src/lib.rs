//! File formats for register automata: `<dra>` XML, RABiT's text form, [`ralib`] XML, [`pi`]-calculus, [`dot`],
//! [`aut`], and rac's own [`json`] and [`source`].
//!
//! This crate knows nothing of solvers or of the file system, and writes `.ra` source without reading it. It reads
//! text that is already decoded, so it cannot open a DTD or an external entity.

pub mod aut;
mod builder;
mod constants;
mod cursor;
pub mod dot;
mod dra;
mod dra_writer;
mod finite;
pub mod json;
mod numbering;
pub mod pi;
mod plain;
mod punctuation;
mod rabit;
pub mod ralib;
pub mod source;
mod triple;
mod xml;

use rac_ir::{Automaton, Class, Definition, Filling, RegisterSet, Sharing, TransitionId};

pub use constants::unmentioned_constants;
pub use dra_writer::{deq_caveats, write_dra};
pub use triple::{Endpoint, StartTriple, TripleError};

/// The root of both RALib's XML and RAM-C's, which have nothing else in common.
const SHARED_ROOT: &str = "register-automaton";

/// Byte offsets into the text that was read, on character boundaries.
pub type Span = std::ops::Range<usize>;

/// A checked automaton of a file, in the tightest class that fits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loaded {
    pub automaton: Automaton,
    /// Where each transition is written, or each site of a process.
    pub transition_spans: Vec<Span>,
    /// Where the file says how it starts.
    pub initial_span: Span,
    /// The parts of the file that were ignored, though they may have been meant to matter.
    pub warnings: Vec<ReadError>,
}

/// The one automaton of a file that lists the available registers of its states.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    /// Registers are named by their numbers, in ascending order. Each one that is available in the initial
    /// state starts with a name spelled by that number, so two models share names by number.
    pub definition: Definition,
    /// Where each transition is written.
    pub transition_spans: Vec<Span>,
    /// Where the initial state is named.
    pub initial_span: Span,
    /// The registers that each state lists.
    pub available: Vec<RegisterSet>,
    /// The parts of the file that were ignored, though they may have been meant to matter.
    pub warnings: Vec<ReadError>,
}

impl Model {
    /// `RA(S#)` or `FRA(S#)`. The definition always obeys it.
    pub fn class(&self) -> Class {
        let fresh = self.definition.uses_fresh();
        Class { fresh, stack: false, sharing: Sharing::Single, filling: Filling::Erasable }
    }

    pub fn endpoint(&self) -> Endpoint<'_> {
        Endpoint { definition: &self.definition, available: Some(&self.available) }
    }
}

/// A mistake in a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

impl ReadError {
    fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None }
    }

    /// For an error in the tidied form of `original`.
    fn placed_in(self, original: &str) -> Self {
        Self { span: punctuation::span_in(original, &self.span), ..self }
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// Why an automaton cannot be written in some format.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct WriteError {
    /// The transition at fault, unless the fault is in a state or in the start.
    pub transition: Option<TransitionId>,
    pub reason: String,
}

impl WriteError {
    fn new(reason: impl Into<String>) -> Self {
        Self { transition: None, reason: reason.into() }
    }

    fn at(transition: TransitionId, reason: impl Into<String>) -> Self {
        Self { transition: Some(transition), reason: reason.into() }
    }
}

/// A point in which the tool that a format belongs to will not treat a written file as rac does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caveat {
    /// The transition concerned, unless it is the start.
    pub transition: Option<TransitionId>,
    /// The transition that the tool confuses it with or prefers to it.
    pub rival: Option<TransitionId>,
    /// A clause whose subject is the tool.
    pub message: &'static str,
    /// It is void if the automaton is deterministic, which takes a search to tell.
    pub needs_nondeterminism: bool,
}

impl Caveat {
    fn new(transition: Option<TransitionId>, message: &'static str) -> Self {
        Self { transition, rival: None, message, needs_nondeterminism: false }
    }
}

/// A format other than `.ra` source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Json,
    Ralib,
    /// `<dra>` XML or RABiT's text form, both for [`read`].
    Dra,
    Pi,
    Dot,
    Aut,
}

impl Format {
    /// The format that `text` shows. No correct source shows one.
    pub fn of_content(text: &str) -> Option<Self> {
        Some(match () {
            () if json::is_json(text) => Self::Json,
            () if ralib::is_ralib(text) => Self::Ralib,
            () if trim_start(text).starts_with(['<', '{']) => Self::Dra,
            () if aut::is_aut(text) => Self::Aut,
            () if dot::is_dot(text) => Self::Dot,
            () if pi::is_process(text) => Self::Pi,
            () => return None,
        })
    }

    /// The format whose errors suit a file that shows none.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match &*extension.to_ascii_lowercase() {
            "pi" => Some(Self::Pi),
            "dot" | "gv" => Some(Self::Dot),
            "aut" => Some(Self::Aut),
            _ => None,
        }
    }
}

/// Reads an automaton in whichever format `text` has, and calls it `name`.
pub fn read(name: &str, text: &str) -> Result<Model, ReadError> {
    let content = trim_start(text);
    let start = text.len() - content.len();
    let builder = match content.chars().next() {
        Some('<') => match plain::read(text, start) {
            Some(builder) => builder,
            None => dra::read(&punctuation::xml(text), start).map_err(|error| error.placed_in(text))?,
        },
        Some('{') => rabit::read(text)?,
        first => {
            let message =
                if first.is_some() { "this file is in no known format" } else { "this file is empty" };
            return Err(ReadError::new(start..start + first.map_or(0, char::len_utf8), message)
                .help("`<dra>` XML begins with `<`, and RABiT's text form with `{`"));
        }
    };
    let mut model = builder.finish(name)?;
    model.warnings = model.warnings.into_iter().map(|warning| warning.placed_in(text)).collect();
    Ok(model)
}

/// Fails on the first silent step of `automaton`.
fn refuse_silent_steps(automaton: &Definition) -> Result<(), WriteError> {
    let first = automaton.transitions.iter().position(|transition| automaton.is_silent(transition));
    first.map_or(Ok(()), |id| {
        Err(WriteError::at(
            TransitionId::new(id),
            "the format has no silent steps; `ra`, `json` and `aut` do",
        ))
    })
}

/// The number that `name` is the usual spelling of.
fn number(name: &str) -> Option<u32> {
    name.parse().ok().filter(|number: &u32| number.to_string() == name)
}

/// Skips white space and byte-order marks.
fn trim_start(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}

/// `text` in backquotes, cut to a length that suits a message.
fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).take_while(|c| !matches!(c, '\n' | '\r')).collect();
    let cut = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{cut}`", shown.replace(char::is_control, "\u{fffd}"))
}
