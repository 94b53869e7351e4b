//! π-calculus processes and Aldebaran files, beside the tools that read them.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;
use fastrand::Rng;
use rac_generators::families::{Lts, processes};
use tempfile::TempDir;

use crate::Bench;
use crate::measure::{Miss, Outcome};
use crate::table::{Block, cell, count, figure, geometric_mean, memory, time_or_miss};
use crate::tools::{self, Peer};

/// The seconds that pisim22 must take for a pair to count towards the mean.
const SLOW: f64 = 1.0;

/// The files, in a folder of their own.
fn write(bench: &Bench, texts: &[String], extension: &str) -> Result<(TempDir, Vec<PathBuf>)> {
    let folder = bench.folder()?;
    let paths = Vec::from_iter(
        ["left", "right"]
            .iter()
            .take(texts.len())
            .map(|side| folder.path().join(format!("{side}.{extension}"))),
    );
    paths.iter().zip(texts).try_for_each(|(path, text)| std::fs::write(path, text))?;
    Ok((folder, paths))
}

/// How many times as long `slower` takes.
fn ratio(slower: &Outcome, faster: &Outcome) -> String {
    cell(slower, |slower| cell(faster, |faster| figure(slower.seconds / faster.seconds)))
}

pub fn beside_pisim(bench: &Bench, pisim: &Peer) -> Result<Block> {
    type Family = (&'static str, fn(usize) -> [String; 2], &'static [usize]);
    let families: [Family; 2] = [
        ("scheduler", processes::scheduler, &[3, 4, 5, 6, 8, 10]),
        ("buffer", processes::buffer, &[3, 4, 5, 6, 20, 100]),
    ];
    let mut table =
        Block::table("pisim", &["pair", "rac", "memory", "pisim22", "its memory", "pisim22 ÷ rac"]);
    let mut speedups = Vec::new();
    for (name, make, sizes) in families {
        let mut is_outgrown = false;
        for &size in sizes {
            eprintln!("pisim22: {name} {size}");
            let (_folder, paths) = write(bench, &make(size), "pi")?;
            let own = bench.rac.relate(&paths, "weak", true)?;
            let arguments: [OsString; 6] = [
                "-w".into(),
                "-gc".into(),
                "-lts1".into(),
                (&paths[0]).into(),
                "-lts2".into(),
                (&paths[1]).into(),
            ];
            // It deletes `./tmp` when it exits.
            let rival = if is_outgrown {
                Err(Miss::NotRun)
            } else {
                pisim.within(bench.folder()?.path())?.run(&arguments, tools::judge_pisim)?
            };
            is_outgrown |= rival.is_err();
            speedups.extend(
                rival
                    .iter()
                    .filter(|rival| rival.seconds > SLOW)
                    .map(|rival| own.as_ref().ok().map(|own| rival.seconds / own.seconds)),
            );
            table.row([
                format!("{name} {size}"),
                time_or_miss(&own),
                memory(&own),
                time_or_miss(&rival),
                memory(&rival),
                ratio(&rival, &own),
            ]);
        }
    }
    // A mean that left out a pair lost to the peer would flatter.
    if let Some(speedups) = speedups.into_iter().collect::<Option<Vec<_>>>().filter(|all| !all.is_empty()) {
        let mean = format!("**{}**", figure(geometric_mean(&speedups)));
        table.row(["geometric mean".into()].into_iter().chain(vec![String::new(); 4]).chain([mean]));
    }
    Ok(table)
}

pub fn beside_rabit(bench: &Bench, rabit: &Peer) -> Result<Block> {
    let mut table =
        Block::table("rabit pi", &["pair", "rac", "memory", "RABiT -pi", "its memory", "RABiT ÷ rac"]);
    for (name, pops, size) in [("stacks", true, 20), ("stacks", true, 40), ("sets", false, 20)] {
        eprintln!("RABiT: {name} {size}");
        let (_folder, paths) = write(bench, &[processes::stores(size, pops)], "pi")?;
        let own = bench.rac.relate(&paths, "bisimilar", true)?;
        let rival = rabit.run(&["-pi".into(), (&paths[0]).into()], tools::judge_peer)?;
        table.row([
            format!("{name} of {size}"),
            time_or_miss(&own),
            memory(&own),
            time_or_miss(&rival),
            memory(&rival),
            ratio(&rival, &own),
        ]);
    }
    Ok(table)
}

pub fn beside_merc(bench: &Bench, merc: &Peer) -> Result<Block> {
    let random = &mut Rng::with_seed(bench.seed);
    let systems = [
        ("random, 8 labels", Lts::random(25_000, 100_000, 8, 15, random)),
        ("random, 2 labels", Lts::random(25_000, 100_000, 2, 10, random)),
        ("scheduler 10", Lts::scheduler(10)),
    ];
    let mut table = Block::table(
        "merc",
        &["system", "transitions", "relation", "holds", "rac", "memory", "merc", "rac ÷ merc"],
    );
    for (name, left) in systems {
        eprintln!("merc: {name}");
        for (relation, holds) in [("strong", true), ("strong", false), ("weak", true), ("weak", false)] {
            let right = if relation == "weak" { left.clone().slowed(random) } else { left.clone() };
            let right = if holds { right } else { right.faulty() };
            let (_folder, paths) =
                write(bench, &[&left, &right].map(|side| side.shuffled_text(random)), "aut")?;
            let own =
                bench.rac.relate(&paths, if relation == "weak" { "weak" } else { "bisimilar" }, holds)?;
            let rival = merc.run(&[relation.into(), (&paths[0]).into(), (&paths[1]).into()], |run| {
                tools::judge_word(run, 0, holds)
            })?;
            let claim = [
                name.into(),
                count(left.transitions.len()),
                relation.into(),
                if holds { "yes" } else { "no" }.into(),
            ];
            table.row(claim.into_iter().chain([
                time_or_miss(&own),
                memory(&own),
                time_or_miss(&rival),
                ratio(&own, &rival),
            ]));
        }
    }
    Ok(table)
}
