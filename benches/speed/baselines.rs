//! What the library is measured against.

use crate::{
    common::{Spec, random_bits},
    fkm::Fkm,
    label,
    prbs::Prbs31,
    suite::{BUFFER, BUFFER_BITS, Suite, time, timer_in_c},
};
use crseq::Rule;
use fastrand::Rng;
use std::hint::black_box;

pub fn add(suite: &mut Suite) {
    suite.table = "baselines";
    for (order, rule) in [(31, Rule::Pcr3), (31, Rule::Pcr4), (43, Rule::Pcr3), (63, Rule::Pcr3)] {
        let mut reference = Spec::new(order, rule).reference();
        suite.rate(&format!("rule {}", label(order, rule)), &[], move |_| {
            // Too many steps for the branch predictor to learn from run to run.
            let mut rng = Rng::with_seed(1);
            time(16 << 14, || {
                for _ in 0..16 {
                    reference.window = random_bits(order as usize, &mut rng);
                    black_box((0..1 << 14).fold(0, |parity, _| parity ^ reference.next_bit()));
                }
            })
        });
    }
    let mut fkm = Fkm::<31>::after(u64::MAX);
    suite.rate("FKM 31", &[], move |buffer| {
        time(1024 * BUFFER_BITS, || (0..1024).for_each(|_| _ = fkm.fill(black_box(buffer))))
    });
    suite.rate("FKM 63", &[], |buffer| {
        let mut rng = Rng::with_seed(1);
        time(64 * BUFFER_BITS, || {
            for _ in 0..64 {
                let word = rng.u64(..) << 1;
                let rotations = (0..63).map(|by| ((word << by) | (word >> (63 - by))) & !1);
                Fkm::<63>::after(rotations.min().unwrap()).fill(black_box(buffer));
            }
        })
    });
    let mut prbs = Prbs31::new();
    suite.rate("PRBS31", &[], move |buffer| {
        time(1024 * BUFFER_BITS, || (0..1024).for_each(|_| prbs.fill(black_box(buffer))))
    });
    if let Some(mut timer) = timer_in_c("spandsp", &[]) {
        suite.rate("spandsp", &[], move |_| timer());
    }
    let source = vec![1u8; BUFFER + 64];
    suite.rate("memcpy", &[], move |buffer| {
        let source = &source[source.as_ptr().align_offset(64)..][..BUFFER];
        time(1024 * BUFFER_BITS, || {
            (0..1024).for_each(|_| black_box(&mut *buffer).copy_from_slice(black_box(source)));
        })
    });
}
