//! Dropped, inserted and repeated bits.

use crate::{channel::*, common::*};
use crseq::Rule;
use fastrand::Rng;

/// For each kind of slip at `cut`: the bits inserted, where the pattern resumes, and the size.
fn slips(cut: usize, size: usize, rng: &mut Rng) -> [(Vec<u8>, usize, i64); 3] {
    let signed = size as i64;
    [
        (vec![], cut + size, signed),
        (vec![], cut - size, -signed),
        (random_bits(size, rng), cut, -signed),
    ]
}

#[test]
fn a_slip_is_one_slip_of_the_right_size_and_no_errors() {
    let mut rng = seeded(40);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let (n, recovery) = (spec.n(), lock_bits(&spec));
        for size in [1, 2, n, 2 * n, 1001, 4999, 9999] {
            // A slip of whole periods changes nothing.
            if order < 16 && size as u64 % spec.period() == 0 {
                continue;
            }
            let cut = size + lock_bits(&spec) + rng.usize(..100);
            let bits = invert_if(rng.bool(), &stretch(&spec, cut + size + 2 * recovery, &mut rng));
            for (inserted, resume, signed) in slips(cut, size, &mut rng) {
                let mut checker = checker(&spec);
                feed(&mut checker, &[&bits[..cut], &inserted[..]].concat());
                let recovered = feed(&mut checker, &bits[resume..][..recovery]);
                assert_eq!(outcome(recovered), (true, 0, 1, 0), "{spec:?} slipped {signed}");
                let report = feed(&mut checker, &bits[resume + recovery..][..recovery]);
                assert_eq!(outcome(report), (true, 0, 1, 0), "{spec:?} slipped {signed}");
                assert_eq!(report.bits_checked, recovered.bits_checked + recovery as u64);
                if rule.has_quick_positions(order) {
                    let (period, half) = (i128::from(spec.period()), i128::from(spec.period() / 2));
                    let least = ((i128::from(signed) + half).rem_euclid(period) - half) as i64;
                    assert_eq!(checker.last_slip(), Ok(least), "{spec:?}");
                }
            }
        }
    }
}

#[test]
fn slips_on_a_noisy_line_leave_the_error_rate_alone() {
    let mut rng = seeded(41);
    for (order, probability) in [(7, 0.01), (15, 0.01), (31, 0.005), (63, 0.001)] {
        let spec = Spec::new(order, Rule::Pcr3);
        let (bits, n) = (stretch(&spec, 2_000_000, &mut rng), spec.n());
        let parts = bits.chunks(50_000).zip([1, n, 2 * n, 3001].into_iter().cycle());
        let mut line: Vec<u8> =
            parts.flat_map(|(part, dropped)| &part[dropped..]).copied().collect();
        add_noise(&mut line, probability, &mut rng);
        let report = feed(&mut checker(&spec), &line);
        assert_eq!((report.locked, report.slips, report.lock_losses), (true, 39, 0), "{spec:?}");
        let rate = report.bit_errors as f64 / report.bits_checked as f64;
        assert!((rate / probability - 1.0).abs() < 0.07, "{spec:?} measured {rate}");
    }
}

#[test]
fn errors_next_to_a_slip_are_listed() {
    let mut rng = seeded(42);
    for (order, rule) in cases().into_iter().filter(|&(order, _)| order > 12) {
        let spec = Spec::random(order, rule, &mut rng);
        let cut = 2 * lock_bits(&spec);
        let bits = take(&mut spec.generator_at(&spec.random_window(&mut rng)), 2 * cut);
        for (inserted, resume, size) in slips(cut, 3, &mut rng) {
            let line = [&bits[..cut], &inserted, &bits[resume..]].concat();
            for distance in [20, 50, 100] {
                let places = [cut - distance, cut + inserted.len() + distance];
                let (report, errors) = listing(&spec, &flipped(&line, &places));
                assert_eq!(errors, places.map(|place| place as u64), "{spec:?} slipped {size}");
                let moved = report.bits_dropped as i64 - report.bits_inserted as i64;
                assert_eq!((report.slips, report.lock_losses, moved), (1, 0, size), "{spec:?}");
            }
        }
    }
}

#[test]
fn a_long_slip_is_measured_only_where_locating_is_cheap() {
    let mut rng = seeded(43);
    for (order, rule) in orders_and_rules([23, 63, 65]) {
        let spec = Spec::random(order, rule, &mut rng);
        let cut = lock_bits(&spec);
        let bits = stretch(&spec, 2 * cut + 50_000, &mut rng);
        let mut checker = checker(&spec);
        let report = feed(&mut checker, &[&bits[..cut], &bits[cut + 50_000..]].concat());
        let has_positions = rule.has_quick_positions(order);
        let is_sized = cfg!(feature = "fast")
            && has_positions
            && (order <= 31 || matches!(rule, Rule::Balanced));
        let expected = if is_sized { (1, 50_000, 0) } else { (1, 0, 1) };
        assert_eq!((report.slips, report.bits_dropped, report.unsized_slips), expected, "{spec:?}");
        assert_eq!(checker.last_slip().ok(), has_positions.then_some(50_000), "{spec:?}");
    }
}
