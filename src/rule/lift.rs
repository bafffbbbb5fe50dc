//! The constants of the balanced rule at each order. `docs/balanced.md` defines them.
//!
//! A polynomial is a number whose bit i is the coefficient of x^i. The *image* of some bits under a
//! polynomial f has as its bit i the sum of `f_j * bits[i + j]`. At order 9, g is x^4 + x^2 + 1, and
//! the image of the window 110100000 is 10010: a window of order 5, as at every order.

use crate::bits::{self, Short};

/// The light cycle of PCR3 at order 5.
const BASE: u16 = 0b0100_0001_1000_1010;
const MIN_DEGREE: usize = 2;

/// For each degree k, the exponents of p between 0 and k. They decide the bits, so they never
/// change. A trinomial has its middle term three times, which adds up to once.
#[rustfmt::skip]
const TAPS: [[u8; 3]; 28] = [
    [1, 1, 1], [1, 1, 1], [1, 1, 1], [1, 2, 4], [2, 3, 5], [2, 3, 4], [1, 3, 5],
    [1, 3, 4], [1, 6, 9], [3, 6, 8], [2, 3, 9], [8, 9, 11], [2, 9, 12], [2, 7, 14],
    [6, 9, 15], [3, 8, 9], [9, 14, 17], [5, 9, 16], [8, 12, 19], [6, 12, 13], [4, 5, 21],
    [14, 15, 22], [13, 14, 22], [11, 13, 24], [6, 15, 23], [10, 18, 19], [8, 20, 25], [9, 16, 23],
];

static LIFTS: [Lift; TAPS.len()] = {
    let (mut lifts, mut index) = ([Lift::new(MIN_DEGREE); TAPS.len()], 0);
    while index < TAPS.len() {
        lifts[index] = Lift::new(MIN_DEGREE + index);
        index += 1;
    }
    lifts
};

/// The place of each window of order 5: 0 to 15 in the light cycle, and 16 to 31 in its mirror.
const PHASES: [u8; 32] = {
    let (mut phases, mut phase) = ([0; 32], 0);
    while phase < 32 {
        let cycle = if phase < 16 { BASE } else { (!BASE).reverse_bits() };
        phases[(cycle.rotate_left(phase) >> 11) as usize] = phase as u8;
        phase += 1;
    }
    phases
};

#[derive(Clone, Copy)]
pub(crate) struct Lift {
    /// The degree of p, which is (n - 5) / 2.
    pub k: u8,
    taps: [u8; 3],
    /// A *motif* has period 16. The images of these are the light cycle of order 5 and its mirror.
    motifs: [u16; 2],
    /// The image under q of each tail at a gate.
    gate: u64,
    /// The tail at the link.
    link: u64,
}

/// The exponents of a polynomial above 0, the degree last.
pub(crate) type Exponents = [u8; 4];

/// The image of the bits at the top of `word`. Its last bits, as many as the degree, mean nothing.
#[inline]
const fn image([a, b, c, degree]: Exponents, word: u64) -> u64 {
    word ^ (word << a) ^ (word << b) ^ (word << c) ^ (word << degree)
}

/// A pattern of period 16, four times over.
#[inline]
pub(crate) const fn repeated(pattern: u16) -> u64 {
    pattern as u64 * 0x0001_0001_0001_0001
}

impl Lift {
    /// `order` is odd, from 9 to 63.
    #[inline]
    pub fn of(order: usize) -> &'static Self {
        &LIFTS[(order - 5) / 2 - MIN_DEGREE]
    }

    const fn new(k: usize) -> Self {
        let (taps, order) = (TAPS[k - MIN_DEGREE], 2 * k + 5);
        let motifs = [BASE, (!BASE).reverse_bits()];
        let mut lift = Self { k: k as u8, taps, motifs, gate: 0, link: 0 };
        // g^16 leaves a pattern of period 16 as it is, so g^15 undoes g.
        let mut step = 0;
        while step < 2 * 15 {
            let by_q = image(lift.q(), repeated(lift.motifs[step % 2])) >> 48;
            lift.motifs[step % 2] = (image(lift.p(), repeated(by_q as u16)) >> 48) as u16;
            step += 1;
        }
        let motif = repeated(lift.motifs[0]);
        lift.gate = image(lift.q(), motif << 1) & bits::top(k + 4);
        // The tail one step after the motif has flipped at its gate.
        lift.link = (motif.rotate_left(2) & bits::top(order - 1)) ^ (1 << (65 - order));
        lift
    }

    /// The primitive polynomial.
    pub const fn p(&self) -> Exponents {
        let [a, b, c] = self.taps;
        [a, b, c, self.k]
    }

    /// The reciprocal of p.
    pub const fn q(&self) -> Exponents {
        let ([a, b, c], k) = (self.taps, self.k);
        [k - a, k - b, k - c, k]
    }

    /// The image under g, which is p q.
    #[inline]
    pub fn image(&self, word: u64) -> u64 {
        image(self.p(), image(self.q(), word))
    }

    /// The phase of a window: below 16 if it is light.
    #[inline]
    pub fn phase(&self, window: u64) -> usize {
        Self::phase_of_image((self.image(window) >> 59) as usize)
    }

    /// The phase of the windows that have this image of five bits.
    #[inline]
    pub fn phase_of_image(image: usize) -> usize {
        PHASES[image].into()
    }

    /// The motif from a phase on.
    #[inline]
    pub fn motif(&self, phase: usize) -> u16 {
        self.motifs[phase / 16 % 2].rotate_left(phase as u32)
    }

    /// The image under q of each tail at a gate, and the tail at the link.
    #[inline]
    pub fn marked(&self) -> [Short; 2] {
        let k = usize::from(self.k);
        [Short { word: self.gate, length: k + 4 }, Short { word: self.link, length: 2 * k + 4 }]
    }

    /// Whether the tail is at a gate or at the link.
    pub(super) fn marks(&self, tail: Short) -> bool {
        let [gate, link] = self.marked();
        tail == link || Short::new(image(self.q(), tail.word), gate.length) == gate
    }
}
