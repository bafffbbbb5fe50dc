//! Reads frames of a fixed size, each with one number of every column.

use std::{io::Read, mem::replace, ops::Range};

use anyhow::{Context, Result};

use super::Chunks;
use super::number::{Kind, Number, each};
use crate::bits::{Gate, Sink, Timebase, fingerprint, through_recovery};
use crate::container::{
    columns::{self, named},
    part::places,
};
use crate::levels::{STEP_VALUES, Scale, Signal, Source, Spread, through_levels};
use crate::quoted;
use crate::{Column, FileFormat, Flush, Job, NO_LEVEL, Options, Problem, Role};

type Picks = columns::Picks<usize>;

pub const MAX_CHANNELS: usize = 4096;
/// So many bytes show whether integers are words, and where their bits are.
const FIRST_SIZE: u64 = 64 << 10;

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
    /// What was assumed of the layout.
    pub notes: Vec<Problem>,
}

/// What a Q part that is left out unasked must be.
enum UnusedQ {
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
        job.summary.notes.extend_from_slice(&self.notes);
        let are_integers =
            are_all(|kind| matches!(kind, Kind::Signed | Kind::Unsigned | Kind::Low(_)));
        let mut first = Vec::new();
        if are_integers && options.width.is_some() {
            // Any failure comes again when the reading gets there.
            let _ = input.take(FIRST_SIZE).read_to_end(&mut first);
        }
        let input = &mut first.as_slice().chain(input);
        let is_bus = picks.has_parts() || (are_integers && self.has_words(&picks, &first, job));
        require!(are_integers || !is_bus, [Check(Role::Data)], "{NO_LEVEL}, and needs integers");
        let is_logic = are_all(|kind| matches!(kind, Kind::Bit(_)))
            && (!options.recovers_clock() || (lanes == 1 && picks.time.is_none()));
        let fields = match is_bus {
            true => self.fields(&picks, if is_word { lanes } else { 1 }, &first, job)?,
            false => vec![0..1 + usize::from(options.pam4.is_some()); lanes],
        };
        let widths = fields.iter().map(Range::len).take(if is_word { lanes } else { 1 });
        job.summary.width = (is_bus || is_word).then(|| widths.sum());
        if let Some(width) = job.summary.width.filter(|_| is_bus || options.width.is_none()) {
            sink.set_width(width)?;
        }
        if is_logic || is_bus {
            return through_recovery(job, self.sample_rate, sink, |job, sink| {
                self.read_words(input, &picks, &fields, job, sink)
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
        if matches!(q_part, Some(UnusedQ::Weak([i_power, q_power])) if q_power > 0.25 * i_power) {
            sink.refuse();
            return Err(has_q().into());
        }
        outcome
    }

    /// Whether a width is that of the integers, rather than of groups of bits that are sliced.
    fn has_words(&self, picks: &Picks, first: &[u8], Job { options, summary, .. }: &Job) -> bool {
        let mut spread = Spread::default();
        spread.watch(&self.values(picks.data[0], first));
        let are_levels = match options.lsb_first || options.swap_bytes {
            true => spread.variety() <= 2 || spread.level_count() == 2,
            false => spread.variety() == 2,
        };
        let is_array = summary.format == FileFormat::Npy;
        options.width.is_some() && (is_array || !(are_levels || options.recovers_clock()))
    }

    /// The places of the bits that are read of each integer. `count` of them share a stated width.
    fn fields(
        &self,
        picks: &Picks,
        count: usize,
        first: &[u8],
        job: &mut Job,
    ) -> Result<Vec<Range<usize>>> {
        let fields = picks.data.iter().enumerate().map(|(index, &column)| {
            let (number, size) = (self.columns[column], 8 * self.columns[column].size);
            if picks.has_parts() {
                let bus = [size as i64 - 1, 0];
                return places(picks.part(index).unwrap_or(bus), bus);
            }
            let whole = job.options.width.unwrap_or(size);
            let width = whole / count;
            let fits = width <= size && whole % count == 0;
            require!(fits, [Width], "the integers make no {whole} bits");
            // Converters often put their bits at the top, above zeros.
            let mut words = first.chunks_exact(self.size).map(|frame| number.integer(frame));
            let is_padded = words.clone().all(|word| word % (1 << (size - width)) == 0);
            let is_at_top = is_padded && words.any(|word| has_upper_bits(word, width));
            if is_at_top {
                note!(job, "each word is the top {width} bits of its integer, above zeros");
            }
            Ok(if is_at_top { size - width..size } else { 0..width })
        });
        fields.collect()
    }

    fn pick(&self, job: &mut Job) -> Result<(Picks, Option<UnusedQ>)> {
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
            FileFormat::Sigmf => Some(UnusedQ::Zero),
            _ => Some(UnusedQ::Weak([0.0; 2])),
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

    pub fn values(&self, column: usize, frames: &[u8]) -> Vec<f64> {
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
        q_part: &mut Option<UnusedQ>,
        options: &Options,
        signal: &mut Signal,
    ) -> Result<()> {
        let (mut chunks, mut last_time) = (Chunks::new(self.size, self.padding), f64::MIN);
        let step = STEP_VALUES.div_ceil(picks.data.len());
        while let Some((chunk, first)) = chunks.next(input)? {
            for (frames, index) in chunk.chunks(self.size * step).zip((first..).step_by(step)) {
                let (rows, mut fault) = (&mut signal.rows, None);
                if let Some(UnusedQ::Zero) = q_part {
                    let row = self.values(1, frames).iter().position(|&value| value != 0.0);
                    fault = row.map(|row| (row, has_q()));
                } else if let Some(UnusedQ::Weak(powers)) = q_part {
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

    /// Reads logic channels, or the `fields` of integers.
    fn read_words(
        &self,
        input: &mut dyn Read,
        picks: &Picks,
        fields: &[Range<usize>],
        job: &mut Job,
        sink: &mut Sink,
    ) -> Result<()> {
        let data: Vec<_> = picks.data.iter().map(|&column| self.columns[column]).collect();
        let (mut chunks, mut clocks) = (Chunks::new(self.size, self.padding), Vec::new());
        let is_plain = self.size == 1 && data.len() == 1 && !job.options.is_gated();
        // A gate on the stack is much faster than one behind a pointer.
        let (mut gate, mut has_more) = (Gate::new(job.options), false);
        let mut read = || {
            while let Some((frames, first)) = chunks.next(input)? {
                if let (Kind::Bit(bit), true) = (data[0].kind, is_plain) {
                    push_channel(frames, bit, sink)?;
                    continue;
                }
                clocks.clear();
                picks.clock.inspect(|&c| self.columns[c].decode(frames, self.size, &mut clocks));
                let valids = self.valids(picks, frames, job.options)?;
                for (row, frame) in frames.chunks_exact(self.size).enumerate() {
                    let (clock, index) = (clocks.get(row).map(|&v| v > 0.5), first + row as u64);
                    let bits = |(number, field): (&Number, &Range<usize>)| {
                        (number.integer(frame) >> field.start) as u64
                            & u64::MAX >> (64 - field.len())
                    };
                    let word = || {
                        fingerprint(data.iter().zip(fields).map(bits).flat_map(u64::to_le_bytes))
                    };
                    if !gate.passes(clock, valids.get(row).copied().flatten(), index, word)? {
                        continue;
                    }
                    for (number, field) in data.iter().zip(fields) {
                        if let Kind::Bit(bit) = number.kind {
                            sink.push(u32::from(frame[number.offset] >> bit) & 1, 1)?;
                        } else {
                            has_more |= has_upper_bits(number.integer(frame), field.end);
                            sink.push_word(&[bits((number, field))], field.len())?;
                        }
                    }
                }
                sink.flush()?;
            }
            gate.finish()
        };
        let outcome = read();
        job.gate = gate;
        if has_more && !picks.has_parts() {
            job.warn_of_upper_bits();
        }
        outcome
    }
}

/// Whether the bits above the low `width` are more than zeros or a sign.
fn has_upper_bits(word: i128, width: usize) -> bool {
    word >> width != 0 && word >> (width - 1) != -1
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
