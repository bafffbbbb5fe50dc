//! The count of ones and the extremes of the running sum.

use super::period::Period;
use crate::{Error, bits};

/// How a period's ones and zeros are spread.
///
/// The running sum starts at 0 before the first bit, and adds 1 for a one and -1 for a zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Balance {
    /// The number of ones.
    pub ones: u64,
    /// The number of zeros.
    pub zeros: u64,
    /// The least value of the running sum; never above 0.
    pub min_sum: i64,
    /// The greatest value of the running sum; never below 0.
    pub max_sum: i64,
}

impl Balance {
    /// The range of the running sum. In a balanced period it is the same at every rotation.
    pub const fn range(&self) -> u64 {
        self.max_sum.abs_diff(self.min_sum)
    }
}

/// Counts the ones and zeros of a period of any length, and follows its running sum.
pub fn balance(bits: &[u8], bit_count: usize) -> Result<Balance, Error> {
    const STRETCH_BYTES: usize = 256;
    let bytes = Period::new(bits, bit_count)?.bytes();
    let stretches = || bytes[..bit_count / 8].chunks(STRETCH_BYTES);

    // The sums between stretches come close to the extremes, and need only a count of ones.
    let mut walk = Walk::ZERO;
    stretches().for_each(|stretch| walk = walk.then(Walk::straight(stretch)));

    // Only a stretch that could pass those values is then followed in detail.
    walk.sum = 0;
    for stretch in stretches() {
        let straight = Walk::straight(stretch);
        let ones = (8 * stretch.len() as i64 + straight.sum) / 2;
        if walk.sum + ones > walk.max || walk.sum + straight.sum - ones < walk.min {
            for &byte in stretch {
                let [sum, min, max] = BYTE_WALKS[usize::from(byte)].map(i64::from);
                walk = walk.then(Walk { sum, min, max });
            }
        } else {
            walk.sum += straight.sum;
        }
    }
    for index in bit_count / 8 * 8..bit_count {
        walk = walk.then(Walk::step(bits::get(bytes, index)));
    }
    let ones = (bit_count as i64 + walk.sum) as u64 / 2;
    Ok(Balance { ones, zeros: bit_count as u64 - ones, min_sum: walk.min, max_sum: walk.max })
}

/// Where the running sum ends, and its extremes on the way.
#[derive(Clone, Copy)]
struct Walk {
    sum: i64,
    min: i64,
    max: i64,
}

impl Walk {
    const ZERO: Self = Self::to(0);

    const fn to(sum: i64) -> Self {
        Self { sum, min: if sum < 0 { sum } else { 0 }, max: if sum > 0 { sum } else { 0 } }
    }

    const fn step(bit: bool) -> Self {
        Self::to(if bit { 1 } else { -1 })
    }

    /// The walk that ends where `bytes` does, with no detours.
    fn straight(bytes: &[u8]) -> Self {
        let words = bytes.chunks_exact(8);
        let last = bits::word_at(words.remainder(), 0);
        let words = words.map(|word| u64::from_ne_bytes(core::array::from_fn(|i| word[i])));
        let ones = words.map(|word| i64::from(word.count_ones())).sum::<i64>();
        Self::to(2 * (ones + i64::from(last.count_ones())) - 8 * bytes.len() as i64)
    }

    const fn then(self, next: Self) -> Self {
        let (min, max) = (self.sum + next.min, self.sum + next.max);
        Self {
            sum: self.sum + next.sum,
            min: if min < self.min { min } else { self.min },
            max: if max > self.max { max } else { self.max },
        }
    }
}

/// The sum and the extremes of each byte.
static BYTE_WALKS: [[i8; 3]; 256] = {
    let (mut walks, mut walk, mut index) = ([[0; 3]; 256], Walk::ZERO, 0);
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        walk = if bit == 0 { Walk::ZERO } else { walk }.then(Walk::step(byte & (0x80 >> bit) != 0));
        walks[byte] = [walk.sum as i8, walk.min as i8, walk.max as i8];
        index += 1;
    }
    walks
};
