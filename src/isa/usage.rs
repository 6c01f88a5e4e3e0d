//! The registers and memory that an [`Op`] uses, for tools that watch a run.

use super::register::{DISCARD, FLAGS, FLOAT_CONTROL, HI, LO, SP, STATUS, ZERO};
use super::{Kind, Op};

/// A set of registers of the shared numbering. `$zero` is never a member.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegisterSet(u128);

impl RegisterSet {
    pub fn of(registers: impl IntoIterator<Item = u8>) -> Self {
        registers.into_iter().fold(Self::default(), Self::with)
    }

    #[must_use]
    pub fn with(self, register: u8) -> Self {
        if matches!(register, ZERO | DISCARD) { self } else { Self(self.0 | 1 << (register & 127)) }
    }

    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[must_use]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn contains(self, register: u8) -> bool {
        self.0 >> (register & 127) & 1 == 1
    }

    pub fn iter(mut self) -> impl Iterator<Item = u8> {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| self.0.trailing_zeros() as u8);
            self.0 &= self.0.wrapping_sub(1);
            lowest
        })
    }
}

/// A load or a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    pub address: u32,
    pub size: u32,
    pub writing: bool,
}

impl Op {
    /// The registers whose values decide the result. One that may only be kept as it is does not count.
    pub fn reads(self) -> RegisterSet {
        use Kind::*;
        let Self { s, t, .. } = self;
        match self.kind {
            MoveIfFlag | MoveUnlessFlag => RegisterSet::of([s, FLAGS]),
            MoveIfFlagD | MoveUnlessFlagD => RegisterSet::of([s, s + 1, FLAGS]),
            Bc1t | Bc1f => RegisterSet::of([FLAGS]),
            Madd | Maddu | Msub | Msubu => RegisterSet::of([s, t, HI, LO]),
            AddD | SubD | MulD | DivD | CompareD => RegisterSet::of([s, s + 1, t, t + 1]),
            SqrtD | RecipD | RsqrtD | AbsD | NegD | MoveD | MovnD | MovzD | DoubleToSingle | DoubleToWord => {
                RegisterSet::of([s, s + 1, t])
            }
            Sdc1 => RegisterSet::of([s, t, t + 1]),
            Ext | Bgezal | Bltzal => RegisterSet::of([s]),
            Ins => RegisterSet::of([s, self.d]),
            Swx => RegisterSet::of([s, t, self.d]),
            Sdx => RegisterSet::of([s, t, self.d, self.d + 1]),
            MaddS => RegisterSet::of([s, t, self.addend()]),
            MaddD => RegisterSet::of([s, s + 1, t, t + 1, self.addend(), self.addend() + 1]),
            _ => RegisterSet::of([s, t]),
        }
    }

    /// The registers that it may write, apart from what a syscall or an exception does.
    pub fn writes(self) -> RegisterSet {
        use Kind::*;
        let d = self.d;
        match self.kind {
            Mul | Mult | Multu | Madd | Maddu | Msub | Msubu | Div | Divu => RegisterSet::of([d, HI, LO]),
            CompareS | CompareD => RegisterSet::of([FLAGS]),
            Ldc1 | Ldx | RecipD | RsqrtD | MaddD | AddD | SubD | MulD | DivD | SqrtD | AbsD | NegD | MoveD | MovnD
            | MovzD | MoveIfFlagD | MoveUnlessFlagD | SingleToDouble | WordToDouble => RegisterSet::of([d, d + 1]),
            Sc => RegisterSet::of([self.t]),
            Swx | Sdx => RegisterSet::default(),
            WriteControl => RegisterSet::of([FLOAT_CONTROL, FLAGS]),
            Eret => RegisterSet::of([STATUS]),
            _ => RegisterSet::of([d]),
        }
    }

    /// Whether it is arithmetic that can take `$sp` to a new low.
    pub fn may_lower_stack(self) -> bool {
        let pops = matches!(self.kind, Kind::Addi | Kind::Addiu) && self.s == SP && self.imm as i32 >= 0;
        self.d == SP
            && !pops
            && matches!(self.kind, Kind::Add | Kind::Addu | Kind::Addi | Kind::Addiu | Kind::Sub | Kind::Subu)
    }

    /// The bytes that it loads or stores when registers `s` and `t` hold `base` and `index`.
    pub fn access(self, base: u32, index: u32, big_endian: bool) -> Option<Access> {
        use Kind::*;
        let address = base.wrapping_add(self.imm);
        let (address, size) = match self.kind {
            Lb | Lbu | Sb => (address, 1),
            Lh | Lhu | Sh => (address, 2),
            Lw | Sw | Sc => (address, 4),
            Ldc1 | Sdc1 => (address, 8),
            Lwx | Swx => (base.wrapping_add(index), 4),
            Ldx | Sdx => (base.wrapping_add(index), 8),
            Lwl | Swl | Lwr | Swr if matches!(self.kind, Lwl | Swl) != big_endian => (address & !3, address % 4 + 1),
            Lwl | Swl | Lwr | Swr => (address, 4 - address % 4),
            _ => return None,
        };
        Some(Access { address, size, writing: matches!(self.kind, Sb | Sh | Sw | Sc | Sdc1 | Swl | Swr | Swx | Sdx) })
    }
}
