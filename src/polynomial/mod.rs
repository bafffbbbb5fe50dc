//! The polynomial of a PRBS, and the bits that obey it.
//!
//! Each exponent above 0 is a *lag*: x^3+x^2+1 means `s[i] = s[i-2] ^ s[i-3]`, so 111 goes on as 0010.

mod primitive;
mod text;

use crate::{Error, bits};

/// The lags below the degree, for each degree that has a standard pattern. They never change.
const STANDARD: [(u8, &[u8]); 10] = [
    (7, &[6]),
    (9, &[5]),
    (11, &[9]),
    (13, &[12, 2, 1]),
    (15, &[14]),
    (20, &[3]),
    (23, &[18]),
    (29, &[27]),
    (31, &[28]),
    (58, &[39]),
];

/// Bit k is the coefficient of x^k.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Polynomial(pub u64);

impl Polynomial {
    /// The primitive polynomial that `text` spells, or else the standard one.
    pub fn new(degree: usize, text: Option<&[u8]>) -> Result<Self, Error> {
        let Some(text) = text else {
            let standard = STANDARD.iter().find(|row| usize::from(row.0) == degree);
            let (_, lags) = standard.ok_or(Error::NoStandardPolynomial)?;
            return Ok(Self(lags.iter().fold((1 << degree) | 1, |sum, lag| sum | (1 << lag))));
        };
        let polynomial = Self::parse(text)?;
        if polynomial.degree() != degree {
            return Err(Error::PolynomialDegree);
        }
        if polynomial.is_primitive() { Ok(polynomial) } else { Err(Error::PolynomialNotPrimitive) }
    }

    #[inline(always)]
    pub fn degree(self) -> usize {
        (self.0 | 1).ilog2() as usize
    }

    /// In ascending order.
    #[inline(always)]
    pub fn lags(self) -> impl Iterator<Item = usize> + Clone {
        let mut rest = self.0 & !1;
        core::iter::from_fn(move || {
            let lag = (rest != 0).then(|| rest.trailing_zeros() as usize);
            rest &= rest.wrapping_sub(1);
            lag
        })
    }

    /// The polynomial that the same bits obey when they are read backwards.
    #[inline(always)]
    pub fn reciprocal(self) -> Self {
        Self(self.0.reverse_bits() >> (63 - self.degree()))
    }

    /// The 64 bits after the window that starts each word.
    ///
    /// They are what the window adds to them, divided by the polynomial. Its powers 1, 2, 4 … 32
    /// are as sparse as itself, and within a word their product is its inverse.
    #[inline(always)]
    pub fn next_words<const COUNT: usize>(self, windows: &[u64; COUNT]) -> [u64; COUNT] {
        let (degree, mut words) = (self.degree(), [0; COUNT]);
        for lag in self.lags() {
            for (word, window) in words.iter_mut().zip(windows) {
                *word ^= (window & bits::top(degree)) << (degree - lag);
            }
        }
        for doublings in 0..6 {
            let before = words;
            for shift in self.lags().map(|lag| lag << doublings).take_while(|&shift| shift < 64) {
                words.iter_mut().zip(&before).for_each(|(word, before)| *word ^= before >> shift);
            }
        }
        words
    }

    pub fn next_word(self, window: u64) -> u64 {
        self.next_words(&[window])[0]
    }
}
