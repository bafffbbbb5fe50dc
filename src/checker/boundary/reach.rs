//! How far the pattern reaches from a place where it is certain: the boundary with a lead-in, a
//! slip or an outage.
//!
//! Right bits next to the place are always taken. A wrong bit is taken as an error only when the
//! bits beyond it are too often right for noise. With x for a wrong bit, scanning to the right:
//!
//! ```text
//! .....x..............................x.x..xx.x...xxx.x
//!      ^ an error: 30 right bits follow ^ the boundary
//! ```
//!
//! The evidence is a log-likelihood ratio against noise, which starts afresh whenever it falls to
//! zero. Noise passes a threshold of T bits about once in 2^T tries.

use crate::{
    bits::ones,
    checker::{doubt::Doubt, reference::Alignment},
};
use core::ops::Range;

/// Evidence is counted in sixteenths of a bit.
const BIT: u64 = 16;
/// What a right bit adds and a wrong one costs, on a line with 1/32 and with 1/4 of its bits wrong.
const WEIGHTS: [(u64, u64); 2] = [(15, 4 * BIT), (9, BIT)];
/// The evidence at which to ask whether it comes from an idle line, which is slow to ask. Noise
/// gets this far once in 256 tries.
const SUSPICIOUS: u64 = 8 * BIT;
/// So few wrong bits are errors: a sync word of 16 bits has no more once in a hundred times.
pub(super) const FEW_ERRORS: u64 = 3;

/// The evidence that takes `distance` more bits. It grows, as a long way gives noise more tries, so
/// that its chance of passing stays small in a scan of any length.
fn threshold(distance: u64) -> u64 {
    (20 + 2 * u64::from((1 + distance / 16).ilog2())) * BIT
}

/// Distances are counted from where the scan began.
#[derive(Default)]
pub(super) struct Reach {
    /// The bits that belong to the pattern, and the wrong ones among them.
    pub length: u64,
    pub errors: u64,
    /// The wrong bits after those, and the distance of the second.
    pub wrong_beyond: u64,
    pub second_wrong: u64,
    /// Two or more of them lie in one idle stretch.
    pub ends_in_idle: bool,
    /// The distance at which the pattern is there again, beyond more noise than a lock survives.
    pub past_outage: Option<u64>,
}

impl Reach {
    /// More errors than this line is likely to have in a short stretch: those of 256 bits.
    pub fn usual_errors(&self) -> u64 {
        256 * self.errors / (self.length + 256)
    }
}

struct Scan {
    origin: u64,
    backward: bool,
    reach: Reach,
    evidence: [u64; 2],
    /// Where the present run of right bits starts.
    run_start: u64,
    /// The last idle stretch, whose bits are no evidence.
    idle: Range<u64>,
    is_cut_off: bool,
}

/// Scans from the alignment's index to `limit`, and leaves it anywhere between. It stops at an
/// outage, unless it is to look for the pattern past one.
pub(super) fn reach(alignment: &mut Alignment, limit: u64, passes_outages: bool) -> Reach {
    let (origin, backward) = (alignment.index, limit < alignment.index);
    let (span, reach) = (origin.abs_diff(limit), Reach::default());
    let mut scan = Scan {
        origin,
        backward,
        reach,
        evidence: [0; 2],
        run_start: 0,
        idle: 0..0,
        is_cut_off: false,
    };
    let mut done = 0;
    while done < span {
        let count = (span - done).min(64);
        for offset in ones(alignment.compare(backward, count)) {
            scan.end_run(alignment, done + offset, true);
            if scan.reach.past_outage.is_some() {
                return scan.reach;
            }
            scan.add_wrong(done + offset);
        }
        done += count;
        let beyond = done - scan.reach.length;
        scan.is_cut_off |=
            Doubt::of(scan.reach.wrong_beyond, beyond) >= Doubt::limit(alignment.params());
        if scan.is_cut_off && !passes_outages {
            return scan.reach;
        }
    }
    scan.end_run(alignment, span, false);
    scan.reach
}

impl Scan {
    /// Weighs the right bits up to `distance`, where a wrong bit or the limit is.
    fn end_run(&mut self, alignment: &Alignment, distance: u64, is_wrong: bool) {
        if self.reach.wrong_beyond > 0 {
            let run = distance.saturating_sub(self.run_start.max(self.idle.end));
            for (evidence, (gain, _)) in self.evidence.iter_mut().zip(WEIGHTS) {
                *evidence += gain * run;
            }
            if is_wrong && run > 0 && self.best_evidence() >= SUSPICIOUS {
                self.discount_idle(alignment, distance);
            }
            if self.best_evidence() < threshold(distance - self.reach.length) {
                return;
            } else if self.is_cut_off {
                self.reach.past_outage = Some(distance);
                return;
            }
        }
        let errors = self.reach.errors + self.reach.wrong_beyond;
        (self.reach, self.evidence) =
            (Reach { length: distance, errors, ..Reach::default() }, [0; 2]);
    }

    fn best_evidence(&self) -> u64 {
        self.evidence[0].max(self.evidence[1])
    }

    /// Near position 0 the paper's sequences are almost constant, so a dead line is mostly right.
    /// Its bits prove nothing once it has contradicted the pattern twice, or follows a preamble.
    fn discount_idle(&mut self, alignment: &Alignment, distance: u64) {
        let index = if self.backward { self.origin - 1 - distance } else { self.origin + distance };
        let Some(idle) = alignment.idle_at(index).map(|idle| idle.range) else { return };
        let (near, far) = match self.backward {
            true => (self.origin.saturating_sub(idle.end), self.origin - idle.start),
            false => (idle.start.saturating_sub(self.origin), idle.end - self.origin),
        };
        let is_wrong_twice = near < self.run_start;
        if is_wrong_twice || self.reach.wrong_beyond > FEW_ERRORS {
            for (evidence, (gain, _)) in self.evidence.iter_mut().zip(WEIGHTS) {
                *evidence = evidence.saturating_sub(gain * (distance - near));
            }
            self.idle = near..far;
        }
    }

    fn add_wrong(&mut self, distance: u64) {
        for (evidence, (_, cost)) in self.evidence.iter_mut().zip(WEIGHTS) {
            *evidence = evidence.saturating_sub(cost);
        }
        self.reach.ends_in_idle |=
            self.idle.contains(&distance) && self.idle.start < self.run_start;
        self.reach.wrong_beyond += 1;
        if self.reach.wrong_beyond == 2 {
            self.reach.second_wrong = distance;
        }
        self.run_start = distance + 1;
    }
}
