//! Checking a received stream

use super::{
    boundary::{Input, Output, bytes_mut, guard},
    handle::{self, Handle, Opaque, value, value_mut},
    status::crseq_status,
};
use crate::{Checker, Error, format::Layout, params::Params};
use core::ffi::{c_char, c_void};

/// Locks onto a received stream in either polarity, and counts its errors and slips. No call on it
/// allocates, except to make a handle.
pub struct crseq_checker(Handle<Checker>);

/// Static storage of this size holds a checker of any order, in this and every later version.
pub const CRSEQ_MAX_CHECKER_STORAGE_SIZE: u32 = 16384;

const _: () = assert!(Handle::<Checker>::STORAGE_SIZE <= CRSEQ_MAX_CHECKER_STORAGE_SIZE as usize);

/// As `CRSEQ_MAX_CHECKER_STORAGE_SIZE`, but enough only for the firmware build.
pub const CRSEQ_FIRMWARE_CHECKER_STORAGE_SIZE: u32 = 5120;

#[cfg(not(feature = "fast"))]
const _: () =
    assert!(Handle::<Checker>::STORAGE_SIZE <= CRSEQ_FIRMWARE_CHECKER_STORAGE_SIZE as usize);

/// What a checker has seen since it was made, reset or cleared. Fields are only ever appended.
///
/// Errors are counted at once. If they turn out to come from a slip or a dead line, they are taken
/// back with the bits among which they fell, so the counts of bits checked, errors and bursts can go
/// down.
#[repr(C)]
pub struct crseq_report {
    /// 1 while the checker is following the pattern, else 0.
    pub locked: u64,
    /// 1 if the pattern was inverted at the last lock, else 0.
    pub inverted: u64,
    /// All bits fed.
    pub bits_seen: u64,
    /// The bits that were compared with the pattern. The error rate is `bit_errors` over this.
    pub bits_checked: u64,
    /// The checked bits that were wrong.
    pub bit_errors: u64,
    /// The times that bits were dropped, inserted or repeated.
    pub slips: u64,
    /// The times that the pattern vanished or changed polarity. A loss to noise becomes a slip if
    /// the pattern goes on from where it stopped within 10,000 bits.
    pub lock_losses: u64,
    /// The bits that slips dropped.
    pub bits_dropped: u64,
    /// The bits that slips inserted or repeated.
    pub bits_inserted: u64,
    /// The slips that were too long to measure, which those two totals leave out.
    pub unsized_slips: u64,
    /// The groups of two or more errors with fewer than 32 right bits between neighbours.
    pub bursts: u64,
    /// The greatest length of a burst, from its first error to its last.
    pub longest_burst: u64,
    /// No error before this index will be added or taken back.
    pub bits_settled: u64,
    /// The checked bits before `bits_settled`. It never falls, except at a reset or a clear.
    pub settled_checked: u64,
    /// The wrong bits among those. It never falls either. A slip or a dead line adds none, so a
    /// second is error-free only if all its bits were checked, with no new slip or lock loss.
    pub settled_errors: u64,
    /// The idle bits before the first checked one, or 0 until the first lock. To allow no preamble
    /// and no noise there, require that `bits_checked + idle_bits` is `bits_seen`.
    pub idle_bits: u64,
}

/// The least size of a report, in bytes: its fields up to `lock_losses`.
pub const CRSEQ_MIN_REPORT_SIZE: u32 = 56;

impl Opaque for crseq_checker {
    type Value = Checker;
    const KIND: u32 = u32::from_be_bytes(*b"crsC");
    const BLANK: Checker = Checker::BLANK;

    fn configure(value: &mut Checker, params: &Params) {
        value.configure(params);
    }
}

/// Makes a checker for the sequence that `crseq_init` makes from the same arguments, with malloc.
///
/// Release it with `crseq_checker_free`. Errors: those of `crseq_init`.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_init(
    order: u32,
    rule: u32,
    join: *const c_char,
    out: *mut *mut crseq_checker,
) -> crseq_status {
    // SAFETY: `join` is NULL or a string, and `out` may be written.
    guard(|| unsafe { handle::init(order, rule, join, out) })
}

/// Returns the bytes that `crseq_checker_init_in` needs at any alignment, or 0 if no rule has that
/// order.
#[unsafe(no_mangle)]
pub extern "C" fn crseq_checker_storage_size(order: u32) -> usize {
    Handle::<Checker>::storage_size(order)
}

/// As `crseq_checker_init`, but in the caller's storage, on the terms of `crseq_init_in`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_init_in(
    storage: *mut c_void,
    size: usize,
    order: u32,
    rule: u32,
    join: *const c_char,
    out: *mut *mut crseq_checker,
) -> crseq_status {
    // SAFETY: `storage` has `size` bytes that nothing else uses while the handle lives, `join` is
    // NULL or a string, and `out` may be written.
    guard(|| unsafe { handle::init_in(storage, size, order, rule, join, out) })
}

/// Makes an independent copy of a checker, with malloc. Release it with `crseq_checker_free`.
///
/// Errors: OUT_OF_MEMORY.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_clone(
    c: *const crseq_checker,
    out: *mut *mut crseq_checker,
) -> crseq_status {
    // SAFETY: `c` is live and not being changed, and `out` may be written.
    guard(|| unsafe { handle::clone(c, out) })
}

/// Releases a checker. It does nothing with NULL, a generator, or a handle from
/// `crseq_checker_init_in`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_free(c: *mut crseq_checker) {
    // SAFETY: `c` is NULL or live, and is not used again.
    unsafe { handle::free(c) }
}

/// Drops the lock and zeroes the counters. What comes before the next lock is a lead-in again, even
/// a dead line. To go on testing a link, use `crseq_checker_clear`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_reset(c: *mut crseq_checker) -> crseq_status {
    // SAFETY: `c` is live and not in use elsewhere.
    guard(|| unsafe { value_mut(c) }.map(Checker::reset))
}

/// Starts the counts and the verdict again, and keeps the lock.
///
/// No later bit is a lead-in, and no earlier bit is counted or taken back. A slip counts where it is
/// found, which may be just after the clear. During an outage the new counts start with that lock
/// loss, so they fail. Indices start again at 0, so start a new list of errors.
///
/// Errors: NOT_LOCKED before the first lock.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_clear(c: *mut crseq_checker) -> crseq_status {
    // SAFETY: `c` is live and not in use elsewhere.
    guard(|| unsafe { value_mut(c) }?.clear())
}

/// Checks the next `bit_count` bits of the stream, in any format that `crseq_fill_as` takes.
///
/// The report does not depend on how the stream is cut into calls. An NRZ sample is a one if it is
/// above zero. An invalid symbol, such as a byte of 2 or a NaN, refuses the whole call.
///
/// Either polarity means that every bit may be inverted. A swapped pair on a PAM4 link inverts only
/// the first bit of each symbol, so it never locks. Feed 3 - level for such a link.
///
/// Errors: UNKNOWN_FORMAT, ODD_BIT_COUNT, PARTIAL_WORD, BUFFER_TOO_SMALL, INVALID_SYMBOL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_feed(
    c: *mut crseq_checker,
    format: u32,
    bit_count: usize,
    data: *const c_void,
    size: usize,
) -> crseq_status {
    guard(|| {
        // SAFETY: `c` is live and not in use elsewhere.
        let checker = unsafe { value_mut(c) }?;
        let (data, layout) = (Input::new(data.cast(), size)?, Layout::from_number(format)?);
        // SAFETY: `data` holds the bits, if it has room for them.
        checker.feed_in(layout, bit_count, unsafe { data.bits(layout, bit_count) }?, None)
    })
}

/// Writes the report. Pass `sizeof(crseq_report)` as `size`.
///
/// A shorter struct gets its first fields, and fields that this version of the library does not
/// know are set to zero.
///
/// Errors: BUFFER_TOO_SMALL if `size` is below `CRSEQ_MIN_REPORT_SIZE`, which is 56.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_report(
    c: *const crseq_checker,
    report: *mut crseq_report,
    size: usize,
) -> crseq_status {
    guard(|| {
        // SAFETY: `c` is live and not being changed, and `report` has `size` writable bytes.
        let (checker, out) = unsafe { (value(c)?, bytes_mut(report.cast(), size)?) };
        if size < CRSEQ_MIN_REPORT_SIZE as usize {
            return Err(Error::BufferTooSmall);
        }
        let known = checker.report();
        let fields: [u64; size_of::<crseq_report>() / 8] = [
            known.locked.into(),
            known.inverted.into(),
            known.bits_seen,
            known.bits_checked,
            known.bit_errors,
            known.slips,
            known.lock_losses,
            known.bits_dropped,
            known.bits_inserted,
            known.unsized_slips,
            known.bursts,
            known.longest_burst,
            known.bits_settled,
            known.settled_checked,
            known.settled_errors,
            known.idle_bits,
        ];
        out.fill(0);
        for (place, field) in out.chunks_exact_mut(8).zip(fields) {
            place.copy_from_slice(&field.to_ne_bytes());
        }
        Ok(())
    })
}

/// Gives the position of the last bit checked, at the cost of `crseq_locate`.
///
/// It needs a lock, an order up to 63 (32 for a PRBS), and any rule but PCR4. A slip shows in it
/// once the report counts the slip.
///
/// Errors: CHECKER_POSITION_LIMIT, NOT_LOCKED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_position(
    c: *const crseq_checker,
    position: *mut u64,
) -> crseq_status {
    // SAFETY: `c` is live and not being changed, and `position` may be written.
    guard(|| unsafe { Output::new(position)?.set_from(value(c)?.position()) })
}

/// Gives the size of the last slip: positive for dropped bits, negative for inserted or repeated.
///
/// It is the least such number modulo the period. It needs an order up to 63 (32 for a PRBS), and
/// any rule but PCR4.
///
/// Errors: CHECKER_POSITION_LIMIT, NO_SLIP.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_last_slip(
    c: *const crseq_checker,
    bits: *mut i64,
) -> crseq_status {
    // SAFETY: `c` is live and not being changed, and `bits` may be written.
    guard(|| unsafe { Output::new(bits)?.set_from(value(c)?.last_slip()) })
}
