//! Says in words what the parser could have taken.

/// The terminals that the parser could have taken, as the grammar spells them.
pub(crate) struct Expected<'a>(pub Vec<&'a str>);

impl Expected<'_> {
    pub fn has(&self, terminal: &str) -> bool {
        self.0.contains(&terminal)
    }

    pub fn keywords(&self) -> impl Iterator<Item = &str> {
        self.0.iter().copied().filter(|terminal| terminal.starts_with(char::is_lowercase))
    }

    /// What the identifiers, strings and numbers among them would be, and the other terminals that this covers.
    fn phrase(&self, previous: &str) -> Option<(&'static str, &'static [&'static str])> {
        let has = |terminal| self.has(terminal);
        Some(match () {
            () if has("automaton")
                && matches!(previous, "on" | "push" | "pop" | "[" | "hide" | "rename" | "as") =>
            {
                ("a tag", &[])
            }
            () if has("automaton") && previous == "part" => ("a name for the part", &[]),
            () if has("automaton") && previous != "," => ("a state", &[]),
            () if has("automaton") => ("a state or a tag", &[]),
            () if has("fresh") => {
                ("an argument", &["NAME", "SET_OPEN", "any", "fresh", "new", "_", "#", "?"])
            }
            () if has("ID") && has("-") => ("an expression", &["(", "-", "!"]),
            () if has("ID")
                && (has("not") || previous == "not" || previous.contains(['~', '=']) && !has("STRING")) =>
            {
                ("an automaton", &[])
            }
            () if has("ID") && has("STRING") => ("a register", &[]),
            () if has("ID") => ("an identifier", &[]),
            () if has("STRING") => ("a path in quotes", &[]),
            () if has("INT") => ("`0`", &[]),
            () if has("*") => {
                ("an operator", &["==", "!=", "<", "<=", ">", ">=", "&&", "||", "+", "-", "*", "/", "%"])
            }
            () => return None,
        })
    }

    /// `previous` is the text of the token before the error.
    pub fn describe(&self, previous: &str) -> String {
        let (phrase, covered) = self.phrase(previous).unzip();
        let mut parts = Vec::from_iter(phrase.map(String::from));
        for terminal in self.0.iter().filter(|terminal| !covered.unwrap_or_default().contains(terminal)) {
            match *terminal {
                "NAME" => parts.push("a name such as `'a`".into()),
                "SET_CLOSE" => parts.push("`}`".into()),
                // Any word may take an index or start a transition, but that is rarely what was meant.
                "[" if self.0.len() > 1 => {}
                "->" if phrase.is_some() => {}
                _ if terminal.starts_with(char::is_uppercase) || *terminal == "error" => {}
                _ if terminal.starts_with(char::is_lowercase) && self.has("automaton") => {}
                _ => parts.push(format!("`{terminal}`")),
            }
        }
        match parts.split_last() {
            Some((last, [])) => last.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
            None => "the end of the file".into(),
        }
    }
}
