//! Follows an alignment while the stream is in step, a vector at a time.
//!
//! Errors come in *groups*, between which there are enough right bits to be back in step. A group
//! with too few errors to be a slip is *thin*, and only has to be counted. Anything else is left to
//! the checker's doubt, from the group's first error on:
//!
//! ```text
//! ....x...........x.x.............x..xx.x.xxx..x.x.xx.x..x.xx.
//!     thin        thin            ^ stops here
//! ```
//!
//! So this is only a quicker way to the counts that doubt would reach, and firmware does without it.

use super::{
    Checker,
    doubt::Doubt,
    events::Listener,
    hunt::{max_thin_errors, proof_length, segment_length},
    report::{Tally, ones},
};
use crate::{
    bits,
    kernel::{Instructions, Task},
};

/// After so many right bits the line is taken for clean. A clean line is compared faster, but one
/// error there costs about as long as this many bits take.
const CLEAN_RUN: u64 = 1 << 20;
/// The words that are compared before their errors are counted. One word marks the wrong ones.
const BLOCK_WORDS: usize = 64;

impl Checker {
    /// Passes the bits from `start` on, up to an error that needs doubt, and returns their end.
    pub(super) fn follow(
        &mut self,
        data: &[u8],
        (start, end): (usize, usize),
        listener: &mut dyn Listener,
    ) -> usize {
        let mut index = start;
        while index < end {
            let bytes = &data[index / 8..end / 8];
            let passed = if index % 8 == 0 { self.pass_bytes(bytes, listener) } else { 0 };
            if passed == 0 && !self.reference.pass_bit(bits::get(data, index)) {
                break;
            }
            let count = passed.max(1);
            self.tally.add_right(count as u64);
            self.doubt.add_right(count as u64);
            index += count;
        }
        self.seen = self.tally.index;
        index
    }

    /// Passes some leading bits of `bytes`, counts their errors, and returns the number of bits.
    fn pass_bytes(&mut self, bytes: &[u8], listener: &mut dyn Listener) -> usize {
        let is_clean = self.tally.bit_errors == 0 || self.tally.right_run() >= CLEAN_RUN;
        if is_clean || !cfg!(feature = "fast") {
            return 8 * self.reference.pass_bytes(bytes);
        } else if self.doubt != Doubt::NONE {
            let size = self.doubt.bits_to_clear().div_ceil(8).min(bytes.len() as u64);
            return 8 * self.reference.pass_bytes(&bytes[..size as usize]);
        }
        let size = self.reference.stage(bytes.len());
        let (stream, params) = (&self.reference.stream, self.reference.params());
        let count = stream.kernel.run_up_to_avx2(CountThin {
            expected: stream.stage(),
            invert: 0xff * u8::from(self.reference.inverted),
            received: &bytes[..size],
            // The checker falls into step at the end of a segment.
            spacing: proof_length(params) + segment_length(params),
            max_errors: max_thin_errors(params),
            tally: &mut self.tally,
            listener,
        });
        self.reference.skip(count);
        count as usize
    }
}

/// Counts the errors of whole thin groups, and gives the bits up to the first that is not one.
struct CountThin<'a> {
    /// Some bytes, and the index of the first bit in them.
    expected: (&'a [u8], usize),
    invert: u8,
    received: &'a [u8],
    /// An error this far after the last starts a new group.
    spacing: u64,
    max_errors: u64,
    tally: &'a mut Tally,
    listener: &'a mut dyn Listener,
}

impl Task for CountThin<'_> {
    type Output = u64;

    #[inline(always)]
    fn run(self, _: impl Instructions) -> u64 {
        let Self { expected: (expected, cursor), spacing, listener, .. } = self;
        let (start, mut tally) = (self.tally.index, *self.tally);
        let end = start + 8 * self.received.len() as u64;
        // The first holds the tally and the index at which the group started. The second takes the
        // writes within a group, which spares a branch that no processor can foresee.
        let (mut groups, mut group_end) = ([(tally, end); 2], start);
        let mut wrong = [0; 8 * BLOCK_WORDS];
        'blocks: for (done, block) in
            (0..).step_by(64 * BLOCK_WORDS).zip(self.received.chunks(wrong.len()))
        {
            bits::differences(expected, cursor + done, self.invert, block, &mut wrong);
            let word =
                |at: usize| u64::from_be_bytes(wrong[8 * at..][..8].try_into().unwrap_or_default());
            let marks = (0..BLOCK_WORDS)
                .fold(0, |marks, at| marks | (u64::from(word(at) != 0) << (63 - at)));
            for at in ones(marks) {
                for offset in ones(word(at as usize % BLOCK_WORDS)) {
                    let index = start + done as u64 + 64 * at + offset;
                    groups[usize::from(index < group_end)] = (tally, index);
                    tally.add_error(index);
                    listener.error(index);
                    group_end = index + spacing;
                    if tally.bit_errors - groups[0].0.bit_errors > self.max_errors {
                        group_end = u64::MAX;
                        break 'blocks;
                    }
                }
            }
        }
        let mut stop = end;
        if group_end > end {
            (tally, stop) = groups[0];
            listener.take_back(stop);
        }
        *self.tally = tally;
        stop - start
    }
}
