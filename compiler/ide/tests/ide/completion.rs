use crate::open;

#[track_caller]
fn check(source: &str, expected: &str) {
    let (fixture, analysis, offset) = open(source);
    let items = analysis.completions(offset, &|folder| fixture.list(folder)).items;
    assert_eq!(items.iter().map(|item| &*item.label).collect::<Vec<_>>().join(" "), expected, "{source}");
}

/// The line of the cursor after the item `label` is chosen.
#[track_caller]
fn check_choice(source: &str, label: &str, expected: &str) {
    let (mut fixture, analysis, offset) = open(source);
    let completions = analysis.completions(offset, &|folder| fixture.list(folder));
    let item = completions.items.into_iter().find(|item| item.label == label).expect("it is offered");
    let text = &mut fixture.files[0].1;
    text.replace_range(completions.span.range(), &item.snippet.unwrap_or(item.text));
    assert_eq!(
        text.lines().nth(text[..completions.span.start as usize].matches('\n').count()),
        Some(expected)
    );
}

fn member(line: &str) -> String {
    format!(
        "automaton A(n) {{ registers a, r[1..n]; initial p;\n{line}\n\
         p -> \"far off\" on put(new a, 'k) push F(a);\np -> p on stop; }}"
    )
}

fn item(line: &str) -> String {
    format!(
        "{line}\nimport \"lib.ra\"; import \"m.xml\" as M;\n\
         automaton A {{ registers a; initial p; p -> q on t(any a); }}\n\
         //- lib.ra\nautomaton B(n) {{ registers b; initial s; s -> s on u; }}\n//- m.xml\n$FOREIGN\n//- sub/deep.ra\n"
    )
}

#[test]
fn in_automata() {
    for (line, expected) in [
        ("$0", "p \"far off\" registers final states for if"),
        ("reg$0", "p \"far off\" registers final states for if"),
        ("p $0", "->"),
        ("p -> $0", "p \"far off\""),
        ("p -> fa$0 on stop;", "p \"far off\""),
        ("p -> p $0", "on when do"),
        ("p -> p on $0", "put stop"),
        ("p -> p on t($0", "new fresh any ?x a r 'k"),
        ("p -> p on t(?x, $0);", "new fresh any ?x x a r 'k"),
        ("p -> p on t(new $0);", "a r"),
        ("p -> p on t({a, $0});", "a r"),
        ("p -> p on t(?$0", ""),
        ("p -> p on t(?x) $0;", "when do push pop"),
        ("p -> p on t(?x) when x != $0", "x a r 'k #"),
        ("p -> p on t(?x) when (x != a) $0", "do push pop"),
        ("p -> p on t(?x) do $0", "a r"),
        ("p -> p on t(?x) do a := x, $0", "a r"),
        ("p -> p on t(?x) do a := $0", "x a r 'k #"),
        ("p -> p on t pop $0", "F"),
        ("p -> p on t pop F($0", "new any a r 'k"),
        ("for i in 1..$0 {}", "n"),
        ("for i in 1..n { p -> p on t(r[$0", "i n"),
        ("for i in 1..n { } if $0", "n"),
        ("final p, $0", "p \"far off\""),
        ("states x, y; final $0", "x y"),
        ("registers $0", ""),
        ("// p -> $0", ""),
        ("p -> p on stop\n$0", "when do push pop p \"far off\" registers final states for if"),
    ] {
        check(&member(line), expected);
    }
    check("automaton A {\n  $0", "registers initial final states for if");
    check("automaton A { registers a; initial p with $0", "a");
    check("automaton A { initial p; p -> p on t; }\nautomaton B { initial p; p -> p on $0", "t");
}

#[test]
fn in_files() {
    for (line, expected) in [
        ("$0", "automaton system check import const for if"),
        ("automaton C { initial p; } ch$0", "automaton system check import const for if"),
        ("for i in 1..2 { $0 }", "check for if"),
        ("automaton $0", ""),
        ("automaton C : $0(SF) {}", "RA FRA VPDRA VPDFRA"),
        ("automaton C : RA($0) {}", "SF S#0 S# MF M#0 M#"),
        ("check $0", "A B M not"),
        ("check \"name\": not $0", "A B M"),
        ("check A $0", "at with ~ !~ <~ ~~ !~~ <~~ == != <= is accepts"),
        ("check A ~ $0", "A B M"),
        ("check A ~ B(1) $0", "at with history"),
        ("check A at $0", "p q"),
        ("check A at p ~ B(2) at $0", "s"),
        ("check A with a = 'x ~ B(2) with $0", "b"),
        ("check M at $0", "q0 q1"),
        ("check M with $0", "\"1\""),
        ("check A is $0", "empty deterministic deadlock_free livelock_free"),
        ("check A accepts [t('x), $0", "t"),
        ("check A accepts [t('x), t($0", "'x"),
        ("for i in 1..2 { check B($0 }", "i"),
        ("import \"$0\";", "lib.ra sub/ m.xml"),
        ("import \"sub/$0", "deep.ra"),
        ("import \"lib.ra\" $0", "as"),
    ] {
        check(&item(line), expected);
    }
}

#[test]
fn in_systems() {
    for (body, expected) in [
        ("$0", "part hide rename for if"),
        ("part one = $0", "A B M S"),
        ("part one = 2 of $0", "A B M S"),
        ("part one = A rename $0", "t"),
        ("part one = A rename t as v; part two = B(1); hide $0", "v t u"),
    ] {
        check(&item(&format!("system S {{ {body} }}")), expected);
    }
}

#[test]
fn choices() {
    check_choice(&member("p -> p on pu$0;"), "put", "p -> p on put(${1:any}, ${2:any});");
    check_choice(&member("p -> p on p$0u(a, a);"), "put", "p -> p on put(a, a);");
    check_choice(&member("p -> p on t(new $0);"), "r", "p -> p on t(new r[$1]);");
    check_choice(&member("p -> p on t('$0);"), "'k", "p -> p on t('k);");
    check_choice(&member("p -> \"fa$0"), "\"far off\"", "p -> \"far off\"");
    check_choice(&item("check A ~ $0;"), "B", "check A ~ B(${1:n});");
    check_choice(&item("check M accepts [$0];"), "get", "check M accepts [get(${1:'a})];");
    check_choice(&item("automaton C : F$0 {}"), "FRA(S#0)", "automaton C : FRA(S#0) {}");
    check_choice(&item("automaton C : RA(S#$0) {}"), "M#0", "automaton C : RA(M#0) {}");
    check_choice(&item("import \"sub/d$0.ra\";"), "deep.ra", "import \"sub/deep.ra\";");
    check_choice(&item("import $0;"), "lib.ra", "import \"lib.ra\";");
}
