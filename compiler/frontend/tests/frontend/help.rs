//! The help for treating numbers as names, or names as a program's values.

use crate::compile;

/// Each line must get one error, whose message and help have these parts.
#[track_caller]
fn check(lines: &[&str], message: &str, help: &str) {
    for line in lines {
        let source = format!(
            "automaton A(n) {{ registers v, hi, r[1..n]; initial q; for i in 1..n {{\n{line}\n}} }} check A(2) ~ A(2);"
        );
        let diagnostics = compile(&source).diagnostics;
        let [error] = &diagnostics[..] else { panic!("{line}: {diagnostics:#?}") };
        let all_help = error.help.join("\n");
        assert!(error.message.contains(message) && all_help.contains(help), "{line}: {error:#?}");
        assert!(!all_help.contains("`'i`") && !all_help.contains("quotes"), "{line}: {error:#?}");
    }
}

#[test]
fn a_number_is_no_name() {
    let lines =
        ["q -> q on t(i);", "q -> q on t do v := i;", "q -> q on t when v == i;", "q -> q on t push F(i);"];
    check(&lines, "`i` is a number", "`'value[i]`");
    check(&["q -> q on t(n);"], "`n` is a number", "`'value[n]`");
    check(&["q -> q on t(new i);", "q -> q on t do i := v;"], "a register is needed", "`r[i]`");
    check(&["q -> q on t(0);", "q -> q on t when v == 0;"], "found `0`", "`'0`");
    for claim in ["A accepts [t(i)]", "A with v = i is empty", "A is empty history i"] {
        let source = format!(
            "automaton A {{ registers v; initial q; q -> q on t(v); }} for i in 1..2 {{ check {claim}; }}"
        );
        assert_eq!(compile(&source).diagnostics[0].fixes[0].edits[0].replacement, "'value[i]");
    }
}

#[test]
fn numbers_are_compared_by_if() {
    for condition in ["i < n", "i == n", "i != 1", "0 < i", "n", "i % 2 == 0", "i + 1 <= n", "i > 1 && i < n"]
    {
        let lines =
            [format!("q -> q on t(v) when {condition};"), format!("q -> q on t when {condition} do v := #;")];
        check(&[&lines[0], &lines[1]], "are numbers", &format!("`if {condition} {{"));
    }
    let lines = [
        "q -> q on t when v == r[i] && i < n;",
        "q -> q on t when (i < n || v == #);",
        "q -> q on t if i < n;",
    ];
    check(&lines, "are numbers", "`if i < n {");
    check(&["if v { q -> q on t; }", "q -> q[v] on t;"], "`v` holds a name", "`when`");
}

#[test]
fn names_have_no_order_and_no_arithmetic() {
    for guard in ["t >= hi", "t < r[i]", "t ≤ 'max", "t > 5", "t < i", "v == # || (t <= hi)"] {
        check(&[&format!("q -> q on at(?t) when {guard};")], "names have no order", "`==` and `!=`");
    }
    let lines = [
        "q -> q on t do v := v + 1;",
        "q -> q on t(i + 1);",
        "q -> q on t when v == hi - 1;",
        "q -> q on t do v += 1;",
    ];
    check(&lines, "names have no arithmetic", "'value[i + 1]");
}

#[test]
fn a_keyword_out_of_place_is_not_taken_for_a_register() {
    check(&["q -> q on t do v := fresh;", "q -> q on t do hi := #, v:=fresh;"], "not a value", "(fresh v)");
    check(&["q -> q on t do r[i] := new;"], "not a value", "(new r[i])");
    check(&["q -> q on t do v := any;", "q -> q on t do v := _;"], "not a value", "(any v)");
    check(&["q -> q on t(?x) when x == fresh;", "q -> q on t push F(fresh);"], "not a value", "(fresh r)");
    check(&["q -> q on t(new fresh v);"], "one test", "`new r`");
    check(&["q -> q on t do v := pop;"], "not a value", "pop Frame(any v)");
    check(&["q -> q on t do push F(v);", "q -> q on t do v := #, pop F;"], "a clause of its own", "");
    check(&["q -> q on t when do v := #;"], "found `do`", "cannot come here");
    check(&["q -> q on t(?x) pop F(?x);"], "cannot bind `x` again", "`x` without `?`");
}
