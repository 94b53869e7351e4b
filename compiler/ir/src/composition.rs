//! Systems of parts: which tags join the parts, and what the whole looks like from outside.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::{
    Automaton, Body, Class, Definition, Filling, Process, Sharing, StackEffect, State, Tag, TagId, Test,
};

/// Of the automata in a system and their registers together, counting every copy.
pub const MAX_SYSTEM_SIZE: usize = 100_000;
/// Of systems within systems.
pub const MAX_SYSTEM_DEPTH: usize = 100;

/// Pairs of an old and a new tag, which all apply at once.
pub type Renaming = Vec<(String, String)>;

/// A system as it is written, which nobody has checked yet.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Assembly {
    pub parts: Vec<Part>,
    pub hidden: Vec<String>,
    /// Comes after the hiding.
    pub renaming: Renaming,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub name: String,
    /// The `n` of `n of A`.
    pub copies: Option<u32>,
    pub process: Process,
    pub renaming: Renaming,
}

/// A checked [`Assembly`] with its wiring. Nothing here is as large as its product.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct System {
    pub assembly: Assembly,
    pub channels: Vec<Channel>,
    /// By part and then by the part's own tag, the channels that it is offered on.
    pub ports: Vec<Vec<SmallVec<[u32; 1]>>>,
    /// Counterexamples number the transitions of all the parts in a row. This is where each part's begin, and
    /// last their number.
    pub first_transitions: Vec<u32>,
    size: usize,
    depth: usize,
}

/// A tag on which parts meet, as it is called after their renamings.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Channel {
    pub tag: Tag,
    /// The parts that have it, in ascending order.
    pub parts: SmallVec<[u32; 2]>,
    /// The system's own tags for it. It has none if it is hidden.
    pub outer: SmallVec<[TagId; 1]>,
    /// The first part that says or makes one of its names.
    pub speaker: Option<u32>,
    /// For each name of its letters, whether some transition says it or makes it.
    supplied: Vec<bool>,
}

/// Why an [`Assembly`] is no system. Numbers are indices into its lists.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    /// In the renaming of `part`, or else of the system. `known` are the tags that could be renamed.
    #[error("a tag is renamed that nobody has")]
    RenamesUnknown { part: Option<usize>, pair: usize, known: Vec<String> },
    #[error("a tag is hidden that nobody has")]
    HidesUnknown { hidden: usize, known: Vec<String> },
    /// Two tags of different shapes get the name `tag`. Each is given as its part has it.
    #[error("the parts do not agree on the shape of a tag")]
    Clash { tag: String, uses: [(usize, TagId); 2] },
    #[error("no part supplies a name of a hidden letter")]
    Unsupplied { hidden: usize, position: usize, listener: (usize, TagId) },
    #[error("a tag that pushes or pops is hidden")]
    HidesStack { hidden: usize },
    /// The two are the same for copies.
    #[error("two parts have a stack")]
    TwoStacks([usize; 2]),
    #[error("a system can have at most {MAX_SYSTEM_SIZE} parts and registers, counting every copy")]
    TooLarge,
    #[error("systems can nest at most {MAX_SYSTEM_DEPTH} deep")]
    TooDeep,
}

/// By tag, which names of its letters are ever supplied, or `None` if no transition has the tag.
type Supplies = Vec<Option<Vec<bool>>>;

fn supplies(automaton: &Automaton) -> Supplies {
    let mut supplies: Supplies = vec![None; automaton.tags.len()];
    let mut note = |tag: TagId, supplied: &mut dyn ExactSizeIterator<Item = bool>| {
        let known = supplies[tag.index()].get_or_insert_with(|| vec![false; supplied.len()]);
        known.iter_mut().zip(supplied).for_each(|(known, supplied)| *known |= supplied);
    };
    let is_supply = |test: &Test| match test {
        Test::Any | Test::New => false,
        Test::Exactly(set) => !set.is_empty(),
        Test::Fresh | Test::Equals(_) => true,
    };
    match automaton.body() {
        Body::Listed => (automaton.transitions.iter())
            .filter(|transition| !automaton.is_silent(transition))
            .for_each(|transition| note(transition.tag, &mut transition.tests.iter().map(is_supply))),
        Body::Process(..) => {
            for (id, tag) in (0..).map(TagId).zip(&automaton.tags).filter(|(_, tag)| !tag.is_silent()) {
                note(id, &mut [true, tag.name == crate::calculus::OUTPUT].into_iter());
            }
        }
        Body::System(system) => {
            for channel in &system.channels {
                channel.outer.iter().for_each(|&tag| note(tag, &mut channel.supplied.iter().copied()));
            }
        }
    }
    supplies
}

/// The new names of each tag that is renamed.
fn targets(renaming: &Renaming) -> FxHashMap<&str, IndexSet<&str, FxBuildHasher>> {
    let mut targets = FxHashMap::<_, IndexSet<_, _>>::default();
    renaming.iter().for_each(|(old, new)| _ = targets.entry(&**old).or_default().insert(&**new));
    targets
}

/// The channels of a system while they are being made, each with its first use.
#[derive(Default)]
struct Wiring {
    channels: IndexMap<String, (Channel, (usize, TagId)), FxBuildHasher>,
    flaws: Vec<Flaw>,
}

impl Wiring {
    /// Reports the first pair of `renaming` whose tag is not among the `known`.
    fn require_known(&mut self, part: Option<usize>, renaming: &Renaming, known: IndexSet<&str>) {
        if let Some(pair) = renaming.iter().position(|(old, _)| !known.contains(&**old)) {
            let known = known.into_iter().map(String::from).collect();
            self.flaws.push(Flaw::RenamesUnknown { part, pair, known });
        }
    }

    fn connect(&mut self, index: usize, part: &Part, supplies: &Supplies) -> Vec<SmallVec<[u32; 1]>> {
        let (tags, renamed) = (&part.process.automaton.tags, targets(&part.renaming));
        let mentioned =
            || (0..).map(TagId).zip(tags).zip(supplies).filter_map(|(a, b)| Some((a, b.as_ref()?)));
        self.require_known(
            Some(index),
            &part.renaming,
            mentioned().map(|((_, tag), _)| &*tag.name).collect(),
        );
        let mut ports = vec![SmallVec::new(); tags.len()];
        let mut own = FxHashMap::default();
        for ((id, tag), supplied) in mentioned() {
            let names = renamed.get(&*tag.name).map_or(vec![&*tag.name], |new| new.iter().copied().collect());
            for name in names {
                let entry = self.channels.entry(name.into());
                ports[id.index()].push(entry.index() as u32);
                let (channel, first) = entry.or_insert_with(|| {
                    let (tag, supplied) = (Tag { name: name.into(), ..*tag }, supplied.clone());
                    (
                        Channel {
                            tag,
                            parts: SmallVec::new(),
                            outer: SmallVec::new(),
                            speaker: None,
                            supplied,
                        },
                        (index, id),
                    )
                });
                // Parts without a stack may join the letters of the part that has one.
                let sibling: TagId = *own.entry(name).or_insert(id);
                let rival = (tags[sibling.index()].effect != tag.effect).then_some((index, sibling));
                if let Some(rival) = rival.or((channel.tag.arity != tag.arity).then_some(*first)) {
                    self.flaws.push(Flaw::Clash { tag: name.into(), uses: [rival, (index, id)] });
                }
                if tag.effect != StackEffect::None {
                    (channel.tag.effect, *first) = (tag.effect, (index, id));
                }
                channel.supplied.iter_mut().zip(supplied).for_each(|(known, supplied)| *known |= supplied);
                channel.speaker = channel.speaker.or(supplied.contains(&true).then_some(index as u32));
                channel.parts.extend((sibling == id).then_some(index as u32));
            }
        }
        ports
    }

    /// Which channels are hidden.
    fn hide(&mut self, hidden: &[String]) -> Vec<bool> {
        let (mut is_hidden, mut all_known) = (vec![false; self.channels.len()], true);
        for (hidden, name) in hidden.iter().enumerate() {
            let Some((index, _, (channel, listener))) = self.channels.get_full(name) else {
                if std::mem::take(&mut all_known) {
                    let known = self.channels.keys().cloned().collect();
                    self.flaws.push(Flaw::HidesUnknown { hidden, known });
                }
                continue;
            };
            is_hidden[index] = true;
            if channel.tag.effect != StackEffect::None {
                self.flaws.push(Flaw::HidesStack { hidden });
            } else if let Some(position) = channel.supplied.iter().position(|supplied| !supplied) {
                self.flaws.push(Flaw::Unsupplied { hidden, position, listener: *listener });
            }
        }
        is_hidden
    }

    /// The system's own tags.
    fn expose(&mut self, renaming: &Renaming, is_hidden: &[bool]) -> Vec<Tag> {
        let shown = || self.channels.keys().zip(is_hidden).filter(|(_, is_hidden)| !**is_hidden);
        let known = Vec::from_iter(shown().map(|(name, _)| name.clone()));
        self.require_known(None, renaming, known.iter().map(String::as_str).collect());
        let (renamed, mut tags) = (targets(renaming), IndexMap::<String, (Tag, (usize, TagId))>::new());
        for ((name, (channel, used)), _) in self.channels.iter_mut().zip(is_hidden).filter(|each| !each.1) {
            for name in renamed.get(&**name).map_or(vec![&**name], |new| new.iter().copied().collect()) {
                let (tag, entry) = (Tag { name: name.into(), ..channel.tag }, tags.entry(name.into()));
                channel.outer.push(TagId::new(entry.index()));
                let (first, first_used) = entry.or_insert((tag.clone(), *used));
                if *first != tag {
                    self.flaws.push(Flaw::Clash { tag: tag.name, uses: [*first_used, *used] });
                }
            }
        }
        tags.into_values().map(|(tag, _)| tag).collect()
    }
}

impl Part {
    pub fn count(&self) -> usize {
        self.copies.unwrap_or(1) as usize
    }
}

impl Automaton {
    /// The automaton of a system. Its [`Definition`] is only what shows outside: its tags and constants.
    pub fn composed(name: String, assembly: Assembly) -> Result<Self, Vec<Flaw>> {
        let parts = &assembly.parts;
        let size = parts.iter().map(|part| part.count().max(1).saturating_mul(part.process.automaton.size()));
        let size = size.fold(1, usize::saturating_add);
        let depth = 1 + parts
            .iter()
            .filter_map(|part| part.process.automaton.system())
            .fold(0, |most, inner| most.max(inner.depth));
        let mut first_transitions = vec![0u32];
        for part in parts {
            let end =
                first_transitions[first_transitions.len() - 1].checked_add(part.process.automaton.sites());
            first_transitions.push(end.filter(|&end| end < u32::MAX).ok_or(vec![Flaw::TooLarge])?);
        }
        if size > MAX_SYSTEM_SIZE || depth > MAX_SYSTEM_DEPTH {
            return Err(vec![if depth > MAX_SYSTEM_DEPTH { Flaw::TooDeep } else { Flaw::TooLarge }]);
        }

        let (mut wiring, mut ports) = (Wiring::default(), Vec::new());
        let (mut known, mut constants) = (FxHashMap::default(), IndexSet::<&String>::new());
        let mut stacked = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let automaton = &part.process.automaton;
            let (supplies, has_stack) = known.entry(Arc::as_ptr(automaton)).or_insert_with(|| {
                constants.extend(&automaton.constants);
                (supplies(automaton), automaton.tags.iter().any(|tag| tag.effect != StackEffect::None))
            });
            ports.push(wiring.connect(index, part, supplies));
            stacked.extend(std::iter::repeat_n(index, if *has_stack { part.count().clamp(1, 2) } else { 0 }));
        }
        if let [first, second, ..] = stacked[..] {
            wiring.flaws.push(Flaw::TwoStacks([first, second]));
        }
        let is_hidden = wiring.hide(&assembly.hidden);
        let tags = wiring.expose(&assembly.renaming, &is_hidden);
        if !wiring.flaws.is_empty() {
            return Err(wiring.flaws);
        }

        let outside = Definition {
            name,
            states: vec![State { name: "start".into(), accepting: false }],
            tags,
            stack_tags: stacked
                .first()
                .map_or(Vec::new(), |&part| parts[part].process.automaton.stack_tags.clone()),
            constants: constants.into_iter().cloned().collect(),
            ..Definition::default()
        };
        let (class, channels) = (class_of(parts), wiring.channels.into_values().map(|each| each.0).collect());
        let system = System { assembly, channels, ports, first_transitions, size, depth };
        Ok(Self::with_body(outside, class, Body::System(Arc::new(system))))
    }

    /// The automata and registers that a copy adds to a system.
    fn size(&self) -> usize {
        self.system().map_or(1 + self.registers.len(), |system| system.size)
    }

    /// How many places in the source a step can come from.
    pub fn sites(&self) -> u32 {
        match self.body() {
            Body::Listed => self.transitions.len() as u32,
            Body::Process(calculus, _) => calculus.nodes.len() as u32,
            Body::System(system) => system.first_transitions[system.assembly.parts.len()],
        }
    }

    fn has_registers(&self) -> bool {
        let in_part = |part: &Part| part.process.automaton.has_registers();
        self.system()
            .map_or(self.class().filling != Filling::Filled || !self.registers.is_empty(), |system| {
                system.assembly.parts.iter().any(in_part)
            })
    }
}

/// The class of the parts' registers side by side. Two parts may always hold one name.
fn class_of(parts: &[Part]) -> Class {
    let holders: usize =
        parts.iter().filter(|part| part.process.automaton.has_registers()).map(Part::count).sum();
    let sharing = if holders > 1 { Sharing::Multiple } else { Sharing::Single };
    let tightest = Class { fresh: false, stack: false, sharing, filling: Filling::Filled };
    parts.iter().map(|part| part.process.automaton.class()).fold(tightest, |all, own| Class {
        fresh: all.fresh || own.fresh,
        stack: all.stack || own.stack,
        sharing: all.sharing.max(own.sharing),
        filling: all.filling.max(own.filling),
    })
}
