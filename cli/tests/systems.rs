//! Systems through the commands.

mod support;

use support::Folder;

const CHAIN: &str = "\
automaton Cell { registers m; initial empty; empty -> full on put(any m); full -> empty on get(m); }
system Chain {
  part first = Cell rename get as link;
  part second = Cell rename put as link;
  hide link;
}
";

const QUEUE: &str = "automaton Queue { registers a, b; initial none;
  none -> one on put(any a); one -> two on put(any b); one -> none on get(a); two -> one on get(a) do a := b; }";

fn folder() -> Folder {
    Folder::with(&[("chain.ra", CHAIN), ("queue.ra", QUEUE)])
}

#[test]
fn compare_takes_the_weak_relations() {
    let status = |relation| folder().rac(&["compare", "chain.ra", "queue.ra", "--relation", relation]).status;
    assert_eq!(["weak", "weakly-simulated", "equal", "bisimilar"].map(status), [0, 0, 0, 1]);
}

#[test]
fn a_system_is_compiled_flat_where_the_form_has_silent_steps() {
    let folder = folder();
    let compile = |form, name| folder.rac(&["compile", "chain.ra", "--automaton", name, "--emit", form]);
    for form in ["json", "ra"] {
        std::fs::write(folder.path("flat"), compile(form, "Chain").stdout).unwrap();
        assert_eq!(folder.rac(&["compare", "chain.ra", "flat", "--certify"]).status, 0, "{form}");
    }
    assert_eq!(["Cell", "Chain"].map(|name| compile("json", name).json()["version"].clone()), [1, 2]);
    for form in ["dra", "ralib"] {
        let run = compile(form, "Chain");
        assert!(run.status == 2 && run.stderr.contains("the format has no silent steps"), "{run:?}");
    }
}

#[test]
fn a_log_runs_through_the_silent_steps() {
    let folder = folder();
    let run = |log| support::rac(&folder.path(""), &["run", "chain.ra", "Chain"], log);
    assert_eq!(run("put('a) put('b) get('a) put('c) get('b)").status, 0);
    let stuck = run("put('a) put('b) get('b)");
    assert!(stuck.status == 1 && stuck.stdout.contains("cannot take letter 3"), "{stuck:?}");
}

#[test]
fn counterexamples_read_like_the_design() {
    let source = format!(
        "{CHAIN}
automaton Client {{ registers k; initial idle; idle -> asking on mint(fresh k); asking -> served on ask(k); served -> idle on done; }}
automaton Server {{ registers k; initial up; up -> busy on ask(any k); busy -> busy on work(k); busy -> up on done; }}
system Office {{ part client = Client; part server = Server; hide mint, ask, work; }}
automaton Left {{ initial p; p -> q on ping; q -> p on pong; }}
automaton Right {{ initial p; p -> q on pong; q -> p on ping; }}
system Crossed {{ part left = Left; part right = Right; }}
check Chain ~~ Cell;
check Office is livelock_free;
check Crossed is deadlock_free;
"
    );
    insta::assert_snapshot!(support::check(&source, &["--formula"]).untimed());
}

#[test]
fn acceptance_that_a_silent_step_gives_up_is_explained() {
    let steps = "initial q0; final q1; q0 -> q2; q0 -> q2 on s; q0 -> q1 on s; q1 -> r1; q2 -> r2;";
    let run = support::check(
        &format!("automaton L {{ {steps} }} automaton R {{ {steps} q2 -> q0; }} check L ~~ R;"),
        &[],
    );
    assert!(run.status == 1 && run.stdout.contains("can stop and accept"), "{run:?}");
}
