//! PCR3 and the plain rule as a concatenation of blocks, for orders that fit one word.

use super::{
    cycle::LightCycle,
    leaf::{Path, Prefix, Regularity},
};
use crate::{
    Kernel,
    bits::{self, MAX_WORD_ORDER, Short, Sink},
    kernel::{FREE_BITS, Instructions, Layouts, Scratch, Task, set_bits},
    params::Params,
    rule,
};

/// Where the walk of the leaves stands. It matches the end of the sink that it last wrote to.
#[derive(Clone)]
pub(crate) struct Blocks {
    cycle: LightCycle,
    /// None under the plain rule.
    join: Option<Join>,
    regularity: Regularity,
    layouts: Layouts,
    /// False while the rule is stepped, from a window to the next block.
    walking: bool,
    /// The heavy half and the plain rule send the blocks in ascending order, through cr.
    ascending: bool,
    /// The last leaf sent.
    prefix: Prefix,
    path: Path,
    /// The last block of this walk, and the prefix of its leaf.
    last_block: u64,
    last_leaf: u64,
}

#[derive(Clone, Copy)]
struct Join {
    tail: u64,
    /// The last whole block before the join, in the light half and in the heavy half.
    stops: [u64; 2],
}

impl Blocks {
    pub const BLANK: Self = Self {
        cycle: LightCycle { order: 0, max_weight: 0 },
        join: None,
        regularity: Regularity::BLANK,
        layouts: Layouts::BLANK,
        walking: false,
        ascending: false,
        prefix: Prefix::BLANK,
        path: Path::BLANK,
        last_block: 0,
        last_leaf: 0,
    };

    /// Whether the order is large enough for leaves, and fits a word.
    pub fn serves(params: &Params) -> bool {
        (2 * FREE_BITS + 1..=MAX_WORD_ORDER).contains(&params.order)
    }

    pub fn configure(&mut self, params: &Params) {
        let cycle = LightCycle::of(params);
        self.cycle = cycle;
        self.regularity = Regularity::new(cycle.order);
        self.layouts.configure(cycle.order);
        if params.rule.is_cr() {
            let tail = bits::word_at(&params.join, 0);
            self.join = Some(Join { tail, stops: [0; 2] });
            // By the mirror, the first block after the join in one half is the last before it in
            // the other.
            let stops = [tail | cycle.last_bit(), tail].map(|mut window| {
                loop {
                    match self.whole_block(window) {
                        Some(block) => break block,
                        None => window = self.step(window),
                    }
                }
            });
            self.join = Some(Join { tail, stops });
        }
    }

    /// Makes the next call start afresh from the window at the end of its sink.
    pub fn restart(&mut self) {
        self.walking = false;
    }

    /// Appends the bits that follow the sink's last window until it holds `goal` bits or more.
    pub fn extend(&mut self, kernel: Kernel, sink: &mut Sink, goal: usize) {
        kernel.run(Extend { blocks: self, sink, goal });
    }

    #[inline(always)]
    fn walk<const ASCENDING: bool>(
        &mut self,
        instructions: impl Instructions,
        sink: &mut Sink,
        goal: usize,
    ) {
        let (cycle, regularity, last_leaf) = (self.cycle, self.regularity, self.last_leaf);
        let (mut prefix, mut out) = (self.prefix, Sink { bytes: sink.bytes, end: sink.end });
        let mut scratch = Scratch::BLANK;
        let needs_care = loop {
            prefix.advance(ASCENDING, cycle.order, &mut self.path);
            if !regularity.holds(prefix) | (prefix.word() == last_leaf) {
                break true;
            }
            instructions.pack(
                &prefix.leaf(ASCENDING, cycle),
                cycle.order,
                &self.layouts,
                &mut scratch,
                &mut out,
            );
            if out.end >= goal {
                break false;
            }
        };
        (self.prefix, sink.end) = (prefix, out.end);
        if needs_care {
            self.send_with_care(if ASCENDING { 0 } else { u64::MAX }, sink);
        }
    }

    fn is_mirrored(&self, window: u64) -> bool {
        self.join.is_none() || !self.cycle.holds(window)
    }

    fn mirror_if(&self, mirrored: bool, word: u64) -> u64 {
        if mirrored { self.cycle.cr(word) } else { word }
    }

    /// The aperiodic block that is sent as `window`.
    fn whole_block(&self, window: u64) -> Option<u64> {
        let block = self.mirror_if(self.is_mirrored(window), window);
        self.cycle.is_aperiodic_block(block).then_some(block)
    }

    fn step(&self, window: u64) -> u64 {
        let tail = |word| Short::new(word, self.cycle.order - 1);
        let flip = match self.join {
            Some(join) => rule::pcr3_flips(tail(window << 1), tail(join.tail)),
            None => rule::plain_flips(tail(window << 1)),
        };
        self.cycle.shift(window, flip)
    }

    /// Steps the rule once, and starts a walk if the sink then ends in a block.
    #[inline(never)]
    fn step_once(&mut self, sink: &mut Sink) {
        let order = self.cycle.order;
        let mut window = bits::word_at(sink.bytes, sink.end - order) & bits::top(order);
        window = self.step(window);
        sink.push(window << (order - 1), 1);
        let Some(block) = self.whole_block(window) else { return };
        self.ascending = self.is_mirrored(window);
        let is_ahead = |other: &u64| if self.ascending { *other >= block } else { *other <= block };
        let stop = self.join.map(|join| join.stops[usize::from(self.ascending)]).filter(is_ahead);
        let cycle_end = if self.ascending { self.cycle.greatest_block() } else { 1 << 63 };
        self.last_block = stop.unwrap_or(cycle_end);
        self.last_leaf = Prefix::of_block(self.last_block, self.cycle, &mut self.path).word();
        self.prefix = Prefix::of_block(block, self.cycle, &mut self.path);
        self.send_with_care(block, sink);
    }

    /// Sends the current leaf's blocks that come after `sent`, one at a time, up to the last block.
    #[inline(never)]
    fn send_with_care(&mut self, sent: u64, sink: &mut Sink) {
        let (cycle, ascending) = (self.cycle, self.ascending);
        let leaf = self.prefix.leaf(ascending, cycle);
        let doubtful = self.prefix.doubtful(ascending, cycle, self.regularity);
        let mask = core::array::from_fn(|i| leaf.mask[i] | doubtful[i]);
        let precedes = |left: u64, right: u64| if ascending { left < right } else { left > right };
        set_bits(&mask, |candidate| {
            let word = leaf.word(leaf.candidates.free_bits[candidate]);
            let block = self.mirror_if(ascending, word);
            if precedes(sent, block) && !precedes(self.last_block, block) {
                let period = match (doubtful[candidate / 64] >> (candidate % 64)) & 1 {
                    0 => Some(cycle.order),
                    _ => cycle.block_period(block).filter(|_| cycle.holds(block)),
                };
                sink.push(word, period.unwrap_or(0));
            }
        });
        self.walking = self.prefix.word() != self.last_leaf;
    }
}

struct Extend<'a, 'b> {
    blocks: &'a mut Blocks,
    sink: &'a mut Sink<'b>,
    goal: usize,
}

impl Task for Extend<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        let Self { blocks, sink, goal } = self;
        while sink.end < goal {
            match (blocks.walking, blocks.ascending) {
                (false, _) => blocks.step_once(sink),
                (true, false) => blocks.walk::<false>(instructions, sink, goal),
                (true, true) => blocks.walk::<true>(instructions, sink, goal),
            }
        }
    }
}
