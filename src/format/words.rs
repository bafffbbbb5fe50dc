//! Bus words: 1 to 64 bits of the stream in each integer.
//!
//! Eight bytes of integers are a *lane*, and the bits of its words a *field* of the stream. A field
//! becomes a lane by being *halved* until each integer has its word. Three bits in each `u16`:
//!
//! ```text
//! field          .... .... .... .... .... .... .... .... .... .... .... .... .... aaab bbcc cddd
//! halved once    .... .... .... .... .... .... ..cc cddd .... .... .... .... .... .... ..aa abbb
//! and twice      .... .... .... .ddd .... .... .... .ccc .... .... .... .bbb .... .... .... .aaa
//! ```
//!
//! Every step is the same for the eight fields of a [`Group`], so the compiler makes vectors of them.

use super::typed::Integer;
use crate::{
    Error, Kernel,
    bits::{self, Sink},
    kernel::{BLOCK, Group, Instructions, Lanes, Task},
};
use core::{hint::black_box, marker::PhantomData, ops::Range};

/// Words of 1 to 64 bits, each in an integer of type `T`.
///
/// The integer's other bits are written as zeros and ignored when read.
///
/// ```
/// use crseq::{Checker, Generator, Rule, WordFormat};
///
/// let (bus, mut words) = (WordFormat::<u32>::new(20, 0, false)?, [0; 100]);
/// Generator::new(9, Rule::Prbs, None)?.fill_words(bus, &mut words)?;
/// assert_eq!(words[..2], [0xff83d, 0xf1732]);
///
/// let mut checker = Checker::new(9, Rule::Prbs, None)?;
/// checker.feed_words(bus, &words)?;
/// assert_eq!(checker.report().bits_checked, 2000);
/// # Ok::<(), crseq::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WordFormat<T>(pub(crate) Words, PhantomData<T>);

impl<T: Integer> WordFormat<T> {
    /// Each word has `width` bits, and lies `shift` bits up in its integer. Its first bit is its
    /// highest, or with `lsb_first` its lowest.
    pub fn new(width: u32, shift: u32, lsb_first: bool) -> Result<Self, Error> {
        Ok(Self(Words::new(width, shift, size_of::<T>(), lsb_first)?, PhantomData))
    }

    pub(crate) fn bit_count(self, words: &[T]) -> Result<usize, Error> {
        words.len().checked_mul(self.0.width.into()).ok_or(Error::SizeOverflow)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Words {
    width: u8,
    shift: u8,
    size: u8,
    lsb_first: bool,
}

impl Words {
    pub fn new(width: u32, shift: u32, size: usize, lsb_first: bool) -> Result<Self, Error> {
        if !matches!(size, 1 | 2 | 4 | 8) {
            Err(Error::WordSize)
        } else if width == 0 || width.saturating_add(shift) > 8 * size as u32 {
            Err(Error::WordDoesNotFit)
        } else {
            Ok(Self { width: width as u8, shift: shift as u8, size: size as u8, lsb_first })
        }
    }

    /// Words of 1 to 8 bits, one to a byte.
    pub(super) fn in_bytes(width: usize) -> Self {
        Self { width: width as u8, shift: 0, size: 1, lsb_first: false }
    }

    /// The format's number in the C interface, which never changes.
    pub fn number(self) -> u32 {
        u32::from_le_bytes([self.width, self.shift, self.size, self.lsb_first.into()])
    }

    pub fn from_number(number: u32) -> Option<Self> {
        let [width, shift, size, first @ (0 | 1)] = number.to_le_bytes() else { return None };
        Self::new(width.into(), shift.into(), size.into(), first == 1).ok()
    }

    pub(super) fn size_for(self, bit_count: usize) -> Result<usize, Error> {
        super::size_of_entries(bit_count, self.width.into(), self.size.into())
    }

    /// The bits of a field, and so the packed bytes for a block of integers.
    pub(super) fn field_width(self) -> usize {
        usize::from(self.width * (8 / self.size))
    }

    /// Fills `out`. A spare block follows the bits in `packed`.
    pub(super) fn encode(self, kernel: Kernel, packed: &[u8], out: &mut [u8]) {
        let (blocks, spare) = (whole_blocks(out), 64 - self.width);
        let (whole, rest) = out.split_at_mut(blocks * BLOCK);
        if blocks > 0 {
            kernel.run(Split { words: self, packed, out: whole });
        }
        let starts = (8 * blocks * self.field_width()..).step_by(self.width.into());
        for (place, start) in rest.chunks_exact_mut(self.size.into()).zip(starts) {
            let word = bits::word_at(packed, start) >> spare;
            let word = if self.lsb_first { word.reverse_bits() >> spare } else { word };
            place.copy_from_slice(&(word << self.shift).to_ne_bytes()[self.low_bytes()]);
        }
    }

    /// Packs all of `data`. `packed` needs a spare block after the bits.
    pub(super) fn decode(self, kernel: Kernel, data: &[u8], packed: &mut [u8]) {
        let (blocks, spare) = (whole_blocks(data), 64 - self.width);
        let (whole, rest) = data.split_at(blocks * BLOCK);
        if blocks > 0 {
            kernel.run(Join { words: self, data: whole, packed });
        }
        let mut sink = Sink { bytes: packed, end: 8 * blocks * self.field_width() };
        for integer in rest.chunks_exact(self.size.into()) {
            let mut bytes = [0; 8];
            bytes[self.low_bytes()].copy_from_slice(integer);
            let word = u64::from_ne_bytes(bytes) >> self.shift;
            sink.push(
                if self.lsb_first { word.reverse_bits() } else { word << spare },
                self.width.into(),
            );
        }
    }

    /// Where an integer lies in a `u64` of the same value.
    fn low_bytes(self) -> Range<usize> {
        if cfg!(target_endian = "big") {
            8 - usize::from(self.size)..8
        } else {
            0..self.size.into()
        }
    }

    /// The halvings, widest first. Each has the mask of the lower halves, and how far the bits for
    /// the lower half move down and those for the upper half move up.
    #[inline(always)]
    fn halvings(self) -> ([(u64, u32, u32); 3], usize) {
        // The first word is at the top of a field, but at the bottom of a little-endian lane.
        let swaps = self.lsb_first == cfg!(target_endian = "big");
        let halving = |lower: u64, half: u32| {
            let bits = self.field_width() as u32 * half / 64;
            if swaps { (lower, bits, half) } else { (lower, 0, half - bits) }
        };
        let all = [
            halving(0x0000_0000_ffff_ffff, 32),
            halving(0x0000_ffff_0000_ffff, 16),
            halving(0x00ff_00ff_00ff_00ff, 8),
        ];
        (all, 3 - self.size.trailing_zeros().min(3) as usize)
    }

    /// The bits of a lane that hold words.
    #[inline(always)]
    fn mask(self) -> u64 {
        let lowest_bits = u64::MAX / (u64::MAX >> (64 - 8 * self.size));
        ((u64::MAX >> (64 - self.width)) << self.shift) * lowest_bits
    }
}

/// The blocks that go as lanes. The rest goes a word at a time, as all does in firmware.
fn whole_blocks(integers: &[u8]) -> usize {
    if cfg!(feature = "fast") { integers.len() / BLOCK } else { 0 }
}

/// `array::from_fn`, which is not always inlined.
#[inline(always)]
fn lanes(lane: impl Fn(usize) -> u64) -> Lanes {
    [lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7)]
}

/// Where each field starts in its first byte. If the compiler saw that the first is always 0, it would
/// treat that lane apart, and make no vectors.
#[inline(always)]
fn phases(width: usize) -> Lanes {
    black_box(lanes(|i| (i * width % 8) as u64))
}

/// From packed bits to whole blocks of integers.
struct Split<'a> {
    words: Words,
    packed: &'a [u8],
    out: &'a mut [u8],
}

impl Task for Split<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, with: impl Instructions) {
        let Self { words, packed, out } = self;
        let (width, mask, (halvings, count)) =
            (words.field_width(), words.mask(), words.halvings());
        let (group, phases) = (Group::new(width), phases(width));
        // Only then does a field reach past its eight bytes, into those of the next.
        let overhangs = phases.iter().any(|phase| phase + width as u64 > 64);
        for (index, block) in out.chunks_exact_mut(BLOCK).enumerate() {
            let bytes = packed[index * width..].first_chunk().expect("there is a spare block");
            let loaded = with.load_lanes(&group, bytes);
            let mut x = lanes(|i| loaded[i] << phases[i]);
            if overhangs {
                x = lanes(|i| x[i] | (loaded[(i + 1) % 8] >> 1 >> (63 - phases[i])));
            }
            x = match words.lsb_first {
                true => lanes(|i| x[i].reverse_bits()),
                false => lanes(|i| x[i] >> (64 - width)),
            };
            for (step, (lower, down, up)) in halvings.into_iter().enumerate() {
                if step < count {
                    x = lanes(|i| ((x[i] >> down) & lower) | ((x[i] << up) & !lower));
                }
            }
            for (place, lane) in block.chunks_exact_mut(8).zip(x) {
                place.copy_from_slice(&((lane << words.shift) & mask).to_ne_bytes());
            }
        }
    }
}

/// The reverse of [`Split`].
struct Join<'a> {
    words: Words,
    data: &'a [u8],
    packed: &'a mut [u8],
}

impl Task for Join<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, with: impl Instructions) {
        let Self { words, data, packed } = self;
        let (width, mask, (halvings, count)) =
            (words.field_width(), words.mask(), words.halvings());
        let (group, phases) = (Group::new(width), phases(width));
        for (index, block) in data.chunks_exact(BLOCK).enumerate() {
            let lane =
                |i: usize| u64::from_ne_bytes(block[8 * i..][..8].try_into().unwrap_or_default());
            let mut x = lanes(|i| (lane(i) & mask) >> words.shift);
            for (step, (lower, down, up)) in halvings.into_iter().enumerate().rev() {
                if step < count {
                    x = lanes(|i| ((x[i] & lower) << down) | ((x[i] & !lower) >> up));
                }
            }
            x = match words.lsb_first {
                true => lanes(|i| x[i].reverse_bits()),
                false => lanes(|i| x[i] << (64 - width)),
            };
            let bytes = packed[index * width..].first_chunk_mut().expect("there is a spare block");
            if width < 8 {
                let all = lanes(|i| x[i] >> (i * width)).into_iter().fold(0, |all, x| all | x);
                bytes[..8].copy_from_slice(&all.to_be_bytes());
            } else {
                // A field shares its first byte with the end of the one before.
                let end_before = |i: usize| x[(i + 7) % 8] << 1 << (width as u64 - 1 - phases[i]);
                with.store_lanes(&group, lanes(|i| (x[i] >> phases[i]) | end_before(i)), bytes);
            }
        }
    }
}
