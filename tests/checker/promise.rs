//! What a pass promises about the start of a stream, worked out one bit at a time from the words of
//! `docs/checker.md`. It shares no code with the library.

use crate::common::*;
use std::ops::Range;

#[derive(Debug, PartialEq)]
pub enum Breach {
    /// So many bits of the lead-in are not idle.
    Busy(usize),
    /// The lead-in holds this stretch of the pattern.
    Stretch(Range<usize>),
}

/// The runs of indices in `range` at which `holds`.
fn runs(range: Range<usize>, mut holds: impl FnMut(usize) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for index in range.filter(|&index| holds(index)) {
        match runs.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => runs.push(index..index + 1),
        }
    }
    runs
}

pub fn idle_lines(spec: &Spec, line: &[u8]) -> Vec<Range<usize>> {
    let first = 0..line.iter().take_while(|&&bit| bit == line[0]).count();
    let repeating = (1..=80).chain([spec.n()]).flat_map(|word| {
        let runs = runs(word..line.len(), |index| line[index] == line[index - word]).into_iter();
        runs.map(move |run| run.start - word..run.end)
            .filter(move |run| run.len() >= 32.max(4 * word))
    });
    repeating.chain((first.len() >= 8).then_some(first)).collect()
}

/// Every stretch that is the pattern in either polarity, is longer than a window and cannot grow.
pub fn stretches_in(spec: &Spec, line: &[u8]) -> Vec<Range<usize>> {
    let (n, mut rule, mut stretches) = (spec.n(), spec.reference(), Vec::new());
    for flip in [0, 1] {
        let bits: Vec<_> = line.iter().map(|bit| bit ^ flip).collect();
        let obeys = |index: usize| {
            rule.window.copy_from_slice(&bits[index - n..index]);
            rule.next_bit();
            spec.has_window(&bits[index - n..]) && rule.window[n - 1] == bits[index]
        };
        stretches.extend(runs(n..bits.len(), obeys).into_iter().map(|run| run.start - n..run.end));
    }
    stretches
}

/// The bits before the longest end of the line that is exactly the pattern.
pub fn lead_in_length(spec: &Spec, line: &[u8]) -> usize {
    let last = stretches_in(spec, line).into_iter().filter(|stretch| stretch.end == line.len());
    last.map(|stretch| stretch.start).min().unwrap_or(line.len())
}

/// Why this line must not pass, if it must not.
pub fn breach(spec: &Spec, line: &[u8]) -> Option<Breach> {
    let (length, idle) = (lead_in_length(spec, line), idle_lines(spec, line));
    let is_idle = |bits: Range<usize>| {
        idle.iter().any(|line| line.start <= bits.start && bits.end <= line.end)
    };
    let counts = |stretch: &Range<usize>| {
        let changes = (stretch.start + spec.n()..stretch.end)
            .filter(|&index| line[index] != line[index - 1] && !is_idle(index - 1..index + 1));
        stretch.len() >= spec.n() + 24 && changes.count() >= 3
    };
    let busy = (0..length).filter(|&index| !is_idle(index..index + 1)).count();
    let stretch = stretches_in(spec, &line[..length]).into_iter().find(counts);
    stretch.map(Breach::Stretch).or((busy > 256).then_some(Breach::Busy(busy)))
}

pub fn lead_in_holds_a_stretch(spec: &Spec, line: &[u8]) -> bool {
    matches!(breach(spec, line), Some(Breach::Stretch(_)))
}
