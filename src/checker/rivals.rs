//! Whether a PRBS window fits its past better than the windows that are nearly the same.
//!
//! Two alignments of a PRBS differ by the PRBS itself, and that can be sparse for hundreds of bits.
//! So a window with a wrong bit fits far better than noise, and so does a dead line with one:
//!
//! ```text
//! x.x.x.x......x...x........x.x.........x.. [ .....x. ]   the errors of a window with a wrong bit
//! ...x........x.......x...x.........x...... [ ....... ]   as many real errors
//! ```
//!
//! The first kind lies on the *response* to a single one, at some shift. Real errors take no more of
//! those places than of any others.

use super::{
    hunt::{MAX_TRIAL, Run},
    reference::Alignment,
};
use crate::bits::{MAX_WORD_ORDER, first};

/// A dead line must have this many errors more than the window. Even at 20% errors, a dead line
/// falls so far behind once in 4^24 tries.
const LEAD: u64 = 24;
/// The windows of past that decide, with no error and with some. Under the slowest polynomials, any
/// other alignment differs in 4 and in 80 bits of those.
const CLEAN_WINDOWS: u64 = 4;
const NOISY_WINDOWS: u64 = 16;

const _: () = assert!(NOISY_WINDOWS * MAX_WORD_ORDER as u64 <= MAX_TRIAL);

/// `span` bits before the window may be asked.
pub(super) fn beats_its_rivals(scratch: &mut Alignment, window: Run, span: u64) -> bool {
    scratch.try_window(window.start, window.inverted);
    let (order, mut wrong) = (scratch.order(), [0; MAX_TRIAL as usize / 64]);
    let (mut done, mut errors, mut ones) = (0, 0, 0);
    while done < span {
        let (count, words) = ((span - done).min(64), done as usize / 64);
        let received = scratch.received.word_before(scratch.index) & first(count);
        wrong[words] = scratch.compare(true, count);
        errors += u64::from(wrong[words].count_ones());
        ones += u64::from(received.count_ones());
        done += count;
        let enough = order * if errors == 0 { CLEAN_WINDOWS } else { NOISY_WINDOWS };
        if done >= enough && errors + LEAD <= ones.min(done - ones) {
            return errors == 0 || is_spread_evenly(scratch, &wrong, done);
        }
    }
    false
}

/// Whether at each shift no more than a quarter of the response's places are wrong.
fn is_spread_evenly(alignment: &Alignment, wrong: &[u64], length: u64) -> bool {
    let (backwards, order) = (alignment.params().polynomial.reciprocal(), alignment.order());
    let mut window = 1 << (64 - order);
    let mut spare = [0i16; MAX_WORD_ORDER];
    for (&wrong, done) in wrong.iter().zip((0..length).step_by(64)) {
        let word = backwards.next_word(window);
        for (spare, shift) in spare.iter_mut().zip(0..order) {
            let places = ((window << (order - shift)) | (word >> shift)) & first(length - done);
            *spare += places.count_ones() as i16 - 4 * (places & wrong).count_ones() as i16;
        }
        window = word << (64 - order);
    }
    spare.iter().all(|&spare| spare >= 0)
}
