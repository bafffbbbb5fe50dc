//! Writes of whole outputs, and of bits that start and end in the middle of a byte.

use crate::bits;

/// Writes the top `count` bits of `word` at `index`, and leaves the bits around them alone.
#[inline]
pub(super) fn put(bytes: &mut [u8], index: usize, word: u64, count: usize) {
    if count == 64 && index % 8 == 0 {
        bytes[index / 8..][..8].copy_from_slice(&word.to_be_bytes());
        return;
    }
    for bit in 0..count {
        if bits::get(bytes, index + bit) != (word << bit >> 63 == 1) {
            bits::toggle(bytes, index + bit);
        }
    }
}

/// Moves `count` bits, as `memmove` moves bytes.
#[inline(never)]
pub(super) fn move_bits(bytes: &mut [u8], from: usize, to: usize, count: usize) {
    // The head brings the destination to a byte boundary, where whole words can be stored.
    let head = count.min(to.wrapping_neg() % 8);
    let (word_count, tail) = ((count - head) / 64, (count - head) % 64);
    let words = (0..word_count).map(|word| head + 64 * word);
    let mut piece = |offset: usize, count: usize| {
        let word = bits::word_at(bytes, from + offset);
        put(bytes, to + offset, word, count);
    };
    if to < from {
        piece(0, head);
        words.for_each(|offset| piece(offset, 64));
        piece(count - tail, tail);
    } else if to > from {
        piece(count - tail, tail);
        words.rev().for_each(|offset| piece(offset, 64));
        piece(0, head);
    }
}

/// Writes all of `bytes` from `word_at`, which gives the 64 bits at an index. It reads none of them,
/// since a C caller's output may be uninitialised.
pub(super) fn overwrite(bytes: &mut [u8], word_at: impl Fn(usize) -> u64) {
    let (words, rest) = bytes.split_at_mut(bytes.len() / 8 * 8);
    for (number, word) in words.chunks_exact_mut(8).enumerate() {
        word.copy_from_slice(&word_at(64 * number).to_be_bytes());
    }
    if !rest.is_empty() {
        rest.copy_from_slice(&word_at(8 * words.len()).to_be_bytes()[..rest.len()]);
    }
}
