//! Turns words into measured levels and times.

use anyhow::{Context, Result};

use super::{
    Values,
    digits::{LowLevel, stray_symbol},
};
use crate::read::{
    Flush, Options, Role,
    levels::{Scale, Signal},
    quoted,
    text::value::{
        clock_time, integer, is_in_radix, is_unknown, number, quantity, strip_hex_prefix,
    },
};

pub struct Numbers<'a, 'b, 'c> {
    pub signal: &'a mut Signal<'b, 'c>,
    pub options: &'a Options,
    pub radix: u32,
    pub scale: Scale,
    /// PAM4 symbols as digits with nothing between them.
    pub are_runs: bool,
    /// How many units of the times make a second.
    pub time_rate: f64,
    pub seen: Seen,
}

#[derive(Default)]
pub struct Seen {
    low: LowLevel,
    last_time: Option<f64>,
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

impl Numbers<'_, '_, '_> {
    #[inline]
    pub fn level(&mut self, word: &[u8]) -> Result<f64> {
        if self.scale == Scale::Bits {
            return self.seen.low.bit_of(word).map(|bit| f64::from(u8::from(bit)));
        }
        let value = match (strip_hex_prefix(word), self.radix) {
            (Some(digits), _) => integer(digits, 16).map(|value| value as f64),
            (None, 10) => {
                finite(word).or_else(|| quantity(word, "V").filter(|value| value.is_finite()))
            }
            (None, radix) => integer(word, radix).map(|value| value as f64),
        };
        value.ok_or_else(|| stray_symbol(word, 10))
    }

    /// In the column's unit. A cell may have its own unit, or be a date.
    #[inline]
    pub fn time(&mut self, cell: &[u8]) -> Result<f64> {
        let Seen { first_second, last_time, .. } = &mut self.seen;
        let mut since_first =
            |(whole, rest): (i64, f64)| (whole - *first_second.get_or_insert(whole)) as f64 + rest;
        let seconds = || quantity(cell, "s").or_else(|| Some(since_first(clock_time(cell)?)));
        let time = finite(cell)
            .or_else(|| Some({ seconds }()? * self.time_rate))
            .filter(|time| time.abs() < 1e30);
        let time =
            time.with_context(|| problem!([Check(Role::Time)], "{} is not a time", quoted(cell)))?;
        require!(
            last_time.replace(time) <= Some(time),
            [Check(Role::Time), Stop],
            "the time goes back, to {time}"
        );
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
        require!(
            is_run,
            [Correct, Format],
            "{} is not a run of symbols from 0 to 3",
            quoted(piece)
        );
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
