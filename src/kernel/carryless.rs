//! Products of polynomials over GF(2), for processors that have no instruction for them.

/// The bytes that a row's product is written in at a time.
pub(crate) const BLOCK: usize = 64;

/// The words of a long polynomial, the highest first, and one block more to carry from. Only the
/// kernels that multiply rows need any.
pub(crate) const ROW_WORDS: usize = if cfg!(avx2_kernel) { 128 + 8 } else { 0 };
pub(crate) type Row = [u64; ROW_WORDS];

/// An integer product adds where this one should exclusive-or. Taking every fourth bit of each
/// factor leaves three spare bits for those carries, which is enough for 15 terms.
#[cfg(feature = "fast")]
#[inline(never)]
pub(super) fn multiply(short: u64, other: u64) -> u128 {
    const EVERY_FOURTH: u128 = u128::MAX / 15;
    if short >> 60 != 0 {
        return (multiply(short >> 60, other) << 60) ^ multiply(short << 4 >> 4, other);
    }
    let part = |factor: u64, i: usize| u128::from(factor) & (EVERY_FOURTH << (i % 4));
    (0..4).fold(0, |product, place| {
        let sum = (0..4).fold(0, |sum, i| sum ^ (part(short, i) * part(other, 4 + place - i)));
        product | (sum & (EVERY_FOURTH << place))
    })
}

#[cfg(not(feature = "fast"))]
#[inline(never)]
pub(super) fn multiply(mut short: u64, other: u64) -> u128 {
    let (mut product, mut term) = (0, u128::from(other));
    while short != 0 {
        product ^= if short & 1 == 1 { term } else { 0 };
        (short, term) = (short >> 1, term << 1);
    }
    product
}
