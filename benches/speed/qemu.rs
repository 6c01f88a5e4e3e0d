//! C programs beside QEMU on the same ELF files, and beside the same C built for the host.

use crate::measure::{Scratch, is_installed, project, race};

const COMPILER: &str = "mipsel-linux-gnu-gcc";
const INTEGER: [&str; 8] = ["crc", "sieve", "qsort", "fibonacci", "bytecode", "words", "sha256", "edit"];
const OTHERS: [&str; 3] = ["matrix", "waves", "bytes"];

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

pub fn compare() {
    if ![COMPILER, "qemu-mipsel", "cc"].into_iter().all(is_installed) {
        return println!("skipped, since it needs {COMPILER}, qemu-mipsel and cc");
    }
    let (scratch, mut ratios) = (Scratch::new(), Vec::new());
    println!("| seconds | Tharsis | QEMU | native | interpreter | QEMU / Tharsis |\n|---|--:|--:|--:|--:|--:|");
    for name in INTEGER.into_iter().chain(OTHERS) {
        let source = project(&format!("benches/workloads/{name}.c"));
        for (compiler, output) in [(COMPILER, "guest"), ("cc", "native")] {
            scratch.job(compiler, &["-O2", "-static", &source, "-o", output, "-lm"]).once();
        }
        let run = |engine| scratch.tharsis(&["run", "guest", "--stats", "--engine", engine]);
        let native = scratch.job(&scratch.path("native").to_string_lossy(), &[]);
        let ([ours, qemu, native], interpreted) =
            (race([&run("auto"), &scratch.job("qemu-mipsel", &["guest"]), &native]), run("interp").once());
        assert!(ours.stdout == qemu.stdout && interpreted.stdout == qemu.stdout);
        let ratio = *ratios.push_mut(qemu.seconds / ours.seconds);
        println!(
            "| `{name}` | {:.2} | {:.2} | {:.2} | {:.1} | {ratio:.2} |",
            ours.seconds, qemu.seconds, native.seconds, interpreted.seconds
        );
    }
    println!(
        "\ngeometric mean {:.2}; of the integer workloads {:.2}",
        geometric_mean(&ratios),
        geometric_mean(&ratios[..INTEGER.len()])
    );
}
