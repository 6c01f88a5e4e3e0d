//! All that a service knows of the program that called it.

/// An address that the guest may not use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BadAddress {
    pub address: u32,
    pub writing: bool,
}

/// A guest's registers and memory.
pub trait Guest {
    fn register(&self, number: u8) -> u32;
    fn set_register(&mut self, number: u8, value: u32);
    fn float_register(&self, number: u8) -> u32;
    fn set_float_register(&mut self, number: u8, bits: u32);
    /// Sets what `rdhwr` reads from hardware register 29, where thread-local storage is found.
    fn set_thread_pointer(&mut self, address: u32);
    fn load_byte(&mut self, address: u32) -> Result<u8, BadAddress>;
    /// Appends `length` bytes to `bytes`, or those before the first bad address.
    fn load_bytes(&mut self, address: u32, length: u32, bytes: &mut Vec<u8>) -> Result<(), BadAddress>;
    /// Stores `bytes`, or those before the first bad address.
    fn store_bytes(&mut self, address: u32, bytes: &[u8]) -> Result<(), BadAddress>;

    /// Appends the bytes before the next NUL, or those before the first bad address.
    fn load_string(&mut self, mut address: u32, bytes: &mut Vec<u8>) -> Result<(), BadAddress> {
        loop {
            match self.load_byte(address)? {
                0 => return Ok(()),
                byte => bytes.push(byte),
            }
            address = address.wrapping_add(1);
        }
    }
}

pub(crate) const V0: u8 = 2;
pub(crate) const A0: u8 = 4;
pub(crate) const A1: u8 = 5;
pub(crate) const A2: u8 = 6;
pub(crate) const A3: u8 = 7;
pub(crate) const SP: u8 = 29;
