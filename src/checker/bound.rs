//! The upper bound on an error rate: the one-sided Poisson limit.
//!
//! It is the mean at which more errors than were counted would come with the given confidence. For
//! no errors at 95%, e^-mean = 0.05, so the mean is 2.996 and the bound 2.996 over the bits.
//!
//! Only the four basic operations are used, so that the library needs no maths library.

use crate::Error;

/// Sums take time in the root of the count. Past this count, the quantile of the normal
/// distribution that fits here is carried over, which is right to eight digits.
const MAX_SUMMED: u64 = 10_000;

/// The error rate that `errors` in `bits` stay below, with a confidence above 0 and below 1.
///
/// It assumes that errors are independent, so it is too low for a link whose errors come in bursts.
///
/// ```
/// let bound = crseq::error_rate_bound(0, 1_000_000, 0.95)?;
/// assert_eq!(format!("{bound:.3e}"), "2.996e-6");
/// # Ok::<(), crseq::Error>(())
/// ```
pub fn error_rate_bound(errors: u64, bits: u64, confidence: f64) -> Result<f64, Error> {
    check_confidence(confidence)?;
    if bits == 0 || errors > bits {
        return Err(Error::CountOutOfRange);
    }
    // These are the normal quantiles of all confidences that an `f64` can hold.
    let (summed, mut low, mut high) = (errors.min(MAX_SUMMED), -40.0, 10.0);
    for _ in 0..64 {
        let middle = (low + high) / 2.0;
        let [at_most, more] = odds(summed, mean_at(summed, middle));
        if more * (1.0 - confidence) < at_most * confidence { low = middle } else { high = middle }
    }
    let bound = mean_at(errors, high) / bits as f64;
    Ok(if bound < 1.0 { bound } else { 1.0 })
}

pub(super) fn check_confidence(confidence: f64) -> Result<(), Error> {
    if confidence > 0.0 && confidence < 1.0 { Ok(()) } else { Err(Error::ConfidenceOutOfRange) }
}

/// Wilson and Hilferty's approximation to the limit, for a quantile of the normal distribution.
fn mean_at(errors: u64, quantile: f64) -> f64 {
    let shape = errors as f64 + 1.0;
    // Newton's method halves its guess until it is near the root, which is at most 2^32.
    let root = (0..40).fold(shape, |guess, _| (guess + shape / guess) / 2.0);
    let base = 1.0 - 1.0 / (9.0 * shape) + quantile / (3.0 * root);
    if base > 0.0 { shape * base * base * base } else { 0.0 }
}

/// The chances of at most `errors` and of more, as multiples of the chance of exactly `errors`.
fn odds(errors: u64, mean: f64) -> [f64; 2] {
    fn series(factors: impl Iterator<Item = f64>) -> f64 {
        let (mut term, mut sum) = (1.0, 0.0);
        for factor in factors {
            term *= factor;
            if term <= sum * f64::EPSILON {
                break;
            }
            sum += term;
        }
        sum
    }
    [
        1.0 + series((1..=errors).rev().map(|count| count as f64 / mean)),
        series((errors + 1..).map(|count| mean / count as f64)),
    ]
}
