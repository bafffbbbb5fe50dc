//! Slices a measured clock and valid signal, and keeps the rows that the gate lets pass.

use anyhow::{Context, Result};

use super::{Place, Rows, Scale, Slicer, Source, Urgency};
use crate::{Options, bits::Gate};

/// The share of its swing by which the clock must pass its threshold, so that noise makes no edge.
const HYSTERESIS: f64 = 0.1;

pub struct Sampler {
    pub gate: Gate,
    /// The clock's threshold and its margin, once they are known.
    clock_slicing: Option<(f64, f64)>,
    clock: Option<bool>,
    row_count: u64,
    lanes: usize,
}

impl Sampler {
    pub fn new(options: &Options, source: &Source) -> Self {
        let is_digital = source.clock == Scale::Bits || options.clock.is_none();
        let clock_slicing = is_digital.then_some((0.5, 0.0));
        let mut gate = Gate::new(options);
        gate.watch.is_measured = true;
        Self { gate, clock_slicing, clock: None, row_count: 0, lanes: source.lanes }
    }

    pub fn is_waiting(&self) -> bool {
        self.clock_slicing.is_none()
    }

    /// Moves the rows that pass to `kept`, unless they must wait for the clock's threshold.
    pub fn pass(&mut self, rows: &mut Rows, kept: &mut Rows, urgency: Urgency) -> Result<()> {
        if self.is_waiting() {
            if !urgency.is_enough(rows) {
                return Ok(());
            }
            let slicer = Slicer::between_two(&rows.clock);
            // A clock that has not yet moved shows no threshold, and has no edge either.
            let swing = slicer.swing.filter(|&swing| swing > 0.0);
            self.clock_slicing = swing.map(|swing| (slicer.thresholds()[0], HYSTERESIS * swing));
        }
        if let Some((threshold, margin)) = self.clock_slicing {
            let known = |value: Option<&f64>| value.copied().filter(|value| !value.is_nan());
            for (row, data) in rows.data.chunks_exact(self.lanes).enumerate() {
                match known(rows.clock.get(row)) {
                    Some(value) if (value - threshold).abs() < margin => {}
                    value => self.clock = value.map(|value| value > threshold),
                }
                let valid = rows.valid.get(row).copied().flatten();
                let (line, sample) = (rows.lines.get(row).copied(), self.row_count + row as u64);
                let passes =
                    self.gate.passes(self.clock, valid, line.unwrap_or(sample), || data[0]);
                if passes.context(Place { line, sample })? {
                    data.iter().for_each(|&value| kept.data.push(value));
                    kept.time.extend(rows.time.get(row));
                    kept.lines.extend(line);
                }
            }
        }
        self.row_count += (rows.data.len() / self.lanes) as u64;
        rows.clear();
        if urgency == Urgency::Last { self.gate.finish() } else { Ok(()) }
    }
}
