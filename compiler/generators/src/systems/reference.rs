//! Claims about systems by brute force on concrete names: slow, obvious, and the measure of every reduction.

use std::collections::BTreeSet;

use rac_ir::{Claim, Name, Problem, Relation, SpelledLetter};

use super::runs::{BAND, Model, State, UNSEEN, name_lists};
use crate::game::{self, Positions, number};

/// Runs of one or both sides, and how many names have been seen.
type Position = (Vec<State>, u32);

pub struct Reference<'a> {
    claim: &'a Claim,
    sides: [Model<'a>; 2],
    /// The starting history. These names keep their numbers.
    given: Vec<String>,
    /// The most positions to look at.
    limit: usize,
}

/// Numbers the secrets of one run in order.
fn tidy(mut state: State) -> State {
    let mut secrets = Vec::new();
    state.rename(&mut |name| match name.0 / BAND {
        band if band == 0 || name.0 >= UNSEEN => name,
        band => Name(band * BAND + number(&mut secrets, name)),
    });
    state
}

impl<'a> Reference<'a> {
    pub fn new(problem: &'a Problem, limit: usize) -> Self {
        let mut given = problem.history.clone();
        let sides = problem
            .claim
            .processes()
            .map(|process| Model::new(process, 0, &mut |name| Name(number(&mut given, name.into()))));
        Self { claim: &problem.claim, sides, given, limit }
    }

    /// Whether the claim holds, unless that takes too many positions. Claims about the words of two sides are
    /// settled only where finitely many sets of runs come up.
    pub fn truth(&self) -> Option<bool> {
        match self.claim {
            Claim::Related { relation: Relation::SameLanguage, .. } => {
                Some(self.is_included(0)? && self.is_included(1)?)
            }
            Claim::Related { relation: Relation::IncludedIn, .. } => self.is_included(0),
            &Claim::Related { relation, .. } => self.defender_wins(relation),
            Claim::Accepts(_, word) => Some(self.accepts(0, word)),
            Claim::Empty(_) => self.never(|state, _| self.sides[0].accepts(state)),
            Claim::DeadlockFree(_) => self.never(|state, seen| {
                self.silent(0, state).is_empty()
                    && self.successors(state, seen).iter().all(BTreeSet::is_empty)
            }),
            Claim::LivelockFree(_) => {
                self.never(|state, _| self.closure(0, self.silent(0, state)).contains(state))
            }
            Claim::Deterministic(_) => self.never(|state, seen| {
                !self.silent(0, state).is_empty()
                    || self.successors(state, seen).iter().any(|next| next.len() > 1)
            }),
        }
    }

    pub fn accepts(&self, side: usize, word: &[SpelledLetter]) -> bool {
        let (mut seen, mut runs) = (self.given.clone(), self.closure(side, [self.sides[side].start.clone()]));
        for SpelledLetter { tag, names } in word {
            let old = seen.len() as u32;
            let names = Vec::from_iter(
                names
                    .iter()
                    .map(|name| number(&mut seen, name.clone()))
                    .map(|name| Name(if name < old { name } else { UNSEEN + name - old })),
            );
            runs = self.closure(side, runs.iter().flat_map(|run| self.read(side, run, (tag, &names), old)));
        }
        runs.iter().any(|run| self.sides[side].accepts(run))
    }

    fn silent(&self, side: usize, state: &State) -> BTreeSet<State> {
        self.sides[side].silent_steps(state).into_iter().map(tidy).collect()
    }

    /// The unseen ones among `names` become the next after those `seen`.
    fn read(&self, side: usize, state: &State, (tag, names): (&str, &[Name]), seen: u32) -> BTreeSet<State> {
        let meet = |mut state: State| {
            state.rename(&mut |name| name.0.checked_sub(UNSEEN).map_or(name, |offset| Name(seen + offset)));
            tidy(state)
        };
        self.sides[side].read(state, tag, names).into_iter().map(meet).collect()
    }

    fn closure(&self, side: usize, from: impl IntoIterator<Item = State>) -> BTreeSet<State> {
        let (mut pending, mut all) = (Vec::from_iter(from), BTreeSet::new());
        while let Some(state) = pending.pop() {
            if all.insert(state.clone()) {
                pending.extend(self.silent(side, &state));
            }
        }
        all
    }

    fn letters(&self, seen: u32) -> Vec<(&'a str, Vec<Name>)> {
        let (tags, old) = (
            BTreeSet::from_iter(self.sides.iter().flat_map(|side| &side.tags)),
            Vec::from_iter((0..seen).map(Name)),
        );
        tags.into_iter()
            .flat_map(|&(tag, arity)| name_lists(&old, arity).into_iter().map(move |names| (tag, names)))
            .collect()
    }

    /// For each letter, where the left side can go on it.
    fn successors(&self, state: &State, seen: u32) -> Vec<BTreeSet<State>> {
        self.letters(seen).iter().map(|(tag, names)| self.read(0, state, (tag, names), seen)).collect()
    }

    /// The `runs` after a letter with these `names`, with the held names numbered first. Of the names that have
    /// been seen and dropped, a letter can use only two, so no more are counted than all registers could take up.
    fn position(&self, mut runs: Vec<State>, seen: u32, names: &[Name]) -> Position {
        let (given, mut held) = (self.given.len() as u32, Vec::new());
        let is_kept = |name: Name| name.0 < given || (BAND..UNSEEN).contains(&name.0);
        runs.iter_mut().for_each(|run| {
            run.rename(&mut |name| if is_kept(name) { name } else { Name(given + number(&mut held, name)) })
        });
        let seen = seen + BTreeSet::from_iter(names.iter().filter(|name| name.0 >= UNSEEN)).len() as u32;
        (runs, seen.min(given + self.capacity().max(held.len() as u32) + 2))
    }

    fn capacity(&self) -> u32 {
        fn registers(state: &State) -> usize {
            match state {
                State::Automaton(configuration) => configuration.registers.len(),
                State::System(parts) => parts.iter().flatten().map(registers).sum(),
            }
        }
        self.sides.iter().map(|side| registers(&side.start) as u32).sum()
    }

    /// Whether the left side reaches no configuration that `is_bad`.
    fn never(&self, is_bad: impl Fn(&State, u32) -> bool) -> Option<bool> {
        let mut positions = Positions::new((vec![self.sides[0].start.clone()], self.given.len() as u32));
        for index in 0..self.limit {
            let Some((runs, seen)) = positions.get(index) else { return Some(true) };
            if is_bad(&runs[0], seen) {
                return Some(false);
            }
            self.silent(0, &runs[0])
                .into_iter()
                .for_each(|next| _ = positions.add(self.position(vec![next], seen, &[])));
            for (tag, names) in self.letters(seen) {
                self.read(0, &runs[0], (tag, &names), seen)
                    .into_iter()
                    .for_each(|next| _ = positions.add(self.position(vec![next], seen, &names)));
            }
        }
        None
    }

    /// One run of `side` against all runs of the other.
    fn is_included(&self, side: usize) -> Option<bool> {
        let other = 1 - side;
        let starts = [self.sides[side].start.clone()]
            .into_iter()
            .chain(self.closure(other, [self.sides[other].start.clone()]));
        let mut positions = Positions::new((Vec::from_iter(starts), self.given.len() as u32));
        for index in 0..self.limit {
            let Some((runs, seen)) = positions.get(index) else { return Some(true) };
            if self.sides[side].accepts(&runs[0])
                && !runs[1..].iter().any(|run| self.sides[other].accepts(run))
            {
                return Some(false);
            }
            self.silent(side, &runs[0])
                .into_iter()
                .for_each(|next| _ = positions.add(self.position([&[next], &runs[1..]].concat(), seen, &[])));
            for (tag, names) in self.letters(seen) {
                let own = self.read(side, &runs[0], (tag, &names), seen);
                let answers = runs[1..]
                    .iter()
                    .filter(|_| !own.is_empty())
                    .flat_map(|run| self.read(other, run, (tag, &names), seen));
                let answers = Vec::from_iter(self.closure(other, answers));
                (answers.len() <= self.limit / 8).then_some(())?;
                own.into_iter().for_each(|next| {
                    _ = positions.add(self.position([&[next], &answers[..]].concat(), seen, &names))
                });
            }
        }
        None
    }

    fn defender_wins(&self, relation: Relation) -> Option<bool> {
        let (is_weak, attackers) =
            (relation != relation.strong(), if relation.strong() == Relation::Bisimilar { 2 } else { 1 });
        let start = (self.sides.iter().map(|side| side.start.clone()).collect(), self.given.len() as u32);
        game::defender_wins(start, self.limit, |(runs, seen): Position| {
            let mut here = Vec::new();
            for (side, other) in [(0, 1), (1, 0)].into_iter().take(attackers) {
                let around =
                    |states: BTreeSet<State>| if is_weak { self.closure(other, states) } else { states };
                let before = around([runs[other].clone()].into());
                let mut challenge = |reached: &State, answers: &BTreeSet<State>, names: &[Name]| {
                    let pair = |answer: &State| {
                        if side == 0 {
                            vec![reached.clone(), answer.clone()]
                        } else {
                            vec![answer.clone(), reached.clone()]
                        }
                    };
                    here.push(
                        answers.iter().map(|answer| self.position(pair(answer), seen, names)).collect(),
                    );
                };
                if self.sides[side].accepts(&runs[side]) {
                    challenge(
                        &runs[side],
                        &around(
                            before.iter().filter(|run| self.sides[other].accepts(run)).cloned().collect(),
                        ),
                        &[],
                    );
                }
                let silently = if is_weak { before.clone() } else { self.silent(other, &runs[other]) };
                self.silent(side, &runs[side]).iter().for_each(|reached| challenge(reached, &silently, &[]));
                for (tag, names) in self.letters(seen) {
                    for reached in self.read(side, &runs[side], (tag, &names), seen) {
                        challenge(
                            &reached,
                            &around(
                                before
                                    .iter()
                                    .flat_map(|run| self.read(other, run, (tag, &names), seen))
                                    .collect(),
                            ),
                            &names,
                        );
                    }
                }
            }
            Some(here)
        })
    }
}
