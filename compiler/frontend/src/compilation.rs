//! What the front end produces.

use std::path::PathBuf;
use std::sync::Arc;

use rac_ir::{Automaton, Problem, RegisterSet};

use crate::{Diagnostic, Location, Origins, Sources};

/// Everything that could be made of a file, and what is wrong with the rest.
#[derive(Clone, Debug, Default)]
pub struct Compilation {
    pub sources: Sources,
    /// Imports that could not be read. The result depends on them as it does on `sources`.
    pub missing: Vec<PathBuf>,
    /// In the order of files and then of places.
    pub diagnostics: Vec<Diagnostic>,
    /// The automata without errors: those of the root file that have no parameters, and those that checks use.
    pub automata: Vec<Instance>,
    /// The root file's checks that have no errors and whose automata have none, in order.
    pub checks: Vec<Check>,
}

impl Compilation {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// An automaton with its parameters filled in. Its name includes them: `Stack(3)`.
#[derive(Clone, Debug)]
pub struct Instance {
    pub automaton: Arc<Automaton>,
    /// The name in the declaration.
    pub location: Location,
    pub origins: Origins,
    /// The registers that each state lists, in the formats that have such lists.
    pub available: Option<Arc<[RegisterSet]>>,
}

#[derive(Clone, Debug)]
pub struct Check {
    /// The name that was written, or else the claim with its parameters evaluated.
    pub name: String,
    /// The whole statement. The checks that one loop makes share it.
    pub location: Location,
    /// The check passes when the claim of `problem` is false.
    pub negated: bool,
    pub problem: Problem,
    /// Indexed by `Side`, like `Claim::processes`.
    pub origins: [Origins; 2],
}
