//! The functions of `crseq.h`, reached by their symbols as a C program reaches them.

use crseq::Error;
use std::ffi::{CStr, c_char, c_void};

pub type Handle = *mut c_void;
type Out = *mut Handle;
type Text = *const c_char;
pub type Init = unsafe extern "C" fn(u32, u32, Text, Out) -> i32;
pub type InitIn = unsafe extern "C" fn(*mut u8, usize, u32, u32, Text, Out) -> i32;

unsafe extern "C" {
    pub safe fn crseq_status_message(status: i32) -> *const c_char;
    pub fn crseq_format_size(format: u32, bit_count: usize, size: *mut usize) -> i32;
    pub fn crseq_word_format(width: u32, shift: u32, size: usize, lsb: i32, out: *mut u32) -> i32;
    pub fn crseq_join_from_index(order: u32, index: u64, join: *mut u8, size: usize) -> i32;

    pub fn crseq_init(order: u32, rule: u32, join: Text, out: Out) -> i32;
    pub fn crseq_storage_size(order: u32) -> usize;
    pub fn crseq_init_in(_: *mut u8, _: usize, _: u32, _: u32, _: Text, _: Out) -> i32;
    pub fn crseq_clone(g: Handle, out: Out) -> i32;
    pub fn crseq_free(g: Handle);
    pub fn crseq_reset(g: Handle) -> i32;
    pub fn crseq_next_bit(g: Handle) -> i32;
    pub fn crseq_next_bits(g: Handle, count: u32, bits: *mut u64) -> i32;
    pub fn crseq_get_order(g: Handle, order: *mut u32) -> i32;
    pub fn crseq_get_rule(g: Handle, rule: *mut u32) -> i32;
    pub fn crseq_get_join(g: Handle, join: *mut u8, size: usize) -> i32;
    pub fn crseq_get_period(g: Handle, bits: *mut u64) -> i32;
    pub fn crseq_get_inverted(g: Handle, inverted: *mut i32) -> i32;
    pub fn crseq_fill_buffer(g: Handle, buffer: *mut u8, size: usize) -> i32;
    pub fn crseq_fill_parallel(g: Handle, threads: u32, buffer: *mut u8, size: usize) -> i32;
    pub fn crseq_fill_as(g: Handle, format: u32, count: usize, buffer: *mut u8, size: usize)
    -> i32;
    pub fn crseq_fill_symbols(
        g: Handle,
        symbol_bits: u32,
        table: *const u8,
        table_size: usize,
        count: usize,
        buffer: *mut u8,
        size: usize,
    ) -> i32;
    pub fn crseq_compare(
        g: Handle,
        format: u32,
        count: usize,
        data: *const u8,
        size: usize,
        errors: *mut u64,
    ) -> i32;
    pub fn crseq_set_inverted(g: Handle, inverted: i32) -> i32;
    pub fn crseq_set_kernel(g: Handle, name: Text) -> i32;
    pub fn crseq_get_window(g: Handle, bits: *mut u8, size: usize) -> i32;
    pub fn crseq_set_window(g: Handle, bits: *const u8, size: usize) -> i32;
    pub fn crseq_seek(g: Handle, position: u64) -> i32;
    pub fn crseq_tell(g: Handle, position: *mut u64) -> i32;
    pub fn crseq_locate(g: Handle, bits: *const u8, count: usize, position: *mut u64) -> i32;

    pub fn crseq_checker_init(order: u32, rule: u32, join: Text, out: Out) -> i32;
    pub fn crseq_checker_storage_size(order: u32) -> usize;
    pub fn crseq_checker_init_in(_: *mut u8, _: usize, _: u32, _: u32, _: Text, _: Out) -> i32;
    pub fn crseq_checker_clone(c: Handle, out: Out) -> i32;
    pub fn crseq_checker_free(c: Handle);
    pub fn crseq_checker_get_order(c: Handle, order: *mut u32) -> i32;
    pub fn crseq_checker_get_rule(c: Handle, rule: *mut u32) -> i32;
    pub fn crseq_checker_get_join(c: Handle, join: *mut u8, size: usize) -> i32;
    pub fn crseq_checker_get_period(c: Handle, bits: *mut u64) -> i32;
    pub fn crseq_checker_reset(c: Handle) -> i32;
    pub fn crseq_checker_clear(c: Handle) -> i32;
    pub fn crseq_checker_feed(
        c: Handle,
        format: u32,
        count: usize,
        data: *const u8,
        size: usize,
    ) -> i32;
    pub fn crseq_checker_feed_listing(
        c: Handle,
        format: u32,
        bit_count: usize,
        data: *const u8,
        size: usize,
        errors: *mut u8,
        errors_size: usize,
        error_count: *mut usize,
    ) -> i32;
    pub fn crseq_checker_report(c: Handle, report: *mut u8, size: usize) -> i32;
    pub fn crseq_checker_position(c: Handle, position: *mut u64) -> i32;
    pub fn crseq_checker_last_slip(c: Handle, bits: *mut i64) -> i32;

    pub fn crseq_checker_verdict(c: Handle, limit: f64, confidence: f64, flags: *mut u32) -> i32;
    pub safe fn crseq_failure_message(failures: u32) -> *const c_char;
    pub fn crseq_error_rate_bound(errors: u64, bits: u64, confidence: f64, bound: *mut f64) -> i32;

    pub fn crseq_is_de_bruijn(bits: *const u8, count: usize, answer: *mut i32) -> i32;
    pub fn crseq_is_cr(bits: *const u8, count: usize, answer: *mut i32) -> i32;
    pub fn crseq_linear_complexity(bits: *const u8, count: usize, complexity: *mut u64) -> i32;
    pub fn crseq_complement_reverse(bits: *mut u8, count: usize) -> i32;
    pub fn crseq_rotate_left(bits: *mut u8, count: usize, offset: u64) -> i32;
    pub fn crseq_canonicalize(bits: *mut u8, count: usize) -> i32;
    pub fn crseq_swap_zero_runs(bits: *mut u8, count: usize) -> i32;
    pub fn crseq_swap_one_runs(bits: *mut u8, count: usize) -> i32;
    pub fn crseq_shorten_runs(bits: *mut u8, count: usize, order: u32, left: *mut usize) -> i32;
    pub fn crseq_split(
        bits: *const u8,
        count: usize,
        half: *mut u8,
        half_size: usize,
        join: *mut u8,
        join_size: usize,
    ) -> i32;
    pub fn crseq_join_half(
        half: *const u8,
        count: usize,
        join: *const u8,
        out: *mut u8,
        size: usize,
    ) -> i32;
}

/// Whether a call succeeded. It must fail if any of the `faults` holds, and then name one that does.
#[track_caller]
pub fn succeeded(status: i32, faults: &[(bool, Error)]) -> bool {
    let present: Vec<_> = faults.iter().filter(|fault| fault.0).map(|fault| fault.1).collect();
    // SAFETY: every message is a static string.
    let message = unsafe { CStr::from_ptr(crseq_status_message(status)) };
    match Error::from_code(status) {
        Some(error) => {
            assert!(present.contains(&error), "{message:?}, but the faults: {present:?}")
        }
        None => assert!(status == 0 && present.is_empty(), "status {status} despite {present:?}"),
    }
    status == 0
}
