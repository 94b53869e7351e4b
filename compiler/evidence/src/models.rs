//! The sides of a claim as an evidence file has them. A system is stored as its parts, never as their product.

use std::collections::HashMap;
use std::sync::Arc;

use rac_formats::json::{JsonAutomaton, JsonStart};
use rac_formats::pi;
use rac_ir::{Assembly, Automaton, Body, Part, Process, Renaming};
use serde::{Deserialize, Serialize};

use crate::JsonError;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an automaton with its start")]
pub(crate) struct StoredProcess {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    automaton: Option<JsonAutomaton>,
    /// In place of `automaton`: the last of these, whose parts are earlier ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    models: Vec<Model>,
    /// The automaton's `initial` if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    start: Option<JsonStart>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Model {
    Automaton(Box<JsonAutomaton>),
    System {
        name: String,
        parts: Vec<StoredPart>,
        hide: Vec<String>,
        rename: Renaming,
    },
    /// A π-calculus file, and which of its processes.
    Process {
        name: String,
        text: String,
        index: usize,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredPart {
    name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    copies: Option<u32>,
    /// An index into the list of models.
    model: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    start: Option<JsonStart>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    rename: Renaming,
}

fn start_of(Process { automaton, start }: &Process) -> Option<JsonStart> {
    (*start != automaton.initial).then(|| JsonStart::new(automaton, start))
}

fn started(automaton: Arc<Automaton>, start: Option<JsonStart>) -> Result<Process, JsonError> {
    let start = start.map_or_else(|| Ok(automaton.initial.clone()), |start| start.load(&automaton))?;
    Ok(Process { automaton, start })
}

/// Adds `automaton` after its parts, unless it is `known`, and gives its index.
fn store(
    automaton: &Arc<Automaton>,
    models: &mut Vec<Model>,
    known: &mut HashMap<*const Automaton, usize>,
) -> usize {
    if let Some(&index) = known.get(&Arc::as_ptr(automaton)) {
        return index;
    }
    let model = match automaton.body() {
        Body::Listed => Model::Automaton(Box::new(JsonAutomaton::new(automaton))),
        Body::Process(calculus, index) => {
            Model::Process { name: automaton.name.clone(), text: calculus.text.clone(), index: *index }
        }
        Body::System(system) => {
            let Assembly { parts, hidden, renaming } = &system.assembly;
            let part = |Part { name, copies, process, renaming }: &Part| StoredPart {
                name: name.clone(),
                copies: *copies,
                model: store(&process.automaton, models, known),
                start: start_of(process),
                rename: renaming.clone(),
            };
            Model::System {
                name: automaton.name.clone(),
                parts: parts.iter().map(part).collect(),
                hide: hidden.clone(),
                rename: renaming.clone(),
            }
        }
    };
    models.push(model);
    known.insert(Arc::as_ptr(automaton), models.len() - 1);
    models.len() - 1
}

impl Model {
    fn load(self, earlier: &[Arc<Automaton>]) -> Result<Automaton, JsonError> {
        match self {
            Model::Automaton(automaton) => automaton.load(),
            Model::Process { name, text, index } => {
                let all = pi::read(&name, &text).map_err(|error| JsonError::Content(error.message))?;
                let wanted =
                    all.get(index).ok_or(JsonError::Content("the text has no such process".into()))?;
                Ok(wanted.automaton.renamed(name))
            }
            Model::System { name, parts, hide, rename } => {
                let part = |StoredPart { name, copies, model, start, rename }| {
                    let automaton =
                        earlier.get(model).ok_or(JsonError::Content("a part is no earlier model".into()))?;
                    Ok(Part { name, copies, process: started(automaton.clone(), start)?, renaming: rename })
                };
                let parts = parts.into_iter().map(part).collect::<Result<_, JsonError>>()?;
                Automaton::composed(name, Assembly { parts, hidden: hide, renaming: rename })
                    .map_err(|flaws| JsonError::Content(flaws[0].to_string()))
            }
        }
    }
}

impl StoredProcess {
    pub fn new(process: &Process) -> Self {
        let (automaton, mut models) = (&process.automaton, Vec::new());
        if !automaton.is_listed() {
            store(automaton, &mut models, &mut HashMap::new());
        }
        Self {
            automaton: automaton.is_listed().then(|| JsonAutomaton::new(automaton)),
            models,
            start: start_of(process),
        }
    }

    pub fn load(self, which: &str) -> Result<Process, JsonError> {
        let models = match (self.automaton, self.models) {
            (Some(only), models) if models.is_empty() => vec![Model::Automaton(Box::new(only))],
            (None, models) if !models.is_empty() => models,
            _ => {
                return Err(JsonError::Content(format!("{which} side needs either `automaton` or `models`")));
            }
        };
        let mut loaded = Vec::new();
        for model in models {
            let automaton =
                model.load(&loaded).map_err(|error| error.within(format_args!("{which} automaton")))?;
            loaded.push(Arc::new(automaton));
        }
        started(loaded.swap_remove(loaded.len() - 1), self.start)
            .map_err(|error| error.within(format_args!("{which} start")))
    }
}
