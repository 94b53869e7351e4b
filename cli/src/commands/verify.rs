//! `rac verify`: re-checks evidence files.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use rac_budget::{Budget, CountingAllocator, Exhausted, Meter};
use rac_check::fault;
use rac_evidence::{Certificate, JsonError, Rejection};
use rac_frontend::{Code, decode};
use rac_ir::Effort;

use crate::arguments::Options;
use crate::call_error::CallError;
use crate::files;
use crate::output::{Output, Subject, Validity, Verification};
use crate::parallel::{WORKER_STACK, in_order};
use crate::status::Status;

/// A file below this size loads in a few milliseconds.
const SMALL_FILE_BYTES: u64 = 256 << 10;
const POLL: Duration = Duration::from_millis(1);

pub fn run(paths: &[PathBuf], formula: bool, options: &Options) -> Status {
    let budget = options.budget();
    let mut output = Output::new(options, Subject::Evidence);
    in_order(
        &files::expand(paths, "json"),
        || options.jobs(),
        |file| supervise(file.as_ref().map_err(CallError::clone)?, formula, &budget),
        |_, result| {
            match result {
                Ok(verification) => output.verification(verification),
                Err(error) => output.call_error(&error),
            }
            if output.is_closed() {
                budget.cancellation.cancel();
            }
        },
    );
    output.finish()
}

/// Reading and parsing cannot be interrupted. So an input that may take long gets a thread of its own, which is
/// left behind if the budget runs out before it has loaded.
fn supervise(path: &Path, formula: bool, budget: &Budget) -> Result<Verification, CallError> {
    let is_small = path.metadata().is_ok_and(|file| file.is_file() && file.len() < SMALL_FILE_BYTES);
    if is_small && !files::is_stdin(path) {
        return verify(path, formula, budget, || ());
    }
    let (started, bytes_before) = (Instant::now(), CountingAllocator::bytes_in_use());
    let (loading, loaded) = mpsc::channel::<()>();
    let (own_path, own_budget) = (path.to_owned(), budget.clone());
    let work = move || verify(&own_path, formula, &own_budget, || drop(loading));
    let Ok(worker) = thread::Builder::new().stack_size(WORKER_STACK).spawn(work) else {
        return verify(path, formula, budget, || ());
    };
    while loaded.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
        let limit = if budget.cancellation.is_cancelled() {
            Exhausted::Cancelled
        } else if started.elapsed() >= budget.time {
            Exhausted::Time(budget.time)
        } else if CountingAllocator::bytes_in_use().saturating_sub(bytes_before) > budget.memory {
            Exhausted::Memory(budget.memory)
        } else {
            continue;
        };
        return Ok(verification(path, started, (Validity::Unknown, Some(limit.to_string()))));
    }
    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

type Judgement = (Validity, Option<String>);

fn verification(path: &Path, started: Instant, (outcome, reason): Judgement) -> Verification {
    let (file, millis) =
        (files::shown(path).display().to_string(), started.elapsed().as_micros() as f64 / 1000.0);
    // A reason may quote the file, whose spaces could otherwise wrap it into a line of its own.
    let reason = reason.map(|reason| Vec::from_iter(reason.split_whitespace()).join(" "));
    Verification { file, outcome, reason, millis, ..Verification::default() }
}

fn verify(
    path: &Path,
    formula: bool,
    budget: &Budget,
    on_loaded: impl FnOnce(),
) -> Result<Verification, CallError> {
    let (shown, started, mut meter) = (files::shown(path), Instant::now(), Meter::new(budget));
    let contents = files::read(path)?;
    let (loaded, exhausted) =
        Effort::share(budget, || (Certificate::from_json(&decode(&contents)), Effort::exhausted()));
    drop(contents);
    on_loaded();
    let certificate = match (loaded, exhausted) {
        (Ok(certificate), _) => certificate,
        (Err(error @ JsonError::Syntax(_)), _) => {
            let message = format!("cannot read {}: {error}", shown.display());
            return Err(CallError::new(Code::Unreadable.as_str(), shown, message));
        }
        (Err(_), Some(limit)) => {
            return Ok(verification(path, started, (Validity::Unknown, Some(limit.to_string()))));
        }
        (Err(JsonError::Content(reason)), None) => {
            return Ok(verification(path, started, (Validity::Rejected, Some(reason))));
        }
    };
    let mut result = verification(path, started, judge(&certificate, &mut meter));
    if formula && matches!(result.outcome, Validity::Valid) {
        result.formula = rac_check::formula(&certificate.problem, &certificate.evidence).into();
    }
    (result.claim, result.grounds) = (Some(certificate.claim()), Some(certificate.grounds()));
    (result.title, result.holds) = (Some(certificate.title), Some(certificate.holds));
    Ok(result)
}

fn judge(certificate: &Certificate, meter: &mut Meter) -> Judgement {
    match fault::contain(|| certificate.verify(meter)) {
        Ok(Ok(())) => (Validity::Valid, None),
        Ok(Err(Rejection::Invalid(reason))) => (Validity::Rejected, Some(reason)),
        Ok(Err(Rejection::Exhausted(limit))) => (Validity::Unknown, Some(limit.to_string())),
        Err(fault) => (Validity::Unknown, Some(fault)),
    }
}
