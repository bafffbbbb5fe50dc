//! The counters.

use super::events::{Listener, Slip};
use crate::bits::ones;

/// What a [`Checker`](super::Checker) has seen since it was made, reset or cleared.
///
/// Errors are counted at once. If they turn out to come from a slip or a dead line, they are taken
/// back with the bits among which they fell, so the counts of bits checked, errors and bursts can go
/// down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Report {
    /// The checker is following the pattern now.
    pub locked: bool,
    /// The pattern was inverted at the last lock.
    pub inverted: bool,
    /// All bits fed.
    pub bits_seen: u64,
    /// The bits that were compared with the pattern. The error rate is `bit_errors` over this.
    pub bits_checked: u64,
    /// The checked bits that were wrong.
    pub bit_errors: u64,
    /// The times that bits were dropped, inserted or repeated.
    pub slips: u64,
    /// The times that the pattern vanished or changed polarity. A loss to noise becomes a slip if
    /// the pattern goes on from where it stopped within 10,000 bits.
    pub lock_losses: u64,
    /// The bits that slips dropped.
    pub bits_dropped: u64,
    /// The bits that slips inserted or repeated.
    pub bits_inserted: u64,
    /// The slips that were too long to measure, which those two totals leave out.
    pub unsized_slips: u64,
    /// The groups of two or more errors with fewer than 32 right bits between neighbours.
    pub bursts: u64,
    /// The greatest length of a burst, from its first error to its last.
    pub longest_burst: u64,
    /// No error before this index will be added or taken back.
    pub bits_settled: u64,
    /// The checked bits before `bits_settled`. It never falls, except at a reset or a clear.
    pub settled_checked: u64,
    /// The wrong bits among those. It never falls either.
    pub settled_errors: u64,
    /// The idle bits before the first checked one. Any others before it were a preamble or noise.
    pub idle_bits: u64,
}

impl Report {
    /// Errors with fewer right bits than this between them belong to one burst.
    pub const BURST_GAP: u64 = 32;
}

/// The counts that can be taken back, as they stand at one index of the stream.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub index: u64,
    pub bits_checked: u64,
    pub bit_errors: u64,
    pub bursts: u64,
    pub longest_burst: u64,
    /// The indices of the last error, and of the first of its burst or itself.
    last_error: u64,
    burst_start: u64,
}

impl Tally {
    pub const BLANK: Self = Self {
        index: 0,
        bits_checked: 0,
        bit_errors: 0,
        bursts: 0,
        longest_burst: 0,
        last_error: 0,
        burst_start: 0,
    };

    /// Zeroes the counts, and stays at its index.
    pub fn clear(&mut self) {
        (self.bits_checked, self.bit_errors, self.bursts, self.longest_burst) = (0, 0, 0, 0);
    }

    pub fn add_right(&mut self, count: u64) {
        self.index += count;
        self.bits_checked += count;
    }

    /// Adds `count` bits, of which `wrong` marks the errors from its top down.
    pub fn add(&mut self, wrong: u64, count: u64, listener: &mut dyn Listener) {
        for offset in ones(wrong) {
            self.add_error(self.index + offset);
            listener.error(self.index + offset);
        }
        self.add_right(count);
    }

    /// It has no branch, since errors fall where no processor can foresee.
    #[inline(always)]
    pub fn add_error(&mut self, index: u64) {
        let is_near = (self.bit_errors > 0) & (index - self.last_error <= Report::BURST_GAP);
        self.bursts += u64::from(is_near & (self.last_error == self.burst_start));
        let span = (index - self.burst_start) * u64::from(is_near);
        self.longest_burst = self.longest_burst.max(span + u64::from(is_near));
        self.burst_start = index - span;
        self.last_error = index;
        self.bit_errors += 1;
    }

    /// The bits since the last error, if there has been one.
    pub fn right_run(&self) -> u64 {
        self.index - self.last_error - 1
    }
}

/// The slips and lock losses.
#[derive(Clone, Copy)]
pub(super) struct Breaks {
    pub slips: u64,
    pub lock_losses: u64,
    pub bits_dropped: u64,
    pub bits_inserted: u64,
    pub unsized_slips: u64,
    /// It means nothing until there are `slips`. A `None` would not be all zeros.
    pub last_slip: Slip,
}

impl Breaks {
    pub const BLANK: Self = Self {
        slips: 0,
        lock_losses: 0,
        bits_dropped: 0,
        bits_inserted: 0,
        unsized_slips: 0,
        last_slip: Slip { size: None, windows: [0; 2] },
    };

    /// Adds a slip, or else a loss.
    pub fn add(&mut self, slip: Option<Slip>) {
        let Some(slip) = slip else { return self.lock_losses += 1 };
        (self.slips, self.last_slip) = (self.slips + 1, slip);
        let (total, amount) = match slip.size {
            Some(size @ 0..) => (&mut self.bits_dropped, size.unsigned_abs()),
            Some(size) => (&mut self.bits_inserted, size.unsigned_abs()),
            None => (&mut self.unsized_slips, 1),
        };
        *total = total.saturating_add(amount);
    }
}
