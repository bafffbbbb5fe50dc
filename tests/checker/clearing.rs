//! Counts that start again in mid-stream, and counts that never fall.

use crate::{channel::*, common::*};
use crseq::{
    Checker, Error,
    Failure::{self, *},
};
use fastrand::Rng;

fn failures(checker: &Checker, max_error_rate: f64) -> Vec<Failure> {
    checker.verdict(max_error_rate, 0.95).unwrap().failures().collect()
}

/// A line with errors, slips, bursts and outages, and the indices near which those start and end.
fn rough_line(spec: &Spec, rng: &mut Rng) -> (Vec<u8>, Vec<usize>) {
    let (sent, mut line, mut edges) = (stretch(spec, 200_000, rng), Vec::new(), Vec::new());
    let mut index = 0;
    for _ in 0..6 {
        let length = 2 * lock_bits(spec) + rng.usize(..3000);
        let mut part = sent[index..][..length].to_vec();
        add_noise(&mut part[lock_bits(spec)..], rng.choice([0.0, 1e-3, 2e-2]).unwrap(), rng);
        line.extend(part);
        edges.push(line.len());
        let gap = rng.choice([0, 40, 500, 4000, 24_000]).unwrap();
        line.extend(if rng.bool() { random_bits(gap, rng) } else { vec![rng.u8(..2); gap] });
        edges.push(line.len());
        index += length + rng.choice([0, 3, gap]).unwrap();
    }
    (line, edges)
}

#[test]
fn a_clear_needs_a_lock_and_leaves_nothing_of_the_past() {
    let mut rng = seeded(110);
    for spec in RULES.map(|rule| Spec::new(31, rule)) {
        let (bits, mut checker) = (stretch(&spec, 30_000, &mut rng), checker(&spec));
        let hunting = feed(&mut checker, &random_bits(3000, &mut rng));
        assert_eq!((checker.clear(), checker.report()), (Err(Error::NotLocked), hunting));
        feed(&mut checker, &flipped(&bits[..9000], &[5000, 5001]));
        feed(&mut checker, &bits[9005..20_000]);
        assert_eq!(failures(&checker, 0.0), [Slipped, Unchecked, Errors]);

        checker.clear().unwrap();
        let mut blank = crseq::Report::default();
        blank.locked = true;
        assert_eq!((checker.report(), checker.last_slip().ok()), (blank, None));
        assert_eq!(failures(&checker, 0.0), [TooShort]);
        feed(&mut checker, &bits[20_000..20_001]);
        assert_eq!(failures(&checker, 0.0), []);

        checker.clear().unwrap();
        let mut errors = Vec::new();
        let report = feed_listing(&mut checker, &flipped(&bits[20_001..], &[0, 700]), &mut errors);
        assert_eq!((errors, report.bits_seen, report.bits_checked), (vec![0, 700], 9999, 9999));
        assert_eq!((report.settled_checked, report.settled_errors, report.bursts), (9999, 2, 0));
        checker.reset();
        assert_eq!(
            (checker.clear(), checker.report()),
            (Err(Error::NotLocked), Default::default())
        );
    }
}

#[test]
fn a_dead_line_fails_wherever_the_clear_falls_in_it() {
    let mut rng = seeded(111);
    for spec in RULES.map(|rule| Spec::new(31, rule)) {
        let bits = take(&mut spec.generator_at(&spec.random_window(&mut rng)), 110_000);
        for before in [0, 10, 300, 3000, 60_000, 100_000] {
            let mut checker = checker(&spec);
            feed(&mut checker, &[&bits[..5000], &vec![0; before]].concat());
            checker.clear().unwrap();
            assert_ne!(failures(&checker, 1.0), []);
            let report =
                feed(&mut checker, &[&vec![0; 100_000 - before], &bits[105_000..]].concat());
            assert_eq!(failures(&checker, 1.0), [LockLost], "{spec:?} after {before}");
            assert_eq!((report.locked, report.lock_losses), (true, 1));
        }
    }
}

/// The other checker is the oracle, since which errors count beside a gap is the checker's choice.
#[test]
fn a_cleared_checker_counts_what_another_does_from_there_on() {
    let mut rng = seeded(112);
    for (order, rule) in cases().into_iter().filter(|&(order, _)| order < 200) {
        let spec = Spec::random(order, rule, &mut rng);
        let (line, edges) = rough_line(&spec, &mut rng);
        for edge in edges {
            let origin = (edge + rng.usize(..lock_bits(&spec)) - 20).min(line.len());
            let (mut whole, mut all, mut later) = (checker(&spec), Vec::new(), Vec::new());
            let before = feed_listing(&mut whole, &line[..origin], &mut all);
            let mut cleared = whole.clone();
            cleared.clear().unwrap();
            for piece in line[origin..].chunks(rng.usize(200..2000)) {
                let expected = feed_listing(&mut whole, piece, &mut all);
                let report = feed_listing(&mut cleared, piece, &mut later);
                let breaks = |report: crseq::Report| report.slips + report.lock_losses;
                let earlier = breaks(before) - u64::from(!before.locked);
                assert_eq!(breaks(report), breaks(expected) - earlier, "{spec:?}");
                assert_eq!(report.locked, expected.locked, "{spec:?}");
                assert_eq!(report.bits_seen, expected.bits_seen - origin as u64);
                assert_eq!(report.bit_errors, later.len() as u64, "{spec:?}");
                assert!(report.bit_errors <= report.bits_checked, "{spec:?}");
                assert!(report.bits_checked <= report.bits_seen, "{spec:?}");
                assert!(report.settled_checked <= report.bits_settled, "{spec:?}");
                if report.lock_losses == 0 {
                    let since = all.iter().filter_map(|index| index.checked_sub(origin as u64));
                    assert_eq!(later, since.collect::<Vec<_>>(), "{spec:?}");
                }
            }
        }
    }
}

#[test]
fn settled_counts_never_fall_and_are_those_below_the_settled_index() {
    let mut rng = seeded(113);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let (line, mut checker) = (rough_line(&spec, &mut rng).0, checker(&spec));
        let (mut errors, mut reports) = (Vec::new(), vec![checker.report()]);
        for piece in line.chunks(rng.usize(10..100)) {
            let (report, last) = (feed_listing(&mut checker, piece, &mut errors), reports.last());
            let last = last.unwrap();
            assert!(report.bits_settled >= last.bits_settled, "{spec:?}");
            let more = report.settled_checked.checked_sub(last.settled_checked);
            assert!(more.is_some_and(|more| more <= report.bits_settled - last.bits_settled));
            assert!(report.settled_checked <= report.bits_checked, "{spec:?}");
            if report.bits_settled == report.bits_seen {
                assert_eq!(report.settled_checked, report.bits_checked, "{spec:?}");
            }
            reports.push(report);
        }
        for report in reports {
            let below = errors.partition_point(|&index| index < report.bits_settled);
            assert_eq!(report.settled_errors, below as u64, "{spec:?}: {report:?}");
        }
    }
}
