//! `rac run` on logs that were not written for it: tables, JSON with any fields, and alarms.

mod support;

use std::io::Write;

use serde_json::json;
use support::{Folder, Run, command};

const MODELS: &str = "\
automaton Loans { registers book, reader; initial shelved;
  shelved -> out on lend(any book, any reader);
  out -> shelved on back(book) do book := #, reader := #;
  shelved -> shelved on audit; }
automaton LentTwice { registers book, spare; initial idle; final twice;
  idle -> idle on lend(_, _); idle -> idle on back(_); idle -> out on lend(any book, _);
  out -> out on lend(new, _); out -> out on back(new); out -> twice on lend(book, _); }
automaton BackFirst { initial start; final bad; start -> bad on back(_); start -> fine on lend(_, _); }
automaton Forgetful { initial start; final bad; start -> bad on back(_); out -> out on lend(_, _); }
";
const MAPPING: [&str; 6] = ["--tag-field", "event", "--names", "lend=book,who", "--names", "back=book"];
const TABLE: &str = "time,event,book,who\n9:00,lend,Émile,ann\n9:05,back,Émile,\n9:10,audit,,\n";

/// Gives the log as a file and on standard input, which must come to the same.
#[track_caller]
fn run(automaton: &str, options: &[&str], log: impl AsRef<[u8]>) -> Run {
    let folder = Folder::with(&[("m.ra", MODELS)]);
    std::fs::write(folder.path("log"), &log).unwrap();
    let named = folder.rac(&[&["run", "m.ra", automaton, "log"], options].concat());
    let piped = (command().current_dir(folder.path("")).args(["run", "m.ra", automaton]).args(options))
        .stdin(std::fs::File::open(folder.path("log")).unwrap())
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&piped.stdout).replace("<stdin>", "log"), named.stdout);
    named
}

#[track_caller]
fn assert_says(run: Run, status: i32, text: &str) {
    assert!(
        run.status == status && format!("{}{}", run.stdout, run.stderr).contains(text),
        "{text}: {run:?}"
    );
}

fn mapping_and(options: &[&'static str]) -> Vec<&'static str> {
    [&MAPPING, options].concat()
}

#[test]
fn a_table_is_read_however_it_was_saved() {
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let texts = [
        TABLE.into(),
        TABLE.trim_end().into(),
        format!("\u{feff}{}", TABLE.replace('\n', "\r\n")),
        TABLE.replace('\n', "\r"),
        TABLE.replace(',', ";"),
        TABLE.replace(',', "\t"),
        TABLE.replace(',', " | "),
        format!("sep=^\n{}", TABLE.replace(',', "^")),
        format!("\u{feff}\"sep=;\"\r\n{}", TABLE.replace(',', ";")),
        format!(",,,\nLoans by event,,,\n\n{}\u{1a}", TABLE.replace('\n', "\n,,,\n\n")),
        format!("Exported on 1 May, by Ann\n{}", TABLE.replace(',', ";")),
        TABLE.replace("time,event,book,who", "\"time,\r\nlocal\", Event ,BOOK,\"who\""),
        TABLE.replace("9:00", "\"9:00, \"\"early\"\"\n\n// or so\n9:01,back,x,\""),
        TABLE.replace(",Émile,ann", ", \"E\u{301}mile\" ,ann,,").replace("audit,,", "audit"),
        TABLE.replace("9:05", "\u{feff}time,event,book,who\n9:05"),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{}", TABLE.replace(',', "\t").replace('\n', "\r\n")), u16::to_le_bytes),
        utf16(TABLE, u16::to_be_bytes),
        TABLE.chars().map(|latin| latin as u8).collect(),
    ];
    for log in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_says(run("Loans", &MAPPING, log), 0, "Loans accepts the log of 3 letters.");
    }
}

#[test]
fn a_violation_is_placed_at_the_first_line_of_its_row() {
    let log = "event,book,who\r\nlend,\"a\r\nb\",ann\r\n\r\nback,\"a\nc\"\r\n";
    assert_says(run("Loans", &MAPPING, log), 1, r#"log:5:1: Loans cannot take letter 2, back('"a\nc")."#);
}

#[test]
fn a_log_without_its_mapping_shows_the_options_to_add() {
    let options = "--tag-field event --names lend=COLUMN,COLUMN --names back=COLUMN";
    let with_sep = format!("sep=;\n{}", TABLE.replace(',', ";"));
    for log in [
        TABLE,
        &TABLE.replace(',', "\t"),
        &with_sep,
        &format!(",,\n{TABLE}"),
        "event,audit\n",
        "event\naudit",
    ] {
        assert_says(run("Loans", &["--skip-unknown"], log), 2, options);
    }
    assert_says(run("Loans", &[], "when (UTC);what\n"), 2, "--tag-field COLUMN");
    assert_says(run("Loans", &MAPPING[..2], TABLE), 2, "log:2:1: `lend` carries 2 names");
    assert_says(run("Loans", &[], r#"{"op": "audit"}"#), 2, "--tag-field op --names lend=FIELD,FIELD");
    assert_says(run("Loans", &MAPPING[..2], r#"{"event": "back"}"#), 2, "add `--names back=FIELD`");
    let folder =
        Folder::with(&[("m.ra", MODELS), ("a.CSV", &format!("Loans\n{TABLE}")), ("b.csv", "audit, audit")]);
    assert_says(folder.rac(&["run", "m.ra", "Loans", "a.CSV"]), 2, options);
    assert_says(folder.rac(&["run", "m.ra", "Loans", "b.csv"]), 0, "2 letters");
    assert_says(run("Loans", &[], "audit,audit;\taudit"), 0, "3 letters");
    assert_says(run("Loans", &[], "adit, audit"), 1, "Did you mean audit?");
}

#[test]
fn options_that_name_nothing_are_errors() {
    for (options, message) in [
        (
            &["--tag-field", "evnt"][..],
            "log:1:1: `--tag-field` names the column `evnt`, which the table lacks; did",
        ),
        (&["--tag-field", "kind"], "its columns are `time`, `event`, `book`, `who`"),
        (&["--tag-field", "event", "--names", "back=bok"], "did you mean `book`?"),
        (&["--names", "back=book"], "Add: --tag-field event --names lend=COLUMN,COLUMN\n"),
        (&["--names", "lent=book,who"], "Loans has no such tag; did you mean `lend`?"),
        (&["--names", "lend=book"], "gives 1 field for `lend`, but in Loans it carries 2 names"),
        (&["--names", "back=book", "--names", "back=who"], "given twice"),
        (&["--names", "back"], "such as open=fd,path"),
        (&["--tag-field", "book"], "every event was skipped"),
    ] {
        let log = TABLE.replace("9:10,audit,,\n", "");
        assert_says(run("Loans", &[options, &["--skip-unknown"]].concat(), log), 2, message);
    }
    assert_says(run("Loans", &MAPPING, "lend('a, 'b)"), 2, "source syntax");
    assert_says(run("Loans", &MAPPING, ""), 2, "the log is empty");
    assert_says(run("Loans", &MAPPING, "[{\"event\": \"audit\"}]"), 2, "JSON array");
    assert_says(run("Loans", &[], "PK\u{3}\u{4}"), 2, "save its table as CSV");
}

#[test]
fn a_damaged_table_is_an_error_at_its_row() {
    for (rows, message) in [
        ("audit,\"x\naudit\n", "log:2:1: a quoted cell of this row is not closed before the log ends"),
        (
            "audit,\"x\nback,b\naudit,\"y\"\n",
            "log:2:1: a quoted cell of this row is not closed before line 4",
        ),
        (&format!("audit,\"{}", format!("{:999}\n", "").repeat(5000)), "not closed within 4 MiB"),
        ("lend,War, and Peace,ann\n", "log:2:1: this row has 4 cells, and the header has 3"),
        ("audit\n,b,ann\n", "log:3:1: this row has no tag"),
        ("lend,b\n", "`lend` takes a name from `who`, which is empty"),
        ("lend,9.78014E+12,ann\n", "a spreadsheet has rounded it"),
    ] {
        assert_says(
            run("Loans", &mapping_and(&["--skip-unknown"]), format!("event,book,who\n{rows}")),
            2,
            message,
        );
    }
    assert_says(run("Loans", &MAPPING, "event,book,who,book\n"), 2, "columns 2 and 4 are both called `book`");
}

#[test]
fn json_may_have_any_fields() {
    let options = [
        "--tag-field",
        "e.type",
        "--names",
        "lend=item.id,by.0",
        "--names",
        "back=item.id",
        "--skip-unknown",
    ];
    let log = r#"{"e": {"type": "lend"}, "item": {"id": 7.0}, "by": ["ann"], "tag": 1.5}
                 {"e.type": "ping", "args": {"x": null}}
                 {"e": {"type": "back"}, "item.id": "7"}
                 {"e": {"type": "audit"}, "args": "all"}"#;
    assert_says(run("Loans", &options, log), 0, "3 letters");
    for (log, message) in [
        (r#"{"Event": "audit"}"#, "names the field `event`, which this event lacks; did you mean `Event`?"),
        (r#"{"event": ""}"#, "this event has no tag"),
        (r#"{"event": "back", "id": 1}"#, "its fields are `event`, `id`"),
        (r#"{"event": "back", "book": null}"#, "log:1:30: invalid type: null"),
        (r#"{"event": "back", "book": 1, "book": 2}"#, "`book` twice"),
    ] {
        assert_says(run("Loans", &mapping_and(&["--skip-unknown"]), log), 2, message);
    }
}

#[test]
fn skipped_events_are_accounted_for() {
    let log = format!("{TABLE}9:15,ping,,\n9:20,ping,,\n9:25,Back,x,\n");
    assert_says(run("Loans", &MAPPING, &log), 1, "`--skip-unknown` passes over such events");
    let told =
        "Skipped 3 events that Loans lacks: Back (1), ping (2).\n  Is Back on line 7 meant to be back?";
    assert_says(run("Loans", &mapping_and(&["--skip-unknown"]), &log), 0, told);
    let json = run("Loans", &mapping_and(&["--skip-unknown", "--format", "json"]), &log).json();
    assert_eq!(json["run"]["skipped"]["events"], 3);
    assert_says(run("Loans", &["--skip-unknown"], "ping('a) back('a, 'b)"), 1, "have 1 name, and this has 2");
    for options in [&["--skip-unknown"][..], &["--skip-unknown", "--alarm"]] {
        assert_says(run("LentTwice", options, "\nping('a)"), 2, "log:2:1: every event was skipped");
    }
}

#[test]
fn an_alarm_shows_its_line_and_its_registers() {
    let log = "event,book,who\nlend,a,ann\nlend,b,bob\nback,a,\nlend,b,cy\n\"never read";
    assert_eq!(
        run("LentTwice", &mapping_and(&["--alarm"]), log).stdout,
        "alarm: log:5:1: LentTwice accepts after letter 4, lend('b, 'cy).\n  | lend,b,cy\n  \
         It is in state twice, with book = 'b and the other registers empty.\n"
    );
    let json = run("LentTwice", &mapping_and(&["--alarm", "--format", "json"]), log);
    assert_eq!((json.status, &json.json()["run"]["outcome"]), (1, &json!("alarm")));
    assert_eq!(json.json()["run"]["alarm"]["registers"][0], json!({"register": "book", "name": "'b"}));
}

#[test]
fn there_is_no_alarm_only_if_the_whole_log_was_watched() {
    let log = "lend('a, 'x) back('a) lend('a, 'y)";
    assert_says(
        run("LentTwice", &["--alarm"], log),
        0,
        "quiet: LentTwice raises no alarm on the log of 3 letters.",
    );
    assert_says(run("BackFirst", &["--alarm"], log), 0, "3 letters");
    assert_says(run("Forgetful", &["--alarm"], log), 3, "no run is left to watch");
    assert_says(run("LentTwice", &["--alarm"], format!("ping {log}")), 3, "--skip-unknown");
    assert_says(run("Loans", &["--alarm"], log), 2, "Loans accepts before any letter");
}

#[test]
fn a_table_that_stays_open_gets_its_verdict() {
    let folder = Folder::with(&[("m.ra", MODELS)]);
    let utf16 = "\u{feff}event\tbook\twho\r\nback\ta\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<_>>();
    for (automaton, options, log, status) in [
        ("Loans", mapping_and(&[]), &b"event,book,who\rback,\"a\rb\"\r"[..], 1),
        ("Loans", mapping_and(&[]), &utf16, 1),
        ("BackFirst", mapping_and(&["--alarm"]), b"event;book;who\nback;a\n", 1),
        ("Loans", mapping_and(&[]), b"kind,book,who\nback,a\n", 2),
        ("Loans", vec![], b"kind,book,who\n", 2),
    ] {
        let mut child =
            command().arg("run").arg(folder.path("m.ra")).arg(automaton).args(options).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(log).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }
}
