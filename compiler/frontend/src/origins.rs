//! Where each transition was written, and how it reads with its parameters and loop variables filled in.

use std::sync::Arc;

use rac_grammar::ast::{Index, StatementKind};
use rac_grammar::{Span, Token, TokenKind, lex};
use rac_ir::TransitionId;

use crate::constants::Constants;
use crate::names::Table;
use crate::report::{Fallible, Report};
use crate::scope::Scope;
use crate::{FileId, Location, Sources};

/// Where each transition of an automaton was written. Clones share the tables.
#[derive(Clone, Debug)]
pub struct Origins {
    file: FileId,
    spans: Arc<[Span]>,
    /// Absent for a file in another format.
    iterations: Option<Arc<Iterations>>,
    /// Of a system: those of each part, after the number of its first transition.
    parts: Option<Arc<[(u32, Origins)]>>,
    /// Of a flattened model: the written transition that each of its own stands for.
    sites: Option<Arc<[TransitionId]>>,
}

/// The values of the variables at each transition, as a tree: an iteration shares those of the loops around it.
#[derive(Debug, Default)]
pub(crate) struct Iterations {
    constants: Option<Arc<Constants>>,
    names: Table,
    variables: Vec<Variable>,
    /// For each transition, its innermost variable.
    innermost: Vec<Option<u32>>,
    /// The variables of the latest transition, outermost first.
    path: Vec<u32>,
}

#[derive(Debug)]
struct Variable {
    name: u32,
    value: i64,
    outer: Option<u32>,
}

impl Iterations {
    /// Notes the variables of the next transition.
    pub fn record(&mut self, scope: &mut Scope, span: Span) -> Fallible {
        self.constants = self.constants.take().or_else(|| scope.constants.cloned());
        self.path.truncate(std::mem::replace(&mut scope.unchanged, scope.variables.len()));
        for depth in self.path.len()..scope.variables.len() {
            let (name, value) = scope.variables[depth].clone();
            let name = self.names.intern(scope, &name, span)? as u32;
            self.variables.push(Variable { name, value, outer: self.path.last().copied() });
            self.path.push(self.variables.len() as u32 - 1);
            scope.spend(0, size_of::<Variable>(), span)?;
        }
        self.innermost.push(self.path.last().copied());
        Ok(())
    }

    /// Each of the bracketed `indices` with its value at `transition`.
    fn evaluate(&self, transition: TransitionId, indices: &[&str]) -> Option<Vec<String>> {
        let text = format!("final q{};", indices.concat());
        let parse = rac_grammar::parse(&text);
        let StatementKind::Final(items) = &parse.statements.first()?.kind else { return None };
        let (names, mut report) = (Vec::from_iter(self.names.iter()), Report::default());
        let mut scope = Scope::new(FileId::ROOT, &text, self.constants.as_ref(), &mut report);
        let variable = |index: Option<u32>| self.variables.get(index? as usize);
        let in_scope =
            std::iter::successors(variable(self.innermost[transition.index()]), |v| variable(v.outer));
        scope.variables = in_scope.map(|v| (names[v.name as usize].into(), v.value)).collect();
        scope.variables.reverse();
        let value = |index: &Index| {
            let first = scope.evaluate(&index.first).ok()?;
            let last = index.last.as_ref().map_or(Ok(first), |last| scope.evaluate(last)).ok()?;
            Some(if first == last { format!("[{first}]") } else { format!("[{first}..{last}]") })
        };
        items.first()?.indices.iter().map(value).collect()
    }
}

impl Origins {
    pub(crate) fn new(file: FileId, spans: Arc<[Span]>, iterations: Iterations) -> Self {
        Self { iterations: Some(Arc::new(iterations)), ..Self::foreign(file, spans) }
    }

    pub(crate) fn foreign(file: FileId, spans: Arc<[Span]>) -> Self {
        Self { file, spans, iterations: None, parts: None, sites: None }
    }

    /// `spans` are those of the statements that made the `parts`.
    pub(crate) fn of_system(file: FileId, spans: Arc<[Span]>, parts: Arc<[(u32, Origins)]>) -> Self {
        Self { parts: Some(parts), ..Self::foreign(file, spans) }
    }

    /// For an automaton whose transitions stand for these `sites`. They have places, but no text.
    pub fn flattened(&self, sites: Vec<TransitionId>) -> Self {
        Self { sites: Some(sites.into()), ..self.clone() }
    }

    /// The statement that made a part of a system.
    pub fn part(&self, index: usize) -> Location {
        self.file.at(self.spans[index])
    }

    /// The automaton in which a transition is written, and its number there.
    fn find(&self, transition: TransitionId) -> (&Self, TransitionId) {
        let transition = self.sites.as_ref().map_or(transition, |sites| sites[transition.index()]);
        let Some(parts) = &self.parts else { return (self, transition) };
        let (first, part) = &parts[parts.partition_point(|part| part.0 <= transition.0) - 1];
        part.find(TransitionId(transition.0 - first))
    }

    pub fn file(&self) -> FileId {
        self.file
    }

    pub fn get(&self, transition: TransitionId) -> Location {
        let (origins, transition) = self.find(transition);
        origins.file.at(origins.spans[transition.index()])
    }

    /// A transition of a `.ra` file on one line, without comments, and with the value of each index.
    pub fn statement(&self, sources: &Sources, transition: TransitionId) -> Option<String> {
        self.excerpt(sources, transition, |tokens| Some(tokens))
    }

    /// The part of [`Origins::statement`] between `on` and `;`. A silent step has none.
    pub fn label(&self, sources: &Sources, transition: TransitionId) -> Option<String> {
        self.excerpt(sources, transition, |tokens| {
            let arrow = tokens.iter().position(|token| token.kind == TokenKind::Arrow)?;
            // The word after the arrow is a state, even if it is `on`.
            let on = (arrow + 2..tokens.len()).find(|&at| tokens[at].kind == TokenKind::On)?;
            tokens[on + 1..].split(|token| token.kind == TokenKind::Semicolon).next()
        })
    }

    fn excerpt(
        &self,
        sources: &Sources,
        transition: TransitionId,
        select: impl FnOnce(&[Token]) -> Option<&[Token]>,
    ) -> Option<String> {
        let text = sources.text(self.get(transition));
        let (origins, transition) = self.find(transition);
        let iterations = origins.iterations.as_ref().filter(|_| self.sites.is_none())?;
        let mut tokens = lex(text);
        tokens.retain(|token| !token.kind.is_comment());
        let pieces = pieces(select(&tokens)?);
        let written = |piece: &Span| &text[piece.range()];
        let indices: Vec<&str> = pieces.iter().map(written).filter(|piece| piece.starts_with('[')).collect();
        let mut values =
            if indices.is_empty() { Vec::new() } else { iterations.evaluate(transition, &indices)? }
                .into_iter();
        let (mut line, mut end) = (String::new(), 0);
        for piece in &pieces {
            let word = written(piece);
            let is_snug = line.is_empty() || line.ends_with('(') || word.starts_with([')', ',', ';', '[']);
            line.extend((end < piece.start && !is_snug).then_some(' '));
            line += &if word.starts_with('[') { values.next()? } else { word.replace(char::is_control, " ") };
            end = piece.end;
        }
        Some(line)
    }
}

/// The spans of `tokens`, with one for a whole index.
fn pieces(tokens: &[Token]) -> Vec<Span> {
    let (mut pieces, mut in_index) = (Vec::<Span>::new(), false);
    for token in tokens {
        match pieces.last_mut().filter(|_| in_index) {
            Some(index) => *index = index.to(token.span),
            None => pieces.push(token.span),
        }
        in_index =
            token.kind == TokenKind::OpenBracket || (in_index && token.kind != TokenKind::CloseBracket);
    }
    pieces
}
