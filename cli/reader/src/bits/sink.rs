//! Gathers the bits that the stages find, puts those of each word in order, and hands them on.

use anyhow::{Result, bail, ensure};

use crate::format::{WordNote, reverse_words};
use crate::{AtRest, Consumer, Flush, NO_BITS, Pace};

const PIECE_SIZE: usize = 64 << 10;
/// A signal ends the input, but an idle lead-in or a range of addresses gives bits without reading.
/// This many more cover whatever else is held.
const BITS_AFTER_SIGNAL: u64 = 1 << 25;

/// How the bits of a word follow one another.
#[derive(Clone, Copy, Default)]
pub struct WordOrder {
    pub width: Option<usize>,
    pub lsb_first: bool,
    pub swap_bytes: bool,
}

impl WordOrder {
    fn is_plain(self) -> bool {
        !(self.lsb_first || self.swap_bytes)
    }

    /// The number of bits that must arrive together.
    fn unit(self) -> usize {
        if self.is_plain() { 1 } else { self.width.unwrap_or(8) }
    }

    fn apply(self, packed: &mut [u8], bit_count: usize) -> Result<()> {
        let width = self.unit();
        if self.swap_bytes && bit_count > 0 {
            let has_bytes = self.width.is_some() && width % 8 == 0;
            require!(has_bytes, [Width], "bytes are swapped only in words of whole bytes");
            packed[..bit_count / 8].chunks_exact_mut(width / 8).for_each(<[u8]>::reverse);
        }
        if self.lsb_first {
            reverse_words(packed, width, bit_count / width);
        }
        Ok(())
    }
}

pub struct Sink<'a> {
    consumer: Consumer<'a>,
    bytes: Vec<u8>,
    /// The low `spare_count` bits follow `bytes`. There are fewer than 32.
    spare: u64,
    spare_count: usize,
    delivered: u64,
    limit: Option<u64>,
    order: WordOrder,
    noted_bit_count: Option<u64>,
    /// Bits could not be handed on, which a limit does not excuse.
    has_failed: bool,
    pace: &'a dyn Pace,
}

impl<'a> Sink<'a> {
    pub fn new(order: WordOrder, limit: Option<u64>, consumer: Consumer<'a>) -> Self {
        Self {
            consumer,
            bytes: Vec::new(),
            spare: 0,
            spare_count: 0,
            delivered: 0,
            limit,
            order,
            noted_bit_count: None,
            has_failed: false,
            pace: &AtRest,
        }
    }

    /// Stops soon after `pace` tells of a signal.
    pub fn heeding(self, pace: &'a dyn Pace) -> Self {
        Self { pace, ..self }
    }

    pub fn order(&self) -> WordOrder {
        self.order
    }

    /// For an earlier stage that puts the words in order itself.
    pub fn take_order(&mut self) -> WordOrder {
        std::mem::take(&mut self.order)
    }

    pub fn set_width(&mut self, width: usize) -> Result<()> {
        let known = *self.order.width.get_or_insert(width);
        ensure!(known == width, "its words cannot have a width of both {known} and {width} bits");
        Ok(())
    }

    pub fn set_note(&mut self, note: WordNote) -> Result<()> {
        self.order.lsb_first |= note.lsb_first;
        self.noted_bit_count = Some(note.bit_count);
        self.set_width(note.width)
    }

    /// Whether the file's note promises more bits than have come.
    pub fn lacks_noted_bits(&self) -> bool {
        self.noted_bit_count.is_some_and(|noted| self.found() < noted)
    }

    /// Makes the container's error one that concerns all the bits, even under a limit.
    pub fn refuse(&mut self) {
        self.has_failed = true;
    }

    fn found(&self) -> u64 {
        self.delivered + (8 * self.bytes.len() + self.spare_count) as u64
    }

    /// Appends a value of at most 32 bits, top bit first.
    #[inline]
    pub fn push(&mut self, value: u32, bit_count: usize) -> Result<()> {
        debug_assert!(bit_count <= 32 && u64::from(value) >> bit_count == 0);
        self.spare = (self.spare << bit_count) | u64::from(value);
        self.spare_count += bit_count;
        if self.spare_count >= 32 {
            self.spare_count -= 32;
            self.bytes.extend_from_slice(&((self.spare >> self.spare_count) as u32).to_be_bytes());
            if self.bytes.len() >= PIECE_SIZE {
                self.flush()?;
            }
        }
        Ok(())
    }

    /// Appends a word whose lowest limb is first.
    #[inline]
    pub fn push_word(&mut self, limbs: &[u64], width: usize) -> Result<()> {
        debug_assert_eq!(limbs.len(), width.div_ceil(64));
        for (index, &limb) in limbs.iter().enumerate().rev() {
            let bit_count = (width - 64 * index).min(64);
            if bit_count > 32 {
                self.push((limb >> 32) as u32, bit_count - 32)?;
            }
            self.push(limb as u32, bit_count.min(32))?;
        }
        Ok(())
    }

    /// Appends packed bits, and hands them on.
    pub fn push_packed(&mut self, packed: &[u8], bit_count: usize) -> Result<()> {
        let (whole, rest) = (&packed[..bit_count / 8], bit_count % 8);
        let is_within_limit =
            self.limit.is_none_or(|limit| self.found() + (bit_count as u64) < limit);
        let is_ready = self.bytes.is_empty() && self.order.is_plain() && !whole.is_empty();
        if self.spare_count > 0 {
            whole.iter().try_for_each(|&byte| self.push(byte.into(), 8))?;
        } else if is_within_limit && is_ready {
            self.delivered += 8 * whole.len() as u64;
            (self.consumer)(whole, 8 * whole.len()).inspect_err(|_| self.has_failed = true)?;
        } else {
            self.bytes.extend_from_slice(whole);
        }
        if rest > 0 {
            self.push(u32::from(packed[whole.len()]) >> (8 - rest), rest)?;
        }
        self.flush()
    }

    /// Ends the stream with the container's outcome, and returns the number of bits delivered.
    pub fn finish(mut self, outcome: Result<()>, is_interrupted: bool) -> Result<u64> {
        if self.has_failed {
            outcome?;
            bail!("the bits could not be handed on");
        }
        let (found, unit) = (self.found(), self.order.unit() as u64);
        let is_complete = is_interrupted || self.has_enough();
        let mut wanted = (found - found % unit).min(self.limit.unwrap_or(u64::MAX));
        if self.is_in_last_noted_word() {
            wanted = wanted.min(self.noted_bit_count.unwrap_or(wanted));
        }
        self.move_whole_bytes();
        self.bytes.push((self.spare << (8 - self.spare_count)) as u8);
        let ordered = self.order.apply(&mut self.bytes, (found - self.delivered) as usize);
        let bit_count = (wanted - self.delivered) as usize;
        let packed = &mut self.bytes[..bit_count.div_ceil(8)];
        ordered?;
        if let Some(last) = packed.last_mut() {
            *last &= 0xff << (bit_count.wrapping_neg() % 8);
            (self.consumer)(packed, bit_count)?;
        }
        // What follows the bits that were asked for is not read, so it cannot be at fault.
        if !is_complete {
            outcome?;
            ensure!(found > 0, NO_BITS);
            require!(found % unit == 0, [Width], "it ends within a word of {unit} bits");
            if let Some(limit) = self.limit {
                refuse!([Partial], "it holds {found} bits, but {limit} are asked for");
            }
        }
        Ok(wanted)
    }

    /// The rest of that word is not pattern. A file that has gained words since is read whole.
    fn is_in_last_noted_word(&self) -> bool {
        let width = self.order.width.unwrap_or(0) as u64;
        let is_short = |noted: u64| self.found() < noted.saturating_add(width);
        self.limit.is_none() && self.noted_bit_count.is_some_and(is_short)
    }

    fn has_enough(&self) -> bool {
        let found = self.found();
        self.limit.is_some_and(|limit| found - found % self.order.unit() as u64 >= limit)
    }

    fn move_whole_bytes(&mut self) {
        while self.spare_count >= 8 {
            self.spare_count -= 8;
            self.bytes.push((self.spare >> self.spare_count) as u8);
        }
    }
}

impl Flush for Sink<'_> {
    #[cold]
    fn flush(&mut self) -> Result<()> {
        if self.pace.is_interrupted() {
            let last = self.found().saturating_add(BITS_AFTER_SIGNAL);
            self.limit = Some(self.limit.map_or(last, |limit| limit.min(last)));
        }
        // These stop the container, and `finish` knows what to make of them.
        ensure!(!self.has_failed, "the bits could not be handed on");
        ensure!(!self.has_enough(), "enough bits");
        self.move_whole_bytes();
        let mut size = self.bytes.len();
        if let Some(noted) = self.noted_bit_count.filter(|_| self.is_in_last_noted_word()) {
            size = (size as u64).min((noted / 8).saturating_sub(self.delivered / 8)) as usize;
        }
        // So many bytes hold a whole number of words.
        let step = self.order.unit() >> self.order.unit().trailing_zeros().min(3);
        size -= size % step;
        if size > 0 {
            self.has_failed = true;
            self.order.apply(&mut self.bytes, 8 * size)?;
            (self.consumer)(&self.bytes[..size], 8 * size)?;
            self.bytes.drain(..size);
            (self.delivered, self.has_failed) = (self.delivered + 8 * size as u64, false);
        }
        Ok(())
    }
}
