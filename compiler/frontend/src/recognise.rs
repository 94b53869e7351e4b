//! Tells source with mistakes from a file that is not source, in which every line would be an error.

use std::path::Path;

use rac_grammar::Parse;
use rac_grammar::ast::{Statement, StatementKind};

/// More errors than this around a few statements are a page that quotes source, unless the file is called `.ra`.
const FEW_ERRORS: usize = 10;

/// The one error to give instead of those of `parse`.
pub(crate) fn why_not_source(path: &Path, text: &str, parse: &Parse) -> Option<&'static str> {
    parse.errors.first()?;
    let mut lines = text.split(['\n', '\r']).map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with("//"))?;
    if first.starts_with("```") {
        return Some("it is in a Markdown code block; remove the lines with ```");
    }
    if first.starts_with(['<', '{']) {
        return Some("only `.ra` source has `//` comments; remove those before the first `{` or `<`");
    }
    let is_called_source = path.extension().map(|extension| extension.eq_ignore_ascii_case("ra"));
    let is_source = begins_statement(first, is_called_source == Some(true))
        // It may be the first word that someone types.
        || (parse.errors.len() == 1 && is_called_source != Some(false))
        // Text without a word is in no other language either.
        || (is_called_source == Some(true) && !text.contains(char::is_alphanumeric))
        || (parse.statements.iter().any(is_telling)
            && (parse.errors.len() <= FEW_ERRORS || is_called_source == Some(true)));
    (!is_source).then_some(
        "it is in no known format; `.ra` source begins with `automaton`, `import` or `check`, XML with `<`, \
         JSON and RABiT's text form with `{`, DOT with `digraph` and Aldebaran with `des`, and processes are in `.pi` files",
    )
}

/// Other languages have `import` too, but few with a string after it. Many have `for` and `if`.
fn begins_statement(line: &str, is_called_source: bool) -> bool {
    let (word, rest) =
        line.split_at(line.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.len()));
    match word {
        "automaton" | "check" => rest.is_empty() || rest.starts_with(char::is_whitespace),
        "const" => is_called_source,
        "system" | "for" | "if" => is_called_source && rest.contains('{'),
        "import" => rest.is_empty() || rest.trim_start().starts_with(['"', '“', '”', '„']),
        _ => false,
    }
}

/// Whether `statement` is or holds one that text in another language is unlikely to pass for.
fn is_telling(statement: &Statement) -> bool {
    use StatementKind::{Automaton, Check, Error, For, If, Initial, Transition};
    match &statement.kind {
        Automaton(_) | Check(_) | Transition(_) | Initial { .. } => true,
        Error { body: Some(body), .. } | If { body, .. } => body.statements.iter().any(is_telling),
        For(each) => each.body.statements.iter().any(is_telling),
        _ => false,
    }
}
