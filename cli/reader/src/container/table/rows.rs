//! Reads the chosen cells of each row, and counts the rows that it passes over.

use std::ops::Range;

use anyhow::{Context, Result};

use super::body::{Passed, Table, Values, locate};
use super::cells::{is_blank, is_space, trim};
use super::numbers::{Numbers, measured};
use super::{digits::Digits, survey::Survey};
use crate::text::value::{is_missing, is_unknown, level};
use crate::{Flush, Job, Role, bits::fingerprint, quoted};

const MAX_COLUMNS: usize = 1 << 16;

struct Row<'a> {
    text: &'a [u8],
    spans: &'a [Range<usize>],
    line: u64,
}

impl Row<'_> {
    #[inline(always)]
    fn cell(&self, column: usize) -> &[u8] {
        &self.text[self.spans[column].clone()]
    }

    /// A digital signal, or None if it is unknown.
    #[inline(always)]
    fn logic(&self, column: usize, role: Role) -> Result<Option<bool>> {
        match self.cell(column) {
            [digit @ (b'0' | b'1')] => Ok(Some(*digit == b'1')),
            cell if is_unknown(cell) => Ok(None),
            cell => level(cell)
                .map(|level| Some(level == 1.0))
                .with_context(|| problem!([Check(role)], "{} is not 0 or 1", quoted(cell))),
        }
    }
}

impl Passed {
    #[inline(always)]
    fn includes(&mut self, row: &Row, data: &[usize]) -> bool {
        if data.iter().any(|&column| row.cell(column).is_empty()) {
            self.empty += 1;
            return true;
        }
        self.is_past_unknown =
            self.is_past_unknown || !data.iter().any(|&column| is_unknown(row.cell(column)));
        self.unknown += u64::from(!self.is_past_unknown);
        !self.is_past_unknown
    }
}

/// Whether a cell says that there is no value.
fn is_absent(cell: &[u8]) -> bool {
    is_unknown(cell) || is_missing(cell) || !cell.iter().any(u8::is_ascii_alphanumeric)
}

impl Table<'_> {
    #[inline(always)]
    fn for_each_row<V: Flush>(
        &mut self,
        Survey { picks, shape, .. }: &Survey,
        values: &mut V,
        mut read: impl FnMut(&Row, &mut Passed, &mut V) -> Result<()>,
    ) -> Result<()> {
        let Self { text, tokenizer, first_line, passed } = self;
        let chosen: Vec<_> = picks.data.iter().chain(picks.others()).copied().collect();
        let last = chosen.iter().copied().max().unwrap_or(0);
        while let Some((text, line)) = text.next_line(values)? {
            tokenizer.split(text, true);
            if is_blank(text) {
                passed.empty += u64::from(tokenizer.spans.len() > 1);
                continue;
            }
            if tokenizer.delimiter.is_none() {
                tokenizer.spans.retain(|span| !span.is_empty());
            }
            let (count, spans) = (tokenizer.spans.len(), &mut tokenizer.spans[..]);
            let mut read_row = || {
                require!(count <= MAX_COLUMNS, [], "a row has at most {MAX_COLUMNS} columns");
                // Between spaces, a missing cell moves those after it.
                let has_moved = tokenizer.delimiter.is_none() && count != shape.width();
                if last >= count || has_moved {
                    refuse!([Check(Role::Data), Stop], "column {} is missing or moved", last + 1);
                }
                for (index, &column) in chosen.iter().enumerate() {
                    spans[column] = trim(text, spans[column].clone());
                    if spans[column].is_empty() && index >= picks.data.len() {
                        passed.empty += 1;
                        return Ok(());
                    }
                }
                read(&Row { text, spans, line }, passed, values)
            };
            read_row().map_err(|error| locate(line, *first_line, error))?;
        }
        Ok(())
    }

    /// Hands on the data of each row that the gate lets pass.
    pub fn read_digits(
        &mut self,
        survey: &Survey,
        job: &mut Job,
        digits: &mut Digits,
    ) -> Result<()> {
        let (picks, gate, is_gated) = (&survey.picks, &mut job.gate, job.options.is_gated());
        self.for_each_row(survey, digits, |row, passed, digits| {
            let cells = || picks.data.iter().map(|&column| row.cell(column));
            if is_gated {
                let clock =
                    picks.clock.map_or(Ok(None), |column| row.logic(column, Role::Clock))?;
                let valid = picks.is_valid(|&column, role| row.logic(column, role))?;
                let data = || match cells().any(is_absent) {
                    true => f64::NAN,
                    false => fingerprint(cells().flatten().copied()),
                };
                if !gate.passes(clock, valid, row.line, data)? {
                    return Ok(());
                }
            }
            if passed.includes(row, &picks.data) {
                gate.watch.sample_count = gate.watch.sample_count.saturating_sub(1);
                return Ok(());
            }
            cells().enumerate().try_for_each(|(part, cell)| {
                if !cell.iter().any(is_space) {
                    return digits.push(cell, part, row.line);
                }
                let is_run = digits.has_runs() && !cell.iter().any(|byte| b"\t;".contains(byte));
                require!(is_run, [Correct, Check(Role::Data)], "{} is not one word", quoted(cell));
                let mut words = cell.split(is_space).filter(|word| !word.is_empty());
                words.try_for_each(|word| digits.push(word, part, row.line))
            })
        })?;
        gate.finish()
    }

    /// Hands on measured levels, with their times, clock and valid signals.
    pub fn read_numbers(&mut self, survey: &Survey, numbers: &mut Numbers) -> Result<()> {
        let Survey { picks, options, .. } = survey;
        self.for_each_row(survey, numbers, |row, passed, numbers| {
            // A measured clock is sliced later, and needs every row.
            if picks.clock.is_none() && passed.includes(row, &picks.data) {
                return Ok(());
            }
            // A bad row leaves nothing behind, so that the columns stay of one length.
            let clock = picks.clock.map(|column| measured(row.cell(column))).transpose()?;
            let valid =
                picks.is_valid(|&column, _| Ok(options.is_high(measured(row.cell(column))?)))?;
            let time = picks.time.filter(|_| options.recovers_clock());
            let time = time.map(|column| numbers.time(row.cell(column))).transpose()?;
            let kept = numbers.signal.rows.data.len();
            for cell in picks.data.iter().map(|&column| row.cell(column)) {
                let may_not_count = options.is_gated() && is_absent(cell);
                let level = if may_not_count { Ok(f64::NAN) } else { numbers.level(cell) };
                let data = &mut numbers.signal.rows.data;
                let level = level.inspect_err(|_| data.truncate(kept))?;
                data.push(level);
            }
            let rows = &mut numbers.signal.rows;
            rows.lines.push(row.line);
            rows.time.extend(time);
            rows.clock.extend(clock);
            rows.valid.extend((!picks.valid.is_empty()).then_some(valid));
            Ok(())
        })
    }
}
