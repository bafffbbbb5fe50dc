//! B(y), the number of bits that precede a block y in the light cycle. `docs/positions.md` proves
//! the method.
//!
//! B(y) is a sum of terms A(w), one for each number of zeros that can start a necklace. A(w) counts
//! the light words all of whose rotations exceed w. Those are the cycles of *pieces*, where a piece
//! is w up to one of its zeros, with a one in place of that zero. F(l, k) counts the strings of pieces
//! with length l and at most k ones.
//!
//! With no bound on the weight, w = `0010` has the pieces `1`, `01` and `0011`. F is 1, 1, 2, 3 for
//! the lengths 0 to 3. A word's first bit lies at any place in any piece, so
//! A(w) = 1 F(3) + 2 F(2) + 4 F(0) = 11: the rotations of `0011`, `0101`, `0111` and `1111`.

use super::cycle::LightCycle;
use crate::{
    bits::{self, MAX_WORD_ORDER},
    kernel::{Instructions, Task},
};
use core::{
    num::Wrapping,
    ops::{AddAssign, SubAssign},
};

/// An integer that holds the number of words of any length below the order.
pub(super) trait Count: Copy + From<u8> + Into<u64> {
    const ZERO: Self;
}

impl Count for u32 {
    const ZERO: Self = 0;
}

impl Count for u64 {
    const ZERO: Self = 0;
}

/// Counts for one cycle. It remembers its last terms, since a search changes few of them at a time.
///
/// `WEIGHTS` exceeds the greatest weight, or is 1 to ignore weights. `LENGTHS` is at least the
/// order.
pub(super) struct Counter<T, const WEIGHTS: usize, const LENGTHS: usize> {
    cycle: LightCycle,
    /// One for each number of leading zeros.
    terms: [Term; LENGTHS],
    /// `[l][1][k]` is F(l, k), for the pieces up to half the order long. `[l][0]` stays zero, which
    /// makes a shift by a weight a plain load.
    ways: [[[Wrapping<T>; WEIGHTS]; 2]; LENGTHS],
}

#[derive(Clone, Copy)]
struct Term {
    /// w, a prenecklace.
    bound: u64,
    /// A(w), plus a constant.
    above: u64,
}

impl<T: Count, const WEIGHTS: usize, const LENGTHS: usize> Counter<T, WEIGHTS, LENGTHS>
where
    Wrapping<T>: AddAssign + SubAssign,
{
    /// What a one adds to a weight.
    const UNIT: usize = if WEIGHTS == 1 { 0 } else { 1 };

    /// All zeros, so that it is written in place. A counter that a function returned would be on
    /// the stack twice in some builds.
    pub const BLANK: Self = Self {
        cycle: LightCycle { order: 0, max_weight: 0 },
        terms: [Term { bound: 0, above: 0 }; LENGTHS],
        ways: [[[Wrapping(T::ZERO); WEIGHTS]; 2]; LENGTHS],
    };

    #[inline(always)]
    pub fn configure(&mut self, cycle: LightCycle) {
        debug_assert!(cycle.order <= LENGTHS && Self::UNIT * cycle.max_weight < WEIGHTS);
        self.cycle = cycle;
        // A bound that differs from the real ones in its first half is counted afresh. Terms with
        // that many leading zeros are only ever updated, so they may start from any constant.
        for (zeros, term) in self.terms.iter_mut().enumerate() {
            term.bound = if zeros < cycle.order / 2 {
                1 << 63
            } else {
                bits::top(cycle.order) & !bits::top(zeros)
            };
        }
        self.ways[0][1].fill(Wrapping(T::from(1)));
    }

    /// B(`word`), plus a constant, modulo 2^64. The word starts with a one.
    #[inline(always)]
    fn rank(&mut self, word: u64) -> u64 {
        let (order, mut sum) = (self.cycle.order, 0u64);
        debug_assert!(word >> 63 == 1 && word << order == 0);
        // With no leading zero, the only necklace is all ones.
        if word != bits::top(order) && self.cycle.max_weight == order {
            sum = 1;
        }
        for zeros in 1..order {
            let (bound, own_words) = raised((word >> zeros) & bits::top(order), self.cycle);
            let last = self.terms[zeros];
            if bound != last.bound {
                let above = self.count_above(bound, last);
                self.terms[zeros] = Term { bound, above };
            }
            sum = sum.wrapping_add(self.terms[zeros].above).wrapping_add(own_words);
        }
        sum
    }

    /// A(`bound`). It corrects the last term if only long pieces have changed.
    #[inline(always)]
    fn count_above(&mut self, bound: u64, last: Term) -> u64 {
        let (order, half) = (self.cycle.order, self.cycle.order / 2);
        debug_assert_eq!(raised(bound, self.cycle), (bound, 0), "a prenecklace");
        let agreed = (bound ^ last.bound).leading_zeros() as usize;
        self.fill_ways(bound, if agreed < half { order - 1 } else { order - 1 - agreed });
        if agreed >= half {
            let without_old =
                last.above.wrapping_sub(self.words_with_long_piece(last.bound, agreed));
            return without_old.wrapping_add(self.words_with_long_piece(bound, agreed));
        }
        // The first bit of a word lies at any of the places in any of its pieces.
        let mut sum = self.words_with_long_piece(bound, half);
        for (size, weight) in self.pieces(bound, 0).take_while(|&(size, _)| size <= half) {
            sum += size as u64 * self.completions(size, weight);
        }
        sum
    }

    /// A piece longer than half the word occurs in it once, at any place, beside shorter pieces.
    #[inline(always)]
    fn words_with_long_piece(&self, bound: u64, longer_than: usize) -> u64 {
        let mut sum = 0;
        for (size, weight) in self.pieces(bound, longer_than) {
            sum += self.completions(size, weight);
        }
        sum * self.cycle.order as u64
    }

    fn max_weight(&self) -> usize {
        Self::UNIT * self.cycle.max_weight
    }

    /// F(n - size, m - weight): the strings of pieces that complete one piece to a light word.
    #[inline(always)]
    fn completions(&self, size: usize, weight: usize) -> u64 {
        self.ways[self.cycle.order - size][1][self.max_weight() - weight].0.into()
    }

    /// The size and weight of each piece that is longer than `skipped` and light enough. A piece is
    /// the bound up to one of its zeros, with a one in place of that zero.
    #[inline(always)]
    fn pieces(
        &self,
        bound: u64,
        skipped: usize,
    ) -> impl Iterator<Item = (usize, usize)> + use<T, WEIGHTS, LENGTHS> {
        let max_weight = self.max_weight();
        let mut zeros = (!bound & bits::top(self.cycle.order) & !bits::top(skipped)).reverse_bits();
        let mut zeros_before = (!bound & bits::top(skipped)).count_ones() as usize;
        core::iter::from_fn(move || {
            let size = zeros.trailing_zeros() as usize + 1;
            let weight = Self::UNIT * (size - zeros_before);
            (zeros, zeros_before) = (zeros & zeros.wrapping_sub(1), zeros_before + 1);
            (size <= MAX_WORD_ORDER && weight <= max_weight).then_some((size, weight))
        })
    }

    /// F for the pieces of `bound`, up to a length.
    #[inline(always)]
    fn fill_ways(&mut self, bound: u64, max_length: usize) {
        // The pieces within the leading zeros have weight one and every size up to `run`, so their
        // sum slides. The others are listed by how far back in the flat table they reach.
        let run = bound.leading_zeros() as usize;
        let max_size = max_length.min(self.cycle.order / 2);
        let (mut reaches, mut count) = ([0u16; LENGTHS], 0);
        for (size, weight) in self.pieces(bound, run).take_while(|&(size, _)| size <= max_size) {
            reaches[count] = (2 * WEIGHTS * size + weight) as u16;
            count += 1;
        }
        let table = self.ways.as_flattened_mut().as_flattened_mut();
        let zero = Wrapping(T::ZERO);
        let (mut last, mut sliding) = ([Wrapping(T::from(1)); WEIGHTS], [zero; WEIGHTS]);
        let mut fitting = 0;
        for length in 1..=max_length {
            let here = (2 * length + 1) * WEIGHTS;
            let row = |reach: usize| &table[here - reach..][..WEIGHTS];
            // The last row comes from registers, since its store has not settled yet.
            for k in Self::UNIT..WEIGHTS {
                sliding[k] += last[k - Self::UNIT];
            }
            if length > run {
                let expired = row(2 * WEIGHTS * (run + 1) + Self::UNIT);
                sliding.iter_mut().zip(expired).for_each(|(sum, &ways)| *sum -= ways);
            }
            last = sliding;
            fitting += usize::from(fitting < count && usize::from(reaches[fitting]) <= here);
            for &reach in &reaches[..fitting] {
                last.iter_mut().zip(row(reach.into())).for_each(|(sum, &ways)| *sum += ways);
            }
            table[here..][..WEIGHTS].copy_from_slice(&last);
        }
    }
}

/// [`Counter::rank`] of a word.
pub(super) struct Rank<'a, C>(pub &'a mut C, pub u64);

impl<T: Count, const WEIGHTS: usize, const LENGTHS: usize> Task
    for Rank<'_, Counter<T, WEIGHTS, LENGTHS>>
where
    Wrapping<T>: AddAssign + SubAssign,
{
    type Output = u64;

    #[inline(always)]
    fn run(self, _: impl Instructions) -> u64 {
        self.0.rank(self.1)
    }
}

/// The least prenecklace from `word` on, which starts with a zero, and how many of its own
/// rotations are in the cycle and exceed `word`.
#[inline(always)]
fn raised(word: u64, cycle: LightCycle) -> (u64, u64) {
    let (order, full) = (cycle.order, bits::top(cycle.order));
    // The first suffix that is not greater than the word starts a run of zeros.
    let mut starts = !word & (word >> 1) & full;
    while starts != 0 {
        let period = starts.leading_zeros() as usize;
        let (suffix, prefix) = (word << period, word & (full << period));
        if suffix == prefix {
            break;
        }
        if suffix < prefix {
            let (mut word, mut known) = (word & bits::top(period), period);
            while known < order {
                word |= (word >> known) & full;
                known *= 2;
            }
            let is_counted = order % period == 0 && cycle.holds(word);
            return (word, if is_counted { period as u64 } else { 0 });
        }
        starts ^= 1 << (63 - period);
    }
    (word, 0)
}
