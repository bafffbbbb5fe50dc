//! What bits that do not lock may be, to judge by how each follows from those before it.

use std::ops::RangeInclusive;

use crseq::{Error, Rule};

use crate::pattern::Pattern;
use crate::recurrence::{self, STRETCH_BITS};

/// The fewest words that show a shift, and the most that are looked at.
const MIN_WORDS: usize = 32;
const MAX_WORDS: usize = 512;
/// In wider words, a whole period of PRBS7 would look like a shift.
const WIDTHS: RangeInclusive<usize> = 4..=64;

/// Whether most lanes that move have the bits of a neighbour from a word earlier, and one new bits.
pub fn register(bits: &[bool]) -> Option<String> {
    let is_register = |&width: &usize| {
        let bits = &bits[bits.len().saturating_sub(MAX_WORDS * width)..];
        let changes = |lane: usize, lag: usize| {
            let places = (lane..bits.len() - width - 1).step_by(width);
            places.filter(|&at| bits[at] != bits[at + lag]).count()
        };
        // Each lane that moves, and how often.
        let lanes = (0..width).map(|lane| (lane, changes(lane, width)));
        let lanes = Vec::from_iter(lanes.filter(|&(_, moves)| moves >= 8));
        let shifts = |lag| {
            let copies = lanes.iter().filter(|&&(lane, moves)| 8 * changes(lane, lag) < moves);
            let has_new = || lanes.iter().any(|&(lane, moves)| 2 * changes(lane, lag) > moves);
            2 * copies.count() > lanes.len() && has_new()
        };
        let is_cycle = |lag| bits[lag..] == bits[..bits.len() - lag];
        (shifts(width - 1) || shifts(width + 1)) && !(1..=8 * width).any(is_cycle)
    };
    let width = WIDTHS.filter(|width| bits.len() >= MIN_WORDS * width).find(is_register)?;
    Some(format!(
        "each word of {width} bits is the last one shifted, so the words are a whole register; \
         capture the bits that leave it"
    ))
}

/// The polynomial of some stretch, if nearly all the bits obey it and they are no repeating word.
pub fn polynomial(bits: &[bool], checked: Option<&Pattern>) -> Option<String> {
    let bits = &bits[bits.len().saturating_sub(64 * STRETCH_BITS)..];
    // Two interleaved streams need a stretch of twice the length.
    let stretches = bits.rchunks(2 * STRETCH_BITS).chain(bits.rchunks(STRETCH_BITS));
    let terms = stretches.filter_map(recurrence::shortest).find(|&terms| {
        let degree = terms.ilog2() as usize;
        let sums = bits.iter().scan(0, |recent: &mut u128, &bit| {
            *recent = *recent << 1 | u128::from(bit);
            Some((*recent & terms).count_ones() % 2)
        });
        let (odd, all) = (sums.skip(degree).sum::<u32>() as usize, bits.len() - degree);
        let repeats =
            |lag| bits.iter().zip(&bits[lag..]).filter(|(a, b)| a != b).count() < bits.len() / 8;
        4 * odd.min(all - odd) < all && !(1..=2 * degree + 2).any(repeats)
    })?;
    let needed = Rule::Prbs.bits_to_lock(terms.ilog2());
    let kind = match recurrence::pattern(terms) {
        Ok(_) if (bits.len() as u64) < needed => format!(
            ", which is primitive, but the capture is too short: a lock can take {needed} bits, and \
             there are only {}",
            bits.len()
        ),
        Ok(found) if Some(&found) == checked => return None,
        Ok(found) => format!(", which is primitive, as in {}, but no lock holds", found.name()),
        _ if recurrence::has_square(terms) => {
            ", which has a squared factor, as from two interleaved streams or Manchester code"
                .into()
        }
        Err(Error::PolynomialNotPrimitive) => {
            ", which is not primitive, as from a wrong tap or a Gold code".into()
        }
        Err(_) => String::new(),
    };
    Some(format!("the bits obey {}{kind}", recurrence::text(terms)))
}
