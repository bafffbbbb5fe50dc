//! The balanced rule as `docs/balanced.md` defines it, one bit at a time. It shares no code with
//! the library. Here bit i of a number is bit i of a string, or the coefficient of x^i.

/// For each degree from 2 on, the exponents of p between 0 and that degree.
#[rustfmt::skip]
const TAPS: [&[usize]; 28] = [
    &[1], &[1], &[1], &[1, 2, 4], &[2, 3, 5], &[2, 3, 4], &[1, 3, 5], &[1, 3, 4], &[1, 6, 9],
    &[3, 6, 8], &[2, 3, 9], &[8, 9, 11], &[2, 9, 12], &[2, 7, 14], &[6, 9, 15], &[3, 8, 9],
    &[9, 14, 17], &[5, 9, 16], &[8, 12, 19], &[6, 12, 13], &[4, 5, 21], &[14, 15, 22],
    &[13, 14, 22], &[11, 13, 24], &[6, 15, 23], &[10, 18, 19], &[8, 20, 25], &[9, 16, 23],
];

/// The light cycle of PCR3 at order 5.
const BASE: [u8; 16] = [0, 1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 1, 0, 1, 0];

pub struct Balanced {
    n: usize,
    pub p: u64,
    q: u64,
    g: u64,
    /// The bit after each window of order 5.
    base_next: [u64; 32],
    /// The motif's window at the gate.
    pub motif: u64,
    gate: u64,
    pub link: u64,
}

pub fn number(bits: &[u8]) -> u64 {
    bits.iter().rev().fold(0, |number, &bit| (number << 1) | u64::from(bit))
}

fn parity(bits: u64) -> u64 {
    u64::from(bits.count_ones() % 2)
}

fn image(filter: u64, bits: u64, length: usize) -> u64 {
    let count = length - filter.ilog2() as usize;
    (0..count).map(|i| parity((bits >> i) & filter) << i).sum()
}

impl Balanced {
    pub fn new(n: usize) -> Self {
        let k = (n - 5) / 2;
        let exponents = || TAPS[k - 2].iter().copied().chain([0, k]);
        let p: u64 = exponents().map(|i| 1 << i).sum();
        let q: u64 = exponents().map(|i| 1 << (k - i)).sum();
        let g = exponents().fold(0, |product, i| product ^ (q << i));
        let mut base_next = [0; 32];
        let mirror = std::array::from_fn(|i| 1 - BASE[15 - i]);
        for cycle in [BASE, mirror] {
            for six in cycle.repeat(2).windows(6) {
                base_next[number(&six[..5]) as usize] = six[5].into();
            }
        }
        let has_base_as_image = |pattern: &u64| {
            (0..16).all(|i| parity(pattern.rotate_right(i) & g) == u64::from(BASE[i as usize]))
        };
        let mut patterns = (0..1 << 16).map(|pattern| pattern * 0x0001_0001_0001_0001);
        let motif = patterns.find(has_base_as_image).unwrap() % (1 << n);
        let gate = image(q, motif >> 1, n - 1);
        let mut rule = Self { n, p, q, g, base_next, motif, gate, link: 0 };
        rule.link = (motif >> 2) | (rule.coast(motif ^ 1) << (n - 2));
        rule
    }

    /// The bit after which the image has followed PCR3 at order 5, with no join.
    fn coast(&self, window: u64) -> u64 {
        self.base_next[image(self.g, window, self.n) as usize] ^ parity((window >> 5) & self.g)
    }

    pub fn is_at_gate(&self, tail: u64) -> bool {
        let count = self.n - 1 - self.q.ilog2() as usize;
        (0..count).all(|i| parity((tail >> i) & self.q) == (self.gate >> i) & 1)
    }

    pub fn next_bit(&self, window: &[u8], join: &[u8]) -> u8 {
        let tail = number(&window[1..]);
        let mirror = (!tail).reverse_bits() >> (65 - self.n);
        let is_marked = |tail| tail == self.link || self.is_at_gate(tail);
        let flips = window[1..] == *join || is_marked(tail) || is_marked(mirror);
        self.coast(number(window) ^ u64::from(flips)) as u8
    }
}
