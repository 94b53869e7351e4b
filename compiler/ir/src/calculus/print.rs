//! A running process in the syntax of its file.

use super::{Calculus, Dialect, Node, Prefix, Word};

/// In bytes: after so many of one thread, and of all, the rest is left out.
const THREAD_ROOM: usize = 200;
const ROOM: usize = 2000;

/// One of the processes that run side by side.
#[derive(Clone, Debug)]
pub struct Thread<N> {
    pub node: u32,
    /// The name of each variable that it still needs.
    pub names: Vec<(u32, N)>,
}

struct Printer<'a> {
    calculus: &'a Calculus,
    /// The spellings of the variables in scope, the innermost last.
    scope: Vec<(u32, String)>,
    text: String,
}

impl Calculus {
    /// The `threads` side by side, within the restriction of `secrets`. A name that no longer matters shows as `_`.
    pub fn print(&self, secrets: &[String], threads: Vec<Thread<String>>) -> String {
        let (count, mut text) = (threads.len(), String::new());
        for (index, Thread { node, names }) in threads.into_iter().enumerate() {
            text += if index > 0 { " | " } else { "" };
            if text.len() > ROOM {
                text += &format!("… and {} more", count - index);
                break;
            }
            let mut printer = Printer { calculus: self, scope: names, text: String::new() };
            match self.agents.binary_search_by_key(&node, |agent| agent.body) {
                Ok(agent) => printer.call(agent, self.agents[agent].parameters.clone().map(Word::Variable)),
                Err(_) => printer.node(node, count > 1 || !secrets.is_empty()),
            }
            text += &printer.text;
        }
        let restrictions =
            String::from_iter(secrets.iter().take(THREAD_ROOM).map(|secret| format!("${secret}.")));
        match count {
            0 => "0".into(),
            2.. if !secrets.is_empty() => format!("{restrictions}({text})"),
            _ => restrictions + &text,
        }
    }
}

impl Printer<'_> {
    fn spell(&self, word: Word) -> &str {
        match word {
            Word::Constant(constant) => &self.calculus.constants[constant as usize],
            Word::Variable(wanted) => {
                self.scope.iter().rfind(|(variable, _)| *variable == wanted).map_or("_", |(_, name)| name)
            }
        }
    }

    /// A spelling for `variable` that captures no name in scope.
    fn bind(&mut self, variable: u32) -> String {
        let written = &self.calculus.variables[variable as usize];
        let is_free = |name: &String| {
            self.scope.iter().all(|(_, taken)| taken != name)
                && (name == written || !self.calculus.constants.contains(name))
        };
        let numbered = (2..).map(|number: u32| format!("{written}{number}"));
        let name = std::iter::once(written.clone()).chain(numbered).find(is_free).unwrap_or_default();
        self.scope.push((variable, name.clone()));
        name
    }

    fn call(&mut self, agent: usize, arguments: impl Iterator<Item = Word>) {
        let arguments = Vec::from_iter(arguments.take(THREAD_ROOM).map(|word| self.spell(word))).join(",");
        self.text += &self.calculus.agents[agent].name;
        if !arguments.is_empty() || self.calculus.dialect == Dialect::Rabit {
            self.text += &format!("({arguments})");
        }
    }

    fn prefix(&mut self, prefix: Prefix) -> String {
        match prefix {
            Prefix::Silent => "_t.".into(),
            Prefix::Input { channel, variable } => {
                let channel = self.spell(channel).to_owned();
                format!("{channel}({}).", self.bind(variable))
            }
            Prefix::Output { channel, name } => format!("{}<{}>.", self.spell(channel), self.spell(name)),
            Prefix::Restrict { variable } => format!("${}.", self.bind(variable)),
            Prefix::Match { words: [a, b], equal } => {
                let differs = if self.calculus.dialect == Dialect::Rabit { "#" } else { "!=" };
                format!("[{}{}{}]", self.spell(a), if equal { "=" } else { differs }, self.spell(b))
            }
        }
    }

    /// Whether a match in pifra's syntax would reach from `node` over what follows it.
    fn reaches_on(&self, mut node: u32) -> bool {
        while let Node::Prefixed(prefix, next) = self.calculus.nodes[node as usize] {
            if matches!(prefix, Prefix::Match { .. }) {
                return self.calculus.dialect == Dialect::Pifra;
            }
            node = next;
        }
        false
    }

    /// Every call adds to the text before the next, so the room bounds the recursion.
    fn node(&mut self, node: u32, is_operand: bool) {
        if self.text.len() > THREAD_ROOM {
            return self.text.push('…');
        }
        let (calculus, outer) = (self.calculus, self.scope.len());
        let own = &calculus.nodes[node as usize];
        let is_bracketed = is_operand && (own.operands().len() > 1 || self.reaches_on(node));
        self.text.extend(is_bracketed.then_some('('));
        match own {
            Node::Nil => self.text.push('0'),
            Node::Call { agent, arguments } => self.call(*agent as usize, arguments.iter().copied()),
            &Node::Prefixed(prefix, next) => {
                let prefix = self.prefix(prefix);
                self.text += &prefix;
                self.node(next, calculus.nodes[next as usize].operands().len() > 1);
            }
            Node::Sum(operands) | Node::Parallel(operands) => {
                for (index, &operand) in operands.iter().enumerate() {
                    if index > 0 {
                        self.text += if matches!(own, Node::Sum(_)) { " + " } else { " | " };
                    }
                    let is_full = self.text.len() > THREAD_ROOM;
                    self.node(operand, true);
                    if is_full {
                        break;
                    }
                }
            }
        }
        self.text.extend(is_bracketed.then_some(')'));
        self.scope.truncate(outer);
    }
}
