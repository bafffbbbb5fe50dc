//! Slices of numbers as their bytes.

#![allow(unsafe_code)]

use super::Format;
use core::slice;

/// An integer of 8 to 64 bits, or a float. A table of symbols is made of these.
pub trait Number: Plain {}

/// An integer of 8 to 64 bits, which can hold a bus word.
pub trait Integer: Number {}

/// A type that holds one bit as a signal level: +1 for a one and -1 for a zero.
pub trait Sample: Sealed {}

/// Implemented only for types that have no padding, and of which any bytes are a value.
pub trait Plain: Copy {}

pub trait Sealed: Plain {
    const FORMAT: Format;
}

macro_rules! implement {
    ($trait:ident for $($type:ty),*) => {$(impl $trait for $type {})*};
}

implement!(Plain for u8, u16, u32, u64, i8, i16, i32, i64, f32, f64);
implement!(Number for u8, u16, u32, u64, i8, i16, i32, i64, f32, f64);
implement!(Integer for u8, u16, u32, u64, i8, i16, i32, i64);

macro_rules! samples {
    ($($type:ty => $format:ident),*) => {$(
        impl Sample for $type {}
        impl Sealed for $type {
            const FORMAT: Format = Format::$format;
        }
    )*};
}

samples!(i8 => NrzI8, i16 => NrzI16, f32 => NrzF32);

pub(crate) fn as_bytes<T: Plain>(numbers: &[T]) -> &[u8] {
    // SAFETY: the bytes are those of the borrowed slice, and none is padding.
    unsafe { slice::from_raw_parts(numbers.as_ptr().cast(), size_of_val(numbers)) }
}

pub(crate) fn as_bytes_mut<T: Plain>(numbers: &mut [T]) -> &mut [u8] {
    // SAFETY: the bytes are those of the borrowed slice, and any bytes make valid numbers.
    unsafe { slice::from_raw_parts_mut(numbers.as_mut_ptr().cast(), size_of_val(numbers)) }
}
