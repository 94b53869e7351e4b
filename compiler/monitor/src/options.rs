//! What the caller says about a log, and whether it fits the automaton.

use std::str::FromStr;

use rac_grammar::{canonical, closest, counted, quote_label};
use rac_ir::Definition;
use rustc_hash::FxHashMap;

use crate::cells::Cells;

/// How to read a log and what to look for in it.
#[derive(Clone, Debug, Default)]
pub struct LogOptions {
    /// The column or field that holds an event's tag.
    pub tag_field: Option<String>,
    pub names: Vec<NameFields>,
    /// Pass over the events whose tag the automaton lacks.
    pub skip_unknown: bool,
    /// The automaton describes a violation, so stop as soon as it accepts.
    pub alarm: bool,
    /// The log's file is named as a table is.
    pub named_as_table: bool,
}

/// `open=fd,path`: the columns or fields that hold the names of one tag.
#[derive(Clone, Debug)]
pub struct NameFields {
    tag: String,
    fields: Vec<String>,
}

impl FromStr for NameFields {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str = "expected a tag and the fields of its names, such as open=fd,path";
        let (tag, list) = text.split_once('=').ok_or(FORM)?;
        let (tag, mut cells) = (tag.trim(), Cells::new(b','));
        let is_whole = cells.split(list.trim());
        if !is_whole || tag.is_empty() || cells.iter().any(|field| field.is_empty()) {
            return Err(FORM);
        }
        Ok(Self { tag: canonical(tag).into(), fields: cells.iter().map(String::from).collect() })
    }
}

/// The options do not fit the automaton, whatever the log holds.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadOptions(pub(crate) String);

/// How the events of a log become letters of one automaton.
pub(crate) struct Mapping<'a> {
    pub automaton: &'a Definition,
    pub options: &'a LogOptions,
    pub tag_field: String,
    arities: FxHashMap<&'a str, usize>,
    fields: FxHashMap<&'a str, &'a [String]>,
}

impl<'a> Mapping<'a> {
    pub fn new(automaton: &'a Definition, options: &'a LogOptions) -> Result<Self, BadOptions> {
        let tag_field = canonical(options.tag_field.as_deref().unwrap_or("tag").trim()).into_owned();
        if tag_field.is_empty() {
            return Err(BadOptions("`--tag-field` needs the name of a column or a field".into()));
        }
        let arities = automaton.tags.iter().map(|tag| (&*tag.name, tag.arity as usize)).collect();
        let mut mapping = Self { automaton, options, tag_field, arities, fields: FxHashMap::default() };
        options.names.iter().try_for_each(|names| mapping.add(names)).map_err(BadOptions)?;
        Ok(mapping)
    }

    fn add(&mut self, NameFields { tag, fields }: &'a NameFields) -> Result<(), String> {
        let (automaton, shown) = (&self.automaton.name, quote_label(tag));
        match self.arity(tag) {
            None => Err(format!(
                "`--names` is given for `{shown}`, but {automaton} has no such tag; {}",
                alternatives(tag, "its tags", &Vec::from_iter(self.tags()))
            )),
            Some(arity) if arity != fields.len() => Err(format!(
                "`--names` gives {} for `{shown}`, but in {automaton} it carries {}",
                counted(fields.len(), "field"),
                counted(arity, "name")
            )),
            Some(_) => match self.fields.insert(tag, fields) {
                Some(_) => Err(format!("`--names` is given twice for `{shown}`")),
                None => Ok(()),
            },
        }
    }

    /// Whether the caller named any column or field.
    pub fn is_given(&self) -> bool {
        self.options.tag_field.is_some() || !self.fields.is_empty()
    }

    pub fn tags(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.automaton.tags.iter().map(|tag| &*tag.name)
    }

    /// `None` for a tag that the automaton lacks.
    pub fn arity(&self, tag: &str) -> Option<usize> {
        self.arities.get(tag).copied()
    }

    pub fn fields(&self, tag: &str) -> Option<&'a [String]> {
        self.fields.get(tag).copied()
    }

    /// The options that a log with these `fields` still needs, with `blank` for what the user must fill in.
    pub fn options_to_add(&self, fields: &[impl AsRef<str>], blank: &str) -> String {
        const MAX_TAGS: usize = 8;
        const LIKELY: [&str; 8] = ["tag", "event", "action", "activity", "operation", "op", "call", "type"];
        let has_word = |field: &str, word: &str| {
            field.split(|c: char| !c.is_alphabetic()).any(|part| part.eq_ignore_ascii_case(word))
        };
        let fields = || fields.iter().map(AsRef::as_ref);
        let likely = LIKELY.iter().find_map(|word| {
            let whole = fields().find(|field| field.eq_ignore_ascii_case(word));
            whole.or_else(|| fields().find(|field| has_word(field, word)))
        });
        let mut options = vec![format!("--tag-field {}", for_shell(likely.unwrap_or(blank)))];
        let mut tags = self.tags().filter(|tag| self.arity(tag) > Some(0) && self.fields(tag).is_none());
        options.extend(tags.by_ref().take(MAX_TAGS).map(|tag| self.names_option(tag, blank)));
        options.extend(tags.next().map(|_| "...".into()));
        options.join(" ")
    }

    /// What to say of an event whose names nobody has placed.
    pub fn unmapped(&self, tag: &str, blank: &str) -> String {
        let names = counted(self.arity(tag).unwrap_or(0), "name");
        let option = self.names_option(tag, blank);
        format!("`{}` carries {names}, and no option says where; add `{option}`", quote_label(tag))
    }

    fn names_option(&self, tag: &str, blank: &str) -> String {
        let blanks = vec![blank; self.arity(tag).unwrap_or(0)].join(",");
        format!("--names {}", for_shell(&format!("{tag}={blanks}")))
    }
}

/// Double quotes are those that all the usual shells know.
fn for_shell(argument: &str) -> String {
    let is_plain = argument.chars().all(|c| c.is_alphanumeric() || "_-.,=@".contains(c));
    if is_plain { argument.into() } else { format!("{argument:?}") }
}

/// The likely meaning of `wanted`, or else what there is to choose from.
pub(crate) fn alternatives(wanted: &str, what: &str, known: &[impl AsRef<str>]) -> String {
    match closest(wanted, known.iter().map(AsRef::as_ref)) {
        Some(likely) => format!("did you mean `{likely}`?"),
        None => choices(what, known),
    }
}

/// The first few of `known`, which are `what`.
pub(crate) fn choices(what: &str, known: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 20;
    let known = known.iter().map(AsRef::as_ref).filter(|item| !item.is_empty());
    let shown =
        Vec::from_iter(known.clone().take(SHOWN).map(|item| format!("`{:.60}`", item.replace('\n', " "))));
    match known.count() {
        0 => "there are none".into(),
        1..=SHOWN => format!("{what} are {}", shown.join(", ")),
        all => format!("{what} are {} and {} more", shown.join(", "), all - SHOWN),
    }
}
