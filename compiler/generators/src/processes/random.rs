//! Two processes that differ by a law of the calculus, or by a slip that looks like one.

use fastrand::Rng;

use super::term::{CONSTANTS, Prefix, Program, Term};

struct Maker<'a> {
    random: &'a mut Rng,
    /// Of each definition.
    arities: Vec<usize>,
    binders: u32,
}

impl Maker<'_> {
    fn binder(&mut self) -> u32 {
        self.binders += 1;
        self.binders
    }

    /// Mostly one of the innermost, so that bound names get used.
    fn name(&mut self, scope: &[u32]) -> u32 {
        let reach = if self.random.bool() { 2.min(scope.len()) } else { scope.len() };
        scope[scope.len() - 1 - self.random.usize(..reach)]
    }

    /// The definitions from `callable` on can be called without unguarded recursion.
    fn term(&mut self, size: usize, scope: &[u32], callable: usize) -> Term {
        let (a, b, x) = (self.name(scope), self.name(scope), self.binder());
        let (wider, left) = ([scope, &[x]].concat(), self.random.usize(..size.max(1)));
        match self.random.usize(..16) {
            _ if size == 0 => match self.random.usize(callable..=self.arities.len()) {
                agent if agent == self.arities.len() => Term::Nil,
                agent => Term::Call(agent, (0..self.arities[agent]).map(|_| self.name(scope)).collect()),
            },
            0 => self.term(size - 1, scope, 0).after(Prefix::Silent),
            1..4 => self.term(size - 1, &wider, 0).after(Prefix::Input(a, x)),
            4..7 => self.term(size - 1, scope, 0).after(Prefix::Output(a, b)),
            7 => self.term(size - 1, &wider, 0).after(Prefix::Output(a, x)).after(Prefix::New(x)),
            8 | 9 => self.term(size, &wider, callable).after(Prefix::New(x)),
            10 | 11 if a != b => {
                self.term(size - 1, scope, callable).after(Prefix::Match(a, b, self.random.bool()))
            }
            10..13 => Term::Sum([left, size - 1 - left].map(|size| self.term(size, scope, callable)).into()),
            13 => Term::Parallel([left, size - 1 - left].map(|size| self.term(size, scope, callable)).into()),
            _ => {
                let sender = self.term(left, scope, 0).after(Prefix::Output(a, b));
                let receiver = self.term(size - 1 - left, &wider, 0).after(Prefix::Input(a, x));
                Term::Parallel([sender, receiver].into())
            }
        }
    }

    /// A copy with binders of its own.
    fn copy(&mut self, term: &Term, scope: &[u32]) -> Term {
        let offset = self.binders;
        self.binders *= 2;
        term.renamed(&mut |name| if scope.contains(&name) { name } else { name + offset })
    }

    fn vary(&mut self, term: &mut Term, scope: &[u32]) {
        match term {
            Term::Then(prefix, next) if self.random.usize(..4) > 0 => {
                let bound = if let Prefix::Input(_, x) | Prefix::New(x) = *prefix { &[x][..] } else { &[] };
                return self.vary(next, &[scope, bound].concat());
            }
            Term::Sum(both) | Term::Parallel(both) if self.random.usize(..4) > 0 => {
                let side = self.random.usize(..2);
                return self.vary(&mut both[side], scope);
            }
            _ => {}
        }
        let (a, b, x, old) = (self.name(scope), self.name(scope), self.binder(), term.clone());
        let cases = |maker: &mut Self| {
            [
                old.clone().after(Prefix::Match(a, b, true)),
                maker.copy(&old, scope).after(Prefix::Match(a, b, false)),
            ]
        };
        *term = match (self.random.usize(..12), old.clone()) {
            (0, _) => Term::Sum(cases(self).into()),
            (1, _) => Term::Parallel(cases(self).into()),
            (2, _) => old.after(Prefix::Silent),
            (3, _) => Term::Sum([self.copy(&old, scope).after(Prefix::Silent), old].into()),
            (4, _) => old.after(Prefix::Match(a, b, self.random.bool())),
            (5, _) => {
                Term::Parallel([old, Term::Nil.after(Prefix::Output(x, a)).after(Prefix::New(x))].into())
            }
            (6, _) => old.with(a, x).after(Prefix::New(x)),
            (7 | 8, Term::Sum(both)) => Term::Parallel(both),
            (7 | 8, Term::Parallel(both)) => Term::Sum(both),
            (9, Term::Sum(both) | Term::Parallel(both)) => both[0].clone(),
            (7..10, Term::Then(Prefix::Match(a, b, equal), next)) => next.after(Prefix::Match(a, b, !equal)),
            (10, _) => Term::Sum([self.copy(&old, scope).with(a, b), old].into()),
            _ => old.with(a, b),
        };
    }
}

pub fn nearly_equal(random: &mut Rng) -> [Program; 2] {
    let arities = Vec::from_iter((0..random.usize(..3)).map(|_| random.usize(..3)));
    let (mut maker, constants) =
        (Maker { random, arities, binders: CONSTANTS }, Vec::from_iter(0..CONSTANTS));
    let mut agents = Vec::new();
    for agent in 0..maker.arities.len() {
        let (parameters, size) =
            (Vec::from_iter((0..maker.arities[agent]).map(|_| maker.binder())), maker.random.usize(1..4));
        let body = maker.term(size, &[&constants[..], &parameters].concat(), agent + 1);
        agents.push((parameters, body));
    }
    let size = maker.random.usize(1..7);
    let left = Program { root: maker.term(size, &constants, 0), agents };
    let mut right = left.clone();
    match right.agents.get_mut(maker.random.usize(..4)) {
        Some((parameters, body)) => maker.vary(body, &[&constants[..], parameters].concat()),
        None => maker.vary(&mut right.root, &constants),
    }
    [left, right]
}
