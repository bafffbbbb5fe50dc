//! Checks a whole capture: a checker with a long history, and perhaps a looped memory.

mod events;
mod landmarks;
mod seam;
mod steady;
mod store;
mod votes;

pub use events::{Checked, Event};

use super::{
    Checker, MAX_LOOK_BACK, Report,
    history::{MARGIN, MAX_PUSH},
    states::State,
};
use crate::Format;
use events::{CaptureListener, Pending};
use seam::SeamSearch;
use std::{boxed::Box, fmt, fs::File, io};
use store::Blocks;

/// The bits that a store keeps in memory if it can keep more in a file: 64 MiB.
const BITS_IN_MEMORY: u64 = 1 << 29;

/// The bits that a hunt is given at a time.
const HUNT_STEP: usize = 1 << 19;

/// How a [`CaptureChecker`] works. Start from the default, and set the fields that you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaptureOptions {
    /// How many bits a late lock looks back over: 2^29 by default, and never fewer than 65,536 or
    /// four laps of a loop.
    pub look_back: u64,
    /// The sender replays a memory of this many bits, so a jump back by that much is no slip.
    pub loop_length: Option<u64>,
    /// Makes an empty file for the bits held beyond 2^29. Without one, they all stay in memory.
    pub temporary_file: Option<fn() -> io::Result<File>>,
}

impl Default for CaptureOptions {
    fn default() -> Self {
        Self { look_back: BITS_IN_MEMORY, loop_length: None, temporary_file: None }
    }
}

/// Checks a whole capture, and tells each [`Event`] in it once that is final.
///
/// Unlike a [`Checker`] it allocates, so it can look back as far as you let it, and follow a sender
/// that replays a memory. While the stream is in step it holds no bits.
///
/// ```
/// use crseq::{CaptureChecker, CaptureOptions, Checker, Event, Generator, Rule};
///
/// let mut memory = [0; 250];
/// Generator::new(31, Rule::Balanced, None)?.fill(&mut memory);
/// let mut capture = memory.repeat(10);
/// capture[1000] ^= 0x80;
///
/// let mut options = CaptureOptions::default();
/// options.loop_length = Some(2000);
/// let mut checker = CaptureChecker::new(Checker::new(31, Rule::Balanced, None)?, &options)?;
/// let mut errors = Vec::new();
/// let mut listen = |event: Event<'_>| {
///     if let Event::Checked(checked) = event {
///         errors.extend_from_slice(checked.errors());
///     }
/// };
/// checker.feed(&capture, 20_000, &mut listen)?;
/// let outcome = checker.finish(&mut listen)?;
/// assert_eq!((errors, outcome.checker.report().slips), (vec![8000], 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct CaptureChecker {
    checker: Box<Checker>,
    /// From its first lock until it is done, the checker waits and the bits are only stored.
    search: Option<Box<SeamSearch>>,
    store: Blocks,
    pending: Box<Pending>,
    seen: u64,
}

/// What a [`CaptureChecker`] has found in the end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaptureOutcome {
    /// It has the report, the verdict and the last position.
    pub checker: Checker,
    /// As [`Report::idle_bits`].
    pub idle_bits: u64,
    /// A jump back by the length of the loop was seen.
    pub has_looped: bool,
}

impl CaptureChecker {
    /// Resets `checker`, and checks with its sequence. It refuses a loop that is shorter than
    /// [`bits_to_lock`](crate::Rule::bits_to_lock), or longer than 2^40 bits, or than 2^32 without
    /// [quick positions](crate::Rule::has_quick_positions).
    pub fn new(mut checker: Checker, options: &CaptureOptions) -> io::Result<Self> {
        checker.reset();
        // A memory of whole periods has no seam.
        let length =
            options.loop_length.filter(|&length| length == 0 || !checker.period().divides(length));
        let search = length.map(|length| SeamSearch::new(&checker, length)).transpose()?;
        let depth = options.look_back.max(MAX_LOOK_BACK as u64).max(4 * length.unwrap_or(0));
        Ok(Self {
            search: search.map(Box::new),
            store: Blocks::new(depth, BITS_IN_MEMORY / 8, options.temporary_file),
            pending: Box::new(Pending::new(&checker.reference)),
            checker: Box::new(checker),
            seen: 0,
        })
    }

    /// The counts so far. While a seam is sought, it shows as a slip.
    pub fn report(&self) -> Report {
        let counts = self.search.as_ref().map_or(&*self.checker, |search| &search.checker).report();
        let settled = self.checker.settled(Some(&self.store.with(&[])));
        let (settled_checked, settled_errors) = (settled.bits_checked, settled.bit_errors);
        Report { bits_settled: settled.index, settled_checked, settled_errors, ..counts }
    }

    /// Checks the next `bit_count` bits, packed MSB first. Only the last call may end within a byte.
    ///
    /// It fails on a call that breaks those terms, and if the temporary file does. After the latter
    /// the checker is of no further use.
    pub fn feed(
        &mut self,
        packed: &[u8],
        bit_count: usize,
        listen: &mut dyn FnMut(Event<'_>),
    ) -> io::Result<()> {
        let size = Format::PackedMsb.size_within(bit_count, packed.len()).map_err(refusal)?;
        if self.seen % 8 != 0 {
            return Err(refusal("only the last piece of a capture may end within a byte"));
        }
        let packed = &packed[..size];
        self.seen += bit_count as u64;
        if self.search.as_mut().is_some_and(|search| search.feed(packed, bit_count)) {
            self.keep(packed)?;
            let is_full = self.seen - self.checker.seen > self.store.depth;
            return self.seek_seam(is_full, listen);
        }
        self.check(packed, bit_count, packed, listen)
    }

    /// Ends the capture, and tells the events that are left.
    pub fn finish(mut self, listen: &mut dyn FnMut(Event<'_>)) -> io::Result<CaptureOutcome> {
        self.seek_seam(true, listen)?;
        let Checker { tally, breaks, lead_in, .. } = *self.checker;
        CaptureListener::new(&mut self.pending, &self.store.with(&[]), listen)
            .tell_up_to(tally.index);
        self.store.outcome()?;
        if breaks.lock_losses > 0 && !self.checker.is_locked() {
            listen(Event::Lost { index: tally.index, bits: self.seen - tally.index });
        }
        Ok(CaptureOutcome {
            idle_bits: lead_in.idle_bits(),
            has_looped: self.checker.reference.memory.is_some(),
            checker: *self.checker,
        })
    }

    /// Feeds the checker. `fresh` is what the store lacks: the same bytes, or none.
    fn check(
        &mut self,
        packed: &[u8],
        bit_count: usize,
        fresh: &[u8],
        listen: &mut dyn FnMut(Event<'_>),
    ) -> io::Result<()> {
        let (checker, held) = (&mut self.checker, &self.store.with(fresh));
        let mut listener = CaptureListener::new(&mut self.pending, held, listen);
        let mut done = 0;
        while done < bit_count {
            // A hunt goes in steps, any of which may be all idle.
            let most = if checker.state == State::Hunting { HUNT_STEP } else { usize::MAX };
            let (count, bytes) = ((bit_count - done).min(most), &packed[done / 8..]);
            let passed = checker.pass_steady(&bytes[..count / 8], held);
            checker.feed_packed(&bytes[passed..], count - 8 * passed, Some(held), &mut listener);
            done += count;
        }
        listener.tell_up_to(checker.settled(Some(held)).index.min(checker.tally.index));
        self.keep(fresh)
    }

    /// Stores `fresh`, and forgets what no look back can reach.
    fn keep(&mut self, fresh: &[u8]) -> io::Result<()> {
        let settled = self.checker.settled(Some(&self.store.with(&[]))).index;
        let is_lead_in = self.checker.state == State::Hunting && self.checker.tally.index == 0;
        // The idle bits are counted a step behind.
        let margin = if is_lead_in { MARGIN + MAX_PUSH as u64 } else { 0 };
        self.store.keep(settled.saturating_sub(margin) / 8, fresh)
    }

    /// Once the search is done, the checker catches up.
    fn seek_seam(&mut self, is_last: bool, listen: &mut dyn FnMut(Event<'_>)) -> io::Result<()> {
        let Some(search) = &mut self.search else { return Ok(()) };
        let memory = search.find(&self.store.with(&[]), is_last);
        if memory.is_none() && !is_last && !search.has_given_up() {
            return Ok(());
        }
        self.search = None;
        self.pending.set_memory(memory.clone());
        self.checker.reference.memory = memory;
        while self.checker.seen < self.seen {
            let (packed, bit_count) = self.store.with(&[]).piece(self.checker.seen..self.seen);
            self.check(&packed, bit_count, &[], listen)?;
        }
        Ok(())
    }
}

fn refusal(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}

impl fmt::Debug for CaptureChecker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("CaptureChecker")
            .field("report", &self.report())
            .finish_non_exhaustive()
    }
}
