//! Leads the bits of a capture to the checker: under `auto`, by way of the search.

use anyhow::{Context, Result};
use crseq::{CaptureChecker, CaptureOptions, CaptureOutcome, Rule};

use super::search::{self, Search};
use super::{outputs::Outputs, pair_swap::PairSwap};
use crate::{input::Piece, pattern::Pattern};

const NO_ROOM: &str =
    "cannot keep the bits before the lock in a temporary file; set TMPDIR to a folder with room";

pub struct Feed {
    options: CaptureOptions,
    state: State,
}

enum State {
    Searching(Box<Search>),
    Checking(Box<Check>),
    /// With what the bits look like.
    NotFound(String),
}

struct Check {
    /// The first is checked.
    patterns: Vec<Pattern>,
    checker: CaptureChecker,
    pair: Option<PairSwap>,
}

pub struct Results {
    /// The pattern that was checked, and any that the search could not tell from it.
    pub patterns: Vec<Pattern>,
    /// What the bits look like, if there is no such pattern.
    pub looks: Option<String>,
    pub outcome: CaptureOutcome,
    /// The pattern shows that a Gray-coded PAM4 pair is swapped.
    pub is_swapped: bool,
}

impl Feed {
    pub fn new(pattern: Option<Pattern>, options: CaptureOptions) -> Result<Self> {
        let state = match pattern {
            Some(pattern) => State::Checking(Check::new(vec![pattern], &options)?.into()),
            None => State::Searching(Search::new(search::candidates(None)).into()),
        };
        Ok(Self { options, state })
    }

    pub fn report(&self) -> crseq::Report {
        match &self.state {
            State::Searching(search) => search.report(),
            State::Checking(check) => check.checker.report(),
            State::NotFound(_) => crseq::Report::default(),
        }
    }

    pub fn push(&mut self, piece: Piece, outputs: &mut Outputs) -> Result<()> {
        match &mut self.state {
            State::Searching(search) => {
                search.pair_mask = piece.pair_mask;
                search.push(piece.packed, piece.bit_count)?;
                if search.is_over() { self.end_search(outputs) } else { Ok(()) }
            }
            State::Checking(check) => check.push(piece, outputs),
            State::NotFound(_) => Ok(()),
        }
    }

    fn end_search(&mut self, outputs: &mut Outputs) -> Result<()> {
        let State::Searching(search) = &mut self.state else { return Ok(()) };
        let patterns = search.finish()?;
        self.state = if patterns.is_empty() {
            State::NotFound(search.looks())
        } else {
            let mut check = Check::new(patterns, &self.options)?;
            search.replay(|piece| check.push(piece, outputs))?;
            State::Checking(check.into())
        };
        Ok(())
    }

    pub fn finish(mut self, outputs: &mut Outputs) -> Result<Results> {
        self.end_search(outputs)?;
        let (Check { mut patterns, mut checker, pair }, looks) = match self.state {
            State::Checking(check) => (*check, None),
            // Any checker that has had no bits gives the outcome of finding nothing.
            State::NotFound(looks) => {
                let any = Pattern::new(7, Rule::Prbs, None)?;
                (Check::new(vec![any], &CaptureOptions::default())?, Some(looks))
            }
            State::Searching(_) => unreachable!("the search has ended"),
        };
        patterns.retain(|_| looks.is_none());
        let consumer = &mut |packed: &[u8], count| feed(&mut checker, packed, count, outputs);
        let is_swapped = pair.map_or(Ok(false), |pair| pair.finish(consumer))?;
        let outcome = checker.finish(&mut |event| outputs.add(event)).context(NO_ROOM)?;
        Ok(Results { patterns, looks, outcome, is_swapped })
    }
}

impl Check {
    fn new(patterns: Vec<Pattern>, options: &CaptureOptions) -> Result<Self> {
        let checker = CaptureChecker::new(patterns[0].checker()?, options).context("--loop")?;
        Ok(Self { patterns, checker, pair: None })
    }

    fn push(&mut self, piece: Piece, outputs: &mut Outputs) -> Result<()> {
        let Self { patterns, checker, pair } = self;
        let consumer = &mut |packed: &[u8], count| feed(checker, packed, count, outputs);
        if let Some(mask) = piece.pair_mask.filter(|_| pair.is_none()) {
            *pair = Some(PairSwap::new(patterns[0].checker()?, mask));
        }
        match pair {
            _ if piece.bit_count == 0 => Ok(()),
            Some(pair) => pair.push(piece.packed, piece.bit_count, consumer),
            None => consumer(piece.packed, piece.bit_count),
        }
    }
}

fn feed(checker: &mut CaptureChecker, packed: &[u8], count: usize, to: &mut Outputs) -> Result<()> {
    checker.feed(packed, count, &mut |event| to.add(event)).context(NO_ROOM)?;
    to.outcome()
}
