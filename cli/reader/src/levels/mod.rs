//! The third stage: columns of values become levels, which go to the sink or the clock recovery.
//!
//! A container appends rows to [`Signal::rows`] and flushes. Rows wait here only while a threshold
//! is being found from them.

mod crossings;
mod rows;
mod sampler;
mod slicer;
mod spread;
mod times;

use anyhow::{Context, Result, ensure};

use self::crossings::Crossings;
use self::rows::{Place, Urgency};
pub use self::{rows::Rows, slicer::is_measured, spread::Spread};
use self::{sampler::Sampler, slicer::Slicer, times::Times};
use super::bits::{Recovery, Sink, Timebase};
use super::options::Threshold;
use super::{Coding, Flush, Job, ONE_LINE};

/// So few values stay in the cache.
pub const STEP_VALUES: usize = 16 << 10;

/// What a column's values mean when no option says.
#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    /// 0 and 1.
    Bits,
    /// Measured, with ones above this value.
    About(f64),
    /// Counts, which have no natural middle unless they are 0 and 1.
    Unsigned,
    /// Measured, about a level that has to be found.
    Free,
}

/// What a container knows of its rows.
pub struct Source {
    pub data: Scale,
    pub clock: Scale,
    pub timebase: Timebase,
    /// The values of data in each row, the highest first.
    pub lanes: usize,
    /// The rows are changes of the signal, and the container has applied the gate.
    pub is_dump: bool,
}

pub struct Signal<'a, 'b> {
    pub rows: Rows,
    /// Those that have passed the gate.
    kept: Rows,
    /// A value with which the input starts, and how many of it were not kept.
    lead_in: (f64, u64),
    sent_count: u64,
    lanes: usize,
    scale: Scale,
    sampler: Option<Sampler>,
    slicer: Option<Slicer>,
    coding: Option<Coding>,
    spread: Spread,
    crossings: Option<Crossings>,
    times: Times,
    sink: &'a mut Sink<'b>,
    has_stalled: &'a dyn Fn() -> bool,
    has_failed: bool,
}

/// Runs a container that finds values.
pub(super) fn through_levels(
    job: &mut Job,
    source: Source,
    sink: &mut Sink,
    container: impl FnOnce(&mut Signal) -> Result<()>,
) -> Result<()> {
    let options = job.options;
    let coding = options.coding(job.summary.format);
    let is_waveform = options.recovers_clock() || options.clock.is_some();
    let slicer = match (&options.threshold, source.data) {
        (Some(Threshold::At(thresholds)), _) => Some(Slicer::at(thresholds)),
        (Some(Threshold::Auto), _) => None,
        (None, _) if coding.is_some() => options.pam4.is_none().then_some(Slicer::SYMBOLS),
        (None, Scale::Bits) => Some(Slicer::BITS),
        (None, _) if is_waveform => None,
        (None, Scale::About(middle)) => Some(Slicer::above(middle)),
        (None, Scale::Unsigned | Scale::Free) => Some(Slicer::BITS),
    };
    job.sample_bits = source.lanes * if coding.is_some() { 2 } else { 1 };
    require!(options.uart.is_none() || job.sample_bits == 1, [Uart], "{ONE_LINE}");
    let recovery = options.recovers_clock().then(|| Recovery::new(job, source.timebase));
    let mut signal = Signal {
        rows: Rows::default(),
        kept: Rows::default(),
        lead_in: (0.0, 0),
        sent_count: 0,
        lanes: source.lanes,
        scale: if options.threshold.is_some() { Scale::Free } else { source.data },
        sampler: (options.is_gated() && !source.is_dump).then(|| Sampler::new(options, &source)),
        spread: Spread::default(),
        slicer,
        coding,
        crossings: recovery
            .transpose()?
            .map(|recovery| Crossings::new(recovery, symbols(coding), &source)),
        times: Times::default(),
        sink,
        has_stalled: job.has_stalled,
        has_failed: false,
    };
    let outcome = container(&mut signal);
    let ending = signal.advance(Urgency::Last);
    if let Some(sampler) = signal.sampler {
        job.gate = sampler.gate;
    }
    signal.crossings.iter().for_each(|crossings| crossings.recovery.report(job));
    if let Some(found) = signal.slicer.filter(|found| slicer.is_none() && !found.is_exact) {
        job.summary.thresholds = found.thresholds().to_vec();
    }
    if signal.slicer.is_some_and(|found| !found.is_exact) && coding.is_none() {
        let middle = slicer.filter(|_| options.threshold.is_none()).map(|it| it.thresholds()[0]);
        signal.spread.report(middle, options, &mut job.summary);
    }
    // A fault among the rows that were held comes before the container's.
    match (outcome, ending) {
        (Err(_), Err(earlier)) if earlier.is::<Place>() => Err(earlier),
        (outcome, ending) => outcome.and(ending),
    }
}

fn symbols(coding: Option<Coding>) -> [u8; 4] {
    if coding == Some(Coding::Gray) { [0b00, 0b01, 0b11, 0b10] } else { [0, 1, 2, 3] }
}

impl Flush for Signal<'_, '_> {
    fn flush(&mut self) -> Result<()> {
        self.advance(Urgency::None)?;
        self.sink.flush()?;
        let holds_rows = self.slicer.is_none()
            || self.sampler.as_ref().is_some_and(Sampler::is_waiting)
            || self.crossings.is_some();
        if holds_rows && (self.has_stalled)() {
            self.advance(Urgency::Stalled)?;
        }
        self.sink.flush()
    }
}

impl Signal<'_, '_> {
    fn advance(&mut self, urgency: Urgency) -> Result<()> {
        ensure!(!std::mem::replace(&mut self.has_failed, true), "the rows could not be read");
        // The rows before a fault still count, since no more may be wanted.
        let gated = match &mut self.sampler {
            Some(sampler) => sampler.pass(&mut self.rows, &mut self.kept, urgency),
            None => {
                self.kept.append(&mut self.rows);
                Ok(())
            }
        };
        let urgency = if gated.is_err() { Urgency::Last } else { urgency };
        let sliced = self.slice(urgency);
        let urgency = if sliced.is_err() { Urgency::Last } else { urgency };
        let drained = match &mut self.crossings {
            Some(crossings) if urgency != Urgency::None => {
                crossings.drain(urgency == Urgency::Last, self.sink)
            }
            _ => Ok(()),
        };
        gated.and(sliced).and(drained)?;
        // A rate that was to be found may be known only now.
        self.times.first_fault(&[], self.period()).map_or(Ok(()), |(_, fault)| Err(fault))?;
        self.has_failed = false;
        Ok(())
    }

    fn period(&self) -> Option<f64> {
        self.crossings.as_ref()?.recovery.period()
    }

    fn slice(&mut self, urgency: Urgency) -> Result<()> {
        let Some(slicer) = self.calibrate(urgency)? else { return Ok(()) };
        let (lanes, (value, mut count)) = (self.lanes, std::mem::take(&mut self.lead_in));
        let step_rows = STEP_VALUES.div_ceil(lanes);
        while count > 0 {
            let step = vec![value; count.min((step_rows * lanes) as u64) as usize];
            self.send(&step, &[], &slicer)?;
            count -= step.len() as u64;
        }
        let mut kept = std::mem::take(&mut self.kept);
        let fault = slicer.first_fault(&kept.data).map(|(index, fault)| (index / lanes, fault));
        let timed =
            &kept.time[..fault.as_ref().map_or(usize::MAX, |fault| fault.0).min(kept.time.len())];
        let fault = self.times.first_fault(timed, self.period()).or(fault);
        let good = &kept.data[..fault.as_ref().map_or(kept.data.len(), |fault| fault.0 * lanes)];
        for (step, start) in good.chunks(step_rows * lanes).zip((0..).step_by(step_rows)) {
            let times = kept.time.get(start..start + step.len() / lanes);
            self.send(step, times.unwrap_or_default(), &slicer)?;
        }
        if let Some((row, fault)) = fault {
            let line = kept.lines.get(row).copied();
            return Err(fault).context(Place { line, sample: self.sent_count });
        }
        kept.clear();
        self.kept = kept;
        Ok(())
    }

    /// The slicer, unless the rows must wait for more.
    fn calibrate(&mut self, urgency: Urgency) -> Result<Option<Slicer>> {
        let kept = &mut self.kept;
        if self.slicer.is_some() || kept.data.is_empty() || !urgency.is_enough(kept) {
            return Ok(self.slicer);
        }
        let first = kept.data[0];
        let is_idle = kept.data.iter().all(|&value| value == first)
            && (self.lead_in.1 == 0 || self.lead_in.0 == first);
        if is_idle && urgency != Urgency::Last {
            // One row stays. Rows with times need no count, but the first of them too.
            let (start, end) =
                (usize::from(!kept.time.is_empty()), kept.data.len() / self.lanes - 1);
            let dropped = kept.data.drain(start * self.lanes..end * self.lanes).len();
            self.lead_in = (first, self.lead_in.1 + if start == 0 { dropped as u64 } else { 0 });
            kept.time.drain(start..end.min(kept.time.len()));
            kept.lines.drain(start.min(kept.lines.len())..end.min(kept.lines.len()));
            return Ok(None);
        }
        let found = match self.coding {
            Some(_) => match Slicer::between_four(&kept.data) {
                Err(_) if urgency == Urgency::Stalled => return Ok(None),
                found => found.or_else(|fault| Slicer::between_exact(&kept.data).ok_or(fault))?,
            },
            None => Slicer::between_two(&kept.data),
        };
        let is_about = |middle: f64| {
            (found.thresholds()[0] - middle).abs() <= 0.05 * found.swing.unwrap_or(0.0)
        };
        self.slicer = Some(match self.scale {
            Scale::About(middle) if self.coding.is_none() && is_about(middle) => {
                Slicer::above(middle)
            }
            _ => found,
        });
        Ok(self.slicer)
    }

    fn send(&mut self, values: &[f64], times: &[f64], slicer: &Slicer) -> Result<()> {
        slicer.ensure_still_fits(values)?;
        self.sent_count += (values.len() / self.lanes) as u64;
        let threshold = slicer.thresholds()[0];
        self.spread.watch(values);
        if let Some(crossings) = &mut self.crossings {
            return crossings.push(values, times, slicer, self.sink);
        }
        let symbols = symbols(self.coding);
        for step in values.chunks(16) {
            let bit = |word, &value: &f64| word << 1 | u32::from(value > threshold);
            let pair =
                |word, &value| word << 2 | u32::from(symbols[usize::from(slicer.level(value)) & 3]);
            match self.coding {
                None => self.sink.push(step.iter().fold(0, bit), step.len())?,
                Some(_) => self.sink.push(step.iter().fold(0, pair), 2 * step.len())?,
            }
        }
        Ok(())
    }
}
