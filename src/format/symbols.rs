//! Symbols of 1 to 8 bits, each of which copies an entry of the caller's table.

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

    /// The table for vectors, if there is one and `size` bytes of output repay making it.
    pub fn spread(self, size: usize) -> Option<Spread> {
        (cfg!(avx2_kernel) && size >= Format::PIECE).then(|| Spread::new(self.bits, self.table))?
    }

    /// For any table. The symbols are first made words, one to a byte.
    #[inline(never)]
    fn look_up(self, kernel: Kernel, packed: &[u8], out: &mut [u8]) {
        let (mut symbols, size) = ([0; Format::PIECE], self.entry_size());
        for (index, out) in out.chunks_mut(size.saturating_mul(Format::PIECE)).enumerate() {
            let symbols = &mut symbols[..out.len() / size];
            let packed = &packed[index * Format::PIECE / 8 * self.bits..];
            Words::in_bytes(self.bits).encode(kernel, packed, symbols);
            match if cfg!(feature = "fast") { size } else { 0 } {
                1 => self.copy_small::<1>(symbols, out),
                2 => self.copy_small::<2>(symbols, out),
                4 => self.copy_small::<4>(symbols, out),
                8 => self.copy_small::<8>(symbols, out),
                16 => self.copy_small::<16>(symbols, out),
                _ => copy_entries(self.table, size, symbols, out),
            }
        }
    }

    /// With an entry for every byte, each symbol is one load and one store, with no test of bounds.
    fn copy_small<const SIZE: usize>(self, symbols: &[u8], out: &mut [u8]) {
        let mut entries = [[0; SIZE]; 256];
        entries.as_flattened_mut()[..self.table.len()].copy_from_slice(self.table);
        copy_entries(entries.as_flattened(), SIZE, symbols, out);
    }
}

#[inline(always)]
fn copy_entries(table: &[u8], size: usize, symbols: &[u8], out: &mut [u8]) {
    for (place, &symbol) in out.chunks_exact_mut(size).zip(symbols) {
        place.copy_from_slice(&table[usize::from(symbol) * size..][..size]);
    }
}

/// Fills `out` with whole entries. A spare block follows the bits in `packed`.
pub(crate) struct EncodeSymbols<'a> {
    pub kernel: Kernel,
    pub symbols: Symbols<'a>,
    pub spread: Option<&'a Spread>,
    pub packed: &'a [u8],
    pub out: &'a mut [u8],
}

impl Task for EncodeSymbols<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        let Self { kernel, symbols, spread, packed, out } = self;
        spread_or(instructions, spread, packed, out, |packed, out| {
            symbols.look_up(kernel, packed, out)
        });
    }
}
