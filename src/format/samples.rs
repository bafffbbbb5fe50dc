//! The loops that convert between packed bits and samples. They are plain enough to vectorise.

use super::Format;
use crate::{
    bits,
    kernel::{BLOCK, Instructions, Spread, Task},
};

/// NRZ samples are packed by way of this many bytes of 0 or 1, since each half of that way vectorises.
const FLAGS: usize = Format::PIECE;
const LOW_BITS: u64 = 0x0101_0101_0101_0101;
const EVERY_NINTH_BIT: u64 = 0x8040_2010_0804_0201;

/// Writes the samples of packed bits. Both slices have exactly the size of `bit_count` bits.
pub(super) struct Encode<'a> {
    pub format: Format,
    pub packed: &'a [u8],
    pub bit_count: usize,
    pub out: &'a mut [u8],
}

impl Task for Encode<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        let Self { format, packed, bit_count, out } = self;
        spread_or(instructions, spread_of(format), packed, out, |packed, out| {
            encode(format, packed, out)
        });
        if format.size_of_eight() == 1 {
            bits::clear_padding(out, bit_count);
        }
        if format == Format::PackedLsb {
            instructions.reverse_bits(out);
        }
    }
}

/// Has vectors write what they can of `out`, and `plain` the rest.
#[inline(always)]
pub(super) fn spread_or(
    instructions: impl Instructions,
    spread: Option<&Spread>,
    mut packed: &[u8],
    mut out: &mut [u8],
    plain: impl Fn(&[u8], &mut [u8]),
) {
    if let Some(spread) = spread.filter(|_| cfg!(avx2_kernel)) {
        // Vectors go on from the edge of a cache line, where the samples allow.
        let (taken, size) = spread.unit();
        let head = (out.as_ptr().addr().wrapping_neg() % BLOCK).min(out.len()) / size;
        plain(packed, &mut out[..head * size]);
        let written = instructions.spread(spread, &packed[head * taken..], &mut out[head * size..]);
        let done = head + written / size;
        (packed, out) = (&packed[done * taken..], &mut out[done * size..]);
    }
    plain(packed, out);
}

fn spread_of(format: Format) -> Option<&'static Spread> {
    // Two samples of the bits 01 are a table.
    const I16: [[u8; 4]; 16] = halves((-1i16).to_ne_bytes(), 1i16.to_ne_bytes());
    const F32: [[u8; 8]; 16] = halves((-1f32).to_ne_bytes(), 1f32.to_ne_bytes());
    match format {
        Format::PackedMsb | Format::PackedLsb => &None,
        Format::Byte => &const { Spread::new(1, &[0, 1]) },
        Format::Ascii => &const { Spread::new(1, b"01") },
        Format::NrzI8 => &const { Spread::new(1, &[-1i8 as u8, 1]) },
        Format::NrzI16 => &const { Spread::new(1, &I16[0b0100]) },
        Format::NrzF32 => &const { Spread::new(1, &F32[0b0100]) },
        Format::Pam4Gray => &const { Spread::new(2, &[0, 1, 3, 2]) },
    }
    .as_ref()
}

/// The samples on any processor. Packed bits are only copied.
#[inline(never)]
fn encode(format: Format, packed: &[u8], out: &mut [u8]) {
    match format {
        Format::PackedMsb | Format::PackedLsb => out.copy_from_slice(packed),
        Format::Byte | Format::Ascii => {
            let zeros = if format == Format::Ascii { u64::from(b'0') * LOW_BITS } else { 0 };
            in_groups(packed, out, |byte| (scatter(byte) | zeros).to_le_bytes());
        }
        Format::NrzI8 => in_groups(packed, out, |byte| (!(scatter(byte) * 0xfe)).to_le_bytes()),
        Format::NrzI16 => by_halves::<8>(
            packed,
            out,
            &const { halves((-1i16).to_ne_bytes(), 1i16.to_ne_bytes()) },
        ),
        Format::NrzF32 => by_halves::<16>(
            packed,
            out,
            &const { halves((-1f32).to_ne_bytes(), 1f32.to_ne_bytes()) },
        ),
        Format::Pam4Gray => in_groups(packed, out, |[byte]| {
            let levels = u32::from(gray(byte));
            let pairs = (levels | (levels << 12)) & 0x000f_000f;
            ((pairs | (pairs << 6)) & 0x0303_0303).to_be_bytes()
        }),
    }
}

/// Packs valid samples. The padding of a last partial byte is left undefined.
pub(super) struct Decode<'a> {
    pub format: Format,
    pub data: &'a [u8],
    pub packed: &'a mut [u8],
}

impl Task for Decode<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Instructions) {
        let Self { format, data, packed } = self;
        match format {
            Format::PackedMsb => packed.copy_from_slice(data),
            Format::PackedLsb => in_groups(data, packed, |[byte]| [byte.reverse_bits()]),
            Format::Byte | Format::Ascii => in_groups(data, packed, collect),
            Format::NrzI8 | Format::NrzI16 | Format::NrzF32 => slice(format, data, packed),
            Format::Pam4Gray => in_groups(data, packed, |levels| {
                let levels = u32::from_be_bytes(levels);
                let pairs = levels | (levels >> 6);
                [gray((pairs | (pairs >> 12)) as u8)]
            }),
        }
    }
}

/// Tells whether every symbol is one that the format has.
pub(super) struct Validate<'a> {
    pub format: Format,
    pub data: &'a [u8],
}

impl Task for Validate<'_> {
    type Output = bool;

    #[inline(always)]
    fn run(self, _: impl Instructions) -> bool {
        let (zero, greatest) = match self.format {
            Format::Byte => (0, 1),
            Format::Ascii => (b'0', 1),
            Format::Pam4Gray => (0, 3),
            Format::NrzF32 => {
                return !groups(self.data)
                    .fold(false, |nan, s| nan | f32::from_ne_bytes(s).is_nan());
            }
            _ => return true,
        };
        self.data.iter().fold(0, |used, symbol| used | (symbol ^ zero)) <= greatest
    }
}

/// The Gray code of each pair of bits, which is its own inverse.
#[inline(always)]
fn gray(pairs: u8) -> u8 {
    pairs ^ ((pairs >> 1) & 0x55)
}

#[inline(always)]
fn groups<const SIZE: usize>(data: &[u8]) -> impl Iterator<Item = [u8; SIZE]> {
    data.chunks_exact(SIZE).map(|group| group.try_into().unwrap_or([0; SIZE]))
}

/// Converts groups of a fixed size. The last may be short on either side.
#[inline(always)]
fn in_groups<const FROM: usize, const TO: usize>(
    from: &[u8],
    to: &mut [u8],
    convert: impl Fn([u8; FROM]) -> [u8; TO],
) {
    let whole = (from.len() / FROM).min(to.len() / TO);
    let (to, last) = to.split_at_mut(whole * TO);
    for (place, group) in to.chunks_exact_mut(TO).zip(groups(from)) {
        place.copy_from_slice(&convert(group));
    }
    let rest = &from[whole * FROM..];
    let converted = convert(core::array::from_fn(|i| rest.get(i).copied().unwrap_or(0)));
    last.copy_from_slice(&converted[..last.len()]);
}

/// A byte of 0 or 1 for each bit. The copies that the product adds up do not overlap.
#[inline(always)]
fn scatter([byte]: [u8; 1]) -> u64 {
    (u64::from(byte).wrapping_mul(EVERY_NINTH_BIT) >> 7) & LOW_BITS
}

/// The four samples of each half of a byte.
const fn halves<const SIZE: usize, const FOUR: usize>(
    zero: [u8; SIZE],
    one: [u8; SIZE],
) -> [[u8; FOUR]; 16] {
    let (mut halves, mut index) = ([[0; FOUR]; 16], 0);
    while index < 16 * FOUR {
        let (half, byte) = (index / FOUR, index % FOUR);
        halves[half][byte] = if (half << (byte / SIZE)) & 8 == 0 { zero } else { one }[byte % SIZE];
        index += 1;
    }
    halves
}

#[inline(always)]
fn by_halves<const FOUR: usize>(packed: &[u8], out: &mut [u8], halves: &[[u8; FOUR]; 16]) {
    let samples = |byte: u8| [halves[usize::from(byte >> 4)], halves[usize::from(byte & 15)]];
    let (whole, last) = out.split_at_mut(out.len() - out.len() % (2 * FOUR));
    for (place, &byte) in whole.chunks_exact_mut(2 * FOUR).zip(packed) {
        place.copy_from_slice(samples(byte).as_flattened());
    }
    last.copy_from_slice(
        &samples(packed.last().copied().unwrap_or(0)).as_flattened()[..last.len()],
    );
}

/// Packs the low bits of eight bytes.
#[inline(always)]
fn collect(flags: [u8; 8]) -> [u8; 1] {
    let flags = u64::from_le_bytes(flags) & LOW_BITS;
    [(flags.wrapping_mul(EVERY_NINTH_BIT) >> 56) as u8]
}

#[inline(always)]
fn slice(format: Format, data: &[u8], packed: &mut [u8]) {
    let mut flags = [0; FLAGS];
    let pieces = data.chunks(FLAGS / 8 * format.size_of_eight());
    for (bytes, data) in packed.chunks_mut(FLAGS / 8).zip(pieces) {
        match format {
            Format::NrzI8 => flag(data, &mut flags, |sample| i8::from_ne_bytes(sample) > 0),
            Format::NrzI16 => flag(data, &mut flags, |sample| i16::from_ne_bytes(sample) > 0),
            _ => flag(data, &mut flags, |sample| f32::from_ne_bytes(sample) > 0.0),
        }
        in_groups(&flags[..8 * bytes.len()], bytes, collect);
    }
}

#[inline(always)]
fn flag<const SIZE: usize>(data: &[u8], flags: &mut [u8], is_one: impl Fn([u8; SIZE]) -> bool) {
    flags.iter_mut().zip(groups(data)).for_each(|(flag, sample)| *flag = is_one(sample).into());
}
