//! The names that a log has brought in, packed into one buffer.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rac_ir::Name;
use rustc_hash::FxBuildHasher;

/// What a name costs besides its spelling, roughly.
const OVERHEAD: usize = 16;
const FORGOTTEN: usize = usize::MAX;

pub(crate) struct NameTable {
    /// The number of the first name. Those below belong to the automaton.
    base: u32,
    /// For each name: its length, its spelling and the step that brought it in.
    records: Vec<u8>,
    /// Where each name's record begins.
    offsets: Vec<usize>,
    slots: HashTable<u32>,
    /// The slots of forgotten names.
    free: Vec<u32>,
}

impl NameTable {
    pub fn new(base: u32) -> Self {
        Self { base, records: Vec::new(), offsets: Vec::new(), slots: HashTable::new(), free: Vec::new() }
    }

    /// One above the highest number in use. While nothing is forgotten, it is the size of the history.
    pub fn end(&self) -> u32 {
        self.base + self.offsets.len() as u32
    }

    /// Roughly the bytes in use.
    pub fn weight(&self) -> usize {
        self.records.len() + OVERHEAD * self.slots.len()
    }

    /// The name that is spelled so, unless it is new and the numbers have run out.
    pub fn intern(&mut self, spelling: &str, step: u64) -> Option<Name> {
        let spelling = spelling.as_bytes();
        let hash = FxBuildHasher.hash_one(spelling);
        if let Some(slot) = self.slots.find(hash, |&slot| self.record(slot).0 == spelling) {
            return Some(Name(self.base + slot));
        }
        self.end().checked_add(2)?;
        let slot = self.free.pop().unwrap_or_else(|| {
            self.offsets.push(FORGOTTEN);
            self.offsets.len() as u32 - 1
        });
        self.offsets[slot as usize] = append(&mut self.records, spelling, step);
        let (records, offsets) = (&self.records, &self.offsets);
        let rehash = |&slot: &u32| FxBuildHasher.hash_one(record(&records[offsets[slot as usize]..]).0);
        self.slots.insert_unique(hash, slot, rehash);
        Some(Name(self.base + slot))
    }

    /// The spelling of a name of the log, and the step that brought it in.
    pub fn describe(&self, name: Name) -> Option<(String, u64)> {
        let (spelling, step) = self.record(name.0.checked_sub(self.base)?);
        Some((String::from_utf8_lossy(spelling).into_owned(), step))
    }

    /// Forgets every name but these, which keep their numbers.
    pub fn keep_only(&mut self, names: impl Iterator<Item = Name>) {
        let (mut records, mut offsets) = (Vec::new(), vec![FORGOTTEN; self.offsets.len()]);
        for slot in names.filter_map(|name| name.0.checked_sub(self.base)) {
            if offsets[slot as usize] == FORGOTTEN {
                let (spelling, step) = self.record(slot);
                offsets[slot as usize] = append(&mut records, spelling, step);
            }
        }
        self.slots.retain(|&mut slot| offsets[slot as usize] != FORGOTTEN);
        self.free =
            (0..offsets.len() as u32).rev().filter(|&slot| offsets[slot as usize] == FORGOTTEN).collect();
        (self.records, self.offsets) = (records, offsets);
    }

    fn record(&self, slot: u32) -> (&[u8], u64) {
        record(&self.records[self.offsets[slot as usize]..])
    }
}

fn append(records: &mut Vec<u8>, spelling: &[u8], step: u64) -> usize {
    let offset = records.len();
    append_number(records, spelling.len() as u64);
    records.extend_from_slice(spelling);
    append_number(records, step);
    offset
}

fn record(bytes: &[u8]) -> (&[u8], u64) {
    let (length, rest) = split_number(bytes);
    let (spelling, rest) = rest.split_at(length as usize);
    (spelling, split_number(rest).0)
}

/// Seven bits to a byte, with the eighth set on all but the last.
fn append_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn split_number(mut bytes: &[u8]) -> (u64, &[u8]) {
    let (mut number, mut shift) = (0, 0);
    while let [byte, rest @ ..] = bytes {
        (number, shift, bytes) = (number | u64::from(byte & 0x7f) << shift, shift + 7, rest);
        if byte & 0x80 == 0 {
            break;
        }
    }
    (number, bytes)
}
