//! The positions that are believed bisimilar, the wins that are known, and the work that is left.

use std::collections::VecDeque;

use rac_budget::{Exhausted, Meter};
use rac_ir::{Arena, Attack, Proof, Side, StateId, Strategy};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cube::{DEAD, Successor, describe};
use rac_ir::LiveRegisters;

use rac_game::knowledge::{Knowledge, Layout, Literal, Variable};

/// A set of positions that is taken to be safe for Defender until Attacker shows otherwise.
struct Belief {
    states: [StateId; 2],
    /// Absent once the belief is given up.
    cube: Option<Knowledge>,
    /// The beliefs with a successor in this one.
    dependents: SmallVec<[u32; 4]>,
    queued: bool,
}

/// Stands among the dependents for the start of the game.
const START: u32 = u32::MAX;

/// What is known of one pair of states. Every belief contradicts a literal of every refutation.
#[derive(Default)]
struct Site {
    beliefs: SmallVec<[u32; 2]>,
    refutations: Vec<u32>,
}

/// How a successor stands to the known refutations.
pub(super) enum Standing {
    Refuted(u32),
    /// It is closer to being refuted where this literal holds.
    Doubtful(Literal),
    Clear,
}

pub(super) struct Search<'a> {
    pub arena: &'a Arena<'a>,

    pub layout: Layout,
    liveness: [&'a dyn LiveRegisters; 2],
    sites: FxHashMap<[StateId; 2], Site>,
    beliefs: Vec<Belief>,
    attacks: Vec<Attack>,
    /// For each attack, where it wins.
    conditions: Vec<Vec<Literal>>,
    /// Beliefs that lost a successor. They come first, so that a win travels back to the start quickly.
    shaken: VecDeque<u32>,
    unexamined: VecDeque<u32>,
}

impl<'a> Search<'a> {
    pub fn new(arena: &'a Arena<'a>, meter: &mut Meter) -> Result<Self, Exhausted> {
        Ok(Self {
            arena,
            layout: Layout::new(arena),
            liveness: arena.liveness(meter)?,
            sites: FxHashMap::default(),
            beliefs: Vec::new(),
            attacks: Vec::new(),
            conditions: Vec::new(),
            shaken: VecDeque::from([START]),
            unexamined: VecDeque::new(),
        })
    }

    /// Attacker's win, or `None` if Defender holds out.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Option<Strategy>, Exhausted> {
        while let Some(id) = self.shaken.pop_front().or_else(|| self.unexamined.pop_front()) {
            if id == START {
                if let Some(root) = self.place_start(meter)? {
                    return Ok(Some(Strategy::rooted_at(&self.attacks, root as usize)));
                }
                continue;
            }
            let belief = &mut self.beliefs[id as usize];
            let Some(cube) = belief.cube.clone().filter(|_| std::mem::take(&mut belief.queued)) else {
                continue;
            };
            let states = belief.states;
            if let Some((attack, condition)) = self.examine(id, states, &cube, meter)? {
                self.learn(states, attack, condition, meter)?;
            }
        }
        Ok(None)
    }

    pub fn size(&self) -> usize {
        self.beliefs.len()
    }

    /// The beliefs that are left, once Defender has held out.
    pub fn proof(&self) -> Proof {
        let cubes =
            self.beliefs.iter().filter_map(|belief| Some(describe(belief.states, belief.cube.as_ref()?)));
        Proof::Cubes { cubes: cubes.collect() }
    }

    fn place_start(&mut self, meter: &mut Meter) -> Result<Option<u32>, Exhausted> {
        let (start, (names, sources)) = (&self.arena.start, Knowledge::of_start(self.arena));
        let successor = self.successor(start.sides.each_ref().map(|side| side.state), &names, sources);
        if let Standing::Refuted(attack) = self.standing(&successor, meter)? {
            return Ok(Some(attack));
        }
        self.believe(START, &successor, meter)?;
        Ok(None)
    }

    pub fn successor<'k>(
        &self,
        states: [StateId; 2],
        before: &'k Knowledge,
        mut sources: Vec<Variable>,
    ) -> Successor<'k> {
        for side in Side::BOTH {
            let live = self.liveness[side as usize].at(states[side as usize]);
            let registers = self.layout.registers(side);
            let registers = &mut sources[registers.start as usize..registers.end as usize];
            for (chunk, &word) in registers.chunks_mut(64).zip(live).filter(|(_, word)| **word != u64::MAX) {
                (0..).zip(chunk).for_each(|(bit, source)| *source |= DEAD * (!word >> bit & 1) as Variable);
            }
        }
        Successor { states, before, sources }
    }

    pub fn condition(&self, attack: u32) -> &[Literal] {
        &self.conditions[attack as usize]
    }

    pub fn standing(&self, successor: &Successor, meter: &mut Meter) -> Result<Standing, Exhausted> {
        let mut standing = Standing::Clear;
        for &attack in self.sites.get(&successor.states).into_iter().flat_map(|site| &site.refutations) {
            let condition = self.condition(attack);
            meter.spend(4 + 2 * condition.len())?;
            if condition.iter().all(|&literal| successor.truth(literal) != Some(false)) {
                match condition.iter().find(|&&literal| successor.truth(literal).is_none()) {
                    None => return Ok(Standing::Refuted(attack)),
                    Some(&open) => standing = Standing::Doubtful(successor.preimage(open)),
                }
            }
        }
        Ok(standing)
    }

    /// Lets `dependent` rely on a belief that covers `successor`, if there is one.
    pub fn rely(
        &mut self,
        dependent: u32,
        successor: &Successor,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        for &id in self.sites.get(&successor.states).into_iter().flat_map(|site| &site.beliefs) {
            let belief = &mut self.beliefs[id as usize];
            meter.spend(successor.sources.len())?;
            if belief.cube.as_ref().is_some_and(|cube| successor.is_within(cube)) {
                if belief.dependents.last() != Some(&dependent) {
                    belief.dependents.push(dependent);
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Widens a belief to cover a successor that is clear of all refutations, or adds one for it.
    pub fn believe(
        &mut self,
        dependent: u32,
        successor: &Successor,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let site = self.sites.entry(successor.states).or_default();
        let refuted = || site.refutations.iter().map(|&attack| &self.conditions[attack as usize][..]);
        meter.spend(
            6 * successor.sources.len() + (1 + site.beliefs.len()) * (8 + 4 * site.refutations.len()),
        )?;
        let widened = site.beliefs.iter().find_map(|&id| {
            Some((
                id,
                Some(successor.merged(self.layout, self.beliefs[id as usize].cube.as_ref(), refuted())?),
            ))
        });
        let (id, cube) = widened
            .unwrap_or_else(|| (self.beliefs.len() as u32, successor.merged(self.layout, None, refuted())));
        assert!(cube.is_some(), "a successor that is clear of all refutations has a cube");
        if id as usize == self.beliefs.len() {
            site.beliefs.push(id);
            self.beliefs.push(Belief {
                states: successor.states,
                cube: None,
                dependents: SmallVec::new(),
                queued: false,
            });
        }
        let belief = &mut self.beliefs[id as usize];
        belief.cube = cube;
        belief.dependents.push(dependent);
        if !std::mem::replace(&mut belief.queued, true) {
            self.unexamined.push_back(id);
        }
        Ok(())
    }

    /// Records a win, and gives up the beliefs that it may touch.
    fn learn(
        &mut self,
        states: [StateId; 2],
        attack: Attack,
        condition: Vec<Literal>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let site = self.sites.entry(states).or_default();
        meter.spend(32 + site.beliefs.len() * condition.len())?;
        let mut shaken = Vec::new();
        site.beliefs.retain(|id| {
            let belief = &mut self.beliefs[*id as usize];
            belief.cube.take_if(|cube| condition.iter().all(|&literal| cube.truth(literal) != Some(false)));
            if belief.cube.is_none() {
                shaken.extend(std::mem::take(&mut belief.dependents));
            }
            belief.cube.is_some()
        });
        site.refutations.push(self.attacks.len() as u32);
        self.attacks.push(attack);
        self.conditions.push(condition);
        for id in shaken {
            if let Some(belief) = self.beliefs.get_mut(id as usize) {
                belief.queued = true;
            }
            self.shaken.push_back(id);
        }
        Ok(())
    }
}
