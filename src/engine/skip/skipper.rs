//! The paper's rules at any order, from one flip to the next.
//!
//! Between flips a window only rotates, so think of it as a ring. Each rule tests either the window
//! or its mirror, the complement-reverse, which rotates the other way. Call the tested one the
//! *subject*. A flip takes the subject's necklace to its parent or to a child in a tree. Both kinds
//! lie at the longest runs of zeros, which a few operations on words find.
//!
//! Under PCR3 at order 7, the window `1010000` has the necklace `0000101`. The flip to the parent
//! clears the last one of that, 3 steps on, and gives `0000100`. That ring has a run of six zeros.
//! The next step cuts it into two zeros and three. The part after the cut is the longest run, so
//! `0001001` is a child, and that step flips too.

use crate::{
    Rule,
    bits::{Ring, Runs, Sink, Word},
    params::Params,
};

/// The tree of necklaces that a rule walks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tree {
    Pcr3,
    Pcr4,
    Plain,
    /// The complement-reverse of the plain sequence, which no rule gives.
    MirroredPlain,
}

impl Tree {
    pub fn of(params: &Params) -> Self {
        match params.rule {
            Rule::Pcr3 => Self::Pcr3,
            Rule::Pcr4 => Self::Pcr4,
            Rule::Plain => Self::Plain,
            Rule::Balanced | Rule::Prbs => unreachable!("it has an engine of its own"),
        }
    }
}

pub(super) struct Skipper<W> {
    pub ring: Ring<W>,
    tree: Tree,
    /// The subject that the join flips, as its least rotation, and the flip's index in that.
    join: (W, usize),
    window: W,
    /// cr of the window.
    mirror: W,
    weight: usize,
}

impl<W: Word> Skipper<W> {
    pub fn new(params: &Params, window: W) -> Self {
        Self::in_tree(params, Tree::of(params), window)
    }

    #[inline(never)]
    fn in_tree(params: &Params, tree: Tree, window: W) -> Self {
        let ring = Ring::<W>::new(params.order);
        // No least rotation has bits outside the ring, so under the plain rule this never matches.
        let mut join = (!W::ZERO, 0);
        if params.rule.is_cr() {
            let flipped = if tree == Tree::Pcr4 { W::bit(0) } else { W::ZERO };
            let subject = flipped | (W::read(&params.join, 0, params.order) >> 1);
            let runs = ring.longest_runs(&(subject ^ ring.full));
            let (least, start) = ring.least_rotation(&subject, &runs.starts);
            join = (least, params.order - start.leading_zeros());
        }
        let (mirror, weight) = (ring.cr(&window), window.weight());
        Self { ring, tree, join, window, mirror, weight }
    }

    #[inline(always)]
    pub fn window(&self) -> &W {
        &self.window
    }

    #[inline(always)]
    pub fn is_light(&self) -> bool {
        self.weight <= self.ring.order / 2
    }

    /// How many flips the weight is from the other half, not counting the one across.
    #[inline(always)]
    pub fn height(&self) -> usize {
        let half = self.ring.order / 2;
        if self.is_light() { half - self.weight } else { self.weight - half - 1 }
    }

    pub fn join_necklace(&self) -> W {
        self.join.0
    }

    /// The number of steps up to and including the next flip: from 1 to the order.
    #[inline(never)]
    pub fn steps_to_flip(&self) -> usize {
        self.find_flip()
    }

    #[inline(always)]
    fn find_flip(&self) -> usize {
        let order = self.ring.order;
        let mirrored = match self.tree {
            Tree::Pcr3 => !self.is_light(),
            Tree::Pcr4 => self.is_light(),
            Tree::Plain => true,
            Tree::MirroredPlain => false,
        };
        let subject = if mirrored { &self.mirror } else { &self.window };
        if self.weight == 0 || self.weight == order {
            return 1;
        }
        let runs = self.ring.longest_runs(&(*subject ^ self.ring.full));
        // One more flip towards the middle weight would leave this half, as only the join does.
        let has_children =
            matches!(self.tree, Tree::Plain | Tree::MirroredPlain) || self.height() > 0;
        let (mut starts, mut flips) = (runs.starts, W::ZERO);
        if !has_children || starts.has_several() {
            let least;
            (least, starts) = self.ring.least_rotation(subject, &starts);
            if least == self.join.0 {
                flips = W::bit(self.ring.wrap(starts.leading_zeros() + self.join.1));
            }
        }
        // A necklace flips to its parent at its first bit under PCR4, and else at its last.
        let is_pcr4 = self.tree == Tree::Pcr4;
        flips = flips | if is_pcr4 { starts } else { self.ring.rotate(&starts, 1) };
        let index = match (has_children, is_pcr4) {
            (false, _) => nearest(&flips, mirrored),
            (true, false) => nearest(&(flips | self.pcr3_children(subject, &runs)), mirrored),
            (true, true) => self.nearest_pcr4_flip(subject, &runs, &flips, mirrored),
        };
        if mirrored { order - index } else { index + 1 }
    }

    /// The zeros that end a necklace once set. They cut the one longest run so that the part after
    /// them is still a longest run.
    #[inline(always)]
    fn pcr3_children(&self, subject: &W, runs: &Runs<W>) -> W {
        let (ring, start) = (&self.ring, runs.starts.leading_zeros());
        if runs.starts.has_several() {
            return W::ZERO;
        }
        let (second, rivals) = ring.second_runs(&(*subject ^ ring.full), runs);
        let shortest_part = second.max(runs.length / 2);
        let mut count = runs.length - shortest_part;
        // Only the cut that leaves the shortest part can tie with another run.
        if shortest_part == second || shortest_part + 1 == count {
            let child = *subject | W::bit(ring.wrap(start + count - 1));
            count -= usize::from(!ring.is_least(
                &child,
                ring.wrap(start + count),
                &(rivals | runs.starts),
            ));
        }
        ring.rotate(&W::top(count), ring.order - start)
    }

    /// The nearest of `flips` and the ones that start a necklace once cleared. Those follow a one,
    /// and lengthen a run to the longest or beyond.
    #[inline(always)]
    fn nearest_pcr4_flip(&self, subject: &W, runs: &Runs<W>, flips: &W, mirrored: bool) -> usize {
        let ring = &self.ring;
        let after_one = *subject & ring.rotate(subject, ring.order - 1);
        let certain = *flips | (after_one & ring.rotate(&runs.starts, 1));
        let mut candidates = certain | (after_one & ring.rotate(&runs.near_starts, 1));
        loop {
            let index = nearest(&candidates, mirrored);
            let bit = W::bit(index);
            if certain & bit != W::ZERO || ring.is_least(&(*subject ^ bit), index, &runs.starts) {
                return index;
            }
            candidates = candidates ^ bit;
        }
    }

    /// The window after `steps` steps, if they are fewer than those to the next flip.
    #[inline(always)]
    pub fn window_after(&self, steps: usize) -> W {
        self.ring.rotate(&self.window, steps)
    }

    /// Takes the steps that [`Self::steps_to_flip`] gave. The new bits end the window.
    #[cfg_attr(feature = "fast", inline(always))]
    pub fn flip_after(&mut self, steps: usize) {
        debug_assert!((1..=self.ring.order).contains(&steps));
        let (ring, last_bit) = (&self.ring, W::bit(self.ring.order - 1));
        self.window = ring.rotate(&self.window, steps) ^ last_bit;
        self.mirror = ring.rotate(&self.mirror, ring.order - steps) ^ W::bit(0);
        self.weight = self.weight + 2 * usize::from(self.window & last_bit != W::ZERO) - 1;
        debug_assert!(self.mirror == ring.cr(&self.window) && self.weight == self.window.weight());
    }

    /// Whether the first `bit_count` bits, a window or more, are a stretch of the sequence.
    #[inline(never)]
    pub fn follows(&mut self, bits: &[u8], bit_count: usize, inverted: bool) -> bool {
        let (order, full) = (self.ring.order, self.ring.full);
        let window = |start: usize| {
            let window = W::read(bits, start, order);
            if inverted { window ^ full } else { window }
        };
        self.window = window(0);
        (self.mirror, self.weight) = (self.ring.cr(&self.window), self.window.weight());
        let mut start = 0;
        loop {
            let (steps, left) = (self.steps_to_flip(), bit_count - order - start);
            if steps > left {
                return self.window_after(left) == window(start + left);
            }
            self.flip_after(steps);
            start += steps;
            if self.window != window(start) {
                return false;
            }
        }
    }

    /// Appends the bits that follow the sink's last window until it holds `goal` bits or more.
    #[inline(always)]
    pub fn extend(params: &Params, tree: Tree, sink: &mut Sink, goal: usize, inlined: bool) {
        let order = params.order;
        let mut skipper = Self::in_tree(params, tree, W::read(sink.bytes, sink.end - order, order));
        while sink.end < goal {
            let steps = if inlined { skipper.find_flip() } else { skipper.steps_to_flip() };
            skipper.flip_after(steps);
            let new_bits = skipper.window << (order - steps);
            for limb in 0..steps.div_ceil(64).min(W::BITS / 64) {
                sink.push(new_bits.limb(limb), (steps - 64 * limb).min(64));
            }
        }
    }
}

/// The index in `mask` that the rule reaches first.
#[inline(always)]
pub(super) fn nearest<W: Word>(mask: &W, mirrored: bool) -> usize {
    debug_assert!(*mask != W::ZERO);
    if mirrored { W::BITS - 1 - mask.trailing_zeros() } else { mask.leading_zeros() }
}
