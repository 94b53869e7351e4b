//! `rac run`.

mod input;
mod report;

use std::io::BufReader;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use rac_budget::{Budget, Exhausted};
use rac_explain::Source;
use rac_ir::{Effort, Process};
use rac_monitor::{Ending, LogError, LogOptions, NameFields, run_log};

use crate::arguments::Options;
use crate::files::{self, Disk};
use crate::output::{self, CallError, Output, Status, Subject};

#[derive(Args)]
#[command(
    after_help = "There is no time limit unless --timeout gives one.\n\nExit status: 0 the log is accepted; \
                        1 it is rejected, or a letter cannot be taken; 2 an error in the input or the call; \
                        3 the budget ran out. With --alarm: 0 no alarm; 1 an alarm; 3 also if no run is left to watch \
                        the log."
)]
pub struct Run {
    /// A model in any format; - for standard input
    file: PathBuf,
    /// Such as Lock or 'Stack(3)'; needed with TRACE, or if the file has several automata
    automaton: Option<String>,
    /// Letters in source syntax, JSON Lines, CSV or TSV; - for standard input
    #[arg(default_value = "-")]
    trace: PathBuf,
    /// The column or JSON field that holds an event's tag [default: tag]
    #[arg(long, value_name = "FIELD")]
    tag_field: Option<String>,
    /// The columns or JSON fields that hold the names of a tag, such as open=fd,path; may be repeated
    #[arg(long, value_name = "TAG=FIELDS")]
    names: Vec<NameFields>,
    /// Pass over the events whose tag the automaton lacks
    #[arg(long)]
    skip_unknown: bool,
    /// The automaton describes a violation: stop at the first letter after which it accepts
    #[arg(long)]
    alarm: bool,
}

impl Run {
    fn log_options(&self) -> LogOptions {
        let extension = self.trace.extension().unwrap_or_default();
        LogOptions {
            tag_field: self.tag_field.clone(),
            names: self.names.clone(),
            skip_unknown: self.skip_unknown,
            alarm: self.alarm,
            named_as_table: ["csv", "tsv"].iter().any(|table| extension.eq_ignore_ascii_case(table)),
        }
    }
}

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
    let compilation = match files::read(file) {
        Ok(contents) => Effort::share(&options.budget(), || {
            rac_frontend::select(files::shown(file), &contents, automaton.as_deref(), &Disk)
        }),
        Err(error) => return refuse(error),
    };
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
