//! Recovers the clock of a waveform, and takes the level in the middle of each bit.
//!
//! The waveform comes as its edges. Each is given the bit boundary nearest to it, and the level
//! between two edges is sent once for each bit between their boundaries. At four samples a bit,
//! `1111 1111 0000 1110 1111` has edges at 8, 12, 15 and 16, so boundaries 2, 3, 4 and 4: 1 1 0 1 1.

mod acquire;
mod loop_filter;
mod packed;
mod tracker;
mod uart;

use anyhow::{Result, ensure};

pub use self::packed::{RunLengths, through_edges, through_recovery};
use self::{acquire::Origin, loop_filter::Clock, tracker::Tracker, uart::Uart};
use super::Sink;
use crate::{Job, Options, Problem, Rate, Role, SamplesPerBit};

/// Edges are placed so many at a time, with so many more in sight.
const STRETCH: usize = 1024;
const LOOKAHEAD: usize = 192;
/// The rate is first looked for in so many edges, and must show within so many.
const SEARCH_EDGES: usize = 8 * STRETCH;
const MAX_HELD_EDGES: usize = 1 << 20;
/// After so many bits without an edge, what is held is handed on.
const IDLE_BITS: f64 = (1 << 16) as f64;
const MAX_RUN_BITS: f64 = (1u64 << 32) as f64;
/// Any edges fit a clock as fast as the samples.
const MIN_SAMPLES_PER_BIT: f64 = 1.9;

#[derive(Clone, Copy)]
pub struct Edge {
    pub time: f64,
    /// The bits of the level that starts here.
    pub symbol: u8,
    /// Whether it is sure enough to steer the clock. Noise about a threshold is not.
    pub is_firm: bool,
}

/// What the times of edges are.
#[derive(Clone, Copy, Default)]
pub struct Timebase {
    /// The units of time in a second.
    pub rate: Option<f64>,
    /// The time between samples, if they come at even steps.
    pub sample_step: Option<f64>,
}

impl Timebase {
    pub fn of_samples(rate: Option<f64>, options: &Options) -> Self {
        Self { rate: options.sample_rate.or(rate), sample_step: Some(1.0) }
    }
}

#[derive(Default)]
pub struct Recovery {
    timebase: Timebase,
    symbol_bits: usize,
    /// The periods that the options may mean, the likeliest first; none for `auto`.
    stated: Vec<f64>,
    edges: Vec<Edge>,
    /// The times of the firm ones.
    times: Vec<f64>,
    /// How many of those have been searched in vain.
    searched: usize,
    tracker: Option<Tracker>,
    /// It takes the place of the tracker.
    uart: Option<Uart>,
    /// How many stretches in a row have not fitted.
    misfits: u32,
    /// What has been sent: up to this boundary, or up to this time while there is no tracker.
    sent: f64,
    symbol: u8,
    has_failed: bool,
}

impl Recovery {
    pub fn new(job: &Job, timebase: Timebase) -> Result<Self> {
        let Job { options, sample_bits: symbol_bits, .. } = *job;
        require!(symbol_bits <= 8, [Clock], "a clock is recovered from at most 8 bits at a time");
        let Timebase { rate, sample_step } = timebase;
        let bit_period = match (options.samples_per_bit, options.bit_rate) {
            (Some(SamplesPerBit::About(count)), _) => {
                let lack = || problem!([BitRate, AutoRate], "the rows have no sample rate");
                Some(count * sample_step.ok_or_else(lack)?)
            }
            (_, Some(bit_rate)) => {
                let lack = "the file has no sample rate or times";
                Some(rate.ok_or(problem!([SampleRate, SamplesPerBit], "{lack}"))? / bit_rate)
            }
            // With no rate, each sample is a bit.
            (auto, None) => auto.is_none().then_some(1.0),
        };
        // The rate of PAM4 or of lanes is as often given in symbols as in bits, and the edges tell which.
        let mut stated: Vec<_> = bit_period.iter().map(|bit| bit * symbol_bits as f64).collect();
        stated.extend(bit_period.filter(|_| symbol_bits > 1));
        let count = stated.first().zip(sample_step).map(|(period, step)| period / step);
        if let Some(count) = count.filter(|&count| count < 2.0 && (count - 1.0).abs() > 1e-9) {
            refuse!([BitRate], "that is {count:.3} samples a bit, and a clock needs about 3");
        }
        let uart = options.uart.map(|framing| Uart::new(framing, job));
        Ok(Self { timebase, symbol_bits, stated, uart, ..Self::default() })
    }

    /// Says where the waveform starts, before any edge.
    pub fn start(&mut self, time: f64, symbol: u8) {
        (self.sent, self.symbol) = (time, symbol);
    }

    #[inline]
    pub fn push(&mut self, edge: Edge) {
        self.edges.push(edge);
        if edge.is_firm {
            self.times.push(edge.time);
        }
    }

    /// The length of a symbol, as far as it is known.
    pub fn period(&self) -> Option<f64> {
        let found = self.tracker.as_ref().map(Tracker::period);
        found.or(self.uart.as_ref().and_then(Uart::period)).or(self.stated.first().copied())
    }

    pub fn report(&self, job: &mut Job) {
        let end = self.uart.as_ref().map(|uart| uart.report(self.timebase, &mut job.summary));
        if !job.options.recovers_clock() {
            job.bit_limit = end.flatten().map_or(u64::MAX, |end| end as u64);
        } else if let Some(bit) = self.period().map(|period| period / self.symbol_bits as f64) {
            job.summary.rate = Some(Rate {
                samples_per_bit: self.timebase.sample_step.map(|step| bit / step),
                bits_per_second: self.timebase.rate.map(|rate| rate / bit),
            });
        }
    }

    /// Sends the bits that are settled. The waveform is known up to `now`.
    pub fn advance(&mut self, now: f64, has_stalled: bool, sink: &mut Sink) -> Result<()> {
        let last = self.edges.last().map_or(f64::MIN, |edge| edge.time);
        let is_idle = self.period().is_some_and(|period| now - last > IDLE_BITS * period);
        let is_full = self.edges.len() > MAX_HELD_EDGES;
        let must_start = is_full || (is_idle && !self.edges.is_empty() && self.uart.is_none());
        let least = if has_stalled { 2 * acquire::MIN_EDGES } else { SEARCH_EDGES };
        let is_pressed = has_stalled || is_idle || is_full;
        self.work(now, if must_start { 0 } else { least }, is_pressed, sink)
    }

    /// Sends the rest. The waveform ends at `end`.
    pub fn finish(&mut self, end: f64, sink: &mut Sink) -> Result<()> {
        self.work(end, 0, true, sink)
    }

    /// Looks for the clock if there are `least` new edges, and must find it if that is 0.
    fn work(&mut self, now: f64, least: usize, is_pressed: bool, sink: &mut Sink) -> Result<()> {
        // After a failure, the edges and what was sent no longer agree.
        ensure!(!std::mem::replace(&mut self.has_failed, true), "the clock was lost");
        let may_start = self.times.len() >= self.searched + least;
        if let Some(uart) = &self.uart {
            if may_start || uart.period().is_some() {
                self.send_frames(now, sink)?;
            }
        } else {
            if self.tracker.is_none() && may_start {
                self.acquire(least == 0, sink)?;
            }
            self.send(is_pressed.then_some(now), sink)?;
        }
        self.has_failed = false;
        Ok(())
    }

    fn send_frames(&mut self, now: f64, sink: &mut Sink) -> Result<()> {
        let Some(uart) = &mut self.uart else { return Ok(()) };
        let first = Edge { time: self.sent, symbol: self.symbol, is_firm: false };
        self.symbol = self.edges.last().unwrap_or(&first).symbol;
        self.edges.push(Edge { time: now, symbol: self.symbol, is_firm: false });
        if uart.period().is_none() {
            let (periods, origin) = match self.stated.is_empty() {
                true => (&acquire::short_gaps(&self.times).unwrap_or_default(), Origin::Guessed),
                false => (&self.stated, Origin::Stated),
            };
            self.edges.insert(0, first);
            let unsure =
                uart.settle(&self.edges[..self.edges.len().min(STRETCH)], periods, origin.range());
            self.edges.drain(..unsure.ok_or_else(|| no_rate(&self.times))?);
        }
        self.times.clear();
        self.edges.drain(..).try_for_each(|edge| uart.take(&edge, sink))
    }

    fn search(&self, times: &[f64]) -> Option<acquire::Found> {
        let least = MIN_SAMPLES_PER_BIT * self.timebase.sample_step.unwrap_or(0.0);
        match self.stated.is_empty() {
            true => acquire::by_guess(times, least),
            false => self.stated.iter().find_map(|&period| acquire::near_stated(times, period)),
        }
    }

    /// Looks for the clock in the edges that are held. The first may be noise or a preamble.
    fn acquire(&mut self, must_succeed: bool, sink: &mut Sink) -> Result<()> {
        let unsearched = &self.times[self.searched - self.searched % STRETCH..];
        let is_long = |times: &&[f64]| times.len() >= unsearched.len().min(128);
        let stretches: Vec<_> = unsearched.chunks(STRETCH).filter(is_long).collect();
        let found = stretches.iter().filter_map(|times| self.search(times));
        let first_few = &stretches[..stretches.len().min(16)];
        let best = acquire::most_fitting(found.take(SEARCH_EDGES / STRETCH), first_few);
        self.searched = self.times.len();
        let first = self.times.first().copied().unwrap_or(self.sent);
        let afresh = |period| Clock::new(first, period, 0.003, 1e-8);
        let start = &self.times[..self.times.len().min(STRETCH)];
        let clock = match (best, self.stated.first()) {
            (Some(clock), _) if (clock.time - first).abs() < clock.period => clock,
            (Some(Clock { period, .. }), _) => {
                acquire::near_known(start, period).map_or(afresh(period), |found| found.clock)
            }
            (None, Some(&period)) if must_succeed || self.times.len() >= SEARCH_EDGES => {
                afresh(period)
            }
            (None, None) if must_succeed => return Err(no_rate(&self.times).into()),
            (None, _) => return Ok(()),
        };
        self.restart(clock, sink)
    }

    fn restart(&mut self, clock: Clock, sink: &mut Sink) -> Result<()> {
        let tracker = Tracker::new(clock);
        self.sent = match &self.tracker {
            None => tracker.boundary_at(self.sent),
            Some(old) => {
                let first = self.edges.first().map_or(clock.time, |edge| edge.time);
                let count = old.boundary_at(first) - self.sent;
                send_run(self.symbol, count, self.symbol_bits, sink)?;
                tracker.boundary_at(first)
            }
        };
        self.tracker = Some(tracker);
        Ok(())
    }

    /// Sends whole stretches, or everything up to `end`.
    fn send(&mut self, end: Option<f64>, sink: &mut Sink) -> Result<()> {
        let (mut edges_used, mut times_used) = (0, 0);
        while self.tracker.is_some() && edges_used < self.edges.len() {
            let rest = self.times.len() - times_used;
            if rest < STRETCH + LOOKAHEAD && end.is_none() {
                break;
            }
            let kept = if rest < STRETCH + LOOKAHEAD { rest } else { STRETCH };
            let in_sight = times_used..times_used + rest.min(STRETCH + LOOKAHEAD);
            let Some(tracker) = &mut self.tracker else { break };
            let fit = tracker.fit(&self.times[in_sight.clone()], kept);
            let period = tracker.period();
            self.misfits = if fit.is_good() { 0 } else { self.misfits.saturating_add(1) };
            // Noise never fits, so it is searched less and less often.
            let is_due = self.misfits.is_power_of_two() || self.misfits % 64 == 0;
            if kept >= 128 && self.misfits > 0 && is_due {
                let times = &self.times[in_sight];
                let is_lost = acquire::near_known(times, period).is_none();
                if let Some(found) = is_lost.then(|| self.search(times)).flatten() {
                    self.edges.drain(..std::mem::take(&mut edges_used));
                    self.restart(found.clock, sink)?;
                    // The count skips a search, so that this stretch is not searched again.
                    self.misfits = 2;
                    continue;
                }
            }
            let mut firm =
                self.edges[edges_used..].iter().enumerate().filter(|(_, edge)| edge.is_firm);
            let count = firm.nth(kept).map_or(self.edges.len() - edges_used, |(index, _)| index);
            let Self { tracker: Some(tracker), edges, sent, symbol, symbol_bits, .. } = self else {
                break;
            };
            tracker.place(&edges[edges_used..][..count], fit, |edge, boundary| {
                let (run, bit_count) = (std::mem::replace(symbol, edge.symbol), boundary - *sent);
                *sent = sent.max(boundary);
                send_run(run, bit_count, *symbol_bits, sink)
            })?;
            (edges_used, times_used) = (edges_used + count, times_used + kept);
        }
        self.edges.drain(..edges_used);
        self.times.drain(..times_used);
        end.map_or(Ok(()), |end| self.send_open_run(end, sink))
    }

    fn send_open_run(&mut self, end: f64, sink: &mut Sink) -> Result<()> {
        let count = match (&self.tracker, self.stated.first()) {
            (Some(tracker), _) => {
                let count = tracker.boundary_at(end) - self.sent;
                self.sent += count.max(0.0);
                count
            }
            // A lead-in goes at the stated rate, but for the part that may belong to the pattern.
            (None, Some(period)) if self.edges.is_empty() => {
                let count = ((end - self.sent) / period - IDLE_BITS).floor().max(0.0);
                self.sent += count * period;
                count
            }
            (None, _) => 0.0,
        };
        send_run(self.symbol, count, self.symbol_bits, sink)
    }
}

fn no_rate(edges: &[f64]) -> Problem {
    problem!([SamplesPerBit, NoRate], "its {} edges show no steady bit rate", edges.len())
}

#[inline]
fn send_run(symbol: u8, count: f64, symbol_bits: usize, sink: &mut Sink) -> Result<()> {
    let cause = "a level lasts for more than 2^32 bits";
    require!(count <= MAX_RUN_BITS, [BitRate, Check(Role::Time)], "{cause}");
    if symbol_bits > 2 {
        return (0..count as u64).try_for_each(|_| sink.push(symbol.into(), symbol_bits));
    }
    let repeated = u64::from(symbol) * if symbol_bits == 1 { 0xffff_ffff } else { 0x5555_5555 };
    let mut bit_count = count as u64 * symbol_bits as u64;
    while bit_count > 32 {
        sink.push(repeated as u32, 32)?;
        bit_count -= 32;
    }
    sink.push((repeated >> (32 - bit_count)) as u32, bit_count as usize)
}
