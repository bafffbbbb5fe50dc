//! Status codes
//!
//! A test holds them equal to those of [`Error`].

pub(super) use super::basics::{CRSEQ_OK, crseq_status};
use crate::Error;
use core::ffi::c_char;

/// A pointer that must not be NULL was NULL.
pub const CRSEQ_ERROR_NULL_POINTER: crseq_status = -1;
/// The order is below 3 (2 for the plain rule) or above `CRSEQ_MAX_ORDER`.
pub const CRSEQ_ERROR_ORDER_OUT_OF_RANGE: crseq_status = -2;
/// A CR rule was given an even order. Only the plain rule takes one.
pub const CRSEQ_ERROR_EVEN_ORDER: crseq_status = -3;
/// The rule is none of the `CRSEQ_RULE_` values.
pub const CRSEQ_ERROR_UNKNOWN_RULE: crseq_status = -4;
/// The join does not have order - 1 characters.
pub const CRSEQ_ERROR_JOIN_LENGTH: crseq_status = -5;
/// The join holds a character other than '0' and '1'.
pub const CRSEQ_ERROR_JOIN_CHARACTER: crseq_status = -6;
/// The join differs from its complement-reverse.
pub const CRSEQ_ERROR_JOIN_NOT_CR: crseq_status = -7;
/// A join was given with the plain rule.
pub const CRSEQ_ERROR_JOIN_WITH_PLAIN: crseq_status = -8;
/// The number of a join is 2^((order - 1) / 2) or more.
pub const CRSEQ_ERROR_JOIN_INDEX: crseq_status = -9;
/// The format is none of the `CRSEQ_FORMAT_` values, and not from `crseq_word_format`.
pub const CRSEQ_ERROR_UNKNOWN_FORMAT: crseq_status = -10;
/// A buffer is smaller than the call needs.
pub const CRSEQ_ERROR_BUFFER_TOO_SMALL: crseq_status = -11;
/// A size, given or implied, overflows or exceeds PTRDIFF_MAX.
pub const CRSEQ_ERROR_SIZE_OVERFLOW: crseq_status = -12;
/// PAM4 was given an odd number of bits.
pub const CRSEQ_ERROR_ODD_BIT_COUNT: crseq_status = -13;
/// Allocation failed.
pub const CRSEQ_ERROR_OUT_OF_MEMORY: crseq_status = -14;
/// The storage cannot hold a handle.
pub const CRSEQ_ERROR_STORAGE_TOO_SMALL: crseq_status = -15;
/// No kernel has that name.
pub const CRSEQ_ERROR_UNKNOWN_KERNEL: crseq_status = -16;
/// The processor or the build lacks that kernel.
pub const CRSEQ_ERROR_KERNEL_UNAVAILABLE: crseq_status = -17;
/// A bug in crseq was caught at the C boundary. Any call can return this; discard its handle.
pub const CRSEQ_ERROR_INTERNAL: crseq_status = -18;
/// The order is above 63, or 31 under PCR4. Or a PRBS above 32, which can seek, had to locate.
pub const CRSEQ_ERROR_POSITION_LIMIT: crseq_status = -19;
/// Fewer bits than one window were given.
pub const CRSEQ_ERROR_TOO_FEW_BITS: crseq_status = -20;
/// The bits after the first window do not continue the sequence.
pub const CRSEQ_ERROR_NOT_IN_SEQUENCE: crseq_status = -21;
/// The data holds a symbol that its format lacks.
pub const CRSEQ_ERROR_INVALID_SYMBOL: crseq_status = -22;
/// The checker is not locked.
pub const CRSEQ_ERROR_NOT_LOCKED: crseq_status = -23;
/// The checker has seen no slip.
pub const CRSEQ_ERROR_NO_SLIP: crseq_status = -24;
/// The checker has no positions under PCR4, or above order 63, or above 32 under PRBS.
pub const CRSEQ_ERROR_CHECKER_POSITION_LIMIT: crseq_status = -25;
/// A period has no bits, or fewer than the function needs.
pub const CRSEQ_ERROR_PERIOD_TOO_SHORT: crseq_status = -26;
/// A period is longer than 2^33 bits, or 2^31 where `size_t` has 32 bits.
pub const CRSEQ_ERROR_PERIOD_TOO_LONG: crseq_status = -27;
/// The function needs a period of 2^n bits.
pub const CRSEQ_ERROR_NOT_POWER_OF_TWO: crseq_status = -28;
/// The function needs a de Bruijn sequence, and a window repeats.
pub const CRSEQ_ERROR_NOT_DE_BRUIJN: crseq_status = -29;
/// The function needs a CR sequence.
pub const CRSEQ_ERROR_NOT_CR: crseq_status = -30;
/// The runs to shorten have an order outside 3 to `CRSEQ_MAX_ANALYSIS_ORDER`.
pub const CRSEQ_ERROR_RUN_ORDER: crseq_status = -31;
/// The window of zeros, or that of ones, occurs more than once.
pub const CRSEQ_ERROR_RUN_NOT_UNIQUE: crseq_status = -32;
/// A half's length is not 2^(n-1) for an odd order n from 3.
pub const CRSEQ_ERROR_HALF_LENGTH: crseq_status = -33;
/// A window occurs twice in a half.
pub const CRSEQ_ERROR_HALF_REPEATS_WINDOW: crseq_status = -34;
/// A half holds both a window and its complement-reverse.
pub const CRSEQ_ERROR_HALF_HOLDS_MIRROR: crseq_status = -35;
/// An output buffer overlaps another buffer of the same call.
pub const CRSEQ_ERROR_BUFFERS_OVERLAP: crseq_status = -36;
/// `crseq_next_bits` was asked for no bits, or for more than 64.
pub const CRSEQ_ERROR_BIT_COUNT_OUT_OF_RANGE: crseq_status = -37;
/// The balanced rule was given an order that is even, below 9 or above 63.
pub const CRSEQ_ERROR_BALANCED_ORDER: crseq_status = -38;
/// The firmware library was built with a `CRSEQ_RULES` that lacks the rule.
pub const CRSEQ_ERROR_RULE_NOT_BUILT: crseq_status = -39;
/// The limit on the error rate is below 0, above 1 or a NaN.
pub const CRSEQ_ERROR_ERROR_RATE_OUT_OF_RANGE: crseq_status = -40;
/// The confidence is not above 0 and below 1.
pub const CRSEQ_ERROR_CONFIDENCE_OUT_OF_RANGE: crseq_status = -41;
/// A bound was asked for no bits, or for more errors than bits.
pub const CRSEQ_ERROR_COUNT_OUT_OF_RANGE: crseq_status = -42;
/// The PRBS rule was given an order below 3 or above 63.
pub const CRSEQ_ERROR_PRBS_ORDER: crseq_status = -43;
/// No call returns this, since the PRBS rule has a default polynomial at every order.
pub const CRSEQ_ERROR_NO_STANDARD_POLYNOMIAL: crseq_status = -44;
/// The polynomial is not terms x^k, x and 1 with + between them, each once.
pub const CRSEQ_ERROR_POLYNOMIAL_SYNTAX: crseq_status = -45;
/// The polynomial's highest exponent is not the order.
pub const CRSEQ_ERROR_POLYNOMIAL_DEGREE: crseq_status = -46;
/// The polynomial does not give the full period of 2^order - 1 bits.
pub const CRSEQ_ERROR_POLYNOMIAL_NOT_PRIMITIVE: crseq_status = -47;
/// A PRBS was given a window of all zeros, which it lacks.
pub const CRSEQ_ERROR_ZERO_WINDOW: crseq_status = -48;
/// The period was asked for above order 63, where a `uint64_t` cannot hold it.
pub const CRSEQ_ERROR_PERIOD_OVERFLOW: crseq_status = -49;
/// A generator was passed as a checker, or a checker as a generator.
pub const CRSEQ_ERROR_WRONG_HANDLE: crseq_status = -50;
/// The integer for a word does not have 1, 2, 4 or 8 bytes.
pub const CRSEQ_ERROR_WORD_SIZE: crseq_status = -51;
/// A word has no bits, or its width and shift add up to more than its integer has.
pub const CRSEQ_ERROR_WORD_DOES_NOT_FIT: crseq_status = -52;
/// The bit count is no multiple of the bits in a word or a symbol.
pub const CRSEQ_ERROR_PARTIAL_WORD: crseq_status = -53;
/// A symbol was given no bits, or more than 8.
pub const CRSEQ_ERROR_SYMBOL_BITS: crseq_status = -54;
/// A table of symbols is empty, or its size is no multiple of 2^symbol_bits.
pub const CRSEQ_ERROR_TABLE_SIZE: crseq_status = -55;

/// Returns a sentence that names the cause of `status` and its cure.
///
/// The string is static and never NULL, even for an unknown status. Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn crseq_status_message(status: crseq_status) -> *const c_char {
    match Error::from_code(status) {
        Some(error) => error.c_message(),
        None if status == CRSEQ_OK => c"success",
        None => c"unknown status; pass a value that a crseq function returned",
    }
    .as_ptr()
}
