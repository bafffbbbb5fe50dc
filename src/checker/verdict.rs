//! Whether a link passes, and why not.

use super::{
    Checker,
    bound::{check_confidence, error_rate_bound},
    idle::MAX_BUSY,
};
use crate::Error;
use core::{ffi::CStr, fmt};

/// One reason for which a link fails. Its number is its flag in the C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(u32)]
pub enum Failure {
    /// The checker has never locked. No other failure comes with this one.
    NotFound = 1,
    /// The pattern vanished or changed polarity.
    LockLost = 2,
    /// Bits were dropped, inserted or repeated.
    Slipped = 4,
    /// More than [`Verdict::MAX_UNCHECKED`] bits before the pattern were neither checked nor idle.
    Unchecked = 8,
    /// The error rate is above the limit.
    Errors = 16,
    /// The error rate is within the limit, but its upper bound is not. Or no bit has been checked
    /// since a [clear](Checker::clear).
    TooShort = 32,
}

impl Failure {
    const ALL: [Self; 6] = [
        Self::NotFound,
        Self::LockLost,
        Self::Slipped,
        Self::Unchecked,
        Self::Errors,
        Self::TooShort,
    ];

    pub(crate) fn c_message(self) -> &'static CStr {
        match self {
            Self::NotFound => c"the pattern was not found",
            Self::LockLost => c"the lock was lost",
            Self::Slipped => c"the stream slipped",
            Self::Unchecked => {
                c"more than 256 bits before the pattern were neither checked nor idle"
            }
            Self::Errors => c"more bits are wrong than the limit on the error rate allows",
            Self::TooShort => {
                c"too few bits were checked to show that the error rate is within the limit"
            }
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.c_message().to_str().map_err(|_| fmt::Error)?)
    }
}

/// The failures of a link, from [`Checker::verdict`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[must_use]
pub struct Verdict {
    pub(crate) flags: u32,
}

impl Verdict {
    /// The bits that may come before the pattern, apart from an idle line. It leaves room for a
    /// sync word or a receiver that settles, but for no more damage than that.
    pub const MAX_UNCHECKED: u64 = MAX_BUSY;

    /// Whether there is no failure.
    pub fn passed(self) -> bool {
        self.flags == 0
    }

    /// The failures, in the order of their numbers.
    pub fn failures(self) -> impl Iterator<Item = Failure> {
        Failure::ALL.into_iter().filter(move |&failure| self.flags & failure as u32 != 0)
    }
}

impl fmt::Debug for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.failures()).finish()
    }
}

impl Checker {
    /// Judges the bits fed so far.
    ///
    /// A `max_error_rate` of 0 allows no error. With any other, up to 1, the
    /// [upper bound](error_rate_bound) at this `confidence` must be within it. Either polarity passes.
    ///
    /// ```
    /// use crseq::{Checker, Failure, Format, Generator, Rule};
    ///
    /// let mut line = [0; 1000];
    /// Generator::new(31, Rule::Balanced, None)?.fill(&mut line);
    /// line[500] ^= 0x10;
    ///
    /// let mut checker = Checker::new(31, Rule::Balanced, None)?;
    /// checker.feed(Format::PackedMsb, 8000, &line)?;
    /// assert!(checker.verdict(1e-3, 0.95)?.passed());
    /// assert!(checker.verdict(0.0, 0.95)?.failures().eq([Failure::Errors]));
    /// # Ok::<(), crseq::Error>(())
    /// ```
    pub fn verdict(&self, max_error_rate: f64, confidence: f64) -> Result<Verdict, Error> {
        if !(0.0..=1.0).contains(&max_error_rate) {
            return Err(Error::ErrorRateOutOfRange);
        }
        check_confidence(confidence)?;
        let report = self.report();
        if !self.has_locked() {
            return Ok(Verdict { flags: Failure::NotFound as u32 });
        }
        let (errors, bits) = (report.bit_errors, report.bits_checked);
        let has_errors = errors > 0 && errors as f64 / bits as f64 > max_error_rate;
        let is_unproven =
            |bound: f64| !has_errors && max_error_rate > 0.0 && bound > max_error_rate;
        let is_too_short = error_rate_bound(errors, bits, confidence).map_or(true, is_unproven);
        let flag = |failure: Failure, holds: bool| if holds { failure as u32 } else { 0 };
        let flags = flag(Failure::LockLost, report.lock_losses > 0)
            | flag(Failure::Slipped, report.slips > 0)
            | flag(Failure::Unchecked, self.lead_in.length - report.idle_bits > MAX_BUSY)
            | flag(Failure::Errors, has_errors)
            | flag(Failure::TooShort, is_too_short);
        Ok(Verdict { flags })
    }
}
