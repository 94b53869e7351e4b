use std::collections::HashMap;

use quick_xml::events::Event;

use crate::support::{Folder, check, command};
use crate::{AWKWARD_FILE, AWKWARD_NAME, project};

/// The name and the attributes of each element.
fn elements(xml: &str) -> Vec<(String, HashMap<String, String>)> {
    assert!(!xml.contains(|c: char| c.is_control() && c != '\n') && !xml.contains("]]>"));
    let (mut reader, mut elements) = (quick_xml::Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                let attributes = tag.attributes().map(Result::unwrap).map(|attribute| {
                    (
                        attribute.key.0.to_owned(),
                        quick_xml::escape::unescape(&attribute.value).unwrap().into_owned(),
                    )
                });
                elements.push((tag.name().0.to_owned(), attributes.collect()));
            }
            Event::Eof => return elements,
            _ => {}
        }
    }
}

#[test]
fn junit_is_well_formed_and_keeps_every_case_apart() {
    let run = project().rac(&["check", AWKWARD_FILE, "absent.ra", "--format", "junit"]);
    let elements = elements(&run.stdout);
    let all = |tag: &str, key: &str| -> Vec<&str> {
        elements.iter().filter(|element| element.0 == tag).map(|element| element.1[key].as_str()).collect()
    };
    assert_eq!(["tests", "failures", "errors"].map(|key| all("testsuites", key)[0]), ["6", "2", "3"]);
    assert_eq!(all("testsuite", "name"), [AWKWARD_FILE, "absent.ra"]);
    assert_eq!(
        all("testcase", "name")[2..5],
        ["twin", "twin (2)", &AWKWARD_NAME.replace('\u{1}', "\u{fffd}")]
    );
    assert_eq!(all("error", "type"), ["E0101", "E0201", "E0002"]);
    assert!(run.stdout.contains("warning[W0003]") && run.stdout.contains("cannot follow"));
}

#[test]
fn junit_classes_are_the_files_and_differ() {
    let files = ["m/lock.ra", "m/lock.v2.ra", "m/lock_v2.ra"];
    let folder = Folder::with(&files.map(|file| (file, "automaton A { initial q; } check A ~ A;")));
    let elements = elements(&folder.rac(&["check", "./m", "--format", "junit"]).stdout);
    let classes = Vec::from_iter(elements.iter().filter_map(|element| element.1.get("classname")));
    assert_eq!(classes, ["m.lock", "m.lock_v2", "m.lock_v2 (2)"]);
}

#[test]
fn junit_does_not_pass_off_an_unknown_check_as_harmless() {
    let run = project().rac(&["compare", "left.ra", "right.ra", "--timeout", "1e-9", "--format", "junit"]);
    assert!(run.status == 3 && run.stdout.contains("<error type=\"C0002\""), "{run:?}");
}

#[test]
fn github_gets_one_escaped_line_for_each_finding_with_paths_from_the_workspace() {
    let folder = project();
    let mut rac = command();
    rac.current_dir(folder.path("a b")).env("GITHUB_WORKSPACE", folder.path("").canonicalize().unwrap());
    let stdout =
        String::from_utf8(rac.args(["check", ".", "--format", "github"]).output().unwrap().stdout).unwrap();
    let lines: Vec<_> = stdout.lines().collect();
    let start = "::error file=a b/é%2520#&%2C.ra,line=8,endLine=8,col=18,endColumn=21,title=E0101 unknown automaton::";
    assert!(lines[0].starts_with(start) && lines[0].contains("%0Ahelp: did you mean"), "{stdout}");
    assert!(lines[1].starts_with("::warning ") && lines[4].contains("100%25 ::error::"), "{stdout}");
    assert_eq!(lines[5..], ["1 passed, 2 failed, 2 errors, 1 warning"]);
}

#[test]
fn no_format_depends_on_the_number_of_jobs() {
    let folder = project();
    for format in ["sarif", "github", "junit"] {
        let [one, many] = ["1", "5"].map(|jobs| {
            let report = folder.rac(&["check", ".", "absent.ra", "--format", format, "--jobs", jobs]).stdout;
            report.split(' ').filter(|word| !word.starts_with("time=")).collect::<String>()
        });
        assert!(one == many && one.contains("absent.ra"), "{one}\n{many}");
    }
}

#[test]
fn a_format_that_does_not_suit_the_command_is_refused() {
    let folder = project();
    for (words, format) in [
        ("fmt left.ra", "sarif"),
        ("verify left.ra", "junit"),
        ("symmetry left.ra", "github"),
        ("explain", "json"),
        ("check left.ra --watch", "sarif"),
    ] {
        let run = folder.rac(&Vec::from_iter(words.split(' ').chain(["--format", format])));
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(format), "{run:?}");
    }
    assert!(check("", &["--watch"]).stderr.contains("standard input"));
}
