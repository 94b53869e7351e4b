//! Clients differ in what they send, what they can take and how they spell a URI.

use crate::*;

const IMPORTER: &str = "import \"../lib.ra\"; check Fresh ~ New;";

/// The files that renaming `New` in the document at `uri` changes.
fn renamed_files(client: &mut Client, uri: &str, text: &str) -> Vec<String> {
    let mut params = cursor(uri, text, "New");
    params["newName"] = json!("Novel");
    let edit = client.ask("textDocument/rename", params);
    let mut files: Vec<_> = edit["changes"].as_object().unwrap().keys().cloned().collect();
    files.sort();
    files
}

/// Every value of a field with this `name`, at any depth.
fn fields<'a>(value: &'a Value, name: &str) -> Vec<&'a Value> {
    let inner =
        value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(|o| o.values()));
    value.get(name).into_iter().chain(inner.flat_map(|inner| fields(inner, name))).collect()
}

#[test]
fn rename_finds_closed_importers_however_the_root_is_given() {
    let outside = "import \"lib/lib.ra\"; check Fresh ~ New;";
    let files = [("lib/lib.ra", AUTOMATA), ("lib/use/MAIN.RA", IMPORTER), ("top.Ra", outside)];
    let folder = Folder::with(&files);
    let (root, all) = (file_uri(&folder, ""), files.map(|(name, _)| file_uri(&folder, name)));
    let renamed = |params: Value| {
        let mut client = Client::initialize(&[], params);
        client.open(&all[0], AUTOMATA);
        renamed_files(&mut client, &all[0], AUTOMATA)
    };
    for params in [
        json!({"workspaceFolders": [], "rootUri": root}),
        json!({"workspaceFolders": [7, {"uri": "no uri"}, {"uri": root}], "rootUri": ""}),
        json!({"workspaceFolders": null, "rootUri": null, "rootPath": folder.path("")}),
    ] {
        assert_eq!(renamed(params), all);
    }
    assert_eq!(renamed(json!({})), all[..2], "without a root, the file's folder is searched");
    std::fs::create_dir(folder.path(".git")).unwrap();
    assert_eq!(renamed(json!({})), all, "or its repository");
}

#[test]
fn every_message_spells_a_uri_as_the_client_did() {
    let mut client = Client::initialize(&[], json!({"initializationOptions": {"panel": true}}));
    let text = failing();
    for uri in [
        "file:///c:/a.ra",
        "file:///C%3A/b%20c.ra",
        "untitled:Untitled-1",
        "file://wsl%24/Ubuntu/a.ra",
        "file://Server/share/a.ra",
        "file://localhost/project/a.ra",
        "file:/project/./b.ra",
        "file:///project/ü \"b\".ra",
        "file://no host/a.ra",
        "model.ra",
    ] {
        client.skipped.clear();
        client.open(uri, &text);
        let id = client.checks(uri, 1, &["holds", "fails"])[1]["id"].clone();
        let mut at = cursor(uri, &text, "New ~");
        at["context"] = json!({"includeDeclaration": true, "diagnostics": []});
        at["range"] = range(5, 0, 0);
        let mut messages =
            vec![json!(client.skipped), client.ask("rac/counterexample", json!({"uri": uri, "id": id}))];
        for method in ["definition", "references", "documentSymbol", "codeLens", "codeAction"] {
            messages.push(client.ask(&format!("textDocument/{method}"), at.clone()));
        }
        messages.push(client.ask("rac/graph", at));
        for message in messages {
            let uris = fields(&message, "uri");
            assert!(!uris.is_empty() && uris.iter().all(|found| *found == uri), "{uri}: {message}");
        }
        assert_eq!(renamed_files(&mut client, uri, &text), [uri]);
        client.close(uri);
        client.wait_for(|message| message["params"] == json!({"uri": uri, "version": null, "checks": []}));
    }
}

#[test]
fn an_edit_reaches_its_document_under_another_spelling() {
    let mut client = Client::start(&[]);
    client.open("file:///project/%c3%bc.ra", AUTOMATA);
    client.edit("file:/project/ü.ra", 2, UNKNOWN_REGISTER);
    assert_eq!(client.diagnostics("file:///project/%c3%bc.ra", Some(2), 1)[0]["severity"], 1);
}

#[test]
#[cfg(unix)]
fn closed_files_are_named_through_the_link_and_the_spelling_of_the_workspace() {
    let folder =
        Folder::with(&[("real/lib.ra", AUTOMATA), ("real/a/b c.ra", IMPORTER), ("real/d/open.ra", "")]);
    std::os::unix::fs::symlink("real", folder.path("c++")).unwrap();
    let root = file_uri(&folder, "c%2b%2B").replace("file://", "file://localhost");
    let all = ["a/b%20c.ra", "d/open.ra", "lib.ra"].map(|name| format!("{root}/{name}"));
    let mut client = Client::initialize(&[], json!({"rootUri": root}));
    client.open(&all[1], IMPORTER);
    assert_eq!(client.ask("textDocument/definition", cursor(&all[1], IMPORTER, "New"))["uri"], all[2]);
    assert_eq!(renamed_files(&mut client, &all[1], IMPORTER), all);
}

#[test]
fn an_unknown_request_is_answered_and_an_unknown_notification_is_not() {
    let mut client = Client::start(&[]);
    for method in ["$/unknown", "$/setTrace", "unknown"] {
        client.notify(method, json!({}));
        assert_eq!(client.request(method, json!({}))["error"]["code"], -32601);
    }
    assert!(client.skipped.is_empty(), "{:?}", client.skipped);
}

#[test]
fn no_unexpected_value_fails_initialize_or_hides_the_others() {
    let odd = [json!("compact"), json!(-1.5), json!([null]), json!({"name": 1}), Value::Null];
    for value in odd {
        let mut params = json!({"capabilities": {
            "general": {"positionEncodings": [value, "utf-8"], "markdown": value},
            "textDocument": {"hover": {"contentFormat": ["html", value]}, "completion": value, "rename": {"prepareSupport": true}},
            "workspace": value,
            "window": value,
        }});
        for field in
            "trace processId clientInfo locale rootUri rootPath workspaceFolders initializationOptions"
                .split(' ')
        {
            params[field] = value.clone();
        }
        let offered = Client::initialize(&[], params).capabilities.take();
        assert_eq!(offered["positionEncoding"], "utf-8");
        assert_eq!(offered["renameProvider"], json!({"prepareProvider": true}));
        assert_eq!(Client::initialize(&[], value).capabilities["positionEncoding"], "utf-16");
    }
}

#[test]
fn a_client_gets_only_what_it_declared() {
    let text = format!("{}automaton B {{ registers key; initial q; q -> q on t(new kye); }}", failing());
    let answers = |capabilities: Value| {
        let mut client = Client::initialize(&[], json!({"capabilities": {"textDocument": capabilities}}));
        client.open(URI, &text);
        let mut answers =
            json!({"diagnostics": client.diagnostics(URI, Some(1), 2), "server": client.capabilities});
        for (method, needle) in [
            ("hover", "New ~"),
            ("completion", "initial"),
            ("documentSymbol", "q"),
            ("codeAction", "q"),
            ("inlayHint", "q"),
        ] {
            let mut params = cursor(URI, &text, needle);
            params["range"] = json!({"start": position(&text, "automaton"), "end": position(&text, "ye)")});
            params["context"] = json!({"diagnostics": [], "triggerKind": 1});
            answers[method] = client.ask(&format!("textDocument/{method}"), params);
        }
        answers
    };
    let (formats, kinds) = (["markdown", "plaintext"], json!({"valueSet": Vec::from_iter(1..=26)}));
    let rich = answers(json!({
        "hover": {"contentFormat": formats},
        "completion": {"completionItem": {"documentationFormat": formats}, "completionItemKind": kinds},
        "documentSymbol": {"symbolKind": kinds},
        "codeAction": literal_actions(),
        "rename": {"prepareSupport": true},
        "publishDiagnostics": {"relatedInformation": true},
    }));
    let plain = answers(json!({"publishDiagnostics": {}}));
    for (answers, declared) in [(&rich, true), (&plain, false)] {
        for method in ["hover", "completion", "inlayHint"] {
            assert_eq!(fields(&answers[method], "kind").contains(&&json!("markdown")), declared, "{method}");
            assert_eq!(answers[method].to_string().contains('`'), declared, "{method}");
        }
        for method in ["completion", "documentSymbol"] {
            let has_newer_kind =
                column(&answers[method], "/kind").iter().any(|kind| kind.as_u64() > Some(18));
            assert_eq!(has_newer_kind, declared, "{method}");
        }
        for field in ["edit", "isPreferred", "relatedInformation", "prepareProvider"] {
            assert_eq!(!fields(answers, field).is_empty(), declared, "{field}");
        }
    }
    assert!(column(&plain["codeAction"], "/command").contains(&json!("rac.run")));
}

#[test]
fn a_quick_fix_is_a_command_for_a_client_without_literals() {
    let text = "automaton B { registers key; initial q; q -> q on t(new kye); }";
    let (uri, at) = ("file://wsl%24/a.ra", text.find("kye").unwrap());
    let mut client = Client::initialize(&[], json!({"capabilities": {"workspace": {"applyEdit": true}}}));
    client.open(uri, text);
    let params =
        json!({"textDocument": {"uri": uri}, "range": range(0, at, at), "context": {"diagnostics": []}});
    let command = client.ask("textDocument/codeAction", params)[0].take();
    assert!(
        column(&client.capabilities["executeCommandProvider"]["commands"], "").contains(&command["command"])
    );
    client.begin("workspace/executeCommand", command);
    let request = client.wait_for(|message| message["method"] == "workspace/applyEdit");
    assert_eq!(
        request["params"]["edit"]["changes"][uri],
        json!([{"range": range(0, at, at + 3), "newText": "key"}])
    );
}
