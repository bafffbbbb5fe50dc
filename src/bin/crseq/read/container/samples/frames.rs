//! Reads frames of a fixed size, each with one number of every column.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};

use super::{
    Chunks,
    number::{Kind, Number},
};
use crate::read::{
    FileFormat, Flush, Job, Options,
    bits::{Gate, Sink, Timebase, fingerprint, through_recovery},
    levels::{Scale, Signal, Source, through_levels},
    options::Column,
};

pub const MAX_CHANNELS: usize = 4096;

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
}

/// The columns that the flags name.
struct Picks {
    data: Number,
    time: Option<Number>,
    clock: Option<Number>,
    valid: Option<Number>,
    /// A Q part that nobody chose to leave out, so it must hold no signal.
    idle_q: Option<Number>,
}

/// What a Q part that is left out unasked must be.
enum QPart {
    Zero,
    /// Noise, as after a receiver's carrier loop. Only all samples together can tell.
    Weak {
        i_power: f64,
        q_power: f64,
    },
}

impl Frames {
    pub fn new(number: Number, channels: usize, is_complex: bool) -> Self {
        let columns = number.repeat(channels * if is_complex { 2 } else { 1 });
        let is_complex = is_complex && channels == 1;
        let names = if is_complex { vec!["I".into(), "Q".into()] } else { Vec::new() };
        Self {
            size: columns.len() * number.size,
            columns,
            names,
            is_complex,
            sample_rate: None,
            middle: None,
        }
    }

    pub fn read(&self, input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
        let options = job.options;
        let picks = self.pick(options)?;
        let is_integer = matches!(picks.data.kind, Kind::Signed | Kind::Unsigned);
        let is_bus = job.summary.format == FileFormat::Npy
            && is_integer
            && options.width.is_some()
            && !options.has_levels();
        let is_channel = matches!(picks.data.kind, Kind::Bit(_))
            && picks.time.is_none()
            && !options.has_levels();
        if is_bus || is_channel {
            job.summary.width = options.width.filter(|_| is_bus);
            let width = job.summary.width;
            return through_recovery(job, self.sample_rate, sink, |job, sink| {
                // A gate on the stack is much faster than one behind a pointer.
                let mut gate = Gate::new(options);
                let outcome = self.read_words(input, &picks, width, options, &mut gate, sink);
                job.gate = gate;
                outcome
            });
        }
        ensure!(
            options.width.is_none() || options.lsb_first || options.swap_bytes,
            "--width does not apply to these samples; leave it out"
        );
        let scale = |number: Number| self.middle.map_or(number.scale(), Scale::About);
        let timebase = match picks.time {
            Some(_) if options.sample_rate.is_none() => {
                Timebase { rate: Some(1.0), sample_step: None }
            }
            _ => Timebase::of_samples(self.sample_rate, options),
        };
        let source = Source {
            data: scale(picks.data),
            clock: picks.clock.map_or(Scale::Bits, scale),
            timebase,
            lanes: 1,
            is_dump: false,
        };
        let mut q_part = match job.summary.format {
            FileFormat::Sigmf => QPart::Zero,
            _ => QPart::Weak { i_power: 0.0, q_power: 0.0 },
        };
        let outcome = through_levels(job, source, sink, |signal| {
            self.read_levels(input, &picks, &mut q_part, options, signal)
        });
        if matches!(q_part, QPart::Weak { i_power, q_power } if q_power > 0.25 * i_power) {
            sink.refuse();
            bail!("the signal {HAS_Q}");
        }
        outcome
    }

    fn pick(&self, options: &Options) -> Result<Picks> {
        let count = self.columns.len();
        let choices =
            |flag: &str| format!("each sample has {count} numbers; give {flag} 1 to {count}");
        let find = |flag: &str, column: &Option<Column>| match column {
            None => Ok(None),
            Some(Column::All) if count == 1 => Ok(Some(0)),
            Some(Column::Index(index)) if *index < count => Ok(Some(*index)),
            Some(Column::Name(name)) if !self.names.is_empty() => {
                let exact = self.names.iter().position(|known| known == name);
                let alike = || self.names.iter().position(|known| known.eq_ignore_ascii_case(name));
                exact.or_else(alike).map(Some).with_context(|| {
                    problem!([Pick(crate::read::Role::Data)], "no column is named {name:?}")
                })
            }
            Some(_) => bail!(choices(flag)),
        };
        let others = [
            find("--time", &options.time)?,
            find("--clock", &options.clock)?,
            find("--valid", &options.valid.first().map(|valid| valid.0.clone()))?,
        ];
        let mut rest = (0..count).filter(|&index| !others.contains(&Some(index)));
        let has_idle_q = self.is_complex && options.column.is_none() && others == [None; 3];
        let data = match (find("--column", &options.column)?, rest.next(), rest.next()) {
            (Some(data), ..) | (None, Some(data), None) => data,
            _ if has_idle_q => 0,
            _ => bail!(choices("--column")),
        };
        ensure!(
            !others.contains(&Some(data)),
            "--column names the same column as --time, --clock or --valid"
        );
        let [time, clock, valid] = others.map(|index| index.map(|index| self.columns[index]));
        let time = time.filter(|_| options.recovers_clock());
        Ok(Picks {
            data: self.columns[data],
            time,
            clock,
            valid,
            idle_q: has_idle_q.then(|| self.columns[1]),
        })
    }

    fn read_levels(
        &self,
        input: &mut dyn Read,
        picks: &Picks,
        q_part: &mut QPart,
        options: &Options,
        signal: &mut Signal,
    ) -> Result<()> {
        let (mut chunks, mut index) = (Chunks::new(self.size), 0);
        let (mut scratch, mut last_time) = (Vec::new(), f64::MIN);
        while let Some(chunk) = chunks.next(input)? {
            // Small steps keep the values in the cache.
            for mut frames in chunk.chunks(self.size * (16 << 10)) {
                let mut fault = None;
                let mut stop_at = |row: Option<usize>, cause: &'static str, frames: &mut &[u8]| {
                    row.inspect(|row| (*frames, fault) = (&frames[..row * self.size], Some(cause)));
                };
                if let Some(q) = picks.idle_q {
                    scratch.clear();
                    q.decode(frames, self.size, &mut scratch);
                    match q_part {
                        QPart::Zero => stop_at(
                            scratch.iter().position(|&value| value != 0.0),
                            HAS_Q,
                            &mut frames,
                        ),
                        QPart::Weak { i_power, q_power } => {
                            *q_power += power(&scratch);
                            scratch.clear();
                            picks.data.decode(frames, self.size, &mut scratch);
                            *i_power += power(&scratch);
                        }
                    }
                }
                if let Some(time) = picks.time {
                    scratch.clear();
                    time.decode(frames, self.size, &mut scratch);
                    let goes_back = |&time: &f64| {
                        !(std::mem::replace(&mut last_time, time)..1e30).contains(&time)
                    };
                    stop_at(
                        scratch.iter().position(goes_back),
                        "has a time that goes back; check --time",
                        &mut frames,
                    );
                }
                let rows = &mut signal.rows;
                picks.data.decode(frames, self.size, &mut rows.data);
                for (column, values) in
                    [(picks.time, &mut rows.time), (picks.clock, &mut rows.clock)]
                {
                    column.inspect(|column| column.decode(frames, self.size, values));
                }
                scratch.clear();
                picks.valid.inspect(|valid| valid.decode(frames, self.size, &mut scratch));
                rows.valid.extend(scratch.iter().map(|&value| options.is_high(value)));
                index += (frames.len() / self.size) as u64;
                if let Some(cause) = fault {
                    bail!("sample {index} {cause}");
                }
                signal.flush()?;
            }
        }
        ensure!(
            !chunks.has_rest(),
            "it ends within sample {index}; check --format, or give --bits"
        );
        Ok(())
    }

    /// Reads a logic channel, or with a width the integers of a bus.
    fn read_words(
        &self,
        input: &mut dyn Read,
        picks: &Picks,
        width: Option<usize>,
        options: &Options,
        gate: &mut Gate,
        sink: &mut Sink,
    ) -> Result<()> {
        ensure!(
            width.is_none_or(|width| width <= 8 * picks.data.size),
            "the integers have only {} bits; check --width",
            8 * picks.data.size
        );
        let (mut chunks, mut index) = (Chunks::new(self.size), 0u64);
        let [mut clocks, mut valids] = [Vec::new(), Vec::new()];
        while let Some(frames) = chunks.next(input)? {
            if let (Kind::Bit(bit), 1, false) = (picks.data.kind, self.size, options.is_gated()) {
                push_channel(frames, bit, sink)?;
                sink.flush()?;
                continue;
            }
            for (column, values) in [(picks.clock, &mut clocks), (picks.valid, &mut valids)] {
                values.clear();
                column.inspect(|column| column.decode(frames, self.size, values));
            }
            for (row, frame) in frames.chunks_exact(self.size).enumerate() {
                let logic = |values: &[f64]| values.get(row).map(|&value| value > 0.5);
                let data = || match picks.data.kind {
                    Kind::Bit(bit) => f64::from(frame[picks.data.offset] >> bit & 1),
                    _ => fingerprint(picks.data.integer(frame).to_le_bytes()),
                };
                if gate.passes(logic(&clocks), logic(&valids), index, data)? {
                    match (picks.data.kind, width.unwrap_or(1)) {
                        (Kind::Bit(bit), _) => {
                            sink.push(u32::from(frame[picks.data.offset] >> bit) & 1, 1)?
                        }
                        (_, width) => {
                            let word = picks.data.integer(frame);
                            ensure!(
                                word >> width == 0 || word >> (width - 1) == -1,
                                "sample {index}: {word} does not fit a word of {width} bits; check --width"
                            );
                            sink.push_word(&[word as u64 & (u64::MAX >> (64 - width))], width)?;
                        }
                    }
                }
                index += 1;
            }
            sink.flush()?;
        }
        ensure!(
            !chunks.has_rest(),
            "it ends within sample {index}; check --format, or give --bits"
        );
        gate.finish()
    }
}

const HAS_Q: &str = "has a Q part; give --column 1 for I or --column 2 for Q";

/// That of every fifth value, which tells as much.
fn power(values: &[f64]) -> f64 {
    values.iter().step_by(5).map(|value| value * value).filter(|square| square.is_finite()).sum()
}

/// Appends one bit of each byte.
fn push_channel(bytes: &[u8], bit: u8, sink: &mut Sink) -> Result<()> {
    const LOW_BITS: u64 = u64::from_ne_bytes([1; 8]);
    const COLLECT: u64 = 0x8040_2010_0804_0201;
    let steps = bytes.chunks_exact(32);
    let rest = steps.remainder();
    for step in steps {
        let eights = step
            .chunks_exact(8)
            .map(|eight| u64::from_le_bytes(eight.try_into().expect("the size is right")));
        let packed =
            eights.map(|eight| (((eight >> bit) & LOW_BITS).wrapping_mul(COLLECT) >> 56) as u32);
        sink.push(packed.fold(0, |word, byte| (word << 8) | byte), 32)?;
    }
    rest.iter().try_for_each(|byte| sink.push(u32::from(byte >> bit) & 1, 1))
}
