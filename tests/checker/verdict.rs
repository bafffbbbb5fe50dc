//! What passes, what fails, and the bound on the error rate.

use crate::{channel::*, common::*, promise::*};
use crseq::{
    Error,
    Failure::{self, *},
    Rule, error_rate_bound,
};

fn failures(spec: &Spec, bits: &[u8], max_error_rate: f64) -> Vec<Failure> {
    let mut checker = checker(spec);
    feed(&mut checker, bits);
    let verdict = checker.verdict(max_error_rate, 0.95).unwrap();
    assert_eq!(verdict.passed(), verdict.failures().count() == 0);
    verdict.failures().collect()
}

#[test]
fn each_fault_has_its_failure() {
    let mut rng = seeded(90);
    for rule in RULES {
        let spec = Spec::new(31, rule);
        let (bits, noise) = (stretch(&spec, 100_000, &mut rng), random_bits(5000, &mut rng));
        let (wrong, slipped) = (flipped(&bits, &[7000]), [&bits[..900], &bits[903..]].concat());
        for (line, limit, expected) in [
            (&bits, 0.0, &[][..]),
            (&invert_if(true, &bits), 3e-5, &[]),
            (&bits, 2.9e-5, &[TooShort]),
            (&wrong, 0.0, &[Errors]),
            (&wrong, 0.9e-5, &[Errors]),
            (&wrong, 1e-5, &[TooShort]),
            (&wrong, 4.8e-5, &[]),
            (&vec![], 0.0, &[NotFound]),
            (&noise, 1.0, &[NotFound]),
            (&slipped, 1.0, &[Slipped]),
            (&[&bits[..], &noise].concat(), 1.0, &[LockLost]),
            (
                &[&noise[..], &flipped(&slipped, &[7000])].concat(),
                0.0,
                &[Slipped, Unchecked, Errors],
            ),
        ] {
            assert_eq!(failures(&spec, line, limit), expected, "{rule} within {limit}");
        }
    }
}

#[test]
fn only_256_bits_outside_an_idle_lead_in_may_go_unchecked() {
    let mut rng = seeded(91);
    let sizes = [(15, Rule::Pcr3), (31, Rule::Balanced), (31, Rule::Pcr3), (129, Rule::Pcr4)];
    for (order, rule) in sizes {
        let spec = Spec::new(order, rule);
        let bits = take(&mut spec.generator_at(&spec.random_window(&mut rng)), 100_000);
        let control = [digits("1000011110"), vec![0; 56]].concat();
        let words = [
            vec![0],
            vec![1, 0],
            random_bits(80, &mut rng),
            control,
            random_bits(spec.n(), &mut rng),
        ];
        for (word, idle) in
            words.iter().flat_map(|word| [0, 1000, 300_000].map(|idle| (word, idle)))
        {
            let idle = repeated(word, idle);
            for (count, expected) in
                [(0, &[][..]), (240, &[]), (300, &[Unchecked]), (44_000, &[Unchecked])]
            {
                let noise = random_bits(count, &mut rng);
                let (early, late) = noise.split_at(count / 2);
                let lines = [[&noise[..], &idle, &[]], [&[], &idle, &noise], [early, &idle, late]];
                for line in lines.map(|lead_in| [&lead_in.concat()[..], &bits].concat()) {
                    let (mut cut, size) = (checker(&spec), rng.usize(1..3000));
                    line.chunks(size).for_each(|piece| _ = feed(&mut cut, piece));
                    let found: Vec<_> = cut.verdict(0.0, 0.95).unwrap().failures().collect();
                    // A word of n bits is nearly the pattern already, and noise can make it a stretch.
                    let is_unlucky = || !found.is_empty() && lead_in_holds_a_stretch(&spec, &line);
                    assert!(
                        found == expected || is_unlucky(),
                        "{spec:?}: {count} and {} of {word:?}: {found:?}",
                        idle.len()
                    );
                    assert_eq!(failures(&spec, &line, 0.0), found);
                }
            }
        }
    }
}

#[test]
fn the_limit_on_unchecked_bits_is_exact() {
    let (spec, mut rng) = (Spec::new(31, Rule::Balanced), seeded(92));
    for (count, expected) in [(256, &[][..]), (257, &[Unchecked])] {
        let mut line = stretch(&spec, 2000, &mut rng);
        add_noise(&mut line[..count - 4], 0.5, &mut rng);
        add_noise(&mut line[count - 4..count], 1.0, &mut rng);
        // A constant run at the very start would be idle.
        line[1] = 1 - line[0];
        assert_eq!(failures(&spec, &line, 0.0), expected);
    }
}

/// The means come from summing the distribution's terms to 30 digits.
#[test]
fn the_bound_is_the_poisson_limit() {
    for (errors, confidence, mean) in [
        (0, 0.95, 2.99573227),
        (0, 0.999999, 13.8155106),
        (0, 1e-6, 1.0000005e-6),
        (1, 0.95, 4.74386452),
        (2, 0.5, 2.67406031),
        (10, 0.99, 20.1446802),
        (100, 0.9, 114.074537),
        (4_483, 0.95, 4594.70938),
        (1_000_000, 0.95, 1001646.42),
        (u64::MAX / 2, 0.95, 9.22337204e18),
    ] {
        let bound = error_rate_bound(errors, u64::MAX, confidence).unwrap() * u64::MAX as f64;
        assert!((bound / mean - 1.0).abs() < 1e-7, "{errors} at {confidence}: {bound}");
    }
    assert_eq!(error_rate_bound(1, 2, 0.95), Ok(1.0));
    for errors in [0, 1, 10_000, u64::MAX / 2] {
        let bounds = [f64::MIN_POSITIVE, 0.5, 1.0 - f64::EPSILON / 2.0]
            .map(|confidence| error_rate_bound(errors, u64::MAX, confidence).unwrap());
        assert!(0.0 <= bounds[0] && bounds[0] < bounds[1] && bounds[1] < bounds[2], "{bounds:?}");
    }
}

#[test]
fn limits_that_mean_nothing_are_refused() {
    let checker = checker(&Spec::new(31, Rule::Balanced));
    for bad in [f64::NAN, -1e-9, 1.1, f64::INFINITY] {
        assert_eq!(checker.verdict(bad, 0.95), Err(Error::ErrorRateOutOfRange));
    }
    for bad in [f64::NAN, 0.0, 1.0, 95.0] {
        assert_eq!(checker.verdict(0.0, bad), Err(Error::ConfidenceOutOfRange));
        assert_eq!(error_rate_bound(0, 1, bad), Err(Error::ConfidenceOutOfRange));
    }
    assert_eq!(error_rate_bound(0, 0, 0.95), Err(Error::CountOutOfRange));
    assert_eq!(error_rate_bound(3, 2, 0.95), Err(Error::CountOutOfRange));
}
