//! The bits between two flips: a motif of period 16, exclusive-or the digits of a fraction N / g.
//!
//! The digits come in one of three ways.
//!
//! - A kernel that multiplies takes N times a stored row of the digits of 1 / g.
//! - Any other divides out 2k words. Since g(x)^64 = g(x^64), whole words obey the recurrence g as
//!   the bits do, and it runs as p and then q: eight loads for each word.
//! - The digits have the period M = 2^k - 1, so each later 2^k of them are the first 2^k, one bit
//!   further on. With k = 3, 10010111 goes on as 00101110 and then 01011100.

use crate::{
    engine::linear::{Line, Modulus, PIECE, Series, Shifted},
    kernel::{BLOCK, Instructions},
    rule::{Exponents, Lift, repeated},
};

/// A stretch of this many bytes is worth starting at the edge of a cache line.
const WORTH_ALIGNING: usize = 2048;

/// The stream from the start of a byte up to a flip.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub lift: &'a Lift,
    pub g: Modulus,
    pub series: &'a Series,
    pub numerator: u64,
    pub motif: u16,
    pub lsb_first: bool,
    /// Exclusive-ored into its last 16 bits. Unless it is 0, the stretch is a round of whole blocks
    /// that is too short to align.
    pub correction: u16,
    /// The index of its first byte, and that of the bit after it.
    pub at: usize,
    pub end: usize,
}

impl Stretch<'_> {
    #[inline(always)]
    pub fn put<I: Instructions>(mut self, with: I, line: &mut impl Line) {
        let unit = if I::MULTIPLIES_ROWS { BLOCK } else { 8 };
        if I::MULTIPLIES_ROWS && self.size(1) >= WORTH_ALIGNING {
            self.align(with, line);
        }
        let (size, period) = (self.size(unit), (1 << self.lift.k) / 8);
        let repeats = I::WORTH_COPYING.contains(&period) && period + BLOCK < size;
        let computed = if repeats { period + BLOCK } else { size };
        if I::MULTIPLIES_ROWS {
            self.multiply(with, line, computed);
        } else {
            self.recur(with, line, computed);
        }
        if repeats {
            self.repeat(line, period, size);
        }
    }

    /// The bytes that it takes, rounded up to a multiple of `unit`.
    #[inline(always)]
    fn size(&self, unit: usize) -> usize {
        (self.end.div_ceil(8) - self.at).next_multiple_of(unit)
    }

    #[inline(always)]
    fn put_piece(
        &self,
        line: &mut impl Line,
        done: usize,
        size: usize,
        make: impl FnOnce(&[u8], &mut [u8]),
    ) {
        let at = self.at + done;
        line.put(
            at,
            size,
            self.end,
            #[inline(always)]
            |before, out| {
                make(before, out);
                if self.correction != 0 && 8 * (at + size) == self.end {
                    let [first, second] = if self.lsb_first {
                        self.correction.reverse_bits().to_le_bytes()
                    } else {
                        self.correction.to_be_bytes()
                    };
                    (out[size - 2], out[size - 1]) =
                        (out[size - 2] ^ first, out[size - 1] ^ second);
                }
            },
        );
    }

    /// The motif as it lies in eight bytes of memory.
    #[inline(always)]
    fn in_memory(motif: u16) -> u64 {
        repeated(motif).to_be()
    }

    #[inline(always)]
    fn align(&mut self, with: impl Instructions, line: &mut impl Line) {
        let skipped = (line.bytes().as_ptr().addr() + self.at).wrapping_neg() % BLOCK;
        self.multiply(with, line, BLOCK);
        let power = self.series.power(with, self.g, skipped);
        self.numerator = self.g.times(with, self.numerator, power);
        self.motif = self.motif.rotate_left(8 * skipped as u32);
        self.at += skipped;
    }

    #[inline(always)]
    fn multiply(&self, with: impl Instructions, line: &mut impl Line, size: usize) {
        let (motif, mut numerator, mut done) = (Self::in_memory(self.motif), self.numerator, 0);
        loop {
            let piece = (size - done).min(PIECE);
            self.put_piece(
                line,
                done,
                piece,
                #[inline(always)]
                |_, out| self.series.write(with, numerator, motif, self.lsb_first, out),
            );
            done += piece;
            if done == size {
                return;
            }
            numerator = self.g.times(with, numerator, self.series.leap);
        }
    }

    #[inline(always)]
    fn recur(&self, with: impl Instructions, line: &mut impl Line, size: usize) {
        // The last words of the digits, and of their image under q, which obeys p.
        let (mut digits, mut image) = ([0; 32], [0; 32]);
        let sum = |words: &[u64; 32], index: usize, lags: Exponents| {
            lags.iter().fold(0, |sum, &lag| sum ^ words[index.wrapping_sub(lag.into()) % 32])
        };
        let (p, q, degree) = (self.lift.p(), self.lift.q(), 2 * usize::from(self.lift.k));
        let (motif, mut numerator) = (repeated(self.motif), self.numerator);
        for done in (0..size).step_by(PIECE) {
            self.put_piece(line, done, (size - done).min(PIECE), |_, out| {
                for (index, place) in (done / 8..).zip(out.chunks_exact_mut(8)) {
                    let earlier = sum(&digits, index, p);
                    let word = if index < degree {
                        self.g.take_digits(with, &mut numerator)
                    } else {
                        sum(&image, index, q) ^ earlier
                    };
                    (digits[index % 32], image[index % 32]) = (word, word ^ earlier);
                    place.copy_from_slice(&(word ^ motif).to_be_bytes());
                }
                if self.lsb_first {
                    with.reverse_bits(out);
                }
            });
        }
    }

    /// Copies the first `period` bytes and a block, which are 2^k bits and more, up to `size`.
    #[inline(always)]
    fn repeat(&self, line: &mut impl Line, period: usize, size: usize) {
        let reversed = self.motif.reverse_bits();
        // Only the last block can pass the end, or need the correction.
        let (mut done, last_block) = (period + BLOCK, size - BLOCK);
        while done < size {
            let (turns, within) = (done >> period.trailing_zeros(), done & (period - 1));
            // Eight turns on, the digits have moved a whole byte, and need no shift.
            let (source, moved, room) = match done.checked_sub(8 * period) {
                Some(earlier) => (8 * (earlier + 1), 8, 7 * period),
                None => (8 * within + turns, turns, period - within),
            };
            let change = Self::in_memory(if self.lsb_first {
                (reversed ^ reversed.rotate_right(moved as u32)).swap_bytes()
            } else {
                self.motif ^ self.motif.rotate_left(moved as u32)
            });
            let copy = Shifted { source: 8 * self.at + source, lsb_first: self.lsb_first, change };
            let piece = room.min(if done < last_block { last_block } else { size } - done);
            if done < last_block {
                line.put_copy(self.at + done, piece, copy);
            } else {
                self.put_piece(
                    line,
                    done,
                    piece,
                    #[inline(always)]
                    |before, out| _ = copy.onto(before, out),
                );
            }
            done += piece;
        }
    }
}
