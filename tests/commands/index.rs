//! `tharsis index` and `tharsis search`, run as a user runs them.

use crate::support::{Folder, Ran, words};

const TEXT: &str = "banana\r\nação\n\n-a bandana\nnab";

fn run(folder: &Folder, arguments: &str) -> Ran {
    folder.run(&words(arguments))
}

/// A folder with only `a.idx`, the index of `text`.
fn indexed(text: impl AsRef<[u8]>, options: &str) -> Folder {
    let folder = Folder::new();
    folder.feed(&words(&format!("index - -o a.idx{options}")), text).succeeded();
    folder
}

#[test]
fn counts_include_overlaps_and_lines_come_once_in_order() {
    for options in ["", " --no-text"] {
        let folder = indexed(TEXT, options);
        for (pattern, count, lines) in [
            ("ana", 3, "banana\r\n-a bandana\n"),
            ("ção", 1, "ação\n"),
            ("nab", 1, "nab\n"),
            ("-a", 1, "-a bandana\n"),
            ("o\n\n-", 1, "ação\n\n-a bandana\n"),
            ("nabs", 0, ""),
        ] {
            assert_eq!(folder.run(&["search", "a.idx", "--count", "--", pattern]).succeeded(), format!("{count}\n"));
            assert_eq!(folder.run(&["search", "a.idx", "--", pattern]).succeeded(), lines);
        }
    }
}

#[test]
fn every_algorithm_writes_the_same_index() {
    let expected = indexed(TEXT, "").bytes("a.idx");
    for algorithm in ["sais", "doubling", "dc3"] {
        assert_eq!(indexed(TEXT, &format!(" --algorithm {algorithm}")).bytes("a.idx"), expected);
    }
    assert_eq!(indexed(TEXT, " --no-text").bytes("a.idx").len(), expected.len() - TEXT.len());
}

#[test]
fn a_file_of_patterns_means_the_same_however_it_was_saved() {
    let folder = indexed(TEXT, "");
    let utf16 = |unit: fn(u16) -> [u8; 2]| "\u{feff}nab\r\nção\r\nna\r\n".encode_utf16().flat_map(unit).collect();
    let files: [Vec<u8>; _] = [
        "nab\nção\nna\n".into(),
        "nab\n\nção\nna".into(),
        "\u{feff}nab\r\nção\r\nna\r\n\r\n".into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for file in files {
        folder.write("patterns", &file);
        assert_eq!(run(&folder, "search a.idx --patterns patterns --count").succeeded(), "1\n1\n4\n");
        let lines = folder.feed(&words("search a.idx --patterns -"), &file).succeeded();
        assert_eq!(lines, "banana\r\nação\n-a bandana\nnab\n");
    }
}

#[test]
fn any_bytes_and_the_empty_file_can_be_searched() {
    for options in ["", " --no-text"] {
        let found = indexed(b"a\n\xff\0\x1b\nb", options).output(&words("search a.idx --patterns -"), b"\xff\0");
        assert_eq!(found.stdout, b"\xff\0\x1b\n");
        assert_eq!(run(&indexed("", options), "search a.idx a --count --verify").succeeded(), "0\n");
    }
}

#[test]
fn the_index_goes_beside_the_text_and_is_replaced_only_with_force() {
    let folder = Folder::with(&[("a.txt", "one")]);
    assert_eq!(run(&folder, "index a.txt").succeeded(), "");
    folder.write("a.txt", "two");
    run(&folder, "index a.txt").assert_fails(2, "a.txt.idx already exists");
    assert_eq!(run(&folder, "search a.txt.idx o").succeeded(), "one\n");
    run(&folder, "index a.txt --force").succeeded();
    assert_eq!(run(&folder, "search a.txt.idx o").succeeded(), "two\n");
    assert_eq!(folder.names(), ["a.txt", "a.txt.idx"]);
}

#[test]
fn a_damaged_index_is_refused_and_prints_nothing() {
    let folder = indexed(TEXT, "");
    let whole = folder.bytes("a.idx");
    let changed = |offset: usize| [&whole[..offset], &[whole[offset] ^ 2], &whole[offset + 1..]].concat();
    for (bytes, message) in [
        (Vec::new(), "bad is not an index"),
        (TEXT.into(), "bad is not an index"),
        (changed(8), "bad is in version 3 of the index format"),
        (changed(16), "bad is corrupt at byte 0: the header"),
        (changed(1100), "bad is corrupt at byte 1052: the page"),
        (whole[..1100].to_vec(), "bad is corrupt at byte 1100: the file has 1100 bytes"),
    ] {
        folder.write("bad", bytes);
        for arguments in ["search bad ana", "search bad ana --count"] {
            let ran = run(&folder, arguments);
            ran.assert_fails(1, message);
            assert_eq!(ran.stdout, "");
        }
    }
}

#[test]
fn verify_finds_damage_that_a_search_does_not_touch() {
    let folder = indexed("a".repeat(20_000), "");
    let mut bytes = folder.bytes("a.idx");
    bytes[1052] ^= 1;
    folder.write("a.idx", bytes);
    assert_eq!(run(&folder, "search a.idx b --count").succeeded(), "0\n");
    run(&folder, "search a.idx b --count --verify").assert_fails(1, "corrupt at byte 1052");
}

#[test]
fn a_wrong_call_names_its_cause() {
    let folder = indexed(TEXT, "");
    folder.run(&["search", "a.idx", ""]).assert_fails(2, "the pattern is empty");
    run(&folder, "search a.idx").assert_fails(2, "PATTERN");
    run(&folder, "search absent a").assert_fails(2, "cannot read absent: there is no such file");
    run(&folder, "search . a").assert_fails(2, "it is a folder");
    run(&folder, "search a.idx --patterns absent").assert_fails(2, "cannot read absent");
    folder.feed(&words("search a.idx --patterns -"), "\r\n").assert_fails(2, "stdin holds no patterns");
    folder.feed(&words("search a.idx --patterns -"), b"\xff\xfea").assert_fails(2, "is not UTF-16");
    run(&folder, "index absent").assert_fails(2, "cannot read absent");
    run(&folder, "index a.idx --algorithm quick").assert_fails(2, "sais, doubling, dc3");
    assert_eq!(folder.names(), ["a.idx"]);
}
