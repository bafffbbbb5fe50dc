//! Arithmetic modulo a polynomial over GF(2), and the fractions that have it as their denominator.
//!
//! The bits that obey the recurrence g are the digits after the point of a fraction N / g, where the
//! *numerator* N has a lower degree than g. Under g = x^2 + x + 1, the fraction 1 / g is 0.011011…
//! and x / g is 0.110110…: a step along the bits multiplies the numerator by x.

use crate::{
    bits,
    kernel::{Instructions, Multiplier, Task},
};

/// A polynomial of degree 2 to 63.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Modulus {
    polynomial: u64,
    degree: u32,
    /// x^(64 + degree) over the polynomial, without its top term. It turns division into a product.
    reciprocal: u64,
}

impl Modulus {
    pub const BLANK: Self = Self { polynomial: 0, degree: 0, reciprocal: 0 };

    pub fn new(polynomial: u64) -> Self {
        let degree = polynomial.ilog2();
        let (mut remainder, mut reciprocal) = (polynomial ^ (1 << degree), 0);
        for _ in 0..64 {
            let digit = remainder >> (degree - 1);
            reciprocal = (reciprocal << 1) | digit;
            remainder = (remainder << 1) ^ (polynomial * digit);
        }
        Self { polynomial, degree, reciprocal }
    }

    /// x^degree - 1, which is the order of x if the polynomial is primitive.
    #[inline(always)]
    pub fn mask(self) -> u64 {
        (1 << self.degree) - 1
    }

    /// `left` is reduced. `right` need not be.
    #[cfg_attr(feature = "fast", inline(always))]
    pub fn times(self, with: impl Multiplier, left: u64, right: u64) -> u64 {
        debug_assert!(left <= self.mask());
        let product = with.multiply(right, left << (64 - self.degree));
        let (high, low) = ((product >> 64) as u64, product as u64 >> (64 - self.degree));
        let quotient = high ^ (with.multiply(high, self.reciprocal) >> 64) as u64;
        (low ^ with.multiply(self.polynomial, quotient) as u64) & self.mask()
    }

    #[inline(always)]
    pub fn reduce(self, with: impl Multiplier, value: u64) -> u64 {
        self.times(with, 1, value)
    }

    #[inline(always)]
    pub fn times_x(self, value: u64) -> u64 {
        (value << 1) ^ (self.polynomial & (value >> (self.degree - 1)).wrapping_neg())
    }

    /// x^exponent.
    #[cfg_attr(feature = "fast", inline(always))]
    pub fn x_to_the(self, with: impl Multiplier, exponent: u64) -> u64 {
        let mut power = 1;
        for digit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.times(with, power, power << ((exponent >> digit) & 1));
        }
        power
    }

    #[cfg_attr(feature = "fast", inline(always))]
    pub fn power(self, with: impl Multiplier, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent != 0 {
            power = self.times(with, power, if exponent & 1 == 1 { base } else { 1 });
            (base, exponent) = (self.times(with, base, base), exponent >> 1);
        }
        power
    }

    /// The numerator of the fraction whose digits start `word`. Only `degree` of them count.
    #[inline(always)]
    pub fn numerator(self, with: impl Multiplier, word: u64) -> u64 {
        (with.multiply(self.polynomial, word & bits::top(self.degree as usize)) >> 64) as u64
    }

    /// The first 64 digits of a fraction.
    #[cfg_attr(feature = "fast", inline(always))]
    pub fn digits(self, with: impl Multiplier, numerator: u64) -> u64 {
        let aligned = numerator << (64 - self.degree);
        aligned ^ (with.multiply(numerator, self.reciprocal) >> self.degree) as u64
    }

    /// As [`Self::digits`], and moves the numerator past them.
    #[inline(always)]
    pub fn take_digits(self, with: impl Multiplier, numerator: &mut u64) -> u64 {
        let digits = self.digits(with, *numerator);
        *numerator = with.multiply(self.polynomial, digits) as u64 & self.mask();
        digits
    }
}

/// A numerator some steps on.
pub(in crate::engine) struct Jump {
    pub g: Modulus,
    pub numerator: u64,
    pub steps: u64,
}

impl Task for Jump {
    type Output = u64;

    #[inline(always)]
    fn run(self, with: impl Instructions) -> u64 {
        self.g.times(with, self.numerator, self.g.x_to_the(with, self.steps))
    }
}
