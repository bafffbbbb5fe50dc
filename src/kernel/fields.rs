//! Long words that are copies of one background, each with its own value in a field.
//!
//! Eight words of n bits take n bytes, and make a *bundle*. All bundles have the same background
//! and their fields in the same places, so a word costs one store, or less, whatever its length.

#![allow(unsafe_code)]

use crate::bits;

/// The width of a field, which fits eight bytes wherever in a byte it starts.
pub(crate) const FIELD_BITS: usize = 57;

/// Bundles to write into bytes that start with the background of the first.
pub(crate) struct Fields<'a> {
    /// Each fills the top `FIELD_BITS` of its word. There are eight for each bundle. They are spent.
    values: &'a mut [u64],
    /// The bytes of a bundle: 64 or more.
    size: usize,
    /// The first of the eight bytes that hold each field. They lie apart, and within the bundle.
    places: [usize; 8],
    /// Where each field starts in its first byte.
    shifts: [u64; 8],
    /// Exactly the bundles.
    out: &'a mut [u8],
}

impl<'a> Fields<'a> {
    /// The first field starts at bit `first` of `out`, which is in its first byte.
    #[inline(always)]
    pub fn new(values: &'a mut [u64], width: usize, first: usize, out: &'a mut [u8]) -> Self {
        assert!(!values.is_empty() && values.len() % 8 == 0);
        assert!((64..=usize::from(u16::MAX)).contains(&width) && first < 8);
        let (mut places, mut shifts) = ([0; 8], [0; 8]);
        for word in 0..8 {
            let start = first + word * width;
            (places[word], shifts[word]) = (start / 8, start as u64 % 8);
        }
        assert!(places[7] + 8 <= width);
        Self { out: &mut out[..values.len() / 8 * width], values, size: width, places, shifts }
    }

    /// Copies the background, and then stores each field with the background around it.
    #[inline(always)]
    pub(super) fn write_by_words(self) {
        let Self { values, size, places, shifts, out } = self;
        let mut around = [0; 8];
        for (word, place) in around.iter_mut().zip(places) {
            *word = u64::from_ne_bytes(*out[place..].first_chunk().expect("a whole bundle"));
        }
        bits::repeat_start(out, size);
        // A pass of its own, so that it vectorises.
        for values in values.chunks_exact_mut(8) {
            for word in 0..8 {
                values[word] = around[word] | (values[word] >> shifts[word]).to_be();
            }
        }
        for (bundle, values) in values.chunks_exact(8).enumerate() {
            for word in 0..8 {
                let place = bundle * size + places[word];
                // SAFETY: `out` holds this bundle, and `new` saw that the eight bytes lie within one.
                unsafe { out.as_mut_ptr().add(place).cast::<u64>().write_unaligned(values[word]) };
            }
        }
    }
}

#[cfg(avx512_kernel)]
#[allow(clippy::incompatible_msrv)] // build.rs leaves this out for compilers that lack its intrinsics.
mod avx512 {
    use super::Fields;
    use core::arch::x86_64::*;

    /// Each byte's own index.
    const INDICES: [u8; 64] = {
        let (mut indices, mut byte) = ([0; 64], 0);
        while byte < 64 {
            indices[byte] = byte as u8;
            byte += 1;
        }
        indices
    };

    impl Fields<'_> {
        /// Writes 64 bytes of every bundle, and then the next 64. The background of such a column
        /// stays in a register, and one permutation brings the values to their bytes in it.
        ///
        /// Safety: the processor has the features of the AVX-512 kernel.
        #[inline(always)]
        pub(in crate::kernel) unsafe fn write_by_columns(self) {
            let Self { values, size, places, shifts, out } = self;
            let out = out.as_mut_ptr();
            // SAFETY: the caller promises the features. `out` holds a bundle for each eight values,
            // and at least one. A column lies within a bundle, since that has 64 bytes or more.
            unsafe {
                let shifts = _mm512_loadu_si512(shifts.as_ptr().cast());
                let places = _mm512_loadu_si512(places.as_ptr().cast());
                let (mut start, mut background) = (0, _mm512_loadu_si512(out.cast()));
                loop {
                    // The last column overlaps the one before, so it is read before that is written.
                    let next = (start + 64).min(size - 64);
                    let next_background = _mm512_loadu_si512(out.add(next).cast());
                    let (mask, gather) = column(places, start);
                    for (bundle, values) in values.chunks_exact(8).enumerate() {
                        let values = _mm512_loadu_si512(values.as_ptr().cast());
                        let shifted = _mm512_srlv_epi64(values, shifts);
                        let placed = _mm512_maskz_permutexvar_epi8(mask, gather, shifted);
                        let bytes = _mm512_or_si512(background, placed);
                        _mm512_storeu_si512(out.add(bundle * size + start).cast(), bytes);
                    }
                    if next == start {
                        return;
                    }
                    (start, background) = (next, next_background);
                }
            }
        }
    }

    /// Which bytes of the column at `start` hold fields, and the index of each among the bytes of the
    /// little-endian values. Safety: the processor has the features of the AVX-512 kernel.
    #[inline(always)]
    unsafe fn column(places: __m512i, start: usize) -> (u64, __m512i) {
        // SAFETY: the caller promises the features, and `INDICES` fills a vector.
        unsafe {
            let (zero, eight) = (_mm512_setzero_si512(), _mm512_set1_epi64(8));
            let offsets = _mm512_sub_epi64(places, _mm512_set1_epi64(start as i64));
            let passed =
                _mm512_min_epi64(_mm512_max_epi64(_mm512_sub_epi64(zero, offsets), zero), eight);
            let left = _mm512_srlv_epi64(_mm512_set1_epi64(0xff), passed);
            let masks = _mm512_sllv_epi64(left, _mm512_max_epi64(offsets, zero));
            let mask = _mm512_reduce_or_epi64(masks) as u64;
            let first = _mm512_set1_epi8(_mm512_reduce_add_epi64(passed) as i8);
            let indices = _mm512_add_epi8(_mm512_loadu_si512(INDICES.as_ptr().cast()), first);
            (mask, _mm512_maskz_expand_epi8(mask, _mm512_xor_si512(indices, _mm512_set1_epi8(7))))
        }
    }
}
