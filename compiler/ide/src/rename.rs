//! Renaming, which keeps the meaning of every file or refuses.

use rac_frontend::{FileId, Span};
use rac_grammar::{TokenKind, ast, lex};

use crate::reader::Mention;
use crate::search::{File, Search, files_of};
use crate::text::{quote, stem};
use crate::{Analysis, FileEdits, Renamable, RenameError, SymbolKind, TextEdit};

impl Analysis {
    pub fn prepare_rename(&self, offset: u32) -> Result<Renamable, RenameError> {
        let (mention, search) = self.renamable(offset, &[])?;
        Ok(Renamable { span: mention.span, placeholder: search.name.into() })
    }

    /// `new_name` may be quoted or not. `others` are as for [`Analysis::references`].
    ///
    /// A tag or a name changes in all the automata that checks connect, because their sides share it.
    pub fn rename<'a>(
        &'a self,
        offset: u32,
        new_name: &str,
        others: &[&'a Analysis],
    ) -> Result<Vec<FileEdits<'a>>, RenameError> {
        let (mention, search) = self.renamable(offset, others)?;
        let name = read_name(search.kind, new_name)?;
        if name == search.name {
            return Ok(Vec::new());
        }
        refuse_stale(&search, others)?;
        if let Some(rival) = self.rival(mention, &search, &name) {
            return Err(RenameError(format!("`{}` is taken by {rival}", quote(search.kind, &name))));
        }
        let mut changes: Vec<FileEdits> = Vec::new();
        for (file, mention) in search.mentions() {
            let edit = respell(&file.source().text, mention, &name);
            match changes.last_mut() {
                Some(last) if std::ptr::eq(last.file, file.source()) => last.edits.push(edit),
                _ => changes.push(FileEdits { file: file.source(), edits: vec![edit] }),
            }
        }
        Ok(changes)
    }

    fn renamable<'a>(
        &'a self,
        offset: u32,
        others: &[&'a Analysis],
    ) -> Result<(&'a Mention, Search<'a>), RenameError> {
        let mention = self.index(FileId::ROOT).mention_at(offset);
        let mention = mention.ok_or_else(|| RenameError("there is nothing to rename here".into()))?;
        let written = self.written(mention.span);
        let search = Search::new(self, mention, others)
            .ok_or_else(|| RenameError(format!("cannot find where `{written}` is declared")))?;
        match search.foreign_owner(&search.name) {
            None => Ok((mention, search)),
            Some(file) => Err(RenameError(format!(
                "`{written}` is also written in `{}`, which is not a `.ra` file",
                file.analysis.file_name(file.id)
            ))),
        }
    }

    /// Describes the thing that is already called `name` and could be confused with the renamed symbol.
    fn rival(&self, mention: &Mention, search: &Search, name: &str) -> Option<String> {
        use SymbolKind::*;
        let root = search.files[0];
        let owner = mention.owner?;
        let binder_in = |file: File, scope: Span, kinds: &[SymbolKind]| {
            let binders = &file.analysis.index(file.id).findings.binders;
            let rival = binders.iter().find(|binder| {
                kinds.contains(&binder.kind)
                    && (binder.scope.contains(scope) || scope.contains(binder.scope))
                    && file.source().text[binder.span.range()] == *name
            })?;
            Some(describe(file, rival.kind, rival.span))
        };
        let binders = &self.index(FileId::ROOT).findings.binders;
        let own_scope = || Some(binders.iter().find(|binder| binder.span == owner.span)?.scope);
        let constant_in = |file: File| {
            let rival = file.analysis.index(file.id).namespace.constants.get(name)?;
            Some(describe(File { id: rival.file, ..file }, Constant, rival.span))
        };
        let sibling = || {
            let (file, rival) = search.siblings(search.kind, name).next()?;
            Some(describe(file, rival.kind, rival.span))
        };
        match search.kind {
            Automaton => search.files.iter().find_map(|&file| {
                let namespace = &file.analysis.index(file.id).namespace.automata;
                namespace
                    .get(&*search.name)
                    .filter(|old| search.owners.contains(&file.place(old.location)))?;
                let rival = namespace.get(name)?.location;
                Some(describe(File { id: rival.file, ..file }, Automaton, rival.span))
            }),
            Parameter | LoopVariable => {
                binder_in(root, own_scope()?, &[Parameter, LoopVariable]).or_else(|| constant_in(root))
            }
            Constant => search.mentions().find_map(|(file, used)| {
                constant_in(file).or_else(|| binder_in(file, used.span, &[Parameter, LoopVariable]))
            }),
            Variable => binder_in(root, own_scope()?, &[Variable]).or_else(|| {
                let outermost =
                    crate::tree::around(self.statements(FileId::ROOT), owner.span.start).next()?;
                let rival = self.index(FileId::ROOT).findings.mentions.iter().find(|rival| {
                    rival.kind == Register && outermost.span.contains(rival.span) && root.name(rival) == name
                })?;
                Some(describe(root, Register, rival.span))
            }),
            Register => sibling().or_else(|| {
                binder_in(File { id: owner.file, ..root }, self.written_automaton(owner)?.1.span, &[Variable])
            }),
            State | Part | Tag | StackTag | Name => sibling().or_else(|| {
                let file = search.foreign_owner(name)?;
                Some(format!("the {} in `{}`", search.kind.noun(), file.analysis.file_name(file.id)))
            }),
        }
    }
}

fn describe(file: File, kind: SymbolKind, span: Span) -> String {
    let line = file.source().line_column(span.start).line;
    format!("the {} at {}:{line}", kind.noun(), file.analysis.file_name(file.id))
}

/// Places are compared by offset, which is sound only if all analyses saw the same text.
fn refuse_stale(search: &Search, others: &[&Analysis]) -> Result<(), RenameError> {
    for file in others.iter().copied().flat_map(files_of) {
        let is_owner = search.owners.iter().any(|(path, _)| *path == file.identity());
        let differs =
            |first: &File| first.identity() == file.identity() && first.source().text != file.source().text;
        if is_owner && search.files.iter().any(differs) {
            let name = file.analysis.file_name(file.id);
            return Err(RenameError(format!("`{name}` changed during the rename; try again")));
        }
    }
    Ok(())
}

/// The spelling that the user means by `typed`.
fn read_name(kind: SymbolKind, typed: &str) -> Result<String, RenameError> {
    use SymbolKind::*;
    let typed = typed.trim();
    let only_token = match lex(typed)[..] {
        [token] if token.span.range().len() == typed.len() => Some(token),
        _ => None,
    };
    let only_kind = only_token.map(|token| token.kind);
    let name = match only_token {
        Some(token) if token.kind == TokenKind::String || token.kind == TokenKind::Name && kind == Name => {
            ast::Word { span: token.span }.text(typed).into_owned()
        }
        _ => typed.to_owned(),
    };
    let needs_identifier = matches!(kind, Automaton | Variable | Parameter | LoopVariable | Constant);
    let problem = if name.is_empty() {
        "the new name is empty".into()
    } else if name.contains(char::is_control) {
        "the new name has a control character".into()
    } else if stem(&name) != name {
        "leave out the indices: they stay as they are".into()
    } else if needs_identifier && only_kind.is_some_and(TokenKind::is_keyword) {
        format!("`{typed}` is a keyword")
    } else if needs_identifier && only_kind != Some(TokenKind::Identifier) {
        format!("`{typed}` is not an identifier, which this {} needs", kind.noun())
    } else {
        return Ok(name);
    };
    Err(RenameError(problem))
}

fn respell(text: &str, mention: &Mention, name: &str) -> TextEdit {
    let span = mention.span;
    let old = ast::Word { span }.text(text);
    let quoted = quote(mention.kind, &format!("{name}{}", &old[stem(&old).len()..]));
    // Quotes may have been all that kept the old word apart from its neighbours, as in `new"a"`.
    let gap = |neighbour: Option<char>| if neighbour.is_some_and(char::is_alphanumeric) { " " } else { "" };
    let before = gap(text[..span.start as usize].chars().next_back());
    let after = gap(text[span.end as usize..].chars().next());
    TextEdit { span, replacement: format!("{before}{quoted}{after}") }
}
