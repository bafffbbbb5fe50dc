//! A part of a bus, as `rx[7:0]` and `rx[2]` name it.

use std::ops::Range;

use anyhow::Result;

/// The indices of the first bit and the last.
pub type Indices = [i64; 2];

/// A name without its indices, and those.
pub fn split(name: &str) -> Option<(&str, Indices)> {
    let (stem, indices) = name.strip_suffix([']', ')'])?.rsplit_once(['[', '('])?;
    let (first, last) =
        indices.split_once(':').or(indices.split_once("..")).unwrap_or((indices, indices));
    Some((stem, [first.parse::<i32>().ok()?, last.parse().ok()?].map(i64::from)))
}

/// The places of a part's bits, from 0 for the last bit of the bus.
pub fn places(part: Indices, bus: Indices) -> Result<Range<usize>> {
    let place = |index: i64| if bus[0] < bus[1] { bus[1] - index } else { index - bus[1] };
    let ([top, bottom], [first, last]) = (part.map(place), bus);
    let fits = 0 <= bottom && bottom <= top && top <= place(first);
    require!(fits, [], "the bus has the bits [{first}:{last}]; name some of them, in that order");
    Ok(bottom as usize..top as usize + 1)
}
