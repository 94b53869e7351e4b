//! The words of an evidence file, shown so that none can pass for a part of the report around it.

use rac_grammar::{quote_label, quote_register};

/// A longer word is cut, or it could push the verdict out of sight.
const MAX_CHARACTERS: usize = 64;

/// A state, a register or a tag: as it is if source needs no quotes for it.
pub fn word(spelling: &str) -> String {
    shown(spelling, quote_label(spelling) == spelling)
}

pub fn name(spelling: &str) -> String {
    format!("'{}", word(spelling))
}

/// Like a [`word`], and an instance such as `Stack(3, -1)` needs no quotes.
pub fn automaton(spelling: &str) -> String {
    let instance = spelling.strip_suffix(')').and_then(|inside| inside.split_once('('));
    let (stem, values) = instance.unwrap_or((spelling, "0"));
    let is_number = |value: &str| value.strip_prefix(' ').unwrap_or(value).parse::<i64>().is_ok();
    shown(spelling, quote_register(stem) == stem && values.split(',').all(is_number))
}

/// Between quotes there is no space, no backquote, and nothing that a terminal would act on.
fn shown(spelling: &str, is_bare: bool) -> String {
    let kept = spelling.chars().take(MAX_CHARACTERS);
    let cut = if spelling.chars().nth(MAX_CHARACTERS).is_some() { "…" } else { "" };
    if is_bare {
        return format!("{}{cut}", String::from_iter(kept));
    }
    let escape = |character: char| match character {
        ' ' => "␣".into(),
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_alphanumeric() || (character.is_ascii_graphic() && character != '`') => {
            character.into()
        }
        _ => character.escape_unicode().to_string(),
    };
    format!("\"{}{cut}\"", kept.map(escape).collect::<String>())
}
