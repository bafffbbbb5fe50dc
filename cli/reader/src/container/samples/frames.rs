//! Reads frames of a fixed size, each with one number of every column.

use std::{io::Read, mem::replace};

use anyhow::{Context, Result};

use super::{
    Chunks,
    number::{Kind, Number, each},
};
use crate::{
    Column, FileFormat, Flush, Job, Options, Problem, Role,
    bits::{Gate, Sink, Timebase, fingerprint, through_recovery},
    container::columns::{self, named},
    levels::{STEP_VALUES, Scale, Signal, Source, through_levels},
    quoted,
};

type Picks = columns::Picks<usize>;

pub const MAX_CHANNELS: usize = 4096;

#[derive(Default)]
pub struct Frames {
    pub size: usize,
    pub columns: Vec<Number>,
    /// Those of the columns, if they have any.
    pub names: Vec<String>,
    /// Whether the columns are the I and Q of one channel.
    pub is_complex: bool,
    pub sample_rate: Option<f64>,
    /// The value of silence, where the kind of number does not give it.
    pub middle: Option<f64>,
    /// The bytes that may follow the last frame.
    pub padding: usize,
}

/// What a Q part that is left out unasked must be.
enum IdleQ {
    Zero,
    /// Noise, as after a receiver's carrier loop. Only the powers of all I and all Q can tell.
    Weak([f64; 2]),
}

impl Frames {
    pub fn new(number: Number, channels: usize, is_complex: bool) -> Self {
        let columns = number.repeat(channels * if is_complex { 2 } else { 1 });
        let is_complex = is_complex && channels == 1;
        let names = if is_complex { vec!["I".into(), "Q".into()] } else { Vec::new() };
        Self { size: columns.len() * number.size, columns, names, is_complex, ..Self::default() }
    }

    pub fn read(&self, input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
        let options = job.options;
        let (picks, mut q_part) = self.pick(job)?;
        let data: Vec<_> = picks.data.iter().map(|&column| self.columns[column]).collect();
        let (lanes, is_word) = (data.len(), data.len() > 1 && options.column != Some(Column::All));
        let are_all = |is_kind: fn(Kind) -> bool| {
            !options.has_levels() && data.iter().all(|number| is_kind(number.kind))
        };
        let is_bus = job.summary.format == FileFormat::Npy
            && are_all(|kind| matches!(kind, Kind::Signed | Kind::Unsigned));
        let bus_width = options.width.filter(|_| is_bus);
        let symbol_bits = 1 + usize::from(options.pam4.is_some());
        job.summary.width = bus_width.or(is_word.then_some(lanes * symbol_bits));
        if let (Some(width), None) = (job.summary.width, options.width) {
            sink.set_width(width)?;
        }
        let is_logic = are_all(|kind| matches!(kind, Kind::Bit(_)))
            && (!options.recovers_clock() || (lanes == 1 && picks.time.is_none()));
        if is_logic || bus_width.is_some() {
            // The columns of a word share its width.
            let (whole, parts) = (bus_width.unwrap_or(lanes), if is_word { lanes } else { 1 });
            let width = bus_width.map(|_| whole / parts);
            let fits = data.iter().all(|number| width.unwrap_or(1) <= 8 * number.size);
            require!(fits && whole % parts == 0, [Width], "the integers make no {whole} bits");
            return through_recovery(job, self.sample_rate, sink, |job, sink| {
                // A gate on the stack is much faster than one behind a pointer.
                let mut gate = Gate::new(options);
                let outcome = self.read_words(input, &picks, width, options, &mut gate, sink);
                job.gate = gate;
                outcome
            });
        }
        let has_use = options.lsb_first || options.swap_bytes || options.width == job.summary.width;
        require!(options.width.is_none() || has_use, [NoWidth], "these samples are no words");
        let scale = |column: usize| self.middle.map_or(self.columns[column].scale(), Scale::About);
        let timebase = match picks.time {
            Some(_) if options.sample_rate.is_none() => {
                Timebase { rate: Some(1.0), sample_step: None }
            }
            _ => Timebase::of_samples(self.sample_rate, options),
        };
        let clock = picks.clock.map_or(Scale::Bits, scale);
        let source = Source { data: scale(picks.data[0]), clock, timebase, lanes, is_dump: false };
        let outcome = through_levels(job, source, sink, |signal| {
            self.read_levels(input, &picks, &mut q_part, options, signal)
        });
        if matches!(q_part, Some(IdleQ::Weak([i_power, q_power])) if q_power > 0.25 * i_power) {
            sink.refuse();
            return Err(has_q().into());
        }
        outcome
    }

    fn pick(&self, job: &mut Job) -> Result<(Picks, Option<IdleQ>)> {
        let (options, count) = (job.options, self.columns.len());
        let unclear = |role, cause: String| {
            let choices = format!("1 to {count}");
            problem!([PickAmong(role, choices)], "{cause}each sample has {count} numbers").into()
        };
        let is_number = |&column: &usize| self.columns[column].kind != Kind::Label;
        let numbers: Vec<_> = (0..count).filter(is_number).collect();
        let mut picks = Picks::find(options, &numbers, |column, role| {
            let found = match column {
                Column::Index(index) => Some(*index).filter(|&index| index < count),
                _ => named(&self.names, &column.to_string(), role)?,
            };
            found.ok_or_else(|| unclear(role, format!("there is no column {column}, and ")))
        })?;
        let q_part = match job.summary.format {
            _ if !(self.is_complex && picks.data.is_empty() && options.column.is_none()) => None,
            FileFormat::Sigmf => Some(IdleQ::Zero),
            _ => Some(IdleQ::Weak([0.0; 2])),
        };
        if q_part.is_some() {
            picks.data = vec![0];
        } else if picks.data.is_empty() && (numbers.len() == 1 || options.column.is_some()) {
            picks.data = numbers;
        } else if picks.data.is_empty() {
            return Err(unclear(Role::Data, String::new()));
        }
        picks.time = picks.time.filter(|_| options.recovers_clock());
        let is_unreadable = |&&column: &&usize| !self.columns[column].is_readable();
        if let Some(&field) = picks.data.iter().chain(picks.others()).find(is_unreadable) {
            let name = quoted(&self.names[field]);
            refuse!([], "the field {name} is not one real number; save it as an array of its own");
        }
        if count > 1 {
            picks.report(&self.names, job);
        }
        Ok((picks, q_part))
    }

    fn values(&self, column: usize, frames: &[u8]) -> Vec<f64> {
        let mut values = Vec::new();
        self.columns[column].decode(frames, self.size, &mut values);
        values
    }

    /// For each frame, whether the valid signals are at their levels. Empty if there are none.
    fn valids(&self, picks: &Picks, frames: &[u8], options: &Options) -> Result<Vec<Option<bool>>> {
        let mut values = vec![Vec::new(); self.columns.len()];
        picks.valid.iter().for_each(|&(column, _)| values[column] = self.values(column, frames));
        let rows = 0..picks.valid.first().map_or(0, |&(column, _)| values[column].len());
        rows.map(|row| picks.is_valid(|&column, _| Ok(options.is_high(values[column][row]))))
            .collect()
    }

    fn read_levels(
        &self,
        input: &mut dyn Read,
        picks: &Picks,
        q_part: &mut Option<IdleQ>,
        options: &Options,
        signal: &mut Signal,
    ) -> Result<()> {
        let (mut chunks, mut last_time) = (Chunks::new(self.size, self.padding), f64::MIN);
        let step = STEP_VALUES.div_ceil(picks.data.len());
        while let Some((chunk, first)) = chunks.next(input)? {
            for (frames, index) in chunk.chunks(self.size * step).zip((first..).step_by(step)) {
                let (rows, mut fault) = (&mut signal.rows, None);
                if let Some(IdleQ::Zero) = q_part {
                    let row = self.values(1, frames).iter().position(|&value| value != 0.0);
                    fault = row.map(|row| (row, has_q()));
                } else if let Some(IdleQ::Weak(powers)) = q_part {
                    (0..2).for_each(|part| powers[part] += power(&self.values(part, frames)));
                } else if let Some(time) = picks.time {
                    let goes_back = |&t: &f64| !(replace(&mut last_time, t)..1e30).contains(&t);
                    let row = self.values(time, frames).iter().position(goes_back);
                    fault =
                        row.map(|row| (row, problem!([Check(Role::Time)], "the time goes back")));
                }
                let frames = fault.as_ref().map_or(frames, |(row, _)| &frames[..row * self.size]);
                if let [column] = picks.data[..] {
                    self.columns[column].decode(frames, self.size, &mut rows.data);
                } else {
                    let all: Vec<_> = picks.data.iter().map(|&c| self.values(c, frames)).collect();
                    let row = |row| all.iter().map(move |lane: &Vec<f64>| lane[row]);
                    rows.data.extend((0..all[0].len()).flat_map(row));
                }
                picks.time.inspect(|&time| rows.time.extend(self.values(time, frames)));
                picks.clock.inspect(|&clock| rows.clock.extend(self.values(clock, frames)));
                rows.valid.extend(self.valids(picks, frames, options)?);
                if let Some((row, problem)) = fault {
                    return Err(problem).context(format!("sample {}", index + row as u64));
                }
                signal.flush()?;
            }
        }
        Ok(())
    }

    /// Reads logic channels, or with a width the integers of buses.
    fn read_words(
        &self,
        input: &mut dyn Read,
        picks: &Picks,
        width: Option<usize>,
        options: &Options,
        gate: &mut Gate,
        sink: &mut Sink,
    ) -> Result<()> {
        let data: Vec<_> = picks.data.iter().map(|&column| self.columns[column]).collect();
        let (mut chunks, mut clocks) = (Chunks::new(self.size, self.padding), Vec::new());
        let is_plain = self.size == 1 && data.len() == 1 && !options.is_gated();
        while let Some((frames, first)) = chunks.next(input)? {
            if let (Kind::Bit(bit), true) = (data[0].kind, is_plain) {
                push_channel(frames, bit, sink)?;
                continue;
            }
            clocks.clear();
            picks.clock.inspect(|&c| self.columns[c].decode(frames, self.size, &mut clocks));
            let valids = self.valids(picks, frames, options)?;
            for (row, frame) in frames.chunks_exact(self.size).enumerate() {
                let (clock, index) = (clocks.get(row).map(|&v| v > 0.5), first + row as u64);
                let bytes = |part: &Number| (part.integer(frame) as u64).to_le_bytes();
                let word = || fingerprint(data.iter().flat_map(bytes));
                if !gate.passes(clock, valids.get(row).copied().flatten(), index, word)? {
                    continue;
                }
                for part in &data {
                    if let Kind::Bit(bit) = part.kind {
                        sink.push(u32::from(frame[part.offset] >> bit) & 1, 1)?;
                    } else if let Some(width) = width {
                        let word = part.integer(frame);
                        let fits = word >> width == 0 || word >> (width - 1) == -1;
                        require!(fits, [Width], "sample {index}: {word} does not fit {width} bits");
                        sink.push_word(&[word as u64 & (u64::MAX >> (64 - width))], width)?;
                    }
                }
            }
            sink.flush()?;
        }
        gate.finish()
    }
}

fn has_q() -> Problem {
    let choices = "1 for I, 2 for Q, or all for QPSK".into();
    problem!([PickAmong(Role::Data, choices)], "the signal has a Q part")
}

/// That of every fifth value, which tells as much.
fn power(values: &[f64]) -> f64 {
    values.iter().step_by(5).map(|value| value * value).filter(|square| square.is_finite()).sum()
}

/// Appends one bit of each byte, and hands them on.
pub fn push_channel(bytes: &[u8], bit: u8, sink: &mut Sink) -> Result<()> {
    const LOW_BITS: u64 = u64::from_ne_bytes([1; 8]);
    const COLLECT: u64 = 0x8040_2010_0804_0201;
    let pack =
        |eight| (((u64::from_le_bytes(eight) >> bit) & LOW_BITS).wrapping_mul(COLLECT) >> 56) as u8;
    let rest = &bytes[bytes.len() / 8 * 8..];
    let last = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
    sink.push_packed(&Vec::from_iter(each(bytes).chain([last]).map(pack)), bytes.len())
}
