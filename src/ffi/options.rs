//! Limits, joins and the version

use super::{
    boundary::{bytes_mut, guard},
    status::crseq_status,
};
use crate::{Error, join_from_index};
use core::ffi::c_char;

/// The largest order of any rule.
pub const CRSEQ_MAX_ORDER: u32 = 4095;
/// Bytes that hold a window of any order.
pub const CRSEQ_MAX_WINDOW_SIZE: u32 = 512;
/// Bytes that hold any polynomial as a string, with its NUL.
pub const CRSEQ_MAX_POLYNOMIAL_SIZE: u32 = 320;

const _: () = assert!(CRSEQ_MAX_ORDER == crate::MAX_ORDER);
const _: () = assert!(CRSEQ_MAX_WINDOW_SIZE as usize == crate::params::WINDOW_BYTES);

/// Returns the library's version, such as "1.2.3". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn crseq_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Writes join number `index` as a string, which takes `order` bytes with its NUL.
///
/// The first half of the join is `index` in binary. An order has 2^((order - 1) / 2) joins, and
/// number 0 is the default.
///
/// Errors: ORDER_OUT_OF_RANGE, EVEN_ORDER, JOIN_INDEX, BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_join_from_index(
    order: u32,
    index: u64,
    join: *mut c_char,
    size: usize,
) -> crseq_status {
    guard(|| {
        // SAFETY: `join` has `size` writable bytes.
        let join = unsafe { bytes_mut(join.cast(), size) }?;
        let length = join_from_index(order, index, &mut join[..size.saturating_sub(1)])?.len();
        *join.get_mut(length).ok_or(Error::Internal)? = 0;
        Ok(())
    })
}
