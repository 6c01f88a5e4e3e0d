//! Floating-point results as MARS gives them, on any host.

use std::cmp::Ordering;

use crate::isa::Op;

/// Every NaN that arithmetic makes is Java's one NaN.
#[inline(always)]
pub fn single_bits(value: f32) -> u32 {
    if value.is_nan() { 0x7fc0_0000 } else { value.to_bits() }
}

#[inline(always)]
pub fn double_bits(value: f64) -> u64 {
    if value.is_nan() { 0x7ff8 << 48 } else { value.to_bits() }
}

/// Whether the outcome is among `outcomes`.
#[inline(always)]
pub fn compare<F: PartialOrd>(left: F, right: F, outcomes: u32) -> bool {
    let outcome = match left.partial_cmp(&right) {
        None => Op::UNORDERED,
        Some(Ordering::Equal) => Op::EQUAL,
        Some(Ordering::Less) => Op::LESS,
        Some(Ordering::Greater) => 0,
    };
    outcomes & outcome != 0
}

/// What does not fit becomes the largest integer, except in `cvt.w`, which saturates and takes NaN to 0.
pub fn to_word(value: f64, rounding: u32) -> u32 {
    let rounded = match rounding {
        Op::CONVERT => return value as i32 as u32,
        Op::NEAREST => value.round_ties_even(),
        Op::UP => value.ceil(),
        Op::DOWN => value.floor(),
        _ => value,
    };
    if (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(&value) { rounded as i32 as u32 } else { i32::MAX as u32 }
}
