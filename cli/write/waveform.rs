//! Samples at chosen levels, any number to a bit. A table has the bytes of each symbol, so every
//! format is written alike.

use std::fmt;

use anyhow::{Context, Result, ensure};
use clap::{Args, value_parser};

use reader::FileFormat::{self, Ascii, Byte, NrzF32, NrzI8, NrzI16, Pam4Gray, Sigmf, Text};

/// With these two limits, the samples of one packed byte take at most 17 MiB.
const MAX_SAMPLES_PER_BIT: i64 = 65_536;
const MAX_LEVEL_SIZE: usize = 32;

#[derive(Args)]
pub struct Shape {
    /// The samples for a 0 and a 1, such as -0.4,0.4, or for the four PAM4 symbols 00, 01, 11, 10
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = parse_levels)]
    #[arg(conflicts_with = "width")]
    pub levels: Option<Levels>,
    /// Write each bit, or with PAM4 each symbol, as N equal samples, up to 65536 [default: 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MAX_SAMPLES_PER_BIT))]
    #[arg(conflicts_with = "width")]
    pub samples_per_bit: Option<u32>,
}

/// As they were typed, so that text loses no digit. clap would take a bare `Vec` for many flags.
type Levels = Vec<String>;

fn parse_levels(text: &str) -> Result<Levels> {
    let levels: Levels = text.split(',').map(|level| level.trim().into()).collect();
    for level in &levels {
        ensure!(level.parse().is_ok_and(f64::is_finite), "{level:?} is not a finite number");
        ensure!(level.len() <= MAX_LEVEL_SIZE, "a level has at most {MAX_LEVEL_SIZE} characters");
    }
    ensure!(matches!(levels.len(), 2 | 4), "give two levels, or four for PAM4");
    Ok(levels)
}

/// The levels that a format has unless others are chosen, if it holds samples.
pub fn usual_levels(format: FileFormat) -> Option<&'static str> {
    match format {
        Byte | Ascii | Text => Some("0,1"),
        NrzI8 | NrzI16 | NrzF32 | Sigmf => Some("-1,1"),
        Pam4Gray => Some("0,1,2,3"),
        _ => None,
    }
}

/// The value that a level has in a format, and the bytes of one such sample.
fn sample(level: &str, format: FileFormat) -> Result<(f64, Vec<u8>)> {
    let value: f64 = level.parse()?;
    let refusal = |held: &str| format!("{format} cannot hold the level {level}; give {held}");
    let whole = |least: i16, most: i16| {
        let fits = value.fract() == 0.0 && (least.into()..=most.into()).contains(&value);
        ensure!(fits, refusal(&format!("whole numbers from {least} to {most}")));
        Ok(value as i16)
    };
    let bytes = match format {
        Byte | Pam4Gray => vec![whole(0, 255)? as u8],
        NrzI8 => vec![whole(-128, 127)? as u8],
        NrzI16 => whole(i16::MIN, i16::MAX)?.to_ne_bytes().into(),
        NrzF32 | Sigmf => {
            let float: f32 = level.parse()?;
            let fits = float.is_finite() && (float != 0.0 || value == 0.0);
            ensure!(fits, refusal("0, or a size from 1e-45 to 3.4e38"));
            return Ok((float.into(), float.to_ne_bytes().into()));
        }
        Ascii => level.into(),
        _ => format!("{level}\n").into(),
    };
    Ok((value, bytes))
}

impl Shape {
    /// `None` if neither flag is given, or if the format holds no samples.
    pub fn waveform(&self, format: FileFormat, bit_count: Option<u64>) -> Result<Option<Waveform>> {
        let is_given = self.levels.is_some() || self.samples_per_bit.is_some();
        let Some(usual) = usual_levels(format).filter(|_| is_given) else { return Ok(None) };
        let levels = self.levels.clone().map_or_else(|| parse_levels(usual), Ok)?;
        ensure!(format != Pam4Gray || levels.len() == 4, "{format} needs four --levels");
        let (mut values, mut symbols) = (Vec::new(), Vec::new());
        for level in &levels {
            let (value, bytes) = sample(level, format)?;
            ensure!(!values.contains(&value), "the level {level} equals another in {format}");
            values.push(value);
            symbols.push(bytes.repeat(self.samples_per_bit.unwrap_or(1) as usize));
        }
        let symbol_bits = levels.len() / 2;
        // Under the Gray code, the bits 10 are the last symbol and 11 the one before.
        symbols[2..].reverse();
        let longest = symbols.iter().map(Vec::len).max().unwrap_or(0) as u64;
        let size = bit_count.unwrap_or(0).div_ceil(symbol_bits as u64).checked_mul(longest);
        size.context("the samples could exceed 2^64 bytes; give fewer --bits")?;
        Ok(Some(Waveform { symbols, symbol_bits }))
    }
}

/// The flags as they would be typed, each after a space.
impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.levels.iter().try_for_each(|all| write!(formatter, " --levels {}", all.join(",")))?;
        self.samples_per_bit.iter().try_for_each(|n| write!(formatter, " --samples-per-bit {n}"))
    }
}

pub struct Waveform {
    /// All the samples of each symbol, by the value of its bits.
    symbols: Vec<Vec<u8>>,
    pub symbol_bits: usize,
}

impl Waveform {
    /// The mean, since lines of text may differ in length.
    pub fn bytes_per_bit(&self) -> f64 {
        let size: usize = self.symbols.iter().map(Vec::len).sum();
        size as f64 / (self.symbols.len() * self.symbol_bits) as f64
    }

    pub fn encode<'a>(&self, packed: &[u8], bit_count: usize, out: &'a mut Vec<u8>) -> &'a [u8] {
        out.clear();
        for bit in (0..bit_count).step_by(self.symbol_bits) {
            let symbol = packed[bit / 8] << (bit % 8) >> (8 - self.symbol_bits);
            out.extend_from_slice(&self.symbols[usize::from(symbol)]);
        }
        out
    }
}
