//! The one tokenizer, which splits each line for the survey and for the reading.
//!
//! With a comma for its delimiter, `0, "a, b",,1` has the cells `0`, `a, b`, nothing and `1`. With
//! none, any separator ends a cell, and only a doubled mark leaves an empty one. A row is one line,
//! since a quote that ran on over line ends could swallow rows without a word.

use std::ops::Range;

use crate::text::{REMARK, value::number};

const MARKS: [u8; 3] = [b';', b'\t', b','];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Text,
    Delimiter,
    Quote,
    Space,
    Mark,
    Remark,
}

pub struct Tokenizer {
    pub delimiter: Option<u8>,
    /// A comma between digits belongs to the number.
    pub decimal_comma: bool,
    pub comment_count: u64,
    /// The cells of the last text, with their padding.
    pub spans: Vec<Range<usize>>,
    classes: [Class; 256],
    last_mark: u8,
}

/// A line of the sample that is not blank.
pub struct Line<'a> {
    pub number: u64,
    pub text: &'a [u8],
    pub cells: Vec<&'a [u8]>,
}

impl Tokenizer {
    pub fn new(delimiter: Option<u8>, decimal_comma: bool) -> Self {
        let classes = std::array::from_fn(|byte| match (byte as u8, delimiter) {
            (REMARK, _) => Class::Remark,
            (byte, Some(mark)) if byte == mark => Class::Delimiter,
            (b'"', Some(_)) => Class::Quote,
            (byte, None) if MARKS.contains(&byte) => Class::Mark,
            (byte, None) if is_padding(&byte) => Class::Space,
            _ => Class::Text,
        });
        let spans = Vec::new();
        Self { delimiter, decimal_comma, comment_count: 0, spans, classes, last_mark: 0 }
    }

    /// One without a delimiter. It takes commas for decimal ones if all in the sample plainly are.
    pub fn of_words(sample: &[u8]) -> Self {
        let mut tokenizer = Self::new(None, true);
        let lines = tokenizer.lines(sample, 1);
        let mut verdicts = lines.iter().flat_map(|line| {
            let has = |part: &[u8]| memchr::memmem::find(line.text.trim_ascii(), part).is_some();
            let is_numeric = |byte: &u8| byte.is_ascii_digit() || b",.+-eE".contains(byte);
            let cells = line.cells.iter().filter(|cell| cell.contains(&b','));
            // A comma outside any number shows that commas part the cells.
            let ends_cell = |pair: &[u8]| {
                pair.contains(&b',') && (pair == b",," || !pair.iter().all(is_numeric))
            };
            let has_list = line.text.windows(2).any(ends_cell);
            cells.filter(move |cell| cell.iter().all(is_numeric)).map(move |cell| {
                let is_set_apart = has(b";") || has(b"\t") || has(&[cell, &b"\""[..]].concat());
                // `1,0` alone could be two columns, and so could `0,25`.
                let is_plain = !has_list && (line.cells.len() > 1 || cell[cell.len() - 2] != b',');
                let is_level = |value: f64| value == 0.0 || value.abs() == 1.0;
                number(cell).is_some_and(|value| is_set_apart || (is_plain && is_level(value)))
            })
        });
        Self::new(None, verdicts.next() == Some(true) && verdicts.all(|is_decimal| is_decimal))
    }

    /// One for the first mark that splits most of these lines of words, if any does.
    pub fn of_columns(&self, lines: &[Line]) -> Self {
        let delimiter = MARKS.into_iter().find(|&mark| {
            let mut tokenizer = Self::new(Some(mark), false);
            let is_split = |line: &&Line| {
                // Among several words, a tab may be an indent and a comma a decimal one.
                let has_words = line.cells.len() > 1;
                let text = if has_words { line.text.trim_ascii() } else { line.text };
                tokenizer.split(text, true);
                tokenizer.spans.len() > 1 && !(has_words && mark == b',' && self.decimal_comma)
            };
            2 * lines.iter().filter(is_split).count() > lines.len()
        });
        Self::new(delimiter, self.decimal_comma)
    }

    pub fn lines<'a>(&mut self, sample: &'a [u8], first_number: u64) -> Vec<Line<'a>> {
        let lines = sample.split(|&byte| byte == b'\n').zip(first_number..);
        let lines = lines.filter(|(text, _)| !is_blank(text)).map(|(text, number)| {
            self.split(text, true);
            let mut cells: Vec<_> =
                self.spans.iter().map(|span| &text[trim(text, span.clone())]).collect();
            cells.retain(|cell| self.delimiter.is_some() || !cell.is_empty());
            Line { number, text, cells: if cells.is_empty() { vec![text] } else { cells } }
        });
        lines.collect()
    }

    /// Without a delimiter, a long line may come in pieces.
    #[inline(always)]
    pub fn split(&mut self, text: &[u8], starts_line: bool) {
        self.spans.clear();
        self.last_mark &= if starts_line { 0 } else { 0xff };
        let (mut start, mut in_quotes) = (0, false);
        // Runs of digits are long. Without a branch, the compiler tests eight at once.
        let is_run = |eight: &&[u8]| eight.iter().fold(true, |all, b| all & b.is_ascii_hexdigit());
        let run_size = 8 * text.chunks_exact(8).take_while(is_run).count();
        for (at, &byte) in text.iter().enumerate().skip(run_size) {
            let class = self.classes[usize::from(byte)];
            if class == Class::Text {
                continue;
            }
            self.comment_count += u64::from(class == Class::Remark);
            if self.delimiter.is_none() {
                let is_digit = |at: usize| text.get(at).is_some_and(u8::is_ascii_digit);
                let may_be_decimal = self.decimal_comma && byte == b',' && start < at;
                if may_be_decimal && is_digit(at - 1) && is_digit(at + 1) {
                    continue;
                }
                if start < at || (class == Class::Mark && self.last_mark == byte) {
                    self.spans.push(start..at);
                    self.last_mark = 0;
                }
                self.last_mark = if class == Class::Mark { byte } else { self.last_mark };
                start = at + 1;
            } else if class == Class::Delimiter && !in_quotes {
                self.spans.push(start..at);
                start = at + 1;
            } else if class == Class::Quote {
                let means_inches = at > 0 && text[at - 1].is_ascii_alphanumeric();
                in_quotes = !in_quotes && !means_inches;
            }
        }
        if start < text.len() || self.delimiter.is_some() {
            self.spans.push(start..text.len());
            self.last_mark = 0;
        }
    }
}

/// A spreadsheet saves a missing value in a single column as `""`, which is no blank line.
#[inline]
pub fn is_blank(line: &[u8]) -> bool {
    line.iter().all(is_padding) && line != b"\"\""
}

/// What may stand around a value.
#[inline]
fn is_padding(byte: &u8) -> bool {
    // A table, since the digits of data would defeat the prediction of branches.
    static IS_PADDING: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = matches!(
                byte,
                b' ' | b'\t' | b',' | b';' | b'[' | b']' | b'\'' | b'`' | b'"' | REMARK
            );
            byte += 1;
        }
        table
    };
    IS_PADDING[usize::from(*byte)]
}

/// What parts the words of a cell. A comma that is left in one is a decimal comma.
#[inline]
pub fn is_space(byte: &u8) -> bool {
    is_padding(byte) & (*byte != b',')
}

#[inline(always)]
pub fn trim(text: &[u8], mut span: Range<usize>) -> Range<usize> {
    while !span.is_empty() && is_padding(&text[span.start]) {
        span.start += 1;
    }
    while !span.is_empty() && is_padding(&text[span.end - 1]) {
        span.end -= 1;
    }
    span
}
