//! `rac compile`: where the outputs go, and what they look like.

mod support;

use std::fs;

use support::{AUTOMATA, Folder, rac, root};

const LOCK: &str =
    "automaton Lock { registers r; initial q; q -> p on take(new r); p -> q on give(r) do r := #; }";
const STACK: &str = "automaton Stack(n) { registers r[1..n]; initial q[0];
  for i in 1..n { q[i-1] -> q[i] on put(new r[i]); q[i] -> q[i-1] on get(r[i]) do r[i] := #; } }";

fn emitted(source: &str, form: &str) -> String {
    let run = rac(root(), &["compile", "-", "--emit", form], source);
    assert_eq!(run.status, 0, "{run:?}");
    run.stdout
}

fn listing(folder: &Folder, name: &str) -> Vec<String> {
    let root = folder.path(name);
    let files = walkdir::WalkDir::new(&root).sort_by_file_name().into_iter().flatten();
    let files = files.filter(|entry| entry.file_type().is_file());
    files
        .map(|entry| entry.path().strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/"))
        .collect()
}

#[test]
fn a_converted_model_reads_like_source() {
    let model = "{a,b}{a}{(a,1,2,3)(b,4)}{(a,swap,4,L,b)(b,show,4,K,b)}{}";
    let folder = Folder::with(&[("my-model.txt", model)]);
    assert_eq!(
        folder.rac(&["compile", "my-model.txt", "--emit", "ra"]).stdout,
        "automaton MyModel : RA(S#) {
  registers r[1..4];
  initial a with r[1] = '1, r[2] = '2, r[3] = '3;

  a -> b on swap(new r[4]) do r[1..3] := #;
  b -> b on show(r[4]);
}
"
    );
    for (file, name) in [("last-state.2", "LastState_2"), ("3", "Model3"), ("for", "For"), ("%", "Model")] {
        assert_eq!(rac_formats::source::identifier(file), name);
    }
    assert!(emitted("{a}{a}{(a,1)}{(a,t,1,L,a)}{}", "ra").contains(": RA(SF) {"));
}

#[test]
fn binders_and_guards_give_way_to_arguments() {
    for (written, plain) in [
        ("t(?v) when v == a", "t(a)"),
        ("t(?v, ?w) when 'k == v && w == v", "t('k, 'k)"),
        ("t(?v) when v != a && b != v do a := v", "t(new a)"),
        ("t(?v) when v != a do a := v, b := b", "t(?x) when x != a do a := x"),
        ("t(?v) when v == a do a := b push F(v)", "t(?x) when x == a do a := b push F(x)"),
    ] {
        let text =
            emitted(&format!("automaton A {{ registers a, b; initial q; q -> q on {written}; }}"), "ra");
        assert!(text.contains(&format!("q -> q on {plain};")), "{written}: {text}");
    }
}

#[test]
fn a_drawing_keeps_the_variables_and_evaluates_the_indices() {
    let source = "automaton A { registers r[1..2]; initial q; for i in 2..2 { q -> q on t(_, ?v) when v != r[i - 1]; } }";
    let drawing = emitted(source, "dot");
    assert!(drawing.contains("t(_, ?v) when v != r[1]"), "{drawing}");
}

#[test]
fn a_tree_is_mirrored_around_bad_files() {
    let folder = Folder::with(&[
        ("in/bad.ra", "automaton {"),
        ("in/cut.json", "{\"format\": "),
        ("in/notes.txt", "Not a model."),
        ("in/package.json", "{\"name\": \"other\"}"),
        ("in/stack.ra", STACK),
        ("in/sub/lock.v2.ra", LOCK),
        ("in/sub/many.ra", &format!("import \"../stack.ra\"; {AUTOMATA} check Stack(2) ~ Stack(2);")),
        ("in/twin.ra", LOCK),
        ("in/twin.txt", "{a}{a}{}{}{}"),
    ]);
    let runs =
        ["1", "4"].map(|jobs| folder.rac(&["compile", "in", "--emit", "json", "-o", "in/out", "-j", jobs]));
    assert_eq!((runs[0].status, &runs[0].stderr), (2, &runs[1].stderr));
    for part in ["bad.ra", "cut.json", "twin.txt would go there too"] {
        assert!(runs[0].stderr.contains(part), "{part}: {}", runs[0].stderr);
    }
    let names = ["lock.v2", "many.Fresh", "many.New", "many.Same", "many.Stack_2"];
    assert_eq!(listing(&folder, "in/out"), names.map(|name| format!("sub/{name}.json")));
}

#[test]
fn one_text_needs_one_automaton_except_in_source() {
    let folder = Folder::with(&[("many.ra", AUTOMATA), ("stack.ra", STACK)]);
    for file in ["many.ra", "stack.ra"] {
        let run = folder.rac(&["compile", file, "--emit", "json"]);
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains("--automaton"), "{run:?}");
    }
    let run = folder.rac(&["compile", "stack.ra", "--emit", "json", "--automaton", "Stack(3)"]);
    assert_eq!(run.json()["registers"], serde_json::json!(["r[1]", "r[2]", "r[3]"]));
    assert_eq!(emitted(AUTOMATA, "ra").matches("automaton ").count(), 3);
    assert_eq!(folder.rac(&["compile", ".", "--emit", "dra", "--automaton", "New", "-o", "new"]).status, 0);
    assert_eq!(listing(&folder, "new"), ["many.xml"]);
    assert_eq!(folder.rac(&["compile", ".", "--emit", "dra", "--automaton", "Old", "-o", "new"]).status, 2);
}

#[test]
fn no_input_is_replaced() {
    let main = "import \"lock.ra\" as Copy;";
    let folder = Folder::with(&[("lock.ra", LOCK), ("main.ra", main)]);
    #[cfg_attr(not(unix), allow(unused_mut))]
    let mut outputs = vec!["main.ra", "./main.ra", "missing/../main.ra", "lock.ra", "."];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("lock.ra", folder.path("soft.ra")).unwrap();
        fs::hard_link(folder.path("main.ra"), folder.path("hard.ra")).unwrap();
        outputs.extend(["soft.ra", "hard.ra"]);
    }
    for output in outputs {
        let run = folder.rac(&["compile", "main.ra", "--emit", "ra", "-o", output]);
        assert!(run.status == 2 && run.stderr.contains("would replace the input"), "{output}: {run:?}");
    }
    assert_eq!(
        ["lock.ra", "main.ra"].map(|name| fs::read_to_string(folder.path(name)).unwrap()),
        [LOCK, main]
    );
}

#[test]
fn json_is_a_model_and_is_checked_again() {
    let json = emitted(LOCK, "json");
    let folder = Folder::with(&[
        ("lock.ra", LOCK),
        ("lock.json", &json),
        ("main.ra", "import \"lock.ra\"; import \"lock.json\" as Stored; check Lock ~ Stored;"),
    ]);
    for call in [&["compare", "lock.ra", "lock.json"][..], &["check", "main.ra"], &["symmetry", "lock.json"]]
    {
        assert_eq!(folder.rac(call).status, 0, "{call:?}");
    }
    for (old, new, line_with, message) in [
        ("RA(S#)", "RA(S#0)", "\"erase\"", "breaks the class"),
        ("\"to\": \"p\"", "\"to\": \"z\"", "\"z\"", "no state `z`"),
        ("\"erase\"", "\"wipe\"", "\"wipe\"", "unknown field"),
        ("\"version\": 1", "\"version\": 9", "\"format\"", "not version 9"),
        ("\"Lock\"", "Lock", "Lock", "invalid JSON"),
    ] {
        let damaged = json.replace(old, new);
        let run = rac(root(), &["symmetry", "-", "--format", "json"], &damaged);
        let error = &run.json()["diagnostics"][0];
        assert_eq!(error["line"], 1 + damaged.lines().position(|line| line.contains(line_with)).unwrap());
        assert!(run.status == 2 && error["message"].as_str().unwrap().contains(message), "{error}");
    }
}

#[test]
fn dra_refuses_at_the_transition() {
    for (transition, reason) in [
        ("q -> q on u(r, r)", "carries 2 names"),
        ("q -> q on u(r) push F", "uses the stack"),
        ("q -> q on u('k)", "constant `'k`"),
        ("q -> p on u(r)", "not final"),
    ] {
        let source =
            format!("automaton A {{ registers r; initial q; final q;\nq -> q on t(new r);\n{transition}; }}");
        let run = rac(root(), &["compile", "-", "--emit", "dra"], &source);
        assert!(run.status == 2 && run.stdout.is_empty(), "{run:?}");
        assert!(run.stderr.contains(reason) && run.stderr.contains("<stdin>:3:1"), "{}", run.stderr);
    }
}

#[test]
fn what_the_other_tool_would_treat_differently_is_written_with_a_warning() {
    let cases: [(&str, &str, &[&str]); 11] = [
        ("dra", "initial p; p -> q on t(new a); q -> p on t(a); q -> q on t(fresh b);", &[]),
        ("dra", "initial p with a = '1; p -> p on t(a);", &["start filled"]),
        ("dra", "initial p; p -> p on t('0);", &["start filled", "register 0"]),
        ("dra", "initial p; p -> p on t(new a); p -> q on t(fresh b);", &["deterministic"]),
        ("ralib", "initial p with a = '1, b = '2; p -> q on t(a); p -> r on t(b); p -> s on t(new a);", &[]),
        ("ralib", "initial p; p -> q on t('1); p -> r on t('2); q -> p on u; r -> p on v;", &[]),
        // Only a search shows that the two registers differ wherever they are tested.
        (
            "ralib",
            "initial p with a = '1, b = '1; p -> q on t(new a); q -> r on u; r -> s on t(a); r -> z on t(b);",
            &[],
        ),
        (
            "ralib",
            "initial p with a = '1, b = '1; p -> q on t(a); p -> r on t(b);",
            &["first enabled transition"],
        ),
        ("ralib", "initial p; p -> q on t(any); p -> r on t('1);", &["first enabled transition"]),
        ("ralib", "initial p; p -> q on t; q -> p on yes; q -> p on no;", &["first enabled output"]),
        (
            "ralib",
            "initial p; p -> q on t(any a, any b); q -> p on yes when a == b; q -> p on no when a != b;",
            &["ignores the guard"],
        ),
    ];
    for (form, body, expected) in cases {
        let folder = Folder::with(&[("m.ra", &format!("automaton M {{ registers a, b; {body} }}"))]);
        let run = folder.rac(&["compile", "m.ra", "--emit", form, "-o", "m.xml", "--format", "json"]);
        let diagnostics =
            run.column("diagnostics", "code").into_iter().zip(run.column("diagnostics", "message"));
        let warnings =
            Vec::from_iter(diagnostics.filter(|(code, _)| code == "W0102").map(|(_, it)| it.to_string()));
        assert_eq!((run.status, warnings.len()), (0, expected.len()), "{body}: {run:?}");
        assert!(expected.iter().zip(&warnings).all(|(part, warning)| warning.contains(part)), "{warnings:?}");
        assert_eq!(folder.rac(&["compare", "m.ra", "m.xml"]).status, 0, "{body}");
    }
}

#[test]
fn a_constant_that_no_transition_mentions_stays_seen_in_every_form() {
    let mut json: serde_json::Value =
        serde_json::from_str(&emitted("automaton A { initial p; p -> q on t(any); }", "json")).unwrap();
    let first = "automaton First { initial p; p -> q on t(fresh); }";
    // With an empty history every name is fresh.
    for (constants, status) in [(&[][..], 0), (&["7"], 1), (&["7", "8"], 1)] {
        json["constants"] = constants.into();
        let folder = Folder::with(&[("a.json", &json.to_string()), ("first.ra", first)]);
        for form in ["json", "ra", "dra", "ralib"] {
            assert_eq!(folder.rac(&["compile", "a.json", "--emit", form, "-o", "copy"]).status, 0);
            assert_eq!(
                folder.rac(&["compare", "copy", "first.ra"]).status,
                status,
                "{constants:?} as {form}"
            );
        }
    }
}

#[test]
fn no_two_outputs_differ_only_in_case() {
    let automaton = |name: &str| format!("automaton {name} {{ initial q; }}");
    let folder = Folder::with(&[
        ("in/Door.ra", &automaton("Door")),
        ("in/door.txt", "{q}{q}{}{}{}"),
        ("in/m.ra", &["Lock", "lock", "LOCK"].map(automaton).concat()),
    ]);
    assert_eq!(folder.rac(&["compile", "in", "--emit", "json", "-o", "out"]).status, 0);
    let names = ["Door", "door-2", "m.LOCK-3", "m.Lock", "m.lock-2"];
    assert_eq!(listing(&folder, "out"), names.map(|name| format!("{name}.json")));
    assert!(fs::read_to_string(folder.path("out/m.lock-2.json")).unwrap().contains("\"lock\""));
}

#[test]
fn a_file_in_no_known_format_gets_one_error_wherever_it_is_read() {
    for text in [
        "graph {\n".to_owned() + &"a -- b [label=\"x\"];\n".repeat(50) + "}",
        "time,event\n".to_owned() + &"1,open\n".repeat(20_000),
        "import os\nimport sys\nfor x in sys.argv:\n    print(x)\n".into(),
        "Check the logs.\nThen call me.\n".into(),
        "[1, 2, 3]".into(),
        "for (int i : all) {\n  int j = i;\n  use(j);\n}\n".into(),
        format!("{}\n{LOCK}\n", "A lock is free; then it is held.\n".repeat(20)),
    ] {
        let main = "import \"other.dat\" as M; check M ~ M;";
        let folder = Folder::with(&[("other.dat", &text), ("main.ra", main), ("lock.ra", LOCK)]);
        for call in [
            "check other.dat",
            "check main.ra",
            "compare lock.ra other.dat",
            "compile other.dat --emit ra -o out",
        ] {
            let run = folder.rac(&Vec::from_iter(call.split(' ').chain(["--format", "json"])));
            let messages = run.column("diagnostics", "message");
            let is_told = matches!(&messages[..], [only] if only.to_string().contains("no known format"));
            assert!(run.status == 2 && is_told, "{call} on {text:.40}: {messages:?}");
        }
    }
    for source in ["automaton {", "automata A { initial q; }", "# a lock\nautomaton A { initial q; }", "auto"]
    {
        let codes = support::check(source, &["--format", "json"]).column("diagnostics", "code");
        assert_eq!(codes[0], "E0001", "{source}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_shared_corpus_comes_back_bisimilar() {
    let corpus = root().join("../shared/corpus");
    let folder = Folder::with(&[]);
    for entry in walkdir::WalkDir::new(corpus) {
        let entry = entry.expect("../shared has the corpus");
        let path = entry.path().to_str().unwrap();
        if !path.ends_with(".xml") && !path.ends_with(".txt") {
            continue;
        }
        for form in ["ra", "json"] {
            let run = folder.rac(&["compile", path, "--emit", form, "-o", "copy"]);
            if run.status != 0 {
                assert!(run.stderr.contains("E0004") && path.contains("ralib"), "{path}: {run:?}");
                continue;
            }
            assert_eq!(
                folder.rac(&["compare", path, "copy", "--timeout", "60"]).status,
                0,
                "{path} as {form}"
            );
        }
    }
}
