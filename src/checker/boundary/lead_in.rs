//! Where the pattern starts, once the checker first locks.
//!
//! Whatever is taken for a lead-in goes unchecked, and could hide a fault. So every doubtful case
//! is counted against the line, and the lead-in is searched for the pattern at other alignments.
//!
//! ```text
//! x.xx..x.xxx.x.x..xx.x.x........   a lead-in, and then the pattern
//! ..x....x.......................   the pattern from the first bit, with two errors
//! ```

use super::{
    gap,
    reach::{FEW_ERRORS, Reach, reach},
};
use crate::{
    bits::{self, first},
    checker::{events::Gap, hunt::Run, idle::first_run, reference::Alignment, tuning::Tuning},
};
use core::ops::Range;

/// Wrong bits closer than this to the start of the stream are a burst: a bad byte, but no sync word.
const MIN_LEAD_IN: u64 = 12;
/// So many wrong bits in a row are a burst too. Noise ends so once in a million times.
const MIN_INVERTED_RUN: u64 = 20;
/// A slip of up to a word is found even with less than a window before it, if that lies within the
/// last bits of the lead-in. Those are as many as every build holds.
const MAX_SHIFT: u64 = 64;
const SHIFTED_SPAN: u64 = 4096;

/// `new` is certain at its index. It is left at the start of the pattern, unless that comes earlier
/// at another alignment. Then `old` is left there, and the gap between the two is returned.
pub(super) fn look_back(
    old: &mut Alignment,
    new: &mut Alignment,
    earliest: Option<Run>,
) -> Option<Gap> {
    let certain = new.index;
    let before_outage = go_to_start(new);
    if !find_earlier(old, new, earliest, before_outage) {
        leave_first_run(new, certain);
        return None;
    }
    let anchor = old.index;
    go_to_start(old);
    leave_first_run(old, anchor);
    let start = old.index;
    old.go_to(anchor);
    new.go_to(certain);
    let gap = gap::between(old, new, true, false);
    old.go_to(start);
    Some(gap)
}

/// Moves back from a place where the alignment is certain to the first bit that belongs to it.
/// Returns an index in the lead-in, before an outage, that has the same alignment.
fn go_to_start(alignment: &mut Alignment) -> Option<u64> {
    loop {
        let before_outage = go_to_boundary(alignment);
        if !crosses_inverted_run(alignment) {
            return before_outage;
        }
    }
}

/// The bits before the alignment's index that are all wrong, or all right. It is left anywhere.
fn run_before(alignment: &mut Alignment, wrong: bool) -> u64 {
    let (mut length, mut run) = (0, 64);
    while run == 64 {
        let count = alignment.index.saturating_sub(alignment.received.start).min(64);
        let marks = alignment.compare(true, count) ^ if wrong { 0 } else { first(count) };
        run = u64::from(marks.leading_ones());
        length += run;
    }
    length
}

/// A constant run at the very start is idle, so its wrong bits are no errors.
fn leave_first_run(alignment: &mut Alignment, certain: u64) {
    let (start, end) = (alignment.index, first_run(alignment.received).min(certain));
    if start < end {
        // Every sequence starts with a long run. A stream that is position 0 and on, but for one
        // bit, is far likelier to be just that. The reference stands there until the first lock.
        let is_position_0 = start == 0 && alignment.meets_reference();
        let is_error = alignment.errors_to(end) == 1 && is_position_0;
        let right = run_before(alignment, false);
        alignment.go_to(if is_error { 0 } else { end - right });
    }
}

/// Noise is no more likely to be wrong for long than to be right. So a run of wrong bits is a burst
/// in the pattern, unless it is an idle line.
fn crosses_inverted_run(alignment: &mut Alignment) -> bool {
    let (end, length) = (alignment.index, run_before(alignment, true));
    let is_burst = length > 0 && (length >= MIN_INVERTED_RUN || length == end) && {
        let (received, mask) = (alignment.received.word_before(end), first(length));
        let is_constant = [0, mask].contains(&(received & mask));
        !is_constant && alignment.idle_at(end - length.div_ceil(2)).is_none()
    };
    alignment.go_to(if is_burst { end - length } else { end });
    is_burst
}

fn go_to_boundary(alignment: &mut Alignment) -> Option<u64> {
    let (origin, limit) = (alignment.index, alignment.received.start.min(alignment.index));
    let reach = reach(alignment, limit, true);
    let mut start = origin - reach.length;
    if reach.past_outage.is_none() && start > limit {
        if limit == 0 && is_pattern_too(alignment, &reach, start) {
            start = 0;
        } else if reach.wrong_beyond > 1
            && follows_idle(alignment, start - 1, origin - 1 - reach.second_wrong)
        {
            start = origin - reach.second_wrong;
        }
    }
    alignment.go_to(start);
    reach.past_outage.map(|distance| origin - distance)
}

/// Whether the first `length` bits of the stream are too few, or too often right, for a lead-in.
/// A quarter wrong is halfway between a clean line and noise.
fn is_pattern_too(alignment: &Alignment, reach: &Reach, length: u64) -> bool {
    let wrong = reach.wrong_beyond;
    let is_idle = || {
        let holds_second = |start| start + reach.second_wrong < length + reach.length;
        let first = alignment.idle_at(length - 1);
        reach.ends_in_idle
            || (wrong > 1 && first.is_some_and(|idle| holds_second(idle.range.start)))
    };
    let is_likely = wrong <= FEW_ERRORS + reach.usual_errors() || 4 * wrong <= length;
    length < MIN_LEAD_IN || (is_likely && !is_idle())
}

/// Whether the bit at `wrong` is the only wrong one after an idle line, and so an error. A bit that
/// itself ends a repeating word is a delimiter, as in Ethernet's preamble.
fn follows_idle(alignment: &Alignment, wrong: u64, wrong_before: u64) -> bool {
    let Some(idle) = alignment.idle_at(wrong_before) else {
        return wrong_before < first_run(alignment.received);
    };
    let is_delimiter = idle.period > 1 && idle.range.end == wrong;
    !is_delimiter && alignment.idle_at(wrong).is_none()
}

/// Looks for the pattern in the lead-in that ends at `later`. If it is there, `earlier` is left at a
/// place where it is certain.
fn find_earlier(
    earlier: &mut Alignment,
    later: &Alignment,
    earliest: Option<Run>,
    before_outage: Option<u64>,
) -> bool {
    let (end, order, oldest) = (later.index, later.order(), later.received.start);
    let run = earliest.filter(|&Run { start, .. }| {
        // Under the paper's rules, another alignment can pass for this one with errors.
        let mut is_other = || {
            earlier.copy_from(later);
            earlier.go_to(start);
            earlier.errors_to(start + order) > 0
        };
        // A run that starts less than a window and 32 bits earlier may be this one by chance.
        start >= oldest && (start + order + 32 < end || (start >= end && is_other()))
    });
    if let Some(run) = run {
        earlier.trust_window(run.start, run.inverted);
    } else if let Some(index) = before_outage {
        earlier.copy_from(later);
        earlier.go_to(index);
    } else {
        let has_lead_in = end >= oldest + MIN_LEAD_IN;
        return (has_lead_in && (is_shifted(earlier, later) || obeys_before(earlier, end)))
            || starts_as_another(earlier, later);
    }
    true
}

/// Where a PRBS is sparse, `later` can have taken the bits before a slip for its own, with errors.
fn starts_as_another(earlier: &mut Alignment, later: &Alignment) -> bool {
    let end = later.index + later.order() + Tuning::of(later.params()).proof;
    earlier.copy_from(later);
    Tuning::of(later.params()).has_rivals
        && end <= later.received.end
        && earlier.errors_to(end) > 0
        && obeys_before(earlier, end)
}

/// Whether some of the bits before `later` are the pattern from a little further on or back.
fn is_shifted(earlier: &mut Alignment, later: &Alignment) -> bool {
    let (received, oldest) = (later.received, later.received.start);
    let span = (later.index - oldest).min(SHIFTED_SPAN);
    earlier.copy_from(later);
    earlier.skip(false, MAX_SHIFT);
    // What `later` expects, from `MAX_SHIFT` bits after the place that is tried, going back.
    let mut nearby = [0; (2 * MAX_SHIFT as usize + 64) / 8];
    let length = 8 * nearby.len() as u64;
    for bytes in nearby.chunks_exact_mut(8) {
        bytes.copy_from_slice(&earlier.expect(true, 64).to_be_bytes());
    }
    for distance in (0..=span.saturating_sub(32)).step_by(32) {
        let place = later.index - distance;
        let (word, mask) = (received.word_before(place), first(place - oldest));
        let errors = |shift| ((bits::word_at(&nearby, shift as usize) ^ word) & mask).count_ones();
        let shifts = (0..=2 * MAX_SHIFT).filter(|&shift| shift != MAX_SHIFT);
        let best = shifts.map(|shift| (errors(shift), shift.abs_diff(MAX_SHIFT), shift)).min();
        let (errors, size, shift) = best.unwrap_or_default();
        // The more places and shifts noise may try, the more bits it takes to rule noise out. A
        // whole short lead-in then fits by chance once in some thousands, and a part far more rarely.
        let enough = match distance == 0 && errors == 0 && place < 32 {
            true => 14 + 2 * size.ilog2(),
            false => 32 + 2 * (1 + distance / 16).ilog2(),
        };
        // Further back only a word that nearly fits is worth the walk.
        if (distance == 0 || errors <= 8) && word != 0 && word != mask {
            earlier.skip(false, length - shift);
            earlier.index = place;
            if is_pattern(earlier, later.index, enough.into()) {
                return true;
            }
            earlier.go_to(place);
            earlier.skip(true, length - shift);
        }
        nearby.copy_within(4.., 0);
        let fresh = earlier.expect(true, 32).to_be_bytes();
        nearby[length as usize / 8 - 4..].copy_from_slice(&fresh[..4]);
    }
    false
}

/// Whether enough of the two words before the alignment's index fit it. It is left among them. The
/// bits from `later` on belong to another alignment.
fn is_pattern(alignment: &mut Alignment, later: u64, enough: u64) -> bool {
    let end = alignment.index;
    let Reach { length, errors, .. } =
        reach(alignment, end.saturating_sub(128).max(alignment.received.start), false);
    let middle = end - length / 2;
    // An idle line equals some short stretch of the pattern, but outlasts it, unless the pattern's
    // own period is the word that repeats.
    let is_pattern = length >= enough + 4 * errors
        && [end - 1, middle].into_iter().all(|index| {
            alignment.idle_at(index).is_none_or(|idle| {
                let Range { start, end: stop } = idle.range;
                let is_short = stop.min(later) - start <= alignment.order() + idle.period;
                (is_short || alignment.period().bits() == Some(idle.period)) && {
                    alignment.go_to(stop.min(later));
                    alignment.errors_to(start) == 0
                }
            })
        });
    alignment.go_to(middle);
    is_pattern
}

/// Whether the bits just before `end` obey the rule, in either polarity, for too long to be chance.
fn obeys_before(earlier: &mut Alignment, end: u64) -> bool {
    let (params, order) = (earlier.params(), earlier.order());
    let mixes_at_once = Tuning::of(params).run.is_none() && !Tuning::of(params).has_rivals;
    let length = order + if mixes_at_once { 32 } else { Tuning::of(params).proof };
    end >= earlier.received.start + length
        && [false, true].into_iter().any(|inverted| {
            earlier.received.has_window(params, end - order, inverted) && {
                earlier.trust_window(end - order, inverted);
                earlier.errors_to(end - length) == 0
            }
        })
}
