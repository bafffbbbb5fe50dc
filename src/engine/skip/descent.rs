//! PCR4 within one subtree of necklaces, where each necklace follows from its parent.
//!
//! The skipper finds a flip from the window alone. A walk that remembers its way down need not look
//! for the longest runs or the least rotation again, which is most of that work.
//!
//! A child is its parent with a one cleared, and starts there. At order 7 the necklace `0110111` has
//! longest runs at indices 0 and 3. Clearing the one before either makes the only longest run, so
//! `0011101` and `0011011` are children at once. Clearing index 5 makes a run that only ties. The
//! rotation that starts there, `0101101`, must be compared with the others, and loses to `0101011`.

use super::skipper::{Skipper, nearest};
use crate::bits::{MAX_WORD_ORDER, Ring, Word};
use core::ops::ControlFlow;

/// A subject as its least rotation, whose first bit flips to the parent.
#[derive(Clone, Copy, Default)]
struct Node {
    necklace: u64,
    /// Where a longest run of zeros starts, and where at least one zero fewer start.
    starts: u64,
    near_starts: u64,
    /// The ones ahead that may start a child once cleared.
    candidates: u64,
    /// The steps taken since the flip from the parent.
    steps: usize,
}

impl Node {
    #[inline(always)]
    fn new(
        ring: &Ring<u64>,
        necklace: u64,
        starts: u64,
        near_starts: u64,
        has_children: bool,
    ) -> Self {
        debug_assert!(starts >> 63 == 1 && starts & necklace == 0 && starts & !near_starts == 0);
        let after_one = necklace & (necklace >> 1);
        let candidates = if has_children { after_one & ring.rotate(&near_starts, 1) } else { 0 };
        Self { necklace, starts, near_starts, candidates, steps: 0 }
    }
}

/// Flips until `on_flip` breaks. It is told the steps to each flip before they are taken.
#[inline(always)]
pub(super) fn run_pcr4<T>(
    skipper: &mut Skipper<u64>,
    mut on_flip: impl FnMut(&Skipper<u64>, usize) -> ControlFlow<T>,
) -> T {
    let mut path = [Node::default(); MAX_WORD_ORDER / 2 + 1];
    loop {
        let (steps, height) = (skipper.steps_to_flip(), skipper.height());
        let mut flow = on_flip(skipper, steps);
        skipper.flip_after(steps);
        // Firmware does without, to save code and stack.
        if cfg!(feature = "fast") && flow.is_continue() && skipper.height() < height {
            flow = descend(skipper, &mut path, &mut on_flip);
        }
        if let ControlFlow::Break(result) = flow {
            return result;
        }
    }
}

/// Walks the subtree of the necklace just entered. It leaves early, and the rest to the skipper, at
/// the join and at a periodic necklace.
#[inline(always)]
fn descend<T>(
    skipper: &mut Skipper<u64>,
    path: &mut [Node],
    on_flip: &mut impl FnMut(&Skipper<u64>, usize) -> ControlFlow<T>,
) -> ControlFlow<T> {
    let (ring, join) = (skipper.ring, skipper.join_necklace());
    let (order, mirrored) = (ring.order, skipper.is_light());
    let necklace =
        if mirrored { ring.cr(skipper.window()) } else { ring.rotate(skipper.window(), order - 1) };
    let runs = ring.longest_runs(&(necklace ^ ring.full));
    if necklace == join || ring.least_rotation(&necklace, &runs.starts).1.has_several() {
        return ControlFlow::Continue(());
    }
    let top = skipper.height();
    let (mut node, mut depth) =
        (Node::new(&ring, necklace, runs.starts, runs.near_starts, top > 0), 0);
    loop {
        if node.candidates == 0 {
            on_flip(skipper, order - node.steps)?;
            skipper.flip_after(order - node.steps);
            if depth == 0 {
                return ControlFlow::Continue(());
            }
            depth -= 1;
            node = path[depth];
            continue;
        }
        let index = nearest(&node.candidates, mirrored);
        let (bit, first) = (u64::bit(index), u64::bit(0));
        node.candidates ^= bit;
        let cleared = node.necklace ^ bit;
        let child = ring.rotate(&cleared, index);
        let starts = ring.rotate(&node.starts, index);
        // A one just before a longest run makes that run the only longest.
        let is_longer = starts & u64::bit(1) != 0;
        if !is_longer & (cleared < child) {
            continue;
        }
        let (mut rivals, mut least) = (if is_longer { 0 } else { starts }, u64::MAX);
        while rivals != 0 {
            least = least.min(ring.rotate(&child, 63 - rivals.trailing_zeros() as usize));
            rivals &= rivals - 1;
        }
        if least < child {
            continue;
        }
        if least == child || child == join {
            return ControlFlow::Continue(());
        }
        let steps = if mirrored { order - index } else { index };
        on_flip(skipper, steps - node.steps)?;
        skipper.flip_after(steps - node.steps);
        debug_assert_eq!(skipper.height() + depth + 1, top);
        path[depth] = Node { steps, ..node };
        depth += 1;
        let (starts, near_starts) =
            if is_longer { (0, starts) } else { (starts, ring.rotate(&node.near_starts, index)) };
        node = Node::new(&ring, child, starts | first, near_starts | first, depth < top);
    }
}
