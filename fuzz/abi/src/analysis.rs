//! The calls on a period, which starts as the reference rule's or as arbitrary bits.

use crate::{
    c::*,
    common::{RULES, Spec, cr, pack},
    input::{Input, unpack},
};
use crseq::{Error, Rule};
// A hashed set has a random seed, so its coverage would differ from run to run.
use std::collections::BTreeSet;

pub fn run(input: &mut Input) {
    let mut period = if input.below(2) == 0 {
        let count = input.below(300);
        input.bits(count)
    } else {
        let (order, rule) = (2 + input.below(8) as u32, RULES[input.below(RULES.len())]);
        Spec::new(order, if rule.has_order(order) { rule } else { Rule::Plain })
            .reference()
            .take(1 << order)
    };
    while !input.is_spent() {
        input.spend(period.len().pow(2) / 4 + 1000);
        match input.below(4) {
            0 => ask(&period),
            1 => split_and_join(input, &period),
            _ => period = change(input, period),
        }
    }
}

fn rotations(period: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..period.len()).map(|start| [&period[start..], &period[..start]].concat())
}

fn is_cr(period: &[u8]) -> bool {
    let mirror = cr(period);
    rotations(period).any(|rotation| rotation == mirror)
}

fn is_de_bruijn(period: &[u8]) -> bool {
    let order = period.len().max(1).ilog2() as usize;
    let windows: BTreeSet<_> = rotations(period).map(|bits| bits[..order].to_vec()).collect();
    period.len().is_power_of_two() && windows.len() == period.len()
}

/// The faults of a period that must have 2^n bits, and at least `least`.
fn length_faults(period: &[u8], least: usize) -> Vec<(bool, Error)> {
    let length = period.len();
    vec![(length < least, Error::PeriodTooShort), (!length.is_power_of_two(), Error::NotPowerOfTwo)]
}

/// The minimal polynomial is a power of x + 1, so the complexity is how many differences it takes
/// to reach zero.
fn linear_complexity(period: &[u8]) -> u64 {
    let difference = |bits: &Vec<u8>| {
        Some(bits.iter().zip(bits.iter().cycle().skip(1)).map(|(a, b)| a ^ b).collect())
    };
    let differences = std::iter::successors(Some(period.to_vec()), difference);
    differences.take_while(|bits| bits.contains(&1)).count() as u64
}

fn ask(period: &[u8]) {
    let (packed, count, mut answer, mut complexity) = (pack(period), period.len(), -1, 0);
    let bits = packed.as_ptr();
    // SAFETY: the buffer holds the bits, and the outputs are valid.
    unsafe {
        if succeeded(crseq_is_de_bruijn(bits, count, &mut answer), &length_faults(period, 2)) {
            assert_eq!(answer, is_de_bruijn(period).into());
        }
        if succeeded(crseq_is_cr(bits, count, &mut answer), &[(count == 0, Error::PeriodTooShort)])
        {
            assert_eq!(answer, is_cr(period).into());
        }
        let status = crseq_linear_complexity(bits, count, &mut complexity);
        if succeeded(status, &length_faults(period, 1)) {
            assert_eq!(complexity, linear_complexity(period));
        }
    }
}

fn change(input: &mut Input, mut period: Vec<u8>) -> Vec<u8> {
    let (mut packed, mut count, choice) = (pack(&period), period.len(), input.below(7));
    let (bits, offset) = (packed.as_mut_ptr(), input.word());
    let mut faults = vec![(count == 0, Error::PeriodTooShort)];
    // SAFETY: the buffer holds the bits, and the output is valid.
    let (status, expected) = unsafe {
        match choice {
            0 => (crseq_complement_reverse(bits, count), Some(cr(&period))),
            1 => {
                let start = (offset % count.max(1) as u64) as usize;
                (crseq_rotate_left(bits, count, offset), rotations(&period).nth(start))
            }
            2 => (crseq_canonicalize(bits, count), rotations(&period).min()),
            3 | 4 => {
                faults = length_faults(&period, 8);
                faults.push((!is_de_bruijn(&period), Error::NotDeBruijn));
                let swap = if choice == 3 { crseq_swap_zero_runs } else { crseq_swap_one_runs };
                (swap(bits, count), None)
            }
            5 => {
                let order = offset as usize % 36;
                let runs =
                    |bit| rotations(&period).filter(|r| r.starts_with(&vec![bit; order])).count();
                faults.push((!(3..=33).contains(&order), Error::RunOrder));
                faults.push((count <= order, Error::PeriodTooShort));
                faults.push((runs(0) > 1 || runs(1) > 1, Error::RunNotUnique));
                let status = crseq_shorten_runs(bits, count, order as u32, &mut count);
                assert!(status != 0 || count + 2 * (runs(0) + runs(1)) == period.len());
                (status, None)
            }
            _ => {
                period.iter_mut().skip(offset as usize % 512).take(1).for_each(|bit| *bit ^= 1);
                return period;
            }
        }
    };
    if !succeeded(status, &faults) {
        assert_eq!(packed, pack(&period));
        return period;
    }
    let changed = unpack(&packed, count);
    assert!(expected.is_none_or(|expected| expected == changed));
    assert!(!matches!(choice, 3 | 4) || is_de_bruijn(&changed));
    changed
}

fn split_and_join(input: &mut Input, period: &[u8]) {
    let (packed, count) = (pack(period), period.len());
    let order = count.max(1).ilog2() as usize;
    let (mut half, mut join) = (input.buffer((count / 2).div_ceil(8)), input.buffer(order));
    let mut faults = half.faults(&join.faults(&length_faults(period, 8)));
    faults.push((order % 2 == 0, Error::EvenOrder));
    faults.extend([(!is_cr(period), Error::NotCr), (!is_de_bruijn(period), Error::NotDeBruijn)]);
    // SAFETY: each buffer is as its size says, or is refused.
    let status = unsafe {
        crseq_split(packed.as_ptr(), count, half.pointer(), half.size, join.pointer(), join.size)
    };
    if !succeeded(status, &faults) {
        return [half, join].iter().for_each(|buffer| buffer.assert_holds(&[]));
    }
    let mut out = input.buffer(packed.len());
    // SAFETY: the half and the join were just written, and `out` is as its size says, or is refused.
    let status = unsafe {
        crseq_join_half(half.pointer(), count / 2, join.pointer(), out.pointer(), out.size)
    };
    if succeeded(status, &out.faults(&[])) {
        assert_eq!(rotations(&unpack(out.content(), count)).min(), rotations(period).min());
    } else {
        out.assert_holds(&[]);
    }
}
