//! The stream from flip to flip, and from round to round.

use super::{Rounds, coast::Stretch, schedule::Schedule};
use crate::{
    bits::{self, Packing},
    engine::{Span, linear::Line},
    kernel::{Instructions, Task},
    rule::{Lift, repeated},
};

/// Puts a span on a line, from the first byte that starts in its window. It stops early where the
/// line disagrees, and leaves the span and the schedule at the last window that was right.
pub(super) struct Fill<'a, L> {
    pub rounds: &'a Rounds,
    pub schedule: &'a mut Schedule,
    pub span: &'a mut Span,
    pub line: &'a mut L,
}

/// A window, light or heavy, as its idle pattern and the numerator of its linear part.
#[derive(Clone, Copy)]
struct Coasting {
    numerator: u64,
    pattern: u16,
}

impl<L: Line> Task for Fill<'_, L> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, with: impl Instructions) {
        let cycle = &self.rounds.cycle;
        loop {
            let Span { start, goal, window, .. } = *self.span;
            let (to_flip, left) = (self.schedule.steps_to_flip(cycle), (goal - start) as u64);
            let whole_rounds = self.schedule.whole_rounds(cycle, left.min(L::MAX_STEPS));
            let coasting = self.coasting(with, window);
            if to_flip == cycle.petal() && whole_rounds > 1 && cycle.order > 16 {
                if self.put_rounds(with, coasting, whole_rounds) {
                    continue;
                }
                return;
            }
            // A flipped bit is put with the next stretch, whose window ends in it.
            let steps = to_flip.min(left).min(L::MAX_STEPS) as usize;
            let flips = steps as u64 == to_flip;
            let stretch = self.stretch(with, coasting);
            let end = start + cycle.order + steps - usize::from(flips);
            Stretch { end, ..stretch }.put(with, self.line);
            if steps == 0 || !self.line.agrees() {
                return;
            }
            if steps as u64 != cycle.petal() {
                self.span.window = self.window_after(with, coasting, steps);
            }
            self.span.window ^= u64::from(flips) << (64 - cycle.order);
            self.span.start += steps;
            self.schedule.advance(cycle, steps as u64);
            if self.span.start == goal && !flips {
                return;
            }
        }
    }
}

impl<'a, L: Line> Fill<'a, L> {
    /// Puts rounds from the start of a petal, and tells whether the line agreed. The order is above
    /// 16, so a round is whole blocks.
    ///
    /// A round is its petal run on for 16 more bits, of which any after the gate are wrong by a
    /// constant. The petal's numerator H + D becomes H x^16 + D: times x^16, plus a constant.
    #[inline(always)]
    fn put_rounds(&mut self, with: impl Instructions, first: Coasting, count: u64) -> bool {
        let cycle = &self.rounds.cycle;
        let (g, size, last_bit) = (cycle.g, cycle.round() as usize / 8, 1 << (64 - cycle.order));
        let on_hub = self.span.window ^ last_bit;
        let second = self.window_after(with, self.coasting(with, on_hub), 16) ^ last_bit;
        let (mut stretch, next) = (self.stretch(with, first), self.coasting(with, second));
        debug_assert_eq!(first.pattern, next.pattern);
        // One for the window, and one for the stretch, which starts up to 7 bits later.
        let mut numerators = [first.numerator, stretch.numerator];
        let added = [
            next.numerator ^ g.times(with, numerators[0], 1 << 16),
            self.stretch(with, next).numerator ^ g.times(with, numerators[1], 1 << 16),
        ];

        let lead = 8 * stretch.at - self.span.start;
        let ending = ((on_hub & bits::top(16)) | (second >> 16)) << lead;
        let petal_start = self.window(with, self.after(with, first, lead));
        stretch.correction = ((ending ^ petal_start) >> 48) as u16;

        for _ in 0..count {
            (stretch.numerator, stretch.end) = (numerators[1], 8 * (stretch.at + size));
            for (numerator, added) in numerators.iter_mut().zip(added) {
                *numerator = g.times(with, *numerator, 1 << 16) ^ added;
            }
            stretch.put(with, self.line);
            stretch.at += size;
        }
        if self.line.agrees() {
            self.span.window = self.window(with, Coasting { numerator: numerators[0], ..first });
            self.span.start += 8 * size * count as usize;
            self.schedule.pass_rounds(cycle, count);
        }
        self.line.agrees()
    }

    /// The stretch from the first byte that starts in the span's window. It has no length yet.
    #[inline(always)]
    fn stretch(&self, with: impl Instructions, coasting: Coasting) -> Stretch<'a> {
        let (Rounds { cycle, series, .. }, at) = (self.rounds, self.span.start.div_ceil(8));
        let Coasting { numerator, pattern } = self.after(with, coasting, 8 * at - self.span.start);
        let Packing { invert, lsb_first } = self.span.packing;
        let (lift, pattern) = (Lift::of(cycle.order), pattern ^ u16::from_ne_bytes([invert; 2]));
        Stretch {
            lift,
            g: cycle.g,
            series,
            numerator,
            pattern,
            lsb_first,
            correction: 0,
            at,
            end: 0,
        }
    }

    /// The window some steps of coasting after the span's. The line has all but its last bit.
    #[inline(always)]
    fn window_after(&self, with: impl Instructions, coasting: Coasting, steps: usize) -> u64 {
        let (near, rest) = if steps <= 16 {
            (coasting, steps)
        } else {
            let (index, order) = (self.span.start + steps - 1, self.rounds.cycle.order);
            let last = self.span.packing.window_at(self.line.bytes(), index, order);
            (self.coasting(with, last), 1)
        };
        self.window(with, self.after(with, near, rest))
    }

    #[inline(always)]
    fn coasting(&self, with: impl Instructions, window: u64) -> Coasting {
        let (cycle, lift) = (&self.rounds.cycle, Lift::of(self.rounds.cycle.order));
        let pattern = lift.idle(lift.phase(window));
        Coasting { numerator: cycle.g.numerator(with, window ^ repeated(pattern)), pattern }
    }

    /// Up to 16 steps on.
    #[inline(always)]
    fn after(&self, with: impl Instructions, from: Coasting, steps: usize) -> Coasting {
        let numerator = self.rounds.cycle.g.times(with, from.numerator, 1 << steps);
        Coasting { numerator, pattern: from.pattern.rotate_left(steps as u32) }
    }

    #[inline(always)]
    fn window(&self, with: impl Instructions, Coasting { numerator, pattern }: Coasting) -> u64 {
        let cycle = &self.rounds.cycle;
        (repeated(pattern) ^ cycle.g.digits(with, numerator)) & bits::top(cycle.order)
    }
}
