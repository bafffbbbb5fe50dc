//! The ways that only large buffers take, against small ones and against the truth.

use crate::{channel::*, common::*};
use crseq::{Format, Rule};

/// No piece of 100 bits is skimmed.
#[test]
fn dense_errors_leave_the_same_state_in_large_pieces_and_in_small() {
    let mut rng = seeded(120);
    let cases = cases().into_iter().filter(|case| matches!(case.1, Rule::Balanced | Rule::Prbs));
    for (order, rule) in cases.cycle().take(100) {
        let (spec, mut line) = (Spec::random(order, rule, &mut rng), Vec::new());
        for _ in 0..4 {
            let mut part = invert_if(rng.u8(..4) == 0, &stretch(&spec, 60_000, &mut rng));
            for stretch in part[1000..].chunks_mut(rng.usize(1000..30_000)) {
                add_noise(stretch, rng.choice([0.02, 0.03, 0.06, 0.1, 0.19]).unwrap(), &mut rng);
            }
            // An alternating line is still, and its errors stand if it is too short to end the lock.
            part.splice(30_000..30_200, repeated(&[0, 1], 200));
            line.extend(part);
        }
        let (mut large, mut small) = (checker(&spec), checker(&spec));
        let (mut listed, mut expected) = (Vec::new(), Vec::new());
        for piece in line.chunks(rng.usize(300..=20_000)) {
            piece.chunks(100).for_each(|bits| _ = feed_listing(&mut small, bits, &mut expected));
            assert_eq!(feed_listing(&mut large, piece, &mut listed), small.report(), "{spec:?}");
        }
        assert!(listed == expected && listed.len() > 1000, "{spec:?}");
    }
}

/// Some alignments of the balanced rule differ in only two bits of every 16.
#[test]
fn a_slip_that_makes_no_more_errors_than_a_noisy_line_is_found() {
    let (spec, mut rng, mut found) = (Spec::new(31, Rule::Balanced), seeded(121), 0);
    let sent = take(&mut spec.generator_at(&digits("0110100110010111001010001101011")), 8000);
    for pair in (0..u16::MAX).filter(|pair| pair.count_ones() == 2) {
        let change = |at: usize| sent[4000 + at] ^ (pair >> (at % 16)) as u8 & 1;
        for inverted in [false, true] {
            let window = invert_if(inverted, &(0..31).map(change).collect::<Vec<_>>());
            let near = invert_if(inverted, &take(&mut spec.generator_at(&window), 4000));
            let mut line = [&sent[..4000], &near].concat();
            if differences(&sent, &line).len() <= 4000 / 8 {
                add_noise(&mut line[1000..], 0.03, &mut rng);
                let report = feed(&mut checker(&spec), &line);
                assert_eq!((report.slips + report.lock_losses, report.inverted), (1, inverted));
                found += 1;
            }
        }
    }
    assert!(found > 0);
}

#[test]
fn a_large_buffer_with_the_low_bit_first_has_the_same_errors() {
    let mut rng = seeded(122);
    for (order, rule) in cases() {
        let spec = Spec::random(order, rule, &mut rng);
        let sent = invert_if(rng.bool(), &stretch(&spec, 2_000_000, &mut rng));
        let wrong: Vec<_> =
            (0..4).map(|part| 500_000 * part + rng.usize(400_000..500_000)).collect();
        let (mut checker, line) = (checker(&spec), flipped(&sent, &wrong));
        let size = rng.usize(100_000..1_000_000);
        for (count, piece) in (1..).zip(line.chunks(size)) {
            checker
                .feed(Format::PackedLsb, piece.len(), &encode(Format::PackedLsb, piece))
                .unwrap();
            let errors = wrong.iter().filter(|&&index| index < count * size).count() as u64;
            assert_eq!(outcome(checker.report()), (true, errors, 0, 0), "{spec:?}");
        }
        assert_eq!(checker.report().bits_seen, 2_000_000);
    }
}

/// The comparison in place ends within a word, some way before the end of the buffer.
#[test]
fn no_error_near_the_end_of_such_a_buffer_is_missed() {
    let mut rng = seeded(123);
    for (order, rule) in [(17, Rule::Balanced), (31, Rule::Balanced), (31, Rule::Prbs)].repeat(3) {
        let spec = Spec::random(order, rule, &mut rng);
        let sent = stretch(&spec, 200_000, &mut rng);
        let (mut locked, (first, rest)) = (checker(&spec), sent.split_at(rng.usize(2000..4000)));
        feed(&mut locked, first);
        let clean = encode(Format::PackedLsb, rest);
        for index in rest.len() - 1000..rest.len() {
            let (mut checker, mut line) = (locked.clone(), clean.clone());
            line[index / 8] ^= 1 << (index % 8);
            checker.feed(Format::PackedLsb, rest.len(), &line).unwrap();
            assert_eq!(outcome(checker.report()), (true, 1, 0, 0), "{spec:?} at {index}");
        }
    }
}
