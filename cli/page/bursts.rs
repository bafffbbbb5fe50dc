//! The lengths of bursts and of the gaps between them, in classes that double: 1, 2-3, 4-7 and so on.

use std::ops::RangeInclusive;

/// Entry `k` counts the sizes from `2^k` up to the next power of two.
pub type Classes = [u64; 64];

pub struct Bursts {
    /// The fewest right bits that part two bursts.
    pub least_gap: u64,
    /// From the first error of the latest burst to its last so far.
    latest: Option<RangeInclusive<u64>>,
    /// Whether every bit since then was checked. If not, the length of the gap is unknown.
    is_gap_checked: bool,
    earlier_lengths: Classes,
    pub gaps: Classes,
}

impl Bursts {
    pub fn new(least_gap: u64) -> Self {
        assert!(least_gap > 0);
        let (earlier_lengths, gaps) = ([0; 64], [0; 64]);
        Self { least_gap, latest: None, is_gap_checked: false, earlier_lengths, gaps }
    }

    pub fn add_error(&mut self, index: u64) {
        let mut start = index;
        if let Some(latest) = &self.latest {
            let gap = index - latest.end() - 1;
            if gap < self.least_gap {
                start = *latest.start();
            } else {
                self.earlier_lengths[length_class(latest)] += 1;
                self.gaps[gap.ilog2() as usize] += u64::from(self.is_gap_checked);
            }
        }
        (self.latest, self.is_gap_checked) = (Some(start..=index), true);
    }

    pub fn break_off(&mut self) {
        self.is_gap_checked = false;
    }

    /// A lone error counts here with a length of 1.
    pub fn lengths(&self) -> Classes {
        let mut lengths = self.earlier_lengths;
        self.latest.iter().for_each(|latest| lengths[length_class(latest)] += 1);
        lengths
    }
}

fn length_class(burst: &RangeInclusive<u64>) -> usize {
    (burst.end() - burst.start() + 1).ilog2() as usize
}
