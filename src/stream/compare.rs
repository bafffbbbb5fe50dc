//! Counts the bits of a buffer that differ from the stream.

use super::{BATCH, Stream};
use crate::{
    bits::{self, Packing, first},
    kernel::{Instructions, Task},
};

/// After a wrong bit, this many bytes are counted before the quicker test for equality is tried again.
const NOISY_RUN: usize = 4 * BATCH;

impl Stream {
    /// Reads `bit_count` bits, and counts those in which `packed` differs from a fill.
    pub fn count_differences(&mut self, invert: u8, packed: &[u8], bit_count: usize) -> u64 {
        let (mut rest, last) = packed.split_at(bit_count / 8);
        let (mut count, mut to_count) = (0, 0);
        while !rest.is_empty() {
            if to_count == 0 {
                (rest, to_count) = (
                    &rest[self.skip_matching(Packing { invert, lsb_first: false }, rest)..],
                    NOISY_RUN,
                );
                continue;
            }
            let data;
            (data, rest) = rest.split_at(self.ready_bytes().min(rest.len()));
            let found = self.kernel.run_up_to_avx2(Count { stage: self.stage(), invert, data });
            self.cursor += 8 * data.len();
            to_count = if found > 0 { NOISY_RUN } else { to_count.saturating_sub(data.len()) };
            count += found;
        }
        let expected = (self.next_bits(bit_count % 8) >> 56) as u8 ^ invert;
        let wrong = last.first().map_or(0, |last| (last ^ expected) & !(0xff >> (bit_count % 8)));
        count + u64::from(wrong.count_ones())
    }
}

struct Count<'a> {
    /// Some bytes, and the index of the first bit in them.
    stage: (&'a [u8], usize),
    invert: u8,
    data: &'a [u8],
}

impl Task for Count<'_> {
    type Output = u64;

    #[inline(always)]
    fn run(self, _: impl Instructions) -> u64 {
        let Self { stage: (stage, index), invert, data } = self;
        let (source, invert) = (&stage[index / 8..], u64::from_ne_bytes([invert; 8]));
        let word = |bytes: &[u8]| u64::from_ne_bytes(bytes.try_into().unwrap_or_default());
        let (mut count, whole) = (0, data.len() / 8 * 8);
        let pairs = source.chunks_exact(8).zip(source[1..].chunks_exact(8));
        for ((high, low), received) in pairs.zip(data.chunks_exact(8)) {
            let expected = bits::shift_bytes(word(high), word(low), index % 8);
            count += u64::from((expected ^ invert ^ word(received)).count_ones());
        }
        let wrong =
            bits::word_at(stage, index + 8 * whole) ^ invert ^ bits::word_at(data, 8 * whole);
        count + u64::from((wrong & first(8 * data.len() as u64 % 64)).count_ones())
    }
}
