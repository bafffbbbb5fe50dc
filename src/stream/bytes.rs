//! Whole bytes of a stream: written to a buffer, or compared with one.

use super::{BATCH, Stream};
use crate::{
    Format,
    bits::{self, Packing, Sink, Word},
    engine::Span,
    kernel::copy_uncached,
};

/// A buffer of this many bytes would not stay in the cache, so staged bytes are written past it.
const UNCACHED: usize = 64 << 20;

/// From this many bytes on, an engine may work in the caller's buffer in place of the stage.
const IN_PLACE: usize = BATCH;

impl Stream {
    /// The number of whole bytes that can be read now, at least one.
    #[inline(always)]
    pub fn ready_bytes(&mut self) -> usize {
        if self.limit - self.cursor < 8 {
            self.refill();
        }
        (self.limit - self.cursor) / 8
    }

    fn copy_out(&mut self, packing: Packing, uncached: bool, mut out: &mut [u8]) {
        while !out.is_empty() {
            if let Some(mut span) = self.span(packing, out.len()) {
                out[0] = packing.convert(self.peek_byte());
                self.engine.write(self.kernel, &mut span, out);
                let passed = self.pass(&span, out);
                out = &mut out[passed..];
            }
            // One batch is quicker than several that double.
            self.batch = self.batch.max(8 * out.len().min(BATCH));
            let (now, later) = out.split_at_mut(self.ready_bytes().min(out.len()));
            if uncached && packing == Packing::PLAIN && self.cursor % 8 == 0 {
                copy_uncached(&self.stage[self.cursor / 8..][..now.len()], now);
            } else if cfg!(feature = "fast") && packing.lsb_first {
                self.kernel.copy_reversed(&self.stage, self.cursor, packing.invert, now);
            } else {
                bits::copy(&self.stage, self.cursor, packing.invert, now);
            }
            self.cursor += 8 * now.len();
            out = later;
        }
    }

    /// Reads whole bytes. Firmware leaves it to the formats to put the low bit first.
    #[inline]
    pub fn fill(&mut self, packing: Packing, out: &mut [u8]) {
        // Small reads are nearly always this, and the general case would take most of their time.
        if packing == Packing::PLAIN
            && self.cursor % 8 == 0
            && out.len() <= (self.limit - self.cursor) / 8
        {
            out.copy_from_slice(&self.stage[self.cursor / 8..][..out.len()]);
            self.cursor += 8 * out.len();
        } else {
            self.fill_part(packing, out.len(), out);
        }
    }

    /// As [`Self::fill`], for part or all of a buffer. It copies periods that recur in `out`.
    #[inline(never)]
    pub fn fill_part(&mut self, packing: Packing, buffer_size: usize, out: &mut [u8]) {
        let period = self.period().bytes().map(|period| period * BATCH.div_ceil(period));
        match period.filter(|&period| out.len() / 2 >= period) {
            Some(period) => {
                let made = period + out.len() % period;
                self.copy_out(packing, false, &mut out[..made]);
                for start in (made..out.len()).step_by(period) {
                    out.copy_within(made - period..made, start);
                }
            }
            None => self.copy_out(packing, cfg!(feature = "fast") && buffer_size >= UNCACHED, out),
        }
    }

    /// Reads as many leading bytes of `data` as equal what [`Self::fill`] would write.
    pub fn skip_matching(&mut self, packing: Packing, data: &[u8]) -> usize {
        // A second try in place would only meet the same wrong bit.
        let (mut total, mut has_tried) = (0, false);
        while total < data.len() {
            let rest = &data[total..];
            let span = self.span(packing, rest.len()).filter(|_| !has_tried);
            if let Some(mut span) = span.filter(|_| rest[0] == packing.convert(self.peek_byte())) {
                self.engine.compare(self.kernel, &mut span, rest);
                total += self.pass(&span, rest);
                has_tried = true;
            }
            let staged = &data[total..][..self.ready_bytes().min(data.len() - total)];
            let (matched, size) = if cfg!(feature = "fast") && packing.lsb_first {
                self.matching_reversed(packing.invert, staged)
            } else {
                (
                    bits::matching_bytes(&self.stage, self.cursor, packing.invert, staged),
                    staged.len(),
                )
            };
            self.cursor += 8 * matched;
            total += matched;
            if matched < size {
                break;
            }
        }
        total
    }

    /// Compares the first bytes of `data`, low bit first. It returns how many match, and of how many.
    #[inline(never)]
    fn matching_reversed(&self, invert: u8, data: &[u8]) -> (usize, usize) {
        let out = &mut [0; Format::PIECE][..data.len().min(Format::PIECE)];
        self.kernel.copy_reversed(&self.stage, self.cursor, invert, out);
        (bits::matching_bytes(out, 0, 0, &data[..out.len()]), out.len())
    }

    /// The span of a buffer that starts at the cursor, if it is large and the stage is used up.
    #[inline(always)]
    fn span(&self, packing: Packing, size: usize) -> Option<Span> {
        let (start, order) = (self.limit - self.cursor, self.params.order);
        let is_apt = cfg!(feature = "fast") && size >= IN_PLACE && start < 8;
        (is_apt && !self.period_fits() && order <= bits::MAX_WORD_ORDER).then(|| {
            let window = u64::read(&self.stage, self.limit, order);
            Span { window, start, goal: 8 * (size - Span::MARGIN).min(usize::MAX / 16), packing }
        })
    }

    fn peek_byte(&self) -> u8 {
        (bits::word_at(&self.stage, self.cursor) >> 56) as u8
    }

    /// Goes on from where an engine left a span of `bytes`, and returns the whole bytes passed.
    fn pass(&mut self, span: &Span, bytes: &[u8]) -> usize {
        if span.start > self.limit - self.cursor {
            self.move_origin(self.cursor + span.start / 8 * 8);
            (self.cursor, self.limit, self.batch) = (0, span.start % 8, 8 * Span::MARGIN);
            self.stage[0] = span.packing.convert(bytes[span.start / 8]);
            Sink { bytes: &mut self.stage, end: self.limit }.push(span.window, self.params.order);
        }
        span.start / 8
    }
}
