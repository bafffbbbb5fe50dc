//! A generator, with the reference rule run beside it.

use crate::{
    c::*,
    common::{Spec, cr, pack, rule::Reference, text},
    format::FormatNumber,
    handle::{GENERATOR, Owner},
    input::{Input, unpack},
};
use crseq::{Error, Kernel, Rule};
use std::{ffi::CString, ptr};

/// Up to this order, the reference walks to each position that the library is asked for.
const MAX_WALKED_ORDER: u32 = 11;
/// PCR4 has positions up to order 31, but takes too long over them for a fuzzer.
const SLOW_PCR4_ORDERS: std::ops::RangeInclusive<u32> = 17..=31;
/// Enough for every path of a symbol fill, and still quick.
const MAX_SYMBOL_BYTES: usize = 1 << 18;
const UNTOUCHED: u64 = u64::MAX;

struct Model {
    owner: Owner,
    spec: Spec,
    reference: Reference,
    invert: u8,
    /// Where it is known. It may have run past the period.
    position: Option<u64>,
}

pub fn run(input: &mut Input) {
    let Some((owner, spec)) = Owner::new(&GENERATOR, input) else { return options(input) };
    let mut model =
        Model { owner, reference: spec.reference(), spec, invert: 0, position: Some(0) };
    while !input.is_spent() {
        model.call(input);
        model.check_window(input);
    }
}

/// The calls that need no handle.
fn options(input: &mut Input) {
    let (order, index) = (input.below(4100) as u32, input.word() >> input.below(64));
    let (half, mut join) = (order as usize / 2, input.buffer(order as usize));
    let faults = join.faults(&[
        (!(3..=4095).contains(&order), Error::OrderOutOfRange),
        (order % 2 == 0, Error::EvenOrder),
        (half < 64 && index >> half != 0, Error::JoinIndex),
    ]);
    // SAFETY: the buffer is as its size says, or is refused.
    if succeeded(unsafe { crseq_join_from_index(order, index, join.pointer(), join.size) }, &faults)
    {
        let bits: Vec<_> =
            (0..half).rev().map(|i| u8::from(i < 64 && (index >> i) & 1 == 1)).collect();
        join.assert_holds((text(&bits) + &text(&cr(&bits)) + "\0").as_bytes());
    } else {
        join.assert_holds(&[]);
    }

    let (format, mut size) = (FormatNumber::choose(input), 0);
    let count = input.word() as usize;
    let (need, mut faults) = (format.size(count), format.faults(count));
    faults.push((need > isize::MAX as u128, Error::SizeOverflow));
    // SAFETY: the output is valid.
    let sized = succeeded(unsafe { crseq_format_size(format.0, count, &mut size) }, &faults);
    assert_eq!(size as u128, if sized { need } else { 0 });
}

impl Model {
    fn call(&mut self, input: &mut Input) {
        let g = self.owner.handle;
        match input.below(21) {
            0 => {
                // SAFETY: the handle is live.
                succeeded(unsafe { crseq_reset(g) }, &[]);
                input.spend(self.spec.n().pow(2));
                (self.reference, self.position) = (self.spec.reference(), Some(0));
            }
            1 => {
                let inverted = i32::from(input.byte() as i8 >> 4);
                let mut answer = -1;
                // SAFETY: the handle is live, and the output is valid.
                unsafe {
                    succeeded(crseq_set_inverted(g, inverted), &[]);
                    succeeded(crseq_get_inverted(g, &mut answer), &[]);
                }
                self.invert = u8::from(inverted != 0);
                assert_eq!(answer, self.invert.into());
            }
            2 => self.set_kernel(input),
            3 => self.owner = self.owner.clone(),
            4 => {
                // SAFETY: the handle is live, and NULL is refused.
                let (bit, refusal) =
                    unsafe { (crseq_next_bit(g), crseq_next_bit(ptr::null_mut())) };
                assert_eq!((bit, refusal), (self.take(1)[0].into(), Error::NullPointer.code()));
            }
            5 | 6 => self.set_window(input),
            7..10
                if self.spec.rule == Rule::Pcr4 && SLOW_PCR4_ORDERS.contains(&self.spec.order) => {}
            7 => self.seek(input),
            8 => self.tell(input),
            9 => self.locate(input),
            10..13 => self.fill_bytes(input),
            13 => self.next_bits(input),
            14 => self.owner.misuse(input),
            15 | 16 => self.fill_symbols(input),
            17 | 18 => self.compare(input),
            _ => self.fill_as(input),
        }
    }

    fn take(&mut self, count: usize) -> Vec<u8> {
        self.position = self.position.map(|position| position + count as u64);
        self.reference.take(count).iter().map(|bit| bit ^ self.invert).collect()
    }

    /// This also shows that a refused call has left the generator alone.
    fn check_window(&self, input: &mut Input) {
        let window = pack(&self.reference.window);
        let mut buffer = input.buffer(window.len());
        input.spend(self.spec.n());
        // SAFETY: the handle is live, and the buffer is as its size says, or is refused.
        let status = unsafe { crseq_get_window(self.owner.handle, buffer.pointer(), buffer.size) };
        buffer.assert_holds(if succeeded(status, &buffer.faults(&[])) { &window } else { &[] });
    }

    fn next_bits(&mut self, input: &mut Input) {
        let count = if input.rarely() { input.word() as u32 } else { input.below(66) as u32 };
        let mut answer = UNTOUCHED;
        let out: *mut u64 = if input.rarely() { ptr::null_mut() } else { &raw mut answer };
        let faults = [
            (!(1..=64).contains(&count), Error::BitCountOutOfRange),
            (out.is_null(), Error::NullPointer),
        ];
        // SAFETY: the handle is live, and the output is NULL or valid.
        let expected =
            if succeeded(unsafe { crseq_next_bits(self.owner.handle, count, out) }, &faults) {
                input.spend(count as usize * self.spec.n());
                self.take(count as usize)
                    .iter()
                    .fold(0, |number, &bit| number << 1 | u64::from(bit))
            } else {
                UNTOUCHED
            };
        assert_eq!(answer, expected);
    }

    fn set_kernel(&mut self, input: &mut Input) {
        let name = ["portable", "avx2", "avx512", "neon", "avx", ""][input.below(6)];
        let (kernel, name) = (name.parse::<Kernel>().ok(), CString::new(name).unwrap());
        let is_absent = kernel.is_some_and(|kernel| Kernel::available().all(|k| k != kernel));
        let faults =
            [(kernel.is_none(), Error::UnknownKernel), (is_absent, Error::KernelUnavailable)];
        // SAFETY: the handle is live, and the name is a string.
        succeeded(unsafe { crseq_set_kernel(self.owner.handle, name.as_ptr()) }, &faults);
    }

    fn set_window(&mut self, input: &mut Input) {
        let window = input.window(&self.spec);
        let padding = vec![input.byte() & 1; window.len().wrapping_neg() % 8];
        let mut buffer = input.buffer_of(&pack(&[window.clone(), padding].concat()));
        // SAFETY: the handle is live, and the buffer is as its size says, or is refused.
        let status = unsafe { crseq_set_window(self.owner.handle, buffer.pointer(), buffer.size) };
        if succeeded(status, &buffer.faults(&[(!self.spec.has_window(&window), Error::ZeroWindow)]))
        {
            (self.reference.window, self.position) = (window, None);
        }
    }

    fn fill_bytes(&mut self, input: &mut Input) {
        let size = input.bit_count(self.spec.n()) / 8;
        let (g, mut buffer) = (self.owner.handle, input.buffer(size));
        // SAFETY: the handle is live, and the buffer is as its size says, or is refused.
        let status = unsafe {
            match input.below(8) as u32 {
                threads @ ..3 => crseq_fill_parallel(g, threads, buffer.pointer(), buffer.size),
                _ => crseq_fill_buffer(g, buffer.pointer(), buffer.size),
            }
        };
        let mut faults = buffer.faults(&[]);
        faults.retain(|fault| fault.1 != Error::BufferTooSmall);
        let size = if succeeded(status, &faults) { buffer.size } else { 0 };
        input.spend(8 * size * self.spec.n() / 4);
        buffer.assert_holds(&pack(&self.take(8 * size)));
    }

    fn fill_as(&mut self, input: &mut Input) {
        let format = FormatNumber::choose(input);
        let count = format.bit_count(input, self.spec.n());
        let (g, mut buffer) = (self.owner.handle, input.buffer(format.size(count) as usize));
        // SAFETY: the handle is live, and the buffer is as its size says, or is refused.
        let status = unsafe { crseq_fill_as(g, format.0, count, buffer.pointer(), buffer.size) };
        let count =
            if succeeded(status, &buffer.faults(&format.faults(count))) { count } else { 0 };
        buffer.assert_holds(&format.samples(&self.take(count)));
    }

    fn fill_symbols(&mut self, input: &mut Input) {
        let (bits, entry_size) = (1 + input.below(8), 1 + (input.below(80) >> input.below(6)));
        let mut entries = vec![0; entry_size << bits];
        fastrand::Rng::with_seed(input.byte().into()).fill(&mut entries);
        let (symbol_bits, mut table) = (input.mostly(bits) as u32, input.buffer_of(&entries));
        // A wrong width or size may still make a table, whose entries are then of another size.
        let bits = symbol_bits.clamp(1, 8) as usize;
        let entry_size = table.content().len() >> bits;
        let symbols =
            (input.bit_count(self.spec.n()) / bits).min(MAX_SYMBOL_BYTES / entry_size.max(1));
        let count = symbols * bits + usize::from(input.rarely()) % bits;
        input.spend(symbols * entry_size + entries.len());
        let mut buffer = input.buffer(symbols * entry_size);
        let overlaps = input.rarely() && entry_size > 0;
        let mut faults = table.faults(&[
            (!(1..=8).contains(&symbol_bits), Error::SymbolBits),
            (table.size == 0 || table.size % (1 << bits) != 0, Error::TableSize),
            (count % bits != 0, Error::PartialWord),
            (overlaps, Error::BuffersOverlap),
        ]);
        faults.retain(|fault| fault.1 != Error::BufferTooSmall);
        let (g, from, before) = (self.owner.handle, table.pointer(), table.content().to_vec());
        let (to, size) =
            if overlaps { (from, table.size) } else { (buffer.pointer(), buffer.size) };
        // SAFETY: the handle is live, and each buffer is as its size says, or is refused.
        let status =
            unsafe { crseq_fill_symbols(g, symbol_bits, from, table.size, count, to, size) };
        let count = if succeeded(status, &buffer.faults(&faults)) { count } else { 0 };
        let entry = |symbol: &[u8]| {
            let index = symbol.iter().fold(0, |index, &bit| 2 * index + usize::from(bit));
            &before[index * entry_size..][..entry_size]
        };
        buffer.assert_holds(&self.take(count).chunks(bits).map(entry).collect::<Vec<_>>().concat());
        assert!(table.content() == before);
    }

    fn compare(&mut self, input: &mut Input) {
        let format = FormatNumber::choose(input);
        let count = format.bit_count(input, 2 * self.spec.n());
        let flips = input.bits(count);
        let mut bits = self.spec.reference_at(&self.reference.window).take(count);
        bits.iter_mut().zip(&flips).for_each(|(bit, flip)| *bit ^= flip ^ self.invert);
        let ((mut data, mut faults), mut errors) = (format.received(input, &bits), UNTOUCHED);
        let out: *mut u64 = if input.rarely() { ptr::null_mut() } else { &raw mut errors };
        faults.push((out.is_null(), Error::NullPointer));
        let g = self.owner.handle;
        // SAFETY: the handle is live, the output is NULL or valid, and the buffer is as its size
        // says, or is refused.
        let status = unsafe { crseq_compare(g, format.0, count, data.pointer(), data.size, out) };
        if succeeded(status, &faults) {
            assert_eq!(errors, flips.into_iter().map(u64::from).sum());
            self.take(count);
        } else {
            assert_eq!(errors, UNTOUCHED);
        }
    }

    /// Every call on positions costs about the same. Only one that `locates` has a PRBS's own limit.
    fn position_limit(&self, input: &mut Input, locates: bool) -> (bool, Error) {
        input.spend(self.spec.n().min(64).pow(3));
        let limit = match self.spec.rule {
            Rule::Pcr4 => 31,
            Rule::Prbs if locates => 32,
            _ => 63,
        };
        (self.spec.order > limit, Error::PositionLimit)
    }

    fn reduced(&self, position: u64) -> u64 {
        position % self.spec.period()
    }

    /// The library's window at `position`, taken from a copy of the generator.
    fn window_at(&self, position: u64) -> Vec<u8> {
        let (copy, mut window) = (self.owner.clone(), [0; 8]);
        // SAFETY: the handle is live, and the buffer has the size given.
        unsafe {
            succeeded(crseq_seek(copy.handle, position), &[]);
            succeeded(crseq_get_window(copy.handle, window.as_mut_ptr(), window.len()), &[]);
        }
        unpack(&window, self.spec.n())
    }

    /// The rule must lead to the position: from the start if that is near, or else from a little
    /// way before it.
    fn seek(&mut self, input: &mut Input) {
        let origin = (input.below(4) as u64) << (self.spec.order.min(64) - 2);
        let position = origin.wrapping_add((input.word() as i64 >> input.below(64)) as u64);
        // SAFETY: the handle is live.
        let status = unsafe { crseq_seek(self.owner.handle, position) };
        if !succeeded(status, &[self.position_limit(input, false)]) {
            return;
        }
        let position = self.reduced(position);
        let steps = if position < 1 << MAX_WALKED_ORDER {
            self.reference = self.spec.reference();
            position
        } else {
            let steps = input.below(1000) as u64;
            self.reference.window = self.window_at(position - steps);
            steps
        };
        input.spend(steps as usize * self.spec.n());
        self.reference.take(steps as usize);
        self.position = Some(position);
    }

    fn assert_is_here(&mut self, answer: u64) {
        match self.position {
            Some(position) => assert_eq!(answer, self.reduced(position)),
            None => assert_eq!(self.window_at(answer), self.reference.window),
        }
        assert_eq!(answer, self.reduced(answer));
        self.position = Some(answer);
    }

    fn tell(&mut self, input: &mut Input) {
        let mut answer = UNTOUCHED;
        let out: *mut u64 = if input.rarely() { ptr::null_mut() } else { &raw mut answer };
        let limit = self.position_limit(input, self.position.is_none());
        let faults = [limit, (out.is_null(), Error::NullPointer)];
        // SAFETY: the handle is live, and the output is NULL or valid.
        if succeeded(unsafe { crseq_tell(self.owner.handle, out) }, &faults) {
            self.assert_is_here(answer);
        } else {
            assert_eq!(answer, UNTOUCHED);
        }
    }

    fn locate(&mut self, input: &mut Input) {
        let (n, mut answer) = (self.spec.n(), UNTOUCHED);
        let count = input.below(4 * n.min(64));
        let is_zero = self.spec.rule == Rule::Prbs && input.rarely();
        let window = if is_zero { &vec![0; n] } else { &self.reference.window };
        let mut bits = self.spec.reference_at(window).take(count);
        let is_damaged = count > n && input.below(4) == 0;
        if is_damaged {
            bits[n + input.below(count - n)] ^= 1;
        }
        let faults = [
            self.position_limit(input, true),
            (count < n, Error::TooFewBits),
            (is_damaged, Error::NotInSequence),
            (is_zero, Error::ZeroWindow),
        ];
        let packed = pack(&bits);
        // SAFETY: the handle is live, and the buffer holds the bits.
        let status =
            unsafe { crseq_locate(self.owner.handle, packed.as_ptr(), count, &mut answer) };
        if succeeded(status, &faults) {
            self.assert_is_here(answer);
        } else {
            assert_eq!(answer, UNTOUCHED);
        }
    }
}
