//! A spec as it was saved, made into the text that TOML expects.

use toml_parser::Source;

use crate::assembler::decode::decode;
use crate::text::with_line_feeds;

const NO_BREAK_SPACE: char = '\u{a0}';

/// Any encoding and any line ends. No-break spaces, which come with pasting from a page, count only inside strings.
pub fn clean(bytes: &[u8]) -> String {
    let text = with_line_feeds(decode(bytes, None));
    // As many spaces as it has bytes, so that each token has the same place in both texts.
    let spaced = text.replace(NO_BREAK_SPACE, &" ".repeat(NO_BREAK_SPACE.len_utf8()));
    let tokens = Source::new(&spaced).lex().map(|token| {
        let written = &text[token.span().start()..token.span().end()];
        if written.starts_with(['"', '\'']) { written.to_owned() } else { written.replace(NO_BREAK_SPACE, " ") }
    });
    tokens.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_break_spaces_stay_only_in_strings() {
        let pasted = "\u{feff}~a~=~\"x~y\"~# it's~so\r\nb~= [1,~'~']\rc =~\"\"\"\n~d~=~1\"\"\"~";
        let expected = " a = \"x~y\" # it's so\nb = [1, '~']\nc = \"\"\"\n~d~=~1\"\"\" ";
        assert_eq!(clean(pasted.replace('~', "\u{a0}").as_bytes()), expected.replace('~', "\u{a0}"));
    }
}
