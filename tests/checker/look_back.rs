//! The bits before the first lock: their errors, and where a lead-in ends.

use crate::{channel::*, common::*, promise::*};
use crseq::Rule;
use fastrand::Rng;

/// Firmware has a shorter memory, and looks back over 4,096 bits only up to order 761.
fn sizes_with_look_back() -> Vec<(u32, Rule)> {
    if cfg!(feature = "fast") {
        every_size()
    } else {
        [cases(), orders_and_rules([2, 4, 761])].concat()
    }
}

fn every_size() -> Vec<(u32, Rule)> {
    [cases(), orders_and_rules([2, 4, 1535, 1537, 4095])].concat()
}

#[test]
fn a_clean_stream_is_checked_from_its_first_bit() {
    let mut rng = seeded(50);
    for (order, rule) in every_size() {
        let spec = Spec::random(order, rule, &mut rng);
        for bits in stretches(&spec, lock_bits(&spec), &mut rng) {
            let report = feed(&mut checker(&spec), &invert_if(rng.bool(), &bits));
            assert!(is_clean(report), "{spec:?}: {report:?}");
            assert_eq!(
                [report.bits_checked, report.bits_settled],
                [report.bits_seen; 2],
                "{spec:?}"
            );
        }
    }
}

#[test]
fn one_error_is_listed_wherever_it_falls() {
    let mut rng = seeded(51);
    for (order, rule) in sizes_with_look_back() {
        let spec = Spec::random(order, rule, &mut rng);
        let (n, length) = (spec.n(), 400 + 2 * lock_bits(&spec));
        let mut places = vec![0, 1, 77, 300, n - 1, n, n + n / 2, length - 1];
        if order < 64 {
            places.extend(0..length);
        }
        let [first, other] = stretches(&spec, length, &mut rng);
        for bits in [&first, &other] {
            let (is_position_0, bits) = (*bits == first, invert_if(rng.bool(), bits));
            for &place in &places {
                let received = flipped(&bits, &[place]);
                if !is_position_0 && countable(&bits, &received).is_empty() {
                    continue;
                }
                let (report, errors) = listing(&spec, &received);
                assert_eq!(errors, [place as u64], "{spec:?}");
                assert_eq!(
                    (outcome(report), report.bits_checked),
                    ((true, 1, 0, 0), length as u64)
                );
            }
        }
    }
}

#[test]
fn several_early_errors_are_listed() {
    let mut rng = seeded(52);
    for (order, rule) in sizes_with_look_back() {
        let spec = Spec::random(order, rule, &mut rng);
        let bits = stretch(&spec, 4000 + lock_bits(&spec), &mut rng);
        let (first_byte, every_100): (Vec<_>, Vec<_>) =
            ((0..8).collect(), (0..4000).step_by(100).collect());
        let burst: Vec<_> = (100..300).filter(|_| rng.bool()).collect();
        for places in [&[0, 77, 300][..], &[0, 1], &[10, 40], &first_byte, &every_100, &burst] {
            assert_counted(&spec, &bits, &flipped(&bits, places));
        }
    }
}

#[test]
fn a_run_of_wrong_bits_at_the_start_is_no_lead_in() {
    let mut rng = seeded(59);
    for (order, rule) in cases().into_iter().filter(|&(order, _)| order > 16) {
        let spec = Spec::random(order, rule, &mut rng);
        let bits =
            take(&mut spec.generator_at(&spec.random_window(&mut rng)), 2 * lock_bits(&spec));
        for run in [0..16, 0..40, 3..30] {
            assert_counted(&spec, &bits, &flipped(&bits, &run.collect::<Vec<_>>()));
        }
    }
}

#[test]
fn a_noisy_start_is_counted() {
    let mut rng = seeded(53);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let sent = stretch(&spec, 4096 + lock_bits(&spec), &mut rng);
        let mut received = sent.clone();
        add_noise(&mut received[..4096], 0.05, &mut rng);
        assert_counted(&spec, &sent, &received);
    }
}

/// Idle lines, preambles and noise.
fn lead_ins(spec: &Spec, rng: &mut Rng) -> Vec<Vec<u8>> {
    // Long enough to contradict a sequence that is nearly constant.
    let idle = 3 * spec.n() + rng.usize(100..1000);
    let comma = digits("00111110101100000101");
    let ethernet = [repeated(&[1, 0], idle & !1), vec![1, 1]].concat();
    vec![
        vec![0; idle],
        vec![1; idle],
        repeated(&[0, 1], idle),
        repeated(&comma, idle),
        ethernet,
        [vec![0; idle], digits("00011010110011111111110000011101")].concat(),
        [random_bits(100, rng), vec![0; idle]].concat(),
        random_bits(rng.usize(100..200), rng),
        random_bits(30_000, rng),
    ]
}

const FIRST_WITH_NOISE: usize = 6;

/// Whether noise happens to hold a stretch of the pattern, or to end as the pattern with errors or
/// inverted.
fn is_unlucky(spec: &Spec, lead_in: &[u8], bits: &[u8]) -> bool {
    let before = take(&mut spec.generator_at(&spec.window_before(&bits[..spec.n()], 100)), 100);
    let wrong = differences(&before, &lead_in[lead_in.len() - 100..]);
    let wrong_in = |last: u64| wrong.iter().filter(|&&index| index >= 100 - last).count() as u64;
    (20..=100).any(|last| 4 * wrong_in(last) + 12 <= last)
        || wrong.windows(20).any(|run| run[19] == run[0] + 19)
        || lead_in_holds_a_stretch(spec, &[lead_in, bits].concat())
}

#[test]
fn a_lead_in_is_neither_checked_nor_counted() {
    let mut rng = seeded(54);
    for (order, rule) in cases() {
        let spec = Spec::new(order, rule);
        for bits in stretches(&spec, 2 * lock_bits(&spec), &mut rng) {
            for (kind, lead_in) in lead_ins(&spec, &mut rng).into_iter().enumerate() {
                let line = [&lead_in[..], &bits].concat();
                let report = feed(&mut checker(&spec), &line);
                if !is_clean(report)
                    && kind >= FIRST_WITH_NOISE
                    && is_unlucky(&spec, &lead_in, &bits)
                {
                    continue;
                }
                assert!(is_clean(report), "{spec:?} after lead-in {kind}: {report:?}");
                // It may continue the pattern backwards for a while.
                let extra = report.bits_checked - bits.len() as u64;
                assert!(extra <= u64::from(order) + 32, "{spec:?} after lead-in {kind}: {extra}");
            }
        }
    }
}

#[test]
fn an_error_soon_after_a_lead_in_is_listed() {
    let mut rng = seeded(55);
    for (order, rule) in cases() {
        let spec = Spec::new(order, rule);
        for bits in stretches(&spec, 300 + 2 * lock_bits(&spec), &mut rng) {
            for (kind, lead_in) in lead_ins(&spec, &mut rng).into_iter().enumerate() {
                for place in [28, 77, 300] {
                    let line = [&lead_in[..], &flipped(&bits, &[place])].concat();
                    let ((_, errors), index) = (listing(&spec, &line), lead_in.len() + place);
                    // The wrong bit may end the idle line, or lengthen it.
                    let is_idle = || {
                        idle_lines(&spec, &line)
                            .iter()
                            .any(|idle| idle.end >= index && idle.start < lead_in.len())
                    };
                    assert!(
                        errors == [index as u64]
                            || (errors.is_empty() && is_idle())
                            || (kind >= FIRST_WITH_NOISE
                                && errors.contains(&(index as u64))
                                && is_unlucky(&spec, &lead_in, &bits)),
                        "{spec:?} after {kind}: {errors:?} for {index}"
                    );
                }
            }
        }
    }
}

#[test]
fn after_a_constant_line_any_visible_error_is_listed() {
    let mut rng = seeded(56);
    for (order, rule) in cases() {
        let spec = Spec::new(order, rule);
        let bits =
            take(&mut spec.generator_at(&spec.random_window(&mut rng)), 300 + lock_bits(&spec));
        for (level, place) in [0, 1].into_iter().flat_map(|level| (0..30).map(move |i| (level, i)))
        {
            let received = flipped(&bits, &[place]);
            // Or else it only makes the idle line longer.
            if received[..=place].contains(&(1 - level)) {
                let (line, index) = ([vec![level; 2000], received].concat(), 2000 + place);
                let (report, errors) = listing(&spec, &line);
                // The wrong bit can complete a stretch at another alignment.
                let is_stretch = || {
                    let mut stretches = stretches_in(&spec, &line).into_iter();
                    stretches.any(|bits| bits.contains(&index) && bits.len() >= spec.n() + 24)
                };
                assert!(
                    errors == [index as u64] || (report.slips == 1 && is_stretch()),
                    "{spec:?} after {level}: {report:?}"
                );
            }
        }
    }
}

#[test]
fn a_byte_or_word_from_a_pipeline_in_reset_is_idle() {
    let mut rng = seeded(49);
    for (order, rule) in cases() {
        let spec = Spec::new(order, rule);
        for bits in stretches(&spec, 2 * lock_bits(&spec), &mut rng) {
            for (level, width) in
                [8, 9, 10, 16, 20, 32, 64].into_iter().flat_map(|w| [(0, w), (1, w)])
            {
                let line = [&vec![level; width][..], &bits].concat();
                // A run that takes the place of position 0's, but for one bit, is an error in that.
                let first = take(&mut spec.generator(), line.len());
                if [0, 1]
                    .iter()
                    .any(|&flip| differences(&invert_if(flip == 1, &first), &line).len() == 1)
                {
                    continue;
                }
                let report = feed(&mut checker(&spec), &line);
                assert!(is_clean(report), "{spec:?} after {width} of {level}: {report:?}");
                assert!(report.bits_checked >= bits.len() as u64, "{spec:?}");

                let place = (width + 2..).find(|&place| line[width..place].contains(&(1 - level)));
                let (place, line) = (place.unwrap(), flipped(&line, &[place.unwrap()]));
                let (_, errors) = listing(&spec, &line);
                let is_idle = || idle_lines(&spec, &line).iter().any(|idle| idle.contains(&place));
                assert!(
                    errors == [place as u64] || (errors.is_empty() && is_idle()),
                    "{spec:?} after {width} of {level}: {errors:?}"
                );
            }
        }
    }
    let spec = Spec::new(31, Rule::Balanced);
    let line = [&[0; 7][..], &take(&mut spec.generator_at(&[1; 31]), 1000)].concat();
    assert!(feed(&mut checker(&spec), &line).bit_errors > 0);
}

#[test]
fn a_fault_before_the_first_lock_is_no_lead_in() {
    let mut rng = seeded(57);
    for (order, rule) in cases().into_iter().filter(|&(order, _)| order > 3) {
        let spec = Spec::random(order, rule, &mut rng);
        let (n, length) = (spec.n(), 2 * lock_bits(&spec));
        for bits in stretches(&spec, 2 * length, &mut rng) {
            let (short, long) = (rng.usize(60..100), 3 * n + 40 + rng.usize(..2 * n));
            let elsewhere = take(&mut spec.generator_at(&spec.random_window(&mut rng)), long);
            let noise = random_bits(100 * n.max(16), &mut rng);
            let later = take(&mut spec.generator_at(&bits[..n]), short + noise.len() + length);
            let mut lines = vec![
                [&bits[..short], &bits[short + 1..]].concat(),
                [&bits[..short], &bits[short - 3..]].concat(),
                [&bits[..long], &[1, 1, 0], &bits[long..]].concat(),
                [&invert_if(true, &bits[..long]), &bits[long..]].concat(),
            ];
            if order > 16 {
                lines.push([&elsewhere[..], &bits].concat());
            }
            if order < 128 {
                lines.push([&later[..short], &noise, &later[short + noise.len()..]].concat());
            }
            for (kind, line) in lines.iter().enumerate() {
                // A slip inside a constant run leaves a true stretch of the pattern, or an idle start.
                let last = spec.window_before(&line[line.len() - n..], line.len() - n);
                if countable(&take(&mut spec.generator_at(&last), line.len()), line).is_empty() {
                    continue;
                }
                let report = feed(&mut checker(&spec), line);
                // Where the pattern is itself an idle line, only the promise holds.
                let is_idle = || {
                    let start = (report.bits_seen - report.bits_checked) as usize;
                    idle_lines(&spec, line)
                        .iter()
                        .any(|idle| idle.start < start && idle.len() >= 32)
                        && !lead_in_holds_a_stretch(&spec, line)
                };
                assert!(
                    report.locked && (!is_clean(report) || is_idle()),
                    "{spec:?}, fault {kind}: {report:?}"
                );
            }
        }
    }
}

#[test]
fn a_slip_before_the_first_lock_is_measured() {
    let mut rng = seeded(58);
    for (order, rule) in cases().into_iter().filter(|&(order, _)| order > 12) {
        let spec = Spec::random(order, rule, &mut rng);
        let bits =
            take(&mut spec.generator_at(&spec.random_window(&mut rng)), 2 * lock_bits(&spec));
        let cut = 4 * spec.n();
        let sent = [&bits[..cut], &bits[cut + 2..]].concat();
        let received = flipped(&sent, &[0]);
        let ((report, errors), expected) = (listing(&spec, &received), countable(&sent, &received));
        assert_eq!((&errors, report.slips, report.bits_dropped), (&expected, 1, 2), "{spec:?}");
        assert_eq!(report.bits_checked + report.idle_bits, report.bits_seen, "{spec:?}");
    }
}

/// So short a period is also an idle word, but a stretch of it is no lead-in.
#[test]
fn a_short_period_before_a_slip_and_a_burst_is_the_pattern() {
    let mut rng = seeded(39);
    for (order, rule) in orders_and_rules([3, 4]).into_iter().cycle().take(300) {
        let spec = Spec::random(order, rule, &mut rng);
        let mut line = stretch(&spec, 600, &mut rng);
        let start = rng.usize(60..70);
        line.remove(start);
        line[start..start + 60].copy_from_slice(&random_bits(60, &mut rng));
        let report = feed(&mut checker(&spec), &line);
        assert!(!is_clean(report), "{spec:?}: {report:?}");
    }
}
