//! A rule a word at a time, from the window alone. Firmware fills this way.
//!
//! `next` gives 1 to 64 of the bits after a window, and their number.

use crate::{
    bits::{self, Sink, Word},
    kernel::Instructions,
    polynomial::Polynomial,
};

/// [`Polynomial::divide`]. Without wide vectors it is a call, since each inlined copy would be 3 KB.
#[inline(always)]
pub(in crate::engine) fn divide<const COUNT: usize>(
    with: impl Instructions,
    by: Polynomial,
    words: [u64; COUNT],
) -> [u64; COUNT] {
    #[inline(never)]
    fn called<const COUNT: usize>(by: Polynomial, words: [u64; COUNT]) -> [u64; COUNT] {
        by.divide(words)
    }
    if with.is_portable() { called(by, words) } else { by.divide(words) }
}

pub(in crate::engine) fn follows(
    order: usize,
    bytes: &[u8],
    bit_count: usize,
    next: impl Fn(u64) -> (u64, usize),
) -> [bool; 2] {
    [0, u64::MAX].map(|invert| {
        let mut end = order;
        while end < bit_count {
            let (word, count) =
                next((bits::word_at(bytes, end - order) ^ invert) & bits::top(order));
            let right = (word ^ bits::word_at(bytes, end) ^ invert).leading_zeros() as usize;
            if right < count.min(bit_count - end) {
                return false;
            }
            end += count;
        }
        true
    })
}

pub(in crate::engine) fn walk(
    order: usize,
    sink: &mut Sink,
    goal: usize,
    next: impl Fn(u64) -> (u64, usize),
) {
    while sink.end < goal {
        let (word, count) = next(u64::read(sink.bytes, sink.end - order, order));
        sink.push(word, count);
    }
}
