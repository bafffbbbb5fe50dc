//! Tells the reader whether some bytes are a pattern, where it cannot tell what they are by itself.

use crseq::{Generator, Rule};

use crate::recurrence::{self, STRETCH_BITS};

/// Whether the first bits obey a primitive polynomial, or a rule that starts from them gives the
/// 32 bytes after them too.
pub fn is_pattern(head: &[u8]) -> bool {
    let goes_on = |order: usize, rule, bytes: &[u8]| {
        let mut made = vec![0; bytes.len().min(order / 8 + 33)];
        let mut generator = Generator::new(order as u32, rule, None).ok()?;
        generator.set_window(bytes).ok()?;
        generator.fill(&mut made);
        Some(bytes.starts_with(&made))
    };
    let plain = &head[..head.len().min(256)];
    let inverted: Vec<_> = plain.iter().map(|byte| !byte).collect();
    // High orders are slow to try. Their bits nearly repeat at the order, so few are likely.
    let bit = |at: usize| plain[at / 8] << (at % 8) >> 7;
    let mut orders: Vec<_> = (2..=4 * plain.len()).collect();
    let changes = |lag| (0..4 * plain.len()).filter(|&at| bit(at) != bit(at + lag)).count();
    orders.sort_by_cached_key(|&order| (order > 64).then(|| changes(order)));
    let first = Vec::from_iter(recurrence::unpack(plain).take(STRETCH_BITS));
    let is_prbs = recurrence::shortest(&first).is_some_and(|it| recurrence::pattern(it).is_ok());
    is_prbs
        || orders.into_iter().take(70).any(|order| {
            let fits = |bytes| Rule::all().any(|rule| goes_on(order, rule, bytes) == Some(true));
            fits(plain) || fits(&inverted)
        })
}
