//! Reads the rules of a LALRPOP grammar, without their types and actions.

use std::collections::{BTreeMap, BTreeSet};

/// A rule, and which of its alternatives.
pub type Alternative = (&'static str, usize);

pub enum Symbol {
    Literal(&'static str),
    /// A terminal, a parameter, or a rule with its arguments.
    Named(&'static str, Vec<Symbol>),
    Sequence(Vec<Symbol>),
    /// With the least and the most times to write it.
    Repeated(Box<Symbol>, usize, usize),
}

pub struct Rule {
    pub parameters: Vec<Symbol>,
    /// Without those that recover from an error.
    pub alternatives: Vec<Symbol>,
}

pub struct Grammar(pub BTreeMap<&'static str, Rule>);

/// What only text with an error derives.
const RECOVERY: [&str; 3] = ["!", "Skipped", "LINE_END"];

impl Grammar {
    pub fn read(source: &'static str) -> Self {
        let after_header = source.split_once("\ngrammar").and_then(|(_, rest)| rest.split_once(';'));
        let mut cursor = Cursor(after_header.expect("the grammar has a header").1);
        let mut rules = BTreeMap::new();
        while !cursor.eat("extern {") {
            cursor.eat("#[inline]");
            cursor.eat("pub ");
            let (name, parameters) = (cursor.name(), cursor.arguments());
            cursor.skip_code("=");
            cursor.eat("=");
            let mut alternatives = Vec::new();
            if cursor.eat("{") {
                while !cursor.eat("}") {
                    alternatives.push(cursor.alternative());
                    cursor.eat(",");
                }
            } else {
                alternatives.push(cursor.alternative());
            }
            assert!(cursor.eat(";"), "cannot read the rule {name}");
            alternatives.retain(|alternative| !alternative.recovers());
            rules.insert(name, Rule { parameters, alternatives });
        }
        Self(rules)
    }

    pub fn alternatives_of_valid_text(&self) -> BTreeSet<Alternative> {
        (self.0.iter())
            .flat_map(|(&name, rule)| (0..rule.alternatives.len()).map(move |index| (name, index)))
            .collect()
    }
}

impl Symbol {
    fn recovers(&self) -> bool {
        match self {
            Symbol::Named(name, _) => RECOVERY.contains(name),
            Symbol::Sequence(parts) => parts.iter().any(Symbol::recovers),
            Symbol::Literal(_) | Symbol::Repeated(..) => false,
        }
    }
}

struct Cursor(&'static str);

impl Cursor {
    fn sees(&mut self, text: &str) -> bool {
        self.0 = self.0.trim_start();
        while self.0.starts_with("//") {
            self.0 = self.0.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
        }
        self.0.starts_with(text)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.sees(text) && !self.take(text.len()).is_empty()
    }

    fn take(&mut self, length: usize) -> &'static str {
        let taken;
        (taken, self.0) = self.0.split_at(length);
        taken
    }

    fn name(&mut self) -> &'static str {
        let length = self.0.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(0);
        assert!(length > 0, "cannot read the grammar at `{:.40}`", self.0);
        self.take(length)
    }

    /// Passes Rust code, up to one of `ends` outside brackets.
    fn skip_code(&mut self, ends: &str) {
        let mut depth = 0;
        let end = self.0.find(|c| {
            let is_end = depth == 0 && ends.contains(c);
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            is_end
        });
        self.take(end.expect("the code ends"));
    }

    fn alternative(&mut self) -> Symbol {
        let symbols = self.sequence();
        if self.eat("=>") {
            self.skip_code(",;}");
        }
        symbols
    }

    fn sequence(&mut self) -> Symbol {
        let mut symbols = Vec::new();
        while !["=>", ",", ";", "}", ")"].iter().any(|end| self.sees(end)) {
            symbols.push(self.symbol());
        }
        Symbol::Sequence(symbols)
    }

    /// Their `<` touches the name, unlike that of a binding which follows.
    fn arguments(&mut self) -> Vec<Symbol> {
        let mut arguments = Vec::new();
        if self.0.starts_with('<') {
            while self.eat(if arguments.is_empty() { "<" } else { "," }) {
                arguments.push(self.symbol());
            }
            self.eat(">");
        }
        arguments
    }

    fn symbol(&mut self) -> Symbol {
        let symbol = if self.eat("<") {
            self.enclosed(Self::symbol, ">")
        } else if self.eat("(") {
            self.enclosed(Self::sequence, ")")
        } else if self.eat("\"") {
            self.enclosed(|cursor| Symbol::Literal(cursor.take(cursor.0.find('"').unwrap_or(0))), "\"")
        } else if self.eat("@L") || self.eat("@R") {
            Symbol::Sequence(Vec::new())
        } else if self.eat("!") {
            Symbol::Named("!", Vec::new())
        } else {
            let (name, arguments) = (self.name(), self.arguments());
            if self.eat(":") { self.symbol() } else { Symbol::Named(name, arguments) }
        };
        match [("?", 0, 1), ("*", 0, 2), ("+", 1, 2)].into_iter().find(|(mark, ..)| self.eat(mark)) {
            Some((_, least, most)) => Symbol::Repeated(Box::new(symbol), least, most),
            None => symbol,
        }
    }

    fn enclosed(&mut self, read: fn(&mut Self) -> Symbol, close: &str) -> Symbol {
        let symbol = read(self);
        assert!(self.eat(close), "expected `{close}` at `{:.40}`", self.0);
        symbol
    }
}
