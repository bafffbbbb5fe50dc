//! Errors, slips and losses, for whoever listens.

use super::reference::Place;
use crate::bits::{first, ones, word_at};
use core::ops::Range;

/// Bits between two alignments, which are not checked.
pub(super) struct Gap {
    pub range: Range<u64>,
    /// Or else the lock was lost.
    pub slip: Option<Slip>,
}

#[derive(Clone, Copy)]
pub(super) struct Slip {
    /// Positive for dropped bits.
    pub size: Option<i64>,
    /// The two windows at one index, from which a size that is not known can be found later. They
    /// mean nothing above the orders with positions.
    pub windows: [u64; 2],
}

/// A list of the indices of errors, which [`Checker::feed_listing`](super::Checker::feed_listing)
/// keeps in ascending order. An index counts the bits since the checker was made, reset or cleared,
/// from 0.
pub trait ErrorList {
    /// Appends an error.
    fn push(&mut self, index: u64);
    /// Removes the errors at `index` and after, which came from a slip or a dead line.
    fn take_back(&mut self, index: u64);
}

#[cfg(feature = "std")]
impl ErrorList for std::vec::Vec<u64> {
    fn push(&mut self, index: u64) {
        self.push(index);
    }

    fn take_back(&mut self, index: u64) {
        self.truncate(self.partition_point(|&error| error < index));
    }
}

/// Is told what the checker finds, in the order of the stream. Only errors are ever taken back.
pub(super) trait Listener {
    /// The bit at `index` is wrong.
    fn error(&mut self, _index: u64) {}
    /// So are those at these offsets from `start`. It spares a call through a pointer for each.
    fn errors(&mut self, start: u64, offsets: &[u16]) {
        offsets.iter().for_each(|&offset| self.error(start + u64::from(offset)));
    }
    /// And so are those that `marks` has in this range, where its first bit has the index `start`.
    fn marked(&mut self, start: u64, marks: &[u8], range: Range<usize>) {
        for at in range.clone().step_by(64) {
            for offset in ones(word_at(marks, at) & first((range.end - at) as u64)) {
                self.error(start.wrapping_add(at as u64 + offset));
            }
        }
    }
    /// The errors at `index` and after are void.
    fn take_back(&mut self, _index: u64) {}
    /// A look back has made the errors before `index` final.
    fn settle(&mut self, _index: u64) {}
    /// A slip or a lock loss is over.
    fn gap(&mut self, _gap: &Gap) {}
    /// Bits are checked from this place on.
    fn start(&mut self, _place: Place<'_>) {}
    /// The checker has locked at this place, and looked back from it.
    fn lock(&mut self, _place: Place<'_>) {}
}

/// Nobody asks for more than the report.
impl Listener for () {
    fn marked(&mut self, _: u64, _: &[u8], _: Range<usize>) {}
}

/// A caller's list, whose indices count from `origin`.
pub(super) struct Listing<'a> {
    pub list: &'a mut dyn ErrorList,
    pub origin: u64,
}

impl Listener for Listing<'_> {
    fn error(&mut self, index: u64) {
        self.list.push(index - self.origin);
    }

    fn take_back(&mut self, index: u64) {
        self.list.take_back(index.saturating_sub(self.origin));
    }
}
