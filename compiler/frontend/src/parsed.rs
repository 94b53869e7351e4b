//! The work on one file that needs no other, and so can be done on any thread.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rac_formats::{Format, Loaded, aut, dot, json, pi, ralib};
use rac_grammar::{Parse, Span};
use rac_ir::{Automaton, RegisterSet};

use crate::decode::decode_owned;
use crate::recognise::why_not_source;

const MAX_SOURCE_BYTES: usize = 128 << 20;
/// Other formats are wordier, and need no syntax tree.
const MAX_FILE_BYTES: usize = 1 << 30;

/// A file in any format, decoded and parsed, without its imports. Its errors are told when it is compiled.
#[derive(Debug)]
pub struct ParsedFile {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    pub(crate) content: Result<Content, Fault>,
}

#[derive(Debug)]
pub(crate) enum Content {
    Source(Parse),
    /// One automaton, or the two of a π-calculus `TEST`.
    Foreign(Vec<Foreign>),
    Unusable,
}

/// The automaton of a file in another format, in parts that its instances share.
#[derive(Debug)]
pub(crate) struct Foreign {
    pub automaton: Arc<Automaton>,
    pub initial: Span,
    pub transitions: Arc<[Span]>,
    pub available: Option<Arc<[RegisterSet]>>,
    pub warnings: Vec<rac_formats::ReadError>,
}

#[derive(Debug)]
pub(crate) enum Fault {
    Unreadable(String),
    Format(rac_formats::ReadError),
}

impl ParsedFile {
    /// `contents` are the bytes of the file at `path`. If they are UTF-8, they become its text without a copy.
    pub fn new(path: &Path, contents: Vec<u8>) -> Self {
        let (text, content) = match text_of(contents) {
            Ok(text) => {
                let content = parse(path, &text);
                (text, content)
            }
            Err(reason) => (String::new(), Err(Fault::Unreadable(reason.into()))),
        };
        Self { path: path.into(), text, content }
    }
}

fn text_of(bytes: Vec<u8>) -> Result<String, Cow<'static, str>> {
    let too_large = |limit: usize| Err(format!("it is larger than {} MiB", limit >> 20).into());
    if bytes.len() > MAX_FILE_BYTES {
        return too_large(MAX_FILE_BYTES);
    }
    let text = decode_owned(bytes);
    // Unlike a search, the least byte is found with vector instructions.
    if text.bytes().fold(u8::MAX, u8::min) == 0 {
        Err("it is not a text file".into())
    } else if text.len() > MAX_SOURCE_BYTES && Format::of_content(&text).is_none() {
        too_large(MAX_SOURCE_BYTES)
    } else {
        Ok(text)
    }
}

fn parse(path: &Path, text: &str) -> Result<Content, Fault> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    // The first words of a source file that is being typed may well be a process.
    let shown = Format::of_content(text)
        .filter(|&format| format != Format::Pi || !extension.eq_ignore_ascii_case("ra"));
    let format = match shown {
        Some(format) => format,
        None => {
            let parse = rac_grammar::parse(text);
            match (Format::of_extension(&extension), why_not_source(path, text, &parse)) {
                (Some(format), _) if !parse.errors.is_empty() => format,
                (_, Some(reason)) => return Err(Fault::Unreadable(reason.into())),
                (_, None) => return Ok(Content::Source(parse)),
            }
        }
    };
    let name = rac_grammar::canonical(path.file_stem().unwrap_or_default().to_string_lossy());
    let mut available = None;
    let loaded = match format {
        Format::Json => {
            let model = json::read(text)?;
            let (transition_spans, initial_span) = (model.transition_spans, model.initial_span);
            vec![Loaded { automaton: model.automaton, transition_spans, initial_span, warnings: Vec::new() }]
        }
        Format::Ralib => vec![ralib::read(&name, text)?],
        Format::Pi => pi::read(&name, text)?,
        Format::Dot => vec![dot::read(&name, text)?],
        Format::Aut => vec![aut::read(&name, text)?],
        Format::Dra => {
            let model = rac_formats::read(&name, text)?;
            let class = model.class();
            let automaton = Automaton::new(model.definition, Some(class)).map_err(|violations| {
                Fault::Unreadable(format!("its automaton cannot be built: {}", violations[0]))
            })?;
            available = Some(model.available.into());
            let (transition_spans, initial_span) = (model.transition_spans, model.initial_span);
            vec![Loaded { automaton, transition_spans, initial_span, warnings: model.warnings }]
        }
    };
    let foreign = |Loaded { automaton, transition_spans, initial_span, warnings }| Foreign {
        automaton: Arc::new(automaton),
        initial: initial_span.into(),
        transitions: transition_spans.into_iter().map(Span::from).collect(),
        available: available.take(),
        warnings,
    };
    Ok(Content::Foreign(loaded.into_iter().map(foreign).collect()))
}

impl From<rac_formats::ReadError> for Fault {
    fn from(error: rac_formats::ReadError) -> Self {
        Self::Format(error)
    }
}
