//! Positions and parallel fills

use super::{
    basics::crseq_generator,
    boundary::{Output, guard, packed_bits},
    handle::{value, value_mut},
    status::crseq_status,
};

/// Moves to `position`, taken modulo the period.
///
/// It is quick up to order 63, except under PCR4. There it walks up to a quarter of the period, up
/// to order 31. At any order, `crseq_set_window` resumes a stream.
///
/// Errors: POSITION_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_seek(g: *mut crseq_generator, position: u64) -> crseq_status {
    // SAFETY: `g` is live and not in use elsewhere.
    guard(|| unsafe { value_mut(g) }?.seek(position))
}

/// Gives the position of the next bit, which is below the period.
///
/// The first call after `crseq_set_window` has the cost and the limits of `crseq_locate`. Any other
/// costs nothing, and works wherever `crseq_seek` does.
///
/// Errors: POSITION_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_tell(g: *const crseq_generator, position: *mut u64) -> crseq_status {
    // SAFETY: `g` is live and not being changed, and `position` may be written.
    guard(|| unsafe { Output::new(position)?.set_from(value(g)?.tell()) })
}

/// Gives the position of the first of `bit_count` bits, packed MSB first and not inverted.
///
/// `bits` has (bit_count + 7) / 8 bytes. The first `order` bits give the position, and any further
/// bits must continue the sequence. The generator does not move. Its limits are those of
/// `crseq_seek`, but a PRBS locates only up to order 32. Under PCR4 it walks up to half of the period.
///
/// Errors: POSITION_LIMIT, TOO_FEW_BITS, NOT_IN_SEQUENCE, ZERO_WINDOW.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_locate(
    g: *const crseq_generator,
    bits: *const u8,
    bit_count: usize,
    position: *mut u64,
) -> crseq_status {
    // SAFETY: `g` is live and not being changed, `bits` has `bit_count` readable bits, and
    // `position` may be written.
    guard(|| unsafe {
        let (generator, position) = (value(g)?, Output::new(position)?);
        position.set_from(generator.locate(packed_bits(bits, bit_count)?, bit_count))
    })
}

/// As `crseq_fill_buffer`, with the same bytes and the same final state, on up to `threads` threads.
///
/// 0 means all cores. No other call starts a thread, and these end before it returns. It stays on
/// the calling thread under PCR4, above order 63, and where no thread can start. Each
/// thread needs 4 MiB of the buffer, or 32 MiB above order 31.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_fill_parallel(
    g: *mut crseq_generator,
    threads: u32,
    buffer: *mut u8,
    size: usize,
) -> crseq_status {
    // SAFETY: `g` is live and not in use elsewhere, and `buffer` has `size` writable bytes.
    guard(|| unsafe {
        value_mut(g)?.fill_parallel(threads, super::boundary::bytes_mut(buffer, size)?);
        Ok(())
    })
}
