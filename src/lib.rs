//! A MIPS32 assembler and emulator.
