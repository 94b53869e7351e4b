//! Numbers with their nouns, for the messages of every crate.

use std::fmt::Display;

/// `1 state`, `2 states`.
pub fn counted<N: Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    counted_as(count, noun, &format!("{noun}s"))
}

/// Like [`counted`], where an `s` does not make the plural.
pub fn counted_as<N: Display + PartialEq + From<u8>>(count: N, one: &str, many: &str) -> String {
    format!("{count} {}", if count == N::from(1) { one } else { many })
}
