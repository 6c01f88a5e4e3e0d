//! The one definition of what each instruction does.

use super::fault::{AccessError, Exception};
use super::float;
use super::memory::Memory;
use super::memory::window::View;
use super::registers::Registers;
use crate::isa::register::{EPC, HI, JUMP_TARGET, LO, LOWEST_SP, SP, STATUS, ZERO, ZERO_DIVISION};
use crate::isa::{Kind, Op};

/// The bit of the Status register that says an exception is being handled.
pub const EXCEPTION_LEVEL: u32 = 2;

/// Memory as an instruction sees it.
pub trait Bus {
    fn load<const N: usize>(&mut self, address: u32) -> Result<[u8; N], Exception>;
    fn store<const N: usize>(&mut self, address: u32, bytes: [u8; N]) -> Result<(), Exception>;
}

/// All of memory, and the reason for an access that failed.
pub struct CheckedBus<'a> {
    pub memory: &'a mut Memory,
    pub failure: Option<AccessError>,
}

impl CheckedBus<'_> {
    fn fail(&mut self, error: AccessError) -> Exception {
        self.failure = Some(error);
        Exception::Access
    }
}

impl Bus for CheckedBus<'_> {
    fn load<const N: usize>(&mut self, address: u32) -> Result<[u8; N], Exception> {
        self.memory.load(address).map_err(|error| self.fail(error))
    }

    fn store<const N: usize>(&mut self, address: u32, bytes: [u8; N]) -> Result<(), Exception> {
        self.memory.store(address, bytes).map_err(|error| self.fail(error))
    }
}

/// A miss in the view may be no fault at all; the checked path finds that out.
impl Bus for View<'_> {
    #[inline(always)]
    fn load<const N: usize>(&mut self, address: u32) -> Result<[u8; N], Exception> {
        self.read(address).ok_or(Exception::Access)
    }

    #[inline(always)]
    fn store<const N: usize>(&mut self, address: u32, bytes: [u8; N]) -> Result<(), Exception> {
        self.write(address, bytes).ok_or(Exception::Access)
    }
}

/// Where execution goes after an instruction. It has no fields, which lets the optimiser see through it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    /// To the op's target.
    Jump,
    Call,
    TailJump,
    /// To the address in `JUMP_TARGET`.
    JumpThrough,
    CallThrough,
    /// Nothing has been done: the op needs more than registers and memory.
    System,
}

impl Flow {
    /// The flow of a branch or jump that is taken.
    #[inline(always)]
    pub fn when_taken(kind: Kind) -> Self {
        match kind {
            Kind::Jal | Kind::Bgezal | Kind::Bltzal => Self::Call,
            Kind::TailJump => Self::TailJump,
            Kind::Jr => Self::JumpThrough,
            Kind::Jalr => Self::CallThrough,
            _ => Self::Jump,
        }
    }
}

/// Returns from an exception handler, and gives the address to go on at.
pub fn exception_return(registers: &mut Registers) -> u32 {
    registers[STATUS] &= !EXCEPTION_LEVEL;
    registers[EPC]
}

/// Executes `op`, whose kind is given apart so that a caller can make it a constant.
/// `link` gives the return address of a call. After an error, nothing has changed that a second
/// attempt would not change in the same way.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn execute(
    kind: Kind,
    op: &Op,
    r: &mut Registers,
    bus: &mut impl Bus,
    link: impl FnOnce() -> u32,
) -> Result<Flow, Exception> {
    // Macros, so that each arm loads only the fields and registers that it uses.
    macro_rules! s {
        () => {
            r[op.s]
        };
    }
    macro_rules! t {
        () => {
            r[op.t]
        };
    }
    macro_rules! address {
        () => {
            s!().wrapping_add(op.imm)
        };
    }
    macro_rules! checked {
        ($left:expr, $operation:ident, $right:expr) => {{
            let (result, overflowed) = ($left as i32).$operation($right as i32);
            if overflowed {
                std::hint::cold_path();
                return Err(Exception::Overflow);
            }
            result as u32
        }};
    }
    let branch = |taken: bool| Ok(if taken { Flow::Jump } else { Flow::Next });
    let trap = |raised: bool| if raised { Err(Exception::Trap) } else { Ok(Flow::Next) };
    let signed_product = |left: u32, right: u32| (i64::from(left as i32) * i64::from(right as i32)) as u64;
    let product = |left: u32, right: u32| u64::from(left) * u64::from(right);
    match kind {
        Kind::Add => r[op.d] = checked!(s!(), overflowing_add, t!()),
        Kind::Sub => r[op.d] = checked!(s!(), overflowing_sub, t!()),
        Kind::Addi => r[op.d] = checked!(s!(), overflowing_add, op.imm),
        Kind::Addu => r[op.d] = s!().wrapping_add(t!()),
        Kind::Subu => r[op.d] = s!().wrapping_sub(t!()),
        Kind::Addiu => r[op.d] = s!().wrapping_add(op.imm),
        Kind::StackAdd => set_stack_pointer(r, checked!(s!(), overflowing_add, t!().wrapping_add(op.imm))),
        Kind::StackSub => set_stack_pointer(r, checked!(s!(), overflowing_sub, t!())),
        Kind::And => r[op.d] = s!() & t!(),
        Kind::Or => r[op.d] = s!() | t!(),
        Kind::Xor => r[op.d] = s!() ^ t!(),
        Kind::Nor => r[op.d] = !(s!() | t!()),
        Kind::Andi => r[op.d] = s!() & op.imm,
        Kind::Ori => r[op.d] = s!() | op.imm,
        Kind::Xori => r[op.d] = s!() ^ op.imm,
        Kind::Slt => r[op.d] = u32::from((s!() as i32) < t!() as i32),
        Kind::Sltu => r[op.d] = u32::from(s!() < t!()),
        Kind::Slti => r[op.d] = u32::from((s!() as i32) < op.imm as i32),
        Kind::Sltiu => r[op.d] = u32::from(s!() < op.imm),
        Kind::Constant => r[op.d] = op.imm,
        Kind::Sll => r[op.d] = s!().wrapping_shl(op.imm),
        Kind::Srl => r[op.d] = s!().wrapping_shr(op.imm),
        Kind::Sra => r[op.d] = (s!() as i32).wrapping_shr(op.imm) as u32,
        Kind::Sllv => r[op.d] = s!().wrapping_shl(t!()),
        Kind::Srlv => r[op.d] = s!().wrapping_shr(t!()),
        Kind::Srav => r[op.d] = (s!() as i32).wrapping_shr(t!()) as u32,
        Kind::Clo => r[op.d] = s!().leading_ones(),
        Kind::Clz => r[op.d] = s!().leading_zeros(),
        Kind::Move => r[op.d] = s!(),
        Kind::Movn => r[op.d] = if t!() != 0 { s!() } else { r[op.d] },
        Kind::Movz => r[op.d] = if t!() == 0 { s!() } else { r[op.d] },
        Kind::MoveIfFlag => r[op.d] = if r.flag(op.t) { s!() } else { r[op.d] },
        Kind::MoveUnlessFlag => r[op.d] = if r.flag(op.t) { r[op.d] } else { s!() },

        Kind::Mul => {
            r.set_product(signed_product(s!(), t!()));
            r[op.d] = r[LO];
        }
        Kind::Mult => r.set_product(signed_product(s!(), t!())),
        Kind::Multu => r.set_product(product(s!(), t!())),
        Kind::Madd => r.set_product(r.product().wrapping_add(signed_product(s!(), t!()))),
        Kind::Maddu => r.set_product(r.product().wrapping_add(product(s!(), t!()))),
        Kind::Msub => r.set_product(r.product().wrapping_sub(signed_product(s!(), t!()))),
        Kind::Msubu => r.set_product(r.product().wrapping_sub(product(s!(), t!()))),
        Kind::Div | Kind::Divu if t!() == 0 => r[ZERO_DIVISION] = link(),
        Kind::Div => {
            let (dividend, divisor) = (s!() as i32, t!() as i32);
            (r[LO], r[HI]) = (dividend.wrapping_div(divisor) as u32, dividend.wrapping_rem(divisor) as u32);
        }
        Kind::Divu => (r[LO], r[HI]) = (s!() / t!(), s!() % t!()),

        Kind::Lb => r[op.d] = i8::from_le_bytes(bus.load(address!())?) as u32,
        Kind::Lbu => r[op.d] = u8::from_le_bytes(bus.load(address!())?).into(),
        Kind::Lh => r[op.d] = i16::from_le_bytes(bus.load(address!())?) as u32,
        Kind::Lhu => r[op.d] = u16::from_le_bytes(bus.load(address!())?).into(),
        Kind::Lw => r[op.d] = u32::from_le_bytes(bus.load(address!())?),
        Kind::Ldc1 => r.set_pair(op.d, u64::from_le_bytes(bus.load(address!())?)),
        Kind::Lwl => r[op.d] = load_part(bus, address!(), r[op.d], Part::Upper)?,
        Kind::Lwr => r[op.d] = load_part(bus, address!(), r[op.d], Part::Lower)?,
        Kind::Sb => bus.store(address!(), [t!() as u8])?,
        Kind::Sh => bus.store(address!(), (t!() as u16).to_le_bytes())?,
        Kind::Sw => bus.store(address!(), t!().to_le_bytes())?,
        Kind::Sdc1 => bus.store(address!(), r.pair(op.t).to_le_bytes())?,
        Kind::Swl => store_part(bus, address!(), t!(), Part::Upper)?,
        Kind::Swr => store_part(bus, address!(), t!(), Part::Lower)?,
        Kind::Sc => {
            bus.store(address!(), t!().to_le_bytes())?;
            t!() = u32::from(op.t != ZERO);
        }

        Kind::Beq => return branch(s!() == t!()),
        Kind::Bne => return branch(s!() != t!()),
        Kind::Bgez => return branch(s!() as i32 >= 0),
        Kind::Bgtz => return branch(s!() as i32 > 0),
        Kind::Blez => return branch(s!() as i32 <= 0),
        Kind::Bltz => return branch((s!() as i32) < 0),
        Kind::Bc1t => return branch(r.flag(op.t)),
        Kind::Bc1f => return branch(!r.flag(op.t)),
        Kind::J => return Ok(Flow::Jump),
        Kind::TailJump => return Ok(Flow::TailJump),
        Kind::Jr => {
            r[JUMP_TARGET] = s!();
            return Ok(Flow::JumpThrough);
        }
        Kind::Jal => {
            r[op.d] = link();
            return Ok(Flow::Call);
        }
        // MARS links first, so `jalr $ra` goes to its own return address.
        Kind::Jalr => {
            r[op.d] = link();
            r[JUMP_TARGET] = s!();
            return Ok(Flow::CallThrough);
        }
        // MARS links only if the branch is taken.
        Kind::Bgezal | Kind::Bltzal => {
            if (s!() as i32 >= 0) == (kind == Kind::Bgezal) {
                r[op.d] = link();
                return Ok(Flow::Call);
            }
        }

        // A trap compares with a register or a constant; the one that it lacks is zero.
        Kind::Teq => return trap(s!() == t!() | op.imm),
        Kind::Tne => return trap(s!() != t!() | op.imm),
        Kind::Tge => return trap(s!() as i32 >= (t!() | op.imm) as i32),
        Kind::Tgeu => return trap(s!() >= t!() | op.imm),
        Kind::Tlt => return trap((s!() as i32) < (t!() | op.imm) as i32),
        Kind::Tltu => return trap(s!() < t!() | op.imm),
        Kind::Break => return Err(Exception::Break),
        Kind::Reserved => return Err(Exception::Reserved),
        Kind::OddRegister => return Err(Exception::OddRegister),
        Kind::Syscall | Kind::Eret | Kind::Undecoded | Kind::Unusual => return Ok(Flow::System),

        Kind::AddS => r[op.d] = float::single_bits(r.single(op.s) + r.single(op.t)),
        Kind::SubS => r[op.d] = float::single_bits(r.single(op.s) - r.single(op.t)),
        Kind::MulS => r[op.d] = float::single_bits(r.single(op.s) * r.single(op.t)),
        Kind::DivS => r[op.d] = float::single_bits(r.single(op.s) / r.single(op.t)),
        Kind::SqrtS => r[op.d] = float::single_bits(r.single(op.s).sqrt()),
        Kind::AbsS => r[op.d] = s!() & !(1 << 31),
        Kind::NegS => r[op.d] = s!() ^ 1 << 31,
        Kind::AddD => r.set_pair(op.d, float::double_bits(r.double(op.s) + r.double(op.t))),
        Kind::SubD => r.set_pair(op.d, float::double_bits(r.double(op.s) - r.double(op.t))),
        Kind::MulD => r.set_pair(op.d, float::double_bits(r.double(op.s) * r.double(op.t))),
        Kind::DivD => r.set_pair(op.d, float::double_bits(r.double(op.s) / r.double(op.t))),
        Kind::SqrtD => r.set_pair(op.d, float::double_bits(r.double(op.s).sqrt())),
        Kind::AbsD => r.set_pair(op.d, r.pair(op.s) & !(1 << 63)),
        Kind::NegD => r.set_pair(op.d, r.pair(op.s) ^ 1 << 63),
        Kind::CompareS => r.set_flag(op.d, float::compare(r.single(op.s), r.single(op.t), op.imm)),
        Kind::CompareD => r.set_flag(op.d, float::compare(r.double(op.s), r.double(op.t), op.imm)),
        Kind::MoveD => r.set_pair(op.d, r.pair(op.s)),
        Kind::MovnD => r.set_pair(op.d, r.pair(if t!() != 0 { op.s } else { op.d })),
        Kind::MovzD => r.set_pair(op.d, r.pair(if t!() == 0 { op.s } else { op.d })),
        Kind::MoveIfFlagD => r.set_pair(op.d, r.pair(if r.flag(op.t) { op.s } else { op.d })),
        Kind::MoveUnlessFlagD => r.set_pair(op.d, r.pair(if r.flag(op.t) { op.d } else { op.s })),
        Kind::SingleToDouble => r.set_pair(op.d, float::double_bits(r.single(op.s).into())),
        Kind::DoubleToSingle => r[op.d] = float::single_bits(r.double(op.s) as f32),
        Kind::WordToSingle => r[op.d] = (s!() as i32 as f32).to_bits(),
        Kind::WordToDouble => r.set_pair(op.d, f64::from(s!() as i32).to_bits()),
        Kind::SingleToWord => r[op.d] = float::to_word(r.single(op.s).into(), op.imm),
        Kind::DoubleToWord => r[op.d] = float::to_word(r.double(op.s), op.imm),
    }
    Ok(Flow::Next)
}

#[inline(always)]
pub fn set_stack_pointer(registers: &mut Registers, value: u32) {
    registers[SP] = value;
    registers[LOWEST_SP] = registers[LOWEST_SP].min(value);
}

/// The end of a register that an unaligned access moves.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Upper,
    Lower,
}

impl Part {
    /// Each byte's address and its place in the register, from `address` to the edge of its word.
    /// MARS takes a signed remainder, so in kernel memory an unaligned access moves nothing, or too much.
    #[inline(always)]
    fn bytes(self, address: u32) -> impl Iterator<Item = (u32, usize)> {
        let offset = address as i32 % 4;
        let count = if self == Self::Upper { (offset + 1).max(0) } else { 4 - offset };
        (0..count as u32).map(move |step| match self {
            Self::Upper => (address - step, 3 - step as usize),
            Self::Lower => (address.wrapping_add(step), step as usize % 4),
        })
    }
}

#[inline(always)]
fn load_part(bus: &mut impl Bus, address: u32, register: u32, part: Part) -> Result<u32, Exception> {
    let mut bytes = register.to_le_bytes();
    for (address, place) in part.bytes(address) {
        [bytes[place]] = bus.load(address)?;
    }
    Ok(u32::from_le_bytes(bytes))
}

#[inline(always)]
fn store_part(bus: &mut impl Bus, address: u32, register: u32, part: Part) -> Result<(), Exception> {
    for (address, place) in part.bytes(address) {
        bus.store(address, [(register >> (8 * place)) as u8])?;
    }
    Ok(())
}
