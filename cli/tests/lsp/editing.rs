//! The editing features, in a file with CRLF, text outside ASCII and a syntax error.

use crate::*;

const TEXT: &str = "\
// Türen 😀\r
// und Schlüssel\r
automaton Tür {\r
  registers größe, key;\r
  initial \"😀\";\r
  \"😀\" -> auf on öffne(new größe, new key);\r
  auf -> \"😀\" on shut(größe, key);\r
}\r
check Tür ~ Tür;\r
check ~;\r
";

fn opened(text: &str, capabilities: Value) -> Client {
    let mut client = Client::initialize(&[], json!({"capabilities": {"textDocument": capabilities}}));
    client.open(URI, text);
    client
}

fn ask_at(method: &str, needle: &str) -> Value {
    opened(TEXT, json!({})).ask(method, cursor(URI, TEXT, needle))
}

/// Applies edits as an editor that counts UTF-16 units does.
fn applied(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let [line, column] = ["line", "character"].map(|field| position[field].as_u64().unwrap() as usize);
        text.split_inclusive('\n').take(line).flat_map(str::encode_utf16).count() + column
    };
    let mut edits = column(edits, "");
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    let mut units: Vec<u16> = text.encode_utf16().collect();
    for edit in edits.iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}

#[test]
fn each_quick_fix_removes_its_error() {
    let automaton = |transition| {
        format!(
            "automaton A : RA(S#0) {{ registers größe, b; initial \"😀\";\r\n\"😀\" -> \"😀\" on u(new b); \"😀\" -> \"😀\" on {transition}; }}"
        )
    };
    for (transition, fixes) in [("t(any größe)", 2), ("t(?x) do größe := x", 2), ("t(new gröse)", 1)] {
        let text = automaton(transition);
        let mut client = opened(&text, json!({"codeAction": literal_actions()}));
        let error = client.diagnostics(URI, Some(1), 1).remove(0);
        let params =
            json!({"textDocument": {"uri": URI}, "range": error["range"], "context": {"diagnostics": []}});
        let actions = column(&client.ask("textDocument/codeAction", params), "");
        assert!(actions.len() >= fixes, "{transition}: {actions:?}");
        assert_eq!((&actions[0]["isPreferred"], &actions[0]["diagnostics"][0]), (&json!(true), &error));
        for (version, action) in (2..).zip(actions) {
            client.edit(URI, version, &applied(&text, &action["edit"]["changes"][URI]));
            client.diagnostics(URI, Some(version), 0);
        }
    }
}

#[test]
fn completion_knows_its_context() {
    let items = ask_at("textDocument/completion", "ße, key);");
    let labels = column(&items, "/label");
    assert!(!labels.contains(&json!("auf")), "{labels:?}");
    let key = &items[labels.iter().position(|label| label == "key").unwrap()];
    assert_eq!(key["textEdit"]["range"]["start"], position(TEXT, "größe, key);"));
    assert!(column(&ask_at("textDocument/completion", "Tür;"), "/label").contains(&json!("Tür")));
}

#[test]
fn snippets_go_only_to_editors_that_take_them() {
    for snippets in [false, true] {
        let mut client =
            opened("auto", json!({"completion": {"completionItem": {"snippetSupport": snippets}}}));
        let items = client.ask("textDocument/completion", cursor(URI, "auto", "o"));
        assert_eq!(column(&items, "/insertTextFormat").contains(&json!(2)), snippets);
    }
}

#[test]
fn hover_gives_the_class_of_an_automaton() {
    let hover = ask_at("textDocument/hover", "Tür {");
    assert_eq!(hover["range"], range(2, 10, 13));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("RA(S#0)"), "{hover}");
}

#[test]
fn a_register_has_a_definition_and_highlights() {
    assert_eq!(
        ask_at("textDocument/definition", "größe, key);"),
        json!({"uri": URI, "range": range(3, 12, 17)})
    );
    let highlights = ask_at("textDocument/documentHighlight", "größe, key);");
    assert_eq!(column(&highlights, "/range"), [range(3, 12, 17), range(5, 27, 32), range(6, 22, 27)]);
    assert_eq!(column(&highlights, "/kind"), [1, 3, 2]);
}

#[test]
fn references_and_rename_reach_closed_files_and_unsaved_buffers() {
    let (closed, unsaved) =
        ("import \"../lib.ra\";\r\ncheck \"😀\": New ~ Same;", "import \"lib.ra\"; check Same ~ New;");
    let folder = Folder::with(&[
        ("lib.ra", AUTOMATA),
        ("a b/closed.ra", closed),
        ("open.ra", ""),
        ("twin.ra", AUTOMATA),
    ]);
    let [library, closed_uri, open] =
        ["lib.ra", "a b/closed.ra", "open.ra"].map(|name| file_uri(&folder, name));
    let mut client = Client::initialize(&[], json!({"capabilities": {}, "rootUri": file_uri(&folder, "")}));
    client.open(&open, unsaved);
    let mut params = cursor(&open, unsaved, "New");
    assert_eq!(
        client.ask("textDocument/definition", params.clone()),
        json!({"uri": library, "range": range(1, 10, 13)})
    );
    for (declaration, count) in [(true, 3), (false, 2)] {
        params["context"] = json!({"includeDeclaration": declaration});
        assert_eq!(column(&client.ask("textDocument/references", params.clone()), "/uri").len(), count);
    }
    assert_eq!(client.ask("textDocument/prepareRename", params.clone())["placeholder"], "New");
    params["newName"] = json!("Neuß");
    let changes = client.ask("textDocument/rename", params.clone())["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 3);
    for (uri, text) in [(library, AUTOMATA), (closed_uri, closed), (open, unsaved)] {
        assert_eq!(applied(text, &changes[uri]), text.replace("New", "Neuß"));
    }
    params["newName"] = json!("Same");
    let refusal = client.request("textDocument/rename", params);
    assert!(refusal["error"]["message"].as_str().unwrap().contains("Same"), "{refusal}");
}

#[test]
fn the_outline_nests_and_blocks_and_comments_fold() {
    let mut client = opened(TEXT, json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}));
    let automaton = &client.ask("textDocument/documentSymbol", document(URI))[0];
    assert_eq!((&automaton["name"], &automaton["selectionRange"]), (&json!("Tür"), &range(2, 10, 13)));
    assert!(!column(&automaton["children"], "/name").is_empty());
    let folds = column(&client.ask("textDocument/foldingRange", document(URI)), "");
    assert!(folds.contains(&json!({"startLine": 0, "endLine": 1, "kind": "comment"})), "{folds:?}");
    assert!(folds.contains(&json!({"startLine": 2, "endLine": 6})), "{folds:?}");
}

#[test]
fn semantic_tokens_cover_their_words() {
    let mut client = opened(TEXT, json!({}));
    let types = client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let words = |mut tokens: Value| {
        let data: Vec<usize> = serde_json::from_value(tokens["data"].take()).unwrap();
        let (mut line, mut column) = (0, 0);
        let word = |token: &[usize]| {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            let units: Vec<u16> =
                TEXT.lines().nth(line).unwrap().encode_utf16().skip(column).take(token[2]).collect();
            format!("{} {}", types[token[3]].as_str().unwrap(), String::from_utf16(&units).unwrap())
        };
        data.chunks(5).map(word).collect::<Vec<_>>()
    };
    let all = words(client.ask("textDocument/semanticTokens/full", document(URI)));
    for word in ["class Tür", "enumMember \"😀\"", "function öffne", "property größe"] {
        assert!(all.contains(&word.into()), "{word} in {all:?}");
    }
    let part = json!({"textDocument": {"uri": URI}, "range": range(5, 27, 32)});
    assert_eq!(words(client.ask("textDocument/semanticTokens/range", part)), ["property größe"]);
}

#[test]
fn an_inferred_class_is_a_hint_that_can_be_written_out() {
    let hint = &inlay_hints(&mut opened(TEXT, json!({})), URI)[0];
    assert_eq!((&hint["label"], &hint["position"]), (&json!(": RA(S#0)"), &position(TEXT, " {")));
    assert_eq!(applied(TEXT, &hint["textEdits"]), TEXT.replace("Tür {", "Tür : RA(S#0) {"));
}

#[test]
fn formatting_changes_only_white_space_and_spares_broken_text() {
    let params = json!({"textDocument": {"uri": URI}, "options": {"tabSize": 2, "insertSpaces": true}});
    let mut client = opened(TEXT, json!({}));
    assert_eq!(client.ask("textDocument/formatting", params.clone()), Value::Null);
    let messy = TEXT
        .replace("check ~;\r\n", "")
        .replace(" -> ", "->")
        .replace("\n  ", "\n")
        .replace("😀\r", "😀  \r");
    client.edit(URI, 2, &messy);
    let edits = client.ask("textDocument/formatting", params);
    assert_eq!(applied(&messy, &edits), rac_grammar::format(&messy).unwrap());
    assert!(column(&edits, "/newText").iter().all(|text| text.as_str().unwrap().trim().is_empty()));
}

#[test]
fn hover_gives_the_symmetry_of_a_state() {
    let text = "automaton A { registers a, b; initial here with a = 'a, b = 'b;
        here -> there on t(a); here -> there on t(b); there -> here on t(a); there -> here on t(b); }";
    let mut client = opened(text, json!({"hover": {"contentFormat": ["markdown"]}}));
    let hover = client.ask("textDocument/hover", cursor(URI, text, "here with"));
    let symmetry = "**Symmetry**\n- Bisimilar to `there`, given matching names\n- Registers that matter: `a, b`\n\
        - Group: order 2 (every permutation), generated by `(a b)`";
    assert!(hover["contents"]["value"].as_str().unwrap().ends_with(symmetry), "{hover}");
}
