//! Errors by the bits sent around them, which shows intersymbol interference.
//!
//! A context is six sent bits: three before, the bit itself, and two after. If 0001000 was sent and
//! the 1 was lost, 000100 gains a checked bit and an error, and 001000 a checked bit.
//!
//! A whole byte with no error near it ends eight contexts, which it and the five bits before it
//! decide. Such bytes are only counted, under those 13 bits, and turned into contexts at the end.

use std::ops::Range;

use super::Tally;

pub const BEFORE: usize = 3;
pub const AFTER: usize = 2;
const SIZE: usize = BEFORE + 1 + AFTER;
pub const COUNT: usize = 1 << SIZE;
const BYTE_KEYS: usize = 1 << (SIZE - 1 + 8);

pub struct Contexts {
    /// The latest bits as sent, and which of them were wrong. The last is the lowest.
    sent: usize,
    wrong: usize,
    /// How many of those bits are known, up to `SIZE`.
    known: usize,
    by_context: [Tally; COUNT],
    by_bit: [Tally; 2],
    right_bytes: Vec<u64>,
}

impl Default for Contexts {
    fn default() -> Self {
        let (by_context, by_bit) = ([Tally::default(); COUNT], [Tally::default(); 2]);
        Self { sent: 0, wrong: 0, known: 0, by_context, by_bit, right_bytes: vec![0; BYTE_KEYS] }
    }
}

impl Contexts {
    /// The next bit does not follow the last, so the bits at this edge have no context.
    pub fn break_off(&mut self) {
        (self.known, self.wrong) = (0, 0);
    }

    pub fn add_wrong(&mut self, received: &[u8], position: usize) {
        self.add_bit(received, position, true);
    }

    pub fn add_right(&mut self, received: &[u8], Range { mut start, end }: Range<usize>) {
        while start < end && (start % 8 != 0 || self.known < SIZE || self.wrong % (1 << AFTER) != 0)
        {
            self.add_bit(received, start, false);
            start += 1;
        }
        let bytes = &received[start / 8..][..(end - start) / 8];
        let (mut sent, counts) = (self.sent, &mut self.right_bytes[..BYTE_KEYS]);
        for &byte in bytes {
            sent = (sent << 8) | usize::from(byte);
            counts[sent % BYTE_KEYS] += 1;
        }
        self.sent = sent;
        (start + 8 * bytes.len()..end).for_each(|position| self.add_bit(received, position, false));
    }

    fn add_bit(&mut self, received: &[u8], position: usize, is_wrong: bool) {
        let bit =
            usize::from((received[position / 8] >> (7 - position % 8)) & 1) ^ usize::from(is_wrong);
        self.by_bit[bit] += Tally { checked: 1, errors: is_wrong.into() };
        self.sent = (self.sent << 1) | bit;
        self.wrong = (self.wrong << 1) | usize::from(is_wrong);
        self.known = SIZE.min(self.known + 1);
        if self.known == SIZE {
            let errors = (self.wrong >> AFTER) as u64 & 1;
            self.by_context[self.sent % COUNT] += Tally { checked: 1, errors };
        }
    }

    /// Indexed by the context as a number, with its first bit highest.
    pub fn by_context(&self) -> [Tally; COUNT] {
        let mut tallies = self.by_context;
        for (key, count) in self.right_bytes.iter().enumerate() {
            (0..8).for_each(|shift| tallies[(key >> shift) % COUNT].checked += count);
        }
        tallies
    }

    pub fn by_bit(&self) -> [Tally; 2] {
        let mut tallies = self.by_bit;
        for (key, count) in self.right_bytes.iter().enumerate() {
            (0..8).for_each(|shift| tallies[(key >> shift) & 1].checked += count);
        }
        tallies
    }
}

/// The bits before, the bit, and the bits after.
pub fn parts(context: usize) -> (usize, usize, usize) {
    (context >> (AFTER + 1), (context >> AFTER) & 1, context % (1 << AFTER))
}
