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

/// A window, light or heavy, as its motif and the numerator of its linear part.
#[derive(Clone, Copy)]
struct Coasting {
    numerator: u64,
    motif: u16,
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
            let in_rounds = to_flip == cycle.petal() && whole_rounds > 1 && cycle.order > 16;
            let steps = to_flip.min(left).min(L::MAX_STEPS) as usize;
            let flips = steps as u64 == to_flip;

            let coasting = self.coasting(with, window);
            let mut stretch = self.stretch(with, coasting);
            let (count, added) = if in_rounds {
                (whole_rounds, self.make_round(with, coasting, &mut stretch))
            } else {
                // A flipped bit is put with the next stretch, whose window ends in it.
                stretch.end = start + cycle.order + steps - usize::from(flips);
                (1, [0; 2])
            };
            let numerator = self.put_rounds(with, coasting, stretch, count, added);
            if steps == 0 || !self.line.agrees() {
                return;
            }
            if in_rounds {
                self.span.window = self.window(with, Coasting { numerator, ..coasting });
                self.span.start += (count * cycle.round()) as usize;
                self.schedule.pass_rounds(cycle, count);
                continue;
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
    /// Makes a round of the stretch that starts a petal. The order is above 16, so a round is whole
    /// blocks. It returns the constants that a round adds to the numerators of the window and of the
    /// stretch, which starts up to 7 bits later.
    ///
    /// A round is its petal run on for 16 more bits, of which any after the gate are wrong by a
    /// constant. The petal's numerator H + D becomes H x^16 + D: times x^16, plus a constant.
    #[inline(always)]
    fn make_round(
        &self,
        with: impl Instructions,
        first: Coasting,
        stretch: &mut Stretch,
    ) -> [u64; 2] {
        let cycle = &self.rounds.cycle;
        let (g, last_bit) = (cycle.g, 1 << (64 - cycle.order));
        let on_hub = self.span.window ^ last_bit;
        let second = self.window_after(with, self.coasting(with, on_hub), 16) ^ last_bit;
        let next = self.coasting(with, second);
        debug_assert_eq!(first.motif, next.motif);

        let lead = 8 * stretch.at - self.span.start;
        let ending = ((on_hub & bits::top(16)) | (second >> 16)) << lead;
        let petal_start = self.window(with, self.after(with, first, lead));
        stretch.correction = ((ending ^ petal_start) >> 48) as u16;
        stretch.end = 8 * stretch.at + cycle.round() as usize;
        [
            next.numerator ^ g.times(with, first.numerator, 1 << 16),
            self.stretch(with, next).numerator ^ g.times(with, stretch.numerator, 1 << 16),
        ]
    }

    /// Puts `count` stretches, a round apart, and returns the numerator of the window after the
    /// last round. A lone stretch comes this way too, since each call of its `put` is 5 KB of code.
    #[inline(always)]
    fn put_rounds(
        &mut self,
        with: impl Instructions,
        first: Coasting,
        mut stretch: Stretch,
        count: u64,
        added: [u64; 2],
    ) -> u64 {
        let (g, size) = (self.rounds.cycle.g, self.rounds.cycle.round() as usize / 8);
        let mut numerators = [first.numerator, stretch.numerator];
        for _ in 0..count {
            stretch.numerator = numerators[1];
            for (numerator, added) in numerators.iter_mut().zip(added) {
                *numerator = g.times(with, *numerator, 1 << 16) ^ added;
            }
            stretch.put(with, self.line);
            (stretch.at, stretch.end) = (stretch.at + size, stretch.end.wrapping_add(8 * size));
        }
        numerators[0]
    }

    /// The stretch from the first byte that starts in the span's window. It has no length yet.
    #[inline(always)]
    fn stretch(&self, with: impl Instructions, coasting: Coasting) -> Stretch<'a> {
        let (Rounds { cycle, series, .. }, at) = (self.rounds, self.span.start.div_ceil(8));
        let Coasting { numerator, motif } = self.after(with, coasting, 8 * at - self.span.start);
        let Packing { invert, lsb_first } = self.span.packing;
        let (lift, motif) = (Lift::of(cycle.order), motif ^ u16::from_ne_bytes([invert; 2]));
        Stretch { lift, g: cycle.g, series, numerator, motif, lsb_first, correction: 0, at, end: 0 }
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
        let motif = lift.motif(lift.phase(window));
        Coasting { numerator: cycle.g.numerator(with, window ^ repeated(motif)), motif }
    }

    /// Up to 16 steps on.
    #[inline(always)]
    fn after(&self, with: impl Instructions, from: Coasting, steps: usize) -> Coasting {
        let numerator = self.rounds.cycle.g.times(with, from.numerator, 1 << steps);
        Coasting { numerator, motif: from.motif.rotate_left(steps as u32) }
    }

    #[inline(always)]
    fn window(&self, with: impl Instructions, Coasting { numerator, motif }: Coasting) -> u64 {
        let cycle = &self.rounds.cycle;
        (repeated(motif) ^ cycle.g.digits(with, numerator)) & bits::top(cycle.order)
    }
}
