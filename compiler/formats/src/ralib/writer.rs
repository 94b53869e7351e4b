//! Writes the XML, keeping to what RALib's importer reads as rac does.

use std::collections::BTreeSet;

use rac_ir::{Automaton, ConstantId, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::unfold::{Edge, Location, unfold};
use super::value::{PLAIN_TYPE, number};
use super::{Direction, FRESH, WriteError};
use crate::quoted;

/// XML that reads back as an automaton bisimilar to this one.
pub fn write(automaton: &Automaton) -> Result<String, WriteError> {
    crate::refuse_silent_steps(automaton)?;
    let (locations, edges) = unfold(automaton)?;
    let mut writer = Writer::new(automaton, &locations, &edges);
    let transitions = edges.iter().map(|edge| writer.transition(edge)).collect::<Result<String, _>>()?;
    let (constants, variables) = writer.globals(&edges)?;
    let alphabet = element(2, "inputs", "", &writer.symbols(&edges, Direction::Input)?)
        + &element(2, "outputs", "", &writer.symbols(&edges, Direction::Output)?);
    let mut declared = String::new();
    for (position, name) in writer.location_names.iter().enumerate() {
        let initial = if position == 0 { " initial=\"true\"" } else { "" };
        declared += &element(2, "location", &(attribute("name", name)? + initial), "");
    }
    let sections = [
        ("alphabet", alphabet),
        ("constants", constants),
        ("globals", variables),
        ("locations", declared),
        ("transitions", transitions),
    ];
    let body = sections.map(|(name, content)| element(1, name, "", &content)).concat();
    Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", element(0, "register-automaton", "", &body)))
}

struct Writer<'a> {
    automaton: &'a Automaton,
    locations: &'a [Location],
    location_names: Vec<String>,
    variables: Vec<String>,
    constants: Vec<String>,
    parameters: Vec<String>,
    /// For each position of an output, a variable that carries what no register can.
    carriers: Vec<String>,
    used_carriers: BTreeSet<usize>,
}

impl<'a> Writer<'a> {
    fn new(automaton: &'a Automaton, locations: &'a [Location], edges: &[Edge]) -> Self {
        let mut words = Distinct::default();
        words.take(FRESH.into());
        let arity = edges.iter().map(|edge| edge.letter.len()).max().unwrap_or(0);
        let variables = automaton.registers.iter().map(|name| words.take(identifier("r", name))).collect();
        let constants = automaton.constants.iter().map(|name| words.take(identifier("c", name))).collect();
        let mut numbered = |stem| (1..=arity).map(|number| words.take(format!("{stem}{number}"))).collect();
        let (parameters, carriers) = (numbered("p"), numbered("out"));
        let mut names = Distinct::default();
        let name = |location: &Location| names.take(automaton.states[location.state.index()].name.clone());
        let location_names = locations.iter().map(name).collect();
        let used_carriers = BTreeSet::new();
        Self {
            automaton,
            locations,
            location_names,
            variables,
            constants,
            parameters,
            carriers,
            used_carriers,
        }
    }

    fn symbols(&self, edges: &[Edge], direction: Direction) -> Result<String, WriteError> {
        let going = edges.iter().filter(|edge| self.locations[edge.from].turn == direction);
        let mut symbols = String::new();
        for tag in going.map(|edge| edge.tag).collect::<BTreeSet<_>>() {
            let tag = &self.automaton.tags[tag.index()];
            let parameter =
                |name| element(4, "param", &format!(" type=\"{PLAIN_TYPE}\" name=\"{name}\""), "");
            let parameters: String = self.parameters[..tag.arity as usize].iter().map(parameter).collect();
            symbols += &element(3, "symbol", &attribute("name", &tag.name)?, &parameters);
        }
        Ok(symbols)
    }

    /// The constants and the variables. RALib's values are numbers, so any other name gets an unused one.
    fn globals(&self, edges: &[Edge]) -> Result<(String, String), WriteError> {
        let (constants, starting) = (&self.automaton.constants, &self.automaton.initial.registers);
        let spellings: FxHashSet<&String> = constants.iter().chain(starting.iter().flatten()).collect();
        let mut unused = (0u64..).map(|n| n.to_string()).filter(|n| !spellings.contains(n));
        let mut stand_ins = FxHashMap::default();
        let mut declare = |kind: &str, name: &str, spelling: Option<&'a String>| {
            let (note, value) = match spelling {
                Some(text) if number(text).as_ref() == Some(text) => (String::new(), text),
                Some(text) => {
                    let stand_in = stand_ins.entry(text).or_insert_with(|| unused.next().unwrap_or_default());
                    (attribute("rac-name", text)?, &*stand_in)
                }
                None => (" rac-empty=\"true\"".into(), &"0".into()),
            };
            Ok(format!("    <{kind} type=\"{PLAIN_TYPE}\" name=\"{name}\"{note}>{value}</{kind}>\n"))
        };
        // A constant that no transition mentions counts as seen only if a variable starts with it.
        let mentioned: FxHashSet<Term> = edges.iter().flat_map(Edge::terms).collect();
        let (constants, spare): (Vec<_>, Vec<_>) =
            (self.constants.iter().zip(constants.iter().map(Some)).enumerate())
                .partition(|&(index, _)| mentioned.contains(&Term::Constant(ConstantId::new(index))));
        let constants = (constants.into_iter())
            .map(|(_, (name, spelling))| declare("constant", name, spelling))
            .collect::<Result<_, _>>()?;
        let carriers = self.used_carriers.iter().map(|&position| (&self.carriers[position], None));
        let variables = (self.variables.iter().zip(starting.iter().map(Option::as_ref)).chain(carriers))
            .chain(spare.into_iter().map(|(_, constant)| constant))
            .map(|(name, spelling)| declare("variable", name, spelling))
            .collect::<Result<_, _>>()?;
        Ok((constants, variables))
    }

    fn transition(&mut self, edge: &Edge) -> Result<String, WriteError> {
        let is_output = self.locations[edge.from].turn == Direction::Output;
        let value = |writer: &Self, term| match term {
            Term::Argument(_) if is_output => FRESH.to_owned(),
            _ => writer.word(edge, term).to_owned(),
        };
        let mut assignments: Vec<(String, String)> = (edge.assignments.iter())
            .map(|&(register, term)| (self.variables[register.index()].clone(), value(self, term)))
            .collect();
        let mut parameters = Vec::new();
        for (position, &term) in edge.letter.iter().enumerate() {
            let shown = if is_output { shown_by(edge, term) } else { Some(term) };
            if let Some(shown) = shown {
                parameters.push(self.word(edge, shown).to_owned());
                continue;
            }
            let first = edge.letter.iter().position(|&other| other == term).unwrap_or(position);
            parameters.push(self.carriers[first].clone());
            if first == position {
                self.used_carriers.insert(first);
                assignments.push((self.carriers[first].clone(), value(self, term)));
            }
        }
        let mut attributes = attribute("from", &self.location_names[edge.from])?
            + &attribute("to", &self.location_names[edge.to])?
            + &attribute("symbol", &self.automaton.tags[edge.tag.index()].name)?;
        if !parameters.is_empty() {
            attributes += &attribute("params", &parameters.join(","))?;
        }
        let mut content = self.guard(edge);
        if !assignments.is_empty() {
            let line = |(to, value)| format!("        <assign to=\"{to}\">{value}</assign>\n");
            content += &element(3, "assignments", "", &assignments.into_iter().map(line).collect::<String>());
        }
        Ok(element(2, "transition", &attributes, &content))
    }

    fn guard(&self, edge: &Edge) -> String {
        if !edge.is_guarded() {
            return String::new();
        }
        let clauses = edge.guard.iter().map(|clause| {
            let comparisons = clause.iter().map(|comparison| {
                let [a, b] = comparison.terms.map(|term| self.word(edge, term));
                format!("{a} {} {b}", if comparison.equal { "==" } else { "!=" })
            });
            comparisons.collect::<Vec<_>>().join(" &amp;&amp; ")
        });
        format!("      <guard>{}</guard>\n", clauses.collect::<Vec<_>>().join(" || "))
    }

    /// What `edge` reads `term` by.
    fn word(&self, edge: &Edge, term: Term) -> &str {
        match term {
            Term::Register(register) => {
                match self.locations[edge.from].parked.iter().find(|&&(parked, _)| parked == register) {
                    Some(&(_, position)) => &self.carriers[position as usize],
                    None => &self.variables[register.index()],
                }
            }
            Term::Constant(constant) => &self.constants[constant.index()],
            Term::Argument(position) => &self.parameters[position as usize],
            Term::Empty => unreachable!("the unfolding leaves no empty term"),
        }
    }
}

/// The register or constant that holds `term` after the assignments of an output, if one does.
fn shown_by(edge: &Edge, term: Term) -> Option<Term> {
    let mut assignments = edge.assignments.iter();
    match term {
        Term::Argument(_) => {
            assignments.find(|&&(_, value)| value == term).map(|&(register, _)| Term::Register(register))
        }
        _ => assignments.all(|&(register, _)| Term::Register(register) != term).then_some(term),
    }
}

/// Hands out words that differ, numbering the repeats.
#[derive(Default)]
struct Distinct(FxHashMap<String, usize>);

impl Distinct {
    fn take(&mut self, wanted: String) -> String {
        let mut word = wanted.clone();
        while self.0.contains_key(&word) {
            let repeats = self.0.entry(wanted.clone()).or_insert(1);
            *repeats += 1;
            word = format!("{wanted}_{repeats}");
        }
        self.0.insert(word.clone(), 1);
        word
    }
}

/// Guards and lists of parameters have no quoting.
fn identifier(prefix: &str, name: &str) -> String {
    let word = name.trim_end_matches(']').replace(|c: char| !c.is_alphanumeric(), "_");
    if word.starts_with(char::is_alphabetic) { word } else { format!("{prefix}{word}") }
}

fn element(depth: usize, name: &str, attributes: &str, content: &str) -> String {
    let indent = "  ".repeat(depth);
    match content {
        "" => format!("{indent}<{name}{attributes}/>\n"),
        _ => format!("{indent}<{name}{attributes}>\n{content}{indent}</{name}>\n"),
    }
}

fn attribute(name: &str, value: &str) -> Result<String, WriteError> {
    let mut escaped = String::new();
    for character in value.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            _ if character.is_whitespace() && (character != ' ' || value.trim() != value) => {
                escaped += &format!("&#{};", u32::from(character));
            }
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                let reason = format!("{} has a control character, which XML cannot hold", quoted(value));
                return Err(WriteError::new(reason));
            }
            _ => escaped.push(character),
        }
    }
    Ok(format!(" {name}=\"{escaped}\""))
}
