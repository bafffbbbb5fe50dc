//! When the next flip comes.
//!
//! Step e of the light cycle leads from the window with index e to the next. The light half takes
//! the steps in ascending order. The heavy half is its mirror, and takes them in descending order.
//! Both flip at the same steps: two gates in each round, the two sides of the link, and the join,
//! where the stream turns around into the other half.

use super::cycle::Cycle;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// The step that the stream takes next, and the step at the join.
    next: u64,
    join: u64,
    /// 1 in the light half, and -1 in the heavy half.
    direction: u64,
}

impl Schedule {
    /// For the window with this index, or if it is heavy for the mirror of that.
    pub fn new(cycle: &Cycle, index: u64, is_heavy: bool, join: u64) -> Self {
        let next = index.wrapping_sub(is_heavy.into()) & (cycle.length() - 1);
        Self { next, join, direction: if is_heavy { u64::MAX } else { 1 } }
    }

    /// The number of steps up to and including the next flip.
    #[inline(always)]
    pub fn steps_to_flip(&self, cycle: &Cycle) -> u64 {
        // The link lies between the short round and the long ones, so the gates of only one matter.
        let round = cycle.round();
        let gate = if self.next < round { round - 2 } else { 3 * round - 1 - cycle.link_offset };
        let gates = self.distance(gate, round).min(self.distance(gate - 16, round));
        gates.min(self.regular_steps(cycle)) + 1
    }

    /// The rounds that fit in `steps`, and end before the link or the join.
    #[inline(always)]
    pub fn whole_rounds(&self, cycle: &Cycle, steps: u64) -> u64 {
        self.regular_steps(cycle).min(steps) >> cycle.round().trailing_zeros()
    }

    /// The steps before the link or the join.
    #[inline(always)]
    fn regular_steps(&self, cycle: &Cycle) -> u64 {
        let distance = |step| self.distance(step, cycle.length());
        distance(cycle.round() - 1).min(distance(cycle.length() - 1)).min(distance(self.join))
    }

    /// The steps before one that equals `step` modulo a power of two.
    #[inline(always)]
    fn distance(&self, step: u64, period: u64) -> u64 {
        step.wrapping_sub(self.next).wrapping_mul(self.direction) & (period - 1)
    }

    #[inline(always)]
    pub fn pass_rounds(&mut self, cycle: &Cycle, count: u64) {
        debug_assert!(count <= self.whole_rounds(cycle, u64::MAX));
        let steps = (count * cycle.round()).wrapping_mul(self.direction);
        self.next = self.next.wrapping_add(steps) & (cycle.length() - 1);
    }

    /// Takes some steps, of which only the last may flip.
    #[inline(always)]
    pub fn advance(&mut self, cycle: &Cycle, steps: u64) {
        debug_assert!((1..=self.steps_to_flip(cycle)).contains(&steps));
        let mask = cycle.length() - 1;
        let last = self.next.wrapping_add((steps - 1).wrapping_mul(self.direction)) & mask;
        if last == self.join {
            self.direction = self.direction.wrapping_neg();
        }
        self.next = last.wrapping_add(self.direction) & mask;
    }
}
