//! Processes and finite machines through the commands.

mod support;

use support::Folder;

const FILES: [(&str, &str); 7] = [
    ("chain.pi", "Cell(i,o) = i(x).o'<x>.Cell(i,o)\n$m.(Cell(put,m) | Cell(m,get))\n"),
    ("cell.pi", "Cell = put(x).get'<x>.Cell\nCell\n"),
    ("bag.pi", "Bag = put(x).(get<x>.0 | Bag)\nBag\n"),
    ("test", "A(a)=$b.a<b>.b(x).0\nB(a)=$c.(a<c>.0|c(y)._t.0)\nTEST A(a) WITH B(a)\n"),
    (
        "coffee.dot",
        "digraph g { __start0 -> s0; s0 -> s1 [label=\"coin / ok\"]; s1 -> s0 [label=\"press / cup\"]; }",
    ),
    ("coffee.aut", "des (0,5,5)\n(0,coin,1)\n(1,ok,2)\n(2,press,3)\n(3,i,4)\n(4,cup,0)\n"),
    (
        "uses.ra",
        "import \"cell.pi\" as Cell; import \"coffee.dot\" as Coffee;
        automaton Spec { registers m; initial e; e -> f on in('put, any m); f -> e on out('get, m); }
        automaton Feeder { registers k; initial p; p -> q on in('put, fresh k); q -> p on out(_, k); }
        automaton Mint { initial p; p -> p on out('get, fresh); }
        system Fed { part cell = Cell; part feeder = Feeder; hide in; }
        check Cell ~ Spec;
        check Fed ~~ Mint;
        check Cell accepts [in('put, 'a), out('get, 'a)];
        check Coffee accepts [coin, ok, press];",
    ),
];

#[test]
fn compare_gives_each_verdict_with_evidence() {
    let folder = Folder::with(&FILES);
    for (arguments, status) in [
        ("test", 1),
        ("test --relation weak", 0),
        ("cell.pi chain.pi --relation weakly-simulated", 0),
        ("bag.pi chain.pi --relation weak", 1),
        ("bag.pi cell.pi", 1),
        ("coffee.dot coffee.aut --relation weak", 0),
        ("coffee.dot coffee.aut", 1),
    ] {
        let words =
            Vec::from_iter(["compare", "--evidence", "proofs"].into_iter().chain(arguments.split(' ')));
        assert_eq!(folder.rac(&words).status, status, "{arguments}");
    }
    assert!(folder.rac(&["verify", "proofs"]).stdout.ends_with("7 valid\n"));
}

#[test]
fn an_imported_process_is_an_automaton_like_any_other() {
    let run = Folder::with(&FILES).rac(&["check", "uses.ra", "--certify", "--deny", "warnings"]);
    assert!(run.status == 0 && run.stdout.ends_with("4 passed\n"), "{run:?}");
}

#[test]
fn a_process_that_grows_is_unknown_for_that_cause() {
    let run = Folder::with(&FILES).rac(&["compare", "bag.pi", "bag.pi", "--timeout", "0.3"]);
    assert!(run.status == 3 && run.stdout.contains("grow without end"), "{run:?}");
}

#[test]
fn dead_threads_do_not_pile_up() {
    let spawning = "P = a(x).$y.(y(z).y<z>.0 | ([x=b]P) | ([x!=b]P) | $u.u<u>.0 + $v.v(w).0)\nP";
    let folder = Folder::with(&[("spawning.pi", spawning), ("plain.pi", "P = a(x).P\nP")]);
    assert_eq!(folder.rac(&["compare", "spawning.pi", "plain.pi", "--certify"]).status, 0);
}

#[test]
fn one_file_needs_a_test_and_a_test_is_no_single_automaton() {
    let folder = Folder::with(&FILES);
    for (arguments, cause) in
        [(&["compare", "cell.pi"][..], "has no `TEST`"), (&["compare", "test", "cell.pi"], "but it has 2")]
    {
        let run = folder.rac(arguments);
        assert!(run.status == 2 && run.stdout.contains(cause), "{run:?}");
    }
}

#[test]
fn what_is_compiled_reads_back_strongly_bisimilar() {
    let folder = Folder::with(&FILES);
    for (file, form) in
        [("chain.pi", "ra"), ("chain.pi", "json"), ("coffee.dot", "aut"), ("coffee.aut", "ra")]
    {
        assert_eq!(
            folder.rac(&["compile", file, "--emit", form, "-o", "flat.txt"]).status,
            0,
            "{file} {form}"
        );
        assert_eq!(folder.rac(&["compare", file, "flat.txt", "--certify"]).status, 0, "{file} {form}");
    }
    let run = folder.rac(&["compile", "cell.pi", "--emit", "aut"]);
    assert!(run.status == 2 && run.stderr.contains("the format has no names"), "{run:?}");
}

#[test]
fn a_counterexample_shows_the_processes_as_they_are_written() {
    insta::assert_snapshot!(
        Folder::with(&FILES).rac(&["compare", "chain.pi", "cell.pi", "--relation", "weak"]).untimed()
    );
}

#[test]
fn a_process_that_grows_silently_is_refuted_by_what_it_does() {
    let spawning = "Ask(c) = c<c>.Ask(c)\nServe(c) = c(x).(Serve(c) | a(y).b<y>.0)\n$c.(Ask(c) | Serve(c))";
    let folder = Folder::with(&[("spawning.pi", spawning), ("cell.pi", "Cell = a(y).b<y>.Cell\nCell")]);
    for [left, right] in [["spawning.pi", "cell.pi"], ["cell.pi", "spawning.pi"]] {
        let run = folder.rac(&["compare", left, right, "--relation", "weak", "--timeout", "120"]);
        assert!(run.status == 1 && run.stdout.contains("cell cannot follow"), "{run:?}");
    }
    // The cell is simulated, which no finite part of the other side may be taken to refute.
    let run = folder.rac(&[
        "compare",
        "cell.pi",
        "spawning.pi",
        "--relation",
        "weakly-simulated",
        "--timeout",
        "1",
    ]);
    assert_eq!(run.status, 3, "{run:?}");
}
