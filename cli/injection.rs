//! Errors put in on purpose, each bit with the same chance, so that users can prove a receiver.

use std::fmt;

use crate::random::Random;

/// The errors depend on the rate and the seed alone, however the bits are cut or written.
pub struct Injection {
    rate: f64,
    seed: u64,
    random: Random,
    /// The index of the next error, and of the next bit to pass.
    next_error: u64,
    index: u64,
    /// Bits past this only fill a last word. A reader may drop them, so they stay right.
    end: u64,
    pub error_count: u64,
}

pub fn parse_rate(text: &str) -> Result<f64, &'static str> {
    let rate = text.parse::<f64>().ok().filter(|rate| (0.0..=1.0).contains(rate));
    // The range holds -0 too.
    rate.map(f64::abs).ok_or("give a rate from 0 to 1, such as 1e-6")
}

impl Injection {
    pub fn new(rate: f64, seed: u64, bit_count: u64) -> Self {
        let random = Random(seed);
        let mut injection =
            Self { rate, seed, random, next_error: 0, index: 0, end: bit_count, error_count: 0 };
        injection.next_error = injection.gap();
        injection
    }

    /// Takes the next bits, packed MSB first.
    pub fn apply(&mut self, packed: &mut [u8]) {
        let end = self.index.saturating_add(8 * packed.len() as u64).min(self.end);
        while self.next_error < end {
            let place = (self.next_error - self.index) as usize;
            packed[place / 8] ^= 0x80 >> (place % 8);
            self.error_count += 1;
            self.next_error = (self.next_error + 1).saturating_add(self.gap());
        }
        self.index = end;
    }

    /// The right bits before an error are geometrically distributed, so right bits cost nothing.
    fn gap(&mut self) -> u64 {
        // Strictly between 0 and 1, so that a rate of 0 gives an endless gap, and of 1 none.
        let uniform = ((self.random.next() >> 12) as f64 + 0.5) / (1u64 << 52) as f64;
        (uniform.ln() / (-self.rate).ln_1p()) as u64
    }
}

/// The flags as they would be typed.
impl fmt::Display for Injection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "--error-rate {:e} --seed {}", self.rate, self.seed)
    }
}
