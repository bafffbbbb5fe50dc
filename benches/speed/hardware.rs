//! Bus words, symbols and compares, all on PRBS31.

use crate::{BUFFER, BUFFER_BITS, Suite, common::Spec, harness::iter_prepared};
use criterion::Throughput::{Bits, BytesDecimal};
use crseq::{Checker, Format, Generator, Integer, Kernel, Rule, WordFormat};
use std::{
    ffi::{c_char, c_void},
    hint::black_box,
    ptr,
};

unsafe extern "C" {
    fn crseq_init(order: u32, rule: u32, join: *const c_char, out: *mut *mut c_void) -> i32;
    fn crseq_next_bits(generator: *mut c_void, count: u32, bits: *mut u64) -> i32;
}

pub fn run(suite: &mut Suite) {
    [1, 7].into_iter().for_each(|width| words(suite, width, |word| word as u8));
    words(suite, 10, |word| word as u16);
    [1, 20, 31].into_iter().for_each(|width| words(suite, width, |word| word as u32));
    [1, 40, 55, 63].into_iter().for_each(|width| words(suite, width, |word| word));
    symbols(suite);
    packed_compares(suite);
}

fn prbs31(kernel: Option<Kernel>) -> Generator {
    let mut generator = Spec::new(31, Rule::Prbs).generator();
    generator.set_kernel(kernel.unwrap_or_else(Kernel::fastest)).unwrap();
    generator
}

fn integers<T: Integer>(buffer: &mut [u8]) -> &mut [T] {
    // SAFETY: any bytes are an integer.
    let ([], integers, []) = (unsafe { buffer.align_to_mut() }) else { panic!("it is aligned") };
    integers
}

fn words<T: Integer>(suite: &mut Suite, width: u32, cast: impl Fn(u64) -> T) {
    let kind = format!("{width} bits in u{}", 8 * size_of::<T>());
    let bits = Bits((BUFFER / size_of::<T>()) as u64 * u64::from(width));
    let mut handle = ptr::null_mut();
    // SAFETY: the join may be NULL, and the handle may be written.
    assert_eq!(unsafe { crseq_init(31, Rule::Prbs as u32, ptr::null(), &mut handle) }, 0);
    suite.case(&format!("words/next_bits {kind}"), bits.clone(), |bencher, buffer| {
        // Through a pointer, since a C program cannot inline it.
        let (next_bits, mut word) =
            (black_box(crseq_next_bits as unsafe extern "C" fn(_, _, *mut u64) -> _), 0);
        bencher.iter(|| {
            for place in integers(black_box(buffer)) {
                // SAFETY: the handle is live, and the word may be written.
                unsafe { next_bits(handle, width, &mut word) };
                *place = cast(word);
            }
        })
    });

    let mut variants = vec![(false, None, kind.clone())];
    if width % 10 == 0 {
        variants.push((true, None, format!("{kind}, LSB first")));
        let on = |kernel| (false, Some(kernel), format!("{kind}, {kernel}"));
        variants.extend(Kernel::available().map(on));
    }
    for (lsb_first, kernel, name) in variants {
        let format = WordFormat::<T>::new(width, 0, lsb_first).unwrap();
        let sender = || {
            let mut generator = prbs31(kernel);
            move |words: &mut [T]| generator.fill_words(format, words).unwrap()
        };
        suite.case(&format!("words/fill {name}"), bits.clone(), |bencher, buffer| {
            let mut send = sender();
            bencher.iter(|| send(black_box(integers(buffer))))
        });
        suite.case(&format!("words/compare {name}"), bits.clone(), |bencher, buffer| {
            let mut receiver = prbs31(kernel);
            iter_prepared(bencher, integers(buffer), sender(), |words| {
                assert_eq!(receiver.compare_words(format, words), Ok(0))
            })
        });
        // A checker has no choice of kernel.
        if kernel.is_none() {
            suite.case(&format!("words/feed {name}"), bits.clone(), |bencher, buffer| {
                let mut checker = Checker::new(31, Rule::Prbs, None).unwrap();
                iter_prepared(bencher, integers(buffer), sender(), |words| {
                    checker.feed_words(format, words).unwrap()
                });
                assert_eq!(checker.report().bits_checked, checker.report().bits_seen);
            });
        }
    }
}

fn symbols(suite: &mut Suite) {
    for bits in [1, 2, 3, 4, 6, 8] {
        for size in [2, 4, 8, 16] {
            let id = format!("symbols/{bits}-bit, {size}-byte entries");
            suite.case(&id, BytesDecimal(BUFFER as u64), |bencher, buffer| {
                let (mut generator, table) = (prbs31(None), vec![1u8; size << bits]);
                let count = BUFFER / size * bits as usize;
                bencher.iter(|| {
                    generator.fill_symbols(bits, &table, count, black_box(buffer)).unwrap()
                })
            });
        }
    }
}

fn packed_compares(suite: &mut Suite) {
    for (id, format, errors) in [
        ("compare/PackedMsb", Format::PackedMsb, 0),
        ("compare/PackedMsb, 1e-2 errors", Format::PackedMsb, BUFFER_BITS / 100),
        ("compare/PackedLsb", Format::PackedLsb, 0),
    ] {
        suite.case(id, Bits(BUFFER_BITS), |bencher, buffer| {
            let (mut sender, mut receiver) = (prbs31(None), prbs31(None));
            let send = |buffer: &mut [u8]| {
                sender.fill_as(format, 8 * BUFFER, buffer).unwrap();
                buffer.iter_mut().step_by(12).take(errors as usize).for_each(|byte| *byte ^= 1);
            };
            iter_prepared(bencher, buffer, send, |data| {
                assert_eq!(receiver.compare(format, 8 * BUFFER, data), Ok(errors))
            })
        });
    }
}
