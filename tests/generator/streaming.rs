//! Any mix of reads, from any window, gives the rule's stream.

use crate::common::*;
use crseq::{Format, Kernel, Rule};
use fastrand::Rng;

const WORD_EDGES: [u32; 12] = [127, 128, 129, 255, 256, 257, 511, 512, 513, 1023, 4094, 4095];

fn assert_kernels_follow_the_rule(spec: &Spec, window: &[u8], count: usize) {
    let expected = spec.reference_at(window).take(count);
    for kernel in Kernel::available() {
        let mut generator = spec.generator_at(window);
        generator.set_kernel(kernel).unwrap();
        assert_same(&take(&mut generator, count), &expected, (spec, kernel, text(window)));
    }
}

#[test]
fn random_windows_follow_the_rule() {
    let mut rng = Rng::with_seed(2);
    for (order, rule) in orders_and_rules((2..=67).chain(WORD_EDGES)) {
        for _ in 0..if order < 100 { 6 } else { 1 } {
            let spec = Spec::random(order, rule, &mut rng);
            let density = rng.u8(32..224);
            let window: Vec<_> = (0..order).map(|_| u8::from(rng.u8(..) < density)).collect();
            let window = if spec.has_window(&window) { window } else { vec![1; spec.n()] };
            assert_kernels_follow_the_rule(&spec, &window, 40_000);
        }
    }
}

#[test]
fn stretches_through_joins_constant_words_and_periodic_blocks_follow_the_rule() {
    let mut rng = Rng::with_seed(3);
    for (order, rule) in orders_and_rules((9..=65).chain([127, 129, 513])) {
        let spec = Spec::random(order, rule, &mut rng);
        for window in spec.edge_windows(&mut rng) {
            assert_kernels_follow_the_rule(&spec, &window, 4 * spec.n());
            // Long enough to be in a later leaf than the one that the stream started in.
            let lead = rng.usize(1..if order < 64 { 12_000 } else { 1000 });
            let start = spec.window_before(&window, lead);
            assert_kernels_follow_the_rule(&spec, &start, lead + 3000);
        }
    }
}

#[test]
fn every_window_near_the_join_is_a_good_start() {
    let mut rng = Rng::with_seed(4);
    for order in [13, 15, 17, 21, 27, 31, 33, 45, 63] {
        for _ in 0..4 {
            let spec = Spec::random(order, Rule::Pcr3, &mut rng);
            for last in [0, 1] {
                let join = [digits(spec.join.as_ref().unwrap()), vec![last]].concat();
                let start = spec.window_before(&join, 3 * spec.n());
                let bits = spec.reference_at(&start).take(12 * spec.n());
                for rest in (0..6 * spec.n()).map(|skipped| &bits[skipped..]) {
                    let mut generator = spec.generator_at(&rest[..spec.n()]);
                    assert_same(&take(&mut generator, rest.len()), rest, &spec);
                }
            }
        }
    }
}

#[test]
fn any_mix_of_calls_gives_one_stream() {
    let mut rng = Rng::with_seed(5);
    let orders = [2, 3, 4, 5, 9, 12, 13, 15, 16, 17, 21, 27, 31, 32, 33, 45, 63, 64, 65, 127, 129];
    let kernels: Vec<_> = Kernel::available().collect();
    for (order, rule) in orders_and_rules(orders) {
        let spec = Spec::random(order, rule, &mut rng);
        let (mut generator, mut reference, mut invert) = (spec.generator(), spec.reference(), 0);
        for call in 0..200 {
            let context = (&spec, call);
            match rng.u8(..40) {
                0 => {
                    reference.window = spec.random_window(&mut rng);
                    let ones_after = [reference.window.clone(), vec![1; 9]].concat();
                    generator.set_window(&pack(&ones_after)).unwrap();
                }
                1 => {
                    generator.reset();
                    reference = spec.reference();
                }
                2 | 3 => {
                    invert ^= 1;
                    generator.set_inverted(invert == 1);
                }
                4 | 5 => generator.set_kernel(*rng.choice(&kernels).unwrap()).unwrap(),
                6 => generator = generator.clone(),
                7..15 => assert_eq!(u8::from(generator.next_bit()), reference.next_bit() ^ invert),
                _ => {
                    let format = rng.choice(FORMATS).unwrap();
                    let scale = 1 << rng.u32(..16);
                    let count = rng.usize(..=scale) & !usize::from(format == Format::Pam4Gray);
                    let bits: Vec<_> = reference.take(count).iter().map(|b| b ^ invert).collect();
                    // The offset misaligns the buffer, and the guard bytes must survive.
                    let offset = rng.usize(..8);
                    let expected =
                        [vec![0xa5; offset], encode(format, &bits), vec![0xa5; 80]].concat();
                    let mut buffer = vec![0xa5; expected.len()];
                    generator.fill_as(format, count, &mut buffer[offset..]).unwrap();
                    assert_same(&buffer, &expected, (context, format, count));
                }
            }
            assert_same(&window_of(&generator), &pack(&reference.window), context);
        }
    }
}

#[test]
fn lengths_around_a_period_leave_the_right_state() {
    for (order, rule) in orders_and_rules([2, 3, 5, 8, 13, 15, 16, 17]) {
        let spec = Spec::new(order, rule);
        let length = spec.period() as usize;
        let period = spec.reference().take(length);
        let stream =
            |from, count| period.iter().copied().cycle().skip(from).take(count).collect::<Vec<_>>();
        for count in [length - 1, length, length + 1, 3 * length, 400_003] {
            for lead in [0, 3] {
                let (mut generator, mut packed) = (spec.generator(), vec![0; count.div_ceil(8)]);
                take(&mut generator, lead);
                generator.fill_as(Format::PackedMsb, count, &mut packed).unwrap();
                assert_same(&packed, &pack(&stream(lead, count)), (&spec, count));
                assert_same(&take(&mut generator, 99), &stream(lead + count, 99), (&spec, count));
                assert_eq!(generator.tell(), Ok(((lead + count + 99) % length) as u64));
            }
        }
    }
}

#[cfg(feature = "std")]
#[test]
fn a_fill_that_bypasses_the_cache_equals_small_fills() {
    let mut generator = Spec::new(31, Rule::Pcr3).generator();
    generator.next_bit();
    let (mut whole, mut part) = (vec![0; (64 << 20) + 78], [0; 5000]);
    let mut parallel = whole.clone();
    generator.clone().fill(&mut whole[1..]);
    generator.clone().fill_parallel(2, &mut parallel[1..]);
    assert!(whole == parallel);
    for expected in whole[1..].chunks(part.len()) {
        generator.fill(&mut part);
        assert!(part.starts_with(expected));
    }
}

#[test]
fn a_reset_in_mid_byte_starts_again() {
    for (order, rule) in orders_and_rules([5, 31, 65]) {
        let spec = Spec::new(order, rule);
        let (mut generator, expected) = (spec.generator(), spec.reference().take(200));
        for lead in 1..20 {
            take(&mut generator, lead);
            generator.reset();
            assert_same(&take(&mut generator, 200), &expected, &spec);
        }
    }
}

#[test]
fn interleaved_generators_are_independent() {
    let specs = [Spec::new(31, Rule::Pcr3), Spec::new(31, Rule::Pcr3), Spec::new(23, Rule::Pcr4)];
    let mut pairs = specs.map(|spec| (spec.generator(), spec.reference()));
    let mut rng = Rng::with_seed(6);
    for _ in 0..300 {
        let ((generator, reference), count) = (&mut pairs[rng.usize(..3)], rng.usize(..3000));
        assert_same(&take(generator, count), &reference.take(count), count);
    }
}

#[test]
fn samples_decode_to_the_bits_that_they_encode() {
    let mut rng = Rng::with_seed(7);
    for format in FORMATS {
        for count in (0..200).filter(|count| format != Format::Pam4Gray || count % 2 == 0) {
            let bits = random_bits(count, &mut rng);
            let (samples, packed) = (encode(format, &bits), pack(&bits));
            let (mut encoded, mut decoded) = (vec![0xff; samples.len()], vec![0xff; packed.len()]);
            format.encode(&packed, count, &mut encoded).unwrap();
            format.decode(&samples, count, &mut decoded).unwrap();
            assert_eq!((encoded, decoded), (samples, packed), "{format:?}");
        }
    }
}
