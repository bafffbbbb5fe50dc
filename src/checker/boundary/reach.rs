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

use crate::bits::ones;
use crate::checker::{doubt::Doubt, reference::Alignment};
use core::ops::Range;

/// Evidence is counted in sixteenths of a bit.
const BIT: u64 = 16;
/// What a right bit adds and a wrong one costs, on a line with 1/32 and with 1/4 of its bits wrong.
const WEIGHTS: [(u64, u64); 2] = [(15, 4 * BIT), (9, BIT)];
/// The evidence at which to ask whether it comes from an idle line, which is slow to ask. Noise
/// gets this far once in 256 tries.
const SUSPICIOUS: u64 = 8 * BIT;
/// So few wrong bits are errors, and no sign of a preamble or of another alignment.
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
}

impl Reach {
    /// More errors than this line is likely to have in a short stretch: those of 256 bits.
    pub fn usual_errors(&self) -> u64 {
        256 * self.errors / (self.length + 256)
    }
}

#[derive(Default)]
struct Scan {
    origin: u64,
    backward: bool,
    reach: Reach,
    /// The wrong bits after those of the reach.
    wrong_beyond: u64,
    evidence: [u64; 2],
    /// Where the present run of right bits starts.
    run_start: u64,
    /// The last idle stretch, whose bits are no evidence.
    idle: Range<u64>,
}

/// Scans from the alignment's index to `limit`, and leaves it anywhere between. It stops at an outage.
pub(super) fn reach(alignment: &mut Alignment, limit: u64) -> Reach {
    let (origin, backward) = (alignment.index, limit < alignment.index);
    let mut scan = Scan { origin, backward, ..Scan::default() };
    let (span, mut done) = (origin.abs_diff(limit), 0);
    while done < span {
        let count = (span - done).min(64);
        for offset in ones(alignment.compare(backward, count)) {
            scan.end_run(alignment, done + offset, true);
            scan.add_wrong(done + offset);
        }
        done += count;
        let beyond = done - scan.reach.length;
        if Doubt::of(scan.wrong_beyond, beyond) >= Doubt::limit(alignment.params()) {
            return scan.reach;
        }
    }
    scan.end_run(alignment, span, false);
    scan.reach
}

impl Scan {
    /// Weighs the right bits up to `distance`, where a wrong bit or the limit is.
    fn end_run(&mut self, alignment: &Alignment, distance: u64, is_wrong: bool) {
        if self.wrong_beyond > 0 {
            let run = distance.saturating_sub(self.run_start.max(self.idle.end));
            for (evidence, (gain, _)) in self.evidence.iter_mut().zip(WEIGHTS) {
                *evidence += gain * run;
            }
            if is_wrong && run > 0 && self.evidence[0].max(self.evidence[1]) >= SUSPICIOUS {
                self.discount_idle(alignment, distance);
            }
            if self.evidence[0].max(self.evidence[1]) < threshold(distance - self.reach.length) {
                return;
            }
        }
        self.reach = Reach { length: distance, errors: self.reach.errors + self.wrong_beyond };
        (self.wrong_beyond, self.evidence) = (0, [0; 2]);
    }

    /// Near position 0 the paper's sequences are almost constant, so a dead line is mostly right.
    /// Its bits prove nothing once it has contradicted the pattern twice, or follows a preamble.
    fn discount_idle(&mut self, alignment: &Alignment, distance: u64) {
        let index = if self.backward { self.origin - 1 - distance } else { self.origin + distance };
        let Some(line) = alignment.idle_at(index) else { return };
        let idle = line.range.start..line.delimited_end();
        let (near, far) = match self.backward {
            true => (self.origin.saturating_sub(idle.end), self.origin - idle.start),
            false => (idle.start.saturating_sub(self.origin), idle.end - self.origin),
        };
        let is_wrong_twice = near < self.run_start;
        if is_wrong_twice || self.wrong_beyond > FEW_ERRORS {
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
        self.wrong_beyond += 1;
        self.run_start = distance + 1;
    }
}
