//! Tells whether lines are the rows of a table, or pieces of one stream.

use std::fmt::Display;

use anyhow::{Result, bail};

use super::{
    notation::Survey,
    sample::Line,
    titles::{is_address, is_value},
};
use crate::read::{
    FileFormat,
    text::value::{hex_digits, integer},
};

/// A line with this many single values is a row of the stream, unless a header names each.
const MIN_ROW_VALUES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    OneToALine,
    Rows,
    /// Without a delimiter, spaces separate the columns, and each line has `word_count` words.
    Columns {
        delimiter: Option<u8>,
        word_count: usize,
    },
}

pub fn several_columns(count: impl Display) -> String {
    format!(
        "there are {count} columns; pick one with --column and its number or name, or read them \
         row by row with --column all"
    )
}

impl Layout {
    pub fn of(survey: &Survey, format: FileFormat) -> Result<Self> {
        let first = &survey.body[0];
        let has_only_blanks = first.delimiter().is_none_or(|mark| mark == b'\t');
        if survey.columns.data.is_some() {
            return Ok(Self::Columns {
                delimiter: first.delimiter(),
                word_count: first.words.len(),
            });
        }
        if survey.options.column.is_some() || (format == FileFormat::Readmemh && has_only_blanks) {
            return Ok(Self::Rows);
        }
        of_stream(
            survey.header.last(),
            survey.body,
            survey.are_levels() || survey.options.has_levels(),
        )
    }
}

fn of_stream(header: Option<&Line>, body: &[Line], are_levels: bool) -> Result<Layout> {
    let [first, second, ..] = body else { return Ok(Layout::Rows) };
    if !first.texts().all(is_value) && second.texts().all(is_value) {
        // The stray symbol in the first line is the fault to report.
        return Ok(Layout::Rows);
    }
    let (count, delimiter) = (first.column_count(), first.delimiter());
    if first.words.len() == 1 {
        return Ok(if are_levels { Layout::OneToALine } else { Layout::Rows });
    }
    let is_group = |word: &[u8]| word.len() > 1 && hex_digits(word).is_some() || is_address(word);
    let min_count = match (first.texts().all(is_group), delimiter) {
        (true, None) => 2,
        (true, Some(_)) => 4,
        (false, _) => MIN_ROW_VALUES,
    };
    let is_named = header.is_some_and(|header| {
        let is_alike = header.delimiter() == delimiter && header.column_count() == count;
        is_alike && min_count > 2
    });
    if first.words.len() < min_count || is_named || starts_with_counter(body) {
        bail!("line {}: {}", first.number, several_columns(count.max(2)));
    }
    Ok(Layout::Rows)
}

/// Whether each line starts with its address, as in a memory dump.
fn starts_with_counter(body: &[Line]) -> bool {
    let counts_in = |radix| {
        let mut addresses = body.iter().take(8).map(|line| integer(&line.words[0].text, radix));
        let step = addresses.clone().nth(1).flatten().filter(|&step| step > 0);
        let mut multiples = (0..).map(|i| step?.checked_mul(i));
        step.is_some() && addresses.all(|address| Some(address) == multiples.next())
    };
    body.len() >= 4 && (counts_in(10) || counts_in(16))
}
