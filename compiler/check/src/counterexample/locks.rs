//! Tells how a model gets into a deadlock or a livelock.

use rac_explain::listed;
use rac_ir::{Claim, Letter, Side};
use rac_systems::Tracer;
use rac_verify::Rejection;

use super::model::{Counterexample, Event, Form, Move, Play, Snapshot, Step, StepKind};
use super::parts::{lanes_of, whole};
use super::snapshots::{Run, Snapshots, Told};
use super::spelling::Names;

/// `run` is one of the reduced automaton, whose letters are not those that people should see: some are silent
/// steps, and some letters that change nothing are missing.
pub(super) fn narrate_lock(
    mut snapshots: Snapshots,
    run: &Run,
    letters: &[Letter],
    names: &Names,
) -> Result<Counterexample, Rejection> {
    let claim = snapshots.subject.claim();
    let title = claim.processes()[0].automaton.name.clone();
    let Told { start, opening, moves, mut tracers } = snapshots.trace(Side::Left, run, letters, names)?;
    let stacks = moves.iter().flat_map(|each| std::iter::repeat_n(&each.after, each.events.len()));
    let afters = Vec::from_iter(
        std::iter::repeat_n(&start, opening.len())
            .chain(stacks)
            .map(|after| (after.stack.clone(), after.stack_depth)),
    );
    let mut events =
        opening.into_iter().chain(moves.into_iter().flat_map(|each| each.events)).zip(afters).peekable();

    // Each letter is a step, with the silent steps that follow it.
    let (mut now, mut opening, mut steps) = (lanes_of(&start), Vec::new(), Vec::new());
    while let Some((first, (stack, stack_depth))) = events.next() {
        let silent = std::iter::from_fn(|| events.next_if(|(event, _)| event.hidden)).map(|(event, _)| event);
        let own: Vec<Event> = [first].into_iter().chain(silent).collect();
        own.iter().flat_map(|event| &event.movers).for_each(|mover| now[mover.lane] = mover.after.clone());
        let Some(letter) = own[0].letter.clone().filter(|_| !own[0].hidden) else {
            opening = own;
            continue;
        };
        let lead = Move::of_events(own, Snapshot { stack, stack_depth, ..whole(now.clone()) });
        let (number, kind) = (steps.len() + 1, StepKind::Letter);
        steps.push(Step {
            number,
            letter,
            kind,
            leader: Side::Left,
            lead,
            answer: None,
            stuck: false,
            choices: Vec::new(),
        });
    }

    let word = format!("[{}]", Vec::from_iter(steps.iter().map(|step| &*step.letter)).join(", "));
    let when = if steps.is_empty() { "before it reads any letter" } else { "after this word" };
    let mut play = Play { steps, ..Play::default() };
    let Some(end) = tracers.last_mut() else { return Err(Rejection::Invalid("the run has no end".into())) };
    let introduction = if matches!(claim, Claim::DeadlockFree(_)) {
        play.waiting = snapshots.waiting(end, names);
        play.conclusion = match play.waiting.iter().all(|waiting| waiting.offers.is_empty()) {
            true => format!("Now {title} has no step, because no transition leads on."),
            false => format!("Now {title} has no step, because none of these transitions can be taken."),
        };
        format!("{title} can deadlock {when}.")
    } else {
        play.cycle = snapshots.go_on(Side::Left, end, Tracer::spin, names)?.events;
        let mut movers = Vec::from_iter(
            play.cycle.iter().flat_map(|event| &event.movers).map(|mover| (mover.lane, &mover.after.name)),
        );
        movers.sort_unstable();
        movers.dedup();
        let among = listed(&Vec::from_iter(movers.into_iter().map(|(_, name)| name.clone())));
        let among = if among.is_empty() { among } else { format!(" of {among}") };
        play.conclusion = format!(
            "Now {title} is back where the cycle began, so these silent steps{among} can repeat for ever."
        );
        format!("{title} can go on silently for ever {when}.")
    };
    Ok(Counterexample {
        form: Form::Run,
        introduction,
        word: Some(word),
        sides: [title.clone(), title],
        start: [start.clone(), start],
        opening: [opening, Vec::new()],
        plays: vec![play],
        omitted: 0,
    })
}
