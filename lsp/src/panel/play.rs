//! One play of a counterexample, with the two graphs on which it is played.

use rac_check::{Choice, Event, Move, Mover, PartSnapshot, Snapshot, Step};
use rac_ir::{Side, TransitionId};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::{Location, Url};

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
        let moves = |step: &Step| move_of(step, side).map_or(Vec::new(), transitions);
        let before = play.steps[..centre].iter().rev().find_map(|step| move_of(step, side)?.after.state_id);
        let answers =
            nearest.iter().filter(|(_, step)| step.leader != side).flat_map(|(_, step)| &step.choices);
        let played = nearest.iter().flat_map(|(_, step)| moves(step));
        subject.graph(
            Some(before.unwrap_or(subject.start)),
            played.chain(answers.filter_map(|choice| choice.transition)),
        )
    });
    let step = |step: &Step| {
        let [leader, follower] = [step.leader, step.leader.other()].map(|side| &subjects[side as usize]);
        json!({
            "number": step.number,
            "letter": step.letter,
            "kind": step.kind,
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
        "start": ([0, 1].map(|side| snapshot(&counterexample.start[side]))),
        "opening": ([0, 1].map(|side| events(&subjects[side], &counterexample.opening[side]))),
        "cycle": events(&subjects[0], &play.cycle),
        "waiting": play.waiting.iter().map(|waiting| Vec::from_iter(waiting.offers.iter().map(|offer| &offer.0))).collect::<Vec<_>>(),
        "path": play.path,
        "steps": play.steps.iter().map(step).collect::<Value>(),
        "conclusion": play.conclusion,
    }))
}

fn move_of(step: &Step, side: Side) -> Option<&Move> {
    if step.leader == side { Some(&step.lead) } else { step.answer.as_ref() }
}

/// The written transitions that a move takes.
fn transitions(moved: &Move) -> Vec<TransitionId> {
    let of_parts = moved.events.iter().flat_map(|event| &event.movers).map(|mover| mover.transition);
    moved.transition.into_iter().chain(of_parts).collect()
}

/// The label and the place of a transition, if the move takes one.
fn written(subject: &Subject, transition: Option<TransitionId>) -> (String, Option<Location>) {
    transition.map_or(("stays".into(), None), |id| (subject.label(id), subject.location(id)))
}

fn moved(subject: &Subject, moved: &Move) -> Value {
    let own = moved.transition.and_then(|id| subject.automaton.transitions.get(id.index()));
    let (label, location) = written(subject, moved.transition);
    json!({
        "transition": moved.transition,
        "from": own.map(|transition| transition.from),
        "to": own.map(|transition| transition.to),
        "label": label,
        "location": location,
        "after": snapshot(&moved.after),
        "events": events(subject, &moved.events),
    })
}

fn events(subject: &Subject, events: &[Event]) -> Value {
    let mover = |Mover { lane, transition, after, .. }: &Mover| json!({"lane": lane, "location": subject.location(*transition), "after": snapshot(&after.snapshot)});
    let event = |Event { letter, hidden, movers }: &Event| json!({"letter": letter, "hidden": hidden, "movers": movers.iter().map(mover).collect::<Value>()});
    events.iter().map(event).collect()
}

fn choice(subject: &Subject, Choice { transition, state, .. }: &Choice) -> Value {
    let (label, location) = written(subject, *transition);
    json!({"transition": transition, "label": label, "state": state, "location": location})
}

fn snapshot(own: &Snapshot) -> Value {
    let part =
        |part: &PartSnapshot| json!({"name": part.name, "part": part.part, "now": snapshot(&part.snapshot)});
    json!({
        "stateId": own.state_id,
        "state": own.state,
        "registers": own.registers,
        "unlisted": own.unlisted,
        "unlistedFilled": own.unlisted_filled,
        "stack": own.stack,
        "stackDepth": own.stack_depth,
        "parts": own.parts.iter().map(part).collect::<Value>(),
    })
}
