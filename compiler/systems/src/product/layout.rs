//! A system unfolded into its automata, each with its own cells.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rac_budget::Meter;
use rac_ir::{
    Automaton, Body, Process, StackTagId, StateId, System, TagId, TransitionId, TransitionSystem, mask,
};
use rustc_hash::FxHashMap;

use crate::Attempt;
use crate::alphabet::Alphabet;
use crate::behaviour::Lens;
use crate::flatten::{Flat, flatten};
use crate::value::{Kind, Value};

pub(super) enum Node {
    Leaf(u32),
    /// Each with its cells.
    Copies(Vec<(Node, Range<usize>)>),
    System {
        system: Arc<System>,
        parts: Vec<Node>,
        depth: u32,
        first_channel: u32,
    },
}

/// What all the leaves of one automaton have in common.
pub(super) struct Model {
    pub automaton: Arc<Automaton>,
    pub silent: Option<TagId>,
    pub constants: Vec<Value>,
    pub stack_tags: Vec<Option<StackTagId>>,
    /// The site of each transition, unless that is its own number.
    pub sites: Option<Arc<[TransitionId]>>,
    /// By state, the registers that no run reads before it writes them.
    pub dead: Vec<Vec<u32>>,
}

/// One automaton of the system.
pub(super) struct Leaf {
    /// Such as `wire.stage[2]`.
    pub name: String,
    /// The outermost part that it is or is in.
    pub part: Option<usize>,
    pub model: Arc<Model>,
    pub cell: usize,
    pub first_site: u32,
    /// The first channel of each system around it, from the outermost. That tells the systems apart.
    pub within: Vec<u32>,
    /// By its own tag, the outermost channels that it leads to.
    pub channels: Vec<Vec<u32>>,
}

pub(super) struct Layout {
    pub root: Node,
    pub leaves: Vec<Leaf>,
    /// The cells of the copies of each `n of`, the inner ones first.
    pub groups: Vec<Vec<Range<usize>>>,
    /// The names of the channels of all the systems.
    pub channels: Vec<String>,
    pub start: Vec<Value>,
    pub start_names: Vec<String>,
}

struct Builder<'a> {
    layout: Layout,
    alphabet: &'a Alphabet,
    lens: Lens,
    models: FxHashMap<*const Automaton, Arc<Model>>,
    names: IndexSet<String>,
    within: Vec<u32>,
    part: Option<usize>,
}

impl Layout {
    pub fn new(process: &Process, alphabet: &Alphabet, lens: Lens, meter: &mut Meter) -> Attempt<Self> {
        let (leaves, groups, channels, start, start_names) = Default::default();
        let layout = Self { root: Node::Leaf(0), leaves, groups, channels, start, start_names };
        let (models, names, within) = Default::default();
        let mut builder = Builder { layout, alphabet, lens, models, names, within, part: None };
        let root = builder.node(process, String::new(), 0, meter)?;
        Ok(Self { root, start_names: builder.names.into_iter().collect(), ..builder.layout })
    }
}

impl Builder<'_> {
    fn node(&mut self, process: &Process, name: String, first_site: u32, meter: &mut Meter) -> Attempt<Node> {
        meter.spend(64 + name.len())?;
        let Body::System(system) = process.automaton.body() else {
            return self.leaf(process, name, first_site, meter);
        };
        let (first_channel, depth) = (self.layout.channels.len() as u32, self.within.len() as u32);
        // The spare one keeps the number of a system without channels its own.
        self.layout
            .channels
            .extend(system.channels.iter().map(|channel| channel.tag.name.clone()).chain([String::new()]));
        self.within.push(first_channel);
        let mut parts = Vec::new();
        for (index, part) in system.assembly.parts.iter().enumerate() {
            self.part = if depth == 0 { Some(index) } else { self.part };
            let name = if name.is_empty() { part.name.clone() } else { format!("{name}.{}", part.name) };
            let (first_site, first_leaf) =
                (first_site + system.first_transitions[index], self.layout.leaves.len());
            let mut copies = Vec::new();
            for copy in 1..=part.count() {
                let name = if part.copies.is_some() { format!("{name}#{copy}") } else { name.clone() };
                let first_cell = self.layout.start.len();
                copies.push((
                    self.node(&part.process, name, first_site, meter)?,
                    first_cell..self.layout.start.len(),
                ));
            }
            if copies.len() > 1 && !copies[0].1.is_empty() {
                self.layout.groups.push(copies.iter().map(|copy| copy.1.clone()).collect());
            }
            let inner = copies.iter().map(|copy| &copy.0);
            let inner = Vec::from_iter(inner.filter_map(|copy| match copy {
                Node::System { system, first_channel, .. } => Some((system, *first_channel)),
                _ => None,
            }));
            for leaf in &mut self.layout.leaves[first_leaf..] {
                let around = leaf.within.get(depth as usize + 1);
                let around = around.and_then(|first| inner.binary_search_by_key(first, |each| each.1).ok());
                for (own, channels) in leaf.channels.iter_mut().enumerate() {
                    let ports =
                        |tag: usize| system.ports[index][tag].iter().map(|channel| first_channel + channel);
                    *channels = match around.map(|copy| inner[copy]) {
                        None => ports(own).collect(),
                        Some((inner, first)) => (channels.iter())
                            .flat_map(|&channel| match inner.channels.get((channel - first) as usize) {
                                Some(known) if !known.outer.is_empty() => {
                                    known.outer.iter().flat_map(|tag| ports(tag.index())).collect()
                                }
                                _ => vec![channel],
                            })
                            .collect(),
                    };
                    channels.sort_unstable();
                    channels.dedup();
                    meter.spend(4 + 4 * channels.len())?;
                }
            }
            parts.push(if copies.len() == 1 { copies.remove(0).0 } else { Node::Copies(copies) });
        }
        self.within.pop();
        Ok(Node::System { system: system.clone(), parts, depth, first_channel })
    }

    fn leaf(&mut self, process: &Process, name: String, first_site: u32, meter: &mut Meter) -> Attempt<Node> {
        let model = match self.models.get(&Arc::as_ptr(&process.automaton)) {
            Some(known) => known.clone(),
            None => Arc::new(self.model(process, meter)?),
        };
        self.models.insert(Arc::as_ptr(&process.automaton), model.clone());
        let (cell, start) = (
            self.layout.start.len(),
            if model.sites.is_some() { &model.automaton.initial } else { &process.start },
        );
        self.layout.start.push(Value::control(start.state.0));
        for name in &start.registers {
            let value = name.as_ref().map_or(Value::EMPTY, |name| {
                let unique = || Value::new(Kind::Unique, self.names.insert_full(name.clone()).0 as u32);
                self.alphabet.constant(name).unwrap_or_else(unique)
            });
            self.layout.start.push(value);
        }
        model.forget(start.state, &mut self.layout.start[cell + 1..]);
        let channels = vec![Vec::new(); model.automaton.tags.len()];
        self.layout.leaves.push(Leaf {
            name,
            part: self.part,
            model,
            cell,
            first_site,
            within: self.within.clone(),
            channels,
        });
        Ok(Node::Leaf(self.layout.leaves.len() as u32 - 1))
    }

    fn model(&self, process: &Process, meter: &mut Meter) -> Attempt<Model> {
        let (automaton, sites) = match process.automaton.is_listed() {
            true => (process.automaton.clone(), None),
            false => listed(process, meter).map(|flat| (flat.automaton, Some(flat.sites.into())))?,
        };
        let mut dead = Vec::new();
        if self.lens != Lens::Configurations && !automaton.registers.is_empty() {
            let (liveness, registers) = (automaton.liveness(meter)?, automaton.registers.len() as u32);
            for state in (0..automaton.states.len()).map(StateId::new) {
                meter.spend(registers as usize)?;
                dead.push(
                    (0..registers).filter(|&register| !mask::get(liveness.at(state), register)).collect(),
                );
            }
        }
        Ok(Model {
            silent: automaton.tags.iter().position(rac_ir::Tag::is_silent).map(TagId::new),
            constants: automaton.constants.iter().filter_map(|name| self.alphabet.constant(name)).collect(),
            stack_tags: automaton.stack_tags.iter().map(|tag| self.alphabet.stack_tag(tag)).collect(),
            automaton,
            sites,
            dead,
        })
    }
}

/// A π-calculus process as the automaton that a system sees, with its tags where the wiring expects them.
fn listed(process: &Process, meter: &mut Meter) -> Attempt<Flat> {
    let Flat { automaton, sites } = flatten(process, meter)?;
    let (mut definition, tags) = (Arc::unwrap_or_clone(automaton).into_definition(), &process.automaton.tags);
    for transition in &mut definition.transitions {
        let own = &definition.tags[transition.tag.index()];
        transition.tag = TagId::new(tags.iter().position(|tag| tag == own).unwrap_or_default());
    }
    definition.tags.clone_from(tags);
    Ok(Flat { automaton: Arc::new(Automaton::derived(definition)), sites })
}

impl Model {
    /// Empties the `registers` that are dead in `state`.
    pub fn forget(&self, state: StateId, registers: &mut [Value]) {
        self.dead
            .get(state.index())
            .into_iter()
            .flatten()
            .for_each(|&dead| registers[dead as usize] = Value::EMPTY);
    }
}

impl Leaf {
    /// The number of one of its transitions among those of the whole system.
    pub fn site(&self, id: TransitionId) -> TransitionId {
        TransitionId(self.first_site + self.model.sites.as_ref().map_or(id, |sites| sites[id.index()]).0)
    }
}
