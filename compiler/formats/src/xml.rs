//! Walking an XML document element by element, with byte spans and without building a tree.

use std::borrow::Cow;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes::{AttrError, Attributes};
use quick_xml::events::{BytesRef, Event};
use quick_xml::{Reader, XmlVersion};
use rac_grammar::canonical;

use crate::builder::Word;
use crate::{ReadError, Span, quoted};

const ENTITIES: &str =
    "only character references and XML's five built-in entities are read; write the value out";

/// An element whose start tag has been read.
pub struct Element<'a> {
    pub name: &'a str,
    /// The start tag.
    pub span: Span,
    /// Written `<name/>`.
    empty: bool,
}

pub struct Document<'a> {
    text: &'a str,
    /// Where the reader began in `text`.
    offset: usize,
    reader: Reader<&'a [u8]>,
    /// The stretches of text that were passed over between elements.
    stray: Vec<Span>,
}

impl<'a> Document<'a> {
    pub fn new(text: &'a str, offset: usize) -> Self {
        let mut reader = Reader::from_str(&text[offset..]);
        reader.config_mut().trim_text_start = true;
        Self { text, offset, reader, stray: Vec::new() }
    }

    /// The end of what has been read.
    pub fn position(&self) -> usize {
        self.offset + self.reader.buffer_position() as usize
    }

    #[inline]
    fn event(&mut self) -> Result<Event<'a>, ReadError> {
        self.reader.read_event().map_err(|error| self.ill_formed(&error))
    }

    #[cold]
    fn ill_formed(&self, error: &quick_xml::Error) -> ReadError {
        let start = self.text.floor_char_boundary(self.offset + self.reader.error_position() as usize);
        let rest = &self.text[start..self.text.floor_char_boundary(self.position()).max(start)];
        let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
        let cause = match error {
            quick_xml::Error::Syntax(cause) => cause.to_string(),
            quick_xml::Error::IllFormed(cause) => cause.to_string(),
            other => other.to_string(),
        };
        let cause = cause.lines().next().unwrap_or_default();
        ReadError::new(start..start + length, format!("the XML is not well-formed: {cause:.200}"))
    }

    /// The names of the remaining elements at any depth, up to the first mistake.
    pub fn element_names(mut self) -> impl Iterator<Item = String> {
        std::iter::from_fn(move || {
            loop {
                match self.event().ok()? {
                    Event::Start(tag) | Event::Empty(tag) => {
                        return Some(tag.name().0.split_whitespace().next().unwrap_or_default().to_owned());
                    }
                    Event::Eof => return None,
                    _ => {}
                }
            }
        })
    }

    /// The next element inside `parent`, or at the top level. The previous one must have been read to its end.
    ///
    /// Text between elements is passed over, as the other tools do. Text instead of elements was meant as a value.
    pub fn child(&mut self, parent: Option<&Element>) -> Result<Option<Element<'a>>, ReadError> {
        if parent.is_some_and(|parent| parent.empty) {
            return Ok(None);
        }
        let (is_first, earlier) = (parent.is_some_and(|it| it.span.end == self.position()), self.stray.len());
        loop {
            let before = self.position();
            let (tag, empty) = match self.event()? {
                Event::Start(tag) => (tag, false),
                Event::Empty(tag) => (tag, true),
                Event::End(_) if is_first => {
                    let value = self.stray[earlier..].iter().find_map(|span| self.unless_remark(span));
                    return value.map_or(Ok(None), |span| Err(self.unexpected_text(span)));
                }
                Event::End(_) => return Ok(None),
                Event::Eof => return parent.map_or(Ok(None), |parent| Err(unclosed(parent))),
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => continue,
                Event::Text(text) if text.trim().is_empty() => continue,
                _ if parent.is_none() => {
                    return Err(self.unexpected_text(self.trimmed(before..self.position())));
                }
                text @ (Event::Text(_) | Event::CData(_) | Event::GeneralRef(_)) => {
                    let span = before..self.position();
                    // An entity of the document's own may stand for elements.
                    if let Event::GeneralRef(reference) = text {
                        resolve(&reference, self.trimmed(span.clone()))?;
                    }
                    match self.stray.last_mut() {
                        Some(last) if last.end == span.start => last.end = span.end,
                        _ => self.stray.push(span),
                    }
                    continue;
                }
            };
            let end = self.position();
            let name_start = end - ">".len() - usize::from(empty) - tag.len();
            let name = &self.text[name_start..name_start + tag.name().0.len()];
            return Ok(Some(Element { name, span: name_start - "<".len()..end, empty }));
        }
    }

    fn unexpected_text(&self, span: Span) -> ReadError {
        let message = format!("expected an element, found the text {}", quoted(&self.text[span.clone()]));
        ReadError::new(span, message)
    }

    /// The place of stray text, unless it is marked as a comment in some other language's way.
    fn unless_remark(&self, span: &Span) -> Option<Span> {
        let span = self.trimmed(span.clone());
        let text = &self.text[span.clone()];
        let mut lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        let is_remark = (text.starts_with("/*") && text.ends_with("*/"))
            || lines.all(|line| line.starts_with("//") || line.starts_with('#'));
        (!is_remark).then_some(span)
    }

    /// Reads what follows `root`, and gives a warning for each stray text that may be a damaged element.
    pub fn finish(mut self, root: &Element) -> Result<Vec<ReadError>, ReadError> {
        if let Some(extra) = self.child(None)? {
            let message = format!("{} comes after `</{}>`", tag(extra.name), root.name);
            return Err(ReadError::new(extra.span, message).help("a file holds one automaton"));
        }
        let warning = |span: Span| {
            let message =
                format!("the text {} is in no value, and is ignored", quoted(&self.text[span.clone()]));
            ReadError::new(span, message).help("if it is a comment, put it between `<!--` and `-->`")
        };
        Ok(self.stray.iter().filter_map(|span| self.unless_remark(span)).map(warning).collect())
    }

    /// The values of the attributes `names` of `element`. Any other is an error, unless it has a namespace.
    pub fn attributes<const N: usize>(
        &self,
        element: &Element,
        names: [&str; N],
    ) -> Result<[Option<Word<'a>>; N], ReadError> {
        let inside = &self.text[element.span.start + 1..element.span.end - 1 - usize::from(element.empty)];
        let span_of = |part: &str| {
            let start = part.as_ptr().addr() - self.text.as_ptr().addr();
            start..start + part.len()
        };
        let mut values = [const { None }; N];
        for attribute in Attributes::new(inside, element.name.len()) {
            let mut attribute = attribute.map_err(|error| {
                let cause = match error {
                    AttrError::Duplicated(..) => "an attribute is given twice",
                    _ => "an attribute is written `name=\"value\"`",
                };
                ReadError::new(element.span.clone(), format!("the XML is not well-formed: {cause}"))
            })?;
            let key = attribute.key.0;
            let Some(index) = names.iter().position(|&name| name == key) else {
                if key == "xmlns" || key.contains(':') {
                    continue;
                }
                let message = format!("`<{}>` has no attribute {}", element.name, quoted(key));
                let help = (N > 0).then(|| format!("its attributes are `{}`", names.join("`, `")));
                return Err(ReadError { span: span_of(key), message, help });
            };
            let span = match attribute.value {
                // Spaces at the ends count only if they are written as references.
                Cow::Borrowed(written) => {
                    attribute.value = written.trim().into();
                    span_of(written.trim())
                }
                Cow::Owned(_) => element.span.clone(),
            };
            let text = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|_| {
                ReadError::new(span.clone(), "this value has an unknown entity or a bare `&`").help(ENTITIES)
            })?;
            values[index] = Some(Word { text: canonical(text), span });
        }
        Ok(values)
    }

    /// Reads `element` to its end, as one value.
    pub fn value(&mut self, element: &Element) -> Result<Word<'a>, ReadError> {
        self.optional_value(element)?.ok_or_else(|| {
            let span = element.span.start..self.position();
            ReadError::new(span, format!("this `<{}>` has no value", element.name))
        })
    }

    /// Reads `element` to its end, as one value or only white space.
    pub fn optional_value(&mut self, element: &Element) -> Result<Option<Word<'a>>, ReadError> {
        let mut text = Cow::Borrowed("");
        let mut end = element.span.end;
        if !element.empty {
            // Spaces next to an entity or a comment are part of the value.
            self.reader.config_mut().trim_text_start = false;
            while let Some(piece) = self.piece(element)? {
                if text.is_empty() {
                    text = piece
                } else {
                    text.to_mut().push_str(&piece)
                }
                end = self.position();
            }
            self.reader.config_mut().trim_text_start = true;
        }
        let text = match text {
            Cow::Borrowed(text) => Cow::Borrowed(text.trim()),
            Cow::Owned(text) => Cow::Owned(text.trim().to_owned()),
        };
        if text.is_empty() {
            return Ok(None);
        }
        let written = element.span.end..end;
        let span = if written.len() == text.len() { written } else { self.trimmed(written) };
        Ok(Some(Word { span, text: canonical(text) }))
    }

    /// The next stretch of the text of `element`.
    fn piece(&mut self, element: &Element) -> Result<Option<Cow<'a, str>>, ReadError> {
        let start = self.position();
        Ok(Some(match self.event()? {
            Event::Text(text) => text.into_inner(),
            Event::End(_) => return Ok(None),
            Event::CData(text) => text.into_inner(),
            Event::GeneralRef(reference) => resolve(&reference, start..self.position())?,
            Event::Comment(_) | Event::PI(_) => Cow::Borrowed(""),
            Event::Eof => return Err(unclosed(element)),
            Event::Start(_) | Event::Empty(_) | Event::Decl(_) | Event::DocType(_) => {
                let name = element.name;
                return Err(ReadError::new(
                    start..self.position(),
                    format!("`<{name}>` holds a value, not elements"),
                )
                .help(format!("is a `</{name}>` missing before this?")));
            }
        }))
    }

    fn trimmed(&self, span: Span) -> Span {
        let rest = self.text[span.clone()].trim_start();
        let start = span.end - rest.len();
        start..start + rest.trim_end().len()
    }
}

fn unclosed(element: &Element) -> ReadError {
    ReadError::new(element.span.clone(), format!("the file ends before this `<{}>` is closed", element.name))
}

fn resolve(reference: &BytesRef, span: Span) -> Result<Cow<'static, str>, ReadError> {
    if let Ok(Some(character)) = reference.resolve_char_ref() {
        return Ok(Cow::Owned(character.to_string()));
    }
    resolve_xml_entity(reference).map(Cow::Borrowed).ok_or_else(|| {
        ReadError::new(span, format!("unknown entity {}", quoted(&format!("&{};", &**reference))))
            .help(ENTITIES)
    })
}

/// Reads the children of `parent`, which are all called `name`.
pub fn list<'a>(
    document: &mut Document<'a>,
    parent: &Element,
    name: &str,
    mut read: impl FnMut(&mut Document<'a>, &Element) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    while let Some(child) = document.child(Some(parent))? {
        if child.name != name {
            return Err(misplaced(&child, parent, &[name]));
        }
        read(document, &child)?;
    }
    Ok(())
}

/// How often an element may come in its parent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Many,
}

/// Reads the children of `parent`, which are those of `fields` in any order.
pub fn fields<'a, const N: usize>(
    document: &mut Document<'a>,
    parent: &Element,
    fields: [(&str, Count); N],
    mut read: impl FnMut(&mut Document<'a>, &Element) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    let (names, mut seen) = (fields.map(|(name, _)| name), [false; N]);
    while let Some(child) = document.child(Some(parent))? {
        let index = names.iter().position(|&name| name == child.name);
        let index = index.ok_or_else(|| misplaced(&child, parent, &names))?;
        if std::mem::replace(&mut seen[index], true) && fields[index].1 != Count::Many {
            let message = format!("this `<{}>` has a second `<{}>`", parent.name, child.name);
            return Err(ReadError::new(child.span, message));
        }
        read(document, &child)?;
    }
    let Some(missing) = (0..N).find(|&index| !seen[index] && fields[index].1 == Count::One) else {
        return Ok(());
    };
    let message = format!("this `<{}>` has no `<{}>`", parent.name, names[missing]);
    Err(ReadError::new(parent.span.clone(), message).help(contents(parent, &names)))
}

fn misplaced(child: &Element, parent: &Element, names: &[&str]) -> ReadError {
    ReadError::new(child.span.clone(), format!("{} does not belong in `<{}>`", tag(child.name), parent.name))
        .help(contents(parent, names))
}

fn contents(parent: &Element, names: &[&str]) -> String {
    let names: Vec<String> = names.iter().map(|name| tag(name)).collect();
    format!("`<{}>` holds {}", parent.name, names.join(", "))
}

pub fn tag(name: &str) -> String {
    quoted(&format!("<{name}>"))
}
