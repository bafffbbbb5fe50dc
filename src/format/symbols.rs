//! Symbols of 1 to 8 bits, each of which copies an entry of the caller's table.
//!
//! Vectors spread small tables straight from the packed bits. For any other, the symbols first
//! become words, one to a byte.

use super::{Format, Unit, Words, samples::spread_or};
use crate::{
    Error, Kernel,
    kernel::{Instructions, Spread, Task},
};

#[derive(Clone, Copy)]
pub(crate) struct Symbols<'a> {
    bits: usize,
    table: &'a [u8],
}

impl<'a> Symbols<'a> {
    /// An entry is a whole number of items of `item_size` bytes.
    pub fn new(bits: u32, table: &'a [u8], item_size: usize) -> Result<Self, Error> {
        if !(1..=8).contains(&bits) {
            Err(Error::SymbolBits)
        } else if table.is_empty() || table.len() % (item_size << bits) != 0 {
            Err(Error::TableSize)
        } else {
            Ok(Self { bits: bits as usize, table })
        }
    }

    fn entry_size(self) -> usize {
        self.table.len() >> self.bits
    }

    pub fn size_for(self, bit_count: usize) -> Result<usize, Error> {
        super::size_of_entries(bit_count, self.bits, self.entry_size())
    }

    /// Eight symbols.
    pub fn unit(self) -> Unit {
        Unit { packed: self.bits, size: self.entry_size().saturating_mul(8) }
    }

    /// The table for vectors, if it suits them.
    pub fn spread(self) -> Option<Spread> {
        Spread::new(self.bits, self.table)
    }

    /// Fills `out` with whole entries. A spare block follows the bits in `packed`.
    pub fn encode(self, kernel: Kernel, spread: Option<&Spread>, packed: &[u8], out: &mut [u8]) {
        let plain = &|packed: &[u8], out: &mut [u8]| {
            let is_long = cfg!(feature = "fast") && out.len() > Format::PIECE;
            match self.entry_size() {
                1 if is_long => self.copy_small::<1>(kernel, packed, out),
                2 if is_long => self.copy_small::<2>(kernel, packed, out),
                4 if is_long => self.copy_small::<4>(kernel, packed, out),
                8 if is_long => self.copy_small::<8>(kernel, packed, out),
                16 if is_long => self.copy_small::<16>(kernel, packed, out),
                size => self.copy_entries(self.table, size, kernel, packed, out),
            }
        };
        kernel.run(SpreadOr { spread, packed, out, plain });
    }

    /// With an entry for every byte, each symbol is one load and one store, with no test of bounds.
    #[inline(never)]
    fn copy_small<const SIZE: usize>(self, kernel: Kernel, packed: &[u8], out: &mut [u8]) {
        let mut entries = [[0; SIZE]; 256];
        entries.as_flattened_mut()[..self.table.len()].copy_from_slice(self.table);
        self.copy_entries(entries.as_flattened(), SIZE, kernel, packed, out);
    }

    #[inline(always)]
    fn copy_entries(
        self,
        table: &[u8],
        size: usize,
        kernel: Kernel,
        packed: &[u8],
        out: &mut [u8],
    ) {
        let mut symbols = [0; Format::PIECE];
        for (index, out) in out.chunks_mut(size.saturating_mul(Format::PIECE)).enumerate() {
            let packed = &packed[index * Format::PIECE / 8 * self.bits..];
            Words::in_bytes(self.bits).encode(kernel, packed, &mut symbols[..out.len() / size]);
            for (place, &symbol) in out.chunks_exact_mut(size).zip(&symbols) {
                place.copy_from_slice(&table[usize::from(symbol) * size..][..size]);
            }
        }
    }
}

struct SpreadOr<'a> {
    spread: Option<&'a Spread>,
    packed: &'a [u8],
    out: &'a mut [u8],
    plain: &'a dyn Fn(&[u8], &mut [u8]),
}

impl Task for SpreadOr<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        spread_or(instructions, self.spread, self.packed, self.out, self.plain);
    }
}
