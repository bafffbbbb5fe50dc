//! The analysis functions, on a whole period of each odd order in `ANALYSIS_ORDERS`, by default 23.
//!
//! The filter `complexity` also prints the linear complexity of each order under both rules.

mod common;

use common::{case, iter_prepared};
use criterion::{Criterion, Throughput};
use crseq::{Error, Generator, Rule, analysis};
use std::{cell::LazyCell, env, hint::black_box};

fn main() {
    let mut criterion = common::configured(10);
    if env::args().any(|argument| argument == "complexity") {
        print_complexities();
    }
    for order in env::var("ANALYSIS_ORDERS").unwrap_or("23".into()).split_whitespace() {
        run(&mut criterion, order.parse().unwrap());
    }
    criterion.final_summary();
}

fn period(order: u32, rule: Rule) -> Vec<u8> {
    let mut bytes = vec![0; 1 << (order - 3)];
    Generator::new(order, rule, None).unwrap().fill(&mut bytes);
    bytes
}

fn print_complexities() {
    println!("| order | maximum | PCR3 | PCR4 |\n|---:|---:|---:|---:|");
    for order in (3..=31).step_by(2) {
        let [pcr3, pcr4] = [Rule::Pcr3, Rule::Pcr4]
            .map(|rule| analysis::linear_complexity(&period(order, rule), 1 << order).unwrap());
        println!("| {order} | {} | {pcr3} | {pcr4} |", (1u64 << order) - 1);
    }
}

/// The usual test: one table, marked as each bit arrives.
fn plain_is_de_bruijn(bits: &[u8], order: u32) -> bool {
    let (mut seen, mut window) = (vec![0u8; bits.len()], 0);
    let count = 8 * bits.len();
    (0..count + order as usize - 1).all(|index| {
        let bit = bits[(index & (count - 1)) / 8] >> (7 - index % 8) & 1;
        window = (window << 1 | usize::from(bit)) & (count - 1);
        let before = seen[window / 8];
        seen[window / 8] |= u8::from(index + 1 >= order as usize) << (window % 8);
        before >> (window % 8) & 1 == 0
    })
}

fn run(criterion: &mut Criterion, order: u32) {
    /// Takes a fresh copy of its input, and room for a period.
    type Call<'a> = &'a dyn Fn(&mut [u8], &mut [u8]) -> Result<(), Error>;
    let count = 1 << order;
    let aligned = LazyCell::new(|| period(order, Rule::Pcr3));
    // At position 0 the CR test would end early.
    let rotated = || {
        let mut bits = aligned.clone();
        analysis::rotate_left(&mut bits, count, count / 3).unwrap();
        bits
    };
    let not_cr = || {
        let mut bits = rotated();
        analysis::swap_zero_runs(&mut bits, count).unwrap();
        bits
    };
    let half = || aligned[..count / 16].to_vec();
    let holds = |answer: bool| assert!(answer);

    let mut time = |name: &str, input: &dyn Fn() -> Vec<u8>, call: Call| {
        let (id, input) = (format!("analysis/{name}, order {order}"), LazyCell::new(input));
        case(criterion, &id, Throughput::Bits(count as u64), &mut |bencher| {
            let (mut bits, mut out) = (input.to_vec(), aligned.clone());
            let restore = |bits: &mut [u8]| bits.copy_from_slice(&input);
            iter_prepared(bencher, &mut bits[..], restore, |bits| call(bits, &mut out).unwrap())
        });
    };
    time("is_de_bruijn, not CR", &not_cr, &|bits, _| {
        analysis::is_de_bruijn(bits, count).map(holds)
    });
    time("join_half", &half, &|half, out| {
        analysis::join_half(half, count / 2, None, out).map(keep)
    });
    let calls: [(_, Call); 13] = [
        ("plain test", &|bits, _| {
            plain_is_de_bruijn(bits, order).then_some(()).ok_or(Error::NotDeBruijn)
        }),
        ("is_de_bruijn", &|bits, _| analysis::is_de_bruijn(bits, count).map(holds)),
        ("is_cr", &|bits, _| analysis::is_cr(bits, count).map(holds)),
        ("linear_complexity", &|bits, _| analysis::linear_complexity(bits, count).map(keep)),
        ("has_max_complexity", &|bits, _| analysis::has_max_complexity(bits, count).map(keep)),
        ("balance", &|bits, _| analysis::balance(bits, count).map(keep)),
        ("is_equivalent", &|bits, _| {
            analysis::is_equivalent(bits, count, &aligned, count).map(holds)
        }),
        ("canonicalize", &|bits, _| analysis::canonicalize(bits, count).map(keep)),
        ("complement", &|bits, _| analysis::complement(bits, count).map(keep)),
        ("complement_reverse", &|bits, _| analysis::complement_reverse(bits, count).map(keep)),
        ("swap_zero_runs", &|bits, _| analysis::swap_zero_runs(bits, count).map(keep)),
        ("shorten_runs", &|bits, _| analysis::shorten_runs(bits, count, order).map(keep)),
        ("split", &|bits, out| analysis::split(bits, count, out).map(keep)),
    ];
    calls.into_iter().for_each(|(name, call)| time(name, &rotated, call));
}

/// Keeps the compiler from dropping the work whose result this is.
fn keep<T>(result: T) {
    black_box(result);
}
