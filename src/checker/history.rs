//! The bits that came, as far back as the checker or its caller holds them.

use crate::{
    bits::{self, Sink, first},
    params::{MAX_ORDER, Params},
    stream::Stream,
};
use core::ops::Range;

/// As much as the storage constants leave room for.
const OWN_BYTES: usize = if cfg!(feature = "fast") { 3072 } else { 1792 };
/// What a write to a [`Sink`] may touch past its end.
const SPARE_BYTES: usize = 16;
/// Above this order, the bits that a lock takes would leave less than 4,096 of our own for looking
/// back. The reference then lends most of its stage.
const MAX_OWN_ORDER: usize = 1535;

/// The most bits that are recorded at a time.
pub(super) const MAX_PUSH: usize = if cfg!(feature = "fast") { 2048 } else { 1024 };
/// The bits that stay after they are too old for a look back, so that idle ones can be counted.
pub(super) const MARGIN: u64 = 128;

/// The bits that a look back may read in a buffer of this size. An eighth is room to record in.
const fn depth(bytes: usize) -> usize {
    7 * bytes - 64
}

const _: () = assert!(depth(OWN_BYTES) >= 3 * MAX_ORDER as usize + 8, "a window and a segment");
const _: () = assert!(depth(OWN_BYTES) + MARGIN as usize + MAX_PUSH + 8 <= 8 * OWN_BYTES);
#[cfg(feature = "fast")]
const _: () = {
    use crate::stream::LENT_BYTES;
    assert!(depth(OWN_BYTES) >= 11 * MAX_OWN_ORDER + 4096 + 8);
    assert!(depth(LENT_BYTES - SPARE_BYTES) >= 11 * MAX_ORDER as usize + 4096 + 8);
    assert!(8 * LENT_BYTES <= super::MAX_LOOK_BACK);
};

/// A caller's longer history. It holds its depth and the [`MARGIN`], and the bits being fed.
pub(super) trait Store {
    /// How far a look back may go.
    fn depth(&self) -> u64;
    /// The 64 bits from `index` on.
    fn word(&self, index: u64) -> u64;
    /// Some bits around `index` in which a word of up to 80 bytes repeats, if it knows of any.
    fn steady(&self, index: u64) -> Option<Range<u64>>;
}

/// The checker's own. Nothing is recorded while the stream is in step.
#[derive(Clone)]
pub(super) struct History {
    own: [u8; OWN_BYTES + SPARE_BYTES],
    /// The index in the stream of the buffer's first bit.
    first: u64,
    length: usize,
}

fn borrows(stream: &Stream) -> bool {
    cfg!(feature = "fast") && stream.params.order > MAX_OWN_ORDER
}

impl History {
    pub const BLANK: Self = Self { own: [0; OWN_BYTES + SPARE_BYTES], first: 0, length: 0 };

    /// Forgets everything, and records from `index` on.
    pub fn restart(&mut self, index: u64, stream: &mut Stream) {
        (self.first, self.length) = (index, 0);
        if borrows(stream) {
            stream.lend();
        }
    }

    /// Takes the bits that it holds for those that came so many later.
    #[cfg(feature = "std")]
    pub fn shift(&mut self, bits: u64) {
        self.first += bits;
    }

    /// Appends these bits of `data`.
    pub fn push(&mut self, data: &[u8], range: Range<usize>, stream: &mut Stream) {
        debug_assert!(range.len() <= MAX_PUSH);
        let bytes = if borrows(stream) { stream.lent_mut() } else { &mut self.own };
        let capacity = bytes.len() - SPARE_BYTES;
        if self.length + range.len() > 8 * capacity {
            let dropped = (self.length - depth(capacity) - MARGIN as usize) / 8;
            bytes.copy_within(dropped.., 0);
            self.first += 8 * dropped as u64;
            self.length -= 8 * dropped;
        }
        // One word ends the last byte, and the rest are whole bytes.
        Sink { bytes, end: self.length }.push(bits::word_at(data, range.start), 64);
        let done = 64 - self.length % 8;
        let places = bytes[self.length / 8 + 8..].chunks_exact_mut(8);
        for (index, place) in (range.start + done..range.end).step_by(64).zip(places) {
            place.copy_from_slice(&bits::word_at(data, index).to_be_bytes());
        }
        self.length += range.len();
    }

    /// What a look back from `end` may read.
    pub fn received<'a>(
        &'a self,
        stream: &'a Stream,
        store: Option<&'a dyn Store>,
        end: u64,
    ) -> Received<'a> {
        let own = if borrows(stream) { stream.lent() } else { &self.own };
        let depth = store.map_or(depth(own.len() - SPARE_BYTES) as u64, Store::depth);
        Received { own, own_start: self.first, store, start: end.saturating_sub(depth), end }
    }
}

/// The received bits from `start` up to `end`.
#[derive(Clone, Copy)]
pub(super) struct Received<'a> {
    own: &'a [u8],
    own_start: u64,
    store: Option<&'a dyn Store>,
    pub start: u64,
    pub end: u64,
}

impl<'a> Received<'a> {
    #[cfg(feature = "std")]
    pub fn in_store(store: &'a dyn Store, Range { start, end }: Range<u64>) -> Self {
        Self { own: &[], own_start: u64::MAX, store: Some(store), start, end }
    }

    /// Without the bits before `index`.
    pub fn since(self, index: u64) -> Self {
        Self { start: self.start.max(index), ..self }
    }

    /// With no limit on looking back. The reader must keep within the [`MARGIN`].
    pub fn whole(self) -> Self {
        Self { start: 0, ..self }
    }

    /// A caller that holds more bits than the checker has plenty of stack too.
    pub fn has_store(&self) -> bool {
        cfg!(feature = "std") && self.store.is_some()
    }

    /// The checker's own bytes, and where in them the recent bit at `index` lies.
    pub fn bytes_at(&self, index: u64) -> (&'a [u8], usize) {
        (self.own, (index - self.own_start) as usize)
    }

    /// The 64 bits from `index` on. Those past the end are zero.
    #[inline(never)]
    pub fn word(&self, index: u64) -> u64 {
        debug_assert!(index >= self.start);
        let word = match self.store {
            _ if index >= self.end => return 0,
            Some(store) if index < self.own_start => store.word(index),
            _ => bits::word_at(self.own, (index - self.own_start) as usize),
        };
        word & first(self.end - index)
    }

    /// A stretch that holds `range`, and that only repeats it if `range` has 80 bytes or more.
    pub fn widen(&self, range: Range<u64>) -> Range<u64> {
        let store = self.store.filter(|_| cfg!(feature = "std"));
        let steady = store.and_then(|store| store.steady(range.start));
        let steady = steady.filter(|steady| range.end <= steady.end).unwrap_or(range);
        steady.start.max(self.start)..steady.end.min(self.end)
    }

    /// Whether the bit at `index` differs from the one before.
    pub fn changes_at(&self, index: u64) -> bool {
        matches!(self.word(index - 1) >> 62, 0b01 | 0b10)
    }

    /// Whether the sequence has the window that was received at `index`.
    pub fn has_window(&self, params: &Params, index: u64, inverted: bool) -> bool {
        params.check_window(self.word(index) ^ u64::from(inverted).wrapping_neg()).is_ok()
    }

    /// The 64 bits before `index`, the nearest at the top. Those before the start are zero.
    #[inline(never)]
    pub fn word_before(&self, index: u64) -> u64 {
        match index.saturating_sub(self.start).min(64) {
            0 => 0,
            count => (self.word(index - count) >> (64 - count)).reverse_bits(),
        }
    }
}
