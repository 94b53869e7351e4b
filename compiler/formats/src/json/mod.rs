//! The JSON form of an automaton.
//!
//! The types in this file are the format, so that the IR is free to change. Stored files must open in every later
//! release: add to them only what is optional, and raise the version for anything else. Parts refer to each other
//! by name, and every list keeps its order, because evidence refers to them by position.

mod load;
mod model;
mod store;
mod text;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use crate::punctuation::json as plain_punctuation;
pub use model::{JsonModel, is_json, is_other_document, read, write};
pub use text::{Header, from_text, to_text};

const FORMAT: &str = "rac-automaton";
/// Version 2 adds silent steps, and is written only for an automaton that has them.
const VERSION: u64 = 2;

/// Why a text is not a document of the expected format.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum JsonError {
    #[error("it is not JSON: {0}")]
    Syntax(String),
    /// It is JSON. The message has the place, as a line and column or as a path of fields.
    #[error("{0}")]
    Content(String),
}

impl JsonError {
    /// The same error, placed inside `field`.
    pub fn within(self, field: impl std::fmt::Display) -> Self {
        match self {
            Self::Content(message) => Self::Content(format!("{field}: {message}")),
            syntax => syntax,
        }
    }
}

/// An automaton as it is stored. [`JsonAutomaton::load`] checks it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an automaton")]
pub struct JsonAutomaton {
    format: String,
    version: u64,
    name: String,
    /// Inferred if absent.
    #[serde(default)]
    class: Option<String>,
    #[serde(default)]
    registers: Vec<String>,
    #[serde(default)]
    constants: Vec<String>,
    states: Vec<State>,
    #[serde(default)]
    tags: Vec<Tag>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    stack_tags: Vec<StackTag>,
    initial: JsonStart,
    #[serde(default)]
    transitions: Vec<Transition>,
}

/// Where a run begins: a state, and the name in each register that is not empty.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a start")]
pub struct JsonStart {
    state: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty", deserialize_with = "text::unique_keys")]
    registers: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct State {
    name: String,
    accepting: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Tag {
    /// `null` for the tag of silent steps.
    #[serde(deserialize_with = "Option::deserialize")]
    name: Option<String>,
    arity: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stack: Option<Effect>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Effect {
    Push,
    Pop,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StackTag {
    name: String,
    arity: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Transition {
    from: String,
    to: String,
    #[serde(deserialize_with = "Option::deserialize")]
    tag: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tests: Vec<Test>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    guard: Option<Guard>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    assign: Vec<Assignment>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    erase: Vec<Registers>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    push: Option<Push>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pop: Option<Pop>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Term {
    Register(String),
    Argument(u32),
    Constant(String),
    Empty,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Test {
    Any,
    New,
    Fresh,
    Equals(Term),
    Exactly(Vec<Registers>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Guard {
    Equal(Term, Term),
    Not(Box<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

/// Part of a set of registers. Runs keep files small where each transition erases hundreds.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a register, or an object with `first` and `last`"
)]
enum Registers {
    One(String),
    Run { first: String, last: String },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Assignment {
    register: String,
    value: Term,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Push {
    tag: String,
    #[serde(default)]
    values: Vec<Term>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Pop {
    tag: String,
    #[serde(default)]
    fields: Vec<PopField>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PopField {
    test: Test,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    store: Option<String>,
}
