//! The paper's rules from one flip to the next. It is PCR4's way at every order. The others use it
//! at orders too small for leaves, and for short stretches, since it keeps no state.

#[cfg(not(feature = "fast"))]
mod bitwise;
mod descent;
mod skipper;
mod walk;

pub(super) use walk::{locate, window_at};

use crate::{
    Kernel,
    bits::{MAX_WORD_ORDER, Sink, Word},
    kernel::{Instructions, Task, run_portable},
    params::Params,
};
use core::{marker::PhantomData, ops::ControlFlow};
use descent::run_pcr4;
use skipper::{Skipper, Tree};

/// Evaluates `$body` with `$word` as the narrowest [`Word`] that has more than `$order` bits.
/// Firmware has only `u64`, and evaluates `$bitwise` for the orders above it.
macro_rules! with_word {
    ($order:expr, $word:ident => $body:expr, else $bitwise:expr) => {
        match $order {
            ..64 => {
                type $word = u64;
                $body
            }
            #[cfg(feature = "fast")]
            64..128 => {
                type $word = u128;
                $body
            }
            #[cfg(feature = "fast")]
            128..512 => {
                type $word = $crate::bits::Wide<8>;
                $body
            }
            #[cfg(feature = "fast")]
            _ => {
                type $word = $crate::bits::Wide<64>;
                $body
            }
            #[cfg(not(feature = "fast"))]
            _ => $bitwise,
        }
    };
}

/// Appends the bits that follow the sink's last window until it holds `goal` bits or more.
/// It walks the complement-reverse of the sequence if `mirrored`.
pub(super) fn walk(params: &Params, kernel: Kernel, mirrored: bool, sink: &mut Sink, goal: usize) {
    let tree =
        if mirrored && !params.rule.is_cr() { Tree::MirroredPlain } else { Tree::of(params) };
    if cfg!(feature = "fast") && tree == Tree::Pcr4 && params.order <= MAX_WORD_ORDER {
        return kernel.run_up_to_avx2(Descend { params, sink, goal });
    }
    with_word!(params.order, W => {
        let task = SkipFlips { params, tree, sink, goal, word: PhantomData::<W> };
        // Wide words would gain little from a copy for each kernel.
        if const { <W as Word>::BITS > 128 } { run_portable(task) } else { kernel.run_up_to_avx2(task) }
    }, else bitwise::extend(params, tree, sink, goal));
}

pub(super) fn follows(params: &Params, bytes: &[u8], bit_count: usize) -> [bool; 2] {
    #[inline(never)]
    fn by_flips<W: Word>(params: &Params, bytes: &[u8], bit_count: usize) -> [bool; 2] {
        let mut skipper = Skipper::new(params, W::ZERO);
        [false, true].map(|inverted| skipper.follows(bytes, bit_count, inverted))
    }
    with_word!(params.order, W => by_flips::<W>(params, bytes, bit_count),
        else [false, true].map(|inverted| bitwise::follows(params, bytes, bit_count, inverted)))
}

struct SkipFlips<'a, 'b, W> {
    params: &'a Params,
    tree: Tree,
    sink: &'a mut Sink<'b>,
    goal: usize,
    word: PhantomData<W>,
}

impl<W: Word> Task for SkipFlips<'_, '_, W> {
    type Output = ();

    #[inline(always)]
    fn run(self, with: impl Instructions) {
        // Above the orders that have a faster way, a copy for the kernel's instructions pays.
        let inlined = W::BITS == 128 && !with.is_portable();
        Skipper::<W>::extend(self.params, self.tree, self.sink, self.goal, inlined);
    }
}

struct Descend<'a, 'b> {
    params: &'a Params,
    sink: &'a mut Sink<'b>,
    goal: usize,
}

impl Task for Descend<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Instructions) {
        let (order, mut out) =
            (self.params.order, Sink { bytes: self.sink.bytes, end: self.sink.end });
        let mut skipper = Skipper::new(self.params, u64::read(out.bytes, out.end - order, order));
        run_pcr4(&mut skipper, |skipper, steps| {
            out.push(skipper.window() ^ u64::bit(steps - 1), steps);
            if out.end < self.goal { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        self.sink.end = out.end;
    }
}
