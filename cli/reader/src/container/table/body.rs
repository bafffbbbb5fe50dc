//! What the two ways to read the rows share: the text, and where its words go.

use anyhow::{Error, Result};

use super::cells::Tokenizer;
use crate::text::{self, Text};
use crate::{Cure, Flush, Problem};

/// The rows, from the first on.
pub struct Table<'a> {
    pub text: Text<'a>,
    pub tokenizer: Tokenizer,
    /// That of the first row, or 0 if that can have been no title.
    pub first_line: u64,
    pub passed: Passed,
}

/// The rows that had no value to read.
#[derive(Default)]
pub struct Passed {
    pub empty: u64,
    pub unknown: u64,
    /// Unknown values are passed over only before the first known one.
    pub is_past_unknown: bool,
}

/// Takes the words that are data, one by one.
pub trait Values: Flush {
    /// Whether a word may be a run of digits of any length.
    fn has_runs(&self) -> bool;

    /// `part` counts the columns of a word of several.
    fn push(&mut self, word: &[u8], part: usize, line: u64) -> Result<()>;

    /// A further piece of a word too long to come at once.
    fn push_more(&mut self, piece: &[u8]) -> Result<()>;

    /// Takes the lines at the start of `text` that need no tokenizer. Returns their size and number.
    #[inline]
    fn push_plain_lines(&mut self, _text: &[u8]) -> Result<(usize, u64)> {
        Ok((0, 0))
    }
}

/// Puts the line before a fault in it. The first row may have been a title after all.
#[cold]
pub fn locate(line: u64, first_line: u64, mut error: Error) -> Error {
    if let Some(problem) = error.downcast_mut::<Problem>().filter(|_| line == first_line) {
        problem.cures.retain(|cure| !matches!(cure, Cure::Correct | Cure::Stop));
        problem.cures.truncate(1);
        problem.cures.push(Cure::SkipLines(line));
    }
    text::locate(line, error)
}
