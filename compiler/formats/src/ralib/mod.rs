//! The `<register-automaton>` XML of RALib and the Automata Wiki.

mod caveats;
mod clauses;
mod guard;
mod meaning;
mod scope;
mod syntax;
mod unfold;
mod untype;
mod value;
mod writer;

pub use crate::WriteError;
use crate::xml::Document;
use crate::{Loaded, ReadError, SHARED_ROOT as ROOT, punctuation, trim_start};
pub use caveats::caveats;
pub use writer::write;

/// The value that assigns a name never seen before.
const FRESH: &str = "__fresh__";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Direction {
    Input,
    Output,
}

impl Direction {
    fn opposite(self) -> Self {
        match self {
            Direction::Input => Direction::Output,
            Direction::Output => Direction::Input,
        }
    }
}

/// Whether `text` is XML whose root is `<register-automaton>`, and whose body is not RAM-C's.
pub fn is_ralib(text: &str) -> bool {
    if !trim_start(text).starts_with('<') {
        return false;
    }
    let mut names = open(text).element_names();
    let is_own = |name: String| match &*name {
        "alphabet" | "constants" | "globals" | "locations" => Some(true),
        "states" | "initial-state" | "final-state" => Some(false),
        _ => None,
    };
    names.next().is_some_and(|root| root == ROOT) && names.find_map(is_own).unwrap_or(true)
}

/// Reads the automaton of `text`, and calls it `name`.
pub fn read(name: &str, text: &str) -> Result<Loaded, ReadError> {
    let mut model = read_normalised(name, &punctuation::xml(text)).map_err(|error| error.placed_in(text))?;
    model.warnings = model.warnings.into_iter().map(|warning| warning.placed_in(text)).collect();
    Ok(model)
}

fn read_normalised(name: &str, text: &str) -> Result<Loaded, ReadError> {
    let mut document = open(text);
    match document.child(None)? {
        Some(root) if root.name == ROOT => meaning::model(name, &syntax::File::read(document, &root)?),
        other => Err(ReadError::new(other.map_or(0..0, |root| root.span), format!("expected `<{ROOT}>`"))),
    }
}

fn open(text: &str) -> Document<'_> {
    Document::new(text, text.len() - trim_start(text).len())
}
