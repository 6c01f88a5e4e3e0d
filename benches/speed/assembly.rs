//! Assembly time against the length of the source.

use crate::measure::Scratch;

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
    let [short, long] = [10_000, 100_000].map(|lines| {
        let body: String = (0..lines / 10).map(stanza).collect();
        scratch
            .write("long.asm", format!(".macro bump (%r)\nagain: addiu %r, %r, 1\nbeqz %r, again\n.end_macro\n{body}"));
        let seconds = scratch.tharsis(&["mars", "nc", "a", "ae1", "long.asm"]).time().seconds;
        println!("{lines} lines: {:.1} ms", seconds * 1e3);
        seconds
    });
    println!("ten times the lines take {:.1} times as long", long / short);
}
