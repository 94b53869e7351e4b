//! Runs an automaton on a given word.

use indexmap::IndexSet;
use rac_budget::{Exhausted, Meter};
use rac_game::Renumbering;
use rac_game::symmetry::RunSymmetry;
use rac_ir::{
    Action, Arena, Claim, Configuration, Letter, Name, Problem, Relation, Side, SpelledLetter, TransitionId,
};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Rejection, require};

/// How one side fares on a word.
#[derive(Clone, Debug)]
pub struct Reading {
    pub accepted: bool,
    /// An accepting run if there is one, and otherwise one of the longest. It is shorter than a word that blocks.
    pub run: Vec<(TransitionId, Configuration)>,
    /// Where the longest runs end. Of those that the rest of the word cannot tell apart, only one is listed.
    pub ends: Vec<Configuration>,
    /// A run that has two different successors on the last letter.
    pub fork: Option<Fork>,
}

#[derive(Clone, Debug)]
pub struct Fork {
    /// On all letters but the last.
    pub run: Vec<(TransitionId, Configuration)>,
    pub branches: [(TransitionId, Configuration); 2],
}

/// The word in the arena's numbering. A tag that neither side has gets an action that no transition takes.
pub fn number_word(arena: &Arena, word: &[SpelledLetter]) -> Vec<Letter> {
    let mut unseen: FxHashMap<&str, Name> = FxHashMap::default();
    let mut letters = Vec::with_capacity(word.len());
    for letter in word {
        let names = letter.names.iter().map(|spelling| {
            let next = Name(arena.start.history + unseen.len() as u32);
            arena.name(spelling).unwrap_or_else(|| *unseen.entry(spelling).or_insert(next))
        });
        let action = arena.action(&letter.tag, letter.names.len()).unwrap_or(Action(u32::MAX));
        letters.push(Letter { action, names: names.collect() });
    }
    letters
}

struct Visit {
    parent: usize,
    transition: TransitionId,
    configuration: Configuration,
}

/// Follows all runs of `side` on `word`, whose unseen names must come in order.
pub fn read_word(
    arena: &Arena,
    side: Side,
    word: &[Letter],
    meter: &mut Meter,
) -> Result<Reading, Exhausted> {
    let machine = arena.machine(side);
    let last_use: FxHashMap<Name, usize> = word
        .iter()
        .enumerate()
        .flat_map(|(step, letter)| letter.names.iter().map(move |&name| (name, step)))
        .collect();
    let configuration = arena.start.sides[side as usize].clone();
    let mut visits = vec![Visit { parent: 0, transition: TransitionId::STUCK, configuration }];
    let (mut layer, mut history, mut fork, mut read) = (0..1, arena.start.history, None, 0);
    let mut symmetry = RunSymmetry::new(arena, side);
    for (step, letter) in word.iter().enumerate() {
        symmetry.prepare(layer.len(), meter)?;
        let recurs =
            |name: Name| name.0 < arena.constants || last_use.get(&name).is_some_and(|&last| last > step);
        // This set keeps its hashes, so that growing it is no long pause between looks at the meter.
        let (mut next, mut outlines) = (Vec::new(), IndexSet::with_hasher(FxBuildHasher));
        for parent in layer.clone() {
            let (from, first) = (&visits[parent].configuration, next.len());
            meter.spend(
                (16 + from.registers.len()) * (1 + machine.outgoing_on(from.state, letter.action).len()),
            )?;
            next.extend(machine.successors(from, letter, history).map(|(transition, configuration)| Visit {
                parent,
                transition,
                configuration,
            }));
            if step + 1 == word.len()
                && fork.is_none()
                && let Some(second) =
                    next[first..].iter().find(|visit| visit.configuration != next[first].configuration)
            {
                let branches =
                    [&next[first], second].map(|visit| (visit.transition, visit.configuration.clone()));
                fork = Some(Fork { run: run_to(&visits, parent), branches });
            }
            // A lone run has nothing to merge with, and its stack may be deep.
            if layer.len() > 1 || next.len() > 1 {
                for visit in next.split_off(first) {
                    meter.spend(32 + 8 * visit.configuration.names().count())?;
                    next.extend(
                        outlines.insert(outline(&visit.configuration, &symmetry, recurs)).then_some(visit),
                    );
                }
            }
        }
        if next.is_empty() {
            break;
        }
        layer = visits.len()..visits.len() + next.len();
        visits.extend(next);
        (history, read) = (letter.history_after(history), step + 1);
    }
    let accepting = layer
        .clone()
        .find(|&index| read == word.len() && machine.accepting(visits[index].configuration.state));
    Ok(Reading {
        accepted: accepting.is_some(),
        run: run_to(&visits, accepting.unwrap_or(layer.start)),
        ends: visits[layer].iter().map(|visit| visit.configuration.clone()).collect(),
        fork,
    })
}

/// The configuration with its blocks sorted, and the names that do not recur made anonymous.
fn outline(
    configuration: &Configuration,
    symmetry: &RunSymmetry,
    recurs: impl Fn(Name) -> bool,
) -> Configuration {
    let mut anonymous = Renumbering::after(0);
    let mut outline = configuration.clone();
    symmetry.sort(&mut outline, |name| if recurs(name) { name.0 } else { u32::MAX });
    outline.rename(|name| if recurs(name) { name } else { Name(u32::MAX - anonymous.number(name).0) });
    outline
}

fn run_to(visits: &[Visit], end: usize) -> Vec<(TransitionId, Configuration)> {
    let path =
        std::iter::successors(Some(end), |&index| Some(visits[index].parent)).take_while(|&index| index > 0);
    let mut run: Vec<_> =
        path.map(|index| (visits[index].transition, visits[index].configuration.clone())).collect();
    run.reverse();
    run
}

pub(crate) fn verify_word(
    problem: &Problem,
    truth: bool,
    word: &[SpelledLetter],
    meter: &mut Meter,
) -> Result<(), Rejection> {
    let arena = Arena::new(problem);
    let letters = number_word(&arena, word);
    let left = read_word(&arena, Side::Left, &letters, meter)?;
    match &problem.claim {
        Claim::Accepts(_, claimed) => {
            require(claimed == word, "the word is not the one in the claim")?;
            require(
                left.accepted == truth,
                if truth { "the word is not accepted" } else { "the word is accepted" },
            )
        }
        _ if truth => require(false, "one word cannot show a claim about all words to be true"),
        Claim::Empty(_) => require(left.accepted, "the word is not accepted"),
        Claim::Deterministic(_) => {
            require(left.fork.is_some(), "no run has two successors on the word's last letter")
        }
        Claim::Related { .. } => separates(&arena, &letters, &left, meter),
        Claim::DeadlockFree(_) | Claim::LivelockFree(_) => require(false, "a word alone shows no lock"),
    }
}

/// Checks that `word` refutes the equality or the inclusion that `arena` is about.
pub fn verify_difference(arena: &Arena, word: &[SpelledLetter], meter: &mut Meter) -> Result<(), Rejection> {
    let letters = number_word(arena, word);
    separates(arena, &letters, &read_word(arena, Side::Left, &letters, meter)?, meter)
}

fn separates(arena: &Arena, letters: &[Letter], left: &Reading, meter: &mut Meter) -> Result<(), Rejection> {
    let right = read_word(arena, Side::Right, letters, meter)?;
    require(left.accepted != right.accepted, "the two sides agree on the word")?;
    require(
        left.accepted || arena.relation == Relation::SameLanguage,
        "the left side does not accept the word",
    )
}
