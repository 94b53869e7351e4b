//! The language server, over standard input and output.

mod checks;
mod documents;
mod editing;
mod freshness;
mod lifecycle;
mod panel;
mod protocol;
#[cfg(unix)]
mod random_sessions;
#[path = "../support/mod.rs"]
mod support;

use serde_json::{Value, json};
use support::client::{Client, HARD, states};
use support::{AUTOMATA, Folder};

const URI: &str = "file:///project/model.ra";
const UNKNOWN_REGISTER: &str = "automaton A { initial q; q -> q on t(nowhere); }";

fn failing() -> String {
    format!("{AUTOMATA}check New ~ Same;\ncheck Fresh ~ New;\n")
}

fn with_settings(checks: Value) -> Client {
    Client::initialize(&[], json!({"capabilities": {}, "initializationOptions": {"checks": checks}}))
}

/// The `codeAction` capability of a client that takes edits and kinds.
fn literal_actions() -> Value {
    json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}, "isPreferredSupport": true})
}

fn file_uri(folder: &Folder, name: &str) -> String {
    let path = folder.path(name).display().to_string().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", path.trim_start_matches('/')).replace(' ', "%20")
}

fn document(uri: &str) -> Value {
    json!({"textDocument": {"uri": uri}})
}

fn range(line: usize, start: usize, end: usize) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

/// Where `needle` first starts, in UTF-16 units.
fn position(text: &str, needle: &str) -> Value {
    let before = &text[..text.find(needle).unwrap()];
    let line = before.rsplit('\n').next().unwrap();
    json!({"line": before.matches('\n').count(), "character": line.encode_utf16().count()})
}

fn cursor(uri: &str, text: &str, needle: &str) -> Value {
    json!({"textDocument": {"uri": uri}, "position": position(text, needle)})
}

/// What a JSON pointer finds in each item of a list.
fn column(list: &Value, pointer: &str) -> Vec<Value> {
    let items = list.as_array().unwrap_or_else(|| panic!("not a list: {list}"));
    items.iter().map(|item| item.pointer(pointer).cloned().unwrap_or_default()).collect()
}

fn inlay_hints(client: &mut Client, uri: &str) -> Vec<Value> {
    let all = json!({"start": {"line": 0, "character": 0}, "end": {"line": 1000, "character": 0}});
    column(&client.ask("textDocument/inlayHint", json!({"textDocument": {"uri": uri}, "range": all})), "")
}
