//! Engines first play as if old names were plentiful, which has far fewer positions and only helps Attacker.

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Pick, Strategy};
use rac_verify::{is_valid, verify_strategy};

/// Whether a win found that way also works with the names that have really been seen.
pub(crate) fn wins_with_the_real_history(
    arena: &Arena,
    strategy: &Strategy,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let draws_on_history = strategy.picks().any(|pick| matches!(pick, Pick::Seen { .. }));
    Ok(!draws_on_history || is_valid(verify_strategy(arena, strategy, meter))?)
}
