//! The checker. Each buffer has new bits and new errors, so that no branch predictor learns them.

use crate::{BUFFER, BUFFER_BITS, Suite, common::Spec, harness::iter_prepared, label};
use criterion::{Bencher, Throughput::Bits};
use crseq::{Checker, Format, Rule};
use fastrand::Rng;

const BITS: usize = 8 * BUFFER;

pub fn run(suite: &mut Suite) {
    let to_a_tenth = ["1e-6", "1e-4", "1e-3", "1e-2", "3e-2", "1e-1"];
    for (order, rule, error_rates) in [
        (31, Rule::Balanced, &to_a_tenth[..]),
        (31, Rule::Prbs, &to_a_tenth),
        (31, Rule::Pcr3, &to_a_tenth[..4]),
        (127, Rule::Pcr3, &to_a_tenth[..1]),
    ] {
        let spec = Spec::new(order, rule);
        let id = |line: &str| format!("checker/{}, {line}", label(&spec));
        let mut case = |line: &str, format, error_rate| {
            suite.case(&id(line), Bits(BUFFER_BITS), |bencher, buffer| {
                locked(bencher, buffer, &spec, format, error_rate)
            })
        };
        case("clean", Format::PackedMsb, 0.0);
        case("clean PackedLsb", Format::PackedLsb, 0.0);
        for rate in error_rates {
            case(&format!("{rate} errors"), Format::PackedMsb, rate.parse().unwrap());
        }
        suite.case(&id("hunting in noise"), Bits(BUFFER_BITS), |bencher, buffer| {
            hunting(bencher, buffer, &spec)
        });
    }
}

fn locked(bencher: &mut Bencher, buffer: &mut [u8], spec: &Spec, format: Format, error_rate: f64) {
    let mut rng = Rng::with_seed(1);
    let mut sender = spec.generator_at(&spec.random_window(&mut rng));
    let mut checker = Checker::new(spec.order, spec.rule, None).unwrap();
    sender.fill_as(format, BITS, buffer).unwrap();
    checker.feed(format, BITS, buffer).unwrap();

    let mut errors = 0;
    let send = |buffer: &mut [u8]| {
        sender.fill_as(format, BITS, buffer).unwrap();
        errors += add_errors(buffer, error_rate, &mut rng);
    };
    iter_prepared(bencher, buffer, send, |buffer| checker.feed(format, BITS, buffer).unwrap());
    let report = checker.report();
    assert!(report.locked && report.slips + report.lock_losses == 0, "{report:?}");
    assert_eq!((report.bits_checked, report.bit_errors), (report.bits_seen, errors));
}

/// Flips each bit with the chance `rate`, by drawing the gaps, and returns how many it flipped.
fn add_errors(buffer: &mut [u8], rate: f64, rng: &mut Rng) -> u64 {
    let scale = 1.0 / (-rate).ln_1p();
    let (mut bit, mut count) = (0.0, 0);
    loop {
        bit += (rng.f64().ln() * scale).floor();
        let Some(byte) = buffer.get_mut(bit as usize / 8) else { return count };
        *byte ^= 0x80 >> (bit as usize % 8);
        (bit, count) = (bit + 1.0, count + 1);
    }
}

fn hunting(bencher: &mut Bencher, buffer: &mut [u8], spec: &Spec) {
    let mut rng = Rng::with_seed(1);
    let mut checker = Checker::new(spec.order, spec.rule, None).unwrap();
    let feed = |buffer: &mut [u8]| checker.feed(Format::PackedMsb, BITS, buffer).unwrap();
    iter_prepared(bencher, buffer, |buffer| rng.fill(buffer), feed);
    let report = checker.report();
    assert!(report.bits_seen >= BUFFER_BITS && report.bits_checked == 0, "{report:?}");
}
