//! All that differs between the rules, as the checker sees them. Lengths are in bits.

use crate::{Rule, params::Params};

/// How often a window is tried, but in a long hunt. The lowest order needs it to lock in time.
pub(super) const SHORT_SEGMENT: u64 = 16;
/// A window needs this many bits of evidence, and n more. Noise has them once in 2^48 tries.
pub(super) const EVIDENCE: u64 = 48;
/// A new alignment must have this many errors fewer than the one it replaces. Even at 20% errors, a
/// wrong one gets so far ahead once in 4^12 tries.
pub(super) const LEAD: u64 = 12;

pub(super) struct Tuning {
    /// Two windows, and too many bits for chance. So many right bits prove an alignment.
    pub proof: u64,
    /// The length of a segment while the checker is locked.
    pub segment: u64,
    /// Another alignment cannot show until more errors than this have come since the stream was in step.
    pub thin_errors: u64,
    /// Within this, a slip raises the doubt or locks again.
    pub slip_shows: u64,
    /// The run that must obey the rule for a lock. With none, a window must predict its past.
    pub run: Option<u64>,
    /// Such a window must beat its rivals too.
    pub has_rivals: bool,
}

impl Tuning {
    #[inline(always)]
    pub fn of(params: &Params) -> Self {
        let proof = (2 * params.order as u64).max(32);
        let (segment, thin_errors, run) = (SHORT_SEGMENT, LEAD - 1, None);
        let noise = Self { proof, segment, thin_errors, slip_shows: 1024, run, has_rivals: false };
        match params.rule {
            Rule::Balanced => noise,
            Rule::Prbs => Self { slip_shows: 32 * proof, has_rivals: true, ..noise },
            // A slip shows only at the next run, which starts after an error and has one in each segment.
            Rule::Pcr3 | Rule::Pcr4 | Rule::Plain => {
                let run = params.rule.lock_evidence(params.order) as u64;
                let (thin_errors, slip_shows) = (run.div_ceil(proof), (64 * proof).max(4096));
                Self { segment: proof, thin_errors, slip_shows, run: Some(run), ..noise }
            }
        }
    }
}
