//! Whatever a caller can name as a format, and its conversion a piece at a time.

use super::{
    Format, Unit,
    samples::{Decode, Encode, Validate},
    words::Words,
};
use crate::{Error, Kernel, kernel::BLOCK};

/// The packed bytes in a large piece. It is long enough for an engine to compare it in place.
const LARGE_PIECE: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layout {
    Fixed(Format),
    Words(Words),
}

impl Layout {
    /// From its number in the C interface.
    pub fn from_number(number: u32) -> Result<Self, Error> {
        match Words::from_number(number) {
            Some(words) => Ok(Self::Words(words)),
            None => Format::try_from(number).map(Self::Fixed),
        }
    }

    pub fn size_for(self, bit_count: usize) -> Result<usize, Error> {
        match self {
            Self::Fixed(format) => format.size_for(bit_count),
            Self::Words(words) => words.size_for(bit_count),
        }
    }

    pub fn unit(self) -> Unit {
        match self {
            Self::Fixed(format) => Unit { packed: 1, size: format.size_of_eight() },
            Self::Words(words) => Unit { packed: words.field_width(), size: BLOCK },
        }
    }

    /// `out` has exactly the size of `bit_count` bits. A spare block follows them in `packed`.
    pub fn encode(self, kernel: Kernel, packed: &[u8], bit_count: usize, out: &mut [u8]) {
        match self {
            Self::Fixed(format) => {
                let packed = &packed[..bit_count.div_ceil(8)];
                kernel.run(Encode { format, packed, bit_count, out })
            }
            Self::Words(words) => words.encode(kernel, packed, out),
        }
    }

    /// Hands the bits of `data` to `take` in pieces, packed MSB first, each with its bit count. It
    /// refuses bad data before the first. A caller that `has_stack` gets large pieces, which are faster.
    pub fn decode(
        self,
        kernel: Kernel,
        data: &[u8],
        bit_count: usize,
        has_stack: bool,
        take: &mut dyn FnMut(&[u8], usize),
    ) -> Result<(), Error> {
        let data = data.get(..self.size_for(bit_count)?).ok_or(Error::BufferTooSmall)?;
        match self {
            Self::Fixed(Format::PackedMsb) => take(data, bit_count),
            Self::Fixed(format) if !kernel.run(Validate { format, data }) => {
                return Err(Error::InvalidSymbol);
            }
            _ if cfg!(feature = "fast") && has_stack && bit_count > 8 * 2 * Format::PIECE => {
                self.in_pieces::<{ LARGE_PIECE + BLOCK }>(kernel, data, bit_count, take)
            }
            _ => self.in_pieces::<{ Format::PIECE + BLOCK }>(kernel, data, bit_count, take),
        }
        Ok(())
    }

    /// Kept apart, so that only the calls that need its `ROOM` have it on their stack.
    #[inline(never)]
    fn in_pieces<const ROOM: usize>(
        self,
        kernel: Kernel,
        data: &[u8],
        mut bit_count: usize,
        take: &mut dyn FnMut(&[u8], usize),
    ) {
        let (mut packed, piece) = ([0; ROOM], self.unit().piece(ROOM - BLOCK));
        for data in data.chunks(piece.size) {
            let count = bit_count.min(8 * piece.packed);
            let size = count.div_ceil(8);
            match self {
                Self::Fixed(format) => {
                    kernel.run(Decode { format, data, packed: &mut packed[..size] })
                }
                Self::Words(words) => words.decode(kernel, data, &mut packed),
            }
            take(&packed[..size], count);
            bit_count -= count;
        }
    }
}
