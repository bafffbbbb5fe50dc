//! The library's fills, positions and checker, and their peers. `docs/performance.md` describes them.

#![allow(unsafe_code)]

mod calls;
mod checker;
#[path = "../../tests/common/mod.rs"]
mod common;
mod fills;
mod fkm;
mod hardware;
#[path = "../common/mod.rs"]
mod harness;
mod peers;

use common::Spec;
use criterion::{Bencher, Criterion, Throughput};
use crseq::Rule;

const BUFFER: usize = 256 << 10;
const BUFFER_BITS: u64 = 8 * BUFFER as u64;

/// Aligned, since a vector store that crosses a cache line costs two.
#[repr(align(64))]
struct Buffer([u8; BUFFER]);

/// Every case gets the same buffer, since how well it fits the cache depends on its pages.
struct Suite {
    criterion: Criterion,
    buffer: Box<Buffer>,
}

impl Suite {
    fn case(
        &mut self,
        id: &str,
        work: Throughput,
        mut sample: impl FnMut(&mut Bencher, &mut [u8]),
    ) {
        let buffer = &mut self.buffer.0;
        harness::case(&mut self.criterion, id, work, &mut |bencher| sample(bencher, buffer));
    }
}

fn main() {
    let buffer = Box::new(Buffer([1; BUFFER]));
    let mut suite = Suite { criterion: harness::configured(20), buffer };
    peers::run(&mut suite);
    fills::run(&mut suite);
    calls::run(&mut suite);
    checker::run(&mut suite);
    hardware::run(&mut suite);
    suite.criterion.final_summary();
}

fn label(&Spec { order, rule, .. }: &Spec) -> String {
    match rule {
        Rule::Pcr3 | Rule::Pcr4 => format!("{} {order}", rule.name().to_uppercase()),
        _ => format!("{rule} {order}"),
    }
}
