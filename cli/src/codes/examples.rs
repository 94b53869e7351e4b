//! A wrong and a right example for each code.

/// `== CODE` starts a code's examples, and `-- HEADING` starts each of them.
const EXAMPLES: &str = include_str!("examples.txt");

/// The heading and the text of each example, after those of the files that they import.
pub fn sections(code: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let own = EXAMPLES.strip_prefix("== ").into_iter().flat_map(|all| all.split("\n== "));
    let own = own.filter_map(move |examples| examples.strip_prefix(code));
    own.flat_map(|examples| examples.split("\n-- ").skip(1))
        .filter_map(|section| section.split_once('\n'))
        .map(|(heading, text)| (heading.trim_end(), text))
}

#[cfg(test)]
mod tests {
    use std::io;
    use std::path::Path;

    use rac_budget::Budget;
    use rac_check::{Outcome, run_check};
    use rac_frontend::{Code, Loader};

    use super::sections;
    use crate::codes::{FAILED_CHECK, all};

    struct Given(&'static str);

    impl Loader for Given {
        fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
            let file = sections(self.0).find(|(heading, _)| *heading == format!("Given {}", path.display()));
            file.map(|(_, text)| text.into()).ok_or(io::ErrorKind::NotFound.into())
        }
    }

    fn codes_of(code: &'static str, source: &str) -> Vec<&'static str> {
        let compilation = rac_frontend::compile(Path::new("main.ra"), source.as_bytes(), &Given(code));
        let failures = (compilation.checks.iter()).filter(|check| {
            run_check(&check.problem, check.negated, &Budget::default()).outcome != Outcome::Pass
        });
        compilation
            .diagnostics
            .iter()
            .map(|found| found.code.as_str())
            .chain(failures.map(|_| FAILED_CHECK))
            .collect()
    }

    #[test]
    fn each_wrong_example_gives_its_code_alone_and_each_right_one_gives_none() {
        let mut mistakes = Vec::new();
        for code in all().into_iter().map(|entry| entry.code) {
            let [wrong, right] = ["Wrong", "Right"].map(|wanted| {
                let example = sections(code).find(|(heading, _)| heading.starts_with(wanted));
                example.unwrap_or_else(|| panic!("{code} lacks an example")).1
            });
            // A command is not source, and no short guard is too complex.
            if !wrong.starts_with('$') && code != Code::TooComplex.as_str() {
                let found = (codes_of(code, wrong), codes_of(code, right));
                mistakes.extend((found != (vec![code], vec![])).then_some((code, found)));
            }
        }
        assert_eq!(mistakes, []);
    }
}
