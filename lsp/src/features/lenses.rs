//! The line above each check statement: its state, and what can be done next.

use std::time::Duration;

use rac_ir::Claim;
use tower_lsp::lsp_types::{self as lsp, CodeLens, Url};

use crate::checks::{Command, State, Status, Target};
use crate::workspace::View;

/// The most checks of one loop whose steps are offered.
const MAX_COUNTEREXAMPLES: usize = 3;

pub(crate) fn lenses(view: &View, panel: bool) -> Vec<CodeLens> {
    let buffer = &view.revision.buffer;
    let mut lenses = Vec::new();
    for checks in view.statuses.chunk_by(|a, b| a.span == b.span) {
        let mut commands: Vec<_> =
            offers(&buffer.uri, checks, panel).into_iter().map(|offer| offer.1).collect();
        match summary(checks) {
            Some(title) if checks.iter().any(is_busy) => commands[0].title = format!("{title} · cancel"),
            Some(title) if checks.iter().any(|check| check.runnable) => commands[0].title = title,
            Some(title) => commands.insert(0, command(title, Command::Run.name(), &buffer.uri, checks)),
            None => {}
        }
        let range = buffer.text.range(checks[0].span);
        lenses.extend(commands.into_iter().map(|command| CodeLens {
            range,
            command: Some(command),
            data: None,
        }));
    }
    lenses
}

/// What can be done with `checks`. Running or cancelling them comes first, unless errors keep all from running.
pub(super) fn offers(uri: &Url, checks: &[Status], panel: bool) -> Vec<(Option<Command>, lsp::Command)> {
    let offer =
        |title: &str, kind: Command, checks| (Some(kind), command(title.into(), kind.name(), uri, checks));
    let noun = if checks.len() == 1 { "check" } else { "checks" };
    let mut offers = Vec::new();
    if checks.iter().any(is_busy) {
        offers.push(offer(&format!("Cancel the {noun}"), Command::Cancel, checks));
    } else if checks.iter().any(|check| check.runnable) {
        offers.push(offer(&format!("Run the {noun}"), Command::Run, checks));
    }
    if checks.iter().any(|check| check.state == State::Unknown && !check.is_stale()) {
        offers.push(offer("Run with a larger budget", Command::RunLarger, checks));
    }
    let has_play =
        |check: &&Status| check.current.as_ref().is_some_and(|c| c.tell(&[]).counterexample().is_some());
    // A `!~` that holds has a play too, but failures matter more.
    let ranked =
        [State::Fails, State::Holds].map(|state| checks.iter().filter(move |check| check.state == state));
    for check in ranked.into_iter().flatten().filter(has_play).take(MAX_COUNTEREXAMPLES) {
        let of = if checks.len() == 1 { String::new() } else { format!(" of {}", check.name) };
        let only = std::slice::from_ref(check);
        if panel {
            let what = match check.current.as_ref().map(|current| &current.check().problem.claim) {
                _ if check.state == State::Fails => "counterexample",
                Some(Claim::Related { .. }) => "difference",
                _ => "run",
            };
            offers.push((None, command(format!("Open the {what}{of}"), "rac.showCounterexample", uri, only)));
        }
        offers.push(match check.steps {
            Some(_) => offer(&format!("Hide the steps{of}"), Command::HideSteps, only),
            None => offer(&format!("Show the steps{of}"), Command::ShowSteps, only),
        });
    }
    offers
}

fn command(title: String, name: &str, uri: &Url, checks: &[Status]) -> lsp::Command {
    let target = Target::new(uri, checks.iter().map(|check| check.id.to_string()).collect());
    lsp::Command::new(title, name.into(), Some(vec![serde_json::json!(target)]))
}

fn is_busy(check: &Status) -> bool {
    matches!(check.state, State::Queued | State::Running)
}

/// `✓ holds · certified · 3 ms`, or `✗ 1 fails · ✓ 4 hold · 20 ms` for a loop. Checks that only wait to be run have none.
fn summary(checks: &[Status]) -> Option<String> {
    if checks.iter().all(|check| check.state == State::Idle) {
        return checks.iter().all(|check| !check.runnable).then(|| "not run: it has errors".into());
    }
    let mut parts = Vec::new();
    for (state, mark, one, many) in [
        (State::Running, "", "running…", "running…"),
        (State::Queued, "", "queued", "queued"),
        (State::Fails, "✗ ", "fails", "fail"),
        (State::Unknown, "? ", "unknown", "unknown"),
        (State::Holds, "✓ ", "holds", "hold"),
        (State::Idle, "", "not run", "not run"),
    ] {
        match checks.iter().filter(|check| check.state == state && !check.is_stale()).count() {
            0 => {}
            _ if checks.len() == 1 => parts.push(format!("{mark}{one}")),
            count => parts.push(format!("{mark}{count} {}", if count == 1 { one } else { many })),
        }
    }
    match (checks.iter().filter(|check| check.is_stale()).count(), checks) {
        (0, _) => {}
        (_, [Status { state: State::Holds, .. }]) => parts.push("stale (held before the edit)".into()),
        (_, [Status { state: State::Fails, .. }]) => parts.push("stale (failed before the edit)".into()),
        (_, [_]) => parts.push("stale".into()),
        (count, _) => parts.push(format!("{count} stale")),
    }
    parts.extend(checks.iter().all(Status::is_certified).then(|| "certified".into()));
    let times = checks.iter().filter_map(|check| Some(check.current.as_ref()?.verdict.report.elapsed));
    parts.extend(times.reduce(|a, b| a + b).map(time));
    Some(parts.join(" · "))
}

fn time(elapsed: Duration) -> String {
    match elapsed.as_millis() {
        0 => "<1 ms".into(),
        millis @ ..1000 => format!("{millis} ms"),
        _ => format!("{:.1} s", elapsed.as_secs_f64()),
    }
}
