//! The kernel for any processor: one word and one store at a time.

use super::{Instructions, Layouts, Mask, Multiplier, Scratch, Shuffler, Task, WordSet};
use crate::bits::Sink;

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Multiplier for Portable {}

impl Shuffler for Portable {}

#[inline(never)]
pub(crate) fn run<T: Task>(task: T) -> T::Output {
    task.run(Portable)
}

/// Calls `visit` with the index of each set bit, in ascending order.
#[inline(always)]
pub(crate) fn set_bits(mask: &Mask, mut visit: impl FnMut(usize)) {
    for (index, mut word) in mask.iter().copied().enumerate() {
        while word != 0 {
            visit(64 * index + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}

impl Instructions for Portable {
    fn is_portable(self) -> bool {
        true
    }

    #[inline(always)]
    fn pack(self, set: &WordSet, width: usize, _: &Layouts, _: &mut Scratch, sink: &mut Sink) {
        // The bits of the unfinished byte wait at the bottom of `previous`.
        let mut end = sink.end;
        let mut previous = u64::from(sink.bytes[end / 8]) >> (8 - end % 8);
        set_bits(&set.mask, |candidate| {
            let word = set.word(set.candidates.free_bits[candidate]);
            let shifted = (((u128::from(previous) << 64) | u128::from(word)) >> (end % 8)) as u64;
            sink.bytes[end / 8..end / 8 + 8].copy_from_slice(&shifted.to_be_bytes());
            previous = word >> (64 - width);
            end += width;
        });
        sink.bytes[end / 8] = (previous << (8 - end % 8)) as u8;
        sink.end = end;
    }
}
