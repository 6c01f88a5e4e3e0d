//! What a student is told. It says nothing of hidden tests, not even their points.

use std::fmt::Write;
use std::path::Path;

use crate::grade::compare;
use crate::grade::spec::{Spec, Test};
use crate::grade::verdict::{Graded, TestResult, Verdict, total};
use crate::isa::InstructionSet;
use crate::program::elf::Personality;
use crate::program::memory_map::{DEFAULT_MEMORY, Layout};
use crate::text::{printable, shortened};

const LONGEST_INPUT: usize = 400;

/// A word for a POSIX shell.
fn shell_word(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "._/-=".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", printable(text).replace('\'', r"'\''")) }
}

/// A `run` command, where one can do all that the test does. A student needs no spec for it.
fn run_command(spec: &Spec, test: &Test, graded: &Graded) -> Option<String> {
    let (input, setup, assembler) = (&test.input, &spec.setup, &spec.setup.assembler);
    let stdin = str::from_utf8(&input.stdin).ok().filter(|stdin| {
        stdin.len() <= LONGEST_INPUT && !stdin.contains(|c: char| c.is_control() && !"\n\r\t".contains(c))
    })?;
    let extras =
        input.files.len() + input.registers.len() + input.memory.len() + setup.link.len() + setup.provide.len();
    let has_devices = !input.devices.are_absent() || input.bitmap.is_some();
    if has_devices
        || extras > 0
        || input.call.is_some()
        || setup.driver.is_some()
        || assembler.layout != Layout::Default
    {
        return None;
    }
    let files: Vec<String> = graded
        .files
        .iter()
        .map(|file| shell_word(&if file.starts_with('-') { format!("./{file}") } else { file.clone() }))
        .collect();
    let format = shell_word(&stdin.replace('\\', r"\\").replace('%', "%%"));
    let mut command = format!(
        "printf {}{format} | tharsis run {} --max-steps {}",
        if stdin.starts_with('-') { "-- " } else { "" },
        files.join(" "),
        input.limits.steps
    );
    let flags = [
        (assembler.delayed_branching, " --delayed-branching".to_owned()),
        (assembler.self_modifying_code, " --self-modifying-code".to_owned()),
        (assembler.instruction_set != InstructionSet::Mars, " --release2".to_owned()),
        (assembler.elf.personality == Personality::Mars, " --syscalls mars".to_owned()),
        (assembler.start_at_main, " --start-at-main".to_owned()),
        (assembler.memory != DEFAULT_MEMORY, format!(" --memory {}", assembler.memory)),
        (
            !input.arguments.is_empty(),
            input.arguments.iter().fold(" --".to_owned(), |words, word| format!("{words} {}", shell_word(word))),
        ),
    ];
    command.extend(flags.into_iter().filter(|(applies, _)| *applies).map(|(_, flag)| flag));
    Some(command)
}

fn grade_command(spec_path: &Path, test: &Test, graded: &Graded) -> String {
    let class = graded.submission.class();
    let [spec, origin] =
        [spec_path, class.unwrap_or(&graded.submission.origin)].map(|path| shell_word(&path.to_string_lossy()));
    let student = if class.is_some() {
        format!("--student={}", shell_word(&graded.submission.name))
    } else {
        "--split each".to_owned()
    };
    format!("tharsis grade {spec} {origin} {student} --test={}", shell_word(&test.name))
}

/// Why a test failed, and how to see it again.
pub fn details(spec: &Spec, spec_path: &Path, test: &Test, graded: &Graded, result: &TestResult) -> String {
    if result.verdict == Verdict::Passed || graded.problem.is_some() {
        return String::new();
    }
    let mut text = String::new();
    if let Some(call) = &test.input.call {
        let _ = writeln!(
            text,
            "call: {}({})",
            printable(&call.label),
            call.arguments.iter().map(compare::show).collect::<Vec<_>>().join(", ")
        );
    }
    if !test.input.stdin.is_empty() {
        let _ = writeln!(
            text,
            "input: \"{}\"",
            printable(&shortened(&String::from_utf8_lossy(&test.input.stdin), LONGEST_INPUT))
        );
    }
    let command = run_command(spec, test, graded).unwrap_or_else(|| grade_command(spec_path, test, graded));
    format!("{text}{}\nto reproduce: {command}", result.message)
}

/// With `for_teacher`, hidden tests are shown too.
pub fn feedback(spec: &Spec, spec_path: &Path, graded: &Graded, for_teacher: bool) -> String {
    let shown = || spec.tests.iter().zip(&graded.tests).filter(|(test, _)| for_teacher || !test.hidden);
    let (score, points) = (total(shown().map(|(_, result)| result.score)), total(shown().map(|(test, _)| test.points)));
    let title = [spec.name.as_str(), &graded.submission.name]
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(": ");
    let mut text = format!("{}\n{score} of {points} points on the tests below\n\n", printable(&title));
    if let Some(problem) = &graded.problem {
        let _ = writeln!(text, "No test could be run ({}):\n{}\n", problem.verdict.name(), problem.message);
    }
    for (test, result) in shown() {
        let _ =
            writeln!(text, "[{}] {} ({}/{})", result.verdict.name(), printable(&test.name), result.score, test.points);
        let details = details(spec, spec_path, test, graded, result);
        text.extend(details.lines().map(|line| format!("    {line}").trim_end().to_owned() + "\n"));
        text.extend((!details.is_empty()).then_some('\n'));
    }
    text
}
