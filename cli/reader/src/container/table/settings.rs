//! What instruments say about a whole table, in the lines and comments at its top.

use crate::text::{
    decode_head,
    value::{hertz, quantity},
};

const MAX_LINES: usize = 256;
const MAX_SIZE: usize = 32 << 10;
/// The makers' words for a sample rate, and for the time between samples. `^` is a cell's start.
const RATES: [&str; 4] = ["samplerate", "sample rate", "sample_rate", "sampling rate"];
const INTERVALS: [&str; 6] =
    ["sample interval", "sampling period", "^increment", "^xinc", "^tinc", "^hresolution"];

/// The first lines as they stand in the file.
pub struct Settings(Vec<String>);

impl Settings {
    pub fn of(head: &[u8]) -> Self {
        let text = decode_head(&head[..head.len().min(MAX_SIZE)]);
        Self(text.lines().take(MAX_LINES).map(Into::into).collect())
    }

    /// A keyword's value follows it in its cell, or stands in the next cell or the one below.
    fn value_of<T>(&self, keywords: &[&str], parse: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.0.iter().enumerate().find_map(|(index, line)| {
            let is_used = |mark: &char| line.trim_start_matches(';').contains(*mark);
            let mark = ['\t', ';'].into_iter().find(is_used).unwrap_or(',');
            line.split(mark).enumerate().find_map(|(column, cell)| {
                let cell = format!("^{}", cell.trim_start_matches([' ', '"', '#']));
                let lower = cell.to_ascii_lowercase();
                let end = keywords.iter().find_map(|key| Some(lower.find(key)? + key.len()))?;
                let next = line.split(mark).skip(column + 1).find(|cell| !cell.is_empty());
                let below = self.0.get(index + 1).and_then(|line| line.split(mark).nth(column));
                [Some(&cell[end..]), next, below].into_iter().flatten().find_map(|text| {
                    // Siglent writes "CH1:2e-9 CH2:2e-9".
                    let text = text.trim_matches([':', '=', ' ', '"']);
                    parse(text).or_else(|| parse(text.split(':').nth(1)?.split(" CH").next()?))
                })
            })
        })
    }

    pub fn sample_rate(&self) -> Option<f64> {
        let per_second = |text: &str| {
            let seconds = ["", "s"].iter().find_map(|unit| quantity(text.trim().as_bytes(), unit));
            seconds.map(f64::recip).filter(|rate| rate.is_normal() && *rate > 0.0)
        };
        self.value_of(&RATES, hertz).or_else(|| self.value_of(&INTERVALS, per_second))
    }

    /// A radix in the first line of a ModelSim listing: `dataradix=h`, say.
    pub fn radix(&self, keyword: &str) -> Option<u32> {
        self.value_of(&[keyword], |text| match text.bytes().next()? {
            b'h' => Some(16),
            b'd' | b'u' => Some(10),
            b'o' => Some(8),
            b'b' | b's' => Some(2),
            _ => None,
        })
    }

    /// From sigrok's `; Channels (2/8): D0, D1`. They name the last columns.
    pub fn channels(&self) -> Vec<&str> {
        let list =
            self.0.iter().find_map(|line| line.strip_prefix("; Channels (")?.split_once("): "));
        list.map_or(Vec::new(), |(_, names)| names.split(',').map(str::trim).collect())
    }

    /// The comments above this line, the nearest first, without their markers.
    pub fn comments_above(&self, line: u64) -> impl Iterator<Item = &str> {
        let above = self.0.iter().take(usize::try_from(line - 1).unwrap_or(usize::MAX));
        above.rev().filter_map(|line| line.trim_start().strip_prefix(['#', '%']))
    }
}
