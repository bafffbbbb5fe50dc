//! The bits that a look back may still read: in memory, and beyond that on disk.

use super::steady::period_of;
use crate::checker::history::Store;
use core::{cell::RefCell, ops::Range};
use std::{
    collections::VecDeque,
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    vec,
    vec::Vec,
};

const BLOCK: u64 = 64 << 10;
/// The bytes of a steady block that are kept, so that it is read in long copies.
const KEPT: usize = 1024;

/// Bytes of the capture, by their index in it. Block `n` has those from `n * BLOCK` on.
pub(super) struct Blocks {
    /// How far a look back may go, in bits.
    pub depth: u64,
    start: u64,
    end: u64,
    /// The last blocks. Those before them are in the file. A steady one keeps only its first words.
    blocks: VecDeque<Vec<u8>>,
    max_blocks: usize,
    create_file: Option<fn() -> io::Result<File>>,
    spill: Option<RefCell<Spill>>,
}

struct Spill {
    file: File,
    first_block: u64,
    cached: Option<u64>,
    cache: Vec<u8>,
    /// The checker cannot be told of a failed read, so it waits here.
    failure: Option<io::Error>,
}

impl Blocks {
    /// It makes a file only if it has to hold more than `memory` bytes.
    pub fn new(depth: u64, memory: u64, create_file: Option<fn() -> io::Result<File>>) -> Self {
        let (blocks, max_blocks) = (VecDeque::new(), (memory / BLOCK) as usize + 2);
        Self { depth, start: 0, end: 0, blocks, max_blocks, create_file, spill: None }
    }

    /// These bytes, and after them the piece that is being fed. Most pieces are never copied.
    pub fn with<'a>(&'a self, piece: &'a [u8]) -> Held<'a> {
        Held { blocks: self, piece }
    }

    /// Whether every read so far has worked.
    pub fn outcome(&mut self) -> io::Result<()> {
        self.spill.as_mut().and_then(|spill| spill.get_mut().failure.take()).map_or(Ok(()), Err)
    }

    fn first_in_memory(&self) -> u64 {
        self.end.div_ceil(BLOCK) - self.blocks.len() as u64
    }

    /// Appends `piece`, and forgets the bytes before `start`.
    pub fn keep(&mut self, start: u64, piece: &[u8]) -> io::Result<()> {
        self.outcome()?;
        let skipped = start.saturating_sub(self.end);
        let mut piece = &piece[skipped as usize..];
        self.start = start;
        if start >= self.end {
            (self.end, self.spill) = (start, None);
            self.blocks.clear();
        } else if start / BLOCK >= self.first_in_memory() {
            self.blocks.drain(..(start / BLOCK - self.first_in_memory()) as usize);
            self.spill = None;
        }
        while !piece.is_empty() {
            let used = (self.end % BLOCK) as usize;
            if used == 0 || self.blocks.is_empty() {
                self.make_room()?;
                self.blocks.push_back(vec![0; BLOCK as usize]);
            }
            let (now, later) = piece.split_at(piece.len().min(BLOCK as usize - used));
            let last = self.blocks.len() - 1;
            self.blocks[last][used..][..now.len()].copy_from_slice(now);
            (self.end, piece) = (self.end + now.len() as u64, later);
            if let Some(period) =
                (self.end % BLOCK == 0).then(|| period_of(&self.blocks[last])).flatten()
            {
                self.blocks[last] = self.blocks[last][..KEPT.next_multiple_of(period)].to_vec();
            }
        }
        Ok(())
    }

    fn make_room(&mut self) -> io::Result<()> {
        let Some(create) = self.create_file.filter(|_| self.blocks.len() >= self.max_blocks) else {
            return Ok(());
        };
        let first_block = self.first_in_memory();
        let spill = match &mut self.spill {
            Some(spill) => spill,
            empty => {
                let (file, cache) = (create()?, vec![0; BLOCK as usize]);
                empty.insert(Spill { file, first_block, cached: None, cache, failure: None }.into())
            }
        };
        let file = &mut spill.get_mut().file;
        file.seek(SeekFrom::End(0))?;
        let block = self.blocks.pop_front().unwrap_or_default();
        file.write_all(&block.repeat((BLOCK as usize).div_ceil(block.len()))[..BLOCK as usize])
    }

    /// Fills `out` from the byte at `index` on, within one block.
    fn read(&self, index: u64, out: &mut [u8]) {
        let (number, within) = (index / BLOCK, (index % BLOCK) as usize);
        let first_in_memory = self.first_in_memory();
        let Some(spill) = self.spill.as_ref().filter(|_| number < first_in_memory) else {
            let block = &self.blocks[(number - first_in_memory) as usize];
            let (first, later) =
                out.split_at_mut(out.len().min(block.len() - within % block.len()));
            first.copy_from_slice(&block[within % block.len()..][..first.len()]);
            return later
                .chunks_mut(block.len())
                .for_each(|out| out.copy_from_slice(&block[..out.len()]));
        };
        let spill = &mut *spill.borrow_mut();
        if spill.cached.replace(number) != Some(number) {
            let sought = spill.file.seek(SeekFrom::Start((number - spill.first_block) * BLOCK));
            if let Err(error) = sought.and_then(|_| spill.file.read_exact(&mut spill.cache)) {
                spill.failure = Some(error);
            }
        }
        out.copy_from_slice(&spill.cache[within..][..out.len()]);
    }
}

pub(super) struct Held<'a> {
    blocks: &'a Blocks,
    piece: &'a [u8],
}

impl Held<'_> {
    /// The index of the first bit.
    pub fn start(&self) -> u64 {
        8 * self.blocks.start
    }

    /// The bytes that hold these bits.
    pub fn bytes(&self, bits: Range<u64>) -> Vec<u8> {
        let mut bytes = vec![0; (bits.end.div_ceil(8) - bits.start / 8) as usize];
        self.read(bits.start / 8, &mut bytes);
        bytes
    }

    /// Up to a block of these bits, which start a byte, and their number.
    pub fn piece(&self, bits: Range<u64>) -> (Vec<u8>, usize) {
        debug_assert!(bits.start % 8 == 0);
        let count = (bits.end - bits.start).min(8 * BLOCK);
        (self.bytes(bits.start..bits.start + count), count as usize)
    }

    /// Fills `out` from the byte at `index` on, and leaves alone what lies past the end.
    fn read(&self, mut index: u64, mut out: &mut [u8]) {
        debug_assert!(index >= self.blocks.start);
        while index < self.blocks.end && !out.is_empty() {
            let size = (self.blocks.end - index).min(BLOCK - index % BLOCK).min(out.len() as u64);
            let now;
            (now, out) = out.split_at_mut(size as usize);
            self.blocks.read(index, now);
            index += size;
        }
        let rest =
            self.piece.get(index.saturating_sub(self.blocks.end) as usize..).unwrap_or_default();
        let size = rest.len().min(out.len());
        out[..size].copy_from_slice(&rest[..size]);
    }
}

impl Store for Held<'_> {
    fn depth(&self) -> u64 {
        self.blocks.depth
    }

    fn word(&self, index: u64) -> u64 {
        let mut bytes = [0; 9];
        self.read(index / 8, &mut bytes);
        crate::bits::word_at(&bytes, (index % 8) as usize)
    }

    fn steady(&self, index: u64) -> Option<Range<u64>> {
        let number = index / 8 / BLOCK;
        let held = number.checked_sub(self.blocks.first_in_memory())?;
        let is_steady = self.blocks.blocks.get(held as usize)?.len() < BLOCK as usize;
        is_steady.then_some(8 * BLOCK * number..8 * BLOCK * (number + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_back_what_it_keeps_from_memory_and_from_disk() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut capture = vec![0; 20 << 20];
        rng.fill(&mut capture);
        let mut store = Blocks::new(u64::MAX, 2 * BLOCK, Some(tempfile::tempfile));
        let (mut start, mut end, mut spills) = (0, 0, 0);
        while let Some(piece) = capture.get(end..end + rng.usize(..200_000)) {
            end += piece.len();
            let from = rng.usize(start..=end);
            let read = store.with(piece).bytes(8 * from as u64..8 * (end as u64 + 3));
            assert!(read == [&capture[from..end], &[0; 3]].concat());
            start = *rng.choice(&[start, start, start, start, start, from, from, end]).unwrap();
            store.keep(start as u64, piece).unwrap();
            assert!(store.blocks.len() <= 4);
            spills += usize::from(store.spill.is_some());
        }
        assert!(spills > 20);
    }
}
