//! Finds the mentions of a symbol in the files of several analyses.

use std::borrow::Cow;
use std::path::Path;

use rac_frontend::{FileId, Location, SourceFile};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::reader::Mention;
use crate::text::name_at;
use crate::{Analysis, SymbolKind};

/// A place that means the same in every analysis: a file's identity and an offset.
pub(crate) type Place<'a> = (&'a Path, u32);

/// A file as one analysis has it.
#[derive(Clone, Copy)]
pub(crate) struct File<'a> {
    pub analysis: &'a Analysis,
    pub id: FileId,
}

impl<'a> File<'a> {
    pub fn source(self) -> &'a SourceFile {
        &self.analysis.compilation.sources[self.id]
    }

    pub fn identity(self) -> &'a Path {
        &self.analysis.identities[self.id.index()]
    }

    pub fn place(self, location: Location) -> Place<'a> {
        (&self.analysis.identities[location.file.index()], location.span.start)
    }

    pub fn name(self, mention: &Mention) -> Cow<'a, str> {
        name_at(&self.source().text, mention.span)
    }
}

/// All that is known of one symbol.
pub(crate) struct Search<'a> {
    pub kind: SymbolKind,
    pub name: Cow<'a, str>,
    /// Each file once, the root first.
    pub files: Vec<File<'a>>,
    /// Its owner and, for what the sides of a check share, every automaton that checks connect with that.
    pub owners: FxHashSet<Place<'a>>,
}

impl<'a> Search<'a> {
    /// `mention` is in the root file of `analysis`. Gives `None` if it names nothing.
    pub fn new(analysis: &'a Analysis, mention: &Mention, others: &[&'a Analysis]) -> Option<Self> {
        use SymbolKind::*;
        let root = File { analysis, id: FileId::ROOT };
        let mut files = vec![root];
        if !matches!(mention.kind, Variable | Parameter | LoopVariable) {
            let mut seen = FxHashSet::from_iter([root.identity()]);
            let all = [analysis].into_iter().chain(others.iter().copied()).flat_map(files_of);
            files.extend(all.filter(|file| seen.insert(file.identity())));
        }
        let owner = root.place(mention.owner?);
        let owners = match mention.kind {
            Tag | StackTag | Name => connected(&files, owner),
            _ => FxHashSet::from_iter([owner]),
        };
        Some(Self { kind: mention.kind, name: root.name(mention), files, owners })
    }

    pub fn mentions(&self) -> impl Iterator<Item = (File<'a>, &'a Mention)> {
        self.siblings(self.kind, &self.name)
    }

    /// The mentions of another symbol of the same owners.
    pub fn siblings(&self, kind: SymbolKind, name: &str) -> impl Iterator<Item = (File<'a>, &'a Mention)> {
        self.files.iter().flat_map(move |&file| {
            let is_sibling = move |mention: &&Mention| {
                mention.kind == kind
                    && file.name(mention) == name
                    && mention.owner.is_some_and(|owner| self.owners.contains(&file.place(owner)))
            };
            let mentions = &file.analysis.index(file.id).findings.mentions;
            mentions.iter().filter(is_sibling).map(move |mention| (file, mention))
        })
    }

    /// The owner in another format that has something of this kind called `name`.
    pub fn foreign_owner(&self, name: &str) -> Option<File<'a>> {
        self.files.iter().copied().find(|file| {
            self.owners.contains(&(file.identity(), 0))
                && file.analysis.syntax.foreign(file.id).is_some_and(|definition| {
                    spellings(definition, self.kind).any(|spelling| crate::text::stem(spelling) == name)
                })
        })
    }
}

pub(crate) fn files_of(analysis: &Analysis) -> impl Iterator<Item = File<'_>> {
    analysis.compilation.sources.iter().map(move |(id, _)| File { analysis, id })
}

/// The things of one kind that a definition has.
pub(crate) fn spellings(
    definition: &rac_ir::Definition,
    kind: SymbolKind,
) -> Box<dyn Iterator<Item = &String> + '_> {
    match kind {
        SymbolKind::State => Box::new(definition.states.iter().map(|state| &state.name)),
        SymbolKind::Register => Box::new(definition.registers.iter()),
        SymbolKind::Tag => {
            Box::new(definition.tags.iter().filter(|tag| !tag.is_silent()).map(|tag| &tag.name))
        }
        SymbolKind::Name => {
            Box::new(definition.constants.iter().chain(definition.initial.registers.iter().flatten()))
        }
        _ => Box::new(std::iter::empty()),
    }
}

/// The automata that a chain of checks connects with `start`.
pub(crate) fn connected<'a>(files: &[File<'a>], start: Place<'a>) -> FxHashSet<Place<'a>> {
    let mut neighbours = FxHashMap::<_, Vec<_>>::default();
    for file in files {
        for pair in &file.analysis.index(file.id).findings.compared {
            let [left, right] = pair.map(|side| file.place(side));
            neighbours.entry(left).or_default().push(right);
            neighbours.entry(right).or_default().push(left);
        }
    }
    let (mut reached, mut pending) = (FxHashSet::default(), vec![start]);
    while let Some(place) = pending.pop() {
        reached.insert(place);
        pending.extend(neighbours.remove(&place).unwrap_or_default());
    }
    reached
}
