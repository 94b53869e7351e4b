//! Gives concrete names to a play of the summaries.

use rac_budget::{Exhausted, Meter};
use rac_game::knowledge::{Atom, Literal, Variable};
use rac_game::summaries::{SummaryGame, Turn};
use rac_game::{Place, Step};
use rac_ir::{
    Arena, Attack, Configuration, Evidence, Letter, Name, Pick, Reply, Side, Strategy, TransitionId, Verdict,
};
use rac_verify::{is_valid, verify_difference, verify_strategy};
use rustc_hash::FxHashSet;

use crate::task::Finding;

/// The steps that a shorter play is worth.
const SHORTENING: u64 = 20_000_000;

/// A play that `leader` wins.
struct Play {
    leader: Side,
    /// Each letter with the two sides' transitions. The last may have no answer.
    steps: Vec<(Letter, [Option<TransitionId>; 2])>,
}

/// The verdict that `turns` give, unless Defender had better answers or they need more old names than there are.
pub(super) fn refutation(
    game: &SummaryGame,
    mut turns: Vec<&Turn>,
    leader: Side,
    meter: &mut Meter,
) -> Finding {
    let Some(mut best) = evidence(game, &turns, leader, meter)? else { return Ok(None) };
    // The search takes every loop that makes a region more general, and few of them matter to the loss.
    let is_loop = |turn: &Turn| {
        let transition = game.arena.machine(turn.side).transition(turn.attack);
        transition.from == transition.to && transition.stack.is_none()
    };
    meter.within(SHORTENING, |meter| {
        let sizes = std::iter::successors(Some(turns.len()), |&size| (size > 1).then(|| size.div_ceil(2)));
        for size in sizes.filter(|&size| size > 0) {
            for start in (0..turns.len()).step_by(size).rev() {
                let is_kept = |&(index, turn): &(usize, &&Turn)| {
                    !(start..start + size).contains(&index) || !is_loop(turn)
                };
                meter.spend(turns.len())?;
                let fewer: Vec<&Turn> =
                    turns.iter().enumerate().filter(is_kept).map(|each| *each.1).collect();
                if fewer.len() < turns.len()
                    && let Some(shorter) = evidence(game, &fewer, leader, meter)?
                {
                    (turns, best) = (fewer, shorter);
                }
            }
        }
        Ok(())
    })?;
    Ok(Some(Verdict::False(best)))
}

fn evidence(
    game: &SummaryGame,
    turns: &[&Turn],
    leader: Side,
    meter: &mut Meter,
) -> Result<Option<Evidence>, Exhausted> {
    let (mut play, occurrences) = trace(game, turns, leader, meter)?;
    play.name_concretely(game.arena, &occurrences, meter)?;
    let evidence = play.into_evidence(game.arena);
    let refutes = match &evidence {
        Evidence::Word(word) => is_valid(verify_difference(game.arena, word, meter))?,
        Evidence::Strategy(strategy) => is_valid(verify_strategy(game.arena, strategy, meter))?,
        Evidence::Proof(_) | Evidence::Reduced { .. } => false,
    };
    Ok(refutes.then_some(evidence))
}

/// The names of the start, and then one for each position of each letter.
struct Occurrences {
    /// Each leads to an earlier one that it must equal, or else to itself.
    equal: Vec<Name>,
    /// Those that must have been seen before their letter, each with the first occurrence of that letter.
    seen: Vec<(Name, Name)>,
}

impl Occurrences {
    fn first(&self, mut occurrence: Name) -> Name {
        while self.equal[occurrence.0 as usize] != occurrence {
            occurrence = self.equal[occurrence.0 as usize];
        }
        occurrence
    }
}

/// The play with occurrences for names, and the equalities that its cases assume. All else can stay distinct.
fn trace(
    game: &SummaryGame,
    turns: &[&Turn],
    leader: Side,
    meter: &mut Meter,
) -> Result<(Play, Occurrences), Exhausted> {
    let arena = game.arena;
    let mut occurrences =
        Occurrences { equal: (0..arena.start.history).map(Name).collect(), seen: Vec::new() };
    let (mut sides, mut steps) = (arena.start.sides.clone(), Vec::new());
    for turn in turns {
        let tops = sides.each_ref().map(|side| side.stack.top().map(|frame| frame.tag));
        let attack = Step::new(arena, game.layout.under(tops), turn.side, turn.attack);
        meter.spend(64 + attack.size() + 4 * game.layout.letter as usize)?;
        let start = occurrences.equal.len() as u32;
        let names = (start..).take(attack.transition.tests.len()).map(Name).collect();
        let letter = Letter { action: arena.machine(turn.side).action_of(turn.attack), names };
        occurrences.equal.extend(&letter.names);
        let occurrence = |variable: Variable| match game.layout.place(variable) {
            Place::Constant(name) => Some(name),
            Place::Register(side, register) => sides[side as usize].registers[register.index()],
            Place::Frame(side, field) => sides[side as usize].stack.top()?.names.get(field).copied(),
            Place::Letter(position) => Some(letter.names[position]),
            Place::Empty | Place::Saved => None,
        };
        let mut assume = |literal: Literal| {
            match (literal.atom, literal.holds) {
                (Atom::Equal(a, b), true) => {
                    if let [Some(a), Some(b)] =
                        [a, b].map(|variable| occurrence(variable).map(|each| occurrences.first(each)))
                    {
                        occurrences.equal[a.max(b).0 as usize] = a.min(b);
                    }
                }
                (Atom::Fresh(name), false) => {
                    occurrences.seen.extend(occurrence(name).map(|each| (each, Name(start))))
                }
                _ => {}
            }
            true
        };
        attack.all_tests(&mut assume);
        turn.splits.iter().copied().all(assume);
        let transitions = turn.side.arrange(Some(turn.attack), turn.answer);
        for ((machine, side), id) in arena.machines.iter().zip(&mut sides).zip(transitions) {
            id.into_iter().for_each(|id| *side = machine.effect(id, side, &letter.names));
        }
        steps.push((letter, transitions));
    }
    Ok((Play { leader, steps }, occurrences))
}

impl Play {
    fn name_concretely(
        &mut self,
        arena: &Arena,
        occurrences: &Occurrences,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let firsts = occurrences.seen.iter().map(|&(each, letter)| (occurrences.first(each), letter));
        let old: FxHashSet<Name> =
            firsts.filter(|(first, letter)| first >= letter).map(|each| each.0).collect();
        let (mut position, mut names) =
            (arena.start.clone(), Vec::from_iter((0..arena.start.history).map(Name)));
        for (letter, transitions) in &mut self.steps {
            let mut unseen = (position.history..).map(Name);
            for index in 0..letter.names.len() {
                let first = occurrences.first(letter.names[index]);
                let mut chosen = names.get(first.0 as usize).copied();
                if chosen.is_none() && old.contains(&first) {
                    let mut taken: FxHashSet<Name> =
                        position.sides.iter().flat_map(Configuration::names).collect();
                    taken.extend(&letter.names[..index]);
                    meter.spend(8 * taken.len())?;
                    chosen = (arena.constants..position.history).map(Name).find(|name| !taken.contains(name));
                }
                letter.names[index] = chosen.or_else(|| unseen.next()).unwrap_or_default();
                names.push(letter.names[index]);
            }
            // A play that needs more old names than there are goes astray here, and fails its verification.
            for ((machine, side), id) in arena.machines.iter().zip(&mut position.sides).zip(transitions) {
                meter.spend(32 + side.registers.len())?;
                id.iter().for_each(|&id| *side = machine.effect(id, side, &letter.names));
            }
            position.history = letter.history_after(position.history);
        }
        Ok(())
    }

    /// The word, or else the strategy of reading it on the leader's side whatever Defender does.
    fn into_evidence(self, arena: &Arena) -> Evidence {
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
                .map(|transition| Reply::new(transition, (self.steps.len() - index - 1) as u32))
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
        Evidence::Strategy(Strategy::new(attacks))
    }
}
