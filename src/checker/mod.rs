//! The receiving half of a bit error rate tester. `docs/checker.md` explains its decisions.
//!
//! `states` leads each bit to `hunt`, which finds an alignment, or to `compare`, which follows one
//! against the `reference`. When the alignment changes, `boundary` counts the `history` again. The
//! results are the `report`, the `verdict` and the `events`. `capture` gives it a longer history.

mod bound;
mod boundary;
#[cfg(feature = "std")]
mod capture;
mod compare;
mod doubt;
mod events;
mod history;
mod hunt;
mod idle;
mod reference;
mod report;
mod rivals;
mod skim;
mod states;
mod suspect;
mod tuning;
mod verdict;

pub use bound::error_rate_bound;
#[cfg(feature = "std")]
pub use capture::{CaptureChecker, CaptureOptions, CaptureOutcome, Checked, Event};
pub use events::ErrorList;
pub use report::Report;
pub use verdict::{Failure, Verdict};

use crate::{
    Error, Format, Integer, Period, Rule, WordFormat,
    format::{Layout, as_bytes},
    params::Params,
};
use boundary::LeadIn;
use compare::Noise;
use core::fmt;
use doubt::Doubt;
use events::{Listener, Listing};
use history::History;
use hunt::Hunt;
use reference::Reference;
use report::{Breaks, Tally};
use states::{State, Unsettled};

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
    state: State,
    /// Indices count from the last reset. Callers see them from `origin`, which is the last clear.
    seen: u64,
    origin: u64,
    tally: Tally,
    breaks: Breaks,
    lead_in: LeadIn,
    /// It stands at the tally's index: the next bit while locked, and else where the lock ended.
    reference: Reference,
    noise: Noise,
    doubt: Doubt,
    /// In doubt, a mark for each of the last bits that was wrong.
    last_wrong: [u8; suspect::SPAN / 8],
    unsettled: Unsettled,
    history: History,
    hunt: Hunt,
}

impl Checker {
    pub(crate) const BLANK: Self = Self {
        state: State::Hunting,
        seen: 0,
        origin: 0,
        tally: Tally::BLANK,
        breaks: Breaks::BLANK,
        lead_in: LeadIn::BLANK,
        reference: Reference::BLANK,
        noise: Noise::Clean,
        doubt: Doubt::NONE,
        last_wrong: [0; suspect::SPAN / 8],
        unsettled: Unsettled::BLANK,
        history: History::BLANK,
        hunt: Hunt::BLANK,
    };

    /// A checker for the sequence that [`Generator::new`](crate::Generator::new) makes from the
    /// same arguments.
    pub fn new(order: u32, rule: Rule, join: Option<&str>) -> Result<Self, Error> {
        let mut checker = Self::BLANK;
        checker.configure(&Params::new(order, rule, join.map(str::as_bytes))?);
        Ok(checker)
    }

    pub(crate) fn configure(&mut self, params: &Params) {
        self.reference.stream.configure(params);
        self.start_recording(State::Hunting);
    }

    /// The number of bits in a window.
    pub fn order(&self) -> u32 {
        self.params().order as u32
    }

    /// The successor rule.
    pub fn rule(&self) -> Rule {
        self.params().rule
    }

    /// The length of the period.
    pub fn period(&self) -> Period {
        self.reference.stream.period()
    }

    /// As [`Generator::join`](crate::Generator::join).
    #[doc(alias = "polynomial")]
    pub fn join(&self) -> Option<impl fmt::Display> {
        self.params().join_text()
    }

    pub(crate) fn params(&self) -> &Params {
        self.reference.params()
    }

    /// Drops the lock and zeroes the counters.
    pub fn reset(&mut self) {
        (self.seen, self.tally, self.breaks) = (0, Tally::BLANK, Breaks::BLANK);
        (self.lead_in, self.doubt) = (LeadIn::BLANK, Doubt::NONE);
        (self.origin, self.noise) = (0, Noise::Clean);
        self.reference.reset();
        self.start_recording(State::Hunting);
    }

    /// Starts the counts and the verdict again, and keeps the lock. It is refused before the first lock.
    ///
    /// No later bit is a lead-in, and no earlier bit is counted or taken back. A slip counts where it
    /// is found, which may be just after the clear. During an outage the new counts start with that
    /// lock loss. Indices start again at 0, so start a new [`ErrorList`].
    pub fn clear(&mut self) -> Result<(), Error> {
        if !self.has_locked() {
            return Err(Error::NotLocked);
        }
        (self.origin, self.lead_in) = (self.seen, LeadIn::BLANK);
        self.breaks = Breaks { lock_losses: u64::from(!self.is_locked()), ..Breaks::BLANK };
        self.unsettled.clear(self.tally.bit_errors);
        self.tally.clear();
        Ok(())
    }

    fn has_locked(&self) -> bool {
        self.is_locked() || self.breaks.lock_losses > 0
    }

    fn is_locked(&self) -> bool {
        self.state != State::Hunting
    }

    /// The state and the counters.
    pub fn report(&self) -> Report {
        let Tally { bits_checked, bit_errors, bursts, longest_burst, .. } = self.tally;
        let Breaks { slips, lock_losses, bits_dropped, bits_inserted, unsized_slips, .. } =
            self.breaks;
        let settled = self.settled(None);
        Report {
            locked: self.is_locked(),
            inverted: self.reference.inverted,
            bits_seen: self.seen - self.origin,
            bits_checked,
            bit_errors,
            slips,
            lock_losses,
            bits_dropped,
            bits_inserted,
            unsized_slips,
            bursts,
            longest_burst,
            bits_settled: settled.index.saturating_sub(self.origin),
            settled_checked: settled.bits_checked,
            settled_errors: settled.bit_errors,
            idle_bits: self.lead_in.idle_bits(),
        }
    }

    /// Checks the next `bit_count` bits of the stream.
    ///
    /// An NRZ sample is a one if it is above zero. An invalid symbol refuses the whole call.
    pub fn feed(&mut self, format: Format, bit_count: usize, data: &[u8]) -> Result<(), Error> {
        self.feed_in(Layout::Fixed(format), bit_count, data, None)
    }

    /// As [`Self::feed`], for all of `words`.
    pub fn feed_words<T: Integer>(
        &mut self,
        format: WordFormat<T>,
        words: &[T],
    ) -> Result<(), Error> {
        self.feed_in(Layout::Words(format.0), format.bit_count(words)?, as_bytes(words), None)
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
        self.feed_in(Layout::Fixed(format), bit_count, data, Some(errors))
    }

    /// As [`Self::feed_listing`], for all of `words`.
    pub fn feed_words_listing<T: Integer>(
        &mut self,
        format: WordFormat<T>,
        words: &[T],
        errors: &mut impl ErrorList,
    ) -> Result<(), Error> {
        let bit_count = format.bit_count(words)?;
        self.feed_in(Layout::Words(format.0), bit_count, as_bytes(words), Some(errors))
    }

    pub(crate) fn feed_in(
        &mut self,
        layout: Layout,
        mut bit_count: usize,
        data: &[u8],
        errors: Option<&mut dyn ErrorList>,
    ) -> Result<(), Error> {
        let listener: &mut dyn Listener = match errors {
            Some(list) => &mut Listing { list, origin: self.origin },
            None => &mut (),
        };
        // Programs have sized their threads for the stack that the fixed formats take.
        let (kernel, has_stack) =
            (self.reference.stream.kernel, matches!(layout, Layout::Words(_)));
        let is_reversed = cfg!(feature = "fast") && layout == Layout::Fixed(Format::PackedLsb);
        let mut data = data.get(..layout.size_for(bit_count)?).ok_or(Error::BufferTooSmall)?;
        loop {
            // Such bytes are converted only near an error.
            let mut count = bit_count;
            if is_reversed {
                let passed = self.follow_reversed(&data[..bit_count / 8]);
                (data, bit_count) = (&data[passed..], bit_count - 8 * passed);
                count = bit_count.min(8 * 4 * Format::PIECE);
            }
            layout.decode(kernel, data, count, has_stack, &mut |packed, count| {
                self.feed_packed(packed, count, None, listener)
            })?;
            if count == bit_count {
                return Ok(());
            }
            (data, bit_count) = (&data[count / 8..], bit_count - count);
        }
    }

    /// The position of the last bit checked. It needs a lock, and a rule and order with
    /// [quick positions](Rule::has_quick_positions). A slip shows in it once the report counts it.
    pub fn position(&self) -> Result<u64, Error> {
        self.reference.positions()?;
        if !self.is_locked() {
            return Err(Error::NotLocked);
        }
        Ok(self.period().before(self.reference.stream.tell()?, 1))
    }

    /// The size of the last slip: positive for dropped bits, negative for inserted or repeated
    /// ones. It is the least such number modulo the period. Its limits are those of
    /// [`Self::position`].
    pub fn last_slip(&self) -> Result<i64, Error> {
        self.reference.positions()?;
        if self.breaks.slips == 0 {
            return Err(Error::NoSlip);
        }
        let (slip, period) = (self.breaks.last_slip, self.period());
        match slip.size {
            Some(size) => Ok(period.steps_to(period.position_of(size))),
            None => self.reference.steps_between(slip.windows),
        }
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Checker")
            .field("order", &self.order())
            .field("rule", &self.rule())
            .field("report", &self.report())
            .finish_non_exhaustive()
    }
}
