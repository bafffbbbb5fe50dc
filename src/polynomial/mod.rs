//! The polynomial of a PRBS, and the bits that obey it.
//!
//! Each exponent above 0 is a *lag*: x^3+x^2+1 means `s[i] = s[i-2] ^ s[i-3]`, so 111 goes on as 0010.

mod primitive;
mod text;

use crate::{Error, bits};

/// The default polynomial of each degree from 3. They never change, and `docs/prbs.md` says which
/// are a standard's.
const DEFAULTS: [u64; 61] = {
    #[rustfmt::skip]
    let lags_below_degree: [&[u8]; 61] = [
        &[2], &[3], &[3], &[5], &[6], &[6, 5, 4], &[5], // 3 to 9
        &[7], &[9], &[6, 4, 1], &[12, 2, 1], &[5, 3, 1], // 10 to 14
        &[14], &[15, 13, 4], &[14], &[11], &[6, 2, 1], // 15 to 19
        &[3], &[19], &[21], &[18], &[23, 22, 17], // 20 to 24
        &[22], &[6, 2, 1], &[5, 2, 1], &[25], &[27], // 25 to 29
        &[6, 4, 1], &[28], &[22, 2, 1], &[20], &[27, 2, 1], // 30 to 34
        &[33], &[25], &[5, 4, 3, 2, 1], &[6, 5, 1], &[35], // 35 to 39
        &[38, 21, 19], &[38], &[41, 20, 19], &[42, 38, 37], &[43, 18, 17], // 40 to 44
        &[44, 42, 41], &[45, 26, 25], &[42], &[47, 21, 20], &[40], // 45 to 49
        &[49, 24, 23], &[50, 36, 35], &[49], &[52, 38, 37], &[53, 18, 17], // 50 to 54
        &[31], &[55, 35, 34], &[50], &[39], &[58, 38, 37], // 55 to 59
        &[59], &[60, 46, 45], &[61, 6, 5], &[62], // 60 to 63
    ];
    let (mut polynomials, mut row) = ([0; 61], 0);
    while row < polynomials.len() {
        let mut lags = lags_below_degree[row];
        polynomials[row] = (1 << (row + 3)) | 1;
        while let [lag, rest @ ..] = lags {
            (polynomials[row], lags) = (polynomials[row] | (1 << *lag), rest);
        }
        row += 1;
    }
    polynomials
};

/// Bit k is the coefficient of x^k.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Polynomial(pub u64);

impl Polynomial {
    /// The primitive polynomial that `text` spells, or else the default. `degree` is 3 to 63.
    pub fn new(degree: usize, text: Option<&[u8]>) -> Result<Self, Error> {
        let Some(text) = text else { return Ok(Self(DEFAULTS[degree - 3])) };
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

    /// What the window that starts each word adds to the 64 bits after it.
    #[inline(always)]
    pub fn numerators<const COUNT: usize>(self, windows: &[u64; COUNT]) -> [u64; COUNT] {
        let (degree, mut words) = (self.degree(), [0; COUNT]);
        for lag in self.lags() {
            for (word, window) in words.iter_mut().zip(windows) {
                *word ^= (window & bits::top(degree)) << (degree - lag);
            }
        }
        words
    }

    pub fn next_word(self, window: u64) -> u64 {
        self.divide(self.numerators(&[window]))[0]
    }

    /// Divides each word by it, as a polynomial in the delay of one bit. Its powers 1, 2, 4 … 32
    /// are as sparse as itself, and within a word their product is its inverse.
    #[inline(always)]
    pub fn divide<const COUNT: usize>(self, mut words: [u64; COUNT]) -> [u64; COUNT] {
        for doublings in 0..6 {
            let (before, shifts) = (words, self.lags().map(|lag| lag << doublings));
            for shift in shifts.take_while(|&shift| shift < 64) {
                words.iter_mut().zip(&before).for_each(|(word, before)| *word ^= before >> shift);
            }
        }
        words
    }
}
