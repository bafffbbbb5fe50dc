//! Finds which bits of the pattern a looping sender replays, before any of them are judged.
//!
//! In one *lap* of the loop after a lock there is one seam. Before it the stream is the pattern as it
//! goes *onward* from the lock, and after it the pattern *replayed* from one lap earlier:
//!
//! ```text
//! onward:    ..................x.xx..x.xxx.x.x
//! replayed:  x..xx.x.xxx.x.x..x...............
//!                              ^ the seam
//! ```
//!
//! A wrong bit beside it moves it, and would then be counted in every lap. So the seam is moved on
//! for as long as that leaves fewer faults in the first laps.

use super::{BITS_IN_MEMORY, landmarks, refusal, store::Held, votes::likeliest_seam};
use crate::{
    checker::{
        Checker,
        events::Listener,
        history::Received,
        reference::{Alignment, Locator, Memory, Offset, Place, with_buffers},
    },
    params::WINDOW_BYTES,
};
use std::{boxed::Box, collections::VecDeque, format, io, vec::Vec};

/// The longest memory, as a power of two: with a quick locate, and without one.
const MAX_LENGTH_LOG: [u32; 2] = [40, 32];
/// The locks from which to look for a seam. One is enough, unless a slip comes first.
const MAX_TRIES: usize = 8;
/// The laps that decide, or as many of them as fit in memory. It takes three to outvote one error.
/// With 10% errors, half of sixteen are wrong at one bit about once in 16,000 times.
const LAPS: [u64; 2] = [3, 16];
/// The errors that a seam must explain, so that no lone error passes for one.
const MIN_GAIN: u64 = 4;

/// Runs ahead with a checker that takes each seam for a slip.
pub(super) struct SeamSearch {
    pub checker: Checker,
    length: u64,
    locks: Locks,
}

#[derive(Default)]
struct Locks {
    /// The index, polarity and window of each lock that has not been tried.
    waiting: VecDeque<(u64, bool, Vec<u8>)>,
    count: usize,
}

impl Listener for Locks {
    fn lock(&mut self, Place { index, inverted, window, .. }: Place<'_>) {
        if self.count < MAX_TRIES {
            self.waiting.push_back((index, inverted, window.to_vec()));
            self.count += 1;
        }
    }
}

impl SeamSearch {
    pub fn new(checker: &Checker, length: u64) -> io::Result<Self> {
        let (order, rule) = (checker.order(), checker.rule());
        let least = rule.bits_to_lock(order);
        let most = MAX_LENGTH_LOG[usize::from(!rule.has_quick_positions(order))];
        if length < least {
            let why = "since a lock can take that many bits";
            Err(refusal(format!("a loop must be at least {least} at order {order}, {why}")))
        } else if length > 1 << most {
            Err(refusal(format!("a loop can be at most 2^{most} under this rule and order")))
        } else {
            Ok(Self { checker: checker.clone(), length, locks: Locks::default() })
        }
    }

    /// Returns whether it has ever locked.
    pub fn feed(&mut self, packed: &[u8], bit_count: usize) -> bool {
        self.checker.feed_packed(packed, bit_count, None, &mut self.locks);
        self.locks.count > 0
    }

    /// A seam would have made it lock again by now.
    pub fn has_given_up(&self) -> bool {
        self.locks.waiting.is_empty() && (self.checker.is_locked() || self.locks.count == MAX_TRIES)
    }

    /// Tries each lock that enough laps follow, or all if no more bits will come.
    pub fn find(&mut self, held: &Held, is_last: bool) -> Option<Box<Memory>> {
        let [fewest, most] = LAPS.map(|laps| laps * self.length);
        let (seen, wait) = (self.checker.seen, BITS_IN_MEMORY.clamp(fewest, most));
        while is_last || seen - self.locks.waiting.front()?.0 >= wait {
            let (index, inverted, window) = self.locks.waiting.pop_front()?;
            let mut trial = self.checker.clone();
            trial.reset();
            let (window, offset) = (&window, Offset::NONE);
            trial.reference.move_to(Place { index, inverted, window, offset });
            let received = &Received::in_store(held, held.start()..seen.min(index + wait));
            let mut memory = None;
            with_buffers(trial.params().order, &mut |buffers| {
                let [onward, mut replayed] =
                    buffers.map(|buffer| Alignment::new(&trial.reference, received, index, buffer));
                replayed.skip(true, self.length);
                replayed.index = index;
                let mut seam = Seam { onward, replayed, length: self.length };
                seam.go_to_likeliest(&trial, held);
                memory = seam.is_seen().then(|| seam.settle(&trial, held));
            });
            if memory.is_some() {
                return memory;
            }
        }
        None
    }
}

/// The two alignments, which stand at the same index.
struct Seam<'a, 'buffer> {
    onward: Alignment<'a, 'buffer>,
    replayed: Alignment<'a, 'buffer>,
    length: u64,
}

impl Seam<'_, '_> {
    fn go_to(&mut self, index: u64) {
        self.onward.go_to(index);
        self.replayed.go_to(index);
    }

    /// Moves to the best place in the next lap.
    fn go_to_likeliest(&mut self, blank: &Checker, held: &Held) {
        let Alignment { index, inverted, received, .. } = self.onward;
        let streams = [&mut self.onward, &mut self.replayed]
            .map(|alignment| landmarks::at(&blank.reference.stream, alignment.place().window));
        let (lap, received) = (index..index + self.length, received.start..received.end);
        self.go_to(likeliest_seam(streams, inverted, lap, held, received));
    }

    /// Whether the bits after it show a seam here, or those before it one lap sooner.
    fn is_seen(&mut self) -> bool {
        let Self { onward, replayed, length } = self;
        // Under the paper's rules the two may differ in only one bit of each window.
        let (received, seam, span) =
            (onward.received, onward.index, MIN_GAIN * onward.order() + 32);
        let mut is_seen =
            seam < received.end && explains(replayed, onward, received.end.min(seam + span));
        if let Some(sooner) = seam.checked_sub(*length).filter(|&index| index > received.start) {
            (onward.index, replayed.index) = (sooner, sooner);
            is_seen |= explains(onward, replayed, received.start.max(sooner.saturating_sub(span)));
            (onward.index, replayed.index) = (seam, seam);
        }
        is_seen
    }

    /// Moves over one bit in which the two differ at a time, while `blank` then finds fewer faults.
    fn settle(&mut self, blank: &Checker, held: &Held) -> Box<Memory> {
        let (received, seam) = (self.onward.received, self.onward.index);
        // Half of the shortest memory, and far more than errors can move a seam.
        let leeway = blank.rule().bits_to_lock(blank.order()) / 2;
        let start = seam.saturating_sub(leeway - 8).max(received.start) / 8 * 8;
        // One locator serves wherever the seam ends up.
        self.replayed.go_to(start);
        let earliest = landmarks::at(&blank.reference.stream, self.replayed.place().window);
        let locator = &landmarks::locator(earliest, seam + leeway - start + self.length);
        self.replayed.go_to(seam);
        let faults = |seam: &mut Self| {
            let (memory, mut checker) = (seam.memory(locator), blank.clone());
            seam.onward.go_to(start);
            let offset = Offset(Some(memory.length - (memory.seam - start)));
            checker.reference.memory = Some(memory.clone());
            checker.start_in_step(Place { offset, ..seam.onward.place() });
            seam.go_to(memory.seam);
            while checker.seen < received.end {
                let (packed, bit_count) = held.piece(checker.seen..received.end);
                checker.feed_packed(&packed, bit_count, None, &mut ());
            }
            let Checker { tally, breaks, seen, .. } = checker;
            let unchecked = seen - start - tally.bits_checked;
            (breaks.slips + breaks.lock_losses, tally.bit_errors + unchecked)
        };
        let (mut fewest, mut best) = (faults(self), seam);
        for (backward, limit) in [(true, start), (false, seam + leeway)] {
            while fewest != (0, 0) && self.onward.index != limit {
                if self.onward.expect(backward, 1) != self.replayed.expect(backward, 1) {
                    let found = faults(self);
                    if found >= fewest {
                        break;
                    }
                    (fewest, best) = (found, self.onward.index);
                }
            }
            self.go_to(best);
        }
        self.memory(locator)
    }

    fn memory(&mut self, locator: &Locator) -> Box<Memory> {
        let [first, past_last] = [&mut self.replayed, &mut self.onward].map(|alignment| {
            let (mut padded, window) = ([0; WINDOW_BYTES], alignment.place().window);
            padded[..window.len()].copy_from_slice(window);
            padded
        });
        let start = locator(&first).expect("the locator starts before any seam");
        let (length, seam, locator) = (self.length, self.onward.index, locator.clone());
        Box::new(Memory { length, seam, first, past_last, locator, start })
    }
}

/// Whether three quarters of the bits up to `index` fit `alignment`, and clearly more than fit
/// `rival`. Both come back.
fn explains(alignment: &mut Alignment, rival: &mut Alignment, index: u64) -> bool {
    let start = alignment.index;
    let (errors, rival_errors) = (alignment.errors_to(index), rival.errors_to(index));
    alignment.go_to(start);
    rival.go_to(start);
    4 * errors <= start.abs_diff(index) && errors + MIN_GAIN <= rival_errors
}
