//! Guest pages in one flat host mapping, with a table that says which may be used without further checks.
//!
//! Page `p` of the guest lies at `p & mask` in the window. With 4 GiB of window that is the identity; a smaller
//! one is shared, and [`Memory`](super::Memory) gives each of its pages to the first guest page that asks.

#![allow(unsafe_code)]

use std::marker::PhantomData;

use memmap2::{MmapMut, MmapOptions};

use crate::program::memory_map::PAGE;

pub const READABLE: u8 = 1;
pub const WRITABLE: u8 = 2;
/// One byte of flags for each guest page precedes the window. The table is eight times as long as that, and the rest
/// stays zero: compiled code rotates the low bits of an address to the top of its index, to check alignment for free.
pub const TABLE_BYTES: usize = 8 << 20;

pub struct Window {
    mapping: Mapping,
    mask: u32,
}

enum Mapping {
    Reserved(MmapMut),
    /// The last resort, when no mapping can be had.
    Allocated(Vec<u8>),
}

impl Window {
    /// The largest window that the host grants, up to `bytes`, which is a power of two.
    pub fn new(mut bytes: u64) -> Self {
        while bytes > u64::from(PAGE) {
            let length = usize::try_from(bytes).ok().and_then(|bytes| bytes.checked_add(TABLE_BYTES));
            if let Some(Ok(mapping)) = length.map(|length| MmapOptions::new().len(length).no_reserve_swap().map_anon())
            {
                // A huge page would make the first touch of each segment cost 2 MiB.
                #[cfg(target_os = "linux")]
                let _ = mapping.advise(memmap2::Advice::NoHugePage);
                return Self { mapping: Mapping::Reserved(mapping), mask: (bytes - 1) as u32 };
            }
            // A quarter, to leave the rest of the process some room under the same limit.
            bytes /= 4;
        }
        Self { mapping: Mapping::Allocated(vec![0; TABLE_BYTES + PAGE as usize]), mask: PAGE - 1 }
    }

    fn bytes(&self) -> &[u8] {
        match &self.mapping {
            Mapping::Reserved(mapping) => mapping,
            Mapping::Allocated(bytes) => bytes,
        }
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        match &mut self.mapping {
            Mapping::Reserved(mapping) => mapping,
            Mapping::Allocated(bytes) => bytes,
        }
    }

    pub fn mask(&self) -> u32 {
        self.mask
    }

    pub fn flags(&self, address: u32) -> u8 {
        self.bytes()[(address / PAGE) as usize]
    }

    pub fn set_flags(&mut self, address: u32, flags: u8) {
        self.bytes_mut()[(address / PAGE) as usize] = flags;
    }

    fn page_start(&self, address: u32) -> usize {
        TABLE_BYTES + (address & self.mask & !(PAGE - 1)) as usize
    }

    pub fn page(&self, address: u32) -> &[u8] {
        &self.bytes()[self.page_start(address)..][..PAGE as usize]
    }

    pub fn page_mut(&mut self, address: u32) -> &mut [u8] {
        let start = self.page_start(address);
        &mut self.bytes_mut()[start..][..PAGE as usize]
    }

    #[inline]
    pub fn view(&mut self) -> View<'_> {
        View { mask: self.mask, table: self.bytes_mut().as_mut_ptr(), window: PhantomData }
    }
}

/// The fast way into a [`Window`]: small enough to stay in host registers.
pub struct View<'a> {
    table: *mut u8,
    mask: u32,
    window: PhantomData<&'a mut Window>,
}

impl View<'_> {
    #[inline(always)]
    pub fn reborrow(&mut self) -> View<'_> {
        View { table: self.table, mask: self.mask, window: PhantomData }
    }

    pub fn mask(&self) -> u32 {
        self.mask
    }

    pub fn as_mut_ptr(&mut self) -> *mut u8 {
        self.table
    }

    /// Where `N` bytes at `address` are, if they are aligned and their page has `flag`. `N` is 1, 2, 4 or 8.
    #[inline(always)]
    fn locate<const N: usize>(&self, address: u32, flag: u8) -> Option<*mut [u8; N]> {
        // SAFETY: the table has a byte for each of the 2^20 pages.
        let flags = unsafe { self.table.add((address / PAGE) as usize).read() };
        if flags & flag == 0 || !address.is_multiple_of(N as u32) {
            std::hint::cold_path();
            return None;
        }
        // SAFETY: the mapping extends `mask + 1` bytes past the table. That is a multiple of `N`, as is the masked
        // address, so all `N` bytes are inside.
        Some(unsafe { self.table.add(TABLE_BYTES + (address & self.mask) as usize) }.cast())
    }

    #[inline(always)]
    pub fn read<const N: usize>(&self, address: u32) -> Option<[u8; N]> {
        // SAFETY: `locate` gives a pointer into the mapping, which this view borrows.
        self.locate(address, READABLE).map(|bytes| unsafe { bytes.read() })
    }

    #[inline(always)]
    pub fn write<const N: usize>(&mut self, address: u32, value: [u8; N]) -> Option<()> {
        // SAFETY: `locate` gives a pointer into the mapping, which this view borrows exclusively.
        self.locate(address, WRITABLE).map(|bytes| unsafe { bytes.write(value) })
    }
}
