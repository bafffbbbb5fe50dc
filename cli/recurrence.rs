//! The polynomials that some bits obey, by Berlekamp and Massey's algorithm.
//!
//! One wrong bit spoils it, so it is run on many short stretches. A polynomial has bit k for the lag k.

use std::collections::BTreeSet;

use crseq::{Error, Rule};

use crate::pattern::Pattern;

/// Twice the highest degree of a PRBS settles a polynomial, and 34 bits more must obey it. At 1%
/// errors, one such stretch in five is clean.
pub const STRETCH_BITS: usize = 160;

pub fn unpack(packed: &[u8]) -> impl Iterator<Item = bool> {
    packed.iter().flat_map(|byte| (0..8).map(move |at| byte << at >= 0x80))
}

/// Each primitive polynomial that a stretch obeys, in either polarity.
pub fn patterns(packed: &[u8]) -> impl Iterator<Item = Pattern> + use<> {
    // From the end, since a lead-in comes first. The last byte may not be full.
    let bits = Vec::from_iter(unpack(&packed[..packed.len().saturating_sub(1)]));
    let found = BTreeSet::from_iter(bits.rchunks(STRETCH_BITS).filter_map(shortest));
    found.into_iter().filter_map(|terms| pattern(terms).ok())
}

pub fn pattern(terms: u128) -> Result<Pattern, Error> {
    Pattern::new(terms.ilog2(), Rule::Prbs, Some(&text(terms)))
}

pub fn text(terms: u128) -> String {
    let term = |lag: usize| ["1", "x"].get(lag).map_or(format!("x^{lag}"), |term| term.to_string());
    Vec::from_iter((0..128).rev().filter(|lag| terms >> lag & 1 == 1).map(term)).join("+")
}

/// The shortest recurrence of the bits or their inverse. Twice its degree in bits settle it, and 32
/// more, or a third of all, must bear it out.
pub fn shortest(bits: &[bool]) -> Option<u128> {
    // `mend` is the recurrence from before the last growth, moved on to the present bit.
    let (mut terms, mut mend, mut length, mut recent) = (1u128, 1u128, 0, 0u128);
    for (index, &bit) in bits.iter().enumerate() {
        (recent, mend) = (recent << 1 | u128::from(bit), mend << 1);
        if (recent & terms).count_ones() % 2 == 1 {
            let mended = terms ^ mend;
            if 2 * length <= index {
                (length, mend) = (Some(index + 1 - length).filter(|&length| length < 128)?, terms);
            }
            terms = mended;
        }
    }
    let is_sure = terms.ilog2() as usize == length;
    // Inverting the bits adds the factor x + 1, once. A running sum divides by it.
    let quotient = (0..7).fold(terms, |sum, step| sum ^ sum << (1 << step));
    let is_inverted = terms.count_ones() % 2 == 0 && quotient.count_ones() % 2 == 1;
    let terms = if is_inverted { quotient } else { terms };
    let spare = (bits.len() / 3).clamp(4, 32);
    (is_sure && 2 * terms.ilog2() as usize + spare <= bits.len()).then_some(terms)
}

/// Only a squared factor divides the derivative too.
pub fn has_square(terms: u128) -> bool {
    let (mut one, mut other) = (terms, terms >> 1 & (u128::MAX / 3));
    while other != 0 {
        one ^= other << (one.ilog2() - other.ilog2());
        (one, other) = (one.max(other), one.min(other));
    }
    one > 1
}
