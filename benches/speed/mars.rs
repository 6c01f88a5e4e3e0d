//! Instruction rate and start-up beside MARS.

use crate::measure::{Scratch, project};

const STATISTICS: [&str; 3] = ["--stats", "--stats-json", "stats.json"];

pub fn compare() {
    let (scratch, scan) = (Scratch::new(), project("benches/workloads/scan.asm"));
    scratch.write("one.asm", "li $t0, 1\n");
    let run = |file: &str| scratch.tharsis(&[&["run", file], &STATISTICS[..]].concat());
    let start_up = run("one.asm").time().seconds;
    let rate = run(&scan).input(200_000).time().seconds.recip() * scratch.instructions();
    println!(
        "Tharsis: {:.0} million instructions/s on the scan loop; {:.2} ms for one line",
        rate / 1e6,
        start_up * 1e3
    );

    let Some((mars_one, mars_scan)) = scratch.mars(&["one.asm"]).zip(scratch.mars(&["ic", &scan])) else {
        return println!("MARS: skipped, since MARS_JAR is not set");
    };
    // MARS gets a shorter run, so its start-up is taken off.
    let (mars_start_up, theirs, ours) =
        (mars_one.time().seconds, mars_scan.input(4000).time(), run(&scan).input(4000).once());
    assert_eq!(ours.stdout, theirs.stdout);
    let mars_rate = scratch.instructions() / (theirs.seconds - mars_start_up);
    println!("MARS: {:.1} million instructions/s; {:.0} ms for one line", mars_rate / 1e6, mars_start_up * 1e3);
    println!(
        "Tharsis runs {:.0} times as fast, and starts in 1/{:.0} of the time",
        rate / mars_rate,
        mars_start_up / start_up
    );
}
