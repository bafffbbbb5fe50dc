//! The ways to read that Rust programs expect, and what handles and rules tell about themselves.

use crate::common::*;
use crseq::{Checker, Error, Generator, Rule};
use fastrand::Rng;

#[test]
fn numbers_iterators_and_samples_give_one_stream() {
    let mut rng = Rng::with_seed(20);
    for (order, rule) in orders_and_rules([3, 15, 17, 31, 65]) {
        let spec = Spec::random(order, rule, &mut rng);
        let (mut generator, mut reference) = (spec.generator(), spec.reference());
        for _ in 0..1500 {
            let (count, inverted) = (rng.usize(1..=64), rng.bool());
            generator.set_inverted(inverted);
            let mut next = || -> Vec<bool> {
                reference.take(count).iter().map(|&bit| (bit == 1) != inverted).collect()
            };
            let number = next().iter().fold(0, |number, &bit| (number << 1) | u64::from(bit));
            assert_eq!(generator.next_bits(count as u32), Ok(number), "{spec:?}");
            assert_eq!(generator.bits().take(count).collect::<Vec<_>>(), next(), "{spec:?}");

            let mut levels = || next().into_iter().map(|bit| if bit { 1i8 } else { -1 });
            let (mut narrow, mut wide, mut real) = ([0i8; 64], [0i16; 64], [0f32; 64]);
            generator.fill_samples(&mut narrow[..count]);
            generator.fill_samples(&mut wide[..count]);
            generator.fill_samples(&mut real[..count]);
            assert!(levels().eq(narrow[..count].iter().copied()));
            assert!(levels().map(i16::from).eq(wide[..count].iter().copied()));
            assert!(levels().map(f32::from).eq(real[..count].iter().copied()));
        }
    }
}

#[test]
fn a_number_has_1_to_64_bits() {
    let mut generator = Spec::new(31, Rule::Pcr3).generator();
    for count in [0, 65, u32::MAX] {
        assert_eq!(generator.next_bits(count), Err(Error::BitCountOutOfRange));
    }
    assert_eq!(generator.tell(), Ok(0));
}

#[cfg(feature = "std")]
#[test]
fn a_generator_is_a_reader() {
    use std::io::Read;
    let (spec, mut bytes) = (Spec::new(21, Rule::Pcr3), Vec::new());
    spec.generator().take(10_000).read_to_end(&mut bytes).unwrap();
    assert_same(&bytes, &pack(&spec.reference().take(80_000)), spec);
}

#[test]
fn handles_tell_what_they_were_made_with() {
    let mut rng = Rng::with_seed(21);
    for (order, rule) in orders_and_rules([2, 9, 63, 4095]) {
        let Spec { join, .. } = Spec::random(order, rule, &mut rng);
        let mut generator = Generator::new(order, rule, join.as_deref()).unwrap();
        let checker = Checker::new(order, rule, join.as_deref()).unwrap();
        assert_eq!((generator.order(), generator.rule()), (order, rule));
        assert_eq!((checker.order(), checker.rule()), (order, rule));
        assert_eq!(generator.join().map(|join| join.to_string()), join);
        assert_eq!(checker.join().map(|join| join.to_string()), join);
        assert!(!generator.is_inverted());
        generator.set_inverted(true);
        assert!(generator.is_inverted());
    }
    let generator = Spec::new(7, Rule::Pcr4).generator();
    assert_eq!(generator.join().unwrap().to_string(), "000111");
}

#[test]
fn a_rule_tells_what_its_handles_can_do() {
    assert!(Rule::all().eq(RULES));
    for (rule, order) in Rule::all().flat_map(|rule| (0..70).map(move |order| (rule, order))) {
        let join = rule.has_order(order).then(|| Spec::new(order, rule).join).flatten();
        let generator = Generator::new(order, rule, join.as_deref());
        assert_eq!(rule.has_order(order), generator.is_ok());
        let locates = |g: &Generator| g.locate(&[], 0) == Err(Error::TooFewBits);
        assert_eq!(rule.has_positions(order), generator.as_ref().is_ok_and(locates));
        let seeks = generator.is_ok_and(|g| g.tell().is_ok());
        assert_eq!(rule.has_quick_seek(order), seeks && rule != Rule::Pcr4);
        let position =
            Checker::new(order, rule, join.as_deref()).and_then(|checker| checker.position());
        assert_eq!(rule.has_quick_positions(order), position == Err(Error::NotLocked));
    }
}
