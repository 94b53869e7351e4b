//! Tells the run of a reduced automaton as the steps of the model's own parts.

use rac_budget::{Budget, Meter};
use rac_explain::{Refusal, applied, listed, word};
use rac_grammar::quote_label;
use rac_ir::{Action, Configuration, Frame, Letter, Machine, SILENT, Side, StackTagId, TagId, Test};
use rac_systems::{Lane, Running, Tracer, View, is_bookkeeping, secret_number};
use rac_verify::Rejection;

use super::model::{Event, Move, Mover, PartSnapshot, Register, Snapshot, StackFrame, Waiting};
use super::snapshots::{FEW_REGISTERS, Run, Snapshots, TOP_FRAMES, Told};
use super::spelling::Names;

/// The most parts whose reasons to refuse a letter are given.
const MAX_REFUSERS: usize = 3;
/// The most filled registers of one part that are listed, besides those that change.
const ROOM: usize = 12;

/// The check has already been through these states within its budget.
fn meter() -> Meter {
    Meter::new(&Budget::unlimited())
}

fn part(lane: &Lane, before: Option<&PartSnapshot>, names: &Names) -> PartSnapshot {
    let Configuration { state, registers, .. } = &lane.configuration;
    let mut snapshot = Snapshot {
        state: word(&lane.automaton.states[state.index()].name),
        state_id: Some(*state),
        ..Snapshot::default()
    };
    let live = (0..)
        .zip(lane.automaton.registers.iter().zip(registers))
        .filter(|(index, _)| lane.dead.binary_search(index).is_err());
    for (_, (name, value)) in live {
        let (name, value) = (word(name), value.map(|value| names.spell(value)));
        let changed = before.is_some_and(|PartSnapshot { snapshot: old, .. }| {
            match old.registers.iter().find(|old| old.name == name) {
                Some(old) => old.value != value,
                None => value.is_some() && old.unlisted_filled == 0,
            }
        });
        if registers.len() <= FEW_REGISTERS || changed || (value.is_some() && snapshot.registers.len() < ROOM)
        {
            snapshot.registers.push(Register { name, value, changed, needed: false });
        } else {
            snapshot.unlisted += 1;
            snapshot.unlisted_filled += usize::from(value.is_some());
        }
    }
    PartSnapshot { name: lane.name.clone(), part: lane.part, snapshot }
}

fn parts(view: &View, before: &[PartSnapshot], names: &Names) -> Vec<PartSnapshot> {
    match view {
        View::Process(process) => {
            let snapshot = Snapshot {
                state: process.print(|name| names.spell(name)),
                is_process: true,
                ..Snapshot::default()
            };
            vec![PartSnapshot { name: String::new(), part: None, snapshot }]
        }
        View::Parts(lanes) => {
            lanes.iter().enumerate().map(|(index, lane)| part(lane, before.get(index), names)).collect()
        }
    }
}

/// A lone automaton shows as itself.
pub(super) fn whole(mut parts: Vec<PartSnapshot>) -> Snapshot {
    match &parts[..] {
        [only] if only.name.is_empty() => parts.remove(0).snapshot,
        _ => Snapshot { parts, ..Snapshot::default() },
    }
}

pub(super) fn lanes_of(snapshot: &Snapshot) -> Vec<PartSnapshot> {
    match snapshot.state.is_empty() {
        true => snapshot.parts.clone(),
        false => vec![PartSnapshot { name: String::new(), part: None, snapshot: snapshot.clone() }],
    }
}

impl Move {
    pub(super) fn of_events(events: Vec<Event>, after: Snapshot) -> Self {
        let principal =
            events.iter().find(|event| !event.hidden).or(events.first()).map(|event| &event.movers[0]);
        Self {
            transition: principal.map(|mover| mover.transition),
            source: principal.and_then(|mover| mover.source.clone()),
            after,
            events,
        }
    }
}

impl<'a> Snapshots<'a> {
    pub(super) fn trace(
        &mut self,
        side: Side,
        run: &Run,
        letters: &[Letter],
        names: &Names,
    ) -> Result<Told<'a>, Rejection> {
        let traced = self
            .subject
            .reduced()
            .map(|(reducer, reduction)| Tracer::new(reducer, reduction, self.arena, side, &mut meter()));
        let Some((mut tracer, start, opening)) = traced.transpose()?.flatten() else {
            return Err(Rejection::Invalid("the side was not explored".into()));
        };
        let mut now = parts(&start, &[], names);
        let mut told = Told {
            start: whole(now.clone()),
            opening: self.events(side, opening, &mut now, names),
            moves: Vec::new(),
            tracers: Vec::new(),
        };
        let mut history = self.arena.start.history;
        for ((_, reached), letter) in
            run.iter().zip(letters).filter(|(_, letter)| !is_bookkeeping(self.arena.tag(letter.action)))
        {
            told.tracers.push(tracer.clone());
            let (before, events) = (now.clone(), tracer.follow(letter, history, reached, &mut meter())?);
            let events = self.events(side, events, &mut now, names);
            now = parts(&tracer.view(), &before, names);
            told.moves
                .push(Move::of_events(events, self.with_stack(whole(now.clone()), side, &tracer, names)));
            history = letter.history_after(history);
        }
        told.tracers.push(tracer);
        Ok(told)
    }

    fn with_stack(&self, snapshot: Snapshot, side: Side, tracer: &Tracer, names: &Names) -> Snapshot {
        let tags = self.arena.machine(side).signature.stack_tags;
        let frame = |frame: &Frame| StackFrame {
            tag: word(&tags[frame.tag.index()].name),
            names: names.spell_all(&frame.names),
        };
        Snapshot {
            stack: tracer.stack().iter().take(TOP_FRAMES).map(frame).collect(),
            stack_depth: tracer.stack().len(),
            ..snapshot
        }
    }

    /// Tells `events`, and keeps the parts in `now` up to date.
    fn events(
        &mut self,
        side: Side,
        events: Vec<rac_systems::Event>,
        now: &mut [PartSnapshot],
        names: &Names,
    ) -> Vec<Event> {
        let mut tell = |rac_systems::Event { message, movers, after }| {
            let mut told = Vec::new();
            for (at, &(index, transition)) in movers.iter().enumerate() {
                let lane = after.lanes().get(at);
                now[index] = match lane {
                    Some(lane) => part(lane, Some(&now[index]), names),
                    None => parts(&after, &[], names).remove(0),
                };
                let tests = lane.map_or(&[][..], |lane| lane.tests_at(transition));
                let says = tests.iter().any(|test| matches!(test, Test::Equals(_) | Test::Fresh));
                told.push((
                    !says,
                    Mover {
                        lane: index,
                        transition,
                        source: self.source(side, transition),
                        after: now[index].clone(),
                    },
                ));
            }
            told.sort_by_key(|(listens, _)| *listens);
            let hidden = message.as_ref().is_none_or(|message| message.is_hidden);
            let letter = message.map(|message| match (&after, &message.names[..]) {
                (View::Process(_), &[channel, name]) if hidden => {
                    let [channel, name] =
                        [channel, name].map(|name| Running::word(name, |name| names.spell(name)));
                    format!("{channel}<{name}>")
                }
                _ => applied(&quote_label(&message.tag), &names.spell_all(&message.names)),
            });
            Event { letter, hidden, movers: told.into_iter().map(|(_, mover)| mover).collect() }
        };
        events.into_iter().map(&mut tell).collect()
    }

    /// Takes `tracer` on by `steps` that are no move of the reduced automaton.
    pub(super) fn go_on(
        &mut self,
        side: Side,
        tracer: &mut Tracer<'a>,
        steps: fn(&mut Tracer<'a>, &mut Meter) -> Result<Vec<rac_systems::Event>, rac_ir::Unknown>,
        names: &Names,
    ) -> Result<Move, Rejection> {
        let mut now = parts(&tracer.view(), &[], names);
        let events = self.events(side, steps(tracer, &mut meter())?, &mut now, names);
        Ok(Move::of_events(events, self.with_stack(whole(now), side, tracer, names)))
    }

    /// Another answer to `letter` from `tracer`, and in a few words where it leads.
    pub(super) fn alternative(
        &mut self,
        side: Side,
        tracer: &Tracer<'a>,
        (letter, history): (&Letter, u32),
        reached: &Configuration,
        names: &Names,
    ) -> Result<(Move, String), Rejection> {
        let (mut tracer, before) = (tracer.clone(), parts(&tracer.view(), &[], names));
        let mut now = before.clone();
        let events =
            self.events(side, tracer.follow(letter, history, reached, &mut meter())?, &mut now, names);
        let changed = now
            .iter()
            .zip(&before)
            .filter(|(now, before)| now.snapshot.to_string() != before.snapshot.to_string());
        let summary = match Vec::from_iter(changed.map(|(now, _)| now.to_string())) {
            none if none.is_empty() => "where it was".into(),
            some => listed(&some),
        };
        Ok((Move::of_events(events, whole(now)), summary))
    }

    /// A clause that follows "… cannot:".
    pub(super) fn refusal_by_parts(
        &self,
        side: Side,
        tracer: &Tracer,
        (tag, letter, history): (&str, &Letter, u32),
        names: &Names,
    ) -> String {
        let reason = match tracer.view() {
            View::Process(process) => {
                format!("it is {}, which has no such step", process.print(|name| names.spell(name)))
            }
            View::Parts(_) if tag == SILENT => "none of its parts can move unseen".into(),
            View::Parts(lanes) => self.reasons_of_lanes(side, tracer, &lanes, (tag, letter, history), names),
        };
        if self.subject.claim().skips_silent_steps() && tracer.can_move_silently() {
            format!("no silent steps lead to it, and as things stand {reason}")
        } else {
            reason
        }
    }

    fn reasons_of_lanes(
        &self,
        side: Side,
        tracer: &Tracer,
        lanes: &[Lane],
        (tag, letter, history): (&str, &Letter, u32),
        names: &Names,
    ) -> String {
        let (takers, shown) = (tracer.takers(tag), quote_label(tag));
        if takers.is_empty() {
            return format!("it has no letter {shown}");
        }
        let verdicts = takers.iter().map(|&(lane, own)| {
            (&lanes[lane], self.lane_refusal(side, tracer, &lanes[lane], own, (letter, history), names))
        });
        let verdicts = Vec::from_iter(verdicts);
        // One copy is enough, and so is one of several tags that a part has merged.
        let family = |lane: &Lane| {
            Vec::from_iter(lane.name.split('.').map(|step| step.split('#').next().map(String::from)))
        };
        let willing = Vec::from_iter(
            verdicts.iter().filter(|verdict| verdict.1.is_none()).map(|verdict| family(verdict.0)),
        );
        let mut reasons = Vec::from_iter(
            verdicts
                .into_iter()
                .filter(|verdict| !willing.contains(&family(verdict.0)))
                .filter_map(|verdict| verdict.1),
        );
        let more = reasons.split_off(reasons.len().min(MAX_REFUSERS)).len();
        reasons.extend((more > 0).then(|| format!("{more} more refuse it too")));
        if reasons.is_empty() {
            format!("its parts cannot take {shown} together")
        } else {
            reasons.join("; ")
        }
    }

    /// Why a part refuses the letter under its `own` tag, if it does.
    fn lane_refusal(
        &self,
        side: Side,
        tracer: &Tracer,
        lane: &Lane,
        own: TagId,
        (letter, history): (&Letter, u32),
        names: &Names,
    ) -> Option<String> {
        let automaton = &*lane.automaton;
        let machine = Machine::new(
            automaton,
            lane.constants.clone(),
            (0..automaton.tags.len() as u32).map(Action).collect(),
        );
        let letter = Letter { action: Action(own.0), names: letter.names.clone() };
        let frames = self.arena.machine(side).signature.stack_tags;
        let top = tracer.stack().top().and_then(|top| {
            let tag = automaton.stack_tags.iter().position(|tag| *tag == frames[top.tag.index()])?;
            Some(Frame { tag: StackTagId::new(tag), ..top.clone() })
        });
        let from = Configuration { stack: top.into_iter().collect(), ..lane.configuration.clone() };
        // A secret that the part says becomes the letter's fresh name.
        let secrets = from.registers.iter().flatten().filter(|&&name| secret_number(name).is_some());
        let disclosed = secrets.flat_map(|&secret| {
            let (from, fresh) = (&from, letter.names.iter().filter(|name| name.0 >= history));
            fresh.map(move |&fresh| {
                let mut disclosed = from.clone();
                disclosed.rename(|name| if name == secret { fresh } else { name });
                disclosed
            })
        });
        let says = |from: &Configuration| {
            let mut ways = machine.successors(from, &letter, history);
            ways.any(|(id, _)| {
                machine
                    .transition(id)
                    .tests
                    .iter()
                    .any(|test| matches!(test, Test::Equals(_) | Test::Exactly(_)))
            })
        };
        if machine.successors(&from, &letter, history).next().is_some()
            || disclosed.into_iter().any(|from| says(&from))
        {
            return None;
        }
        let refusal = Refusal {
            machine: &machine,
            from: &from,
            tag: &automaton.tags[own.index()].name,
            letter: &letter,
            history,
            names,
        };
        let reason = refusal.explain(|transition| (self.locate)(side, lane.site(transition)));
        Some(match reason.strip_prefix("it ") {
            _ if lane.name.is_empty() => reason,
            Some(rest) => format!("its part {} {rest}", lane.name),
            None => format!("in its part {}, {reason}", lane.name),
        })
    }

    /// Which parts keep `tracer` from accepting.
    pub(super) fn why_not_final(&self, tracer: &Tracer, names: &Names) -> String {
        let view = tracer.view();
        let rejecting = view
            .lanes()
            .iter()
            .filter(|lane| !lane.automaton.states[lane.configuration.state.index()].accepting);
        let states = Vec::from_iter(rejecting.map(|lane| match part(lane, None, names) {
            PartSnapshot { name, snapshot, .. } if name.is_empty() => format!("its state {}", snapshot.state),
            PartSnapshot { name, snapshot, .. } => format!("the state {} of {name}", snapshot.state),
        }));
        let silently = if tracer.can_move_silently() && self.subject.claim().skips_silent_steps() {
            ", and no silent steps change that"
        } else {
            ""
        };
        format!("{} {} not final{silently}", listed(&states), if states.len() == 1 { "is" } else { "are" })
    }

    /// Each part with the transitions that leave its state.
    pub(super) fn waiting(&mut self, tracer: &Tracer, names: &Names) -> Vec<Waiting> {
        let view = tracer.view();
        let mut wait = |lane: &Lane| {
            let offers = lane.waits.iter().map(|wait| {
                (
                    listed(&Vec::from_iter(wait.tags.iter().map(|tag| quote_label(tag).into())))
                        .replace(" and ", " or "),
                    self.source(Side::Left, wait.transition),
                )
            });
            Waiting { offers: offers.collect(), part: part(lane, None, names) }
        };
        view.lanes().iter().map(&mut wait).collect()
    }
}

impl std::fmt::Display for PartSnapshot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.name.is_empty() {
            self.snapshot.fmt(f)
        } else {
            write!(f, "{} in {}", self.name, self.snapshot)
        }
    }
}
