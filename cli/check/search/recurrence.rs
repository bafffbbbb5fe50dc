//! The polynomials that some bits obey, by Berlekamp and Massey's algorithm.
//!
//! One wrong bit spoils it, so it is run on many short stretches. The checker judges the results.

use std::collections::BTreeSet;

use crseq::Rule;

use crate::pattern::Pattern;

/// Twice the highest degree settles a polynomial, and 34 bits more must obey it. At 1% errors,
/// one such stretch in five is clean.
const STRETCH_SIZE: usize = 20;

/// Each primitive polynomial that a stretch obeys, in either polarity.
pub fn patterns(packed: &[u8]) -> impl Iterator<Item = Pattern> + use<> {
    // From the end, since a lead-in comes first. The last byte may not be full.
    let stretches = packed[..packed.len().saturating_sub(1)].rchunks(STRETCH_SIZE);
    let found = stretches.flat_map(|bytes| [0, 0xff].map(|flip| shortest(bytes, flip)));
    found.flatten().collect::<BTreeSet<_>>().into_iter().filter_map(|terms| {
        let lags = (0..64).filter(|lag| terms >> lag & 1 == 1);
        let text = lags.map(|lag| format!("x^{lag}")).collect::<Vec<_>>().join("+");
        Pattern::new(terms.ilog2(), Rule::Prbs, Some(&text)).ok()
    })
}

/// The shortest recurrence, with bit k for the lag k, if it is short enough to mean something.
fn shortest(bytes: &[u8], flip: u8) -> Option<u64> {
    let bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |at| (byte ^ flip) >> at & 1));
    // `mend` is the recurrence from before the last growth, moved on to the present bit.
    let (mut terms, mut mend, mut length, mut recent) = (1u64, 1u64, 0, 0u64);
    for (index, bit) in bits.enumerate() {
        (recent, mend) = (recent << 1 | u64::from(bit), mend << 1);
        if (recent & terms).count_ones() % 2 == 1 {
            let mended = terms ^ mend;
            if 2 * length <= index {
                (length, mend) = (Some(index + 1 - length).filter(|&length| length < 64)?, terms);
            }
            terms = mended;
        }
    }
    (terms.ilog2() as usize == length && 2 * length + 32 <= 8 * bytes.len()).then_some(terms)
}
