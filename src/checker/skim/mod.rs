//! Passes dense errors a block at a time, under the rules that resemble noise.
//!
//! A [`course`] takes the steps of `states`, in and out of doubt, on the marks of the wrong bits
//! alone. It ends before any `suspect` window. Only then are the errors counted, and the bits of the
//! last doubt recorded.
//!
//! ```text
//! ..x...x.x....x...............x..x....x..x.xx.x.xxx.x..xx
//!   [ in doubt          ]      [ in doubt       ^ stops here
//! ```
//!
//! So this is only a quicker way to the same state, and firmware does without it.

mod course;

use super::{
    Checker,
    compare::{Aligned, DENSE_RUN, Noise, load, padded},
    doubt::Doubt,
    events::Listener,
    history::MAX_PUSH,
    report::Tally,
    states::State,
    suspect::{FirstSuspect, SPAN},
};
use crate::{
    bits,
    kernel::{Instructions, Task},
};
use core::ops::Range;
use course::{Advance, Course, Offers};

/// The bytes of a block. It starts with the [`SPAN`] bits that came before.
const BLOCK: usize = 1024;

/// It has room to spare, so that a load from any of its bits needs no test.
type Block = [u8; BLOCK + 32];

impl Checker {
    /// In doubt, passes some bits from `start` on if that is likely to pay, and returns their end.
    pub(super) fn skim(
        &mut self,
        data: &[u8],
        (start, end): (usize, usize),
        listener: &mut dyn Listener,
    ) -> usize {
        let pays = cfg!(feature = "fast")
            && self.reference.stream.guesser().is_some()
            && self.doubt == Doubt::NONE
            && (self.noise == Noise::Dense || self.seen - self.hunt.start >= DENSE_RUN);
        if !pays || !self.hunt.is_between_segments(self.seen) || start.min(end - start) < SPAN {
            return start;
        }
        let size = self.reference.stage(((end - start) / 8).min(BLOCK - SPAN / 8));
        start + self.skim_block((data, start - SPAN), SPAN + 8 * size, listener) - SPAN
    }

    /// The block starts at `source`, and has `end` bits. It returns how far in them it came.
    #[inline(never)]
    fn skim_block(
        &mut self,
        source: (&[u8], usize),
        mut end: usize,
        listener: &mut dyn Listener,
    ) -> usize {
        let (stream, invert) = (&self.reference.stream, self.reference.inverted);
        let (params, kernel, size) = (&stream.params, stream.kernel, end.div_ceil(64) * 8);
        let Aligned([received, wrong]) = &mut Aligned([[0; size_of::<Block>()]; 2]);
        let zeros = &wrong[..size];
        kernel.run_up_to_avx2(Differ { source, invert: false, other: zeros, out: received });
        let (other, out) = (&received[SPAN / 8..size], &mut wrong[SPAN / 8..]);
        kernel.run_up_to_avx2(Differ { source: stream.stage(), invert, other, out });
        wrong[..SPAN / 8].copy_from_slice(&self.last_wrong);

        let mut course = Course::of(self);
        loop {
            let offers = &mut Offers::default();
            let next =
                kernel.run_up_to_avx2(Advance { course, offers, params, received, wrong, end });
            let search = FirstSuspect { stream, received, wrong, ends: offers.ends() };
            if let Some(suspect) = kernel.run_up_to_avx2(search) {
                end = usize::from(suspect) - 1;
            } else if offers.is_full() && !next.is_in_step {
                course = next;
            } else {
                self.take_course(&next, received, wrong, listener);
                return next.at;
            }
        }
    }

    /// Does the counting and the recording that a course has left out.
    fn take_course(
        &mut self,
        course: &Course,
        received: &Block,
        wrong: &Block,
        listener: &mut dyn Listener,
    ) {
        let origin = self.seen.wrapping_sub(SPAN as u64);
        listener.marked(origin, wrong, SPAN..course.at);
        if self.count_to(course.start, origin, wrong) {
            self.start_recording(State::InDoubt);
        }
        for index in course.put_by {
            if self.count_to(index, origin, wrong) {
                self.unsettled.put_by(self.tally);
            }
        }
        self.count_to(course.at as isize, origin, wrong);
        self.reference.skip((course.at - SPAN) as u64);
        self.doubt = course.doubt;
        if course.is_in_step {
            return self.fall_into_step();
        }
        for at in (course.start.max(SPAN as isize) as usize..course.at).step_by(MAX_PUSH) {
            let range = at..course.at.min(at + MAX_PUSH);
            self.history.push(received, range, &mut self.reference.stream);
        }
        self.hunt.start_segment(self.seen);
        self.unsettled.start_segment(self.tally.bit_errors, course.lacking.max(0) as u64);
        let last = [SPAN, 64].map(|back| bits::word_at(wrong, course.at - back).to_be_bytes());
        self.last_wrong.copy_from_slice(last.as_flattened());
    }

    /// Counts up to `end` in a block that starts at `origin`, and tells whether that lay ahead.
    #[inline(never)]
    fn count_to(&mut self, end: isize, origin: u64, wrong: &Block) -> bool {
        let range = self.seen.wrapping_sub(origin) as usize..end.max(0) as usize;
        let is_ahead = !range.is_empty();
        if is_ahead {
            self.reference.stream.kernel.run_up_to_avx2(Count {
                tally: &mut self.tally,
                wrong,
                range,
            });
            self.seen = self.tally.index;
        }
        is_ahead
    }
}

/// At least 57 bits from `index` on.
#[inline(always)]
fn bits_at(block: &Block, index: usize) -> u64 {
    u64::from_be(load(block, index / 8 % BLOCK)) << (index % 8)
}

/// Adds a range of a block to a tally.
struct Count<'a> {
    tally: &'a mut Tally,
    wrong: &'a Block,
    range: Range<usize>,
}

impl Task for Count<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Instructions) {
        let Self { tally, wrong, range: Range { start, end } } = self;
        let (whole, rest) = ((end - start) / 32, (end - start) % 32);
        let word = |group: usize| u64::from_be(load(wrong, (start / 8 + 4 * group) % BLOCK));
        tally.add_dense((0..whole).map(|group| (word(group) >> (32 - start % 8)) as u32));
        tally.add(bits_at(wrong, end - rest) & bits::top(rest), rest as u64, &mut ());
    }
}

/// Writes how `other` differs from the bits from an index on, or from their inverse.
struct Differ<'a> {
    source: (&'a [u8], usize),
    invert: bool,
    other: &'a [u8],
    out: &'a mut [u8],
}

impl Task for Differ<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Instructions) {
        let Self { source: (bytes, index), invert, other, out } = self;
        let (mut spare, invert) = (None, u64::from(invert).wrapping_neg());
        let bytes: &[u8; BLOCK + 1] = padded(&bytes[index / 8..], &mut spare);
        let places = out.chunks_exact_mut(8).zip(other.chunks_exact(8));
        let pairs = bytes.chunks_exact(8).zip(bytes[1..].chunks_exact(8));
        for ((place, other), (high, low)) in places.zip(pairs) {
            let word = bits::shift_bytes(load(high, 0), load(low, 0), index % 8);
            place.copy_from_slice(&(load(other, 0) ^ word ^ invert).to_ne_bytes());
        }
    }
}
