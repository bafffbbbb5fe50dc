//! Symbols of 1 to 8 bits, each of which copies an entry of the caller's table.
//!
//! Small entries would take a store each, so a long fill first *widens* the table: two symbols of
//! `a b` are one symbol of `aa ab ba bb`.

use super::Unit;
use crate::Error;

/// The room for the wider tables, of which the last takes most. They stay in the first cache.
pub(crate) const WIDE_ROOM: usize = 5 << 10;

#[derive(Clone, Copy)]
pub(crate) struct Symbols<'a> {
    bits: usize,
    table: &'a [u8],
}

/// Runs `$work` with an entry's size, in a copy of its own for each size that is one store.
macro_rules! with_entry_size {
    ($symbols:expr, |$size:ident| $work:expr) => {
        with_entry_size!($symbols.entry_size(), $size, $work, 1 2 4 8 16 32 64)
    };
    ($value:expr, $size:ident, $work:expr, $($constant:literal)*) => {
        match $value {
            $($size @ $constant if cfg!(feature = "fast") => $work,)*
            $size => $work,
        }
    };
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

    /// The widest table that fits `room` and is worth making for `size` bytes of output.
    pub fn widened(mut self, size: usize, mut room: &'a mut [u8]) -> Self {
        while self.bits <= 4 && self.entry_size() < 64 {
            let wide_size = self.table.len() << (self.bits + 1);
            if wide_size > room.len().min(size / 8) {
                break;
            }
            let wide;
            (wide, room) = room.split_at_mut(wide_size);
            with_entry_size!(self, |size| pair_up(self.table, size, wide));
            self = Self { bits: 2 * self.bits, table: wide };
        }
        self
    }

    /// Fills `out`, which may end within an entry. Eight spare bytes follow the bits in `packed`.
    pub fn encode(self, packed: &[u8], out: &mut [u8]) {
        with_entry_size!(self, |size| self.look_up(size, packed, out));
    }

    #[inline(always)]
    fn look_up(self, size: usize, packed: &[u8], out: &mut [u8]) {
        let Self { bits, table } = self;
        let entry = |symbol: usize| &table[symbol * size..][..size];
        let mut done = 0;
        if cfg!(feature = "fast") && bits == 8 {
            let table = &table[..256 * size];
            for (place, &symbol) in out.chunks_exact_mut(size).zip(packed) {
                place.copy_from_slice(&table[usize::from(symbol) * size..][..size]);
            }
            done = out.len() / size;
        } else if cfg!(feature = "fast") && size <= 64 {
            for (index, eight) in out.chunks_exact_mut(8 * size).enumerate() {
                let bytes = packed[index * bits..].first_chunk().expect("there are spare bytes");
                let mut word = u64::from_be_bytes(*bytes);
                for place in eight.chunks_exact_mut(size) {
                    word = word.rotate_left(bits as u32);
                    place.copy_from_slice(entry(word as usize & ((1 << bits) - 1)));
                }
            }
            done = out.len() / (8 * size) * 8;
        }
        for (index, place) in (done..).zip(out[done * size..].chunks_mut(size)) {
            let symbol = crate::bits::word_at(packed, index * bits) >> (64 - bits);
            place.copy_from_slice(&entry(symbol as usize)[..place.len()]);
        }
    }
}

#[inline(always)]
fn pair_up(table: &[u8], size: usize, wide: &mut [u8]) {
    for (row, first) in wide.chunks_exact_mut(2 * table.len()).zip(table.chunks_exact(size)) {
        for (pair, second) in row.chunks_exact_mut(2 * size).zip(table.chunks_exact(size)) {
            pair[..size].copy_from_slice(first);
            pair[size..].copy_from_slice(second);
        }
    }
}
