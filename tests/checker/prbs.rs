//! A PRBS, which is sparse in places, and whose recurrence a dead line obeys.

use crate::{
    channel::*,
    common::{rule::STANDARD, *},
    promise::breach,
};
use crseq::{Format, Rule};
use fastrand::Rng;

/// The standard patterns, and the trinomials that mix most slowly in each direction.
fn specs() -> Vec<Spec> {
    let slow = [(31, 3), (22, 1), (22, 21), (63, 1), (63, 62), (63, 32)];
    let slow = slow.map(|(order, lag)| (order, format!("x^{order}+x^{lag}+1")));
    let standard = STANDARD.map(|(order, _)| Spec::new(order, Rule::Prbs));
    standard.into_iter().chain(slow.map(|(n, text)| Spec::joined(n, Rule::Prbs, &text))).collect()
}

/// Stretches from position 0, from a single one, up to the sparsest place, and from anywhere.
fn sparse_stretches(spec: &Spec, count: usize, rng: &mut Rng) -> [Vec<u8>; 4] {
    let single = [vec![0; spec.n() - 1], vec![1]].concat();
    let before = spec.window_before(&single, rng.usize(..count.min(1500)));
    let windows = [vec![1; spec.n()], single, before, spec.random_window(rng)];
    windows.map(|window| take(&mut spec.generator_at(&window), count))
}

#[test]
fn a_clean_line_locks_in_time_wherever_it_is_sparse() {
    let mut rng = seeded(90);
    for spec in specs() {
        for bits in (0..30).flat_map(|_| sparse_stretches(&spec, lock_bits(&spec), &mut rng)) {
            for inverted in [false, true] {
                let report = feed(&mut checker(&spec), &invert_if(inverted, &bits));
                assert!(is_clean(report) && report.inverted == inverted, "{spec:?}: {report:?}");
                assert_eq!(report.bits_checked, report.bits_seen, "{spec:?}");
            }
        }
    }
}

#[test]
fn every_default_polynomial_locks_from_position_0_and_counts_its_errors() {
    for spec in (3..=63).map(|order| Spec { order, rule: Rule::Prbs, join: None }) {
        let line = flipped(&take(&mut spec.generator(), 5000), &[2000, 4000]);
        let (report, errors) = listing(&spec, &line);
        assert_eq!((outcome(report), report.bits_checked), ((true, 2, 0, 0), 5000), "{spec:?}");
        assert_eq!(errors, [2000, 4000]);
    }
}

#[test]
fn each_wrong_bit_counts_once_on_a_noisy_line() {
    let mut rng = seeded(91);
    for spec in specs() {
        for rate in [0.01, 0.03, if spec.order <= 31 { 0.1 } else { 0.05 }].repeat(4) {
            for sent in sparse_stretches(&spec, 20_000, &mut rng) {
                let sent = invert_if(rng.bool(), &sent);
                let mut received = sent.clone();
                add_noise(&mut received, rate, &mut rng);
                assert_counted(&spec, &sent, &received);
            }
        }
    }
}

#[test]
fn a_few_early_errors_never_give_a_wrong_lock() {
    let mut rng = seeded(92);
    for spec in specs() {
        for sent in sparse_stretches(&spec, 3 * lock_bits(&spec), &mut rng) {
            for _ in 0..150 {
                let (start, width) = (rng.usize(..lock_bits(&spec)), rng.usize(1..2 * spec.n()));
                let places = [0; 3].map(|_| start + rng.usize(..width));
                let received = flipped(&sent, &places[..rng.usize(1..=3)]);
                assert_counted(&spec, &sent, &received);
            }
        }
    }
}

#[test]
fn a_dead_line_never_locks_whatever_its_errors() {
    let mut rng = seeded(93);
    for spec in specs().into_iter().chain([3, 4, 32].map(|order| Spec::new(order, Rule::Prbs))) {
        for (level, rate) in [0.0, 0.001, 0.01, 0.03, 0.1].iter().flat_map(|&r| [(0, r), (1, r)]) {
            let mut line = vec![level; 100_000];
            add_noise(&mut line, rate, &mut rng);
            let report = feed(&mut checker(&spec), &line);
            assert_eq!((outcome(report), report.bits_checked), ((false, 0, 0, 0), 0), "{spec:?}");
        }
    }
}

#[test]
fn a_line_that_dies_where_it_is_sparse_loses_the_lock() {
    let mut rng = seeded(94);
    for spec in specs() {
        for sent in sparse_stretches(&spec, lock_bits(&spec), &mut rng) {
            let report = feed(&mut checker(&spec), &[sent, vec![0; 20_000]].concat());
            assert_eq!(outcome(report), (false, 0, 0, 1), "{spec:?}");
        }
    }
}

#[test]
fn an_idle_line_before_a_sparse_start_is_a_lead_in() {
    let mut rng = seeded(95);
    for spec in specs() {
        for sent in sparse_stretches(&spec, 2 * lock_bits(&spec), &mut rng) {
            for (level, length) in [(0, 300), (1, 300), (0, 5000), (1, 5000)] {
                let line = [vec![level; length], sent.clone()].concat();
                let report = feed(&mut checker(&spec), &line);
                assert!(is_clean(report), "{spec:?} after {length} of {level}: {report:?}");
                assert!(report.bits_checked >= sent.len() as u64, "{spec:?}");
            }
        }
    }
}

#[test]
fn a_slip_is_sized_where_it_is_sparse() {
    let mut rng = seeded(96);
    for spec in specs().into_iter().filter(|spec| spec.order > 12) {
        for sent in sparse_stretches(&spec, 6 * lock_bits(&spec), &mut rng) {
            for size in [1, -1, 2, 3, -3, 8, 64, -64, spec.order as isize] {
                let cut = rng.usize(4 * spec.n() + 64..2 * lock_bits(&spec));
                let line = [&sent[..cut], &sent[cut.wrapping_add_signed(size)..]].concat();
                let report = feed(&mut checker(&spec), &line);
                // A sparse start can be idle all the way to the slip, which may then count as errors.
                if report.slips == 0 && report.bit_errors > 0 && breach(&spec, &line).is_none() {
                    continue;
                }
                let moved = report.bits_dropped as isize - report.bits_inserted as isize;
                assert_eq!((outcome(report), moved), ((true, 0, 1, 0), size), "{spec:?} at {cut}");
            }
        }
    }
}

/// A large buffer is compared in place, by the recurrence itself.
#[test]
fn one_error_anywhere_in_a_large_buffer_is_one_error() {
    let mut rng = seeded(97);
    let others = [(32, 5), (40, 40)].map(|(order, terms)| Spec::prbs(order, terms, &mut rng));
    for spec in specs().into_iter().chain(others) {
        let (mut generator, mut checker) = (spec.generator(), checker(&spec));
        generator.set_inverted(rng.bool());
        for count in 1..=40 {
            let mut bytes = vec![0; rng.usize(40_000..100_000)];
            for is_wrong in [false, true] {
                generator.fill(&mut bytes);
                let near = rng.usize(..bytes.len()) >> rng.u32(..12);
                let at = if rng.bool() { near } else { bytes.len() - 1 - near };
                bytes[at] ^= u8::from(is_wrong) << rng.u32(..8);
                checker.feed(Format::PackedMsb, 8 * bytes.len(), &bytes).unwrap();
            }
            assert_eq!(outcome(checker.report()), (true, count, 0, 0), "{spec:?}");
        }
    }
}

#[test]
fn a_demultiplexed_lane_is_the_pattern_again_only_for_a_prbs() {
    let mut rng = seeded(99);
    for (order, rule) in orders_and_rules([9, 15, 23, 31]) {
        let spec = Spec::new(order, rule);
        for (bits, lanes) in stretches(&spec, 400_000, &mut rng)
            .iter()
            .flat_map(|bits| [2, 4, 8].map(|lanes| (bits, lanes)))
        {
            let lane: Vec<_> =
                bits.iter().copied().skip(rng.usize(..lanes)).step_by(lanes).collect();
            let mut checker = checker(&spec);
            let report = feed(&mut checker, &lane);
            let passed = checker.verdict(0.0, 0.95).unwrap().passed();
            let is_prbs = rule == Rule::Prbs;
            assert_eq!(
                (passed, report.bits_checked > 0),
                (is_prbs, is_prbs),
                "{spec:?}: {report:?}"
            );
        }
    }
}
