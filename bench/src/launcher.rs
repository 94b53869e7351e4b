//! Starts one process, and asks a Unix kernel what it used.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use crate::process::{LAUNCH, Run};

/// The launcher's whole job. Its arguments are the limit in milliseconds, and the command.
pub fn launch(arguments: &[OsString]) -> Result<()> {
    let [limit, program, arguments @ ..] = arguments else { bail!("{LAUNCH} takes a limit and a command") };
    let limit = Duration::from_millis(limit.to_string_lossy().parse()?);
    let output = tempfile::NamedTempFile::new()?;
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null()).stdout(File::create(&output)?).stderr(Stdio::null());
    // A hook forces `fork`, after which the child is not charged for the launcher's mapped files either.
    // SAFETY: the hook does nothing.
    unsafe { command.pre_exec(|| Ok(())) };

    let start = Instant::now();
    let child = command.spawn().with_context(|| format!("cannot start {}", program.display()))?;
    let id = libc::pid_t::try_from(child.id())?;
    let (finished, watched) = mpsc::channel::<()>();
    let watchdog = std::thread::spawn(move || {
        let timed_out = watched.recv_timeout(limit) == Err(RecvTimeoutError::Timeout);
        if timed_out {
            // SAFETY: the call takes no pointer.
            unsafe { libc::kill(id, libc::SIGKILL) };
        }
        timed_out
    });
    let (status, peak_bytes) = wait(id)?;
    let seconds = start.elapsed().as_secs_f64();
    drop(finished);

    let run = Run {
        seconds,
        peak_bytes,
        timed_out: watchdog.join().unwrap_or(true),
        status: status.code(),
        output: String::from_utf8_lossy(&fs::read(&output)?).into_owned(),
    };
    Ok(serde_json::to_writer(io::stdout().lock(), &run)?)
}

/// The exit status of a child, and its peak resident memory in bytes.
fn wait(id: libc::pid_t) -> io::Result<(ExitStatus, f64)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, and both pointers outlive the call.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        if libc::wait4(id, &mut status, 0, &mut usage) < 0 {
            return Err(io::Error::last_os_error());
        }
        usage
    };
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok((ExitStatus::from_raw(status), usage.ru_maxrss as f64 * unit))
}
