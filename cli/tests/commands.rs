//! The contract of `rac check` and `rac compare`.

mod support;

use std::io::Write;

use serde_json::json;
use support::{AUTOMATA, Folder, check, rac, root};

const JSON: &[&str] = &["--format", "json"];
const PASS: &str = "check New ~ Same;\n";
const FAIL: &str = "check Fresh ~ New;\n";
const ERROR: &str = "check New ~ Absent;\n";

#[test]
fn the_exit_status_follows_the_worst_result() {
    let status = |checks: &[&str], options| check(&format!("{AUTOMATA}{}", checks.concat()), options).status;
    assert_eq!(status(&[], &[]), 0);
    assert_eq!(status(&[PASS, "check Fresh !~ New;"], &[]), 0);
    assert_eq!(status(&[PASS, FAIL], &[]), 1);
    assert_eq!(status(&["check not New ~ Same;"], &[]), 1);
    assert_eq!(status(&[FAIL, ERROR], &[]), 2);
    assert_eq!(status(&[FAIL], &["--timeout", "1e-9"]), 3);
    assert_eq!(status(&["check Fresh !~ New;"], &["--timeout", "1e-9"]), 3);
    assert_eq!(status(&[FAIL, ERROR], &["--timeout", "1e-9"]), 2);
}

#[test]
fn running_out_of_memory_is_unknown_with_that_reason() {
    let source = "automaton Pile(n) { registers r[1..n]; initial q[0];
        for i in 1..n { q[i-1] -> q[i] on put(new r[i]); q[i] -> q[i-1] on get(r[i]) do r[i] := #; } }
        check Pile(3000) ~ Pile(3001);";
    let run = check(source, &["--memory", "1", "--timeout", "600"]);
    assert!(run.status == 3 && run.stdout.contains("memory budget of 1 MiB"), "{run:?}");
}

#[test]
fn json_has_the_diagnostics_and_the_checks_without_errors() {
    let run = check(&format!("{AUTOMATA}{PASS}{ERROR}{FAIL}check \"named\": Fresh !~ New;"), JSON);
    let json = run.json();
    assert_eq!((&json["version"], run.stderr.as_str()), (&json!(1), ""));
    let error = &json["diagnostics"][0];
    let fields = ["file", "line", "column", "severity"].map(|field| &error[field]);
    assert_eq!(json!(fields), json!(["<stdin>", 6, 13, "error"]));
    assert_eq!(run.column("checks", "line"), [5, 7, 8]);
    assert_eq!(run.column("checks", "name"), ["New ~ Same", "Fresh ~ New", "named"]);
    assert_eq!(run.column("checks", "outcome"), ["pass", "fail", "pass"]);
    assert!(run.column("checks", "millis").iter().all(|millis| millis.is_number()));
    let evidence = run.column("checks", "evidence");
    assert_eq!(evidence[1]["plays"][0]["steps"][2]["letter"], "t('a)");
    assert_eq!(evidence[1], evidence[2]);
}

#[test]
fn bad_options_are_errors_that_name_the_option() {
    for option in
        [["--timeout", "-1"], ["--timeout", "NaN"], ["--memory", "0"], ["--jobs", "0"], ["--format", "x"]]
    {
        let run = check(AUTOMATA, &option);
        assert!(run.status == 2 && run.stderr.contains(option[0]), "{run:?}");
    }
    let huge = ["--timeout", "1e300", "--memory", "18446744073709551615", "--jobs", "1000000"];
    assert_eq!(check(&format!("{AUTOMATA}{PASS}{PASS}"), &huge).status, 0);
}

#[test]
fn folders_are_searched_in_order_and_a_bad_path_stops_nothing() {
    let model = format!("{AUTOMATA}{PASS}");
    let files = ["m/b.ra", "m/a/é ü.ra", "m/.hidden/c.ra", "m/notes.txt", "empty/notes.txt"];
    let folder = Folder::with(&files.map(|name| (name, model.as_str())));
    let run = folder.rac(&["check", "absent.ra", "m", "m/b.ra", "empty", "--format", "json"]);
    let native = |path: &str| path.replace('/', std::path::MAIN_SEPARATOR_STR);
    assert_eq!(run.column("checks", "file"), ["m/a/é ü.ra", "m/b.ra"].map(native));
    assert_eq!(run.column("diagnostics", "file"), ["absent.ra", "empty"]);
    assert_eq!(run.status, 2);
}

#[test]
fn an_error_in_an_imported_file_is_reported_once() {
    let import = "import \"lib.ra\";";
    let folder = Folder::with(&[("a.ra", import), ("b.ra", import), ("lib.ra", "automaton ;")]);
    assert_eq!(folder.rac(&["check", ".", "--format", "json"]).column("diagnostics", "line"), [1]);
}

#[test]
fn the_output_does_not_depend_on_the_number_of_jobs() {
    let source = format!("{AUTOMATA}for i in 1..40 {{ {FAIL} {PASS} }}");
    let [one, many] = ["1", "7"].map(|jobs| check(&source, &["--jobs", jobs]).untimed());
    assert!(one.ends_with("40 passed, 40 failed\n"));
    assert_eq!(one, many);
}

#[test]
fn colour_is_off_in_a_pipe_unless_asked_for() {
    let source = format!("{AUTOMATA}{FAIL}{ERROR}");
    let coloured = |options| check(&source, options).stdout.contains('\x1b');
    assert_eq!(
        [coloured(&[]), coloured(&["--color", "never"]), coloured(&["--color", "always"])],
        [false, false, true]
    );
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = support::command().args(["check", "-", "--jobs", "1"]).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(format!("{AUTOMATA}{FAIL}{PASS}").as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &[][..]));
}

#[test]
fn reports_keep_their_place_in_awkward_text() {
    let run = check("// \u{c} \u{2028} \u{85} \u{b}\r\n\rcheck \"é😀\": Absent is empty;\r\n", &[]);
    assert!(run.stdout.contains("<stdin>:3:13") && run.stdout.contains(" 3 │ check"), "{}", run.stdout);
    let long_line = format!("{}check", " ".repeat(100_000));
    for source in ["automaton A {", "automaton A {\n\n", "automaton é", "😀", "check \"", &long_line] {
        let run = check(source, &[]);
        assert!(run.status == 2 && run.stdout.contains("<stdin>:") && run.stdout.len() < 2000, "{run:?}");
    }
}

/// Stores a name in `register`, and then reads it again.
fn echo(register: u32) -> String {
    format!("{{p,q}}{{p}}{{(p)(q,{register})}}{{(p,put,{register},L,q)(q,get,{register},K,q)}}{{}}")
}

#[test]
fn compare_reads_any_format_and_names_the_files() {
    let model = "automaton Echo { registers r; initial p; p -> q on put(new r); q -> q on get(r); }";
    let folder =
        Folder::with(&[("a.txt", &echo(1)), ("b.ra", model), ("c.ra", &model.replace("get(r)", "get(_)"))]);
    assert_eq!(folder.rac(&["compare", "a.txt", "b.ra"]).status, 0);
    let run = folder.rac(&["compare", "b.ra", "c.ra"]);
    assert!(run.status == 1 && run.stdout.contains("b.ra:1") && run.stdout.contains("c.ra:1"), "{run:?}");
    assert_eq!(rac(&folder.path(""), &["compare", "-", "b.ra"], &echo(1)).status, 0);
    for files in [["a.txt", "absent"], ["-", "-"], [".", "b.ra"]] {
        assert_eq!(folder.rac(&["compare", files[0], files[1]]).status, 2);
    }
}

#[test]
fn from_sets_the_states_and_the_shared_names() {
    let folder = Folder::with(&[("a", &echo(1)), ("b", &echo(2))]);
    let from = |starts| folder.rac(&["compare", "a", "b", "--from", starts]);
    assert_eq!(from("(q,{(1,2)},q)").status, 0);
    assert_eq!(from(" ( q , { ( 1 , 2 ) } , q ) ").status, 0);
    assert_eq!(from("(q,{},q)").status, 1);
    assert_eq!(from("(p,{},q)").status, 1);
    for (starts, cause) in [
        ("(z,{},q)", "no state `z`"),
        ("(q,{(7,2)},q)", "no register `7`"),
        ("(p,{(1,2)},q)", "available in state `p`"),
        ("q,q", "write a start as in"),
    ] {
        let run = from(starts);
        assert!(run.status == 2 && run.stderr.contains(cause), "{run:?}");
    }
}

#[test]
fn the_examples_pass_without_warnings() {
    let run = rac(root(), &["check", "examples", "--format", "json"], "");
    assert_eq!((run.status, &run.json()["diagnostics"]), (0, &json!([])));
}

#[test]
fn the_readme_shows_the_real_model_and_its_real_counterexample() {
    let [readme, model] =
        ["README.md", "docs/tickets.ra"].map(|name| std::fs::read_to_string(root().join(name)).unwrap());
    let output = rac(root(), &["check", "docs/tickets.ra"], "").untimed();
    assert!(readme.contains(&format!("```\n{model}```")));
    assert!(readme.contains(&format!("$ rac check docs/tickets.ra\n{output}```")), "{output}");
}
