//! Logarithms where the order of x is one large prime, as 2^31 - 1 is, by Pollard's rho.
//!
//! A step cubes a value, and then multiplies it by x until its digits start with a run of zeros. The
//! walk must come round, and does so the sooner since few values have such digits. A value with the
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

#[inline(always)]
pub(super) fn logarithm(with: impl Multiplier, field: Modulus, value: u64) -> u64 {
    debug_assert_eq!(field.mask(), PRIME);
    let mut walker = Walker { value, a: 1, b: 0 };
    let mut waiting = walker;
    // Brent's way to find a cycle: one walker waits for twice as long each time.
    for steps in 1u32.. {
        walker.step(with, field);
        if walker.value == waiting.value {
            break;
        } else if steps.is_power_of_two() {
            waiting = walker;
        }
    }
    // The two differ in a, since the powers of 3 repeat only after more steps than there are values.
    let (a, b) = (walker.a + PRIME - waiting.a, waiting.b + PRIME - walker.b);
    let inverse = (0..31).rev().fold(1, |power, digit| {
        power * power % PRIME * if ((PRIME - 2) >> digit) & 1 == 1 { a } else { 1 } % PRIME
    });
    inverse * b % PRIME
}

impl Walker {
    #[inline(always)]
    fn step(&mut self, with: impl Multiplier, field: Modulus) {
        let square = field.times(with, self.value, self.value);
        let (mut value, mut b) = (field.times(with, square, self.value), 3 * self.b);
        loop {
            let before = value;
            let zeros = !field.take_digits(with, &mut value);
            let runs = [1, 2, 4].into_iter().fold(zeros, |runs, shift| runs & (runs << shift));
            if runs != 0 {
                let place = runs.leading_zeros();
                self.value = field.times(with, before, 1 << place);
                (self.a, self.b) = (3 * self.a % PRIME, (b + u64::from(place)) % PRIME);
                return;
            }
            b += 64;
        }
    }
}
