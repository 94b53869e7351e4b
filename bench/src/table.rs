//! Markdown tables, and their places in a page.

use anyhow::{Context, Result};

use crate::measure::{Measurement, Outcome};

/// Markdown that belongs between the comments `<!-- NAME -->` and `<!-- /NAME -->`.
pub struct Block {
    pub name: &'static str,
    pub text: String,
}

impl Block {
    pub fn table(name: &'static str, headings: &[&str]) -> Self {
        let mut table = Self { name, text: String::new() };
        table.row(headings.iter().map(|&heading| heading.into()));
        table.row(headings.iter().map(|_| "---".into()));
        table
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let cells: Vec<_> = cells.into_iter().map(|cell| cell.replace('|', "\\|")).collect();
        self.text += &format!("| {} |\n", cells.join(" | "));
    }

    /// The page with this block in place of its old text.
    pub fn placed_in(&self, page: &str) -> Result<String> {
        let (open, close) = (format!("<!-- {} -->", self.name), format!("<!-- /{} -->", self.name));
        let (before, rest) = page.split_once(&open).with_context(|| format!("the page lacks {open}"))?;
        let (_, after) = rest.split_once(&close).with_context(|| format!("the page lacks {close}"))?;
        Ok(format!("{before}{open}\n\n{}\n{close}{after}", self.text))
    }
}

/// About three significant digits.
pub fn figure(value: f64) -> String {
    let decimals = [99.95, 9.995].iter().filter(|&&bound| value < bound).count();
    format!("{value:.decimals$}")
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn time(seconds: f64) -> String {
    if seconds < 0.9995 { format!("{} ms", figure(seconds * 1e3)) } else { format!("{} s", figure(seconds)) }
}

pub fn mebibytes(bytes: f64) -> String {
    format!("{} MiB", figure(bytes / f64::from(1 << 20)))
}

pub fn count(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", count(number / 1000), number % 1000) }
}

/// The whole time, or why there is none.
pub fn time_or_miss(outcome: &Outcome) -> String {
    outcome.as_ref().map_or_else(ToString::to_string, |measured| time(measured.seconds))
}

/// A cell that is blank after a miss.
pub fn cell(outcome: &Outcome, show: impl FnOnce(&Measurement) -> String) -> String {
    outcome.as_ref().map(show).unwrap_or_default()
}

pub fn memory(outcome: &Outcome) -> String {
    cell(outcome, |measured| mebibytes(measured.peak_bytes))
}

pub fn solving(outcome: &Outcome) -> String {
    cell(outcome, |measured| time(measured.solving_seconds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_replaces_only_its_own_text() {
        let mut table = Block::table("b", &["x"]);
        table.row(["p|q".into()]);
        let page = table.placed_in("<!-- a -->1<!-- /a -->\n<!-- b -->2<!-- /b -->\nend").unwrap();
        assert_eq!(
            page,
            "<!-- a -->1<!-- /a -->\n<!-- b -->\n\n| x |\n| --- |\n| p\\|q |\n\n<!-- /b -->\nend"
        );
        assert_eq!(table.placed_in(&page).unwrap(), page);
        assert!(table.placed_in("<!-- b -->").is_err());
    }

    #[test]
    fn figures_are_short() {
        assert_eq!([0.001234, 0.09996, 0.9999, 12.34].map(time), ["1.23 ms", "100 ms", "1.00 s", "12.3 s"]);
        assert_eq!(count(1_002_030), "1,002,030");
    }
}
