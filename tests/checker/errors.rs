//! Counting errors, in any format and any chunks.

use crate::{channel::*, common::*};
use crseq::{Error, Format, Rule};

#[test]
fn each_flipped_bit_is_one_error() {
    let mut rng = seeded(30);
    for (order, rule) in cases() {
        for probability in [1e-4, 0.01, 0.03] {
            let spec = Spec::random(order, rule, &mut rng);
            let mut bits = invert_if(rng.bool(), &stretch(&spec, 200_000, &mut rng));
            let (mut checker, (first, rest)) =
                (checker(&spec), bits.split_at_mut(lock_bits(&spec)));
            let flipped = add_noise(rest, probability, &mut rng);
            let (locked, report) = (feed(&mut checker, first), feed(&mut checker, rest));
            assert_eq!(outcome(report), (true, flipped, 0, 0), "{spec:?} at {probability}");
            assert_eq!(report.bits_checked, locked.bits_checked + rest.len() as u64);
        }
    }
}

#[test]
fn an_error_in_the_last_bit_is_counted_at_once() {
    let (spec, mut rng) = (Spec::new(31, Rule::Pcr3), seeded(31));
    for length in 500..600 {
        let mut bits = stretch(&spec, length, &mut rng);
        bits[length - 1] ^= 1;
        assert_eq!(outcome(feed(&mut checker(&spec), &bits)), (true, 1, 0, 0));
    }
}

#[test]
fn a_burst_is_counted_bit_by_bit() {
    let mut rng = seeded(32);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let mut bits = stretch(&spec, 4 * lock_bits(&spec), &mut rng);
        let flipped = add_noise(&mut bits[lock_bits(&spec)..][..lock_bits(&spec)], 0.5, &mut rng);
        assert_eq!(outcome(feed(&mut checker(&spec), &bits)), (true, flipped, 0, 0), "{spec:?}");
    }
}

#[test]
fn a_lost_lock_keeps_the_errors_of_a_long_noisy_run() {
    let (spec, mut rng) = (Spec::new(515, Rule::Pcr3), seeded(33));
    let mut bits = stretch(&spec, 2_000_000, &mut rng);
    add_noise(&mut bits[10_000..], 0.02, &mut rng);
    let report = feed(&mut checker(&spec), &[bits, vec![0; 50_000]].concat());
    assert_eq!((report.locked, report.lock_losses), (false, 1));
    assert!((1_800_000..2_000_000).contains(&report.bits_checked), "{report:?}");
    assert!((report.bit_errors as f64 / report.bits_checked as f64 - 0.02).abs() < 0.001);
}

#[test]
fn the_report_does_not_depend_on_chunks_or_formats() {
    let mut rng = seeded(34);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let mut line = Vec::new();
        for _ in 0..30 {
            let mut part = stretch(&spec, 2 * rng.usize(..4 * lock_bits(&spec)), &mut rng);
            add_noise(&mut part, rng.choice([0.0, 0.0, 1e-3, 0.02, 0.5, 1.0]).unwrap(), &mut rng);
            line.extend(part);
        }
        let (mut chunked, mut single, mut rest) = (checker(&spec), checker(&spec), &line[..]);
        while !rest.is_empty() {
            let (format, scale) = (rng.choice(FORMATS).unwrap(), 1 << rng.u32(..15));
            let count =
                rng.usize(..=scale).min(rest.len()) & !usize::from(format == Format::Pam4Gray);
            chunked.feed(format, count, &encode(format, &rest[..count])).unwrap();
            rest[..count].iter().for_each(|&bit| single.feed(Format::Byte, 1, &[bit]).unwrap());
            assert_eq!(chunked.report(), single.report(), "{spec:?}");
            rest = &rest[count..];
        }
        let mut whole = checker(&spec);
        assert_eq!(feed(&mut whole, &line), chunked.report(), "{spec:?}");
        assert_eq!(
            (whole.position(), whole.last_slip()),
            (chunked.position(), chunked.last_slip())
        );
        assert!(whole.report().slips + whole.report().lock_losses > 0, "{spec:?}");
    }
}

/// Fed bit by bit, each error goes the slow way. The clean stretch is compared in a third.
#[test]
fn errors_are_counted_alike_a_vector_and_a_bit_at_a_time() {
    let mut rng = seeded(37);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let sent = invert_if(rng.bool(), &stretch(&spec, 1_500_000, &mut rng));
        let mut line = sent.clone();
        let rates = [1e-4, 1e-3, 1e-2, 0.03].repeat(2);
        for (part, rate) in line[lock_bits(&spec)..].chunks_mut(40_000).zip(rates) {
            add_noise(part, rate, &mut rng);
        }
        line[1_499_000] ^= 1;
        let (mut cut, mut single) = (checker(&spec), checker(&spec));
        let (report, errors) = listing(&spec, &line);
        assert!(errors == differences(&sent, &line), "{spec:?}");
        line.chunks(rng.usize(1000..70_000)).for_each(|piece| _ = feed(&mut cut, piece));
        line.iter().for_each(|&bit| single.feed(Format::PackedMsb, 1, &[bit << 7]).unwrap());
        assert_eq!([cut.report(), single.report()], [report; 2], "{spec:?}");
    }
}

#[test]
fn nrz_samples_are_sliced_at_zero() {
    let (spec, mut rng) = (Spec::new(15, Rule::Pcr3), seeded(35));
    let bits = stretch(&spec, 3000, &mut rng);
    let expected = feed(&mut checker(&spec), &bits);
    let mut samples = |zeros: [&[u8]; 3], ones: [&[u8]; 3]| -> Vec<u8> {
        bits.iter()
            .flat_map(|&bit| [zeros, ones][usize::from(bit)][rng.usize(..3)])
            .copied()
            .collect()
    };
    let words = [0, -1, i16::MIN, 1, 256, i16::MAX].map(i16::to_ne_bytes);
    let floats = [0.0, -0.0, f32::NEG_INFINITY, 1e-40, 0.3, f32::INFINITY].map(f32::to_ne_bytes);
    let streams = [
        (Format::NrzI8, samples([&[0], &[0x80], &[0xff]], [&[1], &[2], &[0x7f]])),
        (
            Format::NrzI16,
            samples([&words[0], &words[1], &words[2]], [&words[3], &words[4], &words[5]]),
        ),
        (
            Format::NrzF32,
            samples([&floats[0], &floats[1], &floats[2]], [&floats[3], &floats[4], &floats[5]]),
        ),
    ];
    for (format, data) in streams {
        let mut checker = checker(&spec);
        checker.feed(format, bits.len(), &data).unwrap();
        assert_eq!(checker.report(), expected, "{format:?}");
    }
}

#[test]
fn an_invalid_symbol_refuses_the_whole_call() {
    let (spec, mut rng) = (Spec::new(31, Rule::Pcr3), seeded(36));
    let bits = stretch(&spec, 40_000, &mut rng);
    let nan = f32::NAN.to_ne_bytes();
    let symbols: [(_, &[u8]); 4] = [
        (Format::Byte, &[2]),
        (Format::Ascii, b"\n"),
        (Format::NrzF32, &nan),
        (Format::Pam4Gray, &[4]),
    ];
    for (format, symbol) in symbols {
        let mut checker = checker(&spec);
        let before = feed(&mut checker, &bits[..1000]);
        let mut data = encode(format, &bits[1000..]);
        let last = data.len() - symbol.len();
        assert_eq!(checker.feed(format, 39_000, &data[..last]), Err(Error::BufferTooSmall));
        data[last..].copy_from_slice(symbol);
        assert_eq!(checker.feed(format, 39_000, &data), Err(Error::InvalidSymbol));
        assert_eq!(checker.report(), before);
        assert_eq!(outcome(feed(&mut checker, &bits[1000..])), (true, 0, 0, 0));
    }
}
