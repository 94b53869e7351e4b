//! Equality patterns of registers.

use rac_ir::Name;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Value;
use rac_ir::mask;

/// Which registers are filled, which repeat an earlier one and which hold a constant.
///
/// Under single assignment there are no aliases, so a move costs a few words however many registers there are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    /// The registers that are the lowest to hold their name, constants aside.
    pub owners: SmallVec<[u64; 4]>,
    /// The other filled registers, in ascending order.
    pub aliases: Vec<(u32, Value)>,
}

impl Pattern {
    /// The pattern of the live registers, and for each register the name of which it is the slot.
    pub fn of(registers: &[Option<Name>], live: &[u64], constants: u32) -> (Self, Vec<Option<Name>>) {
        let mut pattern = Self { owners: smallvec![0; live.len()], aliases: Vec::new() };
        let mut slots = FxHashMap::default();
        let mut names = vec![None; registers.len()];
        for (register, name) in (0..).zip(registers) {
            let Some(name) = name.filter(|_| mask::get(live, register)) else { continue };
            if name.0 < constants {
                pattern.aliases.push((register, Value::Constant(name.0)));
            } else if let Some(&slot) = slots.get(&name) {
                pattern.aliases.push((register, Value::Slot(slot)));
            } else {
                slots.insert(name, register);
                names[register as usize] = Some(name);
                mask::put(&mut pattern.owners, register, true);
            }
        }
        (pattern, names)
    }

    pub fn slots(&self) -> impl Iterator<Item = u32> + '_ {
        mask::ones(&self.owners)
    }

    pub fn value(&self, register: u32) -> Value {
        if mask::get(&self.owners, register) {
            return Value::Slot(register);
        }
        let alias = self.aliases.binary_search_by_key(&register, |alias| alias.0);
        alias.map_or(Value::Empty, |index| self.aliases[index].1)
    }

    /// How many registers hold `value`.
    pub fn holders(&self, value: Value) -> usize {
        let owned = matches!(value, Value::Slot(slot) if (slot as usize) < self.owners.len() * 64 && mask::get(&self.owners, slot));
        usize::from(owned) + self.aliases.iter().filter(|alias| alias.1 == value).count()
    }
}
