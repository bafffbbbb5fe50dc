//! Opens a capture, from a file or standard input, and runs the reader over it.

pub mod advice;
mod flags;
mod known;
mod readings;
#[cfg(test)]
mod tests;

use std::cell::{Cell, OnceCell};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use reader::{AtRest, Coding, Head, Options, Pace, Rate, Request, RunLengths, Summary};

use self::flags::Flags;
pub use self::readings::Reading;
use crate::file_format;
use crate::interrupt::{self, Source};
use crate::report::{self, Report};
use crate::{progress::Progress, recurrence};

/// A pipe that brings fewer bytes than this in this time counts as stalled, as a silent one does.
const TRICKLE: (u64, Duration) = (256 << 10, Duration::from_millis(500));
/// A longer idle lead-in would be slow to read again.
const MAX_IDLE_SIZE: u64 = 4 << 20;

pub struct Piece<'a> {
    pub packed: &'a [u8],
    pub bit_count: usize,
    /// The bits of each byte that a swapped PAM4 pair would have inverted.
    pub pair_mask: Option<u8>,
}

type Consumer<'a> = &'a mut dyn FnMut(Piece) -> Result<()>;

#[derive(Args)]
pub struct Input {
    /// The file to read; standard input if it is - or left out
    file: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    flags: Flags,
    #[arg(skip)]
    options: OnceCell<Options>,
}

pub struct Capture {
    pub summary: Summary,
    /// The first bytes, which can be read again in other ways.
    head: Head,
    runs: RunLengths,
    /// The pattern shows that a Gray-coded PAM4 pair is swapped.
    pub is_swapped: bool,
}

impl Input {
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != Path::new("-"))
    }

    pub fn options(&self) -> &Options {
        self.options.get_or_init(|| self.flags.options())
    }

    fn request<'a>(&'a self, pace: &'a dyn Pace) -> Request<'a> {
        let (path, options) = (self.path(), self.options());
        Request { path, options, pace, warn: &|_| {}, is_data: known::is_pattern }
    }

    /// The number of bits, if the flags or the size of a raw file tell it without reading.
    pub fn known_bit_count(&self) -> Option<u64> {
        self.options().bits.or_else(|| {
            // Only a plain file can be opened twice without loss.
            let is_plain = !self.options().recovers_clock() && self.options().uart.is_none();
            let path = self.path().filter(|path| path.is_file() && is_plain)?;
            let (mut file, request) = (File::open(path).ok()?, self.request(&AtRest));
            let format =
                file_format::raw(request.format(&request.read_head(&mut file).ok()?).ok()?)?;
            Some((file.metadata().ok()?.len() / format.size_for(8).ok()? as u64).saturating_mul(8))
        })
    }

    /// The head of the capture as it was read, then with the other bit order, then in other ways.
    pub fn readings(&self, capture: &Capture) -> Vec<Reading> {
        let choices = readings::all(self.options(), &capture.summary);
        readings::read(self.request(&AtRest), &capture.head, choices)
    }

    /// The head as it was read, and then in the ways that take more bits from each value.
    pub fn finer_readings(&self, capture: &Capture) -> Vec<Reading> {
        let choices = readings::finer(self.options(), &capture.summary);
        readings::read(self.request(&AtRest), &capture.head, choices)
    }

    /// The bits of the head, each at its index in the capture.
    pub fn first_bits(&self, capture: &Capture) -> Vec<bool> {
        let bits = Some(capture.summary.bit_count.min(readings::HEAD_BITS));
        let options = &Options { bits, ..self.options().clone() };
        let (mut head, mut bits) = (capture.head.with_idle(MAX_IDLE_SIZE), Vec::new());
        // The head may end anywhere, so an error only marks the end of the bits.
        let request = Request { options, ..self.request(&AtRest) };
        let _ = request.read(&mut head, &mut io::empty(), &mut |packed, bit_count| {
            bits.extend(recurrence::unpack(packed).take(bit_count));
            Ok(())
        });
        bits
    }

    /// What seems wrong with how the capture was read, for when no other reading of its head locks.
    pub fn suspicion(&self, capture: &Capture) -> Option<String> {
        capture.summary.doubt.as_ref().map(advice::sentence).or_else(|| {
            let count = capture.runs.samples_per_bit()?;
            Some(match self.options().recovers_clock() || self.options().clock.is_some() {
                false => format!("each bit seems to last about {count:.3} samples; give --samples-per-bit auto"),
                true => format!("each bit seems to be read {count:.1} times; check the clock, or give --samples-per-bit auto"),
            })
        })
    }

    /// Some wrong rates fit the edges of a distorted waveform as well as the right one.
    pub fn guessed_rate(&self, capture: &Capture) -> Option<String> {
        (self.options().guesses_rate() && capture.summary.rate.is_some()).then(|| {
            "the rate was guessed; if it is not the link's, give --bit-rate or --samples-per-bit a number"
                .into()
        })
    }

    /// A signal that is held back ends the capture, and is no error.
    pub fn read(&self, consumer: Consumer) -> Result<Capture> {
        let Some(path) = self.path() else {
            let is_meant = self.file.is_some() || !io::stdin().is_terminal();
            ensure!(is_meant, "give a file to read, or - to type the bits");
            return self.read_from(Source::standard_input()?, consumer).context("standard input");
        };
        let path = reader::dataset_path(path, self.options())?;
        let name = path.display();
        let source = Source::open(&path).with_context(|| format!("cannot open {name}"))?;
        self.read_from(source, consumer).with_context(|| name.to_string())
    }

    fn read_from(&self, source: Source, consumer: Consumer) -> Result<Capture> {
        let pipe = source.size.is_none().then(|| source.file.try_clone()).transpose()?;
        let pace = Arrivals { pipe, recent: (0, Instant::now()).into(), is_silent: false.into() };
        let progress = Progress::new(source.size);
        let mut source = Tracked { source, pace: &pace, progress, ended: false };
        let warn = &|problem: &_| report::remark(advice::sentence(problem));
        let request = Request { warn, ..self.request(&pace) };
        let mut head = request.read_head(&mut source)?;

        let format = request.format(&head)?;
        flags::refuse_unused(request.options, format)?;

        let is_gray = self.options().coding(format) == Some(Coding::Gray);
        let pair_mask = is_gray.then_some(if self.options().lsb_first { 0xaa } else { 0x55 });
        let mut runs = RunLengths::default();
        let summary = request.read(&mut head, &mut source, &mut |packed, bit_count| {
            runs.watch(packed, bit_count);
            consumer(Piece { packed, bit_count, pair_mask })
        })?;
        Ok(Capture { summary, head, runs, is_swapped: false })
    }
}

impl Capture {
    /// Shows what the reader assumed, so that no guess is silent.
    pub fn describe(&self, report: &mut Report) {
        let Summary { format, width, ref header, rate, ref thresholds, ref notes, .. } =
            self.summary;
        let words = width.map(|width| format!(", words of {width} bits"));
        report.row("read as", format_args!("{format}{}", words.unwrap_or_default()));
        match header {
            Some((1, line)) => report.row("header", line),
            Some((n, last)) => report.row("header", format!("{n} lines, ending with {last}")),
            None => {}
        }
        report.field("format", format.to_string());
        report.field("width", width);
        report.field("header_lines", header.as_ref().map_or(0, |header| header.0));
        if !thresholds.is_empty() {
            let shown: Vec<_> = thresholds.iter().map(|&level| significant(level, 4)).collect();
            report.row("threshold", shown.join(", "));
            report.field("thresholds", &thresholds[..]);
        }
        if let Some(Rate { samples_per_bit, bits_per_second }) = rate {
            let in_samples =
                samples_per_bit.map(|count| format!("{} samples per bit", significant(count, 6)));
            let in_time = bits_per_second.map(|rate| format!("{} bit/s", significant(rate, 6)));
            let shown: Vec<_> = in_time.into_iter().chain(in_samples).collect();
            let shown = if shown.is_empty() { "in no known unit".into() } else { shown.join(", ") };
            report.row("rate found", shown);
            report.field("samples_per_bit", samples_per_bit);
            report.field("bit_rate", bits_per_second);
        }
        if self.is_swapped {
            report.row("PAM4 pair", "swapped, which counts as inverted");
            report.field("pair_swapped", true);
        }
        if !notes.is_empty() {
            let notes: Vec<_> = notes.iter().map(advice::sentence).collect();
            notes.iter().for_each(|note| report.row("reading", note));
            report.field("reading_notes", &notes[..]);
        }
    }
}

/// Rounded to this many digits, with an exponent only if it is very large or small.
fn significant(value: f64, digit_count: usize) -> String {
    let rounded: f64 = format!("{value:.*e}", digit_count - 1).parse().unwrap_or(value);
    let is_plain = rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs());
    if is_plain { rounded.to_string() } else { format!("{rounded:e}") }
}

/// How a pipe's bytes arrive. A plain file never keeps the reader waiting.
struct Arrivals {
    pipe: Option<File>,
    /// The bytes that have come since this time.
    recent: Cell<(u64, Instant)>,
    /// Nothing has come since a wait ran out.
    is_silent: Cell<bool>,
}

impl Pace for Arrivals {
    fn is_live(&self) -> bool {
        self.pipe.is_some()
    }

    fn has_stalled(&self) -> bool {
        let Some(pipe) = &self.pipe else { return false };
        let (size, since) = self.recent.get();
        if since.elapsed() >= TRICKLE.1 {
            self.recent.set((0, Instant::now()));
            if size < TRICKLE.0 {
                return true;
            }
        }
        self.is_silent.set(self.is_silent.get() || interrupt::stays_silent(pipe));
        self.is_silent.get()
    }

    fn is_interrupted(&self) -> bool {
        interrupt::is_signalled()
    }
}

struct Tracked<'a> {
    source: Source,
    pace: &'a Arrivals,
    progress: Progress,
    /// A terminal reports its end only once.
    ended: bool,
}

impl Read for Tracked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ended || buffer.is_empty() {
            return Ok(0);
        }
        let size = self.source.read(buffer)?;
        self.ended = size == 0;
        self.progress.advance(size as u64);
        let (recent, since) = self.pace.recent.get();
        self.pace.recent.set((recent + size as u64, since));
        self.pace.is_silent.set(false);
        Ok(size)
    }
}
