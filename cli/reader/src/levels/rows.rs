//! Rows of values on their way from a container to the slicer.

use std::fmt;

/// A threshold is found from so many rows, or from so few if the input has stalled.
const CALIBRATION_ROWS: usize = 1 << 20;
const MIN_CALIBRATION_ROWS: usize = 512;

/// A column that the capture does not have stays empty. An unknown value is NaN.
#[derive(Default)]
pub struct Rows {
    /// One value for each lane of each row.
    pub data: Vec<f64>,
    pub time: Vec<f64>,
    pub clock: Vec<f64>,
    /// Whether all valid signals are at their levels.
    pub valid: Vec<Option<bool>>,
    /// Without these, a message counts samples.
    pub lines: Vec<u64>,
}

impl Rows {
    pub fn clear(&mut self) {
        [&mut self.data, &mut self.time, &mut self.clock].into_iter().for_each(Vec::clear);
        self.valid.clear();
        self.lines.clear();
    }

    pub fn append(&mut self, other: &mut Self) {
        if self.data.is_empty() {
            std::mem::swap(self, other);
        } else {
            self.data.append(&mut other.data);
            self.time.append(&mut other.time);
            self.lines.append(&mut other.lines);
        }
        other.clear();
    }
}

/// How pressed a stage is to hand on the rows that it holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    None,
    Stalled,
    Last,
}

impl Urgency {
    pub fn is_enough(self, rows: &Rows) -> bool {
        let least = match self {
            Self::None => CALIBRATION_ROWS,
            Self::Stalled => MIN_CALIBRATION_ROWS,
            Self::Last => 0,
        };
        rows.data.len() >= least
    }
}

/// The row at fault, as the context of an error.
#[derive(Debug)]
pub struct Place {
    pub line: Option<u64>,
    pub sample: u64,
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "line {line}"),
            None => write!(formatter, "sample {}", self.sample),
        }
    }
}
