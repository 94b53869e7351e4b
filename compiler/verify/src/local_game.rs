//! Checks Defender's win in the game between pushes and their pops, on equality patterns.

use rac_budget::{Exhausted, Meter};
use rac_game::Layout;
use rac_game::local_game::{Effect, LocalGame, LocalPosition, Outcome, PositionId};
use rac_ir::{Arena, LocalContext, LocalValuation};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::requirements::{ACCEPTANCE_DIFFERS, START_IS_OUTSIDE, configurations, unanswered};
use crate::{Rejection, invalid, require};

struct Context {
    entry: PositionId,
    positions: FxHashSet<PositionId>,
    exits: FxHashSet<PositionId>,
}

pub(crate) fn verify_local_game(
    arena: &Arena,
    positions: &[LocalValuation],
    contexts: &[LocalContext],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let mut game = LocalGame::new(arena, meter)?;
    let (mut ids, variables) = (Vec::new(), Layout::new(arena).letter);
    for LocalValuation { sides, tracked, clear } in positions {
        meter.spend(64 + 16 * sides[0].registers.len())?;
        require((arena.constants..variables).contains(tracked), "a position tracks names that do not exist")?;
        ids.push(game.number(LocalPosition {
            sides: configurations(arena, *tracked, sides)?,
            tracked: *tracked,
            clear: clear.clone(),
        }));
    }
    let id = |index: &u32| ids.get(*index as usize).copied();
    let load = |context: &LocalContext| {
        let [positions, exits] =
            [&context.positions, &context.exits].map(|list| list.iter().map(id).collect::<Option<_>>());
        Some(Context { entry: id(&context.entry)?, positions: positions?, exits: exits? })
    };
    let Some(contexts) = contexts.iter().map(load).collect::<Option<Vec<Context>>>() else {
        return invalid("a context names a position that is not listed");
    };
    require(contexts.first().is_some_and(|first| first.entry == game.start()), START_IS_OUTSIDE)?;
    let mut by_entry = FxHashMap::<PositionId, Vec<&Context>>::default();
    contexts.iter().for_each(|context| by_entry.entry(context.entry).or_default().push(context));
    for context in &contexts {
        require(context.positions.contains(&context.entry), "a context does not hold at its entry")?;
        for &position in &context.positions {
            require(game.lone_acceptor(position).is_none(), ACCEPTANCE_DIFFERS)?;
            'challenges: for challenge in game.challenges(position, meter)?.iter() {
                for answer in &challenge.answers {
                    let callees = by_entry.get(&answer.position).map_or(&[][..], Vec::as_slice);
                    if is_safe(&mut game, context, answer, callees, meter)? {
                        continue 'challenges;
                    }
                }
                return unanswered(challenge.side, challenge.transition);
            }
        }
    }
    Ok(())
}

fn is_safe(
    game: &mut LocalGame,
    context: &Context,
    answer: &Outcome,
    callees: &[&Context],
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    meter.spend(16)?;
    let link = match answer.effect {
        Effect::Stay => return Ok(context.positions.contains(&answer.position)),
        Effect::Return => return Ok(context.exits.contains(&answer.position)),
        Effect::Call(link) => link,
    };
    'callees: for callee in callees {
        for &exit in &callee.exits {
            if !game.resumptions(link, exit, meter)?.iter().all(|next| context.positions.contains(next)) {
                continue 'callees;
            }
        }
        return Ok(true);
    }
    Ok(false)
}
