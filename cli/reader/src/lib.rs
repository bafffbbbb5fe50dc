//! Reads any capture or pattern file as a stream of bits, in bounded memory.
//!
//! The head of the input decides how it is read. The rest must then keep to that form: whatever
//! does not is an error that names the place and the option that settles it.
//!
//! | stage | from | to | a scope's CSV file, for example |
//! |---|---|---|---|
//! | `text` | bytes | UTF-8 without comments | `time,volts` `0,0.1` `1e-9,3.2` ... |
//! | `container` | text or bytes | columns of values | 0.1 3.2 3.3 3.3 3.2 3.3 3.1 0.2 0.0 0.1 |
//! | `levels` | values | levels | 0 1 1 1 1 1 1 0 0 0 |
//! | `bits` | levels or words | packed bits | 1 1 0 |
//!
//! A container whose values are bits or words already hands them straight to the last stage.

#[macro_use]
mod problem;

mod bits;
mod container;
mod detect;
mod format;
mod head;
mod levels;
mod options;
mod signature;
mod summary;
mod text;

use std::{cell::Cell, io::Read, path::Path};

use anyhow::{Result, ensure};

pub use self::bits::RunLengths;
use self::bits::{Gate, Sink, through_edges};
pub use self::container::{capture_paths, dataset_path};
pub use self::format::{FileFormat, MAX_WIDTH, WordNote, extension, parse_width, reverse_words};
pub use self::head::Head;
pub use self::options::{ClockEdge, Coding, Column, Framing, Options, SamplesPerBit, Threshold};
pub use self::problem::{Cure, Problem, Role};
pub use self::summary::{Rate, Summary};
pub use self::text::value::hertz;

const NO_BITS: &str = "there are no bits in it";
const NO_LEVEL: &str = "a part of a bus is bits, and no level";
const ONE_LINE: &str = "a UART has one line with two levels";
/// A pipe's format is trusted once this many bits have been read in it.
const TRIAL_BITS: u64 = 128;

/// Takes bits packed MSB first, and their count. Only the last call can end within a byte.
pub type Consumer<'a> = &'a mut dyn FnMut(&[u8], usize) -> Result<()>;

/// How the input arrives. The defaults are those of a file.
pub trait Pace {
    fn is_live(&self) -> bool {
        false
    }

    /// Whether more input is so slow in coming that stages should make do with what they hold.
    fn has_stalled(&self) -> bool {
        false
    }

    /// Whether the user has ended the capture, so that a failed read is no fault.
    fn is_interrupted(&self) -> bool {
        false
    }
}

/// The pace of an input that is all there.
pub struct AtRest;

impl Pace for AtRest {}

/// What to read, and how.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Gives the extension, and the place of any files that belong with this one.
    pub path: Option<&'a Path>,
    pub options: &'a Options,
    pub pace: &'a dyn Pace,
    /// Hears at once of what is likely a mistake, though the reading goes on.
    pub warn: &'a dyn Fn(&Problem),
    /// Whether packed bits are known to be data from the first on. It settles a start that looks
    /// like a foreign file's, or that a UART could frame in two ways.
    pub is_data: fn(&[u8]) -> bool,
}

/// What every stage may ask, and where it notes what it assumed.
struct Job<'a> {
    head: &'a [u8],
    path: Option<&'a Path>,
    options: &'a Options,
    has_stalled: &'a dyn Fn() -> bool,
    warn: &'a dyn Fn(&Problem),
    is_data: fn(&[u8]) -> bool,
    /// A stage with a gate of its own leaves it here, whatever its outcome.
    gate: Gate,
    /// The bits of each sample that passes it, unless they are a word, and how many bits count.
    sample_bits: usize,
    bit_limit: u64,
    summary: Summary,
}

impl Job<'_> {
    fn warn(&mut self, problem: Problem) {
        (self.warn)(&problem);
        self.summary.notes.push(problem);
    }

    /// The bits above a stated width were more than zeros or a sign.
    fn warn_of_upper_bits(&mut self) {
        let bits = self.options.width.unwrap_or(0);
        self.warn(problem!([], "the words hold more than their low {bits} bits; that is not read"));
    }
}

impl Request<'_> {
    /// The first bytes of an input, from which its format is told.
    pub fn read_head(self, input: &mut dyn Read) -> Result<Head> {
        let stated = self.options.format.or_else(|| detect::by_name(&extension(self.path)));
        let mut head = Head::default();
        if !(self.pace.is_live() && stated.is_some_and(FileFormat::is_bare_samples)) {
            let is_enough = |head: &Head| self.pace.has_stalled() && self.is_safe(head, stated);
            let idle =
                head::IdleRule::new(self.pace.is_live(), stated.is_some(), self.options.bits);
            match head.gather(input, idle, is_enough) {
                Err(_) if self.pace.is_interrupted() => {}
                outcome => outcome?,
            }
        }
        Ok(head)
    }

    /// Whether more input is unlikely to change how these bytes are read.
    fn is_safe(self, head: &Head, stated: Option<FileFormat>) -> bool {
        let summary = Self { warn: &|_| {}, ..self }.try_head(head, TRIAL_BITS, &mut |_, _| Ok(()));
        summary.is_ok_and(|summary| {
            stated.is_some() || detect::is_settled(&head.bytes, summary.format)
        })
    }

    /// Reads up to `most` bits of the head alone, without its idle blocks.
    pub fn try_head(self, head: &Head, most: u64, consumer: Consumer) -> Result<Summary> {
        let bits = Some(self.options.bits.map_or(most, |bits| bits.min(most)));
        let options = &Options { bits, ..self.options.clone() };
        let trial = Request { options, pace: &AtRest, ..self };
        trial.read(&mut head.without_idle(), &mut &[][..], consumer)
    }

    /// The format, except that text may yet turn out to be hex.
    pub fn format(self, head: &Head) -> Result<FileFormat> {
        let detect = || detect::format(&head.bytes, &extension(self.path), self.is_data);
        self.options.format.map_or_else(detect, Ok)
    }

    /// Reads `head` and then `rest`. A head that is short grows by the bytes that follow it.
    pub fn read(self, head: &mut Head, rest: &mut dyn Read, consumer: Consumer) -> Result<Summary> {
        let Self { path, options, pace, warn, is_data } = self;
        let format = self.format(head)?;
        let is_empty = head.bytes.is_empty() && !format.is_bare_samples();
        ensure!(!is_empty || pace.is_interrupted(), NO_BITS);

        let is_past_head = Cell::new(false);
        let mut input = head.replay(rest, &is_past_head);
        let mut job = Job {
            head: &head.bytes,
            path,
            options,
            has_stalled: &|| is_past_head.get() && pace.has_stalled(),
            warn,
            is_data,
            gate: Gate::new(options),
            sample_bits: 1,
            bit_limit: options.bits.unwrap_or(u64::MAX),
            summary: Summary { format, ..Summary::default() },
        };
        let mut sink = Sink::new(options.word_order(), options.bits, consumer).heeding(pace);
        let mut container = |job: &mut Job, sink: &mut Sink| container::read(&mut input, job, sink);
        let outcome = match options.uart.is_some() && !options.recovers_clock() {
            true => through_edges(&mut job, None, &mut sink, container),
            false => container(&mut job, &mut sink),
        };

        let mut summary = job.summary;
        let unit = match format {
            FileFormat::Vcd => "time",
            FileFormat::Text | FileFormat::Hex | FileFormat::Readmemh => "line",
            _ => "sample",
        };
        // The container reads on past the bits asked for, where nothing can be at fault.
        let sample_limit = job.bit_limit.div_ceil(summary.width.unwrap_or(job.sample_bits) as u64);
        summary.faults.extend(job.gate.watch.finish(unit, sample_limit));
        summary.lsb_first = sink.order().lsb_first;
        summary.bit_count = sink.finish(outcome, pace.is_interrupted())?;
        let sequel = input.sequel;
        head.bytes.extend(sequel);
        Ok(summary)
    }
}

/// A stage that can hand on what it holds. It is asked to before each wait for input.
trait Flush {
    fn flush(&mut self) -> Result<()>;
}

impl Flush for () {
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

/// A piece of the input for a message: short, quoted, and with control characters escaped.
fn quoted(text: impl AsRef<[u8]>) -> String {
    const SHOWN: usize = 24;
    let text = String::from_utf8_lossy(text.as_ref());
    let shown: String = text.chars().take(SHOWN).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "..." } else { "" })
}
