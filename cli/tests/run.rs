//! `rac run`.

mod support;

use std::io::Write;

use serde_json::json;
use support::{Folder, Run, command, rac};

const MODELS: &str = "\
automaton Tokens { registers t; initial idle; final idle;
  idle -> busy on issue(fresh t);
  busy -> idle on revoke(t); }
automaton Echo(n) { registers r; initial q;
  q -> q on say(_); q -> held on say(any r); held -> held on say(_); held -> q on again[n](r); }
automaton Calls { registers r; initial q; q -> q on call(?x) push F(x); q -> q on back(?x) pop F(x); q -> q on log(any r); }
";

fn run(arguments: &[&str], log: &str) -> Run {
    let folder = Folder::with(&[("m.ra", MODELS)]);
    rac(&folder.path(""), &[&["run", "m.ra"], arguments].concat(), log)
}

#[track_caller]
fn assert_says(automaton: &str, log: &str, status: i32, text: &str) {
    let run = run(&[automaton], log);
    assert!(run.status == status && run.stdout.contains(text), "{run:?}");
}

#[test]
fn every_way_to_write_a_log_is_read() {
    for log in [
        "issue('a) revoke('a)",
        "\u{feff}// note\r\n\r\nissue('d[-1]) // why\r\n\"revoke\"('\"d[-1]\");\r\n",
        "[issue('a), revoke(\n  'a)]",
        "\n{\"tag\":\"issue\",\"names\":[7],\"time\":1.5}\n{\"args\":[\"7\"],\"tag\":\"revoke\"}",
    ] {
        assert_says("Tokens", log, 0, "accepted: Tokens accepts the log of 2 letters.");
    }
    assert_says("Tokens", "", 0, "0 letters");
    assert_says("Tokens", "[issue('a), revoke('a)] history 'b, 'a", 1, "'a was known from the start");
}

#[test]
fn a_refusal_has_its_place_and_its_reason() {
    let log = "issue('é) revoke('é)\nissue('ü) revoke('ü) issue('é) ???";
    assert_eq!(
        run(&["Tokens"], log).stdout,
        "stuck: <stdin>:2:22: Tokens cannot take letter 5, issue('é).\n  In state idle, its transition at m.ra:2 \
         needs a name never seen before, and 'é was seen at step 1.\n"
    );
    let json = run(&["Tokens", "--format", "json"], log).json();
    let found = ["/outcome", "/letters", "/states", "/stuck/line"].map(|path| json["run"].pointer(path));
    assert_eq!(json!(found), json!(["stuck", 4, ["idle"], 2]));
    assert_says("Tokens", "issue('a)", 1, "ends in state busy, which is not final");
    assert_says("Tokens", "isue('a)", 1, "Did you mean issue?");
    assert_says("Tokens", "issue('a, 'b)", 1, "have 1 name, and this has 2");
}

#[test]
fn all_runs_are_followed() {
    assert_says("Echo(2)", "say('a) say('b) say('c) again[2]('b)", 0, "4 letters");
    assert_says("Echo(2)", "say('a) say('b) say('c) again[2]('d)", 1, "All of its 4 runs are stuck");
}

#[test]
fn a_bad_log_is_an_error_at_its_place() {
    for (log, message) in [
        ("[\n{\"tag\":\"issue\"}]", "<stdin>:2:1: this log is a JSON array"),
        ("issue('a)\nrevoke(a)", "<stdin>:2:8: expected a name"),
        ("issue('a) revoke('a\n\n", "<stdin>:1:11: the log ends before the `)`"),
        (" [issue('a)\nrevoke('a)", "<stdin>:1:2: the log ends before the `]`"),
        ("[issue('a)\nrevoke('a)] history 'a", "<stdin>:2:13: `history` comes too late"),
        ("{\"tag\":\"issue\",\"names\":[1.5]}", "<stdin>:1:27: invalid type"),
        ("{\"tag\":\"issue\",\"names\":[1]}\nrevoke('1)", "<stdin>:2:1: this log is JSON Lines"),
        (&"a".repeat(5 << 20), "<stdin>:1:1: this line is longer than 4 MiB"),
    ] {
        assert_says("Tokens", log, 2, message);
    }
    assert_eq!(run(&["Tokens", "--format", "json"], "\n )").column("diagnostics", "line"), [2]);
    assert_eq!(run(&["Tokens", "absent.log"], "").status, 2);
    assert_eq!(run(&["Absent"], "").status, 2);
}

#[test]
fn a_log_that_stays_open_gets_its_verdict() {
    let folder = Folder::with(&[("m.ra", MODELS)]);
    for (log, options, status) in [("revoke('a)\n", &[][..], 1), ("issue('a)\n", &["--timeout", "0.2"], 3)] {
        let mut child =
            command().arg("run").arg(folder.path("m.ra")).arg("Tokens").args(options).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(log.as_bytes()).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn only_the_history_and_the_stack_take_memory() {
    let log = |letters: &dyn Fn(String) -> String| -> String {
        (0..20_000).map(|number| letters(format!("'n{number:0200}"))).collect()
    };
    let held = format!("call('kept)\n{}back('kept)", log(&|name| format!("log({name})\n")));
    assert_eq!(run(&["Calls", "--memory", "2"], &held).status, 0);
    let history = run(&["Tokens", "--memory", "2"], &log(&|name| format!("issue({name}) revoke({name})\n")));
    assert!(history.status == 3 && history.stdout.contains("the memory budget of 2 MiB"), "{history:?}");
}

#[test]
fn interchangeable_slots_cost_one_run() {
    let model = "automaton Pool { registers slot[1..40]; initial q;
        for s in 1..40 { q -> q on take(new slot[s]) when slot[s] == #; q -> q on give(slot[s]) do slot[s] := #; } }";
    let round = |first: usize| {
        String::from_iter(
            ["take", "give"]
                .iter()
                .flat_map(|tag| (first..first + 30).map(move |n| format!("{tag}('n{n})\n"))),
        )
    };
    let folder = Folder::with(&[
        ("m.ra", model),
        ("good", &(round(0) + &round(7))),
        ("bad", &(round(0) + "take('a) give('b)")),
    ]);
    let status =
        |log: &str| folder.rac(&["run", "m.ra", "Pool", log, "--memory", "64", "--timeout", "600"]).status;
    assert_eq!([status("good"), status("bad")], [0, 1]);
}
