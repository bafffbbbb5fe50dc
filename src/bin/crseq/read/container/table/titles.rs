//! Tells the titles and names above a table from its first line of data.
//!
//! A line that might be damaged data is never taken for a title. It counts as the first line of
//! data, whose reader then refuses it, and names `--skip-lines` in case it was a title after all.

use anyhow::{Result, ensure};

use super::{
    columns::Columns,
    damage::is_spoilt_value,
    layout::several_columns,
    sample::{Line, Sample},
};
use crate::read::{
    FileFormat::{self, Hex, Readmemh, Text},
    quoted,
    text::value::{
        hex_digits, is_in_radix, is_marker, is_placeholder, is_unknown, level, number,
        strip_hex_prefix,
    },
};

/// This many digits in a row are data, whatever else is on the line.
pub const MIN_DATA_RUN: usize = 16;

/// The index of that line in the sample.
pub fn first_data_line(sample: &Sample, columns: &Columns, format: FileFormat) -> Result<usize> {
    Search { sample, column: columns.data, names_end: columns.names_end, format }.first_data_line()
}

/// Which lines of only `--` or `#####` are rulers, since a line of data looks otherwise.
#[derive(Clone, Copy)]
pub struct Rulers {
    /// The length of a value, if each line has one and a marker could stand for it.
    value_size: Option<usize>,
}

impl Rulers {
    pub fn among(data: &Line, format: FileFormat) -> Self {
        let size = data.words[0].text.len();
        let is_one_value = data.words.len() == 1 && (format == Readmemh || size <= 32);
        Self { value_size: is_one_value.then_some(size) }
    }

    #[inline]
    pub fn includes(self, line: &[u8]) -> bool {
        is_marker(line)
            && self.value_size.is_none_or(|size| line.starts_with(b"-----") && line.len() != size)
    }
}

struct Search<'a> {
    sample: &'a Sample,
    column: Option<usize>,
    /// The index of the line after the one that names the column, or 0.
    names_end: usize,
    format: FileFormat,
}

impl Search<'_> {
    fn first_data_line(&self) -> Result<usize> {
        let lines = &self.sample.lines;
        let indices = || self.names_end..lines.len();
        let is_data = |word: &[u8]| is_value(word) || (self.format == Readmemh && is_label(word));
        let first_values = indices().find(|&index| self.holds_only(&lines[index], is_data));
        let first_bits = indices().find(|&index| self.holds_only(&lines[index], is_bits));
        let first_bits = first_bits.filter(|&index| self.format == Text && self.are_bits(index));
        // Names such as D0 and ADC are also hex.
        let start = match (first_values, first_bits) {
            (Some(names), Some(bits)) if self.are_names(&lines[names..bits], &lines[bits]) => bits,
            _ => first_values.unwrap_or(lines.len()),
        };
        let radix = if first_bits.is_some() { 2 } else { 16 };
        let next = lines.get(start);
        // A spreadsheet of one column saves an empty row as "". Above a title it is no missing value.
        let is_spacer = |index: usize| index + 1 < start && lines[index].texts().eq([b"\""]);
        let damaged = (self.names_end..start).filter(|&index| !is_spacer(index)).find(|&index| {
            self.is_mostly_data(&lines[index], radix, next)
                || self.has_unknown_digits(index, next)
                || self.is_row_with_bad_cell(index, next)
                || (index + 1 == start && next.is_some_and(|next| self.is_spoilt(index, next)))
        });
        if let Some(line) = damaged.map(|index| &lines[index]) {
            ensure!(
                !line.words[0].text.starts_with(b":"),
                "line {}: this is an Intel HEX record; convert the file to binary first",
                line.number
            );
        }
        let start = damaged.unwrap_or(start);
        if start == lines.len() {
            return Err(self.why_no_data());
        }
        Ok(start)
    }

    fn holds_only(&self, line: &Line, is_wanted: impl Fn(&[u8]) -> bool) -> bool {
        let mut values = line.values(self.column).peekable();
        values.peek().is_some()
            && values.all(is_wanted)
            && !self.is_setting(line)
            && !self.is_names(line)
    }

    /// Settings such as "Channel,1" above a table differ from its rows in their first cell.
    fn is_setting(&self, line: &Line) -> bool {
        let (first, typical) = (&line.words[0].text, self.sample.typical_line());
        self.column.is_some()
            && self.names_end == 0
            && first[0].is_ascii_alphabetic()
            && !(is_value(first) || is_placeholder(first) || is_unknown(first))
            && typical.values(Some(0)).next().is_some_and(is_value)
            && !is_spoilt_value(&line.values(Some(0)).collect::<Vec<_>>(), b"0.5")
    }

    /// Whether a line is no row, though it has what could be a value in the column: "D0,time".
    fn is_names(&self, line: &Line) -> bool {
        let starts_with_letter = |word: &[u8]| word[0].is_ascii_alphabetic();
        if self.column.is_none() || !starts_with_letter(&line.words[0].text) {
            return false;
        }
        let (typical, others) = (self.sample.typical_line(), self.other_cells(line));
        let is_title = line.delimiter().is_none()
            && typical.delimiter().is_some()
            && !is_value(&line.words[0].text);
        let is_name =
            |word: &[u8]| starts_with_letter(word) && !(is_value(word) || is_unknown(word));
        is_title
            || (self.names_end == 0
                && line
                    .values(self.column)
                    .all(|word| starts_with_letter(word) && number(word).is_none())
                && others.iter().all(|cell| is_name(cell.1))
                && self.names_others(line))
    }

    /// The first words of the cells in the other columns.
    fn other_cells<'a>(&self, line: &'a Line) -> Vec<(usize, &'a [u8])> {
        let mut cells: Vec<_> = line.cells().collect();
        cells.dedup_by_key(|cell| cell.0);
        cells.retain(|cell| self.column.is_some_and(|column| column != cell.0));
        cells
    }

    /// Whether another cell has text where the rows have values, as in the units "s,-".
    fn names_others(&self, line: &Line) -> bool {
        let is_text = |word: &[u8]| {
            !(is_value(word) || is_placeholder(word) || is_unknown(word) || is_marker(word))
        };
        let holds_values = |column| {
            self.sample
                .typical_line()
                .values(Some(column))
                .next()
                .is_some_and(|word| is_value(word) || word[0].is_ascii_digit())
        };
        self.other_cells(line)
            .into_iter()
            .take(64)
            .any(|(column, word)| is_text(word) && holds_values(column))
    }

    /// Whether the words are those of a simulator that does not know some of their digits.
    fn has_unknown_digits(&self, index: usize, data: Option<&Line>) -> bool {
        let line = &self.sample.lines[index];
        let words: Vec<_> = line.values(self.column).collect();
        let data_size = data.and_then(|data| data.values(self.column).last()).map(<[u8]>::len);
        let is_dump = matches!(self.format, Readmemh | Hex);
        let is_like_data = |word: &&[u8]| {
            is_dump
                || Some(word.len()) == data_size
                || (word.len() > 1 && word.iter().all(|&digit| digit == word[0]))
        };
        // R calls a lone column x, and U is a voltage.
        let is_name = index == 0
            && !is_dump
            && (matches!(words[..], [b"x" | b"X" | b"U"])
                || (words == [b"z"] && data.is_some_and(|data| data.words.len() > 1)))
            && self.other_cells(line).is_empty();
        words.iter().all(|word| is_value(word) || is_unknown(word) || is_label(word))
            && words.iter().filter(|word| is_unknown(word)).any(is_like_data)
            && !(is_name || self.names_others(line))
    }

    /// Whether all other cells are numbers, like those of the rows.
    fn is_row_with_bad_cell(&self, index: usize, data: Option<&Line>) -> bool {
        let line = &self.sample.lines[index];
        let starts_as_number = |word: &[u8]| {
            word.strip_prefix(b"-").unwrap_or(word).first().is_some_and(u8::is_ascii_digit)
        };
        let others = self.other_cells(line);
        // Text in the first column is the name of a setting, or of the times.
        self.column != Some(0)
            && !others.is_empty()
            && others.iter().all(|(_, word)| starts_as_number(word))
            && data.is_some_and(|data| {
                data.delimiter().is_some()
                    && data.delimiter() == line.delimiter()
                    && self.other_cells(data).len() == others.len()
            })
    }

    /// Whether the line just above the data is one of its values, with something added or lost.
    fn is_spoilt(&self, index: usize, data: &Line) -> bool {
        let line = &self.sample.lines[index];
        let words: Vec<_> = line.values(self.column).collect();
        let mut values = data.values(self.column);
        let (Some(value), None) = (values.next(), values.next()) else { return false };
        if let [marker] = words[..] {
            // A longer line of dashes under a title is its ruler.
            let is_ruler = index > 0 && marker.len() >= 3 && marker.len() != value.len();
            let is_unlike_row =
                line.words.len() == 1 && Rulers::among(data, self.format).includes(marker);
            if is_marker(marker) {
                let is_under_names = line.texts().all(is_marker) && is_ruler;
                return !(is_under_names || is_unlike_row || self.names_others(line));
            }
        }
        is_spoilt_value(&words, value) && !self.names_others(line)
    }

    fn are_bits(&self, start: usize) -> bool {
        let lines = self.sample.lines[start..].iter();
        is_share(&lines.flat_map(|line| line.values(self.column)).collect::<Vec<_>>(), 75, is_bits)
    }

    fn are_names(&self, lines: &[Line], data: &Line) -> bool {
        let data_size = data.values(self.column).map(<[u8]>::len).next();
        let is_name = |word: &[u8]| {
            let is_unlike_data = word.len() == 1 || Some(word.len()) != data_size;
            word[0].is_ascii_alphabetic()
                && is_in_radix(word, 16)
                && word.len() <= 6
                && is_unlike_data
        };
        let mut doubtful = lines.iter().filter(|line| self.holds_only(line, is_value));
        doubtful.all(|line| line.values(self.column).all(is_name))
    }

    /// Whether a line has too much of the data in it to be a title.
    fn is_mostly_data(&self, line: &Line, radix: u32, next: Option<&Line>) -> bool {
        let is_digit = |byte: &&u8| char::from(**byte).is_digit(radix);
        let (mut good, mut bad, mut run, mut longest_run) = (0, 0, 0, 0);
        let (mut good_words, mut bad_words) = (0, 0);
        for word in line.values(self.column) {
            let word = strip_hex_prefix(word).unwrap_or(word);
            let is_level = level(word).is_some();
            let digit_count = if is_level { 1 } else { word.iter().filter(is_digit).count() };
            let strays = if is_level { 0 } else { char_count(word) - digit_count };
            (good, bad) = (good + digit_count, bad + strays);
            *if strays == 0 { &mut good_words } else { &mut bad_words } += 1;
            run = if strays == 0 { run + digit_count } else { 0 };
            let inner_run = word.split(|byte| !is_digit(&byte)).map(<[u8]>::len).max();
            longest_run = longest_run.max(run).max(inner_run.filter(|_| !is_level).unwrap_or(0));
        }
        let size = |line: &Line| line.values(self.column).map(char_count).sum::<usize>();
        let is_data = |word: &[u8]| word.eq_ignore_ascii_case(b"data");
        let has_one_stray = bad == 1
            && good >= 3
            && (radix == 2 || next.is_none_or(|next| size(next) == size(line)))
            && !line.texts().any(is_data);
        let lacks_cell =
            good + bad == 0 && line.delimiter().is_some() && line.texts().all(is_value);
        longest_run >= MIN_DATA_RUN
            || has_one_stray
            || (good >= 8 && good >= 5 * bad)
            || good_words > 4 * bad_words.max(1)
            || lacks_cell
            || (bad > 0 && line.values(self.column).all(is_placeholder) && !self.names_others(line))
    }

    fn why_no_data(&self) -> anyhow::Error {
        let typical = self.sample.typical_line();
        let shape = |line: &Line| line.texts().map(is_value).collect::<Vec<_>>();
        let (mut lines, typical_shape) = (self.sample.lines.iter(), shape(typical));
        let line = lines.find(|line| shape(line) == typical_shape).unwrap_or(typical);
        let is_table = self.sample.lines.len() > 1 && line.column_count() > 1;
        let problem = match (self.column, line.values(self.column).find(|word| !is_value(word))) {
            (None, _) if is_table && line.texts().any(is_value) => {
                several_columns(line.column_count())
            }
            (Some(index), None) => format!("column {} holds no bits; check --column", index + 1),
            (_, word) => format!(
                "{} is not data, and no line near the top is; check --format, or give \
                 --skip-lines or --ignore",
                quoted(word.unwrap_or_default())
            ),
        };
        anyhow::anyhow!("line {}: {problem}", line.number)
    }
}

pub fn is_address(word: &[u8]) -> bool {
    word.strip_prefix(b"@").is_some_and(|address| is_in_radix(address, 16))
}

/// The address at the start of a line in a listing.
pub fn is_label(word: &[u8]) -> bool {
    word.strip_suffix(b":").is_some_and(|address| is_in_radix(address, 16))
}

fn is_bits(word: &[u8]) -> bool {
    is_in_radix(word, 2) || level(word).is_some()
}

pub fn is_value(word: &[u8]) -> bool {
    hex_digits(word).is_some() || number(word).is_some() || is_address(word)
}

pub fn is_share(values: &[&[u8]], percent: usize, test: impl Fn(&[u8]) -> bool) -> bool {
    100 * values.iter().filter(|value| test(value)).count() >= percent * values.len()
}

fn char_count(word: &[u8]) -> usize {
    word.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}
