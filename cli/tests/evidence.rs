//! `--evidence`, `--formula` and `rac verify`.

mod support;

use std::fs;

use serde_json::json;
use support::{AUTOMATA, Folder, rac, root};

fn listing(folder: &Folder, name: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path(name)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn evidence_of_every_kind_verifies_without_its_source() {
    let folder = Folder::with(&[]);
    let models = root().join("compiler/evidence/tests/version-1/models.ra");
    assert_eq!(folder.rac(&["check", models.to_str().unwrap(), "--evidence", "out/deep"]).status, 1);
    let run = folder.rac(&["verify", "out"]);
    assert_eq!((run.status, run.stdout.lines().last()), (0, Some("15 valid")), "{run:?}");
    assert!(run.stdout.contains("`Fresh ~ New history 'old` is false, by a strategy"), "{run:?}");
}

#[test]
fn names_are_safe_distinct_and_survive_edits() {
    let titles = ["../../up", "same", "same", "SAME", "", "日本語", &"long ".repeat(200)];
    let checks: String = titles.iter().map(|title| format!("check \"{title}\": New ~ Same;\n")).collect();
    let source = format!("{AUTOMATA}{checks}");
    let folder = Folder::with(&[("a/m.ra", &source), ("b/m.ra", &source)]);
    assert_eq!(folder.rac(&["check", "a", "b", "--evidence", "out"]).status, 0);
    let names = listing(&folder, "out");
    assert_eq!(names.len(), 2 * titles.len());
    let is_safe = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || "-.".contains(c);
    assert!(names.iter().all(|name| name.len() < 128 && name.chars().all(is_safe)), "{names:?}");

    fs::write(folder.path("b/m.ra"), format!("// moved down\n{source}")).unwrap();
    assert_eq!(folder.rac(&["check", "./b/../b/m.ra", "--evidence", "out"]).status, 0);
    assert_eq!(listing(&folder, "out"), names);
}

#[test]
fn a_proof_about_a_stack_has_a_file_and_can_be_certified() {
    let source =
        "automaton A { registers r; initial q; q -> q on in(any r) push f(r); q -> q on out pop f(any); }
        automaton B { initial q; q -> q on in(any) push g; q -> q on out pop g; } check A ~ B;";
    let folder = Folder::with(&[("m.ra", source)]);
    assert_eq!(folder.rac(&["check", "m.ra", "--evidence", "out"]).status, 0);
    assert_eq!(folder.rac(&["verify", "out", "--format", "json"]).column("files", "outcome"), ["valid"]);
    let certified = |options: &[&str]| {
        folder.rac(&[&["check", "m.ra", "--format", "json"], options].concat()).column("checks", "certified")
    };
    assert_eq!([certified(&[]), certified(&["--certify"])], [[json!(false)], [json!(true)]]);
    assert!(folder.rac(&["check", "m.ra", "--certify"]).untimed().contains("A ~ B  certified"));
    let run = folder.rac(&["check", "m.ra", "--evidence", "m.ra"]);
    assert!(run.status == 2 && run.stderr.contains("not a folder"), "{run:?}");
}

#[test]
fn verify_has_a_status_for_each_fate_and_shows_the_same_formula() {
    let folder = Folder::with(&[("m.ra", &format!("{AUTOMATA}check Fresh !~ New;"))]);
    let run = folder.rac(&["check", "m.ra", "--evidence", "out", "--formula", "--format", "json"]);
    let (check, verify) = (&run.json()["checks"][0], |text: &str| rac(root(), &["verify", "-"], text));
    let (path, formula) = (check["evidence_file"].as_str().unwrap(), check["formula"].as_str().unwrap());
    let run = folder.rac(&["verify", path, "--formula"]);
    assert!(run.status == 0 && run.stdout.contains(&format!("formula: {formula}\n")), "{run:?}");

    let text = fs::read_to_string(folder.path(path)).unwrap();
    let run = verify(&text.replace("\"holds\": false", "\"holds\": true"));
    assert!(run.status == 1 && run.stdout.starts_with("REJECTED"), "{run:?}");
    assert_eq!(verify(&text.replace("\"attacks\"", "\"moves\"")).status, 1);
    assert_eq!(verify("[]").status, 1);
    assert_eq!(verify(&text[..text.len() / 2]).status, 2);
    assert_eq!(folder.rac(&["verify", path, "missing.json"]).status, 2);
    let run = folder.rac(&["verify", path, "--timeout", "0.000000001", "--format", "json"]);
    assert_eq!((run.status, run.column("files", "outcome")), (3, vec![json!("unknown")]));
}

#[test]
fn compare_offers_every_relation_with_its_own_file() {
    let lines: Vec<_> = AUTOMATA.lines().collect();
    let folder = Folder::with(&[("fresh.ra", lines[0]), ("new.ra", lines[1])]);
    for (name, symbol, status) in
        [("bisimilar", "~", 1), ("simulated", "<~", 0), ("equal", "==", 1), ("included", "<=", 0)]
    {
        for relation in [name, symbol] {
            let run =
                folder.rac(&["compare", "fresh.ra", "new.ra", "--relation", relation, "--evidence", "out"]);
            assert!(run.status == status && run.stdout.contains(&format!("Fresh {symbol} New")), "{run:?}");
        }
        assert_eq!(folder.rac(&["compare", "new.ra", "fresh.ra", "--relation", name]).status, 1);
    }
    assert_eq!(folder.rac(&["verify", "out"]).stdout.lines().last(), Some("4 valid"));
}

/// The evidence for a comparison, with a change to its claim.
fn verify_altered(left: &str, right: &str, alter: impl Fn(&mut serde_json::Value)) -> support::Run {
    let folder = Folder::with(&[("left.ra", left), ("right.ra", right)]);
    folder.rac(&["compare", "left.ra", "right.ra", "--evidence", "out"]);
    let text = fs::read_to_string(folder.path("out").join(&listing(&folder, "out")[0])).unwrap();
    let mut file: serde_json::Value = serde_json::from_str(&text).unwrap();
    alter(&mut file["claim"]["bisimilar"]);
    rac(root(), &["verify", "-"], &file.to_string())
}

const ONE_STEP: &str = "automaton A { initial p; p -> q on t; }";
const NO_STEP: &str = "automaton B { initial p; }";

#[test]
fn a_constant_that_no_transition_mentions_is_shown_as_history() {
    let run = verify_altered(ONE_STEP, NO_STEP, |sides| {
        sides["left"]["automaton"]["constants"] = json!(["k"]);
        sides["right"]["automaton"]["constants"] = json!(["k", "l"]);
    });
    assert!(run.status == 0 && run.stdout.contains("`A ~ B history 'k, 'l` is false"), "{run:?}");
}

#[test]
fn no_word_of_the_file_can_imitate_the_verdict() {
    let padded = format!("A{}valid  other.json", " ".repeat(200));
    for forged in
        ["A ~ B` is true, by a relation. `A", "A\nvalid\u{2028}\u{202e}\u{1b}[2K", "A(1` is true)", &padded]
    {
        let run = verify_altered(ONE_STEP, NO_STEP, |sides| {
            sides["left"]["automaton"]["name"] = json!(forged);
            sides["right"]["automaton"]["constants"] = json!([forged]);
        });
        let line = run.stdout.lines().nth(1).unwrap();
        let [_, claim, verdict] = Vec::from_iter(line.split('`'))[..] else { panic!("{run:?}") };
        assert!(verdict.starts_with(" is false") && claim.split(' ').count() == 5, "{run:?}");
        assert!(claim.chars().all(|c| matches!(c, ' '..='~' | '␣' | '…')), "{run:?}");
    }
    let run =
        verify_altered(ONE_STEP, NO_STEP, |sides| sides["left"]["automaton"]["name"] = json!("A(3, -1)"));
    assert!(run.stdout.contains("`A(3, -1) ~ B` is false"), "{run:?}");
}
