//! What every kernel offers. A default is the way for a set that has no better one.

use super::{BLOCK, Group, Lanes, Layouts, Row, Scratch, Spread, WordSet, carryless};
#[cfg(feature = "fast")]
use super::{Candidates, Fields, List, Mask};
use crate::bits::Sink;
use core::ops::RangeInclusive;

/// The primitives of one instruction set. Having a value proves that the processor has the set.
pub(crate) trait Instructions: Multiplier + Shuffler {
    /// Whether it has only what the rest of the library is compiled for.
    fn is_portable(self) -> bool {
        false
    }

    /// Appends the top `width` bits of each word. It may overwrite `SLACK` bytes from the sink's end on.
    fn pack(
        self,
        set: &WordSet,
        width: usize,
        layouts: &Layouts,
        scratch: &mut Scratch,
        sink: &mut Sink,
    );

    /// Lists the free bits of the candidates in `mask`, and returns how many there are.
    #[cfg(feature = "fast")]
    #[inline(always)]
    fn list(self, mask: &Mask, candidates: &Candidates, list: &mut List) -> usize {
        candidates.list(mask, list)
    }

    /// Writes bundles of long words.
    #[cfg(feature = "fast")]
    #[inline(always)]
    fn write_fields(self, fields: Fields) {
        fields.write_by_words();
    }
}

/// Products of polynomials over GF(2).
pub(crate) trait Multiplier: Copy {
    /// Whether the set has an instruction for them, and so [`Self::multiply_row`].
    const MULTIPLIES_ROWS: bool = false;
    /// The most rows that take less time to add than one takes to multiply.
    const PRODUCT_COST: usize = usize::MAX;
    /// The bytes that a load takes at most. The default suits sets with narrower loads too.
    const WIDEST_LOAD: usize = 32;
    /// The sizes in bytes that take longer to compute than to copy with a shift.
    const WORTH_COPYING: RangeInclusive<usize> = 8..=usize::MAX;

    /// It is quickest if `short` is the shorter.
    #[inline(always)]
    fn multiply(self, short: u64, other: u64) -> u128 {
        carryless::multiply(short, other)
    }

    /// Writes `factor` times `row`, but for the highest word, into whole blocks. The highest bit
    /// comes first, and each eight bytes are exclusive-ored with `pattern` as it lies in memory.
    fn multiply_row(self, _factor: u64, _row: &Row, _pattern: u64, _out: &mut [u8]) {
        unreachable!("only a set that multiplies rows is asked to");
    }
}

/// Moves bits between and within bytes.
pub(crate) trait Shuffler: Copy {
    /// Reverses the bits of each byte.
    #[inline(always)]
    fn reverse_bits(self, bytes: &mut [u8]) {
        bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    }

    /// The lanes of the group that starts `bytes`.
    #[inline(always)]
    fn load_lanes(self, group: &Group, bytes: &[u8; BLOCK]) -> Lanes {
        group.load(bytes)
    }

    /// The reverse, for fields of a byte or more. It may overwrite all of `bytes`.
    #[inline(always)]
    fn store_lanes(self, group: &Group, lanes: Lanes, bytes: &mut [u8; BLOCK]) {
        group.store(lanes, bytes);
    }

    /// Writes as many bytes of `out` as vectors can, and returns their number.
    #[inline(always)]
    fn spread(self, _spread: &Spread, _packed: &[u8], _out: &mut [u8]) -> usize {
        0
    }
}

/// Work that is compiled once for each instruction set, so `run` must be `#[inline(always)]`.
pub(crate) trait Task {
    type Output;
    fn run(self, instructions: impl Instructions) -> Self::Output;
}
