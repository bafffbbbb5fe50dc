//! The verdict on a link

use super::{
    basics::crseq_status,
    boundary::{Output, guard},
    checker::crseq_checker,
    handle::value,
};
use crate::{Verdict, error_rate_bound};
use core::ffi::c_char;

/// The checker has never locked. No other failure comes with this one.
pub const CRSEQ_FAIL_NOT_FOUND: u32 = 1;
/// The pattern vanished or changed polarity.
pub const CRSEQ_FAIL_LOCK_LOST: u32 = 2;
/// Bits were dropped, inserted or repeated.
pub const CRSEQ_FAIL_SLIPPED: u32 = 4;
/// More than 256 bits before the pattern were neither checked nor an idle line. To allow a long
/// preamble, or noise before the transmitter starts, ignore this flag.
pub const CRSEQ_FAIL_UNCHECKED: u32 = 8;
/// The error rate is above the limit.
pub const CRSEQ_FAIL_ERRORS: u32 = 16;
/// The error rate is within the limit, but its upper bound is not, or no bit has been checked since
/// a clear. More bits may mend that.
pub const CRSEQ_FAIL_TOO_SHORT: u32 = 32;

/// Judges the bits fed so far. `*failures` is 0 for a pass, and else `CRSEQ_FAIL_` flags.
///
/// A `max_error_rate` of 0 allows no error. With any other, up to 1, the bound of
/// `crseq_error_rate_bound` at this `confidence`, such as 0.95, must be within it. Either polarity
/// passes. A later version may add flags.
///
/// A pass with no errors allowed means that the stream is exactly the pattern from some bit on. At
/// most 256 bits before that are not idle, and none lie in a stretch of the pattern of `order` + 24
/// bits, unless that is idle or nearly constant. docs/checker.md defines those words.
///
/// Errors: ERROR_RATE_OUT_OF_RANGE, CONFIDENCE_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_verdict(
    c: *const crseq_checker,
    max_error_rate: f64,
    confidence: f64,
    failures: *mut u32,
) -> crseq_status {
    guard(|| {
        // SAFETY: `c` is live and not being changed, and `failures` may be written.
        let (checker, failures) = unsafe { (value(c)?, Output::new(failures)?) };
        failures.set_from(checker.verdict(max_error_rate, confidence).map(|verdict| verdict.flags))
    })
}

/// Returns a sentence for the lowest `CRSEQ_FAIL_` flag in `failures`, or "pass" for 0.
///
/// `failures &= failures - 1` clears that flag. The string is static and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn crseq_failure_message(failures: u32) -> *const c_char {
    match (Verdict { flags: failures }).failures().next() {
        Some(failure) => failure.c_message(),
        None if failures == 0 => c"pass",
        None => c"unknown failure; pass flags that crseq_checker_verdict gave",
    }
    .as_ptr()
}

/// Gives the error rate that `errors` in `bits` stay below, with a confidence above 0 and below 1.
///
/// It is the one-sided Poisson limit, and at most 1. It assumes that errors are independent, so it
/// is too low for a link whose errors come in bursts.
///
/// Errors: CONFIDENCE_OUT_OF_RANGE, COUNT_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_error_rate_bound(
    errors: u64,
    bits: u64,
    confidence: f64,
    bound: *mut f64,
) -> crseq_status {
    // SAFETY: `bound` may be written.
    guard(|| unsafe { Output::new(bound) }?.set_from(error_rate_bound(errors, bits, confidence)))
}
