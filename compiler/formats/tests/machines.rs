//! Processes, Graphviz machines and Aldebaran files: what they mean, and how their mistakes are told.

use rac_formats::{Format, Loaded, ReadError, aut, dot, pi};
use rac_ir::Body;
use rac_ir::calculus::Thread;

fn read(text: &str) -> Result<Loaded, ReadError> {
    match Format::of_content(text) {
        Some(Format::Dot) => dot::read("m", text),
        Some(Format::Aut) => aut::read("m", text),
        _ => pi::read("m", text).map(|mut all| all.remove(0)),
    }
}

/// Each state that accepts has a `*`, and the initial one comes first.
fn listing(text: &str) -> String {
    let automaton = read(text).unwrap().automaton;
    let state = |id: rac_ir::StateId| {
        let state = &automaton.states[id.index()];
        format!("{}{}", state.name, if state.accepting { "*" } else { "" })
    };
    let steps = automaton.transitions.iter().map(|step| {
        let tag = if automaton.is_silent(step) { "τ" } else { &automaton.tags[step.tag.index()].name };
        format!("{} -{tag}-> {}", state(step.from), state(step.to))
    });
    Vec::from_iter([state(automaton.initial.state)].into_iter().chain(steps)).join("; ")
}

#[test]
fn each_dialect_groups_its_own_way() {
    for (text, grouped) in [
        ("a(x).0 + b(y).0 | c'<c>.0", "(a(x).0 + b(y).0) | c<c>.0"),
        ("TEST a(x).0 + b(y).0 | c<c>.0 WITH 0", "a(x).0 + (b(y).0 | c<c>.0)"),
        ("a(x).[x!=b]x<x>.0 + x<b>.0 | 0", "a(x).[x!=b]((x<x>.0 + x<b>.0) | 0)"),
        ("TEST a(x).[x#b]x<x>.0 + c<b>.0 WITH 0", "a(x).[x#b]x<x>.0 + c<b>.0"),
        ("P = a(x).Q Q = $x.a<x>.P (P | Q)", "P | Q"),
        ("a(x).a(x).x<x>.0 // the inner one", "a(x).a(x2).x2<x2>.0"),
    ] {
        let automaton = read(text).unwrap().automaton;
        let Body::Process(calculus, 0) = automaton.body() else { panic!("{text}") };
        assert_eq!(calculus.print(&[], vec![Thread { node: calculus.roots[0], names: Vec::new() }]), grouped);
    }
}

#[test]
fn machines_mean_what_their_tools_mean() {
    let graph =
        |body: &str| format!("/* learned */ digraph g {{ __start0 [shape=none]; __start0 -> p; {body} }}");
    for (text, expected) in [
        (
            graph(r#"p -> q [label="a/x/y"]; q -> p [label="b/c / z"]"#),
            "p*; p* -a-> p after a*; p after a* -x/y-> q*; q* -b/c-> q after b/c*; q after b/c* -z-> p*",
        ),
        (
            graph(r#"p [label="p|off"]; q [label="{ q | on }"]; q -> p [label=t]"#),
            "__start*; __start* -off-> p*; q* -t-> q after t*; q after t* -off-> p*",
        ),
        (
            graph(r#"node [shape=doublecircle]; p -> q -> p [label=1]; p -> p [label="\"0\""]"#),
            "p; p -1-> q*; q* -1-> p; p -\"0\"-> p",
        ),
        (graph("p -> état [label=“é/ü”]"), "p*; p* -é-> p after é*; p after é* -ü-> état*"),
        (
            "des (1, 3, 4000000000)\r(1, \"f(1, 2)\", 7)\r\n\n(7, i, 1)\n(7,\"tau\",7)".into(),
            "1*; 1* -f(1, 2)-> 7*; 7* -τ-> 1*; 7* -τ-> 7*",
        ),
    ] {
        assert_eq!(listing(&text), expected);
    }
    assert_eq!(read(&graph("p -> p [label=a]")).unwrap().warnings.len(), 1);
}

#[test]
fn a_written_aldebaran_file_reads_back() {
    let text = "des (0, 3, 2)\n(0, \"a, b\", 1)\n(1, \"i\", 0)\n(1, \"é\", 1)\n";
    assert_eq!(aut::write(&read(text).unwrap().automaton).unwrap(), text);
}

#[test]
fn mistakes_have_a_place_and_a_cause() {
    let graph = |body: &str| format!("digraph {{\n__start0 -> p\n{body}\n}}");
    let deep = format!("{}0{}", "(0 + ".repeat(1001), ")".repeat(1001));
    for (text, place, cause) in [
        ("Cell = a(x).Celll\nCell".into(), "Celll", "is not defined"),
        ("P(a) = a(x).P(a,x)\nP(b)".into(), "P(a,x)", "takes 1 argument, but is given 2"),
        ("P = Q + a(x).0\nQ = $y.(0 | [y=y]P)\nP".into(), "P", "unguarded recursion"),
        ("P = 0\nP(a) = 0\nP".into(), "P(a)", "defined already"),
        ("P(a,a) = 0\nP(b,b)".into(), "P(a,a)", "two parameters"),
        ("a(x,y).0".into(), "a(x,y)", "exactly one name"),
        ("a<b>.0 + ".into(), "", "expected a process"),
        ("a<b> | 0".into(), "|", "expected `.`"),
        ("!a(x).0".into(), "!", "has no meaning"),
        ("P = 0".into(), "", "only defines"),
        ("a(x).0\nb(y).0".into(), "b(y).0", "a second"),
        ("_t.0 + _t.0 | 0".into(), "|", "differently"),
        (deep, "0", "nested more than 1000"),
        ("digraph { a -> b }".into(), "digraph", "no initial state"),
        (graph("p -> q"), "p -> q", "no label"),
        (graph("p -- q"), "--", "direction"),
        (graph("__start1 -> q;"), "__start1 -> q", "a second"),
        (graph("p -> q [label=\"a/b\"]; q -> p [label=c]"), "q -> p [label=c]", "no `/`"),
        (graph("état -> q [label=é b]"), "b]", "breaks off"),
        (
            graph("p -> p [label=\"a:0.5\"]; p -> q [label=\"a:0.5\"]"),
            "p -> p [label=\"a:0.5\"]",
            "a Markov decision process",
        ),
        (graph("p -> p [label=\"a/b:1.0\"]"), "p -> p [label=\"a/b:1.0\"]", "a stochastic Mealy machine"),
        (graph("p -> p [label=0.25] p -> q [label=0.75]"), "p -> p [label=0.25]", "a Markov chain"),
        (graph("p -> p [label=\"a:1\"]"), "p -> p [label=\"a:1\"]", "a Markov decision process"),
        (graph(&"subgraph {".repeat(8)), "{", "nested more than 8"),
        ("des (0,2,2)\n(0,a,1)".into(), "2", "the file has 1 transition"),
        ("des (0,1,2)\n(0,a,2)".into(), "2", "there is no state 2"),
        ("des (0,1,2)\n(0,\"a,1)".into(), "\"a", "one label"),
        ("des (0,1,2)\n(0,a)".into(), "(0,a)", "three fields"),
        ("des (0,1,2)\n(0,a,0 1/2 1)".into(), "0 1/2 1", "probabilistic"),
    ] {
        let error = read(&text).expect_err(&text);
        assert!(text[error.span.clone()] == *place && error.message.contains(cause), "{text:.80}\n{error:?}");
    }
}

#[test]
fn long_processes_need_no_deep_stack() {
    for unit in ["a(x).", "[a=b]", "$x.", "("] {
        let closing = if unit == "(" { ")".repeat(100_000) } else { String::new() };
        assert!(read(&format!("{}0{closing}", unit.repeat(100_000))).is_ok(), "{unit}");
    }
}
