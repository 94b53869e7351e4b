//! Altered evidence must never crash the verifier, or get it to accept a verdict that the solver contradicts.

mod support;

use std::fs;
use std::panic::catch_unwind;

use fastrand::Rng;
use rac_budget::{Budget, Meter};
use rac_evidence::{Certificate, Rejection};
use rac_ir::Verdict;
use serde_json::{Value, json};

/// How often each value of each file is changed.
const ROUNDS: usize = 3;

fn originals() -> Vec<Value> {
    let folders = ["version-1", "version-2"]
        .map(|version| support::root().join("compiler/evidence/tests").join(version));
    let mut paths: Vec<_> = folders
        .iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
    paths.sort();
    paths.iter().map(|path| serde_json::from_slice(&fs::read(path).unwrap()).unwrap()).collect()
}

/// How many files did not load, were rejected, and were accepted.
#[derive(Debug, Default)]
struct Tally([usize; 3]);

impl Tally {
    fn judge(&mut self, file: &Value) {
        let text = file.to_string();
        let fate = catch_unwind(|| {
            let Ok(certificate) = Certificate::from_json(&text) else { return 0 };
            assert!(!certificate.claim().is_empty() && !certificate.grounds().is_empty());
            let meter = || Meter::new(&Budget::default());
            match certificate.verify(&mut meter()) {
                Ok(()) => {}
                Err(Rejection::Invalid(_)) => return 1,
                Err(Rejection::Exhausted(limit)) => panic!("{limit}"),
            }
            let solve = |meter: &mut Meter| Ok(rac_solver::solve(&certificate.problem, meter).verdict);
            match meter().within(50_000_000, solve) {
                Ok(Some(Verdict::True(_))) => assert!(certificate.holds),
                Ok(Some(Verdict::False(_))) => assert!(!certificate.holds),
                _ => {}
            }
            2
        });
        self.0[fate.unwrap_or_else(|_| panic!("on {text}"))] += 1;
    }
}

/// The JSON pointer to every value under `at`.
fn pointers(value: &Value, at: &str, found: &mut Vec<String>) {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, item)| (index.to_string(), item)).collect()
        }
        Value::Object(fields) => fields.iter().map(|(key, field)| (key.clone(), field)).collect(),
        _ => Vec::new(),
    };
    for (key, child) in children {
        let pointer = format!("{at}/{key}");
        pointers(child, &pointer, found);
        found.push(pointer);
    }
}

/// Changes the value at `pointer`, mostly to one that could stand there, so that the file still loads.
fn mutate(file: &mut Value, pointer: &str, all: &[String], rng: &mut Rng) {
    let role = |pointer: &str| pointer.rsplit('/').find(|key| key.parse::<u32>().is_err()).map(str::to_owned);
    let wanted = role(pointer);
    let others = (0..40).map(|_| &all[rng.usize(..all.len())]).filter(|other| role(other) == wanted);
    let like =
        others.filter_map(|other| file.pointer(other)).find(|&other| Some(other) != file.pointer(pointer));
    let like = like.cloned();
    let Some(value) = file.pointer_mut(pointer) else { return };
    let huge = [1 << 16, 1 << 31, u64::from(u32::MAX) - 1, u32::MAX.into(), u32::MAX.into(), u64::MAX];
    let words = ["any", "new", "fresh", "empty", "left", "right", "ignored", "ample", "exact", "acceptance"];
    match (&mut *value, rng.u8(..10), like) {
        (_, 0, _) => {
            *value = rng.choice([json!(null), json!(-1), json!(1e300), json!([]), json!({})]).unwrap()
        }
        (Value::Number(_) | Value::Null, ..=4, _) => *value = json!(rng.choice(huge)),
        (Value::Number(_) | Value::Null, ..) => *value = json!(rng.u8(..4)),
        (Value::Bool(truth), ..) => *truth = !*truth,
        (_, ..=5, Some(like)) => *value = like,
        (Value::Array(items), choice, _) if !items.is_empty() => {
            let [one, other] = [(); 2].map(|()| rng.usize(..items.len()));
            match choice % 3 {
                0 => drop(items.remove(one)),
                1 => items.push(items[one].clone()),
                _ => items.swap(one, other),
            }
        }
        (Value::Array(items), ..) => items.push(rng.choice([json!(0), json!([0, 1]), json!("x")]).unwrap()),
        (Value::Object(fields), ..) => {
            let dropped = rng.choice(fields.keys()).cloned();
            fields.retain(|key, _| Some(key) != dropped.as_ref());
        }
        _ => *value = json!(rng.choice(words)),
    }
}

#[test]
fn changing_any_value_gets_no_false_verdict_accepted() {
    let (mut rng, mut tally) = (Rng::with_seed(1), Tally::default());
    for original in originals() {
        let mut all = Vec::new();
        pointers(&original, "", &mut all);
        for pointer in all.iter().cycle().take(ROUNDS * all.len()) {
            let mut file = original.clone();
            mutate(&mut file, pointer, &all, &mut rng);
            if rng.u8(..4) == 0 {
                mutate(&mut file, &all[rng.usize(..all.len())], &all, &mut rng);
            }
            tally.judge(&file);
        }
    }
    assert!(tally.0.iter().all(|&count| count > 300), "{tally:?}");
}

#[test]
fn evidence_for_another_claim_gets_no_false_verdict_accepted() {
    let (originals, mut tally) = (originals(), Tally::default());
    for original in &originals {
        let (kind, sides) = original["claim"].as_object().unwrap().iter().next().unwrap();
        let mut claims = vec![json!({kind: sides})];
        for relation in
            ["bisimilar", "simulated", "equal", "included"].iter().filter(|_| sides["left"].is_object())
        {
            claims.push(json!({*relation: sides}));
            claims.push(json!({*relation: {"left": sides["right"], "right": sides["left"]}}));
        }
        for (claim, donor) in
            claims.iter().flat_map(|claim| originals.iter().map(move |donor| (claim, donor)))
        {
            let mut file = donor.clone();
            file["claim"] = claim.clone();
            tally.judge(&file);
        }
    }
    assert!(tally.0[0] == 0 && tally.0[1] > 300 && tally.0[2] >= originals.len(), "{tally:?}");
}
