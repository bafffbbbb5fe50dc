//! Packed symbols spread over whole vectors, by a table that is small enough for registers.

use super::BLOCK;

/// The packed bytes that a vector kernel loads for each block, however few of them it needs.
const LOADED: usize = 16;

/// How each byte of a block follows from packed symbols.
#[repr(C, align(64))]
#[cfg_attr(not(avx512_kernel), allow(dead_code))]
pub(crate) struct Spread {
    /// The packed byte that holds its symbol, and the symbol's first bit there.
    pub(super) sources: [u8; BLOCK],
    pub(super) firsts: [u8; BLOCK],
    /// How far its eight sources must turn to the right for the symbol to be its entry's offset.
    pub(super) turns: [u8; BLOCK],
    /// Its own offset in the entry.
    pub(super) offsets: [u8; BLOCK],
    pub(super) table: [u8; 2 * BLOCK],
    pub(super) bits: usize,
    pub stride: usize,
    pub(super) entry_size: usize,
    /// The packed bytes that a block takes.
    step: usize,
}

impl Spread {
    /// `table` has an entry for each symbol of so many `bits`, which ends each `stride` bits. There is
    /// a spread only if the table is small, no symbol crosses a byte, and a block takes whole bytes.
    pub const fn new(bits: usize, stride: usize, table: &[u8]) -> Option<Self> {
        const NONE: [u8; BLOCK] = [0; BLOCK];
        let entry_size = table.len() >> bits;
        if table.len() > 2 * BLOCK || entry_size > 16 || !(stride * entry_size).is_power_of_two() {
            return None;
        }
        let (scale, step) = (entry_size.ilog2() as usize, BLOCK / 8 * stride / entry_size);
        if step == 0 || step > LOADED {
            return None;
        }
        let (mut sources, mut firsts, mut turns, mut offsets) = (NONE, NONE, NONE, NONE);
        let (mut copy, mut byte) = ([0; 2 * BLOCK], 0);
        while byte < BLOCK {
            let start = (byte >> scale) * stride + stride - bits;
            (sources[byte], firsts[byte]) = ((start / 8) as u8, 0x80 >> (start % 8));
            turns[byte] = ((8 * byte + 72 - start % 8 - bits - scale) % 64) as u8;
            offsets[byte] = (byte & (entry_size - 1)) as u8;
            byte += 1;
        }
        byte = 0;
        while byte < table.len() {
            (copy[byte], byte) = (table[byte], byte + 1);
        }
        Some(Self { sources, firsts, turns, offsets, table: copy, bits, stride, entry_size, step })
    }

    /// The bytes that each packed byte becomes.
    pub fn growth(&self) -> usize {
        BLOCK / self.step
    }

    /// Calls `write` for as many whole blocks as have enough to load, and returns the bytes taken.
    #[cfg(avx2_kernel)]
    #[inline(always)]
    pub(super) fn each_block(
        &self,
        packed: &[u8],
        out: &mut [u8],
        write: impl Fn(&[u8; LOADED], &mut [u8; BLOCK]),
    ) -> usize {
        // Four at a time, since the tests of one block would take longer than its work.
        let (step, mut rest) = (self.step.min(LOADED), packed);
        for four in out.chunks_exact_mut(4 * BLOCK) {
            let Some(sources) = rest.get(..3 * step + LOADED) else { break };
            for (index, block) in four.chunks_exact_mut(BLOCK).enumerate() {
                if let (Some(source), Ok(block)) =
                    (sources[index * step..].first_chunk(), block.try_into())
                {
                    write(source, block);
                }
            }
            rest = &rest[4 * step..];
        }
        packed.len() - rest.len()
    }
}
