//! The rule a word at a time, from the window alone. It looks for each flip in the bits themselves,
//! so it needs no logarithm to start.

use crate::{
    bits::{self, BitString, Short, Sink, Word},
    engine::linear,
    params::Params,
    rule::{Exponents, Lift, repeated},
};

/// The bits after `window`, up to and including the next flip, and their number: at most 64.
fn next_word(params: &Params, window: u64) -> (u64, usize) {
    let (order, lift) = (params.order, Lift::of(params.order));
    let phase = lift.phase(window);
    let word = coast(lift, order, window, repeated(lift.motif(phase)));

    let tails = (u128::from(window) << 65) | (u128::from(word) << (65 - order));
    let ([mut gate, mut link], mut filter) = (lift.marked(), lift.q());
    if phase >= 16 {
        (gate, link, filter) = (gate.cr(), link.cr(), lift.p());
    }
    let image = filter.iter().fold(tails, |image, &exponent| image ^ (tails << exponent));
    let join = Short::new(bits::word_at(&params.join, 0), order - 1);
    let flips = places(image, gate) | places(tails, link) | places(tails, join);
    let step = flips.leading_zeros() as usize;
    if flips == 0 { (word, 64) } else { (word ^ u64::bit(step), step + 1) }
}

/// The 64 bits after `window`, which has this motif, if none of them is flipped.
pub(super) fn coast(lift: &Lift, order: usize, window: u64, motif: u64) -> u64 {
    // The last 2k bits of the linear part are all that g reaches back to.
    let numerator = lift.image(((window ^ motif) & bits::top(order)) << 5);
    divide(divide(numerator, lift.p()), lift.q()) ^ motif.rotate_left(order as u32)
}

/// As `Polynomial::divide`, but for just four exponents. That doubles the speed of firmware's fill.
fn divide(mut word: u64, exponents: Exponents) -> u64 {
    for doublings in 0..6 {
        let term = |exponent: u8| word.checked_shr(u32::from(exponent) << doublings).unwrap_or(0);
        word = exponents.iter().fold(word, |sum, &exponent| sum ^ term(exponent));
    }
    word
}

/// The first 64 places in `text` at which `wanted` starts. Each bit rules out half of them.
fn places(mut text: u128, wanted: Short) -> u64 {
    let (mut places, mut rest) = (u64::MAX, wanted.word);
    for _ in 0..wanted.length {
        places &= (text >> 64) as u64 ^ (rest >> 63).wrapping_sub(1);
        if places == 0 {
            break;
        }
        (text, rest) = (text << 1, rest << 1);
    }
    places
}

pub(crate) fn follows(params: &Params, bytes: &[u8], bit_count: usize) -> [bool; 2] {
    linear::follows(params.order, bytes, bit_count, |window| next_word(params, window))
}

pub(crate) fn walk(params: &Params, sink: &mut Sink, goal: usize) {
    linear::walk(params.order, sink, goal, |window| next_word(params, window));
}
