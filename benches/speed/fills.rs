//! Fills, by rule, kernel, format and size of buffer.

use crate::{
    BUFFER, BUFFER_BITS, Suite,
    common::{FORMATS, Spec, pack},
    harness::iter_prepared,
    label,
};
use criterion::Throughput::{Bits, BytesDecimal};
use crseq::{Format, Generator, Kernel, Rule};
use fastrand::Rng;
use std::hint::black_box;

/// The buffers in a period of order 31.
const PERIOD: usize = 1024;

struct Fill {
    spec: Spec,
    kernel: Kernel,
    format: Format,
    /// The bytes for each call.
    size: usize,
}

impl Fill {
    fn new(spec: Spec) -> Self {
        Self { spec, kernel: Kernel::fastest(), format: Format::PackedMsb, size: BUFFER }
    }

    /// From position 0. Formats that are not packed count the bytes written.
    fn run(&self, suite: &mut Suite, suffix: &str) {
        let Self { spec, kernel, format, size } = self;
        let buffers = match (spec.rule, spec.order) {
            (Rule::Pcr4, ..64) => 16,
            (Rule::Pcr4, _) => 2,
            _ => PERIOD,
        };
        let (calls, width) = (buffers * BUFFER / size, format.size_for(8).unwrap());
        let (bits, bytes) = (8 * size / width, (calls * size) as u64);
        let work = if width == 1 { Bits(8 * bytes) } else { BytesDecimal(bytes) };
        suite.case(&format!("fill/{}{suffix}", label(spec)), work, |bencher, buffer| {
            let (mut generator, buffer) = (spec.generator(), &mut buffer[..*size]);
            generator.set_kernel(*kernel).unwrap();
            bencher.iter(|| {
                generator.reset();
                (0..calls).for_each(|_| match format {
                    Format::PackedMsb => generator.fill(black_box(buffer)),
                    _ => generator.fill_as(*format, bits, black_box(buffer)).unwrap(),
                })
            })
        });
    }
}

pub fn run(suite: &mut Suite) {
    rules(suite);
    polynomials(suite);
    sparse_leaves(suite);
    kernels(suite);
    formats_and_sizes(suite);
    threads(suite);
}

/// Four buffers from each window. Finding the window has its own cases, so it is not timed.
fn from_windows(suite: &mut Suite, spec: &Spec, name: &str, window: impl Fn(&mut Rng) -> Vec<u8>) {
    suite.case(
        &format!("fill/{}, {name}", label(spec)),
        Bits(4 * BUFFER_BITS),
        |bencher, buffer| {
            let mut rng = Rng::with_seed(1);
            let place = |generator: &mut Generator| {
                generator.set_window(&pack(&window(&mut rng))).unwrap();
                generator.fill(&mut [0]);
            };
            iter_prepared(bencher, &mut spec.generator(), place, |generator| {
                (0..4).for_each(|_| generator.fill(black_box(buffer)))
            })
        },
    );
}

/// Also from random windows, since the rate varies along a period.
fn rules(suite: &mut Suite) {
    for (rule, orders) in [
        (Rule::Balanced, &[23, 31, 43, 63][..]),
        (Rule::Prbs, &[7, 15, 23, 31, 58]),
        (Rule::Pcr3, &[15, 23, 31, 63, 65, 127, 129, 255, 1023, 4095]),
        (Rule::Plain, &[24, 32, 64, 128]),
        (Rule::Pcr4, &[31, 127, 129]),
    ] {
        for spec in orders.iter().map(|&order| Spec::new(order, rule)) {
            Fill::new(spec.clone()).run(suite, "");
            from_windows(suite, &spec, "random windows", |rng| spec.random_window(rng));
        }
    }
}

fn polynomials(suite: &mut Suite) {
    let mut rng = Rng::with_seed(1);
    let five_terms = Spec::joined(32, Rule::Prbs, "x^32+x^22+x^2+x+1");
    let longer = [(32, 13), (63, 200)].map(|(order, terms)| Spec::prbs(order, terms, &mut rng));
    for spec in [five_terms].into_iter().chain(longer) {
        let terms = spec.join.as_ref().unwrap().split('+').count();
        Fill::new(spec).run(suite, &format!(", {terms} terms"));
    }
}

/// The list starts after all zeros, with blocks whose ones are nearly all spent. The default join
/// would leave it at once.
fn sparse_leaves(suite: &mut Suite) {
    for order in [63, 65, 127, 4095] {
        let spec = Spec::random(order, Rule::Pcr3, &mut Rng::with_seed(1));
        from_windows(suite, &spec, "after all zeros", |_| vec![0; spec.n()]);
    }
}

fn kernels(suite: &mut Suite) {
    for kernel in Kernel::available() {
        for (order, rule) in
            [(31, Rule::Balanced), (31, Rule::Prbs), (31, Rule::Pcr3), (127, Rule::Pcr3)]
        {
            Fill { kernel, ..Fill::new(Spec::new(order, rule)) }.run(suite, &format!(", {kernel}"));
        }
    }
}

fn formats_and_sizes(suite: &mut Suite) {
    for rule in [Rule::Balanced, Rule::Prbs, Rule::Pcr3] {
        let fill = || Fill::new(Spec::new(31, rule));
        for format in FORMATS.into_iter().filter(|&format| format != Format::PackedMsb) {
            Fill { format, ..fill() }.run(suite, &format!(", {format:?}"));
        }
        for size in [1500, 64] {
            Fill { size, ..fill() }.run(suite, &format!(", {size}-byte buffers"));
        }
    }
}

/// The buffer is a whole period, so where it starts makes no difference.
fn threads(suite: &mut Suite) {
    let mut large = None;
    for spec in [Rule::Balanced, Rule::Pcr3].map(|rule| Spec::new(31, rule)) {
        for (threads, words) in [(1, "one thread"), (2, "two threads")] {
            let id = format!("fill/{}, 256 MiB, {words}", label(&spec));
            suite.case(&id, Bits(PERIOD as u64 * BUFFER_BITS), |bencher, _| {
                let (mut generator, large) =
                    (spec.generator(), large.get_or_insert_with(|| vec![1; PERIOD * BUFFER]));
                bencher.iter(|| generator.fill_parallel(threads, black_box(large)))
            });
        }
    }
}
