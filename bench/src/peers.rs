//! rac beside the other tools, and beside the floor.

use anyhow::Result;

use crate::Bench;
use crate::measure::{Measurement, Miss, Outcome};
use crate::pairs::{LARGE, STANDARD};
use crate::table::{
    Block, cell, count, figure, geometric_mean, mebibytes, memory, solving, time, time_or_miss,
};
use crate::tools::{Peer, tokenise};

pub fn beside_peers(bench: &Bench, peers: &[Peer]) -> Result<Vec<Block>> {
    let headings = |ratio| {
        let names = peers.iter().map(|peer| peer.name);
        ["pair", "rac"].into_iter().chain(names).chain([ratio]).collect::<Vec<_>>()
    };
    let mut times = Block::table("peer times", &headings("fastest peer ÷ rac"));
    let mut memories = Block::table("peer memory", &headings("fastest peer ÷ rac"));
    let mut speedups = Vec::new();
    let mut rac_missed = false;
    let mut outgrown = Vec::new();
    for pair in STANDARD.iter().chain(&LARGE) {
        eprintln!("peers: {}", pair.name());
        let folder = bench.folder()?;
        let files = pair.write(folder.path(), bench.seed)?;
        let mut outcomes = vec![bench.rac.compare(&files)?];
        for peer in peers {
            let entry = (peer.name, pair.left);
            let outcome = if outgrown.contains(&entry) { Err(Miss::NotRun) } else { peer.compare(&files)? };
            if matches!(outcome, Err(Miss::TimedOut(_))) {
                outgrown.push(entry);
            }
            outcomes.push(outcome);
        }
        let (own, rival) = (outcomes[0].as_ref().ok(), fastest(&outcomes[1..]));
        rac_missed |= own.is_none() && rival.is_some();
        let speedup = own.zip(rival).map(|(own, rival)| rival.seconds / own.seconds);
        let saving = own.zip(rival).map(|(own, rival)| rival.peak_bytes / own.peak_bytes);
        speedups.extend(speedup);
        let row = |show: fn(&Outcome) -> String, ratio: Option<f64>| {
            let ratio = ratio.map(figure).unwrap_or_default();
            [pair.name()].into_iter().chain(outcomes.iter().map(show)).chain([ratio])
        };
        times.row(row(time_or_miss, speedup));
        memories.row(row(memory, saving));
    }
    // A mean that left out a pair lost to a peer would flatter.
    if !speedups.is_empty() && !rac_missed {
        let blanks = vec![String::new(); peers.len() + 1];
        let mean = format!("**{}**", figure(geometric_mean(&speedups)));
        times.row(["geometric mean".into()].into_iter().chain(blanks).chain([mean]));
    }
    Ok(vec![times, memories])
}

fn fastest(outcomes: &[Outcome]) -> Option<&Measurement> {
    outcomes.iter().flatten().min_by(|one, other| one.seconds.total_cmp(&other.seconds))
}

pub fn beside_floor(bench: &Bench) -> Result<Vec<Block>> {
    let headings =
        ["pair", "transitions", "XML", "reading", "solving", "whole", "floor", "whole ÷ floor", "engine"];
    let mut table = Block::table("floor", &headings);
    for pair in STANDARD.iter().chain(&LARGE) {
        eprintln!("floor: {}", pair.name());
        let folder = bench.folder()?;
        let files = pair.write(folder.path(), bench.seed)?;
        let (own, floor) = (bench.rac.compare(&files)?, tokenise(&files)?);
        table.row([
            pair.name(),
            count(files.transitions),
            mebibytes(files.bytes as f64),
            cell(&own, |own| time(own.seconds - own.solving_seconds)),
            solving(&own),
            time_or_miss(&own),
            time_or_miss(&floor),
            cell(&own, |own| cell(&floor, |floor| figure(own.seconds / floor.seconds))),
            cell(&own, |own| own.engine.clone()),
        ]);
    }
    Ok(vec![table])
}

#[test]
fn a_miss_is_never_fastest() {
    let took =
        |seconds| Ok(Measurement { seconds, peak_bytes: 0.0, solving_seconds: 0.0, engine: "".into() });
    let outcomes = [Err(Miss::WrongVerdict), took(8.0), took(2.0), Err(Miss::Crashed)];
    assert_eq!(fastest(&outcomes).map(|best| best.seconds), Some(2.0));
    assert!(fastest(&outcomes[..1]).is_none());
    assert!((geometric_mean(&[2.0, 8.0]) - 4.0).abs() < 1e-9);
}
