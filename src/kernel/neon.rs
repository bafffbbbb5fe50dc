//! The NEON kernel: a bundle is four vectors, each gathered on its own.

#![allow(unsafe_code)]

use super::{
    List, Multiplier, SLACK, Shuffler, Task,
    vector::{Bundles, Vector},
};
use core::arch::aarch64::*;

/// This file is compiled only for targets that always have NEON.
#[derive(Clone, Copy)]
struct Neon;

/// Not every Arm core multiplies polynomials, so it runs the portable loops on its vectors.
impl Multiplier for Neon {}

impl Shuffler for Neon {}

#[inline(never)]
pub(super) fn run<T: Task>(task: T) -> T::Output {
    task.run(Neon)
}

impl Vector for Neon {
    #[inline(always)]
    unsafe fn write<const NARROW: bool>(
        self,
        list: &List,
        bundles: &Bundles,
        out: &mut [u8; SLACK],
    ) {
        let (lanes, layout) = (if NARROW { 16 } else { 8 }, bundles.layout);
        let quarters = layout.quarters.map(usize::from);
        let spreads = const { spreads(if NARROW { 4 } else { 8 }) };
        // SAFETY: the target has NEON, and the caller promises that the bundles are in bounds.
        unsafe {
            let spreads = spreads.map(|spread| vld1q_u8(spread.as_ptr()));
            let offsets = spreads.map(|by| vqtbl1q_u8(vld1q_u8(layout.offsets.as_ptr()), by));
            // The low four bits of an index are its place in a quarter.
            let gathers = quarters
                .map(|first| vandq_u8(vld1q_u8(layout.gather.as_ptr().add(first)), vdupq_n_u8(15)));
            for bundle in 0..bundles.count {
                let place = out.as_mut_ptr().add(bundle * bundles.stride);
                let before = list.as_ptr().add(bundle * lanes);
                let (previous, words) = (vld1q_u8(before), vld1q_u8(before.add(1)));
                for quarter in 0..4 {
                    let spread = spreads[quarter];
                    let words = words_from::<NARROW>(vqtbl1q_u8(words, spread), bundles.top);
                    let before = words_from::<NARROW>(vqtbl1q_u8(previous, spread), bundles.bottom);
                    let placed = funnel::<NARROW>(words, before, offsets[quarter]);
                    vst1q_u8(place.add(quarters[quarter]), vqtbl1q_u8(placed, gathers[quarter]));
                }
            }
        }
    }
}

/// For each quarter of a bundle, the table look-up that puts one of 16 bytes at the bottom of each
/// lane. An index out of range gives the zeros above it.
const fn spreads(lane_size: usize) -> [[u8; 16]; 4] {
    let (mut spreads, mut byte) = ([[u8::MAX; 16]; 4], 0);
    while byte < 64 {
        spreads[byte / 16][byte % 16] = (byte / lane_size) as u8;
        byte += lane_size;
    }
    spreads
}

/// Shifts each lane up by the signed byte at its bottom in `by`, and so down if that is negative.
#[inline(always)]
fn shift<const NARROW: bool>(lanes: uint8x16_t, by: uint8x16_t) -> uint8x16_t {
    // SAFETY: the target has NEON.
    unsafe {
        if NARROW {
            vreinterpretq_u8_u32(vshlq_u32(vreinterpretq_u32_u8(lanes), vreinterpretq_s32_u8(by)))
        } else {
            vreinterpretq_u8_u64(vshlq_u64(vreinterpretq_u64_u8(lanes), vreinterpretq_s64_u8(by)))
        }
    }
}

#[inline(always)]
fn words_from<const NARROW: bool>(free_bits: uint8x16_t, (base, by): (u64, usize)) -> uint8x16_t {
    // SAFETY: the target has NEON.
    unsafe {
        let base = if NARROW {
            vreinterpretq_u8_u32(vdupq_n_u32(base as u32))
        } else {
            vreinterpretq_u8_u64(vdupq_n_u64(base))
        };
        vorrq_u8(shift::<NARROW>(free_bits, vdupq_n_u8(by as u8)), base)
    }
}

/// Shifts `low` down, and the bottom of `high` in on top.
#[inline(always)]
fn funnel<const NARROW: bool>(low: uint8x16_t, high: uint8x16_t, by: uint8x16_t) -> uint8x16_t {
    // SAFETY: the target has NEON.
    unsafe {
        let down = vsubq_u8(vdupq_n_u8(0), by);
        let rest = vsubq_u8(vdupq_n_u8(if NARROW { 32 } else { 64 }), by);
        vorrq_u8(shift::<NARROW>(low, down), shift::<NARROW>(high, rest))
    }
}
