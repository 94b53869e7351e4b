//! Gives concrete names to a play of the local game.

use rac_budget::{Exhausted, Meter};
use rac_ir::{
    Arena, Attack, Configuration, Evidence, Letter, Name, Pick, Reply, Side, Strategy, TransitionId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::local_game::{BROUGHT_BACK, Effect, LocalGame};

/// A move and its answer, by their places in the position's lists.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub challenge: usize,
    pub answer: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    Turn(Turn),
    /// After a pop, the way in which the caller goes on.
    Resume(usize),
}

/// A play that `leader` wins.
pub(super) struct Play {
    leader: Side,
    /// Each letter with the two sides' transitions. The last may have no answer.
    steps: Vec<(Letter, [Option<TransitionId>; 2])>,
}

/// What a name turns out to be. That is often known only at a later pop.
#[derive(Clone, Copy)]
enum Identity {
    Known(Name),
    Unseen,
    Old,
    SameAs(Name),
}

pub(super) fn replay(
    local: &mut LocalGame,
    events: &[Event],
    leader: Side,
    meter: &mut Meter,
) -> Result<Play, Exhausted> {
    let (mut position, origins) = local.start();
    // Until the end, the names in `steps` are indices into this list.
    let mut identities: Vec<Identity> =
        (0..local.arena.start.history).map(|name| Identity::Known(Name(name))).collect();
    let mut names: FxHashMap<Name, Name> = (0..).map(Name).zip(origins).collect();
    let (mut steps, mut callers) = (Vec::new(), Vec::new());
    let follow = |origins: &[Name], names: &FxHashMap<Name, Name>| {
        (0..).map(Name).zip(origins.iter().map(|origin| names[origin])).collect()
    };
    for event in events {
        meter.spend(64 + 16 * names.len())?;
        match *event {
            Event::Turn(turn) => {
                let challenge = &local.challenges(position, meter)?[turn.challenge];
                let mut letter = challenge.letter.clone();
                for name in &mut letter.names {
                    let identity =
                        if name.0 < local.history(position) { Identity::Old } else { Identity::Unseen };
                    *name = *names.entry(*name).or_insert_with(|| {
                        identities.push(identity);
                        Name(identities.len() as u32 - 1)
                    });
                }
                let outcome = challenge.answers.get(turn.answer);
                steps.push((
                    letter,
                    challenge
                        .side
                        .arrange(Some(challenge.transition), outcome.map(|outcome| outcome.transition)),
                ));
                let Some(outcome) = outcome else { break };
                let next = follow(&outcome.origins, &names);
                let before = std::mem::replace(&mut names, next);
                if let Effect::Call(link) = outcome.effect {
                    callers.push((link, before));
                }
                position = outcome.position;
            }
            Event::Resume(index) => {
                let Some((link, mut outer)) = callers.pop() else { break };
                let resumption = local.resumptions(link, position, meter)?.swap_remove(index);
                for (own, &meaning) in (0..)
                    .map(|name| names[&Name(name)])
                    .take(resumption.meanings.len())
                    .zip(&resumption.meanings)
                {
                    if meaning.0 >= BROUGHT_BACK {
                        outer.insert(meaning, own);
                    } else if outer[&meaning] != own {
                        identities[own.0 as usize] = Identity::SameAs(outer[&meaning]);
                    }
                }
                (position, names) = (resumption.position, follow(&resumption.origins, &outer));
            }
        }
    }
    let mut play = Play { leader, steps };
    play.name_concretely(local.arena, &mut identities, meter)?;
    Ok(play)
}

impl Play {
    fn name_concretely(
        &mut self,
        arena: &Arena,
        identities: &mut [Identity],
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let mut position = arena.start.clone();
        for (letter, transitions) in &mut self.steps {
            let mut unseen = position.history..;
            for index in 0..letter.names.len() {
                let mut root = letter.names[index];
                while let Identity::SameAs(other) = identities[root.0 as usize] {
                    root = other;
                }
                let chosen = match identities[root.0 as usize] {
                    Identity::Known(name) => Some(name),
                    Identity::Old => {
                        let mut taken: FxHashSet<Name> =
                            position.sides.iter().flat_map(Configuration::names).collect();
                        taken.extend(&letter.names[..index]);
                        meter.spend(8 * taken.len())?;
                        (arena.constants..position.history).map(Name).find(|name| !taken.contains(name))
                    }
                    _ => None,
                };
                letter.names[index] = chosen.or_else(|| unseen.next().map(Name)).unwrap_or_default();
                identities[root.0 as usize] = Identity::Known(letter.names[index]);
            }
            // A play that needs more old names than there are goes astray here, and fails its verification.
            for ((machine, side), transition) in
                arena.machines.iter().zip(&mut position.sides).zip(transitions)
            {
                meter.spend(32 + side.registers.len())?;
                if let Some(Ok(next)) =
                    transition.map(|id| machine.fire(id, side, &letter.names, position.history))
                {
                    *side = next;
                }
            }
            position.history = letter.history_after(position.history);
        }
        Ok(())
    }

    /// The word, or else the strategy of reading it on the leader's side whatever Defender does.
    pub fn into_evidence(self, arena: &Arena) -> Evidence {
        if arena.is_about_languages() {
            return Evidence::Word(
                arena.spell_word(&Vec::from_iter(self.steps.into_iter().map(|step| step.0))),
            );
        }
        let (side, defender) = (self.leader, arena.machine(self.leader.other()));
        let mut attacks = Vec::new();
        let mut history = arena.start.history;
        let mut states = vec![arena.start.sides[side.other() as usize].state];
        for (index, (letter, transitions)) in self.steps.iter().enumerate() {
            let pick = |(position, &name): (usize, &Name)| match letter.names[..position]
                .iter()
                .position(|&earlier| earlier == name)
            {
                _ if name.0 < history => Pick::Numbered(name),
                earlier => earlier.map_or(Pick::Fresh, |earlier| Pick::Earlier(earlier as u32)),
            };
            let names = letter.names.iter().enumerate().map(pick).collect();
            let answers: Vec<TransitionId> = states
                .iter()
                .flat_map(|&state| defender.outgoing_on(state, letter.action))
                .copied()
                .collect();
            states = answers.iter().map(|&id| defender.transition(id).to).collect();
            states.sort_unstable();
            states.dedup();
            let replies = answers
                .into_iter()
                .map(|transition| Reply { transition, attack: (self.steps.len() - index - 1) as u32 })
                .collect();
            attacks.push(Attack::Move {
                side,
                transition: transitions[side as usize].unwrap_or(TransitionId::STUCK),
                names,
                replies,
            });
            history = letter.history_after(history);
        }
        attacks.push(Attack::Acceptance);
        attacks.reverse();
        Evidence::Strategy(Strategy { attacks })
    }
}
