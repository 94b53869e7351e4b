//! Early bisimilarity by the rules of the calculus, with substitution on terms: slow and obvious.

use std::collections::BTreeSet;

use super::term::{CONSTANTS, Prefix, Program, Term};
use crate::game::{self, number};

/// Between steps, the names that have been received or extruded are numbered from `CONSTANTS`, and bound names from
/// `BOUND`. Those made during a step are numbered from `UNUSED`.
const BOUND: u32 = 1000;
const UNUSED: u32 = 100_000;
/// Of the nodes of a term.
const MAX_SIZE: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Silent,
    /// Until the name is chosen, it has a placeholder.
    Input(u32, u32),
    Output(u32, u32),
    Extrusion(u32, u32),
}

impl Program {
    fn steps(&self, term: &Term, unused: &mut u32) -> Vec<(Action, Term)> {
        *unused += 1;
        let new = *unused;
        match term {
            Term::Nil => Vec::new(),
            Term::Then(prefix, next) => match *prefix {
                Prefix::Silent => vec![(Action::Silent, Term::clone(next))],
                Prefix::Input(a, x) => vec![(Action::Input(a, new), next.with(x, new))],
                Prefix::Output(a, b) => vec![(Action::Output(a, b), Term::clone(next))],
                Prefix::Match(a, b, equal) => {
                    if (a == b) == equal {
                        self.steps(next, unused)
                    } else {
                        Vec::new()
                    }
                }
                Prefix::New(x) => {
                    let restrict = |(action, rest): (Action, Term)| match action {
                        Action::Input(a, _) | Action::Output(a, _) | Action::Extrusion(a, _) if a == new => {
                            None
                        }
                        Action::Output(a, b) if b == new => Some((Action::Extrusion(a, b), rest)),
                        _ => Some((action, rest.after(Prefix::New(new)))),
                    };
                    self.steps(&next.with(x, new), unused).into_iter().filter_map(restrict).collect()
                }
            },
            Term::Sum(both) => both.iter().flat_map(|each| self.steps(each, unused)).collect(),
            Term::Call(agent, names) => {
                let (parameters, body) = &self.agents[*agent];
                let (mut own, first) = (Vec::new(), *unused);
                *unused += BOUND;
                let mut instantiate =
                    |name: u32| match parameters.iter().position(|&parameter| parameter == name) {
                        Some(index) => names[index],
                        None if name < CONSTANTS => name,
                        None => first + 1 + number(&mut own, name),
                    };
                self.steps(&body.renamed(&mut instantiate), unused)
            }
            Term::Parallel(both) => {
                let (steps, mut all) = (both.each_ref().map(|each| self.steps(each, unused)), Vec::new());
                for (own, other) in [(0, 1), (1, 0)] {
                    let beside = |mine: &Term, theirs: Term| {
                        Term::Parallel(
                            if own == 0 { [mine.clone(), theirs] } else { [theirs, mine.clone()] }.into(),
                        )
                    };
                    for (action, rest) in &steps[own] {
                        all.push((*action, beside(rest, both[other].clone())));
                        let (Action::Output(a, b) | Action::Extrusion(a, b)) = *action else { continue };
                        for (partner, received) in &steps[other] {
                            if let Action::Input(c, x) = *partner
                                && a == c
                            {
                                let together = beside(rest, received.with(x, b));
                                let is_closed = matches!(action, Action::Extrusion(..));
                                all.push((
                                    Action::Silent,
                                    if is_closed { together.after(Prefix::New(b)) } else { together },
                                ));
                            }
                        }
                    }
                }
                all
            }
        }
    }

    /// The steps in which an input receives a name up to `fresh`, and an extrusion gives `fresh`.
    fn early_steps(&self, term: &Term, fresh: u32) -> Vec<(Action, Term)> {
        let instances = |(action, rest): (Action, Term)| match action {
            Action::Input(a, x) => {
                (0..=fresh).map(|name| (Action::Input(a, name), rest.with(x, name))).collect()
            }
            Action::Extrusion(a, x) => vec![(Action::Extrusion(a, fresh), rest.with(x, fresh))],
            _ => vec![(action, rest)],
        };
        let steps = self.steps(term, &mut { UNUSED }).into_iter().flat_map(instances);
        steps.map(|(action, rest)| (action, tidy(&rest))).collect()
    }

    /// Where silent steps lead from `terms`, unless that takes more steps than there is `fuel` for.
    fn closure(&self, mut terms: Vec<Term>, fuel: &mut usize) -> Option<Vec<Term>> {
        let mut all = BTreeSet::new();
        while let Some(term) = terms.pop() {
            *fuel = fuel.checked_sub(1).filter(|_| term.size() < MAX_SIZE)?;
            if all.insert(term.clone()) {
                terms.extend(
                    self.early_steps(&term, 0)
                        .into_iter()
                        .filter(|step| step.0 == Action::Silent)
                        .map(|step| step.1),
                );
            }
        }
        Some(all.into_iter().collect())
    }
}

/// Without `0` beside another process and without unused restrictions, so that recursion can come round.
fn lean(term: &Term) -> Term {
    match term {
        Term::Then(Prefix::New(x), next) if next.names().contains(x) => lean(next).after(Prefix::New(*x)),
        Term::Then(Prefix::New(_), next) => lean(next),
        Term::Parallel(both) => match both.each_ref().map(lean) {
            [Term::Nil, only] | [only, Term::Nil] => only,
            both => Term::Parallel(both.into()),
        },
        other => other.clone(),
    }
}

fn tidy(term: &Term) -> Term {
    let mut bound = Vec::new();
    lean(term).renamed(&mut |name| if name < BOUND { name } else { BOUND + number(&mut bound, name) })
}

/// The two terms with their free names numbered without gaps, and the next number.
fn position(pair: [&Term; 2]) -> ([Term; 2], u32) {
    let mut free = Vec::new();
    let mut rename = |name: u32| {
        if (CONSTANTS..BOUND).contains(&name) { CONSTANTS + number(&mut free, name) } else { name }
    };
    (pair.map(|term| term.renamed(&mut rename)), CONSTANTS + free.len() as u32)
}

/// `None` if it takes more than `limit` pairs of processes to tell.
pub fn are_bisimilar(programs: &[Program; 2], is_weak: bool, limit: usize) -> Option<bool> {
    let starts = programs.each_ref().map(|program| {
        tidy(&program.root.renamed(&mut |name| if name < CONSTANTS { name } else { BOUND + name }))
    });
    let mut fuel = 20 * limit;
    game::defender_wins((starts, CONSTANTS), limit, |(terms, fresh)| {
        let mut challenges = Vec::new();
        for (own, other) in [(0, 1), (1, 0)] {
            (terms[own].size() < MAX_SIZE).then_some(())?;
            let mut around = |terms: Vec<Term>| {
                if is_weak { programs[other].closure(terms, &mut fuel) } else { Some(terms) }
            };
            let before = around(vec![terms[other].clone()])?;
            let replies =
                Vec::from_iter(before.iter().flat_map(|term| programs[other].early_steps(term, fresh)));
            for (action, reached) in programs[own].early_steps(&terms[own], fresh) {
                let answers = match action {
                    Action::Silent if is_weak => before.clone(),
                    _ => around(
                        replies
                            .iter()
                            .filter(|reply| reply.0 == action)
                            .map(|reply| reply.1.clone())
                            .collect(),
                    )?,
                };
                let pair =
                    |answer: &Term| position(if own == 0 { [&reached, answer] } else { [answer, &reached] });
                challenges.push(answers.iter().map(pair).collect());
            }
        }
        Some(challenges)
    })
}
