//! What statistics by procedure and line cost, against `tharsis mars`, which follows no calls and reports nothing.

use crate::measure::{Scratch, project};

pub fn overhead() {
    let scratch = Scratch::new();
    for (kind, path, input) in [("loop", "benches/workloads/scan.asm", 100_000), ("call", "examples/fibonacci.asm", 36)]
    {
        let path = project(path);
        let time = |arguments: &[&str]| scratch.tharsis(arguments).input(input).time().seconds;
        let (bare, profiled) = (time(&["mars", "nc", &path]), time(&["run", &path, "--stats", "--profile"]));
        println!(
            "{kind}-heavy: {bare:.3} s bare, {profiled:.3} s with --stats --profile: {:+.0}%",
            100.0 * (profiled / bare - 1.0)
        );
    }
}
