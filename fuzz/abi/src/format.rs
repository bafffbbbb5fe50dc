//! Formats by their numbers, good or made up, and bits as samples in them.

use crate::{
    c::{crseq_word_format, succeeded},
    common::{FORMATS, encode},
    input::{Buffer, Input},
};
use crseq::{Error, Format};

type Faults = Vec<(bool, Error)>;

/// Any number, which need not name a format.
#[derive(Clone, Copy)]
pub struct FormatNumber(pub u32);

fn word_faults(width: u32, shift: u32, size: usize) -> [(bool, Error); 2] {
    let overhangs = u128::from(width) + u128::from(shift) > 8 * size as u128;
    [
        (![1, 2, 4, 8].contains(&size), Error::WordSize),
        (width == 0 || overhangs, Error::WordDoesNotFit),
    ]
}

impl FormatNumber {
    pub fn choose(input: &mut Input) -> Self {
        match input.byte() {
            choice @ ..128 => Self(u32::from(choice % 8)),
            128..240 => Self::ask_for_words(input),
            240..248 => Self(Self::ask_for_words(input).0 ^ (1 << input.below(32))),
            248.. => Self(input.word() as u32),
        }
    }

    /// A refusal leaves a number that is no format.
    fn ask_for_words(input: &mut Input) -> Self {
        let size = 1 << input.below(4);
        let width = 1 + input.below(8 * size);
        let shift = input.below(8 * size - width + 1);
        let [width, shift, size] = [width, shift, size].map(|value| input.mostly(value));
        let (width, shift, lsb_first) = (width as u32, shift as u32, input.below(3) as i32 - 1);
        let mut number = u32::MAX;
        // SAFETY: the output is valid.
        let status = unsafe { crseq_word_format(width, shift, size, lsb_first, &mut number) };
        let fields = [width as u8, shift as u8, size as u8, u8::from(lsb_first != 0)];
        let is_made = succeeded(status, &word_faults(width, shift, size));
        assert_eq!(number.to_le_bytes(), if is_made { fields } else { [0xff; 4] });
        Self(number)
    }

    fn fixed(self) -> Option<Format> {
        FORMATS.get(self.0 as usize).copied()
    }

    /// The width, the shift, the size, and 1 for LSB first.
    fn words(self) -> Option<[usize; 4]> {
        let fields @ [width, shift, size, lsb_first] = self.0.to_le_bytes();
        let faults = word_faults(width.into(), shift.into(), size.into());
        (lsb_first <= 1 && faults.iter().all(|fault| !fault.0)).then(|| fields.map(usize::from))
    }

    fn width(self) -> usize {
        self.words().map_or(1, |[width, ..]| width)
    }

    /// Mostly a whole number of words.
    pub fn bit_count(self, input: &mut Input, order: usize) -> usize {
        let count = input.bit_count(order);
        if input.rarely() { count } else { count - count % self.width() }
    }

    pub fn size(self, bit_count: usize) -> u128 {
        let unit = 8 * self.width();
        (bit_count as u128 * self.samples(&vec![0; unit]).len() as u128).div_ceil(unit as u128)
    }

    pub fn faults(self, bit_count: usize) -> Faults {
        vec![
            (self.fixed().is_none() && self.words().is_none(), Error::UnknownFormat),
            (self.fixed() == Some(Format::Pam4Gray) && bit_count % 2 == 1, Error::OddBitCount),
            (bit_count % self.width() != 0, Error::PartialWord),
        ]
    }

    /// Empty if the bits cannot be written in this format.
    pub fn samples(self, bits: &[u8]) -> Vec<u8> {
        self.samples_among(0, bits)
    }

    /// A word's spare bits come from `spare`.
    fn samples_among(self, spare: u64, bits: &[u8]) -> Vec<u8> {
        if self.faults(bits.len()).iter().any(|fault| fault.0) {
            return Vec::new();
        }
        let Some([width, shift, size, lsb_first]) = self.words() else {
            return encode(self.fixed().unwrap(), bits);
        };
        let integer = |word: &[u8]| {
            let value = word.iter().enumerate().fold(spare, |value, (i, &bit)| {
                let place = shift + if lsb_first == 1 { i } else { width - 1 - i };
                (value & !(1 << place)) | (u64::from(bit) << place)
            });
            let unused = if cfg!(target_endian = "big") { 8 - size } else { 0 };
            value.to_ne_bytes().into_iter().skip(unused).take(size)
        };
        bits.chunks(width).flat_map(integer).collect()
    }

    /// The bits as a call reads them, now and then with an invalid symbol, and what it must refuse.
    pub fn received(self, input: &mut Input, bits: &[u8]) -> (Buffer, Faults) {
        let mut data = self.samples_among(u64::from_ne_bytes([input.byte(); 8]), bits);
        let invalid_symbol = match self.fixed() {
            Some(Format::Byte | Format::Ascii | Format::Pam4Gray) => &[4][..],
            Some(Format::NrzF32) => &f32::NAN.to_ne_bytes(),
            _ => &[],
        };
        let is_spoilt = !invalid_symbol.is_empty() && !data.is_empty() && input.rarely();
        if is_spoilt {
            let symbols = data.len() / invalid_symbol.len();
            let start = (symbols - 1 - input.below(symbols.min(1 << 16))) * invalid_symbol.len();
            data[start..][..invalid_symbol.len()].copy_from_slice(invalid_symbol);
        }
        let buffer = input.buffer_of(&data);
        let mut faults = buffer.faults(&self.faults(bits.len()));
        faults.push((is_spoilt, Error::InvalidSymbol));
        (buffer, faults)
    }
}
