//! The promise about the start of a stream, held to its slow model.

use crate::{channel::*, common::*, promise::*};
use crseq::{Failure, Report, Rule};
use fastrand::Rng;

fn judge(spec: &Spec, line: &[u8]) -> (Report, bool) {
    let mut checker = checker(spec);
    (feed(&mut checker, line), checker.verdict(0.0, 0.95).unwrap().passed())
}

fn idle_line(length: usize, rng: &mut Rng) -> Vec<u8> {
    let word = random_bits(rng.choice([1, 1, 2, 8, 20]).unwrap(), rng);
    repeated(&word, length)
}

/// The pattern breaks off after `cut` bits, in each way that it can. The longest outage outlasts the history.
fn early_faults(spec: &Spec, bits: &[u8], cut: usize, rng: &mut Rng) -> Vec<Vec<u8>> {
    let from = |start: usize| &bits[start..][..lock_bits(spec)];
    let (early, dead) = (&bits[..cut], rng.choice([300, 3000, 30_000]).unwrap());
    vec![
        [early, from(cut + rng.usize(1..1000))].concat(),
        [&invert_if(true, early), from(cut)].concat(),
        [early, &random_bits(150, rng), from(cut + rng.usize(150..152))].concat(),
        [early, &idle_line(dead, rng), from(cut + rng.choice([0, dead, dead + 99]).unwrap())]
            .concat(),
    ]
}

#[test]
fn a_stretch_of_the_pattern_before_a_fault_is_a_slip_or_a_loss() {
    let mut rng = seeded(120);
    for (order, rule) in cases().into_iter().filter(|&(order, _)| order > 16).cycle().take(400) {
        let spec = Spec::random(order, rule, &mut rng);
        let bits = take(&mut spec.generator_at(&spec.random_window(&mut rng)), 41_000);
        let (bits, cut) = (invert_if(rng.bool(), &bits), spec.n() + rng.usize(24..86));
        for (kind, line) in early_faults(&spec, &bits, cut, &mut rng).into_iter().enumerate() {
            let before = idle_line(rng.choice([0, 0, 500]).unwrap(), &mut rng);
            let line = [before, line].concat();
            let (report, passed) = judge(&spec, &line);
            // The pattern can bridge a short gap, or take a slip by whole windows for errors.
            let is_counted =
                report.slips + report.lock_losses == 1 || (report.bit_errors > 0 && kind != 1);
            assert!(
                (is_counted && !passed) || breach(&spec, &line).is_none(),
                "{spec:?}, fault {kind} at {cut}: {report:?}"
            );
        }
    }
}

/// Also where the pattern is nearly constant, and after whatever lead-in.
#[test]
fn no_pass_breaks_the_promise() {
    let (mut rng, mut passes) = (seeded(121), 0);
    for (order, rule) in cases().into_iter().filter(|&(order, _)| order < 200).cycle().take(600) {
        let spec = Spec::random(order, rule, &mut rng);
        let bits = invert_if(rng.bool(), &stretches(&spec, 35_000, &mut rng)[rng.usize(..2)]);
        let cut = rng.usize(..2 * spec.n() + 60);
        let line = early_faults(&spec, &bits, cut, &mut rng).swap_remove(rng.usize(..4));
        let noise = random_bits(rng.usize(..300) >> rng.u32(..8), &mut rng);
        let line = [idle_line(rng.usize(..2) * 200, &mut rng), noise, line].concat();
        if let (report, true) = judge(&spec, &line) {
            assert_eq!(breach(&spec, &line), None, "{spec:?} at {cut}: {report:?}");
            let lead_in = lead_in_length(&spec, &line) as u64;
            assert_eq!(report.bits_checked + lead_in, report.bits_seen, "{spec:?}");
            passes += 1;
        }
    }
    assert!(passes > 50, "{passes}");
}

/// It must be found whether it is within the history, has just left it, or lies across its edge.
#[test]
fn a_stretch_counts_however_long_ago_it_was() {
    let mut rng = seeded(122);
    let depth = if cfg!(feature = "fast") { 21_440 } else { 12_480 };
    for spec in RULES.map(|rule| Spec::new(31, rule)) {
        let bits = take(&mut spec.generator(), 2000);
        for dead in (depth - 700..depth + 50).step_by(7).chain([30_000, 1_000_000]) {
            let line = [
                vec![0; rng.usize(..2) * 3000],
                bits[..144].to_vec(),
                vec![1; dead],
                bits[999..].to_vec(),
            ]
            .concat();
            let (report, passed) = judge(&spec, &line);
            assert_eq!((outcome(report), passed), ((true, 0, 0, 1), false), "{spec:?} {dead}");
            let (mut cut, size) = (checker(&spec), rng.usize(1..3000));
            line.chunks(size).for_each(|piece| _ = feed(&mut cut, piece));
            assert_eq!(cut.report(), report, "{spec:?} {dead}");
        }
    }
}

#[test]
fn a_noisy_line_that_outlasts_the_history_loses_no_lock() {
    let spec = Spec::new(63, Rule::Pcr3);
    let bits = stretch(&spec, 52_000, &mut seeded(123));
    let mut checker = checker(&spec);
    let report =
        feed(&mut checker, &flipped(&bits, &(300..50_000).step_by(300).collect::<Vec<_>>()));
    assert_eq!((report.locked, report.slips, report.lock_losses), (true, 0, 0));
    assert!(checker.verdict(0.1, 0.95).unwrap().failures().eq([Failure::Unchecked]));
}

#[test]
fn a_change_of_polarity_where_a_prbs_is_still_sparse_is_a_loss() {
    for (order, cut) in [(23, 47), (31, 63), (58, 117), (58, 173)] {
        let spec = Spec::new(order, Rule::Prbs);
        let line = flipped(&take(&mut spec.generator(), 2000), &(0..cut).collect::<Vec<_>>());
        assert_eq!(outcome(judge(&spec, &line).0), (true, 0, 0, 1), "{spec:?}");
    }
}

/// Under the paper's rules, a window with the same bits before and after it is the pattern.
#[test]
fn a_sync_word_within_an_idle_line_is_no_stretch() {
    let sync = digits("00011010110011111111110000011101");
    for (order, rule) in orders_and_rules([31, 63, 65, 129]) {
        let spec = Spec::new(order, rule);
        let bits = take(&mut spec.generator_at(&spec.random_window(&mut Rng::with_seed(1))), 3000);
        for word in [&[0][..], &[1], &[0, 1]] {
            for (inner, phase) in
                [&sync[..], &[1], &[0], &[]].into_iter().flat_map(|s| [(s, 0), (s, 1)])
            {
                let idle = repeated(word, 500);
                let (report, passed) =
                    judge(&spec, &[&idle, inner, &idle[phase..], &bits].concat());
                assert!(passed, "{spec:?} with {inner:?} in {word:?}: {report:?}");
            }
        }
    }
}

#[test]
fn three_errors_that_make_an_idle_line_are_errors() {
    let spec = Spec::new(20, Rule::Prbs);
    let bits = take(&mut spec.generator_at(&digits("00000000000000000001")), 1000);
    assert_eq!(listing(&spec, &flipped(&bits, &[17, 27, 33])).1, [17, 27, 33]);
}

#[test]
fn idle_bits_are_those_of_the_lead_in() {
    let mut rng = seeded(124);
    for spec in RULES.map(|rule| Spec::new(31, rule)) {
        let bits = take(&mut spec.generator_at(&spec.random_window(&mut rng)), 1000);
        for (noise, idle) in
            [(0, 0), (0, 8), (100, 0), (0, 100_000), (200, 100_000), (50_000, 1000)]
        {
            let line =
                [&random_bits(noise, &mut rng)[..], &vec![1 - bits[0]; idle], &bits].concat();
            let mut checker = checker(&spec);
            assert_eq!(feed(&mut checker, &line[..noise + idle]).idle_bits, 0);
            let Report { idle_bits, bits_checked, bits_seen, .. } = feed(&mut checker, &bits);
            let busy = (bits_seen - bits_checked - idle_bits) as usize;
            assert!(
                (noise.saturating_sub(40)..=noise).contains(&busy),
                "{spec:?}: {busy} of {noise}"
            );
            checker.clear().unwrap();
            assert_eq!(checker.report().idle_bits, 0);
        }
    }
}
