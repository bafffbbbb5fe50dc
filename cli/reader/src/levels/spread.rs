//! Keeps an even sample of the values that are sliced in two, and tells what that may have hidden.
//!
//! Volts from 0.1 to 3.2 in a file of floats would all be ones, and PAM4 would lose half of its bits.

use super::slicer::{extremes, is_measured};
use crate::{Options, Summary, Threshold};

/// The sample is thinned whenever it has this many values.
const MAX_KEPT: usize = 8192;
/// Enough to part eight levels, and too few to part the codes of a converter's noise.
const BINS: usize = 16;

#[derive(Default)]
pub struct Spread {
    kept: Vec<f64>,
    /// The values to pass over after each, and before the next.
    gap: usize,
    next: usize,
}

impl Spread {
    pub fn watch(&mut self, values: &[f64]) {
        while let Some(&value) = values.get(self.next) {
            // A value on a slope is no level, so the flattest of the next few stands for it.
            let step = |pair: &&[f64]| (pair[0] - pair[1]).abs().to_bits();
            let few = values.get(self.next..self.next + 5).unwrap_or_default();
            let value = few.windows(2).min_by_key(step).map_or(value, |pair| pair[0]);
            // An idle lead-in counts once.
            self.kept.extend((is_measured(value) && self.kept != [value]).then_some(value));
            self.next += self.gap + 1;
            if self.kept.len() == MAX_KEPT {
                self.kept = self.kept.iter().copied().step_by(2).collect();
                self.gap = 2 * self.gap + 2;
            }
        }
        self.next -= values.len();
    }

    /// How many different values there are, up to three.
    pub fn variety(&self) -> usize {
        let second = self.kept.iter().find(|&&value| value != self.kept[0]);
        let third = self.kept.iter().find(|&it| *it != self.kept[0] && Some(it) != second);
        [self.kept.first(), second, third].iter().flatten().count()
    }

    /// The peaks of the histogram that have 4% of the values, and four times the dips beside them.
    pub fn level_count(&self) -> usize {
        let ((low, high), mut bins) = (extremes(&self.kept), [0; BINS + 1]);
        for value in self.kept.iter().filter(|value| (low..=high).contains(value)) {
            bins[(((value - low) / (high - low) * BINS as f64) as usize).min(BINS - 1)] += 1;
        }
        let (mut count, mut dip, mut peak) = (0, 0, 0);
        for bin in bins {
            (dip, peak) =
                if bin <= dip && peak <= 4 * dip { (bin, 0) } else { (dip, bin.max(peak)) };
            if peak > 4 * bin.max(dip) && 25 * peak >= self.kept.len().max(100) {
                (count, dip, peak) = (count + 1, bin, 0);
            }
        }
        count
    }

    /// `middle` is the threshold, if it is only the natural one.
    pub fn report(&self, middle: Option<f64>, options: &Options, summary: &mut Summary) {
        if let count @ 3.. = self.level_count() {
            summary.notes.push(problem!([], "the values show {count} clear levels, read as two"));
        }
        let is_stated = matches!(options.threshold, Some(Threshold::At(_)));
        summary.may_hide_bits = self.variety() > 2 && !is_stated;
        let (low, high) = extremes(&self.kept);
        if summary.may_hide_bits && self.kept.iter().all(|value| value.fract() == 0.0) {
            // The words may have a sign, flags above them, zeros below, or a top bit that is stuck.
            let size = |value: f64| 64 - (value as u64).leading_zeros() as usize;
            let whole = size(high.max(-1.0 - low)) + usize::from(low < 0.0);
            let zeros = self.kept.iter().fold(0, |any, &it| any | it as i64).trailing_zeros();
            let range = size(high - low);
            summary.word_widths =
                vec![whole, whole + 1, range, range.saturating_sub(zeros as usize)];
            summary.word_widths.retain(|width| (2..=64).contains(width));
        }
        let Some(middle) = middle.filter(|_| self.kept.len() >= 16 && low < high) else { return };
        let offsets = self.kept.iter().map(|value| value.clamp(low, high) - middle);
        let (above, below): (Vec<_>, Vec<_>) = offsets.partition(|&offset| offset > 0.0);
        let mean = |side: &[f64]| side.iter().sum::<f64>().abs() / side.len().max(1) as f64;
        let near = 0.15 * mean(&above);
        let has_noisy_zero = mean(&below) < near && above.iter().any(|&offset| offset < near);
        let cause = format!("the samples lie from {low:.3} to {high:.3}, and not about {middle}");
        let is_off = low > middle || high < middle || has_noisy_zero;
        summary.doubt = is_off.then(|| problem!([Threshold], "{cause}"));
    }
}
