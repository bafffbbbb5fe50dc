//! Bits as typed: 0 and 1, or hex after `0x`, with any spaces, commas or underscores between.

use std::{fmt, iter};

use anyhow::{Result, bail, ensure};

use crate::recurrence::unpack;

#[derive(Clone)]
pub struct TypedBits {
    /// MSB first.
    pub packed: Vec<u8>,
    pub count: usize,
    pub is_hex: bool,
}

impl TypedBits {
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim().to_ascii_lowercase();
        let (digits, digit_bits) = text.strip_prefix("0x").map_or((&*text, 1), |hex| (hex, 4));
        let mut bits = Vec::new();
        for symbol in digits.chars().filter(|&s| !s.is_whitespace() && !",;_".contains(s)) {
            let Some(digit) = symbol.to_digit(1 << digit_bits) else {
                bail!("{symbol:?} is not a bit; give 0 and 1, or hex digits after 0x");
            };
            bits.extend((0..digit_bits).rev().map(|bit| (digit >> bit) & 1 == 1));
        }
        ensure!(!bits.is_empty(), "give 0 and 1, or hex digits after 0x");
        Ok(Self::pack(&bits, digit_bits == 4))
    }

    /// The same number in exactly `width` bits, if it fits.
    pub fn as_number(&self, width: usize) -> Option<Self> {
        let significant: Vec<_> = self.bits().skip_while(|bit| !bit).collect();
        let zeros = iter::repeat_n(false, width.checked_sub(significant.len())?);
        Some(Self::pack(&zeros.chain(significant).collect::<Vec<_>>(), self.is_hex))
    }

    fn pack(bits: &[bool], is_hex: bool) -> Self {
        let byte = |bits: &[bool]| (0..).zip(bits).map(|(i, &bit)| u8::from(bit) << (7 - i)).sum();
        Self { packed: bits.chunks(8).map(byte).collect(), count: bits.len(), is_hex }
    }

    fn bits(&self) -> impl Iterator<Item = bool> {
        unpack(&self.packed).take(self.count)
    }
}

impl fmt::Display for TypedBits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bits().try_for_each(|bit| write!(formatter, "{}", u8::from(bit)))
    }
}
