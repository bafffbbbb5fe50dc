//! Tells which of two or four levels a value is, and finds the thresholds if none is given.

use anyhow::Result;

use crate::Problem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slicer {
    /// Rising. With two levels, the last two are infinite.
    thresholds: [f64; 3],
    /// Whether the values are the levels' own numbers, and nothing between.
    pub is_exact: bool,
    /// From the lowest level to the highest, if they were measured.
    pub swing: Option<f64>,
}

impl Slicer {
    /// For 0 and 1.
    pub const BITS: Self = Self { is_exact: true, ..Self::above(0.5) };
    /// For 0 to 3.
    pub const SYMBOLS: Self = Self { thresholds: [0.5, 1.5, 2.5], is_exact: true, swing: None };

    pub const fn above(threshold: f64) -> Self {
        Self { thresholds: [threshold, f64::INFINITY, f64::INFINITY], is_exact: false, swing: None }
    }

    /// Takes one threshold or three.
    pub fn at(thresholds: &[f64]) -> Self {
        let mut slicer = Self::above(0.0);
        slicer.thresholds[..thresholds.len()].copy_from_slice(thresholds);
        slicer
    }

    pub fn thresholds(&self) -> &[f64] {
        &self.thresholds[..if self.thresholds[1].is_finite() { 3 } else { 1 }]
    }

    #[inline]
    pub fn level(&self, value: f64) -> u8 {
        self.thresholds.iter().map(|&threshold| u8::from(value > threshold)).sum()
    }

    /// The values of a level lie above the first bound, and not above the second.
    #[inline]
    pub fn bounds(&self, level: u8) -> (f64, f64) {
        let [first, second, third] = self.thresholds;
        let bounds = [f64::NEG_INFINITY, first, second, third, f64::INFINITY];
        (bounds[usize::from(level)], bounds[usize::from(level) + 1])
    }

    /// The first value that has no level, by its index.
    pub fn first_fault(&self, values: &[f64]) -> Option<(usize, Problem)> {
        let is_pam4 = self.thresholds().len() > 1;
        let [third, fourth] = if is_pam4 { [2.0, 3.0] } else { [1.0; 2] };
        let is_inexact =
            |value| (value != 0.0) & (value != 1.0) & (value != third) & (value != fourth);
        let index =
            if self.is_exact { first(values, is_inexact) } else { first(values, f64::is_nan) }?;
        let lack =
            if is_pam4 { "no symbol from 0 to 3" } else { "the values have no natural middle" };
        Some(match values[index] {
            value if value.is_nan() => (index, problem!([Stop], "the value is unknown or NaN")),
            value => (index, problem!([Threshold], "the value is {value}, and {lack}")),
        })
    }

    /// Thresholds that were measured on an idle line's noise show as such when the signal comes.
    pub fn ensure_still_fits(&self, values: &[f64]) -> Result<()> {
        let Some(swing) = self.swing else { return Ok(()) };
        let middle = self.thresholds()[self.thresholds().len() / 2];
        let is_far = |&&value: &&f64| is_measured(value) & ((value - middle).abs() > 4.0 * swing);
        let far = values.iter().filter(is_far).count();
        let cause = "the levels are no longer those near the top, so no threshold can be found";
        require!(far <= 16 + values.len() / 16, [Threshold], "{cause}");
        Ok(())
    }

    /// Midway between the high values and the low ones. An idle line between them has no say.
    pub fn between_two(values: &[f64]) -> Self {
        let (mut low, mut high) = extremes(values);
        let values =
            values.iter().filter(|&&it| is_measured(it)).map(move |it| it.clamp(low, high));
        for _ in 0..3 {
            let (middle, margin) = (low / 2.0 + high / 2.0, 0.2 * (high - low));
            low = mean(values.clone().filter(|&value| value <= middle - margin)).unwrap_or(low);
            high = mean(values.clone().filter(|&value| value >= middle + margin)).unwrap_or(high);
        }
        match low < high {
            true => Self { swing: Some(high - low), ..Self::above(low / 2.0 + high / 2.0) },
            // A line that is stuck.
            false => Self { swing: Some(0.0), ..Self::above(0.0) },
        }
    }

    /// Midway between the means of four clusters, by Lloyd's method from even steps.
    pub fn between_four(values: &[f64]) -> Result<Self> {
        let is_among =
            |levels: [f64; 4]| values.iter().all(|value| value.is_nan() || levels.contains(value));
        if is_among([0.0, 1.0, 2.0, 3.0]) && values.iter().any(|value| value % 2.0 == 0.0) {
            return Ok(Self::SYMBOLS);
        }
        let (low, high) =
            if is_among([-3.0, -1.0, 1.0, 3.0]) { (-3.0, 3.0) } else { extremes(values) };
        let mut means = [0.0, 1.0, 2.0, 3.0].map(|step| low + (high - low) * step / 3.0);
        let mut slicer = Self::above(0.0);
        let mut clusters = [(0.0, 0.0, 0.0); 4];
        for _ in 0..12 {
            slicer.thresholds = [0, 1, 2].map(|level| means[level] / 2.0 + means[level + 1] / 2.0);
            clusters = [(0.0, 0.0, 0.0); 4];
            for &value in values.iter().filter(|&&value| (low..=high).contains(&value)) {
                let level = usize::from(slicer.level(value));
                let (count, sum, squares) = &mut clusters[level];
                let offset = value - means[level];
                (*count, *sum, *squares) =
                    (*count + 1.0, *sum + offset, *squares + offset * offset);
            }
            for (mean, (count, sum, _)) in means.iter_mut().zip(clusters) {
                *mean += sum / f64::max(count, 1.0);
            }
        }
        let spread =
            (clusters.iter().map(|cluster| cluster.2).sum::<f64>() / values.len() as f64).sqrt();
        let swing = means[3] - means[0];
        // Noise alone, cut in four, has steps of 2.8 times its spread.
        let is_step = |pair: &[f64]| pair[1] - pair[0] > (swing / 6.0).max(3.1 * spread);
        let is_filled =
            clusters.iter().all(|cluster| cluster.0 > 0.0) || (low, high) == (-3.0, 3.0);
        let has_four = is_filled && means.windows(2).all(is_step);
        require!(has_four, [ThreeThresholds], "the values near the top do not show four levels");
        Ok(Self { swing: Some(swing), ..slicer })
    }

    /// Just four values that each recur have no noise, so they are levels however uneven their steps.
    pub fn between_exact(values: &[f64]) -> Option<Self> {
        let mut sorted = values.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let level = |run: &[f64]| run.get(1).copied().filter(|value| value.is_finite());
        let levels: Vec<_> = sorted.chunk_by(|a, b| a == b).map(level).collect::<Option<_>>()?;
        let levels: [f64; 4] = levels.try_into().ok()?;
        let thresholds = [0, 1, 2].map(|level| levels[level] / 2.0 + levels[level + 1] / 2.0);
        Some(Self { thresholds, is_exact: false, swing: Some(levels[3] - levels[0]) })
    }
}

/// There is seldom any, and a search that does not stop early is much faster.
fn first(values: &[f64], is_fault: impl Fn(f64) -> bool) -> Option<usize> {
    let has_any = values.iter().fold(false, |any, &value| any | is_fault(value));
    has_any.then(|| values.iter().position(|&value| is_fault(value)))?
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Instruments write 9.9e37 for a value that is out of their range.
#[inline]
pub fn is_measured(value: f64) -> bool {
    value.abs() < 1e30
}

/// The outermost quantiles that a few spikes, or the numbers of a header, do not reach.
pub fn extremes(values: &[f64]) -> (f64, f64) {
    let mut values: Vec<_> = values.iter().copied().filter(|&value| is_measured(value)).collect();
    let Some(last) = values.len().checked_sub(1) else { return (0.0, 0.0) };
    let mut spikes = (last / 32).min(16 + last / 4096);
    let mut nth = |index| *values.select_nth_unstable_by(index, f64::total_cmp).1;
    loop {
        match (nth(spikes), nth(last - spikes)) {
            // The line rests nearly all the time.
            (low, high) if low == high && spikes > 0 => spikes /= 2,
            found => return found,
        }
    }
}
