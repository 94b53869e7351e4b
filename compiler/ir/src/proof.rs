//! Evidence that Defender wins: a relation that holds at the start and that every move can stay within.

use serde::{Deserialize, Serialize};

use crate::{Configuration, Family, Frame, Name, Side, StackTagId, StateId, Swap, TransitionId};

/// A relation between the two sides of the game that a claim reduces to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum Proof {
    /// The paper's generating system. It stands for its closure under symmetry, transitivity and extension.
    GeneratingSystem { history: HistoryModel, classes: Vec<ShapeClass> },
    /// Pairs of shapes, listed one by one.
    Pairs { history: HistoryModel, shapes: Vec<Shape>, pairs: Vec<ShapePair> },
    /// Pairs of states, each with a condition on the registers.
    Cubes { cubes: Vec<Cube> },
    /// For language inclusion: where the left side is, with everywhere that the right side can be.
    Subsets { subsets: Vec<Subset> },
    /// For language equality: left in right, and right in left.
    Inclusions { forward: Box<Proof>, backward: Box<Proof> },
    /// Cubes that stand for all their images under the families, with Defender's answers. The first holds at the
    /// start. After the registers come `spares` variables, for names that have left them.
    Derivation { symmetry: Vec<Family>, spares: u32, cubes: Vec<DerivedCube> },
    /// Sets of runs that stand for all larger sets too, up to renaming. The runs may have stacks.
    Antichain { exact_history: bool, subsets: Vec<Subset> },
    /// For each kind of push, the cubes that hold until its pop. The first summary is that of the empty stack.
    Summaries { summaries: Vec<Summary> },
    /// Likewise with whole equality patterns, which lets Defender's choice depend on any equality.
    LocalGame { positions: Vec<LocalValuation>, contexts: Vec<LocalContext> },
    /// Whole configurations, up to renaming.
    Positions { positions: Vec<ValuationPair> },
}

impl Proof {
    pub(crate) fn version(&self) -> u64 {
        match self {
            Proof::GeneratingSystem { .. }
            | Proof::Pairs { .. }
            | Proof::Cubes { .. }
            | Proof::Subsets { .. } => 1,
            Proof::Inclusions { forward, backward } => forward.version().max(backward.version()),
            _ => 2,
        }
    }
}

/// How much a relation knows of the history. Each model gives Attacker at least the real choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum HistoryModel {
    /// Nothing tests for fresh names.
    Ignored,
    /// There are always enough seen names outside the registers.
    Ample,
    /// Every name of the history has a slot, until it is large enough to fill both sides and a letter.
    Exact,
}

/// A configuration up to renaming, less the registers that no run reads before it writes them.
///
/// A name's *slot* is the lowest register that holds it. The slots of `forgotten` names follow the registers:
/// after a step, first those forgotten before, then those dropped, by slot, then the letter's unseen ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Shape {
    pub side: Side,
    pub state: StateId,
    /// The filled registers, in ascending order.
    pub registers: Vec<(u32, Content)>,
    /// How many seen names are in no register, while the history is tracked exactly.
    pub forgotten: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Content {
    Slot(u32),
    Constant(Name),
}

/// Shapes that are bisimilar when the names at the same points agree, up to the group.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ShapeClass {
    /// The first is the representative.
    pub members: Vec<ClassMember>,
    /// Permutations of the points, each as its images.
    pub generators: Vec<Vec<u32>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ClassMember {
    pub shape: Shape,
    /// The slot of each point. These slots are the shape's characteristic set.
    pub ray: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ShapePair {
    /// Indices into the list of shapes.
    pub shapes: [u32; 2],
    /// The left and right slots that hold one name, in ascending order.
    pub shared: Vec<[u32; 2]>,
}

/// Its variables are numbered: 0 for `#`, then the constants, the left registers and the right ones.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cube {
    pub states: [StateId; 2],
    pub equal: Vec<[u32; 2]>,
    pub apart: Vec<[u32; 2]>,
}

/// A cube, and how Defender meets each move of Attacker from it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DerivedCube {
    pub cube: Cube,
    /// Its variables hold every name that has been seen.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub whole_history: bool,
    /// The moves that are left out are disabled throughout the cube.
    pub defences: Vec<Defence>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Defence {
    pub side: Side,
    pub transition: TransitionId,
    /// A tree of cases in prefix order. One in which the move's guard is false has no entry.
    pub cases: Vec<Case>,
}

/// Variables are numbered as in a [`Cube`], followed by the names of the letter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Case {
    /// First the case where the two are equal (or differ, for `false`), and then the other.
    Equal(u32, u32, bool),
    /// Likewise for whether a name is fresh.
    Fresh(u32, bool),
    /// Defender's transition, the cube that it leads into, and the swaps that take it there.
    Answer(TransitionId, u32, Vec<Swap>),
    /// The letter has a seen name that is not in the history.
    Impossible,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Summary {
    /// The tags of the two top frames.
    pub frames: [Option<StackTagId>; 2],
    pub entry: FramedCube,
    pub cubes: Vec<FramedCube>,
    /// Where the pops lead, before the frames beneath are uncovered.
    pub exits: Vec<FramedCube>,
}

/// After the variables of a [`Cube`] come the names of the left and the right top frame, each with room for its
/// side's widest frame, and then what the registers held just after the push.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FramedCube {
    pub cube: Cube,
    /// The variables whose names were seen by the time of the push.
    pub old: Vec<u32>,
    /// Those whose names were first seen since.
    pub recent: Vec<u32>,
}

/// Two sides that have at most their top frames.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LocalValuation {
    pub sides: [Valuation; 2],
    /// The names below this number are constants, or may be on the stack and are known to the caller.
    pub tracked: u32,
    /// These are surely not on the stack. Any other name may turn out to be, at a later pop.
    pub clear: Vec<Name>,
}

/// Indices into the list of positions. The first context is that of the empty stack.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LocalContext {
    pub entry: u32,
    pub positions: Vec<u32>,
    pub exits: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ValuationPair {
    pub sides: [Valuation; 2],
    pub history: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subset {
    pub left: Valuation,
    pub right: Vec<Valuation>,
    /// The size of the history, where that is tracked exactly.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub history: Option<u32>,
}

/// A configuration as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Valuation {
    pub state: StateId,
    pub registers: Vec<Option<Name>>,
    /// From the top down.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stack: Vec<Frame>,
}

impl From<&Configuration> for Valuation {
    fn from(Configuration { state, registers, stack }: &Configuration) -> Self {
        Self { state: *state, registers: registers.clone(), stack: stack.iter().cloned().collect() }
    }
}
