//! Reads a table's values as measured levels, with their times, clock and valid signal.

use anyhow::{Context, Result, ensure};

use super::{
    Plan,
    cells::{Splitter, is_absent, missing_cell},
    digits::{LowLevel, stray_symbol},
    layout::Layout,
    rows,
};
use crate::read::{
    Flush, Options,
    container::Values,
    levels::{Scale, Signal},
    quoted,
    text::{
        Text,
        value::{integer, is_in_radix, is_unknown, number, quantity, strip_hex_prefix},
    },
};

/// How the values of the data are written.
pub struct Spelling {
    pub radix: u32,
    pub scale: Scale,
    /// PAM4 symbols as digits with nothing between them.
    pub are_runs: bool,
}

struct Numbers<'a, 'b, 'c> {
    spelling: Spelling,
    low: LowLevel,
    signal: &'a mut Signal<'b, 'c>,
}

pub(super) fn read(
    mut text: Text,
    plan: &Plan,
    spelling: Spelling,
    options: &Options,
    signal: &mut Signal,
) -> Result<()> {
    let has_runs = spelling.are_runs;
    let numbers = &mut Numbers { spelling, low: LowLevel::default(), signal };
    let (Layout::Columns { .. }, Some(data)) = (plan.layout, plan.columns.data) else {
        return rows::read(text, plan, has_runs, numbers);
    };
    let time = plan.columns.time.filter(|_| options.recovers_clock());
    let (mut splitter, mut last_time) = (Splitter::new(plan), f64::MIN);
    while let Some((line, line_number)) = text.next_line(numbers)? {
        let mut read_row = || {
            let Some(cells) = splitter.split(line)? else { return Ok(()) };
            // All cells are read before any is kept, so that the columns stay of one length.
            let level_in = |column: Option<usize>| {
                column.map(|column| measured(cells.get(column)?)).transpose()
            };
            let (clock, valid) = (level_in(plan.columns.clock)?, level_in(plan.columns.valid)?);
            let time = time
                .map(|column| seconds_or_units(cells.get(column)?, plan.time_rate))
                .transpose()?;
            if let Some(time) = time {
                ensure!(
                    time >= last_time,
                    "the time goes back, to {time}; check --time, or stop before this line with --bits"
                );
                last_time = time;
            }
            let value = match cells.get(data)? {
                cell if options.is_gated() && is_absent(cell) => f64::NAN,
                [] => anyhow::bail!(missing_cell(data)),
                cell => numbers.parse(cell)?,
            };
            let rows = &mut numbers.signal.rows;
            rows.data.push(value);
            rows.lines.push(line_number);
            rows.valid.extend(valid.map(|valid| options.is_high(valid)));
            for (column, value) in [(&mut rows.time, time), (&mut rows.clock, clock)] {
                if let Some(value) = value {
                    column.push(value);
                }
            }
            Ok(())
        };
        read_row().map_err(|error| plan.locate(line_number, error))?;
    }
    Ok(())
}

#[inline]
fn finite(word: &[u8]) -> Option<f64> {
    number(word).filter(|value| value.is_finite())
}

#[inline]
fn measured(cell: &[u8]) -> Result<f64> {
    finite(cell)
        .or_else(|| is_unknown(cell).then_some(f64::NAN))
        .ok_or_else(|| stray_symbol(cell, 10))
}

/// A time in the column's unit, of which `rate` make a second. A cell may have its own unit.
#[inline]
fn seconds_or_units(cell: &[u8], rate: f64) -> Result<f64> {
    let time = finite(cell).or_else(|| Some(quantity(cell, "s")? * rate));
    time.filter(|time| time.abs() < 1e30).with_context(|| {
        format!("{} is not a time; check --time, and save the times as numbers", quoted(cell))
    })
}

impl Numbers<'_, '_, '_> {
    #[inline]
    fn parse(&mut self, word: &[u8]) -> Result<f64> {
        let Spelling { radix, scale, .. } = self.spelling;
        if scale == Scale::Bits {
            return self.low.bit_of(word).map(|bit| f64::from(u8::from(bit)));
        }
        let value = match (strip_hex_prefix(word), radix) {
            (Some(digits), _) => integer(digits, 16).map(|value| value as f64),
            (None, 10) => {
                finite(word).or_else(|| quantity(word, "V").filter(|value| value.is_finite()))
            }
            (None, _) => integer(word, radix).map(|value| value as f64),
        };
        value.ok_or_else(|| stray_symbol(word, 10))
    }
}

impl Values for Numbers<'_, '_, '_> {
    #[inline]
    fn push(&mut self, word: &[u8], line: u64) -> Result<()> {
        if self.spelling.are_runs {
            return self.push_more(word);
        }
        let value = self.parse(word)?;
        self.signal.rows.data.push(value);
        self.signal.rows.lines.push(line);
        Ok(())
    }

    fn push_more(&mut self, piece: &[u8]) -> Result<()> {
        ensure!(self.spelling.are_runs, "this word is too long to be one value; check --format");
        ensure!(
            is_in_radix(piece, 4),
            "{} is not a run of symbols from 0 to 3; correct it",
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
