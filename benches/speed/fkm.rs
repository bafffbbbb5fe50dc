//! A peer: the lexicographic de Bruijn sequence by the FKM algorithm, on one word.
//!
//! It has every advantage: the order is fixed at compile time, and it uses BMI2 where that exists.

pub struct Fkm<const ORDER: u32> {
    /// The last prenecklace, at the top of the word.
    word: u64,
    /// Bits not yet written, at the bottom of the word.
    pending: u64,
    pending_count: u32,
}

impl<const ORDER: u32> Fkm<ORDER> {
    const SPARE: u64 = u64::MAX >> ORDER;
    /// Bit p is set if p divides the order.
    const DIVISORS: u64 = {
        let (mut divisors, mut p) = (0, 1);
        while p <= ORDER {
            divisors |= ((ORDER % p == 0) as u64) << p;
            p += 1;
        }
        divisors
    };

    /// Starts after the prenecklace at the top of `word`.
    pub fn after(word: u64) -> Self {
        Self { word, pending: 0, pending_count: 0 }
    }

    /// Fills `out` but for its last few bytes, and returns the number of bytes written.
    pub fn fill(&mut self, out: &mut [u8]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("bmi1") {
            #[target_feature(enable = "bmi1,bmi2")]
            unsafe fn with_bmi<const ORDER: u32>(fkm: &mut Fkm<ORDER>, out: &mut [u8]) -> usize {
                fkm.fill_inline(out)
            }
            // SAFETY: the processor has the features.
            return unsafe { with_bmi(self, out) };
        }
        self.fill_inline(out)
    }

    #[inline(always)]
    fn fill_inline(&mut self, out: &mut [u8]) -> usize {
        let (mut word, mut pending, mut count) = (self.word, self.pending, self.pending_count);
        let mut written = 0;
        while let Some(place) = out.get_mut(written..written + 8) {
            let period = loop {
                // The carry drops the trailing ones and sets the last zero.
                word = (word | Self::SPARE).wrapping_add(1);
                if word == 0 {
                    break 1;
                }
                let period = 64 - word.trailing_zeros();
                if period == ORDER {
                    break period;
                }
                word |= word >> period;
                let mut known = 2 * period;
                while known < ORDER {
                    word |= word >> known;
                    known *= 2;
                }
                if (Self::DIVISORS >> period) & 1 == 1 {
                    break period;
                }
            };
            let bits = (((u128::from(pending) << 64) | u128::from(word)) >> (count % 8)) as u64;
            place.copy_from_slice(&bits.to_be_bytes());
            pending = (pending << period) | (word >> (64 - period));
            written += (count + period) as usize / 8;
            count = (count + period) % 8;
        }
        *self = Self { word, pending, pending_count: count };
        written
    }
}

/// A peer that gave wrong bits would prove nothing.
pub fn check() {
    let mut bits = [0; 8 + 8];
    Fkm::<6>::after(u64::MAX).fill(&mut bits);
    assert_eq!(bits[..8], 0x0218_a392_cd3d_5dbf_u64.to_be_bytes());
}
