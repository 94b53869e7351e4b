//! What the words in guards, assignments and outputs refer to.

use rac_ir::{ConstantId, RegisterId, Term};
use rustc_hash::FxHashMap;

use super::syntax::{File, Global};
use super::value;
use crate::builder::Word;
use crate::{ReadError, Span, quoted};

/// The position of each of `words`, which must differ.
pub fn positions<'a>(
    words: impl Iterator<Item = &'a Word<'a>>,
    kind: &str,
) -> Result<FxHashMap<&'a str, usize>, ReadError> {
    let mut positions = FxHashMap::default();
    for (position, word) in words.enumerate() {
        if positions.insert(&*word.text, position).is_some() {
            let message = format!("the {kind} {} is declared twice", quoted(&word.text));
            return Err(ReadError::new(word.span.clone(), message));
        }
    }
    Ok(positions)
}

/// RALib's exporter writes the variables of a guard as `'r1'`.
pub fn unquoted(word: &str) -> &str {
    let inside = word.strip_prefix(['\'', '‘', '’']).and_then(|rest| rest.strip_suffix(['\'', '’']));
    inside.unwrap_or(word)
}

/// A word that has been looked up.
pub enum Operand<'a> {
    /// With its type.
    Named(Term, &'a str),
    /// Its type depends on where it is used.
    Number(String),
}

impl<'a> Operand<'a> {
    pub fn type_name(&self) -> &'a str {
        match self {
            Operand::Named(_, type_name) => type_name,
            Operand::Number(_) => value::PLAIN_TYPE,
        }
    }
}

pub struct Scope<'a> {
    file: &'a File<'a>,
    /// Positions among the variables and then the constants.
    globals: FxHashMap<&'a str, usize>,
    constants_by_value: FxHashMap<&'a str, Vec<&'a Global<'a>>>,
    /// Those of the input being read, with their positions and types. They hide globals.
    pub parameters: FxHashMap<&'a str, (u32, &'a str)>,
    /// The names that transitions have mentioned.
    constants: FxHashMap<String, ConstantId>,
    /// The value behind each name that has come from a type and a value.
    values: FxHashMap<String, String>,
}

impl<'a> Scope<'a> {
    pub fn new(file: &'a File<'a>) -> Result<Self, ReadError> {
        let globals = positions(file.variables.iter().chain(&file.constants).map(|g| &g.name), "name")?;
        let mut constants_by_value = FxHashMap::<_, Vec<_>>::default();
        for constant in &file.constants {
            constants_by_value.entry(constant.value.as_str()).or_default().push(constant);
        }
        let values = (file.variables.iter().chain(&file.constants))
            .map(|global| (global, value::spelling(&global.type_name, &global.value)))
            .filter(|(global, spelling)| global.spelling.as_ref() == Some(spelling))
            .map(|(global, spelling)| (spelling, global.value.clone()))
            .collect();
        let (parameters, constants) = Default::default();
        Ok(Self { file, globals, constants_by_value, parameters, constants, values })
    }

    fn global(&self, name: &str) -> Option<usize> {
        self.globals.get(name).or_else(|| self.globals.get(unquoted(name))).copied()
    }

    pub fn variable(&self, name: &str) -> Option<(RegisterId, &'a str)> {
        let position = self.global(name)?;
        Some((RegisterId::new(position), &self.file.variables.get(position)?.type_name))
    }

    /// Looks up `word`, which is written within `span`.
    pub fn operand(&mut self, word: &str, span: &Span) -> Result<Operand<'a>, ReadError> {
        if let Some(&(position, type_name)) = self.parameters.get(unquoted(word)) {
            Ok(Operand::Named(Term::Argument(position), type_name))
        } else if let Some((register, type_name)) = self.variable(word) {
            Ok(Operand::Named(Term::Register(register), type_name))
        } else if let Some(position) = self.global(word) {
            let constant = &self.file.constants[position - self.file.variables.len()];
            Ok(Operand::Named(self.declared(constant), &constant.type_name))
        } else if let Some(number) = value::number(word) {
            Ok(Operand::Number(number))
        } else if word.contains(['+', '-', '*', '/', '%', '^']) {
            Err(outside_the_model(span, &format!("{} is arithmetic", quoted(word))))
        } else {
            let message = format!("{} is no variable, constant or input parameter", quoted(word));
            Err(ReadError::new(span.clone(), message))
        }
    }

    /// A number is the constant that has its value, or else a value of the type that is `expected`.
    pub fn term(&mut self, operand: Operand, expected: &str, span: &Span) -> Result<Term, ReadError> {
        let number = match operand {
            Operand::Named(term, _) => return Ok(term),
            Operand::Number(number) => number,
        };
        let Some(candidates) = self.constants_by_value.get(number.as_str()) else {
            let spelling = value::spelling(expected, &number);
            self.values.insert(spelling.clone(), number);
            return Ok(self.constant(spelling));
        };
        let only = candidates.iter().all(|other| other.type_name == candidates[0].type_name);
        match candidates.iter().find(|constant| only || constant.type_name == expected) {
            Some(constant) => Ok(self.declared(constant)),
            None => {
                let message = format!("constants of several types have the value {}", quoted(&number));
                Err(ReadError::new(span.clone(), message).help("write the name of the constant"))
            }
        }
    }

    pub fn resolve(&mut self, word: &str, expected: &str, span: &Span) -> Result<Term, ReadError> {
        let operand = self.operand(word, span)?;
        self.term(operand, expected, span)
    }

    fn declared(&mut self, constant: &Global) -> Term {
        constant.spelling.clone().map_or(Term::Empty, |spelling| self.constant(spelling))
    }

    fn constant(&mut self, spelling: String) -> Term {
        let next = ConstantId::new(self.constants.len());
        Term::Constant(*self.constants.entry(spelling).or_insert(next))
    }

    /// The constants in order, and the value behind each name.
    pub fn finish(self) -> (Vec<String>, FxHashMap<String, String>) {
        let mut constants = Vec::from_iter(self.constants);
        constants.sort_unstable_by_key(|&(_, id)| id);
        (constants.into_iter().map(|(spelling, _)| spelling).collect(), self.values)
    }
}

pub fn outside_the_model(span: &Span, finding: &str) -> ReadError {
    ReadError::new(span.clone(), format!("{finding}, and names can only be compared for equality"))
        .help("ordering and arithmetic are outside the theory of register automata that rac decides")
}
