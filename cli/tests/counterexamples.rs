//! What a failed check tells its reader.

mod support;

use support::check;

/// Compares two automata with registers `x` and `y`, which start in `p` with `'u` in `x`.
#[track_caller]
fn ends_with(left: &str, right: &str, sentence: &str) {
    let automaton =
        |name, body| format!("automaton {name} {{ registers x, y; initial p with x = 'u; {body} }}\n");
    let source = automaton("A", left) + &automaton("B", right) + "check A ~ B;";
    let json = check(&source, &["--format", "json"]).json();
    let conclusion = json["checks"][0]["evidence"]["plays"][0]["conclusion"].as_str();
    assert!(conclusion.is_some_and(|conclusion| conclusion.ends_with(sentence)), "{conclusion:?} in {json}");
}

#[test]
fn the_last_sentence_names_the_obstacle() {
    let any = "p -> p on t(_);";
    ends_with(
        "p -> p on t(x);",
        "",
        "Now A can do t('u), but B cannot: it has no transition on t from state p.",
    );
    ends_with(
        any,
        "p -> p on t(new);",
        "line 2 needs a name that is in no register, and 'u is in register x.",
    );
    ends_with(any, "p -> p on t(x);", "needs 'u, the name in register x, and gets 'a.");
    ends_with("p -> p on t(x);", "p -> p on t(y);", "needs the name in register y, which is empty.");
    ends_with(any, "p -> q on t(?n) when n != x; q -> q on t(_);", "is false, because register x holds 'u.");
    ends_with(
        "p -> q on t(_);",
        "p -> q on t(fresh);",
        "needs a name never seen before, and 'u was known from the start.",
    );
    ends_with(
        "p -> q on t(new, _);",
        "p -> q on t(new, new); p -> q on t(new, x);",
        "needs as argument 2 'u, the name in register x, and gets 'a.",
    );
    ends_with("final p;", "final;", "in its final state p, but B cannot: its state p is not final.");
}

#[test]
fn invented_names_avoid_the_given_ones() {
    let source = "automaton A { registers x; initial p; p -> q on t(fresh); }
        automaton B { initial p; }
        check A with x = 'a ~ B history 'b;";
    assert!(check(source, &[]).stdout.contains("A can do t('c)"));
}

const PILE: &str = "automaton Pile(n) { registers r[1..n]; initial q[0];
  for i in 1..n {
    q[i-1] -> q[i] on put(new r[i]);
  }
}\n";

#[test]
fn a_long_play_is_cut_for_people_and_whole_in_json() {
    let source = format!("{PILE}check Pile(200) ~ Pile(201);");
    insta::assert_snapshot!(check(&source, &[]).untimed());
    let json = check(&source, &["--format", "json"]).json();
    assert_eq!(json["checks"][0]["evidence"]["plays"][0]["steps"].as_array().unwrap().len(), 201);
}

#[test]
fn two_sides_with_one_name_are_told_apart() {
    let run = check(&format!("{PILE}check Pile(1) ~ Pile(1) at q[1] with r[1] = 'k;"), &[]);
    assert!(
        run.stdout.contains("Now left Pile(1) can do put('a), but right Pile(1) cannot"),
        "{}",
        run.stdout
    );
}

/// Both sides may commit to all but one of n letters, and the left one may also keep them all.
fn choice(n: usize) -> String {
    format!(
        "automaton Menu(whole) {{
  initial p;
  if whole == 1 {{ p -> all on go; }}
  for i in 1..{n} {{
    if whole == 1 {{ all -> done on pick[i]; }}
    p -> without[i] on go;
    for j in 1..{n} {{ if i != j {{ without[i] -> done on pick[j]; }} }}
  }}
}}
check Menu(1) ~ Menu(0);"
    )
}

#[test]
fn each_answer_gets_a_case() {
    insta::assert_snapshot!(check(&choice(2), &[]).untimed());
}

#[test]
fn answers_beyond_a_few_are_counted() {
    let evidence = &check(&choice(9), &["--format", "json"]).json()["checks"][0]["evidence"];
    let paths: Vec<_> =
        evidence["plays"].as_array().unwrap().iter().map(|play| play["path"].to_string()).collect();
    assert_eq!(paths, ["[0]", "[1]", "[2]", "[3]"]);
    assert!(check(&choice(9), &[]).stdout.contains("5 other"));
}

#[test]
fn a_failed_negation_says_that_the_sides_agree() {
    let run = check(&format!("{}check New !~ Same;", support::AUTOMATA), &[]);
    assert!(run.status == 1 && run.stdout.contains("Nothing tells New and Same apart"), "{run:?}");
}

const DOORS: &str = "automaton Strict { registers key; initial shut; final open;
  shut -> locked on lock(new key);
  locked -> open on unlock(key);
}
automaton Lax { registers key; initial shut; final open;
  shut -> locked on lock(new key);
  locked -> open on unlock(_);
  locked -> jammed on unlock(new);
  jammed -> open on kick;
}\n";

#[test]
fn every_kind_of_claim_is_explained() {
    let checks = "check Lax <~ Strict;
check Strict == Lax;
check Strict is empty;
check Lax is deterministic;
check Strict accepts [lock('mine), unlock('\"not mine\")];
check Strict accepts [];
check not Strict accepts [lock('mine), unlock('mine)];";
    insta::assert_snapshot!(check(&format!("{DOORS}{checks}"), &[]).untimed());
}

#[test]
fn a_word_pastes_into_accepts_with_its_history() {
    let automata = "automaton Old { initial p; final q; p -> q on \"the tag\"(_); }
        automaton Young { initial p; final q; p -> q on \"the tag\"(fresh); }\n";
    let json =
        check(&format!("{automata}check Young == Old history '\"x y\";"), &["--format", "json"]).json();
    let word = json["checks"][0]["evidence"]["word"].as_str().unwrap();
    assert_eq!(word, "[\"the tag\"('\"x y\")] history '\"x y\"");
    let pasted = check(&format!("{automata}check Old accepts {word}; check not Young accepts {word};"), &[]);
    assert_eq!(pasted.status, 0, "{pasted:?}");
}

#[test]
fn a_rejection_accounts_for_every_run() {
    let automaton = "automaton A { initial p; final; p -> x on t; p -> y on t; p -> p on u; }";
    let json =
        check(&format!("{automaton} check A accepts [t]; check A accepts [t, u];"), &["--format", "json"])
            .json();
    let conclusion =
        |check: usize| json["checks"][check]["evidence"]["plays"][0]["conclusion"].as_str().unwrap();
    assert!(conclusion(0).ends_with("can end only in states x and y, which are not final."), "{json}");
    assert!(conclusion(1).ends_with("stuck by then too; the longest are in x and y."), "{json}");
}

#[test]
fn a_deep_word_is_brief_and_shows_where_the_other_side_got_stuck() {
    let source = "automaton Nest(n) { initial down[0]; final up[0];
          for i in 1..n { down[i-1] -> down[i] on call(?x) push F(x); up[i] -> up[i-1] on return(?x) pop F(x); }
          down[n] -> up[n] on turn; }
        check Nest(2000) <= Nest(1000);";
    let text = check(source, &[]).stdout;
    assert!(text.lines().count() < 90 && text.len() < 7000, "{text}");
    assert!(text.contains("word of 4001 letters") && text.contains("  1001. call("), "{text}");
    assert_eq!(text.matches("Nest(1000) cannot follow").count(), 1);
}

fn letters(source: &str) -> Vec<String> {
    let json = check(source, &["--format", "json"]).json();
    let steps = json["checks"][0]["evidence"]["plays"][0]["steps"].as_array().unwrap().clone();
    steps.iter().map(|step| step["letter"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn names_are_equal_only_where_the_play_needs_it() {
    let vault = |last: &str, claim: &str| {
        letters(&format!(
            "automaton Vault(lax) {{ registers pin, key; initial a;
               a -> b on enrol('bank, any pin);
               b -> c on open(pin, any key);
               if lax {{ c -> c on {last}; }}
             }}
             check Vault(1) {claim} Vault(0);"
        ))
    };
    for claim in ["~", "<~", "==", "<="] {
        assert_eq!(vault("use(key)", claim), ["enrol('bank, 'a)", "open('a, 'b)", "use('b)"], "{claim}");
        assert_eq!(vault("use(_) when key == pin", claim), ["enrol('bank, 'a)", "open('a, 'a)", "use('b)"]);
        assert_eq!(vault("use when key == 'bank", claim), ["enrol('bank, 'a)", "open('a, 'bank)", "use"]);
    }
    let nest = "automaton Nest(lax) { initial a;
          a -> b on in('k, ?x) push F(x);
          b -> c on in(_, ?x) push F(x);
          if lax { c -> d on out(?y) pop F(y); }
        }
        check Nest(1) ~ Nest(0);";
    assert_eq!(letters(nest), ["in('k, 'a)", "in('b, 'c)", "out('c)"]);
}

const DESKS: &str = "automaton Desks(n, leaky) {
  registers guest[1..n], badge[1..n], locker[1..n], receipt[1..n], previous[1..n];
  initial open;
  for d in 1..n {
    open -> open on arrive('desk[d], any guest[d], fresh badge[d], fresh locker[d]) when badge[d] == #;
    open -> open on unlock(locker[d]);
    if !leaky || d < n {
      open -> open on leave(?v, fresh receipt[d]) when v == badge[d] do previous[d] := guest[d], guest[d] := #, badge[d] := #, locker[d] := #;
    }
    if leaky && d == n {
      open -> open on leave(?v, fresh receipt[d]) when v == badge[d] // The locker stays.
        do previous[d] := guest[d], guest[d] := #, badge[d] := #;
    }
  }
}
";

#[test]
fn a_wide_model_shows_whole_transitions_and_the_register_at_fault() {
    insta::assert_snapshot!(check(&format!("{DESKS}check Desks(2, 1) <~ Desks(2, 0);"), &[]).untimed());
    let json = check(&format!("{DESKS}check Desks(3, 1) <= Desks(3, 0);"), &["--format", "json"]).json();
    let left = &json["checks"][0]["evidence"]["plays"][0]["steps"][1]["lead"];
    let registers = left["after"]["registers"].as_array().unwrap();
    let locker = registers.iter().find(|register| register["name"] == "locker[3]").unwrap();
    assert!(locker["needed"] == true && locker["changed"] == false, "{left}");
    assert!(left["source"]["text"].as_str().unwrap().ends_with("guest[3] := #, badge[3] := #;"), "{left}");
}

#[test]
fn an_empty_column_is_not_listed_cell_by_cell() {
    let source = "
        automaton Rows(n) {
          registers cell[1..n][0..1];
          initial p;
          for i in 1..n { p -> p on bind(new cell[i][0], any cell[i][1]) when cell[i][0] == #; }
        }
        automaton Count(n) { initial c[0]; for i in 1..n { c[i-1] -> c[i] on bind(_, _); } }
        check Rows(12) <~ Count(11);";
    let report = check(source, &[]).untimed();
    assert!(report.contains("cell[1][1] = 'b, the rest empty"), "{report}");
}

#[test]
fn a_reason_is_given_once() {
    let loops = "for i in 1..5 { p -> q[i] on t(x); }";
    ends_with(
        "p -> p on t(_);",
        loops,
        "each of its 5 transitions at line 2 needs 'u, the name in register x, and gets 'a.",
    );
    ends_with(
        "p -> p on t(_);",
        "p -> p on t(x); p -> p on t(y);",
        "its 2 transitions at line 2 need the name in one of the registers x and y, and 'a is in none of them.",
    );
    ends_with(
        "p -> p on t;",
        "p -> p on t when x == 'v || x == 'w;",
        "because register x holds 'u (not 'v or 'w).",
    );
}
