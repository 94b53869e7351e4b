//! Tells how a log fared, in words or as JSON.

use std::io;
use std::path::Path;

use rac_frontend::Code;
use rac_grammar::counted;
use rac_monitor::{Alarm, Ending, LogError, LogPlace, LogReport, Skipped, Stuck};
use serde_json::json;

use crate::arguments::{Format, Options};
use crate::output;
use crate::status::Status;

const UNWATCHED: &str = "no run is left to watch the rest of the log";

pub fn tell(automaton: &str, trace: &Path, report: &LogReport, options: &Options) -> Status {
    let (outcome, status) = match report.ending {
        Ending::Accepted => ("accepted", Status::Pass),
        Ending::Rejected => ("rejected", Status::Fail),
        Ending::Stuck(_) => ("stuck", Status::Fail),
        Ending::Alarm(_) => ("alarm", Status::Fail),
        Ending::Quiet => ("quiet", Status::Pass),
        Ending::BadLog(_) => ("error", Status::Error),
        Ending::Unwatched(_) | Ending::OutOfBudget(_) => ("unknown", Status::Unknown),
    };
    let trace = trace.display().to_string();
    let text = if options.format == Format::Json {
        as_json(automaton, &trace, outcome, report).to_string()
    } else {
        let colour = match status {
            Status::Pass => 32,
            Status::Unknown => 33,
            Status::Fail | Status::Error => 31,
        };
        let is_coloured = options.color(&io::stdout());
        let outcome = if is_coloured { format!("\x1b[1;{colour}m{outcome}\x1b[0m") } else { outcome.into() };
        let mut story = story(automaton, &trace, report);
        if !matches!(status, Status::Error) {
            story += &skipped(automaton, &report.skipped);
        }
        // A log is not to be trusted with the terminal.
        let story = story.replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}");
        format!("{outcome}: {story}")
    };
    if output::print((text + "\n").as_bytes()) { status } else { Status::Error }
}

fn story(automaton: &str, trace: &str, report: &LogReport) -> String {
    let letters = counted(report.letters, "letter");
    let at = |place: &LogPlace| format!("{trace}:{}:{}", place.line, place.column);
    let refusal = |Stuck { letter, place, reasons }: &Stuck| {
        let (number, reasons) = (report.letters + 1, reasons.join("\n  "));
        format!("{}: {automaton} cannot take letter {number}, {letter}.\n  {reasons}", at(place))
    };
    match &report.ending {
        Ending::Accepted => format!("{automaton} accepts the log of {letters}."),
        Ending::Rejected => {
            let ends = match &report.states[..] {
                [only] => format!("state {only}, which is not final"),
                all if all.len() <= 8 => format!("states {}, which are not final", all.join(", ")),
                all => format!("{} states, none of which is final", all.len()),
            };
            format!("{automaton} takes the log of {letters}, but ends in {ends}.")
        }
        Ending::Stuck(stuck) => refusal(stuck),
        Ending::Alarm(alarm) => format!(
            "{}: {automaton} accepts after letter {}, {}.\n  | {}\n  {}",
            at(&alarm.place),
            report.letters,
            alarm.letter,
            alarm.text.replace('\n', "\n  | "),
            accepting_run(alarm)
        ),
        Ending::Quiet => format!("{automaton} raises no alarm on the log of {letters}."),
        Ending::Unwatched(stuck) => format!(
            "{}\n  There was no alarm up to here, but {UNWATCHED}. To let an event pass, give it a loop.",
            refusal(stuck)
        ),
        Ending::BadLog(LogError::Malformed { place, message }) => format!("{}: {message}", at(place)),
        Ending::BadLog(error) => format!("{trace}: {error}"),
        Ending::OutOfBudget(limit) => format!("{limit} after {automaton} took {letters}."),
    }
}

/// The state, the filled registers and the stack of the run that accepts.
fn accepting_run(Alarm { state, registers, stack, stack_height, .. }: &Alarm) -> String {
    let filled =
        registers.iter().filter_map(|held| Some(format!("{} = {}", held.register, held.name.as_ref()?)));
    let filled = Vec::from_iter(filled);
    let mut text = format!("It is in state {state}");
    text += &match (filled.len(), registers.len()) {
        (_, 0) => ".".into(),
        (0, _) => ", with every register empty.".into(),
        (some, all) if some < all => format!(", with {} and the other registers empty.", filled.join(", ")),
        _ => format!(", with {}.", filled.join(", ")),
    };
    if !stack.is_empty() {
        let more = if stack.len() < *stack_height { ", ..." } else { "." };
        text += &format!("\n  Its stack from the top is {}{more}", stack.join(", "));
    }
    text
}

/// The lines to add about skipped events.
fn skipped(automaton: &str, Skipped { events, tags }: &Skipped) -> String {
    const SHOWN: usize = 8;
    if *events == 0 {
        return String::new();
    }
    let shown = &tags[..tags.len().min(SHOWN)];
    let mut list = Vec::from_iter(shown.iter().map(|tag| format!("{} ({})", tag.tag, tag.events)));
    list.extend((tags.len() > SHOWN).then(|| "and others".into()));
    let events = counted(*events, "event");
    let mut text = format!("\n  Skipped {events} that {automaton} lacks: {}.", list.join(", "));
    for tag in shown {
        if let Some(likely) = &tag.resembles {
            text += &format!("\n  Is {} on line {} meant to be {likely}?", tag.tag, tag.place.line);
        }
    }
    text
}

fn as_json(automaton: &str, trace: &str, outcome: &str, report: &LogReport) -> serde_json::Value {
    let mut run = json!({
        "automaton": automaton, "trace": trace, "outcome": outcome,
        "letters": report.letters, "states": report.states, "skipped": report.skipped,
    });
    let mut diagnostics = Vec::new();
    match &report.ending {
        Ending::Stuck(stuck) => run["stuck"] = json!(stuck),
        Ending::Alarm(alarm) => run["alarm"] = json!(alarm),
        Ending::Unwatched(stuck) => (run["stuck"], run["reason"]) = (json!(stuck), json!(UNWATCHED)),
        Ending::OutOfBudget(limit) => run["reason"] = json!(limit.to_string()),
        Ending::BadLog(LogError::Malformed { place: LogPlace { line, column }, message }) => {
            let mut lines = message.lines().map(str::trim);
            let (message, help) = (lines.next(), Vec::from_iter(lines));
            diagnostics.push(json!({
                "file": trace, "line": line, "column": column, "end_line": line, "end_column": column,
                "severity": "error", "code": Code::Syntax.as_str(), "message": message,
                "related": [], "notes": [], "help": help,
            }));
        }
        _ => {}
    }
    json!({ "version": 1, "diagnostics": diagnostics, "checks": [], "run": run })
}
