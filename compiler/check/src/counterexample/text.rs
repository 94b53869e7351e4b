//! A counterexample as plain text, for terminals and for editors' diagnostics.

use std::fmt;
use std::sync::Arc;

use rac_explain::{Source, listed};
use rac_grammar::counted;
use rac_ir::Side;

use super::model::{Counterexample, Event, Form, Move, Play, Snapshot, Step, Waiting};
use super::table::{Line, Row, WRAP_WIDTH, lay_out};

/// A long play shows this many steps at each end.
const STEPS_AT_EACH_END: usize = 6;
/// A long stretch of silent steps shows this many at each end.
const SILENT_AT_EACH_END: usize = 2;
/// A cycle shows more, since it is the point.
const CYCLE_AT_EACH_END: usize = 6;
/// The most parts that get a row each where a whole system is shown.
const MAX_PARTS: usize = 12;
/// A deadlock is about all its parts.
const MAX_WAITING: usize = 40;
const MAX_OFFERS: usize = 4;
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
        lines.extend(
            self.word
                .as_deref()
                .filter(|&word| word != "[]" || self.plays[0].cycle.len() + self.plays[0].waiting.len() == 0)
                .map(|word| Line::Text(format!("   {}", shortened(word)))),
        );
        for (index, play) in self.plays.iter().enumerate() {
            lines.push(Line::Text(String::new()));
            self.play(index, play, &mut lines);
        }
        let has_secret = |line: &Line| matches!(line, Line::Row(row) if row.contents.iter().any(|phrase| phrase.contains("= $")));
        if lines.iter().any(has_secret) {
            paragraph(
                "A name such as $1 is a secret: it was made in a hidden letter, and the outside has not seen it.",
                &mut lines,
            );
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
                whole(side, start, lines);
            }
            for (side, opening) in self.sides.iter().zip(&self.opening).take(self.automata()) {
                events(side, opening, SILENT_AT_EACH_END, lines);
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
        if !play.cycle.is_empty() {
            lines.push(Line::Text("the cycle".into()));
            events(&self.sides[0], &play.cycle, CYCLE_AT_EACH_END, lines);
        }
        if !play.waiting.is_empty() {
            lines.push(Line::Text("the deadlock".into()));
            play.waiting.iter().take(MAX_WAITING).for_each(|part| waiting(&self.sides[0], part, lines));
            lines.extend(more_parts(play.waiting.len(), MAX_WAITING));
        }
        lines.push(Line::Text(String::new()));
        paragraph(&play.conclusion, lines);
    }

    fn step(&self, play: usize, step: &Step, lines: &mut Vec<Line>) {
        let follower = step.leader.other();
        let [leading, following] = [step.leader, follower].map(|side| &self.sides[side as usize]);
        lines.push(Line::Text(match self.word {
            Some(_) => format!("{}. {}", step.number, step.letter),
            None => format!("{}. {leading} {}", step.number, step.deed()),
        }));
        self.moved(step.leader, &step.lead, lines);
        if let Some(answer) = self.distinct_answer(step) {
            if self.form == Form::Fork {
                lines.push(Line::Text("   or".into()));
            }
            self.moved(follower, answer, lines);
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

    fn moved(&self, side: Side, moved: &Move, lines: &mut Vec<Line>) {
        let title = &self.sides[side as usize];
        match (&moved.events[..], moved.transition) {
            ([], Some(_)) => lines.push(row(title, &moved.after, moved.source.as_deref())),
            ([], None) => lines.push(Line::Text(format!("   {title} stays where it is"))),
            (all, _) => {
                events(title, all, SILENT_AT_EACH_END, lines);
                let stack = Snapshot {
                    stack: moved.after.stack.clone(),
                    stack_depth: moved.after.stack_depth,
                    ..Snapshot::default()
                };
                lines.extend(stack.contents().into_iter().map(|stack| Line::Text(format!("     {stack}"))));
            }
        }
    }
}

/// A side that is not moving.
fn whole(title: &str, snapshot: &Snapshot, lines: &mut Vec<Line>) {
    if snapshot.is_process {
        return process(title, snapshot, lines);
    } else if snapshot.parts.is_empty() {
        return lines.push(row(title, snapshot, None));
    }
    lines.push(Line::Text(format!("   {title}")));
    lines.extend(
        snapshot
            .parts
            .iter()
            .take(MAX_PARTS)
            .map(|part| row(&format!("  {}", part.name), &part.snapshot, None)),
    );
    lines.extend(more_parts(snapshot.parts.len(), MAX_PARTS));
}

/// A π-calculus process is too long for a column, so it goes under its `heading`.
fn process(heading: &str, snapshot: &Snapshot, lines: &mut Vec<Line>) {
    let options = textwrap::Options::new(WRAP_WIDTH)
        .initial_indent("     ")
        .subsequent_indent("       ")
        .break_words(false);
    lines.push(Line::Text(format!("   {heading}")));
    lines.extend(
        textwrap::wrap(&snapshot.state, options).into_iter().map(|line| Line::Text(line.into_owned())),
    );
}

/// The prefixes that take a step of a process, with their lines.
fn prefixes(title: &str, event: &Event) -> String {
    let prefix = |source: &Source| {
        format!("{} at {source}", source.text.as_deref().unwrap_or_default().trim_end_matches('.').trim_end())
    };
    let prefixes =
        listed(&Vec::from_iter(event.movers.iter().filter_map(|mover| mover.source.as_deref()).map(prefix)));
    match &event.letter {
        Some(letter) if event.hidden => format!("{title}, hidden {letter}: {prefixes}"),
        _ => format!("{title}: {prefixes}"),
    }
}

fn more_parts(all: usize, shown: usize) -> Option<Line> {
    (all > shown).then(|| {
        Line::Text(format!("     ... and {}; `--format json` has them", counted(all - shown, "more part")))
    })
}

/// Each event with the parts that take it. Of a long silent stretch, only some `at_each_end`.
fn events(title: &str, all: &[Event], at_each_end: usize, lines: &mut Vec<Line>) {
    for stretch in all.chunk_by(|a, b| a.hidden && b.hidden) {
        let folded =
            if stretch.len() > 2 * at_each_end + 1 { at_each_end..stretch.len() - at_each_end } else { 0..0 };
        for (at, event) in stretch.iter().enumerate() {
            if folded.contains(&at) {
                lines
                    .extend((at == folded.start).then(|| {
                        Line::Text(format!("   ... {} more silent steps of {title}", folded.len()))
                    }));
                continue;
            }
            if let Some(first) = event.movers.first().filter(|first| first.after.snapshot.is_process) {
                process(&prefixes(title, event), &first.after.snapshot, lines);
                continue;
            } else if let [only] = &event.movers[..]
                && only.after.name.is_empty()
            {
                lines.push(row(title, &only.after.snapshot, only.source.as_deref()));
                continue;
            }
            lines.push(Line::Text(match &event.letter {
                Some(letter) if event.hidden => format!("   {title}, hidden: {letter}"),
                Some(letter) => format!("   {title}: {letter}"),
                None => format!("   {title}, silently"),
            }));
            let movers = event.movers.iter().take(MAX_PARTS);
            lines.extend(movers.map(|mover| {
                row(&format!("  {}", mover.after.name), &mover.after.snapshot, mover.source.as_deref())
            }));
            lines.extend(more_parts(event.movers.len(), MAX_PARTS));
        }
    }
}

fn waiting(title: &str, Waiting { part, offers }: &Waiting, lines: &mut Vec<Line>) {
    let offer = |(tags, source): &(String, Option<Arc<Source>>)| {
        let what = if tags.is_empty() { "a silent step" } else { tags };
        source.as_ref().map_or(what.into(), |source| format!("{what} ({source})"))
    };
    let mut wanted = Vec::from_iter(offers.iter().take(MAX_OFFERS).map(offer));
    wanted.extend((offers.len() > MAX_OFFERS).then(|| format!("{} more", offers.len() - MAX_OFFERS)));
    lines.push(Line::Row(Row {
        side: if part.name.is_empty() { title.into() } else { format!("  {}", part.name) },
        state: part.snapshot.state.clone(),
        contents: part.snapshot.contents(),
        place: if wanted.is_empty() {
            "has no transition".into()
        } else {
            format!("waits for {}", wanted.join(" or "))
        },
        transition: None,
    }));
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
