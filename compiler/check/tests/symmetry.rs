//! What the symmetry report says of small automata whose groups are known.

use std::io;
use std::path::Path;
use std::time::Duration;

use rac_budget::Budget;
use rac_check::{SymmetryReport, symmetry};
use rac_frontend::{Loader, compile};
use rac_ir::Process;

struct NoImports;

impl Loader for NoImports {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

fn report(body: &str) -> Result<SymmetryReport, String> {
    let compilation = compile(Path::new("a.ra"), format!("automaton A {{ {body} }}").as_bytes(), &NoImports);
    symmetry(
        &Process::initial(compilation.automata[0].automaton.clone()),
        &Budget { time: Duration::MAX, ..Budget::default() },
    )
}

#[track_caller]
fn says(body: &str, parts: &[&str]) {
    let text = report(body).unwrap().to_string();
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in\n{text}"));
}

#[test]
fn an_order_beyond_machine_integers_is_exact() {
    says(
        "registers r[1..25]; initial q with r[1..25] = 'd[1..25]; for i in 1..25 { q -> q on t(r[i]); }",
        &[
            "matter: r[1..25]\n",
            "order 15511210043330985984000000 (every permutation)",
            "(r[1] r[2])\n    (r[1..25])",
        ],
    );
}

#[test]
fn a_ring_can_only_be_rotated() {
    let ring = "registers a, b, c, idle; initial q with a = 'a, b = 'b, c = 'c, idle = 'i;
        q -> q on t(a, b); q -> q on t(b, c); q -> q on t(c, a);";
    let class = &report(ring).unwrap().classes[0];
    assert_eq!((&*class.order, class.members[0].characteristic_set.join(" ")), ("3", "a b c".into()));
    assert!(class.generators == ["(a b c)"] || class.generators == ["(a c b)"]);
}

#[test]
fn bisimilar_states_list_the_registers_that_correspond() {
    says(
        "registers a, b; initial p with a = 'a, b = 'b; p -> q on t(a); q -> p on t(b); lost -> p on t(a);
         p -> done on end; q -> done on end;",
        &["class 1: p ~ q\n", "at p: a, b\n    at q: b, a\n", "never reaches lost.", "matter: none"],
    );
}

#[test]
fn a_state_with_several_patterns_says_which_is_meant() {
    says(
        "registers a, b; initial q; q -> q on put(any a); q -> q on copy do b := a; q -> q on get(a, b);",
        &["q {nothing filled}", "q {a filled}", "q {a = b}", "q {a, b filled}"],
    );
}

#[test]
fn many_classes_are_cut_for_people_only() {
    let chain = "initial q[0]; for i in 1..49 { q[i-1] -> q[i] on t; }";
    assert_eq!(report(chain).unwrap().classes.len(), 50);
    says(chain, &["and 10 more classes"]);
}

#[test]
fn a_stack_gives_the_reason() {
    assert!(report("initial q; q -> q on call push f;").unwrap_err().contains("stack"));
}
