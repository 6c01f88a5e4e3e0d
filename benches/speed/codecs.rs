//! The native codecs against gzip and bzip2, and their time and memory against the length of the text.

use tharsis::codecs::Codec;

use crate::measure::{Job, Scratch, is_installed, race};

const MEGABYTE: usize = 1_000_000;

pub fn compare() {
    let sample = match std::env::var_os("BENCH_TEXT") {
        Some(path) => std::fs::read(path).expect("BENCH_TEXT names a readable file"),
        None => generated_text(4 * MEGABYTE),
    };
    assert!(!sample.is_empty(), "BENCH_TEXT names an empty file");
    let scratch = Scratch::new();
    against_rivals(&scratch, &sample);
    growth(&scratch, &sample);
}

fn against_rivals(scratch: &Scratch, text: &[u8]) {
    scratch.write("text", text);
    for codec in Codec::ALL.iter().map(|codec| codec.name()) {
        for (rival, level) in [("gzip", "-6"), ("bzip2", "-9")] {
            if !is_installed(rival) {
                println!("{codec}: {rival} is not installed");
                continue;
            }
            let [ours, theirs] = race([&compress(scratch, codec), &scratch.job(rival, &[level, "-c", "text"])]);
            println!(
                "{codec}: {} bytes in {:.3} s; {:.3} times the size and {:.2} times the time of {rival} {level}",
                ours.stdout.len(),
                ours.seconds,
                ours.stdout.len() as f64 / theirs.stdout.len() as f64,
                ours.seconds / theirs.seconds
            );
        }
    }
}

fn growth(scratch: &Scratch, sample: &[u8]) {
    let long_text = shuffled(sample, 40 * MEGABYTE);
    for codec in Codec::ALL.iter().map(|codec| codec.name()) {
        println!();
        let [short, long] = [4, 40].map(|megabytes| {
            scratch.write("text", &long_text[..megabytes * MEGABYTE]);
            let (packing, unpacking) =
                (compress(scratch, codec), scratch.tharsis(&["decompress", "packed", "--codec", codec, "-o", "-"]));
            let packed = packing.time();
            scratch.write("packed", &packed.stdout);
            let unpacked = unpacking.time();
            assert!(unpacked.stdout == long_text[..megabytes * MEGABYTE], "{codec} does not round-trip");
            println!(
                "{codec}, {megabytes} MB: compress {:.3} s, {}; decompress {:.3} s, {}",
                packed.seconds,
                packing.peak_memory(),
                unpacked.seconds,
                unpacking.peak_memory()
            );
            (packed.seconds, unpacked.seconds)
        });
        println!(
            "ten times the text takes {:.1} times as long to compress, and {:.1} to decompress",
            long.0 / short.0,
            long.1 / short.1
        );
    }
}

fn compress(scratch: &Scratch, codec: &str) -> Job {
    scratch.tharsis(&["compress", "text", "--codec", codec, "-o", "-"])
}

/// Made-up words, a few of them common and most rare, as in prose.
fn generated_text(length: usize) -> Vec<u8> {
    const VOCABULARY: usize = 20_000;
    let mut random = fastrand::Rng::with_seed(1);
    let words: Vec<String> =
        (0..VOCABULARY).map(|_| (0..random.usize(2..9)).map(|_| random.lowercase()).chain([' ']).collect()).collect();
    let picks = std::iter::repeat_with(|| &words[(VOCABULARY as f64).powf(random.f64()) as usize - 1]);
    picks.flat_map(|word| word.bytes()).take(length).collect()
}

/// Short pieces from all over `sample`. Whole copies of it would flatter a dictionary.
fn shuffled(sample: &[u8], length: usize) -> Vec<u8> {
    const PIECE_BYTES: usize = 64;
    let mut random = fastrand::Rng::with_seed(2);
    let pieces = std::iter::repeat_with(|| sample[random.usize(..sample.len())..].iter().take(PIECE_BYTES));
    pieces.flatten().copied().take(length).collect()
}
