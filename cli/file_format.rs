//! The formats of pattern files, their extensions, and the note that makes word files exact.

use std::{fmt, path::Path};

use anyhow::{Result, bail};
use clap::ValueEnum;
use crseq::Format;

/// The widest memory word, in bits.
pub const MAX_WIDTH: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum FileFormat {
    /// Eight bits to a byte, the first in the top bit (.bin)
    PackedMsb,
    /// Eight bits to a byte, the first in the bottom bit (.lsb)
    PackedLsb,
    /// One unsigned byte for each bit, 0 or 1 (.u8)
    Byte,
    /// The characters 0 and 1, with no line ends
    Ascii,
    /// Signed 8-bit samples, written as +1 or -1 (.i8)
    NrzI8,
    /// Signed 16-bit samples, written as +1 or -1 (.i16)
    NrzI16,
    /// 32-bit floats, written as +1 or -1 (.f32)
    NrzF32,
    /// One byte for each two bits, Gray coded (.pam4)
    Pam4Gray,
    /// Lines or columns of bits or numbers (.txt, .csv)
    Text,
    /// Lines or columns of hex digits (.hex)
    Hex,
    /// A simulator's memory file (.mem, .memh, .vmem)
    Readmemh,
    /// Words for a Xilinx memory (.coe)
    Coe,
    /// Words for an Intel or Xilinx memory (.mif)
    Mif,
    /// A SigMF recording (.sigmf-meta, .sigmf-data) or archive (.sigmf)
    Sigmf,
    /// A pattern for a Keysight J-BERT (.ptrn)
    Ptrn,
    /// 64-bit floats (.f64)
    #[value(alias = "f64")]
    NrzF64,
    /// Pairs of 32-bit floats, I and Q, as GNU Radio saves them (.cfile, .cf32, .fc32)
    Cfile,
    /// One byte for each sample of eight channels; --column 1 is the bottom bit
    Logic,
    /// Sound, in integers or floats (.wav)
    Wav,
    /// A NumPy array (.npy)
    Npy,
    /// A value change dump, from a simulator or logic analyser (.vcd)
    Vcd,
}

impl FileFormat {
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "bin" => Self::PackedMsb,
            "lsb" => Self::PackedLsb,
            "u8" => Self::Byte,
            "i8" => Self::NrzI8,
            "i16" => Self::NrzI16,
            "f32" => Self::NrzF32,
            "pam4" => Self::Pam4Gray,
            "txt" | "csv" => Self::Text,
            "hex" => Self::Hex,
            "mem" | "memh" | "vmem" => Self::Readmemh,
            "coe" => Self::Coe,
            "mif" => Self::Mif,
            "sigmf" | "sigmf-meta" | "sigmf-data" => Self::Sigmf,
            "ptrn" => Self::Ptrn,
            "f64" => Self::NrzF64,
            "cfile" | "cf32" | "fc32" => Self::Cfile,
            "wav" => Self::Wav,
            "npy" => Self::Npy,
            "vcd" => Self::Vcd,
            _ => return None,
        })
    }

    /// The library's format, if it has one for the file.
    pub fn raw(self) -> Option<Format> {
        Some(match self {
            Self::PackedMsb => Format::PackedMsb,
            Self::PackedLsb => Format::PackedLsb,
            Self::Byte => Format::Byte,
            Self::Ascii => Format::Ascii,
            Self::NrzI8 => Format::NrzI8,
            Self::NrzI16 => Format::NrzI16,
            Self::NrzF32 => Format::NrzF32,
            Self::Pam4Gray => Format::Pam4Gray,
            _ => return None,
        })
    }

    pub fn is_bare_samples(self) -> bool {
        self.raw().is_some() || matches!(self, Self::NrzF64 | Self::Cfile | Self::Logic)
    }

    /// The others are only read.
    pub fn is_written(self) -> bool {
        self.raw().is_some() || self.is_printable() || self == Self::Sigmf
    }

    pub fn has_words(self) -> bool {
        matches!(self, Self::Readmemh | Self::Coe | Self::Mif)
    }

    pub fn is_printable(self) -> bool {
        self.has_words() || matches!(self, Self::Ascii | Self::Text | Self::Hex | Self::Ptrn)
    }
}

impl fmt::Display for FileFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

/// Takes each flag with whether it is given and whether it applies. One that would change nothing
/// shows that the format is not what the user takes it for.
pub fn refuse_idle_flags(format: impl fmt::Display, flags: &[(&str, bool, bool)]) -> Result<()> {
    match flags.iter().find(|(_, is_given, applies)| *is_given && !applies) {
        Some((flag, ..)) => {
            bail!("{flag} does not apply to {format}; leave it out, or give another --format")
        }
        None => Ok(()),
    }
}

/// In lower case; empty if there is none.
pub fn extension(path: Option<&Path>) -> String {
    path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

pub fn parse_width(text: &str) -> Result<usize, String> {
    let width = text.parse().ok().filter(|width| (1..=MAX_WIDTH).contains(width));
    width.ok_or_else(|| format!("give a width of 1 to {MAX_WIDTH} bits"))
}

/// What the syntax of a word file leaves open. It stands in a comment at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordNote {
    pub width: usize,
    pub bit_count: u64,
    pub lsb_first: bool,
}

impl WordNote {
    const TAG: &str = "crseq words:";

    /// Unknown keys are passed over, so that later releases can add some.
    pub fn find(text: &str) -> Option<Self> {
        let line = text.split_once(Self::TAG)?.1.lines().next()?;
        let value = |key| line.split_whitespace().find_map(|pair| pair.strip_prefix(key));
        Some(Self {
            width: parse_width(value("width=")?).ok()?,
            bit_count: value("bits=")?.parse().ok()?,
            lsb_first: value("first=")? == "lsb",
        })
    }
}

impl fmt::Display for WordNote {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { width, bit_count, lsb_first } = self;
        let first = if *lsb_first { "lsb" } else { "msb" };
        write!(formatter, "{} width={width} bits={bit_count} first={first}", Self::TAG)
    }
}

/// Reverses the bits of each of the first `word_count` words of a stream packed MSB first.
pub fn reverse_words(packed: &mut [u8], width: usize, word_count: usize) {
    if width % 8 == 0 {
        let words = &mut packed[..word_count * width / 8];
        words.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        words.chunks_exact_mut(width / 8).for_each(<[u8]>::reverse);
        return;
    }
    for start in (0..word_count).map(|word| word * width) {
        for (low, high) in (0..width / 2).map(|i| (start + i, start + width - 1 - i)) {
            let differ = ((packed[low / 8] << (low % 8)) ^ (packed[high / 8] << (high % 8))) & 0x80;
            packed[low / 8] ^= differ >> (low % 8);
            packed[high / 8] ^= differ >> (high % 8);
        }
    }
}
