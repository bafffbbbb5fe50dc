//! What the vector kernels share.
//!
//! A *bundle* takes 64 bytes of lanes, one word to a lane. Each lane is shifted down to its place in
//! its first byte, with the end of the word before it shifted in on top. Whole bytes then only
//! have to be gathered. A bundle sends a whole number of bytes, so all bundles of a set are alike.

#![allow(unsafe_code)]

use super::{
    CANDIDATES, Candidates, Fields, Instructions, List, Mask, Multiplier, SLACK, Shuffler, WordSet,
};
use crate::bits::{MAX_WORD_ORDER, Sink};

/// The largest width whose words take 32-bit lanes. Larger ones take 64-bit lanes.
const MAX_NARROW_WIDTH: usize = 32;

/// Where the lanes of a bundle go, given the place in its byte at which the bundle starts.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// For each byte of the output, its index among the bytes of the little-endian lanes.
    pub gather: [u8; 64],
    /// How far each lane is shifted down.
    pub offsets: [u8; 16],
    /// The first byte of the output that comes from each 128 bits of lanes. At most 48.
    pub quarters: [u8; 4],
}

/// The tables of the vector kernels.
#[derive(Clone)]
pub(crate) struct Layouts {
    by_phase: [Layout; 8],
}

impl Layouts {
    pub const BLANK: Self =
        Self { by_phase: [Layout { gather: [0; 64], offsets: [0; 16], quarters: [0; 4] }; 8] };

    pub fn configure(&mut self, width: usize) {
        assert!(width <= MAX_WORD_ORDER);
        let lane_size = if width <= MAX_NARROW_WIDTH { 4 } else { 8 };
        for (phase, layout) in self.by_phase.iter_mut().enumerate() {
            let start = |lane: usize| phase + lane * width;
            for lane in 0..64 / lane_size {
                layout.offsets[lane] = (start(lane) % 8) as u8;
                for (rank, byte) in (start(lane) / 8..start(lane + 1) / 8).enumerate() {
                    layout.gather[byte] = ((lane + 1) * lane_size - 1 - rank) as u8;
                }
            }
            layout.quarters = core::array::from_fn(|i| (start(i * 16 / lane_size) / 8) as u8);
        }
    }
}

/// It lies within one page, since its stores have no alignment, and one across two pages is slow.
#[repr(align(512))]
pub(crate) struct Scratch(List);

impl Scratch {
    pub const BLANK: Self = Self([0; size_of::<List>()]);
}

/// The bundles of one set.
pub(super) struct Bundles<'a> {
    pub count: usize,
    /// The bytes that a bundle sends.
    pub stride: usize,
    pub layout: &'a Layout,
    /// A word at the top of its lane is `top.0 | free_bits << top.1`.
    pub top: (u64, usize),
    /// The same for a word at the bottom of its lane.
    pub bottom: (u64, usize),
}

impl Bundles<'_> {
    /// Whether each bundle can store 64 bytes, or 16 from any quarter on, and load 17 of the list.
    fn are_in_bounds(&self, lanes: usize) -> bool {
        let last = self.count - 1;
        last * self.stride + 64 <= SLACK
            && last * lanes + 17 <= size_of::<List>()
            && self.layout.quarters.iter().all(|&first| first <= 48)
    }
}

// The largest set, in narrow lanes and in wide ones.
const _: () = assert!(CANDIDATES / 16 * 2 * MAX_NARROW_WIDTH + 64 <= SLACK);
const _: () = assert!(CANDIDATES / 8 * MAX_WORD_ORDER + 64 <= SLACK);
const _: () = assert!(CANDIDATES + 17 <= size_of::<List>());

pub(super) trait Vector: Multiplier + Shuffler {
    /// [`Instructions::list`].
    #[inline(always)]
    fn list(self, mask: &Mask, candidates: &Candidates, list: &mut List) -> usize {
        candidates.list(mask, list)
    }

    /// [`Instructions::write_fields`].
    #[inline(always)]
    fn write_fields(self, fields: Fields) {
        fields.write_by_words();
    }

    /// Writes the bundles, with 16 lanes to a bundle if `NARROW` and 8 if not.
    ///
    /// Safety: they [are in bounds](Bundles::are_in_bounds).
    unsafe fn write<const NARROW: bool>(
        self,
        list: &List,
        bundles: &Bundles,
        out: &mut [u8; SLACK],
    );
}

impl<V: Vector> Instructions for V {
    #[inline(always)]
    fn pack(
        self,
        set: &WordSet,
        width: usize,
        layouts: &Layouts,
        scratch: &mut Scratch,
        sink: &mut Sink,
    ) {
        assert!(width <= MAX_WORD_ORDER);
        let list = &mut scratch.0;
        let words = Vector::list(self, &set.mask, set.candidates, list);
        let (phase, spare) = (sink.end % 8, 64 - width);
        let out = sink.bytes[sink.end / 8..].first_chunk_mut().expect("a sink has slack");
        let first_byte = (out[0] & !(0xff >> phase)) | (set.word(list[1]) >> (56 + phase)) as u8;
        // One lane more than there are words, since that lane holds the unfinished last byte.
        let bundles = |lanes: usize, top| {
            let bundles = Bundles {
                count: words / lanes + 1,
                stride: lanes / 8 * width,
                layout: &layouts.by_phase[phase],
                top,
                bottom: (set.base >> spare, set.shift - spare),
            };
            debug_assert!(bundles.are_in_bounds(lanes));
            bundles
        };
        // SAFETY: a mask has at most `CANDIDATES` words, and the width was checked here and when
        // the layout was made. The assertions on constants above do the rest.
        unsafe {
            if width <= MAX_NARROW_WIDTH {
                self.write::<true>(list, &bundles(16, (set.base >> 32, set.shift - 32)), out);
            } else {
                self.write::<false>(list, &bundles(8, (set.base, set.shift)), out);
            }
        }
        out[0] = first_byte;
        sink.end += words * width;
    }

    #[inline(always)]
    fn list(self, mask: &Mask, candidates: &Candidates, list: &mut List) -> usize {
        Vector::list(self, mask, candidates, list)
    }

    #[inline(always)]
    fn write_fields(self, fields: Fields) {
        Vector::write_fields(self, fields);
    }
}
