//! Finds an alignment: tells when the last bits received are the pattern, at whatever position.
//!
//! Bits are judged a *segment* at a time, so nothing depends on how they were cut into calls.
//!
//! Under the paper's rules a window with a wrong bit predicts most of its neighbours, so only a long
//! run that obeys the rule proves anything. Under a rule that resembles noise it predicts half of
//! them, so a window that predicts far more is right, even on a noisy line:
//!
//! ```text
//! ...x........x.......x...x.........x...... [ window ]   right: a tenth are wrong
//! x.xx..x.xxx.x.x..xx.x.x..x.xxx..x.xx.x..x [ window ]   noise, or a window with a wrong bit
//! ```
//!
//! A PRBS resembles noise only in the long run, so its windows must also beat their `rivals`.

use super::{
    history::Received,
    reference::Alignment,
    rivals::beats_its_rivals,
    tuning::{EVIDENCE, LEAD, SHORT_SEGMENT, Tuning},
};
use crate::{
    bits::{self, first},
    engine::{self, GUESSES, Guesser},
    kernel::{Instructions, Task},
    params::Params,
    stream::Stream,
};

/// A long hunt must be quick, so after these eager bits it tries a window less often.
const EAGER_BITS: u64 = 2048;
const LONG_SEGMENT: u64 = 64;
/// The most bits before a window that are asked to vouch for it. At 20% errors, which is all that
/// a lock survives, they hold twice the evidence that order 63 needs.
const MAX_TRIAL: u64 = 1024;
/// A long hunt tries a window only if it gets no more than this wrong of the 64 bits before it. Of
/// windows in noise, one in 540 is tried. Of true ones at 20% errors, one in 90 is not.
const MAX_GUESSED_WRONG: u32 = 20;

#[derive(Clone)]
pub(super) struct Hunt {
    /// The indices at which it was restarted, and at which the segment starts and ends.
    pub start: u64,
    segment_start: u64,
    pub segment_end: u64,
    /// The bits in a row that have obeyed the rule: as received, and inverted.
    obeyed: [u64; 2],
    /// The bits in a row that have repeated the one two bits or a window earlier.
    still: u64,
    /// Some segment since the restart was stuck.
    pub was_stuck: bool,
}

/// The received bits from `start` to the end of a segment are the pattern, with no error.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub start: u64,
    pub inverted: bool,
}

/// What a whole segment shows.
#[derive(Default)]
pub(super) struct Segment {
    pub length: u64,
    /// It is a stretch of the pattern, in one polarity or the other.
    pub obeys: bool,
    /// The line has stood still, alternated or repeated one window for a proof.
    pub is_stuck: bool,
}

impl Hunt {
    pub const BLANK: Self = Self {
        start: 0,
        segment_start: 0,
        segment_end: 0,
        obeyed: [0; 2],
        still: 0,
        was_stuck: false,
    };

    /// The first segment only gathers a window.
    pub fn restart(&mut self, params: &Params, index: u64) {
        let segment_end = index + params.order as u64;
        *self = Self { start: index, segment_start: index, segment_end, ..Self::BLANK };
    }

    pub fn segment_length(&self) -> u64 {
        self.segment_end - self.segment_start
    }

    /// Whether a segment that is not the first starts at `index`, after one that was not still.
    pub fn is_between_segments(&self, index: u64) -> bool {
        self.segment_start == index && self.start < index && self.still == 0
    }

    /// Goes on from `index`, after short segments that were not still.
    pub fn start_segment(&mut self, index: u64) {
        (self.segment_start, self.segment_end) = (index, index + SHORT_SEGMENT);
    }

    /// Goes on as it is, so many bits later.
    #[cfg(feature = "std")]
    pub fn shift(&mut self, bits: u64) {
        (self.segment_start, self.segment_end) =
            (self.segment_start + bits, self.segment_end + bits);
    }

    /// Judges the segment, all of which has been received, and starts the next.
    pub fn close_segment(&mut self, params: &Params, received: &Received, locked: bool) -> Segment {
        let (length, tuning) = (self.segment_length(), Tuning::of(params));
        let mut segment = Segment { length, ..Segment::default() };
        if self.segment_start > self.start {
            let (bytes, start) = received.bytes_at(self.segment_start);
            let is_still = [2, params.order].into_iter().any(|period| {
                (0..length).step_by(64).all(|done| {
                    let word = |start: usize| bits::word_at(bytes, start + done as usize);
                    (word(start - period) ^ word(start)) & first(length - done) == 0
                })
            });
            self.still = if is_still { self.still + length } else { 0 };
            segment.is_stuck = self.still >= tuning.proof;
            self.was_stuck |= segment.is_stuck;
            if tuning.run.is_some() {
                // From a whole byte, which holds up to seven bits more.
                let window = start - params.order;
                let bit_count = window % 8 + params.order + length as usize;
                let obeys = engine::follows(params, &bytes[window / 8..], bit_count);
                self.obeyed = [0, 1].map(|i| if obeys[i] { self.obeyed[i] + length } else { 0 });
                segment.obeys = obeys[0] || obeys[1];
            }
        }
        let is_long = tuning.run.is_none() && self.segment_end - self.start >= EAGER_BITS;
        self.segment_start = self.segment_end;
        self.segment_end += if is_long && !locked { LONG_SEGMENT } else { tuning.segment };
        segment
    }

    /// In a long hunt, passes the segments received up to the first that is worth judging.
    pub fn pass_hopeless(&mut self, stream: &Stream, received: &Received) {
        let is_due = self.segment_length() == LONG_SEGMENT && self.segment_end <= received.end;
        if let Some(guesser) = stream.guesser().filter(|guesser| is_due && guesser.is_reliable()) {
            stream.kernel.run_up_to_avx2(PassHopeless { hunt: self, guesser, stream, received });
        }
    }

    /// The run that ends the segment just closed, if it is enough for a lock. A tie goes to the
    /// polarity `preferred`.
    pub fn locking_run(&self, scratch: &mut Alignment, preferred: bool) -> Option<Run> {
        let (params, received) = (scratch.params(), scratch.received);
        [preferred, !preferred].into_iter().find_map(|inverted| {
            let obeyed = self.obeyed[usize::from(inverted)];
            let run = Run { start: received.end - obeyed - scratch.order(), inverted };
            match Tuning::of(params).run {
                Some(needed) => (obeyed >= needed).then_some(run),
                None => predicts_its_past(scratch, run).then_some(run),
            }
        })
    }
}

/// A quick first look at each long segment's last window, several at a time.
struct PassHopeless<'a> {
    hunt: &'a mut Hunt,
    guesser: Guesser<'a>,
    stream: &'a Stream,
    received: &'a Received<'a>,
}

impl Task for PassHopeless<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Instructions) {
        let Self { hunt, guesser, stream, received } = self;
        let ((bytes, start), order) = (received.bytes_at(hunt.segment_start), stream.params.order);
        // The word before the segments, and then theirs. They are complemented and reversed, since
        // the mirror runs forward over the bits before a window.
        let (mut copy, mut words) = ([0; 8 * (GUESSES + 1)], [0; GUESSES + 1]);
        let count = GUESSES.min((received.end - hunt.segment_start) as usize / 64);
        stream.kernel.copy_reversed(bytes, start - 64, 0xff, &mut copy[..8 * (count + 1)]);
        for (word, bytes) in words.iter_mut().zip(copy.chunks_exact(8)) {
            *word = u64::from_le_bytes(bytes.try_into().unwrap_or_default());
        }
        let [_, windows @ ..] = &words;
        let [normal, inverted] = guesser.guess(stream.kernel, windows);
        let mut stops = 1 << count;
        for at in 0..GUESSES {
            let before =
                |distance: usize| (windows[at] << distance) | (words[at] >> (64 - distance));
            let wrong =
                [normal[at], !inverted[at]].map(|guess| (guess ^ before(order)).count_ones());
            let is_still = (before(2) == windows[at]) | (before(order) == windows[at]);
            // A dead line obeys a PRBS, but a line that is still is never the pattern.
            let fits = wrong[0].min(wrong[1]) <= MAX_GUESSED_WRONG;
            let is_worth_judging = (fits & !is_still) | (is_still & !hunt.was_stuck);
            stops |= u64::from(is_worth_judging) << at;
        }
        let passed = LONG_SEGMENT * u64::from(stops.trailing_zeros());
        hunt.segment_start += passed;
        hunt.segment_end += passed;
        hunt.still = if passed > 0 { 0 } else { hunt.still };
    }
}

/// A sequential test of the window against noise, in sixteenths of a bit of evidence. The weights
/// are those of a line with a quarter wrong: a right bit adds 9 and a wrong one costs 16.
fn predicts_its_past(scratch: &mut Alignment, window: Run) -> bool {
    /// A true window falls so low at most once in 8 tries, and the next window is tried anyway.
    const HOPELESS: i64 = -3 * 16;
    // A wrong bit in the window spoils the bits next to it only slowly, so the order counts too.
    let needed = EVIDENCE + scratch.order();
    let span = window.start.saturating_sub(scratch.received.start).min(MAX_TRIAL);
    if span < needed
        || !scratch.received.has_window(scratch.params(), window.start, window.inverted)
    {
        return false;
    }
    scratch.try_window(window.start, window.inverted);
    let (mut done, mut errors) = (0, 0);
    while done + SHORT_SEGMENT <= span {
        errors += i64::from(scratch.compare(true, SHORT_SEGMENT).count_ones());
        done += SHORT_SEGMENT;
        let evidence = 9 * done as i64 - 25 * errors;
        if evidence >= 16 * needed as i64 || (errors == 0 && done >= needed) {
            scratch.try_window(window.start, window.inverted);
            return !Tuning::of(scratch.params()).has_rivals || beats_its_rivals(scratch, span);
        } else if evidence < HOPELESS {
            break;
        }
    }
    false
}

/// Whether the last bits fit `new` much better than `old`. Both start at the end of them.
pub(super) fn is_better(new: &mut Alignment, old: &mut Alignment) -> bool {
    let limit = new.received.end.saturating_sub(MAX_TRIAL).max(new.received.start);
    let (mut lead, enough) = (0, LEAD as i64);
    while new.index > limit && (-enough..enough).contains(&lead) {
        let next = new.index.saturating_sub(SHORT_SEGMENT).max(limit);
        lead += old.errors_to(next) as i64 - new.errors_to(next) as i64;
    }
    lead >= enough
}
