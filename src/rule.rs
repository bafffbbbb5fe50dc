//! The successor rules, as their sources state them. Every engine is a faster way to these bits.
//!
//! A window is a first bit and a *tail* of n - 1 bits. The bit after the window repeats its first
//! bit, unless the rule *flips* at that tail. The *join* is the paper's vector d.

mod lift;

pub(crate) use lift::{Exponents, Lift, repeated};

use crate::{
    Rule,
    bits::{self, BitString, Short, View},
    params::Params,
    polynomial::Polynomial,
};
use core::cmp::Ordering::{Equal, Greater, Less};

/// Theorem 2.6.
pub(crate) fn pcr3_flips<S: BitString>(tail: S, join: S) -> bool {
    match tail.weight().cmp(&(tail.len() / 2)) {
        Less => tail.then(1).is_necklace(),
        Equal => tail == join,
        Greater => tail.cr().then(1).is_necklace(),
    }
}

/// Theorem 2.8.
pub(crate) fn pcr4_flips<S: BitString>(tail: S, join: S) -> bool {
    match tail.weight().cmp(&(tail.len() / 2)) {
        Less => tail.cr().after(0).is_necklace(),
        Equal => tail == join,
        Greater => tail.after(0).is_necklace(),
    }
}

/// Lemma 2.3.
pub(crate) fn plain_flips<S: BitString>(tail: S) -> bool {
    tail.cr().then(1).is_necklace()
}

/// The balanced rule, which `docs/balanced.md` builds on Lemmas 3.2 and 3.3.
///
/// It *coasts*: it picks the bit that makes the image of the stream under g follow Theorem 2.6 at
/// order 5, with no join. But it picks the other bit at the join, the gates and the link.
pub(crate) fn balanced_flips(tail: Short, join: Short) -> bool {
    let lift = Lift::of(tail.len() + 1);
    // The six bits of the image of the tail between two zeros. A one at either end changes the bit
    // at that end alone.
    let image = lift.image(tail.after(0).word);
    let (image_tail, no_join) = (Short::new(image << 1, 4), Short::new(0, 4));
    let coasting_flips = pcr3_flips(image_tail, no_join) != (image >> 63 != (image >> 58) & 1);
    coasting_flips != (tail == join || lift.marks(tail) || lift.marks(tail.cr()))
}

/// The longest lag is the window's first bit, and the others lie in the tail.
fn prbs_flips(tail: Short, polynomial: Polynomial) -> bool {
    let newest_lowest = tail.word >> (64 - tail.len());
    (newest_lowest & (polynomial.0 >> 1)).count_ones() % 2 == 1
}

/// The bit after the window at index `start` of `bytes`, which hold the stream or its inverse.
pub(crate) fn successor(params: &Params, bytes: &[u8], start: usize, inverted: bool) -> bool {
    let tail = View::new(bytes, start + 1, params.order - 1, inverted);
    let join = View::new(&params.join, 0, params.order - 1, false);
    let flips = match params.built_rule() {
        Rule::Pcr3 => pcr3_flips(tail, join),
        Rule::Pcr4 => pcr4_flips(tail, join),
        Rule::Plain => plain_flips(tail),
        Rule::Balanced => balanced_flips(tail.short(), join.short()),
        Rule::Prbs => prbs_flips(tail.short(), params.polynomial),
    };
    bits::get(bytes, start) != flips
}
