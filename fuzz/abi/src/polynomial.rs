//! Polynomials as a caller may write them, good and bad. Their faults are known from how they are made.

use crate::{common::Spec, handle::Choice, input::Input};
use crseq::{Error, Rule};
use fastrand::Rng;

/// Up to this degree the terms are arbitrary, and the reference tells whether they are primitive.
const MAX_WALKED_DEGREE: u32 = 10;

pub fn choose(input: &mut Input, order: u32) -> Choice {
    let mut faults = vec![(!(3..=63).contains(&order), Error::PrbsOrder)];
    if input.below(2) == 1 {
        return Choice { given: None, spelt: None, faults };
    }
    let rng = &mut Rng::with_seed(input.below(1 << 16) as u64);
    let (mut exponents, mut is_primitive) = candidate(order.clamp(3, 63), rng);
    if input.rarely() {
        // One term more or fewer makes a primitive polynomial a multiple of x+1.
        let exponent = if input.rarely() { input.word() as u32 } else { input.below(66) as u32 };
        match exponents.iter().position(|&other| other == exponent) {
            Some(place) => _ = exponents.remove(place),
            None => exponents.push(exponent),
        }
        is_primitive = order <= MAX_WALKED_DEGREE && has_full_period(order, &exponents);
    }
    faults.push((exponents.iter().max() != Some(&order), Error::PolynomialDegree));
    faults.push((!is_primitive, Error::PolynomialNotPrimitive));
    let (given, is_malformed) = write(input, &exponents, rng);
    faults.push((is_malformed, Error::PolynomialSyntax));
    Choice { given: Some(given), spelt: Some(spell(&exponents)), faults }
}

/// Exponents, and whether they are primitive.
fn candidate(degree: u32, rng: &mut Rng) -> (Vec<u32>, bool) {
    if degree <= MAX_WALKED_DEGREE && rng.bool() {
        let exponents: Vec<_> = (0..=degree).filter(|&k| k % degree == 0 || rng.bool()).collect();
        let is_primitive = has_full_period(degree, &exponents);
        return (exponents, is_primitive);
    }
    let text = Spec::random(degree, Rule::Prbs, rng).join.unwrap();
    let exponent = |term: &str| term.get(2..).map_or((term == "x").into(), |k| k.parse().unwrap());
    (text.split('+').map(exponent).collect(), true)
}

fn has_full_period(degree: u32, exponents: &[u32]) -> bool {
    if degree < 3 || exponents.iter().max() != Some(&degree) || !exponents.contains(&0) {
        return false;
    }
    let spec = Spec::joined(degree, Rule::Prbs, &spell(exponents));
    let mut reference = spec.reference();
    (1..spec.period()).all(|_| {
        reference.next_bit();
        reference.window.contains(&0)
    })
}

fn term(exponent: u32) -> String {
    match exponent {
        0 => "1".into(),
        1 => "x".into(),
        _ => format!("x^{exponent}"),
    }
}

fn spell(exponents: &[u32]) -> String {
    let mut exponents = exponents.to_vec();
    exponents.sort();
    exponents.into_iter().rev().map(term).collect::<Vec<_>>().join("+")
}

/// The terms in any order, case and spacing, and whether something has spoilt them.
fn write(input: &mut Input, exponents: &[u32], rng: &mut Rng) -> (Vec<u8>, bool) {
    let mut terms: Vec<_> = exponents.iter().map(|&exponent| term(exponent)).collect();
    let damage = input.rarely().then(|| input.below(3));
    match damage {
        Some(0) => terms.push(terms[0].clone()),
        Some(1) => terms.push(["", "2", "x^", "x7", "^7", "x^^7", "x^1 1"][input.below(7)].into()),
        _ => {}
    }
    rng.shuffle(&mut terms);
    let mut text = terms.join(["+", " + "][input.below(2)]).into_bytes();
    text.iter_mut().filter(|_| rng.bool()).for_each(u8::make_ascii_uppercase);
    if damage == Some(2) {
        let is_stray = |byte: &u8| !b"\0xX^+0123456789 \t\n\r\x0c".contains(byte);
        text.insert(
            input.below(text.len() + 1),
            Some(input.byte()).filter(is_stray).unwrap_or(b'-'),
        );
    }
    (text, damage.is_some())
}
