//! Source and input as people save them.

use crate::support::Folder;

fn prints(text: &str) -> String {
    format!(
        ".data\nm: .asciiz \"{text}\"\nend:\n.text\nla $a0, m\nli $v0, 4\nsyscall\nla $a0, end\nandi $a0, $a0, 255\nli $v0, 1\nsyscall\n"
    )
}

#[test]
fn wide_characters_are_utf8_in_run_and_lost_in_mars() {
    let folder = Folder::program(&prints("é你好"));
    let ran = folder.run(&["run", "main.asm"]);
    assert_eq!(ran.stdout, "é你好9");
    assert!(ran.stderr.contains("UTF-8"));
    assert_eq!(folder.run(&["mars", "nc", "main.asm"]).stdout, "é`}4\n");
}

#[test]
fn each_file_has_its_own_encoding() {
    let folder = Folder::program("\u{feff}.include \"old.asm\"\r\nla $a0, opção\r\nli $v0, 4\r\nsyscall");
    folder.write("old.asm", b".data\nop\xe7\xe3o: .asciiz \"n\xe3o\"\n.text\n");
    assert_eq!(folder.run(&["run", "main.asm"]).succeeded(), "não");
}

#[test]
fn the_encoding_can_be_named() {
    let folder = Folder::new();
    folder.write("main.asm", encoding_rs::WINDOWS_1251.encode(&prints("я")).0);
    assert_eq!(folder.run(&["run", "main.asm", "--encoding", "windows-1251"]).succeeded(), "я3");
}

#[test]
fn input_may_have_a_mark_and_any_line_ends() {
    let folder =
        Folder::program("li $v0, 5\nsyscall\nmove $a0, $v0\nli $v0, 5\nsyscall\nadd $a0, $a0, $v0\nli $v0, 1\nsyscall");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| "\u{feff}3\r\n4\r\n".encode_utf16().flat_map(to_bytes).collect();
    for input in ["\u{feff}3\r\n4\r\n".into(), b"3\r4".to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        assert_eq!(folder.feed(&["run", "main.asm"], input).succeeded(), "7");
    }
}

#[test]
fn a_document_is_not_taken_for_source() {
    Folder::program("{\\rtf1\\ansi li $t0, 1}").run(&["run", "main.asm"]).assert_fails(3, "rich text");
}
