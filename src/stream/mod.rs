//! The sequence as a stream of packed bits, made in batches and staged until they are read.

mod bytes;
mod compare;
mod convert;

use crate::{
    Error, Kernel,
    bits::{self, Sink, Word},
    engine::{Engine, Guesser, Period, Positions},
    kernel::SLACK,
    memo::Memo,
    params::Params,
};

/// Bytes that a full batch stages. A power of two, so that it holds whole periods of small orders.
const BATCH: usize = if cfg!(feature = "fast") { 8192 } else { 1024 };

/// Bytes that a batch stages while the rest of the stage is lent, and the size of that rest.
const SMALL_BATCH: usize = 1024;
#[cfg(feature = "fast")]
#[allow(dead_code)] // Only assertions use it, which Rust 1.85 does not count.
pub(crate) const LENT_BYTES: usize = BATCH - SMALL_BATCH;

/// Bits in the first batch from a window. Batches then double, so that a short read is cheap.
const FIRST_BATCH: usize = 512;

#[derive(Clone)]
pub(crate) struct Stream {
    pub params: Params,
    pub kernel: Kernel,
    /// The index in `stage` of the next bit.
    cursor: usize,
    /// The cursor may move up to here. A whole window is staged from here on.
    limit: usize,
    /// The position of the stage's first bit. After a window is set, `tell` finds it.
    origin: Memo,
    batch: usize,
    /// The stage holds whole periods, so nothing more has to be made.
    looping: bool,
    is_lent: bool,
    engine: Engine,
    stage: [u8; BATCH + SLACK],
}

impl Stream {
    pub const BLANK: Self = Self {
        params: Params::BLANK,
        kernel: Kernel::Portable,
        cursor: 0,
        limit: 0,
        origin: Memo::new(None),
        batch: 0,
        looping: false,
        is_lent: false,
        engine: Engine::BLANK,
        stage: [0; BATCH + SLACK],
    };

    /// Turns [`Self::BLANK`] into a stream at position 0. It works in place to spare the stack.
    pub fn configure(&mut self, params: &Params) {
        self.params.clone_from(params);
        self.kernel = Kernel::fastest();
        self.engine.configure(params, self.kernel);
        self.reset();
    }

    pub fn reset(&mut self) {
        let order = self.params.order;
        let window = &mut self.stage[..order.div_ceil(8)];
        if !self.params.rule.is_cr() {
            window.fill(0xff);
            self.restart(Some(0));
        } else {
            // The join followed by a one starts half a window before position 0.
            window.copy_from_slice(&self.params.join[..window.len()]);
            bits::toggle(window, order - 1);
            self.restart(Some(self.period().before(0, order as u64 / 2)));
            self.skip(order as u64 / 2);
        }
    }

    /// Continues from the window that starts `bits`, whose position the caller may know.
    pub fn set_window(&mut self, bits: &[u8], position: Option<u64>) {
        let size = self.params.order.div_ceil(8);
        self.stage[..size].copy_from_slice(&bits[..size]);
        self.restart(position);
    }

    fn restart(&mut self, origin: Option<u64>) {
        (self.cursor, self.limit, self.origin) = (0, 0, Memo::new(origin));
        (self.batch, self.looping) = (FIRST_BATCH, false);
        self.engine.restart(origin);
    }

    /// Gives up the end of the stage until [`Self::reclaim`]. The period must not fit the stage.
    pub fn lend(&mut self) {
        if !self.is_lent {
            self.drop_read_bits();
            self.restart(self.origin.get());
            self.is_lent = true;
        }
    }

    pub fn reclaim(&mut self) {
        self.is_lent = false;
    }

    pub fn lent(&self) -> &[u8] {
        &self.stage[SMALL_BATCH + SLACK..]
    }

    pub fn lent_mut(&mut self) -> &mut [u8] {
        debug_assert!(self.is_lent);
        &mut self.stage[SMALL_BATCH + SLACK..]
    }

    /// Writes the next window, which fills `out` but for the padding.
    pub fn window(&self, out: &mut [u8]) {
        bits::copy(&self.stage, self.cursor, 0, out);
        bits::clear_padding(out, self.params.order);
    }

    /// The next window, at an order that fits a word.
    pub fn window_word(&self) -> u64 {
        u64::read(&self.stage, self.cursor, self.params.order)
    }

    /// The stage, and the index in it of the next window.
    pub fn stage(&self) -> (&[u8], usize) {
        (&self.stage, self.cursor)
    }

    pub fn guesser(&self) -> Option<Guesser<'_>> {
        self.engine.guesser()
    }

    pub fn period(&self) -> Period {
        Period::of(&self.params)
    }

    pub fn positions(&self) -> Result<Positions<'_>, Error> {
        self.engine.positions(&self.params, self.kernel)
    }

    pub fn seek(&mut self, position: u64) -> Result<(), Error> {
        let position = self.period().reduce(position);
        let window = self.positions()?.window_at(position);
        self.set_window(&window.to_be_bytes(), Some(position));
        Ok(())
    }

    /// As [`Self::skip`], by a seek if that is quick.
    #[cfg(feature = "std")]
    pub fn leap(&mut self, steps: u64) {
        let is_quick = self.params.rule.has_quick_seek(self.params.order as u32);
        let Some(positions) = self.positions().ok().filter(|_| is_quick) else {
            return self.skip(steps);
        };
        let position = self.tell().ok().map(|position| self.period().after(position, steps));
        let window = match position {
            Some(position) => positions.window_at(position),
            None => positions.window_after(self.window_word(), steps),
        };
        self.set_window(&window.to_be_bytes(), position);
    }

    /// The position of the next bit. The first call after a window was set has to locate it.
    pub fn tell(&self) -> Result<u64, Error> {
        let (positions, period, cursor) = (self.positions()?, self.period(), self.cursor as u64);
        if self.origin.get().is_none() {
            self.params.check_locate()?;
        }
        let origin =
            self.origin.get_or(|| period.before(positions.locate(self.window_word()), cursor));
        Ok(period.after(origin, cursor))
    }

    /// The next `count` bits at the top of a word, if they are staged. It cannot panic.
    #[inline(always)]
    pub fn staged_bits(&mut self, count: usize) -> Option<u64> {
        let (first, phase) = (self.cursor / 8, self.cursor % 8);
        let bytes = self.stage.get(first..first + 8)?.first_chunk()?;
        let end = self.cursor.wrapping_add(count);
        if !(1..=56).contains(&count) || end > self.limit {
            return None;
        }
        self.cursor = end;
        Some(u64::from_be_bytes(*bytes) << phase)
    }

    /// The next bit if it is staged. It cannot panic.
    #[inline(always)]
    pub fn staged_bit(&mut self) -> Option<bool> {
        let byte = self.stage.get(self.cursor / 8).filter(|_| self.cursor != self.limit)?;
        let bit = (byte << (self.cursor % 8)) & 0x80 != 0;
        self.cursor = self.cursor.wrapping_add(1);
        Some(bit)
    }

    #[inline(always)]
    pub fn next_bit(&mut self) -> bool {
        loop {
            match self.staged_bit() {
                Some(bit) => return bit,
                None => self.refill(),
            }
        }
    }

    /// Reads up to 64 bits into the top of a word.
    pub fn next_bits(&mut self, count: usize) -> u64 {
        let (mut word, mut done) = (0, 0);
        while done < count {
            let step = self.ready_bits().min(count - done);
            word |= (bits::word_at(&self.stage, self.cursor) & (u64::MAX << (64 - step))) >> done;
            self.cursor += step;
            done += step;
        }
        word
    }

    pub fn skip(&mut self, mut count: u64) {
        while count > 0 {
            let step = count.min(self.ready_bits() as u64);
            self.cursor += step as usize;
            count -= step;
        }
    }

    /// The number of bits that can be read now, at least one.
    fn ready_bits(&mut self) -> usize {
        if self.cursor == self.limit {
            self.refill();
        }
        self.limit - self.cursor
    }

    /// Whether the stage can hold whole periods and nothing else.
    fn period_fits(&self) -> bool {
        self.period().divides(8 * BATCH as u64)
    }

    /// Makes at least a byte ready, when less than that is.
    #[inline(never)]
    fn refill(&mut self) {
        let order = self.params.order;
        if self.looping {
            self.cursor -= 8 * BATCH;
            return;
        }
        if !self.period_fits() {
            self.drop_read_bits();
        }
        let size = if self.is_lent { SMALL_BATCH } else { BATCH };
        let mut sink = Sink { bytes: &mut self.stage[..size + SLACK], end: self.limit + order };
        let goal = (sink.end + self.batch).min(8 * size);
        self.batch = (2 * self.batch).min(8 * BATCH);
        self.engine.extend(&self.params, self.kernel, &mut sink, goal);
        self.limit = sink.end - order;
        let is_whole = |&period: &usize| self.period_fits() && self.limit + order >= 8 * period;
        if let Some(period) = self.period().bytes().filter(is_whole) {
            self.repeat_period(period);
        }
    }

    /// Moves the unread bits to the start of the stage, which also aligns them for copying.
    fn drop_read_bits(&mut self) {
        self.limit -= self.cursor;
        bits::move_to_start(&mut self.stage, self.cursor, self.limit + self.params.order);
        self.move_origin(self.cursor);
        self.cursor = 0;
    }

    fn move_origin(&mut self, steps: usize) {
        let moved = self.origin.get().map(|origin| self.period().after(origin, steps as u64));
        self.origin = Memo::new(moved);
    }

    fn repeat_period(&mut self, bytes: usize) {
        bits::repeat_start(&mut self.stage, bytes);
        // One byte more than the periods, so that a read in mid-byte can cross their end.
        (self.limit, self.looping) = (8 * BATCH + 8, true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rule;

    #[test]
    fn tell_locates_a_window_only_once() {
        let mut stream = Stream::BLANK;
        stream.configure(&Params::new(31, Rule::Pcr3, None).unwrap());
        stream.set_window(&0xfa0e_1855u32.to_be_bytes(), None);
        stream.skip(5);
        assert_eq!(stream.origin.get(), None);
        assert_eq!(stream.tell(), Ok(1_234_567_895));
        stream.skip(1_000_000);
        // With the window wiped, only the remembered position can give the answer.
        stream.stage.fill(0);
        assert_eq!(stream.tell(), Ok(1_235_567_895));
    }
}
