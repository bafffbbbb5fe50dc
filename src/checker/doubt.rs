//! When errors are too many to be the pattern's.
//!
//! A wrong bit adds four to the doubt and a right one takes one off, so it grows while more than a
//! fifth of the bits are wrong. Clean stretches only wear it down. However the errors are spread, a
//! rate near a half therefore ends the lock.

use super::{hunt::Segment, tuning::Tuning};
use crate::params::Params;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Doubt(u64);

impl Doubt {
    pub const NONE: Self = Self(0);

    /// The doubt that ends a lock. Noise takes 29 proofs to reach it and another alignment 11, so
    /// that a slip has locked again before, which takes at most 8.
    pub fn limit(params: &Params) -> Self {
        Self(44 * Tuning::of(params).proof)
    }

    pub fn of(errors: u64, bits: u64) -> Self {
        Self((5 * errors).saturating_sub(bits))
    }

    pub fn add_right(&mut self, bits: u64) {
        self.0 = self.0.saturating_sub(bits);
    }

    pub fn bits_to_clear(self) -> u64 {
        self.0
    }

    /// Under the paper's rules a wrong alignment or a stuck line can have few errors, so the rule
    /// has its say too. Another alignment weighs as if every bit were wrong, and a stuck line as noise.
    pub fn weigh(&mut self, segment: &Segment, errors: u64) {
        let weighed = (self.0 + 5 * errors).saturating_sub(segment.length);
        self.0 = if errors > 0 && segment.obeys {
            self.0 + 4 * segment.length
        } else if errors > 0 && segment.is_stuck {
            weighed.max(self.0 + 3 * segment.length / 2)
        } else {
            weighed
        };
    }

    /// On a line that is never back in step, errors stand after one to two times this many bits. A
    /// lost lock then does not erase the whole run.
    pub fn bits_to_settle(self, tuning: &Tuning) -> u64 {
        // Whatever raised the doubt may take long to end the lock, but must not wait for ever.
        if self == Self::NONE { tuning.slip_shows } else { 256 * tuning.proof }
    }
}
