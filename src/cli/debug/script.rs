//! The debugger's commands as lines on stdin, and its replies as lines on stdout.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tharsis_syscalls::RealHost;
use tharsis_syscalls::mars::Lines;

use super::Files;
use crate::cli::failure::{CommandResult, Failure, Status};
use crate::cli::terminal;
use crate::debug::{Debugger, Front, Halt, Reply, describe};
use crate::text::{from_utf8_or_latin1, printable};

impl Front for Arc<AtomicBool> {
    fn is_interrupted(&mut self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

/// What the guest has printed since `shown`, as whole lines that cannot drive a terminal.
fn new_output(debugger: &Debugger, shown: &mut usize) -> Vec<String> {
    let [output, question] = debugger.console();
    let start = std::mem::replace(shown, output.len() + question.len());
    let fresh: Vec<u8> = output.iter().chain(question).skip(start).copied().collect();
    let line = |line: &str| line.split('\t').map(printable).collect::<Vec<_>>().join("\t");
    from_utf8_or_latin1(&fresh).lines().map(line).collect()
}

fn words_for(halt: &Halt, debugger: &Debugger) -> Vec<String> {
    let advice = match halt {
        Halt::NeedsLine => ": give a line with `input TEXT`, or a file with --input",
        Halt::NeedsKey => ": type some with `keys TEXT`",
        _ => "",
    };
    let position = debugger.exit_status().is_none().then(|| describe::position(debugger.machine()));
    describe::halt(halt, debugger.machine()).map(|reason| reason + advice).into_iter().chain(position).collect()
}

pub fn run(debugger: &mut Debugger, files: &mut Files) -> CommandResult {
    let (mut interrupt, mut stdin, mut commands) = (terminal::interrupt_flag(), RealHost::new(), Lines::default());
    stdin.interrupt_on(interrupt.clone());
    let (mut shown, mut status) = (0, 0);
    terminal::print(describe::position(debugger.machine()) + "\n")?;
    for number in 1.. {
        if std::io::stdin().is_terminal() {
            terminal::print("(tharsis) ")?;
        }
        let line = match commands.next(&mut stdin) {
            _ if interrupt.is_interrupted() => return Err(Failure::reported(Status::Interrupted)),
            line => line.map_err(Failure::usage)?.map(|line| from_utf8_or_latin1(&line)),
        };
        let Some(line) = line else { break };
        if line.trim().is_empty() || line.trim_start().starts_with('#') {
            continue;
        }
        let reply = debugger.execute(&line, &mut interrupt);
        let mut lines = new_output(debugger, &mut shown);
        match reply {
            Ok(Reply::Quit) => break,
            Ok(Reply::Text(text)) => lines.extend(Some(text).filter(|text| !text.is_empty())),
            Ok(Reply::Memory { address, words }) => lines.push(describe::memory(address, words, debugger.machine())),
            Ok(Reply::Moved(halt)) => {
                lines.extend(files.news(debugger));
                lines.extend(words_for(&halt, debugger));
            }
            Err(problem) => {
                terminal::tell(format_args!("error: command {number}: {problem}"));
                status = Status::Usage as u8;
            }
        }
        terminal::print_with(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))?;
    }
    Ok(status)
}
