//! How to read a file, where the file does not say.

use std::fmt;

use super::bits::WordOrder;
use crate::format::FileFormat;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub format: Option<FileFormat>,
    pub bits: Option<u64>,
    pub width: Option<usize>,
    pub radix: Option<u32>,
    pub lsb_first: bool,
    pub swap_bytes: bool,
    pub column: Option<Column>,
    pub skip_lines: Option<u64>,
    pub ignore: Option<String>,
    pub threshold: Option<Threshold>,
    pub pam4: Option<Coding>,
    pub samples_per_bit: Option<SamplesPerBit>,
    pub bit_rate: Option<f64>,
    pub sample_rate: Option<f64>,
    pub time: Option<Column>,
    pub clock: Option<Column>,
    pub edge: ClockEdge,
    /// Each with the level at which the data counts.
    pub valid: Vec<(Column, bool)>,
    pub uart: Option<Framing>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Column {
    All,
    /// Counted from 0.
    Index(usize),
    Name(String),
    /// The columns of a word, the highest first, unless one column has the whole text for its name.
    Several(String, Vec<Column>),
}

impl From<String> for Column {
    fn from(text: String) -> Self {
        match (text.parse::<usize>(), text.strip_prefix("name:")) {
            _ if text.contains(',') => {
                let parts = text.split(',').map(|part| part.trim().to_string().into()).collect();
                Self::Several(text, parts)
            }
            (Ok(number @ 1..), _) => Self::Index(number - 1),
            (_, Some(name)) => Self::Name(name.into()),
            _ if text == "all" => Self::All,
            _ => Self::Name(text),
        }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => formatter.write_str("all"),
            Self::Index(index) => write!(formatter, "{}", index + 1),
            Self::Name(text) | Self::Several(text, _) => formatter.write_str(text),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Threshold {
    Auto,
    /// One, or three in rising order.
    At(Vec<f64>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SamplesPerBit {
    Auto,
    About(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coding {
    Gray,
    Binary,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ClockEdge {
    #[default]
    Rising,
    Falling,
    Both,
}

/// What follows the start bit in a UART's frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Framing {
    pub data_bits: usize,
    /// The parity bit after an even number of ones, and after an odd number.
    pub parity: Option<[bool; 2]>,
    /// Whole ones. Half of one shows only as an idle line.
    pub stop_bits: usize,
}

impl Options {
    pub fn recovers_clock(&self) -> bool {
        self.samples_per_bit.is_some() || self.bit_rate.is_some()
    }

    pub fn guesses_rate(&self) -> bool {
        self.samples_per_bit == Some(SamplesPerBit::Auto)
    }

    /// Whether only some rows count.
    pub fn is_gated(&self) -> bool {
        self.clock.is_some() || !self.valid.is_empty()
    }

    /// No column is chosen, so every word of a text is data.
    pub(super) fn is_stream(&self) -> bool {
        matches!(self.column, None | Some(Column::All)) && !self.is_gated() && self.time.is_none()
    }

    /// Whether the values are stated to be levels, and so no digits or words.
    pub fn has_levels(&self) -> bool {
        self.threshold.is_some() || self.pam4.is_some()
    }

    /// The coding of PAM4 symbols, if a file in this format holds them.
    pub fn coding(&self, format: FileFormat) -> Option<Coding> {
        self.pam4.or((format == FileFormat::Pam4Gray).then_some(Coding::Gray))
    }

    /// The level of a measured valid signal, or None for NaN.
    #[inline]
    pub(super) fn is_high(&self, value: f64) -> Option<bool> {
        let threshold = match &self.threshold {
            Some(Threshold::At(levels)) if levels.len() == 1 => levels[0],
            _ => 0.5,
        };
        (!value.is_nan()).then_some(value == 1.0 || (value != 0.0 && value > threshold))
    }

    pub(super) fn word_order(&self) -> WordOrder {
        // A UART puts its own bits in order.
        let lsb_first = self.lsb_first && self.uart.is_none();
        WordOrder { width: self.width, lsb_first, swap_bytes: self.swap_bytes }
    }
}
