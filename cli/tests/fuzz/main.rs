//! Seeded mutation of the project's samples, through every reader. `RAC_CASES` makes it a long campaign.

mod mutation;
mod samples;
#[path = "../support/mod.rs"]
mod support;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::time::Duration;

use fastrand::Rng;
use rac_budget::{Budget, Cancellation, Meter};
use rac_evidence::Certificate;
use rac_frontend::{Compilation, FileId, Span, decode};
use rac_generators::seeds;
use rac_grammar::{format, lex};
use rac_ide::Analysis;
use rac_ir::Process;
use rac_monitor::{LogOptions, run_log};

use mutation::mutant;
use samples::{Library, compile};
use support::Folder;

/// Runs `target` on a mutant for each seed, and reports the first few that make it panic.
fn campaign(samples: &[String], cases: u64, target: impl Fn(&[u8], &mut Rng)) {
    let find = |seed| {
        let mut random = Rng::with_seed(seed);
        let input = mutant(samples, &mut random);
        catch_unwind(AssertUnwindSafe(|| target(&input, &mut random))).err()?;
        Some(format!("RAC_SEED={seed}: {:?}", String::from_utf8_lossy(&input)))
    };
    let finds: Vec<_> = seeds(cases).filter_map(find).take(3).collect();
    assert!(finds.is_empty(), "{}", finds.join("\n"));
}

fn short_budget() -> Budget {
    Budget { time: Duration::from_millis(50), ..Budget::default() }
}

fn assert_places_exist(compilation: &Compilation) {
    for diagnostic in &compilation.diagnostics {
        let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.location);
        for place in
            edits.chain(diagnostic.labels.iter().map(|label| label.location)).chain([diagnostic.location])
        {
            assert!(compilation.sources[place.file].text.get(place.span.range()).is_some(), "{diagnostic:?}");
        }
    }
}

#[test]
fn compiler() {
    campaign(&samples::sources(), 600, |input, _| assert_places_exist(&compile(input)));
}

fn assert_formats_faithfully(text: &str) {
    let Ok(formatted) = format(text) else { return };
    let tokens = |text: &str| -> Vec<_> {
        lex(text).iter().map(|token| (token.kind, text[token.span.range()].trim_end().to_owned())).collect()
    };
    assert_eq!(tokens(&formatted), tokens(text));
    assert_eq!(format(&formatted).ok(), Some(formatted));
}

#[test]
fn formatter() {
    campaign(&samples::sources(), 600, |input, _| assert_formats_faithfully(&decode(input)));
}

#[test]
fn editor_features() {
    campaign(&samples::sources(), 150, |input, random| {
        let analysis =
            Analysis::new(Path::new("a.ra"), &decode(input), &Library, &Cancellation::default()).unwrap();
        let text = &analysis.compilation().sources[FileId::ROOT].text;
        let mut spans: Vec<_> = analysis.outline().iter().map(|item| item.span).collect();
        spans.extend(analysis.folds().iter().map(|fold| fold.span));
        spans.extend(analysis.inlay_hints().iter().filter_map(|hint| Some(hint.edit.as_ref()?.span)));
        spans.extend(analysis.semantic_tokens().iter().map(|token| token.span));
        for offset in std::iter::repeat_with(|| random.u32(..text.len() as u32 + 2)).take(12) {
            spans.push(analysis.completions(offset, &|_| Vec::new()).span);
            spans.extend(analysis.hover(offset).map(|hover| hover.span));
            analysis.definition(offset).map(|target| analysis.compilation().sources.text(target.location));
            assert!(analysis.highlights(offset).len() <= analysis.references(offset, &[]).len());
            assert_eq!(
                analysis.prepare_rename(offset).is_ok(),
                analysis.rename(offset, "Unheard", &[]).is_ok()
            );
            analysis.automaton_at(offset);
            analysis.quick_fixes(Span::at(offset));
        }
        assert!(spans.iter().all(|span| text.get(span.range()).is_some()));
    });
}

#[test]
fn other_formats() {
    for samples in samples::foreign() {
        campaign(&samples, 400, |input, _| {
            let compilation = samples::compile_foreign(input);
            assert_places_exist(&compilation);
            for automaton in compilation.automata.iter().map(|instance| &instance.automaton) {
                assert_eq!(automaton.violations(Some(automaton.class())), []);
                if !automaton.is_listed() {
                    let (process, budget) = (Process::initial(automaton.clone()), short_budget());
                    let flat = rac_systems::flatten(&process, &mut Meter::new(&budget));
                    assert!(!flat.is_err_and(|reason| reason.to_string().contains("internal")));
                }
            }
        });
    }
}

#[test]
fn logs() {
    let model = compile(
        b"automaton A { registers r; initial q; q -> q on tick; q -> q on read(_);
          q -> q on open(_, fresh r) push F(r); q -> q on close(any r) pop F(r); }",
    );
    let process = Process::initial(model.automata[0].automaton.clone());
    let logs = [
        "[] history 'a, 'b\nopen('\"/a b\", 'fd[3]) read('fd[3]) // c\n[close(\n'fd[3]), tick]; tick\n",
        "{\"tag\": \"open\", \"names\": [\"/a\", 3], \"time\": 1.5}\n{\"tag\": \"tick\"}\n{\"tag\": \"close\", \"args\": [3]}\n",
    ];
    let mapped_logs = [
        "sep=;\r\nFiles\r\nevent;fd;path\r\nopen;3;\"/a;\"\"\nb\"\r\n;;\r\nping;;\r\nread;3\r\nclose; \"3\";\r\n",
        "event,fd,path\nopen,3,/a\ntick,,\nclose,3,\n",
        "{\"event\": \"open\", \"path\": \"/a\", \"fd\": 3}\n{\"event\": \"ping\", \"args\": {}}\n",
    ];
    let mapping = LogOptions {
        tag_field: Some("event".into()),
        names: ["open=path,fd", "read=fd", "close=fd"].map(|names| names.parse().unwrap()).into(),
        skip_unknown: true,
        ..LogOptions::default()
    };
    for (logs, options) in [(&logs[..], LogOptions::default()), (&mapped_logs, mapping)] {
        campaign(&Vec::from_iter(logs.iter().map(|&log| log.into())), 2000, |input, _| {
            let report = run_log(&process, input, &options, &Budget::default(), &|_| None).unwrap();
            assert!(report.letters as usize <= input.len());
        });
    }
}

/// What is read must also be safe to verify and to describe, and be written as it was meant.
#[test]
fn evidence() {
    campaign(&samples::files("compiler/evidence/tests", "json"), 1000, |input, _| {
        let Ok(certificate) = Certificate::from_json(&decode(input)) else { return };
        assert!(!certificate.claim().is_empty() && !certificate.grounds().is_empty());
        if certificate.verify(&mut Meter::new(&short_budget())).is_ok() {
            let opposite = Certificate { holds: !certificate.holds, ..certificate.clone() };
            assert!(opposite.verify(&mut Meter::new(&short_budget())).is_err());
        }
        assert_eq!(Certificate::from_json(&certificate.to_json()).ok(), Some(certificate));
    });
}

/// The binary draws the diagnostics of a folder of mutants, and runs and explains the checks that compile.
#[test]
fn reports() {
    const FILES_AT_ONCE: usize = 100;
    let samples = [samples::sources(), samples::foreign().map(|all| all[0].clone()).into()].concat();
    let seeds: Vec<_> = seeds(FILES_AT_ONCE as u64).collect();
    for (seeds, format) in seeds
        .chunks(FILES_AT_ONCE)
        .zip(["human", "sarif", "human", "junit", "human", "github"].iter().cycle())
    {
        let folder = Folder::with(&[]);
        for &seed in seeds {
            std::fs::write(folder.path(&format!("{seed}.ra")), mutant(&samples, &mut Rng::with_seed(seed)))
                .unwrap();
        }
        let run = folder.rac(&["check", ".", "--timeout", "0.02", "--format", format]);
        let is_sound = !run.stderr.contains("panicked") && !run.stdout.contains("internal error");
        assert!(run.status <= 3 && is_sound, "RAC_SEED={}: {}", seeds[0], run.stderr);
    }
}
