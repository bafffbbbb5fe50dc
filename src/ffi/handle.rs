//! Where the objects behind C handles live: on libc's heap, or in the caller's storage.

use super::boundary::{Output, bytes_mut, text};
use crate::{
    Error, Rule,
    params::{Params, checked_order},
};
use core::ffi::{c_char, c_void};

/// A C type whose pointers lead to a `Handle<Self::Value>`. The value is built in place, since it
/// is too large for a small stack.
pub(super) trait Opaque {
    type Value: Clone;
    /// Starts each handle, so that one of another kind is refused.
    const KIND: u32;
    const BLANK: Self::Value;
    fn configure(value: &mut Self::Value, params: &Params);
}

#[repr(C)]
pub(super) struct Handle<T> {
    kind: u32,
    /// False in the caller's storage, which is not ours to free.
    on_heap: bool,
    value: T,
}

impl<T> Handle<T> {
    /// Enough for a handle at any alignment.
    pub const STORAGE_SIZE: usize = size_of::<Self>() + align_of::<Self>() - 1;

    pub fn storage_size(order: u32) -> usize {
        checked_order(order, Rule::Plain).map_or(0, |_| Self::STORAGE_SIZE)
    }
}

/// Safety: `handle` is NULL, or a live handle of any kind.
#[inline(always)]
unsafe fn of_its_kind<H: Opaque>(handle: *const H) -> Result<*mut Handle<H::Value>, Error> {
    // SAFETY: every handle starts with its kind, which never changes.
    match unsafe { handle.cast::<u32>().as_ref() } {
        Some(&kind) if kind == H::KIND => Ok(handle.cast_mut().cast()),
        Some(_) => Err(Error::WrongHandle),
        None => Err(Error::NullPointer),
    }
}

/// Safety: `handle` is NULL or live, and nothing is changing it.
pub(super) unsafe fn value<'a, H: Opaque>(handle: *const H) -> Result<&'a H::Value, Error> {
    // SAFETY: a live handle of this kind holds such a value, and nothing is changing it.
    Ok(unsafe { &(*of_its_kind(handle)?).value })
}

/// Safety: `handle` is NULL or live, and nothing else is using it.
pub(super) unsafe fn value_mut<'a, H: Opaque>(handle: *mut H) -> Result<&'a mut H::Value, Error> {
    // SAFETY: a live handle of this kind holds such a value, and nothing else is using it.
    Ok(unsafe { &mut (*of_its_kind(handle)?).value })
}

/// Validates the arguments, and only then asks `place` for memory and builds the handle there.
///
/// Safety: `join` is NULL or a string, `out` is NULL or may be written, and `place` gives aligned
/// memory for a handle.
unsafe fn build<H: Opaque>(
    (order, rule, join): (u32, u32, *const c_char),
    on_heap: bool,
    place: impl FnOnce() -> Result<*mut Handle<H::Value>, Error>,
    out: *mut *mut H,
) -> Result<(), Error> {
    // SAFETY: `join` is a string, `out` and the place may be written, and all fields are written
    // before any is read.
    unsafe {
        let out = Output::new(out)?;
        let params = Params::new(order, Rule::try_from(rule)?, text(join))?;
        let handle = place()?;
        (&raw mut (*handle).kind).write(H::KIND);
        (&raw mut (*handle).on_heap).write(on_heap);
        (&raw mut (*handle).value).write(H::BLANK);
        H::configure(&mut (*handle).value, &params);
        out.set(handle.cast());
    }
    Ok(())
}

/// Safety: as for [`build`], and `storage` is NULL or has `size` bytes that nothing else uses.
pub(super) unsafe fn init_in<H: Opaque>(
    storage: *mut c_void,
    size: usize,
    order: u32,
    rule: u32,
    join: *const c_char,
    out: *mut *mut H,
) -> Result<(), Error> {
    let place = || {
        if storage.is_null() {
            return Err(Error::NullPointer);
        }
        // SAFETY: `storage` has `size` writable bytes that nothing else is using.
        let storage = unsafe { bytes_mut(storage.cast(), size) }?;
        // The full size is asked at every alignment, so that a short one never works by luck.
        if storage.len() < Handle::<H::Value>::STORAGE_SIZE {
            return Err(Error::StorageTooSmall);
        }
        let padding = storage.as_ptr().addr().wrapping_neg() % align_of::<Handle<H::Value>>();
        Ok(storage[padding..].as_mut_ptr().cast())
    };
    // SAFETY: `join` and `out` are as `build` needs, and the size allows for aligning the place.
    unsafe { build((order, rule, join), false, place, out) }
}

#[cfg(feature = "std")]
fn allocate<T>() -> Result<*mut T, Error> {
    const { assert!(align_of::<T>() <= 8, "malloc promises no more") };
    // SAFETY: malloc takes any size.
    let place = unsafe { libc::malloc(size_of::<T>()) };
    if place.is_null() { Err(Error::OutOfMemory) } else { Ok(place.cast()) }
}

/// Safety: `join` is NULL or a string, and `out` is NULL or may be written.
#[cfg(feature = "std")]
pub(super) unsafe fn init<H: Opaque>(
    order: u32,
    rule: u32,
    join: *const c_char,
    out: *mut *mut H,
) -> Result<(), Error> {
    // SAFETY: `join` and `out` are as `build` needs, and `allocate` gives aligned memory.
    unsafe { build((order, rule, join), true, allocate, out) }
}

/// Safety: as for [`value`], and `out` is NULL or may be written.
#[cfg(feature = "std")]
pub(super) unsafe fn clone<H: Opaque>(handle: *const H, out: *mut *mut H) -> Result<(), Error> {
    // SAFETY: `handle` is live, `out` may be written, and the allocation is aligned and new.
    unsafe {
        let (original, out) = (value(handle)?, Output::new(out)?);
        let copy = allocate::<Handle<H::Value>>()?;
        (&raw mut (*copy).kind).write(H::KIND);
        (&raw mut (*copy).value).write(original.clone());
        (&raw mut (*copy).on_heap).write(true);
        out.set(copy.cast());
    }
    Ok(())
}

/// Safety: `handle` is NULL or live, and is not used again.
pub(super) unsafe fn free<H: Opaque>(handle: *mut H) {
    // SAFETY: `handle` is live and not used again, and one on the heap came from malloc.
    unsafe {
        if of_its_kind(handle).is_ok_and(|handle| (*handle).on_heap) {
            #[cfg(feature = "std")]
            libc::free(handle.cast());
        }
    }
}
