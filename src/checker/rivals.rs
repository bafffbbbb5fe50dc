//! Whether a PRBS window that fits its past is the true one.
//!
//! Two alignments of a PRBS differ by the PRBS itself, and that can be sparse for hundreds of bits.
//! So a window with a wrong bit fits far better than noise, and so does a dead line with one. But
//! its errors are *echoes*: the recurrence predicts them from the errors before. Under x^7+x^6+1:
//!
//! ```text
//! x.....xx....x.x...xxxx   a window with a wrong bit: each error after the first is an echo
//! x..x.......x....x....x   real errors, which strike a predicted place as seldom as any other
//! ```

use super::{reference::Alignment, tuning::SHORT_SEGMENT};

/// A dead line must have this many errors more than the window.
const LEAD: u32 = 16;
/// The windows of past that decide, with no error and with some. Under the slowest trinomials, any
/// other alignment differs in 4 and in about 80 of those bits.
const CLEAN_WINDOWS: u64 = 4;
const NOISY_WINDOWS: u64 = 16;

/// Whether the `span` bits before the window, or the last of them, fit it better than a dead line,
/// and have echoes at no more than a quarter of the places predicted.
pub(super) fn beats_its_rivals(scratch: &mut Alignment, span: u64) -> bool {
    let (order, backwards) = (scratch.order(), scratch.params().polynomial.reciprocal());
    let (mut errors, mut ones, mut predicted, mut echoes) = (0, 0, 0, 0);
    // A bit for each wrong one, the last lowest.
    let mut marks = 0u128;
    for done in (SHORT_SEGMENT..=span).step_by(SHORT_SEGMENT as usize) {
        ones += (scratch.received.word_before(scratch.index) >> (64 - SHORT_SEGMENT)).count_ones();
        let wrong = scratch.compare(true, SHORT_SEGMENT) >> (64 - SHORT_SEGMENT);
        marks = (marks << SHORT_SEGMENT) | u128::from(wrong);
        let places = backwards.lags().fold(0, |places, lag| places ^ (marks >> lag) as u64);
        errors += wrong.count_ones();
        predicted += (places << (64 - SHORT_SEGMENT)).count_ones();
        echoes += (places & wrong).count_ones();
        if done >= order * if errors == 0 { CLEAN_WINDOWS } else { NOISY_WINDOWS }
            && errors + LEAD <= ones.min(done as u32 - ones)
        {
            return 4 * echoes <= predicted;
        }
    }
    false
}
