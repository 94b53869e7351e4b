//! The project's own files, as the seeds of mutation.

use std::fs;
use std::io;
use std::path::Path;

use rac_formats::{Format, aut, json, ralib, write_dra};
use rac_frontend::{Compilation, Loader};
use rac_generators::processes;

use crate::support::root;

/// Longer samples slow a campaign down and show nothing more.
const MAX_SAMPLE_BYTES: usize = 8000;

/// Every import finds the same small automaton.
pub struct Library;

impl Loader for Library {
    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Ok(b"automaton Imported { registers r; initial q; q -> q on t(new r); }".into())
    }
}

pub fn compile(contents: &[u8]) -> Compilation {
    rac_frontend::compile(Path::new("sample.ra"), contents, &Library)
}

/// As [`compile`], under a name that lets the content tell the format.
pub fn compile_foreign(contents: &[u8]) -> Compilation {
    rac_frontend::compile(Path::new("sample"), contents, &Library)
}

pub fn files(folder: &str, extension: &str) -> Vec<String> {
    let entries = walkdir::WalkDir::new(root().join(folder)).sort_by_file_name().into_iter().flatten();
    let wanted = entries.filter(|entry| entry.path().extension().is_some_and(|found| found == extension));
    wanted.map(|entry| fs::read_to_string(entry.path()).unwrap()).collect()
}

fn usable(mut samples: Vec<String>) -> Vec<String> {
    samples.retain(|sample| (1..MAX_SAMPLE_BYTES).contains(&sample.len()));
    assert!(!samples.is_empty());
    samples
}

fn code_blocks() -> Vec<String> {
    let pages = files("docs", "md");
    let blocks = pages.iter().flat_map(|page| page.split("```").skip(1).step_by(2));
    blocks.filter_map(|block| Some(block.split_once('\n')?.1.to_owned())).collect()
}

pub fn sources() -> Vec<String> {
    let mistakes = files("cli/src/codes", "txt").concat();
    let mistakes =
        mistakes.split("\n--").filter_map(|part| Some(part.split_once('\n')?.1.split("\n==").next()?.into()));
    let mut all: Vec<String> = mistakes.chain(code_blocks()).collect();
    all.retain(|text| text.contains("automaton ") && !text.starts_with(['$', '{', '<']));
    usable([all, files("examples", "ra"), files("compiler/evidence/tests", "ra")].concat())
}

/// The models of each other format: those in the manual, and what rac writes for the sources.
pub fn foreign() -> [Vec<String>; 7] {
    let mut all = [code_blocks(), files("examples", "pi")].concat();
    for seed in 0..20 {
        let programs = processes::nearly_equal(&mut fastrand::Rng::with_seed(seed));
        all.extend([processes::pifra(&programs[0]), processes::rabit(&programs)]);
    }
    for instance in sources().iter().flat_map(|source| compile(source.as_bytes()).automata) {
        let automaton = &instance.automaton;
        if automaton.is_listed() && automaton.transitions.len() < 20 {
            all.push(json::write(automaton));
            all.extend(
                [write_dra(automaton, None), ralib::write(automaton), aut::write(automaton)]
                    .into_iter()
                    .flatten(),
            );
        }
    }
    let formats: [fn(&str) -> bool; 7] = [
        |text| text.contains("<dra>"),
        ralib::is_ralib,
        |text| text.contains("\"rac-automaton\""),
        |text| text.contains("}{"),
        |text| Format::of_content(text) == Some(Format::Pi),
        |text| Format::of_content(text) == Some(Format::Dot),
        |text| Format::of_content(text) == Some(Format::Aut),
    ];
    formats.map(|is_of| usable(all.iter().filter(|text| is_of(text)).cloned().collect()))
}
