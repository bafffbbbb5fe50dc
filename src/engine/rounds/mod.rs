//! The balanced rule: linear between rare flips, whose places are plain arithmetic.
//! `docs/balanced.md` proves what these files rely on, and has their symbols.

mod coast;
mod cycle;
mod fill;
mod guess;
mod schedule;
mod steps;

pub(crate) use guess::Guesser;
pub(super) use steps::{follows, walk};

use super::{
    Span,
    linear::{Line, Series},
    period::Period,
};
use crate::{Kernel, bits::Word, params::Params};
use cycle::Cycle;
use fill::Fill;
use schedule::Schedule;

#[derive(Clone)]
pub(super) struct Rounds {
    cycle: Cycle,
    series: Series,
    pub guesser: Guesser,
    /// The position at which the light half starts, and the index of that window in the cycle.
    light_start: u64,
    first_index: u64,
    /// The next batch has to locate its window if there is none.
    schedule: Option<Schedule>,
}

impl Rounds {
    pub const BLANK: Self = Self {
        cycle: Cycle::BLANK,
        series: Series::BLANK,
        guesser: Guesser::BLANK,
        light_start: 0,
        first_index: 0,
        schedule: None,
    };

    pub fn configure(&mut self, params: &Params, kernel: Kernel) {
        self.cycle.configure(params.order, kernel);
        self.series.configure(self.cycle.g);
        self.guesser.configure(params.order);
        // Of the two windows that start with the join, one is light.
        let (mut first, period) = (u64::read(&params.join, 0, params.order), self.period());
        self.light_start = period.second_half_start();
        if !self.cycle.holds(first) {
            first |= 1 << (64 - params.order);
            self.light_start += period.half();
        }
        self.first_index = self.cycle.index_of(kernel, first);
    }

    /// Makes the next batch start afresh from a window, whose position the caller may know.
    pub fn restart(&mut self, position: Option<u64>) {
        self.schedule = position.map(|position| self.schedule_at(position));
    }

    pub fn put(&mut self, kernel: Kernel, span: &mut Span, line: &mut impl Line) {
        let mut schedule =
            self.schedule.unwrap_or_else(|| self.schedule_at(self.locate(kernel, span.window)));
        kernel.run(Fill { rounds: self, schedule: &mut schedule, span, line });
        self.schedule = Some(schedule);
    }

    pub fn locate(&self, kernel: Kernel, window: u64) -> u64 {
        let (period, is_heavy) = (self.period(), !self.cycle.holds(window));
        let index = self.cycle.index_of(kernel, if is_heavy { period.cr(window) } else { window });
        let position =
            self.light_start + (index.wrapping_sub(self.first_index) & (period.half() - 1));
        if is_heavy { period.mirror(position) } else { period.reduce(position) }
    }

    pub fn window_at(&self, kernel: Kernel, position: u64) -> u64 {
        let (index, is_heavy) = self.index_at(position);
        let window = self.cycle.window(kernel, index);
        if is_heavy { self.period().cr(window) } else { window }
    }

    fn period(&self) -> Period {
        Period { order: self.cycle.order, lacks_zeros: false }
    }

    /// The index of the window at `position` or, if that is heavy, of its mirror.
    fn index_at(&self, position: u64) -> (u64, bool) {
        let period = self.period();
        let offset = period.reduce(position.wrapping_sub(self.light_start));
        let is_heavy = offset >= period.half();
        let steps = if is_heavy { !offset } else { offset };
        (self.first_index.wrapping_add(steps) & (period.half() - 1), is_heavy)
    }

    fn schedule_at(&self, position: u64) -> Schedule {
        let (index, is_heavy) = self.index_at(position);
        let join = self.first_index.wrapping_sub(1) & (self.cycle.length() - 1);
        Schedule::new(&self.cycle, index, is_heavy, join)
    }
}
