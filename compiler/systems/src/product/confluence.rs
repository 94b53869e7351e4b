//! Steps that commute with all others, so that taking them at once loses nothing.
//!
//! Each part of such a step is *held*, so that it can do nothing else before, or has a transition that closes a
//! *diamond* with each of its others. Either way the step stays enabled, and confluent, whatever happens first.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rac_budget::Meter;
use rac_ir::{Automaton, StackEffect, StateId, TagId, Transition, TransitionId, TransitionSystem};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::layout::{Layout, Node};
use super::{Members, Product, Reach};
use crate::Attempt;
use crate::behaviour::{At, Lens, Move};

/// Diamonds are looked for only in states with so few transitions.
const MAX_DIAMOND_DEGREE: usize = 16;

/// The leaves that meet on a tag, each with its own tag, if there is no choice among them.
type Team = SmallVec<[(u32, TagId); 2]>;

/// A team, and the outermost channel on which it meets so far.
type Way = (Team, Option<u32>);

struct Route {
    team: Team,
    channel: Option<u32>,
    reach: Reach,
    /// The claim does not see its steps.
    is_unseen: bool,
}

#[derive(Default)]
pub(super) struct Routes {
    all: Vec<Route>,
    /// By leaf and then by its tag, the one route that the tag can take.
    by_tag: Vec<Vec<Option<u32>>>,
    /// By leaf and then by transition.
    closes_diamonds: Vec<Arc<[bool]>>,
    /// The leaves that come first on an unseen route.
    initiators: Vec<u32>,
}

impl Routes {
    pub fn new(layout: &Layout, tags: &[TagId], lens: Lens, meter: &mut Meter) -> Attempt<Self> {
        let mut routes = Self::default();
        if !matches!(lens, Lens::Letters | Lens::Deadlocks) {
            return Ok(routes);
        }
        routes.by_tag =
            layout.leaves.iter().map(|leaf| vec![None; leaf.model.automaton.tags.len()]).collect();
        for (tag, way) in routes.ways(layout, &layout.root, meter)?.into_iter().enumerate() {
            let Some((team, channel)) = way else { continue };
            let is_bare = team.iter().all(|&(leaf, tag)| {
                let tag = &layout.leaves[leaf as usize].model.automaton.tags[tag.index()];
                tag.arity == 0 && tag.effect == StackEffect::None
            });
            routes.add(Route {
                team,
                channel,
                reach: Reach::Visible(tags[tag]),
                is_unseen: is_bare && lens == Lens::Deadlocks,
            });
        }
        let mut known = FxHashMap::<_, Arc<[bool]>>::default();
        for leaf in &layout.leaves {
            let automaton = &leaf.model.automaton;
            if let Entry::Vacant(new) = known.entry(Arc::as_ptr(automaton)) {
                new.insert(diamonds(automaton, meter)?.into());
            }
            routes.closes_diamonds.push(known[&Arc::as_ptr(automaton)].clone());
        }
        routes.initiators =
            routes.all.iter().filter(|route| route.is_unseen).map(|route| route.team[0].0).collect();
        routes.initiators.sort_unstable();
        routes.initiators.dedup();
        Ok(routes)
    }

    fn add(&mut self, route: Route) {
        let number = Some(self.all.len() as u32);
        route.team.iter().for_each(|&(leaf, tag)| self.by_tag[leaf as usize][tag.index()] = number);
        self.all.push(route);
    }

    /// Adds the routes that end within `node`, and gives the team and the channel of each of its own tags.
    fn ways(&mut self, layout: &Layout, node: &Node, meter: &mut Meter) -> Attempt<Vec<Option<Way>>> {
        let hidden =
            |team, channel, depth| Route { team, channel, reach: Reach::Hidden(depth), is_unseen: true };
        match node {
            &Node::Leaf(leaf) => {
                let model = &layout.leaves[leaf as usize].model;
                model.silent.iter().for_each(|&tag| self.add(hidden(smallvec![(leaf, tag)], None, 0)));
                let way = |tag: TagId| (Some(tag) != model.silent).then(|| (smallvec![(leaf, tag)], None));
                Ok((0..model.automaton.tags.len()).map(TagId::new).map(way).collect())
            }
            Node::Copies(copies) => {
                copies.iter().try_for_each(|(copy, _)| self.ways(layout, copy, meter).map(drop))?;
                Ok(Vec::new())
            }
            Node::System { system, parts, depth, first_channel } => {
                // For each channel, its team and how many tags of parts lead to it.
                let mut teams = vec![(Some(Team::new()), 0); system.channels.len()];
                for (part, ports) in parts.iter().zip(&system.ports) {
                    let ways = self.ways(layout, part, meter)?;
                    for (tag, channels) in ports.iter().enumerate() {
                        let way = ways.get(tag).and_then(Option::as_ref).filter(|_| channels.len() == 1);
                        meter.spend(8 + channels.len() + way.map_or(0, |way| way.0.len()))?;
                        for &channel in channels {
                            let (team, count) = &mut teams[channel as usize];
                            *count += 1;
                            *team = team.take().zip(way).map(|(mut team, way)| {
                                team.extend_from_slice(&way.0);
                                team
                            });
                        }
                    }
                }
                let mut outer = Vec::<(Option<Way>, u32)>::new();
                for ((channel, (team, count)), number) in
                    system.channels.iter().zip(teams).zip(*first_channel..)
                {
                    let mut team = team.filter(|_| count == channel.parts.len() && channel.outer.len() <= 1);
                    for tag in &channel.outer {
                        outer.resize(outer.len().max(tag.index() + 1), (None, 0));
                        outer[tag.index()] =
                            (team.take().map(|team| (team, Some(number))), outer[tag.index()].1 + 1);
                    }
                    team.into_iter().for_each(|team| self.add(hidden(team, Some(number), *depth)));
                }
                Ok(outer.into_iter().map(|(way, count)| way.filter(|_| count == 1)).collect())
            }
        }
    }
}

/// The largest set of transitions that touch no name and keep acceptance, such that each commutes with every
/// other transition of its state, and is in the set again afterwards.
fn diamonds(automaton: &Automaton, meter: &mut Meter) -> Attempt<Vec<bool>> {
    let all = &automaton.transitions;
    let leaving = |state: StateId| automaton.outgoing(state).transitions;
    let is_candidate = |step: &Transition| {
        *step == Transition { from: step.from, to: step.to, tag: step.tag, ..Transition::default() }
            && (automaton.is_accepting(step.to) || !automaton.is_accepting(step.from))
            && [step.from, step.to].iter().all(|&state| leaving(state).len() <= MAX_DIAMOND_DEGREE)
    };
    let mut closes = Vec::from_iter(all.iter().map(is_candidate));
    let mut is_stable = false;
    while !std::mem::replace(&mut is_stable, true) {
        for (id, step) in all.iter().enumerate().rev() {
            let commutes = |other: &Transition| {
                let again =
                    leaving(other.to).iter().take(MAX_DIAMOND_DEGREE).filter(|again| closes[again.index()]);
                let mut ends = again.map(|again| &all[again.index()]).filter(|again| again.tag == step.tag);
                other.tag != step.tag
                    && ends.any(|again| {
                        let wanted = Transition { from: step.to, to: again.to, ..other.clone() };
                        leaving(step.to).iter().any(|later| all[later.index()] == wanted)
                    })
            };
            let mut others = leaving(step.from).iter().filter(|other| other.index() != id);
            meter.spend(if closes[id] { 8 * leaving(step.from).len() } else { 1 })?;
            if closes[id] && !others.all(|other| commutes(&all[other.index()])) {
                (closes[id], is_stable) = (false, false);
            }
        }
    }
    Ok(closes)
}

impl Product {
    /// The transitions that `leaf` may take now, each with its tag.
    fn options(&self, leaf: u32, at: At) -> impl Iterator<Item = (TransitionId, TagId)> {
        let leaf = &self.layout.leaves[leaf as usize];
        let outgoing = leaf.model.automaton.outgoing(leaf.state(at.cells));
        let all = outgoing.transitions.iter().copied().zip(outgoing.tags.iter().copied());
        all.filter(move |&(id, _)| leaf.may_take(id, at))
    }

    fn route(&self, leaf: u32, tag: TagId) -> Option<&Route> {
        Some(&self.routes.all[self.routes.by_tag[leaf as usize][tag.index()]? as usize])
    }

    /// The one way to take `route` now, if that is confluent.
    fn confluent_members(&self, route: &Route, at: At) -> Option<Members> {
        let mut members = Members::new();
        for &(leaf, wanted) in &route.team {
            let mut options = self.options(leaf, at).filter(|&(_, tag)| tag == wanted);
            members.push((leaf, options.next().filter(|_| options.next().is_none())?.0));
        }
        let is_held = |&(leaf, id): &(u32, TransitionId)| {
            !self.routes.closes_diamonds[leaf as usize][id.index()] || self.options(leaf, at).nth(1).is_none()
        };
        let held: Members = members.iter().copied().filter(is_held).collect();
        let refuses = |&(leaf, tag): &(u32, TagId)| {
            held.iter().any(|member| member.0 == leaf) && self.options(leaf, at).all(|option| option.1 != tag)
        };
        let is_blocked =
            |leaf: u32, tag: TagId| self.route(leaf, tag).is_some_and(|other| other.team.iter().any(refuses));
        let accepts = |&(leaf, id): &(u32, TransitionId)| {
            let automaton = &self.layout.leaves[leaf as usize].model.automaton;
            let transition = &automaton.transitions[id.index()];
            [transition.from, transition.to].map(|state| automaton.is_accepting(state))
        };
        let keeps_acceptance =
            held.iter().any(|member| !accepts(member)[0]) || held.iter().all(|member| accepts(member)[1]);
        let has_no_choice = |&(leaf, id): &(u32, TransitionId)| {
            self.options(leaf, at).all(|(other, tag)| other == id || is_blocked(leaf, tag))
        };
        (keeps_acceptance && held.iter().all(has_no_choice)).then_some(members)
    }

    pub(super) fn first_confluent(
        &self,
        at: At,
        is_wanted: &mut dyn FnMut(&Move) -> bool,
        meter: &mut Meter,
    ) -> Attempt<Option<Move>> {
        for &leaf in &self.routes.initiators {
            for (_, tag) in self.options(leaf, at) {
                meter.spend(8)?;
                if let Some(route) =
                    self.route(leaf, tag).filter(|route| route.is_unseen && route.team[0].0 == leaf)
                    && let Some(members) = self.confluent_members(route, at)
                    && let Some(step) = self.take(&members, route.channel, route.reach, at, meter)?
                    && step.label.condition.is_true()
                    && is_wanted(&step)
                {
                    return Ok(Some(step));
                }
            }
        }
        Ok(None)
    }
}
