//! The states that a block leads through, if none of its windows locks.
//!
//! It follows `judge_segment`, several segments at a time, and lists those that would offer a lock.
//! It stops before a segment that is still, or that may end the lock. At order 9, where a doubt
//! starts with 9 bits and a proof has 32:
//!
//! ```text
//! x..x.....  ..x......x.x....  ......x.........  ................  ................  ....x..
//! [ first ]  [ may offer    ]                                      [ a proof      ]      [ first
//! ```

use super::{BLOCK, Block, bits_at};
use crate::{
    bits::word_at,
    checker::{
        Checker,
        doubt::Doubt,
        hunt::Segment,
        suspect::SPAN,
        tuning::{SHORT_SEGMENT, Tuning},
    },
    engine::GUESSES,
    kernel::{Instructions, Task},
    params::Params,
};

const SEGMENT: usize = SHORT_SEGMENT as usize;
/// The segments that one load gives. No proof fits before the last of them.
const STRIDE: usize = 3;
/// In step, errors further apart than this are quicker to `follow`.
const MAX_RIGHT_RUN: usize = 192;
/// From here on the next doubt may start beyond the block, so the next block takes over.
const LAST_START: usize = 8 * BLOCK - MAX_RIGHT_RUN - 128;

/// The state between two segments. Indices count from the start of the block.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub at: usize,
    pub is_in_step: bool,
    pub doubt: Doubt,
    right_run: u64,
    /// The errors that the doubt lacks to be thick.
    pub lacking: i64,
    /// Where the doubt started, and the indices of its settled and its recent tally.
    pub start: isize,
    pub put_by: [isize; 2],
}

/// The ends of the segments that offer a lock, and of a few that come just too soon for that.
#[derive(Default)]
pub(super) struct Offers {
    ends: [u16; GUESSES],
    count: usize,
}

impl Offers {
    pub fn ends(&self) -> &[u16] {
        &self.ends[..self.count]
    }

    pub fn is_full(&self) -> bool {
        self.count + STRIDE > GUESSES
    }
}

/// Takes a course on towards `end`, until its offers are full.
pub(super) struct Advance<'a> {
    pub course: Course,
    pub offers: &'a mut Offers,
    pub params: &'a Params,
    pub received: &'a Block,
    pub wrong: &'a Block,
    pub end: usize,
}

impl Task for Advance<'_> {
    type Output = Course;

    #[inline(always)]
    fn run(self, _: impl Instructions) -> Course {
        let Self { mut course, offers, params, received, wrong, end } = self;
        let (tuning, order, mut most) = (Tuning::of(params), params.order, Doubt::limit(params));
        debug_assert!(tuning.segment == SHORT_SEGMENT && tuning.proof >= 2 * SHORT_SEGMENT);
        most.add_right(4 * (STRIDE * SEGMENT) as u64);
        loop {
            let (at, marks) = (course.at, bits_at(wrong, course.at));
            let lacking = tuning.proof.saturating_sub(course.right_run) as usize;
            let to_proof = lacking.next_multiple_of(SEGMENT);
            if to_proof <= (marks | 0xff).leading_zeros() as usize && at + to_proof <= end {
                // Thin errors leave no doubt.
                course
                    .doubt
                    .add_right(to_proof as u64 | u64::from(course.lacking > 0).wrapping_neg());
                course.at += to_proof;
                course.is_in_step = !course.doubt_again(wrong, order, &tuning, end);
                if course.is_in_step {
                    return course;
                }
                continue;
            } else if offers.is_full() || course.doubt >= most || at >= LAST_START {
                return course;
            }
            let earlier = bits_at(received, at - 2);
            let changes =
                [earlier, bits_at(received, at - order)].map(|bits| bits ^ (earlier << 2));
            let may_settle = course.put_by[1] + Doubt::NONE.bits_to_settle(&tuning) as isize;
            let is_far = ((at + STRIDE * SEGMENT) as isize) < may_settle.min(end as isize);
            if is_far && !has_still::<STRIDE>(changes) {
                course.step::<STRIDE>(marks, offers);
            } else if at + SEGMENT <= end && !has_still::<1>(changes) {
                course.step::<1>(marks, offers);
                let [_, recent] = course.put_by;
                if (course.at as isize - recent) as u64 >= course.doubt.bits_to_settle(&tuning) {
                    course.put_by = [recent, course.at as isize];
                }
            } else {
                return course;
            }
        }
    }
}

/// Whether one of the first `COUNT` segments of either word is all zeros.
#[inline(always)]
fn has_still<const COUNT: usize>(changes: [u64; 2]) -> bool {
    const LOWEST: u64 = u64::MAX / 0xffff;
    let words = changes.map(|word| word | (u64::MAX >> (COUNT * SEGMENT)));
    let [one, other] = words.map(|word| word.wrapping_sub(LOWEST) & !word);
    (one | other) & (LOWEST << 15) != 0
}

impl Course {
    /// That of a checker in doubt, between two segments.
    pub fn of(checker: &Checker) -> Self {
        let Checker { seen, doubt, tally, unsettled, hunt, .. } = checker;
        // Anything so long ago is as good as any other.
        let within = |index: u64| SPAN as isize - (seen - index).min(1 << 30) as isize;
        Self {
            at: SPAN,
            is_in_step: false,
            doubt: *doubt,
            right_run: tally.right_run(),
            lacking: unsettled.lacking(tally.bit_errors) as i64,
            start: within(hunt.start),
            put_by: unsettled.indices().map(within),
        }
    }

    /// Passes `COUNT` segments that hold no proof before their end. It has no branch.
    #[inline(always)]
    fn step<const COUNT: usize>(&mut self, marks: u64, offers: &mut Offers) {
        let (marks, mut count) = (marks >> (64 - COUNT * SEGMENT), offers.count);
        for later in (0..COUNT).rev() {
            let errors = ((marks >> (later * SEGMENT)) as u16).count_ones();
            self.doubt
                .weigh(&Segment { length: SHORT_SEGMENT, ..Segment::default() }, errors.into());
            self.at += SEGMENT;
            offers.ends[count % GUESSES] = self.at as u16;
            count += usize::from(errors > 1);
        }
        self.lacking -= i64::from(marks.count_ones());
        offers.count += (count - offers.count) * usize::from(self.lacking <= 0);
        let longer = self.right_run + (COUNT * SEGMENT) as u64;
        self.right_run = if marks == 0 { longer } else { marks.trailing_zeros().into() };
    }

    /// In step, goes on to an error that is near, and through the first segment of its doubt.
    #[inline(always)]
    fn doubt_again(&mut self, wrong: &Block, order: usize, tuning: &Tuning, end: usize) -> bool {
        let mut start = self.at;
        while start < self.at + MAX_RIGHT_RUN && bits_at(wrong, start) >> 8 == 0 {
            start += 56;
        }
        start += bits_at(wrong, start).leading_zeros() as usize;
        if start >= self.at + MAX_RIGHT_RUN || start + order > end || self.doubt != Doubt::NONE {
            return false;
        }
        let marks = word_at(wrong, start) >> (64 - order);
        let errors = u64::from(marks.count_ones());
        *self = Self {
            at: start + order,
            is_in_step: false,
            doubt: Doubt::of(errors, order as u64),
            right_run: marks.trailing_zeros().into(),
            lacking: (tuning.thin_errors + 1) as i64 - errors as i64,
            start: start as isize,
            put_by: [start as isize; 2],
        };
        true
    }
}
