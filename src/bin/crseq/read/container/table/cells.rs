//! Streams the rows of a table, and picks their cells.
//!
//! A row is one line. A quote that ran on over line ends could swallow rows without a word.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use csv_core::ReaderBuilder;

use super::{Plan, layout::Layout, titles::Rulers};
use crate::read::{
    Job,
    bits::fingerprint,
    container::Values,
    quoted,
    text::{
        Text,
        value::{is_marker, is_placeholder, is_unknown, level},
    },
};

const MAX_COLUMNS: usize = 1 << 16;

/// What may stand around a value.
#[inline]
fn is_padding(byte: &u8) -> bool {
    // A table, since the digits of data would defeat the prediction of branches.
    static IS_PADDING: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = matches!(byte, b' ' | b'\t' | b'[' | b']' | b'\'' | b'`' | b'"');
            byte += 1;
        }
        table
    };
    IS_PADDING[usize::from(*byte)]
}

pub struct Splitter {
    /// None where spaces separate the columns, and each line has `word_count` of them.
    csv: Option<(csv_core::Reader, u8)>,
    word_count: usize,
    /// Which bytes end a word, where spaces separate the columns.
    is_separator: [bool; 256],
    rulers: Rulers,
    spans: Vec<Range<usize>>,
    /// For a line with quotes: its cells without them, and where each ends.
    unquoted: Vec<u8>,
    ends: Vec<usize>,
}

/// The cells of one line.
pub struct Cells<'a> {
    text: &'a [u8],
    /// Empty if it is unclear which word is in which column.
    spans: &'a [Range<usize>],
}

impl Splitter {
    pub(super) fn new(plan: &Plan) -> Self {
        let (delimiter, word_count) = match plan.layout {
            Layout::Columns { delimiter, word_count } => (delimiter, word_count),
            Layout::OneToALine | Layout::Rows => (None, 1),
        };
        let is_separator =
            |byte: u8| is_padding(&byte) || byte == b';' || (byte == b',' && !plan.decimal_comma);
        Self {
            csv: delimiter.map(|mark| (ReaderBuilder::new().delimiter(mark).build(), mark)),
            word_count,
            is_separator: std::array::from_fn(|byte| is_separator(byte as u8)),
            rulers: plan.rulers,
            spans: Vec::new(),
            unquoted: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// None for a line that is no row: a blank one, or a ruler.
    #[inline(always)]
    pub fn split<'a>(&'a mut self, line: &'a [u8]) -> Result<Option<Cells<'a>>> {
        if !line.first().is_some_and(u8::is_ascii_alphanumeric) {
            let is_blank = line.iter().all(|byte| is_padding(byte) || b",;".contains(byte));
            if (is_blank && line != b"\"\"") || self.rulers.includes(line.trim_ascii()) {
                return Ok(None);
            }
        }
        self.spans.clear();
        let text = match self.csv.as_ref().map(|csv| csv.1) {
            Some(delimiter) if self.split_plainly(line, delimiter) => line,
            Some(_) => {
                self.split_with_quotes(line);
                &self.unquoted
            }
            None => {
                self.split_at_spaces(line);
                line
            }
        };
        ensure!(self.spans.len() <= MAX_COLUMNS, "a row has at most {MAX_COLUMNS} columns");
        Ok(Some(Cells { text, spans: &self.spans }))
    }

    /// Returns false if the line has a quote.
    #[inline(always)]
    fn split_plainly(&mut self, line: &[u8], delimiter: u8) -> bool {
        let mut start = 0;
        for (at, &byte) in line.iter().enumerate() {
            if byte == delimiter {
                self.spans.push(start..at);
                start = at + 1;
            } else if byte == b'"' {
                return false;
            }
        }
        self.spans.push(start..line.len());
        true
    }

    fn split_with_quotes(&mut self, line: &[u8]) {
        let Some((csv, delimiter)) = &mut self.csv else { return };
        // A quote counts at the very start of a cell only, so the spaces before one must go.
        let tidied = line.contains(&b' ').then(|| without_indents(line, *delimiter));
        let line = tidied.as_deref().unwrap_or(line);
        self.unquoted.resize(self.unquoted.len().max(line.len() + 1), 0);
        self.ends.resize(self.ends.len().max(line.len() + 2), 0);
        let (_, _, size, count) = csv.read_record(line, &mut self.unquoted, &mut self.ends);
        let (_, _, _, last) =
            csv.read_record(&[], &mut self.unquoted[size..], &mut self.ends[count..]);
        csv.reset();
        let mut start = 0;
        self.spans.clear();
        self.spans.extend(
            self.ends[..count + last].iter().map(|&end| std::mem::replace(&mut start, end)..end),
        );
    }

    #[inline(always)]
    fn split_at_spaces(&mut self, line: &[u8]) {
        let mut start = 0;
        for (at, &byte) in line.iter().enumerate() {
            if self.is_separator[usize::from(byte)] {
                if start < at {
                    self.spans.push(start..at);
                }
                start = at + 1;
            }
        }
        if start < line.len() {
            self.spans.push(start..line.len());
        }
        if self.spans.len() != self.word_count {
            self.spans.clear();
        }
    }
}

impl Cells<'_> {
    /// The cell without its padding, which may leave nothing.
    #[inline(always)]
    pub fn get(&self, column: usize) -> Result<&[u8]> {
        let Some(span) = self.spans.get(column) else { bail!(missing_cell(column)) };
        let mut cell = &self.text[span.clone()];
        while cell.first().is_some_and(is_padding) {
            cell = &cell[1..];
        }
        while cell.last().is_some_and(|byte| is_padding(byte) | matches!(byte, b',' | b';')) {
            cell = &cell[..cell.len() - 1];
        }
        Ok(cell)
    }

    /// A digital signal: None if it is unknown, or if the table has no such column.
    #[inline]
    fn logic(&self, column: Option<usize>) -> Result<Option<bool>> {
        match column.map(|column| self.get(column)).transpose()? {
            Some([digit @ (b'0' | b'1')]) => Ok(Some(*digit == b'1')),
            Some(cell) if !is_unknown(cell) => {
                level(cell).map(|level| Some(level == 1.0)).with_context(|| {
                    format!("{} is not 0 or 1; check --clock and --valid", quoted(cell))
                })
            }
            _ => Ok(None),
        }
    }
}

/// Whether a cell says that there is no value.
pub fn is_absent(cell: &[u8]) -> bool {
    cell.is_empty() || is_unknown(cell) || is_placeholder(cell) || is_marker(cell)
}

pub fn missing_cell(column: usize) -> String {
    format!(
        "a cell is missing or extra, so column {} is unclear; check --column, or stop before this \
         line with --bits",
        column + 1
    )
}

fn without_indents(line: &[u8], delimiter: u8) -> Vec<u8> {
    let mut kept = Vec::with_capacity(line.len());
    for &byte in line {
        if byte != b' ' || kept.last().is_some_and(|&last| last != delimiter) {
            kept.push(byte);
        }
    }
    kept
}

/// Hands on the data column of each row that counts. Only runs of digits may have spaces in them.
pub(super) fn read_words(
    mut text: Text,
    plan: &Plan,
    has_runs: bool,
    job: &mut Job,
    values: &mut impl Values,
) -> Result<()> {
    let (mut splitter, options, gate) = (Splitter::new(plan), job.options, &mut job.gate);
    let Some(column) = plan.columns.data else { bail!("give --column") };
    while let Some((line, number)) = text.next_line(values)? {
        let mut read_row = || {
            let Some(cells) = splitter.split(line)? else { return Ok(()) };
            let (clock, valid) = (plan.columns.clock, plan.columns.valid);
            let data = || match cells.get(column) {
                Ok(cell) if !is_absent(cell) => fingerprint(cell.iter().copied()),
                _ => f64::NAN,
            };
            if options.is_gated()
                && !gate.passes(cells.logic(clock)?, cells.logic(valid)?, number, data)?
            {
                return Ok(());
            }
            let cell = cells.get(column)?;
            if !cell.is_empty() && !cell.iter().any(is_padding) {
                return values.push(cell, number);
            }
            ensure!(!cell.is_empty() && !cell.contains(&b'\t'), missing_cell(column));
            ensure!(has_runs, "{} is not one word; correct it, or check --column", quoted(cell));
            let mut words = cell.split(is_padding).filter(|word| !word.is_empty());
            words.try_for_each(|word| values.push(word, number))
        };
        read_row().map_err(|error| plan.locate(number, error))?;
    }
    gate.finish()
}
