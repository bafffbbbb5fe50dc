//! Finding the pattern, refusing what is not the pattern, and losing it.

use crate::{channel::*, common::*, promise::*};
use crseq::{Error, Format, Report, Rule};
use fastrand::Rng;

#[test]
fn it_locks_from_any_phase_in_either_polarity() {
    let mut rng = seeded(20);
    for (order, rule) in orders_and_rules((2..=35).chain([63, 64, 65, 127, 129, 1023, 4095])) {
        for _ in 0..if order < 100 { 20 } else { 2 } {
            let (spec, inverted) = (Spec::random(order, rule, &mut rng), rng.bool());
            let bits = invert_if(inverted, &stretch(&spec, 3 * lock_bits(&spec), &mut rng));
            let (mut checker, (first, rest)) = (checker(&spec), bits.split_at(lock_bits(&spec)));
            // Garbage first, so that the pattern starts at any place in a segment.
            let noise = random_bits(100 + rng.usize(..3 * spec.n()), &mut rng);
            let (garbage, locked) = (feed(&mut checker, &noise), feed(&mut checker, first));
            if locked.slips + locked.lock_losses == 1 {
                let line = [&noise, first].concat();
                assert!(lead_in_holds_a_stretch(&spec, &line), "{spec:?}: {locked:?}");
                continue;
            }
            assert_eq!(outcome(locked), (true, 0, 0, 0), "{spec:?}");
            // The sequence of order 2 is its own inverse.
            assert_eq!(locked.inverted, inverted && order > 2, "{spec:?}");
            let report = feed(&mut checker, rest);
            assert_eq!(outcome(report), (true, 0, 0, 0), "{spec:?}");
            assert_eq!(report.bits_seen, garbage.bits_seen + bits.len() as u64);
            assert_eq!(report.bits_checked, locked.bits_checked + rest.len() as u64);
            checker.reset();
            assert_eq!(checker.report(), Report::default());
            assert_eq!(outcome(feed(&mut checker, first)), (true, 0, 0, 0), "{spec:?}");
        }
    }
}

#[test]
fn order_31_acquires_at_one_percent_errors() {
    let mut rng = seeded(22);
    for rule in RULES.repeat(30) {
        let spec = Spec::random(31, rule, &mut rng);
        let mut bits = stretch(&spec, 30_000, &mut rng);
        add_noise(&mut bits, 0.01, &mut rng);
        let report = feed(&mut checker(&spec), &bits);
        assert_eq!((report.locked, report.slips, report.lock_losses), (true, 0, 0), "{spec:?}");
    }
}

/// Streams that are not the pattern. The first three stand still or repeat a window.
fn impostors(spec: &Spec, count: usize, rng: &mut Rng) -> Vec<Vec<u8>> {
    let mut prbs31 = vec![1; 31];
    (31..count).for_each(|i| prbs31.push(prbs31[i - 31] ^ prbs31[i - 28]));
    let words = [vec![0], vec![1], random_bits(spec.n(), rng), vec![0, 1]];
    let mut streams = words.map(|word| repeated(&word, count)).to_vec();
    streams.push(random_bits(count, rng));
    streams.extend((spec.rule != Rule::Prbs || spec.order != 31).then_some(prbs31));
    streams
}

#[test]
fn it_never_locks_on_anything_else() {
    let mut rng = seeded(23);
    for (order, rule) in cases() {
        let spec = Spec::new(order, rule);
        let mut streams = impostors(&spec, 100_000, &mut rng);
        let others = [order - 2, order - 1, order + 1, order + 2, 2 * order, 3 * order, 31, 63];
        // The paper's rules nearly repeat a window, which can be whole periods of a short PRBS.
        let is_apart = |&other: &u32| {
            other > 1
                && other != order
                && (rule != Rule::Prbs || u64::from(other) % spec.period() != 0)
        };
        for (other, rule) in orders_and_rules(others.into_iter().filter(is_apart)) {
            let other = Spec::new(other, rule);
            streams.push(take(&mut other.generator(), 20_000));
            streams.push(take(&mut other.generator_at(&other.random_window(&mut rng)), 20_000));
        }
        for (index, bits) in streams.iter().enumerate() {
            let report = feed(&mut checker(&spec), bits);
            assert_eq!(outcome(report), (false, 0, 0, 0), "{spec:?} on stream {index}");
            assert_eq!((report.bits_seen, report.bits_checked), (bits.len() as u64, 0));
        }
    }
}

#[test]
fn a_dead_line_is_one_lock_loss() {
    let mut rng = seeded(24);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let (length, noticed) = (lock_bits(&spec), (70 * spec.n()).max(1200));
        for (index, dead) in impostors(&spec, noticed + 12_000, &mut rng).iter().enumerate() {
            let (mut checker, bits) = (checker(&spec), stretch(&spec, 3 * length, &mut rng));
            let before = feed(&mut checker, &bits[..2 * length]);
            // PRBS31 starts with long runs, which take longer to tell from a slip.
            let report = feed(&mut checker, &dead[..if index == 5 { dead.len() } else { noticed }]);
            assert_eq!(outcome(report), (false, 0, 0, 1), "{spec:?} on stream {index}");
            assert!(report.bits_checked <= before.bits_checked + 2 * u64::from(order) + 32);
            if index >= 3 {
                feed(&mut checker, dead);
            }
            assert_eq!(
                outcome(feed(&mut checker, &bits[2 * length..])),
                (true, 0, 0, 1),
                "{spec:?}"
            );
        }
    }
}

#[test]
fn noise_in_place_of_the_pattern_stays_a_lock_loss() {
    let mut rng = seeded(25);
    for order in [7, 15, 31] {
        let spec = Spec::new(order, Rule::Pcr3);
        let mut bits = stretch(&spec, 8000, &mut rng);
        add_noise(&mut bits[1000..6000], 0.5, &mut rng);
        assert_eq!(outcome(feed(&mut checker(&spec), &bits)), (true, 0, 0, 1), "{spec:?}");
    }
}

#[test]
fn a_change_of_polarity_is_one_lock_loss() {
    let mut rng = seeded(26);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let mut bits = stretch(&spec, 2 * lock_bits(&spec), &mut rng);
        add_noise(&mut bits[lock_bits(&spec)..], 1.0, &mut rng);
        let report = feed(&mut checker(&spec), &bits);
        assert_eq!((outcome(report), report.inverted), ((true, 0, 0, 1), true), "{spec:?}");
    }
}

#[test]
fn the_position_is_that_of_the_last_bit_checked() {
    let mut rng = seeded(27);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let (mut checker, mut generator) = (checker(&spec), spec.generator());
        if !rule.has_quick_positions(order) {
            assert_eq!(checker.position(), Err(Error::CheckerPositionLimit));
            assert_eq!(checker.last_slip(), Err(Error::CheckerPositionLimit));
            continue;
        }
        assert_eq!(
            (checker.position(), checker.last_slip()),
            (Err(Error::NotLocked), Err(Error::NoSlip))
        );
        let start = rng.u64(..1 << order);
        generator.seek(start).unwrap();
        generator.set_inverted(rng.bool());
        feed(&mut checker, &take(&mut generator, 2001));
        assert_eq!(checker.position(), Ok((start + 2000) % spec.period()), "{spec:?}");
    }
}

#[test]
fn a_swapped_pam4_pair_is_no_change_of_polarity() {
    for spec in RULES.map(|rule| Spec::new(31, rule)) {
        let sent = encode(Format::Pam4Gray, &take(&mut spec.generator(), 100_000));
        let swapped = sent.iter().map(|level| 3 - level).collect();
        for (levels, checked) in [(sent, 100_000), (swapped, 0)] {
            let mut checker = checker(&spec);
            checker.feed(Format::Pam4Gray, 100_000, &levels).unwrap();
            assert_eq!(checker.report().bits_checked, checked, "{spec:?}");
        }
    }
}
