//! Parts of characters: halves of surrogate pairs, and bytes that are not UTF-8.
//!
//! An editor's text may hold them, and a later edit may make them whole, but no Rust string can. So a message
//! gets a marker in place of each, and a text that has any is edited as code units.

use rac_frontend::decode;
use tower_lsp::lsp_types::Position;

use crate::text::Encoding;

/// A marker is this character and then one of private use, which says what it stands for.
const MARKER: char = char::REPLACEMENT_CHARACTER;
const FIRST_BYTE: u32 = 0x10_F700;
const FIRST_HALF: u32 = 0x10_F800;
const FIRST_SURROGATE: u32 = 0xD800;

/// The JSON `body` with markers for its fragments.
pub(crate) fn mark(body: &[u8]) -> Vec<u8> {
    let (mut marked, mut rest) = (Vec::with_capacity(body.len()), body);
    let half = |unit: u32| Some(FIRST_HALF + unit - FIRST_SURROGATE);
    while let [first, ..] = *rest {
        let (length, fragment) = match (escaped(rest), rest) {
            (Some(0xD800..0xDC00), _) if matches!(escaped(&rest[6..]), Some(0xDC00..0xE000)) => (12, None),
            (Some(unit @ 0xD800..0xE000), _) => (6, half(unit)),
            (_, [b'\\', b'\\', ..]) => (2, None),
            // A surrogate that is encoded as if it were a character.
            (_, &[0xED, high @ 0xA0..0xC0, low @ 0x80..0xC0, ..]) => {
                (3, half(0xD000 | (u32::from(high) & 0x3F) << 6 | u32::from(low) & 0x3F))
            }
            _ => match (1..=rest.len().min(4)).find(|&length| str::from_utf8(&rest[..length]).is_ok()) {
                Some(length) => (length, None),
                None => (1, Some(FIRST_BYTE + u32::from(first))),
            },
        };
        match fragment.and_then(char::from_u32) {
            Some(meaning) => marked.extend(String::from_iter([MARKER, meaning]).bytes()),
            None => marked.extend(&rest[..length]),
        }
        rest = &rest[length..];
    }
    marked
}

/// The value of a `\uXXXX` at the start of `json`.
fn escaped(json: &[u8]) -> Option<u32> {
    u32::from_str_radix(str::from_utf8(json.strip_prefix(br"\u")?.get(..4)?).ok()?, 16).ok()
}

pub(crate) fn may_be_in(text: &str) -> bool {
    !text.is_ascii() && text.contains(MARKER)
}

/// The code units that the client has for `text`, which may hold markers.
pub(crate) fn to_units(text: &str, encoding: Encoding) -> Vec<u32> {
    let push = |units: &mut Vec<u32>, character: char| match encoding {
        Encoding::Utf8 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
        Encoding::Utf16 => units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&u| u32::from(u))),
        Encoding::Utf32 => units.push(character.into()),
    };
    let (mut units, mut characters) = (Vec::new(), text.chars().peekable());
    while let Some(character) = characters.next() {
        let meaning = characters.next_if(|&next| character == MARKER && u32::from(next) >= FIRST_BYTE);
        match (meaning.map(u32::from), encoding) {
            (None, _) | (Some(FIRST_HALF..), Encoding::Utf8) => push(&mut units, character),
            (Some(half @ FIRST_HALF..), _) => units.push(half - FIRST_HALF + FIRST_SURROGATE),
            (Some(byte), Encoding::Utf8) => units.push(byte - FIRST_BYTE),
            (Some(byte), _) => decode(&[byte as u8]).chars().for_each(|read| push(&mut units, read)),
        }
    }
    units
}

/// The text that the compiler would read if `units` were saved.
pub(crate) fn from_units(units: &[u32], encoding: Encoding) -> String {
    match encoding {
        Encoding::Utf8 => decode(&Vec::from_iter(units.iter().map(|&unit| unit as u8))).into_owned(),
        Encoding::Utf16 => String::from_utf16_lossy(&Vec::from_iter(units.iter().map(|&unit| unit as u16))),
        Encoding::Utf32 => units.iter().map(|&unit| char::from_u32(unit).unwrap_or(MARKER)).collect(),
    }
}

/// The index of `position`. One past the end of its line or of the text means that end.
pub(crate) fn index(units: &[u32], position: Position) -> usize {
    const CRLF: [u32; 2] = ['\r' as u32, '\n' as u32];
    let line_end = |start: usize| (start..units.len()).find(|&at| CRLF.contains(&units[at]));
    let mut start = 0;
    for _ in 0..position.line {
        let Some(end) = line_end(start) else { return units.len() };
        start = end + if units[end..].starts_with(&CRLF) { 2 } else { 1 };
    }
    start.saturating_add(position.character as usize).min(line_end(start).unwrap_or(units.len()))
}
