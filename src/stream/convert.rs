//! The stream's bits on their way to a caller's format.

use super::Stream;
use crate::{
    bits::Packing,
    format::{Format, Layout, Symbols, Unit},
    kernel::BLOCK,
};

/// The most packed bytes that are made at a time. They should stay in the cache.
const MAX_PIECE: usize = 64 << 10;

/// Is given packed bits with a spare block after them, their count, and their part of the buffer.
type Encoder<'a> = &'a dyn Fn(&[u8], usize, &mut [u8]);

impl Stream {
    /// `buffer` has exactly the size of `bit_count` bits.
    pub fn fill_as(&mut self, invert: u8, layout: Layout, bit_count: usize, buffer: &mut [u8]) {
        let (kernel, lsb_first) = (self.kernel, layout == Layout::Fixed(Format::PackedLsb));
        if layout == Layout::Fixed(Format::PackedMsb) || (lsb_first && cfg!(feature = "fast")) {
            return self.fill_bits(Packing { invert, lsb_first }, bit_count, buffer);
        }
        self.fill_through(invert, layout.unit(), bit_count, buffer, &|packed, count, out| {
            layout.encode(kernel, packed, count, out)
        });
    }

    /// As [`Self::fill_as`].
    pub fn fill_symbols(&mut self, invert: u8, symbols: Symbols, bit_count: usize, out: &mut [u8]) {
        let is_worth_vectors = cfg!(avx2_kernel) && out.len() >= Format::PIECE;
        let (kernel, spread) =
            (self.kernel, if is_worth_vectors { &symbols.spread() } else { &None });
        let spread = spread.as_ref();
        self.fill_through(invert, symbols.unit(), bit_count, out, &|packed, _, out| {
            symbols.encode(kernel, spread, packed, out)
        });
    }

    /// Has `encode` fill `buffer` a piece at a time.
    fn fill_through(
        &mut self,
        invert: u8,
        unit: Unit,
        mut bit_count: usize,
        mut buffer: &mut [u8],
        encode: Encoder,
    ) {
        let packing = Packing { invert, lsb_first: false };
        // The end of a large buffer holds the packed bits for its start, in far larger pieces than
        // the stack could.
        while cfg!(feature = "fast") && bit_count >= 8 * 2 * Format::PIECE {
            let room = (buffer.len() - BLOCK) / unit.size.saturating_add(unit.packed);
            let units = room.min(MAX_PIECE / unit.packed) / BLOCK * BLOCK;
            let size = units * unit.packed;
            if size < 2 * Format::PIECE {
                break;
            }
            let out;
            (out, buffer) = buffer.split_at_mut(units * unit.size);
            let packed = buffer.rchunks_exact_mut(size + BLOCK).next().expect("there is room");
            self.fill(packing, &mut packed[..size]);
            packed[size..].fill(0);
            encode(packed, 8 * size, out);
            bit_count -= 8 * size;
        }
        let (mut packed, piece) = ([0; Format::PIECE + BLOCK], unit.piece(Format::PIECE));
        for out in buffer.chunks_mut(piece.size) {
            let count = bit_count.min(8 * piece.packed);
            self.fill_bits(packing, count, &mut packed[..count.div_ceil(8)]);
            encode(&packed, count, out);
            bit_count -= count;
        }
    }

    /// `packed` has exactly the size of `bit_count` bits.
    fn fill_bits(&mut self, packing: Packing, bit_count: usize, packed: &mut [u8]) {
        let (whole, partial) = packed.split_at_mut(bit_count / 8);
        self.fill(packing, whole);
        if let [last] = partial {
            let byte = (self.next_bits(bit_count % 8) >> 56) as u8;
            let invert = packing.invert & !(0xff >> (bit_count % 8));
            *last = Packing { invert: 0, ..packing }.convert(byte ^ invert);
        }
    }
}
