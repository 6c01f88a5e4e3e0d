//! A machine as the services see it.

use tharsis_syscalls::{BadAddress, Guest};

use super::memory::Memory;
use super::registers::Registers;
use crate::isa::register::F0;

pub struct GuestState<'a> {
    pub registers: &'a mut Registers,
    pub memory: &'a mut Memory,
}

impl Guest for GuestState<'_> {
    fn register(&self, number: u8) -> u32 {
        self.registers[number]
    }

    fn set_register(&mut self, number: u8, value: u32) {
        self.registers[number] = value;
    }

    fn float_register(&self, number: u8) -> u32 {
        self.registers[F0 + number]
    }

    fn set_float_register(&mut self, number: u8, bits: u32) {
        self.registers[F0 + number] = bits;
    }

    fn load_byte(&mut self, address: u32) -> Result<u8, BadAddress> {
        Ok(self.memory.load::<1>(address)?[0])
    }

    fn load_bytes(&mut self, address: u32, length: u32, bytes: &mut Vec<u8>) -> Result<(), BadAddress> {
        Ok(self.memory.load_bytes(address, length, bytes)?)
    }

    fn store_bytes(&mut self, address: u32, bytes: &[u8]) -> Result<(), BadAddress> {
        Ok(self.memory.store_bytes(address, bytes)?)
    }
}
