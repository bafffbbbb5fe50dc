//! The users' sample formats.

mod layout;
mod samples;
mod symbols;
mod typed;
mod words;

pub(crate) use layout::Layout;
pub(crate) use symbols::Symbols;
pub use typed::{Integer, Number, Sample};
pub(crate) use typed::{as_bytes, as_bytes_mut};
pub use words::WordFormat;
pub(crate) use words::Words;

use crate::{Error, Kernel, bits};
use samples::{Decode, Encode, Validate};

/// How bits are laid out in a buffer. Samples of several bytes are in host byte order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Eight bits to a byte, the first in the top bit.
    #[default]
    PackedMsb = 0,
    /// Eight bits to a byte, the first in the bottom bit.
    PackedLsb = 1,
    /// One byte for each bit, 0 or 1.
    Byte = 2,
    /// One character for each bit, '0' or '1'.
    Ascii = 3,
    /// One `i8` for each bit: +1 for a one, -1 for a zero.
    NrzI8 = 4,
    /// One `i16` for each bit: +1 for a one, -1 for a zero.
    NrzI16 = 5,
    /// One `f32` for each bit: +1 for a one, -1 for a zero.
    NrzF32 = 6,
    /// One byte for each two bits: 00, 01, 11 and 10 give 0, 1, 2 and 3.
    Pam4Gray = 7,
}

impl TryFrom<u32> for Format {
    type Error = Error;

    fn try_from(number: u32) -> Result<Self, Error> {
        use Format::*;
        let formats = [PackedMsb, PackedLsb, Byte, Ascii, NrzI8, NrzI16, NrzF32, Pam4Gray];
        formats.get(number as usize).copied().ok_or(Error::UnknownFormat)
    }
}

impl Format {
    /// The packed bytes that are converted at a time, on the stack.
    pub(crate) const PIECE: usize = if cfg!(feature = "fast") { 1024 } else { 64 };

    /// The number of bytes that `bit_count` bits take.
    pub fn size_for(self, bit_count: usize) -> Result<usize, Error> {
        match self {
            Self::PackedMsb | Self::PackedLsb => Ok(bit_count.div_ceil(8)),
            Self::Pam4Gray if bit_count % 2 != 0 => Err(Error::OddBitCount),
            Self::Pam4Gray => Ok(bit_count / 2),
            _ => size_of_entries(bit_count, 1, self.size_of_eight() / 8),
        }
    }

    /// Converts `bit_count` bits, packed MSB first, to this format.
    pub fn encode(self, packed: &[u8], bit_count: usize, out: &mut [u8]) -> Result<(), Error> {
        let size = self.size_within(bit_count, out.len())?;
        let packed = &packed[..Self::PackedMsb.size_within(bit_count, packed.len())?];
        Kernel::fastest().run(Encode { format: self, packed, bit_count, out: &mut out[..size] });
        Ok(())
    }

    /// Converts `bit_count` bits in this format to bits packed MSB first.
    ///
    /// An NRZ sample is a one if it is above zero. An invalid symbol refuses the whole call.
    pub fn decode(self, data: &[u8], bit_count: usize, packed: &mut [u8]) -> Result<(), Error> {
        let data = &data[..self.size_within(bit_count, data.len())?];
        if !Kernel::fastest().run(Validate { format: self, data }) {
            return Err(Error::InvalidSymbol);
        }
        let size = Self::PackedMsb.size_within(bit_count, packed.len())?;
        Kernel::fastest().run(Decode { format: self, data, packed: &mut packed[..size] });
        bits::clear_padding(packed, bit_count);
        Ok(())
    }

    /// The number of bytes that eight bits take.
    fn size_of_eight(self) -> usize {
        match self {
            Self::PackedMsb | Self::PackedLsb => 1,
            Self::Pam4Gray => 4,
            Self::Byte | Self::Ascii | Self::NrzI8 => 8,
            Self::NrzI16 => 16,
            Self::NrzF32 => 32,
        }
    }

    pub(crate) fn size_within(self, bit_count: usize, available: usize) -> Result<usize, Error> {
        let size = self.size_for(bit_count)?;
        if size <= available { Ok(size) } else { Err(Error::BufferTooSmall) }
    }
}

/// The bytes that `bit_count` bits take, where each `bits` of them take `size`.
fn size_of_entries(bit_count: usize, bits: usize, size: usize) -> Result<usize, Error> {
    if bit_count % bits != 0 {
        return Err(Error::PartialWord);
    }
    let size = (bit_count / bits).checked_mul(size);
    size.filter(|&size| size <= isize::MAX as usize).ok_or(Error::SizeOverflow)
}

/// So many packed bytes become so many in a caller's buffer. A conversion may be cut between units.
#[derive(Clone, Copy)]
pub(crate) struct Unit {
    pub packed: usize,
    pub size: usize,
}

impl Unit {
    /// As many units as have their packed bytes within `room`.
    pub fn piece(self, room: usize) -> Self {
        let count = room / self.packed;
        Self { packed: count * self.packed, size: count.saturating_mul(self.size) }
    }
}
