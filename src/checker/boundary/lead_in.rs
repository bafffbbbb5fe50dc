//! Where the pattern starts, once the checker first locks. `docs/checker.md` has the promise.
//!
//! Bits are the pattern's if that is the cheaper account of them. As a lead-in each costs one, and an
//! idle one nothing. As the pattern a wrong one costs four, and another alignment its price.
//!
//! ```text
//! x.xx..x.xxx.x.x..xx.x.x........   a lead-in, and then the pattern
//! ..x....x.......................   the pattern from the first bit, with two errors
//! ```

use super::gap::{self, OUTAGE};
use super::reach::{FEW_ERRORS, reach};
use super::stretch::{Search, is_near};
use crate::checker::idle::{IdleCount, MIN_LENGTH, first_run};
use crate::checker::reference::{Alignment, Reference};
use crate::checker::{events::Gap, history::Received, tuning::Tuning};

/// Fewer bits than this that are not idle are a bad byte, but no sync word.
const MIN_LEAD_IN: u64 = 12;
/// Noise is wrong this often in a row once in a million times, so such a run is the pattern's too.
const MIN_WRONG_RUN: u64 = 20;

/// All that is kept of the bits before the pattern, however many they are.
#[derive(Clone, Copy)]
pub(in crate::checker) struct LeadIn {
    /// The index of the first bit checked, or 0 until the lock.
    pub length: u64,
    idle: IdleCount,
    search: Search,
}

impl LeadIn {
    pub const BLANK: Self = Self { length: 0, idle: IdleCount::BLANK, search: Search::BLANK };

    pub fn idle_bits(&self) -> u64 {
        self.idle.before(self.length)
    }

    /// Takes what it needs of the bits that are leaving the history.
    pub fn keep_up(&mut self, reference: &Reference, received: &Received) {
        self.idle.advance(received, reference.params().order as u64, received.start);
        self.search.keep_up(reference, received);
    }

    /// `new` is certain at its index. It is left at the start of the pattern, unless that comes earlier
    /// at another alignment. Then `old` is left there, and the gap between the two is returned.
    pub(super) fn end(&mut self, old: &mut Alignment, new: &mut Alignment) -> Option<Gap> {
        let (received, order, certain) = (new.received, new.order(), new.index);
        let back = reach(new, received.start.min(certain));
        let (start, proof) = (certain - back.length, Tuning::of(new.params()).proof);
        self.length = go_to_start(new, certain);

        // What the search has found so far has left the history.
        let (lost, found) = (self.search, &mut self.search);
        found.inverted = new.inverted;
        found.finish(old, start..if back.errors > 0 { certain + order } else { start }, proof);
        old.copy_from(new);
        let is_found = found.length > 0 && {
            old.go_to(found.start);
            let errors = old.errors_to(found.start + found.length);
            let usual = back.errors.saturating_sub(errors) * found.length / (back.length + 1);
            found.start < self.length || errors > FEW_ERRORS + 2 * usual
        };
        // Short of a proof, its window may hold a wrong bit, so a near alignment comes first.
        let is_near = (!is_found || found.length < order + proof) && is_near(old, new);
        if is_found && !is_near {
            old.trust_window(found.start, found.inverted);
        }
        let gap = if is_near || is_found {
            let anchor = old.index;
            self.length = go_to_start(old, anchor);
            old.go_to(anchor);
            new.go_to(certain);
            Some(gap::between(old, new, true, false))
        } else {
            // The lost stretch may be the lock's own, if errors delayed that. They then fail the stream.
            let is_cut_short = back.errors > 0 && start < received.start + OUTAGE;
            let is_lost = !is_cut_short && (1..start + order).contains(&(lost.start + lost.length));
            old.copy_from(new);
            is_lost.then_some(Gap { range: 0..self.length, slip: None })
        };
        old.go_to(self.length);
        self.idle.advance(received, order, self.length);
        gap
    }
}

/// Goes back from where an alignment is certain to the first bit that belongs to it.
fn go_to_start(alignment: &mut Alignment, certain: u64) -> u64 {
    let (received, mut start) = (alignment.received, certain);
    while start > received.start {
        alignment.go_to(start);
        let back = reach(alignment, received.start);
        start -= back.length;
        alignment.go_to(start);
        let wrong = start - alignment.run(received.start, true)..start;
        let is_constant = !wrong.clone().skip(1).any(|index| received.changes_at(index));
        if is_constant || alignment.held_whole(wrong.clone()) < MIN_WRONG_RUN.min(start) {
            start = edge(alignment, FEW_ERRORS + back.usual_errors()).unwrap_or(start);
            break;
        }
        start = wrong.start;
    }
    // A first run is idle. But every sequence starts with a long run, and a stream that is position 0
    // and on but for one bit is just that. The reference stands there until the first lock.
    let end = first_run(received).min(certain).max(start);
    alignment.go_to(start);
    if !(start == 0 && alignment.meets_reference() && alignment.errors_to(end) == 1) {
        alignment.go_to(end);
        start = end - alignment.run(start, false);
    }
    alignment.go_to(start);
    start
}

/// The start of the stream or the end of an idle line, if the wrong bits from there up to the
/// alignment's index are errors. A reach asks for more, since it gives noise any number of tries.
fn edge(alignment: &mut Alignment, few: u64) -> Option<u64> {
    let (received, end, mut idle) = (alignment.received, alignment.index, IdleCount::BLANK);
    alignment.go_to(end.checked_sub(1).filter(|&last| last >= received.start)?);
    let start = end - 1 - alignment.run(received.start, false);
    if received.start == 0 {
        idle.advance(received, alignment.order(), end);
        let cost = end - Some(idle.before(end)).filter(|&bits| bits >= MIN_LENGTH).unwrap_or(0);
        let (mut errors, too_many) = (0, few.clamp(cost / 4, cost));
        while alignment.index > 0 && errors < too_many {
            errors += alignment.errors_to(alignment.index.saturating_sub(64));
        }
        if end < MIN_LEAD_IN || errors < too_many {
            return Some(0);
        }
    }
    let line = alignment.idle_at(start.checked_sub(1).filter(|&wrong| wrong >= received.start)?);
    let line_end = line.map_or(first_run(received), |line| line.delimited_end());
    ((start..end).contains(&line_end) && alignment.idle_at(end - 1).is_none()).then_some(start)
}
