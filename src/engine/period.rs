//! The length of the period, and all arithmetic modulo it.

use crate::{Rule, bits, params::Params};
use core::fmt;

/// The length of a sequence's period. It displays as a formula, such as `2^31` or `2^31 - 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Period {
    pub(super) order: usize,
    /// The window of all zeros is not in it, so it is one bit short of a power of two.
    pub(super) lacks_zeros: bool,
}

impl Period {
    pub(crate) fn of(params: &Params) -> Self {
        Self { order: params.order, lacks_zeros: params.is_prbs() }
    }

    /// The number of bits, if a `u64` holds it.
    pub fn bits(self) -> Option<u64> {
        1u64.checked_shl(self.order as u32).map(|windows| windows - u64::from(self.lacks_zeros))
    }

    /// `position` modulo the period. Above order 63, all arithmetic here is modulo 2^64.
    pub(crate) fn reduce(self, position: u64) -> u64 {
        match self.bits().filter(|_| Rule::Prbs.is_built() && self.lacks_zeros) {
            Some(bits) => {
                if position < bits {
                    position
                } else {
                    position % bits
                }
            }
            None => position & self.last(),
        }
    }

    fn last(self) -> u64 {
        self.bits().map_or(u64::MAX, |bits| bits - 1)
    }

    pub(crate) fn after(self, position: u64, steps: u64) -> u64 {
        self.reduce(self.reduce(position).wrapping_add(self.reduce(steps)))
    }

    pub(crate) fn before(self, position: u64, steps: u64) -> u64 {
        self.after(position, (self.last() - self.reduce(steps)).wrapping_add(1))
    }

    /// Where `steps` lead from position 0, forward or back.
    pub(crate) fn position_of(self, steps: i64) -> u64 {
        if steps < 0 { self.before(0, steps.unsigned_abs()) } else { self.reduce(steps as u64) }
    }

    /// The fewest steps, forward or back, that lead from position 0 to `position`.
    pub(crate) fn steps_to(self, position: u64) -> i64 {
        let (forward, back) = (self.reduce(position), self.before(0, position));
        if forward < back { forward as i64 } else { (back as i64).wrapping_neg() }
    }

    pub(crate) fn divides(self, bits: u64) -> bool {
        self.reduce(bits) == 0
    }

    /// The fewest bytes that hold whole periods.
    pub(crate) fn bytes(self) -> Option<usize> {
        self.bits().and_then(|bits| (bits >> bits.trailing_zeros().min(3)).try_into().ok())
    }

    /// The position of the complement-reverse of the window at `position`.
    pub(super) fn mirror(self, position: u64) -> u64 {
        self.before(0, self.after(position, self.order as u64))
    }

    pub(super) fn half(self) -> u64 {
        1 << (self.order - 1)
    }

    /// The position of the join followed by a zero.
    pub(super) fn second_half_start(self) -> u64 {
        self.half() - self.order as u64 / 2
    }

    /// The complement-reverse of a window at the top of a word.
    pub(super) fn cr(self, window: u64) -> u64 {
        bits::cr(window, self.order)
    }
}

impl fmt::Display for Period {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "2^{}{}", self.order, if self.lacks_zeros { " - 1" } else { "" })
    }
}
