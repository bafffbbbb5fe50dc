//! Locates windows in a stretch of the pattern, under a rule or at an order with no quick locate.
//!
//! The windows at even distances along the stretch are kept as *landmarks*. From any window in it, a
//! short walk leads to the next of them:
//!
//! ```text
//! 0 . . . 4 . . . 8 . . . 12     a window that takes 3 steps to the landmark 8 is at 5
//! ```
//!
//! With the root of the length between them, neither the table nor the walk is longer than that.

use crate::{checker::reference::Locator, stream::Stream};
use std::{collections::HashMap, sync::Arc, vec};

/// It knows at least the window of `stream`, and the `length` windows after that.
pub(super) fn locator(mut stream: Stream, length: u64) -> Locator {
    let (order, spacing) = (stream.params.order, length.isqrt());
    if stream.params.rule.has_quick_positions(order as u32) {
        return Arc::new(move |window| at(&stream, window).tell().ok());
    }
    let mut landmarks = HashMap::new();
    for position in (0..length + spacing).step_by(spacing as usize) {
        let mut window = vec![0; order.div_ceil(8)];
        stream.window(&mut window);
        landmarks.insert(window, position);
        stream.leap(spacing);
    }
    Arc::new(move |window| {
        let (mut walker, mut window) = (at(&stream, window), vec![0; order.div_ceil(8)]);
        (0..spacing).find_map(|steps| {
            walker.window(&mut window);
            walker.skip(1);
            Some(stream.period().before(*landmarks.get(&window)?, steps))
        })
    })
}

/// A copy of `stream` that goes on from `window`.
pub(super) fn at(stream: &Stream, window: &[u8]) -> Stream {
    let mut copy = stream.clone();
    copy.set_window(window, None);
    copy
}
