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
    let bits = Vec::from_iter(recurrence::unpack(plain));
    let terms = recurrence::shortest(&bits[..bits.len().min(STRETCH_BITS)]);
    if terms.is_some_and(|terms| recurrence::pattern(terms).is_ok()) {
        return true;
    }
    // High orders are slow to try. Their bits nearly repeat at the order, so few are likely.
    let mut orders: Vec<_> = (2..=bits.len() / 2).collect();
    let changes = |lag| (0..bits.len() / 2).filter(|&at| bits[at] != bits[at + lag]).count();
    orders.sort_by_cached_key(|&order| (order > 64).then(|| changes(order)));
    orders.into_iter().take(70).any(|order| {
        let fits = |bytes| Rule::all().any(|rule| goes_on(order, rule, bytes) == Some(true));
        fits(plain) || fits(&inverted)
    })
}
