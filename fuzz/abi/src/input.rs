//! The fuzzer's bytes as choices, and the buffers that calls are given.

use crate::common::{Spec, cr, random_bits};
use crseq::Error;
use fastrand::Rng;

/// The reference takes a step for each bit of a window for each bit that it makes.
const REFERENCE_STEPS: usize = 3_000_000;
const FILLER: u8 = 0xa5;

pub struct Input<'a> {
    data: &'a [u8],
    steps_left: usize,
}

impl<'a> Input<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        Self { data, steps_left: REFERENCE_STEPS }
    }

    pub fn is_spent(&self) -> bool {
        self.data.is_empty() || self.steps_left == 0
    }

    pub fn byte(&mut self) -> u8 {
        let (&first, rest) = self.data.split_first().unwrap_or((&0, &[]));
        self.data = rest;
        first
    }

    pub fn word(&mut self) -> u64 {
        u64::from_le_bytes(std::array::from_fn(|_| self.byte()))
    }

    /// `limit` is from 1 to 2^16.
    pub fn below(&mut self, limit: usize) -> usize {
        let high = if limit > 256 { self.byte() } else { 0 };
        usize::from(u16::from_be_bytes([high, self.byte()])) % limit
    }

    pub fn rarely(&mut self) -> bool {
        self.byte() >= 248
    }

    /// `value`, but now and then a neighbour, or one that differs only in a higher bit.
    pub fn mostly(&mut self, value: usize) -> usize {
        match self.byte() {
            ..248 => value,
            248..250 => value.wrapping_sub(1),
            250..252 => value + 1,
            252.. => value ^ (1 << self.below(usize::BITS as usize)),
        }
    }

    /// Mostly from 0 to 1 and of any magnitude, but also any `f64` at all.
    pub fn probability(&mut self) -> f64 {
        match self.below(8) {
            0 => [0.0, 1.0, f64::NAN, f64::INFINITY][self.below(4)],
            1 => f64::from_bits(self.word()),
            2 => 1.0 - 0.5f64.powi(self.below(54) as i32),
            _ => f64::from(self.byte()) / f64::from(256 << self.below(20)),
        }
    }

    /// Counts work against the run, so that no input takes long.
    pub fn spend(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    /// A number of bits, of any magnitude that the reference can still afford.
    pub fn bit_count(&mut self, order: usize) -> usize {
        let scale = self.below(18);
        let count =
            ((2 * self.below(1 << 16) + self.below(2)) >> scale).min(self.steps_left / order);
        self.spend(count * order);
        count
    }

    /// Bits as they are given, or noise, or a motif that repeats but for a few bits.
    pub fn bits(&mut self, count: usize) -> Vec<u8> {
        match self.below(4) {
            0 => unpack(&(0..count.div_ceil(8)).map(|_| self.byte()).collect::<Vec<_>>(), count),
            1 => random_bits(count, &mut Rng::with_seed(self.byte().into())),
            _ => {
                let (period, motif) = (1 + self.below(64), self.word());
                let mut bits: Vec<_> =
                    (0..count).map(|i| (motif >> (i % period)) as u8 & 1).collect();
                for _ in 0..self.below(4).min(count) {
                    bits[self.below(count.min(1 << 16))] ^= 1;
                }
                bits
            }
        }
    }

    /// A window, which is often one next to the join. It may be the one that a PRBS lacks.
    pub fn window(&mut self, spec: &Spec) -> Vec<u8> {
        if self.below(3) > 0 {
            return self.bits(spec.n());
        }
        let steps = self.below(3 * spec.n().min(64));
        self.spend((steps + spec.n()) * spec.n());
        let start = spec.reference().window;
        spec.window_before(&if self.below(2) == 0 { start } else { cr(&start) }, steps)
    }

    /// A buffer for `need` bytes: mostly exact, but also larger, too small, NULL or impossible.
    pub fn buffer(&mut self, need: usize) -> Buffer {
        let choice = self.byte();
        let size = match choice {
            ..200 | 252.. => need,
            200..240 => need + self.below(80),
            240..252 => need.saturating_sub(1 + self.below(9)),
        };
        let offset = usize::from(choice % 8);
        Buffer {
            bytes: vec![FILLER; offset + size],
            offset,
            need,
            size: if choice == 254 { usize::MAX - self.below(256) } else { size },
            is_null: choice == 255,
        }
    }

    pub fn buffer_of(&mut self, content: &[u8]) -> Buffer {
        let mut buffer = self.buffer(content.len());
        buffer.bytes[buffer.offset..].iter_mut().zip(content).for_each(|(to, from)| *to = *from);
        buffer
    }
}

/// It is misaligned at its start, and ends with its allocation, where the sanitizer watches.
pub struct Buffer {
    bytes: Vec<u8>,
    offset: usize,
    need: usize,
    pub size: usize,
    is_null: bool,
}

impl Buffer {
    pub fn pointer(&mut self) -> *mut u8 {
        if self.is_null { std::ptr::null_mut() } else { self.bytes[self.offset..].as_mut_ptr() }
    }

    pub fn content(&self) -> &[u8] {
        &self.bytes[self.offset..]
    }

    /// What a call must refuse it for, beside the `others`.
    pub fn faults(&self, others: &[(bool, Error)]) -> Vec<(bool, Error)> {
        let own = [
            (self.is_null && self.size > 0, Error::NullPointer),
            (self.size > isize::MAX as usize, Error::SizeOverflow),
            (self.size < self.need, Error::BufferTooSmall),
        ];
        [&own, others].concat()
    }

    /// Nothing but `written` has been written.
    #[track_caller]
    pub fn assert_holds(&self, written: &[u8]) {
        let mut expected = vec![FILLER; self.bytes.len()];
        expected[self.offset..][..written.len()].copy_from_slice(written);
        assert!(self.bytes == expected, "the buffer is wrong");
    }
}

pub fn unpack(bytes: &[u8], count: usize) -> Vec<u8> {
    (0..count).map(|i| (bytes[i / 8] >> (7 - i % 8)) & 1).collect()
}
