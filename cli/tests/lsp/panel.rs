//! Graphs and plays for drawing.

use crate::*;

fn graph(text: &str, needle: &str) -> Value {
    let mut client = Client::start(&[]);
    client.open(URI, text);
    client.ask("rac/graph", cursor(URI, text, needle))
}

#[test]
fn the_automaton_under_the_cursor_is_a_graph() {
    let text = "// none\r\nautomaton Tür { registers r; initial on; final \"😀\";\r\n\
        on -> \"😀\" on öffne(new r);\r\n\"😀\" -> on on shut( // why\r\n r) do r := #; }";
    assert_eq!(graph(text, "none"), Value::Null);
    let graph = graph(text, "öffne");
    assert_eq!([&graph["name"], &graph["class"], &graph["registers"][0]], ["Tür", "RA(S#)", "r"]);
    assert_eq!(column(&graph["states"], "/name"), ["on", "😀"]);
    assert_eq!(column(&graph["states"], "/initial"), [true, false]);
    assert_eq!(column(&graph["states"], "/accepting"), [false, true]);
    assert_eq!(column(&graph["transitions"], "/label"), ["öffne(new r)", "shut(r) do r := #"]);
    assert_eq!(graph["transitions"][0]["location"], json!({"uri": URI, "range": range(2, 0, 27)}));
    assert_eq!(graph["omitted"], json!({"states": 0, "transitions": 0}));
}

#[test]
fn labels_have_their_loop_variables_evaluated() {
    let text = "automaton A(n) { registers r[1..n]; initial q; for i in n..n {
        q -> q on a(new r[i], ?v) when v != r[1] && (v == 'k || r[1] == #) do r[1] := v;
        q -> q on b({r[i]}) do r[1] := # push f(r[i]);
        q -> q on c pop f(any r[i]); } }
        check A(2) is empty;";
    let labels = [
        "a(new r[2], ?v) when v != r[1] && (v == 'k || r[1] == #) do r[1] := v",
        "b({r[2]}) do r[1] := # push f(r[2])",
        "c pop f(any r[2])",
    ];
    assert_eq!(column(&graph(text, "check")["transitions"], "/label"), labels);
}

const CHAIN: &str = "automaton Chain(n) { initial q[0]; for i in 1..n { q[i - 1] -> q[i] on t; }
    q[n] -> q[n] on end; }
    check Chain(300) ~ Chain(301);";

#[test]
fn a_large_automaton_is_cut_around_the_cursor() {
    let graph = graph(CHAIN, "end");
    let names = column(&graph["states"], "/name");
    assert_eq!((names.len(), &names[0], &names[59]), (60, &json!("q[241]"), &json!("q[300]")));
    assert_eq!(column(&graph["states"], "/truncated")[..2], [true, false]);
    assert_eq!(graph["omitted"], json!({"states": 241, "transitions": 241}));
}

#[test]
fn a_long_play_is_drawn_around_the_step_that_is_asked_for() {
    let mut client = Client::start(&[]);
    client.open(URI, CHAIN);
    let id = client.checks(URI, 1, &["fails"])[0]["id"].clone();
    let play = client.ask("rac/counterexample", json!({"uri": URI, "id": id, "step": 200}));
    assert_eq!(play["steps"].as_array().unwrap().len(), 301);
    for graph in play["graphs"].as_array().unwrap() {
        let names = column(&graph["states"], "/name");
        assert!(names.len() == 60 && names.contains(&json!("q[180]")) && names.contains(&json!("q[220]")));
    }
}

#[test]
fn the_strategy_answers_each_choice_of_defender() {
    let text = "automaton Late { initial p; p -> q on a; q -> r on b; q -> r on c; }
        automaton Early { initial p; p -> x on a; p -> y on a; x -> r on b; y -> r on c; }
        automaton Both { initial p; p -> x on a; p -> y on a; x -> r on b; y -> r on c;
            p -> q on a; q -> r on b; q -> r on c; }
        check Both ~ Early;";
    let mut client =
        Client::initialize(&[], json!({"capabilities": {}, "initializationOptions": {"panel": true}}));
    client.open(URI, text);
    client.checks(URI, 1, &["fails"]);
    let open = client.ask("textDocument/codeLens", document(URI))[1]["command"].clone();
    assert_eq!(open["command"], "rac.showCounterexample");
    let mut params = open["arguments"][0].clone();
    for choice in [0, 1] {
        params["path"] = json!([choice]);
        let play = client.ask("rac/counterexample", params.clone());
        assert_eq!((&play["sides"], &play["path"]), (&json!(["Both", "Early"]), &params["path"]));
        let [first, last] = [&play["steps"][0], &play["steps"][1]];
        let (answer, chosen) = (&first["answer"], &first["choices"][choice]);
        assert_eq!(
            [&answer["transition"], &answer["location"]],
            [&chosen["transition"], &chosen["location"]]
        );
        assert_eq!(
            [&answer["from"], &answer["to"]],
            [&play["start"][1]["stateId"], &answer["after"]["stateId"]]
        );
        assert_eq!(last["letter"], if chosen["state"] == "x" { "c" } else { "b" });
        assert_eq!(last["answer"], Value::Null);
    }
    client.edit(URI, 2, &text.replace("on c", "on d"));
    assert_eq!(client.ask("rac/counterexample", params), Value::Null);
}

#[test]
fn runs_on_a_word_have_places_hints_and_a_play() {
    let automaton = "automaton A { initial p; p -> q on a;\nq -> x on b;\nq -> y on b; }\n";
    for (claim, form, places) in [
        (
            "A is deterministic",
            "fork",
            &["1. A reads a, reaching q", "2. A reads b, reaching x", "2. A can also read b, reaching y"][..],
        ),
        ("A accepts [a, a]", "run", &["1. A reads a, reaching q"]),
    ] {
        let mut client = Client::start(&[]);
        client.open(URI, &format!("{automaton}check {claim};"));
        let diagnostic = client.diagnostics(URI, Some(1), 1).remove(0);
        let id = client.checks(URI, 1, &["fails"])[0]["id"].clone();
        assert_eq!(column(&diagnostic["relatedInformation"], "/message"), places);
        let play = client.ask("rac/counterexample", json!({"uri": URI, "id": id}));
        assert_eq!(play["form"], form);
        assert!(diagnostic["message"].as_str().unwrap().contains(play["word"].as_str().unwrap()));
        client.execute("rac.showSteps", json!({"uri": URI}));
        let whole = json!({"start": {"line": 0, "character": 0}, "end": {"line": 9, "character": 0}});
        let hints =
            client.ask("textDocument/inlayHint", json!({"textDocument": {"uri": URI}, "range": whole}));
        assert!(column(&hints, "/label").contains(&json!("1. a → q")), "{hints}");
    }
}

#[test]
fn a_system_is_drawn_as_its_parts_and_played_by_them() {
    let text = "automaton Cell { registers m; initial e; e -> f on put(any m); f -> e on get(m); }
        system Two { part a = Cell rename get as link; part b = Cell rename put as link; hide link; }
        check Two ~~ Cell;";
    let wiring = graph(text, "Two {");
    assert_eq!(column(&wiring["states"], "/name"), ["a: Cell", "b: Cell", "outside"]);
    assert_eq!(column(&wiring["transitions"], "/label"), ["link", "get", "put"]);
    assert_eq!(column(&wiring["transitions"], "/hidden"), [true, false, false]);
    let mut client = Client::start(&[]);
    client.open(URI, text);
    let id = client.checks(URI, 1, &["fails"])[0]["id"].clone();
    let play = client.ask("rac/counterexample", json!({"uri": URI, "id": id}));
    assert_eq!(column(&play["steps"][0]["lead"]["events"], "/letter"), ["put('a)", "link('a)"]);
}

#[test]
fn a_process_is_played_as_its_text() {
    let mut client = Client::start(&[]);
    client.open(&URI.replace(".ra", ".pi"), "a(x).$y.x<y>.0");
    let file = URI.rsplit('/').next().unwrap().replace(".ra", ".pi");
    client.open(
        URI,
        &format!("import \"{file}\" as P; automaton A {{ initial p; p -> q on in('a, _); }} check P ~ A;"),
    );
    let id = client.checks(URI, 1, &["fails"])[0]["id"].clone();
    let play = client.ask("rac/counterexample", json!({"uri": URI, "id": id}));
    assert_eq!(column(&play["graphs"], "/kind"), ["process", "automaton"]);
    assert_eq!(play["start"][0]["state"], "a(x).$y.x<y>.0");
    assert_eq!(play["steps"][1]["lead"]["label"], "x<y>.");
}
