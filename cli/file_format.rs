//! The formats as `--format` names them, and those that the library and the command write.

use std::fmt;

use anyhow::{Result, bail};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use crseq::Format;
use reader::FileFormat::{self, *};

pub fn parser(is_offered: fn(FileFormat) -> bool) -> impl TypedValueParser<Value = FileFormat> {
    let offered = FileFormat::ALL.into_iter().filter(move |known| is_offered(known.0));
    choice(offered.map(|(format, name, extensions)| {
        let list = extensions.first().map(|_| format!(" (.{})", extensions.join(", .")));
        let value = PossibleValue::new(name).aliases((format == NrzF64).then_some("f64"));
        (format, value.help(describe(format).to_owned() + &list.unwrap_or_default()))
    }))
}

/// The parser of a flag that takes one of these names, in either case.
pub fn choice<T: Copy + Send + Sync + 'static>(
    all: impl IntoIterator<Item = (T, PossibleValue)>,
) -> impl TypedValueParser<Value = T> {
    let all: Vec<_> = all.into_iter().collect();
    PossibleValuesParser::new(all.iter().map(|known| known.1.clone())).try_map(move |name| {
        all.iter().find(|known| known.1.matches(&name, true)).map(|known| known.0).ok_or(fmt::Error)
    })
}

fn describe(format: FileFormat) -> &'static str {
    match format {
        PackedMsb => "Eight bits to a byte, the first in the top bit",
        PackedLsb => "Eight bits to a byte, the first in the bottom bit",
        Byte => "One unsigned byte for each bit, 0 or 1",
        Ascii => "The characters 0 and 1, with no line ends",
        NrzI8 => "Signed 8-bit samples, written as +1 or -1",
        NrzI16 => "Signed 16-bit samples, written as +1 or -1",
        NrzF32 => "32-bit floats, written as +1 or -1",
        Pam4Gray => "One byte for each two bits, Gray coded",
        Text => "Lines or columns of bits or numbers",
        Hex => "Lines or columns of hex digits",
        Readmemh => "A simulator's memory file",
        Coe => "Words for a Xilinx memory",
        Mif => "Words for an Intel or Xilinx memory",
        Sigmf => "A SigMF archive, or a recording of two files",
        Ptrn => "A pattern for a Keysight J-BERT",
        NrzF64 => "64-bit floats",
        Cfile => "Pairs of 32-bit floats, I and Q, as GNU Radio saves them",
        Logic => "One byte for each sample of eight channels; --column 1 is the bottom bit",
        Wav => "Sound, in integers or floats",
        Npy => "A NumPy array",
        Vcd => "A value change dump, from a simulator or logic analyser",
    }
}

/// The library's format, if it has one for the file.
pub fn raw(format: FileFormat) -> Option<Format> {
    Some(match format {
        PackedMsb => Format::PackedMsb,
        PackedLsb => Format::PackedLsb,
        Byte => Format::Byte,
        Ascii => Format::Ascii,
        NrzI8 => Format::NrzI8,
        NrzI16 => Format::NrzI16,
        NrzF32 => Format::NrzF32,
        Pam4Gray => Format::Pam4Gray,
        _ => return None,
    })
}

/// The others are only read.
pub fn is_written(format: FileFormat) -> bool {
    format.is_raw() || is_printable(format) || format == Sigmf
}

pub fn is_printable(format: FileFormat) -> bool {
    format.has_words() || matches!(format, Ascii | Text | Hex | Ptrn)
}

/// Takes each flag with whether it is given and whether it applies. One that would change nothing
/// shows that the format is not what the user takes it for.
pub fn refuse_unused_flags(format: FileFormat, flags: &[(&str, bool, bool)]) -> Result<()> {
    match flags.iter().find(|(_, is_given, applies)| *is_given && !applies) {
        Some((flag, ..)) => {
            bail!("{flag} does not apply to {format}; leave it out, or give another --format")
        }
        None => Ok(()),
    }
}
