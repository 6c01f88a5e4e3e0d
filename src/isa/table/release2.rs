//! The rest of MIPS32 release 2 that a user program can execute.

use super::*;
use crate::isa::Class::{Alu, Branch, Jump, Memory, Other};
use crate::isa::Kind::*;
use crate::isa::register::RA;

const WIDTH: Operand = Operand::new(Meaning::Width, Role::T, 11, 5);
const HARDWARE: Operand = Operand::new(Meaning::Hardware, Role::S, 11, 5);
const CONTROL: Operand = Operand::new(Meaning::Control, Role::Imm, 11, 5);
const HINT: Operand = Operand::new(Meaning::Small, Role::Imm, 16, 5);
const INDEX_HINT: Operand = Operand::new(Meaning::Small, Role::Imm, 11, 5);
const HIGH_IN: Operand = Operand::new(Meaning::UpperHalf, Role::S, 11, 5);
const HIGH_OUT: Operand = Operand::new(Meaning::UpperHalf, Role::D, 11, 5);
const DS_OUT: Operand = Operand::new(Meaning::Double, Role::D, 11, 5);
const FR: Operand = Operand::new(Meaning::Single, Role::Addend, 21, 5);
const DR: Operand = Operand::new(Meaning::Double, Role::Addend, 21, 5);

const fn row(
    mnemonic: &'static str,
    operands: &'static [Operand],
    bits: u32,
    kind: Kind,
    class: Class,
    help: &'static str,
) -> Instruction {
    Instruction { set: InstructionSet::Release2, ..super::row(mnemonic, operands, bits, kind, class, help) }
}

#[rustfmt::skip]
pub(super) static ROWS: &[Instruction] = &[
    row("rotr", &[RD, RT_IN, SHIFT], 0x0020_0002, Rotr, Alu, "Rotate right"),
    row("rotrv", &[RD, RT_IN, RS_AMOUNT], 0x0000_0046, Rotrv, Alu, "Rotate right by a register"),
    row("seb", &[RD, RT_IN], 0x7c00_0420, Seb, Alu, "Extend the sign of the low byte"),
    row("seh", &[RD, RT_IN], 0x7c00_0620, Seh, Alu, "Extend the sign of the low two bytes"),
    row("wsbh", &[RD, RT_IN], 0x7c00_00a0, Wsbh, Alu, "Swap the bytes within each half"),
    row("ext", &[RT_OUT, RS, SHIFT, WIDTH], 0x7c00_0000, Ext, Alu, "Extract a bit field, given its position and width"),
    row("ins", &[RT_OUT, RS, SHIFT, WIDTH], 0x7c00_0004, Ins, Alu, "Insert a bit field, given its position and width"),
    row("rdhwr", &[RT_OUT, HARDWARE], 0x7c00_003b, Move, Other, "Read a hardware register; 29 is the thread pointer"),
    row("sync", &[], 0x0000_000f, Sll, Other, "Order memory accesses; does nothing here").ignoring(0x7c0),
    row("synci", &[SIGNED, BASE], 0x041f_0000, Sll, Other, "Make written code runnable; does nothing here"),
    row("pref", &[HINT, SIGNED, BASE], 0xcc00_0000, Sll, Other, "Prefetch; does nothing here"),
    row("prefx", &[INDEX_HINT, RT, BASE], 0x4c00_000f, Sll, Other, "Prefetch; does nothing here"),
    row("jr.hb", &[RS], 0x0000_0408, Jr, Jump, "Jump to the address in a register"),
    row("jalr.hb", &[RD, RS], 0x0000_0409, Jalr, Jump, "Call the address in a register"),
    row("beql", &[RS, RT, BRANCH], 0x5000_0000, Beq, Branch, "As beq, but skip the delay slot if not taken").likely(),
    row("bnel", &[RS, RT, BRANCH], 0x5400_0000, Bne, Branch, "As bne, but skip the delay slot if not taken").likely(),
    row("blezl", &[RS, BRANCH], 0x5800_0000, Blez, Branch, "As blez, likewise").likely(),
    row("bgtzl", &[RS, BRANCH], 0x5c00_0000, Bgtz, Branch, "As bgtz, likewise").likely(),
    row("bltzl", &[RS, BRANCH], 0x0402_0000, Bltz, Branch, "As bltz, likewise").likely(),
    row("bgezl", &[RS, BRANCH], 0x0403_0000, Bgez, Branch, "As bgez, likewise").likely(),
    row("bltzall", &[RS, BRANCH], 0x0412_0000, Bltzal, Branch, "As bltzal, likewise").writing(RA).likely(),
    row("bgezall", &[RS, BRANCH], 0x0413_0000, Bgezal, Branch, "As bgezal, likewise").writing(RA).likely(),
    row("bc1fl", &[BRANCH], 0x4502_0000, Bc1f, Branch, "As bc1f, likewise").likely(),
    row("bc1fl", &[FLAG_IN, BRANCH], 0x4502_0000, Bc1f, Branch, "As bc1f, likewise").likely(),
    row("bc1tl", &[BRANCH], 0x4503_0000, Bc1t, Branch, "As bc1t, likewise").likely(),
    row("bc1tl", &[FLAG_IN, BRANCH], 0x4503_0000, Bc1t, Branch, "As bc1t, likewise").likely(),
    row("mfhc1", &[RT_OUT, HIGH_IN], 0x4460_0000, Move, Alu, "Copy the upper half of a double"),
    row("mthc1", &[RT_IN, HIGH_OUT], 0x44e0_0000, Move, Alu, "Copy to the upper half of a double"),
    row("cfc1", &[RT_OUT, CONTROL], 0x4440_0000, ReadControl, Other, "Read a floating-point control register"),
    row("ctc1", &[RT_IN, CONTROL], 0x44c0_0000, WriteControl, Other, "Write a floating-point control register"),
    row("lwxc1", &[FD, RT, BASE], 0x4c00_0000, Lwx, Memory, "Load a single from the sum of two registers"),
    row("ldxc1", &[DD, RT, BASE], 0x4c00_0001, Ldx, Memory, "Load a double from the sum of two registers"),
    row("swxc1", &[FS_OUT, RT, BASE], 0x4c00_0008, Swx, Memory, "Store a single at the sum of two registers"),
    row("sdxc1", &[DS_OUT, RT, BASE], 0x4c00_0009, Sdx, Memory, "Store a double at the sum of two registers"),
    row("recip.s", &[FD, FS], 0x4600_0015, RecipS, Alu, "1 divided by a single"),
    row("recip.d", &[DD, DS], 0x4620_0015, RecipD, Alu, "1 divided by a double"),
    row("rsqrt.s", &[FD, FS], 0x4600_0016, RsqrtS, Alu, "1 divided by the square root of a single"),
    row("rsqrt.d", &[DD, DS], 0x4620_0016, RsqrtD, Alu, "1 divided by the square root of a double"),
    row("madd.s", &[FD, FR, FS, FT], 0x4c00_0020, MaddS, Alu, "Add the second to the product of the last two"),
    row("madd.d", &[DD, DR, DS, DT], 0x4c00_0021, MaddD, Alu, "Add the second to the product of the last two"),
    row("msub.s", &[FD, FR, FS, FT], 0x4c00_0028, MaddS, Alu, "Subtract the second from the product of the last two").with(Op::SUBTRACT),
    row("msub.d", &[DD, DR, DS, DT], 0x4c00_0029, MaddD, Alu, "Subtract the second from the product of the last two").with(Op::SUBTRACT),
    row("nmadd.s", &[FD, FR, FS, FT], 0x4c00_0030, MaddS, Alu, "As madd, negated").with(Op::NEGATE),
    row("nmadd.d", &[DD, DR, DS, DT], 0x4c00_0031, MaddD, Alu, "As madd, negated").with(Op::NEGATE),
    row("nmsub.s", &[FD, FR, FS, FT], 0x4c00_0038, MaddS, Alu, "As msub, negated").with(Op::NEGATE + Op::SUBTRACT),
    row("nmsub.d", &[DD, DR, DS, DT], 0x4c00_0039, MaddD, Alu, "As msub, negated").with(Op::NEGATE + Op::SUBTRACT),
];

/// The low bits of a comparison's function field are the outcomes that set its flag.
macro_rules! comparisons {
    ($($name:literal $outcomes:literal $help:literal,)*) => {
        &[$(
            row(concat!("c.", $name, ".s"), &[FS, FT], 0x4600_0030 + $outcomes, CompareS, Alu, $help).with($outcomes).writing(0),
            row(concat!("c.", $name, ".s"), &[FLAG_OUT, FS, FT], 0x4600_0030 + $outcomes, CompareS, Alu, $help).with($outcomes),
            row(concat!("c.", $name, ".d"), &[DS, DT], 0x4620_0030 + $outcomes, CompareD, Alu, $help).with($outcomes).writing(0),
            row(concat!("c.", $name, ".d"), &[FLAG_OUT, DS, DT], 0x4620_0030 + $outcomes, CompareD, Alu, $help).with($outcomes),
        )*]
    };
}

pub(super) static COMPARISONS: &[Instruction] = comparisons! {
    "f" 0 "The flag says: false",
    "un" 1 "The flag says: unordered",
    "ueq" 3 "The flag says: equal or unordered",
    "olt" 4 "The flag says: less",
    "ult" 5 "The flag says: less or unordered",
    "ole" 6 "The flag says: less or equal",
    "ule" 7 "The flag says: less or equal or unordered",
    "sf" 8 "The flag says: false; NaN is invalid",
    "ngle" 9 "The flag says: unordered; NaN is invalid",
    "seq" 10 "The flag says: equal; NaN is invalid",
    "ngl" 11 "The flag says: equal or unordered; NaN is invalid",
    "nge" 13 "The flag says: less or unordered; NaN is invalid",
    "ngt" 15 "The flag says: less or equal or unordered; NaN is invalid",
};

/// MARS's instructions as compilers encode them, with bits that MARS leaves zero.
#[rustfmt::skip]
pub(super) static ENCODINGS: &[Instruction] = &[
    row("clz", &[RD, RS], 0x7000_0020, Clz, Alu, "").ignoring(0x1f_0000),
    row("clo", &[RD, RS], 0x7000_0021, Clo, Alu, "").ignoring(0x1f_0000),
    row("syscall", &[], 0x0000_000c, Syscall, Other, "").ignoring(0x3ff_ffc0),
    row("tge", &[RS, RT], 0x0000_0030, Tge, Other, "").ignoring(0xffc0),
    row("tgeu", &[RS, RT], 0x0000_0031, Tgeu, Other, "").ignoring(0xffc0),
    row("tlt", &[RS, RT], 0x0000_0032, Tlt, Other, "").ignoring(0xffc0),
    row("tltu", &[RS, RT], 0x0000_0033, Tltu, Other, "").ignoring(0xffc0),
    row("teq", &[RS, RT], 0x0000_0034, Teq, Other, "").ignoring(0xffc0),
    row("tne", &[RS, RT], 0x0000_0036, Tne, Other, "").ignoring(0xffc0),
];
