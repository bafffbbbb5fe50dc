//! A whole capture, with a long look back.

use crate::{channel::*, common::*};
use crseq::{CaptureChecker, CaptureOptions, CaptureOutcome, Event, Rule};
use std::io::ErrorKind;

fn options(look_back: u64, loop_length: Option<u64>) -> CaptureOptions {
    let mut options = CaptureOptions::default();
    (options.look_back, options.loop_length) = (look_back, loop_length);
    options
}

/// The outcome and the errors told. The events must come in order, and add up to the report.
fn check(
    spec: &Spec,
    options: &CaptureOptions,
    bits: &[u8],
    size: usize,
) -> (CaptureOutcome, Vec<u64>) {
    let mut capture = CaptureChecker::new(checker(spec), options).unwrap();
    let (mut errors, mut end, mut counts, packed) = (Vec::new(), 0, [0; 3], pack(bits));
    let mut listen = |event: Event<'_>| match event {
        Event::Checked(checked) => {
            let indices = checked.indices();
            assert!(
                indices.start >= end
                    && checked.errors().iter().all(|index| indices.contains(index))
            );
            assert!(
                checked.bytes()
                    == packed[indices.start as usize / 8..indices.end.div_ceil(8) as usize]
            );
            assert_eq!(checked.position(indices.end), None);
            errors.extend_from_slice(checked.errors());
            (end, counts[0]) = (indices.end, counts[0] + indices.end - indices.start);
        }
        Event::Slipped { index, .. } | Event::Lost { index, .. } => {
            assert_eq!(index, end);
            counts[1 + usize::from(matches!(event, Event::Lost { .. }))] += 1;
        }
        _ => panic!("{event:?}"),
    };
    for piece in bits.chunks(8 * size) {
        capture.feed(&pack(piece), piece.len(), &mut listen).unwrap();
    }
    let outcome = capture.finish(&mut listen).unwrap();
    let report = outcome.checker.report();
    assert_eq!(counts, [report.bits_checked, report.slips, report.lock_losses], "{spec:?}");
    assert_eq!(errors.len() as u64, report.bit_errors, "{spec:?}");
    (outcome, errors)
}

#[test]
fn bits_past_the_look_back_go_unchecked_and_idle_ones_are_still_counted() {
    let (spec, mut rng) = (Spec::new(31, Rule::Pcr3), seeded(100));
    let bits = take(&mut spec.generator_at(&random_bits(31, &mut rng)), 640_000);
    let wrong: Vec<_> = (80..480_000).step_by(16).collect();
    let line = [vec![0; 160_000], flipped(&bits, &wrong)].concat();
    for (look_back, errors) in [(u64::MAX, 29_995..29_996), (80_000, 4950..5050)] {
        let (outcome, told) = check(&spec, &options(look_back, None), &line, 100);
        assert!(errors.contains(&told.len()), "{outcome:?}");
        assert!((159_960..160_040).contains(&outcome.idle_bits), "{outcome:?}");
        assert_eq!(outcome.checker.verdict(0.1, 0.95).unwrap().passed(), look_back == u64::MAX);
    }
}

#[test]
fn the_events_agree_with_the_report_however_the_capture_is_cut() {
    let mut rng = seeded(101);
    for (order, rule) in cases().into_iter().cycle().take(150) {
        let spec = Spec::random(order, rule, &mut rng);
        let length = lock_bits(&spec) + rng.usize(..5000);
        let memory = stretch(&spec, length, &mut rng);
        let (mut sent, mut line) = (memory.iter().copied().cycle(), Vec::new());
        for _ in 0..rng.usize(1..8) {
            let count = rng.usize(..100_000) >> rng.choice([0, 3, 7]).unwrap();
            let mut part: Vec<_> = sent.by_ref().skip(rng.usize(..2)).take(count).collect();
            add_noise(&mut part, rng.choice([0.0, 0.0, 1e-3, 0.05, 0.5]).unwrap(), &mut rng);
            line.extend(if rng.u8(..6) == 0 { vec![0; count] } else { part });
        }
        let options =
            options(if rng.bool() { 0 } else { u64::MAX }, rng.bool().then_some(length as u64));
        let [whole, cut] =
            [1 << 20, rng.usize(1..300)].map(|size| check(&spec, &options, &line, size));
        if options.loop_length.is_none() {
            let counts = |(outcome, errors): (CaptureOutcome, _)| {
                (outcome.checker.report(), outcome.idle_bits, errors)
            };
            assert!(counts(whole) == counts(cut), "{spec:?}");
        }
    }
}

#[test]
fn every_error_of_a_noisy_loop_is_counted_once() {
    let mut rng = seeded(102);
    for (order, rule, rate) in [(31, Rule::Balanced, 0.05), (15, Rule::Pcr3, 0.01)].repeat(100) {
        let (spec, length) = (Spec::new(order, rule), rng.usize(1000..3000));
        let memory = take(&mut spec.generator_at(&spec.random_window(&mut rng)), length);
        let sent = &repeated(&memory, 30 * length)[rng.usize(..length)..];
        let mut line = sent.to_vec();
        add_noise(&mut line[32..], rate, &mut rng);
        let (outcome, errors) = check(&spec, &options(0, Some(length as u64)), &line, 1000);
        assert!(outcome.has_looped && errors == differences(sent, &line), "{outcome:?}");
    }
}

/// With no locate, the memory's landmarks must find any place in it.
#[test]
fn a_jump_within_a_loop_is_measured_and_the_next_seam_is_no_slip() {
    let mut rng = seeded(105);
    for (order, rule) in [(58, Rule::Prbs), (33, Rule::Pcr4), (129, Rule::Pcr3)].repeat(10) {
        let (spec, length) = (Spec::new(order, rule), rng.usize(40_000..50_000));
        let memory = take(&mut spec.generator_at(&spec.random_window(&mut rng)), length);
        let (sent, jump) = (memory.repeat(7), rng.usize(11_000..length / 2));
        let cut = 4 * length + rng.usize(..length);
        for (next, sizes) in [(cut + jump, [jump, 0]), (cut - jump, [0, jump])] {
            let line = [&sent[..cut], &sent[next..]].concat();
            let (outcome, _) = check(&spec, &options(0, Some(length as u64)), &line, 1000);
            let report = outcome.checker.report();
            let found = [report.bits_dropped, report.bits_inserted].map(|bits| bits as usize);
            assert_eq!((report.slips, found), (1, sizes), "{spec:?} {length} {cut} {report:?}");
        }
    }
}

/// A walk through such a memory would take minutes.
#[test]
fn a_seam_of_the_longest_loop_is_found_by_seeking() {
    let (spec, length) = (Spec::new(58, Rule::Prbs), 1 << 32);
    let mut generator = spec.generator();
    let mut line = Vec::new();
    for position in [length - 5000, 0, length / 3] {
        generator.seek(123_456_789 + position).unwrap();
        line.extend(take(&mut generator, 5000));
    }
    let (outcome, _) = check(&spec, &options(0, Some(length)), &line, 1000);
    let report = outcome.checker.report();
    assert_eq!(
        (outcome.has_looped, report.slips, report.bits_dropped),
        (true, 1, length / 3 - 5000)
    );
}

/// It can make the pattern seem to go on past the seam, just as the first lock is taken.
#[test]
fn an_error_just_after_an_early_seam_is_counted() {
    let spec = Spec::new(31, Rule::Balanced);
    let memory = take(&mut spec.generator_at(&spec.random_window(&mut seeded(104))), 1000);
    for (seam, after) in (64..200).flat_map(|seam| (0..4).map(move |after| (seam, after))) {
        let line = flipped(&memory.repeat(6)[1000 - seam..], &[seam + after]);
        let (_, errors) = check(&spec, &options(0, Some(1000)), &line, 1000);
        assert_eq!(errors, [(seam + after) as u64], "a seam at {seam}");
    }
}

/// Zeros come before position 0 in the pattern too, but not in a memory that starts there.
#[test]
fn an_idle_line_before_a_loop_is_no_slip() {
    let mut rng = seeded(103);
    for (order, rule) in orders_and_rules([15, 31, 63]).repeat(10) {
        let (spec, length) = (Spec::new(order, rule), rng.usize(1100..5000));
        let memory = take(&mut spec.generator(), length);
        let line = [vec![rng.u8(..2); rng.usize(8..3000)], memory.repeat(3)].concat();
        let (outcome, _) = check(&spec, &options(0, Some(length as u64)), &line, 1000);
        let report = outcome.checker.report();
        assert!(is_clean(report) && outcome.has_looped, "{spec:?} {length}: {report:?}");
        assert_eq!(report.bits_checked + report.idle_bits, report.bits_seen, "{spec:?}");
    }
}

#[test]
fn a_stretch_past_the_look_back_is_told_as_a_loss() {
    let spec = Spec::new(31, Rule::Balanced);
    let bits = take(&mut spec.generator(), 2000);
    let line = [&bits[..144], &[0; 300_000], &bits[144..]].concat();
    let (result, _) = check(&spec, &options(0, None), &line, 100);
    assert_eq!(outcome(result.checker.report()), (true, 0, 0, 1));
}

/// Only large pieces of an idle line are passed whole.
#[test]
fn a_long_idle_line_hides_nothing_in_it_or_before_it() {
    let mut rng = seeded(106);
    for (spec, word) in [Spec::new(63, Rule::Balanced), Spec::new(58, Rule::Prbs)]
        .into_iter()
        .flat_map(|spec| [1, 2, 20, 66].map(|word| (spec.clone(), word)))
    {
        let bits = take(&mut spec.generator_at(&spec.random_window(&mut rng)), 3_000_000);
        let (length, all) = (rng.usize(2_000_000..2_500_000), &options(u64::MAX, None));
        let idle = repeated(&random_bits(word, &mut rng), length);
        let judge = |lead_in: &[u8]| {
            let line = [lead_in, &bits[length..length + 5000]].concat();
            let [large, small] = [1 << 20, 1000].map(|size| check(&spec, all, &line, size).0);
            assert_eq!(large.checker.report(), small.checker.report(), "{spec:?}");
            (large.checker.verdict(0.0, 0.95).unwrap().passed(), large.idle_bits as usize)
        };
        let (passes, idle_bits) = judge(&idle);
        assert!(passes && idle_bits.abs_diff(length) < 40, "{spec:?}: {idle_bits} of {length}");
        // Too short to lock on, and the second is found only because it has the later alignment.
        let at = rng.usize(1_000_000..1_500_000);
        let hidden = [&idle[..at], &bits[..130], &idle[at + 130..]].concat();
        let early = [&bits[..76], &idle[76..]].concat();
        let noisy = [&idle[..at], &random_bits(400, &mut rng), &idle[at + 400..]].concat();
        assert!([hidden, early, noisy].iter().all(|lead_in| !judge(lead_in).0), "{spec:?}");
    }
}

#[test]
fn misuse_is_refused() {
    let new =
        |length| CaptureChecker::new(checker(&Spec::new(31, Rule::Pcr4)), &options(0, length));
    for (length, cause) in [(0, "at least 496"), (495, "at least 496"), (u64::MAX, "at most 2^32")]
    {
        assert!(new(Some(length)).unwrap_err().to_string().contains(cause));
    }
    let mut capture = new(None).unwrap();
    let mut feed = |count| capture.feed(&[0; 2], count, &mut |_| {}).map_err(|error| error.kind());
    let refused = Err(ErrorKind::InvalidInput);
    assert_eq!([feed(17), feed(9), feed(8)], [refused, Ok(()), refused]);
    assert_eq!(capture.report().bits_seen, 9);
}
