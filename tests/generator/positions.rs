//! Seek, tell, locate and parallel fills.

use crate::common::*;
use crseq::{Error, Kernel, Rule};
use fastrand::Rng;

/// Those that have positions, and do not walk far to them.
fn seekable<const COUNT: usize>(orders: [u32; COUNT]) -> impl Iterator<Item = (u32, Rule)> {
    let all = orders_and_rules(orders).into_iter();
    all.filter(|&(order, rule)| rule.has_quick_positions(order) || order < 22)
}

#[test]
fn every_position_to_order_13_matches_the_period() {
    let mut rng = Rng::with_seed(10);
    for (order, rule) in orders_and_rules(2..=13) {
        for spec in [Spec::new(order, rule), Spec::random(order, rule, &mut rng)] {
            let bits = spec.reference().take(spec.period() as usize + spec.n() - 1);
            let mut generator = spec.generator();
            for (position, window) in (0..).zip(bits.windows(spec.n()).map(pack)) {
                assert_eq!(generator.locate(&window, spec.n()), Ok(position), "{spec:?}");
                generator.seek(position).unwrap();
                assert_eq!(window_of(&generator), window, "{spec:?} at {position}");
            }
        }
    }
}

#[test]
fn high_orders_agree_with_the_rule_and_the_mirror() {
    let mut rng = Rng::with_seed(11);
    let kernels: Vec<_> = Kernel::available().collect();
    for (order, rule) in seekable([15, 16, 21, 27, 31, 32, 33, 45, 55, 62, 63]) {
        let spec = Spec::random(order, rule, &mut rng);
        let (n, last, mut generator) = (spec.n(), spec.period() - 1, spec.generator());
        let mut positions = vec![0, last / 4, last / 2, last, rng.u64(..=last), rng.u64(..=last)];
        for window in spec.edge_windows(&mut rng) {
            positions.push(generator.locate(&pack(&window), n).unwrap());
            generator.seek(*positions.last().unwrap()).unwrap();
            assert_eq!(window_of(&generator), pack(&window), "{spec:?}");
        }
        for position in positions {
            generator.set_kernel(*rng.choice(&kernels).unwrap()).unwrap();
            let start = (position + spec.period() - 2 * n as u64) % spec.period();
            generator.seek(start).unwrap();
            let bits = take(&mut generator, 5 * n);
            assert_same(&bits, &spec.reference_at(&bits[..n]).take(5 * n), &spec);
            for offset in (0..4 * n).step_by(1 + n / 3) {
                let found = generator.locate(&pack(&bits[offset..]), 5 * n - offset);
                assert_eq!(found, Ok((start + offset as u64) % spec.period()), "{spec:?}");
            }
            if rule.is_cr() {
                generator.seek((start + 5 * n as u64).wrapping_neg()).unwrap();
                assert_same(&take(&mut generator, 5 * n), &cr(&bits), (&spec, start));
            }
        }
    }
}

#[test]
fn seeking_agrees_with_long_streams() {
    let mut rng = Rng::with_seed(12);
    for (order, start) in
        [(31, 0), (35, (1 << 32) - 999), (55, (1 << 53) + 1), (63, (1 << 62) - 999)]
    {
        for rule in [Rule::Pcr3, Rule::Plain] {
            let mut streamed = Spec::random(order, rule, &mut rng).generator();
            let mut sought = streamed.clone();
            streamed.seek(start).unwrap();
            streamed.fill(&mut vec![0; 3_000_001]);
            sought.seek(start + 24_000_008).unwrap();
            assert_eq!(window_of(&streamed), window_of(&sought), "{order} {rule:?}");
        }
    }
}

#[test]
fn tell_follows_any_mix_of_calls() {
    let mut rng = Rng::with_seed(13);
    for (order, rule) in seekable([3, 8, 15, 17, 31, 63]) {
        let spec = Spec::random(order, rule, &mut rng);
        let (mut generator, mut position) = (spec.generator(), 0u64);
        for _ in 0..60 {
            match rng.u8(..8) {
                0 => {
                    position = rng.u64(..);
                    generator.seek(position).unwrap();
                }
                1 => generator.set_window(&window_of(&generator)).unwrap(),
                2 => generator.set_inverted(rng.bool()),
                _ => {
                    let count = take(&mut generator, rng.usize(..100_000)).len();
                    position = position % spec.period() + count as u64;
                }
            }
            assert_eq!(generator.tell(), Ok(position % spec.period()), "{order} {rule:?}");
        }
    }
}

#[test]
fn locate_checks_every_bit_after_the_window() {
    for rule in RULES {
        let mut generator = Spec::new(15, rule).generator();
        generator.seek(32_700).unwrap();
        let mut bits = take(&mut generator, 150);
        generator.set_inverted(true);
        assert_eq!(generator.locate(&pack(&bits), 150), Ok(32_700));
        assert_eq!(generator.locate(&pack(&bits), 14), Err(Error::TooFewBits));
        assert_eq!(generator.locate(&pack(&bits), 153), Err(Error::BufferTooSmall));
        for wrong in 15..150 {
            bits[wrong] ^= 1;
            assert_eq!(generator.locate(&pack(&bits), wrong), Ok(32_700));
            assert_eq!(generator.locate(&pack(&bits), wrong + 1), Err(Error::NotInSequence));
            assert_eq!(generator.locate(&pack(&bits), 150), Err(Error::NotInSequence));
            bits[wrong] ^= 1;
        }
    }
}

#[test]
fn positions_past_their_limits_are_refused() {
    for (order, rule) in [(65, Rule::Pcr3), (33, Rule::Pcr4), (64, Rule::Plain)] {
        let mut generator = Spec::new(order, rule).generator();
        let window = window_of(&generator);
        assert_eq!(generator.seek(1), Err(Error::PositionLimit));
        assert_eq!(generator.tell(), Err(Error::PositionLimit));
        assert_eq!(generator.locate(&window, order as usize), Err(Error::PositionLimit));
        assert_eq!(window_of(&generator), window);
    }
}

#[test]
fn pcr4_has_positions_at_order_31() {
    let mut generator = Spec::new(31, Rule::Pcr4).generator();
    let bits = take(&mut generator, 100_000);
    generator.seek(99_000).unwrap();
    assert_same(&take(&mut generator, 1000), &bits[99_000..], "seek");
    assert_eq!(generator.locate(&pack(&cr(&bits)), 100_000), Ok((1 << 31) - 100_000));
}

#[cfg(feature = "std")]
#[test]
fn a_parallel_fill_equals_a_plain_one() {
    let mut rng = Rng::with_seed(14);
    let cases = [
        (3, Rule::Pcr3, 9 << 20),
        (25, Rule::Pcr3, 13 << 20),
        (31, Rule::Pcr3, 0),
        (31, Rule::Pcr3, 25 << 20),
        (30, Rule::Plain, 9 << 20),
        (63, Rule::Pcr3, 64 << 20),
        (21, Rule::Pcr4, 9 << 20),
        (15, Rule::Prbs, 9 << 20),
        (31, Rule::Prbs, 13 << 20),
        (58, Rule::Prbs, 64 << 20),
        (4095, Rule::Pcr3, 1000),
    ];
    for (order, rule, size) in cases {
        let spec = Spec::random(order, rule, &mut rng);
        let mut start = spec.generator_at(&random_bits(spec.n(), &mut rng));
        start.set_inverted(rng.bool());
        start.next_bit();
        let (mut serial, mut expected) = (start.clone(), vec![0; size + size % 7]);
        serial.fill(&mut expected);
        for threads in [0, 1, 3, u32::MAX] {
            let (mut parallel, mut buffer) = (start.clone(), vec![0; expected.len()]);
            parallel.fill_parallel(threads, &mut buffer);
            assert!(buffer == expected, "{spec:?} on {threads} threads");
            assert_eq!(parallel.tell(), serial.tell());
            assert_eq!(take(&mut parallel, 500), take(&mut serial.clone(), 500));
        }
    }
}
