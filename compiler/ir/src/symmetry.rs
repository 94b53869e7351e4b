//! Symmetries of a game, as evidence states them.

use serde::{Deserialize, Serialize};

use crate::{Action, Name, RegisterId, Side, StateId};

/// What a symmetry moves. Constants and tags are shared, so they move on both sides at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Point {
    Register(Side, RegisterId),
    State(Side, StateId),
    Constant(Name),
    Tag(Action),
}

/// Interchangeable blocks, such as the slots of a pool or the registers and the name of each client.
///
/// Exchanging any two blocks, point by point, maps the transitions of each side to themselves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Family {
    pub blocks: Vec<Vec<Point>>,
}

/// The index of a family, and of two of its blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Swap(pub u32, pub u32, pub u32);

impl Swap {
    /// The points that trade places, unless the swap names a block that does not exist.
    pub fn pairs(self, families: &[Family]) -> Option<impl Iterator<Item = (Point, Point)> + '_> {
        let blocks = &families.get(self.0 as usize)?.blocks;
        Some(blocks.get(self.1 as usize)?.iter().copied().zip(blocks.get(self.2 as usize)?.iter().copied()))
    }
}
