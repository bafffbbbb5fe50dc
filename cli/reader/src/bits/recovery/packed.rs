//! Edges in samples that are packed bits already, as from a logic analyser.

use anyhow::Result;

use super::{Edge, MIN_SAMPLES_PER_BIT, Recovery, STRETCH, Timebase, acquire};
use crate::{Flush, Job, ONE_LINE, bits::Sink};

/// Runs a container that finds bits. If the options say that those are samples, recovers their clock.
pub fn through_recovery(
    job: &mut Job,
    sample_rate: Option<f64>,
    sink: &mut Sink,
    container: impl FnOnce(&mut Job, &mut Sink) -> Result<()>,
) -> Result<()> {
    match job.options.recovers_clock() {
        true => through_edges(job, sample_rate, sink, container),
        false => container(job, sink),
    }
}

/// Runs a container whose bits are the samples of a line.
pub fn through_edges(
    job: &mut Job,
    sample_rate: Option<f64>,
    sink: &mut Sink,
    container: impl FnOnce(&mut Job, &mut Sink) -> Result<()>,
) -> Result<()> {
    let mut recovery = Recovery::new(job, Timebase::of_samples(sample_rate, job.options))?;
    let (order, has_stalled) = (sink.take_order(), job.has_stalled);
    let mut changes = Changes::default();
    let mut consumer = |packed: &[u8], sample_count: usize| {
        if changes.sample_count == 0 {
            recovery.start(0.0, packed[0] >> 7);
        }
        // Small steps keep the edges in the cache.
        for (step, start) in packed.chunks(4096).zip((0..).step_by(8 * 4096)) {
            changes.scan(step, (sample_count - start).min(8 * step.len()), |time, symbol| {
                recovery.push(Edge { time, symbol, is_firm: true });
            });
            recovery.advance(changes.sample_count as f64, false, sink)?;
        }
        sink.flush()?;
        if has_stalled() {
            recovery.advance(changes.sample_count as f64, true, sink)?;
        }
        sink.flush()
    };
    let mut samples = Sink::new(order, None, &mut consumer);
    let outcome = container(job, &mut samples);
    let outcome = samples.finish(outcome, false);
    let ending = recovery.finish(changes.sample_count as f64, sink);
    recovery.report(job);
    if job.options.uart.is_some() && job.summary.width.is_some_and(|width| width > 1) {
        sink.refuse();
        refuse!([Uart], "{ONE_LINE}");
    }
    outcome.and(ending)
}

#[derive(Default)]
struct Changes {
    sample_count: u64,
    last: Option<u64>,
}

impl Changes {
    /// Calls `take` with the index and the value of each sample that differs from the one before.
    #[inline]
    fn scan(&mut self, packed: &[u8], sample_count: usize, mut take: impl FnMut(f64, u8)) {
        for (bytes, start) in packed.chunks(8).zip((0..).step_by(64)) {
            let mut padded = [0; 8];
            padded[..bytes.len()].copy_from_slice(bytes);
            let word = u64::from_be_bytes(padded);
            let count = (sample_count - start).min(64);
            let before = (word >> 1) | (self.last.unwrap_or(word >> 63) << 63);
            let mut changed = (word ^ before) & (u64::MAX << (64 - count));
            while changed != 0 {
                let offset = changed.leading_zeros();
                take((self.sample_count + u64::from(offset)) as f64, (word << offset >> 63) as u8);
                changed ^= 1 << (63 - offset);
            }
            self.last = Some((word >> (64 - count)) & 1);
            self.sample_count += count as u64;
        }
    }
}

/// Watches the first edges of bits that were taken one for each sample, to see if they are not.
#[derive(Default)]
pub struct RunLengths {
    changes: Changes,
    times: Vec<f64>,
}

impl RunLengths {
    pub fn watch(&mut self, packed: &[u8], bit_count: usize) {
        for (step, start) in packed.chunks(512).zip((0..).step_by(8 * 512)) {
            if self.times.len() >= 4 * STRETCH {
                return;
            }
            let count = (bit_count - start).min(8 * step.len());
            let is_idle = step.iter().fold(true, |all, &byte| all & (byte == step[0]));
            if is_idle && self.changes.last.is_some_and(|last| step[0] == 0xff * last as u8) {
                self.changes.sample_count += count as u64;
            } else {
                self.changes.scan(step, count, |time, _| self.times.push(time));
            }
        }
    }

    /// The samples in each bit, if the edges fit a clock that is slower than the samples.
    pub fn samples_per_bit(&self) -> Option<f64> {
        let mut stretches = self.times.chunks(STRETCH).rev();
        let (times, clock) = stretches.find_map(|times| {
            Some((times, acquire::by_guess(times, MIN_SAMPLES_PER_BIT)?.clock))
        })?;
        // A square wave is no data, however steady.
        let is_long = |pair: &&[f64]| pair[1] - pair[0] > 1.5 * clock.period;
        (times.windows(2).filter(is_long).count() > times.len() / 8).then_some(clock.period)
    }
}
