//! Turns packed bits into the bytes of each file format, a piece at a time.

mod lines;
pub mod sigmf;
pub mod waveform;

use anyhow::{Context, Result};
use crseq::Format;

use self::{lines::Lines, waveform::Waveform};
use reader::{FileFormat, WordNote};

/// About the number of bytes that one piece encodes to: few enough to stay in the cache.
const ENCODED_SIZE: usize = 256 << 10;

pub struct Writer {
    /// What comes before the bits.
    pub head: Vec<u8>,
    /// What comes after them.
    pub tail: Vec<u8>,
    /// The bits asked for, rounded up to what the format can hold. Filling up with the pattern
    /// rather than with zeros leaves a file that passes a check.
    pub bit_count: u64,
    /// The bits in a byte, symbol or word, of which the format holds whole ones.
    pub unit: u64,
    /// The packed bytes in each piece but the last.
    pub piece_size: usize,
    body: Body,
}

enum Body {
    Raw(Format, Vec<u8>),
    Lines(Box<Lines>),
    Waveform(Waveform, Vec<u8>),
}

impl Writer {
    /// `origin` is one line for a comment. Raw formats use only the bit count of the note.
    pub fn new(
        format: FileFormat,
        note: WordNote,
        waveform: Option<Waveform>,
        kind: &str,
        origin: &str,
    ) -> Result<Self> {
        let unit = match format {
            FileFormat::PackedMsb | FileFormat::PackedLsb | FileFormat::Ptrn => 8,
            FileFormat::Pam4Gray => 2,
            FileFormat::Hex => 4,
            _ if format.has_words() => note.width as u64,
            _ => waveform.as_ref().map_or(1, |waveform| waveform.symbol_bits as u64),
        };
        let bit_count = note.bit_count.checked_next_multiple_of(unit);
        let bit_count = bit_count.context("--bits rounds up to 2^64 or more; give fewer")?;
        let depth = bit_count / unit;
        let comment = |opener| format!("{opener} {origin}\n{opener} {note}\n");
        let (head, tail) = match format {
            FileFormat::Readmemh => (comment("//"), ""),
            FileFormat::Coe => {
                let keywords = "memory_initialization_radix=16;\nmemory_initialization_vector=\n";
                (comment(";") + keywords, "")
            }
            FileFormat::Mif => {
                let size = format!("DEPTH = {depth};\nWIDTH = {};\n", note.width);
                let radices = "ADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\n";
                (comment("--") + &size + radices + "CONTENT BEGIN\n", "END;\n")
            }
            FileFormat::Ptrn => (ptrn_head(note.bit_count, kind, origin), ""),
            _ => (String::new(), ""),
        };
        let growth =
            8.0 * Self::bytes_per_bit(format, note.width, waveform.as_ref(), bit_count.ilog2());
        let (body, piece_unit) = match (waveform, samples(format)) {
            (Some(waveform), _) => (Body::Waveform(waveform, Vec::new()), 1),
            (None, Some(raw)) => (Body::Raw(raw, Vec::new()), 1),
            (None, None) => {
                let lines = Lines::new(format, note, depth);
                let piece_unit = lines.width;
                (Body::Lines(lines.into()), piece_unit)
            }
        };
        Ok(Self {
            head: head.into(),
            tail: tail.into(),
            bit_count,
            unit,
            piece_size: ENCODED_SIZE
                .div_ceil((growth as usize).next_power_of_two())
                .next_multiple_of(piece_unit),
            body,
        })
    }

    /// The size of a file of `2^order` bits, for each of its bits.
    pub fn bytes_per_bit(
        format: FileFormat,
        width: usize,
        waveform: Option<&Waveform>,
        order: u32,
    ) -> f64 {
        match (waveform, samples(format)) {
            (Some(waveform), _) => waveform.bytes_per_bit(),
            (None, Some(raw)) => {
                raw.size_for(8).expect("eight bits suit every format") as f64 / 8.0
            }
            (None, None) => {
                let depth = 1 << order.saturating_sub(width.ilog2()).min(63);
                let lines =
                    Lines::new(format, WordNote { width, bit_count: 0, lsb_first: false }, depth);
                lines.line_size() as f64 / lines.width as f64
            }
        }
    }

    /// Encodes the next piece, and may change it.
    pub fn encode<'a>(&'a mut self, piece: &'a mut [u8], bit_count: usize) -> &'a [u8] {
        match &mut self.body {
            Body::Raw(Format::PackedMsb, _) => piece,
            Body::Raw(format, out) => {
                let size = format.size_for(bit_count).expect("a piece is small, and whole symbols");
                out.resize(size, 0);
                format.encode(piece, bit_count, out).expect("both buffers fit the bits");
                out
            }
            Body::Lines(lines) => lines.encode(piece, bit_count),
            Body::Waveform(waveform, out) => waveform.encode(piece, bit_count, out),
        }
    }
}

/// The layout is that of the N4903B J-BERT's user guide.
fn ptrn_head(bit_count: u64, kind: &str, origin: &str) -> String {
    const MAX_DESCRIPTION: usize = 256;
    // Part of a command would make other bits.
    let description =
        if origin.len() <= MAX_DESCRIPTION { origin } else { &format!("{kind} from crseq") };
    format!(
        "Version=EPA 2.0\nFormat=Hex\nDescription={description}\nCount=1\nLength={bit_count}\nData=\n"
    )
}

fn samples(format: FileFormat) -> Option<Format> {
    if format == FileFormat::Sigmf { Some(sigmf::SAMPLES) } else { crate::file_format::raw(format) }
}
