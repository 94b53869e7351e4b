//! Unfolds a bounded part of a strategy into plays.

use rac_explain::Refusal;
use rac_grammar::counted;
use rac_ir::{Arena, Attack, Configuration, Letter, Relation, SILENT, Side, Strategy, TransitionId};
use rac_systems::{ACCEPT, Tracer};
use rac_verify::{Answer, Cursor, Rejection, Round, play_round};

use super::model::{Choice, Counterexample, Event, Form, Play, Snapshot, Step};
use super::snapshots::{Locate, Snapshots, Told};
use super::spelling::{Names, kind_of, titles};
use crate::subject::Subject;

/// Each answer of a system that is described takes a search.
const MAX_TRACED_CHOICES: usize = 12;
/// A strategy can unfold into factorially many plays.
const MAX_PLAYS: usize = 4;

pub(crate) fn narrate(
    subject: &Subject,
    strategy: &Strategy,
    choices: &[usize],
    locate: Locate,
) -> Result<Counterexample, Rejection> {
    let arena = &Arena::new(subject.plain());
    let (sides, depths) = (titles(subject.claim()), depths(strategy));
    let mut narrator =
        Narrator { arena, strategy, sides, depths, snapshots: Snapshots::new(subject, arena, locate) };
    let (start, opening, first) = narrator.play(0, choices, None)?;
    let mut plays = vec![first];
    while plays.len() < MAX_PLAYS
        && let Some(fork) = first_open_fork(&plays)
    {
        let mut path = plays[fork.play].path[..fork.forks_before].to_vec();
        path.push(fork.choice);
        let index = plays.len();
        let step = &mut plays[fork.play].steps[fork.step];
        step.choices[fork.choice].play = Some(index);
        let (.., mut play) = narrator.play(index, &path, Some((fork.play, step.number)))?;
        // The parent lists the choices of the step that the two share.
        play.steps[0].choices.clear();
        plays.push(play);
    }
    let choices = plays.iter().flat_map(|play| &play.steps).flat_map(|step| &step.choices);
    let omitted = choices.filter(|choice| choice.play.is_none()).count();
    let sides = narrator.sides;
    let same =
        if subject.is_weak_game() { "the same, with any silent steps before and after" } else { "the same" };
    let (form, introduction) = match (arena.relation, &sides) {
        (Relation::SimulatedBy, [left, right]) => {
            (Form::Simulation, format!("At each step {left} moves, and {right} must do {same}."))
        }
        _ => (Form::Bisimulation, format!("At each step one side moves, and the other must do {same}.")),
    };
    Ok(Counterexample { form, introduction, word: None, sides, start, opening, plays, omitted })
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

/// How a play ends.
enum Ending {
    /// Only this side accepts.
    Acceptance(Side),
    /// The other side has no answer to the last letter of this one.
    Refusal(Side),
}

/// A round, with the answers if there is a choice and which of them is taken.
struct Turn {
    leader: Side,
    history: u32,
    answers: Vec<(TransitionId, Configuration)>,
    taken: Option<usize>,
}

/// The starts of the two sides, their opening steps, and a play.
type Narration = ([Snapshot; 2], [Vec<Event>; 2], Play);

impl<'a> Narrator<'a> {
    /// Follows `choices` and then the answers that last longest. `branch` is the parent and first step.
    fn play(
        &mut self,
        index: usize,
        choices: &[usize],
        branch: Option<(usize, usize)>,
    ) -> Result<Narration, Rejection> {
        let mut names = Names::new(self.arena);
        let (mut path, mut letters, mut turns) = (Vec::new(), Vec::new(), Vec::new());
        let mut runs: [Vec<(TransitionId, Configuration)>; 2] = Default::default();
        let (mut next, mut position) = (Cursor::start(self.strategy), self.arena.start.clone());
        let ending = loop {
            let (leader, transition, letter, reached, mut answers) =
                match play_round(self.arena, self.strategy, &next, &position)? {
                    Round::Acceptance(side) => break Ending::Acceptance(side),
                    Round::Move { side, transition, letter, reached, answers } => {
                        (side, transition, letter, reached, answers)
                    }
                };
            let follower = leader.other() as usize;
            names.meet(&letter, letters.len() + 1);
            let wanted = choices.get(path.len()).copied().filter(|&choice| choice < answers.len());
            let taken = wanted
                .or_else(|| (0..answers.len()).rev().max_by_key(|&i| self.depths[answers[i].next.attack]));
            path.extend(taken.filter(|_| answers.len() > 1));
            let moved = |answer: &Answer| (answer.transition, answer.position.sides[follower].clone());
            let options = answers.iter().filter(|_| answers.len() > 1).map(moved).collect();
            turns.push(Turn { leader, history: position.history, answers: options, taken });
            letters.push(letter);
            runs[leader as usize].push((transition, reached));
            let Some(answer) = taken.map(|taken| answers.swap_remove(taken)) else {
                break Ending::Refusal(leader);
            };
            runs[follower].push(moved(&answer));
            Answer { next, position, .. } = answer;
        };

        let refusal = |side: Side| {
            let letter =
                letters.last().filter(|_| matches!(ending, Ending::Refusal(leader) if leader != side))?;
            let (machine, from, tag) =
                (self.arena.machine(side), &position.sides[side as usize], self.arena.tag(letter.action));
            Some(Refusal { machine, from, tag, letter, history: position.history, names: &names })
        };
        let refusals = Side::BOTH.map(refusal);
        let [left, right] = Side::BOTH.map(|side| {
            let refusing = refusals[side as usize].as_ref().map_or(Vec::new(), Refusal::registers_at_fault);
            self.snapshots.run(side, &runs[side as usize], &letters, &refusing, &names)
        });
        let mut told = [left?, right?];
        let conclusion = match (&ending, refusals.into_iter().flatten().next()) {
            (&Ending::Refusal(leader), Some(refusal)) if refusal.tag != ACCEPT => {
                self.refusal(leader, &refusal, &told, &names)
            }
            (&Ending::Refusal(side), _) => {
                // The move that shows acceptance may go on to where there is none.
                told[side as usize].tracers.pop();
                self.acceptance(side, &mut told, &names)?
            }
            (&Ending::Acceptance(side), _) => self.acceptance(side, &mut told, &names)?,
        };

        let mut moves = told.each_mut().map(|told| std::mem::take(&mut told.moves).into_iter());
        let mut steps = Vec::new();
        for (at, (turn, letter)) in turns.iter().zip(&letters).enumerate() {
            let (leader, follower, tag) = (turn.leader, turn.leader.other(), self.arena.tag(letter.action));
            let (Some(lead), answer) = (moves[leader as usize].next(), moves[follower as usize].next())
            else {
                break;
            };
            if at + 1 >= branch.map_or(0, |(_, first_step)| first_step) {
                let choices =
                    self.choices(index, turn, letter, told[follower as usize].tracers.get(at), &names)?;
                let (number, letter, kind) = (at + 1, names.letter(tag, letter), kind_of(tag));
                steps.push(Step {
                    number,
                    letter,
                    kind,
                    leader,
                    lead,
                    stuck: answer.is_none(),
                    answer,
                    choices,
                });
            }
        }
        let [left, right] = told;
        let play =
            Play { parent: branch.map(|(parent, _)| parent), path, steps, conclusion, ..Play::default() };
        Ok(([left.start, right.start], [left.opening, right.opening], play))
    }

    fn refusal(&self, leader: Side, refusal: &Refusal, told: &[Told; 2], names: &Names) -> String {
        let (follower, &Refusal { tag, letter, history, .. }) = (leader.other(), refusal);
        let reason = match told[follower as usize].tracers.last() {
            Some(tracer) => self.snapshots.refusal_by_parts(follower, tracer, (tag, letter, history), names),
            None => refusal.explain(|transition| (self.snapshots.locate)(follower, transition)),
        };
        let [able, unable] = [leader, follower].map(|side| &self.sides[side as usize]);
        let deed = if tag == SILENT {
            "take a silent step".into()
        } else {
            format!("do {}", names.letter(tag, letter))
        };
        format!("Now {able} can {deed}, but {unable} cannot: {reason}.")
    }

    fn acceptance(
        &mut self,
        side: Side,
        told: &mut [Told<'a>; 2],
        names: &Names,
    ) -> Result<String, Rejection> {
        let end = |told: &Told| told.moves.last().map_or(&told.start, |last| &last.after).state.clone();
        let [able, unable] = [side, side.other()].map(|side| &self.sides[side as usize]);
        let how = match told[side as usize].tracers.last_mut() {
            None => format!(", in its final state {}", end(&told[side as usize])),
            Some(tracer) => match self.snapshots.go_on(side, tracer, Tracer::finish, names)?.events.len() {
                0 => String::new(),
                silent => format!(" after {}", counted(silent, "silent step")),
            },
        };
        let reason = match told[side.other() as usize].tracers.last() {
            Some(tracer) => self.snapshots.why_not_final(tracer, names),
            None => format!("its state {} is not final", end(&told[side.other() as usize])),
        };
        Ok(format!("Now {able} can stop and accept{how}, but {unable} cannot: {reason}."))
    }

    /// `tracer` is the answering side before the `turn`, if it is explored.
    fn choices(
        &mut self,
        play: usize,
        turn: &Turn,
        letter: &Letter,
        tracer: Option<&Tracer<'a>>,
        names: &Names,
    ) -> Result<Vec<Choice>, Rejection> {
        let side = turn.leader.other();
        let choice = |(index, (transition, reached)): (usize, &(TransitionId, Configuration))| {
            let (transition, state) = match tracer {
                None => (self.snapshots.written(side, *transition), self.snapshots.state(side, reached)),
                Some(_) if index >= MAX_TRACED_CHOICES => (None, "elsewhere".into()),
                Some(tracer) => {
                    let (moved, summary) =
                        self.snapshots.alternative(side, tracer, (letter, turn.history), reached, names)?;
                    (moved.transition, summary)
                }
            };
            let source = transition.and_then(|transition| self.snapshots.source(side, transition));
            Ok(Choice { transition, source, state, play: (turn.taken == Some(index)).then_some(play) })
        };
        turn.answers.iter().enumerate().map(choice).collect()
    }
}
