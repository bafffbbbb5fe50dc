//! Discrete logarithms to the base x in GF(2^k), with no heap.
//!
//! The order of x is M = 2^k - 1. The method of Pohlig and Hellman finds the logarithm modulo each
//! prime power in M, among the elements of that order, by baby steps and giant steps. For k = 4 and
//! the value x^7: its fifth power is (x^5)^1, so the logarithm is 1 modulo 3, and its cube is
//! (x^3)^2, so it is 2 modulo 5. That makes 7.

use super::{Modulus, rho};
use crate::{
    Kernel, Rule,
    kernel::{Instructions, Multiplier, Task},
};

/// The most baby steps. The largest prime, 524,287 at k = 19, then takes up to 2,057 giant steps.
/// The one at k = 31 is left to [`rho`].
const BABY_STEPS: usize = 255;
const SLOTS: usize = 1024;
const CHAINS: usize = 4;

/// The prime powers whose product is 2^k - 1, for each k up to 32, but for the last of them. That
/// is what the others leave.
static FACTORS: [[u16; 5]; 33] = {
    let (mut factors, mut k) = ([[0; 5]; 33], 2);
    while k < factors.len() {
        let (mut rest, mut prime, mut count) = ((1u64 << k) - 1, 3, 0);
        while prime * prime <= rest {
            let whole = rest;
            while rest % prime == 0 {
                rest /= prime;
            }
            if 1 < rest && rest < whole {
                factors[k][count] = (whole / rest) as u16;
                count += 1;
            }
            prime += 2;
        }
        k += 1;
    }
    factors
};

/// The logarithm of a numerator in a field of degree up to 32, unless it is 0 there.
pub(in crate::engine) fn log(kernel: Kernel, field: Modulus, numerator: u64) -> Option<u64> {
    kernel.run_up_to_avx2(Logarithm { field, numerator })
}

struct Logarithm {
    field: Modulus,
    numerator: u64,
}

impl Task for Logarithm {
    type Output = Option<u64>;

    #[inline(always)]
    fn run(self, with: impl Instructions) -> Option<u64> {
        match self.field.reduce(with, self.numerator) {
            0 => None,
            value if Rule::Prbs.is_built() && self.field.mask() == rho::PRIME => {
                Some(rho::logarithm(with, self.field, value))
            }
            value => Some(logarithm(with, self.field, value)),
        }
    }
}

/// The exponent below 2^k - 1 that gives `value`, which is not 0. The modulus is primitive.
#[inline(always)]
fn logarithm(with: impl Multiplier, field: Modulus, value: u64) -> u64 {
    debug_assert!((1..=field.mask()).contains(&value));
    let order = field.mask() as u32;
    let mut factors =
        FACTORS[order.count_ones() as usize].iter().take_while(|&&listed| listed != 0);
    // The logarithm is `known` modulo `settled`.
    let (mut known, mut settled) = (0, 1);
    while settled < order {
        let factor = factors.next().map_or(order / settled, |&listed| listed.into());
        let cofactor = u64::from(order / factor);
        let (base, target) = (field.x_to_the(with, cofactor), field.power(with, value, cofactor));
        let residue = search(with, field, base, factor, target);
        known = combine((known, settled), (residue, factor));
        settled *= factor;
    }
    debug_assert_eq!(field.x_to_the(with, known.into()), value);
    known.into()
}

/// The number with both residues, whose moduli are coprime. It steps by the greater modulus.
fn combine(left: (u32, u32), right: (u32, u32)) -> u32 {
    let ((mut number, stride), (wanted, modulus)) =
        if left.1 > right.1 { (left, right) } else { (right, left) };
    let (mut residue, step) = (number % modulus, stride % modulus);
    while residue != wanted {
        (number, residue) = (number + stride, residue + step);
        residue = residue.min(residue.wrapping_sub(modulus));
    }
    number
}

/// The exponent of `base`, whose order is `order`, that gives `target`.
#[inline(always)]
fn search(with: impl Multiplier, field: Modulus, base: u64, order: u32, target: u64) -> u32 {
    // A step by x itself is far cheaper than a product, so more of them pay.
    let count = order.isqrt() as usize * if base == 2 { 2 } else { 1 };
    let (count, mut babies) = (count.min(BABY_STEPS), Babies::EMPTY);
    let mut powers = Powers::new(with, field, 1, base);
    let mut power = 1;
    for exponent in 0..count {
        babies.insert(power as u32, exponent);
        power = if base == 2 { field.times_x(power) } else { powers.next(with, field) };
    }
    let (mut giants, mut giant, mut added) = (Powers::new(with, field, target, power), target, 0);
    loop {
        if let Some(exponent) = babies.find(giant as u32) {
            return (exponent + 2 * order - added) % order;
        }
        (giant, added) = (giants.next(with, field), added + count as u32);
        assert!(added < 2 * order, "the target is a power of the base");
    }
}

/// A value times each power of a factor. A product has to wait only for the one `CHAINS` before it.
struct Powers {
    ahead: [u64; CHAINS],
    leap: u64,
}

impl Powers {
    #[inline(always)]
    fn new(with: impl Multiplier, field: Modulus, value: u64, factor: u64) -> Self {
        let square = field.times(with, factor, factor);
        let [first, second] = [field.times(with, value, factor), field.times(with, value, square)];
        let ahead =
            [first, second, field.times(with, first, square), field.times(with, second, square)];
        Self { ahead, leap: field.times(with, square, square) }
    }

    #[inline(always)]
    fn next(&mut self, with: impl Multiplier, field: Modulus) -> u64 {
        let [next, second, third, fourth] = self.ahead;
        self.ahead = [second, third, fourth, field.times(with, next, self.leap)];
        next
    }
}

/// The first powers of a base, in a hash table.
struct Babies {
    powers: [u32; BABY_STEPS],
    /// One more than an exponent, or 0.
    slots: [u8; SLOTS],
}

impl Babies {
    const EMPTY: Self = Self { powers: [0; BABY_STEPS], slots: [0; SLOTS] };

    #[inline(always)]
    fn first_slot(power: u32) -> usize {
        (power.wrapping_mul(0x9e37_79b1) >> (32 - SLOTS.ilog2())) as usize
    }

    #[inline(always)]
    fn insert(&mut self, power: u32, exponent: usize) {
        let mut slot = Self::first_slot(power);
        while self.slots[slot] != 0 {
            slot = (slot + 1) % SLOTS;
        }
        (self.powers[exponent], self.slots[slot]) = (power, exponent as u8 + 1);
    }

    #[inline(always)]
    fn find(&self, power: u32) -> Option<u32> {
        let mut slot = Self::first_slot(power);
        loop {
            let exponent = self.slots[slot].checked_sub(1)?;
            if self.powers[usize::from(exponent)] == power {
                return Some(exponent.into());
            }
            slot = (slot + 1) % SLOTS;
        }
    }
}
