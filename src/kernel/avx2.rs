//! The AVX2 kernel: a bundle is two vectors, and each half of a vector is gathered on its own.

#![allow(unsafe_code)]

use super::{
    BLOCK, Group, Lanes, List, Multiplier, Row, SLACK, Shuffler, Spread, Task,
    vector::{Bundles, Vector},
};
use core::{arch::x86_64::*, mem::transmute, ops::RangeInclusive};
use std::is_x86_feature_detected as has;

#[derive(Clone, Copy)]
struct Avx2;

#[inline(never)]
pub(super) fn is_available() -> bool {
    has!("avx2")
        && has!("bmi1")
        && has!("bmi2")
        && has!("lzcnt")
        && has!("popcnt")
        && has!("pclmulqdq")
}

pub(super) fn run<T: Task>(task: T) -> T::Output {
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,pclmulqdq")]
    unsafe fn with_features<T: Task>(task: T) -> T::Output {
        task.run(Avx2)
    }
    assert!(is_available());
    // SAFETY: the processor has the features.
    unsafe { with_features(task) }
}

impl Multiplier for Avx2 {
    const MULTIPLIES_ROWS: bool = true;
    const PRODUCT_COST: usize = 12;
    const WORTH_COPYING: RangeInclusive<usize> = 64..=usize::MAX;

    #[inline(always)]
    fn multiply(self, short: u64, other: u64) -> u128 {
        // SAFETY: `self` proves that the processor has PCLMULQDQ.
        unsafe { multiply(short, other) }
    }

    #[inline(always)]
    fn multiply_row(self, factor: u64, row: &Row, pattern: u64, out: &mut [u8]) {
        let row = &row[..out.len() / 8 + 2];
        // SAFETY: `self` proves the features, and each access is to a whole chunk of 16 bytes.
        unsafe {
            let (factor, pattern) =
                (_mm_set1_epi64x(factor as i64), _mm_set1_epi64x(pattern as i64));
            let reverse = _mm_set_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            let mut words = _mm_loadu_si128(row.as_ptr().cast());
            let mut even = _mm_clmulepi64_si128::<0>(words, factor);
            for (place, next) in out.chunks_exact_mut(16).zip(row[2..].chunks_exact(2)) {
                // An odd word's product lies across those of the even words on either side.
                let odd = _mm_clmulepi64_si128::<1>(words, factor);
                words = _mm_loadu_si128(next.as_ptr().cast());
                let next_even = _mm_clmulepi64_si128::<0>(words, factor);
                let sum = _mm_xor_si128(odd, _mm_alignr_epi8::<8>(even, next_even));
                let bytes = _mm_xor_si128(_mm_shuffle_epi8(sum, reverse), pattern);
                _mm_storeu_si128(place.as_mut_ptr().cast(), bytes);
                even = next_even;
            }
        }
    }
}

/// Safety: the processor has PCLMULQDQ.
#[inline(always)]
pub(super) unsafe fn multiply(left: u64, right: u64) -> u128 {
    // SAFETY: the processor has the instruction, and any 16 bytes are a `u128`.
    unsafe {
        let (left, right) = (_mm_cvtsi64_si128(left as i64), _mm_cvtsi64_si128(right as i64));
        transmute::<__m128i, u128>(_mm_clmulepi64_si128::<0>(left, right))
    }
}

impl Shuffler for Avx2 {
    #[inline(always)]
    fn load_lanes(self, group: &Group, bytes: &[u8; BLOCK]) -> Lanes {
        // SAFETY: `self` proves the features. The last load is from place 6, which is at most 48.
        unsafe {
            let mut lanes = transmute::<Lanes, [__m256i; 2]>(group.to_lanes);
            for (indices, places) in lanes.iter_mut().zip(group.places.chunks_exact(4)) {
                let (low, high, bytes) = (places[0], places[2], bytes.as_ptr());
                let firsts = _mm256_set_m128i(_mm_set1_epi8(high as i8), _mm_set1_epi8(low as i8));
                let loaded = _mm256_loadu2_m128i(bytes.add(high).cast(), bytes.add(low).cast());
                *indices = _mm256_shuffle_epi8(loaded, _mm256_sub_epi8(*indices, firsts));
            }
            transmute::<[__m256i; 2], Lanes>(lanes)
        }
    }

    #[inline(always)]
    fn store_lanes(self, group: &Group, lanes: Lanes, bytes: &mut [u8; BLOCK]) {
        // SAFETY: `self` proves the features. The last access is at place 6, which is at most 48.
        unsafe {
            let lanes = transmute::<Lanes, [__m256i; 2]>(lanes);
            for (lanes, places) in lanes.into_iter().zip(group.places.chunks_exact(4)) {
                let (low, high, table) = (places[0], places[2], group.from_lanes.as_ptr());
                let indices = _mm256_loadu2_m128i(table.add(high).cast(), table.add(low).cast());
                let (placed, bytes) = (_mm256_shuffle_epi8(lanes, indices), bytes.as_mut_ptr());
                _mm_storeu_si128(bytes.add(low).cast(), _mm256_castsi256_si128(placed));
                _mm_storeu_si128(bytes.add(high).cast(), _mm256_extracti128_si256::<1>(placed));
            }
        }
    }

    #[inline(always)]
    fn spread(self, spread: &Spread, packed: &[u8], out: &mut [u8]) -> usize {
        let bits = spread.bits;
        if bits > 2 {
            return 0;
        }
        // SAFETY: `self` proves the features. A block of bytes and two vectors are any 64 bytes. An
        // entry has at most 16, so the table has 16 from each of the first four. So has `source`.
        unsafe {
            let vectors = |block| transmute::<[u8; BLOCK], [__m256i; 2]>(block);
            let (sources, firsts) = (vectors(spread.sources), vectors(spread.firsts));
            let mut entries = [vectors(spread.offsets)[0]; 4];
            for (index, entry) in entries.iter_mut().enumerate() {
                let bytes =
                    _mm_loadu_si128(spread.table[index * spread.entry_size..].as_ptr().cast());
                *entry = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(bytes), *entry);
            }
            spread.each_block(
                packed,
                out,
                #[inline(always)]
                |source, phase, block| {
                    let source =
                        _mm256_broadcastsi128_si256(_mm_loadu_si128(source.as_ptr().cast()));
                    for (half, first) in firsts.into_iter().enumerate() {
                        let first = _mm256_srl_epi16(first, _mm_cvtsi32_si128(phase as i32));
                        let source = _mm256_shuffle_epi8(source, sources[half]);
                        let [mut low, mut high, ..] = entries;
                        if bits == 2 {
                            let second = _mm256_srli_epi16::<1>(first);
                            let is_set =
                                _mm256_cmpeq_epi8(_mm256_and_si256(source, second), second);
                            low = _mm256_blendv_epi8(entries[0], entries[1], is_set);
                            high = _mm256_blendv_epi8(entries[2], entries[3], is_set);
                        }
                        let is_set = _mm256_cmpeq_epi8(_mm256_and_si256(source, first), first);
                        let bytes = _mm256_blendv_epi8(low, high, is_set);
                        _mm256_storeu_si256(block.as_mut_ptr().add(32 * half).cast(), bytes);
                    }
                },
            )
        }
    }
}

impl Vector for Avx2 {
    #[inline(always)]
    unsafe fn write<const NARROW: bool>(
        self,
        list: &List,
        bundles: &Bundles,
        out: &mut [u8; SLACK],
    ) {
        let lanes = if NARROW { 8 } else { 4 };
        let quarters = bundles.layout.quarters.map(usize::from);
        let (gather, offsets) = (bundles.layout.gather.as_ptr(), bundles.layout.offsets.as_ptr());
        // SAFETY: `self` proves the features, and the caller that the bundles are in bounds.
        unsafe {
            // The shuffle reads only the low four bits of an index, which is its place in a half.
            let gathers = [
                _mm256_loadu2_m128i(gather.add(quarters[1]).cast(), gather.cast()),
                _mm256_loadu2_m128i(gather.add(quarters[3]).cast(), gather.add(quarters[2]).cast()),
            ];
            let offsets = [widen::<NARROW>(offsets), widen::<NARROW>(offsets.add(lanes))];
            for bundle in 0..bundles.count {
                let place = out.as_mut_ptr().add(bundle * bundles.stride);
                for half in 0..2 {
                    let before = list.as_ptr().add((2 * bundle + half) * lanes);
                    let words = words_at::<NARROW>(before.add(1), bundles.top);
                    let previous = words_at::<NARROW>(before, bundles.bottom);
                    let placed = funnel::<NARROW>(words, previous, offsets[half]);
                    let bytes = _mm256_shuffle_epi8(placed, gathers[half]);
                    let (low, high) = (quarters[2 * half], quarters[2 * half + 1]);
                    _mm_storeu_si128(place.add(low).cast(), _mm256_castsi256_si128(bytes));
                    _mm_storeu_si128(place.add(high).cast(), _mm256_extracti128_si256::<1>(bytes));
                }
            }
        }
    }
}

/// One byte in each lane. Safety: the features are there, and so is a byte for each lane.
#[inline(always)]
unsafe fn widen<const NARROW: bool>(bytes: *const u8) -> __m256i {
    // SAFETY: the processor has AVX2, and the load takes one byte for each lane.
    unsafe {
        if NARROW {
            _mm256_cvtepu8_epi32(_mm_loadl_epi64(bytes.cast()))
        } else {
            _mm256_cvtepu8_epi64(_mm_loadu_si32(bytes))
        }
    }
}

/// Safety: as for [`widen`].
#[inline(always)]
unsafe fn words_at<const NARROW: bool>(list: *const u8, (base, shift): (u64, usize)) -> __m256i {
    // SAFETY: the processor has AVX2, and `list` has a byte for each lane.
    unsafe {
        let (free_bits, shift) = (widen::<NARROW>(list), _mm_cvtsi32_si128(shift as i32));
        if NARROW {
            _mm256_or_si256(_mm256_sll_epi32(free_bits, shift), _mm256_set1_epi32(base as i32))
        } else {
            _mm256_or_si256(_mm256_sll_epi64(free_bits, shift), _mm256_set1_epi64x(base as i64))
        }
    }
}

/// Shifts `low` down, and the bottom of `high` in on top. Safety: the features are there.
#[inline(always)]
unsafe fn funnel<const NARROW: bool>(low: __m256i, high: __m256i, by: __m256i) -> __m256i {
    // SAFETY: the processor has AVX2, and no memory is touched.
    unsafe {
        if NARROW {
            let rest = _mm256_sub_epi32(_mm256_set1_epi32(32), by);
            _mm256_or_si256(_mm256_srlv_epi32(low, by), _mm256_sllv_epi32(high, rest))
        } else {
            let rest = _mm256_sub_epi64(_mm256_set1_epi64x(64), by);
            _mm256_or_si256(_mm256_srlv_epi64(low, by), _mm256_sllv_epi64(high, rest))
        }
    }
}
