//! Numbers as Java reads, prints and draws them, since MARS shows Java's ways to its programs.

use std::fmt::LowerExp;
use std::str::FromStr;

/// `f32` or `f64`.
pub trait Float: Copy + LowerExp + FromStr + PartialEq + Into<f64> {
    fn from_f64(value: f64) -> Self;
}

impl Float for f32 {
    fn from_f64(value: f64) -> Self {
        value as f32
    }
}

impl Float for f64 {
    fn from_f64(value: f64) -> Self {
        value
    }
}

/// The fewest digits that read back, but at least two; plain from 0.001 up to ten million, else `1.0E7`.
pub fn format_float<F: Float>(value: F) -> String {
    let wide: f64 = value.into();
    if wide.is_nan() {
        return "NaN".to_owned();
    }
    let sign = if wide.is_sign_negative() { "-" } else { "" };
    if wide.is_infinite() {
        return format!("{sign}Infinity");
    }
    let shortest = format!("{value:e}");
    let scientific = if shortest.contains('.') { shortest } else { format!("{value:.1e}") };
    let (mantissa, exponent) = scientific.trim_start_matches('-').split_once('e').unwrap_or_default();
    let exponent: i32 = exponent.parse().unwrap_or_default();
    let digits = mantissa.replace('.', "");
    match exponent {
        -3..0 => format!("{sign}0.{}{}", "0".repeat((-exponent - 1) as usize), digits.trim_end_matches('0')),
        0..7 => {
            let whole = exponent as usize + 1;
            let padded = format!("{digits:0<width$}", width = whole + 1);
            format!("{sign}{}.{}", &padded[..whole], &padded[whole..])
        }
        _ => format!("{sign}{mantissa}E{exponent}"),
    }
}

/// Drops spaces and control characters from both ends.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c| c <= ' ')
}

/// A decimal or hexadecimal float with an optional `f` or `d` after it, `NaN` or `Infinity`.
pub fn parse_float<F: Float>(text: &str) -> Option<F> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let signed = |magnitude: f64| F::from_f64(if text.starts_with('-') { -magnitude } else { magnitude });
    let without_suffix = |text| str::strip_suffix(text, ['f', 'F', 'd', 'D']).unwrap_or(text);
    match unsigned.as_bytes() {
        b"NaN" => Some(F::from_f64(f64::NAN)),
        b"Infinity" => Some(signed(f64::INFINITY)),
        [b'0', b'x' | b'X', ..] => parse_hex_float(without_suffix(&unsigned[2..])).map(signed),
        [b'0'..=b'9' | b'.', ..] => without_suffix(text).parse().ok(),
        _ => None,
    }
}

fn parse_hex_float(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['p', 'P'])?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if !whole.bytes().chain(fraction.bytes()).all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    let digits = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let exponent = i32::from(exponent.parse::<i16>().ok()?).checked_sub(i32::try_from(4 * fraction.len()).ok()?)?;
    // Two steps, because the scale alone may be out of range when the product is not.
    Some(digits as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
}

/// The 48-bit linear congruential generator that the Java API specifies for `java.util.Random`.
#[derive(Clone, Debug)]
pub(crate) struct Random(u64);

impl Random {
    const MULTIPLIER: u64 = 0x5_deec_e66d;
    const MASK: u64 = (1 << 48) - 1;

    pub fn new(seed: u64) -> Self {
        Self((seed ^ Self::MULTIPLIER) & Self::MASK)
    }

    pub fn bits(&mut self, count: u32) -> u32 {
        self.0 = self.0.wrapping_mul(Self::MULTIPLIER).wrapping_add(11) & Self::MASK;
        (self.0 >> (48 - count)) as u32
    }

    /// A number below `bound`, which is from 1 to 2^31 - 1.
    pub fn below(&mut self, bound: u32) -> u32 {
        if bound.is_power_of_two() {
            return ((u64::from(bound) * u64::from(self.bits(31))) >> 31) as u32;
        }
        // Draws from the last, partial run of `bound` numbers would favour small results.
        let whole_runs = (1 << 31) / bound * bound;
        loop {
            let draw = self.bits(31);
            if draw < whole_runs {
                return draw % bound;
            }
        }
    }

    pub fn float(&mut self) -> f32 {
        self.bits(24) as f32 / (1 << 24) as f32
    }

    pub fn double(&mut self) -> f64 {
        let high = u64::from(self.bits(26)) << 27;
        (high + u64::from(self.bits(27))) as f64 / (1u64 << 53) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_are_laid_out_as_in_java() {
        let doubles = [(100.0, "100.0"), (0.001, "0.001"), (1e-4, "1.0E-4"), (1e7, "1.0E7"), (5e-324, "4.9E-324")];
        for (value, text) in doubles {
            assert_eq!(format_float::<f64>(value), text);
        }
        for (value, text) in [(-0.0, "-0.0"), (0.1, "0.1"), (9_999_999.0, "9999999.0"), (1e-45, "1.4E-45")] {
            assert_eq!(format_float::<f32>(value), text);
        }
    }

    #[test]
    fn floats_are_read_as_in_java() {
        for (text, value) in [("1.", 1.0), ("-.5e1f", -5.0), ("0x1.8p1", 3.0), ("-Infinity", f64::NEG_INFINITY)] {
            assert_eq!(parse_float(text), Some(value), "{text}");
        }
        for text in ["", "inf", "nan", "1,5", "0x10", "e5", ".", "1ff", "--1"] {
            assert_eq!(parse_float::<f64>(text), None, "{text}");
        }
    }

    #[test]
    fn a_seed_gives_javas_stream() {
        let mut random = Random::new(2018);
        assert_eq!((random.bits(32) as i32, random.below(100)), (-1_634_881_706, 43));
        assert_eq!(random.float().to_bits(), 0x3efc_5762);
    }
}
