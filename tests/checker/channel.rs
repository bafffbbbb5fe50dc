//! Streams to send, and what a line does to them.

use crate::{common::*, promise::idle_lines};
use crseq::{Checker, Format, Report, Rule};
use fastrand::Rng;

pub fn cases() -> Vec<(u32, Rule)> {
    orders_and_rules([3, 5, 7, 8, 9, 13, 15, 16, 17, 23, 31, 33, 63, 64, 65, 129, 515])
}

pub fn checker(spec: &Spec) -> Checker {
    Checker::new(spec.order, spec.rule, spec.join.as_deref()).unwrap()
}

pub fn feed(checker: &mut Checker, bits: &[u8]) -> Report {
    checker.feed(Format::PackedMsb, bits.len(), &pack(bits)).unwrap();
    checker.report()
}

/// The clean bits within which the checker must lock.
pub fn lock_bits(spec: &Spec) -> usize {
    (16 * spec.n()).max(if spec.rule == Rule::Prbs { 144 } else { 128 })
}

/// A stretch of the pattern. Half of them start near the join or another window that is special.
pub fn stretch(spec: &Spec, count: usize, rng: &mut Rng) -> Vec<u8> {
    let edges = spec.edge_windows(rng);
    let window = if rng.bool() { spec.random_window(rng) } else { rng.choice(edges).unwrap() };
    let start = spec.window_before(&window, rng.usize(..2 * lock_bits(spec)).min(1000));
    take(&mut spec.generator_at(&start), count)
}

pub fn invert_if(inverted: bool, bits: &[u8]) -> Vec<u8> {
    bits.iter().map(|bit| bit ^ u8::from(inverted)).collect()
}

/// Flips each bit with this probability, and returns the number flipped.
pub fn add_noise(bits: &mut [u8], probability: f64, rng: &mut Rng) -> u64 {
    bits.iter_mut().filter(|_| rng.f64() < probability).map(|bit| *bit ^= 1).count() as u64
}

/// Lock, errors, slips and lock losses.
pub fn outcome(report: Report) -> (bool, u64, u64, u64) {
    (report.locked, report.bit_errors, report.slips, report.lock_losses)
}

/// The library has no list of its own without std.
#[cfg(not(feature = "std"))]
struct List<'a>(&'a mut Vec<u64>);

#[cfg(not(feature = "std"))]
impl crseq::ErrorList for List<'_> {
    fn push(&mut self, index: u64) {
        self.0.push(index);
    }

    fn take_back(&mut self, index: u64) {
        self.0.retain(|&error| error < index);
    }
}

pub fn feed_listing(checker: &mut Checker, bits: &[u8], errors: &mut Vec<u64>) -> Report {
    #[cfg(not(feature = "std"))]
    let errors = &mut List(errors);
    checker.feed_listing(Format::PackedMsb, bits.len(), &pack(bits), errors).unwrap();
    checker.report()
}

/// The report after `bits`, and the errors listed, which it must count.
pub fn listing(spec: &Spec, bits: &[u8]) -> (Report, Vec<u64>) {
    let mut errors = Vec::new();
    let report = feed_listing(&mut checker(spec), bits, &mut errors);
    assert_eq!(report.bit_errors, errors.len() as u64, "{spec:?}");
    (report, errors)
}

pub fn differences(sent: &[u8], received: &[u8]) -> Vec<u64> {
    (0..).zip(sent.iter().zip(received)).filter(|(_, (a, b))| a != b).map(|(i, _)| i).collect()
}

/// The differences, but for those in a constant run of 8 bits or more at the start, which is idle.
pub fn countable(sent: &[u8], received: &[u8]) -> Vec<u64> {
    let run = received.iter().take_while(|&&bit| bit == received[0]).count() as u64;
    differences(sent, received).into_iter().filter(|&index| run < 8 || index >= run).collect()
}

/// Every bit is checked and every wrong one listed. But errors can turn the first bits into an idle
/// line or into noise, which is as fairly a lead-in.
#[track_caller]
pub fn assert_counted(spec: &Spec, sent: &[u8], received: &[u8]) {
    let ((report, errors), all) = (listing(spec, received), differences(sent, received));
    let is_noisy = 25 * all.len() > sent.len();
    if spec.rule == Rule::Balanced && is_noisy && report.slips + report.lock_losses == 1 {
        // Errors can turn a window into that of an alignment which differs in a few bits of every 16.
        let false_errors = errors.iter().filter(|index| all.binary_search(index).is_err());
        let places = false_errors.fold(0u16, |places, index| places | (1 << (index % 16)));
        return assert!((1..=4).contains(&places.count_ones()), "{spec:?}: {report:?}");
    }
    assert_eq!((report.locked, report.slips, report.lock_losses), (true, 0, 0), "{spec:?}");
    let (missed, listed) = all.split_at(all.len().saturating_sub(errors.len()));
    assert!(errors == listed, "{spec:?}: {report:?}");
    let start = missed.last().map_or(0, |&index| index as usize + 1);
    assert_eq!(report.bits_seen - report.bits_checked, start as u64, "{spec:?}");
    if start > 0 {
        let lines = idle_lines(spec, &received[..received.len().min(start + 4 * spec.n() + 320)]);
        let is_idle = lines.iter().any(|line| (line.start..=line.end).contains(&(start - 1)));
        assert!(
            is_idle || (start >= 12 && 4 * missed.len() > start),
            "{spec:?} missed {missed:?} in {}",
            text(&received[..start + 50])
        );
    }
}

pub fn flipped(bits: &[u8], indices: &[usize]) -> Vec<u8> {
    let mut bits = bits.to_vec();
    indices.iter().for_each(|&index| bits[index] ^= 1);
    bits
}

pub fn repeated(word: &[u8], count: usize) -> Vec<u8> {
    word.iter().copied().cycle().take(count).collect()
}

/// What a report must show for a test to pass.
pub fn is_clean(report: Report) -> bool {
    outcome(report) == (true, 0, 0, 0)
}

/// A stretch from position 0, where the paper's sequences are nearly constant, and one from elsewhere.
pub fn stretches(spec: &Spec, count: usize, rng: &mut Rng) -> [Vec<u8>; 2] {
    [take(&mut spec.generator(), count), stretch(spec, count, rng)]
}
