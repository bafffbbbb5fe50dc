//! Says what bits are when they are no pattern: bursts, a clock, a repeating word or noise.

use crate::recurrence::unpack;

/// Twice the widest common bus.
const MAX_WORD: usize = 256;
/// A word is believed if it comes this often, with no more than one bit in so many wrong.
const REPEATS: usize = 8;
const BITS_PER_ERROR: usize = 16;

/// What all of the samples look like.
pub fn describe<'a>(samples: impl Iterator<Item = &'a [u8]>) -> String {
    let mut looks = samples.map(|packed| regular(&Vec::from_iter(unpack(packed).map(u8::from))));
    let first = looks.next().flatten();
    let common = first.filter(|first| looks.all(|other| other.as_ref() == Some(first)));
    common.unwrap_or("noise, or a pattern that auto does not know".into())
}

fn regular(bits: &[u8]) -> Option<String> {
    let word = (1..=MAX_WORD.min(bits.len() / REPEATS)).find_map(|length| word(bits, length));
    let without_errors = word.as_ref().map(|word| word.repeat(4 * REPEATS));
    if is_clock(without_errors.as_deref().unwrap_or(bits)) {
        return Some("a clock".into());
    }
    word.map(|word| match word[..] {
        [level] => format!("short bursts or glitches, between long rests at {level}"),
        _ => format!("a word of {} bits that repeats", word.len()),
    })
}

/// The commonest bit at each place of a word, if few bits differ from those.
fn word(bits: &[u8], length: usize) -> Option<Vec<u8>> {
    let mut spare = bits.len() / BITS_PER_ERROR;
    let commonest = |place: usize| {
        let column = bits[place..].iter().step_by(length);
        let (count, ones) = (column.len(), column.filter(|&&bit| bit == 1).count());
        spare = spare.checked_sub(ones.min(count - ones))?;
        Some(u8::from(2 * ones > count))
    };
    (0..length).map(commonest).collect()
}

/// Whether seven bits in eight are in cycles of one length. A clock that is sampled by
/// another has cycles a bit longer and shorter too.
fn is_clock(bits: &[u8]) -> bool {
    let rises: Vec<_> = (1..bits.len()).filter(|&at| bits[at] > bits[at - 1]).collect();
    let mut cycles: Vec<_> = rises.windows(2).map(|pair| pair[1] - pair[0]).collect();
    cycles.sort_unstable();
    let Some(&usual) = cycles.get(cycles.len() / 2) else { return false };
    let alike = cycles.iter().filter(|cycle| cycle.abs_diff(usual) <= usize::from(usual > 5));
    cycles.len() >= REPEATS && 8 * alike.sum::<usize>() >= 7 * bits.len()
}
