//! Processes of the monadic π-calculus, as automata whose steps only `rac-systems` works out.

mod print;

use std::sync::Arc;

use crate::{Automaton, Body, Class, Definition, Filling, SILENT, Sharing, State, Tag};

pub use print::Thread;

/// The tags of the letters of a process. Each has a channel and a name.
pub const INPUT: &str = "in";
pub const OUTPUT: &str = "out";

/// The processes of one file, with every name resolved and no recursion unguarded.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Calculus {
    /// The file, which is what evidence stores.
    pub text: String,
    pub dialect: Dialect,
    /// Each comes after its operands. Its index is its site.
    pub nodes: Vec<Node>,
    pub agents: Vec<Agent>,
    /// The spelling of each parameter and each bound name. No two binders share a number.
    pub variables: Vec<String>,
    pub constants: Vec<String>,
    /// The bare process, or the two of a `TEST`.
    pub roots: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    #[default]
    Pifra,
    Rabit,
}

/// A process that is defined under a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Agent {
    pub name: String,
    /// Numbers of variables.
    pub parameters: std::ops::Range<u32>,
    pub body: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Word {
    Variable(u32),
    Constant(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Nil,
    /// A prefix, and the node that follows it.
    Prefixed(Prefix, u32),
    Sum(Box<[u32]>),
    Parallel(Box<[u32]>),
    Call {
        agent: u32,
        arguments: Box<[Word]>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prefix {
    Silent,
    Input { channel: Word, variable: u32 },
    Output { channel: Word, name: Word },
    Restrict { variable: u32 },
    Match { words: [Word; 2], equal: bool },
}

impl Prefix {
    /// Whether it takes a step.
    pub fn is_action(self) -> bool {
        !matches!(self, Prefix::Restrict { .. } | Prefix::Match { .. })
    }

    pub fn binds(self) -> Option<u32> {
        match self {
            Prefix::Input { variable, .. } | Prefix::Restrict { variable } => Some(variable),
            _ => None,
        }
    }

    /// The words that it uses without binding them.
    pub fn words_mut(&mut self) -> impl Iterator<Item = &mut Word> {
        let words = match self {
            Prefix::Silent | Prefix::Restrict { .. } => [None, None],
            Prefix::Input { channel, .. } => [Some(channel), None],
            Prefix::Output { channel, name } => [Some(channel), Some(name)],
            Prefix::Match { words, .. } => words.each_mut().map(Some),
        };
        words.into_iter().flatten()
    }
}

impl Node {
    pub fn operands(&self) -> &[u32] {
        match self {
            Node::Nil | Node::Call { .. } => &[],
            Node::Prefixed(_, next) => std::slice::from_ref(next),
            Node::Sum(operands) | Node::Parallel(operands) => operands,
        }
    }
}

impl Calculus {
    /// The operands of `node`, or the body that it calls.
    pub fn successors(&self, node: u32) -> &[u32] {
        match &self.nodes[node as usize] {
            &Node::Call { agent, .. } => std::slice::from_ref(&self.agents[agent as usize].body),
            other => other.operands(),
        }
    }
}

impl Automaton {
    /// The automaton of one of the `roots` of `calculus`. Its [`Definition`] has only its tags and constants.
    pub fn of_process(name: String, calculus: Arc<Calculus>, root: usize) -> Self {
        let has = |is_wanted: fn(&Prefix) -> bool| {
            calculus.nodes.iter().any(|node| matches!(node, Node::Prefixed(prefix, _) if is_wanted(prefix)))
        };
        let letters = [
            (INPUT, has(|prefix| matches!(prefix, Prefix::Input { .. }))),
            (OUTPUT, has(|prefix| matches!(prefix, Prefix::Output { .. }))),
        ];
        let letters =
            letters.into_iter().filter(|each| each.1).map(|each| Tag { arity: 2, ..Tag::bare(each.0) });
        let outside = Definition {
            name,
            states: vec![State { name: "start".into(), accepting: true }],
            tags: letters.chain([Tag::bare(SILENT)]).collect(),
            constants: calculus.constants.clone(),
            ..Definition::default()
        };
        let fresh = has(|prefix| matches!(prefix, Prefix::Restrict { .. }));
        let class = Class { fresh, stack: false, sharing: Sharing::Multiple, filling: Filling::Erasable };
        Self::with_body(outside, class, Body::Process(calculus, root))
    }
}
