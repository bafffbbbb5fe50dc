//! One alignment of the pattern with the stream, which can be followed in either direction.
//!
//! The bits before a window w are the complements of those that follow cr(w) in the mirror
//! sequence. So an alignment that faces backward holds cr(w), and runs the mirror forward. At order
//! 3, 11101000 has 011 before 101 (nearest first: 1, 1, 0), and 010 = cr(101) is followed by 0, 0, 1.
//!
//! Its methods have many callers, so they are kept out of line to keep the library small.

use super::{Offset, Place, Reference};
use crate::{
    bits::{self, MAX_WORD_ORDER, Sink, first},
    checker::{history::Received, idle::Idle},
    engine::{self, Period},
    params::{Params, WINDOW_BYTES},
};
use core::ops::Range;

/// The most bits made at a time. Batches start small and double, since most walks are short.
const MAX_BATCH: usize = if cfg!(feature = "fast") { 2048 } else { 128 };
/// From this distance on, seeking beats walking under every rule that can seek.
const SEEK_DISTANCE: u64 = 1 << 20;

/// Runs `work` with the buffers for two alignments. Orders that fit a word take much less stack.
pub(in crate::checker) fn with_buffers(order: usize, work: &mut dyn FnMut([&mut [u8]; 2])) {
    /// A window, a batch, and what the engines may write past it. Firmware's stop within a word.
    const fn size(window: usize) -> usize {
        window + MAX_BATCH / 8 + if cfg!(feature = "fast") { window } else { 8 } + 16
    }
    #[inline(never)]
    fn sized<const BYTES: usize>(work: &mut dyn FnMut([&mut [u8]; 2])) {
        let [one, other] = &mut [[0; BYTES]; 2];
        work([one, other]);
    }
    match order {
        ..=MAX_WORD_ORDER => sized::<{ size(8) }>(work),
        _ => sized::<{ size(WINDOW_BYTES) }>(work),
    }
}

pub(in crate::checker) struct Alignment<'a, 'buffer> {
    reference: &'a Reference,
    pub received: &'a Received<'a>,
    /// The stream's index of the first bit of the window.
    pub index: u64,
    pub inverted: bool,
    offset: Offset,
    backward: bool,
    /// The window is at `cursor`, and `end` bits are made.
    bytes: &'buffer mut [u8],
    cursor: usize,
    end: usize,
    batch: usize,
}

impl<'a, 'buffer> Alignment<'a, 'buffer> {
    /// That of the reference, which stands at `index`.
    #[inline(never)]
    pub fn new(
        reference: &'a Reference,
        received: &'a Received<'a>,
        index: u64,
        bytes: &'buffer mut [u8],
    ) -> Self {
        let (Reference { inverted, offset, .. }, end) = (reference, reference.params().order);
        reference.stream.window(&mut bytes[..end.div_ceil(8)]);
        let (inverted, offset, backward, cursor, batch) = (*inverted, *offset, false, 0, 0);
        Self { reference, received, index, inverted, offset, backward, bytes, cursor, end, batch }
    }

    pub fn params(&self) -> &'a Params {
        self.reference.params()
    }

    pub fn order(&self) -> u64 {
        self.params().order as u64
    }

    pub fn period(&self) -> Period {
        self.reference.stream.period()
    }

    pub fn idle_at(&self, index: u64) -> Option<Idle> {
        Idle::at(self.received, self.order(), index)
    }

    /// How many of these bits are left without the idle lines that go on beyond them.
    pub fn held_whole(&self, Range { start, end }: Range<u64>) -> u64 {
        let first = self.idle_at(start).map(|idle| idle.range).filter(|line| line.start < start);
        let last = self.idle_at(end - 1).map(|idle| idle.range).filter(|line| line.end > end);
        last.map_or(end, |line| line.start).saturating_sub(first.map_or(start, |line| line.end))
    }

    pub fn copy_from(&mut self, other: &Alignment) {
        self.bytes.copy_from_slice(other.bytes);
        (self.index, self.inverted, self.offset) = (other.index, other.inverted, other.offset);
        (self.backward, self.cursor) = (other.backward, other.cursor);
        (self.end, self.batch) = (other.end, other.batch);
    }

    /// Faces forward from a window, which the caller must write into the bytes returned.
    fn restart(&mut self) -> &mut [u8] {
        (self.backward, self.cursor, self.end, self.batch) = (false, 0, self.params().order, 0);
        &mut self.bytes[..self.end.div_ceil(8)]
    }

    fn set_window(&mut self, bits: &[u8]) {
        let window = self.restart();
        window.copy_from_slice(&bits[..window.len()]);
    }

    /// Takes the window received at `index` for true, on trial: it knows of no seam.
    pub fn try_window(&mut self, index: u64, inverted: bool) {
        (self.index, self.inverted, self.offset) = (index, inverted, Offset::NONE);
        let received = self.received;
        for (bytes, start) in self.restart().chunks_mut(8).zip((index..).step_by(64)) {
            let word = received.word(start) ^ if inverted { u64::MAX } else { 0 };
            bytes.copy_from_slice(&word.to_be_bytes()[..bytes.len()]);
        }
    }

    /// Takes the window received at `index` for true.
    pub fn trust_window(&mut self, index: u64, inverted: bool) {
        self.try_window(index, inverted);
        if let Some(memory) = self.reference.memory() {
            let period = self.period();
            self.offset = memory.offset_of(self.place().window, index, period);
        }
    }

    #[inline(never)]
    pub fn place(&mut self) -> Place<'_> {
        self.face(false);
        self.drop_used_bits();
        let window = &self.bytes[..self.params().order.div_ceil(8)];
        Place { index: self.index, inverted: self.inverted, window, offset: self.offset }
    }

    /// As [`Self::place`], for moving the reference there.
    pub fn into_place(mut self) -> Place<'buffer> {
        let Place { index, inverted, offset, .. } = self.place();
        Place { index, inverted, window: self.bytes, offset }
    }

    /// The window, at an order that fits a word.
    pub fn window_word(&mut self) -> u64 {
        bits::word_at(self.place().window, 0) & first(self.order())
    }

    /// Whether the window is the reference's next one.
    pub fn meets_reference(&mut self) -> bool {
        self.face(false);
        let ((bytes, start), order) = (self.reference.stream.stage(), self.params().order);
        (0..order).step_by(64).all(|done| {
            let differences =
                bits::word_at(self.bytes, self.cursor + done) ^ bits::word_at(bytes, start + done);
            differences & first((order - done) as u64) == 0
        })
    }

    #[inline(never)]
    fn drop_used_bits(&mut self) {
        self.end -= self.cursor;
        bits::move_to_start(self.bytes, core::mem::take(&mut self.cursor), self.end);
    }

    #[inline(never)]
    fn face(&mut self, backward: bool) {
        if backward != self.backward {
            self.drop_used_bits();
            let order = self.params().order;
            let window = &mut self.bytes[..order.div_ceil(8)];
            window.reverse();
            window.iter_mut().for_each(|byte| *byte = !byte.reverse_bits());
            let padding = order.wrapping_neg() % 8;
            (self.backward, self.cursor, self.end) = (backward, padding, padding + order);
            self.batch = 0;
        }
    }

    /// Makes the `count` bits after the window.
    fn make(&mut self, count: usize) {
        let params = self.params();
        if self.end < self.cursor + params.order + count {
            self.drop_used_bits();
            self.batch = (2 * self.batch).clamp(count, MAX_BATCH);
            let (goal, kernel) = (params.order + self.batch, self.reference.stream.kernel);
            let mut sink = Sink { bytes: self.bytes, end: self.end };
            engine::walk(params, kernel, self.backward, &mut sink, goal);
            self.end = sink.end;
        }
    }

    /// Passes up to 64 bits, and returns them as they should be received, the nearest at the top.
    pub fn expect(&mut self, backward: bool, count: u64) -> u64 {
        let (mut word, mut done) = (0, 0);
        while done < count {
            let (room, window) = self.offset.room(self.reference.memory(), backward);
            window.inspect(|window| self.set_window(window));
            self.face(backward);
            let step = room.min(count - done);
            self.make(step as usize);
            let start = self.cursor + if backward { self.params().order } else { 0 };
            word |= (bits::word_at(self.bytes, start) & first(step)) >> done;
            let signed = if backward { step.wrapping_neg() } else { step };
            self.index = self.index.wrapping_add(signed);
            self.offset.advance(signed);
            self.cursor += step as usize;
            done += step;
        }
        if backward == self.inverted { word } else { word ^ first(count) }
    }

    /// As [`Self::expect`], but it marks the received bits that are wrong.
    #[inline(never)]
    pub fn compare(&mut self, backward: bool, count: u64) -> u64 {
        let Self { received, index, .. } = *self;
        let word = if backward { received.word_before(index) } else { received.word(index) };
        (word ^ self.expect(backward, count)) & first(count)
    }

    #[inline(never)]
    pub fn skip(&mut self, backward: bool, mut count: u64) {
        let (Params { rule, order, .. }, stream) = (self.params(), &self.reference.stream);
        let is_far = count >= SEEK_DISTANCE && self.received.has_store() && self.offset.0.is_none();
        let seeks = is_far && rule.has_quick_seek(*order as u32);
        if let Some(positions) = seeks.then(|| stream.positions().ok()).flatten() {
            let steps = if backward { self.period().before(0, count) } else { count };
            let window = positions.window_after(self.window_word(), steps);
            self.index =
                self.index.wrapping_add(if backward { count.wrapping_neg() } else { count });
            return self.set_window(&window.to_be_bytes());
        }
        while count > 0 {
            self.expect(backward, count.min(64));
            count = count.saturating_sub(64);
        }
    }

    pub fn go_to(&mut self, index: u64) {
        self.skip(index < self.index, index.abs_diff(self.index));
    }

    /// The wrong bits between here and `index`, to which it moves.
    #[inline(never)]
    pub fn errors_to(&mut self, index: u64) -> u64 {
        let mut errors = 0;
        while self.index != index {
            let count = index.abs_diff(self.index).min(64);
            errors += u64::from(self.compare(index < self.index, count).count_ones());
        }
        errors
    }

    /// The bits from here towards `limit` that are all wrong, or all right. It comes back.
    #[inline(never)]
    pub fn run(&mut self, limit: u64, wrong: bool) -> u64 {
        let (origin, mut length, mut run) = (self.index, 0, 16);
        while run == 16 && self.index != limit {
            let count = self.index.abs_diff(limit).min(16);
            let marks = self.compare(limit < origin, count) ^ if wrong { 0 } else { first(count) };
            run = marks.leading_ones();
            length += u64::from(run);
        }
        self.go_to(origin);
        length
    }

    /// How far ahead in the pattern itself the window `target` is, if at most `limit` bits. It tries
    /// 64 places at a time, and stops somewhere on the way.
    fn find(&mut self, target: &[u8], limit: u64) -> Option<u64> {
        self.face(false);
        self.offset = Offset::NONE;
        for steps in (0..=limit).step_by(64) {
            self.make(64);
            let places =
                (0..self.params().order).try_fold(first(limit + 1 - steps), |places, bit| {
                    let word = bits::word_at(self.bytes, self.cursor + bit);
                    Some(places & if bits::get(target, bit) { word } else { !word })
                        .filter(|&left| left != 0)
                });
            if let Some(places) = places {
                return Some(steps + u64::from(places.leading_zeros()));
            }
            self.cursor += 64;
            self.index += 64;
        }
        None
    }

    /// How far `other`, which has the same index, is ahead in what the sender sends. It walks up to
    /// each of `limits` in turn, and then locates if the stack allows.
    pub fn steps_to(&mut self, other: &mut Alignment, limits: [u64; 2]) -> Option<i64> {
        fn walk(from: &mut Alignment, to: &mut Alignment, limit: u64) -> Option<i64> {
            let (index, offset, window) = (from.index, from.offset, from.window_word());
            let steps = from.find(to.place().window, limit);
            if from.params().order <= MAX_WORD_ORDER {
                // That spares the walk back.
                from.set_window(&window.to_be_bytes());
                from.index = index;
            }
            from.go_to(index);
            from.offset = offset;
            steps.map(|steps| steps as i64)
        }
        debug_assert_eq!(self.index, other.index);
        if let (Some(memory), Some(from), Some(to)) =
            (self.reference.memory(), self.offset.0, other.offset.0)
        {
            return Some(memory.steps(from, to));
        }
        let walked = limits.into_iter().find_map(|limit| {
            walk(self, other, limit).or_else(|| walk(other, self, limit).map(|steps| -steps))
        });
        let (period, Params { rule, order, .. }) = (self.period(), self.params());
        let has_stack = rule.locates_on_a_small_stack(*order) || self.received.has_store();
        match walked {
            Some(steps) => Some(period.steps_to(period.position_of(steps))),
            None if cfg!(feature = "fast") && has_stack => {
                self.reference.steps_between([self.window_word(), other.window_word()]).ok()
            }
            None => None,
        }
    }
}
