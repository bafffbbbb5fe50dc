//! What happened between two alignments of the pattern: where the old one ends, where the new one
//! starts, and whether that was a slip or an outage.
//!
//! ```text
//! old:  ....x.........xx.x..xxx.x.xx..x.x.xxx.x..x
//! new:  x.xx..x.xxx.x.x..xx.x.x...............x...
//!           ^ error   [  gap  ]               ^ error
//! ```
//!
//! The gap is not checked. It is a slip if the pattern stood still for about as long as the gap
//! lasts, or if the gap is short. Otherwise bits of the pattern were lost in it: an outage.

use super::reach::{FEW_ERRORS, reach};
use crate::bits::ones;
use crate::checker::events::{Gap, Slip};
use crate::checker::reference::Alignment;
use core::ops::Range;

/// A gap that hides this many bits of the pattern is an outage. An error within 24 bits of a slip
/// widens its gap, so a slip's own gap gets this long only beside several.
pub(super) const OUTAGE: u64 = 128;
/// The longest gap that can be an insertion. Even firmware's history holds it and a lock, up to
/// about order 200.
const MAX_INSERTION: u64 = 10_000;
/// A slip is measured by walking the pattern: first a word, as most slips are, and then further.
const WALKS: [u64; 2] = [64, MAX_INSERTION + 2 * OUTAGE];
/// Inserted noise continues the pattern for this many bits once in 2^32 times.
const CHANCE: u64 = 32;
/// From this order on, the period is far longer than any gap of a slip. A short slip then cannot be
/// mistaken for another that differs by whole periods.
const MIN_LONG_ORDER: u64 = 12;

/// `old` is certain at its index, and ends there unless `may_extend`. `new` is certain from its
/// index on, which is no less. Both are left anywhere. A line that `was_stuck` inserted nothing.
pub(super) fn between(
    old: &mut Alignment,
    new: &mut Alignment,
    may_extend: bool,
    was_stuck: bool,
) -> Gap {
    let bounds = old.index.max(old.received.start).min(new.index)..new.index;
    let (range, usual_errors) = unreached(old, new, bounds.start, may_extend);
    let (order, length) = (old.order(), range.end - range.start);
    // Bits that are out of reach may be the pattern's: up to a window and a segment of them.
    let outage = OUTAGE + if range.start < old.received.start { 3 * order } else { 0 };
    if old.inverted != new.inverted || length > MAX_INSERTION + outage {
        return Gap { range, slip: None };
    }
    old.go_to(range.start);
    new.go_to(range.start);
    let windows = [old.window_word(), new.window_word()];
    let mut slip = Slip { size: old.steps_to(new, WALKS), windows };
    if slip.size == Some(0) {
        return Gap { range, slip: None };
    }
    let inserted = slip.size.and_then(|size| insertion(old, size, length, outage));
    let inserted = inserted.filter(|_| !was_stuck);
    if let Some(inserted) = inserted.filter(|_| length >= OUTAGE) {
        slip.size = Some(-inserted);
    }

    // Errors close to a slip lack evidence of their own, but its size says which bits are the
    // gap. A gap much longer than that holds far more than a few errors, so it is not searched.
    let skipped = inserted.map_or(0, |inserted| inserted.max(0) as u64);
    if order >= MIN_LONG_ORDER && length <= skipped + 8 * OUTAGE && range.start >= bounds.start {
        let start = range.start.saturating_sub(CHANCE).max(bounds.start);
        let end = (range.end + CHANCE).min(bounds.end);
        let splits =
            [0, skipped].into_iter().filter(|&skipped| start + skipped <= end).map(|skipped| {
                let (split, errors) = best_split(old, new, start..end - skipped, skipped);
                (errors, skipped, split)
            });
        if let Some((_, skipped, split)) =
            splits.min().filter(|best| best.0 <= FEW_ERRORS + usual_errors)
        {
            return Gap { range: split..split + skipped, slip: Some(slip) };
        }
    }
    Gap { range, slip: (length < outage || inserted.is_some()).then_some(slip) }
}

/// The bits that neither alignment reaches, and the errors to expect in a short stretch of this line.
fn unreached(
    old: &mut Alignment,
    new: &mut Alignment,
    floor: u64,
    may_extend: bool,
) -> (Range<u64>, u64) {
    let (from, certain) = (old.index, new.index);
    let back = reach(new, floor);
    let onward = reach(old, if may_extend { old.received.end } else { from });
    let mut gap = from + onward.length..certain - back.length;
    if gap.start > gap.end {
        // Both fit here, as alignments that are a window apart do under the paper's rules.
        let (split, _) = best_split(old, new, gap.end..gap.start.min(certain), 0);
        old.go_to(from);
        new.go_to(certain);
        gap.start = from + reach(old, split).length;
        gap.end = certain - reach(new, split).length;
    }
    (gap, back.usual_errors().max(onward.usual_errors()))
}

/// The bits inserted, if a slip of this size means that the pattern stood still through the gap.
fn insertion(old: &Alignment, size: i64, gap: u64, outage: u64) -> Option<i64> {
    // Errors beside a gap make it seem longer. Bits that are right by chance make it seem shorter,
    // and a stuck line can continue the paper's sequences for much longer than noise.
    let (longer, shorter) = if old.order() >= MIN_LONG_ORDER {
        (outage, CHANCE + 2 * old.order())
    } else {
        (0, CHANCE)
    };
    let (fewest, period) = (gap as i64 - longer as i64, old.period());
    let more = period.before(period.position_of(-fewest), period.position_of(size));
    (more <= longer + shorter).then(|| fewest + more as i64)
}

/// The first index in or just after `range` at which leaving `old`, and joining `new` `skipped` bits
/// later, makes the fewest errors; and their number.
fn best_split(
    old: &mut Alignment,
    new: &mut Alignment,
    range: Range<u64>,
    skipped: u64,
) -> (u64, u64) {
    old.go_to(range.start);
    new.go_to(range.start + skipped);
    // The errors are counted from those of splitting at once, which are only known at the end.
    let (mut best, mut more, mut at_once) = ((range.start, 0), 0i64, 0);
    while old.index < range.end {
        let (index, count) = (old.index, (range.end - old.index).min(64));
        let (old_wrong, new_wrong) = (old.compare(false, count), new.compare(false, count));
        at_once += u64::from(new_wrong.count_ones());
        for offset in ones(old_wrong ^ new_wrong) {
            more += if (old_wrong << offset) >> 63 == 1 { 1 } else { -1 };
            if more < best.1 {
                best = (index + offset + 1, more);
            }
        }
    }
    (best.0, at_once - best.1.unsigned_abs())
}
