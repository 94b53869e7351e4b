//! `rac symmetry`.

use std::path::Path;

use rac_ir::{Effort, Process};

use crate::arguments::Options;
use crate::files::{self, Disk};
use crate::output::{Output, Subject, SymmetryResult};
use crate::status::Status;

pub fn run(path: &Path, automaton: Option<&str>, options: &Options) -> Status {
    let mut output = Output::new(options, Subject::Symmetry);
    match files::read(path) {
        Err(error) => output.call_error(&error),
        Ok(contents) => {
            let select = || rac_frontend::select(files::shown(path), &contents, automaton, &Disk);
            let compilation = Effort::share(&options.budget(), select);
            output.diagnostics(&compilation);
            if let Some(instance) = compilation.automata.first() {
                let process = Process::initial(instance.automaton.clone());
                output.symmetry(match rac_check::symmetry(&process, &options.budget()) {
                    Ok(report) => SymmetryResult::Known(report),
                    Err(reason) => {
                        SymmetryResult::Unknown { automaton: instance.automaton.name.clone(), reason }
                    }
                });
            }
        }
    }
    output.finish()
}
