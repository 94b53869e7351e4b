//! Applies `--from` to a comparison.

use rac_formats::{Endpoint, StartTriple};
use rac_frontend::Instance;
use rac_ir::Process;

/// Restarts the left and the right process, whose automata are those of `instances`.
pub fn restart(
    triple: &StartTriple,
    processes: [&mut Process; 2],
    instances: &[Instance],
) -> Result<(), String> {
    if let Some(whole) = instances.iter().find(|instance| !instance.automaton.is_listed()) {
        return Err(format!(
            "--from: {} has no states or registers of its own to start from",
            whole.automaton.name
        ));
    }
    let endpoints = [&instances[0], &instances[1]].map(|instance| Endpoint {
        definition: &instance.automaton,
        available: instance.available.as_deref(),
    });
    let starts = triple.starts(endpoints).map_err(|error| format!("--from: {error}"))?;
    for (process, start) in processes.into_iter().zip(starts) {
        let automaton = &process.automaton;
        if automaton.check_start(&start).is_err() {
            return Err(format!(
                "--from: this start breaks the class {} of {}",
                automaton.class(),
                automaton.name
            ));
        }
        process.start = start;
    }
    Ok(())
}
