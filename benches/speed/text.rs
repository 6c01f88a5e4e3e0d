//! `search` against grep, and how `index` and `factor` grow with the text.
//!
//! The text is generated, unless `BENCH_TEXT` names a file, which is then cut or repeated to each size.

use crate::measure::{Job, Scratch, is_installed, race};

const SIZES: [usize; 2] = [4_000_000, 40_000_000];
const INDEX: &[&str] = &["index", "text", "--force"];

pub fn compare() {
    let (scratch, prose) = (Scratch::new(), prose(SIZES[1]));
    search_against_grep(&scratch, &prose);
    for (name, text) in [("prose", prose), ("Fibonacci word", fibonacci_word(SIZES[1]))] {
        println!("\n| {name} | 4 MB | 40 MB | time per byte grows |\n|---|---|---|---|");
        print_growth(&scratch, &text, "index", INDEX);
        for method in ["lz", "lex", "lzrr"] {
            print_growth(&scratch, &text, &format!("factor {method}"), &["factor", "text", "--method", method]);
        }
    }
}

fn search_against_grep(scratch: &Scratch, text: &[u8]) {
    if !is_installed("grep") {
        return println!("grep is not installed");
    }
    scratch.write("text", text);
    scratch.tharsis(INDEX).once();
    let pattern = text[text.len() / 2..].windows(6).find(|bytes| bytes.iter().all(u8::is_ascii_alphabetic));
    let Some(pattern) = pattern.map(String::from_utf8_lossy) else {
        return println!("the text has no word of six letters to search for");
    };
    let [search, grep] = race([
        &scratch.tharsis(&["search", "text.idx", &pattern, "--count"]),
        &scratch.job("grep", &["-c", &pattern, "text"]),
    ]);
    println!(
        "counting `{pattern}` in 40 MB: search {:.1} ms, grep -c {:.1} ms, which is {:.1} times as long",
        search.seconds * 1e3,
        grep.seconds * 1e3,
        grep.seconds / search.seconds
    );
}

fn print_growth(scratch: &Scratch, text: &[u8], name: &str, arguments: &[&str]) {
    let [(small, small_cell), (large, large_cell)] = SIZES.map(|size| {
        scratch.write("text", &text[..size]);
        let job = scratch.tharsis(arguments);
        let nanoseconds = job.time().seconds * 1e9 / size as f64;
        (nanoseconds, format!("{nanoseconds:.0} ns a byte, {}", memory_per_byte(&job, size)))
    });
    println!("| {name} | {small_cell} | {large_cell} | {:.2} times |", large / small);
}

fn memory_per_byte(job: &Job, size: usize) -> String {
    let peak = job.peak_memory();
    let megabytes = peak.strip_suffix(" MB").and_then(|number| number.parse::<f64>().ok());
    megabytes.map_or(peak, |megabytes| format!("{:.1} bytes a byte", megabytes * 1e6 / size as f64))
}

/// Lines of made-up words, a few of them common and most of them rare.
fn prose(size: usize) -> Vec<u8> {
    if let Some(path) = std::env::var_os("BENCH_TEXT") {
        let text = std::fs::read(path).expect("the file that BENCH_TEXT names");
        assert!(!text.is_empty(), "BENCH_TEXT names an empty file");
        return text.into_iter().cycle().take(size).collect();
    }
    let mut random = fastrand::Rng::with_seed(8);
    let words: Vec<Vec<u8>> =
        (0..50_000).map(|_| (0..random.usize(2..10)).map(|_| random.u8(b'a'..=b'z')).collect()).collect();
    let mut text = Vec::new();
    while text.len() < size {
        text.extend(&words[(words.len() as f64).powf(random.f64()) as usize - 1]);
        text.push(if random.usize(..12) == 0 { b'\n' } else { b' ' });
    }
    text.truncate(size);
    text
}

/// At least `size` bytes.
fn fibonacci_word(size: usize) -> Vec<u8> {
    let (mut word, mut previous_length) = (b"ab".to_vec(), 1);
    while word.len() < size {
        let prefix = std::mem::replace(&mut previous_length, word.len());
        word.extend_from_within(..prefix);
    }
    word
}
