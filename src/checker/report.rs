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

    /// As [`Self::add`], for groups of 32 bits, and it tells nobody. The errors of a group are all of
    /// one burst, so only its first and its last count.
    #[inline(always)]
    pub fn add_dense(&mut self, groups: impl Iterator<Item = u32>) {
        const _: () = assert!(Report::BURST_GAP == 32);
        // The right bits that end the last group, and the length of the burst or the error before.
        let mut right = if self.bit_errors > 0 { self.right_run().min(32) as i64 } else { 32 };
        let mut length = (self.last_error - self.burst_start + 1) as i64;
        let (mut errors, mut longest, mut end) = (0, 1, self.index);
        // A burst is counted as it ends, so the one under way is taken off first.
        let mut bursts = -i64::from(length > 1);
        let mut after_last = self.last_error + 1;
        for wrong in groups {
            let (before, after) =
                (i64::from(wrong.leading_zeros()), i64::from(wrong.trailing_zeros()));
            let is_near = right + before < 32;
            bursts += i64::from(!is_near & (length > 1));
            length = 32 - after + if is_near { length + right } else { -before };
            (right, longest, end) = (after, longest.max(length), end + 32);
            after_last = if wrong == 0 { after_last } else { end - after as u64 };
            errors += u64::from(wrong.count_ones());
        }
        self.bursts += (bursts + i64::from(length > 1)) as u64;
        self.longest_burst = self.longest_burst.max(if longest > 1 { longest as u64 } else { 0 });
        (self.last_error, self.burst_start) = (after_last - 1, after_last - length.max(1) as u64);
        self.bit_errors += errors;
        self.add_right(end - self.index);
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
