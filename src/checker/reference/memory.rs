//! A sender that replays a memory: the one kind of reference that does not simply go on.
//!
//! ```text
//! pattern    ... a b c d e f g h i ...     a memory of 4 bits, from c
//! sent           e f c d e f c d e
//! offset         2 3 0 1 2 3 0 1 2         a seam lies before each 0
//! ```

use crate::{engine::Period, params::WINDOW_BYTES};
use core::panic::RefUnwindSafe;

/// Gives a window's position from some fixed origin, at least if the memory holds that window. As a
/// closure, its code is in no program that checks no loop.
type Locate = dyn Fn(&[u8]) -> Option<u64> + Send + Sync + RefUnwindSafe;

#[cfg(feature = "std")]
pub(in crate::checker) type Locator = std::sync::Arc<Locate>;
#[cfg(not(feature = "std"))]
type Locator = &'static Locate;

#[derive(Clone)]
pub(in crate::checker) struct Memory {
    /// In bits.
    pub length: u64,
    /// An index of the stream at which there is a seam.
    pub seam: u64,
    /// The pattern's window at the start.
    pub first: [u8; WINDOW_BYTES],
    /// The pattern's window `length` bits later.
    pub past_last: [u8; WINDOW_BYTES],
    pub locator: Locator,
    /// What that gives for `first`.
    pub start: u64,
}

impl Memory {
    /// The offset of a window, if the memory holds it.
    ///
    /// A memory longer than the period holds some windows more than once. This takes the one nearest
    /// to where a stream with no slip is at `index`.
    pub(super) fn offset_of(&self, window: &[u8], index: u64, period: Period) -> Offset {
        let Self { length, seam, start, .. } = *self;
        let steps = (self.locator)(window).map(|position| period.before(position, start));
        let Some(steps) = steps.filter(|&steps| steps < length) else { return Offset::NONE };
        let due = (index % length + length - seam % length) % length;
        let last_before =
            |limit: u64| limit.max(steps) - period.reduce(limit.saturating_sub(steps));
        let later = due.saturating_add(period.bits().unwrap_or(length)).min(length - 1);
        let offsets = [0, due, later, length - 1].map(last_before).into_iter();
        Offset(offsets.min_by_key(|&offset| self.steps(due, offset).unsigned_abs()))
    }

    /// The fewest steps, forward or back, from one offset to another.
    pub(super) fn steps(&self, from: u64, to: u64) -> i64 {
        let ahead = (to + self.length - from) % self.length;
        (if 2 * ahead < self.length { ahead } else { ahead.wrapping_sub(self.length) }) as i64
    }
}

/// The distance from the start of the memory, if there is one and the place lies in it.
#[derive(Clone, Copy)]
pub(in crate::checker) struct Offset(pub Option<u64>);

impl Offset {
    pub const NONE: Self = Self(None);

    /// The bits up to the next seam in this direction. At a seam it goes around first, and gives the
    /// window from which the pattern must go on.
    #[inline]
    pub(super) fn room<'a>(
        &mut self,
        memory: Option<&'a Memory>,
        backward: bool,
    ) -> (u64, Option<&'a [u8]>) {
        let (Some(memory), Some(offset)) = (memory, &mut self.0) else { return (u64::MAX, None) };
        let room = if backward { *offset } else { memory.length - *offset };
        if room > 0 {
            return (room, None);
        }
        *offset = memory.length - *offset;
        (memory.length, Some(if backward { &memory.past_last } else { &memory.first }))
    }

    /// `steps` are within the room, and wrap around if they go back.
    #[inline]
    pub(super) fn advance(&mut self, steps: u64) {
        self.0 = self.0.map(|offset| offset.wrapping_add(steps));
    }
}
