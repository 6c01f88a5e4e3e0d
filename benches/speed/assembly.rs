//! Assembly time against the length of the source.

use crate::measure::{Scratch, race};

const LINES: [usize; 3] = [10_000, 100_000, 400_000];

/// Ten lines that use labels, data, `.eqv` and a macro.
fn stanza(n: usize) -> String {
    format!(
        ".eqv SIZE{n} {n}\n.data\ntext{n}: .asciiz \"line {n}\"\nword{n}: .word code{n}\n.text\n\
         code{n}: li $t0, SIZE{n}\nlw $t1, word{n} # a comment\nbump ($t1)\nblt $t0, $t1, code{n}\njal code{}\n",
        n / 2
    )
}

pub fn scale() {
    let scratch = Scratch::new();
    let jobs = LINES.map(|lines| {
        let (name, body) = (format!("{lines}.asm"), (0..lines / 10).map(stanza).collect::<String>());
        scratch.write(&name, format!(".macro bump (%r)\nagain: addiu %r, %r, 1\nbeqz %r, again\n.end_macro\n{body}"));
        scratch.tharsis(&["mars", "nc", "a", "ae1", &name])
    });
    for (lines, timing) in LINES.into_iter().zip(race(jobs.each_ref())) {
        println!("{lines} lines: {:.0} ms, {:.2} µs a line", timing.seconds * 1e3, timing.seconds * 1e6 / lines as f64);
    }
}
