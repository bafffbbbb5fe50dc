//! Why a capture did not lock, or has many errors. It looks in the head for a faulty lane, then
//! tries the search on other readings of it, and last asks what else the bits could be.

mod fits;
mod lanes;
mod structure;

use crseq::{Checker, Report, Rule};

use super::search;
use crate::input::{Capture, Input};
use crate::pattern::Pattern;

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

/// The reason why sliced values that hold `pattern` do not pass, if more of their bits hold one too.
pub fn hidden_bits(pattern: &Pattern, input: &Input, capture: &Capture) -> Option<String> {
    let readings = capture.summary.may_hide_bits.then(|| input.finer_readings(capture))?;
    let give = &fits::fuller(pattern, &readings[0], &readings)?.0.flags;
    Some(format!("one bit of each value was checked, but more of them hold a pattern; give {give}"))
}

/// `pattern` is the one that was checked, if any, and `counts` are its own.
pub fn find(
    pattern: Option<&Pattern>,
    is_auto: bool,
    counts: &Report,
    input: &Input,
    capture: &Capture,
) -> Option<String> {
    let (summary, bits) = (&capture.summary, input.first_bits(capture));
    let stated = summary.width.or(input.options().width).filter(|&width| width > 1);
    let widths = stated.map_or(lanes::COMMON_WIDTHS.to_vec(), |width| vec![width]);
    // Rules share stretches of their streams, so with a faulty lane another could seem to fit.
    let hint = pattern.and_then(|it| lanes::find(it, lanes::THOROUGH, &bits, &widths, summary));
    if fits::is_locked(counts) {
        return (hint.or_else(|| misreading(pattern, counts, input, capture)))
            .or_else(|| input.suspicion(capture))
            .or_else(|| input.guessed_rate(capture));
    }
    let any_lanes = || {
        let others = search::candidates(None).into_iter().rev();
        others.filter(|other| is_auto && other.order > search::MAX_IDLE_ORDER).find_map(|other| {
            let faults = lanes::find(&other, lanes::QUICK, &bits, &widths, summary)?;
            Some(format!("the pattern is {}, and {faults}", other.name()))
        })
    };
    let (rule, order) = pattern.map_or((Rule::Prbs, 3), |pattern| (pattern.rule, pattern.order));
    let (found, needed) = (summary.bit_count, rule.bits_to_lock(order));
    let too_short = format!("a lock can take {needed} bits, and there are only {found}");
    let too_short = (found < needed).then_some(too_short);
    // Where the pattern held for long, a polynomial would only describe it, or an idle line after it.
    let is_other = 5 * counts.bits_checked.saturating_sub(4 * counts.bit_errors) < counts.bits_seen;
    // A register comes before a misreading, since any one of its bits locks.
    (hint.or_else(|| structure::register(&bits)))
        .or_else(|| misreading(pattern, counts, input, capture))
        .or_else(|| input.suspicion(capture))
        .or_else(|| too_short.clone().filter(|_| rule != Rule::Prbs))
        .or_else(any_lanes)
        .or_else(|| is_other.then(|| structure::polynomial(&bits, pattern))?)
        .or(too_short)
        .or_else(|| input.guessed_rate(capture))
}

fn misreading(
    pattern: Option<&Pattern>,
    counts: &Report,
    input: &Input,
    capture: &Capture,
) -> Option<String> {
    let (readings, all) = (input.readings(capture), search::candidates(pattern));
    // To save time, other orders of our rules are tried only on the two likeliest readings.
    let (other, mut reading) = match pattern {
        Some(pattern) => fits::best(&Vec::from_iter(pattern.under_each_rule()), &readings)
            .or_else(|| fits::best(&all, &readings[..2]))?,
        None => fits::best(&all, &readings)?,
    };
    if let Some((fuller, locks)) = fits::fuller(&other, reading, &readings) {
        reading = Some(fuller).filter(|_| locks)?;
    }
    // A lock with many slips fails the trials, but it counts.
    if 2 * counts.bits_checked > counts.bits_seen
        && 6 * counts.bit_errors < counts.bits_checked
        && readings[0].outnumbers(reading)
    {
        return None;
    }
    let mut changes = pattern.map_or(vec![other.name()], |pattern| pattern.changes_to(&other));
    changes.extend((!reading.flags.is_empty()).then(|| reading.flags.clone()));
    (!changes.is_empty()).then(|| format!("it would lock with {}", changes.join(" and ")))
}
