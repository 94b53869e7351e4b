//! The gap between two rows, in which arrows move sideways.
//!
//! Curves that travel far are nearly level, so two that lie side by side would run together. The one in front
//! therefore turns first, and the one behind it a lane further down.

use super::SPACING;

/// The least distance between curves that do not cross, and the height of a lane.
const CLEARANCE: f64 = 6.0;
/// The most height that a curve takes, and that all the lanes of a gap add. Lanes narrow to fit.
const MOST_HEIGHT: f64 = 200.0;

/// Where an arrow enters a gap at the top, and where it leaves at the bottom.
#[derive(Clone, Copy)]
pub struct Bend {
    pub from: f64,
    pub to: f64,
}

pub struct Gap {
    pub height: f64,
    /// For each bend, how far below the top of the gap its curve starts and ends.
    pub curves: Vec<[f64; 2]>,
}

impl Gap {
    pub fn new(bends: &[Bend]) -> Self {
        let travel = bends.iter().map(|bend| (bend.to - bend.from).abs()).fold(0.0, f64::max);
        let fall = (4.0 * travel.sqrt()).clamp(8.0, MOST_HEIGHT).round();
        let lanes = lanes(bends, fall);
        let last = lanes.iter().copied().fold(0.0, f64::max);
        let stagger = (last * CLEARANCE).min(MOST_HEIGHT);
        // No curve ends before another starts, or the straight parts of two that cross could coincide.
        let fall = fall.max(stagger);
        let starts = lanes.iter().map(|lane| lane * stagger / last.max(1.0));
        Self { height: fall + stagger, curves: starts.map(|start| [start, start + fall]).collect() }
    }
}

/// The lane of each bend, counted from the top.
fn lanes(bends: &[Bend], fall: f64) -> Vec<f64> {
    let mut lanes = vec![0.0_f64; bends.len()];
    for mirror in [1.0, -1.0] {
        let mirrored = bends.iter().map(|bend| Bend { from: mirror * bend.from, to: mirror * bend.to });
        let mut rightward = Vec::from_iter(mirrored.enumerate().filter(|(_, bend)| bend.from < bend.to));
        rightward.sort_by(|(_, a), (_, b)| b.from.total_cmp(&a.from));
        for (place, &(index, bend)) in rightward.iter().enumerate() {
            let nearby =
                rightward[..place].iter().rev().take_while(|(_, ahead)| ahead.from < bend.to + SPACING);
            for &(other, ahead) in nearby {
                if bend.to < ahead.to && lanes[index] <= lanes[other] {
                    lanes[index] = lanes[other] + f64::from(run_together(bend, ahead, fall));
                }
            }
        }
    }
    lanes
}

/// Whether two curves to the right would come too near in one lane. The flatter they are, the less their
/// horizontal distance is worth.
fn run_together(behind: Bend, ahead: Bend, fall: f64) -> bool {
    let travel = (behind.to - behind.from).max(ahead.to - ahead.from);
    (1..8).map(|eighths| f64::from(eighths) / 8.0).any(|t| {
        let done = t * t * (3.0 - 2.0 * t);
        let apart = (1.0 - done) * (ahead.from - behind.from) + done * (ahead.to - behind.to);
        let (dx, dy) = (6.0 * t * (1.0 - t) * travel, 1.5 * (t * t + (1.0 - t) * (1.0 - t)) * fall);
        apart * dy / dx.hypot(dy) < CLEARANCE
    })
}
