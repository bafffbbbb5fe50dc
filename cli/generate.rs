//! `crseq generate`: streams the pattern through a writer to its output.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use crseq::{Generator, Period};
use indicatif::BinaryBytes;
use reader::{FileFormat, WordNote};

use crate::injection::{self, Injection};
use crate::pattern::{self, Choice, Pattern};
use crate::progress::Progress;
use crate::report::{self, ignore_closed_pipe};
use crate::typed_bits::TypedBits;
use crate::write::{
    Writer, sigmf,
    waveform::{self, Shape, Waveform},
};
use crate::{count, file_format, interrupt, memory, output::Output};

/// A longer period is written only on request, since it fills disks.
const MAX_IMPLIED_ORDER: u32 = 35;
const MAX_PTRN_BITS: u64 = 32 << 20;
/// Packed bytes made at a time by one thread: few enough to stay in its cache.
const BATCH_SIZE: usize = 256 << 10;
/// Packed bytes made at a time by each of several threads: enough to repay their start.
const PARALLEL_BATCH_SIZE: usize = 32 << 20;
const MAX_THREADS: usize = 32;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// The position of the first bit, modulo the period [default: 0]
    #[arg(long, value_name = "POSITION", value_parser = count::parse)]
    start: Option<u64>,
    /// Start with these ORDER bits, before --invert; unlike --start, this works at every order
    #[arg(long, value_name = "BITS", value_parser = TypedBits::parse, conflicts_with = "start")]
    window: Option<TypedBits>,
    /// The number of bits, such as 4096, 2^20 or 1e6 [default: one period]
    #[arg(long, value_name = "COUNT", value_parser = count::parse_nonzero)]
    bits: Option<u64>,
    /// Invert every bit
    #[arg(long)]
    invert: bool,
    /// Make each bit wrong with this chance, such as 1e-6, and say how many were
    #[arg(long, value_name = "RATE", value_parser = injection::parse_rate)]
    error_rate: Option<f64>,
    /// Chooses which bits are wrong [default: 0]
    #[arg(long, value_name = "NUMBER", value_parser = count::parse, requires = "error_rate")]
    seed: Option<u64>,
    /// The most threads to use; 0 is one for each core
    #[arg(long, value_name = "COUNT", default_value_t = 1)]
    threads: usize,
    /// The file to write; standard output if it is - or left out
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: from the file's extension; else text on a terminal, and packed-msb elsewhere]
    #[arg(short, long, ignore_case = true, value_parser = file_format::parser(file_format::is_written))]
    format: Option<FileFormat>,
    /// Bits in a word of readmemh, coe or mif [default: 32], or in a line of text [default: 64]
    #[arg(long, value_name = "BITS", value_parser = reader::parse_width)]
    width: Option<usize>,
    /// Put the first bit of each word in its least significant place (readmemh, coe, mif)
    #[arg(long)]
    lsb_first: bool,
    #[command(flatten)]
    shape: Shape,
    /// The sample rate to record, such as 1e6 (sigmf)
    #[arg(long, value_name = "HERTZ", value_parser = sigmf::parse_sample_rate)]
    sample_rate: Option<f64>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let pattern = arguments.choice.pattern()?;
    let mut generator = arguments.generator(&pattern)?;
    let path = arguments.output.as_deref().filter(|&path| path != Path::new("-"));
    let extension = reader::extension(path);
    let mut format = arguments.format(&extension)?;
    // Before the output is opened, so that a bad level touches no file.
    let mut waveform = arguments.shape.waveform(format, arguments.bits)?;
    let name = path.map_or("standard output".into(), Path::to_string_lossy);
    let cannot_write = || format!("cannot write {name}");

    // SigMF is a pair of files under either's name, and an archive under any other.
    let is_pair = format == FileFormat::Sigmf && extension.starts_with("sigmf-");
    let pair = path.filter(|_| is_pair);
    let create = |extension| pair.map(|path| Output::create(&path.with_extension(extension)));
    let mut metadata = create("sigmf-meta").transpose().with_context(cannot_write)?;
    let output = create("sigmf-data").or_else(|| path.map(Output::create));
    let mut output = output.unwrap_or_else(Output::standard).with_context(cannot_write)?;
    if output.is_terminal() && !file_format::is_printable(format) {
        if arguments.format.is_some() {
            report::remark(format_args!("{format} is binary, so the terminal gets text; give -o"));
        }
        format = FileFormat::Text;
        waveform = arguments.shape.waveform(format, arguments.bits)?;
    } else {
        arguments.refuse_unused_flags(format)?;
    }

    let width = arguments.width.unwrap_or(match format {
        FileFormat::Text if extension == "csv" => 1,
        FileFormat::Text => 64,
        _ => 32,
    });
    let bit_count = arguments.bit_count(&generator, format, width, waveform.as_ref())?;
    let seed = arguments.seed.unwrap_or(0);
    let mut injection = arguments.error_rate.map(|rate| Injection::new(rate, seed, bit_count));
    let origin = arguments.origin(&pattern, bit_count, injection.as_ref());
    let note = WordNote { width, bit_count, lsb_first: arguments.lsb_first };
    let mut writer = Writer::new(format, note, waveform, pattern.kind(), &origin)?;
    if format == FileFormat::Sigmf {
        let repeats = arguments.shape.samples_per_bit.map_or(1, u64::from);
        let text =
            sigmf::metadata(pattern.kind(), &origin, (writer.unit, repeats), arguments.sample_rate);
        let samples = writer.bit_count / writer.unit * repeats;
        match &mut metadata {
            Some(file) => file.write_all(text.as_bytes()).with_context(cannot_write)?,
            None => (writer.head, writer.tail) = sigmf::archive_frame(path, &text, samples)?,
        }
    }
    // A .ptrn file states its length, so the rest of its last byte is never played.
    if writer.bit_count > bit_count && format != FileFormat::Ptrn {
        let seamless = seamless_length(generator.period(), writer.unit)
            .map(|length| format!("; {length} bits would loop without a seam"));
        report::remark(format_args!(
            "{bit_count} bits do not fill the last {}, so the pattern runs on to {} bits{}",
            if format.has_words() { "word" } else { "byte or symbol" },
            writer.bit_count,
            seamless.unwrap_or_default()
        ));
    }
    if format == FileFormat::Ptrn && bit_count > MAX_PTRN_BITS {
        report::remark(format!("an N4903B holds at most 32 Mbit, which is {MAX_PTRN_BITS} bits"));
    }
    let streamed =
        stream(&mut generator, arguments.threads, &mut injection, &mut writer, &mut output);
    let committed = streamed
        .and_then(|()| Output::commit_if([output].into_iter().chain(metadata), interrupt::check));
    if let (Ok(()), Some(Injection { error_count, .. })) = (&committed, injection) {
        let unit = if error_count == 1 { "error" } else { "errors" };
        report::remark(format_args!("put {error_count} {unit} in {bit_count} bits"));
    }
    ignore_closed_pipe(committed).with_context(cannot_write)
}

/// The fewest bits that are whole periods and whole units, if `--bits` can ask for them.
fn seamless_length(period: Period, unit: u64) -> Option<u64> {
    let period = period.bits()?;
    (1..=unit).map_while(|count| period.checked_mul(count)).find(|length| length % unit == 0)
}

fn stream(
    generator: &mut Generator,
    threads: usize,
    injection: &mut Option<Injection>,
    writer: &mut Writer,
    output: &mut Output,
) -> io::Result<()> {
    let cores = thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS);
    let threads = if threads == 0 { cores } else { threads.min(cores) };
    // Where the library cannot share the work out, a large batch would only delay an interrupt.
    let can_share = generator.rule().has_quick_seek(generator.order());
    let threads = if can_share { threads } else { 1 };
    let batch_size = if threads == 1 { BATCH_SIZE } else { threads * PARALLEL_BATCH_SIZE };
    let mut remaining = writer.bit_count;
    let batch_size = remaining.div_ceil(8).min(batch_size as u64) as usize;
    let mut batch =
        memory::buffer(writer.piece_size, batch_size.next_multiple_of(writer.piece_size));
    let batch_size = batch.len() as u64;
    let mut progress =
        if output.is_terminal() { Progress::hidden() } else { Progress::new(Some(remaining)) };

    output.write_all(&writer.head)?;
    while remaining > 0 {
        let batch = &mut batch[..batch_size.min(remaining.div_ceil(8)) as usize];
        generator.fill_parallel(threads as u32, batch);
        for piece in batch.chunks_mut(writer.piece_size) {
            interrupt::check()?;
            let bit_count = remaining.min(8 * piece.len() as u64);
            injection.iter_mut().for_each(|injection| injection.apply(piece));
            output.write_all(writer.encode(piece, bit_count as usize))?;
            remaining -= bit_count;
            progress.advance(bit_count);
        }
    }
    output.write_all(&writer.tail)
}

impl Arguments {
    fn generator(&self, pattern: &Pattern) -> Result<Generator> {
        let mut generator = pattern.generator()?;
        if let Some(start @ 1..) = self.start {
            generator.seek(start).map_err(pattern::explain)?;
        }
        if let Some(TypedBits { packed, count, .. }) = &self.window {
            let order = pattern.order;
            ensure!(*count == order as usize, "--window needs {order} bits, and has {count}");
            generator.set_window(packed).context("--window")?;
        }
        generator.set_inverted(self.invert);
        Ok(generator)
    }

    fn format(&self, extension: &str) -> Result<FileFormat> {
        let named = FileFormat::from_extension(extension).filter(|&it| file_format::is_written(it));
        let unnamed = extension.is_empty().then_some(FileFormat::PackedMsb);
        self.format.or(named).or(unnamed).with_context(|| {
            format!("the extension {extension:?} names no format; give --format (see --help)")
        })
    }

    fn refuse_unused_flags(&self, format: FileFormat) -> Result<()> {
        let has_samples = waveform::usual_levels(format).is_some();
        let has_levels = has_samples && format != FileFormat::Ascii;
        let flags = [
            ("--width", self.width.is_some(), format.has_words() || format == FileFormat::Text),
            ("--lsb-first", self.lsb_first, format.has_words()),
            ("--levels", self.shape.levels.is_some(), has_levels),
            ("--samples-per-bit", self.shape.samples_per_bit.is_some(), has_samples),
            ("--sample-rate", self.sample_rate.is_some(), format == FileFormat::Sigmf),
        ];
        file_format::refuse_unused_flags(format, &flags)
    }

    fn bit_count(
        &self,
        generator: &Generator,
        format: FileFormat,
        width: usize,
        waveform: Option<&Waveform>,
    ) -> Result<u64> {
        let (order, period) = (generator.order(), generator.period());
        if let Some(bit_count) = self.bits.or(period.bits().filter(|_| order <= MAX_IMPLIED_ORDER))
        {
            return Ok(bit_count);
        }
        let log_size =
            f64::from(order) + Writer::bytes_per_bit(format, width, waveform, order).log2();
        let size = match log_size < 64.0 {
            true => BinaryBytes(log_size.exp2() as u64).to_string(),
            false => format!("about 2^{log_size:.0} bytes"),
        };
        let typed = period.to_string().replace(' ', "");
        let whole = period.bits().map_or(String::new(), |_| format!(", or --bits {typed} for all"));
        bail!(
            "a period of order {order} is {period} bits, which is {size} as {format}; give --bits \
             and a count{whole}"
        )
    }

    /// The command that makes the same bits. Its parts are validated, so it is safe in a comment.
    fn origin(&self, pattern: &Pattern, bit_count: u64, injection: Option<&Injection>) -> String {
        let mut command = format!("crseq generate {pattern} --bits {bit_count}");
        command.extend(self.start.map(|start| format!(" --start {start}")));
        command.extend(self.window.as_ref().map(|window| format!(" --window {window}")));
        command.extend(self.invert.then_some(" --invert"));
        command.extend(injection.map(|injection| format!(" {injection}")));
        command + &self.shape.to_string()
    }
}
