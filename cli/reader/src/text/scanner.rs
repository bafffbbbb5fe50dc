//! Splits a file of statements, such as a .mif file, into words and punctuation.

use std::ops::Range;

use anyhow::{Error, Result};

use super::{MAX_WORD, Syntax, Text, locate, value::is_long_run};
use crate::Flush;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Word,
    /// A further piece of a very long word.
    MoreOfWord,
    Mark(u8),
    LineEnd,
    End,
}

pub struct Scanner<'a> {
    pub text: Text<'a>,
    /// The token that each byte starts, unless it is a space.
    tokens: [Option<Token>; 256],
    word: Range<usize>,
    /// Whether the last token was a line end.
    pub starts_line: bool,
    word_is_cut: bool,
    /// A run of digits is handed on as far as it has arrived.
    pub cuts_runs: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: Text<'a>, syntax: Syntax) -> Self {
        let (spaces, marks): (&[u8], &[u8]) = match syntax {
            Syntax::Mif => (b" \t", b":;=[]."),
            Syntax::Ptrn => (b" \t,", b"="),
            Syntax::Coe | Syntax::Table { .. } => (b" \t", b",;="),
        };
        let tokens = std::array::from_fn(|byte| match byte as u8 {
            b'\n' => Some(Token::LineEnd),
            byte if marks.contains(&byte) => Some(Token::Mark(byte)),
            byte => (!spaces.contains(&byte)).then_some(Token::Word),
        });
        Self { text, tokens, word: 0..0, starts_line: true, word_is_cut: false, cuts_runs: false }
    }

    /// The text of the last token, if that was a word.
    #[inline]
    pub fn word(&self) -> &[u8] {
        &self.text.buffer[self.word.clone()]
    }

    /// Whether this mark is next, as far as the input has arrived.
    pub fn precedes(&self, mark: u8) -> bool {
        self.text.ahead().iter().find(|byte| !b" \t".contains(byte)) == Some(&mark)
    }

    /// Puts the current line before the message.
    pub fn locate(&self, error: Error) -> Error {
        locate(self.text.line, error)
    }

    /// `next_stage` is flushed before any wait for input.
    #[inline(always)]
    pub fn next(&mut self, next_stage: &mut impl Flush) -> Result<Token> {
        loop {
            if let Some(token) = self.scan() {
                self.starts_line = token == Token::LineEnd;
                return Ok(token);
            }
            next_stage.flush()?;
            self.text.refill()?;
        }
    }

    /// The next token of a format in which line ends mean nothing.
    #[inline]
    pub fn next_in_any_line(&mut self, next_stage: &mut impl Flush) -> Result<Token> {
        loop {
            match self.next(next_stage)? {
                Token::LineEnd => {}
                token => return Ok(token),
            }
        }
    }

    /// None if the window ends too soon to tell.
    #[inline(always)]
    fn scan(&mut self) -> Option<Token> {
        loop {
            let ahead = self.text.ahead();
            let Some(&byte) = ahead.first() else {
                return self.text.has_ended.then_some(Token::End);
            };
            let token = self.tokens[usize::from(byte)];
            if token == Some(Token::Word) {
                return self.scan_word();
            }
            (self.text.at, self.word_is_cut) = (self.text.at + 1, false);
            self.text.line += u64::from(byte == b'\n');
            if token.is_some() {
                return token;
            }
        }
    }

    /// Takes at least one byte.
    #[inline(always)]
    fn scan_word(&mut self) -> Option<Token> {
        let ahead = self.text.ahead();
        let ahead = &ahead[..ahead.len().min(MAX_WORD)];
        let is_letter = |byte: &&u8| self.tokens[usize::from(**byte)] == Some(Token::Word);
        let mut size = 1;
        // Runs of bits are long, and the digits 0 to 7 differ only in their low bits.
        let are_digits = |eight: &[u8; 8]| {
            u64::from_ne_bytes(*eight) & u64::from_ne_bytes([!7; 8])
                == u64::from_ne_bytes([b'0'; 8])
        };
        while ahead[size..].first_chunk().is_some_and(are_digits) {
            size += 8;
        }
        size += ahead[size..].iter().take_while(is_letter).count();
        let is_cut = size == ahead.len() && (size == MAX_WORD || !self.text.has_ended);
        let may_wait = is_cut && size < MAX_WORD && !self.word_is_cut;
        if may_wait && !(self.cuts_runs && is_long_run(ahead)) {
            return None;
        }
        let token = if self.word_is_cut { Token::MoreOfWord } else { Token::Word };
        self.word = self.text.at..self.text.at + size;
        (self.text.at, self.word_is_cut) = (self.word.end, is_cut);
        Some(token)
    }
}
