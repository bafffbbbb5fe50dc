//! The light cycle of PCR3, one step at a time, on windows that fill the top of one word.

use crate::{
    bits::{self, BitString, Short},
    params::Params,
};

/// The cycle through all windows up to a weight. The plain rule is the mirror of the unbounded one.
#[derive(Clone, Copy)]
pub(super) struct LightCycle {
    pub order: usize,
    pub max_weight: usize,
}

impl LightCycle {
    /// The cycle under PCR3 or the plain rule, at an order that fits a word.
    pub fn of(params: &Params) -> Self {
        Self { order: params.order, max_weight: super::max_weight(params) }
    }

    /// The complement-reverse.
    #[inline]
    pub fn cr(self, window: u64) -> u64 {
        bits::cr(window, self.order)
    }

    pub fn holds(self, window: u64) -> bool {
        window.count_ones() as usize <= self.max_weight
    }

    /// The last bit of a window.
    pub fn last_bit(self) -> u64 {
        1 << (64 - self.order)
    }

    /// The block that begins the cycle.
    pub fn greatest_block(self) -> u64 {
        bits::top(self.max_weight)
    }

    /// The window after `window`, with its first bit brought around and flipped if `flip`.
    pub fn shift(self, window: u64, flip: bool) -> u64 {
        (window << 1) | (((window >> 63) ^ u64::from(flip)) * self.last_bit())
    }

    pub fn step(self, window: u64) -> u64 {
        let tail = Short::new(window << 1, self.order - 1);
        self.shift(window, tail.weight() < self.max_weight && tail.then(1).is_necklace())
    }

    /// The period of `word` if it is a block.
    pub fn block_period(self, word: u64) -> Option<usize> {
        if word >> 63 == 0 {
            return None;
        }
        let necklace = word >> (word.trailing_zeros() as usize + self.order - 64);
        Short::new(necklace, self.order).necklace_period()
    }

    pub fn is_aperiodic_block(self, word: u64) -> bool {
        self.block_period(word) == Some(self.order)
    }
}
