//! A game on positions that are listed one by one, for the references.

use std::collections::HashMap;
use std::hash::Hash;

/// The positions that have been met, in order.
pub(crate) struct Positions<P>(Vec<P>, HashMap<P, usize>);

impl<P: Clone + Eq + Hash> Positions<P> {
    pub fn new(start: P) -> Self {
        Self(vec![start.clone()], [(start, 0)].into())
    }

    pub fn get(&self, index: usize) -> Option<P> {
        self.0.get(index).cloned()
    }

    pub fn add(&mut self, position: P) -> usize {
        *self.1.entry(position).or_insert_with_key(|position| {
            self.0.push(position.clone());
            self.0.len() - 1
        })
    }
}

/// `challenges` gives each move of Attacker as the positions that Defender can answer it with. The result is `None`
/// if that gives up, or if Attacker has no win among the first positions up to `limit` and there are more.
pub(crate) fn defender_wins<P: Clone + Eq + Hash>(
    start: P,
    limit: usize,
    mut challenges: impl FnMut(P) -> Option<Vec<Vec<P>>>,
) -> Option<bool> {
    let (mut positions, mut all) = (Positions::new(start), Vec::<Vec<Vec<usize>>>::new());
    while let Some(position) = positions.get(all.len()).filter(|_| positions.0.len() <= limit) {
        let numbered = |answers: Vec<P>| answers.into_iter().map(|answer| positions.add(answer)).collect();
        all.push(challenges(position)?.into_iter().map(numbered).collect());
    }
    let mut is_lost = vec![false; positions.0.len()];
    let is_won = |is_lost: &[bool], position: usize| {
        !is_lost[position]
            && all[position].iter().any(|answers| answers.iter().all(|&answer| is_lost[answer]))
    };
    while let Some(position) = (0..all.len()).rev().find(|&position| is_won(&is_lost, position)) {
        is_lost[position] = true;
    }
    (is_lost[0] || all.len() == is_lost.len()).then_some(!is_lost[0])
}

/// The place of `item` among the `known`, where it is added if need be.
pub(crate) fn number<T: PartialEq>(known: &mut Vec<T>, item: T) -> u32 {
    known.iter().position(|other| *other == item).unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    }) as u32
}
