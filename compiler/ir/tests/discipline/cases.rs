//! Witnesses, starts, malformed definitions, and transitions that are large or hard.

use rac_ir::Filling::{Erasable, Filled, InitiallyEmpty};
use rac_ir::Sharing::{Multiple, Single};
use rac_ir::*;

use crate::{breaches, class, definition};

const X: Term = Term::Argument(0);

fn r(index: u32) -> Term {
    Term::Register(RegisterId(index))
}

fn differ(a: Term, b: Term) -> Guard {
    Guard::Not(Box::new(Guard::Equal(a, b)))
}

fn step(tests: Vec<Test>, guard: Option<Guard>, writes: impl IntoIterator<Item = (u32, Term)>) -> Transition {
    let assignments =
        writes.into_iter().map(|(index, value)| Assignment { register: RegisterId(index), value });
    Transition {
        tests: tests.into(),
        guard: guard.map(Box::new),
        assignments: assignments.collect(),
        ..Transition::default()
    }
}

fn shares(written: u32, value: Term, kept: u32, always: bool) -> Breach {
    let holder = |index, origin| Holder { register: RegisterId(index), origin };
    Breach::Shares { holders: [holder(written, Origin::Assigned(value)), holder(kept, Origin::Kept)], always }
}

#[test]
fn witnesses_name_the_registers_and_their_values() {
    let put = definition(2, step(vec![Test::Any], None, [(0, X)]));
    assert_eq!(breaches(&put, class(Single, Filled)), [shares(0, X, 1, false)]);
    let copy = definition(2, step(vec![], None, [(1, r(0))]));
    let emptied = Breach::CopiesEmpty { register: RegisterId(1), copied: RegisterId(0) };
    assert_eq!(breaches(&copy, class(Single, InitiallyEmpty)), [emptied, shares(1, r(0), 0, true)]);
}

#[test]
fn an_empty_start_turns_a_swap_from_f_to_erasing() {
    let mut swap = definition(2, step(vec![], None, [(0, r(1)), (1, r(0))]));
    let infer =
        |definition: &Definition| Automaton::new(definition.clone(), None).unwrap().class().to_string();
    assert_eq!(infer(&swap), "RA(SF)");
    swap.initial.registers[0] = None;
    assert_eq!(infer(&swap), "RA(S#)");
    swap.transitions.clear();
    assert_eq!(infer(&swap), "RA(S#0)");
    swap.initial.registers = vec![Some("x".into()); 2];
    assert_eq!(infer(&swap), "RA(MF)");
}

#[test]
fn the_kind_of_machine_is_checked_and_inferred() {
    let push = StackAction::Push { tag: StackTagId(0), values: vec![X] };
    let both = definition(
        0,
        Transition { stack: Some(Box::new(push)), ..step(vec![Test::Any, Test::Fresh], None, []) },
    );
    let plain = Class { fresh: false, stack: false, ..class(Single, Filled) };
    assert_eq!(breaches(&both, plain), [Breach::UsesFresh { argument: 1 }, Breach::UsesStack]);
    assert_eq!(Automaton::new(both, None).unwrap().class().to_string(), "VPDFRA(SF)");
}

#[test]
fn starts_obey_the_class() {
    let automaton =
        Automaton::new(definition(3, Transition::default()), Some(class(Single, Filled))).unwrap();
    assert_eq!(automaton.check_start(&automaton.initial), Ok(()));
    let start = Start { state: StateId(0), registers: vec![Some("x".into()), None, Some("x".into())] };
    let expected = [Breach::StartsEmpty(RegisterId(1)), Breach::StartsShared([RegisterId(0), RegisterId(2)])];
    assert_eq!(
        automaton.check_start(&start).unwrap_err(),
        expected.map(|breach| Violation { site: Site::Start, breach })
    );
}

#[test]
fn malformed_definitions_are_rejected_in_every_class() {
    fn check(expected: &str, damage: impl FnOnce(&mut Definition)) {
        let mut damaged = definition(2, step(vec![Test::New], None, [(0, X)]));
        damage(&mut damaged);
        for class in [None, Some(class(Single, InitiallyEmpty))] {
            assert_eq!(Automaton::new(damaged.clone(), class).unwrap_err()[0].to_string(), expected);
        }
    }
    fn pop(definition: &mut Definition, fields: Vec<PopField>) {
        definition.tags[0].effect = StackEffect::Pop;
        definition.stack_tags[0].arity = 2;
        definition.transitions[0].stack = Some(Box::new(StackAction::Pop { tag: StackTagId(0), fields }));
    }
    let field = |test, store: Option<u32>| PopField { test, store: store.map(RegisterId) };
    check("there is no state number 1", |d| d.initial.state = StateId(1));
    check("there is no state number 3", |d| d.transitions[0].to = StateId(3));
    check("there is no tag number 1", |d| d.transitions[0].tag = TagId(1));
    check("there is no register number 2", |d| d.transitions[0].erased.insert(RegisterId(2)));
    check("there is no register number 5", |d| d.transitions[0].assignments[0].value = r(5));
    check("there is no argument number 1", |d| d.transitions[0].assignments[0].value = Term::Argument(1));
    check("the constant `c` is listed twice", |d| d.constants.push("c".into()));
    check("the start assigns 0 registers, but there are 2", |d| d.initial.registers.clear());
    check("the tag takes 2 names, not 1", |d| d.tags[0].arity = 2);
    check("the transition does not use the stack as its tag does", |d| d.tags[0].effect = StackEffect::Push);
    check("the test of argument 0 reads an argument that is not before it", |d| {
        d.transitions[0].tests[0] = Test::Equals(X)
    });
    check("a register is written twice", |d| d.transitions[0].erased.insert(RegisterId(0)));
    check("a register is written twice", |d| pop(d, vec![field(Test::New, Some(1)); 2]));
    check("a popped name cannot be `fresh`", |d| pop(d, vec![field(Test::Fresh, None); 2]));
    check("the stack tag takes 2 names, not 0", |d| pop(d, vec![]));
    check("the guard nests more than 512 deep", |d| {
        let deep = (0..MAX_GUARD_DEPTH).fold(Guard::Equal(X, X), |guard, _| Guard::Not(Box::new(guard)));
        d.transitions[0].guard = Some(Box::new(deep));
    });
}

#[test]
fn wide_transitions_are_decided() {
    let n = rac_ir::MAX_ARITY as u32;
    let check = |transition| breaches(&definition(n, transition), class(Single, Erasable));
    assert_eq!(check(step(vec![], None, (0..n).map(|i| (i, r((i + 7) % n))))), []);
    assert_eq!(check(step(vec![Test::New], None, (1..n).map(|i| (i, r(i - 1))).chain([(0, X)]))), []);
    assert_eq!(check(step(vec![Test::New; n as usize], None, (0..n).map(|i| (i, Term::Argument(i))))), []);
    let unlike = |end| Some(Guard::All((1..end).map(|i| differ(X, r(i))).collect()));
    assert_eq!(check(step(vec![Test::Any], unlike(n), [(0, X)])), []);
    assert_eq!(check(step(vec![Test::Any], unlike(n - 1), [(0, X)])), [shares(0, X, n - 1, false)]);
}

#[test]
fn unrelated_disjunctions_do_not_multiply() {
    let empty = |i| Guard::Equal(r(i), Term::Empty);
    let mut clauses: Vec<Guard> = (1..60).map(|i| Guard::Any(vec![empty(2 * i), empty(2 * i + 1)])).collect();
    let signed = |i, sign| if sign { empty(i) } else { differ(r(i), Term::Empty) };
    clauses
        .extend((0..4).map(|signs| Guard::Any(vec![signed(0, signs & 1 == 0), signed(1, signs & 2 == 0)])));
    let never = definition(120, step(vec![], Some(Guard::All(clauses)), [(0, r(1))]));
    let automaton = Automaton::new(never, Some(class(Single, InitiallyEmpty))).unwrap();
    assert_eq!(automaton.dead_transitions(), [TransitionId(0)]);
}

fn pigeonhole(holes: u32) -> rac_ir::Definition {
    let pigeons = || (0..=holes).map(Term::Argument);
    let housed =
        pigeons().map(|pigeon| Guard::Any((0..holes).map(|hole| Guard::Equal(pigeon, r(hole))).collect()));
    let apart = pigeons().flat_map(|a| pigeons().filter(move |&b| a < b).map(move |b| differ(a, b)));
    let guard = Guard::All(housed.chain(apart).collect());
    definition(holes, step(vec![Test::Any; holes as usize + 1], Some(guard), [(0, r(1))]))
}

#[test]
fn hard_guards_share_their_steps_and_obey_the_budget() {
    use rac_budget::{Budget, Exhausted};
    use rac_ir::Effort;
    let is_proved = |holes| breaches(&pigeonhole(holes), class(Single, Filled)).is_empty();
    assert!(is_proved(7));
    Effort::share(&Budget { time: std::time::Duration::MAX, ..Budget::default() }, || {
        assert!(is_proved(7) && (0..5).all(|_| !is_proved(14)) && !is_proved(7));
        assert_eq!(Effort::exhausted(), None);
    });
    let none = Budget { time: std::time::Duration::ZERO, ..Budget::default() };
    Effort::share(&none, || {
        assert!(is_proved(2) && !Effort::share(&Budget::default(), || is_proved(7)));
        assert_eq!(Effort::exhausted(), Some(Exhausted::Time(none.time)));
    });
    let cancelled = Budget::default();
    cancelled.cancellation.cancel();
    assert!(!Effort::share(&cancelled, || is_proved(7)));
}

#[test]
fn a_pigeonhole_guard_is_too_complex() {
    let hard = pigeonhole(14);
    assert_eq!(breaches(&hard, class(Single, Filled)), [Breach::TooComplex]);
    assert_eq!(breaches(&hard, class(Multiple, Filled)), []);
}
