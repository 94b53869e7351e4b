//! The conformance files and the corpus in `../shared`.

mod support;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use support::rac;

/// The tests run an unoptimised build, so they are about verdicts and not about speed.
const OPTIONS: [&str; 4] = ["--format", "json", "--timeout", "120"];

fn shared(folder: &str) -> PathBuf {
    let path = support::root().join("../shared").join(folder);
    assert!(path.is_dir(), "{} is missing", path.display());
    path
}

fn models(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let models: Vec<String> = names.filter(|name| name.ends_with(".ra")).collect();
    assert!(!models.is_empty());
    models
}

#[test]
#[ignore = "needs ../shared"]
fn every_check_passes_and_its_evidence_verifies() {
    let folders = ["conformance", "everyday", "bench", "systems"].map(shared);
    let files =
        folders.iter().flat_map(|folder| models(folder).into_iter().map(move |name| (folder.clone(), name)));
    for (folder, name) in files.chain([(shared("faults"), "no-evidence.ra".into())]) {
        let evidence = tempfile::tempdir().unwrap();
        let evidence = evidence.path().to_str().unwrap();
        let run = rac(&folder, &[&["check", &name, "--evidence", evidence], &OPTIONS[..]].concat(), "");
        let json = run.json();
        let checks = json["checks"].as_array().unwrap();
        let unmet: Vec<_> = checks.iter().filter(|check| check["outcome"] != "pass").take(3).collect();
        assert!(!checks.is_empty(), "{name}: {}", json["diagnostics"]);
        assert_eq!(run.status, 0, "{name}: {unmet:#?}");
        assert!(!run.stdout.contains("internal error"), "{name}");

        let stored = checks.iter().filter(|check| check["evidence_file"].is_string()).count();
        assert_eq!(stored, checks.len(), "{name}");
        let run = rac(&folder, &[&["verify", evidence], &OPTIONS[..]].concat(), "");
        assert_eq!(run.column("files", "outcome"), vec!["valid"; stored], "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn exactly_the_marked_lines_get_an_error() {
    let folder = shared("conformance/errors");
    for name in models(&folder) {
        let text = fs::read_to_string(folder.join(&name)).unwrap();
        let marked: BTreeSet<u64> = (1..)
            .zip(text.lines())
            .filter(|(_, line)| line.contains("// error"))
            .map(|(number, _)| number)
            .collect();
        let run = rac(&folder, &[&["check", &name], &OPTIONS[..]].concat(), "");
        let found = run.column("diagnostics", "line").into_iter().zip(run.column("diagnostics", "severity"));
        let reported =
            found.filter(|(_, severity)| severity == "error").filter_map(|(line, _)| line.as_u64());
        assert_eq!((reported.collect(), run.status), (marked, 2), "{name}");
        assert_eq!(rac(&folder, &["check", &name], "").status, 2, "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_pairs_of_the_corpus_get_the_expected_verdicts() {
    let folder = shared("corpus");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<&str> = table.lines().skip(1).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let [left, right, from, bisimilar, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let from: &[&str] = if from == "-" { &[] } else { &["--from", from] };
        let run = rac(&folder, &[&["compare", left, right], from, &OPTIONS].concat(), "");
        assert_eq!(run.status, if bisimilar == "yes" { 0 } else { 1 }, "{row}: {:.600}", run.stdout);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn processes_and_finite_machines_get_certified_verdicts() {
    let folder = shared("processes");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let [left, right, relation, holds, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let files = if right == "-" { &[left][..] } else { &[left, right] };
        let run =
            rac(&folder, &[&["compare", "--certify", "--relation", relation], files, &OPTIONS].concat(), "");
        let status = match left {
            // The table has pisim22's answer, which it gives only because it captures the free name `x`.
            "pisim22/buffer-2x1-deadlock.1.pi" => 0,
            // The right side calls `Receiver` with six arguments for seven, which pisim22 takes for `0`.
            "pisim22/cleav-abp-bv.1.pi" => 2,
            _ => i32::from(holds != "yes"),
        };
        assert_eq!(run.status, status, "{row}: {:.600}", run.stdout);
        assert!(status == 2 || run.column("checks", "certified") == [true], "{row}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_ralib_model_reads_unless_it_orders_its_values() {
    let folder = shared("corpus/ralib");
    for entry in fs::read_dir(&folder).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let run = rac(&folder, &[&["compare", &name, &name], &OPTIONS[..]].concat(), "");
        let is_ordered = name == "pq3.xml";
        assert_eq!(run.status, if is_ordered { 2 } else { 0 }, "{name}: {:.600}", run.stdout);
        assert_eq!(run.stdout.contains("this guard uses the ordering"), is_ordered, "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn five_cycles_of_four_registers_have_the_expected_group() {
    let folder = shared("conformance");
    let run = rac(&folder, &["symmetry", "bisim-symmetry.ra", "Still2", "--timeout", "120"], "");
    assert!(
        run.stdout.contains("hub\n  registers that matter: r[1..20]\n  group: order 122880,"),
        "{}",
        run.stdout
    );
}
