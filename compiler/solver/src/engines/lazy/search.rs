//! The positions that are believed bisimilar, the wins that are known, and the work that is left.

use std::collections::VecDeque;

use rac_budget::{Exhausted, Meter};
use rac_game::Layout;
use rac_game::knowledge::{DEAD, EMPTY, Knowledge, Literal, Variable};
use rac_game::symmetry::Sorter;
use rac_ir::{Arena, Attack, Case, Defence, DerivedCube, Family, LiveRegisters, Proof, StateId, Strategy};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cube::{Control, Successor};
use crate::task::{Proofs, Task};

/// A set of positions that is taken to be safe for Defender until Attacker shows otherwise.
struct Belief {
    control: Control,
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
    /// Each after its profile.
    beliefs: SmallVec<[(u64, u32); 1]>,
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
    pub sorter: Sorter,
    /// How each belief was defended when it was last examined, if a proof will need that.
    pub defences: Option<FxHashMap<u32, Vec<Defence>>>,
    /// The belief that holds at the start.
    first: u32,
    tracks_history: bool,
    liveness: [&'a dyn LiveRegisters; 2],
    sites: FxHashMap<Control, Site>,
    beliefs: Vec<Belief>,
    attacks: Vec<Attack>,
    /// For each attack, where it wins.
    conditions: Vec<Vec<Literal>>,
    /// Beliefs that lost a successor. They come first, so that a win travels back to the start quickly.
    shaken: VecDeque<u32>,
    /// Those in which a side is stuck. They come next, since Attacker has only to reach acceptance.
    stuck: VecDeque<u32>,
    unexamined: VecDeque<u32>,
}

impl<'a> Search<'a> {
    /// With `spares`, positions track the history while that many variables can hold what the registers do not.
    pub fn new(
        task: &mut Task<'_, 'a>,
        families: Vec<Family>,
        spares: Option<u32>,
    ) -> Result<Self, Exhausted> {
        let (arena, layout) = (task.arena, Layout::new(task.arena).with_spares(spares.unwrap_or(0)));
        Ok(Self {
            arena,
            layout,
            defences: (task.proofs == Proofs::Keep && (spares.is_some() || !families.is_empty()))
                .then(FxHashMap::default),
            sorter: Sorter::new(layout, families),
            first: 0,
            tracks_history: spares.is_some(),
            liveness: arena.liveness(task.meter)?,
            sites: FxHashMap::default(),
            beliefs: Vec::new(),
            attacks: Vec::new(),
            conditions: Vec::new(),
            shaken: VecDeque::from([START]),
            stuck: VecDeque::new(),
            unexamined: VecDeque::new(),
        })
    }

    /// Attacker's win, or `None` if Defender holds out.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Option<Strategy>, Exhausted> {
        while let Some(id) =
            self.shaken.pop_front().or_else(|| self.stuck.pop_front()).or_else(|| self.unexamined.pop_front())
        {
            if id == START {
                if let Some(root) = self.place_start(meter)? {
                    return Ok(Some(
                        Strategy::rooted_at(&self.attacks, root as usize).up_to(&self.sorter.families),
                    ));
                }
                continue;
            }
            let belief = &mut self.beliefs[id as usize];
            let Some(cube) = belief.cube.clone().filter(|_| std::mem::take(&mut belief.queued)) else {
                continue;
            };
            let control = belief.control;
            if let Some((attack, condition)) = self.examine(id, control, &cube, meter)? {
                self.learn(control, attack, condition, meter)?;
            }
        }
        Ok(None)
    }

    pub fn size(&self) -> usize {
        self.beliefs.len()
    }

    /// The beliefs that are left, once Defender has held out.
    pub fn proof(&self) -> Proof {
        let others = (0..self.beliefs.len() as u32).filter(|&id| id != self.first);
        let kept = others.filter(|&id| self.beliefs[id as usize].cube.is_some());
        let order: Vec<u32> = [self.first].into_iter().chain(kept).collect();
        let cubes = order
            .iter()
            .map(|&id| &self.beliefs[id as usize])
            .filter_map(|belief| Some(belief.cube.as_ref()?.describe(belief.control.states)));
        let Some(defences) = &self.defences else { return Proof::Cubes { cubes: cubes.collect() } };
        let numbers: FxHashMap<u32, u32> = order.iter().copied().zip(0..).collect();
        let derive = |(cube, id): (_, &u32)| {
            let mut defences = defences[id].clone();
            for case in defences.iter_mut().flat_map(|defence| &mut defence.cases) {
                if let Case::Answer(_, target, _) = case {
                    *target = numbers[target];
                }
            }
            DerivedCube { cube, whole_history: self.beliefs[*id as usize].control.whole_history, defences }
        };
        Proof::Derivation {
            symmetry: self.sorter.families.clone(),
            spares: self.layout.parameters().len() as u32,
            cubes: cubes.zip(&order).map(derive).collect(),
        }
    }

    fn place_start(&mut self, meter: &mut Meter) -> Result<Option<u32>, Exhausted> {
        let (names, mut sources) = Knowledge::of_start(self.arena);
        sources.resize(self.layout.letter as usize, EMPTY);
        let states = self.arena.start.sides.each_ref().map(|side| side.state);
        let successor =
            self.successor(Control { states, whole_history: self.tracks_history }, &names, sources, false);
        if let Standing::Refuted(attack) = self.standing(&successor, meter)? {
            return Ok(Some(attack));
        }
        self.first = self.believe(START, &successor, meter)?;
        Ok(None)
    }

    /// The start is not `sorted`, so that evidence needs no swaps before its first move.
    pub fn successor<'k>(
        &self,
        mut control: Control,
        before: &'k Knowledge,
        mut sources: Vec<Variable>,
        sorted: bool,
    ) -> Successor<'k> {
        control.whole_history = control.whole_history && self.layout.retain_history(before, &mut sources);
        if !control.whole_history {
            self.layout.forget(&mut sources, [0, 1].map(|side| self.liveness[side].at(control.states[side])));
            sources[self.layout.parameters().start as usize..].fill(DEAD);
        }
        let swaps =
            if sorted { self.sorter.sort(before, &mut control.states, &mut sources) } else { Vec::new() };
        Successor { control, before, profile: self.sorter.profile(before, &sources), sources, swaps }
    }

    pub fn condition(&self, attack: u32) -> &[Literal] {
        &self.conditions[attack as usize]
    }

    pub fn standing(&self, successor: &Successor, meter: &mut Meter) -> Result<Standing, Exhausted> {
        let mut standing = Standing::Clear;
        for &attack in self.sites.get(&successor.control).into_iter().flat_map(|site| &site.refutations) {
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
    ) -> Result<Option<u32>, Exhausted> {
        for &(profile, id) in self.sites.get(&successor.control).into_iter().flat_map(|site| &site.beliefs) {
            meter.spend(if profile == successor.profile { successor.sources.len() } else { 1 })?;
            let belief = &mut self.beliefs[id as usize];
            if profile == successor.profile
                && belief.cube.as_ref().is_some_and(|cube| successor.is_within(cube))
            {
                if belief.dependents.last() != Some(&dependent) {
                    belief.dependents.push(dependent);
                }
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    /// Widens a belief to cover a successor that is clear of all refutations, or adds one for it.
    pub fn believe(
        &mut self,
        dependent: u32,
        successor: &Successor,
        meter: &mut Meter,
    ) -> Result<u32, Exhausted> {
        let site = self.sites.entry(successor.control).or_default();
        let refuted = || site.refutations.iter().map(|&attack| &self.conditions[attack as usize][..]);
        let peers = || site.beliefs.iter().filter(|peer| peer.0 == successor.profile).map(|peer| peer.1);
        meter
            .spend(6 * successor.sources.len() + (1 + peers().count()) * (8 + 4 * site.refutations.len()))?;
        let widened = peers().find_map(|id| {
            Some((
                id,
                Some(successor.merged(self.layout, self.beliefs[id as usize].cube.as_ref(), refuted())?),
            ))
        });
        let (id, cube) = widened
            .unwrap_or_else(|| (self.beliefs.len() as u32, successor.merged(self.layout, None, refuted())));
        assert!(cube.is_some(), "a successor that is clear of all refutations has a cube");
        if id as usize == self.beliefs.len() {
            site.beliefs.push((successor.profile, id));
            self.beliefs.push(Belief {
                control: successor.control,
                cube: None,
                dependents: SmallVec::new(),
                queued: false,
            });
        }
        let belief = &mut self.beliefs[id as usize];
        belief.cube = cube;
        belief.dependents.push(dependent);
        if !std::mem::replace(&mut belief.queued, true) {
            let is_stuck = successor.control.states.contains(&StateId::STUCK);
            if is_stuck { &mut self.stuck } else { &mut self.unexamined }.push_back(id);
        }
        Ok(id)
    }

    /// Puts `belief` off until the stuck `target` has been examined, if that is still to do. There can be
    /// exponentially many ways to refuse a letter, and usually the first of them wins.
    pub fn waits_for(&mut self, belief: u32, target: u32) -> bool {
        let waits = self.beliefs[target as usize].queued
            && !self.beliefs[belief as usize].control.states.contains(&StateId::STUCK);
        if waits {
            self.beliefs[belief as usize].queued = true;
            self.unexamined.push_front(belief);
        }
        waits
    }

    /// Records a win, and gives up the beliefs that it may touch.
    fn learn(
        &mut self,
        control: Control,
        attack: Attack,
        condition: Vec<Literal>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let site = self.sites.entry(control).or_default();
        meter.spend(32 + site.beliefs.len() * condition.len())?;
        let mut shaken = Vec::new();
        site.beliefs.retain(|(_, id)| {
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
