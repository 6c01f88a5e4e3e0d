//! Integers as MARS reads them, and numbers as our reports show them.

/// Decimal, hexadecimal after `0x` or octal after `0`, with an optional sign. As in MARS, unsigned digits that
/// are not valid that way are decimal and wrap around: `09` is 9 and `4294967295` is -1.
pub fn parse_integer(text: &str) -> Option<i32> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (digits, radix) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&unsigned[2..], 16),
        [b'0', _, ..] => (&unsigned[1..], 8),
        [b'0'..=b'9', ..] => (unsigned, 10),
        _ => return None,
    };
    let magnitude = if digits.starts_with('+') { None } else { u32::from_str_radix(digits, radix).ok() };
    let signed = magnitude.map(|magnitude| i64::from(magnitude) * if text.starts_with('-') { -1 } else { 1 });
    if let Some(value) = signed.and_then(|value| i32::try_from(value).ok()) {
        return Some(value);
    }
    if radix == 16 {
        return magnitude.filter(|_| text.len() == 10 && text == unsigned).map(|bits| bits as i32);
    }
    text.chars().try_fold(0i32, |value, digit| Some(value.wrapping_mul(10).wrapping_add(digit.to_digit(10)? as i32)))
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `part` as a percentage of `whole`; nothing is 0% of nothing.
pub fn percent(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { 100.0 * part as f64 / whole as f64 }
}

/// A count with its noun: `1 error`, `2 errors`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A size such as `4096`, `64k`, `16M` or `1GiB`, in powers of 1024.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let digits = text.find(|c: char| !c.is_ascii_digit() && c != '_' && c != '.').unwrap_or(text.len());
    let shift = match text[digits..].trim().to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let size = text[..digits].replace('_', "").parse::<f64>().ok().zip(shift);
    size.map(|(count, shift)| (count * (1u64 << shift) as f64) as u64)
        .ok_or_else(|| "expected a size such as 64M or 1G".to_owned())
}

/// A size in the largest unit that divides it, as `parse_size` reads it.
pub fn size(bytes: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.iter().find(|(shift, _)| bytes > 0 && bytes.is_multiple_of(1 << shift)) {
        Some((shift, unit)) => format!("{} {unit}", bytes >> shift),
        None => counted(bytes, "byte"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_follow_mars() {
        let valid =
            [("010", 8), ("09", 9), ("-0x10", -16), ("+5", 5), ("0xFFFFFFFF", -1), ("4294967295", -1), ("0", 0)];
        for (text, value) in valid {
            assert_eq!(parse_integer(text), Some(value), "{text}");
        }
        for text in ["", "-", "0x", "0x100000000", "-0xffffffff", "-2147483649", "-09", "1e3", "0x+1", "0b1"] {
            assert_eq!(parse_integer(text), None, "{text}");
        }
    }

    #[test]
    fn sizes_read_and_print() {
        assert_eq!(parse_size("64M"), Ok(64 << 20));
        assert_eq!(parse_size("1.5 GiB"), Ok(3 << 29));
        assert!(parse_size("M").is_err() && parse_size("12 cows").is_err());
        assert_eq!(
            (size(4 << 20), size(1001), grouped(1_234_567)),
            ("4 MiB".into(), "1,001 bytes".into(), "1,234,567".into())
        );
    }
}
