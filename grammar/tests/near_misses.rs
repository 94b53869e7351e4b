//! A slip gets one error, and its fix gives what was meant.

use rac_grammar::parse;

#[track_caller]
fn check(wrap: impl Fn(&str) -> String, cases: &[(&str, &str)]) {
    for (slip, meant) in cases {
        let mut source = wrap(slip);
        let errors = parse(&source).errors;
        let [error] = &errors[..] else { panic!("{slip}: {errors:#?}") };
        let fix = error.fix.as_ref().unwrap_or_else(|| panic!("{slip}: {error:#?}"));
        source.replace_range(fix.span.range(), &fix.text);
        assert_eq!(source, wrap(meant));
        assert_eq!(parse(&source).errors, []);
    }
}

#[test]
fn in_an_automaton() {
    check(
        |line| format!("automaton A {{\n  initial q;\n  {line}\n  q -> q on t;\n}}"),
        &[
            ("q -> q on t", "q -> q on t;"),
            ("# it's {one}; \"x\r\n  # and two", "// it's {one}; \"x\r\n  // and two"),
            ("final q; -- note", "final q; // note"),
            ("% note", "// note"),
            ("(* note *)", "// note"),
            ("/* one\r two */", "// one\r// two"),
            ("q => q on t;", "q -> q on t;"),
            ("q --> q on t;", "q -> q on t;"),
            ("q –> q on t;", "q -> q on t;"),
            ("q -> q: t;", "q -> q on t;"),
            ("q -> q t(a);", "q -> q on t(a);"),
            ("q -> q on t if a == b;", "q -> q on t when a == b;"),
            ("q -> q on t when a = b;", "q -> q on t when a == b;"),
            ("q -> q on t when a === b;", "q -> q on t when a == b;"),
            ("q -> q on t when a <> b;", "q -> q on t when a != b;"),
            ("q -> q on t when a == b and a == c;", "q -> q on t when a == b && a == c;"),
            ("q -> q on t when not (a == b);", "q -> q on t when ! (a == b);"),
            ("q -> q on t do a = b;", "q -> q on t do a := b;"),
            ("q -> q on t do a <- b;", "q -> q on t do a := b;"),
            ("q -> q on t(0);", "q -> q on t('0);"),
            ("q -> q on t do push F(a);", "q -> q on t push F(a);"),
            ("q -> q on t do a := b, pop F;", "q -> q on t do a := b pop F;"),
            ("accept q;", "final q;"),
            ("final:q;", "final q;"),
            ("for i in 1...3 {}", "for i in 1..3 {}"),
            ("for i in 1 to 3 {}", "for i in 1 .. 3 {}"),
        ],
    );
}

#[test]
fn at_the_top_level() {
    check(
        str::to_owned,
        &[
            ("automaton A RA(SF) {}", "automaton A : RA(SF) {}"),
            ("automaton A {};", "automaton A {}"),
            ("A ~ B;", "check A ~ B;"),
            ("assert A ~ B;", "check A ~ B;"),
            ("check A = B;", "check A == B;"),
            ("check A ~= B;", "check A ~ B;"),
            ("check A ⊆ B;", "check A <= B;"),
            ("check \"x\" A ~ B;", "check \"x\": A ~ B;"),
            ("check A with r := 'a ~ B;", "check A with r = 'a ~ B;"),
        ],
    );
}
