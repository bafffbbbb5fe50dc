//! A quick look at many windows in doubt, which spares most of them the slow test for a lock.
//!
//! A window is asked for up to 64 bits before it, in both polarities. It is *suspect* only if it gets
//! fewer of those and its own wrong than the reference does:
//!
//! ```text
//! reference  ...x.......x....[..x..x.]      reference  .x.x...x.x...x.x[...x.x.]
//! window     x.xx.x.xx..x.x.x[.......]      window     ................[.......]
//!            errors, and no slip                       suspect: a slip with few errors
//! ```

use super::{Checker, tuning::EVIDENCE};
use crate::{
    bits::{first, word_at},
    engine::GUESSES,
    kernel::{Instructions, Task},
    stream::Stream,
};

/// No look goes further back than this from the end of a window.
pub(super) const SPAN: usize = 128;

impl Checker {
    /// Whether the last window is suspect. In firmware, every one is.
    pub(super) fn is_suspect(&self) -> bool {
        if !cfg!(feature = "fast") {
            return true;
        }
        let stream = &self.reference.stream;
        let received = self.history.received(stream, None, self.seen).since(self.hunt.start);
        let before = |back| received.word_before(self.seen.saturating_sub(back)).reverse_bits();
        let last = [before(64).to_be_bytes(), before(0).to_be_bytes()];
        let (received, wrong, ends) = (last.as_flattened(), &self.last_wrong, &[SPAN as u16]);
        stream.kernel.run_up_to_avx2(FirstSuspect { stream, received, wrong, ends }).is_some()
    }
}

/// Finds the first of up to [`GUESSES`] ends at which a suspect window ends. Under a rule that cannot
/// be guessed, every window is suspect.
pub(super) struct FirstSuspect<'a> {
    pub stream: &'a Stream,
    pub received: &'a [u8],
    /// Marks the reference's errors among those bits.
    pub wrong: &'a [u8],
    pub ends: &'a [u16],
}

impl Task for FirstSuspect<'_> {
    type Output = Option<u16>;

    #[inline(always)]
    fn run(self, _: impl Instructions) -> Option<u16> {
        let Self { stream, received, wrong, ends } = self;
        let Some(guesser) = stream.guesser() else { return ends.first().copied() };
        let (mut words, mut errors) = ([[0; 8]; 2 * GUESSES], [0; GUESSES]);
        let (order, mut count) = (stream.params.order, 0);
        // A lock needs at least these bits before its window, so they have come since the doubt began.
        let depth = (EVIDENCE as usize + order).min(64);
        for &end in ends.iter().take(GUESSES) {
            let (last, before) = (usize::from(end) - 64, usize::from(end) - 64 - order);
            let in_window = word_at(wrong, last) << (64 - order);
            errors[count] =
                (word_at(wrong, before) << (64 - depth)).count_ones() + in_window.count_ones();
            // A guess knows nothing of flips, so it has no say where a quarter of the bits are wrong.
            if 4 * errors[count] as usize >= depth + order {
                break;
            }
            words[count] = word_at(received, last).to_be_bytes();
            words[GUESSES + count] = word_at(received, before).to_be_bytes();
            count += 1;
        }
        if count > 0 {
            // The mirror runs forward over the bits before a window.
            let mut mirrored = [[0; 8]; 2 * GUESSES];
            stream.kernel.copy_reversed(words.as_flattened(), 0, 0xff, mirrored.as_flattened_mut());
            let windows = core::array::from_fn(|at| u64::from_le_bytes(mirrored[at]));
            let [normal, inverted] = guesser.guess(stream.kernel, &windows);
            let fits_worse = |&at: &usize| {
                let before = u64::from_le_bytes(mirrored[GUESSES + at]);
                let missed = [normal[at], !inverted[at]]
                    .map(|bits| ((bits ^ before) & first(depth as u64)).count_ones());
                missed[0].min(missed[1]) >= errors[at]
            };
            count = (0..count).take_while(fits_worse).count();
        }
        ends.get(count).copied()
    }
}
