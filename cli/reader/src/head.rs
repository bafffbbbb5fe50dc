//! The first bytes of an input, kept to tell its format and to read them again in other ways.
//!
//! An idle line shows nothing of the format, so its blocks are counted and not kept. A gigabyte of
//! zeros and then data becomes two blocks of zeros, a count, and the start of the data.

use std::cell::Cell;
use std::io::{self, Read};

const HEAD_SIZE: usize = 256 << 10;
/// A multiple of the sizes of samples and of short lines.
const BLOCK_SIZE: usize = 4080;
/// The most idle bytes to pass over before the format is told.
const MAX_IDLE_SIZE: u64 = 4 << 30;
/// The most bytes that a bit takes in a format that is told from its contents.
const MAX_SAMPLE_SIZE: u64 = 4;

#[derive(Clone, Default)]
pub struct Head {
    pub(crate) bytes: Vec<u8>,
    /// Places in `bytes`, in order, each with how many more times the block before it came.
    repeats: Vec<(usize, u64)>,
}

/// Which repeated blocks to pass over. That delays the bits, which matters only on a pipe.
#[derive(Clone, Copy)]
pub struct IdleRule {
    is_live: bool,
    max_size: u64,
}

impl IdleRule {
    pub fn new(is_live: bool, is_format_stated: bool, bit_limit: Option<u64>) -> Self {
        let of_use = bit_limit.map_or(u64::MAX, |bits| bits.saturating_mul(MAX_SAMPLE_SIZE));
        let max_size = if is_live && is_format_stated { 0 } else { of_use.min(MAX_IDLE_SIZE) };
        Self { is_live, max_size }
    }

    fn is_idle(self, block: &[u8]) -> bool {
        let is_symbol = |byte: &u8| matches!(byte, 0..=3 | 0xff);
        !self.is_live || block.iter().fold(true, |all, byte| all & is_symbol(byte))
    }
}

impl Head {
    pub fn without_idle(&self) -> Self {
        Self { bytes: self.bytes.clone(), repeats: Vec::new() }
    }

    /// With its idle blocks, or empty if they come to more than `max_size` bytes.
    pub fn with_idle(&self, max_size: u64) -> Self {
        let block_count: u64 = self.repeats.iter().map(|&(_, count)| count).sum();
        if block_count * BLOCK_SIZE as u64 <= max_size { self.clone() } else { Self::default() }
    }

    /// Reads until the head is full, the input ends, or `is_enough` says so.
    pub fn gather(
        &mut self,
        input: &mut dyn Read,
        rule: IdleRule,
        is_enough: impl Fn(&Self) -> bool,
    ) -> io::Result<()> {
        let mut chunk = vec![0; HEAD_SIZE];
        let (mut settled, mut idle_size) = (2 * BLOCK_SIZE, 0);
        while let arrived @ 1.. = input.read(&mut chunk[..HEAD_SIZE - self.bytes.len()])? {
            self.bytes.extend_from_slice(&chunk[..arrived]);
            let mut next = settled;
            while let Some(block) = self.bytes.get(next..next + BLOCK_SIZE) {
                let is_repeat = block == &self.bytes[settled - BLOCK_SIZE..settled];
                if is_repeat && idle_size < rule.max_size && rule.is_idle(block) {
                    idle_size += BLOCK_SIZE as u64;
                    match self.repeats.last_mut() {
                        Some((place, count)) if *place == settled => *count += 1,
                        _ => self.repeats.push((settled, 1)),
                    }
                } else {
                    self.bytes.copy_within(next..next + BLOCK_SIZE, settled);
                    settled += BLOCK_SIZE;
                }
                next += BLOCK_SIZE;
            }
            if next > settled {
                self.bytes.drain(settled..next);
            }
            if self.bytes.len() == HEAD_SIZE || is_enough(self) {
                break;
            }
        }
        Ok(())
    }

    /// The input from its start. `is_past_head` is set once only `rest` is left.
    pub fn replay<'a>(
        &'a self,
        rest: &'a mut dyn Read,
        is_past_head: &'a Cell<bool>,
    ) -> Replay<'a> {
        let mut start = 0;
        let mut parts = Vec::new();
        for &(place, count) in &self.repeats {
            parts.push((&self.bytes[start..place], 1));
            parts.push((&self.bytes[place - BLOCK_SIZE..place], count));
            start = place;
        }
        parts.push((&self.bytes[start..], 1));
        parts.retain(|(bytes, _)| !bytes.is_empty());
        parts.reverse();
        let room = HEAD_SIZE.saturating_sub(self.bytes.len());
        Replay { parts, at: 0, rest, is_past_head, sequel: Vec::new(), room }
    }
}

pub struct Replay<'a> {
    /// From last to first, each with how many times it is still to come.
    parts: Vec<(&'a [u8], u64)>,
    at: usize,
    rest: &'a mut dyn Read,
    is_past_head: &'a Cell<bool>,
    /// The bytes after the head, as far as they fit in it.
    pub sequel: Vec<u8>,
    room: usize,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut size = 0;
        if self.parts.is_empty() {
            size = self.rest.read(buffer)?;
            self.sequel.extend_from_slice(&buffer[..size.min(self.room - self.sequel.len())]);
        }
        while let Some((bytes, count)) = self.parts.last_mut().filter(|_| size < buffer.len()) {
            let copied = (&bytes[self.at..]).read(&mut buffer[size..])?;
            (size, self.at) = (size + copied, (self.at + copied) % bytes.len());
            *count -= u64::from(self.at == 0);
            if *count == 0 {
                self.parts.pop();
            }
        }
        self.is_past_head.set(self.parts.is_empty());
        Ok(size)
    }
}
