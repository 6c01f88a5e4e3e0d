//! Seeded random programs: no engine may panic, and each must agree with plain single-stepping.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tharsis_syscalls::MemoryHost;

use super::jit::Jit;
use super::{Engine, Executed, Machine, Stop};
use crate::isa::Shape;
use crate::isa::pseudo::Pseudo;
use crate::isa::register::{DISCARD, JUMP_TARGET};
use crate::isa::{Instruction, InstructionSet};
use crate::{Assembler, Program};

const LINES: usize = 40;
const PROLOGUE: &str =
    ".data\nd: .word 1, -2, 0x7fffffff, 0x7fc00001\n.double 1.5, -1e300\n.text\nla $t0, d\nla $t1, l7\nl.d $f2, d+16\n";
/// Skips the instruction that raised the exception.
const HANDLER: &str = ".ktext 0x80000180\nmfc0 $k0, $14\naddiu $k0, $k0, 4\nmtc0 $k0, $14\neret\n";

fn operand(shape: Shape, choice: usize) -> String {
    let pick = |options: &[&str]| options[choice % options.len()].to_owned();
    match shape {
        Shape::Register => {
            pick(&["$t2", "$t3", "$t4", "$t2", "$t3", "$a0", "$v0", "$zero", "$ra", "$t1", "$sp", "$t5", "$t6", "$t7"])
        }
        Shape::FloatRegister => pick(&["$f0", "$f2", "$f4", "$f2", "$f0", "$f2", "$f4", "$f6", "$f8", "$f3"]),
        Shape::Small => pick(&["0", "1", "7", "31", "29"]),
        Shape::Width => pick(&["1"]),
        Shape::Signed => pick(&["0", "4", "8", "-4", "1", "16", "-32768"]),
        Shape::Unsigned => pick(&["0", "1", "11", "65535"]),
        Shape::Word => pick(&["-1", "1", "3", "0x7fffffff", "0x80000000", "0x10010008"]),
        Shape::Label => format!("l{}", choice % LINES),
        Shape::LabelPlus => pick(&["d+4", "d+8", "d+1"]),
        Shape::Base => pick(&["($t0)", "($t0)", "($sp)", "($t1)", "($t2)"]),
    }
}

fn source() -> impl Strategy<Value = String> {
    let basic = Instruction::all().map(|row| (row.mnemonic, row.shapes().collect()));
    let pseudo = Pseudo::all().map(|row| (row.mnemonic, row.forms[0].to_vec()));
    let forms: Vec<(&str, Vec<Shape>)> =
        basic.chain(pseudo).filter(|(name, _)| !matches!(*name, "ld" | "sd") && !name.ends_with("c1.d")).collect();
    // Calls, returns and loops are what the engines differ most in, so they come more often than their share.
    let jumps = forms
        .iter()
        .filter(|(name, _)| ["jal", "jr", "jalr", "bne", "beq", "addiu", "lw", "sw", "li"].contains(name))
        .cloned()
        .collect::<Vec<_>>();
    let form = prop_oneof![4 => proptest::sample::select(forms), 1 => proptest::sample::select(jumps)];
    let line = (form, any::<[u8; 4]>()).prop_map(|((mnemonic, shapes), choices)| {
        let operands = shapes.iter().zip(choices).map(|(&shape, choice)| operand(shape, choice.into()));
        let returns = mnemonic == "jr" && choices[1] > 50;
        format!("{mnemonic} {}", if returns { "$ra".to_owned() } else { operands.collect::<Vec<_>>().join(" ") })
    });
    proptest::collection::vec(line, LINES).prop_map(|lines| {
        let body: String = lines.iter().enumerate().map(|(number, line)| format!("l{number}: {line}\n")).collect();
        format!("{PROLOGUE}{body}j l0\nnop\n")
    })
}

/// All that a run can show.
#[derive(Debug, PartialEq)]
struct Observed {
    stop: Stop,
    pc: u32,
    instructions: u64,
    registers: Vec<u32>,
    data: Vec<Option<u32>>,
    executed: Vec<Executed>,
    calls: Vec<(u32, u64, u64)>,
    output: Vec<u8>,
}

fn observe(program: &Arc<Program>, jit: Jit, drive: impl FnOnce(&mut Machine, &mut MemoryHost) -> Stop) -> Observed {
    let (mut machine, mut host) = (Machine::new(program.clone()), MemoryHost::new().with_input("1\n2\n"));
    machine.jit = jit;
    let stop = drive(&mut machine, &mut host);
    let nodes = machine.calls.as_ref().unwrap().nodes(machine.instructions);
    // Any stop can be explained without a panic.
    machine.explain(&stop);
    Observed {
        stop,
        pc: machine.pc,
        instructions: machine.instructions,
        data: (0x1000_fff0..0x1001_0040).step_by(4).map(|address| machine.word(address)).collect(),
        executed: machine.executed(),
        calls: nodes.iter().map(|node| (node.entry, node.calls, node.own)).collect(),
        registers: (0..128)
            .filter(|number| ![DISCARD, JUMP_TARGET].contains(number))
            .map(|number| machine.registers[number])
            .collect(),
        output: host.output().to_vec(),
    }
}

fn single_step(machine: &mut Machine, host: &mut MemoryHost, limit: u64) -> Result<std::convert::Infallible, Stop> {
    loop {
        let fetched = machine.fetch()?;
        if machine.instructions == limit {
            return Err(Stop::StepLimit);
        }
        machine.step(fetched, host)?;
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(78), failure_persistence: None, ..Config::default() })]

    #[test]
    fn engines_agree_with_single_stepping(source in source(), [delayed, patching, unhandled, rarely] in any::<[bool; 4]>(), limit in 1..6000u64) {
        let assembler = Assembler { instruction_set: InstructionSet::Release2, ..Assembler::new() };
        let assembler = assembler.delayed_branching(delayed).self_modifying_code(patching && rarely);
        let program = Arc::new(assembler.assemble(&(source + if unhandled && rarely { "" } else { HANDLER })).unwrap());
        let stepped = observe(&program, Jit::new(Engine::Interp), |machine, host| single_step(machine, host, limit).unwrap_err());
        prop_assert_eq!(stepped.executed.iter().map(|executed| executed.tally.executed).sum::<u64>(), stepped.instructions);
        for jit in [Jit::new(Engine::Interp), Jit::new(Engine::Jit), Jit::impatient()] {
            let resumed = observe(&program, jit, |machine, host| {
                machine.run(host, Some(limit / 2));
                machine.run(host, Some(limit))
            });
            prop_assert_eq!(&resumed, &stepped);
        }
    }
}

#[test]
fn a_small_window_changes_nothing() {
    let source = "li $t0, 0x10010000\nloop: sw $t0, ($t0)\nsw $t0, ($sp)\nlw $t1, 4($t0)\nsw $t0, 0x10010000\naddiu $t0, $t0, 1020\naddiu $sp, $sp, -64\nj loop";
    let program = Arc::new(Assembler::new().assemble(source).unwrap());
    let [whole, small] = [1 << 32, 1 << 18].map(|window| {
        observe(&program, Jit::new(Engine::Jit), |machine, host| {
            machine.memory = super::Memory::new(program.clone(), window);
            machine.run(host, None)
        })
    });
    assert!(matches!(&whole.stop, Stop::Fault(fault) if fault.to_string().contains("0x104")), "{:?}", whole.stop);
    assert_eq!(whole, small);
}
