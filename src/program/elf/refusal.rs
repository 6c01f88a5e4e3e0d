//! ELF files that cannot run here, each with the way to get one that can.

use goblin::elf::program_header::{PT_DYNAMIC, PT_INTERP};
use goblin::elf::{Header, ProgramHeader, header};

const FLAG_ABI2: u32 = 0x20;
const FLAG_FP64: u32 = 0x200;
pub const FLAG_NAN2008: u32 = 0x400;
const FLAG_MICROMIPS: u32 = 0x0200_0000;
const FLAG_MIPS16: u32 = 0x0400_0000;
const ABI_O32: u32 = 0x1000;
const PT_MIPS_ABIFLAGS: u32 = 0x7000_0003;

/// Why an ELF file cannot be run.
#[derive(Debug, thiserror::Error)]
pub enum ElfError {
    #[error("it is damaged: {0}")]
    Damaged(String),
    #[error("it is for {0}, not MIPS; compile it with mipsel-linux-gnu-gcc -static")]
    Foreign(String),
    #[error("it is a 64-bit program; compile it with -mabi=32 -march=mips32r2")]
    Wide,
    #[error("it is not for the o32 ABI; compile it with -mabi=32")]
    OtherAbi,
    #[error("it is for MIPS release 6; compile it with -march=mips32r2")]
    Release6,
    #[error("it holds microMIPS code; compile it with -mno-micromips")]
    MicroMips,
    #[error("it holds MIPS16 code; compile it with -mno-mips16")]
    Mips16,
    #[error("it needs 64-bit floating-point registers; compile it with -mfpxx or -mfp32")]
    WideFloats,
    #[error("it is an object file, not a program; link it, without -c and with -static")]
    Object,
    #[error("it is dynamically linked or position-independent; link it with -static, and without -pie")]
    Dynamic,
    #[error(
        "it has a segment at {0:#010x}, where a user program cannot be; link it below 0x70000000, as with -Wl,-Ttext=0x400000"
    )]
    Address(u64),
    #[error("it passes the limit of {0}")]
    TooLarge(&'static str),
}

pub fn check_header(header: &Header) -> Result<(), ElfError> {
    let flags = header.e_flags;
    Err(match (header.e_machine, flags >> 28) {
        (machine, _) if machine != header::EM_MIPS => {
            ElfError::Foreign(header::machine_to_str(machine).to_lowercase().replace('_', "-"))
        }
        _ if header.e_ident[header::EI_CLASS] != header::ELFCLASS32 || flags & FLAG_ABI2 != 0 => ElfError::Wide,
        (_, 9 | 10) => ElfError::Release6,
        _ if !matches!(flags & 0xf000, 0 | ABI_O32) => ElfError::OtherAbi,
        _ if flags & FLAG_MICROMIPS != 0 => ElfError::MicroMips,
        _ if flags & FLAG_MIPS16 != 0 => ElfError::Mips16,
        _ if flags & FLAG_FP64 != 0 => ElfError::WideFloats,
        _ if header.e_type == header::ET_REL => ElfError::Object,
        _ if header.e_type == header::ET_DYN => ElfError::Dynamic,
        _ if header.e_type != header::ET_EXEC => ElfError::Damaged("it is not marked as an executable".to_owned()),
        _ => return Ok(()),
    })
}

pub fn check_segment(segment: &ProgramHeader, file: &[u8]) -> Result<(), ElfError> {
    const FLOAT_ABI: u64 = 7;
    let float_abi = || file.get(usize::try_from(segment.p_offset + FLOAT_ABI).ok()?);
    match segment.p_type {
        PT_INTERP | PT_DYNAMIC => Err(ElfError::Dynamic),
        PT_MIPS_ABIFLAGS if matches!(float_abi(), Some(6 | 7)) => Err(ElfError::WideFloats),
        _ => Ok(()),
    }
}
