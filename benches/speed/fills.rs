//! Fills, each from position 0 and from random windows, since the rate varies along a period.

use crate::{
    common::{FORMATS, Spec},
    label, random_windows,
    suite::{BUFFER, BUFFER_BITS, Run, Suite, Unit, time},
};
use crseq::{Format, Generator, Kernel, Rule};
use fastrand::Rng;
use std::{cell::RefCell, hint::black_box, rc::Rc};

const PCR3: &str = "PCR3 31";

#[derive(Clone)]
struct Fill {
    generator: Generator,
    format: Format,
    /// The bytes for each call.
    size: usize,
    /// The buffers in a run. 1024 packed ones are a period of order 31.
    buffers: usize,
}

impl Fill {
    fn new(order: u32, rule: Rule) -> Self {
        let generator = Spec::new(order, rule).generator();
        Self { generator, format: Format::PackedMsb, size: BUFFER, buffers: 1024 }
    }

    /// The bits of the buffer that a bit of the pattern takes.
    fn width(&self) -> usize {
        self.format.size_for(8).unwrap()
    }

    fn time(&mut self, buffers: usize, buffer: &mut [u8]) -> f64 {
        let (bits, calls) = (8 * self.size / self.width(), buffers * BUFFER / self.size);
        let (generator, buffer) = (&mut self.generator, &mut buffer[..self.size]);
        time((bits * calls) as u64, || match self.format {
            Format::PackedMsb => (0..calls).for_each(|_| generator.fill(black_box(buffer))),
            format => {
                (0..calls).for_each(|_| generator.fill_as(format, bits, black_box(buffer)).unwrap())
            }
        })
    }

    fn after_reset(mut self, buffers: usize) -> Run {
        Box::new(move |buffer| {
            self.generator.reset();
            self.time(buffers, buffer)
        })
    }

    /// Four buffers from each window. Finding the window has its own rows, so it is not timed.
    fn after_random_windows(mut self) -> Run {
        let windows = random_windows(self.generator.order(), self.buffers / 4);
        Box::new(move |buffer| {
            let from = |window: &Vec<u8>| {
                self.generator.set_window(window).unwrap();
                self.generator.fill(&mut [0]);
                self.time(4, buffer)
            };
            windows.iter().map(from).sum::<f64>() / windows.len() as f64
        })
    }

    fn add(self, suite: &mut Suite, name: &str, baselines: &[&str]) {
        let unit = Unit::Bit(if baselines == ["memcpy"] { self.width() } else { 1 });
        let (first, long) = (self.clone().after_reset(1), self.clone().after_reset(self.buffers));
        suite.add(name, unit, baselines, vec![first, long, self.after_random_windows()]);
    }
}

pub fn add(suite: &mut Suite) {
    rules(suite);
    prbs(suite);
    kernels(suite);
    long_blocks(suite);
    formats(suite);
    small_buffers(suite);
    large_buffers(suite);
}

fn add_orders(suite: &mut Suite, rule: Rule, orders: &[u32], baselines: &[&str]) {
    for &order in orders {
        Fill::new(order, rule).add(suite, &label(order, rule), baselines);
    }
}

fn rules(suite: &mut Suite) {
    suite.table = "fills";
    add_orders(suite, Rule::Balanced, &[23, 31, 43, 63], &[PCR3, "PRBS31"]);
    add_orders(suite, Rule::Pcr3, &[15], &["memcpy"]);
    add_orders(suite, Rule::Pcr3, &[23, 31], &["FKM 31"]);
    add_orders(suite, Rule::Pcr3, &[63], &["FKM 63"]);
    add_orders(suite, Rule::Plain, &[24, 32], &["FKM 31"]);
    for order in [31, 127, 129] {
        let fill =
            Fill { buffers: if order < 64 { 16 } else { 4 }, ..Fill::new(order, Rule::Pcr4) };
        fill.add(suite, &label(order, Rule::Pcr4), &["rule PCR4 31"]);
    }
}

fn prbs(suite: &mut Suite) {
    const BASELINES: [&str; 3] = ["balanced 31", "PRBS31", "spandsp"];
    suite.table = "prbs";
    add_orders(suite, Rule::Prbs, &[7, 15, 23, 31, 58], &BASELINES);
    let mut rng = Rng::with_seed(1);
    let five_terms = Spec::joined(32, Rule::Prbs, "x^32+x^22+x^2+x+1");
    let longer = [(32, 13), (63, 200)].map(|(order, terms)| Spec::prbs(order, terms, &mut rng));
    for spec in [five_terms].iter().chain(&longer) {
        let terms = spec.join.as_ref().unwrap().split('+').count();
        let fill = Fill { generator: spec.generator(), ..Fill::new(31, Rule::Prbs) };
        fill.add(suite, &format!("prbs {}, {terms} terms", spec.order), &BASELINES);
    }
}

fn kernels(suite: &mut Suite) {
    suite.table = "kernels";
    for kernel in Kernel::available().filter(|&kernel| kernel != Kernel::fastest()) {
        let pcr3 = format!("{PCR3}, {kernel}");
        for (order, rule, baselines) in [
            (31, Rule::Pcr3, &["FKM 31"][..]),
            (31, Rule::Balanced, &[&pcr3, "FKM 31"]),
            (31, Rule::Prbs, &[&pcr3, "FKM 31"]),
            (127, Rule::Pcr3, &[&pcr3]),
        ] {
            let mut fill = Fill::new(order, rule);
            fill.generator.set_kernel(kernel).unwrap();
            fill.add(suite, &format!("{}, {kernel}", label(order, rule)), baselines);
        }
    }
}

fn long_blocks(suite: &mut Suite) {
    suite.table = "high orders";
    add_orders(suite, Rule::Pcr3, &[65, 127, 129, 255, 1023, 4095], &[PCR3]);
    add_orders(suite, Rule::Plain, &[64, 128], &[PCR3]);

    // The list starts after all zeros, with blocks whose ones are nearly all spent. The default join
    // would leave it at once.
    suite.table = "sparse leaves";
    for order in [63, 65, 127, 4095] {
        let generator = Spec::random(order, Rule::Pcr3, &mut Rng::with_seed(1)).generator();
        let mut fill = Fill { generator, ..Fill::new(order, Rule::Pcr3) };
        suite.rate(&format!("PCR3 {order}, after all zeros"), &[PCR3], move |buffer| {
            fill.generator.set_window(&[0; 512]).unwrap();
            fill.time(8, buffer)
        });
    }
}

fn formats(suite: &mut Suite) {
    suite.table = "formats";
    for rule in [Rule::Balanced, Rule::Pcr3] {
        let packed = label(31, rule);
        for format in FORMATS.into_iter().filter(|&format| format != Format::PackedMsb) {
            let fill = Fill { format, ..Fill::new(31, rule) };
            let baseline = if fill.width() == 1 { &packed } else { "memcpy" };
            fill.add(suite, &format!("{packed}, {format:?}"), &[baseline]);
        }
    }
}

fn small_buffers(suite: &mut Suite) {
    suite.table = "small buffers";
    for rule in [Rule::Balanced, Rule::Prbs, Rule::Pcr3] {
        let bulk = label(31, rule);
        for size in [1500, 64] {
            let name = format!("{bulk}, {size}-byte buffers");
            Fill { size, ..Fill::new(31, rule) }.add(suite, &name, &[&bulk]);
        }
    }
}

/// Each buffer is a whole period, so where it starts makes no difference.
fn large_buffers(suite: &mut Suite) {
    suite.table = "threads";
    let shared = Rc::new(RefCell::new(vec![0; 1024 * BUFFER]));
    for rule in [Rule::Balanced, Rule::Pcr3] {
        let mut baseline = label(31, rule);
        for (threads, words) in [(1, "one thread"), (2, "two threads")] {
            let name = format!("{}, 256 MiB, {words}", label(31, rule));
            let (mut generator, shared) = (Spec::new(31, rule).generator(), shared.clone());
            suite.rate(&name, &[&baseline], move |_| {
                let buffer = &mut shared.borrow_mut()[..];
                time(1024 * BUFFER_BITS, || generator.fill_parallel(threads, black_box(buffer)))
            });
            baseline = name;
        }
    }
}
