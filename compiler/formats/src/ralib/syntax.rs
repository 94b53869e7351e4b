//! The elements of a file, with their names not yet looked up.

use super::value;
use crate::builder::Word;
use crate::xml::{Count, Document, Element, fields, list};
use crate::{ReadError, Span, quoted};

#[derive(Default)]
pub struct File<'a> {
    pub root: Span,
    /// Indexed by `Direction`.
    pub symbols: [Vec<Symbol<'a>>; 2],
    pub constants: Vec<Global<'a>>,
    pub variables: Vec<Global<'a>>,
    pub locations: Vec<Location<'a>>,
    pub edges: Vec<Edge<'a>>,
    pub warnings: Vec<ReadError>,
}

pub struct Symbol<'a> {
    pub name: Word<'a>,
    pub parameters: Vec<Parameter>,
}

pub struct Parameter {
    pub name: String,
    pub type_name: String,
}

/// A constant or a variable.
pub struct Global<'a> {
    pub name: Word<'a>,
    pub type_name: String,
    /// As written, but with one form for each number.
    pub value: String,
    /// The name that it stands for or starts with.
    pub spelling: Option<String>,
}

pub struct Location<'a> {
    pub name: Word<'a>,
    pub initial: bool,
    /// The attribute `final` and its place.
    pub finality: Option<(bool, Span)>,
}

pub struct Edge<'a> {
    pub span: Span,
    pub from: Word<'a>,
    pub to: Word<'a>,
    pub symbol: Word<'a>,
    pub parameters: Option<Word<'a>>,
    pub guard: Option<Word<'a>>,
    /// Each variable and its value.
    pub assignments: Vec<[Word<'a>; 2]>,
}

impl<'a> File<'a> {
    pub fn read(mut document: Document<'a>, root: &Element) -> Result<Self, ReadError> {
        let mut file = Self { root: root.span.clone(), ..Self::default() };
        let names = ["alphabet", "constants", "globals", "locations", "transitions"];
        fields(&mut document, root, optional(names), |document, section| {
            match section.name {
                "alphabet" => {
                    fields(document, section, optional(["inputs", "outputs"]), |document, side| {
                        let symbols = collect(document, side, "symbol", symbol)?;
                        file.symbols[usize::from(side.name == "outputs")] = symbols;
                        Ok(())
                    })?
                }
                "constants" => file.constants = collect(document, section, "constant", global)?,
                "globals" => file.variables = collect(document, section, "variable", global)?,
                "locations" => file.locations = collect(document, section, "location", location)?,
                _ => file.edges = collect(document, section, "transition", edge)?,
            }
            Ok(())
        })?;
        file.warnings = document.finish(root)?;
        Ok(file)
    }
}

fn symbol<'a>(document: &mut Document<'a>, element: &Element) -> Result<Symbol<'a>, ReadError> {
    let [name] = document.attributes(element, ["name"])?;
    let name = required(name, element, "name")?;
    let parameters = collect(document, element, "param", |document, element| {
        let [name, type_name] = document.attributes(element, ["name", "type"])?;
        expect_end(document, element)?;
        let name = required(name, element, "name")?.text.into_owned();
        Ok(Parameter { name, type_name: type_or_plain(type_name) })
    })?;
    Ok(Symbol { name, parameters })
}

fn global<'a>(document: &mut Document<'a>, element: &Element) -> Result<Global<'a>, ReadError> {
    let [name, type_name, spelling, empty] =
        document.attributes(element, ["name", "type", "rac-name", "rac-empty"])?;
    let (name, type_name) = (required(name, element, "name")?, type_or_plain(type_name));
    let written = document.value(element)?.text;
    let value = value::number(&written).unwrap_or_else(|| written.into_owned());
    let spelling =
        spelling.map_or_else(|| value::spelling(&type_name, &value), |word| word.text.into_owned());
    let is_empty = flag(empty)?;
    if is_empty && element.name == "constant" {
        return Err(ReadError::new(element.span.clone(), "a constant cannot be empty"));
    }
    Ok(Global { name, type_name, value, spelling: (!is_empty).then_some(spelling) })
}

fn location<'a>(document: &mut Document<'a>, element: &Element) -> Result<Location<'a>, ReadError> {
    let [name, initial, is_final] = document.attributes(element, ["name", "initial", "final"])?;
    expect_end(document, element)?;
    let place = is_final.as_ref().map(|word| word.span.clone());
    let finality = Some(flag(is_final)?).zip(place);
    Ok(Location { name: required(name, element, "name")?, initial: flag(initial)?, finality })
}

fn edge<'a>(document: &mut Document<'a>, element: &Element) -> Result<Edge<'a>, ReadError> {
    let [from, to, symbol, parameters] = document.attributes(element, ["from", "to", "symbol", "params"])?;
    let (from, to) = (required(from, element, "from")?, required(to, element, "to")?);
    let symbol = required(symbol, element, "symbol")?;
    let (mut guard, mut assignments) = (None, Vec::new());
    let mut read_guard = |document: &mut Document<'a>, element: &Element| {
        let Some(written) = document.optional_value(element)? else { return Ok(()) };
        if guard.replace(written).is_none() {
            return Ok(());
        }
        Err(ReadError::new(element.span.clone(), "this `<transition>` has a second `<guard>`")
            .help("join the two with `&amp;&amp;` if both must hold, or with `||` if one is enough"))
    };
    let parts = [("guard", Count::Many), ("guards", Count::Optional), ("assignments", Count::Optional)];
    fields(document, element, parts, |document, child| {
        if child.name == "guard" {
            read_guard(document, child)?;
        } else if child.name == "guards" {
            list(document, child, "guard", &mut read_guard)?;
        } else {
            assignments = collect(document, child, "assign", |document, element| {
                let [to] = document.attributes(element, ["to"])?;
                Ok([required(to, element, "to")?, document.value(element)?])
            })?;
        }
        Ok(())
    })?;
    let span = element.span.start..document.position();
    Ok(Edge { span, from, to, symbol, parameters, guard, assignments })
}

fn required<'a>(value: Option<Word<'a>>, element: &Element, name: &str) -> Result<Word<'a>, ReadError> {
    value.ok_or_else(|| {
        ReadError::new(element.span.clone(), format!("this `<{}>` has no attribute `{name}`", element.name))
    })
}

fn type_or_plain(written: Option<Word>) -> String {
    written.map_or_else(|| value::PLAIN_TYPE.into(), |word| word.text.into_owned())
}

fn flag(written: Option<Word>) -> Result<bool, ReadError> {
    let Some(word) = written else { return Ok(false) };
    word.text.to_ascii_lowercase().parse().map_err(|_| {
        ReadError::new(word.span, format!("expected `true` or `false`, found {}", quoted(&word.text)))
    })
}

fn expect_end(document: &mut Document, element: &Element) -> Result<(), ReadError> {
    let Some(child) = document.child(Some(element))? else { return Ok(()) };
    Err(ReadError::new(child.span, format!("`<{}>` holds no elements", element.name))
        .help(format!("is a `</{}>` missing before this?", element.name)))
}

fn optional<const N: usize>(names: [&str; N]) -> [(&str, Count); N] {
    names.map(|name| (name, Count::Optional))
}

fn collect<'a, T>(
    document: &mut Document<'a>,
    parent: &Element,
    name: &str,
    read: impl Fn(&mut Document<'a>, &Element) -> Result<T, ReadError>,
) -> Result<Vec<T>, ReadError> {
    let mut items = Vec::new();
    list(document, parent, name, |document, child| read(document, child).map(|item| items.push(item)))?;
    Ok(items)
}
