use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc;
use std::time::Duration;

use crate::support::{Folder, command};

const IDLE: &str = "automaton A { initial q; }";
const BUSY: &str = "automaton A { initial q; q -> q on t; }";

struct Watch {
    child: Child,
    lines: mpsc::Receiver<String>,
}

impl Watch {
    fn start(folder: &Folder, arguments: &[&str]) -> Self {
        let mut child =
            command().current_dir(folder.path("")).args(arguments).arg("--watch").spawn().unwrap();
        let (stdout, (sender, lines)) = (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            stdout.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { child, lines }
    }

    /// Reads up to a line that starts with `start`. A cancelled check must never be shown.
    fn expect(&self, start: &str) {
        loop {
            let line =
                self.lines.recv_timeout(Duration::from_secs(60)).unwrap_or_else(|_| panic!("no `{start}`"));
            assert!(!line.contains("cancelled"));
            if line.starts_with(start) {
                return;
            }
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn follows_imports_renames_and_new_files() {
    let folder = Folder::with(&[("m/a.ra", "import \"../lib/x/lib.ra\"; check A accepts [t];")]);
    let watch = Watch::start(&folder, &["check", "m"]);
    watch.expect("1 error");
    fs::create_dir_all(folder.path("lib/x")).unwrap();
    fs::write(folder.path("lib/x/lib.ra"), IDLE).unwrap();
    watch.expect("1 failed");
    for (text, summary) in [(BUSY, "1 passed"), (IDLE, "1 failed")] {
        fs::write(folder.path("lib/x/.saved"), text).unwrap();
        fs::rename(folder.path("lib/x/.saved"), folder.path("lib/x/lib.ra")).unwrap();
        watch.expect(summary);
    }
    fs::create_dir_all(folder.path("m/new/deep")).unwrap();
    fs::write(folder.path("m/new/deep/b.ra"), format!("{IDLE} check A ~ A;")).unwrap();
    watch.expect("1 passed, 1 failed");
    fs::remove_dir_all(folder.path("m/new")).unwrap();
    watch.expect("1 failed");
}

#[cfg(unix)]
#[test]
fn follows_the_target_of_a_link_in_a_comparison() {
    let folder = Folder::with(&[("a.ra", IDLE), ("far/b.ra", IDLE)]);
    std::os::unix::fs::symlink("far/b.ra", folder.path("link.ra")).unwrap();
    let watch = Watch::start(&folder, &["compare", "a.ra", "link.ra"]);
    watch.expect("1 passed");
    fs::write(folder.path("far/b.ra"), BUSY).unwrap();
    watch.expect("1 failed");
}

#[cfg(unix)]
#[test]
fn follows_the_links_and_folders_on_the_way_to_an_import() {
    let main = "import \"current/x/lib.ra\"; check A accepts [t];";
    let folder = Folder::with(&[("a.ra", main), ("v/1/x/lib.ra", BUSY), ("v/2/x/lib.ra", IDLE)]);
    let link = |target| {
        std::os::unix::fs::symlink(target, folder.path(".link")).unwrap();
        fs::rename(folder.path(".link"), folder.path("current")).unwrap();
    };
    link("v/1");
    let watch = Watch::start(&folder, &["check", "a.ra"]);
    watch.expect("1 passed");
    link("v/2");
    watch.expect("1 failed");
    fs::rename(folder.path("v/2"), folder.path("v/3")).unwrap();
    watch.expect("1 error");
}

#[test]
fn a_change_cancels_the_running_checks() {
    // Left alone, these checks would outlast the wait many times over.
    let slow = "automaton Ring(n) { registers r[1..6]; initial q[0];
        for i in 0..n { for j in 1..6 { q[i] -> q[(i + 1) % (n + 1)] on t(new r[j]); q[i] -> q[i] on u(r[j]); } } }
        check Ring(0) accepts []; for k in 1..50000 { check Ring(40) ~ Ring(41); }";
    let folder = Folder::with(&[("a.ra", slow)]);
    let watch = Watch::start(&folder, &["check", "a.ra", "--timeout", "3600", "--jobs", "1"]);
    watch.expect("pass");
    fs::write(folder.path("a.ra"), format!("{IDLE} check A accepts [t];")).unwrap();
    watch.expect("1 failed");
}
