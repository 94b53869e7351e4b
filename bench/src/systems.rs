//! Systems of parts, at growing sizes.

use anyhow::Result;
use rac_generators::families::Design;

use crate::Bench;
use crate::table::{Block, count, memory, time, time_or_miss};

const FAMILIES: [(&str, Design, [usize; 4]); 6] = [
    ("chain of buffers `~~` queue", Design::Chain, [20, 40, 80, 160]),
    ("`n of` a buffer `~` bag", Design::Heap, [16, 32, 64, 128]),
    ("clients of a lock", Design::Clients, [20, 40, 400, 4000]),
    ("Milner's scheduler", Design::Scheduler, [20, 40, 400, 4000]),
    ("alternating bit, n links", Design::Protocol, [3, 6, 8, 10]),
    ("philosophers, `deadlock_free`", Design::Table, [5, 10, 11, 12]),
];

pub fn growth(bench: &Bench) -> Result<Vec<Block>> {
    let mut table = Block::table("systems", &["system", "n", "true", "verifying", "memory", "with a fault"]);
    for (name, design, sizes) in FAMILIES {
        eprintln!("systems: {name}");
        for size in sizes {
            let [sound, faulty] = [true, false].map(|holds| design.model(size, holds));
            let outcome = bench.check(&sound)?;
            let verifying =
                if outcome.is_ok() { bench.with_file(&sound, |file| bench.rac.certify(file))? } else { None };
            let (verifying, refuting) =
                (verifying.map(time).unwrap_or_default(), time_or_miss(&bench.check(&faulty)?));
            table.row([
                name.into(),
                count(size),
                time_or_miss(&outcome),
                verifying,
                memory(&outcome),
                refuting,
            ]);
        }
    }
    Ok(vec![table])
}
