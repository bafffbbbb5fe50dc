//! A checker at the end of a line that carries the reference rule's bits, and damages them.
//!
//! On a clean line the report is known. On any line it must equal that of a twin, which gets the
//! same bits in one format and in other pieces. So must the list of errors.

use crate::{
    c::*,
    common::{Spec, pack, rule::Reference},
    format::FormatNumber,
    handle::{CHECKER, Owner},
    input::Input,
    verdict,
};
use crseq::{Error, Rule};

const FIRST_REPORT_SIZE: usize = 56;
const MAX_LOOK_BACK: usize = 65536;

/// The fields of `crseq_report`.
pub type Report = [u64; 16];

struct Model {
    owner: Owner,
    twin: Owner,
    /// What the twin has yet to get.
    backlog: Vec<u8>,
    /// The twin's errors, and the owner's unless it has been fed without a list or with a short one.
    twin_errors: Vec<u64>,
    errors: Option<Vec<u64>>,
    /// What the twin's last report called final: the index, the bits checked and the errors.
    settled: (u64, u64, Vec<u64>),
    spec: Spec,
    line: Reference,
    invert: u8,
    bits_seen: u64,
    is_cleared: bool,
    /// All bits since the last reset are one stretch of the sequence, which the line continues.
    /// Under the PRBS rule it may be a dead line, which the window of zeros gives.
    is_clean: bool,
}

pub fn run(input: &mut Input) {
    let Some((owner, spec)) = Owner::new(&CHECKER, input) else { return };
    let (twin, line, backlog) = (owner.clone(), spec.reference(), Vec::new());
    let (twin_errors, errors, settled) = (Vec::new(), Some(Vec::new()), Default::default());
    let (invert, bits_seen, is_clean) = (0, 0, true);
    let mut model = Model {
        owner,
        twin,
        backlog,
        twin_errors,
        errors,
        settled,
        spec,
        line,
        invert,
        bits_seen,
        is_cleared: false,
        is_clean,
    };
    while !input.is_spent() {
        model.call(input);
    }
    model.report(input);
}

impl Model {
    fn call(&mut self, input: &mut Input) {
        let n = self.spec.n();
        match input.below(19) {
            0 => {
                for owner in [&self.owner, &self.twin] {
                    // SAFETY: the handle is live.
                    succeeded(unsafe { crseq_checker_reset(owner.handle) }, &[]);
                }
                (self.is_clean, self.is_cleared) = (true, false);
                self.start_counts();
            }
            1 => self.owner = self.owner.clone(),
            2 | 3 => _ = self.report(input),
            4..7 => {
                match input.below(3) {
                    0 => self.invert ^= 1,
                    1 => self.line.window = input.window(&self.spec),
                    _ => drop(self.line.take(input.bit_count(n))),
                }
                self.is_clean &= self.bits_seen == 0 && !self.is_cleared;
            }
            7 | 8 => {
                let format = FormatNumber::choose(input);
                let count = format.bit_count(input, n);
                let bits = input.bits(count);
                self.feed(input, format, &bits);
                self.is_clean = false;
            }
            16 | 17 => self.clear(input),
            18 => self.owner.misuse(input),
            choice => {
                let format = FormatNumber::choose(input);
                let mut bits = self.line.take(format.bit_count(input, n));
                bits.iter_mut().for_each(|bit| *bit ^= self.invert);
                if choice < 11 {
                    let errors = input.bits(bits.len());
                    bits.iter_mut().zip(errors).for_each(|(bit, error)| *bit ^= error);
                }
                self.is_clean &= self.feed(input, format, &bits) && choice >= 11;
            }
        }
    }

    fn start_counts(&mut self) {
        (self.backlog, self.bits_seen, self.twin_errors, self.settled) = Default::default();
        self.errors = Some(Vec::new());
    }

    fn clear(&mut self, input: &mut Input) {
        let before @ [locked, inverted, _, _, _, _, losses, ..] = self.report(input);
        let has_locked = locked == 1 || losses > 0;
        for owner in [&self.owner, &self.twin] {
            // SAFETY: the handle is live.
            let status = unsafe { crseq_checker_clear(owner.handle) };
            succeeded(status, &[(!has_locked, Error::NotLocked)]);
        }
        let mut expected = before;
        if has_locked {
            self.is_cleared = true;
            self.start_counts();
            expected = [locked, inverted, 0, 0, 0, 0, 1 - locked, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        }
        assert_eq!(self.report(input), expected);
    }

    fn feed(&mut self, input: &mut Input, format: FormatNumber, bits: &[u8]) -> bool {
        let (c, number) = (self.owner.handle, format.0);
        let (mut buffer, faults) = format.received(input, bits);
        let (count, data, size) = (bits.len(), buffer.pointer(), buffer.size);
        let is_fed = match &mut self.errors {
            Some(errors) if !input.rarely() => {
                // SAFETY: the handle is live, and the buffer is as its size says, or is refused.
                succeeded(unsafe { feed_listing(c, number, count, data, size, errors) }, &faults)
            }
            _ if input.below(2) == 0 => {
                self.errors = None;
                // SAFETY: the handle is live, and the buffer is as its size says, or is refused.
                succeeded(unsafe { crseq_checker_feed(c, number, count, data, size) }, &faults)
            }
            _ => {
                self.errors = None;
                let in_use = input.below(4);
                let (mut list, mut listed) = (input.buffer(8 * in_use), in_use);
                let (errors, room) = (list.pointer(), list.size);
                // SAFETY: the handle is live, and each buffer is as its size says, or is refused.
                let status = unsafe {
                    crseq_checker_feed_listing(
                        c,
                        number,
                        count,
                        data,
                        size,
                        errors,
                        room,
                        &mut listed,
                    )
                };
                let is_fed = succeeded(status, &list.faults(&faults));
                assert!(if is_fed { listed <= room / 8 } else { listed == in_use });
                is_fed
            }
        };
        if is_fed {
            self.backlog.extend(bits);
            self.bits_seen += bits.len() as u64;
        }
        is_fed
    }

    fn report(&mut self, input: &mut Input) -> Report {
        let (count, backlog) = (self.backlog.len(), pack(&std::mem::take(&mut self.backlog)));
        let (mut fields, mut buffer) = (Report::default(), input.buffer(FIRST_REPORT_SIZE));
        // SAFETY: the handles are live, and each buffer is as its size says, or is refused.
        let status = unsafe {
            let twin = self.twin.handle;
            let errors = &mut self.twin_errors;
            succeeded(feed_listing(twin, 0, count, backlog.as_ptr(), backlog.len(), errors), &[]);
            succeeded(
                crseq_checker_report(twin, fields.as_mut_ptr().cast(), size_of_val(&fields)),
                &[],
            );
            crseq_checker_report(self.owner.handle, buffer.pointer(), buffer.size)
        };
        let whole_fields = fields.into_iter().take(buffer.size / 8);
        let mut expected: Vec<_> = whole_fields.flat_map(u64::to_ne_bytes).collect();
        expected.resize(if succeeded(status, &buffer.faults(&[])) { buffer.size } else { 0 }, 0);
        buffer.assert_holds(&expected);

        let [locked, inverted, seen, checked, errors, slips, losses, ..] = fields;
        assert!(locked <= 1 && inverted <= 1 && errors <= checked && checked <= seen, "{fields:?}");
        assert_eq!(seen, self.bits_seen);
        self.check_errors(fields);
        verdict::check(input, [&self.owner, &self.twin], fields, self.is_cleared);
        if self.is_clean && !self.spec.has_window(&self.line.window) {
            assert_eq!((locked, checked), (0, 0), "{:?}", self.spec);
        } else if self.is_clean {
            assert_eq!(checked, locked * seen, "{:?}", self.spec);
            assert_eq!((errors, slips, losses), (0, 0, 0), "{:?}", self.spec);
            assert!(locked == 1 || seen < 64 * u64::from(self.spec.order) + 512, "{:?}", self.spec);
        }
        let is_in_phase = self.is_clean && inverted == u64::from(self.invert);
        self.check_positions(input, locked == 1, slips > 0, is_in_phase);
        fields
    }

    fn check_errors(&mut self, fields: Report) {
        let [_, _, seen, checked, count, slips, _, rest @ ..] = fields;
        let [dropped, inserted, unsized_slips, bursts, longest, rest @ ..] = rest;
        let [settled, settled_checked, settled_errors, idle] = rest;
        assert!(checked + idle <= seen, "{fields:?}");
        let errors = &self.twin_errors;
        assert!(self.errors.as_ref().is_none_or(|own| own == errors));
        assert!(errors.len() as u64 == count && errors.is_sorted_by(|one, next| one < next));
        assert!(errors.last().is_none_or(|&last| last < seen));
        assert!(slips - unsized_slips <= dropped.saturating_add(inserted), "{fields:?}");

        let groups = errors.chunk_by(|one, next| next - one <= 32).filter(|group| group.len() > 1);
        let lengths = groups.map(|group| group[group.len() - 1] - group[0] + 1);
        assert_eq!((bursts, longest), (lengths.clone().count() as u64, lengths.max().unwrap_or(0)));

        let before = |index| &errors[..errors.partition_point(|&error| error < index)];
        let (old, old_checked, old_errors) = &self.settled;
        assert!((*old..=seen).contains(&settled) && before(*old) == old_errors);
        assert_eq!(settled_errors, before(settled).len() as u64, "{fields:?}");
        // Neither count grows by more than the bits that it can have come from.
        assert!(
            (*old_checked..=old_checked + (settled - old)).contains(&settled_checked),
            "{fields:?}"
        );
        assert!(
            (settled_checked..=settled_checked + (seen - settled)).contains(&checked),
            "{fields:?}"
        );
        self.settled = (settled, settled_checked, before(settled).to_vec());
    }

    fn check_positions(&self, input: &mut Input, locked: bool, slipped: bool, is_in_phase: bool) {
        let Spec { order, rule, .. } = self.spec;
        input.spend(4 * self.spec.n().min(64).pow(3));
        let top = if rule == Rule::Prbs { 32 } else { 63 };
        let limit = (order > top || rule == Rule::Pcr4, Error::CheckerPositionLimit);
        let [answers, twins] = [&self.owner, &self.twin].map(|owner| {
            let (c, mut position, mut slip) = (owner.handle, 0, 0);
            // SAFETY: the handle is live, and the outputs are valid.
            let statuses = unsafe {
                [crseq_checker_position(c, &mut position), crseq_checker_last_slip(c, &mut slip)]
            };
            (
                succeeded(statuses[0], &[limit, (!locked, Error::NotLocked)]).then_some(position),
                succeeded(statuses[1], &[limit, (!slipped, Error::NoSlip)]).then_some(slip),
            )
        });
        assert_eq!(answers, twins);
        if let (Some(position), true) = (answers.0, is_in_phase) {
            let next = self.spec.generator_at(&self.line.window).tell();
            assert_eq!(Ok((position + 1) % self.spec.period()), next);
        }
    }
}

/// Feeds with a list that has all the room which the header says a call can need.
///
/// Safety: the handle is live, and `data` is as `size` says, or is refused.
unsafe fn feed_listing(
    c: Handle,
    format: u32,
    bit_count: usize,
    data: *const u8,
    size: usize,
    errors: &mut Vec<u64>,
) -> i32 {
    let mut count = errors.len();
    errors.reserve(bit_count + MAX_LOOK_BACK);
    let (list, room) = (errors.as_mut_ptr().cast(), 8 * errors.capacity());
    // SAFETY: the list has `room` writable bytes, and the call writes the entries that it counts.
    unsafe {
        let status =
            crseq_checker_feed_listing(c, format, bit_count, data, size, list, room, &mut count);
        errors.set_len(count);
        status
    }
}
