//! The PRBS rule. Its bits are the digits of a fraction N / g, where g is the reciprocal of the
//! polynomial. A step multiplies N by x, so a seek is a power and a locate is a logarithm.

mod fill;

use super::{
    Span,
    linear::{self, Jump, Line, Modulus, Series, log},
};
use crate::{
    Kernel,
    bits::{self, Sink},
    kernel::Portable,
    params::Params,
    polynomial::Polynomial,
};
use fill::Fill;

/// What a fast fill needs. It holds no place in the stream: the window is that.
#[derive(Clone)]
pub(super) struct Prbs {
    pub polynomial: Polynomial,
    g: Modulus,
    series: Series,
}

impl Prbs {
    pub const BLANK: Self =
        Self { polynomial: Polynomial(0), g: Modulus::BLANK, series: Series::BLANK };

    /// A span's window must reach the end of its first byte.
    pub fn serves(params: &Params) -> bool {
        cfg!(feature = "fast") && params.order >= 7
    }

    pub fn configure(&mut self, params: &Params) {
        (self.polynomial, self.g) = (params.polynomial, denominator(params));
        self.series.configure(self.g);
    }

    pub fn put<L: Line>(&self, kernel: Kernel, span: &mut Span, line: &mut L) {
        let fill = Fill { prbs: self, span, line };
        // AVX-512 would make a comparison only a third faster, for 4 KB more code.
        if L::WRITES { kernel.run(fill) } else { kernel.run_up_to_avx2(fill) }
    }
}

fn denominator(params: &Params) -> Modulus {
    Modulus::new(params.polynomial.reciprocal().0)
}

/// It starts with the window at position 0.
pub(super) const FIRST: u64 = u64::MAX;

pub(super) fn window_after(params: &Params, kernel: Kernel, window: u64, steps: u64) -> u64 {
    let g = denominator(params);
    let jump = Jump { g, numerator: g.numerator(Portable, window), steps };
    g.digits(Portable, kernel.run_up_to_avx2(jump)) & bits::top(params.order)
}

pub(super) fn distance(params: &Params, kernel: Kernel, [from, to]: [u64; 2]) -> u64 {
    let g = denominator(params);
    let inverse = g.power(Portable, g.numerator(Portable, from), g.mask() - 1);
    let ratio = g.times(Portable, g.numerator(Portable, to), inverse);
    log(kernel, g, ratio).expect("no window is all zeros")
}

pub(super) fn follows(params: &Params, bytes: &[u8], bit_count: usize) -> [bool; 2] {
    linear::follows(params.order, bytes, bit_count, |at| (params.polynomial.next_word(at), 64))
}

/// The mirror is the inverse of the reciprocal's sequence.
pub(super) fn walk(params: &Params, mirrored: bool, sink: &mut Sink, goal: usize) {
    let (polynomial, invert) = match mirrored {
        true => (params.polynomial.reciprocal(), u64::MAX),
        false => (params.polynomial, 0),
    };
    linear::walk(params.order, sink, goal, |at| (polynomial.next_word(at ^ invert) ^ invert, 64));
}
