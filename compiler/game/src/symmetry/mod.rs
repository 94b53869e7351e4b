//! Symmetry that shows in the syntax: families of blocks that can be interchanged.
//!
//! Swapping two blocks maps the game onto itself, so one position of each orbit is enough. `detect` guesses
//! families and `check` proves them. `sort` and `runs` only choose swaps, and so cannot make anything unsound.

mod check;
mod detect;
mod incidence;
mod relabelling;
mod runs;
mod sort;

use rac_ir::StateId;

pub use check::is_symmetry;
pub use detect::{Scope, detect};
pub use relabelling::Relabelling;
pub use runs::RunSymmetry;
pub use sort::{Sorter, apply_swap};

/// Combines two hashes, in order.
#[inline]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xd1b5_4a32_d192_ed03);
    (product >> 64) as u64 ^ product as u64
}

fn swap_state(state: &mut StateId, a: StateId, b: StateId) {
    if *state == a {
        *state = b;
    } else if *state == b {
        *state = a;
    }
}

/// Few swaps that sort `keys`, which are left sorted. A key that is in a right place stays there.
fn sorting_swaps<K: Ord + Clone>(keys: &mut [K]) -> Vec<[u32; 2]> {
    if keys.is_sorted() {
        return Vec::new();
    }
    let mut sorted = keys.to_vec();
    sorted.sort();
    let mut swaps = Vec::new();
    for place in 0..keys.len() {
        if keys[place] != sorted[place]
            && let Some(other) = (place + 1..keys.len())
                .find(|&other| keys[other] == sorted[place] && keys[other] != sorted[other])
        {
            keys.swap(place, other);
            swaps.push([place as u32, other as u32]);
        }
    }
    swaps
}
