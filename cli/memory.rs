//! Lack of memory gets a smaller buffer or a message, where Rust would abort.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{self, Write};
use std::process;

/// What a buffer leaves free, for the stacks of threads and for small allocations.
const HEADROOM: usize = 8 << 20;

thread_local! {
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

/// A buffer of `most` bytes, or as few as `least` if memory is short. Its size is a multiple of
/// `least`, or `most` itself.
pub fn buffer(least: usize, most: usize) -> Vec<u8> {
    let (mut buffer, mut size) = (Vec::new(), most);
    while size > least && fallibly(|| buffer.try_reserve_exact(size + HEADROOM)).is_err() {
        size = (size / 2 / least).max(1) * least;
    }
    buffer.resize(size, 0);
    buffer.shrink_to_fit();
    buffer
}

/// Runs work whose `try_reserve` calls have their own answer to a lack of memory.
pub fn fallibly<T>(work: impl FnOnce() -> T) -> T {
    let before = MAY_FAIL.replace(true);
    let outcome = work();
    MAY_FAIL.set(before);
    outcome
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Nothing here allocates: standard error has no buffer.
fn or_exit(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() && !MAY_FAIL.get() {
        let cure = "free some, or raise the limit (ulimit -v, -d)";
        let _ = writeln!(io::stderr(), "crseq: out of memory for {size} more bytes; {cure}");
        process::exit(2);
    }
    block
}

// SAFETY: every block comes from `System` and returns to it unchanged, and nothing unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller gives a layout whose size is not zero.
        or_exit(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller gives a layout whose size is not zero.
        or_exit(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: `block` came from `System` with `layout`, and our caller gives a valid size.
        or_exit(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: `block` came from `System` with `layout`.
        unsafe { System.dealloc(block, layout) }
    }
}
