//! Lines on which the lock must not survive.

use crate::{channel::*, common::*};

fn long_cases() -> impl Iterator<Item = (u32, crseq::Rule)> {
    cases().into_iter().filter(|&(order, _)| order > 12)
}

#[test]
fn an_outage_is_a_lock_loss_wherever_the_pattern_resumes() {
    let mut rng = seeded(60);
    for (order, rule) in long_cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let clean = 2 * lock_bits(&spec);
        let bits = take(&mut spec.generator_at(&spec.random_window(&mut rng)), 2 * clean + 5000);
        for (length, off) in [(4000, 1), (4000, -1), (4000, 31), (4000, -2000), (500, 1), (500, -1)]
        {
            let resume = (clean + length).checked_add_signed(off).unwrap();
            let line = [&bits[..clean], &random_bits(length, &mut rng), &bits[resume..]].concat();
            let report = feed(&mut checker(&spec), &line);
            assert_eq!(outcome(report), (true, 0, 0, 1), "{spec:?}, {length} bits, {off} off");
            let unchecked = report.bits_seen - report.bits_checked;
            assert!((length as u64 - 40..=length as u64).contains(&unchecked), "{spec:?}");
        }
    }
}

#[test]
fn slips_too_close_to_count_end_the_lock() {
    let mut rng = seeded(61);
    for (order, rule) in long_cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let (n, clean) = (spec.n(), lock_bits(&spec));
        let bits = take(&mut spec.generator_at(&spec.random_window(&mut rng)), 1000 * n);
        for apart in [n + 20, 13 * n / 2] {
            let (mut checker, mut slips) = (checker(&spec), 0);
            feed(&mut checker, &bits[..clean]);
            for part in bits[clean..].chunks_exact(apart) {
                let report = feed(&mut checker, &part[1..]);
                slips += 1;
                let is_counted = 5 * report.bit_errors < report.bits_seen - clean as u64
                    && 2 * report.slips >= slips;
                // With a third of the bits wrong, doubt grows less than half as fast as in noise.
                let has_had_time = slips as usize * apart > 300 * n.max(16);
                assert!(
                    !report.locked || is_counted || !has_had_time,
                    "{spec:?} {apart}: {report:?}"
                );
            }
        }
    }
}

#[test]
fn short_clean_stretches_do_not_keep_a_noisy_line_locked() {
    let mut rng = seeded(62);
    for (order, rule) in long_cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let (n, clean) = (spec.n().max(16), lock_bits(&spec));
        let mut bits = stretch(&spec, clean + 400 * n, &mut rng);
        for part in bits[clean..].chunks_mut(40 * n) {
            add_noise(&mut part[..35 * n], 0.5, &mut rng);
        }
        let report = feed(&mut checker(&spec), &bits);
        assert!(report.lock_losses > 0, "{spec:?}: {report:?}");
    }
}

#[test]
fn errors_before_and_after_an_outage_stand() {
    let mut rng = seeded(63);
    for (order, rule) in long_cases().filter(|&(order, _)| order < 200) {
        let spec = Spec::random(order, rule, &mut rng);
        let clean = 2 * lock_bits(&spec);
        for length in [10_000, 100_000] {
            let sent =
                take(&mut spec.generator_at(&spec.random_window(&mut rng)), 2 * clean + length);
            let places = [clean - 4 * spec.n() - 40, clean + length + 40];
            let mut received = flipped(&sent, &places);
            add_noise(&mut received[clean..][..length], 0.5, &mut rng);
            let (report, errors) = listing(&spec, &received);
            assert_eq!(errors, places.map(|place| place as u64), "{spec:?}");
            assert_eq!(outcome(report), (true, 2, 0, 1), "{spec:?}");
        }
    }
}
