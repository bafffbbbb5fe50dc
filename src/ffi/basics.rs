//! Generating bits

use super::{
    boundary::{bytes_mut, guard, guard_value},
    handle::{self, Handle, Opaque, value_mut},
};
use crate::{Generator, params::Params};

/// `CRSEQ_OK`, or a negative code for the cause of a failure.
pub type crseq_status = i32;

/// The call succeeded.
pub const CRSEQ_OK: crseq_status = 0;

/// CR, for odd orders from 3. It seeks, but its ones and zeros come in long drifts. Theorem 2.6.
pub const CRSEQ_RULE_PCR3: u32 = 0;
/// CR, for odd orders from 3. Theorem 2.8.
pub const CRSEQ_RULE_PCR4: u32 = 1;
/// De Bruijn but not CR, for any order from 2. It takes no join. Lemma 2.3.
pub const CRSEQ_RULE_PLAIN: u32 = 2;
/// CR, for odd orders from 9 to 63. The choice for links and encoders: it behaves like noise, it is
/// the fastest, and it seeks. It is this project's rule, not the paper's.
pub const CRSEQ_RULE_BALANCED: u32 = 3;
/// The pattern of a shift register, which links have built in, for orders from 3 to 63. It takes a
/// polynomial. It is no de Bruijn sequence: its period of 2^order - 1 lacks the window of zeros.
pub const CRSEQ_RULE_PRBS: u32 = 4;

/// An endless stream of one sequence. Any mix of reads gives one unbroken stream, across the end of
/// the period. No call on it allocates, except to make a handle or to start a thread.
pub struct crseq_generator(Handle<Generator>);

impl Opaque for crseq_generator {
    type Value = Generator;
    const KIND: u32 = u32::from_be_bytes(*b"crsG");
    const BLANK: Generator = Generator::BLANK;

    fn configure(value: &mut Generator, params: &Params) {
        value.configure(params);
    }
}

/// Makes a generator at position 0, with malloc. Release it with `crseq_free`.
///
/// `join` is order - 1 characters '0' or '1' that equal their complement-reverse, such as "001011".
/// NULL gives the default, zeros followed by as many ones. The plain rule takes only NULL or "".
///
/// Under the PRBS rule `join` is a primitive polynomial, such as "x^7+x^6+1". NULL gives the order's
/// default, which is the standard pattern at orders 7, 9, 11, 13, 15, 20, 23, 29, 31 and 58.
/// Position 0 is the window of ones.
///
/// Errors: UNKNOWN_RULE, ORDER_OUT_OF_RANGE, EVEN_ORDER, JOIN_LENGTH, JOIN_CHARACTER, JOIN_NOT_CR,
/// JOIN_WITH_PLAIN, BALANCED_ORDER, PRBS_ORDER, POLYNOMIAL_SYNTAX, POLYNOMIAL_DEGREE,
/// POLYNOMIAL_NOT_PRIMITIVE, OUT_OF_MEMORY.
#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_init(
    order: u32,
    rule: u32,
    join: *const core::ffi::c_char,
    out: *mut *mut crseq_generator,
) -> crseq_status {
    // SAFETY: `join` is NULL or a string, and `out` may be written.
    guard(|| unsafe { handle::init(order, rule, join, out) })
}

/// Returns the next bit, 0 or 1, or a negative status. A fill is far faster for many bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_next_bit(g: *mut crseq_generator) -> i32 {
    // Kept apart, so that the usual call needs no stack frame.
    #[cold]
    #[inline(never)]
    extern "C" fn after_refill(generator: &mut Generator) -> i32 {
        guard_value(|| Ok(generator.next_bit().into()))
    }
    // SAFETY: `g` is live and not in use elsewhere.
    match unsafe { value_mut(g) } {
        Ok(generator) => generator.staged_bit().map_or_else(|| after_refill(generator), i32::from),
        Err(error) => error.code(),
    }
}

/// Fills all `size` bytes with the next bits, packed MSB first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_fill_buffer(
    g: *mut crseq_generator,
    buffer: *mut u8,
    size: usize,
) -> crseq_status {
    // SAFETY: `g` is live and not in use elsewhere, and `buffer` has `size` writable bytes.
    guard(|| unsafe {
        value_mut(g)?.fill(bytes_mut(buffer, size)?);
        Ok(())
    })
}

/// Releases a generator. It does nothing with NULL, a checker, or a handle from `crseq_init_in`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_free(g: *mut crseq_generator) {
    // SAFETY: `g` is NULL or live, and is not used again.
    unsafe { handle::free(g) }
}
