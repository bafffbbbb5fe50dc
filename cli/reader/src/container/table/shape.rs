//! Finds the rows first. The header is whatever lies above them.
//!
//! The later lines of the sample show which columns hold values, and the first of those is the key.
//! The rows start at the first line whose key is a value like the later ones:
//!
//! ```text
//! Record Length,1500    a word for a key: header
//! TIME,CH1              header
//! 0.0,ERR               the first row, whose bad cell is refused if it is read
//! 0.1,3.3
//! ```

use std::cmp::Reverse;

use anyhow::Result;

use super::cells::Line;
use crate::text::value::{self, hex_digits, is_in_radix, is_missing, is_unknown, level, number};
use crate::{FileFormat, Options, quoted};

pub const MAX_HEADER_LINES: usize = 200;
/// This many digits in a row are data, whatever else is on the line.
pub const MIN_DATA_RUN: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// A number, or a word of digits, which may be unknown.
    Value,
    /// It only starts like a number, as a date or `12 ms` does, or holds a run of digits.
    Stamp,
    Other,
}

pub struct Shape {
    kinds: Vec<Kind>,
    key: usize,
    key_size: usize,
    /// The keys are bits, or else numbers that hex would not spell. Then `D0` and `ADC` are names.
    are_bits: bool,
    are_numbers: bool,
    format: FileFormat,
    pub is_stream: bool,
}

pub fn is_share(values: &[&[u8]], percent: usize, test: impl Fn(&[u8]) -> bool) -> bool {
    100 * values.iter().filter(|value| test(value)).count() >= percent * values.len()
}

fn kind(cell: &[u8], format: FileFormat) -> Kind {
    let is_digits = hex_digits(cell).is_some() || is_unknown(cell) || value::is_address(cell);
    if is_digits
        || number(cell).is_some()
        || (format == FileFormat::Readmemh && value::is_label(cell))
    {
        return Kind::Value;
    }
    let is_stamp = matches!(cell, [b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..]);
    let has_run = cell.split(|byte| !byte.is_ascii_hexdigit()).any(|run| run.len() >= MIN_DATA_RUN);
    if is_stamp || has_run { Kind::Stamp } else { Kind::Other }
}

/// The lower of two in the middle.
fn median<T: Ord + Copy>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.get(items.len().saturating_sub(1) / 2).copied()
}

fn starts_with_letter(cell: &[u8]) -> bool {
    cell.first().is_some_and(|first| first.is_ascii_alphabetic() || !first.is_ascii())
}

impl Shape {
    /// Goes by the second half of the lines that hold a value. There must be a line.
    pub fn of(lines: &[Line], format: FileFormat, options: &Options) -> Result<Self> {
        let (line, word) = (lines[0].number, lines[0].cells[0]);
        let is_record = word.strip_prefix(b":").and_then(hex_digits).is_some() && word.len() > 10;
        require!(!is_record, [], "line {line}: this is Intel HEX; convert it to binary first");
        let is_value = |cell: &&[u8]| kind(cell, format) != Kind::Other;
        let rows = lines.iter().map(|line| &line.cells).filter(|cells| cells.iter().any(is_value));
        let rows: Vec<_> = rows.collect();
        let later = &rows[rows.len() / 2..];
        let Some(key) = median(later.iter().filter_map(|cells| cells.iter().position(is_value)))
        else {
            let word = quoted(word);
            refuse!([Format, Ignore], "line {line}: {word} is not data, nor is any line near it");
        };
        let column = |column| later.iter().filter_map(move |cells| cells.get(column).copied());
        let kind_of = |index| {
            let filled = column(index).filter(|cell: &&[u8]| !cell.is_empty());
            median(filled.map(|cell| kind(cell, format))).unwrap_or(Kind::Other)
        };
        let width = median(later.iter().map(|cells| Reverse(cells.len()))).map_or(0, |most| most.0);
        let (kinds, is_stream) = ((0..width).map(kind_of).collect(), options.is_stream());
        // In a short file, names may reach this far.
        let keys: Vec<_> = column(key).skip_while(|key| starts_with_letter(key)).collect();
        let key_size = keys.last().copied().or(column(key).next()).map_or(0, <[u8]>::len);
        let are_most = |test: &dyn Fn(&[u8]) -> bool| {
            format == FileFormat::Text && !keys.is_empty() && is_share(&keys, 75, test)
        };
        let are_bits = are_most(&|key| is_in_radix(key, 2) || level(key).is_some());
        let are_numbers =
            are_most(&|key| match options.has_levels() || (width > 1 && !is_stream) {
                true => !starts_with_letter(key),
                false => number(key).is_some() && !is_in_radix(key, 16),
            });
        Ok(Self { kinds, key, key_size, are_bits, are_numbers, format, is_stream })
    }

    pub fn width(&self) -> usize {
        self.kinds.len()
    }

    pub fn value_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.width()).filter(|&column| self.kinds[column] != Kind::Other)
    }

    /// The index of the first row. The lines before `start` are known to be header.
    pub fn first_row(&self, lines: &[Line], start: usize) -> Result<usize> {
        let start = start.max(self.starts_with_title(lines).into());
        let is_row = |&index: &usize| self.is_row(&lines[index], index == 0);
        let Some(mut first) = (start..lines.len()).find(is_row) else {
            refuse!([Format], "there are no rows of data near the top");
        };
        // pandas leaves the name of its index empty, and counts rows or columns from 0.
        let is_zero = |cell: Option<&&[u8]>| cell.is_some_and(|cell| cell == b"0");
        let has_index = is_zero(lines[0].cells.get(1)) || is_zero(lines[first].cells.first());
        while first > start && self.has_bad_key(&lines[first - 1], first == 1, has_index) {
            first -= 1;
        }
        refuse_failed_rows(&lines[..first])?;
        Ok(first)
    }

    /// A title such as `1 MHz` looks like a row with a bad cell, but the rows do not go on from it.
    fn starts_with_title(&self, lines: &[Line]) -> bool {
        let ([top, next, ..], false) = (lines, self.is_stream) else { return false };
        let keys = lines.iter().take(9).map_while(|line| number(line.cells.get(self.key)?));
        let keys: Vec<_> = keys.collect();
        let starts_anew = keys.len() > 3 && keys[0] > keys[1] && keys[1..].is_sorted_by(f64::lt);
        let goes_on = self.is_row(next, false) || self.has_bad_key(next, false, false);
        !self.all_fit(&top.cells) && (!goes_on || starts_anew)
    }

    fn all_fit(&self, cells: &[&[u8]]) -> bool {
        cells.iter().enumerate().all(|(column, cell)| self.fits(column, cell))
    }

    /// Whether a cell is like the later ones in its column, or empty.
    fn fits(&self, column: usize, cell: &[u8]) -> bool {
        match (self.kinds.get(column), kind(cell, self.format)) {
            (_, Kind::Value) | (Some(Kind::Other), _) | (Some(Kind::Stamp), Kind::Stamp) => true,
            (later, _) => cell.is_empty() || (later.is_none() && !self.is_stream),
        }
    }

    fn is_row(&self, line: &Line, is_top: bool) -> bool {
        let cells = &line.cells;
        let Some(&key) = cells.get(self.key).filter(|key| !key.is_empty()) else { return false };
        let all_fit = self.all_fit(cells);
        let are_names = cells.iter().all(|cell| starts_with_letter(cell));
        let is_name = are_names && self.is_name(key, is_top);
        if self.is_stream {
            return if all_fit { !is_name } else { self.is_mostly_data(cells) };
        }
        let is_in_shape = !starts_with_letter(key) && cells.len() == self.width();
        let is_lone = cells.len() == 1 && self.width() > 1;
        self.fits(self.key, key) && !is_name && !is_lone && (all_fit || is_in_shape)
    }

    /// Whether a word such as `D0`, `ADC` or `dx`, which could be digits, is unlike the keys.
    fn is_name(&self, key: &[u8], is_top: bool) -> bool {
        let differs = key.len() != self.key_size;
        self.format == FileFormat::Text
            && match key {
                // R calls a lone column x, and U is a voltage.
                b"x" | b"X" | b"U" => is_top,
                _ if number(key).is_some() || key.len() > 6 => false,
                _ if is_unknown(key) => differs && key.iter().any(|&digit| digit != key[0]),
                _ => self.are_numbers || (self.are_bits && (differs || key.len() == 1)),
            }
    }

    /// Whether a line has too many digits, and too few other symbols, to be a title.
    fn is_mostly_data(&self, words: &[&[u8]]) -> bool {
        let is_digit = |byte: &u8| is_in_radix(&[*byte], if self.are_bits { 2 } else { 16 });
        let (mut digits, mut strays) = (0, 0);
        for &word in words {
            let word = if let [b'+' | b'-', rest @ ..] = word { rest } else { word };
            let word = if level(word).is_some() { b"0" } else { hex_digits(word).unwrap_or(word) };
            if word.split(|byte| !is_digit(byte)).any(|run| run.len() >= MIN_DATA_RUN) {
                return true;
            }
            let count = word.iter().filter(|byte| is_digit(byte)).count();
            digits += count;
            strays += String::from_utf8_lossy(word).chars().count() - count;
        }
        let has_number = words.iter().any(|word| word.iter().any(u8::is_ascii_digit));
        let share = if digits + strays == self.key_size { 3 } else { 5 };
        has_number && digits >= share * strays.max(1)
    }

    /// Whether the line just above the rows is one of them but for its key, which is no name.
    fn has_bad_key(&self, line: &Line, is_top: bool, has_index: bool) -> bool {
        let Some(&key) = line.cells.get(self.key) else { return false };
        if self.is_stream || self.value_columns().count() == 1 {
            // A spreadsheet saves an empty line under a title as `""`.
            return line.cells.len() == 1 && is_missing(key) && (key != b"\"\"" || is_top);
        }
        let is_value = |cell: &&[u8]| kind(cell, self.format) == Kind::Value;
        let ends_in_number = key.rsplit(|&byte| byte == b' ').next().and_then(number).is_some();
        let mut others = self.value_columns().filter(|&column| column != self.key);
        let is_name = starts_with_letter(key) || (key.is_empty() && is_top && has_index);
        others.all(|column| line.cells.get(column).is_some_and(is_value))
            && (!is_name || ends_in_number || is_missing(key))
    }

    /// Whether the header's last line may have been a row, so that the user should hear of it.
    pub fn is_doubtful(&self, header: &[Line]) -> bool {
        let Some(Line { cells, text, .. }) = header.last() else { return false };
        if self.is_stream || self.width() == 1 {
            let is_plain_name =
                starts_with_letter(cells[0]) && !text.iter().any(u8::is_ascii_digit);
            return header.len() > 1 || !is_plain_name;
        }
        self.value_columns().any(|column| cells.get(column).copied().and_then(number).is_some())
    }
}

/// A header is short, and does not repeat itself.
fn refuse_failed_rows(header: &[Line]) -> Result<()> {
    let has_words = |line: &&Line| line.text.iter().any(u8::is_ascii_alphabetic);
    let count = |line: &Line| header.iter().filter(|other| other.text == line.text).count();
    let mut lines = header.iter().take(MAX_HEADER_LINES).filter(has_words);
    let failed = lines.find(|line| count(line) >= 3).or(header.get(MAX_HEADER_LINES));
    let Some((Line { number, text, .. }, last)) = failed.zip(header.last()) else { return Ok(()) };
    refuse!(
        [Correct, SkipLines(last.number)],
        "line {number}: {} looks like a failed row, since a header has at most \
         {MAX_HEADER_LINES} lines and none three times",
        quoted(text)
    )
}
