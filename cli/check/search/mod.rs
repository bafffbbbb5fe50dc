//! Finds out which pattern some bits are, and holds them until it knows.
//!
//! The bits are cut into blocks. Now and then a block starts a *race*: every candidate's checker
//! takes it and the blocks that follow, and drops out when it falls behind. The last one left wins.
//! One look would not do, since pcr3 and the plain rule can agree for millions of bits.

mod looks;

use std::{cmp::Reverse, mem};

use anyhow::Result;
use crseq::{Checker, Format, Rule};

use crate::{input::Piece, pattern::Pattern, recurrence};

/// A multiple of the lengths of common idle words, so that an idle line gives equal blocks.
const BLOCK_SIZE: usize = 2640;
const BLOCK_BITS: usize = 8 * BLOCK_SIZE;
/// With 64 MiB held, the search ends with what it has.
const MAX_BLOCKS: usize = (64 << 20) / BLOCK_SIZE;
/// Order 2 is left out: its period, 0011, is a clock.
const ORDERS: std::ops::RangeInclusive<u32> = 3..=64;
/// A PRBS of any other order is found by its recurrence.
const STANDARD_PRBS_ORDERS: [u32; 10] = [7, 9, 11, 13, 15, 20, 23, 29, 31, 58];
/// Up to this order a period is short enough to be the idle word before another pattern.
pub const MAX_IDLE_ORDER: u32 = 6;
/// So many points behind is out of the race. That is a few slips, which the true pattern lacks.
const LEAD: i64 = 256;

#[derive(Default)]
pub struct Search {
    /// The candidates, apart from the polynomials that the bits suggest. The first wins a tie.
    patterns: Vec<Pattern>,
    /// The bits of each byte that a swapped PAM4 pair would have inverted.
    pub pair_mask: Option<u8>,
    /// Each with the times that it came in a row.
    blocks: Vec<(Vec<u8>, u64)>,
    rest: Vec<u8>,
    rest_bit_count: usize,
    /// The number of blocks at which the next race may start. It doubles, so noise is cheap.
    due: usize,
    /// The leader is first.
    race: Vec<Contender>,
    /// Those that were left when a race ended, in case no race has a winner.
    finishers: Vec<Contender>,
    has_winner: bool,
}

struct Contender {
    pattern: Pattern,
    checker: Box<Checker>,
    mask: u8,
}

impl Contender {
    fn score(&self) -> i64 {
        let counts = self.checker.report();
        let faults = 2 * counts.bit_errors + 64 * (counts.slips + counts.lock_losses);
        counts.bits_checked as i64 - faults as i64
    }

    fn rank(&self) -> (bool, i64, bool) {
        let (score, counts) = (self.score(), self.checker.report());
        (score > 0 && self.pattern.order > MAX_IDLE_ORDER, score, !counts.inverted)
    }
}

/// The usual patterns, after those near to the one given.
pub fn candidates(given: Option<&Pattern>) -> Vec<Pattern> {
    let mut patterns: Vec<_> = given.into_iter().flat_map(Pattern::under_each_rule).collect();
    let all = Rule::all().flat_map(|rule| ORDERS.map(move |order| (rule, order)));
    let all =
        all.filter(|(rule, order)| *rule != Rule::Prbs || STANDARD_PRBS_ORDERS.contains(order));
    add_new(&mut patterns, all.filter_map(|(rule, order)| Pattern::new(order, rule, None).ok()));
    patterns
}

fn add_new(patterns: &mut Vec<Pattern>, more: impl Iterator<Item = Pattern>) {
    for pattern in more {
        if !patterns.contains(&pattern) {
            patterns.push(pattern);
        }
    }
}

pub fn masked(packed: &[u8], mask: u8) -> Vec<u8> {
    packed.iter().map(|byte| byte ^ mask).collect()
}

impl Search {
    pub fn new(patterns: Vec<Pattern>) -> Self {
        Self { patterns, ..Self::default() }
    }

    /// Whether more bits would be of no use.
    pub fn is_over(&self) -> bool {
        self.has_winner || self.blocks.len() >= MAX_BLOCKS
    }

    /// The counts of the leader, since the start of its race.
    pub fn report(&self) -> crseq::Report {
        self.race.first().map(|leader| leader.checker.report()).unwrap_or_default()
    }

    pub fn push(&mut self, packed: &[u8], bit_count: usize) -> Result<()> {
        let (mut rest, mut used) = (mem::take(&mut self.rest), 0);
        rest.extend_from_slice(&packed[..bit_count.div_ceil(8)]);
        self.rest_bit_count += bit_count;
        while self.rest_bit_count >= BLOCK_BITS && !self.is_over() {
            self.add_block(&rest[used..][..BLOCK_SIZE])?;
            used += BLOCK_SIZE;
            self.rest_bit_count -= BLOCK_BITS;
        }
        rest.drain(..used);
        self.rest = rest;
        Ok(())
    }

    fn add_block(&mut self, block: &[u8]) -> Result<()> {
        match self.blocks.last_mut() {
            Some((last, count)) if last == block => *count += 1,
            _ => self.blocks.push((block.into(), 1)),
        }
        if self.race.is_empty() && self.blocks.len() >= self.due {
            self.due = 2 * self.blocks.len() + 1;
            self.start_race(block)?;
        }
        self.run(block, BLOCK_BITS)?;
        let Some(leader) = self.race.first() else { return Ok(()) };
        if !leader.checker.report().locked || leader.score() <= LEAD {
            self.finishers.append(&mut self.race);
        } else if self.race.len() == 1 && leader.pattern.order > MAX_IDLE_ORDER {
            self.has_winner = leader.score() >= BLOCK_BITS as i64 / 2;
        }
        Ok(())
    }

    fn start_race(&mut self, packed: &[u8]) -> Result<()> {
        for mask in [0].into_iter().chain(self.pair_mask) {
            let mut patterns = self.patterns.clone();
            add_new(&mut patterns, recurrence::patterns(&masked(packed, mask)));
            for pattern in patterns {
                self.race.push(Contender { checker: pattern.checker()?.into(), pattern, mask });
            }
        }
        Ok(())
    }

    fn run(&mut self, packed: &[u8], bit_count: usize) -> Result<()> {
        for Contender { checker, mask, .. } in &mut self.race {
            checker.feed(Format::PackedMsb, bit_count, &masked(packed, *mask))?;
        }
        self.race.sort_by_key(|contender| Reverse(contender.rank()));
        let least = self.race.first().map_or(0, |leader| leader.score() - LEAD).max(0);
        self.race.retain(|contender| contender.score() > least);
        Ok(())
    }

    /// The pattern that fits best, and any others that fit just as well.
    pub fn finish(&mut self) -> Result<Vec<Pattern>> {
        let bit_count = self.rest_bit_count;
        if !self.has_winner {
            self.run(&self.rest.clone(), bit_count)?;
        }
        // Any capture that could pass ends with its pattern, however it starts.
        if self.race.first().is_none_or(|leader| leader.pattern.order <= MAX_IDLE_ORDER) {
            self.finishers.append(&mut self.race);
            let end = self.last_block_and_rest();
            self.start_race(&end)?;
            self.run(&end, 8 * (end.len() - self.rest.len()) + bit_count)?;
        }
        self.finishers.append(&mut self.race);
        let best = self.finishers.iter().map(Contender::rank).max();
        let mut patterns = Vec::new();
        let fits = self.finishers.iter().filter(|contender| Some(contender.rank()) == best);
        add_new(&mut patterns, fits.map(|contender| contender.pattern.clone()));
        Ok(patterns)
    }

    fn last_block_and_rest(&self) -> Vec<u8> {
        [self.blocks.last().map_or(&[][..], |(block, _)| block), &self.rest].concat()
    }

    /// What the bits are, for when they are no pattern.
    pub fn looks(&self) -> String {
        let mut end = self.last_block_and_rest();
        end.truncate(end.len() - usize::from(self.rest_bit_count % 8 != 0));
        let spread = self.blocks.iter().step_by(self.blocks.len() / 16 + 1);
        let rest = recurrence::unpack(&self.rest).take(self.rest_bit_count);
        let mut bits =
            self.blocks.iter().flat_map(|(block, _)| recurrence::unpack(block)).chain(rest);
        match bits.next().filter(|&first| bits.all(|bit| bit == first)) {
            Some(level) => format!("a dead line, stuck at {}", u8::from(level)),
            None => looks::describe(spread.map(|(block, _)| &block[..]).chain([&end[..]])),
        }
    }

    /// Hands on all the bits so far.
    pub fn replay(&self, mut take: impl FnMut(Piece) -> Result<()>) -> Result<()> {
        let piece = |packed, bit_count| Piece { packed, bit_count, pair_mask: self.pair_mask };
        for (block, count) in &self.blocks {
            (0..*count).try_for_each(|_| take(piece(block, BLOCK_BITS)))?;
        }
        take(piece(&self.rest, self.rest_bit_count))
    }
}
