//! Single bits from C, windows and positions.

use crate::{
    Suite,
    common::{Spec, pack},
    label,
};
use criterion::Throughput::Elements;
use crseq::Rule;
use fastrand::Rng;
use std::{env, hint::black_box, process::Command};

pub fn run(suite: &mut Suite) {
    bits_from_c(suite);
    windows(suite);
    positions(suite);
}

fn bits_from_c(suite: &mut Suite) {
    /// Enough to hide the start of the program.
    const CALLS: u64 = 1 << 24;
    let Ok(folder) = env::var("CRSEQ_BENCH_PROGRAMS") else {
        return eprintln!("the calls from C are left out: `make bench` builds their programs");
    };
    for library in ["static", "shared"] {
        for (call, bits) in [("next_bit", "1"), ("next_bits of 8", "8")] {
            let mut program = Command::new(format!("{folder}/next_bit-{library}"));
            program.args([&CALLS.to_string(), bits]);
            suite.case(&format!("from C/{call}, {library}"), Elements(CALLS), |bencher, _| {
                bencher.iter(|| assert!(program.status().unwrap().success()))
            });
        }
    }
}

fn random_windows(spec: &Spec, count: u64) -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(1);
    (0..count).map(|_| pack(&spec.random_window(&mut rng))).collect()
}

/// The next bit is read too, since a handle may put work off until then.
fn windows(suite: &mut Suite) {
    const CALLS: u64 = 1024;
    let pcr3 = [31, 63, 65, 127, 255, 1023, 4095].map(|order| (order, Rule::Pcr3));
    for (order, rule) in [(31, Rule::Balanced), (63, Rule::Balanced)].into_iter().chain(pcr3) {
        let spec = Spec::new(order, rule);
        suite.case(&format!("set_window/{}", label(&spec)), Elements(CALLS), |bencher, _| {
            let (mut generator, windows) = (spec.generator(), random_windows(&spec, CALLS));
            bencher.iter(|| {
                for window in &windows {
                    generator.set_window(window).unwrap();
                    black_box(generator.next_bit());
                }
            })
        });
    }
}

fn positions(suite: &mut Suite) {
    let balanced = [31, 43, 63].map(|order| (order, Rule::Balanced, 1024));
    let slower = [(31, Rule::Pcr3, 64), (63, Rule::Pcr3, 64), (31, Rule::Prbs, 64)];
    for (order, rule, calls) in balanced.into_iter().chain(slower) {
        // The default join is the cheapest.
        let spec = match rule {
            Rule::Prbs => Spec::new(order, rule),
            _ => Spec::random(order, rule, &mut Rng::with_seed(1)),
        };
        suite.case(&format!("seek/{}", label(&spec)), Elements(calls), |bencher, _| {
            let mut generator = spec.generator();
            let mut seek = |to| generator.seek(to).map(|()| generator.next_bit()).unwrap();
            // The first one also finds the join.
            seek(1 << 30);
            bencher.iter(|| {
                let mut rng = Rng::with_seed(1);
                (0..calls).for_each(|_| _ = black_box(seek(rng.u64(..))))
            })
        });
        suite.case(&format!("locate/{}", label(&spec)), Elements(calls), |bencher, _| {
            let (generator, windows) = (spec.generator(), random_windows(&spec, calls));
            let locate = |window: &Vec<u8>| generator.locate(window, spec.n()).unwrap();
            bencher.iter(|| windows.iter().for_each(|window| _ = black_box(locate(window))))
        });
    }
}
