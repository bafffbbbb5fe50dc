//! Reads text whose words are all data, on lines of any length.

use anyhow::Result;

use super::body::{Table, Values, locate};
use super::cells::{Line, Tokenizer};
use crate::text::value::{hex_digits, integer, is_address, is_long_run};
use crate::{Problem, Role, text};

/// A line with this many single values is a piece of the stream, unless a header names each.
const MIN_ROW_VALUES: usize = 8;

fn several_columns(columns: &str) -> Problem {
    problem!([Pick(Role::Data), AllColumns], "there are {columns}")
}

/// Refuses lines that could as well be the rows of a table. `columns` would split those.
pub fn refuse_columns(header: &[Line], rows: &[Line], columns: &mut Tokenizer) -> Result<()> {
    let [first, second, ..] = rows else { return Ok(()) };
    let has_delimiter = columns.delimiter.is_some();
    let mut count = |line: &Line| {
        let split = columns.lines(line.text, 0);
        split[0].cells.iter().filter(|cell| !cell.is_empty()).count()
    };
    let is_group =
        |word: &&[u8]| (word.len() > 1 && hex_digits(word).is_some()) || is_address(word);
    // A stray symbol in the first line is a fault of its own.
    let are_groups = |line: &Line| line.cells.iter().all(is_group);
    let least = match (are_groups(first) || are_groups(second), has_delimiter) {
        (true, false) => 2,
        (true, true) => 4,
        (false, _) => MIN_ROW_VALUES,
    };
    let (width, names) = (count(first), header.last().map(&mut count));
    let is_named = least > 2 && width > 1 && names == Some(width);
    // Each line of a memory's listing starts with its address.
    let counts_in = |radix| {
        let step = integer(second.cells[0], radix).filter(|&step| step > 0);
        let is_next = |(line, index): (&Line, u128)| {
            integer(line.cells[0], radix) == step.and_then(|step| step.checked_mul(index))
        };
        rows.len() >= 4 && step.is_some() && rows.iter().zip(0..8).all(is_next)
    };
    let is_narrow = first.cells.len() < least;
    if first.cells.len() > 1 && (is_narrow || is_named || counts_in(10) || counts_in(16)) {
        // Empty cells count here, as they do when a column is picked by its number.
        let cells = &columns.lines(first.text, 0)[0].cells;
        let count =
            cells.iter().rposition(|cell| !cell.is_empty()).map_or(2, |last| 2.max(last + 1));
        let empty = if cells[0].is_empty() { ", of which the first is empty" } else { "" };
        let problem = several_columns(&format!("{count} columns{empty}"));
        return Err(text::locate(first.number, problem.into()));
    }
    Ok(())
}

impl Table<'_> {
    pub fn read_stream(&mut self, is_one_to_a_line: bool, values: &mut impl Values) -> Result<()> {
        let (mut has_value, mut has_gap, mut is_in_word) = (false, false, false);
        let (mut starts_line, mut left) = (true, 0);
        let Self { text, tokenizer, first_line, .. } = self;
        while let Some((piece, line, is_whole)) = text.peek_line(left, values)? {
            tokenizer.split(piece, starts_line);
            let mut used = piece.len();
            let continues = std::mem::take(&mut is_in_word);
            let mut read_piece = || {
                let is_missing = starts_line && piece == b"\"\"";
                require!(!is_missing, [Correct, Ignore], "the value is missing");
                for span in &tokenizer.spans {
                    let (word, is_more) = (&piece[span.clone()], continues && span.start == 0);
                    if word.is_empty() {
                        has_gap = has_value;
                        continue;
                    }
                    if !is_whole && matches!(&piece[span.end..], b"" | b",") {
                        let is_run = values.has_runs() && is_long_run(word);
                        if !(is_more || is_run || word.len() >= text::MAX_WORD) {
                            used = span.start;
                            break;
                        }
                        is_in_word = span.end == piece.len();
                    }
                    if is_more {
                        values.push_more(word)?;
                        continue;
                    }
                    if has_value && is_one_to_a_line {
                        return Err(several_columns("2 or more columns").into());
                    }
                    require!(!has_gap, [Pick(Role::Data), Ignore], "a value is missing");
                    has_value = true;
                    values.push(word, 0, line)?;
                }
                Ok(())
            };
            read_piece().map_err(|error| locate(line, *first_line, error))?;
            (starts_line, left) = (is_whole || (starts_line && used == 0), piece.len() - used);
            text.pass(used, is_whole);
            if is_whole {
                (has_value, has_gap) = (false, false);
                text.offer_lines(|text| values.push_plain_lines(text))?;
            }
        }
        Ok(())
    }
}
