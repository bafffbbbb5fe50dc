//! The balanced rule and the PRBS rule, which lock without a long clean run.

use crate::{channel::*, common::*};
use crseq::Rule;

fn with_both_rules<T: Copy>(cases: impl IntoIterator<Item = T>) -> impl Iterator<Item = (T, Rule)> {
    cases.into_iter().flat_map(|case| [(case, Rule::Balanced), (case, Rule::Prbs)])
}

fn orders() -> impl Iterator<Item = u32> {
    (9..=63).step_by(2)
}

#[test]
fn it_locks_on_a_noisy_line_and_counts_every_error() {
    let mut rng = seeded(80);
    let rates = orders().map(|order| (order, if order <= 31 { 0.1 } else { 0.05 }));
    for ((order, rate), rule) in with_both_rules(rates.chain([(31, 0.1), (63, 0.05)].repeat(30))) {
        let spec = Spec::random(order, rule, &mut rng);
        let sent = invert_if(rng.bool(), &stretch(&spec, 40_000, &mut rng));
        let mut received = sent.clone();
        add_noise(&mut received, rate, &mut rng);
        assert_counted(&spec, &sent, &received);
    }
}

#[test]
fn it_counts_single_dropped_bits_twelve_windows_apart() {
    let mut rng = seeded(81);
    for (order, rule) in with_both_rules(orders()) {
        let spec = Spec::random(order, rule, &mut rng);
        let apart = 12 * spec.n();
        let sent = stretch(&spec, 201 * apart, &mut rng);
        let received: Vec<_> = sent.chunks(apart).flat_map(|part| &part[1..]).copied().collect();
        let report = feed(&mut checker(&spec), &received);
        assert_eq!((outcome(report), report.bits_dropped), ((true, 0, 200, 0), 200), "{spec:?}");
        assert_eq!(report.bits_checked, report.bits_seen, "{spec:?}");
    }
}

#[test]
fn it_counts_slips_on_a_noisy_line() {
    let mut rng = seeded(82);
    for ((order, rate), rule) in with_both_rules([(15, 0.1), (31, 0.05), (31, 0.1), (63, 0.05)]) {
        let spec = Spec::new(order, rule);
        let sent = stretch(&spec, 21 * 30_000, &mut rng);
        let mut received: Vec<_> =
            sent.chunks(30_000).flat_map(|part| &part[3..]).copied().collect();
        let flipped = add_noise(&mut received, rate, &mut rng);
        let report = feed(&mut checker(&spec), &received);
        // So many errors can widen a slip's gap into an outage.
        let slips = 20 - report.lock_losses.min(if rate < 0.1 { 0 } else { 2 });
        let counts = (report.locked, report.slips, report.bits_dropped, report.lock_losses);
        assert_eq!(counts, (true, slips, 3 * slips, 20 - slips), "{spec:?} at {rate}");
        assert!(report.bit_errors.abs_diff(flipped) < 100, "{spec:?}: {report:?} of {flipped}");
    }
}

/// A long hunt tries fewer windows, and gives each a quick look first.
#[test]
fn it_locks_as_well_after_a_long_hunt() {
    let mut rng = seeded(84);
    for (order, rule) in with_both_rules(orders().chain([31; 20])) {
        let spec = Spec::random(order, rule, &mut rng);
        let mut hunting = checker(&spec);
        feed(&mut hunting, &random_bits(rng.usize(3000..4000), &mut rng));
        for _ in 0..20 {
            let clean = invert_if(rng.bool(), &stretch(&spec, lock_bits(&spec), &mut rng));
            assert!(feed(&mut hunting.clone(), &clean).locked, "{spec:?}");
        }
        let mut noisy = invert_if(rng.bool(), &stretch(&spec, 40_000, &mut rng));
        add_noise(&mut noisy, if order <= 31 { 0.1 } else { 0.05 }, &mut rng);
        assert!(feed(&mut hunting, &noisy).locked, "{spec:?}");
    }
}

#[test]
fn it_never_locks_on_a_megabit_of_noise() {
    let noise = random_bits(1 << 20, &mut seeded(83));
    for (order, rule) in with_both_rules(orders()) {
        let report = feed(&mut checker(&Spec::new(order, rule)), &noise);
        assert_eq!((outcome(report), report.bits_checked), ((false, 0, 0, 0), 0), "order {order}");
    }
}
