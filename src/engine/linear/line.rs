//! Where the bits go: into a buffer, or against received bits. One fill serves both.

use super::copy::{Shifted, Target, words};
use crate::{bits, kernel::BLOCK};

/// The bytes that are computed at a time.
pub(in crate::engine) const PIECE: usize = 1024;

pub(in crate::engine) trait Line {
    /// The most steps between two calls of [`Self::agrees`].
    const MAX_STEPS: u64;
    const WRITES: bool;

    fn bytes(&self) -> &[u8];

    /// Has `make` write up to a piece of bytes for index `at` on. It is also given the bytes before those.
    /// Only the bits before the bit index `end` count, and less than a block lies past that.
    fn put(&mut self, at: usize, size: usize, end: usize, make: impl FnOnce(&[u8], &mut [u8]));

    /// Puts a copy of earlier bits. All of it counts.
    fn put_copy(&mut self, at: usize, size: usize, copy: Shifted);

    /// Puts words as they lie in memory.
    fn put_words(&mut self, at: usize, words: &[u64]);

    /// Whether the line holds all that was put.
    fn agrees(&self) -> bool;
}

pub(in crate::engine) struct Buffer<'a>(pub &'a mut [u8]);

impl Line for Buffer<'_> {
    const MAX_STEPS: u64 = u64::MAX;
    const WRITES: bool = true;

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.0
    }

    #[inline(always)]
    fn put(&mut self, at: usize, size: usize, _: usize, make: impl FnOnce(&[u8], &mut [u8])) {
        let (before, rest) = self.0.split_at_mut(at);
        make(before, &mut rest[..size]);
    }

    #[inline(always)]
    fn put_copy(&mut self, at: usize, size: usize, copy: Shifted) {
        let (before, rest) = self.0.split_at_mut(at);
        copy.onto(before, &mut rest[..size]);
    }

    #[inline(always)]
    fn put_words(&mut self, at: usize, words: &[u64]) {
        (&mut self.0[at..][..8 * words.len()]).take_words(words.iter().copied());
    }

    #[inline(always)]
    fn agrees(&self) -> bool {
        true
    }
}

#[repr(C, align(64))]
pub(in crate::engine) struct Received<'a> {
    expected: [u8; PIECE],
    bytes: &'a [u8],
    lsb_first: bool,
    differences: u64,
}

impl<'a> Received<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8], lsb_first: bool) -> Self {
        Self { expected: [0; PIECE], bytes, lsb_first, differences: 0 }
    }
}

impl Line for Received<'_> {
    /// The work that one wrong bit can waste.
    const MAX_STEPS: u64 = 1 << 18;
    const WRITES: bool = false;

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.bytes
    }

    #[inline(always)]
    fn put(&mut self, at: usize, size: usize, end: usize, make: impl FnOnce(&[u8], &mut [u8])) {
        debug_assert!(size % 8 == 0 && 8 * (at + size) < end + 8 * BLOCK);
        let (before, rest) = self.bytes.split_at(at);
        make(before, &mut self.expected[..size]);
        let (bit_count, expected) = ((end - 8 * at).min(8 * size), &self.expected[..size]);
        let whole = bit_count / 64 * 8;
        self.differences |= rest[..whole].take_words(words(&expected[..whole]));
        if bit_count % 64 != 0 {
            let last = bits::word_at(expected, 8 * whole) ^ bits::word_at(rest, 8 * whole);
            let first_low = ((1u64 << (bit_count % 64)) - 1).swap_bytes();
            self.differences |=
                last & if self.lsb_first { first_low } else { bits::top(bit_count % 64) };
        }
    }

    #[inline(always)]
    fn put_copy(&mut self, at: usize, size: usize, copy: Shifted) {
        self.differences |= copy.onto(self.bytes, &self.bytes[at..][..size]);
    }

    #[inline(always)]
    fn put_words(&mut self, at: usize, words: &[u64]) {
        self.differences |= self.bytes[at..][..8 * words.len()].take_words(words.iter().copied());
    }

    #[inline(always)]
    fn agrees(&self) -> bool {
        self.differences == 0
    }
}
