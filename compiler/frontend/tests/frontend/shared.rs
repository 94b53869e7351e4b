//! The conformance and benchmark files beside the checkout.

use std::fs;
use std::path::Path;

use crate::compile;

#[test]
#[ignore = "needs ../shared"]
fn exactly_the_marked_lines_get_errors() {
    let shared = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    let folders = ["conformance", "conformance/errors", "bench"]
        .map(|folder| fs::read_dir(shared.join(folder)).expect("../shared has the folder"));
    for path in folders.into_iter().flatten().map(|entry| entry.unwrap().path()) {
        if path.extension().is_none_or(|extension| extension != "ra") {
            continue;
        }
        let source = fs::read_to_string(&path).unwrap();
        let compilation = compile(&source);
        let errors: Vec<_> =
            compilation.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).collect();
        let mut lines: Vec<_> =
            errors.iter().map(|error| compilation.sources.line_column(error.location).line).collect();
        lines.dedup();
        let marked: Vec<_> = (1..)
            .zip(source.lines())
            .filter(|(_, line)| line.ends_with("// error"))
            .map(|(n, _)| n)
            .collect();
        assert_eq!(lines, marked, "{}: {:#?}", path.display(), errors.first());
        let written = source.lines().filter(|line| line.starts_with("check ")).count();
        assert!(!marked.is_empty() || compilation.checks.len() >= written, "{}", path.display());
    }
}
