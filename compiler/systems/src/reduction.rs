//! Which plain claim stands for a claim about systems or silent steps.

use rac_budget::Meter;
use rac_ir::{
    Attack, Claim, Definition, Evidence, Growth, Problem, Process, Relation, SILENT, Side, State, StateId,
    Strategy, Tag, TagId, Term, Transition,
};

use crate::alphabet::{ACCEPT, Alphabet};
use crate::behaviour::{self, Lens};
use crate::emit::{Acceptance, Emitted, emit};
use crate::explore::{Explorer, Layers};
use crate::graph::{Graph, Survivors};
use crate::{Attempt, locks};

/// The sides of a claim, explored to some depth.
pub struct Reducer {
    pub(crate) problem: Problem,
    pub(crate) alphabet: Alphabet,
    /// A side has none if it can stay as it is. The right has none in a claim about one process.
    pub(crate) explorers: [Option<Explorer>; 2],
    horizon: u32,
}

/// A plain problem, and how its automata stand for the explored states.
pub struct Reduction {
    /// It has the truth of the original if that was explored whole. Otherwise see [`Reduction::settles`].
    pub problem: Problem,
    /// How many layers it has, unless it has all.
    pub horizon: Option<u32>,
    /// By side, how many layers have all their steps, unless all do.
    pub whole_layers: [Option<u32>; 2],
    /// Whether a transition stands for a path, with any silent steps around its letter.
    pub(crate) is_weak: bool,
    pub(crate) survivors: Survivors,
    /// The state of the final graph that each explored state has become, if any were merged.
    pub(crate) merged: Option<Vec<u32>>,
    /// By side, the number of its first explored state, and the state of the final graph behind each of its own.
    pub(crate) states: [(u32, Vec<u32>); 2],
    /// By side, how many transitions are those of the automaton itself.
    own_transitions: [usize; 2],
}

impl Reducer {
    pub fn new(problem: &Problem, meter: &mut Meter) -> Attempt<Self> {
        let sides = problem.claim.processes();
        let alphabet = Alphabet::new(&sides.map(|side| &*side.automaton))?;
        let (lens, layers) = match &problem.claim {
            Claim::Related { relation: Relation::Bisimilar | Relation::SimulatedBy, .. } => {
                (Lens::Steps, Layers::Steps)
            }
            Claim::Related { .. } | Claim::Empty(_) => (Lens::Letters, Layers::Letters),
            Claim::Deterministic(_) => (Lens::Configurations, Layers::Steps),
            Claim::DeadlockFree(_) => (Lens::Deadlocks, Layers::Steps),
            Claim::LivelockFree(_) => (Lens::Letters, Layers::Steps),
            Claim::Accepts(_, word) => {
                let tags = rustc_hash::FxHashMap::from_iter(
                    alphabet.tags.iter().map(|tag| &tag.name).zip((0..).map(TagId)),
                );
                (
                    Lens::Letters,
                    Layers::Word(word.iter().map(|letter| tags.get(&letter.tag).copied()).collect()),
                )
            }
        };
        let mut explorers = [None, None];
        let count = if matches!(problem.claim, Claim::Related { .. }) { 2 } else { 1 };
        for (explorer, process) in explorers.iter_mut().zip(sides).take(count) {
            let stays = match lens {
                Lens::Configurations | Lens::Steps => process.automaton.is_listed(),
                // Finite sides are reduced together, which most often settles the claim.
                Lens::Letters => {
                    process.automaton.is_plain() && !sides.iter().all(|side| side.automaton.is_finite())
                }
                Lens::Deadlocks => false,
            };
            if !stays {
                *explorer = Some(Explorer::new(
                    behaviour::of(process, &alphabet, lens, meter)?,
                    lens,
                    layers.clone(),
                    meter,
                )?);
            }
        }
        Ok(Self { problem: problem.clone(), alphabet, explorers, horizon: 0 })
    }

    /// The sides explored to `horizon`, or whole.
    pub fn up_to(problem: &Problem, horizon: Option<u32>, meter: &mut Meter) -> Attempt<Self> {
        let mut reducer = Self::new(problem, meter)?;
        while !reducer.is_complete() && Some(reducer.horizon) != horizon {
            reducer.deepen(meter)?;
        }
        Ok(reducer)
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Whether the automaton of `side` in a reduction is made of explored states, or is its own.
    pub fn explores(&self, side: Side) -> bool {
        self.explorer(side).is_some()
    }

    pub(crate) fn explorer(&self, side: Side) -> Option<&Explorer> {
        self.explorers[self.own_side(side) as usize].as_ref()
    }

    /// A claim about one process has it on the left.
    pub(crate) fn own_side(&self, side: Side) -> Side {
        if matches!(self.problem.claim, Claim::Related { .. }) { side } else { Side::Left }
    }

    pub fn is_complete(&self) -> bool {
        self.explorers.iter().flatten().all(Explorer::is_complete)
    }

    pub fn states(&self) -> usize {
        self.explorers.iter().flatten().map(Explorer::len).sum()
    }

    /// What there is more and more of, and why that might never end.
    pub fn growth(&self) -> (Growth, Option<&'static str>) {
        let mut unfinished = self.explorers.iter().flatten().filter(|explorer| !explorer.is_complete());
        let growth = unfinished.clone().map(Explorer::growth).max().unwrap_or(Growth::Product);
        let obstacle = "a process calls itself beside another, and so can grow without end";
        (growth, unfinished.any(|explorer| explorer.behaviour.can_grow()).then_some(obstacle))
    }

    /// Whether the last layer has a state that looks like a refutation.
    pub fn is_promising(&self) -> bool {
        matches!(self.problem.claim, Claim::DeadlockFree(_))
            && self.explorers.iter().flatten().any(|explorer| explorer.met_dead_end)
    }

    /// Explores one more layer of each side.
    pub fn deepen(&mut self, meter: &mut Meter) -> Attempt<()> {
        self.horizon += 1;
        self.explorers.iter_mut().flatten().try_for_each(|explorer| explorer.deepen(meter))
    }

    /// The plain problem for what has been explored.
    pub fn reduce(&self, meter: &mut Meter) -> Attempt<Reduction> {
        let mut work = Work::new(self, meter)?;
        let claim = match &self.problem.claim {
            &Claim::Related { relation, .. } => {
                let [left, right] = work.related(relation, meter)?;
                Claim::Related { relation: relation.strong(), left, right }
            }
            Claim::Empty(_) => Claim::Empty(work.words(meter)?),
            Claim::Accepts(_, word) => Claim::Accepts(work.words(meter)?, word.clone()),
            Claim::Deterministic(_) => Claim::Deterministic(with_silent_forks(&work.side(
                Side::Left,
                Acceptance::Everywhere,
                meter,
            )?)),
            Claim::DeadlockFree(_) | Claim::LivelockFree(_) => Claim::Empty(work.locks(meter)?),
        };
        // Names that the automata have dropped from their starts have been seen all the same.
        let started = self.explorers.iter().flatten().flat_map(|explorer| explorer.behaviour.start().1);
        let history =
            self.problem.history.iter().chain(started).chain(&self.alphabet.constants).cloned().collect();
        let Work { is_weak, survivors, merged, states, .. } = work;
        Ok(Reduction {
            problem: Problem { claim, history },
            horizon: (!self.is_complete()).then_some(self.horizon),
            whole_layers: self.explorers.each_ref().map(|explorer| explorer.as_ref()?.whole_layers()),
            own_transitions: self.problem.claim.processes().map(|side| side.automaton.transitions.len()),
            is_weak,
            survivors,
            merged,
            states,
        })
    }
}

/// A graph on its way to being automata.
struct Work<'a> {
    reducer: &'a Reducer,
    graph: Graph,
    starts: [Option<u32>; 2],
    all_accept: bool,
    is_weak: bool,
    survivors: Survivors,
    merged: Option<Vec<u32>>,
    states: [(u32, Vec<u32>); 2],
}

impl<'a> Work<'a> {
    fn new(reducer: &'a Reducer, meter: &mut Meter) -> Attempt<Self> {
        let claim = &reducer.problem.claim;
        let accepts_always = |side: usize| match &reducer.explorers[side] {
            Some(explorer) => (0..explorer.len() as u32).all(|state| explorer.is_accepting(state)),
            None => claim.processes()[side].automaton.states.iter().all(|state| state.accepting),
        };
        // Where all accept, the letter for acceptance would only repeat the silent steps.
        let all_accept = matches!(claim, Claim::Related { relation, .. } if !is_about_words(*relation))
            && (0..2).all(accepts_always);
        let with_acceptance =
            !all_accept && matches!(claim, Claim::Related { .. } | Claim::Empty(_) | Claim::Accepts(..));
        let (mut graph, mut starts) = (Graph::default(), [None; 2]);
        for (start, explorer) in starts.iter_mut().zip(&reducer.explorers) {
            *start = explorer
                .as_ref()
                .map(|explorer| graph.append(explorer, with_acceptance, meter))
                .transpose()?;
        }
        let states = starts.map(|start| (start.unwrap_or(0), Vec::new()));
        Ok(Self {
            reducer,
            graph,
            starts,
            all_accept,
            is_weak: false,
            survivors: Survivors::default(),
            merged: None,
            states,
        })
    }

    fn minimise(&mut self, branching: bool, meter: &mut Meter) -> Attempt<()> {
        if self.merged.is_none() {
            self.survivors = self.graph.drop_dead_registers(meter)?;
        }
        let blocks = self.graph.minimise(branching, meter)?;
        self.starts.iter_mut().flatten().for_each(|start| *start = blocks[*start as usize]);
        self.merged.iter_mut().flatten().for_each(|state| *state = blocks[*state as usize]);
        self.merged.get_or_insert(blocks);
        self.is_weak |= branching;
        Ok(())
    }

    /// What the registers of an explored side hold at its start.
    fn start_names(&self, side: usize) -> Vec<String> {
        let Some(explorer) = &self.reducer.explorers[side] else { return Vec::new() };
        let all = 0..explorer.start.len() as u32;
        let kept = self.survivors.of(self.states[side].0).map_or_else(|| all.collect(), Vec::from);
        kept.into_iter()
            .map(|register| spell(explorer.start[register as usize], explorer, &self.reducer.alphabet))
            .collect()
    }

    fn have_met(&self) -> bool {
        self.starts[0].is_some()
            && self.starts[0] == self.starts[1]
            && self.start_names(0) == self.start_names(1)
    }

    fn side(&mut self, side: Side, acceptance: Acceptance, meter: &mut Meter) -> Attempt<Process> {
        let (side, reducer) = (side as usize, self.reducer);
        let original = reducer.problem.claim.processes()[side];
        let Some(start) = self.starts[side] else { return Ok(original.clone()) };
        let Emitted { definition, states, .. } =
            emit(&self.graph, start, self.start_names(side), acceptance, &reducer.alphabet, meter)?;
        self.states[side].1 = states;
        Ok(Process::derived(Definition { name: original.automaton.name.clone(), ..definition }))
    }

    fn sides(&mut self, acceptance: Acceptance, meter: &mut Meter) -> Attempt<[Process; 2]> {
        Ok([self.side(Side::Left, acceptance, meter)?, self.side(Side::Right, acceptance, meter)?])
    }

    fn has_silent_edges(&self) -> bool {
        self.graph.edges.items().iter().any(|edge| self.graph.labels[edge.label].is_silent())
    }

    fn related(&mut self, relation: Relation, meter: &mut Meter) -> Attempt<[Process; 2]> {
        self.minimise(self.reducer.problem.claim.skips_silent_steps(), meter)?;
        let has_silent_edges = self.is_weak && self.has_silent_edges();
        if has_silent_edges && !self.have_met() {
            let starts = Vec::from_iter(self.starts.into_iter().flatten());
            match is_about_words(relation) {
                true => self.graph.skip_silent_edges(&starts, meter)?,
                false => self.graph.saturate(&starts, meter)?,
            }
            self.minimise(false, meter)?;
        }
        if self.have_met() {
            let states = vec![State { name: "same".into(), accepting: true }];
            let same = Process::derived(Definition { states, ..Definition::default() });
            return Ok([same.clone(), same]);
        }
        if !has_silent_edges || is_about_words(relation) {
            return self
                .sides(if self.all_accept { Acceptance::Everywhere } else { Acceptance::ByState }, meter);
        }
        let mut sides = self.sides(Acceptance::Everywhere, meter)?;
        for (process, _) in sides.iter_mut().zip(self.starts).filter(|(_, start)| start.is_none()) {
            *process = with_weak_loops(process, !self.all_accept);
        }
        Ok(sides)
    }

    fn words(&mut self, meter: &mut Meter) -> Attempt<Process> {
        self.minimise(true, meter)?;
        if self.has_silent_edges() {
            self.graph.skip_silent_edges(self.starts[0].as_slice(), meter)?;
        }
        self.side(Side::Left, Acceptance::ByState, meter)
    }

    fn locks(&mut self, meter: &mut Meter) -> Attempt<Process> {
        let (graph, Reducer { problem, alphabet, explorers: [explorer, _], .. }) =
            (std::mem::take(&mut self.graph), self.reducer);
        let Some(explorer) = explorer else {
            // Without a silent step there is no livelock.
            let states = vec![State { name: "none".into(), accepting: false }];
            return Ok(Process::derived(Definition { states, ..Definition::default() }));
        };
        let start;
        (self.graph, start) = match problem.claim {
            Claim::DeadlockFree(_) => {
                locks::deadlocks(graph, |state| explorer.edges(state).is_some(), alphabet, meter)?
            }
            _ => (locks::livelocks(graph, meter)?, 0),
        };
        self.starts[0] = Some(start);
        self.side(Side::Left, Acceptance::ByState, meter)
    }
}

fn is_about_words(relation: Relation) -> bool {
    matches!(relation, Relation::SameLanguage | Relation::IncludedIn)
}

/// The spelling of a name that a side starts with.
pub(crate) fn spell(term: Term, explorer: &Explorer, alphabet: &Alphabet) -> String {
    match term {
        Term::Constant(constant) => alphabet.constants[constant.index()].clone(),
        _ => explorer.behaviour.start().1[term.register().unwrap_or_default().index()].clone(),
    }
}

fn copy(process: &Process) -> Definition {
    Definition { initial: process.start.clone(), ..Definition::clone(&process.automaton) }
}

/// An automaton without silent steps in the weak game, where it answers a silent step by staying.
fn with_weak_loops(process: &Process, with_acceptance: bool) -> Process {
    let mut definition = copy(process);
    let [silent, accept] = [0, 1].map(|next| TagId::new(definition.tags.len() + next));
    definition.tags.extend([SILENT, ACCEPT].map(Tag::bare));
    for (state, State { accepting, .. }) in (0..).map(StateId).zip(&mut definition.states) {
        let tags = [silent]
            .into_iter()
            .chain((std::mem::replace(accepting, true) && with_acceptance).then_some(accept));
        definition.transitions.extend(tags.map(|tag| Transition {
            from: state,
            to: state,
            tag,
            ..Transition::default()
        }));
    }
    Process::derived(definition)
}

/// An automaton that is deterministic just if this one is and never has a silent step: each has a rival.
fn with_silent_forks(process: &Process) -> Process {
    let mut definition = copy(process);
    let nowhere = StateId::new(definition.states.len());
    definition.states.push(State { name: SILENT.into(), accepting: false });
    let silent =
        process.automaton.transitions.iter().filter(|transition| process.automaton.is_silent(transition));
    definition.transitions.extend(silent.map(|transition| Transition { to: nowhere, ..transition.clone() }));
    Process::derived(definition)
}

impl Reduction {
    /// Whether this verdict on the plain problem, which `evidence` shows, is the verdict on the original.
    ///
    /// Up to a horizon a side only lacks steps. So what it does is real, and so is its want of an answer within
    /// fewer letters than it has whole layers.
    pub fn settles(&self, truth: bool, evidence: Option<&Evidence>) -> bool {
        let (letters, defenders) = match (&self.problem.claim, truth, evidence) {
            _ if self.horizon.is_none() => return true,
            (Claim::Empty(_) | Claim::Deterministic(_), false, _) => return true,
            (Claim::Related { relation, .. }, false, Some(Evidence::Word(word))) => {
                (word.len(), [*relation != Relation::IncludedIn, true])
            }
            (Claim::Related { .. }, false, Some(Evidence::Strategy(Strategy { attacks, .. }))) => {
                let defends = |own| {
                    attacks.iter().any(|attack| !matches!(attack, Attack::Move { side, .. } if *side == own))
                };
                (self.letters_in(attacks), Side::BOTH.map(defends))
            }
            _ => return false,
        };
        (0..2).all(|side| {
            !defenders[side] || self.whole_layers[side].is_none_or(|layers| letters < layers as usize)
        })
    }

    /// The most layers that a play of the last of `attacks` goes through.
    fn letters_in(&self, attacks: &[Attack]) -> usize {
        let mut depths = Vec::<usize>::new();
        for attack in attacks {
            depths.push(match attack {
                Attack::Acceptance => 0,
                Attack::Move { side, transition, replies, .. } => {
                    let automaton = &self.problem.claim.processes()[*side as usize].automaton;
                    let tag = automaton
                        .transitions
                        .get(transition.index())
                        .map(|taken| &*automaton.tags[taken.tag.index()].name);
                    let is_free = self.is_weak && matches!(tag, Some(SILENT | ACCEPT));
                    let after = replies.iter().filter_map(|reply| depths.get(reply.attack as usize)).max();
                    usize::from(!is_free) + after.unwrap_or(&0)
                }
            });
        }
        depths.pop().unwrap_or(0)
    }

    /// Whether a transition of a side that was not explored is one that its automaton has.
    pub fn is_written(&self, side: Side, transition: rac_ir::TransitionId) -> bool {
        transition.index() < self.own_transitions[side as usize]
    }
}
