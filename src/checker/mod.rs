//! The receiving half of a bit error rate tester. `docs/checker.md` explains its decisions.
//!
//! A locked checker compares the stream with a generator that runs free. Only from an error until
//! the stream is back in step, and while it hunts, does it record the stream and test the rule.

mod bound;
mod crossing;
mod detector;
mod doubt;
mod feed;
#[cfg(feature = "cli")]
pub mod for_command;
mod history;
mod lead_in;
mod reach;
mod realign;
mod report;
mod scene;
mod track;
mod verdict;
mod witness;

pub use bound::error_rate_bound;
pub use report::Report;
pub use verdict::{Failure, Verdict};
pub use witness::ErrorList;

use crate::{Error, Format, Rule, engine::Positions, params::Params, stream::Stream};
use core::fmt;
use crossing::{Slip, least};
use detector::Detector;
use doubt::Doubt;
use history::History;
use report::{Breaks, Tally};
use witness::Listing;

/// No checker of any build finds an error further back than this.
#[cfg(feature = "fast")]
pub(crate) const MAX_LOOK_BACK: usize = 65536;

/// Locks onto a received stream in either polarity, and counts its errors and slips.
///
/// The report does not depend on how the stream is cut into calls. A checker never allocates.
///
/// ```
/// use crseq::{Checker, Format, Generator, Rule};
///
/// let mut line = [0; 1000];
/// Generator::new(31, Rule::Pcr3, None)?.fill(&mut line);
/// line[500] ^= 0x10;
///
/// let mut checker = Checker::new(31, Rule::Pcr3, None)?;
/// checker.feed(Format::PackedMsb, 8000, &line)?;
/// assert!(checker.report().locked);
/// assert_eq!(checker.report().bit_errors, 1);
/// # Ok::<(), crseq::Error>(())
/// ```
#[derive(Clone)]
pub struct Checker {
    phase: Phase,
    inverted: bool,
    seen: u64,
    lead_in: u64,
    tally: Tally,
    breaks: Breaks,
    /// It stands at the tally's index: the next bit while locked, and else where the lock ended.
    reference: Stream,
    /// How far the reference is into the sender's memory, if that replays one.
    offset: Option<u64>,
    doubt: Doubt,
    /// The tally to go back to, and the one that will take its place if the errors go on.
    settled: Tally,
    recent: Tally,
    /// The errors before the detector's segment.
    earlier_errors: u64,
    /// The line has stood still, or repeated one window, since the stream was last in step.
    was_stuck: bool,
    history: History,
    detector: Detector,
    last_slip: Slip,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Hunting,
    /// Locked, with no error since the alignment was last proved.
    InStep,
    /// Locked, but the errors since `settled` may be a slip or a dead line.
    InDoubt,
}

impl Checker {
    pub(crate) const BLANK: Self = Self {
        phase: Phase::Hunting,
        inverted: false,
        seen: 0,
        lead_in: 0,
        tally: Tally::BLANK,
        breaks: Breaks::BLANK,
        reference: Stream::BLANK,
        offset: None,
        doubt: Doubt::NONE,
        settled: Tally::BLANK,
        recent: Tally::BLANK,
        earlier_errors: 0,
        was_stuck: false,
        history: History::BLANK,
        detector: Detector::BLANK,
        last_slip: Slip { size: None, windows: [0; 2] },
    };

    /// A checker for the sequence that [`Generator::new`](crate::Generator::new) makes from the
    /// same arguments.
    pub fn new(order: u32, rule: Rule, join: Option<&str>) -> Result<Self, Error> {
        let mut checker = Self::BLANK;
        checker.configure(&Params::new(order, rule, join.map(str::as_bytes))?);
        Ok(checker)
    }

    pub(crate) fn configure(&mut self, params: &Params) {
        self.reference.configure(params);
        self.reset();
    }

    /// The number of bits in a window.
    pub fn order(&self) -> u32 {
        self.params().order as u32
    }

    /// The successor rule.
    pub fn rule(&self) -> Rule {
        self.params().rule
    }

    /// The join, which displays as the text that [`Self::new`] takes. The plain rule has none.
    pub fn join(&self) -> Option<impl fmt::Display> {
        self.params().join_text()
    }

    pub(crate) fn params(&self) -> &Params {
        &self.reference.params
    }

    /// Drops the lock and zeroes the counters.
    pub fn reset(&mut self) {
        (self.seen, self.tally, self.breaks) = (0, Tally::BLANK, Breaks::BLANK);
        (self.inverted, self.offset, self.doubt) = (false, None, Doubt::NONE);
        self.start_recording(Phase::Hunting);
    }

    fn is_locked(&self) -> bool {
        self.phase != Phase::Hunting
    }

    /// The state and the counters.
    pub fn report(&self) -> Report {
        let Tally { bits_checked, bit_errors, bursts, longest_burst, .. } = self.tally;
        let Breaks { slips, lock_losses, bits_dropped, bits_inserted, unsized_slips } = self.breaks;
        Report {
            locked: self.is_locked(),
            inverted: self.inverted,
            bits_seen: self.seen,
            bits_checked,
            bit_errors,
            slips,
            lock_losses,
            bits_dropped,
            bits_inserted,
            unsized_slips,
            bursts,
            longest_burst,
            bits_settled: match self.phase {
                Phase::Hunting => self.settled.index.max(self.history.oldest(&self.reference)),
                Phase::InStep => self.seen,
                Phase::InDoubt => self.settled.index,
            },
        }
    }

    /// Checks the next `bit_count` bits of the stream.
    ///
    /// An NRZ sample is a one if it is above zero. An invalid symbol refuses the whole call.
    pub fn feed(&mut self, format: Format, bit_count: usize, data: &[u8]) -> Result<(), Error> {
        self.feed_samples(format, bit_count, data, &mut ())
    }

    /// As [`Self::feed`], and keeps `errors` equal to the indices of the errors counted. Pass the
    /// same list to each call. Entries below [`Report::bits_settled`] are final, and may be removed.
    ///
    /// ```
    /// # #[cfg(feature = "std")] {
    /// use crseq::{Checker, Format, Generator, Rule};
    ///
    /// let mut line = [0; 1000];
    /// Generator::new(31, Rule::Pcr3, None)?.fill(&mut line);
    /// line[0] ^= 0x80;
    /// line[500] ^= 0x10;
    ///
    /// let (mut checker, mut errors) = (Checker::new(31, Rule::Pcr3, None)?, Vec::new());
    /// checker.feed_listing(Format::PackedMsb, 8000, &line, &mut errors)?;
    /// assert_eq!(errors, [0, 4003]);
    /// # }
    /// # Ok::<(), crseq::Error>(())
    /// ```
    pub fn feed_listing(
        &mut self,
        format: Format,
        bit_count: usize,
        data: &[u8],
        errors: &mut impl ErrorList,
    ) -> Result<(), Error> {
        self.feed_samples(format, bit_count, data, &mut Listing(errors))
    }

    /// The position of the last bit checked. It needs a lock, and a rule and order with
    /// [quick positions](Rule::has_quick_positions). A slip shows in it once the report counts it.
    pub fn position(&self) -> Result<u64, Error> {
        let positions = quick_positions(&self.reference)?;
        if !self.is_locked() {
            return Err(Error::NotLocked);
        }
        Ok(positions.period.reduce(self.reference.tell()?.wrapping_sub(1)))
    }

    /// The size of the last slip: positive for dropped bits, negative for inserted or repeated
    /// ones. It is the least such number modulo the period. Its limits are those of
    /// [`Self::position`].
    pub fn last_slip(&self) -> Result<i64, Error> {
        quick_positions(&self.reference)?;
        match self.last_slip.size {
            _ if self.breaks.slips == 0 => Err(Error::NoSlip),
            Some(size) => Ok(least(size, self.order().into())),
            None => slip_size(&self.reference, self.last_slip.windows),
        }
    }
}

fn quick_positions(reference: &Stream) -> Result<Positions<'_>, Error> {
    if !reference.params.rule.has_quick_positions(reference.params.order as u32) {
        return Err(Error::CheckerPositionLimit);
    }
    reference.positions()
}

/// How far the second window is ahead of the first.
fn slip_size(reference: &Stream, [before, after]: [u64; 2]) -> Result<i64, Error> {
    let positions = quick_positions(reference)?;
    let ahead = positions.locate(after).wrapping_sub(positions.locate(before));
    Ok(least(ahead as i64, reference.params.order as u64))
}

impl fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Checker")
            .field("order", &self.reference.params.order)
            .field("rule", &self.reference.params.rule)
            .field("report", &self.report())
            .finish_non_exhaustive()
    }
}
