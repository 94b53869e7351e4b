//! Checks procedure summaries: within each, every move must lead to one of its cubes, to one of its exits, or
//! into a summary whose exits all lead back.

use rac_budget::{Exhausted, Meter};
use rac_game::knowledge::kind;
use rac_game::summaries::{Link, Outcome, Region, SummaryGame};
use rac_ir::{Arena, FramedCube, StackTagId, StateId, Summary};
use rustc_hash::FxHashMap;

use crate::cubes::{premise, require_in_range};
use crate::requirements::{ACCEPTANCE_DIFFERS, START_IS_OUTSIDE, unanswered};
use crate::{Rejection, require};

/// Regions by their states.
#[derive(Default)]
struct Regions(FxHashMap<[StateId; 2], Vec<Region>>);

impl Regions {
    fn all(&self) -> impl Iterator<Item = &Region> {
        self.0.values().flatten()
    }

    fn cover(&self, region: &Region, meter: &mut Meter) -> Result<bool, Exhausted> {
        any(self.0.get(&region.states).into_iter().flatten(), |own| own.covers(region, meter))
    }
}

fn any<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(T) -> Result<bool, Exhausted>,
) -> Result<bool, Exhausted> {
    items.into_iter().map(&mut test).find(|outcome| *outcome != Ok(false)).unwrap_or(Ok(false))
}

struct Procedure {
    entry: Region,
    cubes: Regions,
    exits: Regions,
}

pub(crate) fn verify_summaries(
    arena: &Arena,
    summaries: &[Summary],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let game = SummaryGame::new(arena, meter)?;
    let procedures =
        summaries.iter().map(|summary| load(&game, summary, meter)).collect::<Result<Vec<_>, _>>()?;
    let start = game.start(meter)?;
    require(any(procedures.first(), |first| first.entry.covers(&start, meter))?, START_IS_OUTSIDE)?;
    let mut by_entry = FxHashMap::<[StateId; 2], Vec<&Procedure>>::default();
    procedures
        .iter()
        .for_each(|procedure| by_entry.entry(procedure.entry.states).or_default().push(procedure));
    for procedure in &procedures {
        require(procedure.cubes.cover(&procedure.entry, meter)?, "a summary does not hold at its entry")?;
        for region in procedure.cubes.all() {
            require(arena.lone_acceptor(region.states).is_none(), ACCEPTANCE_DIFFERS)?;
            let turns = game.attacks(region).into_iter().map(|attack| game.turns(region, attack, meter));
            for (turn, outcome) in turns.collect::<Result<Vec<_>, _>>()?.into_iter().flatten() {
                let is_safe = match outcome {
                    Outcome::Unanswered => false,
                    Outcome::Stay(next) => procedure.cubes.cover(&next, meter)?,
                    Outcome::Return(exit) => procedure.exits.cover(&exit, meter)?,
                    Outcome::Call(entry, link) => {
                        any(by_entry.get(&entry.states).into_iter().flatten(), |callee| {
                            Ok(callee.entry.covers(&entry, meter)?
                                && leads_back(&game, callee, &link, procedure, meter)?)
                        })?
                    }
                };
                if !is_safe {
                    return unanswered(turn.side, turn.attack);
                }
            }
        }
    }
    Ok(())
}

fn leads_back(
    game: &SummaryGame,
    callee: &Procedure,
    link: &Link,
    caller: &Procedure,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let escapes = any(callee.exits.all(), |exit| match game.resume(link, exit, meter)? {
        Some(next) => Ok(!caller.cubes.cover(&next, meter)?),
        None => Ok(false),
    });
    Ok(!escapes?)
}

fn load(game: &SummaryGame, summary: &Summary, meter: &mut Meter) -> Result<Procedure, Rejection> {
    let mut regions = |cubes: &[FramedCube]| {
        let mut regions = Regions::default();
        for cube in cubes {
            regions.0.entry(cube.cube.states).or_default().push(region(game, summary.frames, cube, meter)?);
        }
        Ok::<_, Rejection>(regions)
    };
    let (cubes, exits) = (regions(&summary.cubes)?, regions(&summary.exits)?);
    Ok(Procedure { entry: region(game, summary.frames, &summary.entry, meter)?, cubes, exits })
}

fn region(
    game: &SummaryGame,
    tops: [Option<StackTagId>; 2],
    stored: &FramedCube,
    meter: &mut Meter,
) -> Result<Region, Rejection> {
    require_in_range(game.arena, game.layout, &stored.cube)?;
    let mut known = premise(game.layout, &stored.cube, meter)?;
    for (variables, kinds) in [(&stored.old, kind::OLD), (&stored.recent, kind::RECENT)] {
        let restrict =
            |&variable: &u32| variable < game.layout.letter && known.restrict(variable, kinds | kind::EMPTY);
        require(variables.iter().all(restrict), "a condition contradicts itself")?;
    }
    Ok(Region { states: stored.cube.states, tops, known })
}
