//! A PRBS as *sums* of its own earlier bytes.
//!
//! Since p(x)^2 = p(x^2), bytes that lie any power of two apart obey the recurrence as bits do. Under
//! x^7+x^6+1 and a *stride* of 32, byte i is byte i - 6 * 32 exclusive-or byte i - 7 * 32. The
//! *head*, which has too few bytes before it, comes from the digits of the fraction.

use super::Prbs;
use crate::{
    engine::{
        Span,
        linear::{Line, PIECE, words},
    },
    kernel::{BLOCK, Instructions, Task},
};

/// The words that are summed at a time, in four or eight vectors.
const WORDS: usize = 32;
const SUM: usize = 8 * WORDS;

/// Puts a span on a line, from the first byte that starts in its window. It stops early where the
/// line disagrees, and leaves the span at the last window that was right.
pub(super) struct Fill<'a, L> {
    pub prbs: &'a Prbs,
    pub span: &'a mut Span,
    pub line: &'a mut L,
}

impl<L: Line> Task for Fill<'_, L> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, with: impl Instructions) {
        self.put(with);
    }
}

impl<L: Line> Fill<'_, L> {
    #[inline(always)]
    fn put<I: Instructions>(&mut self, with: I) {
        let polynomial = self.prbs.polynomial;
        let (order, least_lag) = (polynomial.degree(), polynomial.lags().next().unwrap_or(1));
        // No sum may reach into itself. Each starts at the edge of a cache line.
        let stride = SUM.div_ceil(least_lag).next_power_of_two().max(I::WIDEST_LOAD);
        let (address, at) = (self.line.bytes().as_ptr().addr(), self.span.start.div_ceil(8));
        let first_sum = (address + at + order * stride).next_multiple_of(BLOCK) - address;
        let lag_count = polynomial.lags().count();
        while self.span.start < self.span.goal {
            let Span { start, goal, packing, .. } = *self.span;
            let next = start + ((goal - start) as u64).min(L::MAX_STEPS) as usize;
            let end = (next + order).div_ceil(8);
            let has_sums = lag_count <= I::PRODUCT_COST && end >= first_sum + SUM;
            self.put_head(with, if has_sums { first_sum } else { end });
            if has_sums {
                let done = (start / 8).saturating_sub(first_sum) / SUM * SUM;
                for at in (first_sum + done..end).step_by(SUM) {
                    // Most patterns have two lags, and need no loop over them. The second test
                    // leaves that loop out of a kernel that never sums more.
                    if lag_count == 2 || I::PRODUCT_COST == 2 {
                        self.put_sum::<WORDS>(at.min(end - SUM), stride, [least_lag, order]);
                    } else {
                        self.put_sum::<WORDS>(at.min(end - SUM), stride, polynomial.lags());
                    }
                }
            }
            if !self.line.agrees() {
                return;
            }
            self.span.window = packing.window_at(self.line.bytes(), next, order);
            self.span.start = next;
        }
    }

    /// Puts any bytes from the span's start up to `end`, and less than a block more.
    #[inline(always)]
    fn put_head<I: Instructions>(&mut self, with: I, end: usize) {
        let (Prbs { polynomial, g, series }, Span { window, packing, .. }) =
            (self.prbs, *self.span);
        let (start, lead) = (self.span.start.div_ceil(8), self.span.start.wrapping_neg() % 8);
        let mut numerator = g.times(with, g.numerator(with, window), 1 << lead);
        let invert = u64::from_ne_bytes([packing.invert; 8]);
        for at in (start..end).step_by(if I::MULTIPLIES_ROWS { PIECE } else { 8 }) {
            if I::MULTIPLIES_ROWS {
                self.line.put(
                    at,
                    (end - at).min(PIECE).next_multiple_of(BLOCK),
                    8 * end,
                    #[inline(always)]
                    |_, out| series.write(with, numerator, invert, packing.lsb_first, out),
                );
                numerator = g.times(with, numerator, series.leap);
            } else if at < start + 8 * polynomial.degree() {
                let bytes = g.take_digits(with, &mut numerator).to_be_bytes();
                let bytes = bytes.map(|byte| packing.convert(byte));
                self.line.put(at, 8, 8 * end, |_, out| out.copy_from_slice(&bytes));
            } else {
                self.put_sum::<1>(at, 8, polynomial.lags());
            }
        }
    }

    #[inline(always)]
    fn put_sum<const COUNT: usize>(
        &mut self,
        at: usize,
        stride: usize,
        lags: impl IntoIterator<Item = usize>,
    ) {
        // The lags are even in number, so their inversions cancel.
        let mut sum = [u64::from_ne_bytes([self.span.packing.invert; 8]); COUNT];
        for lag in lags {
            let earlier = &self.line.bytes()[at - lag * stride..][..8 * COUNT];
            sum.iter_mut().zip(words(earlier)).for_each(|(sum, word)| *sum ^= word);
        }
        self.line.put_words(at, &sum);
    }
}
