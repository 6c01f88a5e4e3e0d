//! The compressors in `asm/`, and `verify`.

use regex_lite::Regex;

use crate::support::{Folder, project};

const PROGRAMS: [&str; 2] = ["asm/lz78.asm", "asm/lz78_linear.asm"];

fn without_times(table: &str) -> String {
    Regex::new(r"\d\.\d{3}  ").unwrap().replace_all(table, "#.###  ").into_owned()
}

#[test]
fn verify_checks_the_bundled_text() {
    insta::assert_snapshot!("verify", without_times(&Folder::new().run(&["verify"]).succeeded()));
}

#[test]
fn both_programs_take_any_bytes_under_any_name() {
    let folder = Folder::with(&[("empty.txt", ""), ("Dicionario.txt", "a`1`11"), ("ação 1.lzw", "aaaaaaaaaa")]);
    folder.write("bytes", (0..2000u32).map(|n| (n * n / 7) as u8).collect::<Vec<_>>());
    for program in PROGRAMS {
        let table = folder.run(&[
            "verify",
            "empty.txt",
            "Dicionario.txt",
            "ação 1.lzw",
            "bytes",
            "--program",
            &project(program),
        ]);
        assert_eq!(table.succeeded().matches("  ok\n").count(), 4);
    }
}

#[test]
fn the_dialogue_writes_the_labs_files() {
    for program in PROGRAMS {
        let folder = Folder::with(&[("a.txt", "banana"), ("b.lzw", "0h`0i`")]);
        folder.feed(&["run", &project(program)], "0\na.txt\n0\nb.lzw\n1\n").succeeded();
        let written = ["a.lzw", "Dicionario.txt", "b.txt"].map(|name| folder.read(name));
        assert_eq!(written, ["0b`0a`0n`2n`0a`", "1b\n2a\n3n\n4an\n", "hi"]);
    }
}

#[test]
fn a_failure_gets_a_message_and_damages_nothing() {
    let files = [("Dicionario.txt", "mine"), ("bad.lzw", "0a`7b`"), ("bad.txt", "keep"), ("big.lzw", "old")];
    let folder = Folder::with(&files);
    folder.write(
        "big.txt",
        (0..600_000u32).map(|n| (n.wrapping_mul(n).wrapping_mul(2_654_435_761) >> 24) as u8).collect::<Vec<_>>(),
    );
    let input = "0\nabsent.txt\n0\nbad.doc\n0\nbad.lzw\n0\nDicionario.txt\n0\nbig.txt\n1\n";
    insta::assert_snapshot!(
        "failures",
        folder.feed(&["run", &project(PROGRAMS[0]), "--memory", "1M"], input).succeeded()
    );
    files.iter().for_each(|(name, text)| assert_eq!(folder.read(name), *text));
    assert_eq!(folder.names().len(), files.len() + 1);
}

#[test]
fn a_wrong_compressor_is_shown_its_first_wrong_pair() {
    let source = r#"
        .data
name:   .asciiz "a.lzw"
pairs:  .ascii "0b`0a`0n`1n`0a`"
        .text
        la $a0, name
        li $a1, 1
        li $v0, 13
        syscall
        move $a0, $v0
        la $a1, pairs
        li $a2, 15
        li $v0, 15
        syscall"#;
    let folder = Folder::with(&[
        ("a.txt", "banana"),
        ("main.asm", source),
        ("idle.asm", "nop"),
        ("right.asm", &source.replace("1n", "2n")),
    ]);
    let ran = folder.run(&["verify", "a.txt", "--program", "main.asm"]);
    assert_eq!(ran.status, 1);
    insta::assert_snapshot!("mismatch", ran.stdout.split_once("FAILED\n").unwrap().1);
    for (program, problem) in [("idle.asm", "did not write a.lzw"), ("right.asm", "the round trip fails")] {
        let ran = folder.run(&["verify", "a.txt", "--program", program]);
        assert!(ran.status == 1 && ran.stdout.contains(problem), "{}", ran.stdout);
    }
}
