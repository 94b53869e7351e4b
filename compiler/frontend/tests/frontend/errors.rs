//! Which lines get which errors.

use crate::{check, check_names};

#[test]
fn one_run_reports_every_kind_of_mistake_once() {
    let compilation = check(
        "automaton Locks : RA(S#0) {
           registers owner, guest;
           initial free //~ E0001
           free -> held on lock(new onwer); //~ E0102
           held -> free unlock(owner); //~ E0001
           held -> held on lend(any guest); //~ E0301
           held -> held on kick do guest := #; //~ E0302
         }
         automaton Idle { initial q; }
         check Locks ~ Idle;
         check Idle ~ Idel; //~ E0101
         check Idle ~; //~ E0001
         check Idle ~ Idle;",
    );
    assert_eq!(check_names(&compilation), ["Idle ~ Idle"]);
}

#[test]
fn a_garbled_declaration_causes_no_further_errors() {
    check(
        "automaton A {
           register a; //~ E0001
           intial q; //~ E0001
           q -> q on t(a);
           q -> q on t(b); //~ E0102
         }
         automata B { initial q; } //~ E0001
         automaton C(n : RA(SF) { initial q[n]; } //~ E0001
         check B ~ C(1);",
    );
}

#[test]
fn an_automaton_cut_short_by_a_stray_brace_is_not_checked() {
    let compilation = check(
        "automaton A { initial q; }
           q -> q on t; //~ E0001
           q -> q on u;
         } //~ E0001
         check A ~ A;",
    );
    assert!(compilation.checks.is_empty());
}

#[test]
fn a_template_gets_its_name_errors_without_an_instance() {
    check(
        "automaton Pool(n, n) : RA(XF) { //~ E0106 E0105 E0107
           registers slot[1..size]; //~ E0104
           states idle;
           for i in 1..n { idle -> idle on take(?x) when x != slot[i]; }
           idle -> idle on give(slot[i]); //~ E0104
           idle -> busy on give(slots[1]); //~ E0103 E0102
         }
         automaton Plain { initial q; if 0 { q -> q on t(nothing); } } //~ E0102",
    );
}

#[test]
fn an_error_is_told_once_for_all_iterations_and_instances() {
    let compilation = check(
        "automaton Row(n) : RA(S#0) {
           registers r[1..n];
           initial q;
           for i in 1..n { q -> q on put(any r[i]); } //~ E0301
           if n > 2 { q -> q on get(r[n + 1]); } //~ E0102
         }
         for n in 1..5 { check Row(n) is empty; }",
    );
    assert_eq!(check_names(&compilation), ["Row(1) is empty"]);
    assert!(compilation.diagnostics[1].notes.contains(&"in `Row(3)`, where n = 3".into()));
}

#[test]
fn declarations_and_transitions() {
    check(
        "automaton A {
           registers a, r[1..3], a; //~ E0106
           initial q with a = 'x, a = #; //~ E0203
           initial p; //~ E0106
           q[1..2] -> q on t; //~ E0109
           q -> q on t when r[1..2] == a; //~ E0109
           q -> q on t do r[1..2] := r[1..3]; //~ E0109
           q -> q on t do r[1..2] := #, r[2] := a; //~ E0203
           q -> q on two(?x, ?x); //~ E0106
           q -> q on two(x, ?x); //~ E0102
           q -> q on one(?a); //~ E0106
           q -> q on one(?x) do x := a; //~ E0204
           q -> q on ret pop F(fresh a); //~ E0204
           q -> q on ret pop F(?x); //~ E0204
           q -> q on ret pop G(any a, any a); //~ E0203
           q -> q on ret do a := # pop F(any a);
           q -> q on call push F(a, a); //~ E0201
           q -> q on ret; //~ E0202
           check A ~ A; //~ E0001
         }
         automaton B { initial q; }
         automaton B { initial q; } //~ E0106",
    );
}

#[test]
fn checks() {
    let compilation = check(
        "automaton A(n) : RA(SF) { registers a; initial q with a = 'x; q -> q on t(a); }
         automaton B { initial q;
           q -> q on t; } //~ E0201
         automaton C { initial q;
           q -> q on t push F; } //~ E0202
         check B ~ A(1);
         check C ~ B;
         check A ~ B; //~ E0108
         check B(1) is empty; //~ E0108
         check A(1) at p is empty; //~ E0103
         check A(1) with b = 'x is empty; //~ E0102
         check A(1) with a = # is empty; //~ E0307
         check A(1) is emty; //~ E0105
         check A(1) accepts [t]; //~ E0201
         check A(1 / 0) is empty; //~ E0007
         check A(9223372036854775807 + 1) is empty; //~ E0007
         check A(99999999999999999999) is empty; //~ E0007
         check A(k) is empty; //~ E0104
         check B accepts [unheard_of]; //~ W0004",
    );
    assert_eq!(check_names(&compilation), ["B accepts [unheard_of]"]);
}

#[test]
fn codes_are_distinct() {
    let ids: Vec<_> = rac_frontend::Code::ALL.iter().map(|code| code.as_str()).collect();
    assert!(ids.is_sorted_by(|a, b| a < b));
}
