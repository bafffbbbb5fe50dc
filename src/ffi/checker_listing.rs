//! Listing a stream's errors

use super::{
    basics::crseq_status,
    boundary::{Input, apart_from, guard},
    checker::crseq_checker,
    handle::value_mut,
};
use crate::{Error, ErrorList, format::Layout};
use core::ffi::c_void;

/// No checker finds an error more than this many bits before the bits that it is fed.
pub const CRSEQ_MAX_LOOK_BACK: u32 = 65536;

#[cfg(feature = "fast")]
const _: () = assert!(crate::checker::MAX_LOOK_BACK == CRSEQ_MAX_LOOK_BACK as usize);

/// The caller's array, which need not be aligned, and how many of its entries are in use.
struct List<'a> {
    entries: &'a mut [u8],
    count: usize,
}

impl ErrorList for List<'_> {
    fn push(&mut self, index: u64) {
        if let Some(entry) = self.entries[8 * self.count..].first_chunk_mut() {
            *entry = index.to_ne_bytes();
            self.count += 1;
        }
    }

    fn take_back(&mut self, index: u64) {
        let is_void = |entry: &[u8; 8]| u64::from_ne_bytes(*entry) >= index;
        while self.entries[..8 * self.count].last_chunk().is_some_and(is_void) {
            self.count -= 1;
        }
    }
}

/// As `crseq_checker_feed`, and keeps a list of the indices of the errors, in ascending order.
///
/// An index counts the bits since the checker was made, reset or cleared, from 0. The list is the
/// first `*error_count` entries of `errors`, whose size in bytes is `errors_size`. Start with a
/// count of 0, and pass the same list to each call. A call appends the errors that it counts, and
/// removes from the end those that it takes back. Entries below `bits_settled` in the report are
/// final, and you may remove them.
///
/// Errors that do not fit are counted but not listed. A call adds at most `bit_count` +
/// `CRSEQ_MAX_LOOK_BACK` entries.
///
/// Errors: those of `crseq_checker_feed`, BUFFER_TOO_SMALL if the count exceeds the list's size,
/// and BUFFERS_OVERLAP.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_feed_listing(
    c: *mut crseq_checker,
    format: u32,
    bit_count: usize,
    data: *const c_void,
    size: usize,
    errors: *mut u64,
    errors_size: usize,
    error_count: *mut usize,
) -> crseq_status {
    guard(|| {
        // SAFETY: `c` is live and not in use elsewhere.
        let (checker, data) = (unsafe { value_mut(c) }?, Input::new(data.cast(), size)?);
        // SAFETY: `error_count` may be read and written, and an overlap with `data` is refused.
        let count =
            unsafe { apart_from(&[data.extent()], error_count.cast(), size_of::<usize>()) }?;
        // SAFETY: `errors` has `errors_size` writable bytes, and an overlap with the others is
        // refused. Only the entries in use, which the caller has written, are read.
        let entries = unsafe { apart_from(&[data.extent(), count], errors.cast(), errors_size) }?;
        let count = count.first_chunk_mut().ok_or(Error::Internal)?;
        let mut list = List { entries, count: usize::from_ne_bytes(*count) };
        if list.count > errors_size / 8 {
            return Err(Error::BufferTooSmall);
        }
        let layout = Layout::from_number(format)?;
        // SAFETY: `data` holds the bits, if it has room for them.
        let data = unsafe { data.bits(layout, bit_count) }?;
        checker.feed_in(layout, bit_count, data, Some(&mut list))?;
        *count = list.count.to_ne_bytes();
        Ok(())
    })
}
