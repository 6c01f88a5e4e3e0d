//! What statistics by procedure and line cost, against `tharsis mars`, which follows no calls and reports nothing.

use crate::measure::{Scratch, project, race};

pub fn overhead() {
    let scratch = Scratch::new();
    for (kind, path, input) in [("loop", "benches/workloads/scan.asm", 600_000), ("call", "examples/fibonacci.asm", 36)]
    {
        let path = project(path);
        let job = |arguments: &[&str]| scratch.tharsis(arguments).input(input);
        let [bare, profiled] = race([&job(&["mars", "nc", &path]), &job(&["run", &path, "--stats", "--profile"])])
            .map(|timing| timing.seconds);
        println!(
            "{kind}-heavy: {bare:.3} s bare, {profiled:.3} s with --stats --profile: {:+.0}%",
            100.0 * (profiled / bare - 1.0)
        );
    }
}
