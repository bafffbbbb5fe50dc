//! Why a capture did not lock, or has many errors: looks in its head for a faulty lane, then tries
//! the search on it, as it was read and in other ways.

mod lanes;

use crseq::{CaptureChecker, CaptureOptions, Checker, Rule};

use super::search::{self, Search};
use crate::{
    input::{Capture, Input, Reading},
    pattern::Pattern,
};

/// The bits of a reading that are searched, summed over the candidates. It leaves each of all the
/// candidates three times what a lock can take.
const SEARCHED_BITS: usize = 1 << 19;
/// A steady lock has at least this many bits for each slip or loss.
const BITS_PER_BREAK: usize = 4096;

/// Two or more jumps back by the same long way, and no other slip, are the seams of a memory.
pub fn loop_length(checker: &Checker) -> Option<String> {
    let counts = checker.report();
    let length = counts.bits_inserted.checked_div(counts.slips)?;
    let is_regular = counts.slips > 1
        && counts.bits_dropped + counts.unsized_slips == 0
        && length >= checker.rule().bits_to_lock(checker.order())
        && counts.bits_checked.abs_diff(counts.bits_inserted) <= length
        && counts.bits_inserted % counts.slips == 0;
    is_regular.then(|| format!("if the sender replays a memory, give --loop {length}"))
}

/// `pattern` is the one that was checked, if any.
pub fn find(pattern: Option<&Pattern>, input: &Input, capture: &Capture) -> Option<String> {
    // Rules share stretches of their streams, so with a faulty lane another could seem to fit.
    let lanes = pattern.and_then(|pattern| lanes::find(pattern, input, capture));
    lanes.or_else(|| misreading(pattern, input, capture))
}

fn misreading(pattern: Option<&Pattern>, input: &Input, capture: &Capture) -> Option<String> {
    let readings = input.readings(capture);
    let [as_given, ..] = &readings[..] else { return None };

    // To save time, other orders of our rules are tried only on the two likeliest readings.
    let all = search::candidates(pattern);
    let best = match pattern {
        Some(pattern) => best_fit(&pattern.under_each_rule().collect::<Vec<_>>(), &readings)
            .or_else(|| best_fit(&all, readings.get(..2)?)),
        None => best_fit(&all, &readings),
    };

    let Some((other, reading)) = best else {
        let (rule, order) =
            pattern.map_or((Rule::Prbs, 3), |pattern| (pattern.rule, pattern.order));
        let (found, needed) = (capture.summary.bit_count, rule.bits_to_lock(order));
        let is_short = (found < needed)
            .then(|| format!("a lock can take {needed} bits, and there are only {found}"));
        return input.suspicion(capture).or(is_short).or_else(|| input.guessed_rate(capture));
    };
    let mut changes = pattern.map_or(vec![other.name()], |pattern| pattern.changes_to(&other));
    changes.extend((reading.flags != as_given.flags).then(|| reading.flags.clone()));
    (!changes.is_empty()).then(|| format!("it would lock with {}", changes.join(" and ")))
}

/// Of the patterns that the search finds at the end of each reading, the first with the fewest faults.
fn best_fit<'a>(patterns: &[Pattern], readings: &'a [Reading]) -> Option<(Pattern, &'a Reading)> {
    let found = readings.iter().filter_map(|reading| {
        let start = reading.bit_count.saturating_sub(SEARCHED_BITS / patterns.len()) / 8;
        let mut search = Search::new(patterns.into());
        search.push(&reading.packed[start..], reading.bit_count - 8 * start).ok()?;
        Some(search.finish().ok()?.into_iter().map(move |pattern| (pattern, reading)))
    });
    let fits = found.flatten().filter_map(|fit| Some((faults_if_steady(&fit.0, fit.1)?, fit)));
    fits.min_by_key(|(faults, _)| *faults).map(|(_, fit)| fit)
}

/// The breaks and the unexplained bits, if the lock holds over half of the bits that are not idle.
fn faults_if_steady(pattern: &Pattern, reading: &Reading) -> Option<(u64, u64)> {
    let mut checker =
        CaptureChecker::new(pattern.checker().ok()?, &CaptureOptions::default()).ok()?;
    for start in (0..reading.bit_count).step_by(BITS_PER_BREAK) {
        let count = BITS_PER_BREAK.min(reading.bit_count - start);
        checker.feed(&reading.packed[start / 8..], count, &mut |_| {}).ok()?;
        // Long slips are slow to measure, so it stops at the first one too many.
        (checker.report().slips <= (reading.bit_count / BITS_PER_BREAK) as u64).then_some(())?;
    }
    let outcome = checker.finish(&mut |_| {}).ok()?;
    let counts = outcome.checker.report();
    let (breaks, active) = (counts.slips + counts.lock_losses, counts.bits_seen - counts.idle_bits);
    let is_steady = counts.locked
        && 2 * counts.bits_checked >= active
        && 5 * counts.bit_errors < counts.bits_checked
        && breaks <= counts.bits_checked / BITS_PER_BREAK as u64;
    is_steady.then_some((breaks, counts.bit_errors + active - counts.bits_checked))
}
