//! Sets of registers.

use smallvec::SmallVec;

use crate::{RegisterId, mask};

/// A set of registers, as the part of a bit mask between its lowest and its highest member.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RegisterSet {
    /// The index of the first word in the whole mask, or 0 for the empty set.
    first: u32,
    /// Neither end is zero.
    words: SmallVec<[u64; 2]>,
}

impl RegisterSet {
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    fn word(&self, index: u32) -> u64 {
        self.words.get(index.wrapping_sub(self.first) as usize).copied().unwrap_or(0)
    }

    pub fn contains(&self, register: RegisterId) -> bool {
        self.word(register.0 / 64) >> (register.0 % 64) & 1 == 1
    }

    /// The registers in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = RegisterId> + '_ {
        mask::ones(&self.words).map(|bit| RegisterId(self.first * 64 + bit))
    }

    /// The maximal runs of neighbouring register indices, in ascending order.
    pub fn ranges(&self) -> impl Iterator<Item = std::ops::Range<usize>> + '_ {
        let mut registers = self.iter().map(RegisterId::index).peekable();
        std::iter::from_fn(move || {
            let start = registers.next()?;
            let mut end = start + 1;
            while registers.next_if_eq(&end).is_some() {
                end += 1;
            }
            Some(start..end)
        })
    }

    /// How many words the set takes up.
    pub fn footprint(&self) -> usize {
        self.words.len()
    }

    /// The highest register.
    pub fn last(&self) -> Option<RegisterId> {
        Some(RegisterId(
            (self.first + self.words.len().checked_sub(1)? as u32) * 64 + self.words.last()?.ilog2(),
        ))
    }

    /// Clears the set's registers in a mask that has a bit for every register.
    pub fn remove_from(&self, mask: &mut [u64]) {
        mask[self.first as usize..].iter_mut().zip(&self.words).for_each(|(mask, word)| *mask &= !word);
    }

    pub fn insert(&mut self, RegisterId(register): RegisterId) {
        let index = register / 64;
        if self.is_empty() {
            self.first = index;
        } else if index < self.first {
            self.words.insert_many(0, std::iter::repeat_n(0, (self.first - index) as usize));
            self.first = index;
        }
        let place = (index - self.first) as usize;
        if place >= self.words.len() {
            self.words.resize(place + 1, 0);
        }
        mask::put(&mut self.words, register - self.first * 64, true);
    }

    /// The registers of `self` that are not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        let rest = |index: u32| self.word(index) & !other.word(index);
        let mut filled = (self.first..self.first + self.words.len() as u32).filter(|&index| rest(index) != 0);
        let Some(first) = filled.next() else { return Self::default() };
        Self { first, words: (first..filled.next_back().unwrap_or(first) + 1).map(rest).collect() }
    }
}

impl FromIterator<RegisterId> for RegisterSet {
    fn from_iter<I: IntoIterator<Item = RegisterId>>(registers: I) -> Self {
        let mut set = Self::default();
        registers.into_iter().for_each(|register| set.insert(register));
        set
    }
}

impl serde::Serialize for RegisterSet {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> serde::Deserialize<'de> for RegisterSet {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut registers = Vec::<RegisterId>::deserialize(deserializer)?;
        registers.sort_unstable();
        if registers.last().is_some_and(|highest| highest.0 >= 1 << 17) {
            return Err(serde::de::Error::custom("a register number is out of range"));
        }
        Ok(registers.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Puts the members of one set in several words.
    const SPREAD: u32 = 45;

    fn set(bits: u32, stride: u32) -> RegisterSet {
        (0..7)
            .map(|i| i * stride % 7)
            .filter(|i| bits >> i & 1 == 1)
            .map(|i| RegisterId(i * SPREAD))
            .collect()
    }

    #[test]
    fn agrees_with_bit_masks_in_any_insertion_order() {
        for a in 0..128u32 {
            assert!((1..7).all(|stride| set(a, stride) == set(a, 1)));
            assert_eq!(set(a, 1).len(), a.count_ones() as usize);
            assert!((0..8).all(|i| set(a, 3).contains(RegisterId(i * SPREAD)) == (a >> i & 1 == 1)));
            assert_eq!(set(a, 1).last(), set(a, 1).iter().last());
            assert_eq!(set(a, 1).iter().collect::<RegisterSet>(), set(a, 1));
            assert!(set(a, 1).ranges().flatten().eq(set(a, 1).iter().map(RegisterId::index)));
            for b in 0..128 {
                assert_eq!(set(a, 1).difference(&set(b, 2)), set(a & !b, 1));
            }
        }
    }
}
