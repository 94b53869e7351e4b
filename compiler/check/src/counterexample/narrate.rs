//! Unfolds a bounded part of a strategy into plays.

use rac_explain::Refusal;
use rac_ir::{Arena, Attack, Configuration, Position, Problem, Relation, Side, Strategy, TransitionId};
use rac_verify::{Answer, Cursor, Rejection, Round, play_round};

use super::model::{Choice, Counterexample, Form, Play, Snapshot, Step};
use super::snapshots::{Locate, Snapshots};
use super::spelling::{Names, titles};

/// A strategy can unfold into factorially many plays.
const MAX_PLAYS: usize = 4;

pub(crate) fn narrate(
    problem: &Problem,
    strategy: &Strategy,
    choices: &[usize],
    locate: Locate,
) -> Result<Counterexample, Rejection> {
    let arena = &Arena::new(problem);
    let (sides, depths) = (titles(&problem.claim), depths(strategy));
    let mut narrator = Narrator { arena, strategy, sides, depths, snapshots: Snapshots::new(arena, locate) };
    let (start, first) = narrator.play(0, choices, None)?;
    let mut plays = vec![first];
    while plays.len() < MAX_PLAYS
        && let Some(fork) = first_open_fork(&plays)
    {
        let mut path = plays[fork.play].path[..fork.forks_before].to_vec();
        path.push(fork.choice);
        let index = plays.len();
        let step = &mut plays[fork.play].steps[fork.step];
        step.choices[fork.choice].play = Some(index);
        let (_, mut play) = narrator.play(index, &path, Some((fork.play, step.number)))?;
        // The parent lists the choices of the step that the two share.
        play.steps[0].choices.clear();
        plays.push(play);
    }
    let choices = plays.iter().flat_map(|play| &play.steps).flat_map(|step| &step.choices);
    let omitted = choices.filter(|choice| choice.play.is_none()).count();
    let sides = narrator.sides;
    let (form, introduction) = match (arena.relation, &sides) {
        (Relation::SimulatedBy, [left, right]) => {
            (Form::Simulation, format!("At each step {left} moves, and {right} must do the same."))
        }
        _ => (Form::Bisimulation, "At each step one side moves, and the other must do the same.".into()),
    };
    Ok(Counterexample { form, introduction, word: None, sides, start, plays, omitted })
}

/// For each attack, the most steps that Defender can last.
fn depths(strategy: &Strategy) -> Vec<usize> {
    let mut depths = Vec::with_capacity(strategy.attacks.len());
    for attack in &strategy.attacks {
        depths.push(match attack {
            Attack::Acceptance => 0,
            Attack::Move { replies, .. } => {
                1 + replies.iter().filter_map(|reply| depths.get(reply.attack as usize)).max().unwrap_or(&0)
            }
        });
    }
    depths
}

/// An answer that no play takes yet.
struct Fork {
    play: usize,
    step: usize,
    choice: usize,
    /// How much of the play's path comes before the step.
    forks_before: usize,
}

fn first_open_fork(plays: &[Play]) -> Option<Fork> {
    plays.iter().enumerate().find_map(|(index, play)| {
        let is_open = |choice: &Choice| choice.play.is_none();
        let (step, choice) = (play.steps.iter().enumerate())
            .find_map(|(at, step)| Some((at, step.choices.iter().position(is_open)?)))?;
        let forks_left = play.steps[step..].iter().filter(|step| !step.choices.is_empty()).count();
        Some(Fork { play: index, step, choice, forks_before: play.path.len() - forks_left })
    })
}

struct Narrator<'a> {
    arena: &'a Arena<'a>,
    strategy: &'a Strategy,
    sides: [String; 2],
    depths: Vec<usize>,
    snapshots: Snapshots<'a>,
}

impl Narrator<'_> {
    /// Follows `choices` and then the answers that last longest. `branch` is the parent and first step.
    fn play(
        &mut self,
        index: usize,
        choices: &[usize],
        branch: Option<(usize, usize)>,
    ) -> Result<([Snapshot; 2], Play), Rejection> {
        let mut names = Names::new(self.arena);
        let (mut path, mut letters, mut rounds) = (Vec::new(), Vec::new(), Vec::new());
        let mut runs: [Vec<(TransitionId, Configuration)>; 2] = Default::default();
        let mut refusing = [Vec::new(), Vec::new()];
        let (mut next, mut position) = (Cursor::start(self.strategy), self.arena.start.clone());
        let conclusion = loop {
            let (leader, transition, letter, reached, mut answers) =
                match play_round(self.arena, self.strategy, &next, &position)? {
                    Round::Acceptance(side) => break self.acceptance(side, &position),
                    Round::Move { side, transition, letter, reached, answers } => {
                        (side, transition, letter, reached, answers)
                    }
                };
            let (follower, tag) = (leader.other(), self.arena.tag(letter.action));
            names.meet(&letter, letters.len() + 1);
            let wanted = choices.get(path.len()).copied().filter(|&choice| choice < answers.len());
            let taken = wanted
                .or_else(|| (0..answers.len()).rev().max_by_key(|&i| self.depths[answers[i].next.attack]));
            path.extend(taken.filter(|_| answers.len() > 1));
            let mut choices = self.choices(follower, &answers);
            if let Some(choice) = taken.and_then(|taken| choices.get_mut(taken)) {
                choice.play = Some(index);
            }
            rounds.push((leader, names.letter(tag, &letter), choices));
            letters.push(letter.clone());
            runs[leader as usize].push((transition, reached));
            let Some(answer) = taken.map(|taken| answers.swap_remove(taken)) else {
                let refusal = Refusal {
                    machine: self.arena.machine(follower),
                    from: &position.sides[follower as usize],
                    tag,
                    letter: &letter,
                    history: position.history,
                    names: &names,
                };
                refusing[follower as usize] = refusal.registers_at_fault();
                let reason = refusal.explain(|transition| (self.snapshots.locate)(follower, transition));
                let [able, unable] = [leader, follower].map(|side| &self.sides[side as usize]);
                break format!(
                    "Now {able} can do {}, but {unable} cannot: {reason}.",
                    names.letter(tag, &letter)
                );
            };
            runs[follower as usize]
                .push((answer.transition, answer.position.sides[follower as usize].clone()));
            Answer { next, position, .. } = answer;
        };
        let [left, right] = Side::BOTH.map(|side| {
            self.snapshots.run(side, &runs[side as usize], &letters, &refusing[side as usize], &names)
        });
        let mut moves = [left.1.into_iter(), right.1.into_iter()];
        let steps = (1..).zip(rounds).filter_map(|(number, (leader, letter, choices))| {
            let (lead, answer) = (moves[leader as usize].next()?, moves[leader.other() as usize].next());
            Some(Step { number, letter, leader, lead, stuck: answer.is_none(), answer, choices })
        });
        let steps = steps.skip(branch.map_or(0, |(_, first_step)| first_step - 1)).collect();
        Ok(([left.0, right.0], Play { parent: branch.map(|(parent, _)| parent), path, steps, conclusion }))
    }

    fn acceptance(&self, side: Side, position: &Position) -> String {
        let [(able, accepting), (unable, rejecting)] = [side, side.other()].map(|side| {
            (&self.sides[side as usize], self.snapshots.state(side, &position.sides[side as usize]))
        });
        format!(
            "Now {able} can stop and accept, in its final state {accepting}, \
             but {unable} cannot: its state {rejecting} is not final."
        )
    }

    fn choices(&mut self, side: Side, answers: &[Answer]) -> Vec<Choice> {
        if answers.len() < 2 {
            return Vec::new();
        }
        (answers.iter())
            .map(|answer| Choice {
                transition: answer.transition,
                source: self.snapshots.source(side, answer.transition),
                state: self.snapshots.state(side, &answer.position.sides[side as usize]),
                play: None,
            })
            .collect()
    }
}
