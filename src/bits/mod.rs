//! Bit strings packed MSB first, and windows of one word or many.

mod ring;
mod string;
#[cfg(feature = "fast")]
mod wide;
mod word;

pub(crate) use ring::{Ring, Runs};
pub(crate) use string::{BitString, Short, View};
#[cfg(feature = "fast")]
pub(crate) use wide::Wide;
pub(crate) use word::Word;

/// The largest order whose windows fit a `u64` with a bit to spare.
pub(crate) const MAX_WORD_ORDER: usize = 63;

#[inline]
pub(crate) fn get(bytes: &[u8], index: usize) -> bool {
    bytes[index / 8] & (0x80 >> (index % 8)) != 0
}

#[inline]
pub(crate) fn toggle(bytes: &mut [u8], index: usize) {
    bytes[index / 8] ^= 0x80 >> (index % 8);
}

/// A word whose top `count` bits are set, for `count` from 0 to 63.
#[inline]
pub(crate) const fn top(count: usize) -> u64 {
    !(u64::MAX >> count)
}

/// As [`top`], for any `count`.
pub(crate) const fn first(count: u64) -> u64 {
    if count < 64 { top(count as usize) } else { u64::MAX }
}

/// How far each set bit is from the top of `word`, nearest first.
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u64> {
    core::iter::from_fn(move || {
        let offset = word.leading_zeros();
        word ^= (1u64 << 63).checked_shr(offset)?;
        Some(offset.into())
    })
}

/// The complement-reverse of the 1 to 64 bits at the top of `word`.
#[inline]
pub(crate) const fn cr(word: u64, length: usize) -> u64 {
    (!word).reverse_bits() << (64 - length)
}

/// The 64 bits from `index` on. Bits past the end read as zero.
#[inline]
pub(crate) fn word_at(bytes: &[u8], index: usize) -> u64 {
    // Kept apart, or the usual case becomes a call to memcpy too.
    #[cold]
    #[inline(never)]
    fn near_end(bytes: &[u8], index: usize) -> u64 {
        word(&core::array::from_fn(|i| bytes.get(index / 8 + i).copied().unwrap_or(0)), index % 8)
    }
    #[inline(always)]
    fn word(&[ref first @ .., last]: &[u8; 9], shift: usize) -> u64 {
        (u64::from_be_bytes(*first) << shift) | (u64::from(last) << shift >> 8)
    }
    match bytes.get(index / 8..index / 8 + 9).and_then(|bytes| bytes.first_chunk()) {
        Some(bytes) => word(bytes, index % 8),
        None => near_end(bytes, index),
    }
}

/// The bytes of `source` from bit `shift`, which is 1 to 7. There is one fewer than in `source`.
#[inline]
fn shifted(source: &[u8], shift: usize) -> impl Iterator<Item = u8> {
    let pairs = source.iter().zip(&source[1..]);
    pairs.map(move |(high, low)| (high << (shift % 8)) | (low >> ((8 - shift) % 8)))
}

/// As [`shifted`], for eight bytes and the eight that start one later, by 0 to 7 bits. Each byte
/// keeps only bits that moved within it, so the byte order of the words does not matter.
#[inline(always)]
pub(crate) fn shift_bytes(high: u64, low: u64, shift: usize) -> u64 {
    let (kept, low) = (u64::from_ne_bytes([0xff << shift; 8]), low >> (8 - shift));
    low ^ (((high << shift) ^ low) & kept)
}

/// Fills `out` from bit `index` of `source`, each byte exclusive-ored with `invert`.
#[inline]
pub(crate) fn copy(source: &[u8], index: usize, invert: u8, out: &mut [u8]) {
    let source = &source[index / 8..];
    match (index % 8, invert) {
        (0, 0) => out.copy_from_slice(&source[..out.len()]),
        (0, _) => out.iter_mut().zip(source).for_each(|(to, from)| *to = from ^ invert),
        (shift, _) => {
            let bytes = shifted(&source[..=out.len()], shift);
            out.iter_mut().zip(bytes).for_each(|(to, from)| *to = from ^ invert);
        }
    }
}

/// How many leading bytes of `data` equal what [`copy`] would write.
pub(crate) fn matching_bytes(source: &[u8], index: usize, invert: u8, data: &[u8]) -> usize {
    // A stride is compared with no early exit, so that it vectorises.
    const STRIDE: usize = 512;
    let mut matched = 0;
    for stride in data.chunks(STRIDE) {
        let source = &source[index / 8 + matched..];
        let difference = |sum: u8, (left, right): (u8, &u8)| sum | (left ^ right ^ invert);
        let equal = match (index % 8, invert) {
            (0, 0) => source[..stride.len()] == *stride,
            (0, _) => source.iter().copied().zip(stride).fold(0, difference) == 0,
            (shift, _) => shifted(source, shift).zip(stride).fold(0, difference) == 0,
        };
        if !equal {
            let expected = |i: usize| (word_at(source, index % 8 + 8 * i) >> 56) as u8 ^ invert;
            return matched + (0..stride.len()).take_while(|&i| expected(i) == stride[i]).count();
        }
        matched += stride.len();
    }
    matched
}

/// Moves `count` bits from `index` to the start. It may overwrite up to eight bytes past them.
pub(crate) fn move_to_start(bytes: &mut [u8], index: usize, count: usize) {
    if cfg!(feature = "fast") && index % 8 == 0 {
        return bytes.copy_within(index / 8..(index + count).div_ceil(8), 0);
    }
    for start in (0..count).step_by(64) {
        let word = word_at(bytes, index + start);
        bytes[start / 8..][..8].copy_from_slice(&word.to_be_bytes());
    }
}

/// Fills `bytes` with copies of its first `period` bytes.
#[inline]
pub(crate) fn repeat_start(bytes: &mut [u8], period: usize) {
    let mut made = period;
    while made < bytes.len() {
        bytes.copy_within(..made.min(bytes.len() - made), made);
        made *= 2;
    }
}

/// Zeroes the bits of the last byte that lie past `bit_count`.
pub(crate) fn clear_padding(bytes: &mut [u8], bit_count: usize) {
    if bit_count % 8 != 0 {
        bytes[bit_count / 8] &= !(0xff >> (bit_count % 8));
    }
}

/// How a caller's packed bytes differ from the stream's own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Packing {
    /// Each byte is exclusive-ored with this.
    pub invert: u8,
    pub lsb_first: bool,
}

impl Packing {
    pub const PLAIN: Self = Self { invert: 0, lsb_first: false };

    /// The stream's byte for the caller's, or the caller's for the stream's.
    #[inline]
    pub fn convert(self, byte: u8) -> u8 {
        self.invert ^ if self.lsb_first { byte.reverse_bits() } else { byte }
    }

    /// The stream's window at `index` in the caller's bytes. It loads no byte outside the window,
    /// since a fill may not have written that one yet.
    pub fn window_at(self, bytes: &[u8], index: usize, order: usize) -> u64 {
        let bytes = &bytes[index / 8..(index + order).div_ceil(8)];
        let append = |word: u128, &byte: &u8| (word << 8) | u128::from(self.convert(byte));
        let word = bytes.iter().fold(0, append) >> ((index + order).wrapping_neg() % 8);
        (word as u64) << (64 - order)
    }
}

/// Appends to a bit string. A write may overwrite up to nine bytes past the end.
pub(crate) struct Sink<'a> {
    pub bytes: &'a mut [u8],
    /// The number of valid bits.
    pub end: usize,
}

impl Sink<'_> {
    /// Appends the top `count` bits of `word`.
    #[inline]
    pub fn push(&mut self, word: u64, count: usize) {
        let (place, phase) = (&mut self.bytes[self.end / 8..][..9], self.end % 8);
        let kept = (u64::from(place[0]) << 56) & top(phase);
        place[..8].copy_from_slice(&(kept | (word >> phase)).to_be_bytes());
        place[8] = (word << (8 - phase)) as u8;
        self.end += count;
    }
}
