//! Bus words, symbols and compares, all on PRBS31.

use crate::{
    common::Spec,
    suite::{BUFFER, BUFFER_BITS, Suite, time},
};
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

/// The buffers in a run.
const BUFFERS: u64 = 64;

pub fn add(suite: &mut Suite) {
    suite.table = "words";
    words(suite, 10, |word| word as u16);
    words(suite, 20, |word| word as u32);
    words(suite, 40, |word| word);
    [1, 7].into_iter().for_each(|width| words(suite, width, |word| word as u8));
    [1, 31].into_iter().for_each(|width| words(suite, width, |word| word as u32));
    [1, 55, 63].into_iter().for_each(|width| words(suite, width, |word| word));
    symbols(suite);
    packed_compares(suite);
}

fn prbs31() -> Generator {
    Spec::new(31, Rule::Prbs).generator()
}

fn integers<T: Integer>(buffer: &mut [u8]) -> &mut [T] {
    // SAFETY: any bytes are an integer.
    let ([], integers, []) = (unsafe { buffer.align_to_mut() }) else { panic!("it is aligned") };
    integers
}

/// The nanoseconds for each of a buffer's `bits` that `work` takes. `prepare` is not timed.
fn each_buffer<T>(
    bits: usize,
    buffer: &mut [T],
    mut prepare: impl FnMut(&mut [T]),
    mut work: impl FnMut(&mut [T]),
) -> f64 {
    let one = |_| {
        prepare(buffer);
        time(BUFFERS * bits as u64, || work(black_box(buffer)))
    };
    (0..BUFFERS).map(one).sum()
}

fn words<T: Integer + 'static>(suite: &mut Suite, width: u32, cast: impl Fn(u64) -> T + 'static) {
    let kind = format!("{width}-bit words in u{}", 8 * size_of::<T>());
    let (baseline, bits) = (format!("next_bits, {kind}"), BUFFER / size_of::<T>() * width as usize);
    let mut handle = ptr::null_mut();
    // SAFETY: the join may be NULL, and the handle may be written.
    assert_eq!(unsafe { crseq_init(31, Rule::Prbs as u32, ptr::null(), &mut handle) }, 0);
    suite.rate(&baseline, &[], move |buffer| {
        // Through a pointer, since a C program cannot inline it.
        let (next_bits, mut word) =
            (black_box(crseq_next_bits as unsafe extern "C" fn(_, _, *mut u64) -> _), 0);
        time(bits as u64, || {
            for place in integers(buffer) {
                // SAFETY: the handle is live, and the word may be written.
                unsafe { next_bits(handle, width, &mut word) };
                *place = cast(word);
            }
        })
    });
    let slower = Kernel::available().filter(|&kernel| kernel != Kernel::fastest());
    let cases = [
        (false, Kernel::fastest(), String::new()),
        (true, Kernel::fastest(), ", LSB first".into()),
    ];
    let slower =
        slower.filter(|_| width % 10 == 0).map(|kernel| (false, kernel, format!(", {kernel}")));
    for (lsb_first, kernel, suffix) in cases.into_iter().chain(slower) {
        let format = WordFormat::<T>::new(width, 0, lsb_first).unwrap();
        let mut generator = prbs31();
        generator.set_kernel(kernel).unwrap();
        for call in ["fill", "compare", "feed"] {
            if call == "feed" && kernel != Kernel::fastest() {
                continue;
            }
            let (mut sender, mut receiver) = (generator.clone(), generator.clone());
            let mut checker = Checker::new(31, Rule::Prbs, None).unwrap();
            suite.rate(&format!("{call} {kind}{suffix}"), &[&baseline], move |buffer| {
                let (words, fill) =
                    (integers(buffer), |words: &mut _| sender.fill_words(format, words).unwrap());
                let nanoseconds = match call {
                    "fill" => each_buffer(bits, words, |_| {}, fill),
                    "feed" => each_buffer(bits, words, fill, |words| {
                        checker.feed_words(format, words).unwrap()
                    }),
                    _ => each_buffer(bits, words, fill, |words| {
                        assert_eq!(receiver.compare_words(format, words), Ok(0))
                    }),
                };
                assert_eq!(checker.report().bits_checked, checker.report().bits_seen);
                nanoseconds
            });
        }
    }
}

/// These rates are of the bits written.
fn symbols(suite: &mut Suite) {
    const BASELINE: &str = "NrzI16 written";
    suite.table = "symbols";
    let mut generator = prbs31();
    suite.rate(BASELINE, &[], move |buffer| {
        each_buffer(8 * BUFFER, integers::<i16>(buffer), |_| {}, |out| generator.fill_samples(out))
    });
    for (bits, size) in
        [1, 2, 3, 4, 6, 8].into_iter().flat_map(|bits| [2, 4, 8, 16].map(|size| (bits, size)))
    {
        let (mut generator, table) = (prbs31(), vec![1u8; size << bits]);
        suite.rate(
            &format!("{bits}-bit symbols, {size}-byte entries"),
            &[BASELINE],
            move |buffer| {
                let count = BUFFER / size * bits as usize;
                each_buffer(
                    8 * BUFFER,
                    buffer,
                    |_| {},
                    |out| generator.fill_symbols(bits, &table, count, out).unwrap(),
                )
            },
        );
    }
}

fn packed_compares(suite: &mut Suite) {
    suite.table = "compare";
    for (name, format, errors) in [
        ("compare packed", Format::PackedMsb, 0),
        ("compare packed, 1e-2 errors", Format::PackedMsb, BUFFER_BITS / 100),
        ("compare packed, LSB first", Format::PackedLsb, 0),
    ] {
        let (mut sender, mut receiver, bits) = (prbs31(), prbs31(), 8 * BUFFER);
        suite.rate(name, &["prbs 31"], move |buffer| {
            let send = |buffer: &mut [u8]| {
                sender.fill_as(format, bits, buffer).unwrap();
                buffer.iter_mut().step_by(12).take(errors as usize).for_each(|byte| *byte ^= 1);
            };
            each_buffer(bits, buffer, send, |data| {
                assert_eq!(receiver.compare(format, bits, data), Ok(errors))
            })
        });
    }
}
