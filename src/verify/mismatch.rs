//! The first difference between two files.

use crate::codecs::{Codec, lzw};
use crate::number::grouped;

const BYTES_SHOWN: usize = 24;

/// Where and how `written` differs from `expected`, in terms of `codec`'s format if it has one.
pub fn describe(written: &[u8], expected: &[u8], codec: Option<Codec>) -> Option<String> {
    let common = written.iter().zip(expected).take_while(|(left, right)| left == right).count();
    if common == written.len() && common == expected.len() {
        return None;
    }
    let pairs_before = || lzw::pairs(expected).map_while(Result::ok).take_while(|&(offset, _)| offset <= common as u64);
    let pair =
        (codec == Some(Codec::Lzw) && common < expected.len()).then(|| pairs_before().zip(1u64..).last()).flatten();
    let start = pair.map_or(common, |((offset, _), _)| offset as usize);
    let side = |bytes: &[u8]| {
        let rest = &bytes[start..];
        let decoded = lzw::pairs(rest).next().and_then(Result::ok).filter(|_| codec == Some(Codec::Lzw));
        let excerpt = rest[..rest.len().min(BYTES_SHOWN)].escape_ascii();
        match decoded {
            _ if rest.is_empty() => "the end of the file".to_owned(),
            Some((_, pair)) => format!("{pair}, in \"{excerpt}\""),
            None => format!("\"{excerpt}\""),
        }
    };
    let place = pair.map_or(String::new(), |(_, number)| format!(", in pair {}", grouped(number)));
    Some(format!("at offset {common}{place}\n  expected {}\n  found    {}", side(expected), side(written)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_pairs_are_shown() {
        let difference = describe(b"0b`0a`0n`1n`0a`", b"0b`0a`0n`2n`0a`", Some(Codec::Lzw)).unwrap();
        assert_eq!(
            difference,
            "at offset 9, in pair 4\n  expected (2, 'n'), in \"2n`0a`\"\n  found    (1, 'n'), in \"1n`0a`\""
        );
    }

    #[test]
    fn a_short_file_is_a_difference() {
        assert_eq!(
            describe(b"ab", b"abc", None).unwrap(),
            "at offset 2\n  expected \"c\"\n  found    the end of the file"
        );
        assert_eq!(describe(b"ab", b"ab", None), None);
    }
}
