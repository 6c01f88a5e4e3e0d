//! C structures, built field by field in the guest's byte order.

#[derive(Clone, Debug)]
pub(super) struct Record {
    pub bytes: Vec<u8>,
    big_endian: bool,
}

impl Record {
    pub fn new(big_endian: bool) -> Self {
        Self { bytes: Vec::new(), big_endian }
    }

    fn field<const N: usize>(mut self, mut little_endian: [u8; N]) -> Self {
        if self.big_endian {
            little_endian.reverse();
        }
        self.bytes.extend(little_endian);
        self
    }

    pub fn half(self, value: u16) -> Self {
        self.field(value.to_le_bytes())
    }

    pub fn words(self, values: &[u32]) -> Self {
        values.iter().fold(self, |record, value| record.field(value.to_le_bytes()))
    }

    pub fn doublewords(self, values: &[u64]) -> Self {
        values.iter().fold(self, |record, value| record.field(value.to_le_bytes()))
    }

    /// Fills with zeros up to `offset`.
    pub fn pad_to(mut self, offset: usize) -> Self {
        self.bytes.resize(offset, 0);
        self
    }
}
