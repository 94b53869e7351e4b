//! One form for states that differ only in the numbers of their names or the order of interchangeable parts.
//!
//! Any order is sound. Where two states that are alike come out different, the graph only has a state too many.

use std::ops::Range;

use rac_budget::{Exhausted, Meter};

use crate::value::Value;

/// Something about each secret and each public name.
pub(crate) struct ByName<T>(Vec<T>);

impl<T: Copy + Default> ByName<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    fn slot(value: Value) -> usize {
        2 * value.number() as usize + usize::from(value.is_secret())
    }

    pub fn get(&self, value: Value) -> T {
        self.0.get(Self::slot(value)).copied().unwrap_or_default()
    }

    pub fn entry(&mut self, value: Value) -> &mut T {
        let slot = Self::slot(value);
        if slot >= self.0.len() {
            self.0.resize(2 * slot + 2, T::default());
        }
        &mut self.0[slot]
    }
}

/// The old values of the public names and of the secrets of a state, by their new numbers.
#[derive(Default)]
pub(crate) struct Sources {
    pub public: Vec<Value>,
    pub secret: Vec<Value>,
}

/// Numbers the names in the order of their first cells.
pub(crate) fn renumber(cells: &mut [Value]) -> Sources {
    let (mut numbers, mut sources) = (ByName::<Option<u32>>::new(), Sources::default());
    for cell in cells.iter_mut().filter(|cell| cell.is_anonymous()) {
        let old = if cell.is_secret() { &mut sources.secret } else { &mut sources.public };
        let number = *numbers.entry(*cell).get_or_insert_with(|| {
            old.push(*cell);
            old.len() as u32 - 1
        });
        *cell = cell.numbered(number);
    }
    sources
}

/// Puts `segments` of `cells` in order. The names outside them are numbered first. Then the segments that share
/// names follow each other along those names, so that a chain is ordered from its end, and the rest come last.
pub(crate) fn sort_segments(
    cells: &[Value],
    segments: &mut [Range<usize>],
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let (Some(first), Some(last)) = (segments.first(), segments.last()) else { return Ok(()) };
    meter.spend(12 * cells.len())?;
    let names = |range: Range<usize>| cells[range].iter().copied().filter(|cell| cell.is_anonymous());
    let (mut ranks, mut ranked) = (ByName::<Option<u32>>::new(), 0);
    let mut rank = |ranks: &mut ByName<Option<u32>>, range: Range<usize>| {
        for name in names(range) {
            ranked += 1;
            ranks.entry(name).get_or_insert(ranked);
        }
    };
    rank(&mut ranks, 0..first.start);
    rank(&mut ranks, last.end..cells.len());

    // For each name, the number of segments that have it and the end of the last of them.
    let mut holders = ByName::<(u32, usize)>::new();
    for segment in segments.iter() {
        for name in names(segment.clone()) {
            let (count, end) = holders.entry(name);
            *count += u32::from(std::mem::replace(end, segment.end) != segment.end);
        }
    }
    let key = |ranks: &ByName<Option<u32>>, own: &[Value], cell: Value| match cell.is_anonymous() {
        false => (cell, 0, 0, 0),
        true => {
            let twin = own.iter().take(32).position(|&other| other == cell).unwrap_or(0);
            (cell.blind(), ranks.get(cell).unwrap_or(u32::MAX), holders.get(cell).0, twin)
        }
    };
    let compare = |ranks: &ByName<Option<u32>>, a: &Range<usize>, b: &Range<usize>| {
        let (a, b) = (&cells[a.clone()], &cells[b.clone()]);
        a.iter().map(|&cell| key(ranks, a, cell)).cmp(b.iter().map(|&cell| key(ranks, b, cell)))
    };
    let is_linked = |segment: &Range<usize>| {
        names(segment.clone()).any(|name| holders.get(name).0 > 1 && ranks.get(name).is_none())
    };
    let linked = segments.iter().filter(|segment| is_linked(segment)).count();
    segments.sort_by(|a, b| is_linked(b).cmp(&is_linked(a)).then_with(|| compare(&ranks, a, b)));

    for next in 0..linked {
        let rest = &mut segments[next..linked];
        meter.spend(4 * rest.iter().map(Range::len).sum::<usize>())?;
        let is_reached = |index: &usize| names(rest[*index].clone()).any(|name| ranks.get(name).is_some());
        let best = (0..rest.len()).filter(is_reached).min_by(|&a, &b| compare(&ranks, &rest[a], &rest[b]));
        rest[..=best.unwrap_or(0)].rotate_right(1);
        rank(&mut ranks, rest[0].clone());
    }
    Ok(())
}
