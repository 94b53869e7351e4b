//! What a state records of one cell: a control state, or what is known of a register's content.

use rac_ir::{ConstantId, RegisterId, Term};

const KIND_SHIFT: u32 = 29;
const DEPTH_SHIFT: u32 = 22;

/// No state has more cells, so that the number of a secret always fits.
pub(crate) const MAX_CELLS: usize = 1 << (DEPTH_SHIFT - 1);

/// Cells with the same value hold the same name. Only public names may be equal without that being known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Control,
    Empty,
    Constant,
    Secret,
    /// Some name of the history.
    Public,
    /// A public name that is no constant and differs from all others of this kind.
    Unique,
}

impl Value {
    pub const EMPTY: Self = Self::new(Kind::Empty, 0);

    pub const fn new(kind: Kind, number: u32) -> Self {
        Self((kind as u32) << KIND_SHIFT | number)
    }

    pub fn control(number: u32) -> Self {
        Self::new(Kind::Control, number)
    }

    /// A secret that none of `taken` is, of the system that is nested `depth` deep.
    pub fn unused_secret(depth: u32, taken: impl Iterator<Item = Value>) -> Self {
        let mut numbers = Vec::from_iter(taken.filter(|value| value.is_secret()).map(Value::number));
        numbers.sort_unstable();
        numbers.dedup();
        let free = (0..).zip(&numbers).find(|(wanted, taken)| wanted != *taken);
        Self::secret(depth, free.map_or(numbers.len() as u32, |(wanted, _)| wanted))
    }

    pub fn secret(depth: u32, number: u32) -> Self {
        Self::new(Kind::Secret, depth << DEPTH_SHIFT | number)
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self.0 >> KIND_SHIFT {
            0 => Kind::Control,
            1 => Kind::Empty,
            2 => Kind::Constant,
            3 => Kind::Secret,
            4 => Kind::Public,
            _ => Kind::Unique,
        }
    }

    pub fn is_secret(self) -> bool {
        self.kind() == Kind::Secret
    }

    pub fn is_public(self) -> bool {
        matches!(self.kind(), Kind::Public | Kind::Unique)
    }

    /// Whether its number only tells it from others.
    #[inline]
    pub fn is_anonymous(self) -> bool {
        self.0 >> KIND_SHIFT >= Kind::Secret as u32
    }

    #[inline]
    pub fn number(self) -> u32 {
        self.0 & ((1 << if self.is_anonymous() { DEPTH_SHIFT } else { KIND_SHIFT }) - 1)
    }

    /// Of a secret: how deep the system that made it is nested.
    pub fn depth(self) -> u32 {
        (self.0 & ((1 << KIND_SHIFT) - 1)) >> DEPTH_SHIFT
    }

    #[inline]
    pub fn numbered(self, number: u32) -> Self {
        Self(self.0 - self.number() + number)
    }

    /// The value without the number of an anonymous one.
    #[inline]
    pub fn blind(self) -> Self {
        if self.is_anonymous() { self.numbered(0) } else { self }
    }

    /// A name that is no secret, in a step from a state with this many `registers`. The public names of the
    /// state are numbered as its registers, and those of the letter and then of a popped frame follow.
    pub fn term(self, registers: u32) -> Term {
        match (self.kind(), self.number().checked_sub(registers)) {
            (Kind::Constant, _) => Term::Constant(ConstantId(self.number())),
            (Kind::Public | Kind::Unique, None) => Term::Register(RegisterId(self.number())),
            (Kind::Public | Kind::Unique, Some(position)) => Term::Argument(position),
            _ => Term::Empty,
        }
    }
}

/// Makes every cell that holds `old` hold `new`.
pub(crate) fn replace(cells: &mut [Value], old: Value, new: Value) {
    cells.iter_mut().filter(|cell| **cell == old).for_each(|cell| *cell = new);
}
