//! Mealy machines, Moore machines and DFAs, in the Graphviz files of LearnLib and AALpy.

mod graph;

use rac_ir::StateId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::finite::Finite;
use crate::{Loaded, ReadError, quoted, trim_start};
use graph::{Edge, Graph};

/// How the name of the node begins whose edge points at the initial state.
pub const START: &str = "__start";

pub(crate) fn is_dot(text: &str) -> bool {
    let mut rest = trim_start(text);
    while rest.starts_with(['#', '/']) {
        let after =
            if rest.starts_with("/*") { rest.split_once("*/") } else { rest.split_once(['\n', '\r']) };
        rest = after.map_or("", |after| after.1.trim_start());
    }
    let name = rest.strip_prefix("strict").map_or(rest, str::trim_start).strip_prefix("digraph");
    name.is_some_and(|name| {
        name.starts_with(|c: char| c.is_whitespace() || c == '{' || c == '"') && name.contains('{')
    })
}

pub fn read(name: &str, text: &str) -> Result<Loaded, ReadError> {
    let Graph { nodes, edges } = Graph::read(text)?;
    let is_start = |node: usize| nodes.keys()[node].starts_with(START);
    let (starts, edges): (Vec<Edge>, Vec<Edge>) = edges.into_iter().partition(|edge| is_start(edge.ends[0]));
    let Some(start) = starts.first() else {
        let header = text.find("digraph").map_or(0..0, |at| at..at + "digraph".len());
        return Err(ReadError::new(header, "this graph has no initial state")
            .help("LearnLib and AALpy mark it with an edge such as `__start0 -> s0`"));
    };
    if let Some(other) = starts.iter().find(|other| other.ends[1] != start.ends[1]) {
        return Err(ReadError::new(
            other.span.clone(),
            "a machine has one initial state, and this is a second",
        ));
    } else if let Some(edge) = edges.iter().chain(&starts).find(|edge| is_start(edge.ends[1])) {
        return Err(ReadError::new(
            edge.span.clone(),
            "this edge leads to the mark of the start, which is no state",
        ));
    } else if let Some(edge) = edges.iter().find(|edge| edge.label.trim().is_empty()) {
        return Err(ReadError::new(edge.span.clone(), "this edge has no label"));
    } else if let Some(kind) = probabilistic_kind(&edges) {
        return Err(ReadError::new(
            edges[0].span.clone(),
            format!("this is {kind}, and rac has no probabilities"),
        ));
    }

    let states = || (0..nodes.len()).filter(|&node| !is_start(node));
    let output = |node: usize| nodes[node].label.as_deref().and_then(moore_output);
    let has_final = nodes.values().any(|look| look.is_double);
    let is_moore = !has_final && states().all(|node| output(node).is_some());
    let is_mealy = !has_final && !is_moore && edges.iter().any(|edge| edge.label.contains('/'));

    let mut machine = Machine { taken: nodes.keys().cloned().collect(), ..Machine::default() };
    let mut ids = vec![StateId(0); nodes.len()];
    for node in states() {
        ids[node] = machine
            .finite
            .add_state(nodes.keys()[node].clone(), is_mealy || is_moore || nodes[node].is_double);
    }
    let mut initial = ids[start.ends[1]];
    let mut sources = Vec::from_iter(edges.iter().map(|edge| (ids[edge.ends[0]], edge)));
    if let Some(first) = output(start.ends[1]).filter(|_| is_moore) {
        // No input leads to the first output, so it is a letter that a word may leave out.
        let before = machine.add_state(START.into());
        machine.finite.add(before, first, initial, start.span.clone())?;
        sources.extend(edges.iter().filter(|edge| ids[edge.ends[0]] == initial).map(|edge| (before, edge)));
        initial = before;
    }
    for (from, edge) in sources {
        let (to, label) = (ids[edge.ends[1]], edge.label.trim());
        match (output(edge.ends[1]).filter(|_| is_moore), is_mealy) {
            (Some(output), _) => machine.exchange(from, [label, output], to, edge)?,
            (None, false) => machine.finite.add(from, label, to, edge.span.clone())?,
            (None, true) => {
                let message = || {
                    format!("{} has no `/` between an input and an output, as other edges do", quoted(label))
                };
                let letters = halves(label).ok_or_else(|| ReadError::new(edge.span.clone(), message()))?;
                machine.exchange(from, letters, to, edge)?;
            }
        }
    }
    let mut loaded = machine.finite.finish(name, initial, start.span.clone());
    if !(has_final || is_moore || is_mealy) {
        let warning = ReadError::new(
            start.span.clone(),
            "this graph has no outputs and no final state, so it accepts nothing",
        );
        loaded.warnings.push(warning.help("a final state of a DFA has `shape=doublecircle`"));
    }
    Ok(loaded)
}

#[derive(Default)]
struct Machine<'a> {
    finite: Finite<'a>,
    /// The state between each input and its outputs.
    between: FxHashMap<(StateId, &'a str), StateId>,
    taken: FxHashSet<String>,
}

impl<'a> Machine<'a> {
    fn add_state(&mut self, mut name: String) -> StateId {
        while !self.taken.insert(name.clone()) {
            name.push('\'');
        }
        self.finite.add_state(name, true)
    }

    fn exchange(
        &mut self,
        from: StateId,
        [input, output]: [&'a str; 2],
        to: StateId,
        edge: &Edge,
    ) -> Result<(), ReadError> {
        let between = match self.between.get(&(from, input)) {
            Some(&known) => known,
            None => {
                let new = self
                    .add_state(format!("{} after {input}", self.finite.definition.states[from.index()].name));
                self.finite.add(from, input, new, edge.span.clone())?;
                *self.between.entry((from, input)).or_insert(new)
            }
        };
        self.finite.add(between, output, to, edge.span.clone())
    }
}

/// LearnLib puts spaces around its `/`, so that the letters may have others.
fn halves(label: &str) -> Option<[&str; 2]> {
    let (before, after) = label.split_once(" / ").or_else(|| label.split_once('/'))?;
    Some([before.trim(), after.trim()])
}

/// From AALpy's record `s0|output`, or LearnLib's `s0 / output`.
fn moore_output(label: &str) -> Option<&str> {
    let record = label.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(label);
    Some(record.split_once('|').or_else(|| record.split_once(" / "))?.1.trim())
}

/// Every label ends in a probability, and those of one choice add up to 1, as far as rounding lets them.
fn probabilistic_kind(edges: &[Edge]) -> Option<&'static str> {
    // Labels such as `0` and `1`, or `a:0` and `a:1`, are more likely the letters of a DFA.
    let (mut sums, mut has_fraction, mut all_certain, mut kind) = (FxHashMap::default(), false, true, None);
    for Edge { ends, label, .. } in edges {
        let (letters, number) = label.rsplit_once(':').unwrap_or(("", label));
        let chance = number.trim().parse::<f64>().ok().filter(|chance| (0.0..=1.0).contains(chance))?;
        *sums.entry((ends[0], halves(letters).map_or(letters, |[input, _]| input))).or_insert(0.0) += chance;
        has_fraction |= number.contains('.');
        all_certain &= chance == 1.0 && !letters.is_empty();
        kind = Some(match letters {
            "" => "a Markov chain",
            _ if letters.contains('/') => "a stochastic Mealy machine",
            _ => "a Markov decision process",
        });
    }
    kind.filter(|_| (has_fraction || all_certain) && sums.values().all(|sum: &f64| (sum - 1.0).abs() < 0.2))
}
