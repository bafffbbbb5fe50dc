//! Binary files of samples. Each container says how its frames are laid out, and `frames` reads them.

mod archive;
mod bare;
mod frames;
mod npy;
mod number;
mod sigmf;
mod sigmf_metadata;
mod wav;

pub use self::sigmf::{capture_paths, dataset_path, read as read_sigmf};
pub use self::{bare::read as read_bare, npy::read as read_npy, wav::read as read_wav};

use std::io::Read;

use anyhow::Result;

use crate::Problem;

const CHUNK_SIZE: usize = 128 << 10;

fn not_whole(kind: &str) -> Problem {
    problem!([Format], "this is not a whole {kind}")
}

/// Reads an input in whole samples, as many as have arrived.
struct Chunks {
    buffer: Vec<u8>,
    unit: usize,
    /// The bytes that may follow the last sample.
    padding: usize,
    /// The bytes in `buffer`, and how many of them the last call gave out.
    filled: usize,
    used: usize,
    index: u64,
}

impl Chunks {
    fn new(unit: usize, padding: usize) -> Self {
        let buffer = vec![0; CHUNK_SIZE.next_multiple_of(unit)];
        Self { buffer, unit, padding, filled: 0, used: 0, index: 0 }
    }

    /// The samples and the index of the first, or None at the end of the input.
    fn next(&mut self, input: &mut dyn Read) -> Result<Option<(&[u8], u64)>> {
        self.buffer.copy_within(self.used..self.filled, 0);
        self.index += (self.used / self.unit) as u64;
        (self.filled, self.used) = (self.filled - self.used, 0);
        while self.filled < self.unit {
            match input.read(&mut self.buffer[self.filled..])? {
                0 if self.filled <= self.padding => return Ok(None),
                0 => refuse!([Format, Partial], "it ends within sample {}", self.index),
                arrived => self.filled += arrived,
            }
        }
        self.used = self.filled - self.filled % self.unit;
        Ok(Some((&self.buffer[..self.used], self.index)))
    }
}
