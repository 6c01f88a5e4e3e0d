//! Which handler an instruction gets.

use super::handlers::{Dispatch, Execute, Handler, Mode, Next, Which, delay_slot};
use crate::isa::Kind;

/// Room for every [`Kind`], so that no index needs a check.
pub const KINDS: usize = 1 << (8 * size_of::<Kind>());

/// The [`Mode`] of a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variant {
    Plain,
    Delayed,
    BigEndian,
}

struct Plain;
struct Delayed;
struct BigEndian;

impl Mode for Plain {
    const DELAY: bool = false;
}

impl Mode for Delayed {
    const DELAY: bool = true;
}

impl Mode for BigEndian {
    const DELAY: bool = true;
    const BIG_ENDIAN: bool = true;
}

/// The kinds without a handler of their own share this one.
struct Any;

impl Which for Any {
    const KIND: Option<Kind> = None;
}

macro_rules! specialise {
    (paired: $($paired:ident)*; alone: $($alone:ident)*) => {
        specialise!(@singles $($paired)* $($alone)*);

        fn pair(first: Kind, second: Kind) -> Option<Handler> {
            fn after<First: Which>(second: Kind) -> Option<Handler> {
                match second {
                    $(Kind::$paired => Some(Execute::<Plain, First, Execute<Plain, $paired, Dispatch>>::go),)*
                    _ => None,
                }
            }
            match first {
                $(Kind::$paired => after::<$paired>(second),)*
                _ => None,
            }
        }
    };
    (@singles $($kind:ident)*) => {
        $(struct $kind;

        impl Which for $kind {
            const KIND: Option<Kind> = Some(Kind::$kind);
        })*

        fn single<M: Mode>(kind: Kind) -> Handler {
            match kind {
                $(Kind::$kind => Execute::<M, $kind, Dispatch>::go,)*
                _ => Execute::<M, Any, Dispatch>::go,
            }
        }

        /// By the kind of the instruction in the delay slot of a taken jump, which is never a jump itself.
        pub const fn delay_slot_handlers<M: Mode>() -> [Handler; KINDS] {
            let mut handlers: [Handler; KINDS] = [delay_slot::<M, Any>; KINDS];
            $(if !Kind::$kind.is_transfer() {
                handlers[Kind::$kind as usize] = delay_slot::<M, $kind>;
            })*
            handlers
        }
    };
}

// Any two of the commonest kinds share a handler, which halves the dispatches.
specialise! {
    paired: Add Addu Addi Addiu Subu Or Andi Ori Slt Slti Constant Sll Lb Lbu Lw Sb Sw Beq Bne J;
    alone: Sub And Xor Nor Sltu Sltiu Xori Srl Sra Sllv Srlv Srav Move Movn Movz Mul MulLow Mult Multu Div Divu Lh Lhu Sh
        StackAdd Bgez Bgtz Blez Bltz Jal Jr Jalr Ldc1 Sdc1 AddS SubS MulS AddD SubD MulD MoveD
}

fn runs_fast(kind: Kind) -> bool {
    !matches!(kind, Kind::Undecoded | Kind::Unusual | Kind::Syscall | Kind::Eret)
}

/// The handler for an instruction of `kind` that is followed by one of `next`.
pub fn handler(variant: Variant, kind: Kind, next: Kind) -> Option<Handler> {
    runs_fast(kind).then(|| match variant {
        Variant::Plain => pair(kind, next).unwrap_or_else(|| single::<Plain>(kind)),
        Variant::Delayed => single::<Delayed>(kind),
        Variant::BigEndian => single::<BigEndian>(kind),
    })
}
