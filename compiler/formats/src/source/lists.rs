//! Lists in source syntax, with ranges for neighbours.

use rac_grammar::quote_register;
use rac_ir::{Definition, RegisterSet};

/// Fewer neighbours than this are listed one by one.
const SHORTEST_RANGE: usize = 3;

/// `r[3]` as `r[` and 3. A quoted word has no index, as it ends in a quote.
fn indexed(item: &str) -> Option<(&str, i64)> {
    let inside = item.strip_suffix(']')?;
    let (stem, index) = inside.split_at(inside.rfind('[')? + 1);
    let is_usual = index == "0" || !index.trim_start_matches('-').starts_with(['0', '+']);
    Some((stem, index.parse().ok().filter(|_| is_usual)?))
}

fn follows(earlier: &str, later: &str) -> bool {
    matches!((indexed(earlier), indexed(later)), (Some((a, i)), Some((b, j))) if a == b && i.checked_add(1) == Some(j))
}

fn range(first: &str, last: &str) -> String {
    match (indexed(first), indexed(last)) {
        (Some((stem, low)), Some((_, high))) if low < high => format!("{stem}{low}..{high}]"),
        _ => first.into(),
    }
}

/// Joins `r[1]`, `r[2]`, `r[3]` into `r[1..3]`.
pub fn ranges(items: impl IntoIterator<Item = String>) -> Vec<String> {
    let items = Vec::from_iter(items);
    let run = |run: &[String]| match run {
        [first, .., last] if run.len() >= SHORTEST_RANGE => vec![range(first, last)],
        few => few.to_vec(),
    };
    items.chunk_by(|a, b| follows(a, b)).flat_map(run).collect()
}

/// Like [`ranges`], but it spells only the ends of a range, as each transition may erase hundreds of registers.
pub(super) fn register_ranges(definition: &Definition, set: &RegisterSet) -> Vec<String> {
    let run = |run: &[String]| match run {
        [first, .., last] if run.len() >= SHORTEST_RANGE && quote_register(first) == **first => {
            vec![range(first, last)]
        }
        few => few.iter().map(|name| quote_register(name).into()).collect(),
    };
    set.ranges()
        .flat_map(|ids| definition.registers[ids].chunk_by(|a, b| follows(a, b)))
        .flat_map(run)
        .collect()
}

/// Writes `left operator right` for each pair, with ranges where both sides count up.
pub(super) fn paired(pairs: impl IntoIterator<Item = (String, String)>, operator: &str) -> Vec<String> {
    let pairs = Vec::from_iter(pairs);
    let run = |run: &[(String, String)]| match run {
        [first, .., last] if run.len() >= SHORTEST_RANGE => {
            vec![format!("{} {operator} {}", range(&first.0, &last.0), range(&first.1, &last.1))]
        }
        few => few.iter().map(|(left, right)| format!("{left} {operator} {right}")).collect(),
    };
    pairs.chunk_by(|a, b| follows(&a.0, &b.0) && follows(&a.1, &b.1)).flat_map(run).collect()
}
