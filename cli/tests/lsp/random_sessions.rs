//! A result that is shown as current is what `rac check` gives once every buffer is saved. Random sessions test this.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::*;

const STEPS: usize = 60;
const MAIN: &str = "main.ra";
const FOLDERS: [&str; 5] = ["a", "b", "a/sub", "current", "../outside"];
const LIBRARIES: [&str; 7] =
    ["a/lib.ra", "b/lib.ra", "a/sub/lib.ra", "current/lib.ra", "../outside/lib.ra", "link.ra", "lib.ra"];
const ODD_IMPORTS: [&str; 3] = ["current/../lib.ra", "b/../link.ra", "./current/sub/lib.ra"];

/// An editor with a disk. The workspace is the folder `real`, under that name or through a link.
struct Session {
    random: Rng,
    disk: Folder,
    workspace: &'static str,
    client: Client,
    /// In the order in which they would be saved: the edited ones last.
    buffers: Vec<(&'static str, String)>,
    unedited: usize,
    version: i32,
    main_version: i32,
}

#[test]
fn what_is_shown_as_current_is_what_a_fresh_check_gives() {
    let number = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (first, mut verdicts) = (number("RAC_SEED", 0), 0);
    for seed in first..first + number("RAC_CASES", 8) {
        let mut session = Session::new(seed);
        for step in 0..STEPS {
            println!("RAC_SEED={seed}, step {step}: {}", session.act());
            verdicts += session.compare();
        }
    }
    assert!(verdicts > 0);
}

impl Session {
    fn new(seed: u64) -> Self {
        let mut session = Self {
            random: Rng::with_seed(seed),
            disk: Folder::with(&[("real/main.ra", "")]),
            workspace: ["real", "linked"][seed as usize % 2],
            client: with_settings(json!({"run": "change"})),
            buffers: Vec::new(),
            unedited: 0,
            version: 1,
            main_version: 1,
        };
        symlink("real", session.disk.path("linked")).unwrap();
        symlink("a", session.path("current")).unwrap();
        symlink("b/lib.ra", session.path("link.ra")).unwrap();
        for name in LIBRARIES {
            save(&session.path(name), &session.text_for(name));
        }
        let text = session.text_for(MAIN);
        session.open(MAIN, text);
        session
    }

    fn path(&self, name: &str) -> PathBuf {
        rac_frontend::normalize(&self.disk.path(self.workspace).join(name))
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}", self.path(name).display())
    }

    fn pick(&mut self, names: &[&'static str]) -> &'static str {
        names[self.random.usize(..names.len())]
    }

    fn text_for(&mut self, name: &str) -> String {
        if name == MAIN {
            let import = self.pick(&[&LIBRARIES[..], &ODD_IMPORTS].concat());
            format!("import \"{import}\";\ncheck A accepts [x];\ncheck A accepts [y];\n")
        } else if self.random.usize(..8) == 0 {
            format!("import \"{}\";", self.pick(&["sub/lib.ra", "../b/lib.ra", "a/lib.ra"]))
        } else {
            format!("automaton A {{ initial q; q -> q on {}; }}", self.pick(&["x", "y"]))
        }
    }

    fn open(&mut self, name: &'static str, text: String) {
        self.client.open(&self.uri(name), &text);
        self.buffers.insert(self.unedited, (name, text));
        self.unedited += 1;
    }

    fn forget(&mut self, buffer: usize) {
        self.buffers.remove(buffer);
        self.unedited -= usize::from(buffer < self.unedited);
    }

    /// Does one thing that a user or another program might, and says what.
    fn act(&mut self) -> String {
        let buffer = self.random.usize(..self.buffers.len());
        let (open, uri) = (self.buffers[buffer].0, self.uri(self.buffers[buffer].0));
        let file = self.pick(&LIBRARIES);
        let kind = if self.random.bool() { &LIBRARIES[..] } else { &FOLDERS };
        let [entry, other] = [(); 2].map(|()| self.pick(kind));
        let (action, touched) = match self.random.usize(..14) {
            0..3 => {
                let text = self.text_for(open);
                self.version += 1;
                self.main_version = if open == MAIN { self.version } else { self.main_version };
                self.client.edit(&uri, self.version, &text);
                self.forget(buffer);
                self.buffers.push((open, text.clone()));
                return format!("edit {open} to {text}");
            }
            3 if self.buffers.iter().all(|(name, _)| *name != file) => {
                self.open(file, fs::read_to_string(self.path(file)).unwrap_or_default());
                return format!("open {file}");
            }
            4 | 5 if open != MAIN => {
                self.client.close(&uri);
                self.forget(buffer);
                return format!("close {open}");
            }
            6 => {
                save(&self.path(open), &self.buffers[buffer].1);
                self.client.save(&uri);
                ("save", vec![open])
            }
            7 => {
                remove(&self.path(entry));
                ("delete", vec![entry])
            }
            8 if entry != other && !entry.starts_with(other) => {
                remove(&self.path(other));
                // It may be gone already, or the move may be into itself.
                let _ = fs::rename(self.path(entry), self.path(other));
                ("rename", vec![entry, other])
            }
            9 | 10 => {
                let (link, targets) =
                    if self.random.bool() { ("current", &FOLDERS[..]) } else { ("link.ra", &LIBRARIES[..]) };
                let target = self.pick(targets);
                remove(&self.path(link));
                symlink(target, self.path(link)).unwrap();
                println!("{link} -> {target}");
                ("link", vec![link])
            }
            _ => {
                save(&self.path(file), &self.text_for(file));
                ("write", vec![file])
            }
        };
        // A watcher names only the entry itself, and some clients have none.
        if self.random.bool() {
            touched.iter().for_each(|name| self.client.report(&self.uri(name)));
        }
        format!("{action} {touched:?}")
    }

    /// The outcomes by line, from 0, that `rac check` gives on a copy of the disk with the buffers saved.
    fn fresh_check(&self) -> BTreeMap<u64, &'static str> {
        let copy = Folder::with(&[]);
        copy_folder(&self.disk.path(""), &copy.path(""));
        for (name, text) in &self.buffers {
            save(&copy.path(self.workspace).join(name), text);
        }
        let run = copy.rac(&["check", "--format", "json", &format!("{}/{MAIN}", self.workspace)]);
        let lines = run.column("checks", "line").into_iter().map(|line| line.as_u64().unwrap() - 1);
        let state = |outcome: Value| if outcome == "pass" { "holds" } else { "fails" };
        lines.zip(run.column("checks", "outcome").into_iter().map(state)).collect()
    }

    /// Gives the number of verdicts that were compared.
    fn compare(&mut self) -> usize {
        let (expected, main, version) = (self.fresh_check(), self.uri(MAIN), self.main_version);
        // An answer must be right at once. Without a question, the server must find out by itself.
        if self.random.bool() {
            if self.random.bool() {
                self.client.execute("rac.run", json!({"uri": main}));
            }
            for lens in column(&self.client.ask("textDocument/codeLens", document(&main)), "") {
                let (title, line) =
                    (lens["command"]["title"].as_str().unwrap(), &lens["range"]["start"]["line"]);
                if title.starts_with(['✓', '✗']) {
                    assert_eq!(title.split(' ').nth(1), expected.get(&line.as_u64().unwrap()).copied());
                }
            }
        }
        let is_ours = |message: &Value| message["method"] == "rac/checks" && message["params"]["uri"] == main;
        let agrees = |message: &Value| {
            let current =
                states(message).into_iter().filter(|state| !state.starts_with("stale") && state != "idle");
            is_ours(message)
                && message["params"]["version"] == version
                && current.eq(expected.values().copied())
        };
        if !self.client.skipped.iter().rfind(|message| is_ours(message)).is_some_and(agrees) {
            let latest = self.client.wait_for(agrees);
            self.client.skipped = vec![latest];
        }
        expected.len()
    }
}

/// Writes through links and makes the folders that are missing. A link in a cycle is replaced.
fn save(path: &Path, text: &str) {
    let real = rac_frontend::follow_links(path, |entry| entry.read_link().ok());
    real.ancestors().filter(|entry| entry.is_symlink()).for_each(remove);
    fs::create_dir_all(real.parent().unwrap()).unwrap();
    fs::write(&real, text).unwrap();
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().flatten() {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        match from.read_link() {
            Ok(target) => symlink(target, to).unwrap(),
            Err(_) if from.is_dir() => copy_folder(&from, &to),
            Err(_) => drop(fs::copy(from, to).unwrap()),
        }
    }
}
