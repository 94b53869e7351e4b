//! `rac explain`.

use crate::codes::{all, find};
use crate::output;
use crate::status::Status;

pub fn run(code: Option<&str>) -> Status {
    let text = match code {
        None => Ok(all().iter().map(|entry| format!("{}  {}\n", entry.code, entry.title)).collect()),
        Some(code) => (find(&spelled_out(code)).map(|entry| entry.to_string()))
            .ok_or_else(|| format!("there is no code `{code}`; `rac explain` lists them")),
    };
    output::answer(text.map(String::into_bytes))
}

/// `e301` and `301` both mean `E0301`.
fn spelled_out(code: &str) -> String {
    let code = code.trim().to_ascii_uppercase();
    match code.split_at(code.find(|c: char| c.is_ascii_digit()).unwrap_or(code.len())) {
        (_, "") => code,
        ("", number) => format!("E{number:0>4}"),
        (letter, number) => format!("{letter}{number:0>4}"),
    }
}
