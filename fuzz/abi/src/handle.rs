//! Making, copying and releasing either kind of handle, from arguments that may be wrong.

use crate::{
    c::{self, Handle, succeeded},
    common::{RULES, Spec, cr, rule::default_polynomial, text},
    input::{Buffer, Input},
    polynomial,
};
use crseq::{Error, Rule};
use std::{ffi::CString, ptr};

pub struct Kind {
    pub init: c::Init,
    pub init_in: c::InitIn,
    pub storage_size: unsafe extern "C" fn(u32) -> usize,
    pub clone: unsafe extern "C" fn(Handle, *mut Handle) -> i32,
    pub free: unsafe extern "C" fn(Handle),
    pub get_order: unsafe extern "C" fn(Handle, *mut u32) -> i32,
    pub get_rule: unsafe extern "C" fn(Handle, *mut u32) -> i32,
    pub get_join: unsafe extern "C" fn(Handle, *mut u8, usize) -> i32,
    pub get_period: unsafe extern "C" fn(Handle, *mut u64) -> i32,
}

pub static GENERATOR: Kind = Kind {
    init: c::crseq_init,
    init_in: c::crseq_init_in,
    storage_size: c::crseq_storage_size,
    clone: c::crseq_clone,
    free: c::crseq_free,
    get_order: c::crseq_get_order,
    get_rule: c::crseq_get_rule,
    get_join: c::crseq_get_join,
    get_period: c::crseq_get_period,
};

pub static CHECKER: Kind = Kind {
    init: c::crseq_checker_init,
    init_in: c::crseq_checker_init_in,
    storage_size: c::crseq_checker_storage_size,
    clone: c::crseq_checker_clone,
    free: c::crseq_checker_free,
    get_order: c::crseq_checker_get_order,
    get_rule: c::crseq_checker_get_rule,
    get_join: c::crseq_checker_get_join,
    get_period: c::crseq_checker_get_period,
};

/// The text that init is given, the same as the library spells it, and what init must refuse.
pub struct Choice {
    pub given: Option<Vec<u8>>,
    pub spelt: Option<String>,
    pub faults: Vec<(bool, Error)>,
}

pub struct Owner {
    pub handle: Handle,
    kind: &'static Kind,
    _storage: Option<Buffer>,
}

fn order(input: &mut Input) -> u32 {
    match input.byte() {
        order @ ..70 => order.into(),
        order @ 70..240 => u32::from(order % 64) | 1,
        240..252 => (64 << input.below(7)) - 2 + input.below(4) as u32,
        252..254 => input.below(4100) as u32,
        254.. => input.word() as u32,
    }
}

/// Valid, or else with a byte changed, added or taken away.
fn join(input: &mut Input, order: u32) -> Vec<u8> {
    let half = input.bits(order.min(5000) as usize / 2);
    let mut join = text(&[half.clone(), cr(&half)].concat()).into_bytes();
    if input.rarely() {
        let place = input.below(join.len() + 1);
        let end = join.len().min(place + input.below(2));
        join.splice(place..end, Some(input.byte()).filter(|&byte| byte != 0));
    }
    join
}

fn choose_join(input: &mut Input, order: u32, rule: Option<Rule>) -> Choice {
    let is_plain = rule == Some(Rule::Plain);
    let has_join = if is_plain { input.rarely() } else { input.below(2) == 1 };
    let given =
        if input.rarely() { Some(Vec::new()) } else { has_join.then(|| join(input, order)) };
    let join = given.as_deref().filter(|join| !(is_plain && join.is_empty()));
    let is_cr = |join: &[u8]| join.iter().zip(join.iter().rev()).all(|(left, right)| left != right);
    let is_balanced = rule == Some(Rule::Balanced);
    let is_out_of_range = order < if is_plain { 2 } else { 3 } || order > 4095;
    let faults = vec![
        (rule.is_none(), Error::UnknownRule),
        (is_out_of_range && !is_balanced, Error::OrderOutOfRange),
        (order % 2 == 0 && !is_plain && !is_balanced, Error::EvenOrder),
        (is_balanced && (order % 2 == 0 || !(9..=63).contains(&order)), Error::BalancedOrder),
        (join.is_some() && is_plain, Error::JoinWithPlain),
        (join.is_some_and(|join| join.len() + 1 != order as usize), Error::JoinLength),
        (join.is_some_and(|join| join.iter().any(|c| c | 1 != b'1')), Error::JoinCharacter),
        (join.is_some_and(|join| !is_cr(join)), Error::JoinNotCr),
    ];
    Choice { spelt: join.map(|join| String::from_utf8_lossy(join).into()), given, faults }
}

impl Owner {
    pub fn new(kind: &'static Kind, input: &mut Input) -> Option<(Self, Spec)> {
        let order = order(input);
        let number =
            if input.rarely() { input.word() as u32 } else { input.below(RULES.len()) as u32 };
        let rule = RULES.get(number as usize).copied();
        let Choice { given, spelt, mut faults } = match rule {
            Some(Rule::Prbs) => polynomial::choose(input, order),
            _ => choose_join(input, order, rule),
        };
        let join = given.map(|text| CString::new(text).unwrap());

        let (mut handle, mut storage) = (ptr::null_mut(), None);
        let out: *mut Handle = if input.rarely() { ptr::null_mut() } else { &raw mut handle };
        faults.push((out.is_null(), Error::NullPointer));
        let pointer = join.as_ref().map_or(ptr::null(), |join| join.as_ptr());
        // SAFETY: each pointer is NULL or valid, and the storage lives as long as the handle.
        let status = unsafe {
            if input.below(2) == 0 {
                (kind.init)(order, number, pointer, out)
            } else {
                let need = (kind.storage_size)(order);
                assert_eq!(need > 0, (2..=4095).contains(&order));
                let storage = storage.insert(input.buffer(need));
                faults = storage.faults(&faults);
                faults.retain(|fault| fault.1 != Error::BufferTooSmall);
                faults.push((storage.size < need, Error::StorageTooSmall));
                (kind.init_in)(storage.pointer(), storage.size, order, number, pointer, out)
            }
        };
        if !succeeded(status, &faults) {
            assert!(handle.is_null());
            storage.inspect(|storage| storage.assert_holds(&[]));
            return None;
        }
        let spec = Spec { order, rule: rule?, join: spelt };
        let owner = Self { handle, kind, _storage: storage };
        owner.check_description(&spec, input);
        Some((owner, spec))
    }

    /// Passes the handle as the other kind. Later calls show that it was left alone.
    pub fn misuse(&self, input: &mut Input) {
        let is_generator = ptr::eq(self.kind, &GENERATOR);
        let other = if is_generator { &CHECKER } else { &GENERATOR };
        let (handle, mut copy, mut output) = (self.handle, ptr::null_mut(), [u64::MAX; 8]);
        let (out, data) = (output.as_mut_ptr(), [0, 1].as_ptr());
        // SAFETY: the handle is live, each pointer is valid, and a free ignores the other kind.
        let status = unsafe {
            (other.free)(handle);
            match (input.below(9), is_generator) {
                (0, _) => (other.clone)(handle, &mut copy),
                (1, _) => (other.get_period)(handle, out),
                (2, _) => (other.get_join)(handle, out.cast(), 64),
                (3, true) => c::crseq_checker_reset(handle),
                (4, true) => c::crseq_checker_clear(handle),
                (5, true) => c::crseq_checker_report(handle, out.cast(), 64),
                (6, true) => c::crseq_checker_position(handle, out),
                (7, true) => c::crseq_checker_verdict(handle, 0.0, 0.95, out.cast()),
                (_, true) => c::crseq_checker_feed(handle, 0, 16, data, 2),
                (3, false) => c::crseq_next_bit(handle),
                (4, false) => c::crseq_next_bits(handle, 8, out),
                (5, false) => c::crseq_seek(handle, 1),
                (6, false) => c::crseq_fill_as(handle, 0, 16, out.cast(), 64),
                (7, false) => c::crseq_fill_symbols(handle, 1, data, 2, 16, out.cast(), 64),
                (_, false) => c::crseq_compare(handle, 0, 16, data, 2, out),
            }
        };
        succeeded(status, &[(true, Error::WrongHandle)]);
        assert!(copy.is_null() && output == [u64::MAX; 8]);
    }

    fn check_description(&self, spec: &Spec, input: &mut Input) {
        let half = spec.n() / 2;
        let default = ["0", "1"].map(|bit| bit.repeat(half * usize::from(spec.rule.is_cr())));
        let is_prbs = spec.rule == Rule::Prbs;
        let default = default_polynomial(spec.order)
            .filter(|_| is_prbs)
            .map_or(default.concat(), String::from);
        let mut join = spec.join.clone().unwrap_or(default).into_bytes();
        join.resize(if is_prbs { join.len() + 1 } else { spec.n() }, 0);
        let (mut order, mut rule, mut buffer) = (0, u32::MAX, input.buffer(join.len()));
        // SAFETY: the handle is live, the outputs are valid, and the buffer is as its size says, or
        // is refused.
        let status = unsafe {
            succeeded((self.kind.get_order)(self.handle, &mut order), &[]);
            succeeded((self.kind.get_rule)(self.handle, &mut rule), &[]);
            (self.kind.get_join)(self.handle, buffer.pointer(), buffer.size)
        };
        assert_eq!((order, RULES[rule as usize]), (spec.order, spec.rule));
        buffer.assert_holds(if succeeded(status, &buffer.faults(&[])) { &join } else { &[] });

        let (mut period, overflow) = (0, (spec.order > 63, Error::PeriodOverflow));
        // SAFETY: the handle is live, and the output is valid.
        let status = unsafe { (self.kind.get_period)(self.handle, &mut period) };
        assert_eq!(period, if succeeded(status, &[overflow]) { spec.period() } else { 0 });
    }
}

impl Clone for Owner {
    fn clone(&self) -> Self {
        let mut handle = ptr::null_mut();
        // SAFETY: the handle is live.
        succeeded(unsafe { (self.kind.clone)(self.handle, &mut handle) }, &[]);
        Self { handle, kind: self.kind, _storage: None }
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.kind.free)(self.handle) }
    }
}
