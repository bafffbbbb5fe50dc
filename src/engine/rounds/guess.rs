//! The 64 bits after each of many windows, in both polarities, if none of them is flipped.
//!
//! Coasting is linear in the window and in its motif, so it is a part that vectorises plus
//! one of 32 constants. Inverting the window inverts its image, and adds a constant too.

use super::{cycle::polynomial, steps::coast};
use crate::{
    bits::top,
    engine::linear::divide,
    kernel::Instructions,
    polynomial::Polynomial,
    rule::{Lift, repeated},
};

/// Firmware never guesses.
const IMAGES: usize = if cfg!(feature = "fast") { 32 } else { 0 };

#[derive(Clone)]
pub(crate) struct Guesser {
    order: usize,
    /// What inverting a window adds.
    of_ones: u64,
    /// What the motif of each image adds.
    by_image: [u64; IMAGES],
}

impl Guesser {
    pub(super) const BLANK: Self = Self { order: 0, of_ones: 0, by_image: [0; IMAGES] };

    pub(super) fn configure(&mut self, order: usize) {
        let lift = Lift::of(order);
        (self.order, self.of_ones) = (order, coast(lift, order, u64::MAX, 0));
        for (image, part) in self.by_image.iter_mut().enumerate() {
            *part = coast(lift, order, 0, repeated(lift.motif(Lift::phase_of_image(image))));
        }
    }

    /// From order 23 on, under one word in fifty has a flip. Below that, misses would delay a lock.
    pub(in crate::engine) fn is_reliable(&self) -> bool {
        self.order >= 23
    }

    /// For the window that starts each word, and for its inverse.
    #[inline(always)]
    pub fn guess<const COUNT: usize>(
        &self,
        with: impl Instructions,
        windows: &[u64; COUNT],
    ) -> [[u64; COUNT]; 2] {
        let (order, lift) = (self.order, Lift::of(self.order));
        let [mut normal, mut inverted] = [*windows; 2];
        // First they hold the linear parts and the images. It is `coast`, but for many words.
        for (linear, image) in normal.iter_mut().zip(&mut inverted) {
            (*linear, *image) = (lift.image((*linear & top(order)) << 5), lift.image(*image) >> 59);
        }
        let p = Polynomial(polynomial(lift.p()));
        for factor in [p, p.reciprocal()] {
            normal = divide(with, factor, normal);
        }
        for (normal, inverted) in normal.iter_mut().zip(&mut inverted) {
            let (linear, image) = (*normal, *inverted as usize % 32);
            *normal = linear ^ self.by_image[image];
            *inverted = linear ^ self.of_ones ^ self.by_image[image ^ 31];
        }
        [normal, inverted]
    }
}
