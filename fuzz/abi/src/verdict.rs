//! The verdict, held against the report, and the bound on any counts.

use crate::{c::*, checker::Report, handle::Owner, input::Input};
use crseq::{Error, Failure};
use std::ffi::CStr;

const UNTOUCHED: u32 = u32::MAX;

/// Both `owners` have the `report`.
pub fn check(input: &mut Input, owners: [&Owner; 2], report: Report, is_cleared: bool) {
    let [locked, _, seen, checked, errors, slips, losses, ..] = report;
    let (limit, confidence) = (input.probability(), input.probability());
    let [any_errors, any_bits] = [(); 2].map(|()| input.word() >> input.below(64));
    bound(any_errors, any_bits, confidence);

    let faults =
        [(!(0.0..=1.0).contains(&limit), Error::ErrorRateOutOfRange), confidence_fault(confidence)];
    let [verdict, twins] = owners.map(|owner| {
        let mut flags = UNTOUCHED;
        // SAFETY: the handle is live, and the output is valid.
        let status = unsafe { crseq_checker_verdict(owner.handle, limit, confidence, &mut flags) };
        assert_eq!(succeeded(status, &faults), flags != UNTOUCHED);
        (status == 0).then_some(flags)
    });
    assert_eq!(verdict, twins);
    let Some(flags) = verdict else { return };

    let flag = |failure: Failure, holds: bool| if holds { failure as u32 } else { 0 };
    let has_errors = errors as f64 / checked as f64 > limit;
    let is_unproven =
        bound(errors, checked, confidence).is_none_or(|bound| limit > 0.0 && bound > limit);
    let expected = if locked == 0 && losses == 0 {
        Failure::NotFound as u32
    } else {
        // The report does not say where the unchecked bits lie, so it can only rule that flag out.
        flag(Failure::Unchecked, seen - checked > 256 && !is_cleared) & flags
            | flag(Failure::LockLost, losses > 0)
            | flag(Failure::Slipped, slips > 0)
            | flag(Failure::Errors, has_errors)
            | flag(Failure::TooShort, is_unproven && !has_errors)
    };
    assert_eq!(flags, expected, "{report:?} within {limit} at {confidence}");
    for flags in [flags, input.word() as u32] {
        // SAFETY: every message is a static string.
        assert_eq!(unsafe { CStr::from_ptr(crseq_failure_message(flags)) } == c"pass", flags == 0);
    }
}

fn confidence_fault(confidence: f64) -> (bool, Error) {
    (!(confidence > 0.0 && confidence < 1.0), Error::ConfidenceOutOfRange)
}

fn bound(errors: u64, bits: u64, confidence: f64) -> Option<f64> {
    let mut bound = f64::NAN;
    // SAFETY: the output is valid.
    let status = unsafe { crseq_error_rate_bound(errors, bits, confidence, &mut bound) };
    let count_fault = (bits == 0 || errors > bits, Error::CountOutOfRange);
    if !succeeded(status, &[confidence_fault(confidence), count_fault]) {
        assert!(bound.is_nan());
        return None;
    }
    // From the median up, the bound is no lower than the rate itself.
    let least = if confidence >= 0.5 { errors as f64 / bits as f64 * (1.0 - 1e-9) } else { 0.0 };
    assert!((least..=1.0).contains(&bound), "{bound} for {errors} in {bits} at {confidence}");
    Some(bound)
}
