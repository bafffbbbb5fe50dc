//! A polynomial as text, such as `x^7+x^6+1`.

use super::Polynomial;
use crate::Error;

/// A longer text is refused. One with every term, and spaces around each sign, has 432 characters.
const MAX_LENGTH: usize = 1000;

impl Polynomial {
    /// Takes the terms in any order and either case, with or without spaces.
    pub(super) fn parse(text: &[u8]) -> Result<Self, Error> {
        if text.len() > MAX_LENGTH {
            return Err(Error::PolynomialSyntax);
        }
        text.split(|&character| character == b'+').try_fold(Self(0), |Self(sum), term| {
            let exponent = exponent(term).ok_or(Error::PolynomialSyntax)?;
            match 1u64.checked_shl(exponent) {
                None => Err(Error::PolynomialDegree),
                Some(term) if sum & term != 0 => Err(Error::PolynomialSyntax),
                Some(term) => Ok(Self(sum | term)),
            }
        })
    }

    /// Gives the text, with the highest term first and no spaces.
    pub fn spell(self, put: &mut dyn FnMut(u8)) {
        for exponent in (1..64).rev().filter(|exponent| (self.0 >> exponent) & 1 == 1) {
            let [tens, units] = [exponent / 10, exponent % 10].map(|digit| b'0' + digit);
            let term: &[u8] = match exponent {
                1 => b"x+",
                2..10 => &[b'x', b'^', units, b'+'],
                _ => &[b'x', b'^', tens, units, b'+'],
            };
            term.iter().for_each(|&character| put(character));
        }
        put(b'1');
    }
}

fn exponent(term: &[u8]) -> Option<u32> {
    let digits = match term.trim_ascii() {
        b"1" => return Some(0),
        b"x" | b"X" => return Some(1),
        [b'x' | b'X', rest @ ..] => rest.trim_ascii().strip_prefix(b"^")?.trim_ascii(),
        _ => return None,
    };
    let append = |number: u32, digit: &u8| {
        digit.is_ascii_digit().then(|| 10 * number.min(64) + u32::from(digit - b'0'))
    };
    digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())
}
