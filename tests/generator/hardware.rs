//! Bus words, symbols and compares, on each kernel, against the plain successor rule.

use crate::common::*;
use crseq::{Checker, Error, Format, Generator, Integer, Kernel, Rule, WordFormat};
use fastrand::Rng;
use std::fmt::Debug;

/// A generator on each kernel, in mid-byte and perhaps inverted, and the bits that they will give.
struct Source {
    generators: Vec<Generator>,
    bits: Vec<u8>,
}

impl Source {
    fn new(order: u32, rule: Rule, count: usize, rng: &mut Rng) -> Self {
        let (spec, skipped, inverted) = (Spec::new(order, rule), rng.usize(..16), rng.bool());
        let (mut generator, mut reference) = (spec.generator(), spec.reference());
        generator.set_inverted(inverted);
        take(&mut generator, skipped);
        let bits = (0..skipped + count + 64).map(|_| reference.next_bit() ^ u8::from(inverted));
        let on = |kernel| {
            let mut generator = generator.clone();
            generator.set_kernel(kernel).unwrap();
            generator
        };
        Self {
            generators: Kernel::available().map(on).collect(),
            bits: bits.skip(skipped).collect(),
        }
    }

    /// `read` must move a generator on by exactly `count` bits.
    fn each(&self, count: usize, mut read: impl FnMut(&mut Generator)) {
        for mut generator in self.generators.iter().cloned() {
            read(&mut generator);
            assert_same(&take(&mut generator, 64), &self.bits[count..][..64], count);
        }
    }
}

fn number(bits: impl Iterator<Item = u8>) -> u64 {
    bits.fold(0, |number, bit| (number << 1) | u64::from(bit))
}

fn check_words<T: Integer + PartialEq + Debug>(cast: fn(u64) -> T, rng: &mut Rng) {
    let size = 8 * size_of::<T>();
    let source = Source::new(31, Rule::Prbs, 100_000, rng);
    for (width, lsb_first) in (1..=size).flat_map(|width| [(width, false), (width, true)]) {
        let long = rng.usize(60_000..100_000) / width;
        for count in [0, rng.usize(1..9), rng.usize(9..200), long] {
            let shift = rng.choice([0, size - width, rng.clone().usize(..=size - width)]).unwrap();
            let format = WordFormat::new(width as u32, shift as u32, lsb_first).unwrap();
            let words = |bits: &[u8], others: &mut dyn FnMut() -> u64| -> Vec<T> {
                let mask = (u64::MAX >> (64 - width)) << shift;
                let word = |bits: &[u8]| match lsb_first {
                    true => number(bits.iter().rev().copied()),
                    false => number(bits.iter().copied()),
                };
                bits.chunks(width)
                    .map(|bits| cast(word(bits) << shift | others() & !mask))
                    .collect()
            };
            let (sent, mut received) = (&source.bits[..count * width], source.bits.clone());
            let wrong: Vec<_> = (500..sent.len()).step_by(rng.usize(300..3000)).collect();
            wrong.iter().for_each(|&index| received[index] ^= 1);
            let expected = words(sent, &mut || 0);
            let received = words(&received[..sent.len()], &mut || rng.u64(..));
            source.each(sent.len(), |generator| {
                let mut filled = vec![cast(u64::MAX); count];
                generator.fill_words(format, &mut filled).unwrap();
                assert!(filled == expected, "{format:?} x {count} on {}", generator.kernel());
            });
            source.each(sent.len(), |generator| {
                let errors = generator.compare_words(format, &received);
                assert_eq!(errors, Ok(wrong.len() as u64), "{format:?} on {}", generator.kernel());
            });
            if count == long {
                let mut checker = Checker::new(31, Rule::Prbs, None).unwrap();
                let (early, late) = received.split_at(rng.usize(..count));
                [early, late].iter().for_each(|words| checker.feed_words(format, words).unwrap());
                let report = checker.report();
                let counts = (report.bits_checked, report.bit_errors, report.slips);
                assert_eq!(counts, (sent.len() as u64, wrong.len() as u64, 0), "{format:?}");
            }
        }
    }
}

#[test]
fn words_of_every_width_are_filled_compared_and_fed() {
    let rng = &mut seeded(1);
    check_words(|word| word as u8, rng);
    check_words(|word| word as i16, rng);
    check_words(|word| word as u32, rng);
    check_words(|word| word, rng);
}

#[cfg(feature = "std")]
#[test]
fn errors_in_words_are_listed_by_their_place_in_the_stream() {
    let (format, mut words) = (WordFormat::<u32>::new(20, 4, true).unwrap(), [0; 500]);
    Spec::new(31, Rule::Balanced).generator().fill_words(format, &mut words).unwrap();
    words[100] ^= 0xff00_004f;
    let (mut checker, mut errors) = (Checker::new(31, Rule::Balanced, None).unwrap(), Vec::new());
    checker.feed_words_listing(format, &words, &mut errors).unwrap();
    assert_eq!(errors, [2002]);
}

#[test]
fn each_symbol_copies_its_entry() {
    let rng = &mut seeded(2);
    let source = Source::new(23, Rule::Balanced, 300_000, rng);
    for bits in 1..=8 {
        for size in [1, 2, 3, 4, 6, 8, 16, 20, 32, 64, 65, 1000] {
            let table: Vec<_> = (0..size << bits).map(|_| rng.u8(..)).collect();
            let most = (300_000 / bits).min(400_000 / size);
            for count in [0, rng.usize(1..30), rng.usize(..most / 8), rng.usize(most / 2..most)] {
                let symbols = source.bits[..count * bits].chunks(bits);
                let entry =
                    |bits: &[u8]| &table[number(bits.iter().copied()) as usize * size..][..size];
                let expected =
                    [symbols.map(entry).collect::<Vec<_>>().concat(), vec![7; 99]].concat();
                // Vectors start at the edge of a cache line, wherever that falls in the buffer.
                let offset = rng.usize(..64);
                source.each(count * bits, |generator| {
                    let out = &mut vec![7; offset + expected.len()][offset..];
                    generator.fill_symbols(bits as u32, &table, count * bits, out).unwrap();
                    assert_same(out, &expected, (bits, size, count, generator.kernel()));
                });
            }
        }
    }
}

#[test]
fn compare_counts_every_wrong_bit_in_every_format() {
    let rng = &mut seeded(3);
    for (order, rule) in orders_and_rules([7, 31]).into_iter().chain([(65, Rule::Pcr3)]) {
        let source = Source::new(order, rule, 900_000, rng);
        for format in FORMATS {
            let long = if format == Format::PackedMsb { 900_000 } else { 100_000 };
            for (count, most) in [(0, 0), (64, 9), (long, 0), (long, 2), (long, 50), (long, long)] {
                let count = rng.usize(count / 2..=count) & !usize::from(format == Format::Pam4Gray);
                let mut received = source.bits[..count].to_vec();
                if most > 0 {
                    let wrong = (0..most).map(|_| rng.usize(..count)).chain([count - 1]);
                    wrong.for_each(|index| received[index] ^= 1);
                }
                let wrong = received.iter().zip(&source.bits).filter(|(a, b)| a != b).count();
                // The padding of a last byte is no part of the data.
                received.extend([1; 8]);
                let data = encode(format, &received);
                source.each(count, |generator| {
                    let errors = generator.compare(format, count, &data);
                    assert_eq!(errors, Ok(wrong as u64), "{rule} {order}: {count} as {format:?}");
                });
            }
        }
    }
}

#[test]
fn refusals_name_their_cause_and_change_nothing() {
    for (width, shift) in [(0, 0), (17, 0), (10, 7), (1, 16), (u32::MAX, 2), (2, u32::MAX)] {
        assert_eq!(WordFormat::<u16>::new(width, shift, false), Err(Error::WordDoesNotFit));
    }
    Source::new(31, Rule::Pcr3, 0, &mut seeded(4)).each(0, |generator| {
        let mut out = [7i16; 4];
        for (bits, length, count, error) in [
            (0, 1, 0, Error::SymbolBits),
            (9, 512, 9, Error::SymbolBits),
            (1, 0, 1, Error::TableSize),
            (1, 3, 1, Error::TableSize),
            (2, 6, 2, Error::TableSize),
            (2, 4, 3, Error::PartialWord),
            (1, 4, 3, Error::BufferTooSmall),
            (1, 4, usize::MAX / 2, Error::SizeOverflow),
        ] {
            assert_eq!(generator.fill_symbols(bits, &vec![1; length], count, &mut out), Err(error));
        }
        assert_eq!(out, [7; 4]);
        let late_fault = [vec![1; 50_000], vec![2]].concat();
        assert_eq!(generator.compare(Format::Byte, 50_001, &late_fault), Err(Error::InvalidSymbol));
        assert_eq!(generator.compare(Format::PackedMsb, 9, &[0]), Err(Error::BufferTooSmall));
    });
}
