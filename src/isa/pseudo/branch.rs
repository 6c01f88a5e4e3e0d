//! Pseudo-instructions that branch.

use super::{AT, Expansion, Pseudo, Uses, Value, ZERO, pseudo};
use crate::isa::Shape::{self, Label, Register, Word};

const TEST: &[&[Shape]] = &[&[Register, Label]];
const CONSTANT: &[&[Shape]] = &[&[Register, Word, Label]];
const EITHER: &[&[Shape]] = &[&[Register, Register, Label], &[Register, Word, Label]];

#[rustfmt::skip]
pub(super) static ROWS: &[Pseudo] = &[
    pseudo("b", &[&[Label]], always, &[], "Branch"),
    pseudo("beqz", TEST, against_zero, &["beq"], "Branch if 0"),
    pseudo("bnez", TEST, against_zero, &["bne"], "Branch if not 0"),
    pseudo("beq", CONSTANT, against_constant, &["beq"], "Branch if equal to a constant"),
    pseudo("bne", CONSTANT, against_constant, &["bne"], "Branch if not equal to a constant"),
    pseudo("blt", EITHER, on_less, &["bne", "slt", "slti"], "Branch if less"),
    pseudo("bltu", EITHER, on_less, &["bne", "sltu", "sltiu"], "Branch if less, unsigned"),
    pseudo("bge", EITHER, on_less, &["beq", "slt", "slti"], "Branch if greater or equal"),
    pseudo("bgeu", EITHER, on_less, &["beq", "sltu", "sltiu"], "Branch if greater or equal, unsigned"),
    pseudo("bgt", EITHER, greater, &[], "Branch if greater"),
    pseudo("bgtu", EITHER, on_greater, &["bne", "sltu"], "Branch if greater, unsigned"),
    pseudo("ble", EITHER, at_most, &[], "Branch if less or equal"),
    pseudo("bleu", EITHER, on_greater, &["beq", "sltu"], "Branch if less or equal, unsigned"),
];

fn always(out: &mut Expansion, operands: &[Value], _: Uses) {
    out.emit("bgez", &[ZERO, operands[0].bits()]);
}

fn against_zero(out: &mut Expansion, operands: &[Value], uses: Uses) {
    out.emit(uses[0], &[operands[0].bits(), ZERO, operands[1].bits()]);
}

fn against_constant(out: &mut Expansion, operands: &[Value], uses: Uses) {
    let constant = out.in_register(operands[1]);
    out.emit(uses[0], &[constant, operands[0].bits(), operands[2].bits()]);
}

fn on_less(out: &mut Expansion, operands: &[Value], uses: Uses) {
    if operands[1].is_signed_half() {
        out.emit(uses[2], &[AT, operands[0].bits(), operands[1].bits()]);
    } else {
        let right = out.in_register(operands[1]);
        out.emit(uses[1], &[AT, operands[0].bits(), right]);
    }
    out.emit(uses[0], &[AT, ZERO, operands[2].bits()]);
}

fn on_greater(out: &mut Expansion, operands: &[Value], uses: Uses) {
    let right = out.in_register(operands[1]);
    out.emit(uses[1], &[AT, right, operands[0].bits()]);
    out.emit(uses[0], &[AT, ZERO, operands[2].bits()]);
}

/// A wide constant is compared as "less than one more", which wraps around at the largest integer.
fn on_less_than_successor(out: &mut Expansion, operands: &[Value], branch: &str) {
    out.load_word(AT, operands[1].bits().wrapping_add(1));
    out.emit("slt", &[AT, operands[0].bits(), AT]);
    out.emit(branch, &[AT, ZERO, operands[2].bits()]);
}

fn greater(out: &mut Expansion, operands: &[Value], _: Uses) {
    if operands[1].is_register() || operands[1].is_signed_half() {
        on_greater(out, operands, &["bne", "slt"]);
    } else {
        on_less_than_successor(out, operands, "beq");
    }
}

fn at_most(out: &mut Expansion, operands: &[Value], _: Uses) {
    if operands[1].is_register() {
        on_greater(out, operands, &["beq", "slt"]);
    } else if operands[1].is_signed_half() {
        out.emit("addi", &[AT, operands[0].bits(), u32::MAX]);
        on_less(out, &[Value::Register(AT), operands[1], operands[2]], &["bne", "slt", "slti"]);
    } else {
        on_less_than_successor(out, operands, "bne");
    }
}
