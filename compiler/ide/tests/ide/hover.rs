use crate::open;

#[track_caller]
fn check(source: &str, expected: &str) {
    let (_, analysis, offset) = open(source);
    let markdown = analysis.hover(offset).map(|hover| hover.markdown).unwrap_or_default();
    assert!(markdown.contains(expected), "{source}\n{markdown}");
}

#[test]
fn notation() {
    for (class, rest, expected) in [
        ("RA(S#)", "t(new a)", "`p —(t, ∅, a, ∅)→ q`"),
        ("FRA(S#)", "t(fresh)", "`p —(t, ⊛, 0, ∅)→ q`"),
        ("RA(S#)", "t(a) do a := #, b := #", "`p —(t, {a}, 0, {a, b})→ q`"),
        ("RA(M#)", "t({a} ?x) do b := x", "`p —(t, {a}, b, ∅)→ q`"),
        ("RA(M#)", "t(a)", "because other registers may hold the name too"),
        ("RA(M#)", "t(any a)", "because it takes one for each set"),
        ("RA(M#)", "t(new, new)", "because the letter does not carry exactly one name"),
        ("RA(M#)", "t(new) when a == b", "because it has a guard"),
        ("RA(M#)", "t(new) do a := b", "because it copies"),
    ] {
        check(
            &format!("automaton A : {class} {{ registers a, b; initial p; oops; p $0-> q on {rest}; }}"),
            expected,
        );
    }
}

#[test]
fn complexity() {
    for (class, expected) in [
        ("RA(SF)", "in NP"),
        ("FRA(S#0)", "PSPACE-complete"),
        ("RA(S#)", "EXPTIME-complete"),
        ("FRA(MF)", "EXPTIME-complete"),
        ("RA(M#0)", "EXPTIME-complete"),
        ("VPDRA(SF)", "undecidable"),
    ] {
        check(&format!("automaton $0A : {class} {{ broken }}"), expected);
        check(&format!("automaton A : $0{class} {{ initial p; }}"), expected);
    }
}

#[test]
fn states_name_their_instances() {
    let model = "automaton A(n) { states q[0..n]; initial q[0]; for i in 1..n { q[i - 1] -> q[i] on t; } final q[2]; }\n\
                 check A(2) at q[1] ~ A(3);";
    for (word, expected) in [
        ("q[0];", "A(2):q[0] A(3):q[0]"),
        ("q[i] ", "A(2):q[1] A(2):q[2] A(3):q[1] A(3):q[2] A(3):q[3]"),
        ("q[2]", "A(2):q[2] A(3):q[2]"),
        ("q[1]", "A(2):q[1]"),
    ] {
        let (_, analysis, offset) = open(&model.replace(word, &format!("$0{word}")));
        let states = analysis.hover(offset).unwrap().states.into_iter().map(|found| {
            let automaton = &analysis.compilation().automata[found.instance].automaton;
            format!("{}:{}", automaton.name, automaton.states[found.state.index()].name)
        });
        assert_eq!(states.collect::<Vec<_>>().join(" "), expected);
    }
}

#[test]
fn texts() {
    let model = "import \"m.xml\" as M;\n// Keeps a key.\nautomaton Safe { registers key, spare; initial shut with spare = 's;\n\
        shut -> open on set(new key);\n\
        open -> open on try(?x, fresh) when x == key || !(spare == # && x != 'k) do spare := key, key := # push F(spare); }\n\
        automaton Row(n) { registers r[1..n]; initial q[0]; for i in 1..n { q[i - 1] -> q[i] on set(new r[i]); } }\n\
        check Row(1) == Safe; check Row(2) ~ M;\n//- m.xml\n$FOREIGN";
    let cursors = [
        "Safe {",
        "Row(n)",
        "Row(2)",
        "M;",
        "\"m.xml",
        "set(new key",
        "on try",
        "shut ->",
        "q[i] on",
        "key);",
        "spare;",
        "r[i]",
        "x == key",
        "i - 1",
        "new key",
        "== Safe",
    ];
    let shown = cursors.map(|cursor| {
        let (_, analysis, offset) = open(&model.replacen(cursor, &format!("$0{cursor}"), 1));
        format!("======== {cursor}\n{}\n", analysis.hover(offset).unwrap().markdown)
    });
    insta::assert_snapshot!(shown.concat());
}

#[test]
fn names_stay_text() {
    check("automaton A { initial $0\"a`[b](c)\"; }", "`` \"a`[b](c)\" ``");
}

#[test]
fn systems_and_constants() {
    let cell = "automaton Cell { registers m; initial e; e -> f on put(any m); f -> e on get(m); }";
    check(&format!("{cell} system $0Two {{ part a = Cell; part b = Cell; hide get; }}"), "RA(M#0)");
    check("const N = 2 * 3; automaton A { registers r[1..$0N]; initial q; }", "const N = 2 * 3;");
}
