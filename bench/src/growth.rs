//! How time and memory grow with the input.

use anyhow::Result;
use rac_generators::families::{Family, Model, long_automaton, looped_automaton};

use crate::Bench;
use crate::measure::{Miss, Outcome};
use crate::models::{BADGES, EVERYDAY, QUEUE};
use crate::pairs::{Pair, STANDARD, write_xml};
use crate::table::{Block, cell, count, figure, memory, solving, time_or_miss};

const FACTORS: [usize; 4] = [1, 2, 5, 10];
const DOUBLINGS: [usize; 4] = [1, 2, 4, 8];

pub fn families(bench: &Bench) -> Result<Vec<Block>> {
    let headings = ["family", "size", "whole", "solving", "memory", "time exponent", "memory exponent"];
    let mut table = Block::table("growth", &headings);
    for pair in STANDARD {
        add_family(&mut table, &pair.family(), FACTORS.map(|factor| factor * pair.size), |size| {
            let folder = bench.folder()?;
            bench.rac.compare(&Pair { size, ..pair }.write(folder.path(), bench.seed)?)
        })?;
    }
    for (kind, factors) in
        [QUEUE, BADGES].map(|kind| (kind, FACTORS)).into_iter().chain(EVERYDAY.map(|kind| (kind, DOUBLINGS)))
    {
        add_family(&mut table, kind.name, factors.map(|factor| factor * kind.size), |size| {
            bench.check(&(kind.make)(size, true, bench.seed))
        })?;
    }
    Ok(vec![table])
}

fn add_family(
    table: &mut Block,
    name: &str,
    sizes: [usize; 4],
    measure: impl Fn(usize) -> Result<Outcome>,
) -> Result<()> {
    let mut previous: Option<(usize, Outcome)> = None;
    for size in sizes {
        eprintln!("growth: {name} {size}");
        let outcome = if matches!(previous, Some((_, Err(_)))) { Err(Miss::NotRun) } else { measure(size)? };
        let exponents = match (&previous, &outcome) {
            (Some((smaller, Ok(before))), Ok(now)) => {
                [now.seconds / before.seconds, now.peak_bytes / before.peak_bytes]
                    .map(|ratio| format!("{:.1}", ratio.log(size as f64 / *smaller as f64)))
            }
            _ => Default::default(),
        };
        let figures = [name.into(), count(size), time_or_miss(&outcome), solving(&outcome), memory(&outcome)];
        table.row(figures.into_iter().chain(exponents));
        previous = Some((size, outcome));
    }
    Ok(())
}

pub fn front_end(bench: &Bench) -> Result<Vec<Block>> {
    // The check costs next to nothing, but shows that the automaton was built.
    let read =
        |source: String| bench.check(&Model { source: source + "check Long accepts [];\n", holds: true });
    let read_xml = |transitions: usize| {
        let folder = bench.folder()?;
        // A member of size n has n(n + 1) transitions.
        let dra = Family::Compact.member(transitions.isqrt());
        write_xml(&dra, &folder.path().join("long.xml"))?;
        let file = folder.path().join("long.ra");
        std::fs::write(&file, "import \"long.xml\" as Long;\ncheck Long accepts [];\n")?;
        Ok((dra.transition_count(), bench.rac.check(&file, true)?))
    };
    type Form<'a> = &'a dyn Fn(usize) -> Result<(usize, Outcome)>;
    let forms: [(&str, Form); 3] = [
        ("`.ra`, written out", &|size| Ok((size, read(long_automaton(size))?))),
        ("`.ra`, one loop", &|size| Ok((size, read(looped_automaton(size))?))),
        ("imported XML", &read_xml),
    ];
    let headings = ["source", "transitions", "whole", "memory", "µs a transition", "bytes a transition"];
    let mut table = Block::table("front end", &headings);
    for (name, form) in forms {
        eprintln!("front end: {name}");
        for size in [10_000, 100_000, 1_000_000] {
            let (transitions, outcome) = form(size)?;
            table.row([
                name.into(),
                count(transitions),
                time_or_miss(&outcome),
                memory(&outcome),
                cell(&outcome, |measured| figure(measured.seconds * 1e6 / transitions as f64)),
                cell(&outcome, |measured| figure(measured.peak_bytes / transitions as f64)),
            ]);
        }
    }
    Ok(vec![table])
}
