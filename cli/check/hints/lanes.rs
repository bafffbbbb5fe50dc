//! Names the lanes of a bus that are inverted, stuck or swapped.
//!
//! Such a lane can spoil every window, so nothing locks. But one right window gives the whole
//! stream. So this mends a window as each fault would need, keeps the stream that is nearest to
//! the capture, and compares the two lane by lane. At order 5, on a bus of four:
//!
//! ```text
//! capture   1011 1011 0001 1000   lane 1 is always 0, so try the windows 10111 and 11111
//! stream    1111 1011 0101 1100   this follows from 11111, and differs in lane 1 alone
//! ```
//!
//! Until the sentence is made, a lane is the index of a bit modulo the width.

use std::{collections::HashSet, iter};

use crseq::{Format, Generator};
use reader::Summary;

use crate::pattern::Pattern;

pub const COMMON_WIDTHS: [usize; 13] = [4, 8, 10, 12, 16, 20, 24, 32, 40, 64, 66, 80, 128];
/// The bits compared from each place: 128 words of the widest common bus.
const SPAN: usize = 1 << 14;
/// The most windows to try up to order 64, where each takes microseconds.
const MAX_WINDOWS: usize = 1 << 16;
/// The quarters of the bits at which windows are taken, in case of an error or a lead-in, and the
/// most windows: for a pattern that is known, and for each of many.
pub const THOROUGH: (&[usize], usize) = (&[0, 1, 2, 3], MAX_WINDOWS);
pub const QUICK: (&[usize], usize) = (&[1, 2], MAX_WINDOWS / 32);
/// More faulty lanes than this, or than half of them, point to a misread file.
const MAX_FAULTY: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    Inverted,
    Stuck(bool),
    /// The lane has the bits from this many places later.
    Moved(isize),
}

pub fn find(
    pattern: &Pattern,
    (places, windows): (&[usize], usize),
    bits: &[bool],
    widths: &[usize],
    summary: &Summary,
) -> Option<String> {
    let (mut generator, order) = (pattern.generator().ok()?, pattern.order as usize);
    // A wrong stream of a higher order is slower to make, and takes longer to go astray.
    let mut budget = windows / order.div_ceil(64).pow(2).min(128);
    let (start, width, faults) = places.iter().find_map(|place| {
        let start = place * bits.len() / 4;
        let got = &bits[start..bits.len().min(start + SPAN.max(64 * widths[0]))];
        let sent = nearest_stream(&mut generator, got, widths, &mut budget)?;
        // A fault must explain the bits better than the checker does without one.
        let mut checker = pattern.checker().ok()?;
        let samples: Vec<u8> = got.iter().map(|&bit| bit.into()).collect();
        checker.feed(Format::Byte, got.len(), &samples).ok()?;
        let counts = checker.report();
        let to_beat = (counts.bit_errors + counts.bits_seen - counts.bits_checked) as usize;
        let faults = |width| faulty_lanes(&sent, got, order, width, to_beat);
        widths.iter().find_map(|&width| Some((start, width, faults(width)?)))
    })?;

    let has_words = summary.width == Some(width);
    let number = |lane: usize| match (start + lane) % width {
        lane if has_words && !summary.lsb_first => width - 1 - lane,
        lane => lane,
    };
    let mut faults: Vec<_> =
        faults.iter().map(|&(lane, fault)| (number(lane), lane, fault)).collect();
    faults.sort_by_key(|&(number, ..)| number);
    let clauses = faults.into_iter().filter_map(|(own, lane, fault)| match fault {
        Fault::Inverted => Some(format!("lane {own} is inverted")),
        Fault::Stuck(level) => Some(format!("lane {own} is stuck at {}", u8::from(level))),
        Fault::Moved(by) => {
            let other = number((lane + width).wrapping_add_signed(by));
            (own < other).then(|| format!("lanes {own} and {other} are swapped"))
        }
    });
    let clauses = clauses.collect::<Vec<_>>().join(" and ");
    let origin = if has_words { "least significant" } else { "first" };
    Some(format!("on a bus of {width} bits, {clauses} (counted from the {origin} bit)"))
}

/// Of the streams from each mended first window, in either polarity, that with the fewest errors.
fn nearest_stream(
    generator: &mut Generator,
    got: &[bool],
    widths: &[usize],
    budget: &mut usize,
) -> Option<Vec<bool>> {
    let order = generator.order() as usize;
    let pack = |bits: &[bool]| (0..).zip(bits).map(|(at, &bit)| u64::from(bit) << (63 - at)).sum();
    let first: Vec<u8> =
        got.get(..order)?.chunks(64).map(pack).flat_map(u64::to_be_bytes).collect();
    let words: Vec<u64> = got.chunks_exact(64).map(pack).collect();
    let (mut tried, mut fewest, mut nearest) = (HashSet::new(), u32::MAX, None);
    let inverted = widths.iter().flat_map(|&width| {
        (0..width.min(order)).map(move |lane| (lane..order).step_by(width).collect())
    });
    let mends = inverted.chain(widths.iter().flat_map(|&width| other_mends(got, order, width)));
    for flips in iter::once(Vec::new()).chain(mends).filter(|flips| tried.insert(flips.clone())) {
        let Some(left) = budget.checked_sub(1) else { break };
        *budget = left;
        let mut window = first.clone();
        flips.iter().for_each(|at| window[at / 8] ^= 0x80 >> (at % 8));
        for is_inverted in [false, true] {
            if is_inverted {
                window.iter_mut().for_each(|byte| *byte = !*byte);
            }
            generator.set_inverted(is_inverted);
            // A PRBS has no window of zeros.
            let Ok(()) = generator.set_window(&window) else { continue };
            let errors = (1..).zip(&words).try_fold(0, |errors, (count, word)| {
                let errors = errors + (generator.next_bits(64).ok()? ^ word).count_ones();
                // One lane of four spoils 16 bits in 64, and a wrong stream 32. A stream that goes
                // wrong twice as fast as the nearest will not catch up.
                let pace = (fewest / words.len() as u32).min(11) + 1;
                (errors < fewest && errors < 2 * pace * count + 8).then_some(errors)
            });
            if let Some(errors) = errors {
                (fewest, nearest) = (errors, Some((window.clone(), is_inverted)));
            }
        }
    }
    let (window, is_inverted) = nearest?;
    generator.set_inverted(is_inverted);
    generator.set_window(&window).ok()?;
    Some(generator.bits().take(got.len()).collect())
}

/// For each way in which lanes could be swapped or stuck, the wrong bits of the first window.
fn other_mends(got: &[bool], order: usize, width: usize) -> impl Iterator<Item = Vec<usize>> {
    let in_window = move |lane: usize| (lane..order).step_by(width);
    let lanes = 0..width.min(order);
    let pairs = lanes.clone().flat_map(move |lane| (1..width.min(order)).map(move |by| (lane, by)));
    let swapped = pairs.map(move |(lane, by)| {
        let unlike = in_window(lane).filter(|&at| got.get(at + by) != Some(&got[at]));
        unlike.flat_map(|at| [at, at + by]).filter(|&at| at < order).collect()
    });
    // A stuck lane's bits are lost, so every value is tried, but only for a lane that is far
    // stiller than the rest.
    let changes = |lane| changes(got, lane, width);
    let all_changes: usize = (0..width).map(changes).sum();
    let stillest = lanes.min_by_key(|&lane| changes(lane));
    let stuck = stillest.filter(|&lane| 4 * width * changes(lane) < all_changes);
    let guessed = stuck.into_iter().flat_map(move |lane| {
        let count = in_window(lane).len();
        let guesses = 0..if count <= MAX_WINDOWS.ilog2() as usize { 1u32 << count } else { 0 };
        guesses
            .map(move |guess| in_window(lane).filter(|at| guess >> (at / width) & 1 == 1).collect())
    });
    swapped.chain(guessed)
}

/// How often a lane differs from one word to the next.
fn changes(got: &[bool], lane: usize, width: usize) -> usize {
    (lane + width..got.len()).step_by(width).filter(|&at| got[at] != got[at - width]).count()
}

/// The lanes whose errors a fault explains, if there are some and the rest looks like noise.
fn faulty_lanes(
    sent: &[bool],
    got: &[bool],
    order: usize,
    width: usize,
    to_beat: usize,
) -> Option<Vec<(usize, Fault)>> {
    let misses = |(lane, fault): (usize, Fault)| {
        (lane..got.len()).step_by(width).filter(move |&at| match fault {
            Fault::Inverted => got[at] == sent[at],
            Fault::Stuck(level) => got[at] != level,
            Fault::Moved(by) => sent.get(at.wrapping_add_signed(by)) == Some(&!got[at]),
        })
    };
    let partner = |(lane, fault): (usize, Fault)| match fault {
        Fault::Moved(by) => ((lane + width).wrapping_add_signed(by) % width, Fault::Moved(-by)),
        _ => (lane, fault),
    };
    // A stream that mostly repeats its window is near to many others, and to an idle line. So only
    // the bits that do not repeat are proof.
    let proof: usize = (0..order).map(|lane| changes(sent, lane, order)).sum();
    let (mut faults, mut unexplained, mut noise) = (Vec::new(), Vec::new(), 0);
    for lane in 0..width {
        let errors = misses((lane, Fault::Moved(0))).count();
        let moves = (1 - width as isize..width as isize).map(Fault::Moved);
        let all =
            [Fault::Stuck(false), Fault::Stuck(true), Fault::Inverted].into_iter().chain(moves);
        // A fault must explain three errors in four, beyond the few that chance could.
        let most = errors.saturating_sub(8).div_ceil(4);
        let count = |fault| misses(fault).take(most).count();
        let fits =
            all.map(|fault| (count((lane, fault)).max(count(partner((lane, fault)))), fault));
        let best = fits.filter(|fit| fit.0 < most).min_by_key(|fit| fit.0);
        unexplained.push(best.map_or(errors, |fit| fit.0));
        faults.extend(best.map(|fit| (lane, fit.1)));
        noise += unexplained[lane];
        let is_few = faults.len() <= MAX_FAULTY.min(width / 2);
        (is_few && noise < to_beat && 2 * noise + 16 < proof).then_some(())?;
    }
    // Noise falls on all lanes alike, unlike the errors of a wrong width or of a stream that is near.
    let is_even = unexplained.iter().all(|&count| count <= 6 + 3 * noise / width);
    // On a still lane, all faults look alike.
    let step = if order % width == 0 { order } else { width };
    let moves = |lane| (lane..step).step_by(width).map(|at| changes(sent, at, step)).sum::<usize>();
    let is_proven = |&fault: &(usize, _)| moves(fault.0) >= 4 && faults.contains(&partner(fault));
    (is_even && !faults.is_empty() && faults.iter().all(is_proven)).then_some(faults)
}
