//! The words that the user has declared or used.

use rac_frontend::{FileId, Location};
use rac_grammar::TokenKind as T;
use rac_grammar::ast::{self, StackAction, StatementKind, Target, Test};
use rac_grammar::counted;
use rustc_hash::FxHashSet;

use super::Completer;
use crate::reader::Mention;
use crate::scanner::Slot;
use crate::search::{File, connected, files_of, spellings};
use crate::text::{name_at, one_line, quote};
use crate::{Access, Completion, CompletionKind, SymbolKind, tree};

/// The symbols that have been offered, by name and number of indices.
type Offered = FxHashSet<(String, usize)>;

impl<'a> Completer<'a> {
    /// The states or the registers of the automaton at hand.
    pub(super) fn members(&mut self, kind: SymbolKind) {
        let Some(owner) = self.reader.owner() else { return };
        let index = self.analysis.index(owner.file);
        let is_declaration = |mention: &Mention| mention.access == Access::Declaration;
        let must_be_declared = kind == SymbolKind::Register
            || self.reader.scanner.slot() != Slot::DeclaredState
                && index.owned(owner, kind).any(is_declaration);
        let mut offered = Offered::default();
        for mention in index.owned(owner, kind) {
            if is_declaration(mention) || !must_be_declared && mention.slot != Slot::At {
                self.symbol(owner.file, mention, &mut offered);
            }
        }
        self.foreign(owner, kind, &mut offered);
    }

    /// What a term can be, nearest first.
    pub(super) fn values(&mut self) {
        for variable in self.reader.bound.clone() {
            self.add_symbol(variable.kind, self.analysis.written(variable.span).into());
        }
        self.members(SymbolKind::Register);
        self.names();
    }

    pub(super) fn names(&mut self) {
        let mut offered = Offered::default();
        for owner in self.partners() {
            let files = [owner.file].into_iter().chain((owner.file != FileId::ROOT).then_some(FileId::ROOT));
            for file in files {
                for mention in self.analysis.index(file).owned(owner, SymbolKind::Name) {
                    self.symbol(file, mention, &mut offered);
                }
            }
            self.foreign(owner, SymbolKind::Name, &mut offered);
        }
    }

    pub(super) fn integers(&mut self) {
        let mut offered = FxHashSet::default();
        for binder in self.reader.integers.clone().into_iter().rev() {
            let name = self.analysis.written(binder.span);
            if offered.insert(name) {
                self.add_symbol(binder.kind, name.into());
            }
        }
        for name in self
            .analysis
            .index(FileId::ROOT)
            .namespace
            .constants
            .keys()
            .filter(|name| !offered.contains(name.as_str()))
        {
            self.add_symbol(SymbolKind::Constant, name.clone());
        }
    }

    /// The tags to hide or rename, without places for names: those of the part at hand, or else of all that the
    /// system is joined with.
    pub(super) fn tags_of_parts(&mut self) {
        let own = self
            .reader
            .part()
            .filter(|&part| self.reader.scanner.slot() == Slot::OldTag && !self.analysis.is_system(part));
        let mut offered = Offered::default();
        for owner in own.map_or_else(|| self.partners(), |part| vec![part]) {
            for tag in self
                .analysis
                .index(owner.file)
                .owned(owner, SymbolKind::Tag)
                .filter(|tag| matches!(tag.slot, Slot::Tag | Slot::NewTag))
            {
                self.symbol(owner.file, tag, &mut offered);
            }
            self.foreign(owner, SymbolKind::Tag, &mut offered);
        }
    }

    pub(super) fn automata(&mut self) {
        let (analysis, has_arguments) = (self.analysis, self.next == Some(T::OpenParen));
        for (name, declared) in &analysis.index(FileId::ROOT).namespace.automata {
            let item = self.add_symbol(SymbolKind::Automaton, name.clone());
            let Some(body) = declared.body else { continue };
            item.detail = Some(analysis.automaton_header(body));
            let signature =
                analysis.written_automaton(body).and_then(|(automaton, _)| automaton.signature.as_ref());
            if let Some(signature) = signature.filter(|_| !has_arguments) {
                let parameters =
                    signature.parameters.iter().map(|word| word.text(analysis.text(body.file)).into());
                add_arguments(item, 0, parameters.collect());
            }
        }
    }

    /// Tags or stack tags, with a place for each name that they carry.
    pub(super) fn tags(&mut self, kind: SymbolKind) {
        let (analysis, in_word) = (self.analysis, self.reader.scanner.slot() == Slot::LetterTag);
        let mut owners = self.partners();
        if in_word {
            owners.truncate(if owners.first().is_some_and(|&owner| analysis.is_system(owner)) {
                owners.len()
            } else {
                1
            });
        } else if kind == SymbolKind::Tag {
            // A new automaton is usually written to be compared with one that is there already.
            let partners = FxHashSet::from_iter(owners.clone());
            let visible =
                analysis.index(FileId::ROOT).namespace.automata.values().filter_map(|declared| declared.body);
            owners.extend(visible.filter(|body| !partners.contains(body)).take(MOST_AUTOMATA));
        }
        let is_pushed = kind == SymbolKind::StackTag && !self.reader.scanner.is_popping;
        let placeholder = |position: usize| match () {
            () if in_word => format!("'{}", char::from(b'a' + (position % 26) as u8)),
            () if is_pushed => "value".into(),
            () => "any".into(),
        };
        let has_arguments = matches!(self.next, Some(T::OpenParen | T::OpenBracket));
        let mut offered = Offered::default();
        for owner in owners {
            let first = self.items.len();
            let mut arities = Vec::new();
            let uses = analysis
                .index(owner.file)
                .owned(owner, kind)
                .filter(|tag| !matches!(tag.slot, Slot::LetterTag | Slot::OldTag));
            let mut uses: Vec<_> = uses.map(|tag| (tag, self.transition_of(owner, tag))).collect();
            // Only a transition that parses tells how many names there are.
            uses.sort_by_key(|(_, transition)| transition.is_none());
            for (tag, transition) in uses {
                if let Some(indices) = self.symbol(owner.file, tag, &mut offered) {
                    arities.push((
                        indices,
                        transition.map_or(0, |transition| self.arity(owner, tag, transition)),
                    ));
                }
            }
            let foreign = analysis.syntax.foreign(owner.file).filter(|_| kind == SymbolKind::Tag);
            for tag in foreign.iter().flat_map(|definition| &definition.tags).filter(|tag| !tag.is_silent()) {
                if offered.insert((tag.name.clone(), 0)) {
                    self.add_symbol(kind, quote(kind, &tag.name));
                    arities.push((0, tag.arity as usize));
                }
            }
            for (item, (indices, arity)) in self.items[first..].iter_mut().zip(arities) {
                let names = counted(arity, "name");
                item.detail =
                    Some(format!("{} of {}, with {names}", kind.noun(), analysis.automaton_name(owner)));
                if !has_arguments {
                    add_arguments(
                        item,
                        indices,
                        (0..arity.min(MOST_PLACEHOLDERS)).map(placeholder).collect(),
                    );
                }
            }
        }
    }

    /// The automaton at hand, then those that checks connect with it.
    fn partners(&self) -> Vec<Location> {
        let Some(owner) = self.reader.owner() else { return Vec::new() };
        let files: Vec<_> = files_of(self.analysis).collect();
        let root = File { analysis: self.analysis, id: FileId::ROOT };
        let reached = connected(&files, root.place(owner));
        let visible = self
            .analysis
            .index(FileId::ROOT)
            .namespace
            .automata
            .values()
            .filter_map(|declared| declared.body);
        let others = visible.filter(|&body| body != owner && reached.contains(&root.place(body)));
        [owner].into_iter().chain(others.take(MOST_AUTOMATA)).collect()
    }

    fn transition_of(&self, owner: Location, tag: &Mention) -> Option<&'a ast::Transition> {
        match &tree::around(self.analysis.statements(owner.file), tag.span.start).last()?.kind {
            StatementKind::Transition(transition) => Some(transition),
            _ => None,
        }
    }

    /// The number of names that a tag carries. A range counts as one item unless an instance tells better.
    fn arity(&self, owner: Location, tag: &Mention, transition: &ast::Transition) -> usize {
        match (tag.kind, transition.stack.as_ref().map(|stack| &stack.action)) {
            (SymbolKind::StackTag, Some(StackAction::Push(values))) => values.len(),
            (SymbolKind::StackTag, Some(StackAction::Pop(arguments))) => arguments.len(),
            _ if transition.arguments.iter().any(is_list) => {
                let name = name_at(self.analysis.text(owner.file), tag.span);
                let mut tags =
                    self.analysis.instances(owner).flat_map(|(_, instance)| &instance.automaton.tags);
                tags.find(|known| known.name == name)
                    .map_or(transition.arguments.len(), |known| known.arity as usize)
            }
            _ => transition.arguments.len(),
        }
    }

    /// Offers a word unless it is on offer or is the one being typed. Gives the number of its indices.
    fn symbol(&mut self, file: FileId, mention: &Mention, offered: &mut Offered) -> Option<usize> {
        if file.at(mention.span) == FileId::ROOT.at(self.word) {
            return None;
        }
        let text = self.analysis.text(file);
        let spelling = ast::Word { span: mention.span }.text(text);
        let (whole, indices) = self.analysis.index(file).with_indices(mention.span);
        let quoted = quote(mention.kind, &spelling);
        offered.insert((spelling.into(), indices)).then_some(())?;
        let has_indices = self.next == Some(T::OpenBracket);
        let item = self.add_symbol(mention.kind, quoted);
        if indices > 0 {
            item.detail = Some(format!("{} {}", mention.kind.noun(), one_line(&text[whole.range()])));
            let brackets: String = (1..=indices).map(|stop| format!("[${stop}]")).collect();
            item.snippet = (!has_indices).then(|| escape(&item.text) + &brackets);
        }
        Some(indices)
    }

    fn foreign(&mut self, owner: Location, kind: SymbolKind, offered: &mut Offered) {
        let Some(definition) = self.analysis.syntax.foreign(owner.file) else { return };
        for spelling in spellings(definition, kind) {
            if offered.insert((spelling.clone(), 0)) {
                self.add_symbol(kind, quote(kind, spelling));
            }
        }
    }

    fn add_symbol(&mut self, kind: SymbolKind, written: String) -> &mut Completion {
        let item = self.add(CompletionKind::Symbol(kind), written);
        item.detail = Some(kind.noun().into());
        item
    }
}

/// Each automaton whose words are offered costs a pass over its file.
const MOST_AUTOMATA: usize = 50;
const MOST_PLACEHOLDERS: usize = 26;

fn is_list(argument: &ast::Argument) -> bool {
    matches!(&argument.test, Test::Equals(term) if term.has_range())
        || matches!(&argument.target, Some(Target::Store(registers)) if registers.has_range())
}

/// Appends `(...)` to a snippet that has `stops` tab stops so far.
fn add_arguments(item: &mut Completion, stops: usize, placeholders: Vec<String>) {
    if placeholders.is_empty() {
        return;
    }
    let arguments: Vec<_> =
        (stops + 1..).zip(placeholders).map(|(stop, text)| format!("${{{stop}:{text}}}")).collect();
    let head = item.snippet.take().unwrap_or_else(|| escape(&item.text));
    item.snippet = Some(format!("{head}({})", arguments.join(", ")));
}

fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('$', r"\$").replace('}', r"\}")
}
