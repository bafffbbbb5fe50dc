//! Copies bytes with their bits in the other order.

use super::{Instructions, Kernel, Task};
use crate::bits;

impl Kernel {
    /// As [`bits::copy`], with the low bit of each byte first.
    pub(crate) fn copy_reversed(self, source: &[u8], index: usize, invert: u8, out: &mut [u8]) {
        self.run(CopyReversed { source, index, invert, out });
    }
}

struct CopyReversed<'a> {
    source: &'a [u8],
    index: usize,
    invert: u8,
    out: &'a mut [u8],
}

impl Task for CopyReversed<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        let Self { source, index, invert, out } = self;
        if index % 8 == 0 {
            out.iter_mut()
                .zip(&source[index / 8..])
                .for_each(|(to, from)| *to = from.reverse_bits() ^ invert);
        } else {
            bits::copy(source, index, invert, out);
            instructions.reverse_bits(out);
        }
    }
}
