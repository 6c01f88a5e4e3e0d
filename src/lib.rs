//! A MIPS32 assembler and emulator.

pub mod codecs;
