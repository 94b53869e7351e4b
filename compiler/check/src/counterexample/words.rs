//! Tells how the sides of a claim fare on a word.

use rac_budget::{Budget, Meter};
use rac_explain::{Refusal, listed};
use rac_grammar::counted;
use rac_ir::{Arena, Claim, Configuration, Letter, Name, Problem, SILENT, Side, SpelledLetter};
use rac_systems::Tracer;
use rac_verify::{Fork, Reading, Rejection, number_word, read_word};

use super::locks::narrate_lock;
use super::model::{Counterexample, Form, Move, Play, Step};
use super::snapshots::{Locate, Run, Snapshots, Told};
use super::spelling::{Names, kind_of, titles};
use crate::subject::Subject;

/// `word` must be evidence for or against the plain claim of `subject`.
pub(crate) fn narrate_word(
    subject: &Subject,
    word: &[SpelledLetter],
    locate: Locate,
) -> Result<Counterexample, Rejection> {
    let problem = subject.plain();
    let arena = &Arena::new(problem);
    let letters = &number_word(arena, word);
    // The check has already read this word within its budget.
    let meter = &mut Meter::new(&Budget::unlimited());
    let left = read_word(arena, Side::Left, letters, meter)?;
    let (snapshots, names) = (Snapshots::new(subject, arena, locate), Names::of_word(arena, word, letters));
    let mut teller = Teller { snapshots, arena, word, letters, names };
    let only = &problem.claim.processes()[0].automaton.name;
    let mut counterexample = match (subject.claim(), &left.fork) {
        (Claim::DeadlockFree(_) | Claim::LivelockFree(_), _) => {
            return narrate_lock(teller.snapshots, &left.run, letters, &teller.names);
        }
        (claim @ Claim::Related { .. }, _) => {
            let right = read_word(arena, Side::Right, letters, meter)?;
            teller.difference(titles(claim), [&left, &right])?
        }
        (Claim::Deterministic(_), Some(fork)) => teller.fork(only, fork)?,
        (Claim::Deterministic(_), None) => return Err(Rejection::Invalid("the word has no fork".into())),
        (Claim::Empty(_) | Claim::Accepts(..), _) => teller.run(only, &left)?,
    };
    counterexample.word = Some(teller.pasteable(problem));
    Ok(counterexample)
}

/// The two sides along a word. Their moves have gone into the steps.
struct Course<'a> {
    told: [Told<'a>; 2],
    steps: Vec<Step>,
}

impl Course<'_> {
    fn assemble(
        self,
        form: Form,
        sides: [String; 2],
        introduction: String,
        conclusion: String,
    ) -> Counterexample {
        let ([left, right], plays) =
            (self.told, vec![Play { steps: self.steps, conclusion, ..Play::default() }]);
        let (start, opening) = ([left.start, right.start], [left.opening, right.opening]);
        Counterexample { form, introduction, word: None, sides, start, opening, plays, omitted: 0 }
    }
}

struct Teller<'a> {
    snapshots: Snapshots<'a>,
    arena: &'a Arena<'a>,
    word: &'a [SpelledLetter],
    letters: &'a [Letter],
    names: Names<'a>,
}

impl<'a> Teller<'a> {
    fn difference(
        &mut self,
        sides: [String; 2],
        readings: [&Reading; 2],
    ) -> Result<Counterexample, Rejection> {
        let leader = if readings[0].accepted { Side::Left } else { Side::Right };
        let [(able, accepting), (unable, rejecting)] =
            [leader, leader.other()].map(|side| (&sides[side as usize], readings[side as usize]));
        let mut course = self.course(leader, [&accepting.run, &rejecting.run])?;
        if let Some(step) = course.steps.get_mut(rejecting.run.len()) {
            step.stuck = true;
        }
        let introduction = format!("{able} accepts {}, and {unable} does not.", self.subject());
        let fates = [
            self.fate(able, leader, accepting, &mut course)?,
            self.fate(unable, leader.other(), rejecting, &mut course)?,
        ];
        Ok(course.assemble(Form::Language, sides, introduction, fates.join(" ")))
    }

    fn run(&mut self, title: &str, reading: &Reading) -> Result<Counterexample, Rejection> {
        let mut course = self.course(Side::Left, [&reading.run, &[]])?;
        let verb = if reading.accepted { "accepts" } else { "does not accept" };
        let introduction = format!("{title} {verb} {}.", self.subject());
        let conclusion = self.fate(title, Side::Left, reading, &mut course)?;
        Ok(course.assemble(Form::Run, [title.into(), title.into()], introduction, conclusion))
    }

    fn fork(&mut self, title: &str, fork: &Fork) -> Result<Counterexample, Rejection> {
        let [one, other] =
            fork.branches.each_ref().map(|branch| [&fork.run[..], std::slice::from_ref(branch)].concat());
        let (sides, read) = ([title.into(), title.into()], fork.run.len());
        if self.word[read].tag == SILENT {
            let introduction = format!("{title} can take a silent step after this word.");
            let conclusion = "A deterministic automaton never has a silent step.".into();
            return Ok(self.course(Side::Left, [&one, &[]])?.assemble(
                Form::Run,
                sides,
                introduction,
                conclusion,
            ));
        }
        let course = self.course(Side::Left, [&one, &other])?;
        let last = &course.steps[read];
        let ways = [&last.lead].into_iter().chain(&last.answer).map(|way| match way.events.first() {
            Some(event) => format!(
                "one leads to {}",
                listed(&Vec::from_iter(event.movers.iter().map(|mover| mover.after.to_string())))
            ),
            None => {
                let place = way.source.as_ref().map_or(String::new(), |source| format!(" at {source}"));
                format!("its transition{place} leads to state {}", way.after)
            }
        });
        let from = match self.snapshots.is_explored(Side::Left) {
            true => "Now".into(),
            false => {
                format!("In state {},", self.snapshots.state(Side::Left, self.before(Side::Left, &one, read)))
            }
        };
        let conclusion = format!(
            "{from} {title} can read {} in two ways: {}.",
            last.letter,
            Vec::from_iter(ways).join("; ")
        );
        let introduction = format!("{title} has two different ways to read the last letter of this word.");
        Ok(course.assemble(Form::Fork, sides, introduction, conclusion))
    }

    fn subject(&self) -> String {
        match self.word.len() {
            0 => "the empty word".into(),
            length => format!("this word of {}", counted(length, "letter")),
        }
    }

    /// One step for each move of the leader's run, with the other side's while its run lasts.
    fn course(&mut self, leader: Side, [leading, following]: [&Run; 2]) -> Result<Course<'a>, Rejection> {
        let [lead, other] = [(leader, leading), (leader.other(), following)].map(|(side, run)| {
            let refusing = self.refusal(side, run).map_or(Vec::new(), |refusal| refusal.registers_at_fault());
            self.snapshots.run(side, run, self.letters, &refusing, &self.names)
        });
        let (mut lead, mut other) = (lead?, other?);
        let mut answers = std::mem::take(&mut other.moves).into_iter();
        let steps = std::mem::take(&mut lead.moves).into_iter().enumerate().map(|(at, lead)| Step {
            number: at + 1,
            letter: self.letter(at),
            kind: kind_of(&self.word[at].tag),
            leader,
            lead,
            answer: answers.next(),
            stuck: false,
            choices: Vec::new(),
        });
        Ok(Course { steps: steps.collect(), told: leader.arrange(lead, other) })
    }

    /// The letter after `run`, if the word has one, as `side` meets it.
    fn refusal<'r>(&'r self, side: Side, run: &'r Run) -> Option<Refusal<'r>> {
        let (read, rest) = self.letters.split_at(run.len());
        Some(Refusal {
            letter: rest.first()?,
            machine: self.arena.machine(side),
            from: self.before(side, run, run.len()),
            tag: &self.word[run.len()].tag,
            history: read.iter().fold(self.arena.start.history, |size, letter| letter.history_after(size)),
            names: &self.names,
        })
    }

    fn before<'r>(&'r self, side: Side, run: &'r Run, at: usize) -> &'r Configuration {
        run[..at].last().map_or(&self.arena.start.sides[side as usize], |(_, reached)| reached)
    }

    fn letter(&self, at: usize) -> String {
        self.names.letter(&self.word[at].tag, &self.letters[at])
    }

    /// Why one side accepts or rejects the word, in whole sentences.
    fn fate(
        &mut self,
        title: &str,
        side: Side,
        reading: &Reading,
        course: &mut Course<'a>,
    ) -> Result<String, Rejection> {
        let told = &mut course.told[side as usize];
        let Some(tracer) = told.tracers.last_mut() else { return Ok(self.plain_fate(title, side, reading)) };
        if reading.accepted {
            let Move { events, after, .. } =
                self.snapshots.go_on(side, tracer, Tracer::finish, &self.names)?;
            let end = if after.is_process {
                "a process accepts whatever it can do".into()
            } else if after.parts.is_empty() {
                format!("it ends in its final state {}", after.state)
            } else {
                "all its parts end in final states".into()
            };
            match course.steps.last_mut().filter(|_| !events.is_empty()) {
                Some(Step { lead, .. }) => {
                    lead.events.extend(events);
                    lead.after = after;
                }
                None => told.opening.extend(events),
            }
            return Ok(format!("{title} accepts, because {end}."));
        }
        let others = if reading.ends.len() > 1 { " No other run does better." } else { "" };
        Ok(match self.refusal(side, &reading.run) {
            None => format!(
                "{title} rejects, because {}.{others}",
                self.snapshots.why_not_final(tracer, &self.names)
            ),
            Some(Refusal { tag, letter, history, .. }) => {
                let (read, reason) = (
                    reading.run.len(),
                    self.snapshots.refusal_by_parts(side, tracer, (tag, letter, history), &self.names),
                );
                format!(
                    "{title} rejects, because it gets stuck at letter {}, {}: {reason}.{others}",
                    read + 1,
                    self.letter(read)
                )
            }
        })
    }

    fn plain_fate(&self, title: &str, side: Side, reading: &Reading) -> String {
        let read = reading.run.len();
        let end = self.before(side, &reading.run, read);
        let state = self.snapshots.state(side, end);
        if reading.accepted {
            return format!("{title} accepts, because it ends in its final state {state}.");
        }
        let mut ends: Vec<_> = reading.ends.iter().collect();
        ends.sort_by_key(|end| end.state);
        ends.dedup_by_key(|end| end.state);
        let states: Vec<_> = ends.iter().map(|end| self.snapshots.state(side, end)).collect();
        let Some(refusal) = self.refusal(side, &reading.run) else {
            return match states.len() {
                1 => {
                    format!("{title} rejects, because it can end only in state {state}, which is not final.")
                }
                _ => format!(
                    "{title} rejects, because it can end only in states {}, which are not final.",
                    listed(&states)
                ),
            };
        };
        let reason = refusal.explain(|transition| (self.snapshots.locate)(side, transition));
        let others = match reading.ends.len() {
            1 => String::new(),
            _ => format!(" Every other run is stuck by then too; the longest are in {}.", listed(&states)),
        };
        let (number, letter) = (read + 1, self.letter(read));
        format!("{title} rejects, because it gets stuck at letter {number}, {letter}: {reason}.{others}")
    }

    /// What to write after `accepts`, with the names that one side alone would take for fresh.
    fn pasteable(&self, problem: &Problem) -> String {
        let letters: Vec<_> = (0..self.word.len())
            .filter(|&at| self.word[at].tag != SILENT)
            .map(|at| self.letter(at))
            .collect();
        let mut known: Vec<Name> = (self.letters.iter().flat_map(|letter| &letter.names).copied())
            .filter(|name| name.0 < self.arena.start.history)
            .collect();
        known.sort_unstable();
        known.dedup();
        known.retain(|&name| {
            let spelling = self.arena.spelling(name);
            problem.claim.processes().iter().any(|process| {
                let mut own = process.start.registers.iter().flatten().chain(&process.automaton.constants);
                process.automaton.uses_fresh() && !own.any(|own| Some(own.as_str()) == spelling)
            })
        });
        let history = if known.is_empty() { "" } else { " history " };
        format!("[{}]{history}{}", letters.join(", "), self.names.spell_all(&known).join(", "))
    }
}
