//! Logarithms where the order of x is one large prime, as 2^31 - 1 is, by Pollard's rho.
//!
//! A step cubes a value, and then multiplies it by x until its digits start with a run of zeros. The
//! walk must come around, and does so the sooner since few values have such digits. A value with the
//! logarithm L leads to one with a L + b, where a and b are known. So where the walk meets itself,
//! a L + b = a' L + b' gives L. Modulo 7, the pairs (3, 1) and (2, 5) give L = 4.

use super::Modulus;
use crate::kernel::Multiplier;

#[derive(Clone, Copy)]
struct Walker {
    value: u64,
    a: u64,
    b: u64,
}

pub(super) const PRIME: u64 = (1 << 31) - 1;
/// Every so many steps the walker leaves a mark, in one of as many slots.
const MARKS: u64 = 64;
/// The words of digits in which a step looks for a run. One step in thirty finds none.
const WORDS: usize = 32;

#[inline(always)]
pub(super) fn logarithm(with: impl Multiplier, field: Modulus, value: u64) -> u64 {
    debug_assert_eq!(field.mask(), PRIME);
    let (mut digits_of_one, mut numerator) = ([0; WORDS], 1);
    for word in &mut digits_of_one {
        *word = field.take_digits(with, &mut numerator);
    }
    let mut marks = [Walker { value: 0, a: 0, b: 0 }; MARKS as usize];
    let (mut walker, mut steps) = (Walker { value, a: 1, b: 0 }, 0);
    let met = loop {
        walker.step(with, field, &digits_of_one);
        let mark = &mut marks[(walker.value % MARKS) as usize];
        if mark.value == walker.value {
            break mark;
        } else if steps % MARKS == 0 {
            *mark = walker;
        }
        steps += 1;
    };
    // The two differ in a, since the powers of 3 repeat only after more steps than there are values.
    let (a, b) = (walker.a + PRIME - met.a, met.b + PRIME - walker.b);
    let inverse = (0..31).rev().fold(1, |power, digit| {
        power * power % PRIME * if ((PRIME - 2) >> digit) & 1 == 1 { a } else { 1 } % PRIME
    });
    inverse * b % PRIME
}

impl Walker {
    #[inline(always)]
    fn step(&mut self, with: impl Multiplier, field: Modulus, digits_of_one: &[u64; WORDS]) {
        let cube = field.times(with, self.value, with.multiply(self.value, self.value) as u64);
        // No product waits for another. Each leaves a word and 33 more of the digits right.
        let mut digits = with.multiply(cube, digits_of_one[0]);
        let (mut words, mut runs) = (0, 0);
        while runs == 0 && words < WORDS - 1 {
            words += 1;
            digits = (digits << 64) ^ with.multiply(cube, digits_of_one[words]);
            let zeros = !(digits >> 64) as u64;
            runs = [1, 2, 4].into_iter().fold(zeros, |runs, shift| runs & (runs << shift));
        }
        let place = runs.leading_zeros();
        self.value = field.numerator(with, (digits << place >> 64) as u64);
        let shift = 64 * (words as u64 - 1) + u64::from(place);
        (self.a, self.b) = (3 * self.a % PRIME, (3 * self.b + shift) % PRIME);
    }
}
