//! `tharsis compress` and `tharsis decompress`, run as a user runs them.

use std::fs;
use std::io::Read;
use std::process::Stdio;

use crate::support::{Folder, words};

const BANANA_LZW: &str = "0b`0a`0n`2n`0a`";

impl Folder {
    /// Returns stdout.
    #[track_caller]
    fn succeeds(&self, arguments: &str, stdin: &[u8]) -> Vec<u8> {
        let output = self.output(&words(arguments), stdin);
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
        output.stdout
    }

    #[track_caller]
    fn fails(&self, arguments: &str, status: i32, message: &str) {
        let output = self.output(&words(arguments), b"");
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        assert!(output.stdout.is_empty() && String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
    }
}

#[test]
fn default_names_follow_the_lab_and_keep_other_extensions() {
    for (original, packed, unpacked) in [
        ("a.txt", "a.lzw", "a.txt"),
        ("v1.2.txt", "v1.2.lzw", "v1.2.txt"),
        ("map.png", "map.png.lzw", "map.png"),
        ("bare", "bare.lzw", "bare.txt"),
    ] {
        let folder = Folder::with(&[(original, "banana")]);
        folder.succeeds(&format!("compress {original} --codec lzw"), b"");
        assert_eq!(folder.read(packed), BANANA_LZW);
        fs::remove_file(folder.path(original)).unwrap();
        folder.succeeds(&format!("decompress {packed}"), b"");
        assert_eq!(folder.read(unpacked), "banana");
        assert_eq!(folder.names().len(), 2);
    }
}

#[test]
fn any_bytes_round_trip_through_stdin_and_stdout() {
    let folder = Folder::new();
    let every_byte: Vec<u8> = (0..300_000u32).map(|n| (n.wrapping_mul(n) >> 7) as u8).collect();
    for text in [&every_byte[..], b""] {
        let packed = folder.succeeds("compress - --codec lzw", text);
        assert_eq!(folder.succeeds("decompress - -o -", &packed), text);
    }
    assert!(folder.names().is_empty());
}

#[test]
fn an_existing_file_is_replaced_only_with_force() {
    let folder = Folder::with(&[("a.txt", "banana"), ("a.lzw", "0x`")]);
    folder.fails("compress a.txt", 2, "a.lzw already exists; replace it with --force");
    folder.fails("decompress a.lzw", 2, "a.txt already exists");
    assert_eq!([folder.read("a.txt"), folder.read("a.lzw")], ["banana", "0x`"]);
    folder.succeeds("compress a.txt --force", b"");
    assert_eq!(folder.read("a.lzw"), BANANA_LZW);
}

#[test]
fn the_input_is_never_replaced() {
    let folder = Folder::with(&[("a.txt", "banana")]);
    folder.fails("compress a.txt -o ./a.txt --force", 2, "both the input and the output");
    assert_eq!(folder.read("a.txt"), "banana");
}

#[test]
fn corrupt_input_is_refused_with_its_offset_and_no_output() {
    let folder = Folder::with(&[("a.lzw", "0b`0a`7n`"), ("kept.txt", "kept")]);
    for output in ["a.txt", "-", "kept.txt"] {
        folder.fails(&format!("decompress a.lzw --force -o {output}"), 1, "a.lzw is corrupt at byte 6");
    }
    assert_eq!(folder.names(), ["a.lzw", "kept.txt"]);
    assert_eq!(folder.read("kept.txt"), "kept");
}

#[test]
fn a_wrong_call_names_its_cause() {
    let folder = Folder::with(&[("a.bin", BANANA_LZW)]);
    fs::create_dir(folder.path("sub")).unwrap();
    folder.fails("compress absent.txt", 2, "cannot read absent.txt");
    folder.fails("compress sub", 2, "cannot read sub: is a directory");
    folder.fails("compress a.bin -o sub", 2, "cannot write sub: is a directory");
    folder.fails("compress a.bin -o absent/a.lzw", 2, "cannot write absent/a.lzw");
    folder.fails("compress a.bin --codec zip", 2, "lzw");
    folder.fails("decompress a.bin", 2, "--codec lzw");
    assert_eq!(folder.names(), ["a.bin"]);

    folder.succeeds("decompress a.bin --codec lzw", b"");
    assert_eq!(folder.read("a.bin.txt"), "banana");
}

#[test]
fn a_huge_expansion_streams_and_a_closed_pipe_ends_it_quietly() {
    // 500 GB of text, so output can only arrive if it is not gathered in memory first.
    let chain: String = (0..1_000_000).map(|index| format!("{index}a`")).collect();
    let folder = Folder::with(&[("chain.lzw", &chain)]);
    let mut command = folder.command(&words("decompress chain.lzw -o -"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut start = vec![0; 1 << 20];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(start.iter().all(|&byte| byte == b'a'));
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_new_file_has_the_usual_permissions_and_a_replaced_one_keeps_its_own() {
        let folder = Folder::with(&[("a.txt", "banana")]);
        let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
        folder.succeeds("compress a.txt", b"");
        assert_eq!(mode("a.lzw"), mode("a.txt"));
        fs::set_permissions(folder.path("a.lzw"), fs::Permissions::from_mode(0o640)).unwrap();
        folder.succeeds("compress a.txt --force", b"");
        assert_eq!(mode("a.lzw"), 0o640);
    }

    #[test]
    fn a_symbolic_link_is_written_through() {
        let folder = Folder::with(&[("a.txt", "banana"), ("target", "old")]);
        symlink("target", folder.path("a.lzw")).unwrap();
        folder.succeeds("compress a.txt --force", b"");
        assert_eq!(folder.read("target"), BANANA_LZW);
    }

    #[test]
    fn a_named_pipe_is_written_to_and_not_replaced() {
        let folder = Folder::with(&[("a.txt", "banana")]);
        let pipe = folder.path("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let reader = std::thread::spawn(move || fs::read_to_string(pipe).unwrap());
        folder.succeeds("compress a.txt -o pipe", b"");
        assert_eq!(reader.join().unwrap(), BANANA_LZW);
        assert!(fs::metadata(folder.path("pipe")).unwrap().file_type().is_fifo());
    }
}
