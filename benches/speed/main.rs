//! Fills, positions and the checker, each beside a baseline from the same run.
//!
//! `make bench` runs every row and writes `docs/performance.md`. `make bench ROWS="'PCR3 65' seek"`
//! only prints the rows that are named so, whole or in part.

#![allow(unsafe_code)]

mod baselines;
mod calls;
#[path = "../../tests/common/mod.rs"]
mod common;
mod fills;
mod fkm;
mod hardware;
mod prbs;
mod suite;
#[path = "../common/mod.rs"]
mod table;

use common::{pack, random_bits};
use crseq::Rule;
use fastrand::Rng;
use std::env;
use suite::Suite;

fn main() {
    fkm::check();
    prbs::check();
    // `cargo test --benches` passes no --bench, and builds without full optimisation.
    if !env::args().any(|argument| argument == "--bench") {
        return;
    }
    let mut suite = Suite::default();
    baselines::add(&mut suite);
    fills::add(&mut suite);
    calls::add(&mut suite);
    hardware::add(&mut suite);

    let filters: Vec<_> = env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let rounds = if filters.is_empty() { 24 } else { 4 };
    if !filters.is_empty() {
        suite.keep(&filters);
    }
    for round in 1..=rounds {
        if filters.is_empty() {
            eprintln!("round {round} of {rounds}");
        }
        suite.measure_once();
    }
    suite.print();
}

fn label(order: u32, rule: Rule) -> String {
    let name = rule.name();
    format!("{} {order}", if name.starts_with("pcr") { name.to_uppercase() } else { name.into() })
}

/// The same windows in every run, packed.
fn random_windows(order: u32, count: usize) -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(1);
    (0..count).map(|_| pack(&random_bits(order as usize, &mut rng))).collect()
}
