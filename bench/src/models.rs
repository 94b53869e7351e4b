//! Models in the `.ra` language, which no peer reads.

use std::path::PathBuf;

use anyhow::Result;
use fastrand::Rng;
use rac_generators::families::{Everyday, Model, Queue};

use crate::Bench;
use crate::table::{Block, cell, mebibytes, memory, solving, time, time_or_miss};

pub struct Kind {
    pub name: &'static str,
    pub size: usize,
    /// Takes a size, whether the claim is to hold, and a seed.
    pub make: fn(usize, bool, u64) -> Model,
}

pub const QUEUE: Kind =
    Kind { name: "queue", size: 64, make: |size, equal, _| Model::queue(Queue::Plain, size, equal) };
pub const BADGES: Kind =
    Kind { name: "badges", size: 200, make: |size, equal, _| Model::badges(size, equal) };

pub const KINDS: [Kind; 5] = [
    QUEUE,
    Kind {
        name: "queue without repeats",
        size: 64,
        make: |size, equal, _| Model::queue(Queue::NoRepeats, size, equal),
    },
    Kind {
        name: "minting queue",
        size: 64,
        make: |size, equal, _| Model::queue(Queue::Minting, size, equal),
    },
    BADGES,
    Kind {
        name: "formula",
        size: 20,
        make: |size, equal, seed| Model::formula(size, equal, &mut Rng::with_seed(seed)),
    },
];

/// Each at the size that a check on save should manage.
pub const EVERYDAY: [Kind; 9] = [
    Kind { name: "pool", size: 50, make: |size, holds, _| Model::pool(size, holds) },
    Kind {
        name: "set under `<~`",
        size: 25,
        make: |size, holds, _| Everyday::SetSimulation.model(size, holds),
    },
    Kind { name: "map", size: 16, make: |size, holds, _| Everyday::Map.model(size, holds) },
    Kind { name: "bag", size: 16, make: |size, holds, _| Everyday::Bag.model(size, holds) },
    Kind { name: "queue `<=` bag", size: 16, make: |size, holds, _| Everyday::QueueInBag.model(size, holds) },
    Kind { name: "two pools", size: 8, make: |size, holds, _| Everyday::TwoPools.model(size, holds) },
    Kind { name: "calls", size: 8, make: |size, holds, _| Everyday::Calls.model(size, holds) },
    Kind { name: "undo", size: 4, make: |size, holds, _| Everyday::Undo.model(size, holds) },
    Kind { name: "sessions", size: 6, make: |size, holds, _| Everyday::Sessions.model(size, holds) },
];

pub fn generated(bench: &Bench) -> Result<Vec<Block>> {
    let headings = ["model", "size", "holds", "whole", "solving", "verifying", "memory", "engine"];
    let mut table = Block::table("models", &headings);
    for kind in KINDS.iter().chain(&EVERYDAY) {
        eprintln!("models: {}", kind.name);
        for equal in [true, false] {
            let model = (kind.make)(kind.size, equal, bench.seed);
            let outcome = bench.check(&model)?;
            let verifying =
                if equal { bench.with_file(&model, |file| bench.rac.certify(file))? } else { None };
            table.row([
                kind.name.into(),
                kind.size.to_string(),
                if equal { "yes" } else { "no" }.into(),
                time_or_miss(&outcome),
                solving(&outcome),
                verifying.map(time).unwrap_or_default(),
                memory(&outcome),
                cell(&outcome, |measured| measured.engine.clone()),
            ]);
        }
    }
    Ok(vec![table])
}

/// The user's own files, whose checks should all pass.
pub fn given(bench: &Bench, files: &[PathBuf]) -> Result<Block> {
    let mut table = Block::table("files", &["file or check", "outcome", "time", "memory", "engine"]);
    for file in files {
        eprintln!("files: {}", file.display());
        let (run, checks) = bench.rac.check_all(file)?;
        let outcome = checks.as_ref().map_or_else(ToString::to_string, |checks| {
            let passed = checks.iter().filter(|check| check.outcome == "pass").count();
            format!("{passed} of {} pass", checks.len())
        });
        let name = format!("**{}**", file.display());
        table.row([name, outcome, time(run.seconds), mebibytes(run.peak_bytes), String::new()]);
        for check in checks.into_iter().flatten() {
            let (name, engine) = (format!("`{}`", check.name), check.engine.unwrap_or_default());
            table.row([name, check.outcome, time(check.millis / 1e3), String::new(), engine]);
        }
    }
    Ok(table)
}
