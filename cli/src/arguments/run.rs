//! The arguments of `rac run`.

use std::path::PathBuf;

use clap::Args;
use rac_monitor::{LogOptions, NameFields};

#[derive(Args)]
#[command(
    after_help = "There is no time limit unless --timeout gives one.\n\nExit status: 0 the log is accepted; \
                        1 it is rejected, or a letter cannot be taken; 2 an error in the input or the call; \
                        3 the budget ran out. With --alarm: 0 no alarm; 1 an alarm; 3 also if no run is left to watch \
                        the log."
)]
pub struct Run {
    /// A model in any format; - for standard input
    pub file: PathBuf,
    /// Such as Lock or 'Stack(3)'; needed with TRACE, or if the file has several automata
    pub automaton: Option<String>,
    /// Letters in source syntax, JSON Lines, CSV or TSV; - for standard input
    #[arg(default_value = "-")]
    pub trace: PathBuf,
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
    pub fn log_options(&self) -> LogOptions {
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
