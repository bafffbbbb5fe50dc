//! The capture in equal bins. When it outgrows them, neighbours merge and the bins double in size.

use std::ops::Range;

use super::Tally;

pub const MAX_BINS: usize = 256;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bin {
    pub tally: Tally,
    pub slips: u64,
    pub losses: u64,
}

#[derive(Clone, Default)]
pub struct Timeline {
    bins: Vec<Bin>,
    /// A bin is 2 to this power bits.
    shift: u32,
}

impl Timeline {
    pub fn at(&mut self, index: u64) -> &mut Bin {
        while index >> self.shift >= MAX_BINS as u64 {
            self.bins = self.bins.chunks(2).map(merge).collect();
            self.shift += 1;
        }
        let bin = (index >> self.shift) as usize;
        if bin >= self.bins.len() {
            self.bins.resize(bin + 1, Bin::default());
        }
        &mut self.bins[bin]
    }

    pub fn add_checked(&mut self, Range { mut start, end }: Range<u64>) {
        // The bins take their new size first.
        self.at(end - 1);
        while start < end {
            let bin_size = 1 << self.shift;
            let count = (bin_size - start % bin_size).min(end - start);
            self.at(start).tally.checked += count;
            start += count;
        }
    }

    /// Each bin of a capture, with the indices in it.
    pub fn bins(&self, bits_seen: u64) -> Vec<(Range<u64>, Bin)> {
        let mut whole = self.clone();
        whole.at(bits_seen.saturating_sub(1));
        let indices = |number: u64| {
            let start = number << whole.shift;
            start..start.saturating_add(1 << whole.shift).min(bits_seen.max(start))
        };
        (0..).map(indices).zip(whole.bins.iter().copied()).collect()
    }
}

fn merge(bins: &[Bin]) -> Bin {
    let mut merged = Bin::default();
    for bin in bins {
        merged.tally += bin.tally;
        merged.slips += bin.slips;
        merged.losses += bin.losses;
    }
    merged
}
