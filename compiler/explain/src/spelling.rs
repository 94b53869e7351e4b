//! How words, letters and lists are written in an explanation.

/// A state, register or tag as source has it: in quotes unless it is one word with indices.
pub fn word(text: &str) -> String {
    let plain = |c: char| c.is_alphanumeric() || "_'[]-".contains(c);
    if !text.is_empty() && text.chars().all(plain) { text.to_owned() } else { format!("{text:?}") }
}

/// `head(a, b)`, or `head` alone.
pub fn applied(head: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { head.to_owned() } else { format!("{head}({})", arguments.join(", ")) }
}

/// The first few of `items`, and how many more there are.
pub fn listed(items: &[String]) -> String {
    const SHOWN: usize = 4;
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] if items.len() <= SHOWN => format!("{} and {last}", first.join(", ")),
        _ => format!("{} and {} more", items[..SHOWN - 1].join(", "), items.len() - (SHOWN - 1)),
    }
}
