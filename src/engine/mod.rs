//! The one place that chooses how a rule's bits and positions are computed.
//!
//! Every match on the rule here is exhaustive, so a new rule does not compile until each has an arm.

mod blocks;
mod linear;
mod period;
mod prbs;
mod rounds;
mod skip;

pub use period::Period;

use crate::{
    Error, Kernel, Rule, bits,
    bits::{Packing, Sink, Word},
    kernel::{Instructions, Task},
    memo::Memo,
    params::Params,
    polynomial::Polynomial,
    rule,
};
use blocks::Blocks;
#[cfg(feature = "fast")]
use blocks::LongBlocks;
use linear::{Buffer, Line, Received};
use prbs::Prbs;
use rounds::Rounds;

/// What a stream keeps between batches. It matches the end of the sink that it last wrote to.
#[derive(Clone)]
pub(crate) struct Engine {
    filler: Filler,
    /// Where the join lies in the engine's own order of windows. It is found on first use, so that
    /// a generator that never seeks pays neither the time nor the stack.
    join_rank: Memo,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant)] // There is no heap to box it on.
#[repr(u8)] // A blank handle is then all zeros, and firmware needs no image of one.
enum Filler {
    /// A [`walk`], which needs only the window.
    Walk,
    Blocks(Blocks),
    #[cfg(feature = "fast")]
    LongBlocks(LongBlocks),
    Rounds(Rounds),
    Prbs(Prbs),
}

/// A stretch of the stream in a caller's buffer, between two windows. Indices count bits.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    /// The window at `start`, at the top of a word and before inversion.
    pub window: u64,
    pub start: usize,
    /// The index of the last window. [`Span::MARGIN`] bytes must lie from there on.
    pub goal: usize,
    pub packing: Packing,
}

impl Span {
    pub const MARGIN: usize = 80;
}

impl Engine {
    pub const BLANK: Self = Self { filler: Filler::Walk, join_rank: Memo::new(None) };

    /// Turns [`Self::BLANK`] into the engine for `params`. It works in place to spare the stack.
    pub fn configure(&mut self, params: &Params, kernel: Kernel) {
        self.filler = match params.built_rule() {
            Rule::Pcr3 | Rule::Plain if Blocks::serves(params) => Filler::Blocks(Blocks::BLANK),
            #[cfg(feature = "fast")]
            Rule::Pcr3 | Rule::Plain if LongBlocks::serves(params) => {
                Filler::LongBlocks(LongBlocks::BLANK)
            }
            Rule::Pcr3 | Rule::Plain | Rule::Pcr4 => Filler::Walk,
            Rule::Balanced if cfg!(feature = "fast") => Filler::Rounds(Rounds::BLANK),
            Rule::Prbs if Prbs::serves(params) => Filler::Prbs(Prbs::BLANK),
            Rule::Balanced | Rule::Prbs => Filler::Walk,
        };
        match self.filler() {
            Filler::Blocks(blocks) => blocks.configure(params),
            #[cfg(feature = "fast")]
            Filler::LongBlocks(blocks) => blocks.configure(params),
            Filler::Rounds(rounds) => rounds.configure(params, kernel),
            Filler::Prbs(prbs) => prbs.configure(params),
            Filler::Walk => {}
        }
    }

    /// A match on this leaves out the code of the engines that the build lacks.
    #[inline(always)]
    fn filler(&mut self) -> &mut Filler {
        assert!(match self.filler {
            Filler::Walk => true,
            Filler::Blocks(_) => Rule::Pcr3.is_built() || Rule::Plain.is_built(),
            #[cfg(feature = "fast")]
            Filler::LongBlocks(_) => true,
            Filler::Rounds(_) => cfg!(feature = "fast") && Rule::Balanced.is_built(),
            Filler::Prbs(_) => cfg!(feature = "fast") && Rule::Prbs.is_built(),
        });
        &mut self.filler
    }

    /// Makes the next batch start afresh from the window at the end of its sink, whose position the
    /// caller may know.
    pub fn restart(&mut self, position: Option<u64>) {
        match self.filler() {
            Filler::Blocks(blocks) => blocks.restart(),
            #[cfg(feature = "fast")]
            Filler::LongBlocks(blocks) => blocks.restart(),
            Filler::Rounds(rounds) => rounds.restart(position),
            Filler::Prbs(_) | Filler::Walk => {}
        }
    }

    /// Appends the bits that follow the sink's last window until it holds `goal` bits or more.
    pub fn extend(&mut self, params: &Params, kernel: Kernel, sink: &mut Sink, goal: usize) {
        match self.filler() {
            Filler::Blocks(blocks) => blocks.extend(kernel, sink, goal),
            #[cfg(feature = "fast")]
            Filler::LongBlocks(blocks) => blocks.extend(params, kernel, sink, goal),
            Filler::Rounds(_) | Filler::Prbs(_) => {
                let (order, start) = (params.order, sink.end - params.order);
                let (window, packing) = (u64::read(sink.bytes, start, order), Packing::PLAIN);
                self.write(
                    kernel,
                    &mut Span { window, start, goal: goal - order, packing },
                    sink.bytes,
                );
                sink.end = goal;
            }
            Filler::Walk => walk(params, kernel, false, sink, goal),
        }
        debug_assert_eq!(
            bits::get(sink.bytes, sink.end - 1),
            rule::successor(params, sink.bytes, sink.end - 1 - params.order, false),
        );
    }

    /// Writes a span straight into `out`, but for its first byte, and moves its start to its goal.
    /// An engine that gains nothing by that over staging does nothing.
    pub fn write(&mut self, kernel: Kernel, span: &mut Span, out: &mut [u8]) {
        self.put(kernel, span, &mut Buffer(out));
    }

    /// As [`Self::write`], but it only compares, and stops somewhere before a wrong bit.
    pub fn compare(&mut self, kernel: Kernel, span: &mut Span, data: &[u8]) {
        self.put(kernel, span, &mut Received::new(data, span.packing.lsb_first));
    }

    fn put(&mut self, kernel: Kernel, span: &mut Span, line: &mut impl Line) {
        match self.filler() {
            Filler::Rounds(rounds) => rounds.put(kernel, span, line),
            Filler::Prbs(prbs) => prbs.put(kernel, span, line),
            #[cfg(feature = "fast")]
            Filler::LongBlocks(_) => {}
            Filler::Blocks(_) | Filler::Walk => {}
        }
    }

    /// A quick way to the bits before any window, for a checker that hunts, if the rule has one.
    pub fn guesser(&self) -> Option<Guesser<'_>> {
        match &self.filler {
            Filler::Rounds(rounds) => {
                cfg!(feature = "fast").then_some(Guesser::Balanced(&rounds.guesser))
            }
            Filler::Prbs(prbs) => {
                cfg!(feature = "fast").then(|| Guesser::Prbs(prbs.polynomial.reciprocal()))
            }
            #[cfg(feature = "fast")]
            Filler::LongBlocks(_) => None,
            Filler::Blocks(_) | Filler::Walk => None,
        }
    }

    pub fn positions<'a>(
        &'a self,
        params: &'a Params,
        kernel: Kernel,
    ) -> Result<Positions<'a>, Error> {
        if !params.is_prbs() {
            params.check_locate()?;
        }
        Ok(Positions { params, kernel, engine: self })
    }
}

/// The windows that are guessed from at a time.
pub(crate) const GUESSES: usize = 32;

#[derive(Clone, Copy)]
pub(crate) enum Guesser<'a> {
    Balanced(&'a rounds::Guesser),
    /// By the reciprocal of its polynomial.
    Prbs(Polynomial),
}

impl Guesser<'_> {
    /// Whether nearly all of its guesses are right.
    pub fn is_reliable(self) -> bool {
        !matches!(self, Self::Balanced(guesser) if !guesser.is_reliable())
    }

    /// The 64 bits that are likely to follow, in the mirror sequence, the window that starts each
    /// word. And those for its inverse.
    #[inline(always)]
    pub fn guess(self, kernel: Kernel, windows: &[u64; GUESSES]) -> [[u64; GUESSES]; 2] {
        kernel.run_up_to_avx2(Guess(self, windows))
    }
}

struct Guess<'a>(Guesser<'a>, &'a [u64; GUESSES]);

impl Task for Guess<'_> {
    type Output = [[u64; GUESSES]; 2];

    #[inline(always)]
    fn run(self, with: impl Instructions) -> Self::Output {
        match self {
            Self(Guesser::Balanced(guesser), windows) => guesser.guess(with, windows),
            Self(Guesser::Prbs(polynomial), windows) => {
                let words = linear::divide(with, polynomial, polynomial.numerators(windows));
                let of_ones = polynomial.next_word(!0);
                [words.map(|word| !(word ^ of_ones)), words.map(|word| !word)]
            }
        }
    }
}

/// The positions of a sequence that can seek. Windows fill the top of a word.
///
/// A call that locates must pass [`Params::check_locate`] too.
pub(crate) struct Positions<'a> {
    params: &'a Params,
    kernel: Kernel,
    engine: &'a Engine,
}

impl Positions<'_> {
    /// Firmware fills without the rounds, so it works them out for each call.
    fn with_rounds(&self, ask: impl FnOnce(&Rounds) -> u64) -> u64 {
        if let Filler::Rounds(rounds) = &self.engine.filler {
            return ask(rounds);
        }
        let mut rounds = Rounds::BLANK;
        rounds.configure(self.params, self.kernel);
        ask(&rounds)
    }

    pub fn locate(&self, window: u64) -> u64 {
        let Self { params, kernel, engine, .. } = *self;
        match params.built_rule() {
            Rule::Pcr3 | Rule::Plain => blocks::locate(params, kernel, &engine.join_rank, window),
            Rule::Pcr4 => skip::locate(params, kernel, window),
            Rule::Balanced => self.with_rounds(|rounds| rounds.locate(kernel, window)),
            Rule::Prbs => prbs::distance(params, kernel, [prbs::FIRST, window]),
        }
    }

    pub fn window_at(&self, position: u64) -> u64 {
        let Self { params, kernel, engine, .. } = *self;
        match params.built_rule() {
            Rule::Pcr3 | Rule::Plain => {
                blocks::window_at(params, kernel, &engine.join_rank, position)
            }
            Rule::Pcr4 => skip::window_at(params, kernel, position),
            Rule::Balanced => self.with_rounds(|rounds| rounds.window_at(kernel, position)),
            Rule::Prbs => prbs::window_after(params, kernel, prbs::FIRST, position),
        }
    }

    /// The steps from one window forward to another. A PRBS needs only one locate for that.
    pub fn distance(&self, [from, to]: [u64; 2]) -> u64 {
        if self.params.is_prbs() {
            return prbs::distance(self.params, self.kernel, [from, to]);
        }
        Period::of(self.params).before(self.locate(to), self.locate(from))
    }

    /// The window `steps` after another. A PRBS needs no locate for that.
    pub fn window_after(&self, window: u64, steps: u64) -> u64 {
        if self.params.is_prbs() {
            return prbs::window_after(self.params, self.kernel, window, steps);
        }
        self.window_at(Period::of(self.params).after(self.locate(window), steps))
    }
}

/// Whether the first `bit_count` bits, a window or more, are a stretch of the sequence as they are,
/// and whether they are when inverted.
pub(crate) fn follows(params: &Params, bytes: &[u8], bit_count: usize) -> [bool; 2] {
    match params.built_rule() {
        Rule::Pcr3 | Rule::Pcr4 | Rule::Plain => skip::follows(params, bytes, bit_count),
        Rule::Balanced => rounds::follows(params, bytes, bit_count),
        Rule::Prbs => prbs::follows(params, bytes, bit_count),
    }
}

/// As [`Engine::extend`], but it keeps nothing and costs little to start. It may pass `goal` by a
/// window or 64 bits. If `mirrored`, it extends the complement-reverse of the sequence, whose bits
/// after cr(w) are the complements of those before w.
pub(crate) fn walk(params: &Params, kernel: Kernel, mirrored: bool, sink: &mut Sink, goal: usize) {
    match params.built_rule() {
        Rule::Pcr3 | Rule::Pcr4 | Rule::Plain => skip::walk(params, kernel, mirrored, sink, goal),
        Rule::Balanced => rounds::walk(params, sink, goal),
        Rule::Prbs => prbs::walk(params, mirrored, sink, goal),
    }
}
