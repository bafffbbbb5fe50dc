//! Splits a VCD file at white space: `$dumpon #5 1! b101 "` is a keyword, a time and two changes.

use std::ops::Range;

use anyhow::Result;

use crate::{Flush, quoted, text::Text, text::value::parse};

pub const UNKNOWN: u8 = 2;

pub struct Words<'a> {
    text: Text<'a>,
    row: Vec<u8>,
    word: Range<usize>,
    value: Vec<u8>,
    pub line: u64,
    /// The bytes so far.
    pub size: u64,
}

impl<'a> Words<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self { text, row: Vec::new(), word: 0..0, value: Vec::new(), line: 0, size: 0 }
    }

    /// Moves to the next word, if there is one. `stage` is flushed before any wait for input.
    #[inline]
    pub fn advance(&mut self, stage: &mut impl Flush) -> Result<bool> {
        while self.word.end == self.row.len() {
            let Some((row, line)) = self.text.next_line(stage)? else { return Ok(false) };
            row.trim_ascii_end().clone_into(&mut self.row);
            (self.word, self.line, self.size) = (0..0, line, self.size + row.len() as u64 + 1);
        }
        let (rest, start) = (self.rest(), self.row.len() - self.rest().len());
        self.word = start..start + rest.iter().take_while(|c| !c.is_ascii_whitespace()).count();
        Ok(true)
    }

    pub fn word(&self) -> &[u8] {
        &self.row[self.word.clone()]
    }

    /// What follows the word on its line.
    pub fn rest(&self) -> &[u8] {
        self.row[self.word.end..].trim_ascii_start()
    }

    /// The words up to `$end`, each with a space after it.
    pub fn arguments(&mut self, stage: &mut impl Flush) -> Result<String> {
        let mut text = String::new();
        while self.advance(stage)? && self.word() != b"$end" {
            text = text + &String::from_utf8_lossy(self.word()) + " ";
            require!(text.len() <= 2 << 20, [], "a VCD comment has at most 2 MiB");
        }
        require!(self.word() == b"$end", [Stop], "the VCD file is cut short");
        Ok(text)
    }

    /// The value and the code of the change that starts at this word.
    #[inline]
    pub fn change(&mut self, stage: &mut impl Flush) -> Result<(&[u8], &[u8])> {
        let (word, rest, line) = (self.word(), self.rest(), self.line);
        // No change starts with such a mark, so it is the code of a number that lacks its letter.
        let has_mark = rest.first().is_some_and(|mark| b"!\"%&'()*+,./".contains(mark));
        match word[0] {
            b'b' | b'B' | b'r' | b'R' | b's' | b'S' => {}
            _ if (has_mark || rest.len() == 1) && parse::<f64>(word).is_some() => {}
            first if digit(first).is_none() => return Err(self.stray()),
            _ if word.len() > 1 => return Ok(self.word().split_at(1)),
            _ => {}
        }
        self.row[self.word.clone()].clone_into(&mut self.value);
        let is_time = |word: &[u8]| word.len() > 1 && word[0] == b'#';
        let has_code = self.advance(stage)? && (self.line == line || !is_time(self.word()));
        require!(has_code, [Format, Stop], "line {line}: a change is cut short");
        Ok((&self.value, self.word()))
    }

    /// Whole units, which may be too many for a float, and the fraction that Migen writes.
    #[inline]
    pub fn time(&self) -> Result<(u64, f64)> {
        let text = &self.word()[1..];
        let real = || parse(text).filter(|time: &f64| (0.0..1e19).contains(time));
        let whole = parse(text).map(|whole| (whole, 0.0));
        whole.or_else(|| real().map(|time| (time as u64, time.fract()))).ok_or_else(|| self.stray())
    }

    pub fn stray(&self) -> anyhow::Error {
        problem!([Format, Stop], "line {}: {} is not VCD", self.line, quoted(self.word())).into()
    }
}

/// Verilog's four values, and VHDL's nine.
pub fn digit(byte: u8) -> Option<u8> {
    match byte {
        b'0' | b'1' => Some(byte & 1),
        b'L' | b'l' | b'H' | b'h' => Some(u8::from(byte.eq_ignore_ascii_case(&b'h'))),
        _ => b"xXzZuUwW-".contains(&byte).then_some(UNKNOWN),
    }
}
