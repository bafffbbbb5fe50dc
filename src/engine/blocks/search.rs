//! Positions, as distances in the light cycle, in polynomial time.

use super::{
    super::period::Period,
    count::{Count, Counter, Rank},
    cycle::LightCycle,
};
use crate::{
    Kernel,
    bits::{self, Word},
    memo::Memo,
    params::Params,
};
use core::{
    num::Wrapping,
    ops::{AddAssign, SubAssign},
};

/// The plain rule's sequence is the mirror of its cycle. PCR3's second half is its cycle, and its
/// first half the mirror of that.
pub(crate) fn locate(params: &Params, kernel: Kernel, start_rank: &Memo, window: u64) -> u64 {
    let (cycle, period) = (LightCycle::of(params), Period::of(params));
    let is_mirrored = !params.rule.is_cr() || !cycle.holds(window);
    let goal = Goal::StepsTo(if is_mirrored { period.cr(window) } else { window });
    let position = cycle_start(params) + answer(kernel, &Query { params, start_rank, goal });
    if is_mirrored { period.mirror(position) } else { period.reduce(position) }
}

pub(crate) fn window_at(params: &Params, kernel: Kernel, start_rank: &Memo, position: u64) -> u64 {
    let period = Period::of(params);
    let offset = |position: u64| period.reduce(position.wrapping_sub(cycle_start(params)));
    let is_mirrored = !params.rule.is_cr() || offset(position) >= period.half();
    let goal =
        Goal::WindowAfter(offset(if is_mirrored { period.mirror(position) } else { position }));
    let window = answer(kernel, &Query { params, start_rank, goal });
    if is_mirrored { period.cr(window) } else { window }
}

/// The position of [`first_window`], or under the plain rule the mirror of its position.
fn cycle_start(params: &Params) -> u64 {
    if params.rule.is_cr() { Period::of(params).second_half_start() } else { 0 }
}

/// The join followed by a zero, or under the plain rule the greatest block.
fn first_window(params: &Params) -> u64 {
    if params.rule.is_cr() {
        u64::read(&params.join, 0, params.order)
    } else {
        LightCycle::of(params).greatest_block()
    }
}

struct Query<'a> {
    params: &'a Params,
    /// The rank of the first window.
    start_rank: &'a Memo,
    goal: Goal,
}

/// Steps count from the first window.
#[derive(Clone, Copy)]
enum Goal {
    StepsTo(u64),
    WindowAfter(u64),
}

/// Each size of table has a function of its own, so that small orders need a small stack.
fn answer(kernel: Kernel, query: &Query) -> u64 {
    let cycle = LightCycle::of(query.params);
    if cycle.max_weight == cycle.order {
        with_counter::<u64, 1, 63>(kernel, query)
    } else if cycle.order <= 31 {
        with_counter::<u32, 16, 31>(kernel, query)
    } else {
        with_counter::<u64, 32, 63>(kernel, query)
    }
}

#[inline(never)]
fn with_counter<T: Count, const WEIGHTS: usize, const LENGTHS: usize>(
    kernel: Kernel,
    query: &Query,
) -> u64
where
    Wrapping<T>: AddAssign + SubAssign,
{
    let mut counter = Counter::<T, WEIGHTS, LENGTHS>::BLANK;
    counter.configure(LightCycle::of(query.params));
    search(query, &mut |word| kernel.run_up_to_avx2(Rank(&mut counter, word)))
}

fn search(&Query { params, start_rank, goal }: &Query, rank: &mut dyn FnMut(u64) -> u64) -> u64 {
    let cycle = LightCycle::of(params);
    let mut rank_of_window = |window| {
        let (block, steps) = next_block(cycle, window);
        rank(block).wrapping_sub(steps)
    };
    let start = start_rank.get_or(|| rank_of_window(first_window(params)));
    let steps = match goal {
        Goal::StepsTo(window) => return rank_of_window(window).wrapping_sub(start) % length(cycle),
        Goal::WindowAfter(steps) => steps,
    };

    // The least word with no more than `index` bits before it is the block that holds the index.
    let mut block = bits::top(cycle.order);
    let (origin, mut bits_before) = (rank(block), 0);
    let index = start.wrapping_add(steps).wrapping_sub(origin) % length(cycle);
    for bit in 1..cycle.order {
        let trial = block ^ (1 << (63 - bit));
        let before_trial = rank(trial).wrapping_sub(origin);
        if before_trial <= index {
            (block, bits_before) = (trial, before_trial);
        }
    }
    (bits_before..index).fold(block, |window, _| cycle.step(window))
}

/// A power of two, so that it divides the modulus of a rank.
fn length(cycle: LightCycle) -> u64 {
    1 << if cycle.max_weight == cycle.order { cycle.order } else { cycle.order - 1 }
}

/// The first window from `window` on that is a block, and the steps to it.
fn next_block(cycle: LightCycle, mut window: u64) -> (u64, u64) {
    let mut steps = 0;
    while cycle.block_period(window).is_none() {
        (window, steps) = (cycle.step(window), steps + 1);
    }
    (window, steps)
}
