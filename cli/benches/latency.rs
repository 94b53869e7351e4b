//! Times the language server from an edit to its diagnostics: `cargo bench -p rac --bench latency`.

#[path = "../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use serde_json::json;
use support::client::{Client, HARD, states};

const URI: &str = "file:///bench/model.ra";
const EDITS: usize = 200;
/// Between the diagnostics of one edit and the next edit, so that the solver has the cores when it comes.
const PAUSE: Duration = Duration::from_millis(20);
/// The line that is edited, and the column of the register in it.
const EDITED: (&str, usize) = ("automaton Typed { registers r; initial q; q -> q on t(new r); }\n", 58);

/// A product of 2⁴⁰ states, which no edit may wait for.
const CHAIN: &str = "\
automaton Cell { registers m; initial empty; empty -> full on put(any m); full -> empty on get(m); }
system Chain(n) {
  for i in 1..n { part cell[i] = Cell rename put as link[i-1], get as link[i]; }
  hide link[1..n-1];
}
check Chain(40) is deadlock_free;
";

/// `lines` of written-out transitions, in automata of 100 lines that each have a check, and a system.
fn model(lines: usize) -> String {
    let automaton = |number| {
        let transition =
            |i: usize| format!("  q{i} -> q{} on put(new r[{}], ?x) when x != r[0];\n", i + 1, i % 4);
        let body: String = (0..95).map(transition).collect();
        format!(
            "automaton A{number} : RA(S#0) {{\n  registers r[0..3];\n  initial q0;\n{body}}}\ncheck A{number} ~ A0;\n"
        )
    };
    EDITED.0.to_owned() + CHAIN + &(0..lines / 100).map(automaton).collect::<String>()
}

/// Sorted. Each edit makes an error or mends it, and ends when the diagnostics of its version say so.
fn latencies(lines: usize, hard: bool) -> Vec<Duration> {
    let mut client = Client::start(&["--timeout", "3600", "--memory", "4096"]);
    client.open(URI, &(model(lines) + if hard { HARD } else { "" }));
    let mut settled = vec!["holds"; 1 + lines / 100];
    settled.extend(hard.then_some("running"));
    client.checks(URI, 1, &settled);
    let mut times = Vec::new();
    for version in 2..2 + EDITS as i32 {
        std::thread::sleep(PAUSE);
        let errors = usize::from(version % 2 == 0);
        let [start, end] = [EDITED.1, EDITED.1 + 1].map(|column| json!({"line": 0, "character": column}));
        let started = Instant::now();
        client.splice(URI, version, json!({"start": start, "end": end}), ["r", "s"][errors]);
        client.diagnostics(URI, Some(version), errors);
        times.push(started.elapsed());
        let checks = client.wait_for(|message| message["method"] == "rac/checks");
        assert_eq!(states(&checks).last().is_some_and(|state| state == "running"), hard);
    }
    times.sort();
    times
}

fn main() {
    println!("{:>6} {:>10} {:>9} {:>9} {:>9}", "lines", "hard check", "median", "95th", "worst");
    for lines in [1_000, 10_000] {
        for hard in [false, true] {
            let times = latencies(lines, hard);
            let [median, high, worst] = [50, 95, 100].map(|percent| times[EDITS * percent / 100 - 1]);
            let check = if hard { "running" } else { "none" };
            println!("{lines:>6} {check:>10} {median:>9.1?} {high:>9.1?} {worst:>9.1?}");
        }
    }
}
