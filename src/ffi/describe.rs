//! What a handle was made with

use super::{
    basics::{crseq_generator, crseq_status},
    boundary::{Output, bytes_mut, guard},
    checker::crseq_checker,
    handle::value,
};
use crate::{Error, Period, params::Params};
use core::ffi::c_char;

#[inline(never)]
fn write_join(params: &Params, out: &mut [u8]) -> Result<(), Error> {
    let (join, mut length) = (params.join_text(), 0);
    join.iter().for_each(|join| join.spell(&mut |_| length += 1));
    let size = if params.is_prbs() { length + 1 } else { params.order };
    let out = out.get_mut(..size).ok_or(Error::BufferTooSmall)?;
    out.fill(0);
    let mut places = out.iter_mut();
    let mut put = |character| places.next().map_or((), |place| *place = character);
    join.iter().for_each(|join| join.spell(&mut put));
    Ok(())
}

fn period(params: &Params) -> Result<u64, Error> {
    Period::of(params).bits().ok_or(Error::PeriodOverflow)
}

/// Gives the generator's order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_get_order(
    g: *const crseq_generator,
    order: *mut u32,
) -> crseq_status {
    // SAFETY: `g` is live and not being changed, and `order` may be written.
    guard(|| unsafe { Output::new(order)?.set_from(Ok(value(g)?.order())) })
}

/// Gives the generator's rule, as one of the `CRSEQ_RULE_` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_get_rule(g: *const crseq_generator, rule: *mut u32) -> crseq_status {
    // SAFETY: `g` is live and not being changed, and `rule` may be written.
    guard(|| unsafe { Output::new(rule)?.set_from(Ok(value(g)?.rule() as u32)) })
}

/// Gives the bits in a period: 2^order, or one fewer under the PRBS rule.
///
/// Errors: PERIOD_OVERFLOW.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_get_period(
    g: *const crseq_generator,
    bits: *mut u64,
) -> crseq_status {
    // SAFETY: `g` is live and not being changed, and `bits` may be written.
    guard(|| unsafe { Output::new(bits)?.set_from(period(value(g)?.params())) })
}

/// Gives 1 if the output is inverted, else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_get_inverted(
    g: *const crseq_generator,
    inverted: *mut i32,
) -> crseq_status {
    // SAFETY: `g` is live and not being changed, and `inverted` may be written.
    guard(|| unsafe { Output::new(inverted)?.set_from(Ok(value(g)?.is_inverted().into())) })
}

/// Writes the join as a string, which takes `order` bytes with its NUL. Under the plain rule the
/// string is empty. Under the PRBS rule it is the polynomial, such as "x^7+x^6+1", for which
/// `CRSEQ_MAX_POLYNOMIAL_SIZE` bytes are enough. `crseq_init` takes each of them back.
///
/// Errors: BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_get_join(
    g: *const crseq_generator,
    join: *mut c_char,
    size: usize,
) -> crseq_status {
    // SAFETY: `g` is live and not being changed, and `join` has `size` writable bytes.
    guard(|| unsafe { write_join(value(g)?.params(), bytes_mut(join.cast(), size)?) })
}

/// Gives the checker's order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_get_order(
    c: *const crseq_checker,
    order: *mut u32,
) -> crseq_status {
    // SAFETY: `c` is live and not being changed, and `order` may be written.
    guard(|| unsafe { Output::new(order)?.set_from(Ok(value(c)?.order())) })
}

/// Gives the checker's rule, as one of the `CRSEQ_RULE_` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_get_rule(
    c: *const crseq_checker,
    rule: *mut u32,
) -> crseq_status {
    // SAFETY: `c` is live and not being changed, and `rule` may be written.
    guard(|| unsafe { Output::new(rule)?.set_from(Ok(value(c)?.rule() as u32)) })
}

/// As `crseq_get_period`, for a checker.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_get_period(
    c: *const crseq_checker,
    bits: *mut u64,
) -> crseq_status {
    // SAFETY: `c` is live and not being changed, and `bits` may be written.
    guard(|| unsafe { Output::new(bits)?.set_from(period(value(c)?.params())) })
}

/// As `crseq_get_join`, for a checker.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn crseq_checker_get_join(
    c: *const crseq_checker,
    join: *mut c_char,
    size: usize,
) -> crseq_status {
    // SAFETY: `c` is live and not being changed, and `join` has `size` writable bytes.
    guard(|| unsafe { write_join(value(c)?.params(), bytes_mut(join.cast(), size)?) })
}
