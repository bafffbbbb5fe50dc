//! Gives each edge its boundary, counted in bits, one stretch of edges at a time.

use super::Edge;
use super::loop_filter::{Clock, Fit, Step, nearest, smooth};

/// From a crystal's to that of a clock that is swept by a percent within a few hundred bits.
const WANDERS: [f64; 6] = [1e-15, 1e-12, 1e-10, 3e-9, 3e-8, 3e-7];
/// The wander is chosen anew after this many stretches, or sooner if the fit gets worse.
const REVIEW_INTERVAL: u32 = 16;

pub struct Tracker {
    clock: Clock,
    /// The boundary at the last firm edge: its number and its time.
    boundary: (f64, f64),
    steps: Vec<Step>,
    /// The mean square error when the wander was chosen, and the stretches since.
    review: (f64, u32),
    /// The time and the bits of all stretches that fitted.
    totals: (f64, f64),
    /// The clock after the edges that the last `fit` was to keep.
    next: Clock,
}

impl Tracker {
    pub fn new(clock: Clock) -> Self {
        let (boundary, review) = ((0.0, clock.time), (0.0, REVIEW_INTERVAL));
        Self { clock, boundary, steps: Vec::new(), review, totals: (0.0, 0.0), next: clock }
    }

    /// The mean period so far.
    pub fn period(&self) -> f64 {
        let (time, bits) = self.totals;
        if bits >= 8.0 { time / bits } else { self.clock.anchor() }
    }

    /// The number of the boundary nearest to a time that is not far from the last edge.
    #[inline]
    pub fn boundary_at(&self, time: f64) -> f64 {
        self.boundary.0 + nearest((time - self.boundary.1) / self.clock.period)
    }

    /// Fits the clock to the times of firm edges. Those after the first `kept` only help to smooth.
    pub fn fit(&mut self, times: &[f64], kept: usize) -> Fit {
        let mut fit = self.filter(times, kept);
        let (mean_square, age) = self.review;
        self.review.1 += 1;
        if age >= REVIEW_INTERVAL || fit.mean_square() > 1.2 * mean_square + 1e-4 {
            self.clock.wander = self.likeliest_wander(times);
            fit = self.filter(times, kept);
            self.review = (fit.mean_square(), if fit.is_good() { 0 } else { REVIEW_INTERVAL });
        }
        smooth(&mut self.steps);
        fit
    }

    /// Calls `take` with each edge and its boundary. The firm ones are those that `fit` kept.
    #[inline]
    pub fn place<E>(
        &mut self,
        edges: &[Edge],
        fit: Fit,
        mut take: impl FnMut(&Edge, f64) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut steps, anchor) = (self.steps.iter(), self.clock.anchor());
        for edge in edges {
            let Some(step) = edge.is_firm.then(|| steps.next()).flatten() else {
                take(edge, self.boundary_at(edge.time))?;
                continue;
            };
            let (number, time) = self.boundary;
            let lateness = step.error + step.skew;
            self.boundary = (number + step.bit_count, edge.time - lateness * anchor);
            self.clock.period = step.period;
            if fit.is_good() && step.is_foreseen() {
                self.totals =
                    (self.totals.0 + self.boundary.1 - time, self.totals.1 + step.bit_count);
            }
            take(edge, self.boundary.0 + nearest(lateness))?;
        }
        self.clock = self.next;
        if fit.is_good() {
            self.clock.trust_period();
        }
        Ok(())
    }

    fn filter(&mut self, times: &[f64], kept: usize) -> Fit {
        let (mut clock, mut fit) = (self.clock, Fit::default());
        self.steps.clear();
        for (part, is_kept) in [(&times[..kept], true), (&times[kept..], false)] {
            self.steps
                .extend(part.iter().map(|&time| clock.step(time)).inspect(|step| fit.add(step)));
            if is_kept {
                self.next = clock;
            }
        }
        fit
    }

    /// The filters run side by side, since each waits on its own divisions.
    fn likeliest_wander(&self, times: &[f64]) -> f64 {
        let mut trials = WANDERS.map(|wander| {
            let mut clock = self.clock;
            clock.wander = wander;
            (clock, Fit::default())
        });
        for &time in times {
            trials.iter_mut().for_each(|(clock, fit)| fit.add(&clock.step(time)));
        }
        let best = trials.iter().min_by(|a, b| a.1.cost().total_cmp(&b.1.cost()));
        best.map_or(self.clock.wander, |(clock, _)| clock.wander)
    }
}
