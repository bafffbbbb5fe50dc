//! Eight fields of one width, which fill as many bytes as each has bits, and their 64-bit lanes.
//!
//! A field's lane is the eight bytes from its *place* on, with the first at the top. Fields of 20 bits:
//!
//! ```text
//! bytes    0  1  2  3  4  5  6  7  8  9 10 ...
//! fields  aa aa ab bb bb cc cc cd dd dd ee
//! places   0     2        5     7       10
//! ```

use super::BLOCK;

pub(crate) type Lanes = [u64; 8];

#[cfg_attr(not(avx2_kernel), allow(dead_code))]
pub(crate) struct Group {
    /// The byte in which each field starts. Field i has a place of at most 8i.
    pub(super) places: [usize; 8],
    /// For each byte of the lanes as they lie in a vector, the byte of the group that it holds.
    pub(super) to_lanes: Lanes,
    /// The reverse. Where lanes overlap, a byte belongs to the last.
    pub(super) from_lanes: [u8; BLOCK],
}

impl Group {
    #[inline(always)]
    pub fn new(width: usize) -> Self {
        const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
        assert!(width <= 64);
        let places: [usize; 8] = core::array::from_fn(|field| field * width / 8);
        let to_lanes = places.map(|place| 0x0001_0203_0405_0607 + place as u64 * EACH_BYTE);
        let indices = core::array::from_fn(|i| 0x0706_0504_0302_0100 + 8 * i as u64 * EACH_BYTE);
        let (mut group, mut from_lanes) =
            (Self { places, to_lanes, from_lanes: [0; BLOCK] }, [0; BLOCK]);
        group.store(indices, &mut from_lanes);
        group.from_lanes = from_lanes;
        group
    }

    #[inline(always)]
    pub(super) fn load(&self, bytes: &[u8; BLOCK]) -> Lanes {
        let mut lanes = [0; 8];
        for (lane, place) in lanes.iter_mut().zip(self.places) {
            *lane = u64::from_be_bytes(*bytes[place..].first_chunk().expect("a place has room"));
        }
        lanes
    }

    #[inline(always)]
    pub(super) fn store(&self, lanes: Lanes, bytes: &mut [u8; BLOCK]) {
        for (lane, place) in lanes.into_iter().zip(self.places) {
            bytes[place..][..8].copy_from_slice(&lane.to_be_bytes());
        }
    }
}
