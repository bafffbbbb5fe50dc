//! Value change dumps: the changes of many signals, grouped by time.
//!
//! In a simulator, a register changes at the very time of the clock edge that loads it. So the
//! data at an edge is its value from before that time, as a flip-flop would see it.

mod dialect;
mod header;
mod twins;

use std::io::{self, Read};

use anyhow::{Result, anyhow, bail, ensure};
use vcd::{Command, ParseError, Value};

use self::{dialect::Dialect, header::Header, twins::Twins};
use crate::{
    file_format::MAX_WIDTH,
    read::{
        Flush, Job,
        bits::{Gate, Sink, fingerprint},
        levels::{Scale, Signal, Source, through_levels},
        text::{Filtered, decode, decode_head, locate},
    },
};

type Parser<'a> = vcd::Parser<Filtered<Box<dyn Read + 'a>, Dialect>>;

/// The signals at one time.
#[derive(Clone, Default)]
struct State {
    /// Lowest limb first.
    limbs: Vec<u64>,
    /// The data as a number; None while any of it is unknown.
    number: Option<f64>,
    clock: Option<bool>,
    valid: Option<bool>,
}

/// Takes the data: at each edge of the clock, or else at each change and at the end.
trait Samples: Flush {
    fn push(&mut self, data: &State, number: f64, time: Option<f64>, line: u64) -> Result<()>;
}

impl Samples for Sink<'_> {
    fn push(&mut self, data: &State, _: f64, _: Option<f64>, _: u64) -> Result<()> {
        self.push_word(&data.limbs, self.order().width.unwrap_or(1))
    }
}

impl Samples for Signal<'_, '_> {
    fn push(&mut self, _: &State, number: f64, time: Option<f64>, line: u64) -> Result<()> {
        self.rows.data.push(number);
        self.rows.time.extend(time);
        self.rows.lines.push(line);
        Ok(())
    }
}

pub(super) fn read(input: &mut dyn Read, job: &mut Job, sink: &mut Sink) -> Result<()> {
    let options = job.options;
    let text: Box<dyn Read> = Box::new(decode(job.head, input, options));
    let mut parser = Parser::new(Filtered::new(text, Dialect::default()));
    let (header, twins) =
        header::read(&mut parser, options, &decode_head(&job.head[..job.head.len().min(4096)]))?;
    let data = &header.data;
    ensure!(
        options.clock.is_some() || options.recovers_clock(),
        "a VCD file lists only changes; give --clock, --bit-rate, or --samples-per-bit auto"
    );
    ensure!(
        options.clock.is_some() || options.valid.is_empty(),
        "--valid needs --clock in a VCD file"
    );
    ensure!(
        data.is_real || (1..=MAX_WIDTH).contains(&data.width),
        "a bus has 1 to {MAX_WIDTH} bits"
    );
    job.summary.notes.push(format!("the data is {}", data.path));

    let mut reader = Reader {
        parser,
        header: &header,
        twins,
        gate: Gate::new(options),
        unknown_count: 0,
        has_data: false,
    };
    let is_bus = data.width > 1 && !data.is_real && !options.has_levels();
    reader.gate.watch.is_measured = !is_bus;
    let outcome = if is_bus {
        ensure!(
            options.clock.is_some(),
            "{:?} is a bus; give --clock, or --pam4 for symbols",
            data.path
        );
        sink.set_width(data.width)?;
        job.summary.width = Some(data.width);
        reader.read_changes(sink)
    } else {
        ensure!(
            options.width.is_none_or(|width| width == 1) || options.lsb_first || options.swap_bytes,
            "{:?} is no bus; leave out --width",
            data.path
        );
        let scale = if data.is_real { Scale::Free } else { Scale::Bits };
        let source = Source {
            data: scale,
            clock: Scale::Bits,
            timebase: header.timebase,
            lanes: 1,
            is_dump: true,
        };
        through_levels(job, source, sink, |signal| reader.read_changes(signal))
    };
    job.gate = reader.gate;
    if reader.unknown_count > 0 && options.clock.is_some() {
        let count = reader.unknown_count;
        job.summary.notes.push(format!(
            "the data is unknown (x or z) at the first {count} of the clock's edges"
        ));
    }
    outcome
}

#[inline]
fn next_command(parser: &mut Parser) -> Result<Option<Command>> {
    parser.reader().filter.command_size = 0;
    parser.next().transpose().map_err(explain)
}

#[cold]
fn explain(error: io::Error) -> anyhow::Error {
    let cure = "check --format, or stop before it with --bits";
    match error.get_ref().and_then(|cause| cause.downcast_ref::<ParseError>()) {
        Some(cause) => anyhow!("line {}: this is not VCD ({}); {cure}", cause.line(), cause.kind()),
        None if error.kind() == io::ErrorKind::UnexpectedEof => {
            anyhow!("the VCD file is cut short; {cure}")
        }
        None => error.into(),
    }
}

struct Reader<'a> {
    parser: Parser<'a>,
    header: &'a Header,
    twins: Vec<Twins>,
    gate: Gate,
    /// The samples before the data was first driven.
    unknown_count: u64,
    has_data: bool,
}

impl Reader<'_> {
    fn read_changes(&mut self, samples: &mut impl Samples) -> Result<()> {
        let Header { data, clock, valid, .. } = self.header;
        let [clock, valid] = [clock, valid].map(|signal| signal.as_ref().map(|signal| signal.code));
        let mut now = State { limbs: vec![0; data.width.div_ceil(64)], ..State::default() };
        let (mut before, mut time, mut line) = (now.clone(), 0, 0);
        loop {
            // Each line ends in a byte that the parser may or may not have taken.
            if self.parser.reader().ready().len() <= 1 {
                samples.flush()?;
            }
            let command = next_command(&mut self.parser)?;
            let (code, lowest) = match &command {
                Some(Command::ChangeScalar(code, value)) => (*code, Some(*value)),
                Some(Command::ChangeVector(code, vector)) => (*code, vector.get(vector.len() - 1)),
                Some(Command::ChangeReal(code, _)) => (*code, None),
                Some(Command::Timestamp(next)) if *next == time => continue,
                Some(Command::Timestamp(_)) | None => {
                    self.twins.iter().try_for_each(|twins| twins.ensure_alike(time))?;
                    self.settle(&before, &now, time, line, command.is_none(), samples)?;
                    let Some(Command::Timestamp(next)) = command else { return self.gate.finish() };
                    ensure!(
                        next > time,
                        "line {}: the time goes back, to {next}; stop before it with --bits",
                        self.parser.line()
                    );
                    before.limbs.copy_from_slice(&now.limbs);
                    (before.number, before.valid, time) = (now.number, now.valid, next);
                    continue;
                }
                Some(_) => continue,
            };
            if let Some(change) = &command {
                self.twins.iter_mut().for_each(|twins| twins.note(code, change));
            }
            if code == data.code {
                line = self.parser.line();
                match command {
                    Some(Command::ChangeVector(_, vector)) => {
                        now.set(vector.iter(), vector.len(), data.width)
                    }
                    Some(Command::ChangeReal(_, number)) if data.is_real => {
                        now.number = Some(number).filter(|number| number.is_finite());
                        Ok(())
                    }
                    _ => now.set([lowest.unwrap_or(Value::X)].into_iter(), 1, data.width),
                }
                .map_err(|error| locate(line, error))?;
            } else if Some(code) == clock {
                now.clock = lowest.and_then(logic);
            }
            if Some(code) == valid {
                now.valid = lowest.and_then(logic);
            }
        }
    }

    /// Takes the signals once all changes at one time are known. `line` has the data's last change.
    #[inline]
    fn settle(
        &mut self,
        before: &State,
        now: &State,
        time: u64,
        line: u64,
        is_last: bool,
        samples: &mut impl Samples,
    ) -> Result<()> {
        let is_clocked = self.header.clock.is_some();
        let seen = if is_clocked && !self.header.is_sampled { before } else { now };
        let is_measured = self.gate.watch.is_measured;
        let data = || match seen.number {
            Some(_) if !is_measured => {
                fingerprint(seen.limbs.iter().flat_map(|limb| limb.to_le_bytes()))
            }
            number => number.unwrap_or(f64::NAN),
        };
        let counts = match is_clocked {
            true => self
                .gate
                .passes(now.clock, seen.valid, time, data)
                .map_err(|error| anyhow!("time {time}: {error}"))?,
            false => now.number != before.number || is_last,
        };
        match seen.number {
            _ if !counts => {}
            Some(number) => {
                self.has_data = true;
                samples.push(seen, number, (!is_clocked).then_some(time as f64), line)?;
            }
            None if !self.has_data => {
                self.unknown_count += 1;
                self.gate.watch.sample_count = 0;
            }
            None => {
                if let Some(number) = before.number.filter(|_| !is_clocked) {
                    samples.push(before, number, Some(time as f64), line)?;
                }
                bail!("time {time}: the data is unknown (x or z); stop before it with --bits");
            }
        }
        Ok(())
    }
}

fn logic(value: Value) -> Option<bool> {
    match value {
        Value::V0 => Some(false),
        Value::V1 => Some(true),
        Value::X | Value::Z => None,
    }
}

impl State {
    /// Takes `count` digits, the top one first. Those that are left out above them are zeros.
    #[inline]
    fn set(
        &mut self,
        digits: impl Iterator<Item = Value>,
        count: usize,
        width: usize,
    ) -> Result<()> {
        ensure!(count <= width, "the value has {count} bits, and its signal only {width}");
        self.limbs.fill(0);
        let mut is_known = true;
        for (digit, place) in digits.zip((0..count).rev()) {
            is_known &= logic(digit).is_some();
            self.limbs[place / 64] |= u64::from(digit == Value::V1) << (place % 64);
        }
        self.number = is_known.then_some(self.limbs[0] as f64);
        Ok(())
    }
}
