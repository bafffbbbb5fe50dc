//! Whether a polynomial of degree n gives the full period, M = 2^n - 1.
//!
//! It does if x^M is 1 modulo the polynomial, and x^(M / p) is not, for each prime p in M. Under
//! x^4+x^3+x^2+x+1, x^15 is 1 but so is x^5, and the bits repeat after five.

use super::Polynomial;

/// The prime factors of 2^n - 1 for each n up to 63, but for the largest. That is what these leave.
static PRIMES: [u32; 64] = [
    3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 71, 73, 79, 89, 97, 103, 113,
    127, 151, 157, 223, 233, 241, 251, 257, 331, 337, 397, 431, 601, 631, 683, 881, 1103, 1613,
    1801, 2089, 2143, 2351, 2731, 3191, 4513, 6361, 8191, 9719, 11119, 13367, 32377, 43691, 69431,
    87211, 92737, 174763, 178481, 179951, 524287, 715827883,
];

impl Polynomial {
    pub(super) fn is_primitive(self) -> bool {
        let period = (1 << self.degree()) - 1;
        let mut rest = period;
        for prime in
            PRIMES.iter().map(|&prime| u64::from(prime)).filter(|prime| period % prime == 0)
        {
            if self.x_to_the(period / prime) == 1 {
                return false;
            }
            while rest % prime == 0 {
                rest /= prime;
            }
        }
        (rest == 1 || self.x_to_the(period / rest) != 1) && self.x_to_the(period) == 1
    }

    /// It works a bit at a time, since no kernel has been chosen yet.
    fn x_to_the(self, exponent: u64) -> u64 {
        let degree = self.degree();
        let times_x = |value: u64| (value << 1) ^ (self.0 * (value >> (degree - 1)));
        (0..degree).rev().fold(1, |power, digit| {
            let add = |sum, bit: usize| times_x(sum) ^ (power * ((power >> bit) & 1));
            let square = (0..degree).rev().fold(0, add);
            if (exponent >> digit) & 1 == 1 { times_x(square) } else { square }
        })
    }
}

#[test]
fn the_primes_leave_one_prime_of_each_period() {
    let is_prime = |number: u64| (2..=number.isqrt()).all(|divisor| number % divisor != 0);
    assert!(PRIMES.iter().all(|&prime| is_prime(prime.into())));
    // 2^61 - 1 is a known prime, and too large for this way to tell.
    for degree in (3..=63).filter(|&degree| degree != 61) {
        let mut rest = (1u64 << degree) - 1;
        for prime in PRIMES.map(u64::from) {
            while rest % prime == 0 {
                rest /= prime;
            }
        }
        assert!(is_prime(rest), "{degree}");
    }
}
