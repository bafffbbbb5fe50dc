//! Whole periods.

use crate::common::*;
use crseq::{Kernel, Rule, join_from_index};
use fastrand::Rng;
use std::collections::BTreeSet;

fn is_de_bruijn(period: &[u8], order: u32) -> bool {
    let (mut seen, mut window) = (vec![false; 1 << order], 0);
    for (i, &bit) in period.iter().chain(&period[..order as usize - 1]).enumerate() {
        window = (2 * window + usize::from(bit)) % seen.len();
        seen[window] |= i + 1 >= order as usize;
    }
    period.len() == seen.len() && seen.iter().all(|&seen| seen)
}

#[test]
fn every_join_to_order_11_is_de_bruijn_and_cr() {
    for order in (3..=11).step_by(2) {
        for (index, rule) in (0..1 << (order / 2)).flat_map(|i| [(i, Rule::Pcr3), (i, Rule::Pcr4)])
        {
            let spec =
                Spec::joined(order, rule, join_from_index(order, index, &mut [0; 10]).unwrap());
            let period = take(&mut spec.generator(), 1 << order);
            assert!(is_de_bruijn(&period, order), "{spec:?}");
            assert_same(&cr(&period), &period, &spec);
            assert_same(&period, &spec.reference().take(1 << order), &spec);
        }
    }
}

#[test]
fn balanced_periods_to_order_21_are_de_bruijn_and_cr() {
    let mut rng = Rng::with_seed(8);
    for order in (9..=21).step_by(2) {
        let joins = 1 << (order / 2);
        let some = [0, joins - 1, rng.u64(..joins), rng.u64(..joins)];
        for index in if order < 13 { (0..joins).collect() } else { some.to_vec() } {
            let join = join_from_index(order, index, &mut [0; 20]).unwrap().to_owned();
            let spec = Spec::joined(order, Rule::Balanced, &join);
            let period = take(&mut spec.generator(), 1 << order);
            assert!(is_de_bruijn(&period, order), "{spec:?}");
            assert_same(&cr(&period), &period, &spec);
        }
    }
}

#[test]
fn two_joins_differ_in_four_steps() {
    for rule in [Rule::Pcr3, Rule::Pcr4, Rule::Balanced] {
        let [first, second] = ["00001111", "01101001"].map(|join| {
            let bits = take(&mut Spec::joined(9, rule, join).generator(), 512 + 9);
            bits.windows(10).map(text).collect::<BTreeSet<_>>()
        });
        assert_eq!(first.difference(&second).count(), 4, "{rule}");
    }
}

#[test]
fn one_pass_of_pam4_lacks_some_words_of_symbols() {
    let bits = take(&mut Spec::new(9, Rule::Pcr3).generator(), 512 + 7);
    let words = |step| bits.windows(8).step_by(step).collect::<BTreeSet<_>>().len();
    assert_eq!((words(2), words(1)), (195, 256));
}

#[test]
fn every_kernel_equals_the_rule_to_order_21() {
    let mut rng = Rng::with_seed(1);
    for (order, rule) in orders_and_rules(2..=21) {
        for spec in [Spec::new(order, rule), Spec::random(order, rule, &mut rng)] {
            let expected = spec.reference().take((1 << order) + 1000);
            assert!(rule == Rule::Prbs || is_de_bruijn(&expected[..1 << order], order), "{spec:?}");
            for kernel in Kernel::available() {
                let mut generator = spec.generator();
                generator.set_kernel(kernel).unwrap();
                assert_same(&take(&mut generator, expected.len()), &expected, (&spec, kernel));
            }
        }
    }
}

/// Each window of the period must be new, and a CR period must be its own complement-reverse.
#[test]
#[ignore = "takes minutes; run by `make test-slow`"]
fn every_window_of_order_31_occurs_once() {
    for rule in RULES {
        let spec = Spec::new(31, rule);
        let mut period = vec![0; (1 << 28) + 4];
        spec.generator().fill(&mut period);
        let mut seen = vec![0u64; 1 << 25];
        for five in period.windows(5) {
            let bits = five.iter().fold(0, |bits, &byte| (bits << 8) | u64::from(byte));
            for window in (2..10).map(|shift| (bits >> shift) as usize & 0x7fff_ffff) {
                seen[window / 64] |= 1 << (window % 64);
            }
        }
        // A PRBS lacks just the window of zeros.
        seen[0] ^= u64::from(rule == Rule::Prbs);
        assert!(seen.iter().all(|&word| word == u64::MAX), "{rule:?}");
        let mirror = period[..1 << 28].iter().rev().map(|byte| !byte.reverse_bits());
        assert_eq!(mirror.eq(period[..1 << 28].iter().copied()), rule.is_cr());

        let (mut reference, mut other) = (spec.reference(), vec![0; period.len()]);
        other
            .chunks_mut(1 << 16)
            .for_each(|part| part.copy_from_slice(&pack(&reference.take(8 * part.len()))));
        assert_same(&period, &other, rule);
        for kernel in Kernel::available() {
            let mut generator = spec.generator();
            generator.set_kernel(kernel).unwrap();
            generator.fill(&mut other);
            assert_same(&other, &period, (rule, kernel));
        }
    }
}
