//! Keeps the checker's findings until they are final, and then tells the caller.

use super::store::Held;
use crate::checker::{
    events::{Gap, Listener},
    reference::{Memory, Place, Reference},
};
use core::{fmt, ops::Range};
use std::{boxed::Box, vec::Vec};

/// One look back can find any number of errors, so they are told before they outgrow this.
const MAX_ERRORS: usize = 1 << 16;
/// The most bits in one event, which bounds the copy that [`Checked::bytes`] makes.
const MAX_BITS: u64 = 1 << 20;

/// What happened in a capture, in its order. An index counts its bits from 0.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Some bits were compared with the pattern.
    Checked(Checked<'a>),
    /// The stream slipped.
    Slipped {
        /// The first bit that no longer fits.
        index: u64,
        /// Positive for dropped bits, and negative for inserted or repeated ones. It is `None` for
        /// a slip that was too long to measure.
        bits: Option<i64>,
    },
    /// The lock was lost.
    Lost {
        /// The first bit that was not checked.
        index: u64,
        /// The bits until the pattern came back, or the capture ended.
        bits: u64,
    },
}

/// A stretch of checked bits. Where one ends and the next starts means nothing.
pub struct Checked<'a> {
    indices: Range<u64>,
    errors: &'a [u64],
    pending: &'a Pending,
    held: &'a Held<'a>,
}

impl Checked<'_> {
    /// The indices of the bits.
    pub fn indices(&self) -> Range<u64> {
        self.indices.clone()
    }

    /// The indices of the wrong ones, in ascending order.
    pub fn errors(&self) -> &[u64] {
        self.errors
    }

    /// A copy of the capture's bytes that hold the bits, from byte `indices().start / 8` on.
    pub fn bytes(&self) -> Vec<u8> {
        self.held.bytes(self.indices())
    }

    /// The position in the pattern of one of the bits, under a rule and order with
    /// [quick positions](crate::Rule::has_quick_positions).
    pub fn position(&self, index: u64) -> Option<u64> {
        let Pending { reference, start, .. } = self.pending;
        self.indices.contains(&index).then(|| reference.position_after(index - start))?
    }
}

impl fmt::Debug for Checked<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Checked");
        fields.field("indices", &self.indices).field("errors", &self.errors).finish_non_exhaustive()
    }
}

/// The checked bits from `told` on, of which the caller has not heard.
pub(super) struct Pending {
    told: u64,
    errors: Vec<u64>,
    /// It stays at the index `start`, where the present alignment began.
    reference: Reference,
    start: u64,
}

impl Pending {
    pub fn new(reference: &Reference) -> Self {
        Self { told: 0, errors: Vec::new(), reference: reference.clone(), start: 0 }
    }

    pub fn set_memory(&mut self, memory: Option<Box<Memory>>) {
        self.reference.memory = memory;
    }
}

/// Listens to the checker for the length of one call.
pub(super) struct CaptureListener<'a> {
    pending: &'a mut Pending,
    held: &'a Held<'a>,
    listen: &'a mut dyn FnMut(Event<'_>),
}

impl<'a> CaptureListener<'a> {
    pub fn new(
        pending: &'a mut Pending,
        held: &'a Held<'a>,
        listen: &'a mut dyn FnMut(Event<'_>),
    ) -> Self {
        Self { pending, held, listen }
    }

    pub fn tell_up_to(&mut self, end: u64) {
        let (pending, held, mut rest) = (&*self.pending, self.held, &self.pending.errors[..]);
        for start in (pending.told..end).step_by(MAX_BITS as usize) {
            let (indices, errors);
            indices = start..end.min(start + MAX_BITS);
            (errors, rest) = rest.split_at(rest.partition_point(|&index| index < indices.end));
            (self.listen)(Event::Checked(Checked { indices, errors, pending, held }));
        }
        let told_errors = pending.errors.len() - rest.len();
        self.pending.errors.drain(..told_errors);
        self.pending.told = self.pending.told.max(end);
    }
}

impl Listener for CaptureListener<'_> {
    fn error(&mut self, index: u64) {
        self.pending.errors.push(index);
    }

    fn take_back(&mut self, index: u64) {
        debug_assert!(index >= self.pending.told, "what was told is final");
        crate::ErrorList::take_back(&mut self.pending.errors, index);
    }

    fn settle(&mut self, index: u64) {
        if self.pending.errors.len() >= MAX_ERRORS {
            self.tell_up_to(index);
        }
    }

    fn gap(&mut self, gap: &Gap) {
        let Range { start: index, end } = gap.range;
        self.tell_up_to(index);
        (self.listen)(match gap.slip {
            Some(slip) => Event::Slipped { index, bits: slip.size },
            None => Event::Lost { index, bits: end - index },
        });
    }

    fn start(&mut self, place: Place<'_>) {
        (self.pending.told, self.pending.start) = (place.index, place.index);
        self.pending.reference.move_to(place);
    }
}
