//! One play of a counterexample, with the two graphs on which it is played.

use rac_check::{Choice, Move, Snapshot, Step};
use rac_ir::{Side, StateId};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::graph::Subject;
use crate::workspace::View;

#[derive(Deserialize)]
pub(crate) struct PlayParams {
    pub uri: Url,
    id: String,
    path: Option<Vec<usize>>,
    step: Option<usize>,
}

pub(crate) fn play(view: &View, params: &PlayParams) -> Option<Value> {
    let current = view.statuses.iter().find(|status| *status.id == params.id)?.current.as_ref()?;
    let (check, told) = (current.check(), current.tell(params.path.as_deref().unwrap_or_default()));
    let counterexample = told.counterexample()?;
    let play = counterexample.plays.first()?;
    let subjects = Side::BOTH.map(|side| {
        let process = check.problem.claim.processes()[side as usize];
        let origins = &check.origins[side as usize];
        Subject {
            analysis: &current.analysis,
            automaton: &process.automaton,
            origins,
            start: process.start.state,
        }
    });
    let centre = params.step.unwrap_or(0).min(play.steps.len().saturating_sub(1));
    let mut nearest: Vec<(usize, &Step)> = play.steps.iter().enumerate().collect();
    nearest.sort_by_key(|(index, _)| index.abs_diff(centre));
    let graphs = Side::BOTH.map(|side| {
        let subject = &subjects[side as usize];
        let taken = |step: &Step| Some(move_of(step, side)?.transition);
        let before = play.steps[..centre].iter().rev().find_map(taken);
        let state = before.map_or(subject.start, |id| subject.automaton.transitions[id.index()].to);
        let answers =
            nearest.iter().filter(|(_, step)| step.leader != side).flat_map(|(_, step)| &step.choices);
        let played = nearest.iter().filter_map(|(_, step)| taken(step));
        subject.graph(Some(state), played.chain(answers.map(|choice| choice.transition)))
    });
    let step = |step: &Step| {
        let [leader, follower] = [step.leader, step.leader.other()].map(|side| &subjects[side as usize]);
        json!({
            "number": step.number,
            "letter": step.letter,
            "leader": step.leader,
            "lead": moved(leader, &step.lead),
            "answer": step.answer.as_ref().map(|answer| moved(follower, answer)),
            "stuck": step.stuck,
            "choices": step.choices.iter().map(|other| choice(follower, other)).collect::<Value>(),
        })
    };
    Some(json!({
        "name": check.name,
        "form": counterexample.form,
        "introduction": counterexample.introduction,
        "word": counterexample.word,
        "sides": counterexample.sides,
        "graphs": graphs,
        "start": ([0, 1].map(|side| snapshot(subjects[side].start, &counterexample.start[side]))),
        "path": play.path,
        "steps": play.steps.iter().map(step).collect::<Value>(),
        "conclusion": play.conclusion,
    }))
}

fn move_of(step: &Step, side: Side) -> Option<&Move> {
    if step.leader == side { Some(&step.lead) } else { step.answer.as_ref() }
}

fn moved(subject: &Subject, moved: &Move) -> Value {
    let transition = &subject.automaton.transitions[moved.transition.index()];
    json!({
        "transition": moved.transition,
        "from": transition.from,
        "to": transition.to,
        "label": subject.label(moved.transition),
        "location": subject.location(moved.transition),
        "after": snapshot(transition.to, &moved.after),
    })
}

fn choice(subject: &Subject, Choice { transition, state, .. }: &Choice) -> Value {
    let (label, location) = (subject.label(*transition), subject.location(*transition));
    json!({"transition": transition, "label": label, "state": state, "location": location})
}

fn snapshot(state: StateId, snapshot: &Snapshot) -> Value {
    json!({
        "stateId": state,
        "state": snapshot.state,
        "registers": snapshot.registers,
        "unlisted": snapshot.unlisted,
        "unlistedFilled": snapshot.unlisted_filled,
        "stack": snapshot.stack,
        "stackDepth": snapshot.stack_depth,
    })
}
