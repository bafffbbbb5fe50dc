//! The one place where pointers from C are checked and panics are stopped.

use crate::{Error, MAX_ORDER, format::Layout};
use core::{ffi::c_char, ptr, slice};

/// Runs the body of a C function whose result is a value or a negative status.
#[inline(always)]
pub(super) fn guard_value(body: impl FnOnce() -> Result<i32, Error>) -> i32 {
    #[cfg(feature = "std")]
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(body))
        .unwrap_or(Err(Error::Internal));
    #[cfg(not(feature = "std"))]
    let result = body();
    result.unwrap_or_else(Error::code)
}

/// Runs the body of a C function whose result is a status, which is 0 for success.
#[inline(always)]
pub(super) fn guard(body: impl FnOnce() -> Result<(), Error>) -> i32 {
    guard_value(|| body().map(|()| 0))
}

/// A result's destination. It is checked before the work and written only after it.
pub(super) struct Output<T>(*mut T);

impl<T> Output<T> {
    /// Safety: `pointer` is NULL or may be written.
    pub(super) unsafe fn new(pointer: *mut T) -> Result<Self, Error> {
        if pointer.is_null() { Err(Error::NullPointer) } else { Ok(Self(pointer)) }
    }

    pub(super) fn set(self, value: T) {
        // SAFETY: `new` excluded NULL, and any other pointer that it takes may be written.
        unsafe { self.0.write_unaligned(value) }
    }

    pub(super) fn set_from(self, result: Result<T, Error>) -> Result<(), Error> {
        result.map(|value| self.set(value))
    }
}

fn check_extent(pointer: *const u8, size: usize) -> Result<(), Error> {
    if pointer.is_null() {
        Err(Error::NullPointer)
    } else if size > isize::MAX as usize || pointer.addr().checked_add(size).is_none() {
        Err(Error::SizeOverflow)
    } else {
        Ok(())
    }
}

/// A buffer that may be larger than its bits need. The rest may be uninitialised, so no slice may
/// cover it.
#[derive(Clone, Copy)]
pub(super) struct Input(*const [u8]);

impl Input {
    pub(super) fn new(pointer: *const u8, size: usize) -> Result<Self, Error> {
        if size == 0 {
            return Ok(Self(&[]));
        }
        check_extent(pointer, size).map(|()| Self(ptr::slice_from_raw_parts(pointer, size)))
    }

    /// The whole buffer, to test for an overlap.
    pub(super) fn extent(self) -> *const [u8] {
        self.0
    }

    /// Safety: if the buffer has room for these bits, it holds them.
    pub(super) unsafe fn bits<'a>(self, layout: Layout, count: usize) -> Result<&'a [u8], Error> {
        let size = layout.size_for(count)?;
        if size > self.0.len() {
            return Err(Error::BufferTooSmall);
        }
        // SAFETY: `new` saw that a slice can have the whole extent, and these bytes are initialised.
        Ok(unsafe { slice::from_raw_parts(self.0.cast(), size) })
    }
}

/// Safety: `pointer` is NULL or has `size` readable bytes, all initialised.
pub(super) unsafe fn bytes<'a>(pointer: *const u8, size: usize) -> Result<&'a [u8], Error> {
    // SAFETY: `new` sees that a slice can have the extent, and its bytes are initialised.
    Ok(unsafe { &*Input::new(pointer, size)?.0 })
}

/// The bytes of `bit_count` packed bits. A count that may be a negative length is refused, since
/// no size stands beside it to catch that.
///
/// Safety: `pointer` is NULL or has that many readable bits.
pub(super) unsafe fn packed_bits<'a>(
    pointer: *const u8,
    bit_count: usize,
) -> Result<&'a [u8], Error> {
    if bit_count > isize::MAX as usize {
        return Err(Error::SizeOverflow);
    }
    // SAFETY: `bit_count` readable bits lie in this many readable bytes.
    unsafe { bytes(pointer, bit_count.div_ceil(8)) }
}

/// The bytes may be uninitialised, which `from_raw_parts_mut` does not allow. But the safe core takes
/// `&mut [u8]`, and zeroing them first would write every output twice. So we rely on the compiler
/// assuming nothing about bytes that are not read, and on the library writing each before it reads it.
///
/// `tests/c/fresh_outputs.c` guards that: no result may depend on what an output held, and under
/// `make test-valgrind` no branch or address may either. Valgrind cannot run the AVX-512 kernel.
///
/// Safety: `pointer` is NULL or has `size` writable bytes that nothing else is using.
pub(super) unsafe fn bytes_mut<'a>(pointer: *mut u8, size: usize) -> Result<&'a mut [u8], Error> {
    if size == 0 {
        return Ok(&mut []);
    }
    check_extent(pointer, size)?;
    // SAFETY: the extent is one that a slice can have, and nothing else uses its bytes.
    Ok(unsafe { slice::from_raw_parts_mut(pointer, size) })
}

/// Safety: as for [`bytes_mut`], except that `pointer` may overlap `others`, which is refused.
pub(super) unsafe fn apart_from<'a>(
    others: &[*const [u8]],
    pointer: *mut u8,
    size: usize,
) -> Result<&'a mut [u8], Error> {
    let (start, end) = (pointer.addr(), pointer.addr().saturating_add(size));
    let overlaps =
        |other: &*const [u8]| start.max(other.addr()) < end.min(other.addr() + other.len());
    // A NULL or an impossible size has a status of its own.
    if !pointer.is_null() && size <= isize::MAX as usize && others.iter().any(overlaps) {
        return Err(Error::BuffersOverlap);
    }
    // SAFETY: `pointer` has `size` writable bytes, and none of them is among `others`.
    unsafe { bytes_mut(pointer, size) }
}

/// The bytes of a string, or `None` for NULL. No valid string is as long as the largest order, so
/// reading stops there.
///
/// Safety: `pointer` is NULL or a NUL-terminated string.
pub(super) unsafe fn text<'a>(pointer: *const c_char) -> Option<&'a [u8]> {
    if pointer.is_null() {
        return None;
    }
    // SAFETY: nothing past the terminator is read.
    unsafe {
        let length = (0..MAX_ORDER as usize).take_while(|&i| *pointer.add(i) != 0).count();
        Some(slice::from_raw_parts(pointer.cast(), length))
    }
}

/// Without std nothing can catch a panic. Only a bug can cause one, so this waits for a debugger or
/// a watchdog rather than return wrong bits.
#[cfg(all(feature = "panic-handler", not(feature = "std"), not(test)))]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        core::hint::spin_loop();
    }
}
