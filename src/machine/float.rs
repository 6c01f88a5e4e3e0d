//! Floating point. The host computes what it can; a directed rounding mode or live exception flags need software.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg};

use rustc_apfloat::{Float, FloatConvert, Round, Status, StatusAnd, ieee};

use super::registers::Registers;
use crate::isa::register::{FLAGS, FLOAT_CONTROL, NAN_DOUBLE, NAN_SINGLE, SOFT_FLOAT};
use crate::isa::{Kind, Op};

/// The reasons in `SOFT_FLOAT`.
const DIRECTED_ROUNDING: u32 = 1;
pub const KEEPS_FLAGS: u32 = 2;

/// The bits of the control register that a program can set, less the condition flags.
const CONTROL_BITS: u32 = 0x0103_ffff;
const CAUSE_BITS: u32 = 0x3f << 12;
/// Single, double and word formats.
const IMPLEMENTATION: u32 = 0x0013_0000;

/// Every NaN that arithmetic makes is the same: Java's in MARS, and MIPS's own in a compiled program.
pub const JAVA_NANS: (u32, u64) = (0x7fc0_0000, 0x7ff8 << 48);
pub const MIPS_NANS: (u32, u64) = (0x7fbf_ffff, (0x7ff8 << 48) - 1);

/// `-ffast-math` asks for results too small to be normal to become zero.
#[inline(always)]
pub fn flushes_to_zero(registers: &Registers) -> bool {
    registers[FLOAT_CONTROL] & 1 << 24 != 0
}

/// A format, as registers hold it.
pub trait Format: Copy + PartialOrd + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self> {
    type Soft: Float;
    fn read(registers: &Registers, register: u8) -> Self;
    /// Stores it as a result: any NaN as the one NaN.
    fn write(self, registers: &mut Registers, register: u8);
    fn soft(self) -> Self::Soft;
    fn from_soft(value: Self::Soft) -> Self;
    fn root(self) -> Self;
}

macro_rules! format {
    ($type:ty, $soft:ty, $read:ident, |$registers:ident, $register:ident, $value:ident| $write:expr) => {
        impl Format for $type {
            type Soft = $soft;

            #[inline(always)]
            fn read(registers: &Registers, register: u8) -> Self {
                registers.$read(register)
            }

            #[inline(always)]
            fn write(self, $registers: &mut Registers, $register: u8) {
                let $value = if self.is_subnormal() && flushes_to_zero($registers) {
                    (0.0 as $type).copysign(self)
                } else {
                    self
                };
                $write
            }

            fn soft(self) -> $soft {
                <$soft>::from_bits(self.to_bits().into())
            }

            fn from_soft(value: $soft) -> Self {
                Self::from_bits(value.to_bits() as _)
            }

            fn root(self) -> Self {
                self.sqrt()
            }
        }
    };
}

format!(f32, ieee::Single, single, |r, register, value| r[register] =
    if value.is_nan() { r[NAN_SINGLE] } else { value.to_bits() });
format!(f64, ieee::Double, double, |r, register, value| r
    .set_pair(register, if value.is_nan() { r.pair(NAN_DOUBLE) } else { value.to_bits() }));

/// Whether the outcome is among `outcomes`.
#[inline(always)]
pub fn compare<F: Format>(left: F, right: F, outcomes: u32) -> bool {
    let outcome = match left.partial_cmp(&right) {
        None => Op::UNORDERED,
        Some(Ordering::Equal) => Op::EQUAL,
        Some(Ordering::Less) => Op::LESS,
        Some(Ordering::Greater) => 0,
    };
    outcomes & outcome != 0
}

/// Release 2 rounds the product before it adds.
#[inline(always)]
pub fn multiply_add<F: Format>(op: Op, registers: &Registers) -> F {
    let negated_if = |flag: u32, value: F| if op.imm & flag == 0 { value } else { -value };
    let product = F::read(registers, op.s) * F::read(registers, op.t);
    negated_if(Op::NEGATE, product + negated_if(Op::SUBTRACT, F::read(registers, op.addend())))
}

fn round(value: f64, rounding: u32) -> f64 {
    match rounding & 3 {
        Op::NEAREST => value.round_ties_even(),
        Op::TOWARD_ZERO => value.trunc(),
        Op::UP => value.ceil(),
        _ => value.floor(),
    }
}

fn fits_word(value: f64) -> bool {
    (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(&value)
}

/// What does not fit becomes the largest integer. MARS tests that before rounding, and its `cvt.w` saturates.
pub fn to_word(value: f64, rounding: u32) -> u32 {
    // A cast truncates, and is much faster than rounding first.
    if rounding & 3 == Op::TOWARD_ZERO && fits_word(value) {
        return value as i32 as u32;
    }
    let rounded = round(value, rounding);
    match rounding {
        Op::CONVERT => value as i32 as u32,
        _ if fits_word(if rounding & Op::STANDARD == 0 { value } else { rounded }) => rounded as i32 as u32,
        _ => i32::MAX as u32,
    }
}

pub fn read_control(registers: &Registers, number: u32) -> u32 {
    let (control, flags) = (registers[FLOAT_CONTROL], registers[FLAGS]);
    match number {
        0 => IMPLEMENTATION,
        25 => flags,
        26 => control & 0x3_f07c,
        28 => control & 0xf83 | control >> 22 & 4,
        _ => control | (flags & 1) << 23 | (flags & 0xfe) << 24,
    }
}

pub fn write_control(registers: &mut Registers, number: u32, value: u32) {
    let (control, flags) = (registers[FLOAT_CONTROL], registers[FLAGS]);
    (registers[FLOAT_CONTROL], registers[FLAGS]) = match number {
        25 => (control, value & 0xff),
        26 => (control & !0x3_f07c | value & 0x3_f07c, flags),
        28 => (control & 0x3_f07c | value & 0xf83 | (value & 4) << 22, flags),
        31 => (value & CONTROL_BITS, value >> 23 & 1 | value >> 24 & 0xfe),
        _ => (control, flags),
    };
    registers[SOFT_FLOAT] =
        registers[SOFT_FLOAT] & KEEPS_FLAGS | if registers[FLOAT_CONTROL] & 3 == 0 { 0 } else { DIRECTED_ROUNDING };
}

/// One instruction in software: its rounding mode, and the exceptions that it has raised so far.
struct Soft {
    round: Round,
    raised: Status,
}

impl Soft {
    /// MIPS marks a signalling NaN the other way round from everyone else.
    fn operand<F: Format>(&mut self, registers: &Registers, register: u8) -> F::Soft {
        let value = F::read(registers, register).soft();
        if value.is_nan() && value.is_signaling() == (registers[NAN_SINGLE] == JAVA_NANS.0) {
            self.raised |= Status::INVALID_OP;
        }
        if value.is_nan() { F::Soft::NAN } else { value }
    }

    fn take<T>(&mut self, result: StatusAnd<T>) -> T {
        self.raised |= result.status;
        result.value
    }

    /// The host's root is the nearest; the sign of its error says which way a directed mode moves it.
    fn root<F: Format>(&mut self, value: F::Soft) -> F::Soft {
        let root = F::from_soft(value).root().soft();
        if root.is_nan() && !value.is_nan() {
            self.raised |= Status::INVALID_OP;
        }
        if !root.is_finite_non_zero() {
            return root;
        }
        let error = root.mul_add(root, -value);
        if error.value.is_zero() && error.status == Status::OK {
            return root;
        }
        self.raised |= Status::INEXACT;
        match (self.round, error.value.is_negative()) {
            (Round::TowardPositive, true) => root.next_up().value,
            (Round::TowardNegative | Round::TowardZero, false) => root.next_down().value,
            _ => root,
        }
    }

    fn arithmetic<F: Format>(&mut self, op: Op, registers: &mut Registers) {
        use Kind::*;
        let (left, round, one) = (self.operand::<F>(registers, op.s), self.round, F::Soft::from_u128(1).value);
        let right = if op.t == 0 { one } else { self.operand::<F>(registers, op.t) };
        let result = match op.kind {
            AddS | AddD => left.add_r(right, round),
            SubS | SubD => left.sub_r(right, round),
            MulS | MulD => left.mul_r(right, round),
            DivS | DivD => left.div_r(right, round),
            RecipS | RecipD => one.div_r(left, round),
            RsqrtS | RsqrtD => one.div_r(self.root::<F>(left), round),
            SqrtS | SqrtD => Status::OK.and(self.root::<F>(left)),
            MaddS | MaddD => {
                let (product, addend) =
                    (self.take(left.mul_r(right, round)), self.operand::<F>(registers, op.addend()));
                let sum = product.add_r(if op.imm & Op::SUBTRACT == 0 { addend } else { -addend }, round);
                sum.map(|sum| if op.imm & Op::NEGATE == 0 { sum } else { -sum })
            }
            _ => {
                let signals = op.imm & Op::SIGNALLING != 0 && (left.is_nan() || right.is_nan());
                self.raised |= if signals { Status::INVALID_OP } else { Status::OK };
                return registers.set_flag(op.d, compare(F::from_soft(left), F::from_soft(right), op.imm));
            }
        };
        F::from_soft(self.take(result)).write(registers, op.d);
    }

    fn convert_to_word(&mut self, value: f64, op: Op, registers: &mut Registers) {
        let rounding =
            if op.imm == Op::STANDARD | Op::CONVERT { Op::STANDARD | registers[FLOAT_CONTROL] & 3 } else { op.imm };
        let rounded = round(value, rounding);
        self.raised |= if !fits_word(rounded) {
            Status::INVALID_OP
        } else if rounded == value {
            Status::OK
        } else {
            Status::INEXACT
        };
        registers[op.d] = to_word(value, rounding);
    }
}

/// Executes floating-point arithmetic in the current rounding mode, and records its exceptions.
#[cold]
#[inline(never)]
pub fn execute_in_software(op: Op, registers: &mut Registers) {
    use Kind::*;
    let modes = [Round::NearestTiesToEven, Round::TowardZero, Round::TowardPositive, Round::TowardNegative];
    let mut soft = Soft { round: modes[registers[FLOAT_CONTROL] as usize & 3], raised: Status::OK };
    match op.kind {
        AddS | SubS | MulS | DivS | SqrtS | RecipS | RsqrtS | MaddS | CompareS => soft.arithmetic::<f32>(op, registers),
        SingleToDouble => f64::from(f32::from_soft(soft.operand::<f32>(registers, op.s))).write(registers, op.d),
        DoubleToSingle => {
            let narrowed = soft.operand::<f64>(registers, op.s).convert_r(soft.round, &mut false);
            f32::from_soft(soft.take(narrowed)).write(registers, op.d);
        }
        WordToSingle => {
            f32::from_soft(soft.take(ieee::Single::from_i128_r((registers[op.s] as i32).into(), soft.round)))
                .write(registers, op.d)
        }
        SingleToWord => soft.convert_to_word(registers.single(op.s).into(), op, registers),
        DoubleToWord => soft.convert_to_word(registers.double(op.s), op, registers),
        _ => soft.arithmetic::<f64>(op, registers),
    }
    let exceptions = [Status::INEXACT, Status::UNDERFLOW, Status::OVERFLOW, Status::DIV_BY_ZERO, Status::INVALID_OP];
    let raised =
        exceptions.iter().rev().fold(0, |bits, &exception| bits << 1 | u32::from(soft.raised.contains(exception)));
    registers[FLOAT_CONTROL] = registers[FLOAT_CONTROL] & !CAUSE_BITS | raised << 12 | raised << 2;
}
