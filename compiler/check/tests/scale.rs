//! Models that only one technique can decide. The limit counts steps, so a slow machine changes nothing.

use std::path::Path;
use std::time::Duration;

use rac_budget::{Budget, Meter};
use rac_generators::families::Everyday;
use rac_ir::Verdict;

struct NoImports;

impl rac_frontend::Loader for NoImports {
    fn read(&self, _: &Path) -> std::io::Result<Vec<u8>> {
        Err(std::io::ErrorKind::NotFound.into())
    }
}

/// Every check of `source` must pass, with evidence that verifies.
fn passes(source: &str) {
    let compilation = rac_frontend::compile(Path::new("scale.ra"), source.as_bytes(), &NoImports);
    assert!(!compilation.checks.is_empty(), "{:?}", compilation.diagnostics);
    for check in &compilation.checks {
        let mut meter = Meter::new(&Budget { time: Duration::MAX, ..Budget::default() });
        let solution = meter.within(400_000_000, |meter| Ok(rac_solver::prove(&check.problem, meter)));
        let evidence = match solution.unwrap().unwrap().verdict {
            Verdict::True(Some(evidence)) if !check.negated => evidence,
            Verdict::False(evidence) if check.negated => evidence,
            other => panic!("{}: {other:?}", check.name),
        };
        assert_eq!(
            rac_verify::verify(&check.problem, !check.negated, &evidence, &mut meter),
            Ok(()),
            "{}",
            check.name
        );
    }
}

#[test]
fn a_pile_of_arbitrary_names_needs_lazy_equalities() {
    passes(
        "automaton Pile(n, down, strict) {
           registers cell[1..n];
           initial height[0];
           for h in 1..n {
             height[h-1] -> height[h] on add(any cell[down * (n + 1 - h) + (1 - down) * h]);
             height[h] -> height[h-1] on take(cell[down * (n + 1 - h) + (1 - down) * h]);
           }
           if strict == 1 { height[n] -> sealed on seal(fresh); }
           if strict == 0 { height[n] -> sealed on seal(new); }
         }
         check Pile(24, 0, 1) ~ Pile(24, 1, 1);
         check Pile(24, 0, 1) == Pile(24, 1, 1);
         check Pile(24, 0, 1) <~ Pile(24, 1, 0);
         check Pile(24, 0, 1) !~ Pile(24, 1, 0);",
    );
}

#[test]
fn a_set_that_is_shuffled_needs_the_symmetric_group() {
    passes(
        "automaton Set(n, stirred) {
           registers member[1..n];
           initial q with member[1..n] = 'm[1..n];
           for i in 1..n { q -> q on has(member[i]); }
           if stirred == 0 { q -> q on turn; q -> q on swap; }
           if stirred == 1 {
             q -> q on turn do member[1..n-1] := member[2..n], member[n] := member[1];
             q -> q on swap do member[1] := member[2], member[2] := member[1];
           }
         }
         check Set(60, 0) ~ Set(60, 1);
         check Set(60, 0) <= Set(60, 1);",
    );
}

#[test]
fn a_fault_deep_in_the_stack_needs_summaries() {
    passes(
        "automaton Nest(limit) {
           initial level[0];
           for d in 1..limit {
             level[d-1] -> level[d] on enter(?x) push Scope(x);
             level[d] -> level[d-1] on leave(?x) pop Scope(x);
           }
         }
         check Nest(500) !~ Nest(501);
         check Nest(500) <= Nest(501);",
    );
}

#[test]
fn everyday_models_are_decided_either_way() {
    for kind in Everyday::ALL {
        let size = if matches!(kind, Everyday::Sessions | Everyday::TwoPools) { 7 } else { 24 };
        passes(&kind.model(size, true).source);
        passes(&kind.model(size, false).source.replace("\ncheck ", "\ncheck not "));
    }
}

#[test]
fn a_defender_with_interchangeable_slots_loses_in_all_of_them_at_once() {
    let source = Everyday::Bag.model(3, true).source;
    passes(&format!(
        "{source} check not Array(20, 1) <~ Slots(19, 1); check not Slots(20, 1) <= Array(19, 1);"
    ));
}

#[test]
fn a_letter_that_can_be_refused_in_many_ways_still_gives_a_word() {
    passes(&Everyday::Map.model(24, false).source.replace(" ~ ", " != "));
}

#[test]
fn clients_that_each_have_a_pool_are_interchangeable_twice_over() {
    passes(
        "automaton Lockers(n, turned) {
           registers box[1..n][1..n];
           initial q;
           for c in 1..n {
             for b in 1..n {
               q -> q on put('who[c], any box[(c + turned) % n + 1][b]) when box[(c + turned) % n + 1][b] == #;
               q -> q on get('who[c], box[(c + turned) % n + 1][b]) do box[(c + turned) % n + 1][b] := #;
             }
           }
         }
         check Lockers(4, 0) ~ Lockers(4, 1);",
    );
}

#[test]
fn a_small_history_among_arbitrary_names_is_tracked() {
    passes(
        "automaton Gather(n, strict, spill) {
           registers cell[1..n];
           initial got[0];
           for k in 1..n { got[k-1] -> got[k] on add(any cell[k]); }
           if strict { got[n] -> done on seal(fresh); }
           if !strict { got[n] -> done on seal(new); }
           if spill { got[n] -> got[0] on reset do cell[1..n] := #; }
         }
         check Gather(40, 1, 0) ~ Gather(40, 0, 0);
         check Gather(12, 1, 1) !~ Gather(12, 0, 1);",
    );
}

#[test]
fn sets_of_runs_that_only_grow_are_subsumed() {
    passes(
        "automaton Replayed(early) {
           registers nonce;
           initial waiting;
           final caught;
           waiting -> waiting on send(_);
           if early { waiting -> chosen on send(any nonce); chosen -> chosen on send(_); }
           if !early { waiting -> next on send(any nonce); next -> chosen on send(_); next -> caught on echo(nonce); }
           if !early { chosen -> chosen on send(_); waiting -> late on send(any nonce); late -> caught on echo(nonce); }
           chosen -> caught on echo(nonce);
         }
         check Replayed(1) == Replayed(0);",
    );
}
