//! Turns rows of values into edges, and hands those to the clock recovery.
//!
//! Every crossing of a threshold is an edge, so no weak bit is smoothed away. But only a crossing
//! after which the value goes well past the middle threshold is firm, and steers the clock.
//! Of several lanes only the first steers it, since skew would make each common edge several.

use std::collections::VecDeque;

use anyhow::Result;

use super::{Slicer, Source, slicer::extremes};
use crate::bits::{Edge, Recovery, Sink};

/// The share of the way to the extreme value that a firm crossing must go.
const HYSTERESIS: f64 = 0.2;

#[derive(Default)]
pub struct Crossings {
    pub recovery: Recovery,
    /// The bits of each level.
    symbols: [u8; 4],
    /// Whether the rows are samples of a smooth signal, rather than a list of its steps.
    is_smooth: Option<bool>,
    margin: f64,
    /// The rows so far, which is the time if they have no other.
    row_count: f64,
    is_timed: bool,
    /// The last row's time, value and level, and the time of the row before it.
    last: Option<(f64, f64, u8)>,
    time_before: f64,
    /// Whether the last row changed the level.
    ends_with_edge: bool,
    /// The side of the middle that the value last went well into.
    is_high: bool,
    /// The edges since then, and the index of the last that crossed the middle.
    unsure: (Vec<Edge>, usize),
    lanes: usize,
    /// The changes of the other lanes that are yet to be sent: their times, and those lanes' bits.
    others: VecDeque<(f64, u8)>,
    /// The bits of the first lane and of the others, as last sent.
    sent: (u8, u8),
}

impl Crossings {
    pub fn new(recovery: Recovery, symbols: [u8; 4], source: &Source) -> Self {
        let (is_smooth, lanes) = (source.is_dump.then_some(false), source.lanes);
        Self { recovery, symbols, is_smooth, lanes, time_before: f64::MIN, ..Self::default() }
    }

    /// `times` is empty if the rows come at even steps.
    pub fn push(
        &mut self,
        rows: &[f64],
        times: &[f64],
        slicer: &Slicer,
        sink: &mut Sink,
    ) -> Result<()> {
        let Some(&first) = rows.first() else { return Ok(()) };
        let first_lane =
            (self.lanes > 1).then(|| Vec::from_iter(rows.iter().copied().step_by(self.lanes)));
        let values = first_lane.as_deref().unwrap_or(rows);
        self.is_timed = !times.is_empty();
        let thresholds = slicer.thresholds();
        let (middle, middle_level) = (thresholds[thresholds.len() / 2], thresholds.len() as u8 / 2);
        let is_smooth = !slicer.is_exact && self.measure(values, slicer, middle);
        let margin = if is_smooth { self.margin } else { 0.0 };
        let row_count = self.row_count;
        let time_of = |row: usize| times.get(row).copied().unwrap_or(row_count + row as f64);
        let (symbols, level_bits) = (self.symbols, thresholds.len().count_ones() as usize);
        let shift = level_bits * (self.lanes - 1);
        let others_in = |row: &[f64]| {
            let lanes = row[1..].iter().map(|&value| symbols[usize::from(slicer.level(value))]);
            lanes.fold(0, |bits, lane| bits << level_bits | lane)
        };
        let (mut time, mut value, mut level) = self.last.unwrap_or_else(|| {
            // A sample stands for the half steps on both sides of it.
            let start = if times.is_empty() { -0.5 } else { times[0] };
            let highest = symbols[usize::from(slicer.level(first))] << shift;
            self.sent = (highest, others_in(&rows[..self.lanes]));
            self.recovery.start(start, self.sent.0 | self.sent.1);
            self.is_high = first > middle;
            (time_of(0), first, slicer.level(first))
        });
        let step_share = if self.is_timed && !is_smooth { 1.0 } else { 0.5 };
        if self.lanes > 1 {
            for (row, bits) in rows.chunks(self.lanes).map(others_in).enumerate() {
                if bits != self.others.back().map_or(self.sent.1, |last| last.1) {
                    let before = row.checked_sub(1).map_or(time, time_of);
                    self.others.push_back((before + step_share * (time_of(row) - before), bits));
                }
            }
        }
        let mut row = 0;
        while row < values.len() {
            // Most rows stay within the level, on the side that they were on.
            let (mut floor, mut ceiling) = slicer.bounds(level);
            match self.is_high {
                true => floor = floor.max(middle - margin),
                false => ceiling = ceiling.min(middle + margin),
            }
            let is_quiet = |&&value: &&f64| value > floor && value <= ceiling;
            let quiet = values[row..].iter().take_while(is_quiet).count();
            if quiet > 0 {
                row += quiet;
                self.time_before = if quiet > 1 { time_of(row - 2) } else { time };
                (time, value, self.ends_with_edge) = (time_of(row - 1), values[row - 1], false);
            }
            let Some(&next) = values.get(row) else { break };
            let (next_time, next_level) = (time_of(row), slicer.level(next));
            self.ends_with_edge = next_level != level;
            while level != next_level {
                let neighbour = next_level.clamp(level.max(1) - 1, level + 1);
                let step = if is_smooth { neighbour } else { next_level };
                let crossed = level.min(step);
                let share = (thresholds[usize::from(crossed)] - value) / (next - value);
                let share = if is_smooth && !share.is_nan() { share } else { step_share };
                let symbol = symbols[usize::from(step)] << shift;
                let edge =
                    Edge { time: time + share * (next_time - time), symbol, is_firm: !is_smooth };
                if crossed == middle_level {
                    self.unsure.1 = self.unsure.0.len();
                }
                self.unsure.0.push(edge);
                level = step;
            }
            let has_gone_over =
                if self.is_high { next <= middle - margin } else { next > middle + margin };
            if has_gone_over {
                self.is_high = !self.is_high;
                if let Some(edge) = self.unsure.0.get_mut(self.unsure.1) {
                    edge.is_firm = true;
                }
            }
            if has_gone_over || (next > middle) == self.is_high {
                self.release_edges();
            }
            (self.time_before, time, value, row) = (time, next_time, next, row + 1);
        }
        (self.last, self.row_count) = (Some((time, value, level)), row_count + values.len() as f64);
        self.ends_with_edge |= self.others.back().is_some_and(|last| last.0 == time);
        if self.unsure.0.len().max(self.others.len() / 1024) > 64 {
            self.release_edges();
        }
        let now = self.unsure.0.first().map_or(time, |edge| edge.time);
        self.release_others(now);
        self.recovery.advance(now, false, sink)
    }

    /// Sends all that is known, for an input that has stalled or ended.
    pub fn drain(&mut self, is_last: bool, sink: &mut Sink) -> Result<()> {
        let Some((time, ..)) = self.last else { return Ok(()) };
        self.release_edges();
        self.release_others(time);
        let end = if self.is_timed { time } else { time + 0.5 };
        if !is_last {
            return self.recovery.advance(end, true, sink);
        }
        self.recovery.finish(end, sink)?;
        // A list of edges does not say how long its last level lasts, but that is at least a bit.
        let period = self.recovery.period().unwrap_or(0.0);
        let is_list = self.is_timed && self.is_smooth != Some(true);
        if is_list && self.ends_with_edge && time - self.time_before >= period / 2.0 {
            self.recovery.finish(end + period, sink)?;
        }
        Ok(())
    }

    #[inline]
    fn release_edges(&mut self) {
        for index in 0..self.unsure.0.len() {
            let edge = self.unsure.0[index];
            self.release_others(edge.time);
            self.sent.0 = edge.symbol;
            self.recovery.push(Edge { symbol: edge.symbol | self.sent.1, ..edge });
        }
        self.unsure.0.clear();
        self.unsure.1 = usize::MAX;
    }

    #[inline]
    fn release_others(&mut self, until: f64) {
        while let Some(&(time, bits)) = self.others.front().filter(|change| change.0 <= until) {
            self.others.pop_front();
            self.sent.1 = bits;
            self.recovery.push(Edge { time, symbol: self.sent.0 | bits, is_firm: false });
        }
    }

    /// Sets the margin from these values, and returns whether the signal is smooth.
    fn measure(&mut self, values: &[f64], slicer: &Slicer, middle: f64) -> bool {
        let swing = slicer.swing.unwrap_or_else(|| {
            let few = values.iter().copied().step_by((values.len() / 256) | 1);
            let (low, high) = extremes(&Vec::from_iter(few));
            2.0 * (middle - low).min(high - middle)
        });
        if swing > 0.0 {
            self.margin = HYSTERESIS * swing / 2.0;
        }
        if self.is_smooth.is_none() {
            // Steps have one value for each level, or else a new level in nearly every row.
            let pairs = values.windows(2);
            let steps =
                pairs.clone().filter(|pair| slicer.level(pair[0]) != slicer.level(pair[1])).count();
            let changes = pairs.filter(|pair| pair[0] != pair[1]).count();
            let is_list = self.is_timed && 10 * steps >= 9 * values.len().saturating_sub(2);
            self.is_smooth = (steps >= 8).then_some(changes > steps && !is_list);
            return self.is_smooth.unwrap_or(changes > steps && !is_list);
        }
        self.is_smooth == Some(true)
    }
}
