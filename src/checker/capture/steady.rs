//! A long idle line, which is *steady*: a word of up to 80 bits repeats, and so do as many bytes.
//!
//! A hunt that has found nothing in it for a whole history will find nothing in more of it. Whole
//! words and segments later it would even be in the same state, so it only has to move its indices.

use super::store::Held;
use crate::checker::{Checker, MAX_LOOK_BACK, idle::MAX_PERIOD, states::State};

/// Fewer bytes are not worth a look at the history.
const MIN_BYTES: usize = 1024;

/// The fewest bytes after which all of `bytes` repeats, if it is steady.
pub(super) fn period_of(bytes: &[u8]) -> Option<usize> {
    let mut periods = (1..=MAX_PERIOD as usize).take_while(|&period| period < bytes.len());
    periods.find(|&period| bytes[period..] == bytes[..bytes.len() - period])
}

impl Checker {
    /// In a hunt, passes some leading bytes if all of them are steady, and returns their number.
    pub(super) fn pass_steady(&mut self, bytes: &[u8], held: &Held) -> usize {
        let start = self.seen.saturating_sub(MAX_LOOK_BACK as u64);
        let has_hunted = self.state == State::Hunting && start > self.hunt.start;
        if !has_hunted || start < held.start() || bytes.len() < MIN_BYTES {
            return 0;
        }
        let mut known = held.bytes(start..self.seen);
        known.extend(&bytes[..MAX_PERIOD as usize]);
        let period = period_of(&known);
        let Some(period) =
            period.filter(|&period| bytes[period..] == bytes[..bytes.len() - period])
        else {
            return 0;
        };
        let segment = self.hunt.segment_length() as usize;
        let bytes_of_whole_segments = segment >> segment.trailing_zeros().min(3);
        let passed = bytes.len() - bytes.len() % (period * bytes_of_whole_segments);
        self.seen += 8 * passed as u64;
        self.history.shift(8 * passed as u64);
        self.hunt.shift(8 * passed as u64);
        self.note_lead_in(Some(held));
        passed
    }
}
