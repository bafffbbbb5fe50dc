//! Where a seam is likeliest: the received bits vote between the onward and the replayed pattern.
//!
//! Only the bits in which the two differ count. One that fits the onward pattern takes one from the
//! *score*, any other adds one, and the seam is just after the first lowest score:
//!
//! ```text
//! fits onward   y  y  n  y  y  n  n  n
//! score        -1 -2 -1 -2 -3 -2 -1  0
//!                            ^ the seam
//! ```

use super::store::Held;
use crate::{
    bits::{Packing, first, ones, word_at},
    kernel::{Instructions, Task},
    stream::Stream,
};
use core::ops::Range;
use std::{vec, vec::Vec};

/// The bits of each lap that are fetched at a time.
const PIECE: u64 = 1 << 16;

/// The best index in `lap`, at whose start both streams stand. The laps before and after it vote
/// too, as far as they are `received`.
pub(super) fn likeliest_seam(
    mut streams: [Stream; 2],
    inverted: bool,
    lap: Range<u64>,
    held: &Held,
    received: Range<u64>,
) -> u64 {
    let (length, mut index) = (lap.end - lap.start, lap.start);
    let packing = Packing { invert: 0xff * u8::from(inverted), lsb_first: false };
    let mut poll = Poll { score: 0, lowest: 0, seam: index };
    while index < lap.end {
        let mut count = PIECE;
        if index < received.end {
            count = count.min((received.end - index).next_multiple_of(64));
        } else if index < received.start + length {
            // Nothing votes until the lap before comes within reach.
            let next = (received.start + length).min(lap.end - 1);
            streams.iter_mut().for_each(|stream| stream.leap(next - index));
            index = next;
        }
        count = count.min(lap.end - index);
        let [onward, replayed] = streams.each_mut().map(|stream| {
            let mut bytes = vec![0; count.div_ceil(8) as usize];
            stream.fill(packing, &mut bytes);
            bytes
        });
        let starts = [index as i64 - length as i64, index as i64, (index + length) as i64];
        let voters = starts.map(|start| Voters::new(held, &received, start, count));
        streams[0].kernel.run_up_to_avx2(Count {
            poll: &mut poll,
            index,
            onward,
            replayed,
            voters,
        });
        index += count;
    }
    poll.seam
}

/// Counts the votes on the piece at `index`. As a task, it has the processor's own count of ones.
struct Count<'a> {
    poll: &'a mut Poll,
    index: u64,
    onward: Vec<u8>,
    replayed: Vec<u8>,
    voters: [Voters; 3],
}

impl Task for Count<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Instructions) {
        let Self { poll, index, onward, replayed, voters } = self;
        for at in (0..8 * onward.len()).step_by(64) {
            let expected = word_at(&onward, at);
            let differences = expected ^ word_at(&replayed, at);
            let mut votes = [Vote::default(); 3];
            for (vote, voters) in votes.iter_mut().zip(&voters) {
                *vote = voters.vote(at as u64, expected, differences);
            }
            poll.add(index + at as u64, votes);
        }
    }
}

/// Marks the bits of a word that fit only the onward pattern, and those that fit only the replayed.
#[derive(Clone, Copy, Default)]
struct Vote {
    onward: u64,
    replayed: u64,
}

/// What was received of one piece of one lap.
struct Voters {
    /// The places in the piece. The first is at the bit `phase` of `bytes`.
    places: Range<u64>,
    phase: u64,
    bytes: Vec<u8>,
}

impl Voters {
    fn new(held: &Held, received: &Range<u64>, start: i64, count: u64) -> Self {
        let [from, to] = [start, start + count as i64]
            .map(|index| index.clamp(received.start as i64, received.end as i64));
        let [first, end] = [from, to].map(|index| (index - start).clamp(0, count as i64) as u64);
        Self {
            places: first..end,
            phase: from as u64 % 8,
            bytes: held.bytes(from as u64..to as u64),
        }
    }

    /// A word with over a fifth wrong apart from `differences` is noise or has slipped, and has no vote.
    #[inline(always)]
    fn vote(&self, at: u64, expected: u64, differences: u64) -> Vote {
        let Range { start, end } = self.places;
        let missing = start.saturating_sub(at);
        if missing >= 64 || at + missing >= end {
            return Vote::default();
        }
        let cast = first(end - at) & !first(missing);
        let word = word_at(&self.bytes, (at + missing - start + self.phase) as usize);
        let wrong = ((word >> missing) ^ expected) & cast;
        if 5 * (wrong & !differences).count_ones() > (cast & !differences).count_ones() + 5 {
            return Vote::default();
        }
        Vote { onward: cast & !wrong & differences, replayed: wrong & differences }
    }
}

struct Poll {
    score: i64,
    lowest: i64,
    seam: u64,
}

impl Poll {
    /// Counts the votes on the word at `index`.
    #[inline(always)]
    fn add(&mut self, index: u64, [a, b, c]: [Vote; 3]) {
        let count = |word: u64, mask: u64| i64::from((word & mask).count_ones());
        let fall = |mask| count(a.onward, mask) + count(b.onward, mask) + count(c.onward, mask);
        let rise =
            |mask| count(a.replayed, mask) + count(b.replayed, mask) + count(c.replayed, mask);
        if self.score - fall(u64::MAX) < self.lowest {
            // The score can be lowest only before a rise, or at the end.
            for mask in ones(a.replayed | b.replayed | c.replayed).map(first).chain([u64::MAX]) {
                let score = self.score + rise(mask) - fall(mask);
                if score < self.lowest {
                    let passed = 64 - ((a.onward | b.onward | c.onward) & mask).trailing_zeros();
                    (self.lowest, self.seam) = (score, index + u64::from(passed));
                }
            }
        }
        self.score += rise(u64::MAX) - fall(u64::MAX);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_of_votes_counts_as_its_bits_do_one_at_a_time() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut poll = Poll { score: 0, lowest: 0, seam: 0 };
        let (mut score, mut best) = (0, (0, 0));
        for index in (0..640_000).step_by(64) {
            let votes = [0; 3].map(|_| {
                let (cast, fits) = (rng.u64(..) & rng.u64(..), rng.u64(..) | 1 << rng.u8(..64));
                Vote { onward: cast & fits, replayed: cast & !fits }
            });
            for place in 0..64 {
                let bit = |word: u64| (word << place >> 63) as i64;
                score +=
                    votes.iter().map(|vote| bit(vote.replayed) - bit(vote.onward)).sum::<i64>();
                best = best.min((score, index + place + 1));
            }
            poll.add(index, votes);
            assert_eq!((poll.score, (poll.lowest, poll.seam)), (score, best));
        }
    }
}
