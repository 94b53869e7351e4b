//! The frozen files of each version verify, and stop verifying when they are altered.

use std::path::{Path, PathBuf};
use std::process::Command;

use rac_budget::{Budget, Meter};
use rac_evidence::{Certificate, JsonError, Rejection};
use serde_json::{Value, json};

fn all_frozen() -> Vec<(String, Value)> {
    let folders = ["version-1", "version-2", "version-3"]
        .map(|version| Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(version));
    let paths = folders
        .iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap())
        .map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| {
        let name = path.file_name()?.to_str()?.strip_suffix(".json")?.to_owned();
        Some((name, serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap()))
    };
    let files: Vec<_> = paths.filter_map(read).collect();
    assert!(files.len() >= 23);
    files
}

fn frozen(name: &str) -> Value {
    all_frozen().into_iter().find(|file| file.0 == name).unwrap().1
}

/// Why the file is rejected, if it is.
fn rejection(file: &Value) -> Option<String> {
    match Certificate::from_json(&file.to_string()) {
        Err(error) => Some(error.to_string()),
        Ok(certificate) => match certificate.verify(&mut Meter::new(&Budget::default())) {
            Ok(()) => None,
            Err(Rejection::Invalid(reason)) => Some(reason),
            Err(Rejection::Exhausted(limit)) => panic!("{limit}"),
        },
    }
}

#[test]
fn every_frozen_file_verifies_and_survives_being_written_again() {
    for (name, file) in all_frozen() {
        assert_eq!(rejection(&file), None, "{name}");
        let certificate = Certificate::from_json(&file.to_string()).unwrap();
        assert_eq!(certificate.evidence.version(), file["version"], "{name}");
        assert_eq!(Certificate::from_json(&certificate.to_json()), Ok(certificate), "{name}");
    }
}

#[test]
fn the_opposite_verdict_is_rejected() {
    for (name, mut file) in all_frozen() {
        file["holds"] = json!(file["holds"] == false);
        assert!(rejection(&file).is_some(), "{name}");
    }
}

#[test]
fn evidence_that_lacks_any_one_part_is_rejected() {
    let lists = [
        ("strategy", "/strategy/attacks"),
        ("strategy", "/strategy/attacks/1/move/replies"),
        ("strategy-with-stack", "/strategy/attacks/1/move/names"),
        ("word", "/word"),
        ("accepts", "/word"),
        ("fork", "/word"),
        ("generating-system", "/proof/classes"),
        ("generating-system", "/proof/classes/0/members"),
        ("generating-system", "/proof/classes/0/generators"),
        ("flattened", "/proof/classes"),
        ("pairs", "/proof/pairs"),
        ("empty", "/proof/pairs"),
        ("cubes", "/proof/cubes"),
        ("subsets", "/proof/subsets"),
        ("inclusions", "/proof/forward/subsets"),
        ("inclusions", "/proof/backward/pairs"),
        ("symmetric-cubes", "/proof/cubes"),
        ("symmetric-cubes", "/proof/cubes/1/defences"),
        ("symmetric-strategy", "/strategy/symmetry"),
        ("antichain", "/proof/subsets"),
        ("antichain-with-history", "/proof/subsets"),
        ("summaries", "/proof/summaries/0/cubes"),
        ("summaries", "/proof/summaries/1/exits"),
        ("local-game", "/proof/contexts/0/positions"),
        ("positions", "/proof/positions"),
    ];
    for (name, pointer) in lists {
        let file = frozen(name);
        let length = file["evidence"].pointer(pointer).unwrap().as_array().unwrap().len();
        assert!(length > 0, "{name} {pointer}");
        for index in 0..length {
            let mut file = file.clone();
            file["evidence"].pointer_mut(pointer).unwrap().as_array_mut().unwrap().remove(index);
            assert!(rejection(&file).is_some(), "{name} {pointer}/{index}");
        }
    }
}

#[test]
fn each_change_is_rejected_for_its_reason() {
    let backward = frozen("inclusions")["evidence"]["proof"]["backward"].clone();
    let changes = [
        ("word", "/version", json!(4), "up to version 3"),
        ("summaries", "/version", json!(1), "does not have this kind"),
        ("weak", "/version", json!(2), "does not have this kind"),
        ("weak", "/claim/weak/left/models/1/system/hide", json!([]), "the relation"),
        ("weak", "/claim/weak/left/models/1/system/parts/0/model", json!(1), "no earlier model"),
        (
            "symmetric-cubes",
            "/claim/simulated/left/automaton/transitions/0/tests/0",
            json!("new"),
            "cannot be interchanged",
        ),
        (
            "symmetric-strategy",
            "/evidence/strategy/symmetry/0/blocks/1/0",
            json!({"constant": 0}),
            "cannot be interchanged",
        ),
        ("whole-history", "/history", json!(["earlier"]), "at the start"),
        ("word", "/format", json!("rac-automaton"), "not `rac-evidence`"),
        ("word", "/evidence/word/2/names/0", json!("z"), "agree on the word"),
        (
            "word",
            "/claim/equal/left/automaton/class",
            json!("RA(S#)"),
            "left automaton: transitions[0]: this breaks",
        ),
        ("word", "/claim/equal/right/automaton/transitions/0/to", json!("z"), "there is no state `z`"),
        ("accepts", "/claim/accepts/process/start/registers/r", json!("z"), "not accepted"),
        ("accepts", "/claim/accepts/process/start/state", json!("z"), "the start: there is no state"),
        ("strategy", "/evidence/strategy/attacks/1/move/replies/0/attack", json!(1), "not an earlier one"),
        ("strategy", "/evidence/strategy/attacks/0", json!("acceptance"), "does not tell the sides apart"),
        ("strategy-with-history", "/history", json!([]), "does not exist"),
        ("generating-system", "/evidence/proof/classes/0/generators/0", json!([0, 0]), "does not permute"),
        ("generating-system", "/evidence/proof/classes/0/generators/0", json!([0, 1]), "no answer"),
        ("generating-system", "/evidence/proof/classes/0/members/1/ray", json!([0, 7]), "does not fit"),
        (
            "generating-system",
            "/claim/bisimilar/left/automaton/initial/registers/a",
            json!("z"),
            "at the start",
        ),
        (
            "generating-system",
            "/claim/bisimilar/left/automaton/states/0/accepting",
            json!(false),
            "one side accepts",
        ),
        ("flattened", "/claim/bisimilar/right/automaton/transitions/1/guard", json!(null), "no answer"),
        ("pairs", "/claim/simulated/right/automaton/transitions/1/tests/0", json!("new"), "no answer"),
        ("pairs-with-history", "/evidence/proof/history", json!("ignored"), "history that matters"),
        ("cubes", "/evidence/proof/cubes/0/apart", json!([[0, 4_000_000_000u32]]), "does not exist"),
        ("cubes", "/claim/simulated/right/automaton/transitions/0/tests/0", json!("new"), "no answer"),
        ("subsets", "/evidence/proof/subsets/0/right", json!([]), "at the start"),
        ("subsets", "/claim/included/right/automaton/transitions/2/tests/0", json!("new"), "leads out"),
        ("inclusions", "/evidence/proof/forward", backward, "the relation"),
    ];
    for (name, pointer, value, expected) in changes {
        let mut file = frozen(name);
        *file.pointer_mut(pointer).unwrap_or_else(|| panic!("{name} {pointer}")) = value;
        let reason = rejection(&file).unwrap_or_default();
        assert!(reason.contains(expected), "{name} {pointer}: {reason}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_not_json() {
    let text = frozen("word").to_string();
    for end in 0..text.len() {
        assert!(matches!(Certificate::from_json(&text[..end]), Err(JsonError::Syntax(_))), "{end}");
    }
}

#[test]
fn this_crate_does_not_depend_on_the_solver() {
    let arguments = ["tree", "--offline", "--package", "rac-evidence", "--prefix", "none"];
    let output = Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let tree = String::from_utf8_lossy(&output.stdout);
    assert!(tree.contains("rac-verify"), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(!tree.contains("rac-solver"), "{tree}");
}
