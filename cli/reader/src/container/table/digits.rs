//! Turns words into bits, and holds each word to the form of those before it.

use anyhow::{Error, Result};

use super::body::Values;
use crate::bits::{Sink, Words};
use crate::format::FileFormat::{Hex, Text};
use crate::text::value::{self, digit_value, digits, is_in_radix, level, number};
use crate::{Cure, Flush, container::memory::Dump, quoted};

/// What the words stand for.
pub enum Form {
    /// Each word a bit or, unless they are single, a run of bits.
    Bits {
        are_single: bool,
    },
    /// Digits that run on from one group to the next.
    Hex(Groups),
    /// The words of a parallel bus, or of each column that makes a part of one.
    Bus(Vec<Words>),
    Memory(Dump),
}

/// How groups of hex digits may differ in length.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Groups {
    Any,
    /// The last may be shorter, as in a hex dump.
    AlikeButLast,
    /// A shorter one could be a word without its leading zeros.
    Alike,
}

pub struct Digits<'a, 'b> {
    form: Form,
    sink: &'a mut Sink<'b>,
    low: LowLevel,
    /// The digits in the first hex group, and whether a shorter one has come.
    group_size: Option<usize>,
    has_ended: bool,
    /// While only an extension makes the digits hex, and all are 0 or 1: whether any is a 1.
    may_be_bits: Option<bool>,
}

/// The level of a zero: 0 or -1, but not both.
#[derive(Default)]
pub struct LowLevel(Option<i8>);

impl LowLevel {
    /// The bit of a word that must be 0, 1 or -1.
    #[inline]
    pub fn bit_of(&mut self, word: &[u8]) -> Result<bool> {
        let value = match word {
            [digit @ (b'0' | b'1')] => (digit & 1) as i8,
            _ => level(word).ok_or_else(|| not_bits(word))? as i8,
        };
        // This takes no branch on the bit.
        if (value != 1) & (self.0 != Some(value)) {
            self.note(value)?;
        }
        Ok(value == 1)
    }

    #[inline]
    fn note(&mut self, level: i8) -> Result<()> {
        let is_same = *self.0.get_or_insert(level) == level;
        require!(is_same, [Threshold], "both 0 and -1 occur, so it is unclear what a 0 is");
        Ok(())
    }
}

impl<'a, 'b> Digits<'a, 'b> {
    pub fn new(form: Form, may_be_bits: bool, sink: &'a mut Sink<'b>) -> Self {
        let (low, may_be_bits) = (LowLevel::default(), may_be_bits.then_some(false));
        Self { form, sink, low, group_size: None, has_ended: false, may_be_bits }
    }

    pub fn has_upper_bits(&self) -> bool {
        matches!(&self.form, Form::Bus(parts) if parts[0].has_upper_bits)
    }

    /// Returns whether the digits could as well have been bits.
    pub fn finish(self, outcome: Result<()>) -> Result<bool> {
        match self.form {
            Form::Memory(dump) => dump.finish(outcome, self.sink)?,
            _ => outcome?,
        }
        Ok(self.may_be_bits == Some(true))
    }

    #[inline]
    fn watch(&mut self, word: &[u8]) {
        if let Some(has_one) =
            self.may_be_bits.filter(|_| !(value::is_address(word) || value::is_label(word)))
        {
            let are_bits = word.iter().all(|byte| b"01_".contains(byte));
            self.may_be_bits = are_bits.then(|| has_one || word.contains(&b'1'));
        }
    }

    #[inline]
    fn push_bits(&mut self, word: &[u8], are_single: bool) -> Result<()> {
        let is_run = word.len() > 1
            && word.iter().take(8).all(|byte| matches!(byte, b'0' | b'1' | b'_'))
            && (word.len() >= 8 || word[0] != b'_');
        if !is_run {
            return self.sink.push(self.low.bit_of(word)?.into(), 1);
        }
        require!(!are_single, [Correct, ReadAs(Text)], "{} stands among single bits", quoted(word));
        self.low.note(0)?;
        push_run(word, 2, self.sink)
    }

    #[inline]
    fn push_hex(&mut self, word: &[u8], groups: Groups) -> Result<()> {
        let prefixed = value::strip_hex_prefix(word);
        let group = prefixed.unwrap_or(word);
        if groups != Groups::Any || prefixed.is_some() {
            let size =
                digits(value::hex_digits(word).ok_or_else(|| stray_symbol(group, 16))?).count();
            let usual = *self.group_size.get_or_insert(size);
            let may_be_last =
                size < usual && usual > 2 && prefixed.is_none() && groups != Groups::Alike;
            require!(
                !self.has_ended && (size == usual || may_be_last),
                [Width, ReadAs(Hex)],
                "the hex groups differ in length, so they could be numbers or digits that run on"
            );
            self.has_ended = may_be_last;
        }
        push_run(group, 16, self.sink)
    }
}

impl Values for Digits<'_, '_> {
    fn has_runs(&self) -> bool {
        matches!(self.form, Form::Bits { .. } | Form::Hex(_))
    }

    #[inline(always)]
    fn push(&mut self, word: &[u8], part: usize, _: u64) -> Result<()> {
        self.watch(word);
        match &mut self.form {
            &mut Form::Bits { are_single } => self.push_bits(word, are_single),
            &mut Form::Hex(groups) => self.push_hex(word, groups),
            Form::Bus(parts) => parts[part].push(word, self.sink),
            Form::Memory(dump) => dump.push(word, self.sink),
        }
    }

    fn push_more(&mut self, piece: &[u8]) -> Result<()> {
        require!(self.has_runs(), [Format], "this word is too long to be one value");
        self.watch(piece);
        push_run(piece, if matches!(self.form, Form::Hex(_)) { 16 } else { 2 }, self.sink)
    }

    /// One bit to a line, four lines at a time.
    #[inline]
    fn push_plain_lines(&mut self, text: &[u8]) -> Result<(usize, u64)> {
        const ZEROS: u64 = u64::from_le_bytes(*b"0\n0\n0\n0\n");
        const LOW_BITS: u64 = 0x0001_0001_0001_0001;
        const COLLECT: u64 = 0x8000_4000_2000_1000;
        let mut size = 0;
        while let Some(eight) = text[size..].first_chunk().filter(|_| self.low.0 == Some(0)) {
            let bits = u64::from_le_bytes(*eight) ^ ZEROS;
            if bits & !LOW_BITS != 0 {
                break;
            }
            self.sink.push((bits.wrapping_mul(COLLECT) >> 60) as u32, 4)?;
            size += 8;
        }
        Ok((size, size as u64 / 2))
    }
}

impl Flush for Digits<'_, '_> {
    fn flush(&mut self) -> Result<()> {
        self.sink.flush()
    }
}

/// Pushes the digits up to the first stray symbol.
#[inline]
fn push_run(mut run: &[u8], radix: u32, sink: &mut Sink) -> Result<()> {
    const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);
    const LOW_BITS: u64 = u64::from_ne_bytes([1; 8]);
    const COLLECT: u64 = 0x8040_2010_0804_0201;
    while let (Some((eight, rest)), 2) = (run.split_first_chunk(), radix) {
        let bits = u64::from_le_bytes(*eight) ^ ZEROS;
        if bits & !LOW_BITS != 0 {
            break;
        }
        sink.push((bits.wrapping_mul(COLLECT) >> 56) as u32, 8)?;
        run = rest;
    }
    while let (Some((eight, rest)), 16) = (run.split_first_chunk::<8>(), radix) {
        let values = eight.map(digit_value);
        if values.iter().fold(0, |any, value| any | value) >= 16 {
            break;
        }
        sink.push(values.iter().fold(0, |word, &value| (word << 4) | u32::from(value)), 32)?;
        run = rest;
    }
    for (index, &byte) in run.iter().enumerate() {
        match u32::from(digit_value(byte)) {
            digit if digit < radix => sink.push(digit, radix.ilog2() as usize)?,
            _ if byte == b'_' => {}
            _ => return Err(stray_symbol(&run[index..], radix)),
        }
    }
    Ok(())
}

#[cold]
fn not_bits(word: &[u8]) -> Error {
    let is_integer = is_in_radix(word, 10)
        && (word.len() <= 6 || digits(word).filter(|&digit| digit > 1).count() > 2);
    if number(word).is_none() || (is_in_radix(word, 16) && !is_integer) {
        return stray_symbol(word, 2);
    }
    // Whole numbers are likelier to be a converter's codes, or the words of a bus, than damage.
    let mut problem = problem!([Threshold], "{} is not 0, 1 or -1", quoted(word));
    problem.cures.extend((!word.iter().any(|byte| b".,".contains(byte))).then_some(Cure::AsWords));
    problem.into()
}

#[cold]
pub fn stray_symbol(word: &[u8], radix: u32) -> Error {
    let symbol = String::from_utf8_lossy(word).chars().find(|symbol| !symbol.is_digit(radix));
    let symbol = symbol.filter(|&symbol| radix != 10 && symbol != '.');
    let shown = symbol.map_or(quoted(word), |symbol| format!("the symbol {symbol:?}"));
    let kind = match radix {
        2 => "bit",
        10 => "number",
        _ => "hex digit",
    };
    let cause = format!("{shown} is not a {kind}");
    let is_remark = word.len() > 1 && word.iter().all(u8::is_ascii_alphabetic);
    Error::from(match symbol.filter(|_| !is_remark) {
        None => problem!([Correct, Stop], "{cause}"),
        Some(symbol) if symbol.is_ascii_hexdigit() => problem!([Correct, ReadAs(Hex)], "{cause}"),
        Some(_) => problem!([Correct, Ignore], "{cause}"),
    })
}
