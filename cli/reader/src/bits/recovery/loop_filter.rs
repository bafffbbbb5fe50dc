//! Follows a clock from edge to edge: a Kalman filter of its phase and period, and a smoother.
//!
//! Each edge should fall a whole number of periods after the one before. With a period of 4.0 and
//! a boundary at 100.0, an edge at 112.4 is three bits on and a tenth of a bit late. The filter
//! moves the boundary part of the way there, and further the longer it has gone without an edge.
//! So a long run is crossed on the period that all the edges before it gave. The smoother then
//! goes back, and corrects each boundary by the edges after it too.
//!
//! A threshold that is off centre makes rising edges late and falling ones early, or the reverse.
//! That skew is learnt too, or a wrong period could fit it better than the right one.
//!
//! Errors and variances are in bits, whatever the unit of time.

use std::f64::consts::TAU;

/// The variance of an edge: a tenth of a bit of jitter, and some for the grid of the samples.
const EDGE_VARIANCE: f64 = 0.015;
/// How far the period may stray from its anchor, which bounds the harm that noise can do.
const MAX_STRAY: f64 = 0.012;
const MAX_SKEW: f64 = 0.2;
/// The skew is the mean over about so many edges.
const SKEW_MEMORY: f64 = 256.0;
const MAX_PERIOD_VARIANCE: f64 = 0.005 * 0.005;

#[derive(Clone, Copy, Default)]
pub struct Clock {
    /// The boundary at the last edge.
    pub time: f64,
    pub period: f64,
    /// What the period's variance gains in each bit: how fast the clock is thought to drift.
    pub wander: f64,
    anchor: f64,
    /// How late the next edge will be for its direction, and the share of an error that adds to it.
    skew: f64,
    skew_gain: f64,
    phase_variance: f64,
    covariance: f64,
    period_variance: f64,
}

/// What the filter expected of one edge, and what it found.
#[derive(Clone, Copy)]
pub struct Step {
    /// Since the edge before.
    pub bit_count: f64,
    /// How late the edge is, beyond its skew.
    pub error: f64,
    pub skew: f64,
    pub period: f64,
    phase_variance: f64,
    covariance: f64,
    /// One over the variance of `error`; 0 if the gap was too long to expect anything.
    weight: f64,
}

impl Step {
    /// Whether the gap before the edge was short enough to count its bits surely.
    pub fn is_foreseen(&self) -> bool {
        self.weight > 0.0
    }
}

/// `f64::round` is a call on processors before SSE4.1.
#[inline]
pub fn nearest(value: f64) -> f64 {
    const SHIFT: f64 = (3u64 << 51) as f64;
    value + SHIFT - SHIFT
}

impl Clock {
    /// `doubt` is the share by which the period may be off. The first edge to step to is at `time`.
    pub fn new(time: f64, period: f64, doubt: f64, wander: f64) -> Self {
        let unsure = Self { skew_gain: 0.25, phase_variance: 0.25, ..Self::default() };
        Self { time, period, wander, anchor: period, period_variance: doubt * doubt, ..unsure }
    }

    /// The same clock, for edges whose times are negated, starting with the last one again.
    pub fn reversed(self) -> Self {
        Self { time: -self.time, covariance: -self.covariance, ..self }
    }

    pub fn anchor(&self) -> f64 {
        self.anchor
    }

    /// After edges that fit, the period that they gave is the one to stay near.
    pub fn trust_period(&mut self) {
        self.anchor = self.period;
    }

    #[inline]
    pub fn step(&mut self, edge: f64) -> Step {
        let (period, skew) = (self.period, self.skew);
        let edge = edge - skew * self.anchor;
        self.skew = -skew;
        let bits = nearest((edge - self.time) / period).max(0.0);
        let expected = self.time + bits * period;
        let error = (edge - expected) / self.anchor;
        let drift = self.wander * bits;
        let covariance = self.covariance + bits * (self.period_variance + drift * 0.5);
        let phase_variance = self.phase_variance
            + bits * (2.0 * self.covariance + bits * (self.period_variance + drift * (1.0 / 3.0)));
        let period_variance = self.period_variance + drift;
        let step =
            Step { bit_count: bits, error, skew, period, phase_variance, covariance, weight: 0.0 };
        if phase_variance > 1.0 {
            (self.time, self.phase_variance, self.covariance) = (edge, EDGE_VARIANCE, 0.0);
            self.period_variance = period_variance.min(MAX_PERIOD_VARIANCE);
            return step;
        }
        let weight = 1.0 / (phase_variance + EDGE_VARIANCE);
        let (phase_gain, period_gain) = (phase_variance * weight, covariance * weight);
        self.skew =
            -(skew + self.skew_gain * error * (1.0 - phase_gain)).clamp(-MAX_SKEW, MAX_SKEW);
        self.skew_gain = (self.skew_gain * (1.0 - self.skew_gain)).max(1.0 / SKEW_MEMORY);
        self.time = expected + phase_gain * (edge - expected);
        self.period = (period + period_gain * (edge - expected))
            .clamp(self.anchor * (1.0 - MAX_STRAY), self.anchor * (1.0 + MAX_STRAY));
        self.phase_variance = phase_variance * (1.0 - phase_gain);
        self.covariance = covariance * (1.0 - phase_gain);
        self.period_variance = period_variance - period_gain * covariance;
        Step { weight, ..step }
    }

    pub fn follow(&mut self, edges: &[f64]) -> Fit {
        let mut fit = Fit::default();
        edges.iter().for_each(|&edge| fit.add(&self.step(edge)));
        fit
    }
}

/// How well a clock foresaw some edges.
#[derive(Clone, Copy)]
pub struct Fit {
    edge_count: f64,
    /// Edges that share a boundary with the one before.
    glitch_count: f64,
    squares: f64,
    surprise: f64,
    /// Of the densities' factors that are not yet in `surprise`, which saves most logarithms.
    product: f64,
}

impl Default for Fit {
    fn default() -> Self {
        Self { edge_count: 0.0, glitch_count: 0.0, squares: 0.0, surprise: 0.0, product: 1.0 }
    }
}

impl Fit {
    /// Edges at random have a mean square of 1/12.
    const MAX_MEAN_SQUARE: f64 = 0.048;

    #[inline]
    pub fn add(&mut self, step: &Step) {
        let square = step.error * step.error;
        self.edge_count += 1.0;
        self.glitch_count += f64::from(u8::from(step.bit_count == 0.0));
        self.squares += square;
        if step.is_foreseen() {
            self.surprise += square * step.weight;
            self.product *= step.weight * (1.0 / TAU);
            if !(1e-100..1e100).contains(&self.product) {
                self.surprise -= std::mem::replace(&mut self.product, 1.0).ln();
            }
        }
    }

    /// Minus twice the logarithm of the edges' likelihood.
    pub fn cost(&self) -> f64 {
        self.surprise - self.product.ln()
    }

    pub fn mean_square(&self) -> f64 {
        self.squares / self.edge_count.max(1.0)
    }

    pub fn is_good(&self) -> bool {
        self.mean_square() < Self::MAX_MEAN_SQUARE
            && self.glitch_count <= 1.0 + 0.1 * self.edge_count
    }
}

/// Makes each step's error that against the clock of all the edges, by Bryson and Frazier's method.
pub fn smooth(steps: &mut [Step]) {
    // How hard the later edges pull at the phase and at the period.
    let (mut phase_pull, mut period_pull) = (0.0, 0.0);
    for step in steps.iter_mut().rev() {
        if !step.is_foreseen() {
            // The filter started afresh here, so nothing pulls across the gap.
            step.error = -EDGE_VARIANCE * phase_pull;
            (phase_pull, period_pull) = (0.0, 0.0);
            continue;
        }
        phase_pull =
            step.weight * (step.error + EDGE_VARIANCE * phase_pull - step.covariance * period_pull);
        step.error -= step.phase_variance * phase_pull + step.covariance * period_pull;
        period_pull += step.bit_count * phase_pull;
    }
}
