//! When checks run, and how their results show.

use crate::*;

fn lenses(client: &mut Client) -> Vec<Value> {
    column(&client.ask("textDocument/codeLens", document(URI)), "/command")
}

fn titles(commands: &[Value]) -> Vec<&str> {
    commands.iter().map(|command| command["title"].as_str().unwrap()).collect()
}

fn click(client: &mut Client, command: &Value) {
    client.execute(command["command"].as_str().unwrap(), command["arguments"][0].clone());
}

#[test]
fn a_failure_is_on_the_line_of_its_check_with_its_counterexample() {
    let mut client = Client::start(&[]);
    client.open(URI, &failing());
    let failure = &client.diagnostics(URI, Some(1), 1)[0];
    assert_eq!(failure["range"]["start"], json!({"line": 5, "character": 0}));
    assert!(failure["message"].as_str().unwrap().contains("Now New can do t('a), but Fresh cannot"));
    let steps = failure["relatedInformation"].as_array().unwrap();
    assert_eq!(steps.len(), 5);
    assert_eq!(steps[4]["location"]["range"]["start"]["line"], 1);
}

#[test]
fn results_arrive_one_by_one_and_typing_goes_on() {
    let mut client = Client::start(&["--jobs", "1", "--timeout", "3600"]);
    client.open(URI, &format!("{}{HARD}check Same ~ New;", failing()));
    let checks = client.checks(URI, 1, &["holds", "fails", "running", "queued"]);
    assert_eq!((&checks[1]["name"], &checks[1]["range"]), (&json!("Fresh ~ New"), &range(5, 0, 18)));
    assert!(checks[0]["millis"].is_number() && checks[0]["engine"].is_string());
    assert_eq!(column(&json!(checks), "/counterexample"), [false, true, false, false]);
    client.open("untitled:other", UNKNOWN_REGISTER);
    client.diagnostics("untitled:other", Some(1), 1);

    client.splice(URI, 2, range(0, 0, 0), "// elsewhere\n");
    client.checks(URI, 2, &["holds", "fails", "running", "queued"]);
    let cancel = lenses(&mut client).into_iter().find(|lens| lens["title"] == "running… · cancel").unwrap();
    click(&mut client, &cancel);
    client.checks(URI, 2, &["holds", "fails", "idle", "holds"]);
}

#[test]
fn an_edit_cancels_the_work_that_it_affects() {
    let mut client = Client::start(&["--jobs", "1", "--timeout", "3600"]);
    let text = format!("{AUTOMATA}{HARD}check Same ~ New;");
    client.open(URI, &text);
    client.checks(URI, 1, &["running", "queued"]);
    client.edit(URI, 2, &text.replace("overflow", "spill"));
    client.checks(URI, 2, &["idle", "holds"]);
}

#[test]
fn an_edit_makes_only_the_affected_results_stale() {
    let mut client = Client::start(&[]);
    client.open(URI, &failing());
    let before = client.checks(URI, 1, &["holds", "fails"]);
    client.skipped.clear();
    client.edit(URI, 2, &format!("\n{}", failing().replace("new s", "fresh s")));
    let failure = &client.diagnostics(URI, Some(2), 1)[0];
    assert_eq!(failure["range"]["start"]["line"], 6);
    assert!(failure["message"].as_str().unwrap().contains("line 3: q -> q on t(new r)"), "{failure}");
    let after = client.checks(URI, 2, &["stale holds", "fails"]);
    assert!(
        client.skipped.iter().all(|message| states(message).first().is_none_or(|state| state != "holds"))
    );
    assert_eq!((&after[0]["id"], &after[0]["message"]), (&before[0]["id"], &Value::Null));
    assert_eq!(lenses(&mut client)[0]["title"], "stale (held before the edit)");
    client.save(URI);
    client.checks(URI, 2, &["fails", "fails"]);
}

#[test]
fn a_problem_is_solved_once_though_it_moves_or_an_edit_is_undone() {
    let mut client = Client::start(&[]);
    client.open(URI, &failing());
    let first = client.checks(URI, 1, &["holds", "fails"]);
    client.skipped.clear();
    client.edit(URI, 2, &failing().replace("new r", "any r"));
    client.diagnostics(URI, Some(2), 0);
    assert!(titles(&lenses(&mut client)).iter().all(|title| title.starts_with("stale")));
    client.edit(URI, 3, &format!("check \"renamed\": Fresh ~ New;\n{AUTOMATA}check New ~ Same;"));
    client.save(URI);
    let again = client.checks(URI, 3, &["fails", "holds"]);
    assert_eq!([&again[1]["millis"], &again[0]["millis"]], [&first[0]["millis"], &first[1]["millis"]]);
    assert!(client.skipped.iter().flat_map(states).all(|state| state.starts_with("stale")));
}

#[test]
fn another_claim_about_the_same_automata_is_another_problem() {
    let mut client = Client::start(&[]);
    let checks = "check New ~ Same; check New !~ Same; check New with r = 'a ~ Same; check New ~ Same;";
    client.open(URI, &format!("{AUTOMATA}{checks}"));
    let checks = client.checks(URI, 1, &["holds", "fails", "fails", "holds"]);
    assert_ne!(checks[0]["id"], checks[3]["id"]);
}

#[test]
fn a_check_that_an_error_blocks_stays_stale_until_it_is_removed() {
    let mut client = Client::start(&[]);
    client.open(URI, &failing());
    client.checks(URI, 1, &["holds", "fails"]);
    client.splice(URI, 2, range(2, 16, 16), "\n oops ");
    assert_eq!(client.checks(URI, 2, &["stale holds", "fails"])[0]["range"], range(5, 0, 17));
    client.splice(URI, 3, range(5, 0, 0), "// ");
    client.checks(URI, 3, &["fails"]);
    client.close(URI);
    let closed = client.wait_for(|message| message["method"] == "rac/checks");
    assert_eq!(closed["params"], json!({"uri": URI, "version": null, "checks": []}));
}

#[test]
fn an_edited_import_makes_its_users_stale_and_a_saved_one_runs_them() {
    let folder = Folder::with(&[("lib.ra", AUTOMATA)]);
    let [main, library] = ["main.ra", "lib.ra"].map(|name| file_uri(&folder, name));
    let mut client = Client::start(&[]);
    client.open(&library, AUTOMATA);
    client.open(&main, "import \"lib.ra\"; check New ~ Same; check Fresh ~ New;");
    client.checks(&main, 1, &["holds", "fails"]);
    client.edit(&library, 2, &AUTOMATA.replace("new s", "fresh s"));
    client.checks(&main, 1, &["stale holds", "fails"]);
    client.save(&library);
    client.checks(&main, 1, &["fails", "fails"]);

    client.execute("rac.showSteps", json!({"uri": main}));
    assert!(!steps(&mut client, &library).is_empty());
    assert_eq!(steps(&mut client, &main), []);
}

#[test]
fn settings_choose_when_checks_run() {
    let mut client = with_settings(json!({"run": "manual"}));
    client.open(URI, &failing());
    client.save(URI);
    client.checks(URI, 1, &["idle", "idle"]);
    let offered = lenses(&mut client);
    assert_eq!(titles(&offered), ["Run the check", "Run the check"]);
    click(&mut client, &offered[1]);
    client.checks(URI, 1, &["idle", "fails"]);
    client.execute("rac.run", json!({"uri": URI}));
    client.checks(URI, 1, &["holds", "fails"]);

    let settings = json!({"rac": {"checks": {"run": "change", "timeout": -1}}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    let complaint = client.wait_for(|message| message["method"] == "window/showMessage");
    assert!(complaint["params"]["message"].as_str().unwrap().contains("rac.checks.timeout"));
    client.edit(URI, 2, &failing().replace("new s", "fresh s"));
    client.checks(URI, 2, &["fails", "fails"]);
}

#[test]
fn the_budget_is_fetched_from_the_client_and_lenses_are_refreshed() {
    let workspace = json!({"configuration": true, "codeLens": {"refreshSupport": true}});
    let mut client =
        Client::initialize(&["--timeout", "3600"], json!({"capabilities": {"workspace": workspace}}));
    client.configuration = json!({"checks": {"timeout": 0.02}});
    client.open(URI, HARD);
    assert!(begins(&client.checks(URI, 1, &["unknown"])[0]["message"], "the time budget of 0.02 s ran out"));
    client.wait_for(|message| message["method"] == "workspace/codeLens/refresh");
    client.configuration = json!({"checks": {"timeout": 3600, "memory": 1}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": null}));
    client.wait_for(|message| {
        begins(&message["params"]["checks"][0]["message"], "the memory budget of 1 MiB ran out")
    });
    client.execute("rac.runLarger", json!({"uri": URI}));
    client.wait_for(|message| {
        begins(&message["params"]["checks"][0]["message"], "the memory budget of 2 MiB ran out")
    });
}

#[test]
fn an_unknown_check_is_a_warning_and_offers_a_larger_budget() {
    let mut client = Client::initialize(
        &["--timeout", "0.01"],
        json!({"capabilities": {"textDocument": {"codeAction": literal_actions()}}}),
    );
    client.open(URI, HARD);
    let unknown = client.diagnostics(URI, Some(1), 1).remove(0);
    assert_eq!(unknown["severity"], 2);
    assert!(unknown["message"].as_str().unwrap().contains("time budget of 0.01 s"));
    let context = json!({"diagnostics": [unknown], "only": ["quickfix"]});
    let params = json!({"textDocument": {"uri": URI}, "range": range(2, 3, 3), "context": context});
    let actions = column(&client.ask("textDocument/codeAction", params), "/command");
    assert_eq!(titles(&actions), ["Run with a larger budget"]);
    assert_eq!(lenses(&mut client)[1], actions[0]);
    click(&mut client, &actions[0]);
    client.wait_for(|message| {
        begins(&message["params"]["checks"][0]["message"], "the time budget of 0.04 s ran out")
    });
}

fn begins(message: &Value, reason: &str) -> bool {
    message.as_str().is_some_and(|message| message.starts_with(reason))
}

/// The line and the label of each hint that is not a class.
fn steps(client: &mut Client, uri: &str) -> Vec<(u64, String)> {
    let hints = inlay_hints(client, uri);
    let step =
        |hint: &Value| (hint["position"]["line"].as_u64().unwrap(), hint["label"].as_str().unwrap().into());
    hints.iter().filter(|hint| hint["kind"].is_null()).map(step).collect()
}

#[test]
fn a_verdict_is_certified_after_it_is_shown() {
    let mut client = Client::start(&[]);
    client.open(URI, &failing());
    client.checks(URI, 1, &["holds", "fails"]);
    let is_certified = |client: &mut Client| titles(&lenses(client))[0].starts_with("✓ holds · certified · ");
    assert!((0..100_000).any(|_| is_certified(&mut client)));
    assert!(titles(&lenses(&mut client))[1].starts_with("✗ fails · certified · "));
}

#[test]
fn steps_appear_beside_their_transitions_on_request() {
    let mut client = Client::start(&[]);
    client.open(URI, &failing());
    client.checks(URI, 1, &["holds", "fails"]);
    assert_eq!(steps(&mut client, URI), []);
    let offered = lenses(&mut client);
    assert!(titles(&offered)[0].starts_with("✓ holds · ") && titles(&offered)[1].starts_with("✗ fails · "));
    assert_eq!(offered[2]["title"], "Show the steps");
    click(&mut client, &offered[2]);
    let shown = steps(&mut client, URI);
    assert_eq!(shown.len(), 5);
    assert_eq!(shown[0], (0, "1. t('a) → q with r = 'a".into()));
    assert_eq!(shown[4], (1, "3. t('a) → q with r = 'a ✗ no answer".into()));

    client.edit(URI, 2, &failing().replace("fresh r", "any r"));
    assert_eq!(steps(&mut client, URI), []);
    client.edit(URI, 3, &failing());
    assert_eq!(steps(&mut client, URI), shown);
    let hide = lenses(&mut client).remove(2);
    click(&mut client, &hide);
    assert_eq!(steps(&mut client, URI), []);
}

#[test]
fn the_checks_of_a_loop_share_a_lens() {
    let mut client = Client::start(&[]);
    let text = "automaton A(n) { initial q[0]; for i in 1..n { q[i - 1] -> q[i] on t; } }
        for n in 1..3 { check A(n) ~ A(2); }";
    client.open(URI, text);
    client.checks(URI, 1, &["fails", "holds", "fails"]);
    let offered = lenses(&mut client);
    assert!(titles(&offered)[0].starts_with("✗ 2 fail · ✓ 1 holds · "));
    assert_eq!(titles(&offered)[1..], ["Show the steps of A(1) ~ A(2)", "Show the steps of A(3) ~ A(2)"]);
}
