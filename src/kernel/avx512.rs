//! The AVX-512 kernel: a bundle is one vector.

#![allow(unsafe_code)]
// build.rs leaves this file out for compilers that lack its intrinsics.
#![allow(clippy::incompatible_msrv)]

use super::{
    BLOCK, Candidates, Fields, Group, Lanes, List, Mask, Multiplier, Row, SLACK, Shuffler, Spread,
    Task,
    vector::{Bundles, Vector},
};
use core::{arch::x86_64::*, mem::transmute, ops::RangeInclusive};
use std::is_x86_feature_detected as has;

#[derive(Clone, Copy)]
struct Avx512;

#[inline(never)]
pub(super) fn is_available() -> bool {
    super::avx2::is_available()
        && has!("avx512f")
        && has!("avx512bw")
        && has!("avx512dq")
        && has!("avx512vl")
        && has!("avx512vbmi")
        && has!("avx512vbmi2")
        && has!("vpclmulqdq")
        && has!("gfni")
}

pub(super) fn run<T: Task>(task: T) -> T::Output {
    #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2")]
    #[target_feature(enable = "bmi1,bmi2,lzcnt,popcnt,pclmulqdq,vpclmulqdq,gfni")]
    unsafe fn with_features<T: Task>(task: T) -> T::Output {
        task.run(Avx512)
    }
    assert!(is_available());
    // SAFETY: the processor has the features.
    unsafe { with_features(task) }
}

impl Multiplier for Avx512 {
    const MULTIPLIES_ROWS: bool = true;
    const PRODUCT_COST: usize = 2;
    const WIDEST_LOAD: usize = 64;
    const WORTH_COPYING: RangeInclusive<usize> = 256..=16 << 10;

    #[inline(always)]
    fn multiply(self, short: u64, other: u64) -> u128 {
        // SAFETY: `self` proves that the processor has all that the AVX2 kernel needs.
        unsafe { super::avx2::multiply(short, other) }
    }

    #[inline(always)]
    fn multiply_row(self, factor: u64, row: &Row, pattern: u64, out: &mut [u8]) {
        let row = &row[..out.len() / 8 + 8];
        // SAFETY: `self` proves the features, and each access is to a whole chunk of 64 bytes.
        unsafe {
            let factor = _mm512_set1_epi64(factor as i64);
            let pattern = _mm512_set1_epi64(pattern as i64);
            let reverse = _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            let reverse = _mm512_broadcast_i32x4(reverse);
            let across = _mm512_setr_epi64(3, 0, 5, 2, 7, 4, 9, 6);
            let mut words = _mm512_loadu_si512(row.as_ptr().cast());
            let mut even = _mm512_clmulepi64_epi128::<0>(words, factor);
            for (place, next) in out.chunks_exact_mut(BLOCK).zip(row[8..].chunks_exact(8)) {
                // An odd word's product lies across those of the even words on either side.
                let odd = _mm512_clmulepi64_epi128::<1>(words, factor);
                words = _mm512_loadu_si512(next.as_ptr().cast());
                let next_even = _mm512_clmulepi64_epi128::<0>(words, factor);
                let sum = _mm512_xor_si512(odd, _mm512_permutex2var_epi64(even, across, next_even));
                let bytes = _mm512_xor_si512(_mm512_shuffle_epi8(sum, reverse), pattern);
                _mm512_storeu_si512(place.as_mut_ptr().cast(), bytes);
                even = next_even;
            }
        }
    }
}

impl Shuffler for Avx512 {
    #[inline(always)]
    fn load_lanes(self, group: &Group, bytes: &[u8; BLOCK]) -> Lanes {
        // SAFETY: `self` proves the features. Lanes, a block and a vector are all any 64 bytes.
        unsafe {
            let indices = transmute::<Lanes, __m512i>(group.to_lanes);
            let bytes = _mm512_loadu_si512(bytes.as_ptr().cast());
            transmute::<__m512i, Lanes>(_mm512_permutexvar_epi8(indices, bytes))
        }
    }

    #[inline(always)]
    fn store_lanes(self, group: &Group, lanes: Lanes, bytes: &mut [u8; BLOCK]) {
        // SAFETY: as in `load_lanes`.
        unsafe {
            let indices = _mm512_loadu_si512(group.from_lanes.as_ptr().cast());
            let placed = _mm512_permutexvar_epi8(indices, transmute::<Lanes, __m512i>(lanes));
            _mm512_storeu_si512(bytes.as_mut_ptr().cast(), placed);
        }
    }

    #[inline(always)]
    fn spread(self, spread: &Spread, packed: &[u8], out: &mut [u8]) -> usize {
        // SAFETY: `self` proves the features. A block of bytes and a vector are any 64 bytes, and
        // `source` has 32.
        unsafe {
            let tables = [spread.words, spread.turns, spread.offsets];
            let [words, turns, offsets] = transmute::<[[u8; BLOCK]; 3], [__m512i; 3]>(tables);
            let table = transmute::<[u8; 4 * BLOCK], [__m512i; 4]>(spread.table);
            let last_entry = ((1 << spread.bits) - 1) * spread.entry_size;
            spread.each_block(
                packed,
                out,
                #[inline(always)]
                |source, phase, block| {
                    let source = _mm512_zextsi256_si512(_mm256_loadu_si256(source.as_ptr().cast()));
                    let turns = _mm512_sub_epi8(turns, _mm512_set1_epi8(phase as i8));
                    let turned =
                        _mm512_multishift_epi64_epi8(turns, _mm512_permutexvar_epi8(words, source));
                    let entries = _mm512_and_si512(turned, _mm512_set1_epi8(last_entry as i8));
                    let indices = _mm512_or_si512(entries, offsets);
                    let mut bytes = _mm512_permutex2var_epi8(table[0], indices, table[1]);
                    if last_entry >= 2 * BLOCK {
                        let high = _mm512_permutex2var_epi8(table[2], indices, table[3]);
                        bytes = _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), bytes, high);
                    }
                    _mm512_storeu_si512(block.as_mut_ptr().cast(), bytes);
                },
            )
        }
    }
}

impl Vector for Avx512 {
    #[inline(always)]
    fn list(self, mask: &Mask, candidates: &Candidates, list: &mut List) -> usize {
        let mut count = 0;
        for (&mask, free_bits) in mask.iter().zip(candidates.free_bits.chunks_exact(64)) {
            // SAFETY: `self` proves the features, and at most 192 words precede the last store.
            unsafe {
                let all = _mm512_loadu_si512(free_bits.as_ptr().cast());
                let kept = _mm512_maskz_compress_epi8(mask, all);
                _mm512_storeu_si512(list.as_mut_ptr().add(1 + count).cast(), kept);
            }
            count += mask.count_ones() as usize;
        }
        count
    }

    #[inline(always)]
    fn write_fields(self, fields: Fields) {
        // SAFETY: `self` proves the features.
        unsafe { fields.write_by_columns() }
    }

    #[inline(always)]
    unsafe fn write<const NARROW: bool>(
        self,
        list: &List,
        bundles: &Bundles,
        out: &mut [u8; SLACK],
    ) {
        let lanes = if NARROW { 16 } else { 8 };
        // SAFETY: `self` proves the features, and the caller that the bundles are in bounds.
        unsafe {
            let gather = _mm512_loadu_si512(bundles.layout.gather.as_ptr().cast());
            let offsets = widen::<NARROW>(bundles.layout.offsets.as_ptr());
            for bundle in 0..bundles.count {
                let before = list.as_ptr().add(bundle * lanes);
                let words = words_at::<NARROW>(before.add(1), bundles.top);
                let previous = words_at::<NARROW>(before, bundles.bottom);
                let placed = if NARROW {
                    _mm512_shrdv_epi32(words, previous, offsets)
                } else {
                    _mm512_shrdv_epi64(words, previous, offsets)
                };
                let place = out.as_mut_ptr().add(bundle * bundles.stride);
                _mm512_storeu_si512(place.cast(), _mm512_permutexvar_epi8(gather, placed));
            }
        }
    }
}

/// One byte in each lane. Safety: the features are there, and so is a byte for each lane.
#[inline(always)]
unsafe fn widen<const NARROW: bool>(bytes: *const u8) -> __m512i {
    // SAFETY: the processor has AVX-512, and the load takes one byte for each lane.
    unsafe {
        if NARROW {
            _mm512_cvtepu8_epi32(_mm_loadu_si128(bytes.cast()))
        } else {
            _mm512_cvtepu8_epi64(_mm_loadl_epi64(bytes.cast()))
        }
    }
}

/// Safety: as for [`widen`].
#[inline(always)]
unsafe fn words_at<const NARROW: bool>(list: *const u8, (base, shift): (u64, usize)) -> __m512i {
    // SAFETY: the processor has AVX-512, and `list` has a byte for each lane.
    unsafe {
        let (free_bits, shift) = (widen::<NARROW>(list), _mm_cvtsi32_si128(shift as i32));
        if NARROW {
            _mm512_or_si512(_mm512_sll_epi32(free_bits, shift), _mm512_set1_epi32(base as i32))
        } else {
            _mm512_or_si512(_mm512_sll_epi64(free_bits, shift), _mm512_set1_epi64(base as i64))
        }
    }
}
