//! The integers that `const` names. A file has its own, and those of the files that it imports without `as`.

use rac_grammar::ast::StatementKind;
use rustc_hash::FxHashMap;

use crate::files::Files;
use crate::parsed::Content;
use crate::report::{Failed, Fallible, Report};
use crate::scope::Scope;
use crate::{Code, FileId, Location};

pub(crate) type Constants = FxHashMap<String, Constant>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Constant {
    pub value: Fallible<i64>,
    pub location: Location,
    /// Another import gives the name another value here.
    pub rival: Option<Location>,
}

/// Each may use those before it. The imports of `file` must have theirs already.
pub(crate) fn of_file(files: &Files, file: FileId, report: &mut Report) -> Constants {
    let mut constants = Constants::default();
    let Content::Source(parse) = &files.contents[file.index()] else { return constants };
    for statement in &parse.statements {
        let StatementKind::Import { path, alias: None } = statement.kind else { continue };
        let imported =
            files.imports.get(&file.at(path.span)).and_then(|imported| files.constants.get(imported));
        for (name, constant) in imported.into_iter().flat_map(|imported| imported.iter()) {
            let first = constants.entry(name.clone()).or_insert(*constant);
            first.rival =
                first.rival.or((first.value.ok() != constant.value.ok()).then_some(constant.location));
        }
    }
    for statement in &parse.statements {
        let text = files.text(file);
        let (name, value) = match &statement.kind {
            StatementKind::Const { name, value } => {
                let known = std::sync::Arc::new(std::mem::take(&mut constants));
                let value = Scope::new(file, text, Some(&known), report).evaluate(value);
                constants = std::sync::Arc::unwrap_or_clone(known);
                (*name, value)
            }
            // Its uses would only repeat the error.
            StatementKind::Error { text: span, .. } => match rac_grammar::lex(&text[span.range()])[..] {
                [keyword, name, ..] if keyword.kind == rac_grammar::TokenKind::Const => {
                    let span =
                        rac_grammar::Span::new(span.start + name.span.start, span.start + name.span.end);
                    (rac_grammar::ast::Word { span }, Err(Failed))
                }
                _ => continue,
            },
            _ => continue,
        };
        let constant = Constant { value, location: file.at(name.span), rival: None };
        if let Some(first) =
            constants.insert(name.text(text).into(), constant).filter(|first| first.location.file == file)
        {
            let error = crate::Diagnostic::new(
                Code::Duplicate,
                constant.location,
                format!("two constants are called `{}`", name.text(text)),
            );
            report.add(error.label(first.location, "the first one"));
        }
    }
    constants
}
