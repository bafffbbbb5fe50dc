//! Finds the pattern in a lead-in, where it shows a slip or an outage before the first lock.
//!
//! Naming an alignment has a *price*: n bits for any, and 8 for one that is near the lock's. A stretch
//! counts if it outlasts that by a *margin* in which the level changes, as a dead line's does not:
//!
//! ```text
//! [ any n bits ][ 24 bits that they predict ]
//!  0110...10011  111111100000001111111100000
//! ```

use super::reach::reach;
use crate::bits::{self, first};
use crate::checker::history::Received;
use crate::checker::idle::{Idle, MAX_BUSY, STRIDE};
use crate::checker::reference::{Alignment, Reference, with_buffers};
use core::ops::Range;

const MARGIN: u64 = 24;
/// Two changes of level are one spike on a dead line.
const MIN_CHANGES: usize = 3;
/// An alignment is near if it is up to a word off, within the bits that every build holds.
const MAX_SHIFT: u64 = 64;
const NEAR_SPAN: u64 = 4096;
const NEAR_PRICE: u64 = 8;
/// The bits between two looks for an idle line. They fall at every place in its words.
const LEAP_CHECK: u64 = 16 * 601;

/// It grows with a lead-in too long to pass, so that noise of any length seldom holds a stretch.
fn margin(bits: u64, growth: u64) -> u64 {
    MARGIN + growth * u64::from((bits / MAX_BUSY).max(1).ilog2())
}

/// Tries the window before each bit that is not idle, and keeps the first stretch.
#[derive(Clone, Copy)]
pub(super) struct Search {
    next: u64,
    busy: u64,
    pub start: u64,
    /// It is 0 until one is found.
    pub length: u64,
    pub inverted: bool,
}

impl Search {
    pub const BLANK: Self = Self { next: 0, busy: 0, start: 0, length: 0, inverted: false };

    /// Tries the windows that are leaving the history, while they could still change the verdict.
    pub fn keep_up(&mut self, reference: &Reference, received: &Received) {
        let (order, whole) = (reference.params().order, &received.whole());
        let end = if received.start > 0 { received.start + order as u64 + MARGIN } else { 0 };
        while self.next < end && self.length == 0 && self.busy <= 2 * MAX_BUSY {
            with_buffers(order, &mut |[buffer, _]| {
                self.step(&mut Alignment::new(reference, whole, 0, buffer), MARGIN, u64::MAX);
            });
        }
    }

    /// Searches the rest of the lead-in afresh, and then the `pattern`. There, or after a first stretch,
    /// only a proof will do: under the paper's rules a window with a wrong bit predicts many too.
    pub fn finish(&mut self, scratch: &mut Alignment, pattern: Range<u64>, proof: u64) {
        let order = scratch.order();
        (self.next, self.length) = (self.next.max(scratch.received.start + order), 0);
        while self.length == 0 && self.next < pattern.start {
            let margin = margin(self.busy.saturating_sub(order), 2 + order / 16);
            self.step(scratch, margin, pattern.start);
        }
        let end = if self.length > 0 { pattern.start } else { pattern.end };
        while self.length < order + proof && self.next < end {
            self.step(scratch, proof, end);
        }
    }

    /// Changes of level count only before `limit`. Where both polarities fit, the one it has stays.
    fn step(&mut self, scratch: &mut Alignment, margin: u64, limit: u64) {
        let (order, index) = (scratch.order(), self.next.max(scratch.order()));
        let start = index - order;
        // Always the same bits behind, however the stream was cut into calls.
        let near = &scratch.received.since(start.saturating_sub(STRIDE));
        let line = |index| Idle::at(near, order, index).filter(|idle| idle.range.start < index);
        if let Some(idle) = line(index) {
            return self.next = idle.resume(near, index + 1);
        }
        self.next = index + 1 + margin - MARGIN;
        self.busy += if Idle::at(near, order, index).is_none() { self.next - index } else { 0 };
        for inverted in [self.inverted, !self.inverted] {
            // Only a walk backward spares the bits of the window itself, so it goes first.
            let mut back = |start: u64| {
                scratch.try_window(start, inverted);
                let exists = near.has_window(scratch.params(), start, inverted);
                if exists { scratch.run(near.start, false) } else { 0 }
            };
            let lacking = margin.saturating_sub(back(start)).max(1);
            if index + lacking > near.end || back(start + lacking) < lacking {
                continue;
            }
            let length = lacking + scratch.run(near.end, false);
            let bits = (index..limit.min(start + length)).filter(|&index| near.changes_at(index));
            let mut changes = bits.filter(|&index| line(index).is_none());
            if length > self.length && changes.nth(MIN_CHANGES - 1).is_some() {
                (self.start, self.length, self.inverted) = (start, length, inverted);
            }
        }
    }
}

/// Whether some bits before `later` are the pattern near its alignment. `earlier` is left among them.
pub(super) fn is_near(earlier: &mut Alignment, later: &Alignment) -> bool {
    const LENGTH: u64 = 2 * MAX_SHIFT + 64;
    let (received, end) = (later.received, later.index);
    earlier.copy_from(later);
    earlier.skip(false, MAX_SHIFT);
    // What `later` expects, from `MAX_SHIFT` bits after the place that is tried, going back.
    let (mut nearby, mut known) = ([0; LENGTH as usize / 8], 0);
    let mut next = Some(end);
    while let Some(mut place) = next.filter(|&place| place >= received.start) {
        // Nothing pays well within an idle line, so now and then it asks for one to leap over.
        let edge = NEAR_SPAN + 2 * later.order();
        let is_due = received.has_store() && place > edge && (end - place) % LEAP_CHECK == 0;
        let line = is_due.then(|| later.idle_at(place));
        match line.flatten().map(|idle| idle.range).filter(|line| place + edge < line.end) {
            Some(line) if line.start == received.start => break,
            Some(line) => {
                place -= (place - line.start).saturating_sub(edge) / 16 * 16;
                earlier.go_to(place + MAX_SHIFT);
                known = 0;
            }
            None => {}
        }
        next = place.checked_sub(16);
        nearby.copy_within(2.., 0);
        for byte in &mut nearby[core::mem::replace(&mut known, LENGTH as usize / 8 - 2)..] {
            *byte = (earlier.expect(true, 8) >> 56) as u8;
        }
        let (word, mask) = (received.word_before(place), first(place - received.start));
        let fit = |&at: &u64| ((bits::word_at(&nearby, at as usize) ^ word) & mask).leading_zeros();
        let most = if end - place < NEAR_SPAN { MAX_SHIFT } else { 0 };
        let shifts = (0..=most).rev().flat_map(|size| [MAX_SHIFT - size, MAX_SHIFT + size]);
        let at = shifts.max_by_key(fit).unwrap_or(0);
        if fit(&at) > word.leading_zeros().max(word.leading_ones()).max(12) {
            earlier.skip(false, LENGTH - at);
            let index = core::mem::replace(&mut earlier.index, place);
            if pays(earlier, end, at.abs_diff(MAX_SHIFT)) {
                return true;
            }
            earlier.index = index;
            earlier.skip(true, LENGTH - at);
        }
    }
    false
}

/// Whether the stretch around the index of a near alignment counts, in a lead-in that has this `end`.
fn pays(alignment: &mut Alignment, end: u64, shift: u64) -> bool {
    let (received, place) = (alignment.received, alignment.index);
    let stop = place + alignment.run(received.end.min(end + 128), false);
    let back = reach(alignment, place.saturating_sub(128).max(received.start));
    let (start, last) = (place - back.length, stop.min(end));
    alignment.go_to(place);
    // Where the stretch is the whole lead-in, chance has had only one try.
    let needed = match last - start == end && end < NEAR_PRICE + MARGIN {
        true => 14 + 2 * u64::from(shift.max(1).ilog2()),
        false => NEAR_PRICE + margin(end - place, 2) + 4 * back.errors,
    };
    let is_own =
        |&index: &u64| alignment.idle_at(index).is_none_or(|idle| start <= idle.range.start);
    let changes = (start + 1..last).filter(|&index| received.changes_at(index));
    alignment.held_whole(start..stop) >= needed + stop - last
        && changes.filter(is_own).nth(1 + 2 * back.errors as usize).is_some()
}
