//! The first stage: bytes in any encoding become UTF-8 without comments, read as lines or words.
//!
//! Every step keeps the line ends, so that a message names the line that the user sees.

mod comments;
mod encoding;
mod filter;
mod scanner;
pub mod value;

use std::io::{self, Read};

use anyhow::{Error, Result};
use memchr::memchr;

use self::comments::Comments;
pub use self::encoding::{decode, decode_head};
pub use self::filter::{Filter, Filtered};
pub use self::scanner::{Scanner, Token};
use super::{Flush, Job};

/// The longest line that is read whole. Lines that are read word by word can have any length.
const MAX_LINE_SIZE: usize = 1 << 20;
/// A longer word arrives in pieces, so memory is bounded. It exceeds the widest memory word.
pub const MAX_WORD: usize = 16 << 10;
/// Stands where a table had a comment. The decoding leaves no form feed, so it is free.
pub const REMARK: u8 = 0x0c;
/// How far [`Text::preview`] sees.
const PREVIEW_SIZE: usize = 64 << 10;
const CHUNK_SIZE: usize = 128 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// Text, hex and `$readmemh` files.
    Table {
        /// A marker could stand in place of a value.
        has_cells: bool,
    },
    Coe,
    Mif,
    Ptrn,
}

/// A window on the text, with the number of the line at which it starts.
pub struct Text<'a> {
    input: Box<dyn Read + 'a>,
    /// The window is `buffer[at..end]`.
    buffer: Vec<u8>,
    at: usize,
    end: usize,
    has_ended: bool,
    /// Waits until the text before it has been read.
    failure: Option<io::Error>,
    line: u64,
}

impl<'a> Text<'a> {
    pub(super) fn open(input: &'a mut dyn Read, job: &Job, syntax: Syntax) -> Self {
        let text = decode(job.head, input, job.options);
        match syntax {
            Syntax::Table { .. } | Syntax::Mif => {
                Self::new(Filtered::new(text, Comments::new(syntax)))
            }
            Syntax::Coe | Syntax::Ptrn => Self::new(text),
        }
    }

    /// The input must be decoded and free of comments.
    pub fn new(input: impl Read + 'a) -> Self {
        let (input, buffer) = (Box::new(input), Vec::new());
        Self { input, buffer, at: 0, end: 0, has_ended: false, failure: None, line: 1 }
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    /// The text ahead from the first line that is not blank, and whether that is all there is.
    pub fn preview(&mut self, has_stalled: &dyn Fn() -> bool) -> Result<(&[u8], bool)> {
        loop {
            let blanks =
                self.ahead().iter().take_while(|byte| matches!(**byte, b' ' | b'\n' | REMARK));
            let (size, lines) = blanks
                .fold((0, 0), |(size, lines), &byte| (size + 1, lines + u64::from(byte == b'\n')));
            (self.at, self.line) = (self.at + size, self.line + lines);
            let size = self.ahead().len();
            let must_do = || size > PREVIEW_SIZE || self.failure.is_some() || has_stalled();
            if (size > 0 && must_do()) || self.has_ended {
                break;
            }
            self.refill()?;
        }
        let ahead = self.ahead();
        Ok((&ahead[..ahead.len().min(PREVIEW_SIZE)], self.has_ended && ahead.len() <= PREVIEW_SIZE))
    }

    /// The preview without half a row or half a number at its end. Half a run of digits is a run.
    pub fn sample(&mut self, has_stalled: &dyn Fn() -> bool) -> Result<Vec<u8>> {
        let (text, is_whole) = self.preview(has_stalled)?;
        let mut ends = text.iter().rev();
        let tail = match ends.clone().filter(|&&byte| byte == b'\n').nth(3) {
            _ if is_whole => None,
            Some(_) => ends.position(|&byte| byte == b'\n'),
            None => ends.take(64).position(|byte| b" ,;\t\n".contains(byte)),
        };
        Ok(text[..text.len() - tail.unwrap_or(0)].into())
    }

    pub fn skip_to_line(&mut self, line: u64) -> Result<()> {
        while self.line < line && self.skip_rest_of_line()? {
            (self.at, self.line) = (self.at + 1, self.line + 1);
        }
        Ok(())
    }

    /// Moves to the next line end, and returns whether there is one.
    pub fn skip_rest_of_line(&mut self) -> Result<bool> {
        loop {
            let line_end = memchr(b'\n', self.ahead());
            self.at = line_end.map_or(self.end, |offset| self.at + offset);
            if line_end.is_some() || self.has_ended {
                return Ok(line_end.is_some());
            }
            self.refill()?;
        }
    }

    /// Passes the whole lines that `take` uses of the window. It returns their size and their number.
    #[inline]
    pub fn offer_lines(&mut self, take: impl FnOnce(&[u8]) -> Result<(usize, u64)>) -> Result<()> {
        let (size, count) = take(self.ahead())?;
        (self.at, self.line) = (self.at + size, self.line + count);
        Ok(())
    }

    /// The rest of the line, or as much as has come if that exceeds `seen`; its number; and which.
    #[inline]
    pub(super) fn peek_line(
        &mut self,
        seen: usize,
        next: &mut impl Flush,
    ) -> Result<Option<(&[u8], u64, bool)>> {
        loop {
            let (size, line_end) = (self.ahead().len(), memchr(b'\n', self.ahead()));
            if line_end.is_some() || size > seen || self.has_ended {
                let piece = &self.ahead()[..line_end.unwrap_or(size)];
                let is_whole = line_end.is_some() || self.has_ended;
                return Ok((size > 0).then_some((piece, self.line, is_whole)));
            }
            next.flush().and_then(|()| self.refill())?;
        }
    }

    /// Moves on by so many bytes, and perhaps past the line end after them.
    #[inline]
    pub fn pass(&mut self, size: usize, ends_line: bool) {
        self.at = self.end.min(self.at + size + usize::from(ends_line));
        self.line += u64::from(ends_line);
    }

    /// The next line, without its end, and its number.
    #[inline]
    pub(super) fn next_line(&mut self, next: &mut impl Flush) -> Result<Option<(&[u8], u64)>> {
        let mut seen = 0;
        while let Some((piece, line, is_whole)) = self.peek_line(seen, next)? {
            seen = piece.len();
            require!(
                seen <= MAX_LINE_SIZE,
                [Format],
                "line {line}: a line has at most {MAX_LINE_SIZE} bytes"
            );
            if is_whole {
                let start = self.at;
                self.pass(seen, true);
                return Ok(Some((&self.buffer[start..start + seen], line)));
            }
        }
        Ok(None)
    }

    #[inline]
    fn ahead(&self) -> &[u8] {
        &self.buffer[self.at..self.end]
    }

    /// Adds what has arrived to the window, or notes the end.
    #[cold]
    fn refill(&mut self) -> Result<()> {
        if let Some(failure) = self.failure.take() {
            return Err(failure.into());
        }
        self.buffer.copy_within(self.at..self.end, 0);
        (self.at, self.end) = (0, self.end - self.at);
        self.buffer.resize(self.buffer.len().max(self.end + CHUNK_SIZE), 0);
        match self.input.read(&mut self.buffer[self.end..]) {
            Ok(size) => (self.end, self.has_ended) = (self.end + size, size == 0),
            Err(failure) => self.failure = Some(failure),
        }
        Ok(())
    }
}

/// Puts the line before the message, unless the fault came from the input itself.
pub fn locate(line: u64, error: Error) -> Error {
    if error.is::<io::Error>() { error } else { error.context(format!("line {line}")) }
}
