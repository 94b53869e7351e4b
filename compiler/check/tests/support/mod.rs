//! What the property tests of systems and of processes share.

use std::path::Path;
use std::time::Duration;

use rac_budget::Budget;
use rac_check::{Explanation, locate, run_check_with_evidence};
use rac_frontend::{Check, Compilation, Loader};

pub struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path) -> std::io::Result<Vec<u8>> {
        Err(std::io::ErrorKind::NotFound.into())
    }
}

/// The verdict, which must be certified and explained, or why there is none.
pub fn decide(compilation: &Compilation, check: &Check, seconds: u64, case: &str) -> Result<bool, String> {
    let budget = Budget { time: Duration::from_secs(seconds), ..Budget::default() };
    let mut report = run_check_with_evidence(&check.problem, false, &budget);
    report.certify(&Budget::unlimited()).unwrap();
    let explanation = report.explain(&locate(&compilation.sources, check, false));
    let text = explanation.to_string();
    assert!(!text.contains("internal error") && !text.contains('\0'), "{}: {text}\n{case}", check.name);
    let truth = report.truth().ok_or(text)?;
    assert!(report.is_certified(), "{}\n{case}", check.name);
    assert_eq!(matches!(explanation, Explanation::Counterexample(_)), !truth, "{}\n{case}", check.name);
    Ok(truth)
}

pub fn assert_varied([refuted, proved]: [usize; 2]) {
    assert!(refuted >= 10 && proved >= 10, "{refuted} false and {proved} true claims were compared");
}
