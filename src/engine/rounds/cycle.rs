//! The light cycle as a series of rounds, and the index of each window in it.
//!
//! A light window is the motif at some phase, exclusive-or a linear part with a numerator N.
//! A round of P = 16 (M + 1) steps starts from a hub window at a gate. It flips, which adds a fixed
//! numerator D, coasts around a petal of 16 M steps, flips back, and coasts 16 steps along the hub.
//! So the window `offset` steps into a round whose hub has the numerator H has
//!
//! ```text
//! N = (H + D) x^offset  in the petal,    N = H x^offset  after it.
//! ```
//!
//! H is a multiple of p, so N modulo p gives the offset by one logarithm. H / p then gives the
//! round by another, since each round multiplies H by x^16.
//!
//! At order 9, M is 3 and P is 64. Indices 0 to 63 are the short round, whose H is 0, from just
//! after the link. Indices 64 to 255 are the three others, also from just after the link.

use crate::{
    Kernel, bits,
    engine::linear::{Jump, Modulus, log},
    kernel::{Multiplier, Portable},
    rule::{Exponents, Lift, repeated},
};

#[derive(Clone)]
pub(super) struct Cycle {
    pub order: usize,
    pub g: Modulus,
    p: Modulus,
    q: Modulus,
    /// The phase and the numerator D of the motif's window whose first bit has flipped at the gate.
    petal_phase: u64,
    petal_numerator: u64,
    /// The logarithm of D modulo p.
    petal_logarithm: u64,
    /// The round in which the long cycle meets the link: its H, the logarithm of H / p, and
    /// the offset of the link in it.
    first_hub: u64,
    first_logarithm: u64,
    pub link_offset: u64,
}

impl Cycle {
    pub const BLANK: Self = Self {
        order: 0,
        g: Modulus::BLANK,
        p: Modulus::BLANK,
        q: Modulus::BLANK,
        petal_phase: 0,
        petal_numerator: 0,
        petal_logarithm: 0,
        first_hub: 0,
        first_logarithm: 0,
        link_offset: 0,
    };

    pub fn configure(&mut self, order: usize, kernel: Kernel) {
        let lift = Lift::of(order);
        let (p, q) = (polynomial(lift.p()), polynomial(lift.q()));
        (self.order, self.p, self.q) = (order, Modulus::new(p), Modulus::new(q));
        self.g = Modulus::new(Portable.multiply(p, q) as u64);
        let (phase, numerator) = self.split(repeated(lift.motif(0)) ^ FIRST_BIT);
        (self.petal_phase, self.petal_numerator) = (phase, numerator);
        self.petal_logarithm = log(kernel, self.p, numerator).expect("the petal is not the hub");
        let link = self.in_round(kernel, 0, 0, 1) ^ FIRST_BIT;
        (self.first_hub, self.link_offset) = self.find_round(kernel, link);
        self.first_logarithm =
            self.hub_logarithm(kernel, self.first_hub).expect("the link joins two cycles");
    }

    /// M: the number of long rounds.
    #[inline(always)]
    pub fn rounds(&self) -> u64 {
        self.p.mask()
    }

    /// P: the steps in a round.
    #[inline(always)]
    pub fn round(&self) -> u64 {
        16 * (self.rounds() + 1)
    }

    #[inline(always)]
    pub fn petal(&self) -> u64 {
        16 * self.rounds()
    }

    /// The number of light windows, which is (M + 1) P.
    #[inline(always)]
    pub fn length(&self) -> u64 {
        1 << (self.order - 1)
    }

    pub fn holds(&self, window: u64) -> bool {
        Lift::of(self.order).phase(window) < 16
    }

    /// The index of a light window.
    pub fn index_of(&self, kernel: Kernel, window: u64) -> u64 {
        let (hub, offset) = self.find_round(kernel, window);
        let Some(logarithm) = self.hub_logarithm(kernel, hub) else {
            return offset.wrapping_sub(2) & (self.round() - 1);
        };
        // Modulo 2^k - 1, to halve a number is to rotate its k bits.
        let mut rounds = self.difference(logarithm, self.first_logarithm);
        for _ in 0..4 {
            rounds = (rounds + self.rounds() * (rounds % 2)) / 2;
        }
        let (steps, long) = (rounds * self.round() + offset, self.length() - self.round());
        self.round() + steps + if steps > self.link_offset { 0 } else { long }
            - self.link_offset
            - 1
    }

    /// The light window that has this index.
    pub fn window(&self, kernel: Kernel, index: u64) -> u64 {
        debug_assert!(index < self.length());
        let (hub, steps) = match index.checked_sub(self.round()) {
            None => (0, index + 1),
            Some(index) => (self.first_hub, index + self.link_offset),
        };
        let rounds = steps >> self.round().trailing_zeros();
        self.in_round(kernel, hub, rounds, (steps & (self.round() - 1)) + 1)
    }

    /// The phase and the numerator of a light window.
    fn split(&self, window: u64) -> (u64, u64) {
        let lift = Lift::of(self.order);
        let phase = lift.phase(window);
        debug_assert!(phase < 16);
        (phase as u64, self.g.numerator(Portable, window ^ repeated(lift.motif(phase))))
    }

    /// The window 1 to P steps into the round that comes `rounds` after the one with this hub.
    fn in_round(&self, kernel: Kernel, hub: u64, rounds: u64, offset: u64) -> u64 {
        debug_assert!((1..=self.round()).contains(&offset));
        let mut numerator = self.jump(kernel, hub, 16 * rounds + offset);
        let mut phase = offset;
        if offset <= self.petal() {
            numerator ^= self.jump(kernel, self.petal_numerator, offset);
            phase += self.petal_phase;
        }
        let motif = repeated(Lift::of(self.order).motif(phase as usize % 16));
        (motif ^ self.g.digits(Portable, numerator)) & bits::top(self.order)
    }

    /// The hub of a light window's round, and its offset in that.
    fn find_round(&self, kernel: Kernel, window: u64) -> (u64, u64) {
        let (phase, numerator) = self.split(window);
        let (offset, added) = match log(kernel, self.p, numerator) {
            None => (self.petal() + (phase + 15) % 16 + 1, 0),
            Some(logarithm) => {
                let mut offset = self.difference(logarithm, self.petal_logarithm);
                while offset == 0 || (self.petal_phase + offset) % 16 != phase {
                    offset += self.rounds();
                }
                (offset, self.petal_numerator)
            }
        };
        // 32 M is a whole number of periods, and more than any offset.
        let hub = self.jump(kernel, numerator, 2 * self.petal() - offset) ^ added;
        debug_assert_eq!(self.p.reduce(Portable, hub), 0);
        (hub, offset)
    }

    /// The logarithm of H / p, which is the hub's numerator over q. The short round has none.
    fn hub_logarithm(&self, kernel: Kernel, hub: u64) -> Option<u64> {
        log(kernel, self.q, self.q.numerator(Portable, self.g.digits(Portable, hub)))
    }

    /// `left - right` modulo M, for numbers below M.
    fn difference(&self, left: u64, right: u64) -> u64 {
        left + if left < right { self.rounds() } else { 0 } - right
    }

    /// A numerator after some steps of coasting.
    fn jump(&self, kernel: Kernel, numerator: u64, steps: u64) -> u64 {
        // A linear part has the period M, or 2 M at order 9, where p equals q. Folding reduces
        // modulo 2^k - 1 without a 64-bit division, which firmware lacks.
        let mut pairs = steps / 2;
        while pairs > self.rounds() {
            pairs = (pairs & self.rounds()) + (pairs >> self.rounds().count_ones());
        }
        kernel.run_up_to_avx2(Jump { g: self.g, numerator, steps: 2 * pairs + steps % 2 })
    }
}

const FIRST_BIT: u64 = 1 << 63;

pub(super) fn polynomial(exponents: Exponents) -> u64 {
    exponents.iter().fold(1, |sum, exponent| sum ^ (1 << exponent))
}
