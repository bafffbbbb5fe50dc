//! More ways to read, and to save and resume

use super::{
    basics::{CRSEQ_OK, crseq_generator, crseq_status},
    boundary::{Input, Output, bytes_mut, guard, text},
    handle::{value, value_mut},
};
use crate::{Error, Format, Generator, Kernel, format::Layout};
use core::ffi::{c_char, c_void};

/// Eight bits to a byte, the first in the top bit.
pub const CRSEQ_FORMAT_PACKED_MSB: u32 = 0;
/// Eight bits to a byte, the first in the bottom bit.
pub const CRSEQ_FORMAT_PACKED_LSB: u32 = 1;
/// One byte for each bit, 0 or 1.
pub const CRSEQ_FORMAT_BYTE: u32 = 2;
/// One character for each bit, '0' or '1', with no NUL at the end.
pub const CRSEQ_FORMAT_ASCII: u32 = 3;
/// One int8_t for each bit: +1 for a one, -1 for a zero.
pub const CRSEQ_FORMAT_NRZ_I8: u32 = 4;
/// One int16_t for each bit, in host byte order: +1 for a one, -1 for a zero.
pub const CRSEQ_FORMAT_NRZ_I16: u32 = 5;
/// One float for each bit, in host byte order: +1 for a one, -1 for a zero.
pub const CRSEQ_FORMAT_NRZ_F32: u32 = 6;
/// One byte for each two bits: 00, 01, 11 and 10 give 0, 1, 2 and 3.
pub const CRSEQ_FORMAT_PAM4_GRAY: u32 = 7;

/// Makes an independent copy of a generator, with malloc. Release it with `crseq_free`.
///
/// Errors: OUT_OF_MEMORY.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_clone(
    g: *const crseq_generator,
    out: *mut *mut crseq_generator,
) -> crseq_status {
    // SAFETY: `g` is live and not being changed, and `out` may be written.
    guard(|| unsafe { super::handle::clone(g, out) })
}

/// Returns to position 0. The inversion and the kernel stay as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_reset(g: *mut crseq_generator) -> crseq_status {
    // SAFETY: `g` is live and not in use elsewhere.
    guard(|| unsafe { value_mut(g) }.map(Generator::reset))
}

/// Gives the next `count` bits, from 1 to 64, as a number whose highest bit is the first.
///
/// Errors: BIT_COUNT_OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_next_bits(
    g: *mut crseq_generator,
    count: u32,
    bits: *mut u64,
) -> crseq_status {
    // Kept apart, so that the usual call needs no stack frame.
    #[cold]
    #[inline(never)]
    #[allow(improper_ctypes_definitions)] // The ABI only says that it cannot unwind.
    extern "C" fn unstaged(generator: &mut Generator, count: u32, bits: Output<u64>) -> i32 {
        guard(|| bits.set_from(generator.next_bits(count)))
    }
    // SAFETY: `g` is live and not in use elsewhere, and `bits` may be written.
    let (generator, bits) = match unsafe { (value_mut(g), Output::new(bits)) } {
        (Ok(generator), Ok(bits)) => (generator, bits),
        (Err(error), _) | (_, Err(error)) => return error.code(),
    };
    match generator.staged_bits(count) {
        Some(number) => {
            bits.set(number);
            CRSEQ_OK
        }
        None => unstaged(generator, count, bits),
    }
}

/// Writes the next `bit_count` bits in a `CRSEQ_FORMAT_` format, or one from `crseq_word_format`.
///
/// A last partial byte is padded with zeros, and the bytes after it are left alone.
///
/// Errors: UNKNOWN_FORMAT, ODD_BIT_COUNT, PARTIAL_WORD, BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_fill_as(
    g: *mut crseq_generator,
    format: u32,
    bit_count: usize,
    buffer: *mut c_void,
    size: usize,
) -> crseq_status {
    guard(|| {
        // SAFETY: `g` is live and not in use elsewhere, and `buffer` has `size` writable bytes.
        let (generator, buffer) = unsafe { (value_mut(g)?, bytes_mut(buffer.cast(), size)?) };
        generator.fill_in(Layout::from_number(format)?, bit_count, buffer)
    })
}

/// Gives the number of bytes that `bit_count` bits take in `format`.
///
/// Errors: UNKNOWN_FORMAT, ODD_BIT_COUNT, PARTIAL_WORD, SIZE_OVERFLOW.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_format_size(
    format: u32,
    bit_count: usize,
    size: *mut usize,
) -> crseq_status {
    guard(|| {
        // SAFETY: `size` may be written.
        unsafe { Output::new(size) }?.set_from(Layout::from_number(format)?.size_for(bit_count))
    })
}

/// Inverts the output if `inverted` is not 0. Windows and positions stay as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_set_inverted(
    g: *mut crseq_generator,
    inverted: i32,
) -> crseq_status {
    // SAFETY: `g` is live and not in use elsewhere.
    guard(|| unsafe { value_mut(g) }.map(|generator| generator.set_inverted(inverted != 0)))
}

/// Writes the window: the next `order` bits before inversion, packed MSB first.
///
/// It takes (order + 7) / 8 bytes, padded with zeros. With the order, rule and join it is the whole
/// saved state, and it resumes the same stream in every later version.
///
/// Errors: BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_get_window(
    g: *const crseq_generator,
    bits: *mut u8,
    size: usize,
) -> crseq_status {
    // SAFETY: `g` is live and not being changed, and `bits` has `size` writable bytes.
    guard(|| unsafe { value(g)?.window(bytes_mut(bits, size)?) })
}

/// Continues from a window, which is the first `order` bits of `bits`. Every window is valid,
/// but for that of all zeros under the PRBS rule.
///
/// Under the balanced rule, the next read costs as much as `crseq_locate`.
///
/// Errors: BUFFER_TOO_SMALL, ZERO_WINDOW.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_set_window(
    g: *mut crseq_generator,
    bits: *const u8,
    size: usize,
) -> crseq_status {
    // SAFETY: `g` is live and not in use elsewhere, and `bits` holds a window, if it has room.
    guard(|| unsafe {
        let (generator, packed) = (value_mut(g)?, Layout::Fixed(Format::PackedMsb));
        let order = generator.params().order;
        generator.set_window(Input::new(bits, size)?.bits(packed, order)?)
    })
}

/// Returns the instruction set in use: "portable", "avx2", "avx512" or "neon".
///
/// With NULL it names the one that a new generator would use. The string is static.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_kernel_name(g: *const crseq_generator) -> *const c_char {
    // SAFETY: `g` is NULL, or live and not being changed.
    unsafe { value(g) }.map_or_else(|_| Kernel::fastest(), Generator::kernel).c_name().as_ptr()
}

/// Forces a kernel by name, for tests and benchmarks. Every kernel gives the same bits.
///
/// Errors: UNKNOWN_KERNEL, KERNEL_UNAVAILABLE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_set_kernel(
    g: *mut crseq_generator,
    name: *const c_char,
) -> crseq_status {
    guard(|| {
        // SAFETY: `g` is live and not in use elsewhere, and `name` is NULL or a string.
        let (generator, name) = unsafe { (value_mut(g)?, text(name)) };
        generator.set_kernel(Kernel::from_name(name.ok_or(Error::NullPointer)?)?)
    })
}
