//! The nodes of a file as it is parsed. Until `resolve`, every word and every called agent is a spelling's number.

use std::borrow::Cow;

use indexmap::IndexSet;
use rac_ir::calculus::{Agent, Calculus, Dialect, Node, Prefix, Word};
use rustc_hash::FxBuildHasher;

use crate::{ReadError, Span};

/// A name, with the names in brackets after it.
pub(super) struct Head {
    pub name: u32,
    pub list: Option<Vec<u32>>,
    pub span: Span,
}

pub(super) struct Unit {
    pub prefixes: Vec<(Prefix, Span)>,
    pub atom: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Sum,
    Parallel,
}

#[derive(Default)]
pub(super) struct Tree<'s> {
    pub text: &'s str,
    pub calculus: Calculus,
    /// Of each node. That of a prefixed one is its prefix.
    pub spans: Vec<Span>,
    pub spellings: IndexSet<Cow<'s, str>, FxBuildHasher>,
    /// The spelling of each variable.
    pub binders: Vec<u32>,
    /// The spelling and the place of each agent.
    pub heads: Vec<(u32, Span)>,
    pub roots: Vec<(u32, Span)>,
    pub tests: Vec<[(u32, Span); 2]>,
    /// The first operator that the two dialects read differently.
    pub ambiguity: Option<Span>,
}

impl Tree<'_> {
    pub fn spelling(&mut self, span: Span) -> u32 {
        self.spellings.insert_full(rac_grammar::canonical(&self.text[span])).0 as u32
    }

    pub fn variable(&mut self, spelling: u32) -> u32 {
        self.binders.push(spelling);
        self.binders.len() as u32 - 1
    }

    fn add(&mut self, node: Node, span: Span) -> u32 {
        self.calculus.nodes.push(node);
        self.spans.push(span);
        self.spans.len() as u32 - 1
    }

    pub fn define(&mut self, Head { name, list, span }: Head, body: u32) {
        let first = self.binders.len() as u32;
        self.binders.extend(list.into_iter().flatten());
        let parameters = first..self.binders.len() as u32;
        self.calculus.agents.push(Agent {
            name: self.spellings[name as usize].to_string(),
            parameters,
            body,
        });
        self.heads.push((name, span));
    }

    pub fn call(&mut self, Head { name, list, span }: Head) -> u32 {
        let node = match list {
            None if self.spellings[name as usize] == "0" => Node::Nil,
            _ => Node::Call {
                agent: name,
                arguments: list.into_iter().flatten().map(Word::Constant).collect(),
            },
        };
        self.add(node, span)
    }

    /// What a head is if a dot follows it.
    pub fn input(&mut self, Head { name, list, span }: Head) -> Result<Prefix, ReadError> {
        match list.as_deref() {
            None if matches!(&*self.spellings[name as usize], "_t" | "τ") => Ok(Prefix::Silent),
            Some(&[only]) => {
                Ok(Prefix::Input { channel: Word::Constant(name), variable: self.variable(only) })
            }
            _ => Err(ReadError::new(span, "an input receives exactly one name")
                .help("an input is `a(x).P`, an output `a<b>.P`, and a silent step `_t.P`")),
        }
    }

    fn prefixed(&mut self, prefixes: Vec<(Prefix, Span)>, next: u32) -> u32 {
        prefixes
            .into_iter()
            .rev()
            .fold(next, |next, (prefix, span)| self.add(Node::Prefixed(prefix, next), span))
    }

    /// The process of some units with operators between them.
    pub fn process(&mut self, first: Unit, rest: Vec<((Operator, Span), Unit)>) -> u32 {
        let is_pifra = self.calculus.dialect == Dialect::Pifra;
        // From the right: each operand with the operator that follows it.
        let (mut operands, mut following) = (Vec::new(), None::<(Operator, Span)>);
        let units =
            rest.into_iter().rev().map(|(operator, unit)| (Some(operator), unit)).chain([(None, first)]);
        for (before, Unit { mut prefixes, atom }) in units {
            let last_match = prefixes.iter().rposition(|(prefix, _)| matches!(prefix, Prefix::Match { .. }));
            if let Some((operator, span)) = &following
                && (last_match.is_some() || before.as_ref().is_some_and(|other| other.0 != *operator))
            {
                self.ambiguity.get_or_insert(span.clone());
            }
            let reaching = last_match.filter(|_| is_pifra).map_or(0, |at| at + 1);
            let own = self.prefixed(prefixes.split_off(reaching), atom);
            operands.push((own, following.map(|operator| operator.0)));
            if reaching > 0 {
                let covered = self.joined(std::mem::take(&mut operands));
                operands.push((self.prefixed(prefixes, covered), None));
            }
            following = before;
        }
        self.joined(operands)
    }

    /// The `operands` come from the right.
    fn joined(&mut self, mut operands: Vec<(u32, Option<Operator>)>) -> u32 {
        operands.reverse();
        let [tighter, looser] = match self.calculus.dialect {
            Dialect::Pifra => [Operator::Sum, Operator::Parallel],
            Dialect::Rabit => [Operator::Parallel, Operator::Sum],
        };
        let groups = operands.split_inclusive(|(_, operator)| *operator == Some(looser));
        let groups =
            groups.map(|group| self.apply(tighter, group.iter().map(|each| each.0).collect())).collect();
        self.apply(looser, groups)
    }

    fn apply(&mut self, operator: Operator, operands: Box<[u32]>) -> u32 {
        let span = self.spans[operands[0] as usize].clone();
        match operator {
            _ if operands.len() == 1 => operands[0],
            Operator::Sum => self.add(Node::Sum(operands), span),
            Operator::Parallel => self.add(Node::Parallel(operands), span),
        }
    }
}
