//! Where one alignment ends and the next starts: the rare steps that count the past again.
//!
//! ```text
//! [ lead-in ][ old alignment ....x.... ][ gap ][ new alignment ..x.... locking run ]
//! ```
//!
//! A lock is certain only of its run. [`reach`] finds how far it goes back, and how far the old
//! alignment went on. What lies between is a [`gap`]. The first lock has a [`lead_in`] instead.

mod gap;
mod lead_in;
mod reach;
mod stretch;

pub(super) use lead_in::LeadIn;

use super::{
    Checker,
    events::Listener,
    history::Store,
    hunt::is_better,
    reference::{Alignment, with_buffers},
    report::Tally,
    tuning::Tuning,
};
use core::ops::Range;
use reach::{Reach, reach};

impl Checker {
    /// If the segment just closed ends a locking run, locks onto it and counts the bits before it.
    pub(super) fn try_to_lock(
        &mut self,
        [one, other]: [&mut [u8]; 2],
        store: Option<&dyn Store>,
        listener: &mut dyn Listener,
    ) -> Option<()> {
        let (end, was_locked, settled) = (self.seen, self.is_locked(), self.unsettled.settled);
        let (origin, reference, tally) = (self.origin, &self.reference, &mut self.tally);
        let received = &self.history.received(&reference.stream, store, end).since(settled.index);
        let mut old = Alignment::new(reference, received, tally.index, one);
        let mut new = Alignment::new(reference, received, tally.index, other);
        let run = self.hunt.locking_run(&mut new, reference.inverted)?;
        new.trust_window(end - new.order(), run.inverted);
        if was_locked && Tuning::of(new.params()).run.is_none() {
            new.go_to(end);
            is_better(&mut new, &mut old).then_some(())?;
        }

        let mut certain = run.start;
        let gap = if was_locked || self.breaks.lock_losses > 0 {
            let is_in_reach = settled.index >= received.start;
            if was_locked || is_in_reach {
                *tally = settled;
            }
            // A loss gives way to whatever the gap turns out to be.
            listener.take_back(tally.index);
            self.breaks.lock_losses -= u64::from(!was_locked);
            certain = certain.max(tally.index);
            old.go_to(tally.index);
            new.go_to(certain);
            Some(gap::between(&mut old, &mut new, is_in_reach, self.hunt.was_stuck && !was_locked))
        } else {
            // An idle line can continue the pattern backwards, where a memory jumps to its own end.
            certain = if reference.memory.is_some() { end - new.order() } else { certain };
            new.go_to(certain);
            let gap = self.lead_in.end(&mut old, &mut new);
            tally.index = self.lead_in.length;
            gap.inspect(|_| listener.start(old.place()))
        };

        if let Some(gap) = gap {
            count(tally, &mut old, origin..gap.range.start, listener, true);
            self.breaks.add(gap.slip);
            listener.gap(&gap);
            new.go_to(gap.range.end);
        }
        tally.index = new.index;
        listener.start(new.place());
        // Even the locking run can hold an error, if it went past a seam.
        count(tally, &mut new, origin..end, listener, true);

        let place = new.into_place();
        listener.lock(place);
        self.reference.move_to(place);
        Some(())
    }

    /// Ends the lock where the pattern was last seen. The reference stays there.
    pub(super) fn lose_lock(&mut self, store: Option<&dyn Store>, listener: &mut dyn Listener) {
        with_buffers(self.params().order, &mut |[buffer, _]| {
            let (settled, stream) = (self.unsettled.settled, &self.reference.stream);
            let received = &self.history.received(stream, store, self.seen).since(settled.index);
            let mut old = Alignment::new(&self.reference, received, self.tally.index, buffer);
            self.tally = settled;
            listener.take_back(settled.index);
            old.go_to(settled.index);
            if settled.index >= received.start {
                let Reach { length, errors } = reach(&mut old, received.end);
                // Over twice the errors that the line had before are the start of what ended the lock.
                let spacing = settled.bits_checked / (settled.bit_errors + 1);
                let length = if errors <= 2 * length / spacing.max(1) { length } else { 0 };
                let checked = self.origin..settled.index + length;
                count(&mut self.tally, &mut old, checked, listener, false);
            }
            let place = old.into_place();
            self.reference.move_to(place);
        });
        self.breaks.lock_losses += 1;
    }
}

/// Checks the bits from the tally's index up to `end` against an alignment. Those before `start`
/// were cleared, and are only passed.
#[inline(never)]
fn count(
    tally: &mut Tally,
    alignment: &mut Alignment,
    Range { start, end }: Range<u64>,
    listener: &mut dyn Listener,
    is_final: bool,
) {
    tally.index = tally.index.max(start.min(end));
    // Only a locking run starts before the history does, at a high order in firmware.
    tally.add_right(alignment.received.start.min(end).saturating_sub(tally.index));
    alignment.go_to(tally.index);
    while tally.index < end {
        let count = (end - tally.index).min(64);
        tally.add(alignment.compare(false, count), count, listener);
        if is_final {
            listener.settle(tally.index);
        }
    }
}
