//! Writes long blocks as copies of one background, each with its own value in one short field.
//!
//! Neighbouring blocks differ only around the ends of their prefixes, so one background serves for
//! many leaves. Eight blocks take exactly n bytes, so it is shifted eight times and then only copied.
//!
//! With the background `1000000` and a field of two bits from index 1, the values 11, 10 and 01 give
//! `1110000 1100000 1010000`.

use super::{limbs::Limbs, walk::Walk};
use crate::{
    bits::{self, Sink},
    kernel::{FIELD_BITS, Fields, Instructions, SLACK},
};
use core::ops::Range;

/// The largest order that the kernel writes by bundles. Above it the copying is most of the work.
const MAX_BUNDLE_ORDER: usize = 600;

// A batch ends less than a block past its goal. Bundles start up to a block late, and run a bundle
// over.
const _: () = assert!(2 * MAX_BUNDLE_ORDER / 8 + MAX_BUNDLE_ORDER + 16 <= SLACK);

#[derive(Clone)]
pub(super) struct Background {
    /// A block as it is sent, with zeros in the field, and with its own end before it.
    sent: Limbs,
    /// Where the field starts in that.
    offset: usize,
    /// The field, as indices of a block before any cr. It is empty if `sent` is out of date.
    field: Range<usize>,
}

impl Background {
    pub const BLANK: Self = Self { sent: Limbs::ZERO, offset: 0, field: 0..0 };

    /// Whether it serves for blocks that differ from the walk's prefix and zeros only within `span`.
    #[inline(always)]
    pub fn covers(&self, span: &Range<usize>) -> bool {
        (self.field.start <= span.start) & (span.end <= self.field.end)
    }

    #[inline(always)]
    pub fn prefix_changed_from(&mut self, index: usize) {
        if index == 0 || index < self.field.start {
            self.field = 0..0;
        }
    }

    /// Takes the walk's prefix, and lays the field over `span`. Most of the rest goes before the
    /// span, where the next forks are.
    #[inline(never)]
    pub fn fit(&mut self, walk: &Walk, span: &Range<usize>) {
        let order = walk.order;
        let end = (span.end + (FIELD_BITS - span.len()) / 3).max(FIELD_BITS).min(order);
        self.field = end - FIELD_BITS..end;
        if walk.ascending {
            self.sent.set_cr(order, &walk.word);
            self.offset = order - end;
        } else {
            self.sent.set(order, |index| walk.word.word_at(index));
            self.offset = end - FIELD_BITS;
        }
        self.sent.toggle_word(self.offset, self.sent.word_at(self.offset) & bits::top(FIELD_BITS));
        self.sent.repeat_end(order);
    }

    /// The value that the walk's prefix and zeros have in the field as it is sent, at the top of a
    /// word; and how far the bits of `span` lie from the bottom of that word.
    #[inline(always)]
    pub fn value(&self, walk: &Walk, span: &Range<usize>) -> (u64, usize) {
        debug_assert!(self.covers(span));
        let (word, reach) = if walk.ascending {
            (!walk.word.word_before(self.field.end).reverse_bits(), self.field.end - span.start)
        } else {
            (walk.word.word_at(self.field.start), span.end - self.field.start)
        };
        (word & bits::top(FIELD_BITS), 64 - reach)
    }

    /// Appends a block for each of the first `count` values. There must be eight more to spare.
    #[inline(always)]
    pub fn send(
        &self,
        instructions: impl Instructions,
        order: usize,
        values: &mut [u64],
        count: usize,
        sink: &mut Sink,
    ) {
        let (out, phase) = (&mut sink.bytes[sink.end / 8..], sink.end % 8);
        let (kept, first) = (out[0], phase + self.offset);
        // Bundles start at the first field, so the first bundle ends in a ninth block.
        for start in (0..count.min(9)).map(|block| phase + block * order) {
            self.sent.write_shifted(order, start % 8, &mut out[start / 8..]);
        }
        if count > 8 && order <= MAX_BUNDLE_ORDER {
            // One block more than is wanted, since that may hold the unfinished last byte.
            let values = &mut values[..(count + 1).next_multiple_of(8)];
            instructions.write_fields(Fields::new(values, order, first % 8, &mut out[first / 8..]));
        } else {
            bits::repeat_start(&mut out[..(phase + count * order).div_ceil(8)], order);
            for (block, value) in values[..count].iter().enumerate() {
                let start = first + block * order;
                let bytes = out[start / 8..].first_chunk_mut().expect("a sink has slack");
                *bytes = (u64::from_be_bytes(*bytes) | (value >> (start % 8))).to_be_bytes();
            }
        }
        out[0] ^= (out[0] ^ kept) & !(0xff >> phase);
        sink.end += count * order;
    }
}
