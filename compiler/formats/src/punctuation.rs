//! Undoes what word processors and web pages do to the punctuation of XML and JSON.
//!
//! A replacement is padded with spaces to the length of what it replaces, so places stay where they are.

use std::borrow::Cow;

use rac_grammar::canonical;

const CURLY_DOUBLE: [char; 3] = ['“', '”', '„'];
const CURLY_SINGLE: [char; 2] = ['‘', '’'];

/// Within tags, makes spaces and the quotes of attributes plain.
pub fn xml(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find('<') {
        let markup = &rest[start..];
        let verbatim = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("<!", ">")];
        if let Some((_, close)) = verbatim.into_iter().find(|(open, _)| markup.starts_with(open)) {
            let end = markup.find(close).map_or(rest.len(), |at| start + at + close.len());
            plain.push_str(&rest[..end]);
            rest = &rest[end..];
        } else {
            plain.push_str(&rest[..start]);
            rest = tag(markup, &mut plain);
        }
    }
    (plain + rest).into()
}

/// Copies the tag that `rest` begins with, and gives what follows it.
fn tag<'a>(mut rest: &'a str, plain: &mut String) -> &'a str {
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        let is_single = character == '\'' || CURLY_SINGLE.contains(&character);
        let quote = if is_single { '\'' } else { '"' };
        let curly: &[char] = if is_single { &CURLY_SINGLE } else { &CURLY_DOUBLE };
        if character == quote || curly.contains(&character) {
            let closes = |c: char| c == quote || character != quote && curly.contains(&c);
            let Some((end, close)) = rest.match_indices(closes).next() else {
                plain.push(character);
                break;
            };
            pad(plain, character.len_utf8() - 1);
            plain.push(quote);
            plain.push_str(&rest[..end]);
            plain.push(quote);
            pad(plain, close.len() - 1);
            rest = &rest[end + close.len()..];
        } else {
            push_outside(plain, character);
            if character == '>' {
                break;
            }
        }
    }
    rest
}

/// Makes the spaces and quotes of JSON plain, and its strings [`canonical`].
///
/// The few strings that this makes longer push what follows them back.
pub fn json(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains("\\u") {
        return text.into();
    }
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        if character != '"' && !CURLY_DOUBLE.contains(&character) {
            push_outside(&mut plain, character);
            continue;
        }
        let mut escaped = false;
        let closes = |c: char| {
            let is_quote = !escaped && (c == '"' || character != '"' && CURLY_DOUBLE.contains(&c));
            escaped = !escaped && c == '\\';
            is_quote
        };
        let Some((end, close)) = rest.match_indices(closes).next() else {
            plain.extend([character].into_iter().chain(rest.chars()));
            break;
        };
        plain.extend(["\"", &string(&rest[..end]), "\""]);
        rest = &rest[end + close.len()..];
        let missing = (text.len() - rest.len()).saturating_sub(plain.len());
        pad(&mut plain, missing);
    }
    plain.into()
}

/// The inside of a JSON string. One that is ill-formed is left for the parser to report.
fn string(inside: &str) -> Cow<'_, str> {
    if inside.is_ascii() && !inside.contains("\\u") {
        return inside.into();
    }
    let Ok(value) = serde_json::from_str::<String>(&format!("\"{inside}\"")) else { return inside.into() };
    let literal = serde_json::Value::from(canonical(value)).to_string();
    literal[1..literal.len() - 1].to_owned().into()
}

fn push_outside(plain: &mut String, character: char) {
    if !character.is_ascii() && character.is_whitespace() {
        pad(plain, character.len_utf8());
    } else {
        plain.push(character);
    }
}

fn pad(plain: &mut String, spaces: usize) {
    plain.extend(std::iter::repeat_n(' ', spaces));
}

/// A span of the tidied text as one of `original`, whose characters may begin elsewhere.
pub fn span_in(original: &str, span: &crate::Span) -> crate::Span {
    original.floor_char_boundary(span.start)..original.ceil_char_boundary(span.end)
}
