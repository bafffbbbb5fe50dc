//! The page of `check --report`: where the errors fell, in tallies whose size has a fixed bound.

mod bursts;
mod charts;
mod contexts;
mod html;
mod lanes;
#[cfg(test)]
mod tests;
mod timeline;

use std::ops::{AddAssign, Range};

use anyhow::Result;

use self::{bursts::Bursts, contexts::Contexts, lanes::Lanes, timeline::Timeline};

pub struct Page {
    timeline: Timeline,
    bursts: Bursts,
    lanes: Lanes,
    contexts: Contexts,
    /// The index after the last checked bit.
    end: u64,
}

/// What is known only at the end. Any of the text may be the user's.
pub struct Findings<'a> {
    pub capture: &'a str,
    pub pattern: &'a str,
    pub passed: bool,
    /// One sentence: the bound, or why the capture failed.
    pub summary: &'a str,
    pub rows: &'a [(&'static str, String)],
    pub bits_seen: u64,
    pub bus: Option<Bus>,
}

/// The words in which the capture came. Its first bit starts one.
#[derive(Clone, Copy)]
pub struct Bus {
    pub width: usize,
    pub lsb_first: bool,
}

impl Page {
    /// Errors with fewer than `burst_gap` right bits between them are one burst.
    pub fn new(burst_gap: u64) -> Self {
        let (timeline, lanes, contexts) = Default::default();
        Self { timeline, bursts: Bursts::new(burst_gap), lanes, contexts, end: 0 }
    }

    /// Adds `bits` of `received`, which is packed MSB first. They start at `first_index` in the
    /// capture, and `errors` has the indices of the wrong ones. All indices ascend, from call to
    /// call too, and where the calls are cut makes no difference.
    pub fn checked(
        &mut self,
        first_index: u64,
        received: &[u8],
        bits: Range<usize>,
        errors: &[u64],
    ) {
        if bits.is_empty() {
            return;
        }
        let indices = first_index..first_index + bits.len() as u64;
        debug_assert!(self.end <= first_index && errors.is_sorted_by(|one, next| one < next));
        debug_assert!(errors.iter().all(|error| indices.contains(error)));
        if first_index != self.end {
            self.contexts.break_off();
            self.bursts.break_off();
        }
        self.end = indices.end;
        self.timeline.add_checked(indices);

        let mut next = bits.start;
        for &index in errors {
            self.timeline.at(index).tally.errors += 1;
            self.bursts.add_error(index);
            self.lanes.add_error(index);
            let wrong = bits.start + (index - first_index) as usize;
            self.contexts.add_right(received, next..wrong);
            self.contexts.add_wrong(received, wrong);
            next = wrong + 1;
        }
        self.contexts.add_right(received, next..bits.end);
    }

    pub fn slip(&mut self, index: u64) {
        self.timeline.at(index).slips += 1;
    }

    pub fn loss(&mut self, index: u64) {
        self.timeline.at(index).losses += 1;
    }

    pub fn render(&self, findings: &Findings) -> Result<String> {
        Ok(html::page(self, findings)?.into_string())
    }
}

/// Some checked bits, and the wrong ones among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Tally {
    checked: u64,
    errors: u64,
}

impl Tally {
    fn rate(self) -> f64 {
        self.errors as f64 / self.checked.max(1) as f64
    }

    fn rate_text(self) -> String {
        match self {
            Self { checked: 0, .. } => "none checked".into(),
            Self { errors: 0, .. } => "0".into(),
            _ => format!("{:.1e}", self.rate()),
        }
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.checked += other.checked;
        self.errors += other.errors;
    }
}
