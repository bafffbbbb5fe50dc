//! The digits of any fraction N / g, as N times a stored row of the digits of 1 / g.

use super::{Modulus, PIECE};
use crate::kernel::{Instructions, Portable, ROW_WORDS, Row};

#[derive(Clone)]
pub(in crate::engine) struct Series {
    row: Row,
    /// x to the number of bits in a piece.
    pub leap: u64,
}

impl Series {
    pub const BLANK: Self = Self { row: [0; ROW_WORDS], leap: 0 };

    pub fn configure(&mut self, g: Modulus) {
        let mut numerator = 1;
        for (index, word) in self.row.iter_mut().enumerate() {
            if index == PIECE / 8 {
                self.leap = numerator;
            }
            *word = g.take_digits(Portable, &mut numerator);
        }
    }

    /// x to the number of bits in less than a block of bytes.
    #[inline(always)]
    pub fn power(&self, with: impl Instructions, g: Modulus, bytes: usize) -> u64 {
        let pair = &self.row[..][bytes / 8..][..2];
        let pair = (u128::from(pair[0]) << 64) | u128::from(pair[1]);
        g.numerator(with, (pair << (bytes % 8 * 8) >> 64) as u64)
    }

    /// Writes up to a piece, in whole blocks, exclusive-ored with `pattern` as it lies in memory.
    #[inline(always)]
    pub fn write(
        &self,
        with: impl Instructions,
        numerator: u64,
        pattern: u64,
        lsb_first: bool,
        out: &mut [u8],
    ) {
        with.multiply_row(numerator, &self.row, pattern, out);
        if lsb_first {
            with.reverse_bits(out);
        }
    }
}
