//! Finds the clock of some edges: roughly from their shortest gaps, then finely by trial.
//!
//! The start of a pattern has few edges. Half a percent of error is a third of a bit across its
//! first run at order 63, so a filter cannot just start there with the stated rate. Instead one
//! runs from each of many periods, the best goes on through the edges, and then back to the first.

use super::loop_filter::{Clock, Fit};

/// With fewer edges, some period fits by chance.
pub const MIN_EDGES: usize = 24;
const TRIAL_EDGES: usize = 256;
const FINALISTS: usize = 24;
const MAX_TRIALS: f64 = 2400.0;
/// A clock that fits this well is not given up for a multiple of its rate.
const SURE_MEAN_SQUARE: f64 = 0.03;
/// That of a crystal, and that of a clock that is swept.
const TRIAL_WANDERS: [f64; 2] = [1e-13, 1e-8];

/// Where a rough period came from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    OtherEdges,
    Stated,
    Guessed,
}

impl Origin {
    /// The share by which it may be off.
    pub fn range(self) -> f64 {
        match self {
            Self::OtherEdges => 0.012,
            Self::Stated => 0.03,
            Self::Guessed => 0.12,
        }
    }
}

/// A clock at the first of some edges, and how well it fits them.
#[derive(Clone, Copy)]
pub struct Found {
    pub clock: Clock,
    mean_square: f64,
}

impl Found {
    /// The better of two clocks for the same edges. Any multiple of the right rate fits too.
    fn or_faster(self, faster: Self) -> Self {
        let ratio = self.clock.period / faster.clock.period;
        let is_multiple =
            (ratio / ratio.round() - 1.0).abs() < 0.02 && self.mean_square < SURE_MEAN_SQUARE;
        if faster.mean_square < self.mean_square && !is_multiple { faster } else { self }
    }
}

/// Of the clocks that single stretches gave, the one that suits all best. One stretch can mislead:
/// a preamble such as 00001111 fits a slower clock, and so may runs of only a few lengths.
pub fn most_fitting(found: impl Iterator<Item = Found>, stretches: &[&[f64]]) -> Option<Clock> {
    let range = Origin::OtherEdges.range();
    let mut clocks: Vec<Clock> = Vec::new();
    for Found { clock, .. } in found {
        if clocks.iter().all(|known| (known.period / clock.period - 1.0).abs() > range) {
            clocks.push(clock);
        }
    }
    if clocks.len() <= 1 {
        return clocks.pop();
    }
    let misfit = |clock: &Clock| -> f64 {
        let fits = stretches.iter().map(|edges| near_known(edges, clock.period));
        fits.map(|fit| fit.map_or(1.0, |found| found.mean_square)).sum()
    };
    let scored = clocks.into_iter().map(|clock| (misfit(&clock), clock));
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, clock)| clock)
}

pub fn near_stated(edges: &[f64], period: f64) -> Option<Found> {
    near(&debounced(edges, period), period, Origin::Stated)
}

/// For a period that other edges of the same waveform have shown.
pub fn near_known(edges: &[f64], period: f64) -> Option<Found> {
    near(&debounced(edges, period), period, Origin::OtherEdges)
}

pub fn by_guess(edges: &[f64], min_period: f64) -> Option<Found> {
    if edges.len() < MIN_EDGES {
        return None;
    }
    by_gaps(edges, min_period).or_else(|| {
        // Bounces may be the shortest gaps, and the bits the next group.
        let gaps = sorted_gaps(edges);
        let bounce = single_bit(&gaps, 15);
        let firm = debounced(edges, *gaps.iter().find(|&&gap| gap > 4.0 * bounce)?);
        (3 * firm.len() > edges.len().max(3 * MIN_EDGES)).then(|| by_gaps(&firm, min_period))?
    })
}

fn by_gaps(edges: &[f64], min_period: f64) -> Option<Found> {
    let gaps = sorted_gaps(edges);
    let best_of = |mut periods: Vec<f64>| {
        periods.retain(|&period| period > min_period);
        periods.sort_by(|a, b| b.total_cmp(a));
        periods.dedup_by(|next, last| *next > 0.92 * *last);
        periods
            .iter()
            .filter_map(|&period| near(edges, period, Origin::Guessed))
            .reduce(Found::or_faster)
    };
    // In most stretches half of the runs have one bit, but in some few do, or glitches are shorter.
    // And if those runs are all of one level, skew makes them longer or shorter than a bit.
    let [shortest, rare, usual, common] = [0, 4, 15, 40].map(|percent| single_bit(&gaps, percent));
    let singles = [usual, rare, shortest].into_iter().filter(|&single| single > min_period);
    let skewed = singles.flat_map(|single| [single * 0.82, single, single * 1.22]);
    // Runs of two bits can outnumber those of one so far that they draw every guess to them.
    best_of(skewed.chain([common, usual / 2.0]).collect()).or_else(|| best_of(vec![shortest / 2.0]))
}

/// Without the pairs of edges that are far closer than a bit, as on a slow edge with noise.
fn debounced(edges: &[f64], period: f64) -> Vec<f64> {
    let (mut firm, mut rest) = (Vec::new(), edges);
    while let [edge, after @ ..] = rest {
        firm.push(*edge);
        rest = after;
        while matches!(rest, [first, second, ..] if second - first < 0.2 * period) {
            rest = &rest[2..];
        }
    }
    firm
}

/// Rough periods, for edges that keep to no one clock.
pub fn short_gaps(edges: &[f64]) -> Option<Vec<f64>> {
    let gaps = Some(sorted_gaps(edges)).filter(|_| edges.len() >= MIN_EDGES)?;
    Some(vec![single_bit(&gaps, 15), single_bit(&gaps, 2), gaps[gaps.len() / 50]])
}

fn sorted_gaps(edges: &[f64]) -> Vec<f64> {
    let mut gaps: Vec<_> = edges.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    gaps
}

/// The mean of the sorted gaps that are about as long as the one at this percentile.
fn single_bit(gaps: &[f64], percent: usize) -> f64 {
    (0..4).fold(1.1 * gaps[gaps.len() * percent / 100], |mean, _| {
        let alike = gaps.iter().filter(|&&gap| gap >= 0.5 * mean && gap <= 1.5 * mean);
        let (sum, count) = alike.fold((0.0, 0.0), |(sum, count), gap| (sum + gap, count + 1.0));
        if count > 0.0 { sum / count } else { mean }
    })
}

/// The clock that fits best near `period`, if it fits well.
fn near(edges: &[f64], period: f64, origin: Origin) -> Option<Found> {
    let range = origin.range();
    let trial_edges = &edges[..edges.len().min(TRIAL_EDGES)];
    let gaps = sorted_gaps(trial_edges);
    let long_run = gaps.get(gaps.len() * 7 / 8)? / period;
    let spacing = (0.1 / long_run).clamp(2.0 * range / MAX_TRIALS, 0.004);
    let reach = (range / spacing) as i32;
    // Among periods that fit alike, the nearest wins. A stated one is often very nearly right.
    let cost = |mut clock: Clock, edges: &[f64]| {
        let cost = clock.follow(edges).cost();
        let offset = clock.period / period - 1.0;
        let peak =
            if origin == Origin::Stated { 2.0 * (offset / 1e-4).powi(2).ln_1p() } else { 0.0 };
        cost + peak + (4.0 * offset / range).powi(2)
    };
    let periods = (-reach..=reach).map(|index| period * (1.0 + f64::from(index) * spacing));
    let starts = periods.flat_map(|period| {
        TRIAL_WANDERS.map(|wander| Clock::new(edges[0], period, spacing, wander))
    });
    let mut trials: Vec<_> = starts.map(|start| (cost(start, trial_edges), start)).collect();
    trials.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Where most runs have about n bits, a period that makes them n + 1 fits nearly as well, and
    // it takes more edges to tell.
    let finalists = trials.iter().take(FINALISTS).map(|&(_, start)| (cost(start, edges), start));
    let (_, mut clock) = finalists.min_by(|a, b| a.0.total_cmp(&b.0))?;
    clock.follow(trial_edges).is_good().then_some(())?;
    let mut clock = clock.reversed();
    clock.trust_period();
    let backwards: Vec<_> = trial_edges.iter().rev().map(|edge| -edge).collect();
    clock.follow(&backwards);
    let mut clock = clock.reversed();
    clock.trust_period();
    // A clock that fits by chance does not fit the edges that had no say in it.
    let fits = TRIAL_WANDERS.map(|wander| {
        let mut trial = clock;
        trial.wander = wander;
        trial.follow(edges)
    });
    let good = fits.iter().filter(|fit| fit.is_good()).map(Fit::mean_square);
    Some(Found { clock, mean_square: good.min_by(f64::total_cmp)? })
}
