//! The three states, and the way of each bit through them.
//!
//! ```text
//!            a lock              an error that may be more
//! hunting ------------> in step ---------------------------> in doubt
//!    ^                     ^  a proof, or a lock elsewhere      |
//!    |                     +------------------------------------+
//!    +------------------------- too much doubt -----------------+
//! ```
//!
//! In step, the stream is only compared with the reference. In the other two states it is also
//! recorded, and searched for another alignment. `skim` takes the same steps through dense errors.

use super::{
    Checker,
    doubt::Doubt,
    events::Listener,
    history::{MAX_PUSH, Store},
    reference::with_buffers,
    report::Tally,
    tuning::Tuning,
};
use crate::bits;
use core::mem::replace;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Hunting,
    InStep,
    /// Locked, but the errors since the settled tally may be a slip or a dead line.
    InDoubt,
}

/// What is kept from an error until the stream is back in step.
#[derive(Clone, Copy)]
pub(super) struct Unsettled {
    /// The tally to go back to, and the one that will take its place if the errors go on.
    pub settled: Tally,
    recent: Tally,
    /// The count of errors at the start of the segment, and that from which they are thick.
    before_segment: u64,
    thick: u64,
}

impl Unsettled {
    pub const BLANK: Self =
        Self { settled: Tally::BLANK, recent: Tally::BLANK, before_segment: 0, thick: 0 };

    fn at(tally: Tally, thin_errors: u64) -> Self {
        let errors = tally.bit_errors;
        Self {
            settled: tally,
            recent: tally,
            before_segment: errors,
            thick: errors + thin_errors + 1,
        }
    }

    /// The errors that a count lacks to be thick.
    pub fn lacking(&self, errors: u64) -> u64 {
        self.thick.saturating_sub(errors)
    }

    pub fn start_segment(&mut self, errors: u64, lacking: u64) {
        (self.before_segment, self.thick) = (errors, errors + lacking);
    }

    /// Settles the recent tally, and puts this one in its place.
    pub fn put_by(&mut self, tally: Tally) {
        self.settled = replace(&mut self.recent, tally);
    }

    pub fn indices(&self) -> [u64; 2] {
        [self.settled.index, self.recent.index]
    }

    /// Follows a tally whose count of `errors` goes to zero. The doubt goes on as it would have.
    pub fn clear(&mut self, errors: u64) {
        self.settled.clear();
        self.recent.clear();
        self.before_segment = self.before_segment.wrapping_sub(errors);
        self.thick = self.thick.saturating_sub(errors);
    }
}

impl Checker {
    pub(super) fn feed_packed(
        &mut self,
        data: &[u8],
        end: usize,
        store: Option<&dyn Store>,
        listener: &mut dyn Listener,
    ) {
        let mut index = 0;
        while index < end {
            let before = self.seen;
            match self.state {
                State::Hunting => self.search(data, (index, end), store, listener),
                State::InStep => {
                    if self.follow(data, (index, end), listener) < end {
                        self.start_recording(State::InDoubt);
                    }
                }
                State::InDoubt => {
                    let next = self.skim(data, (index, end), listener);
                    if self.state == State::InDoubt && next < end {
                        self.examine(data, (next, end), store, listener);
                    }
                }
            }
            index += (self.seen - before) as usize;
        }
    }

    pub(super) fn start_recording(&mut self, state: State) {
        // On top of earlier doubt, every error counts.
        let thin =
            if self.doubt == Doubt::NONE { Tuning::of(self.params()).thin_errors } else { 0 };
        (self.state, self.unsettled) = (state, Unsettled::at(self.tally, thin));
        self.history.restart(self.seen, &mut self.reference.stream);
        self.hunt.restart(self.reference.params(), self.seen);
    }

    /// Locks a blank checker onto a place, as if the stream started there.
    #[cfg(feature = "std")]
    pub(super) fn start_in_step(&mut self, place: super::reference::Place<'_>) {
        (self.seen, self.tally.index) = (place.index, place.index);
        self.reference.move_to(place);
        self.fall_into_step();
    }

    fn offer_lock(&mut self, store: Option<&dyn Store>, listener: &mut dyn Listener) {
        with_buffers(self.params().order, &mut |buffers| {
            if self.try_to_lock(buffers, store, listener).is_some() {
                self.doubt = Doubt::NONE;
                self.fall_into_step();
            }
        });
    }

    pub(super) fn fall_into_step(&mut self) {
        self.state = State::InStep;
        self.reference.stream.reclaim();
    }

    /// The counts that are final, at an index before which no error will be added or taken back.
    pub(super) fn settled(&self, store: Option<&dyn Store>) -> Tally {
        let mut tally = self.tally;
        match self.state {
            State::InStep => {}
            State::InDoubt => tally = self.unsettled.settled,
            State::Hunting => {
                // The next lock may count again whatever the history holds.
                tally.index = self.history.received(&self.reference.stream, store, self.seen).start;
                if tally.index <= self.tally.index {
                    tally = self.unsettled.settled;
                }
            }
        }
        tally
    }

    /// Records some bits, and passes them up to a lock.
    fn search(
        &mut self,
        data: &[u8],
        (start, end): (usize, usize),
        store: Option<&dyn Store>,
        listener: &mut dyn Listener,
    ) {
        self.note_lead_in(store);
        let count = (end - start).min(MAX_PUSH);
        self.history.push(data, start..start + count, &mut self.reference.stream);
        let recorded = self.seen + count as u64;
        while self.state == State::Hunting && self.seen < recorded {
            let (params, stream) = (self.reference.params(), &self.reference.stream);
            let received = self.history.received(stream, store, recorded);
            self.hunt.pass_hopeless(stream, &received);
            self.seen = recorded.min(self.hunt.segment_end);
            if self.seen == self.hunt.segment_end {
                let segment = self.hunt.close_segment(params, &received, false);
                if segment.obeys || Tuning::of(params).run.is_none() {
                    self.note_lead_in(store);
                    self.offer_lock(store, listener);
                }
            }
        }
    }

    pub(super) fn note_lead_in(&mut self, store: Option<&dyn Store>) {
        if self.breaks.lock_losses == 0 {
            let received = self.history.received(&self.reference.stream, store, self.seen);
            self.lead_in.keep_up(&self.reference, &received);
        }
    }

    /// Records and compares up to a word.
    fn examine(
        &mut self,
        data: &[u8],
        (start, end): (usize, usize),
        store: Option<&dyn Store>,
        listener: &mut dyn Listener,
    ) {
        let count = (end - start).min((self.hunt.segment_end - self.seen).min(64) as usize);
        self.history.push(data, start..start + count, &mut self.reference.stream);
        let wrong = self.reference.compare(bits::word_at(data, start), count);
        self.tally.add(wrong, count as u64, listener);
        if cfg!(feature = "fast") {
            let earlier = u128::from_be_bytes(self.last_wrong) << count;
            self.last_wrong = (earlier | u128::from(wrong >> (64 - count))).to_be_bytes();
        }
        self.seen += count as u64;
        if self.seen == self.hunt.segment_end {
            self.judge_segment(store, listener);
        }
    }

    fn judge_segment(&mut self, store: Option<&dyn Store>, listener: &mut dyn Listener) {
        let (params, errors) = (self.reference.params(), self.tally.bit_errors);
        let (is_thick, tuning) = (errors >= self.unsettled.thick, Tuning::of(params));
        if self.tally.right_run() >= tuning.proof {
            // Thin errors leave no trace but their count, which `follow` relies on.
            self.doubt.add_right(if is_thick { self.hunt.segment_length() } else { u64::MAX });
            return self.fall_into_step();
        }
        let received = self.history.received(&self.reference.stream, store, self.seen);
        let segment = self.hunt.close_segment(params, &received, true);
        let errors = errors.wrapping_sub(replace(&mut self.unsettled.before_segment, errors));
        // Trying a window is slow, and a slip makes more than one error in most segments.
        let may_slip = tuning.run.is_none() && errors > 1;
        if is_thick && (segment.obeys || (may_slip && self.is_suspect())) {
            self.offer_lock(store, listener);
        }
        if self.state != State::InDoubt {
            return;
        }
        self.doubt.weigh(&segment, errors);
        if self.doubt >= Doubt::limit(self.params()) {
            self.lose_lock(store, listener);
            self.state = State::Hunting;
        } else if self.seen - self.unsettled.recent.index >= self.doubt.bits_to_settle(&tuning) {
            self.unsettled.put_by(self.tally);
        }
    }
}
