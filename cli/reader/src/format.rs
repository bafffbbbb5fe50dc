//! The formats of pattern files, their extensions, and the note that makes word files exact.

use std::{fmt, path::Path};

/// The widest memory word, in bits.
pub const MAX_WIDTH: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FileFormat {
    #[default]
    PackedMsb,
    PackedLsb,
    Byte,
    Ascii,
    NrzI8,
    NrzI16,
    NrzF32,
    Pam4Gray,
    Text,
    Hex,
    Readmemh,
    Coe,
    Mif,
    Sigmf,
    Ptrn,
    NrzF64,
    Cfile,
    Logic,
    Wav,
    Npy,
    Vcd,
}

impl FileFormat {
    /// Each with its name and its extensions, in the order of the variants.
    pub const ALL: [(Self, &str, &[&str]); 21] = [
        (Self::PackedMsb, "packed-msb", &["bin"]),
        (Self::PackedLsb, "packed-lsb", &["lsb"]),
        (Self::Byte, "byte", &["u8"]),
        (Self::Ascii, "ascii", &[]),
        (Self::NrzI8, "nrz-i8", &["i8"]),
        (Self::NrzI16, "nrz-i16", &["i16"]),
        (Self::NrzF32, "nrz-f32", &["f32"]),
        (Self::Pam4Gray, "pam4-gray", &["pam4"]),
        (Self::Text, "text", &["txt", "csv"]),
        (Self::Hex, "hex", &["hex"]),
        (Self::Readmemh, "readmemh", &["mem", "memh", "vmem"]),
        (Self::Coe, "coe", &["coe"]),
        (Self::Mif, "mif", &["mif"]),
        (Self::Sigmf, "sigmf", &["sigmf", "sigmf-meta", "sigmf-data"]),
        (Self::Ptrn, "ptrn", &["ptrn"]),
        (Self::NrzF64, "nrz-f64", &["f64"]),
        (Self::Cfile, "cfile", &["cfile", "cf32", "fc32"]),
        (Self::Logic, "logic", &[]),
        (Self::Wav, "wav", &["wav"]),
        (Self::Npy, "npy", &["npy"]),
        (Self::Vcd, "vcd", &["vcd"]),
    ];

    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL.iter().find(|known| known.2.contains(&extension)).map(|known| known.0)
    }

    /// One column of samples, each of which stands for bits as it is.
    pub fn is_raw(self) -> bool {
        self as usize <= Self::Pam4Gray as usize
    }

    pub fn is_bare_samples(self) -> bool {
        self.is_raw() || matches!(self, Self::NrzF64 | Self::Cfile | Self::Logic)
    }

    pub fn has_words(self) -> bool {
        matches!(self, Self::Readmemh | Self::Coe | Self::Mif)
    }
}

impl fmt::Display for FileFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(Self::ALL[*self as usize].1)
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
