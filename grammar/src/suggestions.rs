//! Suggests the `.ra` for syntax that belongs to other notations.

use crate::expected::Expected;
use crate::{Span, SyntaxError};

/// What is written, what is meant, and what that is called. Of two that begin alike, the longer comes first.
const SPELLINGS: &[(&[&str], &str, &str)] = &[
    (&["==>", "=>", "-->", "- >", "–>", "—>", "⇒", "↦"], "->", "the arrow of a transition"),
    (&["<-", "←", "="], ":=", "an assignment"),
    (&["!==", "=/=", "<>", "/="], "!=", "inequality"),
    (&["=<", "⊆"], "<=", "this comparison"),
    (&["=>"], ">=", "this comparison"),
    (&["~=", "≃"], "~", "bisimilarity"),
    (&["===", "=", ":="], "==", "equality"),
    (&[":=", "=="], "=", "a starting value"),
    (&["and", "&"], "&&", "conjunction"),
    (&["or", "|"], "||", "disjunction"),
    (&["not"], "!", "negation"),
    (&["if", "where"], "when", "the start of a guard"),
    (&["...", "…", "to"], "..", "a range"),
    (&["–"], "-", "a minus"),
];

const STATEMENTS: &[(&[&str], &str)] = &[
    (&["start", "init"], "initial"),
    (&["accept", "accepting"], "final"),
    (&["assert"], "check"),
    (&["include", "use"], "import"),
    (&["var", "reg", "regs"], "registers"),
];

/// The keyword that starts the statement which other languages start with `word`.
pub(crate) fn statement_keyword(word: &str) -> Option<&'static str> {
    STATEMENTS.iter().find(|(words, _)| words.contains(&word)).map(|&(_, keyword)| keyword)
}

/// The place where the parser gave up.
pub(crate) struct Stumble<'a> {
    pub text: &'a str,
    pub found: Span,
    pub previous: Span,
    /// The statement up to `found`.
    pub before: &'a str,
    pub expected: &'a Expected<'a>,
}

impl Stumble<'_> {
    pub fn suggestion(&self) -> Option<SyntaxError> {
        self.overlong_operator()
            .or_else(|| self.other_spelling())
            .or_else(|| self.other_shape())
            .or_else(|| self.as_in_a_program())
    }

    fn at(&self, start: u32, written: &str) -> Option<Span> {
        let after = self.text[start as usize..].strip_prefix(written)?;
        let is_cut = written.starts_with(char::is_alphabetic) && self.found.range().len() != written.len();
        (!is_cut).then(|| (start as usize..self.text.len() - after.len()).into())
    }

    fn respell(&self, start: u32, fits: impl Fn(&str, &str) -> bool) -> Option<SyntaxError> {
        SPELLINGS.iter().find_map(|&(spellings, meant, what)| {
            let mut fitting = spellings.iter().filter(|written| fits(written, meant));
            let span = fitting.find_map(|written| self.at(start, written))?;
            let written = &self.text[span.range()];
            let error = SyntaxError::new(span, format!("expected `{meant}`, found `{written}`"));
            Some(error.help(format!("{what} is written `{meant}`")).replace_with(meant))
        })
    }

    fn other_spelling(&self) -> Option<SyntaxError> {
        self.respell(self.found.start, |_, meant| self.expected.has(meant))
    }

    /// Such as `===`, of which the parser has taken the `==`.
    fn overlong_operator(&self) -> Option<SyntaxError> {
        let taken = &self.text[self.previous.range()];
        self.respell(self.previous.start, |written, meant| {
            meant == taken && written.len() > taken.len() && written.starts_with(taken)
        })
    }

    fn other_shape(&self) -> Option<SyntaxError> {
        let (found, previous) = (&self.text[self.found.range()], &self.text[self.previous.range()]);
        let has = |terminal| self.expected.has(terminal);
        let error = |message: &str| SyntaxError::new(self.found, message);
        let insert = |error: SyntaxError, text: &str| {
            error.fix(format!("Add `{}`", text.trim()), Span::at(self.previous.end), text)
        };
        let is_word = found.starts_with(char::is_alphabetic);
        let (in_header, in_check) = (self.before.starts_with("automaton"), self.before.starts_with("check"));
        let after_first_word = has("->") && self.before.trim_end() == previous;
        let lacks_letter = has("on") && !has("ID") && previous != "on";
        const TRANSITION: &str = "a transition is written `from -> to on tag(...)`";
        Some(match found {
            ":=" if after_first_word => error("this assignment is outside a transition")
                .help("the assignments after `do` are separated by `,`, and `;` ends the transition"),
            "~" | "!~" | "<~" | "~~" | "!~~" | "<~~" | "is" | "accepts" if after_first_word => {
                let start = Span::at(self.previous.start);
                SyntaxError::new(self.previous, "a claim starts with `check`").fix(
                    "Add `check`",
                    start,
                    "check ",
                )
            }
            ":" | "=" if matches!(self.before.trim_end(), "registers" | "states" | "initial" | "final") => {
                error(&format!("`{previous}` takes no `{found}`")).fix(
                    format!("Remove `{found}`"),
                    self.found,
                    " ",
                )
            }
            "push" | "pop"
                if lacks_letter && !self.text[self.found.end as usize..].starts_with(['(', ';']) =>
            {
                error("a silent step cannot use the stack")
                    .help("the stack is visible: give the transition a letter, with `on`")
            }
            ":" if lacks_letter => {
                let gap = self.previous.end..self.found.end;
                let after = if self.text[gap.end as usize..].starts_with(' ') { " on" } else { " on " };
                let error = error("expected `on`, found `:`").help(TRANSITION);
                error.fix("Change to `on`", Span::new(gap.start, gap.end), after)
            }
            _ if lacks_letter && is_word && self.text[self.found.end as usize..].starts_with(['(', ';']) => {
                insert(error("missing `on` before this tag").help(TRANSITION), " on")
            }
            "{" if in_header && self.before.contains(':') && has("(") => {
                SyntaxError::new(self.previous, format!("`{previous}` is not a whole class"))
                    .help("a class is a machine with a discipline, such as `RA(SF)` or `FRA(S#0)`")
            }
            _ if in_header && has(":") && found.ends_with("RA") => {
                insert(error("missing `:` before the class"), " :")
            }
            _ if in_check && has(":") && is_word => {
                insert(error("missing `:` after the name of the check"), ":")
            }
            "not" if in_check && previous == "is" => {
                error("`not` comes before the whole claim").help("write `check not A is empty;`")
            }
            _ if in_check && previous == "accepts" && !has("ID") => {
                error("the word needs square brackets").help("write `check A accepts [open('f), close('f)];`")
            }
            _ if previous == "import" && has("STRING") && !has("ID") => {
                error("expected a path in double quotes").help("write `import \"lib.ra\";`")
            }
            _ => return None,
        })
    }

    /// A transition that treats names as a program treats its values.
    fn as_in_a_program(&self) -> Option<SyntaxError> {
        let (found, previous) = (&self.text[self.found.range()], &self.text[self.previous.range()]);
        let has = |terminal| self.expected.has(terminal);
        let is_assigned = self.text[self.found.end as usize..].trim_start().starts_with(":=");
        // An index is the one place in a transition where numbers are at home.
        if !["->", "→", "⟶"].iter().any(|arrow| self.before.contains(arrow)) || has("-") || is_assigned {
            return None;
        }
        let error = |message: String| SyntaxError::new(self.found, message);
        let after_name = has("==") || has("&&") || has(",");
        let wants_register = has("ID") && has("STRING") && !has("INT") && !has("fresh");
        let assigned = self
            .before
            .trim_end()
            .strip_suffix(":=")
            .and_then(|before| before.split([' ', ',']).rfind(|word| !word.is_empty()));
        let register = assigned.filter(|word| word.starts_with(char::is_alphabetic)).unwrap_or("r");
        Some(match found {
            "<" | "<=" | ">" | ">=" | "≤" | "≥" if after_name => {
                error(format!("names have no order, so `{found}` cannot compare them"))
                    .help("a guard can only ask whether two names are the same, with `==` and `!=`")
            }
            "+" | "-" | "−" | "*" | "/" | "%" if after_name || has(":=") => error(format!(
                "names have no arithmetic, so `{found}` does not apply to them"
            ))
            .help(
                "only an index is computed, from parameters and loop variables: `q[i + 1]`, `'value[i + 1]`",
            ),
            "fresh" | "new" | "any" if wants_register && has("?") => {
                error(format!("an argument has one test, and `{found}` is a second"))
                    .help("a test is followed by a register or a variable, as in `new r` or `new ?x`")
            }
            "fresh" | "new" | "any" | "_" if wants_register => {
                let test = if found == "_" { "any" } else { found };
                error(format!("`{found}` is a test on a name of the letter, not a value")).help(format!(
                    "a step gets its names from its letter: `on tag({test} {register})` stores such a name in `{register}`"
                ))
            }
            "pop" if assigned.is_some() => error("`pop` is a clause of the transition, not a value".into())
                .help(format!("`pop Frame(any {register})` stores the popped name in `{register}`")),
            "push" | "pop" if wants_register && !has("NAME") && matches!(previous, "do" | ",") => {
                error(format!("`{found}` is a clause of its own, with no `{previous}` before it")).fix(
                    format!("Remove `{previous}`"),
                    Span::new(self.previous.start, self.found.start),
                    if previous == "," { " " } else { "" },
                )
            }
            _ => return None,
        })
    }
}
