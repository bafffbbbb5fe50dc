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

use super::{Checker, doubt::Doubt, events::Listener, states::State, tuning::Tuning};
use crate::bits::{self, ones};
use crate::kernel::{Instructions, Task};

/// A line is noisy while its errors are closer than this. A clean one is compared in place, which is
/// faster, but an error there wastes the time of about this many bits.
const CLEAN_RUN: u64 = 1 << 18;
/// Errors are dense if doubt comes back within this many bits, or lasts so long.
pub(super) const DENSE_RUN: u64 = 1024;
/// The most bytes and errors that are taken at a time. An error's offset then fits 16 bits.
const MAX_BYTES: usize = 8192;
const MAX_ERRORS: usize = 512;
/// The bytes that are compared before their errors are listed: a word for each bit of a word.
const BLOCK: usize = 512;

/// What the line was like as the last doubt began. It only chooses the quickest way to compare.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Noise {
    Clean,
    Thin,
    Dense,
}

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
                self.noise = match self.tally.bit_errors > 0 && self.tally.right_run() < CLEAN_RUN {
                    true if ((index - start) as u64) < DENSE_RUN => Noise::Dense,
                    true => Noise::Thin,
                    false => Noise::Clean,
                };
                break;
            }
            self.add_passed(passed.max(1));
            index += passed.max(1);
        }
        index
    }

    /// On a clean line, passes some leading bytes that have the low bit first, and returns their number.
    pub(super) fn follow_reversed(&mut self, bytes: &[u8]) -> usize {
        if self.state != State::InStep || !self.is_clean() {
            return 0;
        }
        let passed = self.reference.pass_bytes(bytes, true);
        self.add_passed(8 * passed);
        passed
    }

    fn add_passed(&mut self, count: usize) {
        self.tally.add_right(count as u64);
        self.doubt.add_right(count as u64);
        self.seen = self.tally.index;
    }

    fn is_clean(&self) -> bool {
        !cfg!(feature = "fast") || self.noise == Noise::Clean || self.tally.right_run() >= CLEAN_RUN
    }

    /// Passes some leading bits of `bytes`, counts their errors, and returns the number of bits.
    fn pass_bytes(&mut self, bytes: &[u8], listener: &mut dyn Listener) -> usize {
        if self.is_clean() {
            return 8 * self.reference.pass_bytes(bytes, false);
        } else if self.doubt != Doubt::NONE {
            let size = self.doubt.bits_to_clear().div_ceil(8).min(bytes.len() as u64);
            return 8 * self.reference.pass_bytes(&bytes[..size as usize], false);
        }
        let size = self.reference.stage(bytes.len().min(MAX_BYTES));
        let (stream, tuning) = (&self.reference.stream, Tuning::of(self.params()));
        let mut errors = [0; MAX_ERRORS];
        let (end, count) = stream.kernel.run_up_to_avx2(FindThin {
            expected: stream.stage(),
            inverted: self.reference.inverted,
            received: bytes,
            end: 8 * size,
            // The checker falls into step at the end of a segment.
            spacing: (tuning.proof + tuning.segment) as usize,
            max_errors: tuning.thin_errors,
            errors: &mut errors,
        });
        let (mut tally, errors) = (self.tally, &errors[..count]);
        errors.iter().for_each(|&offset| tally.add_error(tally.index + u64::from(offset)));
        listener.errors(tally.index, errors);
        self.tally = tally;
        self.reference.skip(end as u64);
        end
    }
}

/// Lists the errors of whole thin groups. It gives the bits up to the first group that is not one,
/// and the number of errors among them.
struct FindThin<'a> {
    /// Some bytes, and the index of the first bit in them.
    expected: (&'a [u8], usize),
    inverted: bool,
    received: &'a [u8],
    end: usize,
    /// An error this far after the last starts a new group.
    spacing: usize,
    max_errors: u64,
    errors: &'a mut [u16; MAX_ERRORS],
}

/// A vector store that crosses a cache line costs two.
#[repr(align(64))]
pub(super) struct Aligned<T>(pub T);

impl Task for FindThin<'_> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run(self, _: impl Instructions) -> (usize, usize) {
        let (mut end, mut count, mut group_end) = (self.end, 0, 0);
        // One bit for each error, the last one lowest. It is set if the error joined a group.
        let (mut joined, too_many) = (0u64, (1 << self.max_errors) - 1);
        let ((expected, cursor), invert) = (self.expected, u64::from(self.inverted).wrapping_neg());
        let Aligned(wrong) = &mut Aligned([0; BLOCK / 8]);
        'blocks: for start in (0..end).step_by(8 * BLOCK) {
            let (mut one, mut other) = (None, None);
            let expected = padded(&expected[(cursor + start) / 8..], &mut one);
            let received = padded(&self.received[start / 8..], &mut other);
            let mut marks = match cursor % 8 {
                // The usual case gets a loop of its own, with no shifts.
                0 => compare_block(expected, 0, invert, received, wrong),
                shift => compare_block(expected, shift, invert, received, wrong),
            };
            while marks != 0 {
                let word = marks.trailing_zeros() as usize;
                marks &= marks - 1;
                for bit in ones(u64::from_be(wrong[word])) {
                    let offset = start + 64 * word + bit as usize;
                    if offset >= end || count == MAX_ERRORS || joined & too_many == too_many {
                        end = end.min(offset);
                        break 'blocks;
                    }
                    joined = 2 * (joined & too_many) + u64::from(offset < group_end);
                    (self.errors[count], count, group_end) =
                        (offset as u16, count + 1, offset + self.spacing);
                }
            }
        }
        if group_end > end || joined & too_many == too_many {
            count -= 1 + joined.trailing_ones() as usize;
            end = self.errors[count].into();
        }
        (end, count)
    }
}

/// The first of `bytes`, or if they are too few, a copy in `spare` with zeros after them.
#[inline(always)]
pub(super) fn padded<'a, const SIZE: usize>(
    bytes: &'a [u8],
    spare: &'a mut Option<[u8; SIZE]>,
) -> &'a [u8; SIZE] {
    bytes.first_chunk().unwrap_or_else(|| {
        let spare = spare.insert([0; SIZE]);
        spare[..bytes.len()].copy_from_slice(bytes);
        spare
    })
}

/// Eight bytes as they lie in memory.
#[inline(always)]
pub(super) fn load(bytes: &[u8], at: usize) -> u64 {
    u64::from_ne_bytes(bytes[at..][..8].try_into().unwrap_or_default())
}

/// Marks the wrong bits of a block, in words as they lie in memory. The expected bits start `shift`
/// bits into their first byte. It returns a bit for each word that is wrong, the first one lowest.
#[inline(always)]
fn compare_block(
    expected: &[u8; BLOCK + 1],
    shift: usize,
    invert: u64,
    received: &[u8; BLOCK],
    wrong: &mut [u64; BLOCK / 8],
) -> u64 {
    let mut marks = 0;
    for (word, wrong) in wrong.iter_mut().enumerate() {
        let expected =
            bits::shift_bytes(load(expected, 8 * word), load(expected, 8 * word + 1), shift);
        *wrong = expected ^ invert ^ load(received, 8 * word);
        marks |= u64::from(*wrong != 0) << word;
    }
    marks
}
