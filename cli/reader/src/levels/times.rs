//! Notices times that cannot place the bits: those in a wrong unit, and those with too few digits.

use crate::{Problem, Role};

/// Half of a pattern's runs are short, so rows are not nearly all this many bits apart.
const FAR_BITS: f64 = 512.0;
/// The share of a bit by which times may be rounded.
const MAX_ROUNDING: f64 = 0.4;
/// So many rows show either fault.
const EVIDENCE: u64 = 16;

#[derive(Default)]
pub struct Times {
    /// The last time, and the rows that have it.
    last: (f64, u64),
    /// The steps to a later time: short ones, and far ones.
    step_counts: [u64; 2],
    /// Grows while times have more than the two rows that draw a step.
    crowding: u64,
    /// The last step, and the largest that two such crowds in a row have taken.
    step: f64,
    rounding: f64,
}

impl Times {
    /// The index of the first row that cannot be placed, if a bit lasts `period`.
    pub fn first_fault(&mut self, times: &[f64], period: Option<f64>) -> Option<(usize, Problem)> {
        let period = period.unwrap_or(f64::INFINITY);
        let is_coarse = |rounding| rounding > MAX_ROUNDING * period;
        let end = times.iter().position(|&time| {
            let (step, rows) = (time - self.last.0, self.last.1);
            self.last = (time, if step > 0.0 { 1 } else { rows + 1 });
            if step > 0.0 && rows > 0 {
                self.step_counts[usize::from(step > FAR_BITS * period)] += 1;
                let sum = self.crowding + 2 * rows.min(6);
                self.crowding = if rows > 1 { sum.saturating_sub(5).min(EVIDENCE) } else { 0 };
                let least = step.min(std::mem::replace(&mut self.step, step));
                if self.crowding == EVIDENCE {
                    self.rounding = self.rounding.max(least);
                }
            }
            is_coarse(self.rounding)
        });
        let [short, far] = self.step_counts;
        if far >= EVIDENCE + 8 * short {
            let cause = "nearly all rows are hundreds of bits or more apart, so the times' unit seems wrong";
            return Some((0, problem!([Check(Role::Time), SampleRate], "{cause}")));
        }
        let cause = "many rows share one time, so the times have too few digits to place the bits";
        is_coarse(self.rounding).then(|| (end.unwrap_or(0), problem!([SampleRate], "{cause}")))
    }
}
