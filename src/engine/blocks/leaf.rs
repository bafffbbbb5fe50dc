//! The tree of block prefixes, walked one leaf at a time. `docs/algorithm.md` proves their order.
//!
//! A block `b 0^a` stands for the necklace `0^a b`, but a is not known until the block ends. So the
//! one-pass necklace test runs on `0^R P`, where P is the prefix and R the fewest zeros with which
//! the test has not failed. It remembers q, the number of bits at the end that repeat the start.
//! Where the test would fail, R grows by one:
//!
//! ```text
//! P        R  0^R P      q
//! 1        0  1          0
//! 10       1  010        1   a zero where the test expects a one
//! 101      1  0101       2
//! 1010     1  01010      3
//! 10100    2  0010100    2   the same again
//! 101001   2  00101001   3
//! 1010011  2  001010011  0   a one where it expects a zero
//! ```
//!
//! Every block under P ends in R zeros or more. Once only `FREE_BITS` bits lie between, P is a leaf,
//! and the tables decide all its blocks at once.

use super::{
    cycle::LightCycle,
    tables::{Keys, Tables, repeated},
};
use crate::{
    bits::{self, Word},
    kernel::{CANDIDATES, FREE_BITS, Mask, WordSet},
};

/// What the necklace test remembers of a prefix.
#[derive(Clone, Copy)]
struct Node {
    /// R: the fewest zeros that make 0^R P the start of a necklace.
    zeros: u8,
    /// q: how many bits at the end of 0^R P repeat its start.
    matched: u8,
}

/// The node of each length of the current prefix.
#[derive(Clone)]
pub(super) struct Path([Node; 64]);

impl Path {
    pub const BLANK: Self = Self([Node { zeros: 0, matched: 0 }; 64]);
}

/// A place in the tree. It is small so that the walk keeps it in registers.
#[derive(Clone, Copy)]
pub(super) struct Prefix {
    /// P, at the top.
    word: u64,
    length: usize,
    /// R.
    zeros: usize,
    /// q.
    matched: usize,
    /// The number of ones that may still be added.
    budget: usize,
}

impl Prefix {
    pub const BLANK: Self = Self { word: 0, length: 0, zeros: 0, matched: 0, budget: 0 };

    /// The leaf that holds `block`.
    pub fn of_block(block: u64, cycle: LightCycle, path: &mut Path) -> Self {
        let mut prefix =
            Self { word: 1 << 63, length: 1, budget: cycle.max_weight - 1, ..Self::BLANK };
        while !prefix.is_leaf(cycle.order) {
            prefix.push((block << prefix.length) >> 63 == 1, path);
        }
        prefix
    }

    #[inline(always)]
    pub fn word(self) -> u64 {
        self.word
    }

    #[inline(always)]
    fn is_leaf(self, order: usize) -> bool {
        (self.length + self.zeros + FREE_BITS >= order) | (self.budget == 0)
    }

    #[inline(always)]
    fn trailing_zeros(self) -> usize {
        self.word.trailing_zeros() as usize + self.length - 64
    }

    #[inline(always)]
    fn push(&mut self, one: bool, path: &mut Path) {
        path.0[self.length % 64] = Node { zeros: self.zeros as u8, matched: self.matched as u8 };
        let expects_one = (((self.word >> self.zeros) << self.matched) >> 63) as usize;
        self.length += 1;
        // Arithmetic stands in for branches here, since no predictor learns these bits.
        if one {
            self.word |= 1 << (64 - self.length);
            self.budget -= 1;
            self.matched = (self.matched + 1) * expects_one;
        } else {
            self.zeros += expects_one;
            let restart = expects_one.wrapping_neg();
            self.matched = (self.trailing_zeros() & restart) | ((self.matched + 1) & !restart);
        }
        debug_assert!(self.trailing_zeros() <= self.matched.min(self.zeros));
        debug_assert!(self.matched < self.length + self.zeros);
    }

    /// Moves to the next greater leaf if `ascending`, else to the next less. There must be one.
    #[inline(always)]
    pub fn advance(&mut self, ascending: bool, order: usize, path: &mut Path) {
        let last_bits = self.word >> (64 - self.length);
        let run = if ascending { last_bits.trailing_ones() } else { last_bits.trailing_zeros() };
        debug_assert!(run as usize + 1 < self.length, "the first one is no fork");
        self.length -= run as usize + 1;
        self.budget += if ascending { run as usize } else { 1 };
        self.word &= bits::top(self.length);
        let node = path.0[self.length % 64];
        (self.zeros, self.matched) = (node.zeros.into(), node.matched.into());
        self.push(ascending, path);
        while !self.is_leaf(order) {
            self.push(!ascending, path);
        }
    }

    /// The period of 0^R P.
    #[inline(always)]
    fn period(self) -> usize {
        self.length + self.zeros - self.matched
    }

    /// The leaf's blocks, in the order of `tables`. Periodic blocks are left out.
    #[inline(always)]
    pub fn leaf(self, ascending: bool, cycle: LightCycle) -> WordSet {
        debug_assert!(self.is_leaf(cycle.order));
        let tables = Tables::get(ascending);
        let padding = cycle.order - self.length - FREE_BITS;
        let mask = tables.blocks(Keys {
            head: (self.word >> (64 - FREE_BITS)) as usize,
            padding,
            zeros: self.zeros,
            trailing: self.trailing_zeros(),
            continuation: repeated((self.word >> self.zeros) << self.matched, self.period()),
            budget: self.budget,
        });
        if ascending {
            let free = bits::top(FREE_BITS) >> self.length;
            let base = cycle.cr(self.word | free);
            WordSet { base, shift: 64 - FREE_BITS - padding, mask, candidates: &tables.candidates }
        } else {
            WordSet {
                base: self.word,
                shift: 64 - FREE_BITS - self.length,
                mask,
                candidates: &tables.candidates,
            }
        }
    }

    /// The candidates that may be blocks though the tables leave them out, in the tables' order.
    pub fn doubtful(self, ascending: bool, cycle: LightCycle, regularity: Regularity) -> Mask {
        if self.trailing_zeros() >= zeros_too_many_for_tables(cycle.order) {
            return [u64::MAX; CANDIDATES / 64];
        }
        // The bits outside the free ones leave one word for each period.
        let (mut mask, mut periods) = ([0; CANDIDATES / 64], regularity.greatest_divisors);
        while periods != 0 {
            let period = periods.trailing_zeros() as usize;
            let rotated = |word: u64| word.rotated(period, cycle.order, &bits::top(cycle.order));
            let word =
                (1..cycle.order / period).fold(self.word, |word, _| self.word | rotated(word));
            let free_bits = ((word << self.length) >> (64 - FREE_BITS)) as usize;
            let candidate = if ascending { free_bits } else { CANDIDATES - 1 - free_bits };
            mask[candidate / 64] |= 1 << (candidate % 64);
            periods &= periods - 1;
        }
        mask
    }
}

/// A prefix that ends in this many zeros may lack the first bits that the tables compare.
fn zeros_too_many_for_tables(order: usize) -> usize {
    order + 3 - 2 * FREE_BITS
}

/// Tells the leaves that the tables decide from those that have doubtful candidates.
#[derive(Clone, Copy)]
pub(super) struct Regularity {
    /// Bit p is set if p is a proper divisor of the order.
    divisors: u64,
    /// Those that divide no other.
    greatest_divisors: u64,
    /// A prefix that ends in this many zeros is too short for the tables, or may be half a block.
    trailing_zeros: usize,
}

impl Regularity {
    pub const BLANK: Self = Self { divisors: 0, greatest_divisors: 0, trailing_zeros: 0 };

    pub fn new(order: usize) -> Self {
        let divisors_of = |number: usize| {
            (1..number).filter(|p| number % p == 0).fold(0u64, |all, p| all | (1 << p))
        };
        let divisors = divisors_of(order);
        let lesser = (1..order).filter(|p| order % p == 0).fold(0, |all, p| all | divisors_of(p));
        let largest = divisors.ilog2() as usize;
        let trailing_zeros = zeros_too_many_for_tables(order).min(order + 1 - FREE_BITS - largest);
        Self { divisors, greatest_divisors: divisors & !lesser, trailing_zeros }
    }

    #[inline(always)]
    pub fn holds(self, prefix: Prefix) -> bool {
        ((self.divisors >> prefix.period()) & 1 == 0)
            & (prefix.trailing_zeros() < self.trailing_zeros)
    }
}
