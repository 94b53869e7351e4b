use crate::open;

/// `expected` is the fixture afterwards, or the refusal.
#[track_caller]
fn check((source, new_name, expected): (&str, &str, &str)) {
    let (mut fixture, analysis, offset) = open(source);
    let all = fixture.all();
    let outcome = analysis.rename(offset, new_name, &all.iter().collect::<Vec<_>>()).map(|changes| {
        changes.iter().for_each(|change| fixture.apply(&change.file.path, &change.edits));
        fixture.show()
    });
    assert_eq!(outcome.unwrap_or_else(|refusal| refusal.to_string()), expected);
}

#[test]
fn renames() {
    [
        ("automaton A { initial $0p; \"p\" -> q on p; }", "two words", "automaton A { initial \"two words\"; \"two words\" -> q on p; }"),
        (
            "automaton A { p -> p on $0t; } system S { part a = A rename t as u; part b = A; hide t; }",
            "v",
            "automaton A { p -> p on v; } system S { part a = A rename v as u; part b = A; hide v; }",
        ),
        ("automaton $0A {} system S { part a = 2 of A; }", "B", "automaton B {} system S { part a = 2 of B; }"),
        ("const $0N = 2; automaton A { registers r[1..N]; }", "M", "const M = 2; automaton A { registers r[1..M]; }"),
        ("automaton A { initial \"$0a b\"; }", "\"c\"", "automaton A { initial c; }"),
        ("automaton A { initial $0q[0]; \"q[0]\" -> q[1] on t; }", "s", "automaton A { initial s[0]; s[0] -> s[1] on t; }"),
        ("automaton A { registers $0a; p -> p on t(new a); }", "new", "automaton A { registers \"new\"; p -> p on t(new \"new\"); }"),
        ("automaton A { registers $0a; p -> p on t(new\"a\"); }", "b", "automaton A { registers b; p -> p on t(new b); }"),
        ("automaton A { p -> p on t('$0k); } check A accepts [t('k)];", "l", "automaton A { p -> p on t('l); } check A accepts [t('l)];"),
        ("automaton A { for $0i in 1..2 { q[i] -> } for j in 1..2 {} }", "j", "automaton A { for j in 1..2 { q[j] -> } for j in 1..2 {} }"),
        (
            "import \"b.ra\"; automaton A { p -> p on t; } check A ~ B;\n//- b.ra\nautomaton B { p -> p on $0t; }",
            "é",
            "import \"b.ra\"; automaton A { p -> p on é; } check A ~ B;\n//- b.ra\nautomaton B { p -> p on é; }",
        ),
        (
            "import \"b.ra\"; check B ~ B;\n//- b.ra\nautomaton $0B {}\n//- c.ra\nimport \"b.ra\" as B;",
            "C",
            "import \"b.ra\"; check C ~ C;\n//- b.ra\nautomaton C {}\n//- c.ra\nimport \"b.ra\" as B;",
        ),
    ]
    .into_iter()
    .for_each(check);
}

#[test]
fn refusals() {
    [
        ("$0automaton A {}", "B", "there is nothing to rename here"),
        ("check $0A is empty;", "B", "cannot find where `A` is declared"),
        ("automaton $0A {}", "check", "`check` is a keyword"),
        ("automaton $0A {}", "a b", "`a b` is not an identifier, which this automaton needs"),
        ("automaton A { initial $0p; }", " ", "the new name is empty"),
        ("automaton A { initial $0p[1]; }", "q[1]", "leave out the indices: they stay as they are"),
        ("automaton A { $0p -> q on t; }", "q", "`q` is taken by the state at main.ra:1"),
        (
            "automaton A { registers $0a;\np -> p on t(?x); }",
            "x",
            "`x` is taken by the variable at main.ra:2",
        ),
        (
            "automaton A { registers a;\np -> p on t(?$0x); }",
            "a",
            "`a` is taken by the register at main.ra:1",
        ),
        ("automaton A { p -> p on t(?$0x, ?y); }", "y", "`y` is taken by the variable at main.ra:1"),
        ("automaton A($0n) { for i in 1..n {} }", "i", "`i` is taken by the loop variable at main.ra:1"),
        (
            "automaton A { p -> p on $0t; }\nautomaton B { p -> p on u; } check A ~ B;",
            "u",
            "`u` is taken by the tag at main.ra:2",
        ),
        (
            "import \"b.ra\"; automaton A {}\n//- b.ra\nautomaton $0B {}",
            "A",
            "`A` is taken by the automaton at main.ra:1",
        ),
        (
            "import \"m.xml\" as M; automaton A { p -> p on $0get(any); } check A ~ M;\n//- m.xml\n$FOREIGN",
            "take",
            "`get` is also written in `m.xml`, which is not a `.ra` file",
        ),
        (
            "import \"m.xml\" as M; automaton A { p -> p on $0t(any); } check A ~ M;\n//- m.xml\n$FOREIGN",
            "get",
            "`get` is taken by the tag in `m.xml`",
        ),
    ]
    .into_iter()
    .for_each(check);
}

#[test]
fn preparation_drops_quotes_and_indices() {
    let (fixture, analysis, offset) = open("automaton A { initial \"a$0 b\"[1]; }");
    let found = analysis.prepare_rename(offset).unwrap();
    assert_eq!((&fixture.files[0].1[found.span.range()], &*found.placeholder), ("\"a b\"", "a b"));
}

#[test]
fn an_outdated_importer_is_refused() {
    let (_, outdated, _) = open("import \"b.ra\"; check B is empty;\n//- b.ra\nautomaton B {}");
    let (_, current, offset) = open("\n//- b.ra\n  automaton $0B {}");
    let refusal = current.rename(offset, "C", &[&outdated]).unwrap_err();
    assert_eq!(refusal.to_string(), "`b.ra` changed during the rename; try again");
}
