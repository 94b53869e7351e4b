//! The launcher reports on the process that it starts, and on nothing else.
#![cfg(unix)]

use std::process::Command;

use serde_json::Value;

fn launch(limit_millis: &str, command: &[&str]) -> Value {
    let mut launcher = Command::new(env!("CARGO_BIN_EXE_rac-bench"));
    let output = launcher.args(["internal-launch", limit_millis]).args(command).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn output_and_status_come_back() {
    let run = launch("60000", &["sh", "-c", "echo done; exit 3"]);
    assert_eq!(run["output"], "done\n");
    assert_eq!(run["status"], 3);
    assert_eq!(run["timed_out"], false);
}

#[test]
fn a_process_is_stopped_at_the_limit() {
    let run = launch("20", &["sleep", "60"]);
    assert_eq!(run["timed_out"], true);
    assert_eq!(run["status"], Value::Null);
}

#[test]
fn the_memory_of_the_caller_is_not_counted() {
    let ballast = std::hint::black_box(vec![1_u8; 64 << 20]);
    let peak = launch("60000", &["true"])["peak_bytes"].as_f64().unwrap();
    assert!(peak > 0.0 && peak < ballast.len() as f64 / 2.0, "{peak}");
}
