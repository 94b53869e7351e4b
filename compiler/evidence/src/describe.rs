//! Says what a certificate is about, from what is verified and not from its title.

use std::collections::HashSet;

use rac_formats::unmentioned_constants;
use rac_grammar::counted;
use rac_ir::{Claim, Evidence, Process, Proof, SpelledLetter};

use crate::Certificate;
use crate::spelling::{self, name, word};

/// Longer lists are cut.
const MAX_LISTED: usize = 12;

impl Certificate {
    /// The claim as a check would put it, such as `Lock at held ~ Word`.
    pub fn claim(&self) -> String {
        let claim = match &self.problem.claim {
            Claim::Related { relation, left, right } => {
                format!("{} {} {}", process(left), relation.operator(), process(right))
            }
            Claim::DeadlockFree(only) => format!("{} is deadlock_free", process(only)),
            Claim::LivelockFree(only) => format!("{} is livelock_free", process(only)),
            Claim::Empty(only) => format!("{} is empty", process(only)),
            Claim::Deterministic(only) => format!("{} is deterministic", process(only)),
            Claim::Accepts(only, word) => {
                format!("{} accepts [{}]", process(only), list(word.iter().map(letter)))
            }
        };
        match &self.history()[..] {
            [] => claim,
            history => format!("{claim} history {}", list(history.iter().map(|each| name(each)))),
        }
    }

    /// A constant that no transition mentions is no part of what its automaton does: it only counts as seen.
    fn history(&self) -> Vec<&String> {
        let unmentioned =
            self.problem.claim.processes().into_iter().filter(|side| side.automaton.is_listed()).flat_map(
                |Process { automaton, .. }| {
                    unmentioned_constants(automaton)
                        .into_iter()
                        .map(|constant| &automaton.constants[constant.index()])
                },
            );
        let mut listed = HashSet::new();
        self.problem.history.iter().chain(unmentioned).filter(|&each| listed.insert(each)).collect()
    }

    /// The kind and size of the evidence, such as `a strategy of 3 attacks`.
    pub fn grounds(&self) -> String {
        self.describe(&self.evidence)
    }

    fn describe(&self, evidence: &Evidence) -> String {
        match (evidence, &self.problem.claim) {
            (Evidence::Reduced { evidence, .. }, _) => {
                format!("{} on the reduced model", self.describe(evidence))
            }
            (Evidence::Strategy(strategy), _) => {
                format!("a strategy of {}", counted(strategy.attacks.len(), "attack"))
            }
            (Evidence::Word(_), Claim::Accepts(..)) => "the runs on that word".into(),
            (Evidence::Word(word), _) => {
                // The letters that a reduction adds have tags that no file can spell.
                format!(
                    "the word [{}]",
                    list(word.iter().filter(|each| !each.tag.starts_with('\0')).map(letter))
                )
            }
            (Evidence::Proof(relation), _) => proof(relation),
        }
    }
}

fn proof(relation: &Proof) -> String {
    match relation {
        Proof::GeneratingSystem { classes, .. } if classes.is_empty() => "the identity relation".into(),
        Proof::GeneratingSystem { classes, .. } => {
            let shapes = counted(classes.iter().map(|class| class.members.len()).sum::<usize>(), "shape");
            let generators =
                counted(classes.iter().map(|class| class.generators.len()).sum::<usize>(), "generator");
            format!("a generating system of {shapes} and {generators}")
        }
        Proof::Pairs { pairs, .. } => format!("a relation of {}", counted(pairs.len(), "pair")),
        Proof::Cubes { cubes } => format!("a relation of {}", counted(cubes.len(), "cube")),
        Proof::Subsets { subsets } => format!("{} of runs", counted(subsets.len(), "set")),
        Proof::Derivation { symmetry, cubes, .. } if symmetry.is_empty() => {
            format!("a relation of {} that track the history", counted(cubes.len(), "cube"))
        }
        Proof::Derivation { symmetry, cubes, .. } => {
            let blocks = counted(
                symmetry.iter().map(|family| family.blocks.len()).sum::<usize>(),
                "interchangeable block",
            );
            format!("a relation of {} up to {blocks}", counted(cubes.len(), "cube"))
        }
        Proof::Antichain { subsets, .. } => {
            format!("{} of runs, and all larger ones", counted(subsets.len(), "set"))
        }
        Proof::Summaries { summaries } => {
            format!(
                "summaries of {}",
                counted(summaries.iter().map(|summary| summary.cubes.len()).sum::<usize>(), "cube")
            )
        }
        Proof::LocalGame { positions, .. } => {
            format!("summaries of {}", counted(positions.len(), "position"))
        }
        Proof::Positions { positions } => format!("a relation of {}", counted(positions.len(), "position")),
        Proof::Inclusions { forward, backward } => {
            format!("two inclusions: {}, and {}", proof(forward), proof(backward))
        }
    }
}

fn process(Process { automaton, start }: &Process) -> String {
    let mut text = spelling::automaton(&automaton.name);
    if start.state != automaton.initial.state {
        text += &format!(" at {}", word(&automaton.states[start.state.index()].name));
    }
    if start.registers != automaton.initial.registers {
        let contents = automaton.registers.iter().zip(&start.registers).zip(&automaton.initial.registers);
        let bindings = contents.filter_map(|((register, held), initial)| match held {
            Some(held) => Some(format!("{} = {}", word(register), name(held))),
            None => initial.as_ref().map(|_| format!("{} = #", word(register))),
        });
        text += &format!(" with {}", list(bindings));
    }
    text
}

fn letter(letter: &SpelledLetter) -> String {
    if letter.names.is_empty() {
        word(&letter.tag)
    } else {
        format!("{}({})", word(&letter.tag), list(letter.names.iter().map(|each| name(each))))
    }
}

fn list(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(MAX_LISTED).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}
