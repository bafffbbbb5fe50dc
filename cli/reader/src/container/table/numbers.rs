//! Turns words into measured levels and times.

use anyhow::Result;

use super::digits::{LowLevel, stray_symbol};
use super::{body::Values, notation::Census, survey::Survey};
use crate::levels::{Scale, Signal};
use crate::text::value::{self, integer, is_in_radix, is_unknown, number, parse, quantity};
use crate::{Flush, Role, bits::Timebase, quoted};

pub struct Numbers<'a, 'b, 'c> {
    pub signal: &'a mut Signal<'b, 'c>,
    radix: u32,
    /// The place of the bit that is the level, if the words are those of a bus.
    wire: Option<usize>,
    /// Only if the levels are 0, 1 and -1.
    low: Option<LowLevel>,
    /// PAM4 symbols as digits with nothing between them.
    are_runs: bool,
    /// How many units of the times make a second.
    time_rate: f64,
    last_time: f64,
    /// Dates count from here, since a float cannot hold their nanoseconds.
    first_second: Option<i64>,
}

#[inline]
fn finite(word: &[u8]) -> Option<f64> {
    number(word).filter(|value| value.is_finite())
}

/// NaN if it is unknown.
#[inline]
pub fn measured(cell: &[u8]) -> Result<f64> {
    finite(cell)
        .or_else(|| is_unknown(cell).then_some(f64::NAN))
        .ok_or_else(|| stray_symbol(cell, 10))
}

impl<'a, 'b, 'c> Numbers<'a, 'b, 'c> {
    pub fn new(
        survey: &Survey,
        census: &Census,
        scale: Scale,
        timebase: Timebase,
        signal: &'a mut Signal<'b, 'c>,
    ) -> Result<Self> {
        let mut radix = survey.radix(0).filter(|_| survey.options.has_levels()).unwrap_or(10);
        let mut wire = None;
        if survey.picks.has_parts() {
            let words = survey.bus_words(0)?;
            let bits = words.kept.filter(|bits| bits.len() * survey.picks.data.len() == 1);
            let lack = problem!([Clock], "only one bit of a bus has edges to time");
            let place = bits.ok_or(lack)?.start;
            require!(place < 128, [Clock], "only the low 128 bits of a bus can be timed");
            (radix, wire) = (words.radix, Some(place));
        }
        let is_run = |word: &&[u8]| word.len() >= 8 && is_in_radix(word, 4);
        let are_runs = survey.options.pam4.is_some() && census.words.first().is_some_and(is_run);
        let low = (scale == Scale::Bits && wire.is_none()).then(LowLevel::default);
        let (time_rate, last_time) = (timebase.rate.unwrap_or(1.0), -1e30);
        Ok(Self { signal, radix, wire, low, are_runs, time_rate, last_time, first_second: None })
    }

    #[inline]
    pub fn level(&mut self, word: &[u8]) -> Result<f64> {
        if let Some(low) = &mut self.low {
            return low.bit_of(word).map(|bit| f64::from(u8::from(bit)));
        }
        let level = |whole: u128| self.wire.map_or(whole, |place| whole >> place & 1) as f64;
        let value = match (value::strip_hex_prefix(word), self.radix) {
            (Some(digits), _) => integer(digits, 16).map(level),
            (None, 10) if self.wire.is_some() => parse(word).map(|it: i128| level(it as u128)),
            (None, 10) => {
                finite(word).or_else(|| quantity(word, "V").filter(|value| value.is_finite()))
            }
            (None, radix) => integer(word, radix).map(level),
        };
        value.ok_or_else(|| stray_symbol(word, 10))
    }

    /// In the column's unit. A cell may have its own unit, or be a date.
    #[inline]
    pub fn time(&mut self, cell: &[u8]) -> Result<f64> {
        let mut since_first = |(whole, rest): (i64, f64)| {
            (whole - *self.first_second.get_or_insert(whole)) as f64 + rest
        };
        let mut seconds =
            || quantity(cell, "s").or_else(|| value::clock_time(cell).map(&mut since_first));
        let time = finite(cell).or_else(|| Some(seconds()? * self.time_rate)).unwrap_or(f64::NAN);
        require!(time.abs() < 1e30, [Check(Role::Time)], "{} is not a time", quoted(cell));
        require!(time >= self.last_time, [Check(Role::Time), Stop], "the time goes back to {time}");
        self.last_time = time;
        Ok(time)
    }
}

impl Values for Numbers<'_, '_, '_> {
    fn has_runs(&self) -> bool {
        self.are_runs
    }

    #[inline]
    fn push(&mut self, word: &[u8], _: usize, line: u64) -> Result<()> {
        if self.are_runs {
            return self.push_more(word);
        }
        let level = self.level(word)?;
        self.signal.rows.data.push(level);
        self.signal.rows.lines.push(line);
        Ok(())
    }

    fn push_more(&mut self, piece: &[u8]) -> Result<()> {
        let is_run = self.are_runs && is_in_radix(piece, 4);
        require!(is_run, [Correct, Format], "{} is no run of symbols from 0 to 3", quoted(piece));
        let symbols = piece.iter().filter(|&&digit| digit != b'_');
        self.signal.rows.data.extend(symbols.map(|digit| f64::from(digit - b'0')));
        Ok(())
    }
}

impl Flush for Numbers<'_, '_, '_> {
    fn flush(&mut self) -> Result<()> {
        self.signal.flush()
    }
}
