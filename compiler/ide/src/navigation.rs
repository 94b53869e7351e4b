//! Go to definition, references and highlights. A family such as `q[1]`, `q[i]` counts as one symbol.

use rac_frontend::{FileId, Location, Span};

use crate::reader::Mention;
use crate::scanner::Slot;
use crate::search::{File, Search};
use crate::{Access, Analysis, Highlight, Reference, SymbolKind, Target};

impl Analysis {
    /// A state that is not declared is defined where it is initial, or else where it is first left. A tag or
    /// a name is defined by its first use.
    pub fn definition(&self, offset: u32) -> Option<Target> {
        let index = self.index(FileId::ROOT);
        if let Some(mention) = index.mention_at(offset) {
            return Some(Target { origin: mention.span, location: self.defined_at(mention)? });
        }
        let origin = index.token_at(offset)?.span;
        let file = self.syntax.imported(FileId::ROOT.at(origin))?;
        Some(Target { origin, location: file.at(Span::at(0)) })
    }

    /// `others` are current analyses of the files that may import this one or its imports. They may include
    /// `self`.
    pub fn references<'a>(&'a self, offset: u32, others: &[&'a Analysis]) -> Vec<Reference<'a>> {
        let Some(search) = self.search_at(offset, others) else { return Vec::new() };
        let reference = |(file, mention): (File<'a>, &Mention)| Reference {
            file: file.source(),
            span: mention.span,
            access: mention.access,
        };
        search.mentions().map(reference).collect()
    }

    pub fn highlights(&self, offset: u32) -> Vec<Highlight> {
        let Some(search) = self.search_at(offset, &[]) else { return Vec::new() };
        let in_root = search.mentions().take_while(|(file, _)| file.id == FileId::ROOT);
        in_root.map(|(_, mention)| Highlight { span: mention.span, access: mention.access }).collect()
    }

    pub(crate) fn search_at<'a>(&'a self, offset: u32, others: &[&'a Analysis]) -> Option<Search<'a>> {
        Search::new(self, self.index(FileId::ROOT).mention_at(offset)?, others)
    }

    pub(crate) fn defined_at(&self, mention: &Mention) -> Option<Location> {
        use SymbolKind::*;
        let owner = mention.owner?;
        match mention.kind {
            Automaton if mention.slot == Slot::Alias => return self.body_of(owner),
            Automaton | Variable | Parameter | LoopVariable | Constant => return Some(owner),
            _ => {}
        }
        let search = Search::new(self, mention, &[])?;
        if let Some(foreign) = search.foreign_owner(&search.name).filter(|file| file.id == owner.file) {
            return Some(foreign.id.at(Span::at(0)));
        }
        let indices = |file: FileId, word: Span| {
            let whole = self.index(file).with_indices(word).0;
            &self.text(file)[word.end as usize..whole.end as usize]
        };
        let own_indices = indices(FileId::ROOT, mention.span);
        let rank = |&(file, candidate): &(File, &Mention)| {
            let by_slot = [Slot::InitialState, Slot::From].iter().position(|&slot| slot == candidate.slot);
            (
                candidate.access != Access::Declaration,
                matches!(candidate.slot, Slot::At | Slot::LetterTag | Slot::OldTag),
                candidate.owner != Some(owner),
                indices(file.id, candidate.span) != own_indices,
                by_slot.unwrap_or(usize::MAX),
            )
        };
        let (file, best) = search.mentions().min_by_key(rank)?;
        let is_undefined = match best.kind {
            Register => best.access != Access::Declaration,
            _ => matches!(best.slot, Slot::At | Slot::LetterTag),
        };
        (!is_undefined).then(|| file.id.at(best.span))
    }
}
