//! Single bits from C, windows, positions and the checker.

use crate::{
    common::Spec,
    label, random_windows,
    suite::{BUFFER_BITS, Suite, time, timer_in_c},
};
use crseq::{Checker, Format, Rule};
use fastrand::Rng;
use std::hint::black_box;

pub fn add(suite: &mut Suite) {
    bits_from_c(suite);
    windows(suite);
    positions(suite);
    checker(suite);
}

fn bits_from_c(suite: &mut Suite) {
    suite.table = "bits";
    for library in ["static", "shared"] {
        let one = format!("next_bit from C, {library}");
        let eight = format!("next_bits(8) from C, {library}");
        for (name, bits, baselines) in [(&one, "1", &[][..]), (&eight, "8", &[&*one])] {
            if let Some(timer) = timer_in_c(&format!("next_bit-{library}"), &[bits]) {
                suite.cost(name, baselines, timer);
            }
        }
    }
}

/// The next bit is read too, since a handle may put work off until then.
fn windows(suite: &mut Suite) {
    suite.table = "windows";
    let pcr3 = [31, 63, 65, 127, 255, 1023, 4095].map(|order| (order, Rule::Pcr3));
    for (order, rule) in [(31, Rule::Balanced), (63, Rule::Balanced)].into_iter().chain(pcr3) {
        let mut generator = Spec::new(order, rule).generator();
        let windows = random_windows(order, 1024);
        suite.cost(&format!("set_window {}", label(order, rule)), &["rule PCR3 31"], move || {
            time(windows.len() as u64, || {
                for window in &windows {
                    generator.set_window(window).unwrap();
                    black_box(generator.next_bit());
                }
            })
        });
    }
}

fn positions(suite: &mut Suite) {
    suite.table = "positions";
    let balanced = [31, 43, 63].map(|order| (order, Rule::Balanced, 1024));
    let slower = [(31, Rule::Pcr3, 64), (63, Rule::Pcr3, 64), (31, Rule::Prbs, 64)];
    for (order, rule, calls) in balanced.into_iter().chain(slower) {
        // The default join is the cheapest.
        let spec = match rule {
            Rule::Prbs => Spec::new(order, rule),
            _ => Spec::random(order, rule, &mut Rng::with_seed(1)),
        };
        let (name, step) = (label(order, rule), format!("rule PCR3 {order}"));
        let mut generator = spec.generator();
        suite.cost(&format!("seek {name}"), &[&step], move || {
            let mut rng = Rng::with_seed(1);
            time(calls, || {
                for _ in 0..calls {
                    generator.seek(rng.u64(..)).unwrap();
                    black_box(generator.next_bit());
                }
            })
        });
        let (generator, windows) = (spec.generator(), random_windows(order, calls as usize));
        suite.cost(&format!("locate {name}"), &[&step], move || {
            let locate = |window: &Vec<u8>| generator.locate(window, order as usize).unwrap();
            time(calls, || windows.iter().for_each(|window| _ = black_box(locate(window))))
        });
    }
}

fn checker(suite: &mut Suite) {
    suite.table = "checker";
    for (order, rule) in
        [(31, Rule::Balanced), (31, Rule::Prbs), (31, Rule::Pcr3), (127, Rule::Pcr3)]
    {
        let fill = label(order, rule);
        let clean = format!("checker {fill}, clean");
        let exponents = if order == 31 { &[6, 4, 3, 2][..] } else { &[6] };
        let noisy = exponents.iter().map(|&exponent| {
            (format!("checker {fill}, 1e-{exponent} errors"), BUFFER_BITS / 10u64.pow(exponent))
        });
        for (name, errors) in [(clean.clone(), 0)].into_iter().chain(noisy) {
            let mut generator = Spec::new(order, rule).generator();
            let (mut checker, mut rng) =
                (Checker::new(order, rule, None).unwrap(), Rng::with_seed(1));
            let buffers = if errors < 10_000 { 1024 } else { 32 };
            suite.rate(&name, &[if errors == 0 { &fill } else { &clean }], move |buffer| {
                let one_buffer = |_| {
                    generator.fill(buffer);
                    for bit in (0..errors).map(|_| rng.usize(..BUFFER_BITS as usize)) {
                        buffer[bit / 8] ^= 1 << (bit % 8);
                    }
                    time(BUFFER_BITS, || feed(&mut checker, buffer))
                };
                let nanoseconds = (0..buffers).map(one_buffer).sum::<f64>() / f64::from(buffers);
                assert_eq!((checker.report().locked, checker.report().slips), (true, 0));
                nanoseconds
            });
        }
        let (mut checker, mut rng) = (Checker::new(order, rule, None).unwrap(), Rng::with_seed(1));
        suite.rate(&format!("checker {fill}, hunting in noise"), &[&clean], move |buffer| {
            rng.fill(buffer);
            let nanoseconds = time(BUFFER_BITS, || feed(&mut checker, buffer));
            assert!(!checker.report().locked);
            nanoseconds
        });
    }
}

fn feed(checker: &mut Checker, buffer: &[u8]) {
    checker.feed(Format::PackedMsb, 8 * buffer.len(), black_box(buffer)).unwrap();
}
