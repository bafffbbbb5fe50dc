//! Earlier bits again, from any bit on, in loops that vectorise. Words are in the host's byte order.

use crate::bits::shift_bytes;

#[derive(Clone, Copy)]
pub(in crate::engine) struct Shifted {
    /// The index of the first bit.
    pub source: usize,
    pub lsb_first: bool,
    /// Exclusive-ored into each word.
    pub change: u64,
}

impl Shifted {
    /// Gives the target its size in words of `bytes`, and returns the bits in which it differs.
    #[inline(always)]
    pub fn onto(self, bytes: &[u8], target: impl Target) -> u64 {
        let (bytes, size, shift) = (&bytes[self.source / 8..], target.size(), self.source % 8);
        if shift == 0 {
            return target.take_words(words(&bytes[..size]).map(|word| word ^ self.change));
        }
        let (first, next) = (&bytes[..size], &bytes[1..][..size]);
        let (high, low, shift) =
            if self.lsb_first { (next, first, 8 - shift) } else { (first, next, shift) };
        let pairs = words(high).zip(words(low));
        target.take_words(pairs.map(|(high, low)| shift_bytes(high, low, shift) ^ self.change))
    }
}

#[inline(always)]
pub(in crate::engine) fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.chunks_exact(8).map(|word| u64::from_ne_bytes(word.try_into().unwrap_or_default()))
}

/// Whole words to write, or to compare.
pub(in crate::engine) trait Target {
    fn size(&self) -> usize;

    /// Returns the bits in which the target then differs from some word.
    fn take_words(self, words: impl Iterator<Item = u64>) -> u64;
}

impl Target for &mut [u8] {
    #[inline(always)]
    fn size(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn take_words(self, words: impl Iterator<Item = u64>) -> u64 {
        for (place, word) in self.chunks_exact_mut(8).zip(words) {
            place.copy_from_slice(&word.to_ne_bytes());
        }
        0
    }
}

impl Target for &[u8] {
    #[inline(always)]
    fn size(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn take_words(self, others: impl Iterator<Item = u64>) -> u64 {
        let mut differences = 0;
        for (word, other) in words(self).zip(others) {
            differences |= word ^ other;
        }
        differences
    }
}
