//! Finds what each word and each call means, and refuses unguarded recursion.

use indexmap::IndexSet;
use rac_grammar::{closest, counted};
use rac_ir::calculus::{Calculus, Node, Word};
use rustc_hash::FxBuildHasher;

use super::MAX_NESTING;
use super::tree::Tree;
use crate::{ReadError, Span, quoted};

enum Task {
    Visit(u32),
    /// Gives a spelling back the variable that it had before.
    Restore(u32, Option<u32>),
}

pub(super) fn resolve(tree: &mut Tree) -> Result<(), ReadError> {
    let Tree { calculus, spans, spellings, binders, heads, .. } = tree;
    let mut agents = vec![None; spellings.len()];
    for (agent, (name, span)) in (0u32..).zip(heads.iter()) {
        if agents[*name as usize].replace(agent).is_some() || spellings[*name as usize] == "0" {
            let message = format!("the process {} is defined already", quoted(&spellings[*name as usize]));
            return Err(ReadError::new(span.clone(), message));
        }
    }
    let (mut scope, mut constants) = (vec![None; spellings.len()], IndexSet::<u32, FxBuildHasher>::default());
    let bodies = calculus
        .agents
        .iter()
        .zip(heads.iter())
        .map(|(agent, head)| (agent.body, agent.parameters.clone(), &head.1));
    for (body, parameters, head) in
        bodies.chain(calculus.roots.iter().map(|&root| (root, 0..0, &spans[root as usize])))
    {
        let mut tasks = Vec::new();
        for parameter in parameters {
            let spelling = binders[parameter as usize];
            if scope[spelling as usize].replace(parameter).is_some() {
                let message = format!("two parameters are called {}", quoted(&spellings[spelling as usize]));
                return Err(ReadError::new(head.clone(), message));
            }
            tasks.push(Task::Restore(spelling, None));
        }
        tasks.push(Task::Visit(body));
        while let Some(task) = tasks.pop() {
            let index = match task {
                Task::Visit(index) => index as usize,
                Task::Restore(spelling, variable) => {
                    scope[spelling as usize] = variable;
                    continue;
                }
            };
            let settle = |word: &mut Word| {
                let (Word::Constant(spelling) | Word::Variable(spelling)) = *word;
                let constant = || Word::Constant(constants.insert_full(spelling).0 as u32);
                *word = scope[spelling as usize].map_or_else(constant, Word::Variable);
            };
            match &mut calculus.nodes[index] {
                Node::Prefixed(prefix, _) => {
                    prefix.words_mut().for_each(settle);
                    if let Some(variable) = prefix.binds() {
                        let spelling = binders[variable as usize];
                        tasks.push(Task::Restore(spelling, scope[spelling as usize].replace(variable)));
                    }
                }
                Node::Call { agent, arguments } => {
                    let (name, span) = (&spellings[*agent as usize], &spans[index]);
                    let known = calculus.agents.iter().map(|agent| &*agent.name);
                    *agent = agents[*agent as usize]
                        .ok_or_else(|| undefined(name, arguments.len(), known, span))?;
                    let expected = calculus.agents[*agent as usize].parameters.len();
                    if arguments.len() != expected {
                        let (name, takes) = (quoted(name), counted(expected, "argument"));
                        let message = format!("{name} takes {takes}, but is given {}", arguments.len());
                        return Err(ReadError::new(span.clone(), message));
                    }
                    arguments.iter_mut().for_each(settle);
                }
                _ => {}
            }
            tasks.extend(calculus.nodes[index].operands().iter().rev().map(|&operand| Task::Visit(operand)));
        }
    }
    let spell = |&spelling: &u32| spellings[spelling as usize].to_string();
    (calculus.variables, calculus.constants) =
        (binders.iter().map(spell).collect(), constants.iter().map(spell).collect());
    require_guards(calculus, spans)
}

fn undefined<'a>(
    name: &str,
    arguments: usize,
    known: impl Iterator<Item = &'a str>,
    span: &Span,
) -> ReadError {
    let error = ReadError::new(span.clone(), format!("the process {} is not defined", quoted(name)));
    match closest(name, known) {
        Some(likely) => error.help(format!("did you mean {}?", quoted(likely))),
        None if arguments == 1 => error.help("an input needs a process after it, as in `a(x).0`"),
        None => error,
    }
}

/// Every way from a node must come to an action or end, within the limit on sums and parallels.
fn require_guards(calculus: &Calculus, spans: &[Span]) -> Result<(), ReadError> {
    const OPEN: usize = usize::MAX;
    let unguarded = |node: u32| match calculus.nodes[node as usize] {
        Node::Prefixed(prefix, _) if prefix.is_action() => &[],
        _ => calculus.successors(node),
    };
    let mut depths = vec![None; calculus.nodes.len()];
    for first in (0..depths.len() as u32).rev() {
        let mut path = Vec::from_iter(depths[first as usize].is_none().then_some((first, 0)));
        while let Some((node, done)) = path.pop() {
            depths[node as usize] = Some(OPEN);
            let Some(&next) = unguarded(node).get(done) else {
                let below =
                    unguarded(node).iter().filter_map(|&next| depths[next as usize]).max().unwrap_or(0);
                let depth = below + usize::from(unguarded(node).len() > 1);
                if depth > MAX_NESTING {
                    let message = format!(
                        "`+` and `|` are nested more than {MAX_NESTING} deep, with no action between"
                    );
                    return Err(ReadError::new(spans[node as usize].clone(), message));
                }
                depths[node as usize] = Some(depth);
                continue;
            };
            path.push((node, done + 1));
            match depths[next as usize] {
                None => path.push((next, 0)),
                Some(OPEN) => return Err(recursion(calculus, &path, spans)),
                Some(_) => {}
            }
        }
    }
    Ok(())
}

/// `path` ends in a cycle, so its last call is on that.
fn recursion(calculus: &Calculus, path: &[(u32, usize)], spans: &[Span]) -> ReadError {
    let mut calls = path.iter().filter_map(|&(node, _)| match calculus.nodes[node as usize] {
        Node::Call { agent, .. } => {
            Some((&*calculus.agents[agent as usize].name, spans[node as usize].clone()))
        }
        _ => None,
    });
    let (name, span) = calls.next_back().unwrap_or_default();
    ReadError::new(span, format!("unguarded recursion: {} calls itself before it takes a step", quoted(name)))
        .help("put an input, an output or `_t.` before the call")
}
