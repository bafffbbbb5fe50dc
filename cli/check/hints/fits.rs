//! Of the readings of a capture that lock, only the one that checks the most bits counts.
//!
//! Every second, fourth or eighth bit of a PRBS is the same PRBS. So the top bits of a packed file's
//! bytes lock as `nrz-i8`, and they hide any fault in the other seven.

use std::cmp::Reverse;

use crseq::{CaptureChecker, CaptureOptions, Format, Report};

use crate::check::search::{Search, masked};
use crate::{input::Reading, pattern::Pattern};

/// The bits of a reading that are searched, summed over the candidates. It leaves each of all the
/// candidates three times what a lock can take.
const SEARCHED_BITS: usize = 1 << 19;
/// A steady lock has at least this many bits for each slip or loss.
const BITS_PER_BREAK: usize = 4096;
/// A lane that has the bits of another from up to so many words away is an echo, as on a slow link.
const ECHO: usize = 6;
const LANE_BITS: usize = 2048;

/// Of the steady locks in the longest readings that have one, the first with the fewest faults.
pub fn best<'a>(patterns: &[Pattern], readings: &'a [Reading]) -> Option<(Pattern, &'a Reading)> {
    let fits = readings.iter().flat_map(|reading| {
        let fits = fits(patterns, &reading.packed, reading.bit_count).into_iter();
        fits.filter(|fit| is_steady(&fit.1))
            .map(move |(pattern, counts)| (pattern, reading, counts))
    });
    let fits = Vec::from_iter(fits);
    let longest = fits.iter().filter(|fit| !fits.iter().any(|other| other.1.outnumbers(fit.1)));
    let faults = |counts: &Report| {
        let unchecked = counts.bits_seen - counts.idle_bits - counts.bits_checked;
        (counts.slips + counts.lock_losses, counts.bit_errors + unchecked)
    };
    longest.min_by_key(|fit| faults(&fit.2)).map(|fit| (fit.0.clone(), fit.1))
}

/// The longest reading that outnumbers one of `pattern` and holds a pattern too, and whether that
/// locks. Otherwise it is a bus, whose lanes each lock.
pub fn fuller<'a>(
    pattern: &Pattern,
    than: &Reading,
    readings: &'a [Reading],
) -> Option<(&'a Reading, bool)> {
    let longer = || readings.iter().filter(|reading| reading.outnumbers(than));
    // Some of the bits of one PRBS are another of its order, and a PAM4 pair may be swapped.
    let usual = Pattern::new(pattern.order, pattern.rule, None).ok().filter(|it| it != pattern);
    let patterns = Vec::from_iter([pattern.clone()].into_iter().chain(usual));
    let locks = |reading: &&Reading| {
        [0, 0x55].into_iter().any(|mask| {
            let fits = fits(&patterns, &masked(&reading.packed, mask), reading.bit_count);
            fits.iter().any(|(found, counts)| found.order == pattern.order && is_locked(counts))
        })
    };
    let locked =
        longer().filter(locks).reduce(|best, it| if it.outnumbers(best) { it } else { best });
    let buses = longer().filter_map(|it| Some((good_lanes(pattern, it, than.size)?, it)));
    let bus = || buses.min_by_key(|&(count, it)| (Reverse(count), it.size));
    locked.map(|reading| (reading, true)).or_else(|| Some((bus()?.1, false)))
}

/// Whether half of the bits are right for sure. One bit in six wrong is too many, since a reading
/// that has each bit twice has one in four.
pub fn is_locked(counts: &Report) -> bool {
    let faults = 3 * counts.bit_errors + 64 * counts.lock_losses + 1024 * counts.slips;
    2 * counts.bits_checked.saturating_sub(faults) > counts.bits_seen - counts.idle_bits
}

fn is_steady(counts: &Report) -> bool {
    counts.locked
        && 2 * counts.bits_checked >= counts.bits_seen - counts.idle_bits
        && 5 * counts.bit_errors < counts.bits_checked
        && counts.slips + counts.lock_losses <= counts.bits_checked / BITS_PER_BREAK as u64
}

/// The patterns that the search finds at the end of some bits, each with its counts over all.
fn fits(patterns: &[Pattern], packed: &[u8], bit_count: usize) -> Vec<(Pattern, Report)> {
    let start = bit_count.saturating_sub(SEARCHED_BITS / patterns.len().max(16)) / 8;
    let mut search = Search::new(patterns.into());
    let found = search.push(&packed[start..], bit_count - 8 * start).and_then(|()| search.finish());
    let count = |pattern: Pattern| {
        let mut checker =
            CaptureChecker::new(pattern.checker().ok()?, &CaptureOptions::default()).ok()?;
        for start in (0..bit_count).step_by(BITS_PER_BREAK) {
            checker
                .feed(&packed[start / 8..], BITS_PER_BREAK.min(bit_count - start), &mut |_| {})
                .ok()?;
            // Long slips are slow to measure, so it stops at the first one too many.
            (checker.report().slips <= (bit_count / BITS_PER_BREAK) as u64).then_some(())?;
        }
        Some((pattern, checker.finish(&mut |_| {}).ok()?.checker.report()))
    };
    found.into_iter().flatten().filter_map(count).collect()
}

/// Cuts a reading into `word_count` words, and counts the lanes that lock and are no echoes. Those
/// of a bus are at least three, and nearly all that move. The sums of a link's echoes have fewer.
fn good_lanes(pattern: &Pattern, reading: &Reading, word_count: usize) -> Option<usize> {
    let width = (reading.size + word_count / 2) / word_count.max(1);
    let (end, mut good, mut bad) = (reading.size / width, Vec::<Vec<u8>>::new(), 0);
    for lane in 0..width.min(64) {
        let places = (end.saturating_sub(LANE_BITS)..end).map(|word| word * width + lane);
        let bits = Vec::from_iter(places.map(|at| reading.packed[at / 8] << (at % 8) >> 7));
        let differ = |one: &[u8], other: &[u8], lag| {
            let changes = one.iter().skip(lag).zip(other).filter(|(a, b)| a != b).count();
            (bits.len() / 8..bits.len() * 7 / 8).contains(&changes)
        };
        let mut checker = pattern.checker().ok()?;
        checker.feed(Format::Byte, bits.len(), &bits).ok()?;
        let is_new = |it: &Vec<_>| (0..=ECHO).all(|n| differ(it, &bits, n) && differ(&bits, it, n));
        if !is_locked(&checker.report()) {
            bad += usize::from(differ(&bits, &bits, 1));
        } else if good.iter().all(is_new) {
            good.push(bits);
        }
    }
    Some(good.len()).filter(|&count| count >= 3 && count > 3 * bad)
}
