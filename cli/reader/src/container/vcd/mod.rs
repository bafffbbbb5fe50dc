//! Value change dumps: the changes of many signals, grouped by time.
//!
//! In a simulator, a register changes at the very time of the clock edge that loads it. So the
//! data at an edge is its value from before that time, as a flip-flop would see it. Without a
//! clock, a value counts for as long as it lasts while valid.

mod header;
mod signals;
mod values;
mod words;

use std::{io::Read, ops::Range};

use anyhow::{Context, Result};

use self::header::{Kind, Variable};
use self::values::{Values, level, number};
use self::words::{UNKNOWN, Words};
use super::columns::Picks;
use crate::bits::{Gate, Sink, Timebase, fingerprint};
use crate::levels::{Scale, Signal, Source, through_levels};
use crate::{Flush, Job, SamplesPerBit, text};

/// Takes the data at each edge of the clock, or else at each change, with its time.
trait Samples: Flush {
    fn take(&mut self, digits: &[u8], kind: Kind, time: Option<f64>) -> Result<()>;
}

impl Samples for Sink<'_> {
    fn take(&mut self, digits: &[u8], _: Kind, _: Option<f64>) -> Result<()> {
        digits.chunks(32).try_for_each(|digits| self.push(number(digits) as u32, digits.len()))
    }
}

impl Samples for Signal<'_, '_> {
    fn take(&mut self, digits: &[u8], kind: Kind, time: Option<f64>) -> Result<()> {
        let lanes = digits.chunks(if kind == Kind::Wires { 1 } else { digits.len() });
        self.rows.data.extend(lanes.map(|lane| level(lane, kind)));
        self.rows.time.extend(time);
        Ok(())
    }
}

pub(super) fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    let options = job.options;
    let words = &mut Words::new(text::Text::new(text::decode(job.head, input, options)));
    let (header, picks, mut values) = signals::choose(words, options)?;
    let is_clocked = options.clock.is_some();
    let is_timed = is_clocked || options.recovers_clock();
    require!(is_timed, [Clock, BitRate], "a VCD file lists only changes");
    let share = |part: &Variable| if part.margins == [0; 2] { "" } else { "a part of " };
    let paths = Vec::from_iter(picks.data[0].iter().map(|it| share(it).to_owned() + &it.path));
    note!(job, "the data is {}", paths.join(", "));
    let (mut data, kind) = (values.place(&picks.data[0]), picks.data[0][0].kind);
    let kind = if kind == Kind::Real || options.has_levels() { kind } else { Kind::Wires };
    let stated = options.width.filter(|_| kind == Kind::Wires).unwrap_or(usize::MAX);
    let upper = data.start..data.end - data.len().min(stated);
    data.start = upper.end;
    let clock = picks.clock.map(|clock| values.place(&clock).start);
    let valid = picks.valid.iter().map(|(valid, level)| (values.place(valid).start, *level));
    let picks = Picks { clock, valid: valid.collect(), ..Picks::default() };

    // Vivado's debug core counts samples, whatever unit it states.
    let is_debug_core = header.writer.contains("Vivado");
    let rate = options.sample_rate.filter(|_| is_debug_core).or(header.rate);
    let step = rate.zip(options.sample_rate.or(header.sample_rate)).map(|(all, one)| all / one);
    // Without a sample rate, only the unit of time can be what the user counts in.
    let (sample_step, period) = match (options.samples_per_bit, step.unwrap_or(1.0)) {
        (Some(SamplesPerBit::About(count)), step) => (Some(step), Some(count * step)),
        _ => (step, None),
    };
    let lanes = if kind == Kind::Wires { data.len() } else { 1 };
    let has_width = options.width.is_some_and(|width| width > 1) && !options.lsb_first;
    require!(lanes > 1 || !has_width || options.swap_bytes, [NoWidth], "the data is no bus");
    if lanes > 1 {
        sink.set_width(lanes)?;
        job.summary.width = Some(lanes);
    }
    let (gate, before, run) = (Gate::new(options), values.digits.clone(), Run::default());
    let is_sampled = !is_clocked || header.writer.contains("sigrok");
    let (period, tail) = (period.filter(|_| lanes > 1), f64::from(is_debug_core));
    let mut reader =
        Reader { values, before, data, upper, kind, picks, gate, is_sampled, period, run };
    reader.gate.watch.is_measured = lanes == 1;
    let outcome = if lanes > 1 && (is_clocked || period.is_some()) {
        reader.read(words, tail, sink)
    } else {
        let data = if kind == Kind::Real { Scale::Free } else { Scale::Bits };
        let timebase = Timebase { rate, sample_step };
        let source = Source { data, clock: Scale::Bits, timebase, lanes, is_dump: true };
        through_levels(job, source, sink, |signal| reader.read(words, tail, signal))
    };
    job.gate = reader.gate;
    if reader.run.has_upper_bits {
        job.warn_of_upper_bits();
    }
    if let (n @ 1.., true) = (reader.run.unknown_count, is_clocked) {
        note!(job, "the data is unknown (x or z) at the first {n} of the clock's edges");
    }
    outcome
}

struct Reader {
    values: Values,
    /// The digits before the present time.
    before: Vec<u8>,
    data: Range<usize>,
    /// The digits above a stated width, which end where the data starts.
    upper: Range<usize>,
    kind: Kind,
    picks: Picks<usize>,
    gate: Gate,
    /// Changes at one time were seen in one sample.
    is_sampled: bool,
    /// How long each word of a bus lasts, if that is stated.
    period: Option<f64>,
    run: Run,
}

/// The last data, once there has been any. Its time passes only while the data is valid.
#[derive(Default)]
struct Run {
    digits: Vec<u8>,
    start: f64,
    end: f64,
    /// The samples before the data was first driven.
    unknown_count: u64,
    has_upper_bits: bool,
}

impl Reader {
    /// The last time lasts for `tail`.
    fn read(&mut self, words: &mut Words, tail: f64, samples: &mut impl Samples) -> Result<()> {
        let (mut time, mut off, place) = ((0, 0.0), None, |time| format!("time {time}"));
        while words.advance(samples)? {
            let line = words.line;
            match words.word() {
                [b'#', ..] => {
                    let (next, whole) = (words.time()?, time.0);
                    if off.is_none() && next != time {
                        let length = next.0.saturating_sub(whole) as f64 + next.1 - time.1;
                        self.settle(whole, length, samples).with_context(|| place(whole))?;
                    }
                    require!(next >= time, [Stop], "line {line}: the time goes back");
                    time = next;
                }
                b"$dumpoff" => off = off.or(Some(time)),
                b"$dumpon" => off = off.filter(|&off| off != time),
                b"$dumpvars" | b"$dumpall" | b"$end" => {}
                [b'$', ..] => drop(words.arguments(samples)?),
                _ if off == Some(time) => drop(words.change(samples)?),
                _ => {
                    let (value, code) = words.change(samples)?;
                    let outcome = self.values.change(value, code);
                    if outcome.map_err(|error| text::locate(line, error))? && off.take().is_some() {
                        let is_first = self.run.digits.is_empty();
                        require!(is_first, [Stop], "line {line}: $dumpoff left a gap before this");
                        self.before.fill(UNKNOWN);
                    }
                }
            }
        }
        let last = off.unwrap_or(time).0;
        self.settle(last, tail, samples).with_context(|| place(last))?;
        self.end_run(true, samples)?;
        self.gate.finish()
    }

    /// Takes the signals once all changes at one time are known. They last for `length`.
    #[inline]
    fn settle(&mut self, time: u64, length: f64, samples: &mut impl Samples) -> Result<()> {
        let (now, kind) = (&self.values.digits, self.kind);
        for ([one, other], problem) in &self.values.twins {
            anyhow::ensure!(now[one.clone()] == now[other.clone()], problem.clone());
        }
        let seen = if self.is_sampled { now } else { &self.before };
        let logic = |digit: u8| (digit != UNKNOWN).then_some(digit == 1);
        let (data, clock) = (&seen[self.data.clone()], self.picks.clock);
        let valid = self.picks.is_valid(|&valid, _| Ok(logic(seen[valid])))?;
        let is_known = data.iter().all(|&digit| digit != UNKNOWN);
        self.run.has_upper_bits |= data[0] == 0 && seen[self.upper.clone()].contains(&1);
        let watched = || match kind {
            _ if !is_known => f64::NAN,
            Kind::Wires if data.len() > 1 => fingerprint(data.iter().copied()),
            _ => level(data, kind),
        };
        if !self.gate.passes(clock.and_then(|clock| logic(now[clock])), valid, time, watched)? {
            // The data does not count here.
        } else if !is_known && self.run.digits.is_empty() {
            self.run.unknown_count += 1;
            self.gate.watch.sample_count = 0;
        } else if !is_known {
            self.end_run(false, samples)?;
            refuse!([Stop], "the data is unknown (x or z)");
        } else if clock.is_some() {
            self.run.digits.resize(1, 0);
            samples.take(data, kind, None)?;
        } else {
            if data != self.run.digits {
                match self.period {
                    Some(_) => self.end_run(false, samples)?,
                    None => samples.take(data, kind, Some(self.run.end))?,
                }
                data.clone_into(&mut self.run.digits);
                self.run.start = self.run.end;
            }
            self.run.end += length;
        }
        self.before.copy_from_slice(now);
        Ok(())
    }

    fn end_run(&self, is_last: bool, samples: &mut impl Samples) -> Result<()> {
        let Run { digits, start, end, .. } = &self.run;
        let count = match self.period {
            // Nothing says how long a change at the last time lasts.
            Some(_) if is_last && end == start => 1,
            Some(period) => ((end - start) / period - 0.5).ceil() as usize,
            None => usize::from(end > start),
        };
        let size = count.saturating_mul(digits.len());
        require!(size <= 1 << 28, [SamplesPerBit], "a word is repeated for more than 2^28 bits");
        (0..count).try_for_each(|_| samples.take(digits, self.kind, Some(*end)))
    }
}
