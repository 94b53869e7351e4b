//! Random text from the rules of a grammar.

use fastrand::Rng;

use super::rules::{Alternative, Grammar, Symbol};

/// From here on a rule takes its first alternative, which ends the recursion.
const MAX_DEPTH: usize = 14;

#[derive(Default)]
pub struct Sentence {
    pub text: String,
    /// Those that its derivation used.
    pub alternatives: Vec<Alternative>,
}

/// One use of a rule.
#[derive(Default)]
struct Call<'a> {
    parameters: &'a [Symbol],
    arguments: &'a [Symbol],
    caller: Option<&'a Call<'a>>,
    depth: usize,
}

pub fn derive(grammar: &Grammar, start: &'static str, random: &mut Rng) -> Sentence {
    let mut sentence = Sentence::default();
    sentence.write(grammar, &Symbol::Named(start, Vec::new()), &Call::default(), random);
    sentence
}

impl Sentence {
    fn write(&mut self, grammar: &Grammar, symbol: &Symbol, call: &Call, random: &mut Rng) {
        let is_deep = call.depth >= MAX_DEPTH;
        match symbol {
            Symbol::Literal(text) => self.text.extend([text, " "]),
            Symbol::Sequence(parts) => parts.iter().for_each(|part| self.write(grammar, part, call, random)),
            &Symbol::Repeated(ref part, least, most) => {
                let times = if is_deep { least } else { random.usize(least..=most) };
                (0..times).for_each(|_| self.write(grammar, part, call, random));
            }
            Symbol::Named(name, arguments) => {
                let is_meant = |parameter: &Symbol| matches!(parameter, Symbol::Named(own, _) if own == name);
                if let Some((index, caller)) = call.parameters.iter().position(is_meant).zip(call.caller) {
                    self.write(grammar, &call.arguments[index], caller, random);
                } else if let Some(rule) = grammar.0.get(name) {
                    let choice = if is_deep { 0 } else { random.usize(..rule.alternatives.len()) };
                    self.alternatives.push((name, choice));
                    let inner = Call {
                        parameters: &rule.parameters,
                        arguments,
                        caller: Some(call),
                        depth: call.depth + 1,
                    };
                    self.write(grammar, &rule.alternatives[choice], &inner, random);
                } else {
                    self.text.extend([example_of(name), " "]);
                }
            }
        }
    }
}

fn example_of(terminal: &str) -> &'static str {
    match terminal {
        "ID" => "x",
        "INT" => "1",
        "STRING" => "\"s\"",
        "NAME" => "'n",
        "SET_OPEN" => "{",
        "SET_CLOSE" => "}",
        _ => panic!("the terminal {terminal} needs an example"),
    }
}
