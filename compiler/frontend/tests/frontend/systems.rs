//! Systems, constants, `else` and `in`.

use crate::{check, check_files, check_names};

const CELL: &str = "automaton Cell { registers m; initial e; e -> f on put(any m); f -> e on get(m); }\n";

#[test]
fn a_flaw_is_placed_at_its_piece() {
    check(&format!(
        "{CELL}
        automaton Pair {{ initial q; q -> q on put(_, _); }} //~ E0201
        automaton Calls {{ initial q; q -> q on call push F; }}
        system Unsupplied {{ part cell = Cell;
          hide put; //~ E0206
        }}
        system Nobodys {{ part cell = Cell;
          hide gte; //~ E0205
        }}
        system Clash {{ part cell = Cell;
          part pair = Pair;
        }}
        system Stacks {{ part one = Calls;
          part two = Calls; //~ E0207
        }}
        system Hidden {{ part one = Calls;
          hide call; //~ E0207
        }}
        system Twice {{ part cell = Cell;
          part cell = Cell; //~ E0106
        }}
        system Itself {{
          part again = Itself; //~ E0110
        }}
        system Huge {{ part cells = 1000000 of Cell; }} //~ E0006"
    ));
}

#[test]
fn tags_that_nearly_meet_get_a_warning() {
    check(
        "automaton Client { initial q; q -> q on request; }
        automaton Server { initial q; q -> q on reqeust; }
        system Both { part client = Client;
          part server = Server; //~ W0007
        }",
    );
}

#[test]
fn a_system_may_contain_a_smaller_instance_of_itself() {
    let source = "system Tower(n) { part cell = Cell; if n > 0 { part rest = Tower(n - 1); } }
        check Tower(3) ~~ Cell;";
    assert_eq!(check_names(&check(&format!("{CELL}{source}"))), ["Tower(3) ~~ Cell"]);
}

#[test]
fn the_new_words_stay_usable_as_names() {
    let compilation = check(
        "automaton system(of, const) {
          registers part, hide, else;
          initial rename;
          for else in of..const { rename -> part on hide(any part, any hide, new else); }
          if of { part -> else on of(part); }
          else -> const on system(hide, else);
        }
        check system(1, 1) ~ system(1, 1);",
    );
    assert_eq!(compilation.automata[0].automaton.transitions.len(), 3);
}

#[test]
fn constants_cross_imports_and_else_takes_one_branch() {
    let compilation = check_files(&[
        (
            "main.ra",
            "import \"sizes.ra\"; const M = N + 1;
            automaton A(n) { initial q; }
            for i in N..M + 1 {
              if i == N { check A(0) ~ A(i); } else if i == M { check A(1) ~ A(i); } else { check A(2) ~ A(i); }
            }",
        ),
        ("sizes.ra", "const N = 4;"),
    ]);
    assert_eq!(check_names(&compilation), ["A(0) ~ A(4)", "A(1) ~ A(5)", "A(2) ~ A(6)"]);
}

#[test]
fn membership_is_a_list_of_comparisons() {
    let transitions = |guard: &str| {
        let source = format!(
            "automaton A {{ registers r[1..2]; initial q; q -> q on t(?x, any r[1]) when {guard}; }}"
        );
        check(&source).automata[0].automaton.transitions.clone()
    };
    assert_eq!(transitions("x in r[1..2]"), transitions("x == r[1] || x == r[2]"));
    assert_eq!(transitions("x not in r[1..2]"), transitions("x != r[1] && x != r[2]"));
}
