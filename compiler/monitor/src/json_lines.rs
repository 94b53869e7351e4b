//! A letter as a line of JSON: `{"tag": "login", "names": ["alice", 7]}`, or any fields that the options name.

use std::borrow::Cow;

use rac_ir::SpelledLetter;
use serde::Deserialize;
use serde::de::{Deserializer, Error, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::entry::{Entry, Mark, Mistake};
use crate::options::{Mapping, alternatives, choices};

const FORM: &str = r#"a letter is written {"tag": "login", "names": ["alice"]}, on one line"#;

pub(crate) fn letter(line: &str, mapping: &Mapping) -> Result<Entry, Mistake> {
    let start = Mark::Offset(line.len() - line.trim_start().len());
    let form = if mapping.is_given() { "each event is one object, on one line" } else { FORM };
    if !line.trim_start().starts_with('{') {
        return Err(Mistake(start, format!("this log is JSON Lines, in which {form}")));
    }
    let text = &*rac_formats::json::plain_punctuation(line.trim_end());
    let fields = parse(text, text).map_err(|Mistake(at, cause)| Mistake(at, format!("{cause}; {form}")))?;
    let event = Event { text, start, fields, mapping };
    let tag = event.tag()?;
    let names = match event.names(&tag) {
        // The other events of a log are its own business.
        Err(_) if mapping.arity(&tag).is_none() => Vec::new(),
        names => names?,
    };
    Ok(Entry::Letter(SpelledLetter { tag, names }, start))
}

/// Reads `part`, which lies within the line `text`.
fn parse<'a, T: Deserialize<'a>>(text: &str, part: &'a str) -> Result<T, Mistake> {
    serde_json::from_str(part).map_err(|error| {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        let offset = part.as_ptr().addr() - text.as_ptr().addr() + error.column().saturating_sub(1);
        Mistake(Mark::Offset(offset), format!("{cause:.200}"))
    })
}

struct Event<'a> {
    text: &'a str,
    start: Mark,
    fields: Fields<'a>,
    mapping: &'a Mapping<'a>,
}

impl<'a> Event<'a> {
    fn tag(&self) -> Result<String, Mistake> {
        let Mapping { tag_field, options, .. } = self.mapping;
        if options.tag_field.is_some() || self.find(tag_field)?.is_some() {
            let tag = self.value(tag_field, "--tag-field")?;
            if tag.is_empty() && self.mapping.is_given() {
                return Err(Mistake(
                    self.start,
                    format!("this event has no tag: its `{tag_field}` is empty"),
                ));
            }
            return Ok(tag);
        }
        let keys = self.fields.keys();
        let message = format!(
            "this event has no field `tag`, and no option names another; {}\n  Add: {}",
            choices("its fields", &keys),
            self.mapping.options_to_add(&keys, "FIELD")
        );
        Err(Mistake(self.start, message))
    }

    fn names(&self, tag: &str) -> Result<Vec<String>, Mistake> {
        if let Some(fields) = self.mapping.fields(tag) {
            return fields.iter().map(|field| self.value(field, "--names")).collect();
        }
        let has_names = self.mapping.arity(tag) > Some(0);
        if !has_names && !self.mapping.options.names.is_empty() {
            return Ok(Vec::new());
        }
        let list = match (self.find("names")?, self.find("args")?) {
            (Some(_), Some(_)) => {
                return Err(Mistake(self.start, "this event has both `names` and `args`".into()));
            }
            (Some(list), None) | (None, Some(list)) => list,
            (None, None) if has_names && self.mapping.is_given() => {
                return Err(Mistake(self.start, self.mapping.unmapped(tag, "FIELD")));
            }
            (None, None) => return Ok(Vec::new()),
        };
        let names: Vec<Text> = parse(self.text, list.get()).map_err(|Mistake(at, cause)| {
            let is_unmapped = has_names && !list.get().starts_with('[');
            let way_out = if is_unmapped { self.mapping.unmapped(tag, "FIELD") } else { FORM.into() };
            Mistake(at, format!("{cause}; {way_out}"))
        })?;
        Ok(names.into_iter().map(|name| name.0).collect())
    }

    /// The tag or the name in `field`, which `option` asks for.
    fn value(&self, field: &str, option: &str) -> Result<String, Mistake> {
        let Some(value) = self.find(field)? else {
            let others = alternatives(field, "its fields", &self.fields.keys());
            let message = format!("`{option}` names the field `{field}`, which this event lacks; {others}");
            return Err(Mistake(self.start, message));
        };
        // A data frame writes whole numbers as `3.0` once their column has a gap. Short ones are still exact.
        const EXACT_DIGITS: usize = 15;
        let whole = value.get().strip_suffix(".0").filter(|digits| digits.len() <= EXACT_DIGITS);
        let text = parse::<Text>(self.text, whole.unwrap_or(value.get()));
        text.map(|text| text.0).map_err(|Mistake(at, cause)| Mistake(at, format!("{cause} in `{field}`")))
    }

    fn find(&self, path: &str) -> Result<Option<&'a RawValue>, Mistake> {
        let twice = || Mistake(self.start, format!("this event has the field `{path}` twice"));
        match self.fields.find(path)[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => Err(twice()),
        }
    }
}

/// The fields of an object, whose values are parsed only if they are wanted.
struct Fields<'a>(Vec<(Key<'a>, &'a RawValue)>);

#[derive(Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'a> Fields<'a> {
    fn keys(&self) -> Vec<&str> {
        self.0.iter().map(|(key, _)| &*key.0).collect()
    }

    /// The values at `path`, in which `.` leads into an object or an array: `user.id`, `args.0`.
    fn find(&self, path: &str) -> Vec<&'a RawValue> {
        let mut found = Vec::new();
        for &(Key(ref key), value) in &self.0 {
            match path.strip_prefix(&**key) {
                Some("") => found.push(value),
                Some(rest) if let Some(rest) = rest.strip_prefix('.') => {
                    found.extend(Self::inside(value).into_iter().flat_map(|fields| fields.find(rest)));
                }
                _ => {}
            }
        }
        found
    }

    fn inside(value: &'a RawValue) -> Option<Self> {
        serde_json::from_str(value.get()).ok().or_else(|| {
            let items: Vec<&RawValue> = serde_json::from_str(value.get()).ok()?;
            Some(Self((0..).map(|index: usize| Key(index.to_string().into())).zip(items).collect()))
        })
    }
}

impl<'de> Deserialize<'de> for Fields<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Fields(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Fields<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

/// A string, or a truth value or a whole number as it is written. Other numbers would be rounded, which could
/// make two names one.
struct Text(String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TextVisitor)
    }
}

struct TextVisitor;

impl Visitor<'_> for TextVisitor {
    type Value = Text;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a string or a whole number of at most 64 bits")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Text, E> {
        Ok(Text(text.into()))
    }

    fn visit_bool<E: Error>(self, truth: bool) -> Result<Text, E> {
        Ok(Text(truth.to_string()))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Text, E> {
        Ok(Text(number.to_string()))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Text, E> {
        Ok(Text(number.to_string()))
    }
}
