//! The binary forms of numbers.

use crate::levels::Scale;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Float,
    Signed,
    Unsigned,
    /// One bit of a byte, counted from the bottom.
    Bit(u8),
    /// Signed, in this many low bits, above which there may be zeros.
    Low(u8),
    /// A field of a record that holds text or a date.
    Label,
    /// A field that holds several numbers, or one of an unknown form.
    Compound,
}

/// A column: one number at the same place in each frame.
#[derive(Clone, Copy)]
pub struct Number {
    pub kind: Kind,
    pub size: usize,
    pub big_endian: bool,
    pub offset: usize,
}

impl Number {
    /// None if there is no such number.
    pub fn new(kind: Kind, size: usize, big_endian: bool) -> Option<Self> {
        let exists = matches!((kind, size), (_, 2 | 4 | 8) | (Kind::Signed | Kind::Unsigned, 1..8));
        exists.then_some(Self { kind, size, big_endian, offset: 0 })
    }

    pub const fn native(kind: Kind, size: usize) -> Self {
        Self { kind, size, big_endian: cfg!(target_endian = "big"), offset: 0 }
    }

    /// This many of them, side by side.
    pub fn repeat(self, count: usize) -> Vec<Self> {
        (0..count).map(|index| Self { offset: self.offset + index * self.size, ..self }).collect()
    }

    pub fn is_readable(&self) -> bool {
        !matches!(self.kind, Kind::Label | Kind::Compound)
    }

    pub fn scale(self) -> Scale {
        match self.kind {
            Kind::Unsigned => Scale::Unsigned,
            Kind::Bit(_) => Scale::Bits,
            _ => Scale::About(0.0),
        }
    }

    /// Appends this column of each frame to `values`.
    pub fn decode(self, frames: &[u8], frame_size: usize, values: &mut Vec<f64>) {
        let column = (self, frames, frame_size);
        match (self.kind, self.size) {
            (Kind::Float, 8) => append(column, values, f64::from_le_bytes),
            (Kind::Float, 4) => append(column, values, |bytes| f32::from_le_bytes(bytes).into()),
            (Kind::Float, _) => append(column, values, half_float),
            (Kind::Signed, 8) => append(column, values, |bytes| i64::from_le_bytes(bytes) as f64),
            (Kind::Signed, 4) => append(column, values, |bytes| i32::from_le_bytes(bytes).into()),
            (Kind::Signed, 3) => {
                append(column, values, |[a, b, c]| (i32::from_le_bytes([0, a, b, c]) >> 8).into())
            }
            (Kind::Signed, 2) => append(column, values, |bytes| i16::from_le_bytes(bytes).into()),
            (Kind::Signed, 1) => append(column, values, |bytes| i8::from_le_bytes(bytes).into()),
            (Kind::Unsigned, 8) => append(column, values, |bytes| u64::from_le_bytes(bytes) as f64),
            (Kind::Unsigned, 4) => append(column, values, |bytes| u32::from_le_bytes(bytes).into()),
            (Kind::Unsigned, 2) => append(column, values, |bytes| u16::from_le_bytes(bytes).into()),
            (Kind::Unsigned, 1) => append(column, values, |[byte]| byte.into()),
            (Kind::Bit(bit), _) => append(column, values, |[byte]| ((byte >> bit) & 1).into()),
            _ => values.extend(frames.chunks_exact(frame_size).map(|f| self.integer(f) as f64)),
        }
    }

    /// An integer in one frame, with its sign extended.
    pub fn integer(self, frame: &[u8]) -> i128 {
        let bytes = frame[self.offset..][..self.size].iter();
        let append = |bits: i128, &byte: &u8| (bits << 8) | i128::from(byte);
        let bits = if self.big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        let unused = 128 - 8 * self.size;
        match self.kind {
            Kind::Bit(bit) => bits >> bit & 1,
            Kind::Low(width) if bits >> (width - 1) == 1 => bits - (1 << width),
            Kind::Signed | Kind::Low(_) => (bits << unused) >> unused,
            _ => bits,
        }
    }
}

/// `value` takes the bytes with the lowest first.
#[inline(always)]
fn append<const SIZE: usize>(
    (number, frames, frame_size): (Number, &[u8], usize),
    values: &mut Vec<f64>,
    value: impl Fn([u8; SIZE]) -> f64,
) {
    let bytes_of = |bytes: &[u8]| *bytes.first_chunk::<SIZE>().expect("the size is right");
    if frame_size == SIZE && !number.big_endian {
        // The usual case, in a form that the compiler turns into vector code.
        return values.extend(frames.chunks_exact(SIZE).map(|frame| value(bytes_of(frame))));
    }
    values.extend(frames.chunks_exact(frame_size).map(|frame| {
        let mut bytes = bytes_of(&frame[number.offset..]);
        if number.big_endian {
            bytes.reverse();
        }
        value(bytes)
    }));
}

fn half_float(bytes: [u8; 2]) -> f64 {
    let bits = u16::from_le_bytes(bytes);
    let (exponent, fraction) = (i32::from((bits >> 10) & 0x1f), f64::from(bits & 0x3ff));
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-24),
        0x1f if fraction == 0.0 => f64::INFINITY,
        0x1f => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { magnitude } else { -magnitude }
}

pub fn each<const SIZE: usize>(data: &[u8]) -> impl Iterator<Item = [u8; SIZE]> {
    data.chunks_exact(SIZE).map(|sample| sample.try_into().expect("the size is right"))
}
