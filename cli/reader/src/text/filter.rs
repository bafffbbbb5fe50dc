//! Runs a rewriting of bytes over a stream, chunk by chunk as they arrive.

use std::io::{self, BufRead, Read};

const CHUNK_SIZE: usize = 64 << 10;

pub trait Filter {
    /// Appends the rewritten `input` to `output`, and returns how much of it was used. The rest
    /// comes again with more behind it, and must be short. The last input must all be used.
    fn rewrite(&mut self, input: &[u8], is_last: bool, output: &mut Vec<u8>) -> io::Result<usize>;
}

pub struct Filtered<R, F> {
    input: R,
    filter: F,
    /// Its first `unused` bytes wait for more.
    chunk: Vec<u8>,
    unused: usize,
    output: Vec<u8>,
    at: usize,
    has_ended: bool,
    /// Waits until the output before it has been read.
    failure: Option<io::Error>,
}

impl<R: Read, F: Filter> Filtered<R, F> {
    pub fn new(input: R, filter: F) -> Self {
        let (chunk, output) = (Vec::new(), Vec::new());
        Self { input, filter, chunk, unused: 0, output, at: 0, has_ended: false, failure: None }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.output.clear();
        self.at = 0;
        while self.output.is_empty() && !self.has_ended {
            self.chunk.resize(self.chunk.len().max(self.unused + CHUNK_SIZE), 0);
            let arrived = self.input.read(&mut self.chunk[self.unused..][..CHUNK_SIZE])?;
            let size = self.unused + arrived;
            self.has_ended = arrived == 0;
            match self.filter.rewrite(&self.chunk[..size], self.has_ended, &mut self.output) {
                Ok(used) => {
                    self.chunk.copy_within(used..size, 0);
                    self.unused = size - used;
                }
                Err(failure) => (self.failure, self.has_ended) = (Some(failure), true),
            }
        }
        self.failure.take_if(|_| self.output.is_empty()).map_or(Ok(()), Err)
    }
}

impl<R: Read, F: Filter> BufRead for Filtered<R, F> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.at == self.output.len() {
            self.refill()?;
        }
        Ok(&self.output[self.at..])
    }

    #[inline]
    fn consume(&mut self, size: usize) {
        self.at += size;
    }
}

impl<R: Read, F: Filter> Read for Filtered<R, F> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.fill_buf()?.read(buffer)?;
        self.consume(size);
        Ok(size)
    }
}
