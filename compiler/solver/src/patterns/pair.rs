//! Positions of the symbolic game: two nodes and the slots that hold the same name.

use smallvec::SmallVec;

use crate::normal::{FROM_LETTER, NONE, NodeId, NormalForm};

/// A name as both sides of a pair see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Joint(u32);

/// What a [`Joint`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// A slot of the left node, whether or not the right one shares it.
    Left(u32),
    /// A slot of the right node alone.
    Right(u32),
    Constant(u32),
    /// In no slot, by the position at which the letter first has it.
    Fresh(u32),
    Old(u32),
}

impl Joint {
    pub fn new(place: Place) -> Self {
        Self(match place {
            Place::Left(slot) => slot << 3,
            Place::Right(slot) => slot << 3 | 1,
            Place::Constant(constant) => constant << 3 | 2,
            Place::Fresh(position) => position << 3 | 3,
            Place::Old(position) => position << 3 | 4,
        })
    }

    pub fn place(self) -> Place {
        let number = self.0 >> 3;
        match self.0 & 7 {
            0 => Place::Left(number),
            1 => Place::Right(number),
            2 => Place::Constant(number),
            3 => Place::Fresh(number),
            _ => Place::Old(number),
        }
    }
}

pub(crate) type JointLetter = SmallVec<[Joint; 4]>;

/// The slot of one name on the left and on the right, or [`NONE`].
pub(crate) type Whereabouts = [u32; 2];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pair {
    pub nodes: [NodeId; 2],
    /// For each slot of each side, the other side's slot with that name, or [`NONE`].
    pub partners: [Box<[u32]>; 2],
}

impl Pair {
    /// The pair of two nodes, given a way to tell the name in each slot.
    pub fn of(form: &NormalForm, views: [SideView; 2], table: &mut Table) -> Self {
        let nodes = views.map(|view| view.node);
        let mut partners = nodes.map(|node| vec![NONE; form.width(node)].into_boxed_slice());
        table.reset();
        form.slots(nodes[1]).for_each(|slot| table.set(views[1].name(slot), slot));
        for slot in form.slots(nodes[0]) {
            let partner = table.get(views[0].name(slot));
            if partner != NONE {
                (partners[0][slot as usize], partners[1][partner as usize]) = (partner, slot);
            }
        }
        Self { nodes, partners }
    }

    #[inline]
    pub fn name(&self, side: usize, slot: u32) -> Joint {
        let left = if side == 0 { slot } else { self.partners[1][slot as usize] };
        Joint::new(if left == NONE { Place::Right(slot) } else { Place::Left(left) })
    }

    pub fn whereabouts(&self, name: Joint) -> Option<Whereabouts> {
        match name.place() {
            Place::Left(slot) => Some([slot, self.partners[0][slot as usize]]),
            Place::Right(slot) => Some([NONE, slot]),
            _ => None,
        }
    }

    /// Whether some name of this pair has these whereabouts.
    pub fn has(&self, [left, right]: Whereabouts) -> bool {
        if left == NONE {
            self.partners[1][right as usize] == NONE
        } else {
            self.partners[0][left as usize] == right
        }
    }

    /// The pair itself, as if reached by a move that changes nothing.
    pub fn views(&self) -> [SideView<'_>; 2] {
        [0, 1].map(|side| SideView { node: self.nodes[side], side, before: self, renaming: &[], letter: &[] })
    }
}

/// One side of a successor of a pair. Most successors are known already, and are never built.
#[derive(Clone, Copy)]
pub(crate) struct SideView<'a> {
    pub node: NodeId,
    pub side: usize,
    pub before: &'a Pair,
    pub renaming: &'a [u32],
    pub letter: &'a [Joint],
}

impl SideView<'_> {
    /// Whether the two sides are the same configuration.
    pub fn are_one(form: &NormalForm, [left, right]: [SideView; 2]) -> bool {
        left.node == right.node && form.slots(left.node).all(|slot| left.name(slot) == right.name(slot))
    }

    /// The name in a slot, as the pair before the move knows it.
    #[inline]
    pub fn name(&self, slot: u32) -> Joint {
        let source = self.renaming.get(slot as usize).copied().unwrap_or(slot);
        if source & FROM_LETTER == 0 {
            self.before.name(self.side, source)
        } else {
            self.letter[(source & !FROM_LETTER) as usize]
        }
    }
}

/// A reusable map from names to numbers that is emptied in constant time.
#[derive(Default)]
pub(crate) struct Table {
    entries: Vec<(u64, u32)>,
    epoch: u64,
}

impl Table {
    pub fn reset(&mut self) {
        self.epoch += 1;
    }

    pub fn set(&mut self, name: Joint, value: u32) {
        let index = name.0 as usize;
        if index >= self.entries.len() {
            self.entries.resize(index + 1, (0, NONE));
        }
        self.entries[index] = (self.epoch, value);
    }

    pub fn get(&self, name: Joint) -> u32 {
        self.entries.get(name.0 as usize).filter(|entry| entry.0 == self.epoch).map_or(NONE, |entry| entry.1)
    }
}
