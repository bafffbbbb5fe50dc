//! The present values of the chosen variables, side by side in one row of digits. So several
//! variables are one word just by lying next to each other. A real takes the 64 bits of its float.

use std::ops::Range;

use anyhow::Result;

use super::header::{Kind, Variable};
use super::words::{UNKNOWN, digit};
use crate::{Problem, quoted, text::value::parse};

#[derive(Default)]
pub struct Values {
    pub digits: Vec<u8>,
    /// Places that must hold the same digits, and what to say if they do not.
    pub twins: Vec<([Range<usize>; 2], Problem)>,
    /// In the order of their codes, each with its place.
    variables: Vec<(Variable, usize)>,
}

impl Values {
    pub fn place(&mut self, signal: &[Variable]) -> Range<usize> {
        let start = self.digits.len();
        for part in signal {
            self.variables.push((part.clone(), self.digits.len()));
            self.digits.resize(self.digits.len() + part.width, UNKNOWN);
        }
        self.variables.sort_by(|one, other| one.0.code.cmp(&other.0.code));
        start..self.digits.len()
    }

    /// Returns whether the code is that of a chosen variable.
    #[inline]
    pub fn change(&mut self, value: &[u8], code: &[u8]) -> Result<bool> {
        let first = self.variables.partition_point(|(known, _)| known.code.iter().lt(code));
        let has_code = |(known, _): &&(Variable, _)| known.code.iter().eq(code);
        self.variables[first..].iter().take_while(has_code).try_fold(false, |_, (variable, at)| {
            set(&mut self.digits[*at..][..variable.width], value, variable).map(|()| true)
        })
    }
}

#[inline]
fn set(digits: &mut [u8], value: &[u8], variable: &Variable) -> Result<()> {
    let ([b'b', b'0', b'b', text @ ..] | [b'b' | b'B' | b'r' | b'R', text @ ..] | text) = value;
    if variable.kind == Kind::Real {
        let bits = parse(text).filter(|real: &f64| real.is_finite()).map(f64::to_bits);
        for (digit, place) in digits.iter_mut().zip((0..64).rev()) {
            *digit = bits.map_or(UNKNOWN, |bits| (bits >> place) as u8 & 1);
        }
        return Ok(());
    }
    let [below, above] = variable.margins;
    let (count, width) = (text.len(), below + digits.len() + above);
    let fits = text.iter().take(count.saturating_sub(width)).all(|&byte| byte == b'0');
    require!(fits, [Stop], "the value has {count} bits, and its signal only {width}");
    // A short value is filled with zeros, unless it starts unknown.
    let mut bytes = text.iter().rev().skip(below);
    let filling = text.first().and_then(|&byte| digit(byte)).map_or(UNKNOWN, |top| top & UNKNOWN);
    for place in digits.iter_mut().rev() {
        let digit = bytes.next().map_or(Some(filling), |&byte| digit(byte));
        *place = digit.ok_or_else(|| problem!([Stop], "{} is not bits", quoted(value)))?;
    }
    Ok(())
}

pub fn level(digits: &[u8], kind: Kind) -> f64 {
    let sign = if kind == Kind::Signed { -f64::from(digits[0]) } else { 0.0 };
    match kind {
        Kind::Real => f64::from_bits(number(digits)),
        _ => digits.iter().fold(sign, |sum, &digit| 2.0 * sum + f64::from(digit)),
    }
}

pub fn number(digits: &[u8]) -> u64 {
    digits.iter().fold(0, |number, &digit| number << 1 | u64::from(digit))
}
