//! Bus words, symbols, and comparing with no lock

use super::{
    basics::{crseq_generator, crseq_status},
    boundary::{Input, Output, apart_from, bytes, guard},
    handle::value_mut,
};
use crate::format::{Layout, Words};
use core::ffi::c_void;

/// Gives a format for words of `width` bits, 1 to 64. It works wherever a `CRSEQ_FORMAT_` does.
///
/// Each word lies `shift` bits up in a host-order integer of `word_size` bytes: 1, 2, 4 or 8. Its
/// first bit is its highest, or its lowest if `lsb_first` is not 0. The integer's other bits are
/// written as zeros and ignored when read, so a width of 1 picks one lane of a bus. A bit count
/// must be a multiple of the width.
///
/// The number never changes. From its lowest, its bytes are the width, the shift, the word size, and
/// 1 for `lsb_first`.
///
/// Errors: WORD_SIZE, WORD_DOES_NOT_FIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_word_format(
    width: u32,
    shift: u32,
    word_size: usize,
    lsb_first: i32,
    format: *mut u32,
) -> crseq_status {
    let number = || Words::new(width, shift, word_size, lsb_first != 0).map(Words::number);
    // SAFETY: `format` may be written.
    guard(|| unsafe { Output::new(format) }?.set_from(number()))
}

/// Writes the next `bit_count` bits as entries of a table.
///
/// The table is 2^symbol_bits entries of one size, which may be any. Each `symbol_bits` bits, 1 to
/// 8 with the first highest, choose the entry to copy. With `symbol_bits` 1, the int16_t table
/// {-900, -900, 900, 900} holds each bit for two samples. With 2, {-3, -1, 3, 1} is Gray-coded PAM4.
/// The bytes after the last entry written are left alone.
///
/// Errors: SYMBOL_BITS, TABLE_SIZE, PARTIAL_WORD, BUFFER_TOO_SMALL, BUFFERS_OVERLAP.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_fill_symbols(
    g: *mut crseq_generator,
    symbol_bits: u32,
    table: *const c_void,
    table_size: usize,
    bit_count: usize,
    buffer: *mut c_void,
    size: usize,
) -> crseq_status {
    guard(|| {
        // SAFETY: `g` is live and not in use elsewhere, and `table` has `table_size` readable bytes.
        let (generator, table) = unsafe { (value_mut(g)?, bytes(table.cast(), table_size)?) };
        // SAFETY: `buffer` has `size` writable bytes, and an overlap with the table is refused.
        let buffer = unsafe { apart_from(&[table], buffer.cast(), size) }?;
        generator.fill_symbols(symbol_bits, table, bit_count, buffer)
    })
}

/// Counts the bits of `data` that differ from the generator's next bits, and moves past them.
///
/// It needs no lock, so it suits packets that each start at a known place: reset or seek, and then
/// compare. Every bit counts. It follows `crseq_set_inverted`, and finds neither polarity nor slips.
/// It reads `data` as `crseq_checker_feed` does.
///
/// Errors: those of `crseq_checker_feed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_compare(
    g: *mut crseq_generator,
    format: u32,
    bit_count: usize,
    data: *const c_void,
    size: usize,
    errors: *mut u64,
) -> crseq_status {
    guard(|| {
        // SAFETY: `g` is live and not in use elsewhere, and `errors` may be written.
        let (generator, data, errors) =
            unsafe { (value_mut(g)?, Input::new(data.cast(), size)?, Output::new(errors)?) };
        let layout = Layout::from_number(format)?;
        // SAFETY: `data` holds the bits, if it has room for them.
        let data = unsafe { data.bits(layout, bit_count) }?;
        errors.set_from(generator.compare_in(layout, bit_count, data))
    })
}
