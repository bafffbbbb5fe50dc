//! The words of a memory or a bus: digits in some radix become a number of a fixed width.

use std::ops::Range;

use anyhow::{Error, Result, bail, ensure};

use super::Sink;
use crate::Problem;
use crate::format::{FileFormat::Hex, MAX_WIDTH};
use crate::quoted;
use crate::text::value::{digit_value, digits, is_in_radix, is_unknown, number, strip_hex_prefix};

#[derive(Default)]
pub struct Words {
    pub radix: u32,
    /// Nothing states the width, so it comes from the digits, and all words must have as many.
    width_is_inferred: bool,
    /// 0 until it is known.
    width: usize,
    /// The last word, lowest limb first.
    limbs: Vec<u64>,
    /// The places of the bits to keep, if not all, and whether any above were more than a sign.
    pub kept: Option<Range<usize>>,
    pub has_upper_bits: bool,
}

impl Words {
    /// The radix is 2, 8, 10 or 16.
    pub fn new(radix: u32, sink: &Sink) -> Self {
        Self::of_width(radix, sink.order().width)
    }

    pub fn of_width(radix: u32, width: Option<usize>) -> Self {
        let width = width.unwrap_or(0);
        let limbs = vec![0; width.div_ceil(64)];
        Self { radix, width_is_inferred: width == 0, width, limbs, ..Self::default() }
    }

    pub fn keeping(self, kept: Range<usize>) -> Self {
        Self { kept: Some(kept), ..self }
    }

    pub fn kept_width(&self) -> Option<usize> {
        self.kept.as_ref().map(Range::len).or((self.width > 0).then_some(self.width))
    }

    #[inline]
    pub fn push(&mut self, word: &[u8], sink: &mut Sink) -> Result<()> {
        self.parse(word, sink)?;
        let Some(kept) = self.kept.clone() else { return sink.push_word(&self.limbs, self.width) };
        let bit = |at: usize| (self.limbs[at / 64] >> (at % 64)) as u32 & 1;
        self.has_upper_bits |= (kept.end..self.width).any(|at| bit(at) > bit(kept.end - 1));
        kept.rev().try_for_each(|at| sink.push(bit(at), 1))
    }

    /// The word's limbs. The first word may give the sink its width.
    #[inline]
    pub fn parse(&mut self, word: &[u8], sink: &mut Sink) -> Result<&[u64]> {
        match self.short_value(word) {
            Some(value) => self.limbs[0] = value,
            None if self.radix == 10 => self.parse_decimal(word)?,
            None => self.parse_digits(word, sink)?,
        }
        Ok(&self.limbs)
    }

    /// The usual word: plain digits that fit one limb.
    #[inline]
    fn short_value(&self, word: &[u8]) -> Option<u64> {
        let digit_bits = self.radix.next_power_of_two().ilog2() as usize;
        let size = digit_bits * word.len();
        let is_usual = !self.width_is_inferred || size == self.width;
        if !(is_usual && (1..=64).contains(&size) && self.limbs.len() == 1) {
            return None;
        }
        let (mut value, mut largest) = (0u64, 0);
        for digit in word.iter().map(|&byte| digit_value(byte)) {
            value = value.wrapping_mul(self.radix.into()).wrapping_add(digit.into());
            largest = largest.max(digit);
        }
        (u32::from(largest) < self.radix && value >> (self.width - 1) <= 1).then_some(value)
    }

    fn parse_digits(&mut self, word: &[u8], sink: &mut Sink) -> Result<()> {
        let unprefixed = match self.radix {
            16 => strip_hex_prefix(word),
            2 => word.strip_prefix(b"0b"),
            _ => None,
        };
        let text = unprefixed.unwrap_or(word);
        if !is_in_radix(text, self.radix) {
            return Err(self.not_a_word(word));
        }
        let digit_bits = self.radix.ilog2() as usize;
        let mut place = digit_bits * digits(text).count();
        if self.width_is_inferred {
            require!(place <= MAX_WIDTH, [ReadAs(Hex)], "a word has at most {MAX_WIDTH} bits");
            require!(sink.set_width(place).is_ok(), [Width], "the words differ in length");
            self.width = place;
        }
        self.limbs.clear();
        self.limbs.resize(self.width.div_ceil(64), 0);
        for digit in digits(text).map(u64::from) {
            place -= digit_bits;
            if digit != 0 {
                ensure!(place + (digit.ilog2() as usize) < self.width, self.too_wide(word));
                self.limbs[place / 64] |= digit << (place % 64);
                // An octal digit can lie across two limbs.
                if let carried @ 1.. = (digit >> 1) >> (63 - place % 64) {
                    self.limbs[place / 64 + 1] |= carried;
                }
            }
        }
        Ok(())
    }

    /// A negative word is in two's complement.
    fn parse_decimal(&mut self, word: &[u8]) -> Result<()> {
        require!(self.width > 0, [Width], "decimal words show no width");
        let negated = word.strip_prefix(b"-");
        let text = negated.or(word.strip_prefix(b"+")).unwrap_or(word);
        // A table with a missing value is saved in floats.
        let is_whole = |value: &f64| value.fract() == 0.0 && *value < 1e15;
        let float = text.contains(&b'.').then(|| number(text).filter(is_whole)).flatten();
        let float = float.map(|value| value.to_string());
        let text =
            float.as_ref().map_or(text.strip_suffix(b".0").unwrap_or(text), String::as_bytes);
        if !is_in_radix(text, 10) {
            return Err(self.not_a_word(word));
        }
        let unused = self.width.wrapping_neg() % 64;
        let top = self.limbs.len() - 1;
        self.limbs.fill(0);
        for digit in digits(text) {
            let carry = self.multiply_and_add(10, digit.into());
            if carry != 0 || (self.limbs[top].leading_zeros() as usize) < unused {
                bail!(self.too_wide(word));
            }
        }
        if negated.is_some() && self.limbs.iter().any(|&limb| limb != 0) {
            self.limbs.iter_mut().for_each(|limb| *limb = !*limb);
            self.multiply_and_add(1, 1);
            self.limbs[top] &= u64::MAX >> unused;
            ensure!(self.limbs[top].leading_zeros() as usize == unused, self.too_wide(word));
        }
        Ok(())
    }

    /// Returns what is carried out of the top limb.
    fn multiply_and_add(&mut self, factor: u64, term: u64) -> u64 {
        self.limbs.iter_mut().fold(term, |carry, limb| {
            let sum = u128::from(*limb) * u128::from(factor) + u128::from(carry);
            *limb = sum as u64;
            (sum >> 64) as u64
        })
    }

    #[cold]
    fn not_a_word(&self, word: &[u8]) -> Error {
        let cause = match is_unknown(word) {
            true => "has digits that are unknown (x or z)".into(),
            false => format!("is not a word in radix {}", self.radix),
        };
        problem!([Correct, Stop], "{} {cause}", quoted(word)).into()
    }

    fn too_wide(&self, word: &[u8]) -> Problem {
        let (Self { width, radix, .. }, word) = (self, quoted(word));
        problem!([Width, Radix], "{word} in radix {radix} does not fit a word of {width} bits")
    }
}
