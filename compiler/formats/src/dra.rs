//! The `<dra>` XML of DEQ and RABiT, and RAM-C's, which has the same body under another root.

use crate::builder::{Builder, Edge, Operation, Word};
use crate::xml::Count::{self, Many, One, Optional};
use crate::xml::{Document, Element, fields, list, tag};
use crate::{ReadError, SHARED_ROOT, Span, quoted};

/// The tag of a transition that has no `<input>`.
const UNTAGGED: &str = "untagged";

/// Reads the document that begins at `start`.
pub fn read(text: &str, start: usize) -> Result<Builder, ReadError> {
    let mut document = Document::new(text, start);
    let root = (document.child(None)?)
        .ok_or_else(|| ReadError::new(text.len()..text.len(), "the XML has no `<dra>` element"))?;
    let is_ramc = root.name == SHARED_ROOT;
    if root.name != "dra" && !is_ramc {
        let message = format!("expected `<dra>` or `<{SHARED_ROOT}>`, found {}", tag(root.name));
        return Err(ReadError::new(root.span, message)
            .help("the XML that can be read is that of DEQ, RABiT, RALib and RAM-C"));
    }
    let omissible = if is_ramc { Optional } else { One };
    let mut body =
        Body { builder: Builder::default(), omissible, has_untagged: false, tag_like_untagged: None };
    let [states, initial, transitions] = ["states", "initial-state", "transitions"].map(|name| (name, One));
    let section = |document: &mut Document, child: &Element| body.section(document, child);
    if is_ramc {
        fields(&mut document, &root, [states, initial, ("final-state", Many), transitions], section)?;
    } else {
        fields(&mut document, &root, [states, initial, transitions], section)?;
    }
    if let (true, Some(span)) = (body.has_untagged, body.tag_like_untagged) {
        return Err(ReadError::new(
            span,
            format!("`{UNTAGGED}` is the tag of the transitions without `<input>`"),
        )
        .help("give this tag another name"));
    }
    body.builder.warnings = document.finish(&root)?;
    Ok(body.builder)
}

struct Body {
    builder: Builder,
    /// For the elements that only RAM-C lets a file leave out.
    omissible: Count,
    has_untagged: bool,
    tag_like_untagged: Option<Span>,
}

impl Body {
    fn section(&mut self, document: &mut Document, element: &Element) -> Result<(), ReadError> {
        match element.name {
            "states" => list(document, element, "state", |document, item| self.state(document, item)),
            "initial-state" => document.value(element).map(|state| self.builder.set_initial(&state)),
            "final-state" => document.value(element).map(|state| self.builder.set_final(&state)),
            _ => list(document, element, "transition", |document, item| self.transition(document, item)),
        }
    }

    fn state(&mut self, document: &mut Document, element: &Element) -> Result<(), ReadError> {
        let (mut id, mut registers) = (None, Vec::new());
        fields(
            document,
            element,
            [("id", One), ("available-registers", self.omissible)],
            |document, child| {
                if child.name == "id" {
                    return document.value(child).map(|value| id = Some(value));
                }
                list(document, child, "register", |document, item| {
                    document.value(item)?.register().map(|register| registers.push(register))
                })
            },
        )?;
        let id = id.expect("`<id>` is required");
        self.builder.declare(&id);
        self.builder.set_available(&id, &registers)
    }

    fn transition(&mut self, document: &mut Document, element: &Element) -> Result<(), ReadError> {
        let parts = [("from", One), ("input", self.omissible), ("op", One), ("register", One), ("to", One)];
        let mut values = [const { None }; 5];
        fields(document, element, parts, |document, child| {
            let index = parts.iter().position(|&(name, _)| name == child.name).expect("it is a part");
            document.value(child).map(|value| values[index] = Some(value))
        })?;
        let [Some(from), input, Some(op), Some(register), Some(to)] = values else {
            unreachable!("only `<input>` may be left out")
        };
        match &input {
            None => self.has_untagged = true,
            Some(word) if word.text == UNTAGGED => self.tag_like_untagged = Some(word.span.clone()),
            Some(_) => {}
        }
        let input = input.unwrap_or_else(|| Word { text: UNTAGGED.into(), span: element.span.clone() });
        let edge = Edge {
            from: self.builder.state(&from),
            tag: self.builder.tag(&input),
            operation: operation(&op)?,
            register: register.register()?,
            to: self.builder.state(&to),
        };
        self.builder.add_edge(edge, element.span.start..document.position());
        Ok(())
    }
}

#[inline]
pub fn operation(word: &Word) -> Result<Operation, ReadError> {
    let is = |name: &str| word.text.eq_ignore_ascii_case(name);
    if is("Read") || is("Stored") || is("Known") {
        Ok(Operation::Read)
    } else if is("LFresh") {
        Ok(Operation::LocallyFresh)
    } else if is("GFresh") {
        Ok(Operation::GloballyFresh)
    } else {
        Err(ReadError::new(word.span.clone(), format!("unknown operation {}", quoted(&word.text)))
            .help("the operations are `Read`, `Stored`, `Known`, `LFresh` and `GFresh`"))
    }
}
