//! A node of a process with the names that it needs, as a row of cells.

use std::ops::Range;
use std::sync::Arc;

use rac_budget::Meter;
use rac_ir::calculus::{Calculus, Node, Prefix, Word};
use smallvec::SmallVec;

use crate::partition::Rows;
use crate::value::{MAX_CELLS, Value};
use crate::{Attempt, unsupported};

/// The number of a node, and then the name in each of its live variables.
pub(super) type Closure = SmallVec<[Value; 8]>;

pub(super) struct Code {
    pub calculus: Arc<Calculus>,
    constants: Vec<Value>,
    /// By node, its free variables that some action or match can come to use, in ascending order.
    live: Rows<u32>,
}

/// Hands out the secrets that a state does not have.
pub(super) struct Secrets(u32);

impl Secrets {
    pub fn beside(cells: &[Value]) -> Self {
        Self(cells.iter().filter(|cell| cell.is_secret()).map(|cell| cell.number() + 1).max().unwrap_or(0))
    }

    fn take(&mut self) -> Attempt<Value> {
        self.0 += 1;
        if self.0 as usize > MAX_CELLS {
            unsupported(crate::explore::GROWS)
        } else {
            Ok(Value::secret(0, self.0 - 1))
        }
    }
}

fn variable(word: &Word) -> Option<u32> {
    if let Word::Variable(variable) = word { Some(*variable) } else { None }
}

/// By variable, whether a prefix uses it or it is passed on to one that is used.
fn used_variables(calculus: &Calculus) -> Vec<bool> {
    let (mut pending, mut passed) = (Vec::new(), Vec::new());
    for node in &calculus.nodes {
        match node {
            &Node::Prefixed(mut prefix, _) => {
                pending.extend(prefix.words_mut().filter_map(|word| variable(word)))
            }
            Node::Call { agent, arguments } => {
                let pairs = calculus.agents[*agent as usize].parameters.clone().zip(arguments);
                passed
                    .extend(pairs.filter_map(|(parameter, argument)| Some((parameter, variable(argument)?))));
            }
            _ => {}
        }
    }
    let (passed, mut is_used) =
        (Rows::grouped(calculus.variables.len(), passed.into_iter()), vec![false; calculus.variables.len()]);
    while let Some(variable) = pending.pop() {
        if !std::mem::replace(&mut is_used[variable as usize], true) {
            pending.extend(passed.row(variable));
        }
    }
    is_used
}

impl Code {
    pub fn new(calculus: Arc<Calculus>, constants: Vec<Value>, meter: &mut Meter) -> Attempt<Self> {
        let (is_used, mut live, mut own) = (used_variables(&calculus), Rows::default(), Vec::<u32>::new());
        for node in &calculus.nodes {
            for &operand in node.operands() {
                own.extend(live.row(operand));
            }
            match node {
                &Node::Prefixed(mut prefix, _) => {
                    own.retain(|&other| Some(other) != prefix.binds());
                    own.extend(prefix.words_mut().filter_map(|word| variable(word)));
                }
                Node::Call { agent, arguments } => {
                    let pairs = calculus.agents[*agent as usize].parameters.clone().zip(arguments);
                    own.extend(
                        pairs.filter(|pair| is_used[pair.0 as usize]).filter_map(|pair| variable(pair.1)),
                    );
                }
                _ => {}
            }
            meter.spend(8 + 4 * own.len())?;
            own.sort_unstable();
            own.dedup();
            live.push(own.drain(..));
        }
        Ok(Self { calculus, constants, live })
    }

    pub fn node(&self, closure: &[Value]) -> &Node {
        &self.calculus.nodes[closure[0].number() as usize]
    }

    pub fn variables(&self, closure: &[Value]) -> &[u32] {
        self.live.row(closure[0].number())
    }

    /// Where each of the closures in a row lies.
    pub fn split<'a>(&'a self, cells: &'a [Value]) -> impl Iterator<Item = Range<usize>> + 'a {
        let from = |start: usize| {
            (start < cells.len()).then(|| start..start + 1 + self.variables(&cells[start..]).len())
        };
        std::iter::successors(from(0), move |last| from(last.end))
    }

    /// `word` must be live in `closure`.
    pub fn value(&self, closure: &[Value], word: Word) -> Value {
        match word {
            Word::Constant(constant) => self.constants[constant as usize],
            Word::Variable(wanted) => {
                closure[1 + self.variables(closure).partition_point(|&other| other < wanted)]
            }
        }
    }

    /// The closure of `node`, which lies within that of `outer`. A variable that is bound between the two gets `bound`.
    pub fn inner(&self, outer: &[Value], node: u32, bound: Value) -> Closure {
        let mut known = self.variables(outer).iter().zip(&outer[1..]).peekable();
        let value = |wanted: &u32| {
            while known.next_if(|(other, _)| *other < wanted).is_some() {}
            known.next_if(|(other, _)| *other == wanted).map_or(bound, |(_, value)| *value)
        };
        [Value::control(node)].into_iter().chain(self.live.row(node).iter().map(value)).collect()
    }

    /// Goes through the calls and restrictions that `closure` begins with.
    pub fn unfold(&self, mut closure: Closure, secrets: &mut Secrets, meter: &mut Meter) -> Attempt<Closure> {
        loop {
            meter.spend(8 + 2 * closure.len())?;
            closure = match self.node(&closure) {
                &Node::Prefixed(Prefix::Restrict { .. }, next) => self.inner(&closure, next, secrets.take()?),
                Node::Call { agent, arguments } => {
                    let agent = &self.calculus.agents[*agent as usize];
                    let value = |parameter: &u32| {
                        self.value(&closure, arguments[(parameter - agent.parameters.start) as usize])
                    };
                    [Value::control(agent.body)]
                        .into_iter()
                        .chain(self.live.row(agent.body).iter().map(value))
                        .collect()
                }
                _ => return Ok(closure),
            };
        }
    }
}
