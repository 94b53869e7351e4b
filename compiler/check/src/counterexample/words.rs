//! Tells how the sides of a claim fare on a word.

use rac_budget::{Budget, Meter};
use rac_explain::{Refusal, listed};
use rac_grammar::counted;
use rac_ir::{Arena, Claim, Configuration, Letter, Name, Problem, Side, SpelledLetter};
use rac_verify::{Fork, Reading, Rejection, number_word, read_word};

use super::model::{Counterexample, Form, Play, Snapshot, Step};
use super::snapshots::{Locate, Run, Snapshots};
use super::spelling::{Names, titles};

/// `word` must be evidence for or against the claim of `problem`.
pub(crate) fn narrate_word(
    problem: &Problem,
    word: &[SpelledLetter],
    locate: Locate,
) -> Result<Counterexample, Rejection> {
    let arena = &Arena::new(problem);
    let letters = &number_word(arena, word);
    // The check has already read this word within its budget.
    let meter = &mut Meter::new(&Budget::unlimited());
    let left = read_word(arena, Side::Left, letters, meter)?;
    let names = Names::of_word(arena, word, letters);
    let mut teller = Teller { snapshots: Snapshots::new(arena, locate), arena, word, letters, names };
    let only = &problem.claim.processes()[0].automaton.name;
    let mut counterexample = match (&problem.claim, &left.fork) {
        (Claim::Related { .. }, _) => {
            let right = read_word(arena, Side::Right, letters, meter)?;
            teller.difference(titles(&problem.claim), [&left, &right])
        }
        (Claim::Deterministic(_), Some(fork)) => teller.fork(only, fork),
        (Claim::Deterministic(_), None) => return Err(Rejection::Invalid("the word has no fork".into())),
        (Claim::Empty(_) | Claim::Accepts(..), _) => teller.run(only, &left),
    };
    counterexample.word = Some(teller.pasteable(problem));
    Ok(counterexample)
}

fn assemble(
    form: Form,
    sides: [String; 2],
    introduction: String,
    start: [Snapshot; 2],
    steps: Vec<Step>,
    conclusion: String,
) -> Counterexample {
    let plays = vec![Play { parent: None, path: Vec::new(), steps, conclusion }];
    Counterexample { form, introduction, word: None, sides, start, plays, omitted: 0 }
}

struct Teller<'a> {
    snapshots: Snapshots<'a>,
    arena: &'a Arena<'a>,
    word: &'a [SpelledLetter],
    letters: &'a [Letter],
    names: Names<'a>,
}

impl Teller<'_> {
    fn difference(&mut self, sides: [String; 2], readings: [&Reading; 2]) -> Counterexample {
        let leader = if readings[0].accepted { Side::Left } else { Side::Right };
        let [(able, accepting), (unable, rejecting)] =
            [leader, leader.other()].map(|side| (&sides[side as usize], readings[side as usize]));
        let (start, mut steps) = self.steps(leader, [&accepting.run, &rejecting.run]);
        if let Some(step) = steps.get_mut(rejecting.run.len()) {
            step.stuck = true;
        }
        let introduction = format!("{able} accepts {}, and {unable} does not.", self.subject());
        let conclusion =
            [self.fate(able, leader, accepting), self.fate(unable, leader.other(), rejecting)].join(" ");
        assemble(Form::Language, sides, introduction, start, steps, conclusion)
    }

    fn run(&mut self, title: &str, reading: &Reading) -> Counterexample {
        let (start, steps) = self.steps(Side::Left, [&reading.run, &[]]);
        let verb = if reading.accepted { "accepts" } else { "does not accept" };
        let introduction = format!("{title} {verb} {}.", self.subject());
        let conclusion = self.fate(title, Side::Left, reading);
        assemble(Form::Run, [title.into(), title.into()], introduction, start, steps, conclusion)
    }

    fn fork(&mut self, title: &str, fork: &Fork) -> Counterexample {
        let [one, other] =
            fork.branches.each_ref().map(|branch| [&fork.run[..], std::slice::from_ref(branch)].concat());
        let (start, steps) = self.steps(Side::Left, [&one, &other]);
        let last = &steps[fork.run.len()];
        let ways = [&last.lead].into_iter().chain(&last.answer).map(|way| {
            let place = way.source.as_ref().map_or(String::new(), |source| format!(" at {source}"));
            format!("transition{place} leads to state {}", way.after)
        });
        let from = self.snapshots.state(Side::Left, self.before(Side::Left, &one, fork.run.len()));
        let conclusion = format!(
            "In state {from}, {title} can read {} in two ways: its {}.",
            last.letter,
            ways.collect::<Vec<_>>().join("; its ")
        );
        let introduction = format!("{title} has two different ways to read the last letter of this word.");
        assemble(Form::Fork, [title.into(), title.into()], introduction, start, steps, conclusion)
    }

    fn subject(&self) -> String {
        match self.word.len() {
            0 => "the empty word".into(),
            length => format!("this word of {}", counted(length, "letter")),
        }
    }

    /// The start, and one step for each move of the leader's run, with the other side's while its run lasts.
    fn steps(&mut self, leader: Side, [leading, following]: [&Run; 2]) -> ([Snapshot; 2], Vec<Step>) {
        let [(lead_start, leads), (other_start, answers)] = [(leader, leading), (leader.other(), following)]
            .map(|(side, run)| {
                let refusing =
                    self.refusal(side, run).map_or(Vec::new(), |refusal| refusal.registers_at_fault());
                self.snapshots.run(side, run, self.letters, &refusing, &self.names)
            });
        let mut answers = answers.into_iter();
        let steps = leads.into_iter().enumerate().map(|(at, lead)| Step {
            number: at + 1,
            letter: self.letter(at),
            leader,
            lead,
            answer: answers.next(),
            stuck: false,
            choices: Vec::new(),
        });
        (leader.arrange(lead_start, other_start), steps.collect())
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
    fn fate(&self, title: &str, side: Side, reading: &Reading) -> String {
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
        let letters: Vec<_> = (0..self.word.len()).map(|at| self.letter(at)).collect();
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
