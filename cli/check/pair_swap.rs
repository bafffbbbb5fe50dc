//! Finds out whether the wires of a Gray-coded PAM4 pair are swapped.
//!
//! A swap turns the levels upside down, which inverts only the first bit of each symbol: 00, 01,
//! 11, 10 arrive as 10, 11, 01, 00. Inverting the second bit too gives the inverted pattern, which
//! the checker knows. Only the pattern can tell, so both readings are tried until one fits.

use anyhow::Result;
use crseq::{Checker, Format};
use reader::Consumer;

use super::search::masked;

/// The most bytes to hold back while neither reading fits. Older ones pass as they are.
const MAX_HELD_SIZE: usize = 8 << 20;
/// The reading that has this many more right bits than the other wins.
const LEAD: i128 = 1024;
const STEP_SIZE: usize = 512;

pub struct PairSwap {
    /// For the bits as they came, and as corrected.
    checkers: [Checker; 2],
    /// The second bit of each symbol in a byte.
    mask: u8,
    held: Vec<u8>,
    held_bit_count: usize,
    is_swapped: Option<bool>,
}

impl PairSwap {
    pub fn new(checker: Checker, mask: u8) -> Self {
        let checkers = [checker.clone(), checker];
        Self { checkers, mask, held: Vec::new(), held_bit_count: 0, is_swapped: None }
    }

    pub fn push(&mut self, packed: &[u8], bit_count: usize, consumer: Consumer) -> Result<()> {
        if self.is_swapped == Some(false) {
            return consumer(packed, bit_count);
        }
        self.held.extend_from_slice(packed);
        self.held_bit_count += bit_count;
        for (step, start) in packed.chunks(STEP_SIZE).zip((0..).step_by(8 * STEP_SIZE)) {
            if self.is_swapped.is_some() {
                break;
            }
            let count = (bit_count - start).min(8 * STEP_SIZE);
            self.checkers[0].feed(Format::PackedMsb, count, step)?;
            self.checkers[1].feed(Format::PackedMsb, count, &masked(step, self.mask))?;
            self.is_swapped = (self.lead().abs() >= LEAD).then(|| self.lead() > 0);
        }
        if self.is_swapped.is_some() {
            self.release(consumer)?;
        } else if self.held.len() > MAX_HELD_SIZE {
            let size = MAX_HELD_SIZE / 2;
            consumer(&self.held[..size], 8 * size)?;
            self.held.drain(..size);
            self.held_bit_count -= 8 * size;
        }
        Ok(())
    }

    /// Returns whether the pair is swapped.
    pub fn finish(mut self, consumer: Consumer) -> Result<bool> {
        let is_swapped = self.is_swapped.unwrap_or(self.lead() > 0);
        self.is_swapped = Some(is_swapped);
        self.release(consumer)?;
        Ok(is_swapped)
    }

    /// How much better the corrected bits fit.
    fn lead(&self) -> i128 {
        let [as_given, corrected] = self.checkers.each_ref().map(|checker| {
            let counts = checker.report();
            let faults = 4 * counts.bit_errors + 64 * (counts.slips + counts.lock_losses);
            i128::from(counts.bits_checked.saturating_sub(faults))
        });
        corrected - as_given
    }

    fn release(&mut self, consumer: Consumer) -> Result<()> {
        if self.is_swapped == Some(true) {
            self.held.iter_mut().for_each(|byte| *byte ^= self.mask);
        }
        if let Some(last) = self.held.last_mut() {
            *last &= 0xff << (self.held_bit_count.wrapping_neg() % 8);
            consumer(&self.held, std::mem::take(&mut self.held_bit_count))?;
        }
        self.held.clear();
        Ok(())
    }
}
