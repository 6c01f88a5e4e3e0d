//! Grading a class, beside one launch of MARS for each test.

use crate::measure::{Scratch, project, race};

const TESTS: usize = 20;

pub fn class() {
    let (scratch, source) =
        (Scratch::new(), std::fs::read_to_string(project("examples/fibonacci.asm")).expect("the example"));
    let fibonacci = |n: usize| (0..n).fold((0, 1), |(a, b), _| (b, a + b)).0;
    let test = |index: usize| {
        format!(
            "[[test]]\nname = \"t{index}\"\nstdin = \"{}\\n\"\nstdout = \"{}\\n\"\n",
            index % 10,
            fibonacci(index % 10)
        )
    };
    scratch.write("spec.toml", (0..TESTS).map(test).collect::<String>());
    let [small, large] = [300, 3000].map(|students| {
        (0..students)
            .for_each(|student| scratch.write(&format!("class/s{student}.asm"), format!("# {student}\n{source}")));
        let job = scratch.tharsis(&["grade", "spec.toml", "class", "--json", "grades.json"]);
        let seconds = job.time().seconds;
        println!("{students} submissions, {TESTS} tests each: {seconds:.3} s, {}", job.peak_memory());
        seconds
    });
    let [auto, interpreted] =
        ["auto", "interp"].map(|engine| scratch.tharsis(&["grade", "spec.toml", "class", "--engine", engine]));
    let [auto, interpreted] = race([&auto, &interpreted]);
    println!("with the compiler on, {:.2} times the interpreter's time", auto.seconds / interpreted.seconds);
    println!("ten times the submissions take {:.1} times as long", large / small);
    if let Some(mars) = scratch.mars(&["class/s0.asm"]) {
        let launch = mars.input(5).time().seconds;
        println!(
            "MARS takes {launch:.3} s a test, so 300 submissions are graded {:.0} times faster",
            launch * (300 * TESTS) as f64 / small
        );
    }
}
