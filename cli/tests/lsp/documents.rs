//! Keeping up with the text, and the errors in it.

use crate::*;

#[test]
fn errors_come_and_go_while_typing() {
    let mut client = Client::start(&["--stdio"]);
    client.open(URI, AUTOMATA);
    client.diagnostics(URI, Some(1), 0);
    client.edit(URI, 2, UNKNOWN_REGISTER);
    let error = &client.diagnostics(URI, Some(2), 1)[0];
    assert_eq!(error["severity"], 1);
    assert!(error["message"].as_str().unwrap().contains("nowhere"));
    client.close(URI);
    client.diagnostics(URI, None, 0);
}

#[test]
fn a_burst_of_edits_is_applied_in_order() {
    let mut client = Client::start(&[]);
    client.open(URI, AUTOMATA);
    for version in 2..=200 {
        client.edit(URI, version, &format!("{}{UNKNOWN_REGISTER}", "\n".repeat(version as usize)));
    }
    assert_eq!(client.diagnostics(URI, Some(200), 1)[0]["range"]["start"]["line"], 200);
    let published = client
        .skipped
        .iter()
        .filter(|m| m["method"] == "textDocument/publishDiagnostics")
        .map(|message| &message["params"]);
    assert!(published.clone().map(|params| params["version"].as_i64()).is_sorted());
    for params in published.filter(|params| params["version"] != 1) {
        assert_eq!(params["diagnostics"][0]["range"]["start"]["line"], params["version"]);
    }
}

#[test]
fn columns_are_utf16_units_and_only_cr_and_lf_end_lines() {
    let before = "automaton A { initial \"é😀\"; \"é😀\" -> \"é😀\" on t(";
    let mut client = Client::start(&[]);
    client.open(URI, &format!("// \u{2028} \u{c}\r\n\r{before}nowhere); }}\r\n"));
    let column = before.encode_utf16().count();
    let expected =
        json!({"start": {"line": 2, "character": column}, "end": {"line": 2, "character": column + 7}});
    assert_eq!(client.diagnostics(URI, Some(1), 1)[0]["range"], expected);
}

#[test]
fn imports_follow_unsaved_buffers_and_saves() {
    let folder = Folder::with(&[("my lib.ra", AUTOMATA)]);
    let [main, library] = ["main.ra", "my lib.ra"].map(|name| file_uri(&folder, name));
    let mut client = Client::start(&[]);
    client.open(&main, "\nimport \"my lib.ra\";\ncheck New ~ Same;");
    client.open(&library, AUTOMATA);
    client.diagnostics(&library, Some(1), 0);

    client.edit(&library, 2, &format!("{AUTOMATA}automaton ;"));
    let error = &client.diagnostics(&main, Some(1), 1)[0];
    assert_eq!(error["range"]["start"]["line"], 1);
    assert_eq!(error["relatedInformation"][0]["location"]["uri"], library);

    client.edit(&library, 3, &AUTOMATA.replace("new s", "fresh s"));
    client.diagnostics(&main, Some(1), 0);
    client.save(&library);
    assert_eq!(client.diagnostics(&main, Some(1), 1)[0]["code"], "fail");
}

#[test]
fn incremental_edits_count_columns_in_the_negotiated_encoding() {
    let before = "automaton A { registers r; initial \"é😀\"; \"é😀\" -> \"é😀\" on t(new ";
    let widths = [before.len(), before.encode_utf16().count(), before.chars().count()];
    for (encoding, column) in ["utf-8", "utf-16", "utf-32"].into_iter().zip(widths) {
        let capabilities = json!({"general": {"positionEncodings": ["other", encoding]}});
        let mut client = Client::initialize(&[], json!({"capabilities": capabilities}));
        assert_eq!(client.capabilities["positionEncoding"], encoding);
        client.open(URI, &format!("// ü\r\n\r{before}r); }}\r\n"));
        client.diagnostics(URI, Some(1), 0);
        client.splice(URI, 2, range(2, column, column + 1), "größe");
        let end = column + if encoding == "utf-8" { 7 } else { 5 };
        assert_eq!(client.diagnostics(URI, Some(2), 1)[0]["range"], range(2, column, end));
        client.splice(URI, 3, range(2, column, end), "r");
        client.diagnostics(URI, Some(3), 0);
    }
}

#[test]
fn a_byte_order_mark_counts_as_a_column() {
    let mut client = Client::start(&[]);
    let text = format!("\u{feff}{UNKNOWN_REGISTER}");
    client.open(URI, &text);
    assert_eq!(client.diagnostics(URI, Some(1), 1)[0]["range"]["start"], position(&text, "nowhere"));
}

#[test]
fn each_request_in_a_burst_sees_the_text_that_came_before_it() {
    let mut client = Client::start(&[]);
    client.open(URI, "automaton A{initial q;}");
    let requests: Vec<u64> = (1..=100)
        .map(|line| {
            client.splice(URI, line + 1, range(0, 0, 0), "// é\r\n");
            client.begin("textDocument/documentSymbol", document(URI))
        })
        .collect();
    for (line, id) in (1..).zip(requests) {
        let earlier = client.skipped.iter().find(|message| message["id"] == id).cloned();
        let response = earlier.unwrap_or_else(|| client.response(id));
        assert_eq!(response["result"][0]["location"]["range"]["start"]["line"], line);
    }
}

#[test]
fn a_watched_import_is_read_again_when_it_appears_or_changes() {
    let folder = Folder::with(&[]);
    let [main, library] = ["main.ra", "lib.ra"].map(|name| file_uri(&folder, name));
    let capabilities = json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let mut client = Client::initialize(&[], json!({"capabilities": capabilities}));
    let registration = client.wait_for(|message| message["method"] == "client/registerCapability");
    assert_eq!(registration["params"]["registrations"][0]["method"], "workspace/didChangeWatchedFiles");
    client.open(&main, "import \"lib.ra\"; check New ~ Same;");
    assert_eq!(client.diagnostics(&main, Some(1), 1)[0]["code"], "E0002");
    for (text, state) in [(AUTOMATA.into(), "holds"), (AUTOMATA.replace("new s", "fresh s"), "fails")] {
        std::fs::write(folder.path("lib.ra"), text).unwrap();
        client.report(&library);
        client.checks(&main, 1, &[state]);
    }
}
