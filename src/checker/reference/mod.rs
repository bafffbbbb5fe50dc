//! The bits that should come: a generator that runs free from the lock.
//!
//! The reference only goes forward, at the speed of a fill. An [`Alignment`] is a light copy that
//! goes either way. Nothing outside this module has to know whether the sender replays a [`Memory`].

mod alignment;
mod memory;

pub(super) use alignment::{Alignment, with_buffers};
#[cfg(feature = "std")]
pub(super) use memory::Locator;
pub(super) use memory::{Memory, Offset};

use crate::{
    Error,
    bits::{self, Packing, first},
    engine::Positions,
    params::Params,
    stream::Stream,
};

/// Only a build with a heap can replay a memory.
#[cfg(feature = "std")]
type Boxed<T> = std::boxed::Box<T>;
#[cfg(not(feature = "std"))]
type Boxed<T> = &'static T;

#[allow(clippy::needless_option_as_deref)] // It is needless only without a heap.
fn unboxed(memory: &Option<Boxed<Memory>>) -> Option<&Memory> {
    memory.as_deref().filter(|_| cfg!(feature = "std"))
}

#[derive(Clone)]
pub(super) struct Reference {
    pub stream: Stream,
    /// The stream that is received is the inverse of the pattern.
    pub inverted: bool,
    pub memory: Option<Boxed<Memory>>,
    offset: Offset,
}

/// Where an index of the stream lies in the pattern.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub index: u64,
    pub inverted: bool,
    /// The pattern's next bits, packed MSB first.
    pub window: &'a [u8],
    pub offset: Offset,
}

impl Reference {
    pub const BLANK: Self =
        Self { stream: Stream::BLANK, inverted: false, memory: None, offset: Offset::NONE };

    /// Goes back to position 0 of a pattern that goes on for ever.
    pub fn reset(&mut self) {
        (self.inverted, self.memory, self.offset) = (false, None, Offset::NONE);
        self.stream.reset();
    }

    pub fn params(&self) -> &Params {
        &self.stream.params
    }

    fn memory(&self) -> Option<&Memory> {
        unboxed(&self.memory)
    }

    pub fn move_to(&mut self, place: Place<'_>) {
        (self.inverted, self.offset) = (place.inverted, place.offset);
        self.stream.set_window(place.window, None);
    }

    /// How many of `count` bits the stream can give as it is.
    #[inline]
    fn room(&mut self, count: usize) -> usize {
        let (room, window) = self.offset.room(unboxed(&self.memory), false);
        window.inspect(|window| self.stream.set_window(window, None));
        room.min(count as u64) as usize
    }

    /// Passes up to 64 bits, and marks those at the top of `received` that are wrong.
    pub fn compare(&mut self, received: u64, count: usize) -> u64 {
        let (mut expected, mut done) = (0, 0);
        while done < count {
            let step = self.room(count - done);
            expected |= self.stream.next_bits(step) >> done;
            self.offset.advance(step as u64);
            done += step;
        }
        (expected ^ if self.inverted { !received } else { received }) & first(count as u64)
    }

    /// Passes the next bit if it is this one.
    #[inline]
    pub fn pass_bit(&mut self, received: bool) -> bool {
        self.room(1);
        let (stage, cursor) = self.stream.stage();
        let is_right = (bits::get(stage, cursor) != self.inverted) == received;
        if is_right {
            self.stream.next_bit();
            self.offset.advance(1);
        }
        is_right
    }

    /// Passes some leading bytes of `data` that are right, and returns their number.
    pub fn pass_bytes(&mut self, data: &[u8], lsb_first: bool) -> usize {
        let size = self.room(8 * data.len()) / 8;
        let packing = Packing { invert: 0xff * u8::from(self.inverted), lsb_first };
        let passed = self.stream.skip_matching(packing, &data[..size]);
        self.offset.advance(8 * passed as u64);
        passed
    }

    /// Has the stream stage some whole bytes, up to `size`, and returns their number.
    pub fn stage(&mut self, size: usize) -> usize {
        (self.room(8 * size) / 8).min(self.stream.ready_bytes())
    }

    /// Passes bits that are staged.
    pub fn skip(&mut self, count: u64) {
        self.stream.skip(count);
        self.offset.advance(count);
    }

    pub fn positions(&self) -> Result<Positions<'_>, Error> {
        if !self.params().rule.has_quick_positions(self.params().order as u32) {
            return Err(Error::CheckerPositionLimit);
        }
        self.stream.positions()
    }

    /// The position of the bit that comes `steps` after the next.
    #[cfg(feature = "std")]
    pub fn position_after(&self, steps: u64) -> Option<u64> {
        let (period, next) = (self.stream.period(), self.positions().and(self.stream.tell()).ok()?);
        Some(match (self.memory(), self.offset.0) {
            (Some(memory), Some(offset)) => {
                period.after(period.before(next, offset), (offset + steps) % memory.length)
            }
            _ => period.after(next, steps),
        })
    }

    /// The fewest steps, forward or back, from one window to another.
    pub fn steps_between(&self, windows: [u64; 2]) -> Result<i64, Error> {
        Ok(self.stream.period().steps_to(self.positions()?.distance(windows)))
    }
}
