//! Results stay true when files change behind the server's back, and when an edit arrives damaged.

use std::fs;

use crate::*;

const MAIN: &str = "import \"lib/deep/a.ra\"; check A accepts [good];";
const GOOD: &str = "automaton A { initial q; q -> q on good; }";
/// As long as [`GOOD`].
const EVIL: &str = "automaton A { initial q; q -> q on evil; }";

fn holding(run: &str) -> (Folder, Client, String) {
    let folder = Folder::with(&[("lib/deep/a.ra", GOOD), ("other/deep/a.ra", EVIL)]);
    let (mut client, main) = (with_settings(json!({"run": run})), file_uri(&folder, "main.ra"));
    client.open(&main, MAIN);
    client.execute("rac.run", json!({"uri": main}));
    client.checks(&main, 1, &["holds"]);
    (folder, client, main)
}

fn first_lens(client: &mut Client, uri: &str) -> String {
    client.ask("textDocument/codeLens", document(uri))[0]["command"]["title"].as_str().unwrap().into()
}

#[test]
fn a_folder_that_goes_or_comes_takes_its_imports_along() {
    let (folder, mut client, main) = holding("save");
    fs::remove_dir_all(folder.path("lib")).unwrap();
    client.report(&file_uri(&folder, "lib"));
    client.checks(&main, 1, &["stale holds"]);
    fs::rename(folder.path("other"), folder.path("lib")).unwrap();
    client.report(&file_uri(&folder, "lib"));
    client.checks(&main, 1, &["fails"]);
}

#[test]
fn a_change_that_nobody_reports_is_noticed() {
    let (folder, mut client, main) = holding("manual");
    let file = folder.path("lib/deep/a.ra");
    let modified = file.metadata().unwrap().modified().unwrap();
    fs::write(&file, EVIL).unwrap();
    fs::File::options().write(true).open(&file).unwrap().set_modified(modified).unwrap();
    client.checks(&main, 1, &["stale holds"]);
}

#[test]
fn commands_and_requests_see_the_disk_of_their_moment() {
    let (folder, mut client, main) = holding("manual");
    fs::write(folder.path("lib/deep/a.ra"), EVIL).unwrap();
    client.execute("rac.run", json!({"uri": main}));
    let settled = client.wait_for(|message| states(message) == ["holds"] || states(message) == ["fails"]);
    assert_eq!(states(&settled), ["fails"]);

    fs::write(folder.path("lib/deep/a.ra"), GOOD.replace("good", "fine")).unwrap();
    let check = json!({"uri": main, "id": settled["params"]["checks"][0]["id"]});
    assert_eq!(client.ask("rac/counterexample", check), Value::Null);
    assert_eq!(first_lens(&mut client, &main), "stale (failed before the edit)");
}

/// Sends an edit of line 0, whose `change` need not be valid JSON.
fn send_change(client: &mut Client, version: i32, change: &[u8]) {
    let head = format!(
        r#"{{"jsonrpc":"2.0","method":"textDocument/didChange",
        "params":{{"textDocument":{{"uri":"{URI}","version":{version}}},"contentChanges":["#
    );
    client.send_body(&[head.as_bytes(), change, b"]}}"].concat());
}

fn replacing(start: usize, end: usize, text: &[u8]) -> Vec<u8> {
    [format!(r#"{{"range":{},"text":""#, range(0, start, end)).as_bytes(), text, br#""}"#].concat()
}

#[test]
fn edits_with_parts_of_characters_are_applied_exactly() {
    let text = "check A accepts [\"😀\"]; automaton A { initial q; q -> q on \"😀\"; }";
    let at = text.find('😀').unwrap();
    let utf16: [(_, _, &[u8], _); 6] = [
        (1, 2, br"\ude01", "fails"),
        (1, 2, br"\uDE00", "holds"),
        (0, 1, b"", "fails"),
        (0, 0, b"\xED\xA0\xBD", "holds"),
        (2, 2, br"\ud83d\ud83d\ude00\\ud83d", "fails"),
        (11, 2, b"", "holds"),
    ];
    let utf8: [(_, _, &[u8], _); 4] =
        [(3, 4, b"\x81", "fails"), (3, 4, b"\x80", "holds"), (0, 0, b"\xE9", "fails"), (0, 1, b"", "holds")];
    for (encoding, edits) in [("utf-16", &utf16[..]), ("utf-8", &utf8)] {
        let capabilities = json!({"general": {"positionEncodings": [encoding]}});
        let options = json!({"checks": {"run": "change"}});
        let mut client =
            Client::initialize(&[], json!({"capabilities": capabilities, "initializationOptions": options}));
        client.open(URI, text);
        client.checks(URI, 1, &["holds"]);
        for (version, &(start, end, new, state)) in (2..).zip(edits) {
            send_change(&mut client, version, &replacing(at + start, at + end, new));
            client.checks(URI, version, &[state]);
        }
    }
}

#[test]
fn an_edit_that_cannot_be_read_leaves_nothing_current_until_the_whole_text_comes() {
    let (importer, text) = ("file:///project/importer.ra", format!("{GOOD} check A accepts [good];"));
    let mut client = with_settings(json!({"run": "change"}));
    client.open(URI, &text);
    client.open(importer, "import \"model.ra\"; check A accepts [good];");
    client.checks(importer, 1, &["holds"]);
    let negative =
        r#"{"range":{"start":{"line":0,"character":-1},"end":{"line":0,"character":1}},"text":""}"#;
    let damaged =
        [negative, r#"{"text":null}"#, "7", r#"{"text":"\q"}"#, "{\"text\":\"\n\"}", &"[".repeat(999)];
    for (version, change) in (1..).step_by(3).zip(damaged) {
        send_change(&mut client, version + 1, change.as_bytes());
        client.checks(URI, version + 1, &["stale holds"]);
        assert!(first_lens(&mut client, importer).starts_with("stale"));
        client.splice(URI, version + 2, range(0, 0, 0), " ");
        client.execute("rac.run", json!({"uri": URI}));
        assert_eq!(client.diagnostics(URI, Some(version + 2), 1)[0]["code"], "out-of-step");
        client.checks(URI, version + 2, &["stale holds"]);
        if version % 2 == 0 {
            client.edit(URI, version + 3, &text);
        } else {
            client.notify("textDocument/didSave", json!({"textDocument": {"uri": URI}, "text": text}));
        }
        client.checks(importer, 1, &["holds"]);
    }
}
