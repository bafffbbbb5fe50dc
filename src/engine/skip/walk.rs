//! Positions under PCR4, for which no way is known but to walk.

use super::{super::period::Period, descent::run_pcr4, skipper::Skipper};
use crate::{
    Kernel,
    bits::Word,
    kernel::{Instructions, Task},
    params::Params,
};
use core::ops::ControlFlow;

/// It walks from the window or its mirror, whichever is light, to the end of the light half.
pub(crate) fn locate(params: &Params, kernel: Kernel, window: u64) -> u64 {
    let period = Period::of(params);
    let is_light = window.weight() <= params.order / 2;
    let window = if is_light { window } else { period.cr(window) };
    let (steps, _) = kernel.run_up_to_avx2(Walk { params, window, max_steps: u64::MAX });
    let position = period.second_half_start() + (period.half() - steps) % period.half();
    if is_light { period.reduce(position) } else { period.mirror(position) }
}

/// A walk from the start of a half is at most a quarter of the period, or its mirror's is.
pub(crate) fn window_at(params: &Params, kernel: Kernel, position: u64) -> u64 {
    let period = Period::of(params);
    let (half, offset) =
        (period.half(), period.reduce(position.wrapping_sub(period.second_half_start())));
    if offset % half >= half / 2 {
        return period.cr(window_at(params, kernel, period.mirror(position)));
    }
    let last_bit = u64::from(offset >= half) << (64 - params.order);
    let window = u64::read(&params.join, 0, params.order) | last_bit;
    kernel.run_up_to_avx2(Walk { params, window, max_steps: offset % half }).1
}

/// Walks until the join or `max_steps`, and gives the steps taken and the window reached.
struct Walk<'a> {
    params: &'a Params,
    window: u64,
    max_steps: u64,
}

impl Task for Walk<'_> {
    type Output = (u64, u64);

    #[inline(always)]
    fn run(self, _: impl Instructions) -> (u64, u64) {
        let (mut skipper, mut taken) = (Skipper::new(self.params, self.window), 0);
        let started_light = skipper.is_light();
        run_pcr4(&mut skipper, |skipper, steps| {
            let left = self.max_steps - taken;
            if skipper.is_light() != started_light {
                return ControlFlow::Break((taken, *skipper.window()));
            }
            if steps as u64 > left {
                return ControlFlow::Break((self.max_steps, skipper.window_after(left as usize)));
            }
            taken += steps as u64;
            ControlFlow::Continue(())
        })
    }
}
