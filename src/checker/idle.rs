//! Stretches in which the line is idle: one word repeats.
//!
//! ```text
//! 0110 1010101010101010101010101010101010 1101
//!    [ idle, with a period of 2 bits      ]
//! ```

use super::history::{MARGIN, Received};
use crate::bits::ones;
use core::ops::Range;

/// The bits of a lead-in that may be *busy*, which is not idle.
pub(super) const MAX_BUSY: u64 = 256;
/// The longest word that counts as idle when it repeats. That covers 64b/66b and 8 x 10 bits.
pub(super) const MAX_PERIOD: u64 = 80;
/// Noise repeats a given word for this long at one place in 2^24, or fewer.
pub(super) const MIN_LENGTH: u64 = 32;
/// A constant run of this many bits at the very start is idle: a byte from a pipeline in reset.
const MIN_FIRST_RUN: u64 = 8;
/// How often a lead-in is asked whether it is idle. A stretch this long is never missed.
pub(super) const STRIDE: u64 = 64;

const _: () = assert!(STRIDE <= MARGIN);

pub(super) struct Idle {
    pub range: Range<u64>,
    pub period: u64,
}

impl Idle {
    /// The idle stretch that holds the bit at `index`, if there is one. A line that repeats a whole
    /// window is idle too, since the paper's sequences nearly do.
    pub fn at(received: &Received, order: u64, index: u64) -> Option<Self> {
        let behind = received.word_before(index + 1);
        let further = received.word_before((index + 1).saturating_sub(64));
        let sides = [(received.word(index), received.word(index + 64)), (behind, further)];
        // Bit p from the top stays set if 16 bits on one side of the index come again p further on.
        let mut periods = 0;
        for (near, far) in sides {
            let side = (u128::from(near) << 64) | u128::from(far);
            let matches = |i: u32| if (near << i) >> 63 == 1 { side << i } else { !side << i };
            periods |= (0..16).fold(u128::MAX >> 1, |periods, i| periods & matches(i));
        }
        let short =
            ones((periods >> 64) as u64).chain(ones(periods as u64).map(|period| 64 + period));
        let window = Some(order).filter(|&order| order > MAX_PERIOD);
        let mut periods = short.take_while(|&period| period <= MAX_PERIOD).chain(window);
        periods.find_map(|period| {
            let starts = [Some(index), index.checked_sub(period)].into_iter().flatten();
            let mut ranges = starts.filter_map(|start| repeats(received, start, period));
            let range =
                ranges.find(|range| range.end - range.start >= MIN_LENGTH.max(4 * period))?;
            Some(Self { range, period })
        })
    }

    /// The bit that breaks a word is a delimiter, as in Ethernet's preamble, and so no error.
    pub fn delimited_end(&self) -> u64 {
        self.range.end + u64::from(self.period > 1)
    }

    /// Where to ask next. A stretch that may go on is asked about again, early enough to be seen whole.
    pub fn resume(&self, received: &Received, earliest: u64) -> u64 {
        let again = self.range.end.saturating_sub(MIN_LENGTH.max(4 * self.period)).max(earliest);
        if self.range.end == received.end { again } else { self.range.end }
    }
}

/// The length of the constant run that starts the stream, if it is in reach and idle. Or else 0.
pub(super) fn first_run(received: &Received) -> u64 {
    repeats(received, 0, 1).map(|run| run.end).filter(|&end| end >= MIN_FIRST_RUN).unwrap_or(0)
}

/// The stretch with this period that holds `index` and `index + period`.
fn repeats(received: &Received, index: u64, period: u64) -> Option<Range<u64>> {
    // What holds for so many bits of a steady stretch holds for all of it.
    const STEADY: u64 = 8 * MAX_PERIOD;
    let last = received.end.saturating_sub(period);
    if !(received.start..last).contains(&index) {
        return None;
    }
    let (mut start, mut end, mut same) = (index, index, 64);
    while same == 64 {
        let differences = received.word(end) ^ received.word(end + period);
        same = u64::from(differences.leading_zeros()).min(last - end);
        end += same;
        if end - index >= STEADY {
            end = received.widen(end - STEADY..end + period).end - period;
        }
    }
    same = if end > index { 64 } else { return None };
    while same == 64 {
        let differences = received.word_before(start) ^ received.word_before(start + period);
        same = u64::from(differences.leading_zeros()).min(start - received.start);
        start -= same;
        if end - start >= STEADY {
            start = received.widen(start..start + STEADY + period).start;
        }
    }
    Some(start..end + period)
}

/// Counts the idle bits of a lead-in of any length, each before it leaves the history.
#[derive(Clone, Copy)]
pub(super) struct IdleCount {
    /// The next index to ask about.
    next: u64,
    /// The idle bits so far, and the index after the last of them.
    bits: u64,
    end: u64,
}

impl IdleCount {
    pub const BLANK: Self = Self { next: 0, bits: 0, end: 0 };

    /// Counts the stretches that start before `limit`, which no lock can now look back past.
    pub fn advance(&mut self, received: &Received, order: u64, limit: u64) {
        if self.next == 0 && limit > 0 {
            self.end = first_run(&received.whole());
            self.bits = self.end;
        }
        while self.next < limit {
            // Counting is slow in noise. Once the verdict is sure, only a whole capture needs it all.
            let may_pass = self.next <= self.bits + STRIDE + MAX_BUSY;
            if self.next < received.start && !may_pass && !received.has_store() {
                self.next = received.start;
                continue;
            }
            // Always the same bits behind, however the stream was cut into calls.
            let near = received.whole().since(self.next.saturating_sub(STRIDE));
            let Some(idle) = Idle::at(&near, order, self.next) else {
                self.next += STRIDE;
                continue;
            };
            self.bits += idle.range.end.saturating_sub(idle.range.start.max(self.end));
            self.end = self.end.max(idle.range.end);
            self.next = idle.resume(received, self.next + STRIDE);
        }
    }

    /// The idle bits before `index`, to which it has advanced.
    pub fn before(&self, index: u64) -> u64 {
        self.bits.saturating_sub(self.end.saturating_sub(index))
    }
}
