//! One numbering of the tags and constants of both sides, and the letters that reductions add.

use indexmap::IndexSet;
use rac_ir::{Automaton, SILENT, StackEffect, StackTag, StackTagId, Tag, TagId};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::value::{Kind, Value};
use crate::{Attempt, unsupported};

/// The tag of a letter that a side can read where it accepts, and that leaves it where it is.
pub const ACCEPT: &str = "\0accept";
const GOAL: &str = "\0goal";
const BEGIN: &str = "\0begin";
const PEEK: &str = "\0peek";

pub(crate) const SILENT_TAG: TagId = TagId(0);
pub(crate) const ACCEPT_TAG: TagId = TagId(1);
/// Ends a word that has reached a lock.
pub(crate) const GOAL_TAG: TagId = TagId(2);
/// Pushes a frame that marks the bottom of the stack.
pub(crate) const BEGIN_TAG: TagId = TagId(3);
/// Pops the top frame only to look at it.
pub(crate) const PEEK_TAG: TagId = TagId(4);

/// Whether a tag belongs to the reduction of a claim about locks, and to no step of the model.
pub fn is_bookkeeping(tag: &str) -> bool {
    [GOAL, BEGIN, PEEK].contains(&tag)
}

pub(crate) struct Alphabet {
    pub tags: IndexSet<Tag, FxBuildHasher>,
    /// The first marks the bottom of the stack.
    pub stack_tags: IndexSet<StackTag, FxBuildHasher>,
    pub constants: IndexSet<String, FxBuildHasher>,
}

impl Alphabet {
    pub fn new(sides: &[&Automaton]) -> Attempt<Self> {
        let stacking = |name: &str, effect| Tag { effect, ..Tag::bare(name) };
        let own = [SILENT, ACCEPT, GOAL].map(Tag::bare).into_iter();
        let own = own.chain([stacking(BEGIN, StackEffect::Push), stacking(PEEK, StackEffect::Pop)]);
        let bottom = StackTag { name: BEGIN.into(), arity: 0 };
        let alphabet = Self {
            tags: own.chain(sides.iter().flat_map(|side| side.tags.iter().cloned())).collect(),
            stack_tags: [bottom]
                .into_iter()
                .chain(sides.iter().flat_map(|side| side.stack_tags.iter().cloned()))
                .collect(),
            constants: sides.iter().flat_map(|side| side.constants.iter().cloned()).collect(),
        };
        let mut names = FxHashSet::default();
        match alphabet.tags.iter().find(|tag| !names.insert(&tag.name)) {
            Some(tag) => unsupported(&format!("the two sides do not agree on the shape of {}", tag.name)),
            None => Ok(alphabet),
        }
    }

    /// `tag` must be one of a side.
    pub fn tag(&self, tag: &Tag) -> TagId {
        TagId::new(self.tags.get_index_of(tag).expect("the alphabet has the tags of both sides"))
    }

    pub fn stack_tag(&self, tag: &StackTag) -> Option<StackTagId> {
        self.stack_tags.get_index_of(tag).map(StackTagId::new)
    }

    pub fn constant(&self, name: &str) -> Option<Value> {
        self.constants.get_index_of(name).map(|index| Value::new(Kind::Constant, index as u32))
    }
}
