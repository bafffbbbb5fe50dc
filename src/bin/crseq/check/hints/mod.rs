//! Why a capture did not lock, or has many errors: looks in its head for a faulty lane, then tries
//! it with other bit orders, formats, rules and orders.

mod lanes;

use crseq::{Checker, Format, Rule};

use crate::{
    input::{Capture, Input},
    pattern::Pattern,
    read::Reading,
};

/// Other orders are tried up to this one, on fewer bits.
const MAX_OTHER_ORDER: u32 = 64;
const OTHER_ORDER_BITS: usize = 1 << 14;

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

pub fn find(pattern: &Pattern, input: &Input, capture: &Capture) -> Option<String> {
    // Rules share stretches of their streams, so with a faulty lane another could seem to fit.
    lanes::find(pattern, input, capture).or_else(|| misreading(pattern, input, capture))
}

fn misreading(pattern: &Pattern, input: &Input, capture: &Capture) -> Option<String> {
    let readings = input.readings(capture);
    let [as_given, ..] = &readings[..] else { return None };

    let same_order = with_each_rule(pattern, pattern.order)
        .flat_map(|other| readings.iter().map(move |reading| (other.clone(), reading)));
    let other_orders = (2..=MAX_OTHER_ORDER)
        .filter(|&order| order != pattern.order)
        .flat_map(|order| with_each_rule(pattern, order))
        .flat_map(|other| readings.iter().take(2).map(move |reading| (other.clone(), reading)));
    let best =
        best_fit(same_order, usize::MAX).or_else(|| best_fit(other_orders, OTHER_ORDER_BITS));

    let Some((other, reading)) = best else {
        let (found, needed) = (capture.summary.bit_count, pattern.rule.bits_to_lock(pattern.order));
        let is_short = (found < needed)
            .then(|| format!("a lock can take {needed} bits, and there are only {found}"));
        return input.suspicion(capture).or(is_short).or_else(|| input.guessed_rate(capture));
    };
    let mut changes = Vec::new();
    changes.extend((other.order != pattern.order).then(|| format!("order {}", other.order)));
    changes.extend((other.rule != pattern.rule).then(|| format!("--rule {}", other.rule)));
    changes.extend((other.join != pattern.join).then(|| "no --join".into()));
    changes.extend((reading.flags != as_given.flags).then(|| reading.flags.clone()));
    (!changes.is_empty()).then(|| format!("it would lock with {}", changes.join(" and ")))
}

/// The given rule comes first, so that it wins a tie.
fn with_each_rule(pattern: &Pattern, order: u32) -> impl Iterator<Item = Pattern> {
    let others = Rule::all().filter(|&rule| rule != pattern.rule);
    let join = pattern.join.clone().filter(|_| order == pattern.order);
    let at_order = Pattern { order, rule: pattern.rule, join };
    [pattern.rule].into_iter().chain(others).map(move |rule| at_order.with_rule(rule))
}

/// Among those that stay locked over half of the bits, the first with the fewest faults.
fn best_fit<'a>(
    candidates: impl Iterator<Item = (Pattern, &'a Reading)>,
    max_bits: usize,
) -> Option<(Pattern, &'a Reading)> {
    let fits = candidates.filter_map(|(pattern, reading)| {
        let mut checker = pattern.checker().ok()?;
        checker.feed(Format::PackedMsb, reading.bit_count.min(max_bits), &reading.packed).ok()?;
        let counts = checker.report();
        let is_steady = counts.locked
            && 2 * counts.bits_checked >= counts.bits_seen
            && 5 * counts.bit_errors < counts.bits_checked
            && counts.slips + counts.lock_losses <= counts.bits_checked / 4096;
        let unexplained = counts.bit_errors + counts.bits_seen - counts.bits_checked;
        is_steady.then_some(((counts.slips + counts.lock_losses, unexplained), pattern, reading))
    });
    fits.min_by_key(|(faults, ..)| *faults).map(|(_, pattern, reading)| (pattern, reading))
}
