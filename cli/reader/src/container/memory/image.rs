//! Puts a memory's words in the order of their addresses. Of two at one address, the later counts.
//!
//! Words wait in pages. When there are too many, the lowest page is handed on, so a file whose
//! addresses count up can have any size.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use crate::bits::Sink;

const PAGE_WORDS: u64 = 512;
const MAX_HELD_LIMBS: usize = 1 << 20;
/// How much ranges and gaps may stand for, since a line of them takes no room in the file.
const MAX_FILLED_WORDS: u64 = 1 << 26;
const MAX_FILLED_BITS: u64 = 1 << 31;

struct Page {
    limbs: Vec<u64>,
    is_set: Vec<bool>,
}

#[derive(Default)]
pub struct Image {
    pages: BTreeMap<u64, Page>,
    /// Without this, each word is handed on at once, and the addresses must count up.
    holds_words: bool,
    /// Whether a word that is not listed is zero, rather than unknown.
    fills_gaps: bool,
    /// The address of the next word to hand on, once that is known.
    due: Option<u64>,
    filled_count: u64,
    pub unlisted_count: u64,
}

impl Image {
    pub fn new(holds_words: bool, fills_gaps: bool) -> Self {
        Self { holds_words, fills_gaps, due: fills_gaps.then_some(0), ..Self::default() }
    }

    #[inline]
    pub fn store(&mut self, address: u64, word: &[u64], sink: &mut Sink) -> Result<()> {
        ensure!(
            self.due.is_none_or(|due| address >= due),
            "address {address:#x} comes too late, since only {} words wait for it; sort them",
            MAX_HELD_LIMBS / word.len()
        );
        if !self.holds_words {
            return self.hand_on(address, word, sink);
        }
        let size = PAGE_WORDS as usize;
        let page = self.pages.entry(address / PAGE_WORDS).or_insert_with(|| Page {
            limbs: vec![0; size * word.len()],
            is_set: vec![false; size],
        });
        let index = (address % PAGE_WORDS) as usize;
        page.limbs[index * word.len()..][..word.len()].copy_from_slice(word);
        page.is_set[index] = true;
        if self.pages.len() * size * word.len() > MAX_HELD_LIMBS {
            self.hand_on_lowest_page(sink)?;
        }
        Ok(())
    }

    /// Counts words that the file does not list one by one, and refuses too many at once.
    pub fn allow_filling(&mut self, count: u64, width: usize) -> Result<()> {
        self.filled_count = self.filled_count.saturating_add(count);
        let fits = self.filled_count <= MAX_FILLED_WORDS.min(MAX_FILLED_BITS / width as u64);
        ensure!(fits, "ranges and gaps up to DEPTH stand for at most 2^26 words and 2^31 bits");
        Ok(())
    }

    /// Hands on the rest, up to `depth` words if the file states that. After a fault in the file,
    /// only the words before the first gap go, in case no more are wanted.
    pub fn finish(
        &mut self,
        outcome: Result<()>,
        depth: Option<u64>,
        sink: &mut Sink,
    ) -> Result<()> {
        self.fills_gaps &= outcome.is_ok();
        let mut ending = Ok(());
        while ending.is_ok() && !self.pages.is_empty() {
            ending = self.hand_on_lowest_page(sink);
        }
        outcome.and(ending)?;
        depth.map_or(Ok(()), |depth| self.fill_to(depth, sink))
    }

    fn hand_on_lowest_page(&mut self, sink: &mut Sink) -> Result<()> {
        let Some((number, page)) = self.pages.pop_first() else { return Ok(()) };
        let words = page.limbs.chunks_exact(page.limbs.len() / page.is_set.len()).zip(0..);
        for (word, index) in words.filter(|&(_, index)| page.is_set[index as usize]) {
            self.hand_on(number * PAGE_WORDS + index, word, sink)?;
        }
        Ok(())
    }

    #[inline]
    fn hand_on(&mut self, address: u64, word: &[u64], sink: &mut Sink) -> Result<()> {
        if *self.due.get_or_insert(address) != address {
            self.fill_to(address, sink)?;
        }
        self.due = Some(address.saturating_add(1));
        sink.push_word(word, sink.order().width.unwrap_or(0))
    }

    #[cold]
    fn fill_to(&mut self, address: u64, sink: &mut Sink) -> Result<()> {
        let (due, width) = (self.due.unwrap_or(0), sink.order().width.unwrap_or(1));
        let is_known = self.fills_gaps || address == due;
        require!(is_known, [Stop], "there is no word at address {due:#x}, but one at {address:#x}");
        self.allow_filling(address - due, width)?;
        self.unlisted_count += address - due;
        let zero = vec![0; width.div_ceil(64)];
        (due..address).try_for_each(|_| sink.push_word(&zero, width))
    }
}
