//! The flags that say how to read a file, and the formats to which each applies.

use anyhow::{Result, ensure};
use clap::{Args, builder::PossibleValue};
use reader::hertz;
use reader::{ClockEdge, Coding, Column, FileFormat, Framing, Options, SamplesPerBit, Threshold};

use crate::count;
use crate::file_format::{self, choice};

pub const CODINGS: [(Coding, &str, &str); 2] = [
    (Coding::Gray, "gray", "From the lowest level up: 00, 01, 11, 10"),
    (Coding::Binary, "binary", "From the lowest level up: 00, 01, 10, 11"),
];
pub const EDGES: [(ClockEdge, &str); 3] =
    [(ClockEdge::Rising, "rising"), (ClockEdge::Falling, "falling"), (ClockEdge::Both, "both")];
const WAVEFORMS: &str = "Reading waveforms";

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading")]
pub struct Flags {
    /// The file's format [default: from its extension and contents]
    #[arg(short, long, ignore_case = true, value_parser = file_format::parser(|_| true))]
    format: Option<FileFormat>,
    /// Read only the first COUNT bits
    #[arg(long, value_name = "COUNT", value_parser = count::parse_nonzero)]
    bits: Option<u64>,
    /// Bits in a memory word or on a bus; of a wider integer, the low ones
    #[arg(long, value_name = "BITS", value_parser = reader::parse_width)]
    width: Option<usize>,
    /// The radix of the words: 2, 8, 10 or 16 [default: as the file or its digits say, or 16]
    #[arg(long, value_parser = parse_radix)]
    radix: Option<u32>,
    /// The first bit of each word, or of each byte, is its least significant
    #[arg(long)]
    lsb_first: bool,
    /// Reverse the order of the bytes in each word
    #[arg(long)]
    swap_bytes: bool,
    /// The column, channel or signal to read: a number from 1, a name (name:2 if it is a number),
    /// a part of a bus such as rx[7:0], A,B,C for a word of several, or "all" for row by row
    #[arg(long)]
    column: Option<Column>,
    /// Pass over this many lines at the top
    #[arg(long, value_name = "LINES")]
    skip_lines: Option<u64>,
    /// Read these characters as spaces
    #[arg(long, value_name = "CHARACTERS", allow_hyphen_values = true)]
    ignore: Option<String>,

    /// Values above LEVEL are ones; "auto" finds it, and PAM4 takes three, as in -2,0,2
    #[arg(long, value_name = "LEVEL", allow_hyphen_values = true, value_parser = parse_threshold)]
    #[arg(help_heading = WAVEFORMS)]
    threshold: Option<Threshold>,
    /// Read two bits from each of four symbols or measured levels
    #[arg(long, value_name = "CODING", ignore_case = true, help_heading = WAVEFORMS)]
    #[arg(value_parser = choice(CODINGS.map(|(it, name, help)| (it, PossibleValue::new(name).help(help)))))]
    pam4: Option<Coding>,
    /// Recover the clock of a capture with about X samples for each bit, or "auto"
    #[arg(long, value_name = "X", value_parser = parse_samples_per_bit, help_heading = WAVEFORMS)]
    #[arg(conflicts_with_all = ["bit_rate", "clock"])]
    samples_per_bit: Option<SamplesPerBit>,
    /// Recover a clock of about this rate, from a file with a sample rate or times
    #[arg(long, value_name = "HERTZ", value_parser = parse_rate, help_heading = WAVEFORMS)]
    #[arg(conflicts_with = "clock")]
    bit_rate: Option<f64>,
    /// The sample rate, where the file does not say
    #[arg(long, value_name = "HERTZ", value_parser = parse_rate, help_heading = WAVEFORMS)]
    sample_rate: Option<f64>,
    /// The column with the time of each row, as in a list of edges
    #[arg(long, value_name = "COLUMN", help_heading = WAVEFORMS)]
    time: Option<Column>,
    /// Take the data at each edge of this column or signal
    #[arg(long, value_name = "COLUMN", help_heading = WAVEFORMS)]
    clock: Option<Column>,
    /// The edge of the clock [default: rising]
    #[arg(long, requires = "clock", ignore_case = true, help_heading = WAVEFORMS)]
    #[arg(value_parser = choice(EDGES.map(|(edge, name)| (edge, name.into()))))]
    edge: Option<ClockEdge>,
    /// Keep only the rows in which this column or signal is high; may be given several times
    #[arg(long, value_name = "COLUMN", help_heading = WAVEFORMS)]
    valid: Vec<Column>,
    /// The same for a signal that must be low, such as a chip select
    #[arg(long, value_name = "COLUMN", help_heading = WAVEFORMS)]
    valid_low: Vec<Column>,
    /// Take the data bits out of a UART's frames, such as 8N1 or 7E2
    #[arg(long, value_name = "FRAME", value_parser = parse_framing, help_heading = WAVEFORMS)]
    #[arg(conflicts_with_all = ["pam4", "width", "radix", "swap_bytes"])]
    uart: Option<Framing>,
}

impl Flags {
    pub fn options(&self) -> Options {
        let flags = self.clone();
        let high = flags.valid.into_iter().map(|column| (column, true));
        Options {
            format: flags.format,
            bits: flags.bits,
            width: flags.width,
            radix: flags.radix,
            lsb_first: flags.lsb_first,
            swap_bytes: flags.swap_bytes,
            column: flags.column,
            skip_lines: flags.skip_lines,
            ignore: flags.ignore,
            threshold: flags.threshold,
            pam4: flags.pam4,
            samples_per_bit: flags.samples_per_bit,
            bit_rate: flags.bit_rate,
            sample_rate: flags.sample_rate,
            time: flags.time,
            clock: flags.clock,
            uart: flags.uart,
            edge: flags.edge.unwrap_or_default(),
            valid: high.chain(flags.valid_low.into_iter().map(|column| (column, false))).collect(),
        }
    }
}

fn parse_framing(text: &str) -> Result<Framing, &'static str> {
    let help =
        "give 5 to 9 data bits, parity N, E, O, M or S, and 1, 1.5 or 2 stop bits, as in 8N1";
    let (data, parity, stop_bits) = match *text.to_ascii_uppercase().as_bytes() {
        [data @ b'5'..=b'9', parity, b'1', b'.', b'5'] => (data, parity, 1),
        [data @ b'5'..=b'9', parity, stop @ (b'1' | b'2')] => (data, parity, (stop - b'0').into()),
        _ => return Err(help),
    };
    let parity = match parity {
        b'N' => None,
        b'E' | b'O' | b'M' | b'S' => Some([b"OM".contains(&parity), b"EM".contains(&parity)]),
        _ => return Err(help),
    };
    Ok(Framing { data_bits: (data - b'0').into(), parity, stop_bits })
}

fn parse_radix(text: &str) -> Result<u32, &'static str> {
    text.parse().ok().filter(|radix| matches!(radix, 2 | 8 | 10 | 16)).ok_or("give 2, 8, 10 or 16")
}

fn parse_threshold(text: &str) -> Result<Threshold, &'static str> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Threshold::Auto);
    }
    let level = |text: &str| text.parse().ok().filter(|level: &f64| level.is_finite());
    let levels: Option<Vec<_>> = text.split(',').map(level).collect();
    levels
        .filter(|levels| matches!(levels.len(), 1 | 3) && levels.is_sorted_by(|a, b| a < b))
        .map(Threshold::At)
        .ok_or("give a number such as 0.5, three rising numbers for PAM4, or auto")
}

fn parse_samples_per_bit(text: &str) -> Result<SamplesPerBit, &'static str> {
    match text.parse() {
        Ok(count) if count == 1.0 || (2.0..=1e12).contains(&count) => {
            Ok(SamplesPerBit::About(count))
        }
        _ if text.eq_ignore_ascii_case("auto") => Ok(SamplesPerBit::Auto),
        _ => Err("give a number from about 3 up, such as 4 or 8.68, or auto"),
    }
}

fn parse_rate(text: &str) -> Result<f64, &'static str> {
    hertz(text).ok_or("give a rate above 0, such as 115200, 2.5e9 or 10M")
}

/// A flag that would change nothing shows that the file is not what the user takes it for.
pub fn refuse_unused(options: &Options, format: FileFormat) -> Result<()> {
    use FileFormat::*;
    let is_table = matches!(format, Text | Hex | Readmemh);
    let has_lines = is_table || format.has_words() || matches!(format, Ptrn | Vcd);
    let has_integers = matches!(format, Byte | NrzI8 | NrzI16 | Wav | Sigmf | Npy);
    let has_buses = is_table || format.has_words() || has_integers || format == Vcd;
    let is_memory = format.has_words() || format == Ptrn;
    let has_columns = is_table || !(is_memory || format.is_raw());
    let has_levels = !is_memory && !matches!(format, PackedMsb | PackedLsb | Ascii | Hex | Logic);
    let is_part = matches!(&options.column, Some(Column::Name(name)) if name.ends_with(']'));
    let flags = [
        ("--width", options.width.is_some(), has_buses || options.lsb_first || options.swap_bytes),
        ("--radix", options.radix.is_some(), is_table),
        ("--column", options.column.is_some(), has_columns || (has_integers && is_part)),
        ("--skip-lines", options.skip_lines.is_some(), has_lines),
        ("--ignore", options.ignore.is_some(), has_lines),
        ("--threshold", options.threshold.is_some(), has_levels),
        ("--pam4", options.pam4.is_some(), has_levels),
        ("--time", options.time.is_some(), matches!(format, Text | Npy)),
        ("--uart", options.uart.is_some(), format != FileFormat::Pam4Gray),
        ("--clock", options.clock.is_some(), has_columns),
        ("--valid or --valid-low", !options.valid.is_empty(), has_columns),
    ];
    file_format::refuse_unused_flags(format, &flags)?;
    let timing = "--bit-rate, or --samples-per-bit auto";
    let is_timed = options.recovers_clock() || options.clock.is_some();
    ensure!(options.time.is_none() || is_timed, "--time needs {timing}");
    let is_unused = options.sample_rate.is_some() && !options.recovers_clock();
    ensure!(!is_unused, "--sample-rate needs {timing}");
    let is_word = matches!(options.column, Some(Column::Several(..)));
    ensure!(options.uart.is_none() || !is_word, "--uart reads one line; give --column only one");
    if let Some(Threshold::At(levels)) = &options.threshold {
        ensure!(
            (levels.len() == 3) == options.coding(format).is_some(),
            "--threshold takes three levels with --pam4, and one without"
        );
    }
    Ok(())
}
