//! Reads and lays out the text of a JSON document.

use std::collections::BTreeMap;
use std::io::{self, Write};

use rac_ir::MAX_GUARD_DEPTH;
use serde::de::{DeserializeOwned, Error, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::ser::Formatter;

use super::JsonError;
use crate::{punctuation, quoted, trim_start};

/// Each level of a guard is an object and an array.
const MAX_DEPTH: usize = 2 * MAX_GUARD_DEPTH + 16;

/// The two fields with which every document says what it is.
#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub format: &'static str,
    /// The latest one. Versions count from 1.
    pub version: u64,
}

impl Header {
    pub(super) fn admit(self, format: &str, version: u64) -> Result<(), JsonError> {
        Err(JsonError::Content(if format != self.format {
            format!("the format is {}, not `{}`", quoted(format), self.format)
        } else if !(1..=self.version).contains(&version) {
            format!("this release reads `{format}` up to version {}, not version {version}", self.version)
        } else {
            return Ok(());
        }))
    }
}

/// Reads a document. Its header is checked first, so that a later version is not mistaken for damage.
pub fn from_text<T: DeserializeOwned>(text: &str, header: Header) -> Result<T, JsonError> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object with `format` and `version`")]
    struct Found {
        format: String,
        version: u64,
    }
    let text = &*punctuation::json(trim_start(text));
    serde_json::from_str::<IgnoredAny>(text).map_err(|error| JsonError::Syntax(error.to_string()))?;
    if depth(text) > MAX_DEPTH {
        return Err(JsonError::Content(format!("values nest more than {MAX_DEPTH} deep")));
    }
    let found: Found = parse(text)?;
    header.admit(&found.format, found.version)?;
    parse(text)
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, JsonError> {
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.disable_recursion_limit();
    T::deserialize(&mut deserializer).map_err(|error| JsonError::Content(error.to_string()))
}

/// How deep the brackets of well-formed JSON nest.
fn depth(text: &str) -> usize {
    let (mut depth, mut deepest, mut in_string) = (0, 0, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth -= 1,
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

/// A plain map would keep the last of two values for a key, where a reader may see the first.
pub(super) fn unique_keys<'de, D: Deserializer<'de>>(
    source: D,
) -> Result<BTreeMap<String, String>, D::Error> {
    struct Entries;
    impl<'de> Visitor<'de> for Entries {
        type Value = BTreeMap<String, String>;

        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("an object from registers to names")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
            let mut map = BTreeMap::new();
            while let Some((key, value)) = entries.next_entry::<String, String>()? {
                if map.contains_key(&key) {
                    return Err(A::Error::custom(format!("{} is listed twice", quoted(&key))));
                }
                map.insert(key, value);
            }
            Ok(map)
        }
    }
    source.deserialize_map(Entries)
}

/// Writes a document with a line for each field, and a single line for each item of a list.
///
/// # Panics
/// If `document` has no JSON form, such as a map whose keys are not strings.
pub fn to_text(document: &impl Serialize) -> String {
    let mut serializer = serde_json::Serializer::with_formatter(Vec::new(), Layout::default());
    document.serialize(&mut serializer).expect("the document has a JSON form");
    String::from_utf8(serializer.into_inner()).expect("JSON is UTF-8") + "\n"
}

#[derive(Default)]
struct Layout {
    depth: usize,
    /// The depth inside the outermost open list. Anything deeper stays on its line.
    list: Option<usize>,
    is_empty: bool,
}

impl Layout {
    fn is_inline(&self) -> bool {
        self.list.is_some_and(|list| self.depth > list)
    }

    fn open(&mut self, out: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        (self.depth, self.is_empty) = (self.depth + 1, true);
        out.write_all(bracket)
    }

    fn item(&mut self, out: &mut (impl Write + ?Sized), first: bool) -> io::Result<()> {
        self.is_empty = false;
        match (self.is_inline(), first) {
            (true, true) => Ok(()),
            (true, false) => out.write_all(b", "),
            (false, _) => write!(out, "{}\n{:2$}", if first { "" } else { "," }, "", 2 * self.depth),
        }
    }

    fn close(&mut self, out: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        if !self.is_inline() && !self.is_empty {
            write!(out, "\n{:1$}", "", 2 * (self.depth - 1))?;
        }
        self.list.take_if(|list| *list == self.depth);
        (self.depth, self.is_empty) = (self.depth - 1, false);
        out.write_all(bracket)
    }
}

impl Formatter for Layout {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.list.get_or_insert(self.depth + 1);
        self.open(out, b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.item(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}
