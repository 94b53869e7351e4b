//! The time and peak memory of one process.
//!
//! The kernel's figure for a child includes the memory that it inherited before `exec`, and the benchmark
//! holds large automata. So each run starts from a launcher: a new copy of this program that holds nothing.

use std::ffi::OsString;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

/// The first argument that makes this program a launcher.
pub const LAUNCH: &str = "internal-launch";

#[derive(Serialize, Deserialize)]
pub struct Run {
    pub seconds: f64,
    pub peak_bytes: f64,
    pub timed_out: bool,
    /// None after a signal.
    pub status: Option<i32>,
    pub output: String,
}

pub fn run(command: &[OsString], limit: Duration) -> Result<Run> {
    let launcher = Command::new(std::env::current_exe()?)
        .args([LAUNCH, &limit.as_millis().to_string()])
        .args(command)
        .output()?;
    ensure!(launcher.status.success(), "{}", String::from_utf8_lossy(&launcher.stderr).trim());
    Ok(serde_json::from_slice(&launcher.stdout)?)
}
