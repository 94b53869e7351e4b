//! A counterexample as plain text, for terminals and for editors' diagnostics.

use std::fmt;

use rac_explain::{Source, listed};
use rac_ir::Side;

use super::model::{Counterexample, Form, Move, Play, Snapshot, Step};
use super::table::{Line, Row, WRAP_WIDTH, lay_out};

/// A long play shows this many steps at each end.
const STEPS_AT_EACH_END: usize = 6;
/// A longer word is left to JSON, in characters.
const MAX_WORD: usize = 2000;
/// How much of such a word is shown.
const WORD_BEGINNING: usize = 60;

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        let mut introduction = self.introduction.clone();
        if self.omitted > 0 {
            let others = if self.omitted == 1 { "answer is" } else { "answers are" };
            introduction +=
                &format!(" Every way to answer fails; {} other {others} not shown.", self.omitted);
        } else if self.plays.len() > 1 {
            introduction += " Every way to answer fails; each is shown as a case.";
        }
        paragraph(&introduction, &mut lines);
        lines.extend(self.word.as_deref().map(|word| Line::Text(format!("   {}", shortened(word)))));
        for (index, play) in self.plays.iter().enumerate() {
            lines.push(Line::Text(String::new()));
            self.play(index, play, &mut lines);
        }
        f.write_str(&lay_out(&lines))
    }
}

impl Counterexample {
    fn automata(&self) -> usize {
        if matches!(self.form, Form::Run | Form::Fork) { 1 } else { 2 }
    }

    fn play(&self, index: usize, play: &Play, lines: &mut Vec<Line>) {
        if let (Some(parent), Some(first)) = (play.parent, play.steps.first()) {
            let (follower, case) = (&self.sides[first.leader.other() as usize], index + 1);
            let (parent, step) = (parent + 1, first.number);
            paragraph(
                &format!("Case {case}: as case {parent}, but {follower} answers step {step} another way."),
                lines,
            );
        } else {
            if self.plays.len() > 1 {
                lines.push(Line::Text("Case 1".into()));
            }
            lines.push(Line::Text("start".into()));
            for (side, start) in self.sides.iter().zip(&self.start).take(self.automata()) {
                lines.push(row(side, start, None));
            }
        }
        let middle = STEPS_AT_EACH_END..play.steps.len().saturating_sub(STEPS_AT_EACH_END);
        let stuck = play.steps.iter().position(|step| step.stuck);
        let is_shown = |at: usize| !middle.contains(&at) || stuck == Some(at) || stuck == Some(at + 1);
        let marked: Vec<_> = play.steps.iter().enumerate().map(|(at, step)| (is_shown(at), step)).collect();
        for stretch in marked.chunk_by(|a, b| a.0 == b.0) {
            if let [(false, first), _, .., (_, last)] = stretch {
                let (first, last) = (first.number, last.number);
                lines.push(Line::Text(format!(
                    "... steps {first} to {last} are left out; `--format json` has them"
                )));
            } else {
                stretch.iter().for_each(|(_, step)| self.step(index, step, lines));
            }
        }
        lines.push(Line::Text(String::new()));
        paragraph(&play.conclusion, lines);
    }

    fn step(&self, play: usize, step: &Step, lines: &mut Vec<Line>) {
        let follower = step.leader.other();
        let [leading, following] = [step.leader, follower].map(|side| &self.sides[side as usize]);
        lines.push(Line::Text(match self.word {
            Some(_) => format!("{}. {}", step.number, step.letter),
            None => format!("{}. {leading} does {}", step.number, step.letter),
        }));
        lines.push(self.row(step.leader, &step.lead));
        if let Some(answer) = self.distinct_answer(step) {
            if self.form == Form::Fork {
                lines.push(Line::Text("   or".into()));
            }
            lines.push(self.row(follower, answer));
        } else if step.stuck {
            lines.push(Line::Text(format!("   {following} cannot follow")));
        }
        if !step.choices.is_empty() {
            let cases = step.choices.iter().filter_map(|choice| choice.play).filter(|&other| other != play);
            let cases: Vec<String> = cases.map(|other| format!("case {}", other + 1)).collect();
            let see = if cases.is_empty() { String::new() } else { format!("; see also {}", listed(&cases)) };
            lines
                .push(Line::Text(format!("   ({following} has {} ways to answer{see})", step.choices.len())));
        }
    }

    fn row(&self, side: Side, moved: &Move) -> Line {
        row(&self.sides[side as usize], &moved.after, moved.source.as_deref())
    }
}

fn row(side: &str, snapshot: &Snapshot, source: Option<&Source>) -> Line {
    Line::Row(Row {
        side: side.into(),
        state: snapshot.state.clone(),
        contents: snapshot.contents(),
        place: source.map_or(String::new(), Source::to_string),
        transition: source.and_then(|source| source.text.clone()),
    })
}

/// The word on one line, so that it can be pasted, or else its beginning.
fn shortened(word: &str) -> String {
    if word.chars().count() <= MAX_WORD {
        return word.into();
    }
    let beginning: String = word.chars().take(WORD_BEGINNING).collect();
    let whole_letters = beginning.rfind("), ").map(|at| at + 1).or(beginning.rfind(", "));
    format!("{}, ...]  (`--format json` has it all)", &beginning[..whole_letters.unwrap_or(beginning.len())])
}

fn paragraph(text: &str, lines: &mut Vec<Line>) {
    lines.extend(textwrap::wrap(text, WRAP_WIDTH).into_iter().map(|line| Line::Text(line.into_owned())));
}
