//! RALib's XML: what it means, how it goes wrong, and that what is written reads back.

mod support;

use std::sync::Arc;

use fastrand::Rng;
use rac_budget::Budget;
use rac_check::{Outcome, run_check};
use rac_formats::ralib;
use rac_generators::{Shape, random_definition, seeds, stack_free_classes};
use rac_ir::{Automaton, Claim, Problem, Process, Relation};
use support::Folder;

const GLOBALS: &str = r#"<constants><constant type="int" name="one">1</constant></constants>
<globals><variable type="int" name="a">0</variable><variable type="int" name="b">2</variable></globals>"#;

/// Locations `p` and `q`; inputs `in(x)`, `both(x)` and `two(x, y)`; outputs `out(a)`, `both(x)` and `ok`.
fn model(globals: &str, transitions: &str) -> String {
    let one = |symbol, name| format!(r#"<symbol name="{symbol}"><param type="int" name="{name}"/></symbol>"#);
    let (input, both, output) = (one("in", "x"), one("both", "x"), one("out", "a"));
    format!(
        r#"<register-automaton><alphabet>
<inputs>{input}{both}<symbol name="two"><param type="int" name="x"/><param type="key" name="y"/></symbol></inputs>
<outputs>{output}{both}<symbol name="ok"/></outputs></alphabet>
{globals}
<locations><location name="p" initial="true"/><location name="q"/></locations>
<transitions>{transitions}</transitions></register-automaton>"#
    )
}

/// `head` is the source, the target, the symbol and perhaps the parameters.
fn edge(head: &str, guard: &str, assignments: &[(&str, &str)]) -> String {
    let attributes = ["from", "to", "symbol", "params"].iter().zip(head.split(' '));
    let attributes: String = attributes.map(|(name, value)| format!(r#" {name}="{value}""#)).collect();
    let assignments: String =
        assignments.iter().map(|(to, value)| format!(r#"<assign to="{to}">{value}</assign>"#)).collect();
    let guard = guard.replace('&', "&amp;").replace('<', "&lt;");
    format!(
        "<transition{attributes}><guard>{guard}</guard><assignments>{assignments}</assignments></transition>\n"
    )
}

#[track_caller]
fn assert_means(globals: &str, edges: &[String], source: &str) {
    let source = format!("automaton M {{ registers a, b; initial p with a = '0, b = '2; {source} }}");
    let folder = Folder::with(&[("m.xml", &model(globals, &edges.concat())), ("m.ra", &source)]);
    let run = folder.rac(&["compare", "m.xml", "m.ra"]);
    assert_eq!(run.status, 0, "{}", run.stdout);
}

#[test]
fn parameters_hide_variables_and_default_to_the_declared_names() {
    let show = edge("q p out", "", &[]);
    let source = "p -> q on in(?x) when x != b do a := x; q -> p on out(a);";
    assert_means(GLOBALS, &[edge("p q in", "x != b", &[("a", "x")]), show.clone()], source);
    assert_means(GLOBALS, &[edge("p q in a", "a != b", &[("a", "a")]), show], source);
}

#[test]
fn guards_have_the_usual_precedence_and_numbers_are_constants() {
    let check = |guard, source: &str| {
        assert_means(
            GLOBALS,
            &[edge("p q two", guard, &[])],
            &format!("p -> q on two(?x, ?y) when {source};"),
        );
    };
    check("x==a || x==b && y==one", "x == a || (x == b && y == '1)");
    check("(x==a || x==b) && !(y == 1.0)", "(x == a || x == b) && y != '1");
    check("false || true && x == +07 && -0.50 != x", "x == '7 && x != '\"-0.5\"");
    check("y == 7", "y == '7");
    check("y == 7 && x == 7", "y == 'key[7] && x == '7");
}

#[test]
fn assignments_are_simultaneous_and_outputs_come_after_them() {
    let edges = [edge("p q in", "", &[("a", "x")]), edge("q p out a", "a != b", &[("a", "b"), ("b", "a")])];
    assert_means(GLOBALS, &edges, "p -> q on in(any a); q -> p on out(b) when a != b do a := b, b := a;");
}

#[test]
fn a_fresh_output_is_neither_seen_before_nor_a_constant() {
    let edges = [edge("p q both", "", &[]), edge("q p both a", "", &[("a", "__fresh__")])];
    assert_means(GLOBALS, &edges, "p -> q on both(_); q -> p on both(fresh a);");
    let folder = Folder::with(&[("m.xml", &model(GLOBALS, &edges.concat())), ("log", "both('5) both('1)")]);
    assert!(folder.rac(&["run", "m.xml", "m", "log"]).stdout.contains("'1 was known from the start"));
}

#[test]
fn types_tell_values_apart() {
    let globals = r#"<globals><variable type="int" name="a">0</variable><variable type="int" name="b">0.0</variable>
        <variable type="key" name="c">0</variable></globals>"#;
    assert_means(globals, &[edge("p q in", "a == b && a != c", &[])], "p -> q on in(_);");
}

#[test]
fn a_type_that_tells_nothing_apart_is_no_part_of_a_name() {
    let globals = r#"<constants><constant type="key" name="none">5</constant></constants>
        <globals><variable type="int" name="spare">5</variable><variable type="key" name="a">0</variable>
        <variable type="id" name="b">0</variable></globals>"#;
    let edges = [edge("p q in", "x != none", &[("b", "a")]), edge("q p out b", "", &[])];
    assert_means(globals, &edges, "p -> q on in(?x) when x != '5; q -> p on out('0);");
}

#[test]
fn each_dialect_means_what_the_plain_form_does() {
    let edges = [edge("p q in", "x == a || x != one", &[("b", "x")]), edge("q p out b", "", &[])];
    let plain = model(GLOBALS, &edges.concat());
    type Changes<'a> = &'a [(&'a str, &'a str)];
    let dialects: [(Changes, &[&str]); 9] = [
        (&[("x == a || x != one", "'x' == 'a' || 'x'!='one'")], &[]),
        (&[(">x<", ">'x'<"), (r#"to="b""#, r#"to="'b'""#), (r#"params="b""#, r#"params="'b'""#)], &[]),
        (&[("x == a", "x=a")], &[]),
        (&[("<guard>", "<guards><guard>"), ("</guard>", "</guard></guards>")], &[]),
        (&[("<guard></guard>", "<guards/>")], &[]),
        (&[("<alphabet>", "\n// the letters\n<alphabet>")], &[]),
        (&[("<transitions>", "<transitions>\nthe steps\n")], &["the steps"]),
        (&[("<location ", r#"<location final="true" "#)], &[]),
        (&[(r#""q"/>"#, r#""q" final="false"/>"#)], &["false"]),
    ];
    for (changes, warned) in dialects {
        let text = changes.iter().fold(plain.clone(), |text, (old, new)| text.replace(old, new));
        assert!(text != plain && ralib::is_ralib(&text), "{changes:?}");
        let read = ralib::read("m", &text).unwrap_or_else(|error| panic!("{error}: {text}"));
        assert_eq!(read.automaton, ralib::read("m", &plain).unwrap().automaton, "{changes:?}");
        assert_eq!(Vec::from_iter(read.warnings.into_iter().map(|warning| &text[warning.span])), warned);
    }
}

#[test]
fn a_mistake_is_reported_where_it_is() {
    let check = |text: String, place: &str, message: &str| {
        let error = ralib::read("m", &text).unwrap_err();
        assert_eq!(&text[error.span.clone()], place, "{error}");
        assert!(error.message.contains(message), "{error}");
    };
    let with = |edge: String| model(GLOBALS, &edge);
    let guard = |guard: &str| with(edge("p q in", guard, &[]));
    check(guard("x == a || x >= b"), "x == a || x >= b", "the ordering `>=`");
    check(guard("x == (a + 1)"), "x == (a + 1)", "arithmetic");
    check(guard("a-1 != x"), "a-1 != x", "arithmetic");
    check(guard("x == c"), "x == c", "`c` is no variable");
    check(guard("(x == a"), "(x == a", "expected `)`");
    check(guard(&"(".repeat(9999)), &"(".repeat(9999), "nested");
    check(with(edge("p q in", "", &[("a", "__fresh__")])), "__fresh__", "does not output");
    check(with(edge("q p out b", "", &[("a", "__fresh__")])), "__fresh__", "does not output");
    check(with(edge("p q in", "", &[("a", "x"), ("a", "b")])), "a", "assigned twice");
    check(with(edge("p q in", "", &[("one", "x")])), "one", "not a variable");
    check(with(edge("p q in u,v", "", &[])), "u,v", "arity 1");
    check(with(edge("p q two u,u", "", &[])), "u,u", "two parameters");
    check(with(edge("p r in", "", &[])), "r", "not declared");
    check(with(edge("p q get", "", &[])), "get", "not in the alphabet");
    check(with(edge("p p both", "", &[])), "both", "an input or an output");
    check(guard("").replace(r#""q"/>"#, r#""q" initial="true"/>"#), "q", "second initial");
    check(guard("").replace(r#""q"/>"#, r#""q" accepts="true"/>"#), "accepts", "no attribute");
    check(guard("x == 'c'"), "x == 'c'", "`'c'` is no variable");
    check(guard("x =< a"), "x =&lt; a", "the ordering `<`");
    let two = "<guards><guard>x == a</guard><guard >x == b</guard></guards>";
    check(guard("").replace("<guard></guard>", two), "<guard >", "a second `<guard>`");
    check(guard("").replace("<guard></guard>", "<guards>x == a</guards>"), "x == a", "found the text");
    check(guard("").replace("true", "false"), "<register-automaton>", "no location is initial");
    let doctype = r#"<!DOCTYPE register-automaton [<!ENTITY e SYSTEM "absent.txt">]>"#;
    check(doctype.to_owned() + &guard("").replace(">2<", ">&e;<"), "&e;", "unknown entity");
}

#[test]
fn damage_gives_an_error_and_no_panic() {
    let edges =
        [edge("p q two", "(x==a||y!=1)&&x!=y", &[("a", "x")]), edge("q p out", "", &[("a", "__fresh__")])];
    let whole: Vec<char> = model(GLOBALS, &edges.concat()).chars().collect();
    for seed in seeds(2000) {
        let (random, mut damaged) = (&mut Rng::with_seed(seed), whole.clone());
        let start = random.usize(..whole.len());
        let end = whole.len().min(start + random.usize(..4));
        damaged.splice(
            start..end,
            random.choice(["", "é", "<", "\"", "&", "/", "e9", " ", "-"]).unwrap().chars(),
        );
        let text = String::from_iter(damaged);
        if let Err(error) = ralib::read("m", &text) {
            assert!(text.get(error.span).is_some(), "seed {seed}");
        }
    }
}

#[test]
fn what_cannot_be_written_is_refused_with_the_reason() {
    for (body, reason) in [
        ("p -> q on t(fresh a);", "makes this an input"),
        ("p -> p on t(new a);", "makes this an output"),
        ("p -> q on t(?x) push F(x);", "the stack"),
        ("final q; p -> q on t;", "`p` is not final"),
        ("p -> q on u; q -> p on t(fresh ?x) do a := x, b := x;", "two registers"),
    ] {
        let folder =
            Folder::with(&[("m.ra", &format!("automaton M {{ registers a, b; initial p; {body} }}"))]);
        let run = folder.rac(&["compile", "m.ra", "--emit", "ralib"]);
        assert!(run.status == 2 && run.stderr.contains(reason), "{run:?}");
    }
}

/// RALib would take such a variable for the fresh name, and throws if that is output in turn.
#[track_caller]
fn assert_no_output_reads_what_it_makes_fresh(text: &str) {
    for transition in text.split("<transition ") {
        let assignments = transition.split("<assign to=\"").skip(1).filter_map(|rest| rest.split_once("\">"));
        for (variable, _) in assignments.filter(|(_, value)| value.starts_with("__fresh__")) {
            assert!(!transition.contains(&format!(">{variable}</assign>")), "{text}");
        }
    }
}

#[test]
fn a_register_whose_old_name_is_needed_takes_the_fresh_one_a_step_later() {
    for output in
        ["swap(a, fresh a)", "swap(fresh a, a)", "swap(fresh a) do b := a", "swap(a, b, fresh b, fresh a)"]
    {
        let source = format!(
            "automaton M {{ registers a, b; initial p with a = '1, b = '2;
             p -> q on use(a); p -> q on copy do b := a; p -> q on set(any a); p -> q on skip; q -> p on {output}; }}"
        );
        let folder = Folder::with(&[("m.ra", &source)]);
        let run = folder.rac(&["compile", "m.ra", "--emit", "ralib", "-o", "m.xml"]);
        assert_eq!((run.status, &*run.stderr), (0, ""));
        assert_no_output_reads_what_it_makes_fresh(&std::fs::read_to_string(folder.path("m.xml")).unwrap());
        assert_eq!(folder.rac(&["compare", "m.ra", "m.xml"]).status, 0, "{output}");
    }
}

#[test]
fn expressible_random_automata_come_back_bisimilar() {
    let mut outputs = 0;
    for (seed, class) in seeds(60).flat_map(|seed| stack_free_classes().map(move |class| (seed, class))) {
        let shape = Shape { general: true, registers: 3, states: 4, density: 4, ..Shape::small(class) };
        let mut definition = random_definition(shape, &mut Rng::with_seed(seed));
        if seed % 2 == 0 {
            let names = (definition.registers.iter_mut().chain(&mut definition.constants))
                .chain(definition.states.iter_mut().map(|state| &mut state.name))
                .chain(definition.tags.iter_mut().map(|tag| &mut tag.name));
            names.for_each(|name| *name = format!(" {name}\"<\\%&',\n\t]]> "));
        }
        // Each refusal names a transition, and the rest can be written.
        let (original, text) = loop {
            let automaton = Automaton::new(definition.clone(), Some(class)).unwrap();
            match ralib::write(&automaton) {
                Ok(text) => break (automaton, text),
                Err(error) => drop(definition.transitions.remove(error.transition.unwrap().index())),
            }
        };
        assert_no_output_reads_what_it_makes_fresh(&text);
        outputs += usize::from(!text.contains("<outputs/>"));
        let copy = ralib::read("copy", &text).unwrap_or_else(|error| panic!("{error}: {text}")).automaton;
        let [left, right] = [original, copy].map(|automaton| Process::initial(Arc::new(automaton)));
        let claim = Claim::Related { relation: Relation::Bisimilar, left, right };
        let report = run_check(&Problem { claim, history: Vec::new() }, false, &Budget::default());
        assert_eq!(report.outcome, Outcome::Pass, "seed {seed}, {class}: {text}");
    }
    assert!(outputs >= 4 * seeds(60).count(), "{outputs}");
}
