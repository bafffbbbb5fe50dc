//! What the reader found and assumed, so that no guess is silent.

use super::{FileFormat, Problem};

/// How a file was read.
#[derive(Default)]
pub struct Summary {
    pub format: FileFormat,
    pub bit_count: u64,
    /// The width of a memory's words, or of a bus.
    pub width: Option<usize>,
    /// Other widths that the digits or the values allow.
    pub word_widths: Vec<usize>,
    pub lsb_first: bool,
    /// More than two values were sliced in two, at a threshold that nobody stated.
    pub may_hide_bits: bool,
    /// How many lines were taken for a title or column names, and the last of them in quotes.
    pub header: Option<(usize, String)>,
    /// The rate of a clock that was recovered.
    pub rate: Option<Rate>,
    /// The thresholds, if they were found from the samples.
    pub thresholds: Vec<f64>,
    /// Anything else that was assumed, as sentences. Some have a cure.
    pub notes: Vec<Problem>,
    /// A reason to think that the bits are not those that the user meant, with its cure.
    pub doubt: Option<Problem>,
    /// What the capture shows to be wrong with the link, apart from its bits. Each fails a check.
    pub faults: Vec<String>,
    /// A fault that another reading of the start shows. It counts if the first bits are no pattern.
    pub fault_at_start: Option<String>,
}

/// Each is known if the file has what it takes: samples at even steps, and a scale of time.
#[derive(Clone, Copy, Debug)]
pub struct Rate {
    pub samples_per_bit: Option<f64>,
    pub bits_per_second: Option<f64>,
}
