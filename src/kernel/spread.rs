//! Packed symbols spread over whole vectors, by a table that is small enough for registers.
//!
//! Every block takes the same number of bits, so one set of shuffles serves them all. With 3-bit
//! symbols and 16-byte entries a block takes 12 bits: the blocks start at bytes 0, 1, 3 and 4, and
//! every second one has a *phase* of 4 bits in its first byte.

use super::BLOCK;

/// The packed bytes that a vector kernel loads for a block, however few of them it needs.
const LOADED: usize = 32;
/// One byte can give any offset in such a table.
const MAX_TABLE: usize = 256;

/// How each byte of a block follows from packed symbols.
#[repr(C, align(64))]
#[cfg_attr(not(avx512_kernel), allow(dead_code))]
pub(crate) struct Spread {
    /// The packed byte in which its symbol starts, and the symbol's first bit there.
    pub(super) sources: [u8; BLOCK],
    pub(super) firsts: [u8; BLOCK],
    /// For each eight bytes, the packed bytes from their first symbol on, as a little-endian word.
    pub(super) words: [u8; BLOCK],
    /// How far that word must turn to the right for the symbol to be its entry's offset.
    pub(super) turns: [u8; BLOCK],
    /// Its own offset in the entry.
    pub(super) offsets: [u8; BLOCK],
    pub(super) table: [u8; MAX_TABLE],
    pub(super) bits: usize,
    pub(super) entry_size: usize,
    /// The bits that a block takes.
    step: usize,
}

impl Spread {
    /// `table` has an entry for each symbol of so many `bits`. There is a spread only if the table is
    /// small, its entries have 1, 2, 4, 8 or 16 bytes, and one load holds the bits of a block.
    pub const fn new(bits: usize, table: &[u8]) -> Option<Self> {
        const NONE: [u8; BLOCK] = [0; BLOCK];
        let entry_size = table.len() >> bits;
        if table.len() > MAX_TABLE || entry_size > 16 || !entry_size.is_power_of_two() {
            return None;
        }
        let step = BLOCK / entry_size * bits;
        if step > 8 * LOADED {
            return None;
        }
        let [mut sources, mut firsts, mut words, mut turns, mut offsets] = [NONE; 5];
        let (scale, mut copy, mut byte) = (entry_size.ilog2() as usize, [0; MAX_TABLE], 0);
        while byte < BLOCK {
            let (start, word) = ((byte >> scale) * bits, ((byte & !7) >> scale) * bits / 8);
            (sources[byte], firsts[byte]) = ((start / 8) as u8, 0x80 >> (start % 8));
            words[byte] = (word + 7 - byte % 8) as u8;
            turns[byte] = ((8 * word + 128 - start - bits - scale) % 64) as u8;
            offsets[byte] = (byte & (entry_size - 1)) as u8;
            byte += 1;
        }
        byte = 0;
        while byte < table.len() {
            (copy[byte], byte) = (table[byte], byte + 1);
        }
        Some(Self { sources, firsts, words, turns, offsets, table: copy, bits, entry_size, step })
    }

    /// The fewest packed bytes that hold whole symbols, and the bytes that they become.
    pub fn unit(&self) -> (usize, usize) {
        let twos = self.bits.trailing_zeros();
        (self.bits >> twos, (8 * self.entry_size) >> twos)
    }

    /// Calls `write` for as many whole blocks as have enough to load, and returns the bytes written.
    /// `write` is given the packed bytes from a block's first on, and its phase.
    #[cfg(avx2_kernel)]
    #[inline(always)]
    pub(super) fn each_block(
        &self,
        mut packed: &[u8],
        out: &mut [u8],
        write: impl Fn(&[u8; LOADED], usize, &mut [u8; BLOCK]),
    ) -> usize {
        // Four at a time, since the tests of one block would take longer than its work.
        let step = self.step.min(8 * LOADED);
        let (last, mut written) = (3 * step / 8, 0);
        for four in out.chunks_exact_mut(4 * BLOCK) {
            let Some(sources) = packed.get(..last + LOADED) else { break };
            for (index, block) in four.chunks_exact_mut(BLOCK).enumerate() {
                // The limits change nothing, but let the compiler drop its tests of bounds.
                let source = sources[(index * step / 8).min(last)..].first_chunk();
                let block = block.try_into().expect("a whole block");
                write(source.expect("a whole load"), index % 2 * step % 8, block);
            }
            (packed, written) = (&packed[step / 2..], written + 4 * BLOCK);
        }
        written
    }
}
