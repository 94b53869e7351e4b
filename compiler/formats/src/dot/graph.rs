//! A Graphviz file as nodes and edges, with the places that its parser does not keep.

use graphviz_rust::dot_structures as syntax;
use graphviz_rust::dot_structures::{Attribute, EdgeTy, GraphAttributes, Id, Stmt, Vertex};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{ReadError, Span, quoted};

const MAX_BYTES: usize = 32 << 20;
/// The parser may take twice as long for each.
const MAX_NESTING: usize = 8;

/// The attributes that mean something.
#[derive(Clone, Default)]
pub(super) struct Look {
    pub label: Option<String>,
    pub is_double: bool,
}

pub(super) struct Edge {
    pub ends: [usize; 2],
    pub label: String,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: IndexMap<String, Look, FxBuildHasher>,
    pub edges: Vec<Edge>,
}

/// The text with only the white space and quotes that the parser knows, and the statement of each arrow.
struct Scan {
    text: String,
    arrows: Vec<Span>,
    /// Where `text` has quotes that the original lacks. Every other change keeps the length.
    added: Vec<usize>,
}

impl Scan {
    fn new(original: &str) -> Result<Self, ReadError> {
        let (mut text, mut arrows) = (String::with_capacity(original.len()), Vec::<Span>::new());
        // The start of the statement, its first arrow, and whether the scan is within its attributes.
        let (mut start, mut first_arrow, mut in_list, mut depth) = (None, 0, false, 0usize);
        let mut added = Vec::new();
        while let Some(c) = original[text.len() - added.len()..].chars().next() {
            let at = text.len() - added.len();
            let rest = &original[at..];
            let through = |from: usize, end: &str| {
                rest[from..].find(end).map_or(rest.len(), |to| from + to + end.len())
            };
            match c {
                '"' | '“' => push_string(rest, &mut text),
                '<' => text += &rest[..through(1, ">>")],
                '/' if rest.starts_with("/*") => text += &rest[..through(2, "*/")],
                '#' | '/' if c == '#' || rest.starts_with("//") => {
                    text += &rest[..rest.find(['\n', '\r']).unwrap_or(rest.len())]
                }
                '\r' if !rest.starts_with("\r\n") => text.push('\n'),
                _ if c == '\u{feff}' || (c.is_whitespace() && !"\r\n".contains(c)) => {
                    text += &"   "[..c.len_utf8()]
                }
                _ if is_in_word(c) => {
                    let word = &rest[..rest.find(|c| !is_in_word(c)).unwrap_or(rest.len())];
                    // Graphviz takes any script in a bare word, but the parser only in quotes.
                    let quote = if word.is_ascii() { "" } else { "\"" };
                    added.extend([text.len(), text.len() + word.len() + 1].into_iter().take(2 * quote.len()));
                    text.extend([quote, word, quote]);
                }
                _ => text.push(c),
            }
            match c {
                '-' if rest.starts_with("->") => arrows.push(start.unwrap_or(at)..at),
                '-' if rest.starts_with("--") => {
                    return Err(ReadError::new(
                        at..at + 2,
                        "an edge of a machine has a direction: write `->`",
                    ));
                }
                '[' | ']' => in_list = c == '[',
                '{' if depth == MAX_NESTING => {
                    return Err(ReadError::new(
                        at..at + 1,
                        format!("braces are nested more than {MAX_NESTING} deep"),
                    ));
                }
                '{' => depth += 1,
                '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            if !in_list && matches!(c, ';' | '{' | '}' | ']' | '\n' | '\r') {
                let end = if c == ']' { at + 1 } else { at };
                arrows[first_arrow..].iter_mut().for_each(|arrow| arrow.end = end);
                (start, first_arrow) = (None, arrows.len());
            } else if !c.is_whitespace() {
                start.get_or_insert(at);
            }
        }
        Ok(Self { text, arrows, added })
    }

    /// The parser tells the place only in its message, as a line and a column.
    fn syntax_error(&self, original: &str, report: &str) -> ReadError {
        let offset = || {
            let (line, column) = report.split_once("--> ")?.1.lines().next()?.split_once(':')?;
            let start: usize =
                self.text.split_inclusive('\n').take(line.parse::<usize>().ok()? - 1).map(str::len).sum();
            let at = start + self.text[start..].char_indices().nth(column.parse::<usize>().ok()? - 1)?.0;
            Some(at - self.added.partition_point(|&quote| quote < at))
        };
        let start = original.floor_char_boundary(offset().unwrap_or(original.len()));
        let word =
            original[start..].split_whitespace().next().filter(|word| original[start..].starts_with(word));
        let found = word.map_or("here".into(), |word| format!("at {}", quoted(word)));
        let message = match original[start..].trim().is_empty() {
            true => "the file ends before its graph does".into(),
            false => format!("the syntax of Graphviz breaks off {found}"),
        };
        ReadError::new(start..start + word.map_or(0, str::len), message)
            .help("a name or a label needs double quotes unless it is one word or number")
    }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || c == '_'
        || !(c.is_ascii() || c.is_whitespace() || matches!(c, '“' | '\u{feff}'))
}

/// Adds the string at the start of `rest`, between straight quotes.
fn push_string(rest: &str, text: &mut String) {
    let (is_curly, mut is_escaped) = (rest.starts_with('“'), false);
    *text += if is_curly { "  \"" } else { "\"" };
    for c in rest.chars().skip(1) {
        match c {
            '”' | '“' if is_curly && !is_escaped => return *text += "\"  ",
            '"' if !is_escaped => return text.push(c),
            _ => text.push(c),
        }
        is_escaped = c == '\\' && !is_escaped;
    }
}

fn word(id: &Id) -> String {
    let text = match id {
        Id::Plain(text) | Id::Anonymous(text) => text.clone(),
        Id::Html(text) => text[1..text.len() - 1].into(),
        Id::Escaped(text) => {
            let unescape =
                |piece: &str| piece.replace("\\\"", "\"").replace("\\\r\n", "").replace("\\\n", "");
            Vec::from_iter(text[1..text.len() - 1].split("\\\\").map(unescape)).join("\\")
        }
    };
    rac_grammar::canonical(text).into()
}

impl Look {
    fn apply(&mut self, attributes: &[Attribute]) {
        for Attribute(key, value) in attributes {
            match &*word(key) {
                "label" => self.label = Some(word(value)),
                "shape" => self.is_double = word(value).starts_with("double"),
                "peripheries" => self.is_double = word(value) == "2",
                _ => {}
            }
        }
    }
}

impl Graph {
    pub fn read(text: &str) -> Result<Self, ReadError> {
        if text.len() > MAX_BYTES {
            return Err(ReadError::new(0..0, format!("a Graphviz file has at most {} MiB", MAX_BYTES >> 20)));
        }
        let (scan, mut graph) = (Scan::new(text)?, Self::default());
        let (syntax::Graph::DiGraph { stmts, .. } | syntax::Graph::Graph { stmts, .. }) =
            graphviz_rust::parse(&scan.text).map_err(|report| scan.syntax_error(text, &report))?;
        graph.add(&stmts, Default::default(), &scan.arrows)?;
        Ok(graph)
    }

    fn node(&mut self, id: &Id, default: &Look) -> usize {
        let entry = self.nodes.entry(word(id));
        let index = entry.index();
        entry.or_insert_with(|| default.clone());
        index
    }

    /// The defaults for `nodes` and `edges` hold to the end of the statements.
    fn add(
        &mut self,
        statements: &[Stmt],
        [mut nodes, mut edges]: [Look; 2],
        arrows: &[Span],
    ) -> Result<(), ReadError> {
        for statement in statements {
            match statement {
                Stmt::GAttribute(GraphAttributes::Node(attributes)) => nodes.apply(attributes),
                Stmt::GAttribute(GraphAttributes::Edge(attributes)) => edges.apply(attributes),
                Stmt::GAttribute(GraphAttributes::Graph(_)) | Stmt::Attribute(_) => {}
                Stmt::Subgraph(inner) => self.add(&inner.stmts, [nodes.clone(), edges.clone()], arrows)?,
                Stmt::Node(node) => {
                    let index = self.node(&node.id.0, &nodes);
                    self.nodes[index].apply(&node.attributes);
                }
                Stmt::Edge(edge) => {
                    let mut look = edges.clone();
                    look.apply(&edge.attributes);
                    let stops = match &edge.ty {
                        EdgeTy::Pair(from, to) => vec![from, to],
                        EdgeTy::Chain(stops) => stops.iter().collect(),
                    };
                    for pair in stops.windows(2) {
                        let span = arrows.get(self.edges.len()).cloned().unwrap_or_default();
                        let [Vertex::N(from), Vertex::N(to)] = pair else {
                            return Err(ReadError::new(
                                span,
                                "an edge of a machine joins two nodes, not subgraphs",
                            ));
                        };
                        let ends = [self.node(&from.0, &nodes), self.node(&to.0, &nodes)];
                        self.edges.push(Edge { ends, label: look.label.clone().unwrap_or_default(), span });
                    }
                }
            }
        }
        Ok(())
    }
}
