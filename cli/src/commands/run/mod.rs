//! `rac run`.

mod input;
mod report;

use std::io::BufReader;
use std::time::Duration;

use rac_budget::{Budget, Exhausted};
use rac_explain::Source;
use rac_ir::{Effort, Process};
use rac_monitor::{Ending, LogError, run_log};

use crate::arguments::{Options, Run};
use crate::call_error::CallError;
use crate::files::{self, Disk};
use crate::flat;
use crate::output::{self, Output, Subject};
use crate::status::Status;

pub fn run(request: &Run, options: &Options) -> Status {
    let Run { file, automaton, trace, .. } = request;
    let refuse = |error: CallError| {
        let mut output = Output::new(options, Subject::Symmetry);
        output.call_error(&error);
        output.finish()
    };
    if files::is_stdin(file) && files::is_stdin(trace) {
        return refuse(CallError::usage(
            files::shown(file),
            "the model and the log cannot both be standard input",
        ));
    }
    let mut compilation = match files::read(file) {
        Ok(contents) => Effort::share(&options.budget(), || {
            rac_frontend::select(files::shown(file), &contents, automaton.as_deref(), &Disk)
        }),
        Err(error) => return refuse(error),
    };
    if let Some(instance) = compilation.automata.first_mut().filter(|instance| !instance.automaton.is_plain())
    {
        match flat::listed(instance, rac_systems::without_silent_steps, &options.budget()) {
            Ok(flat) => *instance = flat,
            Err(error) => compilation.diagnostics.push(*error),
        }
    }
    let Some(instance) = compilation.automata.first().filter(|_| !compilation.has_errors()) else {
        let mut output = Output::new(options, Subject::Symmetry);
        output.diagnostics(&compilation);
        return output.finish();
    };
    output::complain_of_source(&compilation, options);

    let budget = Budget { time: options.timeout.unwrap_or(Duration::MAX), ..options.budget() };
    let log = match input::open(trace, budget.time) {
        Ok(log) => BufReader::with_capacity(input::CHUNK_BYTES, log),
        Err(error) => return refuse(files::unreadable(files::shown(trace), &error)),
    };
    let locate = |transition| {
        let location = instance.origins.get(transition);
        let place = compilation.sources.line_column(location);
        let file = compilation.sources[location.file].path.display().to_string();
        Some(Source { file, line: place.line, column: place.column, text: None, beside_check: false })
    };
    let process = Process::initial(instance.automaton.clone());
    let mut report = match run_log(&process, log, &request.log_options(), &budget, &locate) {
        Ok(report) => report,
        Err(error) => return refuse(CallError::usage(files::shown(file), error.to_string())),
    };
    match &report.ending {
        Ending::BadLog(LogError::Unreadable(error))
            if error.get_ref().is_some_and(|cause| cause.is::<Exhausted>()) =>
        {
            report.ending = Ending::OutOfBudget(Exhausted::Time(budget.time));
        }
        Ending::BadLog(LogError::Unreadable(error)) => {
            return refuse(files::unreadable(files::shown(trace), error));
        }
        _ => {}
    }
    report::tell(&instance.automaton.name, files::shown(trace), &report, options)
}
