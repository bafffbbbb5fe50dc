//! The balanced rule: its definition, its flips at every order, and its balance.

use crate::common::{
    rule::balanced::{Balanced, number},
    *,
};
use crseq::{Checker, Format, Kernel, Rule};
use fastrand::Rng;

fn orders() -> impl Iterator<Item = u32> {
    (9..=63).step_by(2)
}

fn bits_of(number: u64, count: usize) -> Vec<u8> {
    (0..count).map(|i| (number >> i) as u8 & 1).collect()
}

#[test]
fn the_vectors_of_the_definition_come_out() {
    for (order, first, later) in [
        (9, 0xff86abd7eec3bfa625f525771984d6b8u128, 0xc2e960634843ded3),
        (15, 0xff4f765047cf55f136cf12b3d4cf9c36, 0x984dc40dd5dd6d5d),
        (31, 0xffffc8fff55349ad6a0bdefdba9e8d63, 0xd8c983922271babb),
        (63, 0xffffffffc63a27266034941fe92c3afa, 0x6b26e77d22cbf1b9),
    ] {
        let spec = Spec::new(order, Rule::Balanced);
        let mut generator = spec.generator();
        assert_eq!(pack(&spec.reference().take(128)), first.to_be_bytes());
        assert_eq!(pack(&take(&mut generator, 128)), first.to_be_bytes());
        generator.seek(1_234_567_890).unwrap();
        assert_eq!(generator.next_bits(64), Ok(later));
    }
}

#[test]
fn every_polynomial_is_primitive() {
    for order in orders() {
        let (p, k) = (Balanced::new(order as usize).p, (order - 5) / 2);
        let times = |left: u64, right: u64| {
            (0..k).rev().fold(0, |sum: u64, i| {
                (sum << 1) ^ (p * (sum >> (k - 1))) ^ (left * ((right >> i) & 1))
            })
        };
        let x_to_the = |exponent: u64| {
            (0..k).rev().fold(1, |power, i| times(times(power, power), 1 << ((exponent >> i) & 1)))
        };
        let period = (1u64 << k) - 1;
        let small = (1..=period.isqrt()).filter(|divisor| period % divisor == 0);
        for divisor in small.flat_map(|divisor| [divisor, period / divisor]) {
            assert_eq!(x_to_the(divisor) == 1, divisor == period, "order {order}");
        }
    }
}

/// Windows whose steps flip: both sides of the link, the join and some gates, and their mirrors.
fn flipping_windows(spec: &Spec, rng: &mut Rng) -> Vec<Vec<u8>> {
    let (n, rule) = (spec.n(), Balanced::new(spec.n()));
    let mut tails = vec![bits_of(rule.link, n - 1), bits_of(rule.motif >> 1, n - 1)];
    tails.push(digits(spec.join.as_ref().unwrap()));
    for _ in 0..2 {
        // Any first k bits go on to a gate in one way.
        let (k, mut tail) = ((n - 5) / 2, tails[1].clone());
        let mut change = random_bits(k, rng);
        for i in 0..n - 1 - k {
            change.push((1..=k).fold(0, |sum, j| sum ^ ((rule.p >> j) as u8 & change[i + k - j])));
        }
        tail.iter_mut().zip(change).for_each(|(bit, change)| *bit ^= change);
        assert!(rule.is_at_gate(number(&tail)));
        tails.push(tail);
    }
    let tails = tails.into_iter().flat_map(|tail| [cr(&tail), tail]);
    tails.flat_map(|tail| [0, 1].map(|first| [vec![first], tail.clone()].concat())).collect()
}

#[test]
fn streams_seeks_and_locates_agree_with_the_rule_across_every_kind_of_flip() {
    let mut rng = Rng::with_seed(30);
    for order in orders() {
        let spec = Spec::random(order, Rule::Balanced, &mut rng);
        let (n, last, mut reference) = (spec.n(), u64::MAX >> (64 - order), spec.reference());
        for window in flipping_windows(&spec, &mut rng) {
            // Long enough, now and then, for a fill that works in the caller's buffer.
            let lead =
                if rng.u8(..10) == 0 { rng.usize(34_000..70_000) } else { rng.usize(20..200) };
            let mut generator = spec.generator();
            let flip = generator.locate(&pack(&window), n).unwrap();
            let start = flip.wrapping_sub(lead as u64) & last;
            generator.seek(start).unwrap();
            reference.window = take(&mut generator, n);
            let expected = reference.take((2 * lead + 2 * n).next_multiple_of(8));
            assert_eq!(expected[lead..][..n], window, "{spec:?}");

            for kernel in Kernel::available() {
                let (context, mut bytes) = ((&spec, kernel, start), vec![0; expected.len() / 8]);
                generator.set_kernel(kernel).unwrap();
                generator.seek(start).unwrap();
                generator.fill(&mut bytes);
                assert_same(&bytes, &pack(&expected), context);
                generator.set_window(&bytes).unwrap();
                assert_same(&take(&mut generator, expected.len()), &expected, context);
                for offset in [lead - 16, lead - 1, lead, lead + 1, lead + 2, lead + 17] {
                    let (position, bits) = ((start + offset as u64) & last, &expected[offset..]);
                    assert_eq!(
                        generator.locate(&pack(&bits[..2 * n]), 2 * n),
                        Ok(position),
                        "{context:?}"
                    );
                    generator.seek(position).unwrap();
                    assert_same(&take(&mut generator, 2 * n), &bits[..2 * n], context);
                }
            }
        }
    }
}

#[test]
fn large_fills_follow_the_rule_at_any_alignment_and_polarity() {
    let mut rng = Rng::with_seed(31);
    for order in orders() {
        let spec = Spec::random(order, Rule::Balanced, &mut rng);
        let window = random_bits(spec.n(), &mut rng);
        // Past the period of the linear part up to order 43, so that it is copied.
        let expected = spec.reference_at(&window).take(760_000);
        for kernel in Kernel::available() {
            let (mut generator, mut done) = (spec.generator_at(&window), 0);
            generator.set_kernel(kernel).unwrap();
            for size in [rng.usize(1000..12_000), 70_000, rng.usize(9000..12_000)] {
                let (invert, offset) = (rng.u8(..2), rng.usize(..64));
                done += take(&mut generator, rng.usize(..20)).len();
                generator.set_inverted(invert == 1);
                let mut buffer = vec![0xa5; offset + size + 80];
                let format = *rng.choice(&[Format::PackedMsb, Format::PackedLsb]).unwrap();
                generator.fill_as(format, 8 * size, &mut buffer[offset..]).unwrap();
                let bits: Vec<_> =
                    expected[done..][..8 * size].iter().map(|b| b ^ invert).collect();
                let guarded = [vec![0xa5; offset], encode(format, &bits), vec![0xa5; 80]].concat();
                assert_same(&buffer, &guarded, (&spec, kernel));
                done += 8 * size;
            }
            let start = generator.locate(&pack(&window), spec.n()).unwrap();
            assert_eq!(generator.tell(), Ok((start + done as u64) & (u64::MAX >> (64 - order))));
        }
    }
}

/// Large clean stretches are compared where they lie, on a path of their own.
#[test]
fn a_checker_finds_one_wrong_bit_anywhere_in_a_large_buffer() {
    let mut rng = Rng::with_seed(32);
    for order in [17, 23, 27, 29, 31, 37, 63] {
        let (spec, mut line) = (Spec::new(order, Rule::Balanced), vec![0; 80_000]);
        let mut generator = spec.generator();
        let gate =
            generator.locate(&pack(&bits_of(Balanced::new(spec.n()).motif, spec.n())), spec.n());
        let near_flips = (400_000..400_100).chain(640_000 - 800..640_000 - 600);
        let wrong: Vec<_> = near_flips.chain((0..100).map(|_| rng.usize(2000..630_000))).collect();
        for index in wrong {
            let inverted = rng.bool();
            generator.seek(gate.unwrap().wrapping_sub(400_000)).unwrap();
            generator.set_inverted(inverted);
            generator.fill(&mut line);
            line[index / 8] ^= 0x80 >> (index % 8);
            let mut checker = Checker::new(order, Rule::Balanced, None).unwrap();
            checker.feed(Format::PackedMsb, 8 * line.len(), &line).unwrap();
            let report = checker.report();
            let found = (report.locked, report.inverted, report.bit_errors, report.slips);
            assert_eq!(found, (true, inverted, 1, 0), "order {order}, bit {index}");
        }
    }
}

#[test]
fn whole_periods_keep_their_balance() {
    // The order, the span of the running sum, and the commoner bit's count in the worst 1,024 bits
    // that start at a multiple of 64.
    for (order, span, worst) in [(13, 49, 530), (15, 104, 535), (17, 209, 546)] {
        let mut generator = Spec::new(order, Rule::Balanced).generator();
        let bits = take(&mut generator, (1 << order) + 1024);
        let (mut sum, mut least, mut most) = (0i64, 0, 0);
        for &bit in &bits[..1 << order] {
            sum += 2 * i64::from(bit) - 1;
            (least, most) = (least.min(sum), most.max(sum));
        }
        let ones: Vec<usize> =
            bits.chunks(64).map(|word| word.iter().map(|&bit| usize::from(bit)).sum()).collect();
        let commoner = ones
            .windows(16)
            .map(|words| words.iter().sum::<usize>())
            .map(|ones| ones.max(1024 - ones));
        assert_eq!((most - least, commoner.max().unwrap()), (span, worst), "order {order}");
    }
}
