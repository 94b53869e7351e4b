//! The product of a system's parts, one state at a time. A lone automaton is a product of one.
//!
//! A state has a cell for the control state of each automaton, followed by one for each of its registers.

mod confluence;
mod layout;
mod message;

use rac_budget::Meter;
use rac_ir::{
    Automaton, Configuration, Name, Process, Stack, StateId, TagId, TransitionId, TransitionSystem,
};
use smallvec::{SmallVec, smallvec};

use crate::Attempt;
use crate::alphabet::{Alphabet, SILENT_TAG};
use crate::behaviour::{At, Behaviour, Lens, Move};
use crate::canonical::sort_segments;
use crate::trace::{Lane, View, Wait};
use crate::value::Value;
use confluence::Routes;
use layout::{Layout, Leaf, Node};

/// The transitions that take a letter together, each after its leaf.
type Members = SmallVec<[(u32, TransitionId); 2]>;

/// A way in which some parts could move together, whatever the names.
#[derive(Clone)]
struct Offer {
    /// The tag, as the node that makes the offer has it.
    tag: TagId,
    /// The outermost channel on which its members meet.
    channel: Option<u32>,
    members: Members,
}

/// Where a step ends its way outwards.
#[derive(Clone, Copy)]
enum Reach {
    /// It is hidden by the system at this depth, or is a part's own silent step.
    Hidden(u32),
    /// With its tag in the alphabet.
    Visible(TagId),
}

pub(crate) struct Product {
    layout: Layout,
    routes: Routes,
    lens: Lens,
    /// The tags of the whole, in the alphabet.
    tags: Vec<TagId>,
    is_finite: bool,
}

impl Product {
    pub fn new(process: &Process, alphabet: &Alphabet, lens: Lens, meter: &mut Meter) -> Attempt<Self> {
        let layout = Layout::new(process, alphabet, lens, meter)?;
        let tags = Vec::from_iter(process.automaton.tags.iter().map(|tag| alphabet.tag(tag)));
        // A finite automaton is there already, so confluence would save nothing.
        let is_finite = process.automaton.is_finite();
        let routes = if is_finite { Routes::default() } else { Routes::new(&layout, &tags, lens, meter)? };
        Ok(Self { routes, layout, lens, tags, is_finite })
    }

    /// Adds what `node` offers to the parts around it, and the silent steps within it.
    fn offers(
        &self,
        node: &Node,
        at: At,
        shown: &mut Vec<Offer>,
        hidden: &mut Vec<(Offer, Reach)>,
        meter: &mut Meter,
    ) -> Attempt<()> {
        match node {
            &Node::Leaf(index) => {
                let leaf = &self.layout.leaves[index as usize];
                let outgoing = leaf.model.automaton.outgoing(leaf.state(at.cells));
                meter.spend(8 + 8 * outgoing.transitions.len())?;
                for (&id, &tag) in
                    outgoing.transitions.iter().zip(outgoing.tags).filter(|(id, _)| leaf.may_take(**id, at))
                {
                    let offer = Offer { tag, channel: None, members: smallvec![(index, id)] };
                    if Some(tag) == leaf.model.silent {
                        hidden.push((offer, Reach::Hidden(0)))
                    } else {
                        shown.push(offer)
                    }
                }
            }
            Node::Copies(copies) => {
                let mut previous = None;
                for (copy, cells) in copies {
                    // A copy in the very state of its neighbour only repeats its moves.
                    let own = Some(&at.cells[cells.clone()]);
                    if std::mem::replace(&mut previous, own) != own || self.lens == Lens::Configurations {
                        self.offers(copy, at, shown, hidden, meter)?;
                    }
                }
            }
            Node::System { system, parts, depth, first_channel } => {
                let (mut own, mut ports) =
                    (Vec::with_capacity(2 * parts.len()), Vec::with_capacity(2 * parts.len()));
                for (index, part) in parts.iter().enumerate() {
                    let first = own.len();
                    self.offers(part, at, &mut own, hidden, meter)?;
                    for (place, offer) in own.iter().enumerate().skip(first) {
                        let channels = &system.ports[index][offer.tag.index()];
                        ports.extend(channels.iter().map(|&channel| (channel, index as u32, place as u32)));
                    }
                }
                meter.spend(16 * ports.len())?;
                ports.sort_unstable();
                for meeting in ports.chunk_by(|a, b| a.0 == b.0) {
                    let (number, by_part) = (meeting[0].0, || meeting.chunk_by(|a, b| a.1 == b.1));
                    let channel = &system.channels[number as usize];
                    if by_part().count() < channel.parts.len() {
                        continue;
                    }
                    let mut teams: SmallVec<[Members; 1]> = smallvec![Members::new()];
                    for options in by_part() {
                        let mut longer = SmallVec::new();
                        for team in &teams {
                            meter.spend(options.len() * (8 + team.len()))?;
                            let join = |port: &(u32, u32, u32)| {
                                team.iter().chain(&own[port.2 as usize].members).copied().collect()
                            };
                            longer.extend(options.iter().map(join));
                        }
                        teams = longer;
                    }
                    for members in teams {
                        let offer = Offer { tag: SILENT_TAG, channel: Some(first_channel + number), members };
                        meter.spend(8 * channel.outer.len())?;
                        shown.extend(channel.outer.iter().map(|&tag| Offer { tag, ..offer.clone() }));
                        hidden.extend(channel.outer.is_empty().then_some((offer, Reach::Hidden(*depth))));
                    }
                }
            }
        }
        Ok(())
    }

    /// The leaf that is now where the one with index `home` began, for each `home` in turn.
    fn by_lane(&self, homes: &[u32]) -> Vec<&Leaf> {
        let mut leaves = Vec::from_iter(&self.layout.leaves);
        leaves.sort_by_key(|leaf| homes[leaf.cell]);
        leaves
    }
}

impl Behaviour for Product {
    fn start(&self) -> (&[Value], &[String]) {
        (&self.layout.start, &self.layout.start_names)
    }

    fn is_accepting(&self, cells: &[Value]) -> bool {
        self.layout.leaves.iter().all(|leaf| leaf.model.automaton.is_accepting(leaf.state(cells)))
    }

    fn moves(&self, at: At, meter: &mut Meter) -> Attempt<Vec<Move>> {
        let (mut shown, mut steps) = (Vec::new(), Vec::new());
        self.offers(&self.layout.root, at, &mut shown, &mut steps, meter)?;
        let shown = shown.into_iter().map(|offer| (Reach::Visible(self.tags[offer.tag.index()]), offer));
        let mut moves = Vec::with_capacity(shown.len() + steps.len());
        for (reach, offer) in shown.chain(steps.into_iter().map(|(offer, reach)| (reach, offer))) {
            moves.extend(self.take(&offer.members, offer.channel, reach, at, meter)?);
        }
        Ok(moves)
    }

    fn confluent_move(
        &self,
        at: At,
        is_wanted: &mut dyn FnMut(&Move) -> bool,
        meter: &mut Meter,
    ) -> Attempt<Option<Move>> {
        self.first_confluent(at, is_wanted, meter)
    }

    fn order(&self, cells: &[Value], meter: &mut Meter) -> Attempt<Option<Vec<u32>>> {
        if self.layout.groups.is_empty() || self.lens == Lens::Configurations {
            return Ok(None);
        }
        let mut order = Vec::from_iter(0..cells.len() as u32);
        for copies in &self.layout.groups {
            let (sorted, mut segments) =
                (Vec::from_iter(order.iter().map(|&old| cells[old as usize])), copies.clone());
            sort_segments(&sorted, &mut segments, meter)?;
            let moved = Vec::from_iter(segments.into_iter().flatten().map(|place| order[place]));
            order[copies[0].start..][..moved.len()].copy_from_slice(&moved);
        }
        Ok(Some(order))
    }

    fn finite(&self) -> Option<(&Automaton, &[TagId])> {
        self.is_finite.then(|| (&*self.layout.leaves[0].model.automaton, &self.tags[..]))
    }

    fn message(&self, channel: u32) -> &str {
        &self.layout.channels[channel as usize]
    }

    fn view(
        &self,
        cells: &[Value],
        homes: &[u32],
        only: Option<&[usize]>,
        name: &dyn Fn(Value) -> Option<Name>,
    ) -> View {
        let lane = |(home, leaf): (&Leaf, &Leaf)| {
            let (automaton, state) = (&leaf.model.automaton, leaf.state(cells));
            let registers = leaf.registers(cells).iter().map(|&value| name(value)).collect();
            let wait = |&id: &TransitionId| {
                let tag = automaton.transitions[id.index()].tag.index();
                let own = Some(&automaton.tags[tag]).filter(|tag| home.name.is_empty() && !tag.is_silent());
                let channels = home.channels[tag].iter().map(|&channel| self.message(channel));
                Wait {
                    transition: leaf.site(id),
                    tags: channels.chain(own.map(|tag| &*tag.name)).map(String::from).collect(),
                }
            };
            Lane {
                name: home.name.clone(),
                part: home.part,
                automaton: automaton.clone(),
                configuration: Configuration { state, registers, stack: Stack::default() },
                dead: leaf.model.dead.get(state.index()).cloned().unwrap_or_default(),
                constants: leaf.model.constants.iter().filter_map(|&constant| name(constant)).collect(),
                sites: (leaf.first_site, leaf.model.sites.clone()),
                waits: automaton.outgoing(state).transitions.iter().map(wait).collect(),
            }
        };
        let (leaves, all) = (self.by_lane(homes), Vec::from_iter(0..self.layout.leaves.len()));
        View::Parts(
            only.unwrap_or(&all)
                .iter()
                .map(|&home| lane((&self.layout.leaves[home], leaves[home])))
                .collect(),
        )
    }

    fn lane(&self, cell: u32, homes: &[u32]) -> usize {
        self.layout.leaves.partition_point(|leaf| leaf.cell < homes[cell as usize] as usize)
    }

    fn takers(&self, tag: TagId) -> Vec<(usize, TagId)> {
        let mut takers = Vec::new();
        let own = self.tags.iter().position(|&known| known == tag);
        let mut pending = Vec::from_iter(own.map(|own| (&self.layout.root, TagId::new(own))));
        while let Some((node, tag)) = pending.pop() {
            match node {
                Node::Leaf(index) => takers.push((*index as usize, tag)),
                Node::Copies(copies) => pending.extend(copies.iter().map(|(copy, _)| (copy, tag))),
                Node::System { system, parts, .. } => {
                    let leads_out = |channel: &u32| system.channels[*channel as usize].outer.contains(&tag);
                    for (part, ports) in parts.iter().zip(&system.ports) {
                        let own = (0..)
                            .map(TagId)
                            .zip(ports)
                            .filter(|(_, channels)| channels.iter().any(leads_out));
                        pending.extend(own.map(|(own, _)| (part, own)));
                    }
                }
            }
        }
        takers.sort_unstable();
        takers
    }
}

impl Leaf {
    #[inline]
    fn state(&self, cells: &[Value]) -> StateId {
        StateId(cells[self.cell].number())
    }

    fn registers<'c>(&self, cells: &'c [Value]) -> &'c [Value] {
        &cells[self.cell + 1..][..self.model.automaton.registers.len()]
    }
}
