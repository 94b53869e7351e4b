//! `--filter`: which checks run.

use std::path::Path;

use rac_frontend::{Check, Sources, normalize};

/// Whether `pattern` is part of the check's name, or is `FILE:LINE` for one of its lines.
pub fn selects(pattern: &str, sources: &Sources, check: &Check) -> bool {
    let is_place = |(path, line): (&str, &str)| {
        let (file, span) = (&sources[check.location.file], check.location.span);
        let lines = || file.line_prefix(span.start).0 + 1..=file.line_prefix(span.end).0 + 1;
        line.parse().is_ok_and(|line| lines().contains(&line))
            && file.path.ends_with(normalize(Path::new(path)))
    };
    check.name.contains(pattern) || pattern.rsplit_once(':').is_some_and(is_place)
}
