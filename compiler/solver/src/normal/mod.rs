//! One normal form for all stack-free classes, built on demand.
//!
//! A *node* is a state with the equality pattern of its live registers. Its distinct names sit in *slots*, a
//! slot being the lowest register that holds the name. So nodes form a single-assignment automaton whose
//! moves rename slots, whatever the discipline, and engines need not know of guards, copies or constants.
//!
//! A node extends the paper's pair of a state and its filled registers (Definition 4.4) to every discipline. With
//! an exact history, the slots past the registers are the extra indices of Definition 7.2. Steps are worked out on
//! bit masks here, and not through [`Test::all_conditions`](rac_ir::Test::all_conditions), for speed.

mod letters;
mod pattern;
mod successor;

use std::ops::Range;

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_ir::{
    Action, Arena, Configuration, Content, Growth, HistoryModel, Name, RegisterId, RegisterSet, Shape, Side,
    StateId, TransitionId,
};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use pattern::Pattern;
use rac_ir::LiveRegisters;

pub(crate) type NodeId = u32;

/// In place of a slot, or of a point of a group, that is not there.
pub(crate) const NONE: u32 = u32::MAX;

/// Marks the source of a slot as a position in the letter, where otherwise it is an old slot.
pub(crate) const FROM_LETTER: u32 = 1 << 31;

/// A register's content or a letter's name, as one node sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value {
    Slot(u32),
    Constant(u32),
    /// A name never seen, by the position at which the letter first has it.
    Fresh(u32),
    /// Likewise any other name in no slot. Where the history is ignored, every such name.
    Old(u32),
    Empty,
}

pub(crate) type LocalLetter = SmallVec<[Value; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Node {
    side: Side,
    state: StateId,
    pattern: u32,
    /// How many slots follow the registers, while the history is small.
    forgotten: Option<u32>,
}

/// The moves of a node on one letter.
#[derive(Clone, Debug)]
pub(crate) struct Offer {
    pub action: Action,
    pub letter: LocalLetter,
    pub moves: Range<u32>,
}

/// Moves sort by their effect, so that offers with the same effects list them alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Move {
    pub target: NodeId,
    pub renaming: u32,
    pub transition: TransitionId,
}

pub(crate) struct NormalForm<'a> {
    pub arena: &'a Arena<'a>,
    pub history: HistoryModel,
    /// Whose nodes each side uses. One automaton on both sides has one set, so a node can meet itself.
    owners: [Side; 2],
    liveness: [&'a dyn LiveRegisters; 2],
    /// The size from which a history, less its constants, can fill both sides and a letter.
    ample: u32,
    patterns: IndexSet<Pattern, FxBuildHasher>,
    nodes: IndexSet<Node, FxBuildHasher>,
    /// For each expanded node its offers, ordered by action and letter.
    expanded: Vec<Option<Range<u32>>>,
    pub offers: Vec<Offer>,
    pub moves: Vec<Move>,
    renaming_ids: FxHashMap<Vec<(u32, u32)>, u32>,
    renamings: Vec<Box<[u32]>>,
    scratch: successor::Scratch,
}

impl<'a> NormalForm<'a> {
    pub fn new(arena: &'a Arena<'a>, history: HistoryModel, meter: &mut Meter) -> Result<Self, Exhausted> {
        let twins = arena.has_twins();
        Ok(Self {
            arena,
            history,
            owners: [Side::Left, if twins { Side::Left } else { Side::Right }],
            liveness: arena.liveness(meter)?,
            ample: arena.ample_history(),
            patterns: IndexSet::default(),
            nodes: IndexSet::default(),
            expanded: Vec::new(),
            offers: Vec::new(),
            moves: Vec::new(),
            renaming_ids: FxHashMap::from_iter([(Vec::new(), 0)]),
            renamings: vec![Box::default()],
            scratch: successor::Scratch::default(),
        })
    }

    /// The node of a configuration at the start of the arena, and the name in each of its slots.
    pub fn start(&mut self, side: Side, configuration: &Configuration) -> (NodeId, Vec<Option<Name>>) {
        let side = self.owners[side as usize];
        let live = self.liveness[side as usize].at(configuration.state);
        let (pattern, mut names) = Pattern::of(&configuration.registers, live, self.arena.constants);
        let seen = self.arena.constants..self.arena.start.history;
        let forgotten =
            (self.history == HistoryModel::Exact && (seen.len() as u32) < self.ample).then(|| {
                let forgotten: Vec<_> =
                    seen.map(|name| Some(Name(name))).filter(|name| !names.contains(name)).collect();
                names.extend(&forgotten);
                forgotten.len() as u32
            });
        let pattern = self.patterns.insert_full(pattern).0 as u32;
        (self.intern(Node { side, state: configuration.state, pattern, forgotten }), names)
    }

    fn intern(&mut self, node: Node) -> NodeId {
        let (index, added) = self.nodes.insert_full(node);
        if added {
            self.expanded.push(None);
        }
        index as NodeId
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// What the nodes so far mostly differ in.
    pub fn growth(&self) -> Growth {
        let with_aliases = self.patterns.iter().filter(|pattern| !pattern.aliases.is_empty()).count();
        match self.patterns.len() {
            patterns if patterns * 16 < self.nodes.len() || patterns < 1000 => Growth::Positions,
            patterns if with_aliases * 2 > patterns => Growth::EqualityPatterns,
            _ => Growth::Occupancy,
        }
    }

    pub fn shape(&self, node: NodeId) -> Shape {
        let Node { side, state, forgotten, .. } = self.nodes[node as usize];
        let content = |register: u32| match self.pattern(node).value(register) {
            Value::Slot(slot) => Some((register, Content::Slot(slot))),
            Value::Constant(constant) => Some((register, Content::Constant(Name(constant)))),
            _ => None,
        };
        Shape { side, state, registers: (0..self.registers(node)).filter_map(content).collect(), forgotten }
    }

    /// The move with which `node` gets stuck on a letter that it cannot read, as a range of `moves`.
    pub fn stuck_move(&mut self, node: NodeId, letter: &[Value]) -> Range<u32> {
        let stuck = self.successor(
            self.nodes[node as usize],
            &self.pattern(node).clone(),
            TransitionId::STUCK,
            letter,
        );
        self.moves.push(stuck);
        self.moves.len() as u32 - 1..self.moves.len() as u32
    }

    pub fn state(&self, node: NodeId) -> StateId {
        self.nodes[node as usize].state
    }

    pub fn accepting(&self, node: NodeId) -> bool {
        self.arena.machine(self.nodes[node as usize].side).accepting(self.state(node))
    }

    pub fn registers(&self, node: NodeId) -> u32 {
        self.arena.machine(self.nodes[node as usize].side).registers() as u32
    }

    /// A bound on the node's slots.
    pub fn width(&self, node: NodeId) -> usize {
        (self.registers(node) + self.nodes[node as usize].forgotten.unwrap_or(0)) as usize
    }

    fn pattern(&self, node: NodeId) -> &Pattern {
        &self.patterns[self.nodes[node as usize].pattern as usize]
    }

    pub fn slots(&self, node: NodeId) -> impl Iterator<Item = u32> + '_ {
        self.pattern(node).slots().chain(self.registers(node)..self.width(node) as u32)
    }

    /// How many filled registers are not slots.
    pub fn aliases(&self, node: NodeId) -> usize {
        self.pattern(node).aliases.len()
    }

    /// Whether `register` is the lowest one with its name.
    pub fn is_slot(&self, node: NodeId, register: u32) -> bool {
        self.pattern(node).value(register) == Value::Slot(register)
    }

    /// The offers of a node that has been expanded.
    pub fn offers_of(&self, node: NodeId) -> &[Offer] {
        let range = self.expanded[node as usize].clone().unwrap_or_default();
        &self.offers[range.start as usize..range.end as usize]
    }

    /// The slots that are registers.
    pub fn held(&self, node: NodeId) -> RegisterSet {
        self.pattern(node).slots().map(RegisterId).collect()
    }

    /// The source of each slot after a move. Slots past the end keep their names.
    #[inline]
    pub fn renaming(&self, renaming: u32) -> &[u32] {
        &self.renamings[renaming as usize]
    }

    /// Works out the node's offers if that is still to do, and gives their place in `offers`.
    pub fn expand(&mut self, node: NodeId, meter: &mut Meter) -> Result<Range<u32>, Exhausted> {
        if let Some(offers) = &self.expanded[node as usize] {
            return Ok(offers.clone());
        }
        let source = self.nodes[node as usize];
        let pattern = self.pattern(node).clone();
        let machine = self.arena.machine(source.side);
        let reader = letters::Reader::new(self, node, &pattern);
        self.offers.reserve(machine.outgoing(source.state).len());
        let first_offer = self.offers.len() as u32;
        let mut found: Vec<(LocalLetter, Move)> = Vec::new();
        for (action, transitions) in machine.outgoing_by_action(source.state) {
            for &id in transitions {
                reader.each_letter(machine.transition(id), meter, &mut |letter| {
                    found.push((
                        LocalLetter::from_slice(letter),
                        if self.changes_nothing(source, id) {
                            Move { target: node, renaming: 0, transition: id }
                        } else {
                            self.successor(source, &pattern, id, letter)
                        },
                    ));
                })?;
            }
            found.sort_unstable_by(|a, b| (&a.0[..], a.1).cmp(&(&b.0[..], b.1)));
            for same_letter in found.chunk_by(|a, b| a.0 == b.0) {
                meter.spend(4)?;
                let first = self.moves.len() as u32;
                self.moves.extend(same_letter.iter().map(|found| found.1));
                let letter = LocalLetter::from_slice(&same_letter[0].0);
                self.offers.push(Offer { action, letter, moves: first..self.moves.len() as u32 });
            }
            found.clear();
        }
        let offers = first_offer..self.offers.len() as u32;
        self.expanded[node as usize] = Some(offers.clone());
        Ok(offers)
    }
}
