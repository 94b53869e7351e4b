//! Turns what a step leaves into threads. A match that the names do not settle splits the step into cases.

use rac_ir::Guard;
use rac_ir::calculus::{Node, Prefix};

use super::closure::Closure;
use super::offers::{Assumption, Stepper};
use crate::Attempt;
use crate::condition::{compare, negate};
use crate::value::{Kind, Value, replace};

/// One case of a step.
#[derive(Clone, Default)]
pub(super) struct Case {
    /// Each begins with an action, or is a sum.
    pub threads: Vec<Value>,
    pub guards: Vec<Guard>,
    pending: Vec<Closure>,
    /// The names that it takes to differ. Those that it takes to be equal have been merged.
    apart: Vec<[Value; 2]>,
    merged: Vec<[Value; 2]>,
}

impl Case {
    fn truth(&self, [a, b]: [Value; 2], registers: u32) -> Result<bool, Guard> {
        compare(a, b, registers).or_else(|guard| {
            if self.apart.contains(&[a, b]) || self.apart.contains(&[b, a]) { Ok(false) } else { Err(guard) }
        })
    }

    /// False if the case cannot have that.
    fn assume(&mut self, (mut names, equal): Assumption, registers: u32) -> bool {
        self.merged.iter().for_each(|&[old, new]| replace(&mut names, old, new));
        let guard = match self.truth(names, registers) {
            Ok(truth) => return truth == equal,
            open => {
                if equal {
                    open
                } else {
                    negate(open)
                }
            }
        };
        self.guards.extend(guard.err());
        if !equal {
            self.apart.push(names);
            return true;
        }
        // The name of which more is known stays, or else the older.
        names.sort_by_key(|name| (name.kind() == Kind::Public, name.number()));
        let [new, old] = names;
        let rows = self.pending.iter_mut().map(|closure| &mut closure[..]);
        rows.chain([&mut self.threads[..], self.apart.as_flattened_mut()])
            .for_each(|cells| replace(cells, old, new));
        self.merged.push([old, new]);
        true
    }

    fn size(&self) -> usize {
        self.threads.len()
            + self.pending.iter().map(|closure| closure.len()).sum::<usize>()
            + 8 * self.guards.len()
    }
}

impl Stepper<'_> {
    /// The cases in which the closures of `rest` come to run beside `threads`.
    pub fn settle(
        &mut self,
        threads: Vec<Value>,
        rest: &[Value],
        assumptions: &[Assumption],
    ) -> Attempt<Vec<Case>> {
        let (code, registers) = (self.code, self.registers);
        let mut pending = Vec::from_iter(code.split(rest).map(|range| Closure::from_slice(&rest[range])));
        pending.reverse();
        let mut first = Case { threads, pending, ..Case::default() };
        self.meter.spend(32 + (first.size() + assumptions.len()) * (1 + assumptions.len()))?;
        let is_possible = assumptions.iter().all(|&assumption| first.assume(assumption, registers));
        let (mut cases, mut done) = (Vec::from_iter(is_possible.then_some(first)), 0);
        while let Some(case) = cases.get_mut(done) {
            let Some(closure) = case.pending.pop() else {
                done += 1;
                continue;
            };
            let closure = code.unfold(closure, &mut self.secrets, self.meter)?;
            let (value, inner) =
                (|word| code.value(&closure, word), |&node: &u32| code.inner(&closure, node, Value::EMPTY));
            self.meter.spend((closure.len() + case.apart.len()) * code.node(&closure).operands().len())?;
            match code.node(&closure) {
                Node::Nil => {}
                Node::Parallel(operands) => case.pending.extend(operands.iter().rev().map(inner)),
                Node::Sum(summands) => {
                    let is_left = |&&summand: &&u32| match code.calculus.nodes[summand as usize] {
                        Node::Prefixed(Prefix::Match { words, equal }, _) => {
                            case.truth(words.map(value), registers) != Ok(!equal)
                        }
                        ref other => *other != Node::Nil,
                    };
                    let mut left = summands.iter().filter(is_left);
                    match (left.next(), left.next()) {
                        (only, None) => case.pending.extend(only.map(inner)),
                        _ => case.threads.extend(closure),
                    }
                }
                Node::Prefixed(Prefix::Match { words, equal }, next) => {
                    let names = words.map(value);
                    let truth = case.truth(names, registers).ok();
                    let mut failing = truth.is_none().then(|| case.clone());
                    case.pending.extend((truth != Some(!equal)).then(|| inner(next)));
                    if let Some(failing) = &mut failing {
                        self.meter.spend(4 * case.size())?;
                        case.assume((names, *equal), registers);
                        failing.assume((names, !equal), registers);
                    }
                    cases.extend(failing);
                }
                _ => case.threads.extend(closure),
            }
        }
        Ok(cases)
    }
}
